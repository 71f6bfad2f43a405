"""Everyone's name under their room or place, as it is printed and pinned up."""

from typing import NamedTuple

from pairwell.model.sides import hosts_of
from pairwell.output.view import Room, View


class Card(NamedTuple):
    title: str
    names: list[str]
    directions: str = ""


class Board(NamedTuple):
    title: str  # "" if it is the only one
    cards: list[Card]


def boards_of(view: View) -> list[Board]:
    """A schedule has a board for each slot."""
    hosts, boards = hosts_of(view.market), []
    for slot, title in enumerate(view.slot_titles):
        running = (r for r in view.rooms(slot) if r.members or _runs(view, r, slot))
        cards = [_card(view, room) for room in running]
        if left_out := [view.name(v) for v in view.left_out(slot) if not hosts[v]]:
            cards.append(Card("Free" if view.is_schedule else "Not placed", left_out))
        boards.append(Board(title, cards))
    return boards


def _runs(view: View, room: Room, slot: int) -> bool:
    return room.place is None or not view.is_schedule or view.seats_at(room.place, slot) > 0


def _card(view: View, room: Room) -> Card:
    title = room.title if room.is_settled else f"{room.title} (half paired)"
    directions = "" if room.place is None else view.directions.get(room.place, "")
    return Card(title, list(map(view.name, room.members)), directions)
