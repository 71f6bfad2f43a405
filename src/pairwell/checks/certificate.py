"""The proof that a half-matching is extra-popular, and that every larger one loses to it.

Each edge in use has an odd potential α at one end and -α at the other; being left out has α = 0.
Suppose that α ≥ -1 at whoever is not critical, and that for each edge f = uv, whatever else e and
g its ends hold,

    α(u, e) + α(v, g) ≥ vote_u(f, e) + vote_v(f, g).

Summed over any sensible pairing with any rival, the potentials cancel, so the rival gets no
majority. Where u has room the two sides differ in parity, so a rival that gives u more, as every
larger one must for some u, loses outright.
"""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from pairwell.building.weights import Weights
from pairwell.checks.contest import Contest, critical_contest, heaviest_contest
from pairwell.checks.stability import overfull_agents
from pairwell.graph import Bools, Floats, Graph, Ints, Shares
from pairwell.kernels.lists import Lists
from pairwell.market import Market


class Dual(NamedTuple):
    weights: Weights
    doubled: Ints  # per agent: 2y, in the unit of the weights


@dataclass(frozen=True, eq=False)
class Certificate:
    edges: Ints  # those in use, ascending
    potentials: Ints  # α at the a end of each
    dual: Dual | None = None  # among maximum-weight or largest matchings
    lottery: Lists | None = None  # the lists as drawn, if there were ties to break

    def to_json(self, market: Market) -> dict[str, Any]:
        from pairwell.checks.certificate_json import certificate_to_json

        return certificate_to_json(market, self)


class _Holding(NamedTuple):
    """What agents hold, one item per index."""

    potential: Ints
    score: Floats

    def at(self, index: Ints) -> "_Holding":
        return _Holding(self.potential.take(index), self.score.take(index))

    def slack(self, offered: Floats) -> Ints:
        """Return the potential less the vote for an edge of this score."""
        slack: Ints = self.potential - (offered > self.score) + (offered < self.score)
        return slack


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

    worst = _worst_holdings(graph, shares, agents, held)
    slack = worst.at(graph.a).slack(graph.score_a) + worst.at(graph.b).slack(graph.score_b)
    # An edge in use is never compared with itself: only, if it is a half, with the other halves.
    slack[edges] = 0
    halves = np.flatnonzero(np.tile(shares.share < 1, 2))
    one, other = halves[np.argsort(agents[halves])].reshape(-1, 2).T
    for this, rest in (one, other), (other, one):
        np.add.at(slack, edges[this % len(edges)], held.at(rest).slack(held.score[this]))
    short = np.flatnonzero((slack < 0) & contest.allowed)
    return f"its potentials do not cover the votes for edge {short[0]}" if len(short) else None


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
