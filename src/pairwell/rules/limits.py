"""Rules as solvers see them: a few kinds of limit on agents, with no names and no words.

A solver says which it supports, and the rest are refused for it. In a schedule a limit holds in
each slot, unless it says otherwise.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from pairwell.model.graph import Bools, Ints
from pairwell.model.rules import Pairs

UNBOUNDED = 2**60


@dataclass(frozen=True, eq=False, kw_only=True)
class Limit:
    # A wish may fall short, by the amount that its kind defines. The shortfalls are added up.
    is_wish: bool = False


class Clash(NamedTuple):
    """Two clash if they share a value or, with `must_share`, if they share none."""

    cell: Ints  # per agent: an index into `values`
    values: tuple[
        frozenset[int], ...
    ]  # of each different cell; a blank has none, and never clashes
    must_share: bool

    def between(self, u: Ints, v: Ints) -> Bools:
        count = len(self.values)
        keys, back = np.unique(self.cell[u] * count + self.cell[v], return_inverse=True)
        cells = ((self.values[key // count], self.values[key % count]) for key in keys.tolist())
        clashes = [bool(x and y) and x.isdisjoint(y) == self.must_share for x, y in cells]
        found: Bools = np.array(clashes, bool)[back]
        return found


@dataclass(frozen=True, eq=False)
class Bar(Limit):
    """Some may not be partners, nor in one group. Shortfall: 1 for each two who are."""

    pairs: Pairs = ()
    agents: tuple[int, ...] = ()  # who may be with nobody
    clash: Clash | None = None


@dataclass(frozen=True, eq=False)
class Fix(Limit):
    """Two are partners, or in one group. Shortfall: 1.

    A person and a place meet only once in a schedule, so for them any one slot will do.
    """

    pair: tuple[int, int]


@dataclass(frozen=True, eq=False)
class Bundle(Limit):
    """Two of one side have the same partners, which may be none. Shortfall: 1."""

    pair: tuple[int, int]


@dataclass(frozen=True, eq=False)
class Company(Limit):
    """Someone shares a place or a group with at least one of some others. Shortfall: 1."""

    who: int
    others: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Count(Limit):
    """Each holder's total of `members` among its partners is from `low` to `high`.

    With no holders, that goes for the members in each group of one pool that is not empty.
    `shortfall` is the definition.
    """

    holders: tuple[int, ...] | None
    low: int = 0
    high: int = UNBOUNDED
    members: Ints | None = None  # ascending; None for everyone
    weights: Ints | None = None  # what each member counts, if not 1
    unit: int = 1  # the weight that makes a shortfall of one person
    # If given, a total is good too if it is within so much a member of 0. So 0 means "or none".
    leeway: int | None = None
    may_close: frozenset[int] = frozenset()  # holders that pass if they have no partners at all
    is_joint: bool = False  # the holders have one total between them, as a supervisor's places do
    shares_ranking: bool = False  # in a move, one of the holders may let go of another's partner
    over_day: bool = False  # in a schedule, the total is of all the slots together

    def shortfall(self, total: int, heads: int) -> int:
        """Return how far one holder falls short, with this total from so many members."""
        excess = max(self.low - total, total - self.high, 0)
        if self.leeway is not None:
            excess = min(excess, max(abs(total) - self.leeway * heads, 0))
        return -(-excess // self.unit)


@dataclass(frozen=True, eq=False)
class Repeats(Limit):
    """The pairs of one earlier result, which meet again only if that places more.

    Among `Limits`, the oldest come first. Those who are fixed together are never a repeat.
    """

    pairs: Pairs


@dataclass(frozen=True, eq=False)
class Opening(Limit):
    """A place runs only in some slots. In the others it is empty, and its own counts are waived."""

    place: int
    seats: Mapping[int, int]  # by slot, from 0; the place's capacity holds too


Kind = TypeVar("Kind", bound=Limit)
Supports = Callable[[Limit], bool]


@dataclass(frozen=True, eq=False)
class Limits:
    """All the limits of a market with `n` agents."""

    n: int
    items: tuple[Limit, ...]

    def __iter__(self) -> Iterator[Limit]:
        return iter(self.items)

    def musts(self, kind: type[Kind]) -> list[Kind]:
        return [limit for limit in self.items if isinstance(limit, kind) and not limit.is_wish]

    @cached_property
    def wishes(self) -> list[Limit]:
        return [limit for limit in self.items if limit.is_wish]

    @cached_property
    def fixed_pairs(self) -> Pairs:
        return tuple(fix.pair for fix in self.musts(Fix))

    @cached_property
    def earlier_rounds(self) -> list[Pairs]:
        return [repeats.pairs for repeats in self.musts(Repeats)]

    @cached_property
    def bar(self) -> tuple[Pairs, Bools, list[Clash]]:
        """All the bars that must hold: the pairs, a mark on each barred agent, and the clashes."""
        bars, agents = self.musts(Bar), np.zeros(self.n, bool)
        agents[[agent for bar in bars for agent in bar.agents]] = True
        pairs = tuple(pair for bar in bars for pair in bar.pairs)
        return pairs, agents, [bar.clash for bar in bars if bar.clash]

    def bars(self, u: Ints, v: Ints) -> Bools:
        """Mark each u[i] and v[i] who must not be with each other."""
        pairs, agents, clashes = self.bar
        barred: Bools = agents[u] | agents[v]
        if pairs:
            ends = np.array(pairs, np.int64)
            keys = np.concatenate([ends @ (self.n, 1), ends @ (1, self.n)])
            barred |= np.isin(u.astype(np.int64) * self.n + v, keys)
        for clash in clashes:
            barred |= clash.between(u, v)
        return barred


def only_removes_or_fixes(limit: Limit) -> bool:
    """Whether a limit just leaves a smaller market, which every goal in pairs can solve."""
    return isinstance(limit, Bar | Fix | Repeats) and not limit.is_wish
