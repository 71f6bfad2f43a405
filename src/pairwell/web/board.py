"""Any result as the page lays it out: rooms or places, who got what, and what a change did."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pairwell.model.grouping import Plan, choices_of
from pairwell.model.result import Result
from pairwell.model.sides import hosts_of, taking_part
from pairwell.model.words import listing, ordinal, printable
from pairwell.output.groups.view import View
from pairwell.output.rooms import Room, in_order, rooms
from pairwell.output.roster import shown_pairs
from pairwell.output.text import headline

# Where a lot stands among the ranks, which count from 1.
_LOWER, _NOT_LISTED, _NO_CHOICES, _LEFT_OUT = range(6, 10)
_LABELS = {
    _LOWER: "A lower choice",
    _NOT_LISTED: "Not on their list",
    _NO_CHOICES: "Made no choices",
    _LEFT_OUT: "Not placed",
}


class Bar(NamedTuple):
    label: str
    amount: int
    is_choice: bool
    gain: int  # since the earlier result


class Move(NamedTuple):
    name: str
    before: str
    now: str


class Board:
    def __init__(self, outcome: Result | Plan) -> None:
        self.outcome, self.market = outcome, outcome.market
        self.names = self.market.names
        self.warning = ""
        self.has_sides = self.market.graph.side is not None
        self.is_place = hosts_of(self.market) & self.has_sides
        self.headline = headline(outcome) if isinstance(outcome, Result) else View(outcome).headline
        self.has_groups = isinstance(outcome, Plan) and not self.has_sides

    @cached_property
    def people(self) -> list[int]:
        return list(np.flatnonzero(taking_part(self.market) & ~self.is_place).tolist())

    @cached_property
    def choices(self) -> list[dict[int, int]]:
        return choices_of(self.market)

    @cached_property
    def company(self) -> list[dict[int, list[int]]]:
        """For each slot, whom each agent is with."""
        if isinstance(self.outcome, Plan):
            return self.outcome.company
        partners: dict[int, list[int]] = defaultdict(list)
        a, b, _ = shown_pairs(self.outcome)
        for v, w in zip(a.tolist(), b.tolist(), strict=True):
            partners[v].append(w)
            partners[w].append(v)
        return [partners]

    @cached_property
    def slots(self) -> list[list[Room]]:
        if isinstance(self.outcome, Result):
            return [rooms(self.outcome)]
        view = View(self.outcome)
        if (side := self.market.graph.side) is None:
            return [[Room(*card) for card in view.cards(t)] for t in range(len(self.company))]
        second = np.flatnonzero(taking_part(self.market) & side).tolist()
        hosts = view.places or view.sorted(second)
        return [
            [Room(self.name(v), view.sorted(company[v]), v) for v in hosts]
            for company in self.company
        ]

    def name(self, v: int) -> str:
        return printable(self.names[v])

    def left_out(self, slot: int) -> list[int]:
        alone = (v for v in self.people if not self.company[slot][v])
        return sorted(alone, key=lambda v: in_order(self.name(v)))

    def rank(self, v: int, slot: int) -> int:
        """Return the best choice that someone has in a slot, or else why they have none."""
        company, choices = self.company[slot][v], self.choices[v]
        if not company:
            return _LEFT_OUT
        ranks = [choices[w] for w in company if w in choices]
        return min(*ranks, _LOWER) if ranks else _NOT_LISTED if choices else _NO_CHOICES

    def mark(self, v: int, room: Room, slot: int) -> str:
        """Return what stands beside a name: "2nd", or a dash if it is none of their choices."""
        company = self.company[slot][v] if room.place is None else [room.place]
        ranks = [self.choices[v][w] for w in company if w in self.choices[v]]
        return ordinal(min(ranks)) if ranks else "–" * bool(self.choices[v])

    @cached_property
    def profile(self) -> Counter[int]:
        return Counter(self.rank(v, t) for t in range(len(self.company)) for v in self.people)

    def bars(self, before: "Board | None" = None) -> list[Bar]:
        now, then = self.profile, (before or self).profile
        lowest = max((rank for rank in now + then if rank < _LOWER), default=0)
        return [
            Bar(_LABELS.get(r, f"{ordinal(r)} choice"), now[r], r <= _LOWER, now[r] - then[r])
            for r in sorted({*range(1, lowest + 1), *now, *then})
        ]

    def keys(self, agents: list[int]) -> frozenset[str]:
        return frozenset(map(self.names.key, agents))

    @cached_property
    def titles(self) -> list[dict[int, str]]:
        """For each slot, the name of each person's group."""
        if not self.has_groups:
            return [{} for _ in self.company]
        return [{v: room.title for room in slot for v in room.members} for slot in self.slots]

    def lot(self, v: int, slot: int) -> str:
        ranks = self.choices[v]
        company = [
            self.name(w) + (f" ({ordinal(ranks[w])})" if w in ranks else "")
            for w in self.company[slot][v]
        ]
        parts = filter(None, [self.titles[slot].get(v), listing(company) if company else ""])
        return ", with ".join(parts) or _LABELS[_LEFT_OUT]


class Difference:
    """What a change did. People are told by name, as the files may have changed too."""

    def __init__(self, before: Board, now: Board, *, is_kept: bool) -> None:
        self._before, self._now = before, now
        self._by_number = is_kept and before.has_groups and now.has_groups
        then, present = ({b.names.key(v): v for v in b.people} for b in (before, now))
        self._staying = [(then[key], v) for key, v in present.items() if key in then]
        self.left = [before.name(v) for key, v in then.items() if key not in present]
        slots = range(len(now.company))
        self.joined = [
            Move(now.name(v), "New", "; ".join(now.lot(v, t) for t in slots))
            for key, v in present.items()
            if key not in then
        ]
        self.moves = sorted(self._moves(), key=lambda move: in_order(move.name))
        gains = [sum(before.rank(u, t) - now.rank(v, t) for t in slots) for u, v in self._staying]
        self.better, self.worse = sum(g > 0 for g in gains), sum(g < 0 for g in gains)
        self._rooms = [{_content(before, room) for room in slot} for slot in before.slots]

    def has_changed(self, room: Room, slot: int) -> bool:
        return _content(self._now, room) not in self._rooms[slot]

    def _moves(self) -> Iterator[Move]:
        before, now = self._before, self._now
        for u, v in self._staying:
            for t in range(len(now.company)):
                if self._address(before, u, t) != self._address(now, v, t):
                    when = f", slot {t + 1}" * (len(now.company) > 1)
                    yield Move(now.name(v) + when, before.lot(u, t), now.lot(v, t))

    def _address(self, board: Board, v: int, slot: int) -> object:
        return board.titles[slot][v] if self._by_number else board.keys(board.company[slot][v])


def _content(board: Board, room: Room) -> frozenset[str]:
    return board.keys(room.members if room.place is None else [room.place, *room.members])
