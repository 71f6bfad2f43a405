"""A result as the inside sees it: who is with whom, and what has been proved about it."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from pairwell.model.cycles import odd_cycles
from pairwell.model.graph import Bools, Floats, Ints, Shares
from pairwell.model.market import MarketData
from pairwell.model.sides import choosers, taking_part


class Match(NamedTuple):
    """A pairing in use: its `share` is 1.0, or 0.5 in an odd cycle. `edge` counts from 0."""

    a: Hashable
    b: Hashable
    share: float
    edge: int


class Pair(NamedTuple):
    """Two who would both rather be together. For a couple, `a` and `b` are pairs of names."""

    a: Any
    b: Any


class RankProof(NamedTuple):
    """What is known of a result's ranks, among the matchings of its size that meet its goal."""

    order: str
    favour: str
    optimal: bool = False
    # If they are not proved the best: by how much the order's first figure could be bettered.
    gap: float | None = None


class Listing(NamedTuple):
    """A table that goes with a result, such as who moved. Every output but a hand-out shows it."""

    key: str  # in JSON, where each row is a record with the headings as keys
    title: str  # at most 31 characters, as it names a sheet
    headings: tuple[str, ...]
    rows: Sequence[Sequence[Any]]  # names, numbers, text or None
    on_screen: bool = True  # whether the terminal shows it too


@dataclass(frozen=True, eq=False, repr=False)
class Result:
    market: MarketData
    shares: Shares
    goal: str
    seed: int
    # A function, if the bound is only worked out when asked for. It must pickle.
    bound: float | Callable[[], float]
    # The keyword arguments that repeat the run, as JSON values; defaults are left out.
    options: Mapping[str, Any] = field(default_factory=dict)
    # Whether the goal was proved to hold. Whole pairs can cost the guarantee.
    proved: bool = True
    blocking: tuple[Pair, ...] = ()
    capacity_changes: Mapping[int, int] = field(default_factory=dict)
    # For whole pairs: whether a whole stable matching exists; None if that is open or not asked.
    whole_exists: bool | None = None
    # A popular result's proof. It is kept in the result's JSON.
    certificate: Any = None
    ranks: RankProof | None = None  # None where the goal does not look for the best ranks
    claims: tuple[str, ...] = ()  # sentences to show after the goal's own
    listings: tuple[Listing, ...] = ()
    trios: tuple[tuple[int, ...], ...] = ()  # each is whoever joined a pair, and then that pair
    # With `keep`, the number of the room that each had before, by name.
    earlier_rooms: Mapping[str, int] = field(default_factory=dict)
    unmet: tuple[str, ...] = ()  # a sentence for each wish that falls short
    wishes_proved: bool = False  # whether it is proved that they cannot be met more nearly
    is_edited: bool = False  # by hand, so that its goal claims nothing of it
    is_restored: bool = False  # from a saved job: its goal claims nothing, and `claims` its check
    own_notes: tuple[str, ...] = ()

    @property
    def size(self) -> float:
        return self.shares.size

    @cached_property
    def upper_bound(self) -> float:
        return max(self.size, float(self.bound() if callable(self.bound) else self.bound))

    @property
    def is_solved(self) -> bool:
        """Whether a solver has just made it, so that its goal's claims hold."""
        return not self.is_edited and not self.is_restored

    @property
    def optimal(self) -> bool:
        return self.proved and self.size == self.upper_bound

    @property
    def ranks_optimal(self) -> bool:
        if self.ranks is not None and (self.ranks.optimal or self.ranks.order == "score"):
            return self.ranks.optimal
        return all(bool((ranks == 1).all()) for ranks in self.match_ranks)

    @property
    def notes(self) -> list[str]:
        return [*self.market.notes, *self.own_notes]

    @property
    def matches(self) -> list[Match]:
        return named_matches(self.market, self.shares)

    @property
    def named_changes(self) -> dict[Hashable, int]:
        return {self.market.names[v]: change for v, change in self.capacity_changes.items()}

    @cached_property
    def unmatched(self) -> Ints:
        alone = (self.shares.load(self.market.graph) == 0) & taking_part(self.market)
        alone[[joiner for joiner, *_ in self.trios]] = False
        return np.flatnonzero(alone)

    @cached_property
    def cycles(self) -> list[Ints]:
        return [cycle.agents for cycle in odd_cycles(self.market.graph, self.shares)]

    @cached_property
    def match_ranks(self) -> tuple[Ints, Ints]:
        """The rank that a gave b, and b gave a, in each match; 0 where not listed."""
        market, edges = self.market, self.shares.edges
        (a, b), (rank_a, rank_b) = market.graph.ends(edges), market.edge_ranks(edges)
        return market.as_given(a, b, rank_a), market.as_given(b, a, rank_b)

    def rank_counts(self, counted: Bools) -> Floats:
        """Count these agents' partners by rank: at 0 those not listed. A half counts as a half."""
        edges, share = self.shares
        own = counted[np.concatenate(self.market.graph.ends(edges))]
        ranks = np.concatenate(self.match_ranks)[own]
        return np.bincount(ranks, np.tile(share, 2)[own], 1).astype(np.float64)

    def profile(self, side: object = None) -> list[float]:
        counts = self.rank_counts(choosers(self.market, side))[1:].tolist()
        return [int(count) if count.is_integer() else count for count in counts]

    def noting(self, *notes: str) -> Result:
        return replace(self, own_notes=(*self.own_notes, *notes))


def trio_listing(market: MarketData, trios: Sequence[Sequence[int]]) -> Listing:
    rows = [[market.names[v] for v in trio] for trio in trios]
    return Listing("trio", "Trio", ("name", "joins", "and"), rows, on_screen=False)


def named_matches(market: MarketData, shares: Shares) -> list[Match]:
    edges, share = shares
    return list(map(Match, *market.named_ends(edges), share.tolist(), edges.tolist()))


def named_pairs(market: MarketData, edges: Ints) -> list[Pair]:
    return list(map(Pair, *market.named_ends(edges))) if len(edges) else []
