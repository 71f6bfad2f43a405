"""The one interface behind which every layout and text format sits."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import NamedTuple

from pairwell.model.building.choices import Choices
from pairwell.model.errors import InputError, Problem
from pairwell.model.market import MarketData
from pairwell.model.names import loose
from pairwell.model.words import listing, quoted
from pairwell.reading.files.documents import Document
from pairwell.reading.files.table import Table
from pairwell.reading.options import Options


@dataclass
class Request:
    """What is to be read. It also records how, which outlasts an error."""

    first: Document
    second: Document | None
    options: Options
    layout: str | None = None
    # For each table in use, by its `file`: the table as read, and what its columns are used for.
    used: dict[str, tuple[Table, dict[int, str]]] = field(default_factory=dict)
    # The table of capacities, which may be all that is known of a side that ranks nobody.
    capacities: Table | None = None
    # Members of couples with a joint list, who need no row of their own.
    members: list[str] = field(default_factory=list)

    @property
    def documents(self) -> list[Document]:
        return [self.first] if self.second is None else [self.first, self.second]

    def tables(self) -> list[Table]:
        """Return the tables of both files, or only the sheets that were asked for."""
        if not self.options.sheet:
            return [table for document in self.documents for table in document.tables]
        books = [document for document in self.documents if document.kind == "workbook"]
        if not books:
            raise self.first.error(
                "this is not a workbook, so it has no sheets. Leave out --sheet."
            )
        chosen = [_sheet(books, name) for name in self.options.sheet]
        return [
            table
            for document in self.documents
            for table in [t for t in chosen if t in document.tables] or document.tables
        ]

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


def _sheet(books: list[Document], name: str) -> Table:
    tables = [table for book in books for table in book.tables]
    found = [table for table in tables if loose(table.sheet) == loose(name)]
    found = found or [table for at, table in enumerate(tables, 1) if str(at) == name]
    if not found:
        sheets = listing([quoted(table.sheet) for table in tables], joint="or")
        message = f"no sheet called {quoted(name)} holds anything. Choose {sheets}."
        raise InputError(Problem(message, books[0].name))
    return found[0]
