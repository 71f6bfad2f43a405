"""What a change did to a result. People are told by name, as the files may have changed too."""

from collections.abc import Iterator
from typing import NamedTuple

from pairwell.model.assignment import Assignment
from pairwell.model.earlier import Earlier, earlier_result, earlier_slots
from pairwell.model.moved import renumbered, who_moved
from pairwell.model.result import Result
from pairwell.output.rooms import in_order
from pairwell.output.view import Room, View


class Move(NamedTuple):
    name: str
    before: str
    now: str


class Difference:
    """The two views have as many slots as each other."""

    def __init__(self, before: View, now: View) -> None:
        if before.room_names != now.room_names:  # a room is told by the name that it has now
            before = View(before.outcome, room_names=now.room_names)
        self._before, self._now = before, now
        then, present = ({view.names.key(v): v for v in view.people} for view in (before, now))
        # For each who is in both, the agent now and the agent before.
        self._was = {v: then[key] for key, v in present.items() if key in then}
        slots = range(now.n_slots)
        self.left = [before.name(v) for key, v in then.items() if key not in present]
        self.joined = [
            Move(now.name(v), "New", "; ".join(now.entry(v, slot) for slot in slots))
            for v in now.people
            if v not in self._was
        ]
        self.moves = sorted(self._moves(), key=lambda move: in_order(move.name))
        worst = 1 + max((max(own.values(), default=0) for own in now.choices), default=0)
        gains = {
            v: sum(_cost(before, u, slot, worst) - _cost(now, v, slot, worst) for slot in slots)
            for v, u in self._was.items()
        }
        self.gainers = [v for v, gain in gains.items() if gain > 0]
        self.losers = [v for v, gain in gains.items() if gain < 0]
        self._rooms = [{_content(before, room) for room in before.rooms(slot)} for slot in slots]

    def _moves(self) -> Iterator[Move]:
        before, now = self._before, self._now
        in_groups = before.has_groups and now.has_groups
        for slot, earlier in enumerate(self._earlier()):
            assignment = now.assignments[slot]
            if in_groups:
                assignment = Assignment(now.market, renumbered(assignment.meetings, earlier))
            for (_, v), *_ in who_moved(earlier, assignment, in_groups=in_groups):
                if v is not None and v in self._was:
                    when = f", {now.slot_word} {slot + 1}" if now.is_schedule else ""
                    yield Move(
                        now.name(v) + when, before.entry(self._was[v], slot), now.entry(v, slot)
                    )

    def _earlier(self) -> list[Earlier]:
        outcome, market = self._before.outcome, self._now.market
        if not self._was:
            return []
        if isinstance(outcome, Result):
            return [earlier_result(market, outcome)]
        return earlier_slots(market, outcome, self._now.n_slots)


def _cost(view: View, person: int, slot: int, worst: int) -> int:
    """Return someone's best rank. A place that they did not list is worse, and none worse still."""
    if not view.assignments[slot].is_placed(person):
        return worst + 1
    return view.best_rank(person, slot) or worst


def _content(view: View, room: Room) -> frozenset[str]:
    agents = room.members if room.place is None else [room.place, *room.members]
    return frozenset(map(view.names.key, agents))
