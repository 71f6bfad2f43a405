"""What a layout finds in one sheet, while names are still as they were typed."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum, auto
from itertools import chain
from typing import NamedTuple

import numpy as np

from pairwell.model.errors import Problem
from pairwell.model.graph import Floats, Ints
from pairwell.model.words import listing, quoted
from pairwell.reading.files.table import Table
from pairwell.reading.layouts.identity import Identity
from pairwell.reading.layouts.people import People
from pairwell.reading.layouts.sheet import Column, Sheet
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


class Context(NamedTuple):
    """What a layout is given."""

    sheet: Sheet
    identity: Identity
    known: frozenset[str]  # the keys of those who can be chosen, as far as any sheet lists them
    options: Options
    alone: bool  # whether this is the only sheet, so that `known` are its own people

    @property
    def free(self) -> list[Column]:
        own = self.identity.columns
        return [
            column
            for column in self.sheet.columns
            if column not in own and column.index != self.sheet.role
        ]


class Grading(NamedTuple):
    texts: Sequence[str]  # headings and titles, the closest first
    cells: Sequence[str]  # a sample
    is_question: bool = False  # whether these are a survey's question, and no bare matrix


@dataclass
class Answers:
    table: Table
    people: People
    layout: str = ""
    how: str = ""  # completes "Read FILE as ..."
    role: str = ""  # if the sheet holds both sides, what these people said that they are
    choices: Mentions = NO_MENTIONS
    avoided: Mentions = NO_MENTIONS
    offered: Mentions = NO_MENTIONS  # who could be chosen, whether anyone did or not
    roles: dict[int, str] = field(default_factory=dict)  # what each column was used for
    capacities: dict[int, int] = field(default_factory=dict)  # by person
    offered_capacities: dict[str, int] = field(default_factory=dict)
    # Until `choices` are scored, for ranks or scores as typed: what may say which they are.
    grading: Grading | None = None
    notes: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def use(self, role: str, columns: Iterable[Column]) -> None:
        self.roles |= {column.index: role for column in columns}

    def problem_at(self, mentions: Mentions, at: int, fault: Problem) -> Problem:
        row, column = int(mentions.rows[at]), int(mentions.columns[at])
        place = self.table.problem("", None if row == HEADER else row, column)
        number = self.table.heading_row if row == HEADER else place.row
        return replace(fault, file=place.file, row=number, column=place.column)


class Evidence(IntEnum):
    """Why a sheet may have some layout, from the weakest reason to the strongest."""

    SHARED_VALUES = auto()
    BARE_NUMBERS = auto()
    NUMBERS_UNDER_QUESTIONS = auto()
    GRID_QUESTION = auto()
    TEXT_UNDER_QUESTIONS = auto()
    KNOWN_NUMBERS = auto()
    KNOWN_NAMES_IN_SOME_GRID = auto()
    KNOWN_NAMES_IN_CELLS = auto()
    KNOWN_NAMES_IN_HEADINGS = auto()
    ROW_PER_PAIR = auto()


class Guess(NamedTuple):
    """What a layout returns for a sheet that it could read."""

    evidence: Evidence
    read: Callable[[], Answers]


def titled(table: Table, columns: Sequence[Column]) -> str:
    """Name columns for a note: all of them, or the first and the last of many."""
    titles = [_title(table, column.index) for column in columns]
    return f"{titles[0]} to {titles[-1]}" if len(titles) > 3 else listing(titles)


def _title(table: Table, column: int) -> str:
    label = table.label(column)
    short = label if len(label) <= 50 else f"{label[:24]}…{label[-24:]}"
    return quoted(short) if table.headings[column] else label


def titles_of(table: Table) -> list[str]:
    """Return the text above the header, the closest first, and the sheet's name."""
    return [*(" ".join(cells) for _, cells in reversed(table.titles)), table.sheet]
