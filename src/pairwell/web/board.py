"""A result laid out as cards: one for each room or place, with a chip for each person in it."""

from collections.abc import Sequence
from typing import NamedTuple

from pairwell.model.words import ordinal, printable
from pairwell.output.view import Room, View
from pairwell.web.colours import Colouring, Kind, Part
from pairwell.web.pins import pinned
from pairwell.web.seating import OUTSIDE, SPARE, Seating
from pairwell.web.steps import Step

_FEWEST_FOR_MAKE_UP = 4


class Chip(NamedTuple):
    id: str
    agent: int
    key: str
    name: str
    mark: str  # "2nd", or "none" if they got none of their choices
    kind: Kind | None
    is_pinned: bool
    has_moved: bool


class Card(NamedTuple):
    key: str
    title: str
    load: str = ""
    classes: str = ""
    place: int | None = None
    chips: Sequence[Chip] = ()
    make_up: Sequence[Part] = ()
    average: str = ""
    remarks: Sequence[str] = ()


def chip_id(person: int, slot: int, place: int | None, has_several: bool) -> str:
    """It outlasts a move, so that the focus can follow, unless they have several places."""
    return f"person-{slot}-{person}" + (f"-{place}" if has_several else "")


def can_edit(step: Step) -> bool:
    """Couples, half pairs, and several partners each in one pool do not fit into rooms."""
    market, rooms = step.view.market, step.view.rooms(0)
    is_tangled = market.graph.side is None and market.graph.has_capacities
    return market.couples is None and not is_tangled and all(room.is_settled for room in rooms)


class Board:
    def __init__(
        self, step: Step, before: View | None, colouring: Colouring | None, others: list[Colouring]
    ) -> None:
        """The make-up in the columns of `others` is given in words alone."""
        self._view, self._market, self._before = step.view, step.view.market, before
        self._colouring, self._others = colouring, others
        self._has_spare = step.view.has_groups and "count" not in step.job.options
        self._were: dict[int, set[tuple[str, str]]] = {}  # by slot: who was in which room
        self._pinned = pinned(step.job, step.pins, Seating.of(step.view))
        self._at_fault = {v for violation in step.view.findings.broken for v in violation.agents}

    def cards(self, slot: int) -> list[Card]:
        rooms, outside = self._view.rooms(slot), self._view.left_out(slot)
        cards = [self._card(str(at), room, slot) for at, room in enumerate(rooms)]
        if outside:
            chips = [self._chip(v, None, slot) for v in outside]
            cards.insert(
                0, Card(OUTSIDE, "Not placed", f"{len(outside):,}", "outside", None, chips)
            )
        if self._has_spare:
            cards.append(Card(SPARE, "A new group", classes="spare"))
        return cards

    def _card(self, key: str, room: Room, slot: int) -> Card:
        members, colouring = room.members, self._colouring
        load = f"{len(members):,}" if room.is_settled else "half paired"
        is_broken = not self._at_fault.isdisjoint([room.place, *members])
        if room.place is not None:
            seats = self._view.seats_at(room.place, slot)
            load = f"{load} of {seats:,}" if seats or members else "not running"
            is_broken |= len(members) > seats
        chips = [self._chip(v, room, slot) for v in members]
        classes = ["broken"] if is_broken else []
        if any(chip.has_moved for chip in chips):
            classes.append("changed")
        card = Card(key, printable(room.title), load, " ".join(classes), room.place, chips)
        if len(members) < _FEWEST_FOR_MAKE_UP:
            return card
        card = card._replace(remarks=[other.in_words(members) for other in self._others])
        if colouring is None:
            return card
        return card._replace(make_up=colouring.make_up(members), average=colouring.average(members))

    def _chip(self, person: int, room: Room | None, slot: int) -> Chip:
        names, choices = self._market.names, self._view.choices[person]
        place, mark = room and room.place, ""
        if room and choices:
            company = room.members if place is None else [place]
            ranks = [choices[other] for other in company if other in choices]
            mark = ordinal(min(ranks)) if ranks else "none"
        return Chip(
            chip_id(person, slot, place, self._market.graph.capacity[person] > 1),
            person,
            names.key(person),
            printable(names[person]),
            mark,
            self._colouring.kind(person) if self._colouring else None,
            (person, place) in self._pinned,
            self._has_moved(person, room, slot),
        )

    def _has_moved(self, person: int, room: Room | None, slot: int) -> bool:
        if self._before is None:
            return False
        if slot not in self._were:
            key = self._before.names.key
            rooms = self._before.rooms(slot)
            self._were[slot] = {(key(v), room.title) for room in rooms for v in room.members}
        return bool(room and (self._market.names.key(person), room.title) not in self._were[slot])
