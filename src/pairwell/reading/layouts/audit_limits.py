"""Doubts about numbers that were not used."""

import re
from collections.abc import Iterator

from pairwell.reading import hints
from pairwell.reading.layouts.reading import Reading
from pairwell.reading.layouts.sheet import Column
from pairwell.reading.questions import Doubt, Way

_BARE_LIMIT = re.compile(r"^ \w+ $| (per|pro|load|limit) ")


def unused_limits(reading: Reading, short_of_seats: bool) -> Iterator[Doubt]:
    """Find whole numbers that look like a limit, or may be the capacities that are lacking."""
    sheet, taken, others = reading.sheet, reading.sheet.taken(), reading.others
    counts = [
        column
        for column in reading.unused
        if column.kind == "number" and column in sheet.answers and column not in taken
        if all(cell.isdecimal() for cell in column.sample) and column.keys - {"0"}
        if not column.says(hints.UNITS, hints.ASIDE, hints.SCORES, hints.RANKS)
        if not column.says(hints.FACT) or column.says(hints.SIZE, hints.CAPACITY)
    ]
    is_places = reading.layout == "list" or short_of_seats or "capacity" in others
    worded = [
        c
        for c in counts
        if hints.is_capacity(c.words) or (is_places and c.says(hints.LIMIT, hints.LOWER))
    ]
    if "capacity" in others:
        worded = [
            column for column in counts[:20] if _is_second_limit(column, column in worded, reading)
        ]
    elif short_of_seats and not worded:
        worded = [c for c in counts if not c.says(hints.IDENTIFIER) or c.says(hints.HOW_MANY)]
    if not worded:
        return
    ways: list[Way] = []
    for column in worded[:3]:
        name = sheet.spelt([column])[0]
        owner = _owner_of(column, reading)
        if column.says(hints.LOWER):
            ways += [{"minimum_column": name}] * ("minimum" not in others)
            continue
        if owner and "capacity" in others:
            ways.append(
                {"supervisor_column": sheet.spelt([owner])[0], "supervisor_limit_column": name}
            )
        ways.append({"capacity_column": name})
    ways.insert(2, {"ignore_columns": [*sheet.options.ignore_columns, *sheet.spelt(worded)]})
    message = (
        f"{sheet.titled(worded)} could be a capacity or another limit, but would not be used. Say "
        "what it is with --capacity-column or --minimum-column, or use --ignore-column."
    )
    yield sheet.doubt(message, *ways)


def _is_second_limit(column: Column, is_worded: bool, reading: Reading) -> bool:
    """Beside the capacities, it must be about people, or be the same for each supervisor."""
    about_people = hints.CAPACITY, hints.PERSON, hints.SUPERVISOR, hints.SIZE, hints.TAKING
    is_rival = is_worded and (column.says(*about_people) or _BARE_LIMIT.search(column.question))
    if is_rival and not reading.sheet.given("capacity"):
        return True
    owner = _owner_of(column, reading)
    if owner is None or "supervisor" in reading.others or column.says(hints.IDENTIFIER):
        return False
    return is_worded or (owner.says(hints.SUPERVISOR) and len(column.keys) > 1)


def _owner_of(number: Column, reading: Reading) -> Column | None:
    """Find a column of repeating names, such as supervisors, each of which has one number."""
    for column in reading.unused[:50]:
        pairs = {pair for pair in zip(column.cells, number.cells, strict=True) if all(pair)}
        if column.kind == "text" and column.variety < 1 and len(pairs) == len(column.keys):
            return column
    return None
