"""From files to sheets that have one named person per row."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from pairwell.model.errors import InputError
from pairwell.reading.files.documents import Document
from pairwell.reading.files.table import Table
from pairwell.reading.layouts.guessing.direction import is_transposed
from pairwell.reading.layouts.guessing.header import (
    below_wide_title,
    with_one_header,
    without_false_header,
)
from pairwell.reading.layouts.guessing.reshaping import (
    numbered_if_nameless,
    turned_if_lists,
    with_row_per_place,
    with_ticks,
)
from pairwell.reading.layouts.guessing.word_scales import with_scale_applied
from pairwell.reading.layouts.sheet import Sheet
from pairwell.reading.layouts.typed import spaced_table, typed_tables
from pairwell.reading.options import COLUMNS
from pairwell.reading.reader import Request

_WHOLE_MARKET = re.compile(r'(?m)\A\s*\{\s*"|^# ALTERNATIVE NAME \d|^@PartitionA')


def sheets_of(request: Request) -> list[Sheet]:
    found = [sheet for document in request.documents for sheet in _sheets_in(request, document)]
    headed = with_scale_applied([*map(with_ticks, found)])
    others = [*headed, *([Sheet(request.capacities.headless())] if request.capacities else [])]
    sheets = []
    for at, sheet in enumerate(headed):
        transposed = is_transposed(at, sheet.options)
        turned = turned_if_lists(sheet, transposed)
        if turned or sheet.table.is_typed:
            sheets.append(turned or sheet)
        else:
            sheet = with_true_header(sheet, [other for other in others if other is not sheet])
            sheets.append(numbered_if_nameless(sheet, transposed))
    return [with_row_per_place(s, [other for other in sheets if other is not s]) for s in sheets]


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
        own = request.options.at(*request.named(*names))
        yield with_header(Sheet(table, own, file, names[-1]))


def with_header(sheet: Sheet) -> Sheet:
    """Return the sheet below the header that its options name, or else below any titles."""
    table, options = sheet.table, sheet.options
    if table.is_typed:
        return sheet
    if options.first_row:
        rows = table.all_rows()
        start = options.header_row or 0
        kept = [row for row in rows if row[0] >= options.first_row or row[0] <= start]
        table = Table.of(table.file, kept, start, table.sheet)
        table = table if start else replace(table, titles=rows[: len(rows) - len(kept)])
    elif options.header_row is None:
        table = below_wide_title(table)
    elif options.header_row != (table.heading_row or 0):
        table = Table.of(table.file, table.all_rows(), options.header_row, table.sheet)
    return _noting_header(sheet.but(with_one_header(table)))


def with_true_header(sheet: Sheet, others: Sequence[Sheet]) -> Sheet:
    if sheet.options.header_row is not None or sheet.options.first_row:
        return sheet
    return _noting_header(without_false_header(sheet, others))


def _noting_header(sheet: Sheet) -> Sheet:
    table = sheet.table
    sheet.shape["header_row"] = table.heading_row or 0
    if table.heading_row is None and table.titles:
        sheet.shape["first_row"] = table.titles[-1][0] + 1
    return sheet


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
