"""What the table of places says of where and when to go, as a hand-out may show it."""

import re
from collections.abc import Mapping, Sequence

from pairwell.model.market import MarketData
from pairwell.model.sides import place_side
from pairwell.model.words import printable

_LONGEST_CELL = 30
_SLOT_WORD = re.compile(r"\b(period|session|lesson|round|block|shift|week|day)s?(?![a-z])", re.I)
_WHERE = re.compile(r"(class)?room|location|venue|where|building|floor|teacher|leader|staff", re.I)
_REMARKS = re.compile(r"\b(note|comment|remark)s?\b", re.I)
_CONTACT = re.compile(r"@|(\d[ ()./-]*){7}")  # an e-mail address or a telephone number
# Seats, year groups and ticks, which mean nothing without their heading.
_SETTING = re.compile(r"[\W\d]*|all|any|both|none|yes|no|true|false|[xyn]", re.I)


def directions(market: MarketData, places: Sequence[int], *, is_schedule: bool) -> dict[int, str]:
    """Return a line for each place, such as "Mx Khan · Room 6".

    Places may be people, as mentors are, and then their columns are private. So only a timetable
    of places that chose nobody shows more than the columns that are headed as a room or a teacher.
    """
    shows_all = is_schedule and market.silent_side == place_side(market)
    in_rules = {column.cells for rule in market.rules for column in rule.columns}
    used = {tuple(cells[v] for v in places) for cells in in_rules}
    offered = _offered_headings(market)
    parts: dict[int, list[str]] = {place: [] for place in places}
    for heading, column in market.columns.items():
        cells = tuple(column[v] for v in places)
        is_plain = not (
            cells in used
            or sum(map(bool, column)) > sum(map(bool, cells))  # people have it too
            or heading in offered
            or _REMARKS.search(heading)
            or any(map(_CONTACT.search, cells))
            or all(map(_SETTING.fullmatch, cells))
        )
        is_shown = _WHERE.fullmatch(heading) or (shows_all and is_plain)
        if is_shown and max(map(len, cells), default=0) <= _LONGEST_CELL:
            for place, cell in zip(places, cells, strict=True):
                if cell:
                    parts[place].append(f"{heading} {cell}" if _SETTING.fullmatch(cell) else cell)
    return {place: printable(" · ".join(some)) for place, some in parts.items()}


def slot_word(market: MarketData) -> str:
    """Return what the columns that say when places run call a slot, such as "period"."""
    for heading in _offered_headings(market):
        for text in heading, *market.columns.get(heading, ()):
            if found := _SLOT_WORD.search(text):
                return found[1].lower()
    return "slot"


def _offered_headings(market: MarketData) -> list[str]:
    options: Mapping[str, Sequence[object]] = dict(market.read_options)
    named = [str(heading).casefold() for heading in options.get("offered_columns", ())]
    if named or "offered" not in market.rules.given:
        return [heading for heading in market.columns if heading.casefold() in named]
    return [
        heading for heading in market.columns if _SLOT_WORD.fullmatch(heading.strip("0123456789 "))
    ]
