"""A result as an Excel workbook."""

import io
import json
import re
from collections.abc import Iterator
from datetime import datetime
from itertools import zip_longest
from typing import Any

from pairwell.model.escaping import storable, tidy
from pairwell.model.result import Result
from pairwell.model.stored import PAIRS_SHEET, SETTINGS_SHEET, setting_value
from pairwell.model.words import party
from pairwell.output.files import result_tables as tables
from pairwell.output.files.result_json import settings_of, summary_of
from pairwell.output.text import guarantees, headline

# Excel's limits. A longer table goes on in another sheet, and a longer setting in the next cell.
_MOST_ROWS = 1_048_575
_PIECE = re.compile(r".{1,32000}(?<! )(?! )", re.DOTALL)  # never cut beside a space

_NUMBERS = {"share", "edge", "rank_a", "rank_b", "rank_given", "free_places", "change"}


def workbook_bytes(result: Result, *, handout: bool) -> bytes:
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True, "use_zip64": True}) as book:
        # A fixed date, so that the same result always gives the same file.
        book.set_properties({"created": datetime(2000, 1, 1)})
        for title, table in _sheets(result, handout):
            rows = len(next(iter(table.values())))
            for part, start in enumerate(range(0, max(rows, 1), _MOST_ROWS), 1):
                page = {key: column[start : start + _MOST_ROWS] for key, column in table.items()}
                _add_sheet(book, title if part == 1 else f"{title} {part}", page)
    return buffer.getvalue()


def _sheets(result: Result, handout: bool) -> Iterator[tuple[str, tables.Columns]]:
    yield PAIRS_SHEET, (tables.handout_table if handout else tables.match_table)(result)
    yield "People", tables.people_table(result, handout=handout)
    yield "Unmatched", tables.unmatched_table(result)
    if handout:
        return
    if changes := result.named_changes:
        yield "Capacity changes", {"name": list(changes), "change": list(changes.values())}
    if pairs := result.blocking:
        yield "Blocking", {"a": [party(a) for a, _ in pairs], "b": [party(b) for _, b in pairs]}
    yield SETTINGS_SHEET, _settings_table(result)


def _settings_table(result: Result) -> tables.Columns:
    rows = [("outcome", headline(result)), *(("proof", line) for line in guarantees(result))]
    stored = summary_of(result) | settings_of(result)
    rows += [("source", source) for source in stored.pop("sources")]
    for key, value in stored.items():
        if isinstance(value, dict):
            rows += [(f"{key}.{name}", item) for name, item in value.items()]
        elif value is not None:
            rows.append((key, value))
    rows += [("note", note) for note in result.notes]

    cells = [_PIECE.findall(_setting_text(value)) for _, value in rows]
    table = {"setting": [key for key, _ in rows]}
    for part, column in enumerate(zip_longest(*cells), 1):
        table["value" if part == 1 else f"value {part}"] = list(column)
    return table


def _setting_text(value: Any) -> str:
    # Stray spaces are dropped when a cell is read.
    is_plain = isinstance(value, str) and setting_value(tidy(value)) == value
    return value if is_plain else json.dumps(value, ensure_ascii=False)


def _add_sheet(book: Any, title: str, table: tables.Columns) -> None:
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
            if is_number:
                sheet.write_number(row, index, value)
            else:
                _write_text(sheet, row, index, storable(value))


def _write_text(sheet: Any, row: int, column: int, text: str) -> None:
    if text.startswith("<r>"):
        # XlsxWriter would pass this on as markup of its own.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:])
    else:
        sheet.write_string(row, column, text)
