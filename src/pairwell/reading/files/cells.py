"""What one cell holds. Every cell is kept as text, so that 007 and NA stay as typed."""

import math
import re
import unicodedata
from typing import Any

from pairwell.model.escaping import tidy

_NUMBER = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?")
_GROUPED = re.compile(r"[-+]?\d{1,3}([ ',.])\d{3}(\1\d{3})*([.,]\d+)?")


def text_of(value: Any) -> str:
    """Return a cell of a workbook or a data frame as a person would have typed it."""
    if isinstance(value, str):
        return tidy(value)
    if isinstance(value, float):
        if math.isnan(value):
            return ""
        return str(int(value)) if value.is_integer() and abs(value) < 1e16 else repr(float(value))
    return "" if value is None else tidy(str(value))


def number_in(cell: str) -> float | None:
    """Return the finite number in a cell, which may have a decimal comma, or else None.

    A lone point or comma is always the decimal mark: 1,234 is a little more than 1.
    """
    if not cell.isascii():
        cell = unicodedata.normalize("NFKC", cell).replace("−", "-").replace("’", "'")
    if not _NUMBER.fullmatch(cell):
        grouped = _GROUPED.fullmatch(cell)
        if not grouped or (grouped[3] or " ")[0] == grouped[1] != " ":
            return None
        cell = cell.replace(grouped[1], "")
    value = float(cell.replace(",", "."))
    return value if math.isfinite(value) else None
