"""The rows of a worksheet, as SpreadsheetML.

XlsxWriter makes the rest of a workbook, but takes several times as long over each cell.
"""

import re
from collections.abc import Iterator, Sequence
from html import escape
from typing import Any, NamedTuple

from pairwell.model.errors import InputError
from pairwell.model.escaping import storable
from pairwell.model.words import quoted

_MOST_CHARACTERS = 32_767  # Excel's limit, in units of UTF-16
_USUAL_TEXT = re.compile(r"[^\W_][^_&<>\0-\x1f\ud800-\udfff\ufffe\uffff]{0,1000}(?<!\s)")
# XML cannot hold these, so Excel writes them as _x001B_, and so also a "_" that looks like that.
_NEEDS_CODE = re.compile(r"[\x01-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


class Column(NamedTuple):
    letters: str
    values: Sequence[Any]  # None for an empty cell
    text_style: int | None  # None for a column of numbers


def with_rows(sheet: str, columns: Sequence[Column]) -> str:
    """Return the XML of a sheet that holds only headings, with these columns under them."""
    numbers = [str(row + 2) for row in range(len(columns[0].values))]
    cells = zip(*(_cells(column, numbers) for column in columns), strict=True)
    rows = (f'<row r="{n}">{"".join(row)}</row>' for n, row in zip(numbers, cells, strict=True))
    extent = f'<dimension ref="A1:{columns[-1].letters}{len(numbers) + 1}"/>'
    before, end, after = re.sub("<dimension [^>]*>", extent, sheet).partition("</sheetData>")
    return "".join([before, *rows, end, after])


def _cells(column: Column, rows: Sequence[str]) -> Iterator[str]:
    letters, values, text_style = column
    style = "" if text_style is None else f' s="{text_style}"'
    for row, value in zip(rows, values, strict=True):
        if value is None:
            yield ""
        elif text_style is None and not isinstance(value, str):
            yield f'<c r="{letters}{row}"><v>{value:.16G}</v></c>'
        else:
            yield f'<c r="{letters}{row}"{style} t="inlineStr"><is>{_text(str(value))}</is></c>'


def _text(text: str) -> str:
    if _USUAL_TEXT.fullmatch(text):
        return f"<t>{text}</t>"
    text = storable(text)
    if (length := len(text.encode("utf-16-le")) // 2) > _MOST_CHARACTERS:
        raise InputError(
            f"{quoted(text[:20] + '...')} has {length:,} characters, and a cell of a workbook "
            f"holds {_MOST_CHARACTERS:,}. Shorten it, or save as .csv or .json."
        )
    coded = _NEEDS_CODE.sub(lambda found: f"_x{ord(found[0]):04X}_", text)
    return f'<t xml:space="preserve">{escape(coded, quote=False)}</t>'
