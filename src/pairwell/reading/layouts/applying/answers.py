"""What a layout finds in one sheet, while names are still as they were typed."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from pairwell.model.errors import Problem
from pairwell.model.graph import Floats, Ints
from pairwell.reading.files.table import Table
from pairwell.reading.layouts.applying.people import People
from pairwell.reading.layouts.applying.seats import seats_in
from pairwell.reading.layouts.reading import Reading
from pairwell.reading.layouts.sheet import Column
from pairwell.reading.options import Options

HEADER = -1  # the row of a name that stands in a heading


class Mentions(NamedTuple):
    """Names that people wrote down: who wrote each, how they scored it, and where it stands."""

    who: Ints
    names: Sequence[str]
    score: Floats
    rows: Ints
    columns: Ints

    @classmethod
    def joined(cls, parts: Iterable["Mentions"]) -> "Mentions":
        none = np.empty(0, np.int32)
        who, names, score, rows, columns = zip(
            cls(none, [], np.empty(0), none, none), *parts, strict=True
        )
        every = list(chain.from_iterable(names))
        join = np.concatenate
        return cls(join(who), every, join(score), join(rows), join(columns))

    def taking(self, which: Ints) -> "Mentions":
        names = [self.names[at] for at in which.tolist()]
        return Mentions(
            self.who[which], names, self.score[which], self.rows[which], self.columns[which]
        )


NO_MENTIONS = Mentions.joined([])


@dataclass
class Answers:
    reading: Reading
    people: People
    choices: Mentions = NO_MENTIONS
    avoided: Mentions = NO_MENTIONS
    together: Mentions = NO_MENTIONS
    friends: Mentions = NO_MENTIONS
    offered: Mentions = NO_MENTIONS  # who could be chosen, whether anyone did or not
    capacities: dict[int, int] = field(default_factory=dict)  # by person
    offered_capacities: dict[str, int] = field(default_factory=dict)
    offered_minimums: dict[str, int] = field(default_factory=dict)
    remark: str = ""  # ends the note on how it was read
    notes: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)
    # Once names are resolved: the side, each row's agent or -1, whom each choice means among
    # those who can be chosen, and the pairs to keep together.
    side: int = 0
    agents: Ints = field(default_factory=lambda: np.empty(0, np.int32))
    chosen: Ints = field(default_factory=lambda: np.empty(0, np.int32))
    pairs: Sequence[tuple[int, int]] = ()
    apart_pairs: Sequence[tuple[int, int]] = ()  # on one side, and never in the same place
    friend_pairs: Sequence[tuple[int, int]] = ()  # who named whom as a friend

    @property
    def table(self) -> Table:
        return self.reading.sheet.table

    @property
    def options(self) -> Options:
        return self.reading.sheet.options

    @property
    def faults(self) -> list[Problem]:
        return [*self.people.problems, *self.problems]

    def fault(self, message: str, row: int | None, column: Column) -> None:
        self.problems.append(self.table.problem(message, row, column.index))

    def seats_in(self, row: int, column: Column, title: str = "capacity") -> int | None:
        corrections = self.options.corrections
        return seats_in(self.table, row, column.index, self.problems, title, corrections)

    def problem_at(self, mentions: Mentions, at: int, fault: Problem) -> Problem:
        row, column = int(mentions.rows[at]), int(mentions.columns[at])
        place = self.table.problem("", None if row == HEADER else row, column)
        number = self.table.heading_row if row == HEADER else place.row
        return replace(fault, file=place.file, row=number, column=place.column)
