"""`offered`: the slots of a schedule in which a place runs, and perhaps its seats in each."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

from pairwell.model.assignment import Assignment
from pairwell.model.errors import InputError
from pairwell.model.grouping import MOST_SLOTS
from pairwell.model.market import MarketData
from pairwell.model.messages import Aside, Mention, Message
from pairwell.model.options import UNLIMITED, count_of, whole_number
from pairwell.model.words import listing, number, quoted
from pairwell.rules.limits import Limit, Opening
from pairwell.rules.places import places_named, with_places
from pairwell.rules.rule import Rule, Violation, one_or_several, replacing

_EXAMPLE = '{"Cooking": [2, 3]}'


@dataclass(frozen=True)
class Offered(Rule):
    place: int
    seats: tuple[tuple[int, int], ...]  # each slot, from 0, with the most that the place takes then

    keyword = "offered"

    @classmethod
    def add(cls, market: MarketData, given: Any) -> MarketData:
        if not isinstance(given, Mapping):
            raise InputError(f"offered is {given!r:.60}. Give each place's slots, like {_EXAMPLE}.")
        market = with_places(market, cls.keyword)
        rules = {rule.place: rule for rule in market.rules.of(cls)}
        for place, slots in zip(
            places_named(market, given, cls.keyword), given.values(), strict=True
        ):
            rules[place] = cls(place, _seats(slots, quoted(market.names[place])))
        return replacing(market, cls, rules.values())

    @classmethod
    def stored(cls, market: MarketData, rules: Sequence[Self]) -> Any:
        return {market.names.key(rule.place): rule._as_given() for rule in rules}

    @property
    def agents(self) -> Sequence[int]:
        return (self.place,)

    def limits(self, market: MarketData) -> Iterator[Limit]:
        yield Opening(self.place, dict(self.seats))

    def violations(self, assignment: Assignment) -> Iterator[Violation]:
        slot, name = assignment.slot or 0, assignment.market.names[self.place]
        most, load = dict(self.seats).get(slot, 0), assignment.load(self.place)
        if load > most:
            limit = f"takes at most {most:,}" if most else "does not run"
            demand = f"{name} {limit} in slot {slot + 1}"
            yield Violation(f"{name} {limit} then, but has {number(load)}.", demand, self.agents)

    def worded(self, market: MarketData) -> str:
        name = market.names[self.place]
        slots = [
            f"{slot + 1}" if most == UNLIMITED else f"{slot + 1} (for {most:,})"
            for slot, most in self.seats
        ]
        if not slots:
            return f"{name} runs in no slot"
        return f"{name} runs only in {'slot' if len(slots) == 1 else 'slots'} {listing(slots)}"

    def title(self, market: MarketData) -> str:
        return Message("offered, which is for a schedule", Aside(Mention("slots")))

    def _as_given(self) -> list[int] | dict[str, int]:
        if all(most == UNLIMITED for _, most in self.seats):
            return [slot + 1 for slot, _ in self.seats]
        return {str(slot + 1): most for slot, most in self.seats}


def is_offered(market: MarketData, place: int, slot: int | None) -> bool:
    for rule in market.rules.of(Offered):
        if rule.place == place:
            return (slot or 0) in dict(rule.seats)
    return True


def _seats(given: Any, place: str) -> tuple[tuple[int, int], ...]:
    """Read a list of slots, or a mapping from slots to seats."""
    if not isinstance(given, Mapping):
        given = dict.fromkeys(map(_hashable, one_or_several(given)), UNLIMITED)
    seats = {}
    for slot, most in given.items():
        slot = int(slot) if isinstance(slot, str) and slot.isdecimal() and len(slot) < 9 else slot
        slot = whole_number(f"A slot in which {place} is offered", slot, 1, MOST_SLOTS)
        seats[slot - 1] = count_of(most, f"The number of seats of {place} in slot {slot}")
    return tuple((slot, most) for slot, most in sorted(seats.items()) if most)


def _hashable(slot: Any) -> Any:
    return repr(slot) if isinstance(slot, list | dict | set) else slot
