"""The cells of a column as numbers or dates."""

import re
from datetime import datetime
from fractions import Fraction

from pairwell.model.columns import Column
from pairwell.model.errors import InputError
from pairwell.model.market import MarketData
from pairwell.model.words import quoted

_NUMBER = re.compile(r"([-+]?(?:\d{1,15}(?:[.,]\d{0,20})?|\.\d{1,20}))\s*%?")
_THOUSANDS_OR_DECIMALS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_DATE = re.compile(
    r"(\d{1,4})[-/.](\d{1,2})[-/.](\d{1,4}),?"
    r"(?:[ T]+(\d{1,2}):(\d\d)(?::(\d\d)(?:\.\d+)?)?"
    r"\s*([ap])?(?:\.?m\.?)?(?:\s*[A-Z+-][\w+:-]*)?)?",
    re.IGNORECASE,
)


def number_in(text: str) -> Fraction | None:
    """Return None for what is no number, and for "1,234", which could be either of two."""
    found = _NUMBER.fullmatch(text)
    if not found or _THOUSANDS_OR_DECIMALS.fullmatch(text):
        return None
    return Fraction(found[1].replace(",", "."))


def numbers_of(market: MarketData, column: Column, rule: str) -> dict[int, Fraction]:
    """Return the number of each agent whose cell is not blank."""
    numbers = {}
    read = {cell: number_in(cell) for cell in set(column.cells)}
    for agent, cell in enumerate(column.cells):
        if (number := read[cell]) is not None:
            numbers[agent] = number
        elif cell:
            raise InputError(
                f"{rule}: {quoted(market.names[agent])} has {quoted(cell)} under "
                f"{quoted(column.title)}, where a number is needed. Write it like 7 or 1234.5, "
                "or leave it blank."
            )
    return numbers


def looks_like_dates(column: Column) -> bool:
    cells = set(column.cells) - {""}
    return 2 * sum(bool(_DATE.fullmatch(cell)) for cell in cells) > len(cells)


def dates_of(market: MarketData, column: Column, rule: str) -> dict[int, datetime]:
    """Days or months may come first, if the dates tell which, or both give the same order."""
    agents = [agent for agent, cell in enumerate(column.cells) if cell]
    readings = [
        {agent: date for agent in agents if (date := _date_in(column.cells[agent], day_first))}
        for day_first in (True, False)
    ]
    dates, other = sorted(readings, key=len, reverse=True)
    for agent in agents:
        if agent not in dates:
            raise InputError(
                f"{rule}: {quoted(market.names[agent])} has {quoted(column.cells[agent])} under "
                f"{quoted(column.title)}, where a date is needed. Write it as the others are."
            )
    if len(other) == len(dates):
        orders = [sorted(agents, key=reading.__getitem__) for reading in readings]
        if orders[0] != orders[1]:
            raise InputError(
                f"{rule}: under {quoted(column.title)} it is not clear whether the day or the "
                "month comes first, and the order depends on it. Write the dates like 2026-03-04."
            )
    return dates


def _date_in(text: str, day_first: bool) -> datetime | None:
    found = _DATE.fullmatch(text)
    if not found:
        return None
    first, second, third, hour, minute, seconds = (int(part or 0) for part in found.groups()[:6])
    if len(found[1]) == 4:
        year, month, day = first, second, third
    else:
        year = third if third > 99 else 2000 + third
        day, month = (first, second) if day_first else (second, first)
    if found[7]:
        hour = hour % 12 + (12 if found[7].lower() == "p" else 0)
    try:
        return datetime(year, month, day, hour, minute, seconds)
    except ValueError:
        return None
