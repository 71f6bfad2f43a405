"""The one interface behind which every layout and text format sits."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from pairwell.model.building.choices import Choices
from pairwell.model.errors import InputError, Problem
from pairwell.model.market import MarketData
from pairwell.model.messages import Mention, Message
from pairwell.model.names import loose
from pairwell.model.words import listing, quoted
from pairwell.reading.decisions import Judge
from pairwell.reading.files.documents import Document
from pairwell.reading.files.table import Table
from pairwell.reading.options import Options

if TYPE_CHECKING:  # an edge table does not pay for importing the layouts
    from pairwell.reading.layouts.applying.answers import Answers


@dataclass
class Request:
    """What is to be read. It also records how, which outlasts an error."""

    first: Document
    second: Document | None
    options: Options
    # The keywords capacities, couples, roster and supervisors: a `Document`, or a Python value.
    extras: dict[str, Any] = field(default_factory=dict)
    needs_choices: bool = True  # whether a plain list of names is too little
    # The columns that the job's rules name, or None if rules may still be added after reading.
    rule_columns: Sequence[str] | None = None
    layout: str | None = None
    # For each table in use, by its `file`: the table as read, and what its columns are used for.
    used: dict[str, tuple[Table, dict[int, str]]] = field(default_factory=dict)
    # The table of capacities, which may be all that is known of a side that ranks nobody.
    capacities: Table | None = None
    supervisors: Table | None = None  # a sheet that stands in for their file
    # Members of couples with a joint list, who need no row of their own.
    members: list[str] = field(default_factory=list)
    # Keywords for `with_rules`, which are applied in turn once the market is built.
    rules: list[dict[str, Any]] = field(default_factory=list)
    # What each table of a survey gave, with its `Reading`, and what was decided or is in doubt.
    answers: list[Answers] = field(default_factory=list)
    judge: Judge = field(default_factory=Judge)
    two_sided: bool | None = None
    absent: list[str] = field(default_factory=list)  # who was chosen but never answered
    table_names: set[str] = field(default_factory=set)  # those that `per_table` may use

    @property
    def documents(self) -> list[Document]:
        return [self.first] if self.second is None else [self.first, self.second]

    def tables(self) -> list[Table]:
        """Return the tables of both files, or only the sheets that were asked for."""
        return [table for document in self.documents for table in self.tables_of(document)]

    def tables_of(self, document: Document) -> list[Table]:
        shared, own = self.options.sheet, document.options.sheet
        books = [each for each in self.documents if each.kind == "workbook"]
        if own and (not books or (own != shared and document not in books)):
            raise document.error(
                Message(
                    "this is not a workbook, so it has no sheets. Leave out ", Mention("sheet"), "."
                )
            )
        if not own or document not in books:
            return document.tables
        if own != shared:
            books = [document]
        elif len(own) == len(books) == 2 and all(map(_find_sheet, books, own)):
            own = (own[books.index(document)],)
        found = [_find_sheet(document, name) or _sheet(books, name) for name in own]
        mine = [table for table in dict.fromkeys(found) if table in document.sheets]
        return mine or document.tables

    def named(self, *names: str) -> tuple[str, ...]:
        """Record that a table goes by these names, and return them as `per_table` spells them."""
        spelt = {loose(name): name for name in self.options.per_table}
        names = tuple(spelt.get(loose(name), name) for name in names)
        self.table_names.update(names)
        return names

    def use(self, table: Table, role: str, columns: Iterable[int]) -> None:
        """Record what these columns hold: "name", "choice", "score", "capacity" and so on."""
        _, roles = self.used.get(table.file, (table, {}))
        self.used[table.file] = table, roles | dict.fromkeys(columns, role)


class Reader(NamedTuple):
    """One layout or format. `name` is what the option `layout` calls it.

    `read` returns None if the input is not of its kind, and raises `InputError` if it is of its
    kind but at fault. What it returns has a note that says how it was read. `options` are those
    that it heeds beyond the ones for every input, or None if it heeds them all.
    """

    name: str
    read: Callable[[Request], Choices | MarketData | None]
    options: tuple[str, ...] | None = None


def _find_sheet(book: Document, name: str) -> Table | None:
    tables = book.sheets
    found = [table for table in tables if loose(table.sheet) == loose(name)]
    return next(iter(found or [t for at, t in enumerate(tables, 1) if str(at) == name]), None)


def _sheet(books: list[Document], name: str) -> Table:
    """Find a sheet in either workbook. Numbers may run on from the first into the second."""
    tables = [table for book in books for table in book.sheets]
    found = [_find_sheet(book, name) for book in books]
    found += [table for at, table in enumerate(tables, 1) if str(at) == name]
    for table in filter(None, found):
        return table
    sheets = listing([quoted(table.sheet) for table in tables], joint="or")
    message = f"no sheet called {quoted(name)} holds anything. Choose {sheets}."
    raise InputError(Problem(message, books[0].name))
