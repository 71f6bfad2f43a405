"""Text with commas, semicolons, tabs or bars between its cells."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from functools import cache
from io import StringIO
from itertools import count, islice
from typing import Any

from pairwell.model.errors import InputError, Problem
from pairwell.model.escaping import tidy
from pairwell.model.words import quoted
from pairwell.reading.files.cells import number_in
from pairwell.reading.files.table import Row, Table

_SEPARATORS = "\t;,|"  # the first wins a draw: a comma is the likeliest to be part of a cell
_SPELT_OUT = {"tab": "\t", "\\t": "\t", "comma": ",", "semicolon": ";", "space": " "}
# A first line whose commas have a space after them, above one whose commas do not.
_TITLE_WITH_COMMA = re.compile(r'((?:[^,"\n]+, )+[^,"\n]+)\n+[^,\n]*,[^ \n]')
_ENDS_IN_SEMICOLON = re.compile(r"[^;\n]*[,\t][^;\n]*;\n")
_SAMPLE_SIZE = 1 << 18
_SAMPLE_ROWS = 200


def table_from_text(
    text: str, file: str, separator: str | None = None, header_row: int | None = None
) -> Table:
    declared = re.match(r'"?sep=(.)"?[,;\t]*\n', text, re.IGNORECASE)  # Excel's convention
    if declared:
        text = text[declared.end() - 1 :]
    if _ENDS_IN_SEMICOLON.match(text) and not re.search(r"(?m);.", text):
        text = re.sub(r"(?m);$", "", text)  # as some programs end each line
    separator = separator_of(text, separator or (declared[1] if declared else None))
    if separator == "," and (title := _TITLE_WITH_COMMA.match(text)):
        text = f'"{title[1]}"{text[title.end(1) :]}'
    return Table.of(file, _rows(text, file, separator), header_row)


def separator_of(text: str, given: str | None = None) -> str:
    """Return the separator that splits the first rows most evenly, unless one is given."""
    if given is not None:
        separator = _SPELT_OUT.get(given.lower(), given)
        if len(separator) != 1 or separator in '"\r\n':
            raise InputError(f'separator is {quoted(given)}. Give one character, or "tab".')
        return separator
    sample = text[:_SAMPLE_SIZE]
    fit = {mark: _fit(sample, mark) for mark in _SEPARATORS if mark in sample}
    best = max(fit, key=fit.__getitem__, default=",")
    return " " if fit.get(best, 0) < 1 and _is_spaced(sample) else best


def _reader(text: str, separator: str, strict: bool = False) -> Any:
    return csv.reader(StringIO(text), delimiter=separator, skipinitialspace=True, strict=strict)


def _fit(sample: str, separator: str) -> float:
    """Score up to 2: for rows that are split at all, and for rows of the usual width."""
    try:
        rows = list(islice(filter(any, _reader(sample, separator)), _SAMPLE_ROWS))
    except csv.Error:
        return 0
    widths = Counter(len(row) for row in rows if len(row) > 1)
    if not widths:
        return 0
    torn = sum(any(cell.count('"') % 2 for cell in row) for row in rows)
    return (widths.total() + max(widths.values()) - torn) / len(rows)


def _is_spaced(sample: str) -> bool:
    """Whether this is a table of numbers with only spaces between them."""
    rows = [line.split() for line in sample.split("\n")[:_SAMPLE_ROWS] if line.strip()][1:]
    return bool(rows) and all(len(row) > 2 and number_in(row[-1]) is not None for row in rows[:9])


def _rows(text: str, file: str, separator: str) -> Iterator[Row]:
    tidied = cache(tidy)  # which also keeps one copy of a name, however often it is chosen
    reader, number = _reader(text, separator), 0
    try:
        for number, cells in enumerate(reader, 1):
            yield number, tuple(map(tidied, cells))
    except csv.Error:
        message = 'a cell is far too long. Look for a " that is never closed.'
        raise InputError(Problem(message, file, number + 1)) from None
    if reader.line_num > number:
        _refuse_open_quote(text, file, separator)


def _refuse_open_quote(text: str, file: str, separator: str) -> None:
    """Some cell spans several lines. An unclosed quotation mark would swallow the rows in it."""
    reader = _reader(text, separator, strict=True)
    for number in count(1):
        line = reader.line_num
        try:
            if next(reader, None) is None:
                return
        except csv.Error:
            if reader.line_num > line + 1:
                message = 'a cell opens with " and is never closed. Close or remove the mark.'
                raise InputError(Problem(message, file, number)) from None
