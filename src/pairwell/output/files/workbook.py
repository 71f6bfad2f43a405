"""Tables as an Excel workbook, in which text stays text."""

import io
import json
import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from itertools import zip_longest
from typing import Any

from pairwell.model.errors import InputError
from pairwell.model.escaping import storable, tidy
from pairwell.model.result import Listing
from pairwell.model.stored import setting_value
from pairwell.model.words import cell, quoted
from pairwell.output.files.result_tables import Columns

# Excel's limits. A longer table goes on in another sheet, and a longer setting in the next cell.
_MOST_ROWS = 1_048_575
_MOST_CHARACTERS = 32_767
_PIECE = re.compile(r".{1,32000}(?<! )(?! )", re.DOTALL)  # never cut beside a space

# The headings of the columns that hold numbers. A name that is a number stays text.
_NUMBERS = {
    *("share", "edge", "rank_a", "rank_b", "rank_given", "free_places", "change", "rank"),
    *("slot", "group", "room", "choices_met", "load", "capacity", "minimum", "number", "cycle"),
}


def workbook(sheets: Iterable[tuple[str, Columns]], *, opens_on: str | None = None) -> bytes:
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True, "use_zip64": True}) as book:
        # A fixed date, so that the same result always gives the same file.
        book.set_properties({"created": datetime(2000, 1, 1)})
        for title, table in sheets:
            rows = len(next(iter(table.values())))
            for part, start in enumerate(range(0, max(rows, 1), _MOST_ROWS), 1):
                page = {key: column[start : start + _MOST_ROWS] for key, column in table.items()}
                _add_sheet(book, title if part == 1 else f"{title} {part}", page)
            if title == opens_on:
                book.get_worksheet_by_name(title).activate()
    return buffer.getvalue()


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


def _add_sheet(book: Any, title: str, table: Columns) -> None:
    sheet = book.add_worksheet(title)
    sheet.write_row(0, 0, list(table), book.add_format({"bold": True, "bottom": 1}))
    sheet.freeze_panes(1, 0)
    sheet.ignore_errors({"number_stored_as_text": "A:Z"})
    # In a column formatted as text, "=1+1" stays text even after someone edits the cell.
    text_format = book.add_format({"num_format": "@"})
    for index, (heading, column) in enumerate(table.items()):
        widest = max(len(str(value)) for value in [heading, *column[:1000]])
        is_number = heading in _NUMBERS
        sheet.set_column(index, index, min(widest + 3, 100), None if is_number else text_format)
        for row, value in enumerate(column, 1):
            if value is None:
                continue
            if is_number and not isinstance(value, str):
                sheet.write_number(row, index, value)
            else:
                _write_text(sheet, row, index, storable(value))


def _write_text(sheet: Any, row: int, column: int, text: str) -> None:
    if len(text) > _MOST_CHARACTERS:
        raise InputError(
            f"{quoted(text[:20] + '...')} has {len(text):,} characters, and a cell of a workbook "
            f"holds {_MOST_CHARACTERS:,}. Shorten it, or save as .csv or .json."
        )
    if text.startswith("<r>"):
        # XlsxWriter would pass this on as markup of its own.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    else:
        sheet.write_string(row, column, text)
