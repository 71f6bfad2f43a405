"""The proof that a half-matching is extra-popular, and that every larger one loses to it.

Each edge in use has an odd potential α at one end and -α at the other; being left out has α = 0.
Suppose that α ≥ -1 at whoever is not critical, and that for each edge f = uv, whatever else e and
g its ends hold,

    α(u, e) + α(v, g) ≥ vote_u(f, e) + vote_v(f, g).

Summed over any sensible pairing with any rival, the potentials cancel, so the rival gets no
majority. Where u has room the two sides differ in parity, so a rival that gives u more, as every
larger one must for some u, loses outright. A tie counts as a vote for f, which keeps the parity.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pairwell.checks.contest import Contest, critical_contest, heaviest_contest
from pairwell.checks.stability import overfull_agents
from pairwell.kernels.lists import Lists
from pairwell.kernels.runtime import Array, kernel
from pairwell.model.building.weights import Weights
from pairwell.model.graph import Bools, Graph, Ints, Shares


class Dual(NamedTuple):
    weights: Weights
    doubled: Ints  # per agent: 2y, in the unit of the weights


@dataclass(frozen=True, eq=False)
class Certificate:
    edges: Ints  # those in use, ascending
    potentials: Ints  # α at the a end of each
    dual: Dual | None = None  # among maximum-weight or largest matchings
    lottery: Lists | None = None  # the lists as drawn, if there were ties to break


class _Holding(NamedTuple):
    """What agents hold, one item per index."""

    potential: Array
    score: Array


def certificate_fault(
    graph: Graph, shares: Shares, critical: Bools, certificate: Certificate
) -> str | None:
    """Say why the certificate proves nothing, or return None if it holds. Takes linear time."""
    if not np.array_equal(certificate.edges, shares.edges):
        return "it is for other pairs"
    if not _is_half_matching(graph, shares):
        return "the shares are not whole pairs and cycles of halves"
    contest: Contest | None = critical_contest(graph, critical)
    if certificate.dual is not None:
        contest = heaviest_contest(graph, certificate.dual.weights.units, certificate.dual.doubled)
    if contest is None:
        return "its dual does not cover every weight"
    if not contest.admits(graph, shares):
        if certificate.dual is None:
            return "a critical agent is not placed"
        return "its dual does not add up to the weight of the matching"
    return _potential_fault(graph, shares, contest, certificate.potentials)


def _is_half_matching(graph: Graph, shares: Shares) -> bool:
    halves = shares.edges[shares.share != 1]
    ends = np.concatenate([graph.a[halves], graph.b[halves]])
    return bool(
        np.isin(shares.share, (0.5, 1)).all()
        and (np.bincount(ends)[ends] == 2).all()
        and (graph.capacity[ends] == 1).all()
        and not len(overfull_agents(graph, shares))
    )


def _potential_fault(graph: Graph, shares: Shares, contest: Contest, at_a: Ints) -> str | None:
    edges = shares.edges
    agents = np.concatenate([graph.a[edges], graph.b[edges]])
    held = _Holding(
        np.concatenate([at_a, -at_a]).astype(np.int32),
        np.concatenate([graph.score_a[edges], graph.score_b[edges]]),
    )
    if not (at_a % 2).all():
        return "a potential is even"
    if (held.potential[~contest.critical[agents]] < -1).any():
        return "an agent who need not be placed has a potential below -1"

    unused = contest.allowed.copy()
    unused[edges] = False
    worst = _worst_holdings(graph, shares, agents, held)
    ends = graph.a, graph.b, graph.score_a, graph.score_b
    short = max(_uncovered_edge.over(graph.m, *ends, unused, worst))
    if short < 0:
        short = _uncovered_half(shares, agents, held)
    return None if short < 0 else f"its potentials do not cover the votes for edge {short}"


@kernel
def _uncovered_edge(
    low: int,
    high: int,
    a: Array,
    b: Array,
    score_a: Array,
    score_b: Array,
    unused: Array,
    worst: _Holding,
) -> int:
    """Return the last unused edge that gets more votes than its ends' potentials, or -1."""
    potential, score = worst
    found = -1
    for edge in range(low, high):
        u, v = a[edge], b[edge]
        votes = 2 * (int(score_a[edge] >= score[u]) + int(score_b[edge] >= score[v])) - 2
        if votes > potential[u] + potential[v] and unused[edge]:
            found = edge
    return found


def _uncovered_half(shares: Shares, agents: Ints, held: _Holding) -> int:
    """An edge in use is never set against itself: only, if a half, against the other halves."""
    halves = np.flatnonzero(np.tile(shares.share < 1, 2))
    slack = np.zeros(len(agents), np.int64)
    one, other = halves[np.argsort(agents[halves])].reshape(-1, 2).T
    for this, rest in (one, other), (other, one):
        slack[this] = held.potential[rest] - np.where(held.score[this] >= held.score[rest], 1, -1)
    return int(shares.edges[slack.reshape(2, -1).sum(axis=0) < 0].max(initial=-1))


def _worst_holdings(graph: Graph, shares: Shares, agents: Ints, held: _Holding) -> _Holding:
    """Return the holding that leaves each agent the least slack, whatever is offered.

    Odd potentials that differ do so by 2, which no vote makes up for. A free seat leaves a slack of
    -1; the other end then needs 2, by parity, and that also covers the seats that are taken.
    """
    potential = np.full(graph.n, np.iinfo(np.int32).max, np.int32)
    np.minimum.at(potential, agents, held.potential)
    lowest = held.potential == potential[agents]
    score = np.full(graph.n, np.inf)
    np.minimum.at(score, agents[lowest], held.score[lowest])
    has_room = (shares.load(graph) < graph.capacity) | (graph.capacity == 0)
    potential[has_room], score[has_room] = 0, -np.inf
    return _Holding(potential, score)
