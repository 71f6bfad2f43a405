"""What everyone has in a result, and what they ranked above it."""

from collections import defaultdict
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pairwell.checks.stability import SHARE_TOLERANCE, blocking_edges, standing
from pairwell.goals.goal import Aim
from pairwell.model.cycles import odd_cycles
from pairwell.model.graph import Bools, Floats, Graph, Ints, Shares
from pairwell.model.market import MarketData

NO_EDGE = -1


class Choice(NamedTuple):
    """One entry of an agent's list. Rank 0 is someone not listed; a one-way choice has no edge."""

    other: int
    rank: int
    edge: int


class Lot(NamedTuple):
    """What one agent has: partners best first, and the share of each."""

    partners: list[Choice]
    shares: list[float]
    capacity: int
    free: float


class _Rows(NamedTuple):
    """Indices into `MarketData.preferences`, grouped by agent and best first."""

    start: Ints
    wishes: Ints

    def of(self, agent: int) -> Ints:
        return self.wishes[self.start[agent] : self.start[agent + 1]]


class Situation:
    """A result, indexed once so that each question about it costs only its own answer.

    `graph` is the market's, with the run's thresholds and moved capacities.
    """

    def __init__(self, market: MarketData, graph: Graph, shares: Shares, aim: Aim) -> None:
        self.market, self.graph, self.shares, self.aim = market, graph, shares, aim
        self.standing = standing(graph, shares)
        self.share = defaultdict(float, zip(*(part.tolist() for part in shares), strict=True))
        self.free = graph.capacity - shares.load(graph)
        self.free[self.free < SHARE_TOLERANCE] = 0
        self._worst: Floats = np.where(self.free > 0, -np.inf, self.standing)
        self._edges = graph.outline
        if len(self._edges) < graph.m:  # of those that nobody listed, index the few that matter
            self._edges = np.unique(
                np.r_[self._edges, shares.edges, graph.edges_above(self._worst)]
            )
        self._who, self._whom, self._score = market.preferences(self._edges)
        self._listed = self._score != market.unlisted_score
        self._rank = np.zeros(len(self._who), np.int32)
        self._rank[self._listed] = market.ranks(self._who[self._listed], self._score[self._listed])
        if market.couples is not None:
            self._rank = market.couples.told_ranks(self._who, self._whom, self._rank)
        self._rank = market.as_given(self._who, self._whom, self._rank)
        self._lots: dict[int, Lot] = {}

    def lot(self, agent: int) -> Lot:
        if agent not in self._lots:
            partners = self._choices(self._held.of(agent))
            moved = int(self.graph.capacity[agent] - self.market.graph.capacity[agent])
            self._lots[agent] = Lot(
                partners,
                [float(self.share[partner.edge]) for partner in partners],
                self.market.capacity_of(agent) + moved,
                float(self.free[agent]),
            )
        return self._lots[agent]

    def missed(self, agent: int, most: int | None = None) -> list[Choice]:
        """Return the choices above the agent's worst partner, or all if there is room left.

        Of those not listed, only the ones who would gain by it are included.
        """
        return self._choices(self._missed.of(agent)[:most])

    def count_missed(self, agent: int) -> int:
        return len(self._missed.of(agent))

    def edges_of(self, agent: int) -> list[int]:
        """Return all of the agent's possible pairings, best first."""
        return [choice.edge for choice in self._choices(self._possible.of(agent))]

    def between(self, agent: int, other: int) -> list[Choice]:
        """Return the agent's choices of `other`, best first: one per contract."""
        found = np.flatnonzero((self._who == agent) & (self._whom == other))
        if not len(found) and len(self._edges) < self.graph.m:
            edges = self.graph.edges_between(np.array([agent]), np.array([other]))
            return [Choice(other, 0, edge) for edge in edges.tolist()]
        return self._choices(found[np.argsort(-self._score[found], kind="stable")])

    def score(self, agent: int, edge: int) -> float:
        wish = self._wish(agent, edge)
        return float(self.market.unlisted_score or 0 if wish is None else self._score[wish])

    def rank(self, agent: int, edge: int) -> int:
        wish = self._wish(agent, edge)
        return 0 if wish is None else int(self._rank[wish])

    def is_whole(self, edge: int) -> bool:
        return bool(self.share[edge] >= 1 - SHARE_TOLERANCE)

    def is_avoided(self, agent: int, other: int) -> bool:
        return (agent, other) in self._avoided or (other, agent) in self._avoided

    @cached_property
    def blocking(self) -> frozenset[int]:
        return frozenset(blocking_edges(self.graph, self.shares).tolist())

    @cached_property
    def cycles(self) -> dict[int, list[int]]:
        """The odd cycle that each of their members is in."""
        cycles = [cycle.agents.tolist() for cycle in odd_cycles(self.graph, self.shares)]
        return {agent: cycle for cycle in cycles for agent in cycle}

    @cached_property
    def is_contract(self) -> dict[int, bool]:
        """Per edge: whether its two ends have another edge between them."""
        pair = self.graph.pair_keys(*self.graph.ends(self._edges))
        ordered = np.sort(pair)
        several = np.isin(pair, ordered[1:][ordered[1:] == ordered[:-1]])
        return defaultdict(bool, dict.fromkeys(self._edges[several].tolist(), True))

    @cached_property
    def is_indifferent(self) -> Bools:
        """Per agent: whether it is on a side where nobody ranks one choice above another."""
        side = self.graph.side
        if side is None:
            return np.zeros(self.graph.n, bool)
        return ~np.isin(side, np.unique(side[self._who[self._rank > 1]]))

    @cached_property
    def is_chosen(self) -> Bools:
        return np.bincount(self._whom[self._listed], minlength=self.graph.n) > 0

    @cached_property
    def has_unlisted(self) -> Bools:
        """Per agent: whether it could be paired with someone whom it did not list."""
        on_edges = slice(2 * len(self._edges))
        listing = self._who[on_edges][self._listed[on_edges]]
        return self.graph.degrees > np.bincount(listing, minlength=self.graph.n)

    @cached_property
    def _avoided(self) -> set[tuple[int, ...]]:
        avoided = self.market.avoided
        return set() if avoided is None else set(map(tuple, avoided.tolist()))

    @cached_property
    def _held(self) -> _Rows:
        held = np.searchsorted(self._edges, self.shares.edges)
        return self._rows(np.r_[held, held + len(self._edges)])

    @cached_property
    def _possible(self) -> _Rows:
        return self._rows(np.arange(2 * len(self._edges)))

    @cached_property
    def _missed(self) -> _Rows:
        m, (edges, share) = len(self._edges), self.shares
        lone = np.zeros(len(self._who) - 2 * m, bool)
        whole = np.isin(self._edges, edges[share >= 1 - SHARE_TOLERANCE])
        gains = self._score > self._worst[self._who]
        keen = np.r_[gains[m : 2 * m], gains[:m], lone]
        missed = gains & ~np.r_[whole, whole, lone]
        return self._rows(np.flatnonzero(missed & (self._listed | keen)))

    def _rows(self, wishes: Ints) -> _Rows:
        who = self._who[wishes]
        start = np.r_[0, np.cumsum(np.bincount(who, minlength=self.graph.n))]
        return _Rows(start, wishes[np.lexsort((-self._score[wishes], who))])

    def _wish(self, agent: int, edge: int) -> int | None:
        m = len(self._edges)
        index = edge if m == self.graph.m else int(self._edges.searchsorted(edge))
        if index == m or self._edges[index] != edge:
            return None
        return index if self._who[index] == agent else index + m

    def _choices(self, wishes: Ints) -> list[Choice]:
        m = len(self._edges)
        edges = [
            int(self._edges[wish % m]) if wish < 2 * m else NO_EDGE for wish in wishes.tolist()
        ]
        return list(map(Choice, self._whom[wishes].tolist(), self._rank[wishes].tolist(), edges))
