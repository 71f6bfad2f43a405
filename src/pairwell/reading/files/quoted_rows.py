"""Rows that were quoted whole, as when a spreadsheet saves a file that it opened as one column."""

import csv
import re
from collections import Counter
from dataclasses import replace

from pairwell.reading.files.delimited import separator_of, table_from_text
from pairwell.reading.files.table import Table
from pairwell.reading.options import Options

_QUOTED_LINE = re.compile(r'^"((?:[^"\n]|"")*+)"([,;\t]*)$', re.MULTILINE)
_TYPED_LIST = re.compile(r"[^\d,;\t]*:")


def unquoted(text: str, given_separator: str | None) -> str | None:
    """Return the text with such rows as they were before, or None if it has none."""
    if not _QUOTED_LINE.search(text):
        return None
    lines = text.split("\n")
    found = {at: match for at, match in enumerate(map(_QUOTED_LINE.match, lines)) if match}
    inner = {at: match[1].replace('""', '"') for at, match in found.items()}
    bare = [inner.get(at, line) for at, line in enumerate(lines)]
    separator = separator_of("\n".join(bare), given_separator)

    def width(line: str) -> int:
        try:
            return len(next(csv.reader([line], delimiter=separator)))
        except csv.Error:
            return 1

    widths = Counter(map(width, filter(None, bare)))
    # A person writes "Lee, Ann" with a space, and a program writes a row without.
    rows = [
        at
        for at, line in inner.items()
        if separator not in found[at][2] and not _TYPED_LIST.match(line)
        if separator in line.replace(f"{separator} ", "")
    ]
    if not rows or separator == " " or widths[1] > max(1, 0.2 * widths.total()):
        return None
    if len(rows) > 0.8 * widths.total():
        # Padding would stick to the last cell of a row that needed no quotation marks.
        padding = "".join({mark for match in found.values() for mark in match[2]} - {separator})
        return "\n".join(line.rstrip(padding) for line in bare)
    usual = max(widths, key=lambda count: (widths[count], count))
    rows = [at for at in rows if width(inner[at]) == usual or '"' in inner[at]]
    for at in rows:
        lines[at] = inner[at]
    return "\n".join(lines) if rows else None


def split_column(table: Table, options: Options) -> Table | None:
    """Return the table whose rows stand whole in a sheet's only column, if they do."""
    if table.width != 1:
        return None
    cells = {number: row[0].replace('"', '""') for number, row in table.all_rows()}
    lines = (f'"{cells[n]}"' if n in cells else "" for n in range(1, max(cells) + 1))
    text = (
        None if "\n" in "".join(cells.values()) else unquoted("\n".join(lines), options.separator)
    )
    if text is None:
        return None
    split = table_from_text(text, table.file, options.separator, options.header_row)
    return replace(split, sheet=table.sheet)
