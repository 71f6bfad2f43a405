"""Who sits in which room, while that is being changed by hand."""

from dataclasses import dataclass

from pairwell.model.errors import InputError
from pairwell.model.market import MarketData
from pairwell.model.sides import people_agents
from pairwell.model.words import quoted
from pairwell.output.view import View

# A room is known by its position on the board, but for these two.
OUTSIDE = "outside"
SPARE = "spare"


@dataclass
class Seats:
    """A place, or a numbered group."""

    place: int | None
    number: int
    members: list[int]


class Seating:
    def __init__(self, market: MarketData, slots: list[list[Seats]]) -> None:
        self.market, self.slots = market, slots

    @classmethod
    def of(cls, view: View) -> "Seating":
        slots = [
            [Seats(room.place, room.number, list(room.members)) for room in view.rooms(slot)]
            for slot in range(view.n_slots)
        ]
        return cls(view.market, slots)

    def carried_to(self, market: MarketData) -> "Seating":
        """Return the same seating in a market to which some have come, or from which they left."""
        old, gone = self.market, market.rules.without

        def now(agent: int) -> list[int]:
            side = None if old.graph.side is None else int(old.graph.side[agent])
            return [v for v in market.names.find(old.names[agent], side)[:1] if v not in gone]

        def carried(room: Seats) -> list[Seats]:
            members = [v for member in room.members for v in now(member)]
            places = [None] if room.place is None else now(room.place)
            return [Seats(place, room.number, members) for place in places]

        slots = [[new for room in rooms for new in carried(room)] for rooms in self.slots]
        return Seating(market, slots)

    def room(self, slot: int, key: str) -> Seats | None:
        """Return None for outside. Asking for the spare room adds it."""
        if slot >= len(self.slots):
            raise InputError("There is no such period. Reload the page.")
        rooms = self.slots[slot]
        if key == OUTSIDE:
            return None
        if key == SPARE and all(room.place is None for room in rooms):
            used = {room.number for room in rooms}
            rooms.append(Seats(None, min(set(range(1, len(rooms) + 2)) - used), []))
            return rooms[-1]
        if key not in map(str, range(len(rooms))):
            raise InputError("Choose where to move them to.")
        return rooms[int(key)]

    def room_of(self, person: int, slot: int, key: str = "") -> Seats | None:
        """`key` says which is meant, as someone may have several places."""
        if person not in people_agents(self.market):
            raise InputError(f"{quoted(self.market.names[person])} cannot be moved. Name a person.")
        self.room(slot, OUTSIDE)
        rooms = [self.room(slot, key)] if key else self.slots[slot]
        found = next((room for room in rooms if room and person in room.members), None)
        if found is None and any(person in room.members for room in self.slots[slot]):
            raise InputError("The board has changed since. Reload the page.")
        return found

    def move(self, person: int, source: Seats | None, target: Seats | None) -> None:
        if source is target or (target and person in target.members):
            raise InputError(f"{quoted(self.market.names[person])} is there already.")
        if source:
            source.members.remove(person)
        if target:
            target.members.append(person)

    def meetings(self) -> list[list[tuple[int, ...]]]:
        """Return each slot's pairings with places, or else its groups by number."""
        found = []
        for rooms in self.slots:
            groups = {room.number: tuple(room.members) for room in rooms if room.place is None}
            slot = [groups.get(number, ()) for number in range(1, max(groups, default=0) + 1)]
            slot += [(v, r.place) for r in rooms if r.place is not None for v in r.members]
            found.append(slot)
        return found
