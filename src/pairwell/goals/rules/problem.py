"""A market's rules as bounds on sets of edges, with no names: what the solvers here work on."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pairwell.goals.rules.reduction import barred, fixed_edges, recency, rest_of
from pairwell.model.graph import MOST_EDGES, Bools, Graph, Ints, Shares
from pairwell.model.market import MarketData
from pairwell.rules import limits as kinds
from pairwell.rules.in_force import limits_of


class Limit(NamedTuple):
    """Between `low` and `high` of these edges are in use or, if it may close, none."""

    edges: Ints
    low: int
    high: int = MOST_EDGES
    may_close: bool = False
    agents: tuple[int, ...] = ()  # if the edges are all those of some agents

    def allows(self, load: int) -> bool:
        return self.low <= load <= self.high or (self.may_close and load == 0)


def is_supported(limit: kinds.Limit) -> bool:
    if isinstance(limit, kinds.Count):
        is_plain = limit.weights is None and (limit.members is None or not limit.may_close)
        return limit.holders is not None and is_plain and not limit.is_wish
    return kinds.only_removes_or_fixes(limit) or (
        isinstance(limit, kinds.Bundle) and not limit.is_wish
    )


@dataclass(frozen=True, eq=False)
class Problem:
    """The graph has only the edges that may be used. All arrays count in its numbers."""

    market: MarketData
    graph: Graph
    numbers: Ints  # in the market, of each edge
    is_fixed: Bools
    recency: Ints  # above 0 for a pair that would be a repeat
    given: kinds.Limits

    @classmethod
    def of(cls, market: MarketData, *, repeats: bool = False) -> Problem | None:
        """Return None if the fixed pairs alone break a rule."""
        given = limits_of(market)
        bars, last = barred(market.graph, given), recency(market.graph, given)
        if (fixed := fixed_edges(market, given, bars)) is None:
            return None
        numbers = np.flatnonzero(~bars & (repeats | (last == 0)))
        graph = market.graph.keeping(numbers)
        return cls(market, graph, numbers, np.isin(numbers, fixed), last[numbers], given)

    def keeping(self, edges: Ints | Bools) -> Problem:
        graph, numbers = self.graph.keeping(edges), self.numbers[edges]
        return Problem(
            self.market, graph, numbers, self.is_fixed[edges], self.recency[edges], self.given
        )

    def fixing(self, edges: Ints) -> Problem:
        return replace(self, is_fixed=self.is_fixed | self.marked(edges))

    def unfixed(self, among: Bools | bool = True) -> tuple[Graph, Ints]:
        """Return the graph of what is still open beside the fixed pairs, and its edges here."""
        is_open, capacity = rest_of(self.graph, np.flatnonzero(self.is_fixed))
        edges = np.flatnonzero(is_open & among)
        return replace(self.graph.keeping(edges), capacity=capacity), edges

    @property
    def most_pairs(self) -> int:
        """A bound on the size, from the seats alone."""
        seats, side = np.minimum(self.graph.capacity, self.graph.degrees), self.graph.side
        return int(seats.sum() // 2 if side is None else min(seats[side].sum(), seats[~side].sum()))

    def marked(self, edges: Ints) -> Bools:
        marks = np.zeros(self.graph.m, bool)
        marks[edges] = True
        return marks

    def shares(self, edges: Ints) -> Shares:
        """Return a matching in the market's numbers."""
        return Shares(self.numbers[edges], np.ones(len(edges)))

    def own(self, numbers: Ints) -> Ints:
        """Return those of the market's edges that are here, in the numbers here."""
        return np.flatnonzero(np.isin(self.numbers, numbers))

    @cached_property
    def at(self) -> list[Ints]:
        """The edges of each agent."""
        ends = np.concatenate([self.graph.a, self.graph.b])
        edges = np.argsort(ends, kind="stable") % max(self.graph.m, 1)
        return np.split(edges, np.cumsum(np.bincount(ends, minlength=self.graph.n))[:-1])

    @cached_property
    def limits(self) -> list[Limit]:
        """Every bound but the capacities."""
        counts = [row for count in self.given.musts(kinds.Count) for row in self._counting(count)]
        return counts + self.companions

    @cached_property
    def companions(self) -> list[Limit]:
        """Two who stay together use both of their edges to a place, or neither."""
        return [
            Limit(edges, 2, may_close=True)
            for bundle in self.given.musts(kinds.Bundle)
            for edges in self._by_partner(bundle.pair).values()
        ]

    @cached_property
    def is_frozen(self) -> Bools:
        """The edges that no move of one pair can make or end."""
        frozen = self.is_fixed.copy()
        for limit in self.companions:
            frozen[limit.edges] = True
        return frozen

    def broken(self, edges: Ints) -> list[tuple[Limit, int]]:
        """Return each limit that a matching is not within, and its load."""
        used = self.marked(edges)
        loads = ((limit, np.count_nonzero(used[limit.edges])) for limit in self.limits)
        return [(limit, int(load)) for limit, load in loads if not limit.allows(int(load))]

    def _counting(self, count: kinds.Count) -> list[Limit]:
        holders, nothing = count.holders or (), np.empty(0, np.int64)
        low, high = count.low, min(count.high, MOST_EDGES)
        if count.is_joint:
            return [Limit(self.graph.edges_at(holders), low, high, agents=holders)]
        if count.members is None:
            return [Limit(self.at[v], low, high, v in count.may_close, (v,)) for v in holders]
        edges = self._by_partner(count.members)
        rows = [Limit(edges.get(v, nothing), low, high, count.leeway == 0) for v in holders]
        return [row for row in rows if row.low or len(row.edges) > row.high]

    def _by_partner(self, agents: Ints | tuple[int, ...]) -> dict[int, Ints]:
        """Group the edges of some agents of one side by their other ends."""
        edges = self.graph.edges_at(agents)
        a, b = self.graph.ends(edges)
        partners = np.where(np.isin(a, agents), b, a)
        return {partner: edges[partners == partner] for partner in np.unique(partners).tolist()}
