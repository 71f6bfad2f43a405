"""From files to sheets that have one named person per row."""

import re
from collections.abc import Iterator, Sequence

from pairwell.model.errors import InputError
from pairwell.reading.decisions import Judge
from pairwell.reading.files.documents import Document
from pairwell.reading.files.table import Table
from pairwell.reading.layouts.deciding.direction import is_transposed
from pairwell.reading.layouts.deciding.header import with_header, with_true_header
from pairwell.reading.layouts.deciding.shapes import doubt_shape, with_shape
from pairwell.reading.layouts.proposing.reshaping import (
    numbered_if_nameless,
    turned_if_lists,
    with_row_per_place,
    with_rows_numbered,
)
from pairwell.reading.layouts.sheet import Sheet
from pairwell.reading.layouts.typed import spaced_table, typed_tables
from pairwell.reading.options import COLUMNS, Options
from pairwell.reading.reader import Request

_WHOLE_MARKET = re.compile(r'(?m)\A\s*\{\s*"|^# ALTERNATIVE NAME \d|^@PartitionA')


def sheets_of(request: Request) -> dict[Sheet, Judge]:
    """Each sheet has its own judge, as doubts about a sheet that goes unused do not matter."""
    headed = [sheet for document in request.documents for sheet in _sheets_in(request, document)]
    beside = [*headed, *([Sheet(request.capacities)] if request.capacities else [])]
    sheets = {}
    for at, sheet in enumerate(headed):
        judge, transposed = Judge(), is_transposed(at, sheet.options)
        shaped = sheet if sheet.table.is_typed else turned_if_lists(sheet, transposed)
        if shaped is None:
            shaped = with_true_header(sheet, [s for s in beside if s is not sheet], judge)
            shaped = _with_names(shaped, transposed, judge)
            doubt_shape(shaped, sheet, judge)
        sheets[shaped] = judge
    return {
        with_row_per_place(sheet, [other for other in sheets if other is not sheet]): judge
        for sheet, judge in sheets.items()
    }


def _with_names(sheet: Sheet, transposed: bool | None, judge: Judge) -> Sheet:
    """Number the people of a table that has no names."""
    numbered = numbered_if_nameless(sheet, transposed)
    if numbered is sheet and (shaped := with_shape(sheet, judge)) is not sheet:
        turned = shaped.options.transposed and turned_if_lists(with_header(shaped), True)
        numbered = turned or numbered_if_nameless(shaped, transposed)
    return with_rows_numbered(numbered)


def _sheets_in(request: Request, document: Document) -> Iterator[Sheet]:
    if document is request.second and _WHOLE_MARKET.search(document.text[:20_000]):
        raise document.error("this format holds a whole market. Give it as the only file.")
    file = str(1 + request.documents.index(document))
    options, tables = request.options.at(*request.named(file)), None
    if not (options.separator or options.sheet):
        if options.layout in (None, "typed"):
            tables = typed_tables(document, options.layout == "typed")
        tables = tables or spaced_table(document)
    tables = tables or request.tables_of(document)
    for number, table in enumerate(tables, 1):
        # With one file, the numbers are free to stand for its sheets or blocks.
        names = [file if request.second else str(number)]
        if table.sheet:
            names += [table.sheet, f"{file}/{table.sheet}"][: 1 + bool(request.second)]
        shared = _without_letters(request, table, file)
        own = shared.at(*request.named(*names))
        yield with_header(Sheet(table, own, file, names[-1], reserved=request.rule_columns or ()))


def _without_letters(request: Request, table: Table, file: str) -> Options:
    """A letter means a column of the places for their roles, and of the people for theirs."""
    options, roles = request.options, ("friend", "team") if file == "2" else ("offered", "optional")
    if request.second is None and not isinstance(request.extras.get("capacities"), Document):
        return options
    kept = {role: [c for c in options.columns(role) if table.find(c) is not None] for role in roles}
    return options.but({COLUMNS[role]: None for role in roles if not kept[role]})


def refuse_unknown_columns(request: Request, sheets: Sequence[Sheet]) -> None:
    """A column must be in some table that the option holds for."""
    for sheet in sheets:
        missing = [
            wanted
            for role in COLUMNS
            for wanted in sheet.options.columns(role)
            if not any(s.named(wanted) for s in sheets if wanted in s.options.columns(role))
        ]
        if missing:
            request.use(sheet.table, "", [])
            raise InputError(*map(sheet.table.no_column, missing))
