"""A schedule of places as the solvers see it: the pairings, the limits and the objectives."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pairwell.goals.engine.compiler import seats_by_slot
from pairwell.goals.engine.tallies import edge_shortfalls
from pairwell.goals.rules.reduction import joining, recency
from pairwell.model.graph import Bools, Graph, Ints
from pairwell.model.market import MarketData
from pairwell.model.ranks import Objective
from pairwell.model.rules import Pairs
from pairwell.model.sides import hosts_of
from pairwell.rules.in_force import limits_of
from pairwell.rules.limits import Count, Limits, Opening


class Aim(Enum):
    """What an objective is about, in the order of what is best."""

    SIZE = auto()
    REPEATS = auto()
    MOVES = auto()
    UNLISTED = auto()
    WISHES = auto()
    RANKS = auto()


class Cost(NamedTuple):
    """An objective. For the wishes, this is only the part that each edge decides alone."""

    aim: Aim
    per_edge: Ints  # in any slot; but for MOVES, -1 in the one slot in which the edge is kept


@dataclass(frozen=True, eq=False)
class Day:
    """A schedule is a Boolean for each slot and edge. Edges go from people to places."""

    slots: int
    graph: Graph  # the edges that no rule bars
    limits: Limits
    is_place: Bools  # per agent
    rank: Ints  # per edge: that the person gave, or 0
    kept_slot: Ints  # per edge: the slot that it had in the schedule to keep, or -1
    costs: tuple[Cost, ...]

    @classmethod
    def of(cls, market: MarketData, slots: int, kept: Sequence[Pairs] = (), seed: int = 0) -> Day:
        limits, side = limits_of(market), market.graph.side
        assert side is not None
        # The lottery favours nobody among equals.
        edges = np.random.default_rng(seed).permutation(_usable(market, limits))
        graph, kept_slot = market.graph.keeping(edges), np.full(len(edges), -1)
        for slot, pairs in enumerate(kept):
            kept_slot[joining(graph, pairs)] = slot
        people_are_b = bool(hosts_of(market)[~side].any())
        ranks = market.edge_ranks(edges)
        day = cls(slots, graph, limits, side != people_are_b, ranks[people_are_b], kept_slot, ())
        kept_slot[day.seats[kept_slot, day.place] == 0] = -1
        return replace(day, costs=tuple(_costs(market, day, edges, ranks)))

    @cached_property
    def person(self) -> Ints:
        return np.where(self.is_place[self.graph.a], self.graph.b, self.graph.a)

    @cached_property
    def place(self) -> Ints:
        return np.where(self.is_place[self.graph.a], self.graph.a, self.graph.b)

    @cached_property
    def seats(self) -> Ints:
        """The capacity of each agent in each slot."""
        return seats_by_slot(self.graph, self.limits.musts(Opening), self.slots)

    @cached_property
    def is_running(self) -> Bools:
        """For each slot and agent: whether its own counts hold then."""
        is_running = np.ones(self.seats.shape, bool)
        places = [opening.place for opening in self.limits.musts(Opening)]
        is_running[:, places] = self.seats[:, places] > 0
        return is_running

    @cached_property
    def is_fixed(self) -> Bools:
        """Mark the edges that must be in some slot."""
        return joining(self.graph, self.limits.fixed_pairs)

    @property
    def has_like_slots(self) -> bool:
        """Whether the slots could change places, with no rule or cost the wiser."""
        return bool((self.seats == self.seats[0]).all()) and not self.has_kept

    @property
    def has_balance(self) -> bool:
        return any(isinstance(limit, Count) and limit.weights is not None for limit in self.limits)

    @property
    def has_kept(self) -> bool:
        return bool((self.kept_slot >= 0).any())

    @property
    def kept(self) -> Bools:
        """What is still possible of the schedule to keep."""
        kept: Bools = self.kept_slot == np.arange(self.slots)[:, None]
        return kept

    @property
    def n_leading(self) -> int:
        """Count the costs up to the first of the ranks. The rest only decide among equals."""
        aims = [cost.aim for cost in self.costs]
        return aims.index(Aim.RANKS) + 1 if Aim.RANKS in aims else len(aims)

    def keeping(self, edges: Ints) -> Day:
        return replace(
            self,
            graph=self.graph.keeping(edges),
            rank=self.rank[edges],
            kept_slot=self.kept_slot[edges],
            costs=tuple(Cost(aim, per_edge[edges]) for aim, per_edge in self.costs),
        )


def _usable(market: MarketData, limits: Limits) -> Ints:
    """Return the edges that no rule bars, with only the best of any two contracts."""
    graph = market.graph
    edges = np.flatnonzero(~limits.bars(graph.a, graph.b))
    edges = edges[np.lexsort([edges, *list(Objective.of(market).costs(edges))[::-1]])]
    return edges[np.unique(graph.pair_keys(*graph.ends(edges)), return_index=True)[1]]


def _costs(market: MarketData, day: Day, edges: Ints, ranks: tuple[Ints, Ints]) -> Iterator[Cost]:
    yield Cost(Aim.SIZE, np.full(len(edges), -1))
    if (age := recency(day.graph, day.limits)).any():
        yield Cost(Aim.REPEATS, (age > 0).astype(np.int64))
        yield Cost(Aim.REPEATS, age)
    if day.has_kept:
        yield Cost(Aim.MOVES, -(day.kept_slot >= 0).astype(np.int64))
    by_ranks = Objective.of(market).costs(edges)
    unlisted = np.sum([rank == 0 for rank in ranks], axis=0)
    if market.unlisted_score is not None and len(np.unique(unlisted)) > 1:
        yield Cost(Aim.UNLISTED, next(by_ranks))
    if day.limits.wishes:
        yield Cost(Aim.WISHES, edge_shortfalls(day.graph, day.limits.wishes))
    for cost in by_ranks:
        yield Cost(Aim.RANKS, cost)
