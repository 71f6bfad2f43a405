"""A view of a result, with what the page adds to it."""

from functools import cached_property

from pairwell.model.grouping import Plan
from pairwell.model.result import Result
from pairwell.model.words import ordinal
from pairwell.output.summary import headline
from pairwell.output.view import Room, View


class Board(View):
    def __init__(self, outcome: Result | Plan) -> None:
        super().__init__(outcome)
        self.warning, self.headline = "", headline(self)

    @cached_property
    def slots(self) -> list[list[Room]]:
        return [self.rooms(slot) for slot in range(self.n_slots)]

    def mark(self, v: int, room: Room, slot: int) -> str:
        """Return what stands beside a name: "2nd", or a dash if it is none of their choices."""
        rank = self.best_rank(v, slot) if room.place is None else self.rank(v, room.place)
        return ordinal(rank) if rank else "–" * bool(self.choices[v])

    def keys(self, agents: list[int]) -> frozenset[str]:
        return frozenset(map(self.names.key, agents))
