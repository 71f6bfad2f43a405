"""Which columns hold capacities, minimums, supervisors and their limits."""

from collections.abc import Sequence

from pairwell.reading import hints
from pairwell.reading.files.cells import number_in
from pairwell.reading.layouts.sheet import Column, Sheet


def limit_columns(sheet: Sheet, free: Sequence[Column], is_list: bool) -> dict[str, list[Column]]:
    """Return the column of each role that has one."""
    taken = sheet.taken()
    free = [column for column in free if column.filled and column not in taken]
    theirs = [c for c in free if c.says(hints.SUPERVISOR) and not c.asks_for_choice]
    sizes = [c for c in theirs if c.kind == "number" and _is_limit(c)]
    who = sheet.given("supervisor") or [c for c in theirs if not _is_limit(c)][:1]
    if who:  # or else the rows are the supervisors' own
        free = [column for column in free if column not in sizes]
    limit = (
        sheet.given("supervisor's limit")
        or [c for c in sizes if who and not c.says(hints.LOWER)][:1]
    )
    capacity = sheet.given("capacity") or _capacity(
        sheet, [c for c in free if c not in who], is_list
    )
    found = {
        "capacity": capacity[:1],
        "minimum": sheet.given("minimum")
        or [c for c in free if _is_minimum(c, bool(capacity))][:1],
        "supervisor": who if limit else sheet.given("supervisor"),
        "supervisor's limit": limit,
    }
    found |= {role: sheet.given(role) for role in ("friend", "team", "offered", "optional")}
    return {role: columns for role, columns in found.items() if columns}


def _is_limit(column: Column) -> bool:
    asks = hints.is_capacity(column.words) or column.says(hints.LIMIT, hints.LOWER)
    return asks and not column.says(hints.UNITS)


def _capacity(sheet: Sheet, free: list[Column], is_list: bool) -> list[Column]:
    """Find it by its heading. In a list of places, a lone column of numbers is it too."""
    free = [column for column in free if not column.says(hints.LOWER)]
    for column in free:
        # "Places" may head anything, whereas "Capacity" above words is a fault to report.
        plain = " capacit" in column.words or column.says(hints.HOW_MANY) or is_list
        if hints.is_capacity(column.words) and (plain or any(map(str.isdecimal, column.sample))):
            return [column]
    numbers = [c for c in free if any(map(number_in, c.sample)) or "0" in c.keys]
    numbers = [column for column in numbers if not column.says(hints.FACT, hints.UNITS)]
    declared = hints.CAPACITY.within(hints.spaced(sheet.table.sheet))
    lone = is_list and len(numbers) == 1 and (declared or len(free) == 1 or not numbers[0].heading)
    return numbers if lone else []


def _is_minimum(column: Column, beside_capacity: bool) -> bool:
    meant = (
        hints.LOWER.are_all_of(column.words)
        or column.says(hints.CAPACITY, hints.TAKING)
        or (beside_capacity and column.says(hints.PERSON, hints.SIZE))
    )
    is_count = not column.says(hints.UNITS) and any(number_in(c) is not None for c in column.sample)
    return column.says(hints.LOWER) and meant and is_count
