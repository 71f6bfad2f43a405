"""A rival that beats a whole many-to-one matching M, if any does.

An agent with several seats sets the partners it loses against those it gains, one for one, in the
way that is worst for M. Only the difference in their number is set against empty seats.

The changes from M form a circulation: to the second side along new edges, back along lost ones. At
an agent, a newcomer takes an empty seat, or enters a chain of the agent's partners, best first, and
flows down to the one it replaces. What a flow cannot say is that no agent both fills a seat and
empties one.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from pairwell.checks.contest import Contest
from pairwell.checks.pairings import Holdings, holdings
from pairwell.model.errors import SelfCheckError
from pairwell.model.graph import Bools, Graph, Ints, Shares

# A rival with this part of the greatest margin conceivable ends the search.
_NEAR_ENOUGH = 0.9


class _Arcs(NamedTuple):
    tail: Ints
    head: Ints
    capacity: Ints
    vote: Ints  # for the rival, per unit of flow


def seat_rival(graph: Graph, side: Bools, m: Shares, contest: Contest) -> Shares:
    network = _Network(graph, side, m, np.setdiff1d(np.flatnonzero(contest.allowed), m.edges))
    everyone = np.ones(graph.n, bool)
    most, rival = network.best(everyone, everyone)
    if most == 0:
        return m
    before = m.load(graph)
    undecided = (before > 0) & (before < graph.capacity)
    best = 0, m
    for grows in _choices(rival.load(graph) > before, undecided):
        found = network.best(grows | ~undecided, ~(grows & undecided))
        best = max(best, found, key=lambda outcome: outcome[0])
        if best[0] >= _NEAR_ENOUGH * most:
            break
    return best[1]


def _choices(likeliest: Bools, undecided: Bools) -> Iterator[Bools]:
    """Yield sets of the agents who may fill seats, while the rest may empty them.

    If a rival wins, so does one of its cycles or paths alone. A path fills a seat at one agent and
    empties one at another, and the numbers of those two differ in some bit.
    """
    yield likeliest
    number = np.cumsum(undecided)
    for bit in range(int(undecided.sum()).bit_length()):
        odd = (number >> bit) & 1 == 1
        yield from (odd, ~odd)


class _Network:
    """The nodes are: each partner held, each offer, each agent's empty seats, and nobody."""

    def __init__(self, graph: Graph, side: Bools, m: Shares, new: Ints) -> None:
        no_room = np.zeros(graph.n)
        held = holdings(graph, m, no_room)
        offers = holdings(graph, Shares(new, np.zeros(len(new))), no_room)
        self._side, self._m = side, m
        self._top = np.searchsorted(held.agent, np.arange(graph.n + 1))
        self._room = graph.capacity - np.diff(self._top)
        offer = len(held.edge) + np.arange(len(offers.edge))
        self._seats = len(held.edge) + len(offer) + np.arange(graph.n)

        self._edges = np.concatenate([m.edges, new])
        links = np.flatnonzero(held.agent[1:] == held.agent[:-1])
        lost, gained = _ends(held, side), offer[_ends(offers, side)]
        self._arcs = [
            _arcs(lost[1], lost[0], 1, 0),
            _arcs(gained[0], gained[1], 1, 0),
            self._at(held.agent[links], links, links + 1, len(held.edge), 0),
            self._at(offers.agent, offer, self._seats[offers.agent], 1, 1),
        ]
        latest = self._top[offers.agent + 1]
        for vote, place in _entrances(held, offers, self._top):
            able = place < latest  # or else the same place is open with a better vote
            self._arcs.append(self._at(offers.agent[able], offer[able], place[able], 1, vote))
            latest = place

    def _at(self, agent: Ints, tail: Ints, head: Ints, capacity: ArrayLike, vote: int) -> _Arcs:
        """Return arcs within agents, as given on the second side and reversed on the first."""
        second = self._side[agent]
        return _arcs(np.where(second, tail, head), np.where(second, head, tail), capacity, vote)

    def best(self, may_fill: Bools, may_empty: Bools) -> tuple[int, Shares]:
        """Return the greatest vote for a rival, and that rival."""
        from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

        agents, taken = np.arange(len(self._seats)), np.diff(self._top)
        nobody = np.full(len(agents), self._seats[-1] + 1)
        fills = self._at(agents, self._seats, nobody, self._room * may_fill, 0)
        empties = self._at(agents, nobody, self._top[:-1], taken * may_empty, -1)
        tail, head, most, vote = map(np.concatenate, zip(*self._arcs, fills, empties, strict=True))
        flow = SimpleMinCostFlow()
        arcs = flow.add_arcs_with_capacity_and_unit_cost(tail, head, most, -vote)
        if flow.solve() != flow.OPTIMAL:
            raise SelfCheckError("A circulation was not found")
        changed = self._edges[flow.flows(arcs[: len(self._edges)]) > 0]
        edges = np.setxor1d(self._m.edges, changed)
        return -flow.optimal_cost(), Shares(edges, np.ones(len(edges)))


def _arcs(tail: Ints, head: Ints, capacity: ArrayLike, vote: int) -> _Arcs:
    return _Arcs(*np.broadcast_arrays(tail, head, capacity, vote))


def _ends(items: Holdings, side: Bools) -> Ints:
    """Return two rows: for each edge, ascending, its item on the first side and on the second."""
    return np.lexsort((items.edge, side[items.agent])).reshape(2, -1)


def _entrances(held: Holdings, offers: Holdings, top: Ints) -> list[tuple[int, Ints]]:
    """Return each vote a newcomer may get, and the best partner it can replace for that vote."""
    _, rank = np.unique(-np.concatenate([held.score, offers.score]), return_inverse=True)
    keys = np.concatenate([held.agent, offers.agent]).astype(np.int64) * len(rank) + rank
    partners, newcomers = keys[: len(held.agent)], keys[len(held.agent) :]
    return [
        (1, np.searchsorted(partners, newcomers, side="right")),
        (0, np.searchsorted(partners, newcomers, side="left")),
        (-1, top[offers.agent]),
    ]
