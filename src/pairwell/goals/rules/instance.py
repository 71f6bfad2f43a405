"""A market under its rules, in terms of edges and with no names: what the solvers here work on."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pairwell.goals.engine.compiler import Compiled, compiled
from pairwell.goals.engine.tallies import Tallies, edge_shortfalls, is_about_edges
from pairwell.goals.rules.reduction import barred, fixed_edges, joining, recency, rest_of
from pairwell.model.errors import InputError
from pairwell.model.graph import Bools, Graph, Ints, Shares
from pairwell.model.market import MarketData
from pairwell.rules.in_force import limits_of
from pairwell.rules.limits import Bar, Bundle, Company, Count, Fix, Limit, Limits, Repeats


def is_supported(limit: Limit) -> bool:
    """There are no slots here, and a pair is too small a group to be balanced."""
    if isinstance(limit, Count):
        return limit.holders is not None or limit.weights is None
    return isinstance(limit, Bar | Fix | Bundle | Company | Repeats)


def is_edge_cost(graph: Graph, wish: Limit) -> bool:
    """Whether each edge in use adds its own amount to the shortfall, whatever else is in use."""
    if isinstance(wish, Company):
        return graph.side is None and bool(graph.capacity[wish.who] <= 1)
    return isinstance(wish, Fix) or is_about_edges(wish)


@dataclass(frozen=True, eq=False)
class Instance:
    """The graph has only the edges that may be used. All arrays count in its numbers."""

    market: MarketData
    graph: Graph
    numbers: Ints  # in the market, of each edge
    is_fixed: Bools
    recency: Ints  # above 0 for a pair that would be a repeat
    limits: Limits

    @classmethod
    def of(cls, market: MarketData, *, repeats: bool = False) -> Instance | None:
        """Return None if the fixed pairs alone break a rule."""
        limits = limits_of(market)
        bars, last = barred(market.graph, limits), recency(market.graph, limits)
        bars |= edge_shortfalls(market.graph, limits.musts(Count)) > 0
        if (fixed := fixed_edges(market, limits, bars)) is None:
            return None
        numbers = np.flatnonzero(~bars & (repeats | (last == 0)))
        graph = market.graph.keeping(numbers)
        return cls(market, graph, numbers, np.isin(numbers, fixed), last[numbers], limits)

    def keeping(self, edges: Ints | Bools) -> Instance:
        graph, numbers = self.graph.keeping(edges), self.numbers[edges]
        return Instance(
            self.market, graph, numbers, self.is_fixed[edges], self.recency[edges], self.limits
        )

    def fixing(self, edges: Ints) -> Instance:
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

    def loads(self, edges: Ints) -> Ints:
        return np.bincount(np.concatenate(self.graph.ends(edges)), minlength=self.graph.n)

    # The rules

    @cached_property
    def tallies(self) -> Tallies:
        """The counts that must hold. Two who stay together are at a place both, or neither."""
        counts = [count for count in self.limits.musts(Count) if count.holders is not None]
        for bundle in self.limits.musts(Bundle):
            places = tuple({place for _, place in self.graph.neighbours(bundle.pair)})
            counts.append(Count(places, 2, 2, np.array(sorted(bundle.pair)), leeway=0))
        return Tallies.of(self.graph, counts)

    @cached_property
    def is_frozen(self) -> Bools:
        """The edges that no move of one pair can make or end."""
        bundled = [agent for bundle in self.limits.musts(Bundle) for agent in bundle.pair]
        return self.is_fixed | self.marked(self.graph.edges_at(bundled))

    @cached_property
    def is_plain(self) -> bool:
        """Whether nothing is left of the rules but the fixed pairs and the repeats."""
        return not (len(self.tallies) or self.limits.wishes or self.limits.musts(Company))

    @cached_property
    def has_contracts(self) -> bool:
        """Whether some two are joined by several edges."""
        keys = np.sort(self.graph.pair_keys(self.graph.a, self.graph.b))
        return bool((keys[1:] == keys[:-1]).any())

    def refuse_contracts(self, *, is_stable: bool) -> None:
        if self.limits.wishes and self.has_contracts:
            raise InputError(
                "Wishes cannot be weighed where two have several contracts. "
                "Keep one contract for each pair."
            )
        if is_stable and any(x.low for x in self.limits.musts(Count)) and self.has_contracts:
            raise InputError(
                "The stable goal cannot honour minimums where two have several contracts. "
                "Keep one contract for each pair, or use the ranks goal."
            )

    @cached_property
    def compiled(self) -> Compiled:
        return compiled(self.graph, self.limits)

    def broken(self, edges: Ints) -> Bools:
        """Mark the tallies that a matching is not within."""
        return self.tallies.shortfalls(self.marked(edges), self.loads(edges)) > 0

    def allows(self, edges: Ints) -> bool:
        """Whether some edges, which include the fixed ones, are a matching under the rules."""
        has_bundles, has_company = bool(self.limits.musts(Bundle)), bool(self.limits.musts(Company))
        if has_company or (has_bundles and self.has_contracts):  # the tallies do not tell
            program = self.compiled.program
            return program.is_feasible(program.completed(self.marked(edges)))
        return not ((self.loads(edges) > self.graph.capacity).any() or self.broken(edges).any())

    # The wishes

    @cached_property
    def wish_costs(self) -> tuple[Ints, int]:
        """For the wishes that are costs on edges: those, and the shortfall with no edge in use."""
        graph = self.graph
        wishes = [wish for wish in self.limits.wishes if is_edge_cost(graph, wish)]
        fixes = [wish.pair for wish in wishes if isinstance(wish, Fix)]
        company = [wish for wish in wishes if isinstance(wish, Company)]
        wanted = [*fixes, *((wish.who, other) for wish in company for other in wish.others)]
        costs, edges = edge_shortfalls(graph, wishes), np.flatnonzero(joining(graph, wanted))
        keys = np.sort(graph.pair_keys(*np.array(wanted, np.int64).reshape(-1, 2).T))
        own = graph.pair_keys(*graph.ends(edges))
        costs[edges] -= keys.searchsorted(own, "right") - keys.searchsorted(own)
        return costs, len(fixes) + len(company)

    @cached_property
    def other_wishes(self) -> list[Limit]:
        return [wish for wish in self.limits.wishes if not is_edge_cost(self.graph, wish)]

    def shortfall(self, edges: Ints) -> int:
        if self.other_wishes:
            program, _, shortfall, _ = self.compiled
            return int(shortfall.at(program.completed(self.marked(edges)))[0])
        costs, constant = self.wish_costs
        return constant + int(costs[edges].sum())
