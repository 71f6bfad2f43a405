"""A market's rules as bounds on sets of edges, with no names: what the solvers here work on."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pairwell.goals.rules.pairs import barred, fixed_edges, recency, rest_of, split_pairs
from pairwell.model.graph import MOST_EDGES, Bools, Graph, Ints, Shares
from pairwell.model.market import MarketData
from pairwell.model.rules import Pairs


class Limit(NamedTuple):
    """Between `low` and `high` of these edges are in use or, if it may close, none."""

    edges: Ints
    low: int
    high: int = MOST_EDGES
    may_close: bool = False
    agents: tuple[int, ...] = ()  # if the edges are all those of some agents

    def allows(self, load: int) -> bool:
        return self.low <= load <= self.high or (self.may_close and load == 0)


@dataclass(frozen=True, eq=False)
class Problem:
    """The graph has only the edges that may be used. All arrays count in its numbers."""

    market: MarketData
    graph: Graph
    numbers: Ints  # in the market, of each edge
    is_fixed: Bools
    recency: Ints  # above 0 for a pair that would be a repeat

    @classmethod
    def of(cls, market: MarketData, *, repeats: bool = False) -> Problem | None:
        """Return None if the fixed pairs alone break a rule."""
        bars, last = barred(market), recency(market)
        if (fixed := fixed_edges(market, bars)) is None:
            return None
        numbers = np.flatnonzero(~bars & (repeats | (last == 0)))
        graph = market.graph.keeping(numbers)
        return cls(market, graph, numbers, np.isin(numbers, fixed), last[numbers])

    def keeping(self, edges: Ints | Bools) -> Problem:
        graph, numbers = self.graph.keeping(edges), self.numbers[edges]
        return Problem(self.market, graph, numbers, self.is_fixed[edges], self.recency[edges])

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
        rules, nothing = self.market.rules, np.empty(0, np.int64)
        limits = [
            Limit(self.at[v], least, may_close=rules.may_close, agents=(v,))
            for v, least in rules.minimum.items()
            if least > 1 or not rules.may_close
        ]
        for s in rules.supervisors:
            edges = np.concatenate([nothing, *(self.at[v] for v in s.places)])
            limits.append(Limit(edges, s.minimum, s.capacity, agents=s.places))
        limits += [Limit(edges, 0, 1) for edges in self._to_one(rules.apart) if len(edges) > 1]
        return limits + self.companions

    @cached_property
    def companions(self) -> list[Limit]:
        """Two who stay together use both of their edges to a place, or neither."""
        return [
            Limit(edges, 2, may_close=True) for edges in self._to_one(self.market.rules.together)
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

    def _to_one(self, pairs: Pairs) -> list[Ints]:
        """For each two of one side, and each place, return their edges to it."""
        found = []
        for u, v in split_pairs(self.graph, pairs)[1]:
            edges = np.concatenate([self.at[u], self.at[v]])
            a, b = self.graph.ends(edges)
            places = np.where((a == u) | (a == v), b, a)
            found += [edges[places == place] for place in np.unique(places)]
        return found
