"""Capacities in a column, and the lower quotas that may stand beside them."""

import re
from collections.abc import Sequence

from pairwell.model.errors import Problem
from pairwell.model.words import quoted
from pairwell.reading import hints
from pairwell.reading.files.cells import number_in
from pairwell.reading.files.table import Table
from pairwell.reading.layouts.sheet import Column, Sheet
from pairwell.reading.options import Options


def capacity_column(
    sheet: Sheet, free: Sequence[Column], options: Options, *, is_list: bool
) -> Column | None:
    """Find the column by its heading. In a list of places, a lone column of numbers is it too."""
    if options.capacity_column and (named := sheet.named([options.capacity_column])):
        return named[0]
    free = [column for column in free if column.filled and not column.says(hints.LOWER)]
    for column in free:
        # "Places" may head anything, whereas "Capacity" above words is a fault to report.
        plain = " capacit" in column.words or column.says(hints.HOW_MANY) or is_list
        if hints.is_capacity(column.words) and (plain or any(map(str.isdecimal, column.sample))):
            return column
    numbers = [c for c in free if any(map(number_in, c.sample)) or "0" in c.keys]
    numbers = [column for column in numbers if not column.says(hints.FACT, hints.UNITS)]
    declared = hints.CAPACITY.within(hints.spaced(sheet.table.sheet))
    lone = is_list and len(numbers) == 1 and (declared or len(free) == 1 or not numbers[0].heading)
    return numbers[0] if lone else None


def seats_in(table: Table, row: int, column: int, problems: list[Problem]) -> int | None:
    """Return the capacity in one cell, or note why there is none."""
    cell = table.columns[column][row]
    seats = number_in(cell)
    if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}", cell):
        cause = f"{quoted(cell)} could have a decimal mark or a thousands mark. Write only digits."
    elif seats is None or seats < 0 or seats % 1:
        what = f"{quoted(cell)} is not a capacity" if cell else "the capacity is missing"
        cause = f"{what}. Give a whole number, 0 or more."
    else:
        return int(seats)
    problems.append(table.problem(cause, row, column))
    return None


def lower_quotas(
    table: Table,
    free: Sequence[Column],
    beside_capacity: bool,
    options: Options,
    problems: list[Problem],
) -> list[str]:
    """Refuse lower quotas or, if the options say so, return a note that they were ignored."""
    notes = []
    for column in free:
        meant = (
            hints.LOWER.are_all_of(column.words)
            or column.says(hints.CAPACITY, hints.TAKING)
            or (beside_capacity and column.says(hints.PERSON, hints.SIZE))
        )
        if not column.says(hints.LOWER) or not meant or column.says(hints.UNITS):
            continue
        row = next((row for row, cell in enumerate(column.cells) if number_in(cell)), None)
        if row is not None and options.ignore_lower_quotas:
            notes.append(f"The lower quotas in {quoted(column.heading)} were ignored.")
        elif row is not None:
            message = (
                "this is a lower quota, which pairwell cannot promise to fill. "
                "Use --ignore-lower-quotas to go on without."
            )
            problems.append(table.problem(message, row, column.index))
    return notes
