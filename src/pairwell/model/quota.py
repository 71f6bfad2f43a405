"""A quota as the user gives it: an object, or text such as "Gender=F:2-5"."""

import re
from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

from pairwell.model.errors import InputError
from pairwell.model.words import quoted

_RANGE = re.compile(r"(0\s*,)?\s*(\d{1,9})\s*(?:(\+)|[-–]\s*(\d{1,9}))?")


@dataclass(frozen=True)
class Quota:
    """A bound on how many of a place's, a group's or a person's partners have a value.

    Args:
        column: Of the people, to bound each place or group; or of the places, to bound each person.
        value: With none, the bound holds for each value of the column.
        or_none: Having none is allowed too, as in "nobody is the only one".
        at: The places, or the people, that it binds; by default, all.

    >>> Quota("Level", "senior", minimum=1).minimum
    1
    """

    column: str
    value: Any = None
    minimum: int = 0
    maximum: int | None = None
    or_none: bool = False
    at: Iterable[Hashable] | None = None


def parsed_range(text: str) -> tuple[int, int | None, bool]:
    """Read "3", "2-5", "1+" or "0,2+" as the least, the most and whether none will do too."""
    found = _RANGE.fullmatch(text.strip())
    if not found:
        raise InputError(
            f"quota: {quoted(text)} is no range. Write it like 3, 2-5 or 1+. "
            "0,2+ means none, or at least two."
        )
    least = int(found[2])
    return least, None if found[3] else int(found[4] or least), bool(found[1])


def written_range(least: int, most: int | None, or_none: bool) -> str:
    bounds = f"{least}+" if most is None else f"{least}" if least == most else f"{least}-{most}"
    return f"0,{bounds}" if or_none else bounds
