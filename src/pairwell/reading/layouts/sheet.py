"""A table seen column by column: what kind of cells each holds, and what its heading hints at."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence, Set
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import chain, groupby, pairwise
from typing import Any

from pairwell.model.words import listing, quoted
from pairwell.reading import hints
from pairwell.reading.files.cells import number_in
from pairwell.reading.files.table import Table, letter
from pairwell.reading.options import COLUMNS, Options
from pairwell.reading.questions import Doubt, Way
from pairwell.reading.spelling import code_and_title, key

_SAMPLE = 120
_TIME = re.compile(
    r"\d{1,4}[-/.年]\d{1,2}[-/.月]\d{1,4}(?!\d)|\d{1,2}:\d\d\b|\d{1,2}[- ]\w{3}[- ]\d{2,4}"
)
_EMAIL = re.compile(r"[^@\s,;]+@[^@\s,;]+")
_ASIDES = re.compile(r"\(.*?\)|(?<=[a-z]{2}[?.!])(?<!\b[Mm]ax\.)(?<!\b[Mm]in\.) .*")
# Ids such as "h1 h2" need only a space between them.
_ID = r"(?:[a-zA-Z]?\d+(?: |$))"
RANKED = re.compile(rf"[;\n>→；|]|(?<=\d) (?={_ID}{{4}}|{_ID}{{1,3}}$)|(?<=[}}\]]) ?(?=[{{\[])")
PIECES = re.compile(rf"[,，、┋{{}}]|{RANKED.pattern}")


def kind_of(cell: str) -> str:
    if number_in(cell) is not None:
        return "number"
    if _TIME.match(cell):
        return "time"
    return "email" if _EMAIL.fullmatch(cell) else "text"


class Column:
    """One column. What is guessed about it rests on a sample, so that it costs little."""

    def __init__(self, index: int, heading: str, cells: Sequence[str]) -> None:
        self.index = index
        self.heading = heading
        self.cells = cells
        self.graded: bool | None = None  # remembered by `is_graded`

    @property
    def letter(self) -> str:
        return letter(self.index)

    @property
    def _gist(self) -> str:
        text = self.heading
        return text if len(text) < 2000 else f"{text[:1000]} {text[-1000:]}"

    @cached_property
    def words(self) -> str:
        return hints.spaced(self._gist)

    @cached_property
    def question(self) -> str:
        """The heading's words without instructions, such as "(do not choose yourself)"."""
        return hints.spaced(_ASIDES.sub(" ", self._gist))

    def says(self, *vocabularies: hints.Words) -> bool:
        return any(words.within(self.question) for words in vocabularies)

    @cached_property
    def filled(self) -> list[str]:
        return list(filter(None, self.cells))

    @cached_property
    def sample(self) -> list[str]:
        return self.filled[:: len(self.filled) // _SAMPLE + 1]

    @cached_property
    def kind(self) -> str:
        """What most cells are: "number", "time", "email", "text" or "empty"."""
        kinds = {cell: kind_of(cell) for cell in set(self.sample)}
        telling = [c for c in self.sample if kinds[c] != "text" or not hints.means_nobody(c)]
        counts = Counter(kinds[cell] for cell in telling or self.sample)
        kind = counts.most_common(1)[0][0] if counts else "empty"
        return "time" if kind == "number" and self._is_clock() else kind

    @cached_property
    def keys(self) -> frozenset[str]:
        return frozenset(map(key, dict.fromkeys(self.filled)))  # in file order, for the cache

    @property
    def variety(self) -> float:
        """The number of different values per row: 1 for a column that tells all rows apart."""
        return len(self.keys) / max(len(self.cells), 1)

    @cached_property
    def mentions(self) -> list[frozenset[str]]:
        """For each sampled cell that says something, the keys of the names it may hold."""
        readings = {}
        for cell in set(self.sample):
            if cell.isalnum():
                readings[cell] = frozenset([key(cell)])
                continue
            pieces = [p.strip() for p in (cell, *re.split(r"[()<\[\]]", cell), *PIECES.split(cell))]
            readings[cell] = frozenset(map(key, chain(pieces, *map(code_and_title, {*pieces}))))
        return [readings[cell] for cell in self.sample]

    def hits(self, known: Set[str]) -> int:
        """Count the sampled cells that hold one of these keys."""
        return sum(not names.isdisjoint(known) for names in self.mentions)

    @cached_property
    def asks_for_choice(self) -> bool:
        own_name = self.says(hints.NAME) and not self.places and " preferred " in self.words
        only_ordinal = hints.is_ordinal(self.question) and not hints.without_places(self.question)
        return (self.says(hints.CHOICE) and not own_name) or (
            only_ordinal and self.heading != "First"
        )

    @cached_property
    def places(self) -> list[int]:
        """The numbers that could be its place in a series. Those in a remark come last."""
        if self.says(hints.GIVEN_NAME):
            return []
        places = hints.places_in(self.question)
        return places + [place for place in hints.places_in(self.words) if place not in places]

    def _is_clock(self) -> bool:
        """Whether the numbers are seconds since 1970, or a spreadsheet's days."""
        return self.says(hints.TIME) and all((number_in(c) or 0) > 30_000 for c in self.sample)


@dataclass(eq=False)
class Sheet:
    """A table with one person per row, the options that hold for it, and how it came to be so."""

    table: Table
    options: Options = field(default_factory=Options)
    # What `per_table` calls its file, the whole table, and these rows of it.
    file: str = ""
    whole: str = ""
    part: str = ""
    shape: dict[str, Any] = field(default_factory=dict)  # the options that reshape it so
    notes: Sequence[str] = ()
    role: int | None = None  # the column by which these rows were picked
    source: Table | None = None  # the table from which they were

    def __post_init__(self) -> None:
        table = self.table
        pairs = zip(table.headings, table.columns, strict=True)
        self.columns = [Column(at, heading, cells) for at, (heading, cells) in enumerate(pairs)]
        for left, right in pairwise(self.columns):
            # "First" is no given name before "Second", and one heading may span several ids.
            if left.heading == "First" and right.asks_for_choice and right.places[:1] == [2]:
                left.asks_for_choice = True
            if not right.heading and left.asks_for_choice and left.kind == right.kind == "number":
                right.asks_for_choice = True

    @property
    def name(self) -> str:
        return self.part or self.whole

    @property
    def is_as_in_file(self) -> bool:
        """Whether its columns are the file's, so that options can name them."""
        reshaped = self.shape.keys() & {"transposed", "numbered_from"}
        return not (reshaped or self.table.is_typed)

    def but(self, table: Table, *notes: str, **shape: Any) -> "Sheet":
        return replace(self, table=table, notes=[*self.notes, *notes], shape=self.shape | shape)

    def doubt(
        self, message: str, *ways: Way, at: Column | None = None, slight: bool = False
    ) -> Doubt:
        place = self.table.problem(message, None, at.index if at else None)
        return Doubt(**vars(place), ways=ways, table=self.name, slight=slight)

    @cached_property
    def heading_keys(self) -> frozenset[str]:
        return frozenset(map(key, filter(None, self.table.headings)))

    @cached_property
    def clock(self) -> Column | None:
        """The column that says when each row was sent in."""
        times = [c for c in self.columns[:12] if c.kind == "time" and not c.says(hints.BIRTH)]
        hinted = [column for column in times if column.says(hints.TIME)]
        return next(iter(hinted or [column for column in times if column.index < 2]), None)

    @cached_property
    def answers(self) -> list[Column]:
        """The columns that people filled in, without the survey's own times and row counter."""
        return [
            column
            for column in self.columns
            if column.kind not in ("time", "empty")
            and column.index != self.role
            and not self._is_bookkeeping(column)
        ]

    def named(self, wanted: str) -> list[Column]:
        """Return the columns meant by a heading, a letter, a number, a range D:R or a tie B=C."""
        locate = self.table.locate
        if (found := locate(wanted)) is not None:
            return [self.columns[found]]
        for colon in (mark.start() for mark in re.finditer(":", wanted[:1000])):
            start, end = wanted[:colon], wanted[colon + 1 :]
            first, last = locate(start), locate(end) if end else len(self.columns) - 1
            if first is not None and last is not None:
                return self.columns[min(first, last) : max(first, last) + 1][
                    :: 1 if first < last else -1
                ]
        tie = [*map(locate, wanted.split("="))]
        return [] if None in tie else [self.columns[at] for at in tie if at is not None]

    def given(self, role: str) -> list[Column]:
        """Return the columns that the options give this role, as far as this sheet has them."""
        return self._given[role]

    @cached_property
    def _given(self) -> dict[str, list[Column]]:
        return {
            role: [
                *dict.fromkeys(c for text in self.options.columns(role) for c in self.named(text))
            ]
            for role in COLUMNS
        }

    def taken(self, *but: str) -> set[Column]:
        """Return the columns that the options give any role but these."""
        kept = {column for role in but for column in self.given(role)}
        roles = (role for role in COLUMNS if role not in ("place", "unused", *but))
        return {c for role in roles for c in self.given(role)} | ({*self.given("unused")} - kept)

    def spelt(self, columns: Sequence[Column], open_ended: bool = False) -> list[str]:
        """Name columns for an option: by their headings, or a long run by its letters."""
        names = []
        for _, each in groupby(enumerate(columns), lambda pair: pair[1].index - pair[0]):
            run = [column for _, column in each]
            # Lists without headings may be longer in a later export.
            if open_ended and run[-1] is self.columns[-1] and not run[-1].heading:
                names.append(f"{run[0].letter}:")
            elif len(run) > 3:
                names.append(f"{self._spelt(run[0], 0)}:{self._spelt(run[-1], 0)}")
            else:
                names += [self._spelt(column, 40) for column in run]
        return names

    def _spelt(self, column: Column, longest: int) -> str:
        short = [column.heading] * (0 < len(column.heading) <= longest)
        ways = *short, column.letter, f"column {column.letter}", str(column.index + 1)
        return next((way for way in ways if self.table.locate(way) == column.index), column.letter)

    def titled(self, columns: Sequence[Column]) -> str:
        """Name columns for a note: all of them, or the ends of each run of many."""
        titles = []
        for _, each in groupby(enumerate(columns), lambda pair: pair[1].index - pair[0]):
            run = [self._title(column) for _, column in each]
            titles += [f"{run[0]} to {run[-1]}"] if len(run) > 3 else run
        return listing(titles)

    def _title(self, column: Column) -> str:
        label = self.table.label(column.index)
        short = label if len(label) <= 50 else f"{label[:24]}…{label[-24:]}"
        return quoted(short) if column.heading else label

    @property
    def titles(self) -> list[str]:
        """The text above the header, the closest first, and the sheet's name."""
        return [*(" ".join(cells) for _, cells in reversed(self.table.titles)), self.table.sheet]

    def rewritten(
        self, columns: Iterable[Column], change: Callable[[str], str], *notes: str
    ) -> "Sheet":
        """Return the sheet with every cell of these columns changed."""
        cells = list(self.table.columns)
        for column in columns:
            cells[column.index] = [*map(change, column.cells)]
        return self.but(replace(self.table, columns=cells), *notes)

    def _is_bookkeeping(self, column: Column) -> bool:
        if column.words.startswith((" response id", " respondent id", " ip address", " collector")):
            return True
        if column.index or column.kind != "number" or len(self.columns) < 3:
            return False
        # Survey tools number the responses, and data frames their rows.
        numbers = [number_in(cell) or 0 for cell in column.sample]
        return self.columns[1].kind == "time" and numbers == sorted(numbers) and numbers[0] < 100
