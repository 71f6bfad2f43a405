"""The columns beside the choices that have a role: people to avoid, capacities and other rules."""

import re
from collections.abc import Sequence
from dataclasses import replace

from pairwell.reading import hints
from pairwell.reading.files.cells import number_in
from pairwell.reading.layouts.context import Context
from pairwell.reading.layouts.proposing.frames import BARE
from pairwell.reading.layouts.reading import Reading
from pairwell.reading.layouts.scoring.grids import asks_to_avoid
from pairwell.reading.layouts.sheet import Column, Sheet

Roles = dict[str, list[Column]]


def with_roles(reading: Reading, context: Context, has_limits: bool) -> Reading:
    sheet, taken = reading.sheet, reading.sheet.taken()
    free = [column for column in reading.unused if column not in taken]
    others: Roles = {role: sheet.given(role) for role in ("friend", "team")}
    about = dict(reading.about)
    if reading.layout != "ratings":
        avoid = sheet.given("avoid") or [c for c in free if _asks_to_avoid(c, reading, context)]
        others["avoid"] = avoid
        others["together"] = sheet.given("together") or _together(free, reading, context)
        # These are ticks under the names to avoid.
        ticked = (c for c in avoid if c.is_graded and context.frame(c) != BARE)
        about |= {column: context.about(column) for column in ticked if reading.layout == "grid"}
    used = {column for columns in others.values() for column in columns}
    if has_limits:
        spare = [column for column in free if column not in used]
        others |= limit_columns(sheet, spare, is_list=reading.layout == "list")
        if "capacity" not in others and sheet.table.height < len(context.elsewhere.listed):
            others["capacity"] = [c for c in bare_count(reading) if c in spare]
    found = {role: [c for c in each if c not in reading.choices] for role, each in others.items()}
    return replace(
        reading, others={role: each for role, each in found.items() if each}, about=about
    )


def bare_count(reading: Reading) -> list[Column]:
    """Find the number in "Lab, 2, Ann, Bo", as the files of other solvers have it."""
    after = reading.sheet.columns[reading.identity.name[-1].index + 1 :][:1]
    return [
        c for c in after if c.kind == "number" and not c.heading and reading.layout == "choices"
    ]


def _asks_to_avoid(column: Column, reading: Reading, context: Context) -> bool:
    if not column.heading:
        return False
    frame = context.frame(column)
    if reading.layout == "grid" and frame != BARE and column.is_graded:
        return asks_to_avoid(frame)
    if column.says(hints.AVOID):
        return not column.filled or column.hits(context.known) > 0 or not column.is_graded
    # A mere "not" counts only above names.
    if not column.says(hints.NEGATION) or " yourself " in column.words:
        return False
    if column.kind == "number":
        return column.says(hints.WITH) and column.share(context.known) > 0.25
    return column.share(context.known) >= 0.25 or any(
        column.hits(choice.values) for choice in reading.choices if not choice.is_graded
    )


def _together(free: Sequence[Column], reading: Reading, context: Context) -> list[Column]:
    """Find "With whom?" beside a whole list of choices."""
    return [
        column
        for column in (free if len(reading.choices) > 1 else ())
        if column.says(hints.TOGETHER) and not column.says(hints.NEGATION, hints.AVOID, hints.ASIDE)
        if column.kind != "number" and not column.places and column.hits(context.own)
    ]


def limit_columns(sheet: Sheet, free: Sequence[Column], is_list: bool) -> Roles:
    """Return the columns of each role that has any. `is_list` says that the rows are places."""
    taken = sheet.taken()
    free = [column for column in free if column.filled and column not in taken]
    offered = sheet.given("offered") or [c for c in free if is_list and _holds_slots(c, free)]
    optional = sheet.given("optional") or [
        c for c in free if is_list and c.says(hints.OPTIONAL) and is_yes_or_no(c)
    ]
    free = [column for column in free if column not in offered]
    theirs = [c for c in free if c.says(hints.SUPERVISOR) and not c.asks_for_choice]
    sizes = [c for c in theirs if c.kind == "number" and _is_limit(c)]
    who = sheet.given("supervisor") or [c for c in theirs if not _is_limit(c)][:1]
    if who:  # or else the rows are the supervisors' own
        free = [column for column in free if column not in (*sizes, *who)]
    limit = sheet.given("supervisor's limit") or [
        c for c in sizes if who and not c.says(hints.LOWER)
    ]
    capacity = sheet.given("capacity") or _capacity(sheet, free, is_list)
    minimum = sheet.given("minimum") or [c for c in free if _is_minimum(c, bool(capacity))]
    found = {
        "capacity": capacity[:1],
        "minimum": minimum[:1],
        "supervisor": who if limit else sheet.given("supervisor"),
        "supervisor's limit": limit[:1],
        "offered": offered,
        "optional": optional[:1],
    }
    return {role: columns for role, columns in found.items() if columns}


def is_yes_or_no(column: Column) -> bool:
    return column.filled and column.is_graded and set(column.listed) <= {0, 1}


def _holds_slots(column: Column, free: Sequence[Column]) -> bool:
    """Whether it is a "Slot" with numbers, or one of "Period 1", "Period 2" and so on."""
    if not hints.SLOT.are_all_of(f" {column.stem} ") and not hints.SLOT.is_label(column.stem or ""):
        return False
    if column.places:
        return column.is_graded and any(c.stem == column.stem for c in free if c is not column)
    # "Sessions" may count them, and "Slot" alone may be the capacity.
    numbers = {number for name in column.pieces for number in re.split("[-–]", name)}
    if numbers != column.pieces and "1" not in numbers:
        return False  # "9-11" may be the hours
    has_capacity = any(hints.is_capacity(other.words) for other in free)
    may_count = column.heading[-1] == "s" and all(map(str.isdecimal, column.sample))
    return all(map(str.isdecimal, numbers)) and has_capacity and not may_count


def _is_limit(column: Column) -> bool:
    asks = hints.is_capacity(column.words) or column.says(hints.LIMIT, hints.LOWER)
    return asks and not hints.counts_units(column.question)


def _capacity(sheet: Sheet, free: list[Column], is_list: bool) -> list[Column]:
    """Find it by its heading. In a list of places, a lone column of numbers is it too."""
    free = [column for column in free if not column.says(hints.LOWER)]
    for column in free:
        # "Places" may head anything, whereas "Capacity" above words is a fault to report.
        plain = " capacit" in column.words or column.says(hints.HOW_MANY) or is_list
        if hints.is_capacity(column.words) and (plain or any(map(str.isdecimal, column.sample))):
            return [column]
    numbers = [c for c in free if any(map(number_in, c.sample)) or "0" in c.values]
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
    is_count = any(number_in(cell) is not None for cell in column.sample)
    return (
        column.says(hints.LOWER) and meant and is_count and not hints.counts_units(column.question)
    )
