"""When each row was sent in."""

import re
from collections.abc import Sequence

from pairwell.reading.files.cells import number_in
from pairwell.reading.layouts.sheet import Column


def latest(rows: Sequence[int], clock: Column | None, first: bool = False) -> int | None:
    """Return the row that was sent last, or first. None means that the dates leave it open."""
    pick = min if first else max
    if clock is None or not all(clock.cells[row] for row in rows):
        return pick(rows)
    dates = [_moment(cell, day_first=False) for cell in clock.sample]
    day_first = any(len(date) > 2 and date[1] > 12 for date in dates)
    month_first = any(len(date) > 2 and date[2] > 12 for date in dates)
    orders = [day_first] if day_first != month_first else [False, True]
    found = {
        pick(rows, key=lambda row: (_moment(clock.cells[row], order), row)) for order in orders
    }
    # If one reading agrees with the order of the rows, that is how they came in.
    return found.pop() if len(found) == 1 else pick(rows) if pick(rows) in found else None


def _moment(cell: str, day_first: bool) -> list[float]:
    """Return the year, month, day, hour and so on, for comparing."""
    if (number := number_in(cell)) is not None:
        return [number]
    parts = [float(digits) for digits in re.findall(r"\d+", cell)]
    if month := re.search("jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec", cell.lower()):
        parts.insert(0, month.re.pattern.index(month[0]) // 4 + 1)
        day_first = False
    if len(parts) >= 3 and parts[0] <= 31 and not re.match(r"\d+:", cell):
        parts[:3] = [parts[2], *(parts[1::-1] if day_first else parts[:2])]
    if len(parts) > 3 and (half := re.search(r"(?i)([ap])\.? ?m\b|上午|下午", cell)):
        parts[3] = parts[3] % 12 + 12 * (half[0] == "下午" or half[1] in ("p", "P"))
    return parts
