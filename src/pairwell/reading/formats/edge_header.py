"""Recognise an edge table by its headings."""

import re
from collections.abc import Sequence
from typing import NamedTuple

from pairwell.model.errors import InputError
from pairwell.model.graph import Thresholds
from pairwell.model.messages import Mention, Message
from pairwell.model.names import loose
from pairwell.model.words import listing, quoted
from pairwell.reading.files.delimited import table_from_text
from pairwell.reading.files.table import Table
from pairwell.reading.formats.opening import OPENING_SIZE, opening, separator_in
from pairwell.reading.reader import Request

PREFERENCES = ("score_a", "score_b", "rank_a", "rank_b")
NUMBERS = (*PREFERENCES, "weight", *Thresholds._fields, "sides")
TEXTS = ("a", "b", "id")

# Text of this many bytes takes longer to split in Python than Polars takes to load.
LARGE_FROM = 2 * OPENING_SIZE
_ROWS_SEARCHED = 20
_LINES_SAMPLED = 500


class EdgeHeader(NamedTuple):
    table: Table
    is_whole: bool  # False if `table` holds only the first rows of a large file


def edge_table_in(request: Request) -> EdgeHeader | None:
    document, options = request.first, request.options
    is_large = document.kind == "text" and len(document.data) >= LARGE_FROM and not options.sheet
    tables = _first_rows(request) if is_large else []
    if document.kind == "parquet":
        from pairwell.reading.formats.edge_polars import parquet_headings

        tables = [parquet_headings(document)]
    is_whole = not tables
    tables = tables or request.tables()
    found = [table for table in map(under_edge_header, tables) if table]
    if len(found) > 1 and all(table.sheet for table in found):
        sheets = listing([quoted(table.sheet) for table in found])
        raise document.error(
            Message(
                f"the sheets {sheets} are each an edge table. Choose with ", Mention("sheet"), "."
            )
        )
    if not found and options.layout is None:
        return None
    return EdgeHeader((found or tables)[0], is_whole)


def under_edge_header(table: Table) -> Table | None:
    """Return the table with the edge table's headings as its header, if they are near the top."""
    if _is_edge_header(table.headings):
        return table
    below = (
        (table.numbers[row], [column[row] for column in table.columns])
        for row in range(min(table.height, _ROWS_SEARCHED))
    )
    for number, cells in (*table.titles, *below):
        if _is_edge_header(cells):
            return Table.of(table.file, table.all_rows(), number, table.sheet)
    return None


def columns_of(table: Table) -> dict[str, int]:
    """Return where each column in use stands. Scores win over ranks, if there are both."""
    columns: dict[str, int] = {}
    problems = []
    for column, key in enumerate(map(_key, table.headings)):
        if key in TEXTS + NUMBERS and columns.setdefault(key, column) != column:
            problems.append(table.problem(f'two columns are called "{key}". Remove one.'))
    for end in "ab":
        if f"score_{end}" in columns:
            columns.pop(f"rank_{end}", None)
        elif f"rank_{end}" not in columns:
            message = f'an edge table needs a column "score_{end}" or "rank_{end}". Add one.'
            problems.append(table.problem(message))
        if end not in columns:
            problems.append(
                table.problem(f'an edge table needs a column "{end}" of names. Add it.')
            )
    if problems:
        raise InputError(*problems)
    return columns


def _first_rows(request: Request) -> list[Table]:
    document, header_row = request.first, request.options.header_row
    text = "\n".join(opening(document).split("\n", _LINES_SAMPLED)[:_LINES_SAMPLED])
    try:
        table = table_from_text(text, document.name, separator_in(document), header_row)
    except InputError:  # the cut fell within a cell, or the whole file has the same fault
        return []
    return [table] if table.width else []


def _key(heading: str) -> str:
    return re.sub("[ .-]", "_", loose(heading[:40]))


def _is_edge_header(headings: Sequence[str]) -> bool:
    """Whether these are an edge table's, even if one is missing or misspelt."""
    keys = set(map(_key, headings))
    if {"a", "b"} < keys <= {*TEXTS, *NUMBERS}:
        return True
    # Under a column of names, "Score A" and "Score B" would rate projects A and B.
    return bool(keys.intersection(PREFERENCES) and keys.intersection("ab"))
