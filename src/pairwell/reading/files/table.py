"""A sheet of cells, with the row numbers that its owner sees."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from pairwell.model.errors import InputError, Problem
from pairwell.model.messages import Mention, Message
from pairwell.model.names import loose
from pairwell.model.words import did_you_mean, listing, quoted

MOST_CELLS = 10**8
_MOST_PADDING = 2 * 10**6
_MOST_TITLES = 20

Row = tuple[int, Sequence[str]]  # its number, from 1, and its cells


@dataclass(frozen=True, eq=False)
class Table:
    """Tidy text cells by column, all of one length. Empty rows are left out."""

    file: str  # as messages name it, with the sheet if the workbook has several
    headings: Sequence[str]  # on one line each; all "" if there is no header
    columns: Sequence[Sequence[str]]
    numbers: Sequence[int]  # each row's number in the file
    heading_row: int | None = None
    titles: Sequence[Row] = ()  # the rows above the header
    sheet: str = ""
    turned_from: "Table | None" = None
    is_typed: bool = False  # whether it was made of typed lists, so that a cell is one place

    @classmethod
    def of(
        cls, file: str, rows: Iterable[Row], header_row: int | None = None, sheet: str = ""
    ) -> "Table":
        """Make a table whose header is the first row below any titles, or `header_row`."""
        kept = [row for row in rows if any(row[1])]
        kept = _within_limits(kept, file)
        if header_row is None:
            top = _count_titles(kept)
        else:
            top = sum(number < header_row for number, _ in kept)
            if header_row and (top == len(kept) or kept[top][0] != header_row):
                message = Message(
                    "this row is empty, so it cannot be the header. Check ",
                    Mention("header_row"),
                    ".",
                )
                raise InputError(Problem(message, file, header_row))
        heading_row, heading = (None, ()) if header_row == 0 or not kept else kept[top]
        body = kept[top + (heading_row is not None) :]
        columns = _columns([cells for _, cells in body], len(heading))
        headings = [cell.replace("\n", " ") for cell in heading]
        headings += [""] * (len(columns) - len(headings))
        while columns and not headings[-1] and not any(columns[-1]):
            del columns[-1], headings[-1]
        numbers = [number for number, _ in body]
        return cls(file, headings, columns, numbers, heading_row, kept[:top], sheet)

    @property
    def width(self) -> int:
        return len(self.columns)

    @property
    def height(self) -> int:
        return len(self.numbers)

    def rows(self) -> Iterator[Row]:
        return zip(self.numbers, zip(*self.columns, strict=True), strict=True)

    def all_rows(self) -> list[Row]:
        """Return the titles, the header and the body."""
        header = [] if self.heading_row is None else [(self.heading_row, self.headings)]
        return [*self.titles, *header, *self.rows()]

    def headless(self, first_row: int | None = None) -> "Table":
        """Return the table with its header, or all from `first_row` on, as ordinary rows."""
        start = first_row or self.heading_row or 0
        rows = self.all_rows()
        table = Table.of(self.file, (row for row in rows if row[0] >= start), 0, self.sheet)
        return replace(table, titles=[row for row in self.titles if row[0] < start])

    def keeping(self, rows: Sequence[int]) -> "Table":
        """Return the table with only these rows, counted from 0."""
        columns = [[column[row] for row in rows] for column in self.columns]
        return replace(self, columns=columns, numbers=[self.numbers[row] for row in rows])

    def turned(self) -> "Table":
        """Return each column as a row, without a header. Problems keep their place in the file."""
        rows = zip(*(cells for _, cells in self.headless().rows()), strict=True)
        return replace(Table.of(self.file, enumerate(rows, 1), 0, self.sheet), turned_from=self)

    def label(self, column: int) -> str:
        """Return a column's heading or, if it has none, its letter."""
        if self.turned_from:
            return f"row {self.turned_from.headless().numbers[column]}"
        return self.headings[column] or f"column {letter(column)}"

    def find(self, *headings: str) -> int | None:
        """Return the column with the first of these headings that exists, whatever its case."""
        return next((self._places[h] for h in map(loose, headings) if h in self._places), None)

    @cached_property
    def _places(self) -> dict[str, int]:
        return {loose(heading): at for at, heading in reversed([*enumerate(self.headings)])}

    def locate(self, wanted: str) -> int | None:
        """Return the column that a user means by a heading, a letter or a number from 1."""
        found = self.find(wanted) if wanted.strip() else None
        if found is not None:
            return found
        short = loose(wanted).removeprefix("column ").upper()
        number = 0
        if re.fullmatch("[1-9][0-9]{0,8}", short):
            number = int(short)
        elif re.fullmatch("[A-Z]{1,6}", short):
            for sign in short:
                number = 26 * number + ord(sign) - ord("A") + 1
        return number - 1 if 0 < number <= self.width else None

    def no_column(self, wanted: str) -> Problem:
        labels = [self.label(column) for column in range(self.width)]
        hint = did_you_mean(wanted, labels) or f" There are {listing([*map(quoted, labels)])}."
        return Problem(f"there is no column {quoted(wanted)}.{hint}", self.file)

    def problem(self, message: str, row: int | None = None, column: int | None = None) -> Problem:
        """Place a problem. `row` and `column` are indices into `columns`."""
        if (origin := self.turned_from) and row is not None and column is not None:
            numbers = [number for number, _ in origin.all_rows()[len(origin.titles) :]]
            return Problem(message, self.file, numbers[column], origin.label(self.numbers[row] - 1))
        number = None if row is None else self.numbers[row]
        label = None if column is None or self.is_typed else self.label(column)
        return Problem(message, self.file, number, label)


