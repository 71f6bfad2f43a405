"""Groups and schedules as the inside sees them: who is with whom in each slot."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from pairwell.model.assignment import Assignment
from pairwell.model.errors import InputError
from pairwell.model.market import MarketData
from pairwell.model.messages import kind_of
from pairwell.model.options import whole_number
from pairwell.model.result import Listing
from pairwell.model.sides import hosts_of, taking_part
from pairwell.model.stored import json_name
from pairwell.model.words import counted

PLAN_FORMAT = 1
PLAN_SHEET = "Everyone"
MOST_SLOTS = 1_000
USUAL_SIZE = 4

# The kinds of note that take it for granted that only a possible pairing can meet.
_FOR_PAIRINGS = ("one_way", "bars_no_pairing")


@dataclass(frozen=True)
class GroupCount:
    """A number of groups, as even as can be, in place of a size."""

    groups: int


Size = int | tuple[int, int] | GroupCount
# A slot's groups, by number, so one that `keep` has emptied stays as (). With two sides, each is
# a pairing: an agent of side a, and one of side b.
Slot = Sequence[tuple[int, ...]]
NamedSlots = list[list[list[Any]]]


class GroupSizes(NamedTuple):
    """What a size comes to for a number of people."""

    low: int
    high: int
    groups: int | None  # None for any number
    odd: int = 0  # among pairs, the size of the groups that are none: 3 or 1

    @classmethod
    def of(cls, size: Size | None, people: int, left_over: int = 0) -> GroupSizes:
        """With no size, people meet in pairs, and an odd one sits out, as a group of one.

        `left_over` is how many can have no pair, if the rules make that more than one.
        """
        if isinstance(size, tuple):
            return cls(*size, None)
        odd, left_over = 0, max(left_over, people % 2)
        if isinstance(size, GroupCount):
            groups = size.groups
        elif size is None:
            groups, odd = (people + left_over) // 2, 1
        elif size == 2:
            groups, odd = (people - left_over) // 2, 3
        else:
            groups = -(-people // size)
        groups = max(groups, 1)
        has_odd = left_over > 0 and groups > 1
        return cls(max(people // groups, 1), -(-people // groups), groups, odd if has_odd else 0)

    def number_range(self, people: int) -> tuple[int, int]:
        """Return the fewest and the most groups that there can be."""
        if self.groups:
            return self.groups, self.groups
        return -(-people // self.high), people // self.low

    def can_part(self, kinds: Sequence[int]) -> bool:
        """Whether kinds of people, so many of each, can be put in these groups without mixing."""
        fewest = [-(-count // self.high) for count in kinds]
        most = [count // self.low for count in kinds]
        if any(low > high for low, high in zip(fewest, most, strict=True)):
            return False
        return self.groups is None or sum(fewest) <= self.groups <= sum(most)

    def __str__(self) -> str:
        joint = "or" if self.high == self.low + 1 else "to"
        each = f"{self.low:,}" if self.low == self.high else f"{self.low:,} {joint} {self.high:,}"
        return f"{counted(self.groups, 'group') if self.groups else 'groups'} of {each}"


def checked_size(size: object, count: object = None) -> Size | None:
    """Return whichever was given, the size of the groups or their number."""
    if size is not None and count is not None:
        raise InputError("Give the size of the groups or their number, not both.")
    if count is not None:
        return GroupCount(whole_number("The number of groups", count, 1, 10**6))
    if size is None:
        return None
    if not isinstance(size, tuple | list):
        return whole_number("The group size", size, 2, 10**6)
    if len(size) != 2:
        raise InputError(f"The group size is {size!r}. Give one number, or the least and the most.")
    low = whole_number("The least group size", size[0], 1, 10**6)
    return low, whole_number("The greatest group size", size[1], max(low, 2), 10**6)


class Tally(NamedTuple):
    """A plan's figures, over all its slots."""

    repeats: int  # meetings of two who have met, here or in an earlier result
    content: int  # times that someone is with one whom they named
    met: int  # choices met
    ranks: int  # the sum of their ranks


@dataclass(frozen=True, eq=False, repr=False)
class Plan:
    """A grouping, which has one slot, or a schedule."""

    market: MarketData
    goal: str  # "groups" or "slots"
    slots: Sequence[Slot]
    size: Size | None
    seed: int = 0
    time_limit: float | None = None
    optimal: bool = False
    # The most "content" and "met" that a plan could have, if it is as good in all that comes first.
    bounds: Mapping[str, int] = field(default_factory=dict)
    claims: tuple[str, ...] = ()
    listings: tuple[Listing, ...] = ()
    unmet: tuple[str, ...] = ()  # a sentence for each wish that falls short
    wishes_proved: bool = False  # whether it is proved that they cannot be met more nearly
    is_edited: bool = False  # by hand, so that its goal claims nothing of it
    own_notes: tuple[str, ...] = ()

    @property
    def options(self) -> dict[str, Any]:
        slots = len(self.slots) if self.goal == "slots" else None
        size = (
            {"count": self.size.groups}
            if isinstance(self.size, GroupCount)
            else {"size": self.size}
        )
        given = {**size, "slots": slots, "time_limit": self.time_limit}
        return {name: value for name, value in given.items() if value is not None}

    @property
    def notes(self) -> list[str]:
        return [*planning_notes(self.market), *self.own_notes]

    @property
    def has_places(self) -> bool:
        return self.market.graph.side is not None

    @cached_property
    def choices(self) -> list[dict[int, int]]:
        return choices_of(self.market)

    @cached_property
    def company(self) -> list[dict[int, list[int]]]:
        """For each slot, whom each agent is with."""
        slots: list[dict[int, list[int]]] = []
        for slot in self.slots:
            slots.append({v: [] for v in range(self.market.n_agents)})
            for group in slot:
                for v in group:
                    slots[-1][v] += [w for w in group if w != v]
        return slots

    @cached_property
    def assignments(self) -> list[Assignment]:
        is_schedule = self.goal == "slots"
        return [
            Assignment(self.market, slot, slot=number if is_schedule else None)
            for number, slot in enumerate(self.slots)
        ]

    @cached_property
    def people(self) -> list[int]:
        """Those who get a timetable: everyone, unless one side offers places."""
        is_place = hosts_of(self.market) & self.has_places
        return [v for v in present(self.market) if not is_place[v]]

    def named(self) -> NamedSlots:
        """Return the slots with names as JSON holds them."""
        names = self.market.names
        return [[[json_name(names[v]) for v in group] for group in slot] for slot in self.slots]


def planning_notes(market: MarketData) -> list[str]:
    """Return the market's notes that hold here: in one pool, a one-way choice counts too."""
    is_pool = market.graph.side is None
    return [note for note in market.notes if not (is_pool and kind_of(note) in _FOR_PAIRINGS)]


def present(market: MarketData) -> list[int]:
    return list(np.flatnonzero(taking_part(market)).tolist())


def choices_of(market: MarketData) -> list[dict[int, int]]:
    """Return whom each agent named, best first, with the rank. The best of two contracts counts."""
    who, whom, score = market.listed_preferences()
    ranks = market.ranks(who, score)
    order, gone = np.argsort(ranks, kind="stable"), set(market.rules.without)
    choices: list[dict[int, int]] = [{} for _ in range(market.n_agents)]
    if (side := market.graph.side) is not None:
        order = order[side[who[order]] != market.silent_side]
    for v, w, rank in zip(*(column[order].tolist() for column in (who, whom, ranks)), strict=True):
        if v != w and v not in gone and w not in gone:
            choices[v].setdefault(w, rank)
    return choices
