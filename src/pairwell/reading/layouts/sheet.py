"""A table seen column by column: what kind of cells each holds, and what its heading hints at."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence, Set
from dataclasses import replace
from functools import cached_property
from itertools import pairwise

from pairwell.reading import hints
from pairwell.reading.files.cells import number_in
from pairwell.reading.files.table import Table
from pairwell.reading.spelling import key

_SAMPLE = 120
_TIME = re.compile(
    r"\d{1,4}[-/.年]\d{1,2}[-/.月]\d{1,4}(?!\d)|\d{1,2}:\d\d\b|\d{1,2}[- ]\w{3}[- ]\d{2,4}"
)
_EMAIL = re.compile(r"[^@\s,;]+@[^@\s,;]+")
_ASIDES = re.compile(r"\(.*?\)|(?<=[a-z]{2}[?.!]) .*")
# Ids such as "h1 h2" need only a space between them.
RANKED = re.compile(r"[;\n>→；|]|(?<=\d) (?=[a-zA-Z]?\d+(?: [a-zA-Z]?\d+)*$)")
PIECES = re.compile(rf"[,，、┋]|{RANKED.pattern}")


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

    @cached_property
    def words(self) -> str:
        return hints.spaced(self.heading)

    @cached_property
    def question(self) -> str:
        """The heading's words without instructions, such as "(do not choose yourself)"."""
        return hints.spaced(_ASIDES.sub(" ", self.heading))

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
        readings = {
            cell: frozenset(
                key(piece.strip())
                for piece in (cell, *re.split(r"[()<]", cell), *PIECES.split(cell))
            )
            for cell in set(self.sample)
        }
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
        return [] if self.says(hints.GIVEN_NAME) else hints.places_in(self.words)

    def _is_clock(self) -> bool:
        """Whether the numbers are seconds since 1970, or a spreadsheet's days."""
        return self.says(hints.TIME) and all((number_in(c) or 0) > 30_000 for c in self.sample)


class Sheet:
    def __init__(self, table: Table, notes: Iterable[str] = (), role: Column | None = None) -> None:
        self.table = table
        self.notes = list(notes)
        self.role = role and role.index  # the column by which these rows were picked
        pairs = zip(table.headings, table.columns, strict=True)
        self.columns = [Column(at, heading, cells) for at, (heading, cells) in enumerate(pairs)]
        for left, right in pairwise(self.columns):
            # "First" is no given name before "Second", and one heading may span several ids.
            if left.heading == "First" and right.asks_for_choice and right.places[:1] == [2]:
                left.asks_for_choice = True
            if not right.heading and left.asks_for_choice and left.kind == right.kind == "number":
                right.asks_for_choice = True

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

    def named(self, wanted: Iterable[str]) -> list[Column]:
        """Return the columns that an option names, as far as this sheet has them."""
        found = (self.table.locate(heading) for heading in wanted)
        return [self.columns[at] for at in found if at is not None]

    def rewritten(
        self, columns: Iterable[Column], change: Callable[[str], str], *notes: str
    ) -> "Sheet":
        """Return the sheet with every cell of these columns changed."""
        cells = list(self.table.columns)
        for column in columns:
            cells[column.index] = [*map(change, column.cells)]
        return Sheet(replace(self.table, columns=cells), [*self.notes, *notes])

    def _is_bookkeeping(self, column: Column) -> bool:
        if column.words.startswith((" response id", " respondent id", " ip address", " collector")):
            return True
        if column.index or column.kind != "number" or len(self.columns) < 3:
            return False
        # Survey tools number the responses, and data frames their rows.
        numbers = [number_in(cell) or 0 for cell in column.sample]
        return self.columns[1].kind == "time" and numbers == sorted(numbers) and numbers[0] < 100
