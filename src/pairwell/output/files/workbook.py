"""Tables as an Excel workbook, in which text stays text."""

import io
import json
import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import datetime
from itertools import zip_longest
from typing import Any
from zipfile import ZipFile

from pairwell.model.escaping import storable, tidy
from pairwell.model.result import Listing
from pairwell.model.stored import setting_value
from pairwell.model.words import cell
from pairwell.output.files.result_tables import Columns
from pairwell.output.files.sheet_rows import Column, with_rows

# Excel's limits. A longer table goes on in another sheet, and a longer setting in the next cell.
_MOST_ROWS = 1_048_575
_PIECE = re.compile(r".{1,16000}(?<! )(?! )", re.DOTALL)  # never cut beside a space
_COMPRESSION = 4  # nearly as small as the usual 6, in half the time

# The headings of the columns that hold numbers. A name that is a number stays text.
_NUMBERS = {
    *("share", "edge", "rank_a", "rank_b", "rank_given", "free_places", "change", "rank"),
    *("slot", "group", "room", "choices_met", "load", "capacity", "minimum", "number", "cycle"),
    "People",
}


def workbook(
    sheets: Iterable[tuple[str, Columns]], add_last: Callable[[Any], None] | None = None
) -> bytes:
    """`add_last` is given XlsxWriter's workbook, to add a sheet that is no table."""
    import xlsxwriter

    outline, pages = io.BytesIO(), []
    with xlsxwriter.Workbook(outline, {"in_memory": True}) as book:
        # A fixed date, so that the same result always gives the same file.
        book.set_properties({"created": datetime(2000, 1, 1)})
        # In a column formatted as text, "=1+1" stays text even after someone edits the cell.
        text_format = book.add_format({"num_format": "@"})
        for title, table in sheets:
            rows = len(next(iter(table.values())))
            for part, start in enumerate(range(0, max(rows, 1), _MOST_ROWS), 1):
                page = {key: column[start : start + _MOST_ROWS] for key, column in table.items()}
                _add_sheet(book, title if part == 1 else f"{title} {part}", page, text_format)
                pages.append(page)
        if add_last:
            add_last(book)
    return _filled(outline, pages, text_format.xf_index)


def listing_sheet(listing: Listing) -> tuple[str, Columns]:
    title = re.sub(r"[][:*?/\\]", "", listing.title)[:31]
    return title, {
        key: [cell(row[at]) if isinstance(row[at], list) else row[at] for row in listing.rows]
        for at, key in enumerate(listing.headings)
    }


def settings_sheet(
    words: Sequence[tuple[str, str]], stored: Mapping[str, Any], notes: Sequence[str]
) -> Columns:
    """Write the outcome in `words`, then the keys that the JSON would hold, then the notes."""
    rows: list[tuple[str, Any]] = [*words, *(("source", file) for file in stored["sources"])]
    for key, value in stored.items():
        if isinstance(value, dict):
            rows += [(f"{key}.{name}", item) for name, item in value.items()]
        elif value is not None and key != "sources":
            rows.append((key, value))
    rows += [("note", note) for note in notes]

    cells = [_PIECE.findall(_setting_text(value)) for _, value in rows]
    table = {"setting": [key for key, _ in rows]}
    for part, column in enumerate(zip_longest(*cells), 1):
        table["value" if part == 1 else f"value {part}"] = list(column)
    return table


def _setting_text(value: Any) -> str:
    # Stray spaces are dropped when a cell is read.
    is_plain = isinstance(value, str) and setting_value(tidy(value)) == value
    return value if is_plain else json.dumps(value, ensure_ascii=False)


def _add_sheet(book: Any, title: str, table: Columns, text_format: Any) -> None:
    """Add a sheet with its headings and formats, but no rows yet."""
    sheet = book.add_worksheet(title)
    heading_format = book.add_format({"bold": True, "bottom": 1})
    sheet.freeze_panes(1, 0)
    sheet.fit_to_pages(1, 0)
    sheet.ignore_errors({"number_stored_as_text": "A:Z"})
    for index, (heading, column) in enumerate(table.items()):
        widest = max(len(str(value)) for value in [heading, *column[:1000]])
        column_format = None if heading in _NUMBERS else text_format
        sheet.set_column(index, index, min(widest + 3, 100), column_format)
        write_text(sheet, 0, index, heading, heading_format)


def write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    text = storable(text)
    if text.startswith("<r>"):
        # XlsxWriter would pass this on as markup of its own.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)


def _filled(outline: io.BytesIO, pages: Sequence[Columns], text_style: int) -> bytes:
    """Copy a workbook, and put each page's rows into its sheet."""
    from xlsxwriter.utility import xl_col_to_name

    tables = {f"xl/worksheets/sheet{number}.xml": page for number, page in enumerate(pages, 1)}
    buffer = io.BytesIO()
    with ZipFile(outline) as source, ZipFile(buffer, "w") as target:
        for member in source.infolist():
            content = source.read(member).decode()
            if table := tables.get(member.filename):
                columns = [
                    Column(xl_col_to_name(at), values, None if heading in _NUMBERS else text_style)
                    for at, (heading, values) in enumerate(table.items())
                ]
                content = with_rows(content, columns)
            target.writestr(member, content, compresslevel=_COMPRESSION)
    return buffer.getvalue()
