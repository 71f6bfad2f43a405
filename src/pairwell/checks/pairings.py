"""What agents hold in a fractional matching, and the pairings of two such (Csáji, 2.2 and 2.3)."""

from typing import NamedTuple

import numpy as np

from pairwell.checks.linear import Program
from pairwell.checks.stability import SHARE_TOLERANCE
from pairwell.model.graph import Bools, Floats, Graph, Ints, Shares, ranges

NOBODY = -1


class Holdings(NamedTuple):
    """One item per end of an edge, and one for free room. Sorted by agent, then best first."""

    agent: Ints
    edge: Ints  # NOBODY for free room
    score: Floats
    amount: Floats

    def only(self, index: Bools | Ints) -> "Holdings":
        return Holdings(self.agent[index], self.edge[index], self.score[index], self.amount[index])


def holdings(graph: Graph, shares: Shares, room: Floats | None = None) -> Holdings:
    """`room` is how much of being left out each agent holds: by default, all that is free."""
    room = graph.capacity - shares.load(graph) if room is None else room
    edges, free = shares.edges, np.flatnonzero(room > SHARE_TOLERANCE)
    items = Holdings(
        np.concatenate([graph.a[edges], graph.b[edges], free]),
        np.concatenate([edges, edges, np.full(len(free), NOBODY)]),
        np.concatenate([graph.score_a[edges], graph.score_b[edges], np.full(len(free), -np.inf)]),
        np.concatenate([shares.share, shares.share, room[free]]),
    )
    return items.only(np.lexsort((-items.score, items.agent)))


def vote(one: Floats, other: Floats) -> Floats:
    """Return +1 where the first score is better, -1 where it is worse, and 0 for a tie."""
    return (one > other).astype(np.float64) - (one < other)


class Meetings(NamedTuple):
    """Every way to pair an agent's holding in one matching with its holding in another."""

    first: Ints  # an index into the first holdings
    second: Ints
    lead: Floats  # the agent's vote for the first


def meetings(first: Holdings, second: Holdings) -> Meetings:
    low = np.searchsorted(second.agent, first.agent)
    count = np.searchsorted(second.agent, first.agent, side="right") - low
    i = np.repeat(np.arange(len(count)), count)
    j = ranges(low, count)
    return Meetings(i, j, vote(first.score[i], second.score[j]))


class Pairing(NamedTuple):
    """The variables φ of a linear program, one for each meeting."""

    phi: Ints
    stays: Bools  # whether it pairs a holding with itself
    second_rows: Ints  # per second holding, the row that sums its φ


def add_sensible_pairing(
    program: Program, first: Holdings, second: Holdings, met: Meetings
) -> Pairing:
    """Add the axioms of a sensible pairing. The gain is the vote for the second matching.

    Being left out is paired in any amount, but only by those who hold some of it (axioms 3, 4).
    """
    e, f = first.edge[met.first], second.edge[met.second]
    phi = program.variables(-met.lead, np.where((e == NOBODY) & (f == NOBODY), 0, np.inf))
    for items, index in (first, met.first), (second, met.second):
        free = items.edge == NOBODY
        low, high = np.where(free, 0, items.amount), np.where(free, np.inf, items.amount)
        rows = program.rows(len(free), low, high)
        program.add(rows[index], phi)
    # Axiom 5: both ends pair an edge with itself in the same amount.
    same = np.flatnonzero((e == f) & (e != NOBODY))
    one_end, other_end = same[np.argsort(e[same], kind="stable")].reshape(-1, 2).T
    agree = program.rows(len(one_end), 0, 0)
    program.add(agree, phi[one_end])
    program.add(agree, phi[other_end], -1.0)
    return Pairing(phi, e == f, rows)
