"""What is settled, or supposed, when a table's choices are looked for."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from pairwell.reading import hints
from pairwell.reading.layouts.proposing.frames import BARE, Frame, frames_of
from pairwell.reading.layouts.reading import Identity
from pairwell.reading.layouts.sheet import Column, Sheet
from pairwell.reading.spelling import key


class Elsewhere(NamedTuple):
    """What the other tables say, as keys of names."""

    listed: frozenset[str] = frozenset()  # those who have a row there
    chosen: frozenset[str] = frozenset()  # those who are mentioned there
    roster: frozenset[str] = frozenset()
    are_choosing: bool = False  # whether some other table holds choices of this one's people


@dataclass(eq=False)
class Context:
    """A sheet, and where its names are."""

    sheet: Sheet
    identity: Identity
    elsewhere: Elsewhere

    @cached_property
    def own(self) -> frozenset[str]:
        roster = self.elsewhere.roster
        return self.identity.keys | roster if roster else self.identity.keys

    @cached_property
    def known(self) -> frozenset[str]:
        """The keys of all who could be chosen, as far as any table lists them."""
        others = self.elsewhere.listed.union(map(key, self.sheet.options.corrections))
        return self.own | others if others else self.own

    @cached_property
    def sides(self) -> list[frozenset[str]]:
        """The known names, side by side. One list of choices does not mix places with people."""
        listed = self.elsewhere.listed
        return [listed, self.known - listed | self.own] if listed else [self.known]

    @cached_property
    def free(self) -> list[Column]:
        """The columns that could hold choices, empty ones included."""
        sheet, labels = self.sheet, self.identity.shown
        taken, answers = sheet.taken("choice").union(self.identity.columns), set(sheet.answers)
        if any(hints.is_capacity(column.words) for column in sheet.columns[:50]):
            # A project does not choose its supervisor.
            theirs = (c for c in sheet.columns if c.says(hints.SUPERVISOR))
            taken |= {c for c in theirs if not c.asks_for_choice and not c.places}
        return [
            column
            for column in sheet.columns
            if column not in taken and (column in answers or not column.filled)
            if not _repeats_name(column, labels)
        ]

    @cached_property
    def series(self) -> Counter[str | None]:
        """How many columns have each stem of a heading."""
        return Counter(column.stem for column in self.free if column.heading)

    @cached_property
    def frames(self) -> dict[Column, Frame]:
        given = [*self.sheet.given("choice"), *self.sheet.given("avoid")]
        columns = [c for c in dict.fromkeys([*self.free, *given]) if c.heading]
        return frames_of(columns, self.known)

    def frame(self, column: Column) -> Frame:
        return self.frames.get(column, BARE)

    def about(self, column: Column) -> str:
        """Return whom a column of a grid would be for."""
        return self.frame(column).name_in(column.heading) or self.sheet.table.label(column.index)


def _repeats_name(column: Column, labels: Sequence[str]) -> bool:
    """Whether it says the name again in most rows, as when a survey asks for it twice."""
    if column.kind == "number" or column.asks_for_choice:
        return False
    pairs = [pair for pair in zip(column.shown, labels, strict=True) if all(pair)]
    return 2 * sum(a.lower() == b.lower() for a, b in pairs) > len(pairs)
