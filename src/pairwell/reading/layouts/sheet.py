"""A table seen column by column: what kind of cells each holds, and what its heading hints at."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from itertools import chain, groupby, islice, pairwise
from typing import Any

from pairwell.model.words import listing, quoted
from pairwell.reading import hints
from pairwell.reading.files.cells import number_in
from pairwell.reading.files.table import Table, letter
from pairwell.reading.layouts.cell_lists import PIECES, pieces_of
from pairwell.reading.layouts.grades import UNREADABLE, grade_in
from pairwell.reading.options import COLUMNS, Options
from pairwell.reading.questions import Doubt, Way
from pairwell.reading.spelling import code_and_title, key

_SAMPLED_CELLS = 4000
_SAMPLED_ROWS = range(24, 121)
_RUNS = 4
_TIME = re.compile(
    r"\d{1,4}[-/.年] ?\d{1,2}[-/.月] ?\d{1,4}(?!\d)|"
    r"\d{1,2}:\d\d\b|\d{1,2}[- ]\w{3}[- ]\d{2,4}"
)
_EMAIL = re.compile(r"[^@\s,;]+@[^@\s,;]+")
_ASIDES = re.compile(r"\(.*?\)|(?<=[a-z]{2}[?.!])(?<!\b[Mm]ax\.)(?<!\b[Mm]in\.) .*")
_QUESTION_CODES = ("q", "v", "x", "question", "frage", "column", "field", "item", "unnamed")


@lru_cache(maxsize=4096)
def kind_of(cell: str) -> str:
    if number_in(cell) is not None:
        return "number"
    if _TIME.match(cell):
        return "time"
    return "email" if _EMAIL.fullmatch(cell) else "text"


def _sampled_rows(table: Table) -> Sequence[int]:
    """Return a few runs of rows, from all parts of the table."""
    wanted = _SAMPLED_CELLS // max(table.width, 1)
    wanted = min(max(wanted, _SAMPLED_ROWS[0]), _SAMPLED_ROWS[-1])
    if table.height <= wanted:
        return range(table.height)
    starts = (run * table.height // _RUNS for run in range(_RUNS))
    return [start + row for start in starts for row in range(wanted // _RUNS)]


@lru_cache(maxsize=4096)
def mentions_in(cell: str) -> frozenset[str]:
    """Return the keys of all that could be a name in a cell, however it may be parted."""
    if cell.isalnum():
        return frozenset([key(cell)])
    parts = cell, *re.split(r"[()<>\[\]]| and | or | & ", cell), *PIECES.split(cell)
    pieces = {*map(str.strip, parts), *pieces_of(cell)} - {""}
    return frozenset(map(key, chain(pieces, *map(code_and_title, pieces))))


def _says_nothing(cell: str) -> bool:
    """Stars and ticks have no letters either, but do say something."""
    return hints.means_nobody(cell) and not grade_in(cell) > 0


class Column:
    """One column. All but `cells`, `filled` and `keys` rests on a sample of the rows."""

    def __init__(self, index: int, heading: str, cells: Sequence[str], rows: Iterable[int]) -> None:
        self.index = index
        self.heading = heading
        self.cells = cells
        self.shown = [cells[row] for row in rows]
        self._hits: dict[frozenset[str], int] = {}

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
    def filled(self) -> bool:
        return any(self.cells)

    @cached_property
    def sample(self) -> list[str]:
        """Some cells that are not empty."""
        return [*filter(None, self.shown)] or [*islice(filter(None, self.cells), 20)]

    @cached_property
    def said(self) -> list[str]:
        """The key of each sampled cell, or "" if it says "nobody" in any way."""
        keys = {cell: "" if _says_nothing(cell) else key(cell) for cell in set(self.shown)}
        return [keys[cell] for cell in self.shown]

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
        return frozenset(map(key, filter(None, set(self.cells))))

    @cached_property
    def values(self) -> frozenset[str]:
        return frozenset(map(key, self.sample))

    @property
    def variety(self) -> float:
        """The number of different values per filled row: 1 if it tells all those rows apart."""
        return len(self.values) / max(len(self.sample), 1)

    @cached_property
    def mentions(self) -> list[frozenset[str]]:
        """For each sampled row, the keys of the names that its cell may hold."""
        return [mentions_in(cell) if cell else frozenset() for cell in self.shown]

    @cached_property
    def lists(self) -> list[list[str]]:
        """For each sampled row, the keys of its cell's pieces, in their order."""
        pieces = {cell: [*map(key, pieces_of(cell) or [cell])] for cell in set(self.shown)}
        return [pieces[c] if said else [] for c, said in zip(self.shown, self.said, strict=True)]

    @cached_property
    def pieces(self) -> frozenset[str]:
        return frozenset(chain.from_iterable(self.lists))

    @cached_property
    def answered(self) -> int:
        """How many of the sampled cells say something."""
        return sum(map(bool, self.said))

    def hits(self, known: frozenset[str]) -> int:
        """Count the sampled cells that hold one of these keys."""
        if known not in self._hits:
            self._hits[known] = len(self.mentions) - sum(map(known.isdisjoint, self.mentions))
        return self._hits[known]

    def share(self, known: frozenset[str]) -> float:
        """Return the share of the cells that say something which hold one of these keys."""
        hits = self.hits(known)
        return hits and hits / max(hits, self.answered)

    @cached_property
    def is_checkbox(self) -> bool:
        """Whether a tick is written as a copy of the heading, or of its end."""
        heading = key(self.heading.rstrip("])"))
        is_one_text = self.kind == "text" and len(self.values) == 1
        text = min(self.values).rstrip("])") if is_one_text else ""
        return bool(text) and (heading.endswith(text) or heading.startswith(f"{text} ["))

    @cached_property
    def grades(self) -> list[float]:
        """The rank or score in each sampled row, as `grade_in` gives it."""
        return [1.0 if cell and self.is_checkbox else grade_in(cell) for cell in self.shown]

    @cached_property
    def listed(self) -> list[float]:
        """The grade in each sampled row that allows a pairing, or 0."""
        return [grade if 0 < grade < UNREADABLE else 0 for grade in self.grades]

    @cached_property
    def is_graded(self) -> bool:
        """Whether most cells, as far as they say anything, are ranks, scores or ticks."""
        if self.kind != "text":
            return self.kind in ("number", "empty")
        return self.grades.count(UNREADABLE) <= sum(map(bool, self.listed))

    @cached_property
    def is_beside_the_point(self) -> bool:
        """Whether the heading asks for a fact, a remark, a limit or someone to avoid."""
        if self.asks_for_choice and self.places and hints.is_ordinal(self.question):
            return self.says(hints.AVOID, hints.WHY)
        is_fact = self.says(hints.FACT, hints.TIME, hints.TOTAL) or hints.is_capacity(self.question)
        is_other = self.says(hints.ASIDE, hints.AVOID, hints.DIET)
        return is_other or (is_fact and not self.asks_for_choice)

    @cached_property
    def stem(self) -> str | None:
        """What "2nd choice" shares with "Third choice", or None if there is no heading."""
        stem = hints.without_places(self.question)
        if stem in _QUESTION_CODES:  # Q2_1 goes with Q2_2, but Q1 does not go with Q2
            return re.sub(r"(?<=\d)\D+\d+$", "_", self.heading)
        return re.sub(r"(?<=\w) [a-h]$", "", stem) if self.heading else None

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
    reserved: Sequence[str] = ()  # the columns that the job's rules name
    is_reshaped: bool = False  # whether its columns are no longer those of the file
    is_numbered: bool = False  # whether a last column was added that numbers the rows

    def __post_init__(self) -> None:
        table = self.table
        pairs = zip(table.headings, table.columns, strict=True)
        rows = _sampled_rows(table)
        self.columns = [Column(at, *pair, rows) for at, pair in enumerate(pairs)]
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
        return not (self.is_reshaped or self.table.is_typed)

    def but(self, table: Table, *notes: str, **shape: Any) -> "Sheet":
        return replace(self, table=table, notes=[*self.notes, *notes], shape=self.shape | shape)

    def doubt(self, message: str, *ways: Way, at: Column | None = None) -> Doubt:
        place = self.table.problem(message, None, at.index if at else None)
        return Doubt(**vars(place), ways=ways, table=self.name)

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
            and not (self.is_numbered and column is self.columns[-1])
            and not self._is_bookkeeping(column)
        ]

    def named(self, wanted: str) -> list[Column]:
        """Return the columns meant by a heading, a letter, a number, a range D:R or a tie B=C."""
        locate = self.table.locate
        if (found := locate(wanted)) is not None:
            return [self.columns[found]]
        for colon in (mark.start() for mark in re.finditer(":", wanted[:1000])):
            start, end = wanted[:colon], wanted[colon + 1 :]
            first = locate(start)
            last = locate(end) if end else len(self.columns) - 1 - self.is_numbered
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
        passed_over = {*self.given("unused"), *self.ruled} - kept
        return {c for role in roles for c in self.given(role)} | passed_over

    @cached_property
    def ruled(self) -> list[Column]:
        """The columns that the job's rules name."""
        found = (self.table.find(text, text.partition(":")[2] or text) for text in self.reserved)
        return [self.columns[at] for at in found if at is not None]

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

    def titled(self, columns: Sequence[Column], most: int = 3) -> str:
        """Name columns for a note: all of them, or the ends of each run of many."""
        titles = []
        for _, each in groupby(enumerate(columns), lambda pair: pair[1].index - pair[0]):
            run = [self._title(column) for _, column in each]
            titles += [f"{run[0]} to {run[-1]}"] if len(run) > most else run
        return listing(titles, max(most, 8))

    def _title(self, column: Column) -> str:
        label = self.table.label(column.index)
        short = label if len(label) <= 50 else f"{label[:24]}…{label[-24:]}"
        return quoted(short) if column.heading else label

    @property
    def titles(self) -> list[str]:
        """The text above the header, the closest first, and the sheet's name."""
        return [*(" ".join(cells) for _, cells in reversed(self.table.titles)), self.table.sheet]

    def _is_bookkeeping(self, column: Column) -> bool:
        if column.words.startswith((" response id", " respondent id", " ip address", " collector")):
            return True
        if column.index or column.kind != "number" or len(self.columns) < 3:
            return False
        # Survey tools number the responses, and data frames their rows.
        numbers = [number_in(cell) or 0 for cell in column.sample]
        return self.columns[1].kind == "time" and numbers == sorted(numbers) and numbers[0] < 100