def letter(column: int) -> str:
    """Return A for 0, and AA for 26."""
    return (letter(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def refuse_too_many_cells(rows: int, columns: int, file: str) -> None:
    if rows * columns > MOST_CELLS:
        message = (
            f"the table spans {rows:,} rows and {columns:,} columns, and the limit is "
            f"{MOST_CELLS:,} cells. Delete stray cells far from the rest, or use an edge table."
        )
        raise InputError(Problem(message, file))


def _within_limits(rows: list[Row], file: str) -> list[Row]:
    """Every row is padded to the longest, so one long row could cost more than the whole file."""
    written = sum(len(cells) for _, cells in rows)
    most = max(_MOST_PADDING, 20 * written)
    if len(rows) * max((len(cells) for _, cells in rows), default=0) > min(most, 2 * written):
        rows = [(number, _without_padding(cells)) for number, cells in rows]
    number, longest = max(rows, key=lambda row: len(row[1]), default=(0, ()))
    if len(rows) * len(longest) > most:
        message = (
            f"this row spans {len(longest):,} columns, far more than the others. "
            "Delete its stray cells."
        )
        raise InputError(Problem(message, file, number))
    refuse_too_many_cells(len(rows), len(longest), file)
    return rows


def _without_padding(cells: Sequence[str]) -> Sequence[str]:
    return cells[: next(at for at in range(len(cells), 0, -1) if cells[at - 1])]


def _columns(rows: Sequence[Sequence[str]], least: int) -> list[tuple[str, ...]]:
    """Pad and transpose. `zip` would make an iterator per row, which keeps the collector busy."""
    width = max(least, max(map(len, rows), default=0))
    cells: list[str] = []
    for row in rows:
        cells += row
        cells += [""] * (width - len(row))
    return [tuple(cells[at::width]) for at in range(width)]


def _count_titles(rows: Sequence[Row]) -> int:
    """Count the leading rows that are too narrow to be the header of what follows."""
    top = rows[: _MOST_TITLES + 1]
    filled = [sum(map(bool, cells)) for _, cells in top]
    for at, (number, cells) in enumerate(top[:-1]):
        widest = max(filled[at + 1 :])
        # A matrix may leave its corner empty.
        corner = not cells[0] and bool(top[at + 1][1][0])
        alone = filled[at] == 1 and 1 + corner < widest
        set_apart = top[at + 1][0] > number + 1 and filled[at] + corner < filled[at + 1]
        if not (alone or set_apart or 2 * filled[at] < widest or cells[0].startswith("# ")):
            return at
    return 0
