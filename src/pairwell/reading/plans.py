"""Reading groups or a schedule back from a table: one that pairwell saved, or one like it."""

import re
from collections.abc import Mapping
from typing import Any

from pairwell.model.errors import InputError
from pairwell.model.escaping import unescape
from pairwell.model.grouping import MOST_SLOTS, PLAN_SHEET
from pairwell.model.words import quoted
from pairwell.reading.files.documents import Document
from pairwell.reading.files.table import Table

_MOST_GROUPS = 10**6


def plan_in(document: Document, settings: Mapping[str, Any]) -> dict[str, Any] | None:
    """Return what the plan's JSON would hold, or None if the tables hold no plan."""
    own = [table for table in document.tables if re.fullmatch(rf"{PLAN_SHEET}( \d+)?", table.sheet)]
    tables = own or document.tables[:1]
    slot, name, group, place, partner = map(
        tables[0].find, ("slot", "name", "group", "place", "partner")
    )
    if name is None or partner is not None or (group is None and None in (slot, place)):
        return None
    slots: list[list[Any]] = []
    for table in tables:
        for row, (_, cells) in enumerate(table.rows()):
            texts = cells if own else list(map(unescape, cells))
            groups = _entry(slots, 1 if slot is None else _number(table, row, slot, MOST_SLOTS))
            if group is not None:
                number = _number(table, row, group, _MOST_GROUPS // len(slots))
                _entry(groups, number).append(texts[name])
            elif place is not None and texts[name] and texts[place]:
                groups.append({"a": texts[min(name, place)], "b": texts[max(name, place)]})
    key = "matches" if group is None else "groups"
    if slot is None:
        return {**settings, "goal": "groups", key: _entry(slots, 1)}
    return {**settings, "goal": "slots", "slots": [{key: groups} for groups in slots]}


def _entry(lists: list[list[Any]], number: int) -> list[Any]:
    lists += [[] for _ in range(number - len(lists))]
    return lists[number - 1]


def _number(table: Table, row: int, column: int, most: int) -> int:
    cell = table.columns[column][row]
    if not (re.fullmatch("[0-9]{1,9}", cell) and 1 <= int(cell) <= most):
        message = f"{quoted(cell)} is not a number from 1 to {most:,}. Number them 1, 2, 3, ..."
        raise InputError(table.problem(message, row, column))
    return int(cell)
