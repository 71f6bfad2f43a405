"""Columns that hold rules: friends, teams, the slots in which places run, and optional places.

Each function returns a value for `with_rules`, which is empty if no column has that role.
"""

import re
from collections.abc import Sequence
from itertools import pairwise

from pairwell.model.errors import Problem
from pairwell.model.grouping import MOST_SLOTS
from pairwell.model.market import MarketData
from pairwell.model.options import UNLIMITED
from pairwell.model.words import counted, listing, quoted
from pairwell.reading import hints
from pairwell.reading.layouts.applying.answers import Answers
from pairwell.reading.layouts.sheet import Column
from pairwell.reading.spelling import key

Places = Sequence[tuple[int, str]]  # each row that is about a place, with that place's name
Seats = dict[int, int]  # by slot, from 1

_YES = frozenset({"yes", "y", "true", "x", "✓", "✔", "ja", "oui", "si", "sí", "sim"})
_NO = frozenset({"no", "n", "false", "0", "", "-", "–", "nein", "nee", "non", "não"})
_EVERY_SLOT = frozenset({"", "all", "any", "both"})
_BETWEEN_SLOTS = re.compile(r"[,;&+/\n]| and |(?<=\d) (?=\d)")
_SLOTS = re.compile(r"[^\d-]*(\d{1,4})(?:\s*(?:-|–|to)\s*\D*(\d{1,4}))?(?:st|nd|rd|th)?")


def friends(answers: Answers, market: MarketData) -> dict[str, list[str]]:
    named: dict[str, list[str]] = {}
    for who, whom in answers.friend_pairs:
        named.setdefault(market.names.key(who), []).append(market.names.key(whom))
    return named


def teams(answers: Answers, market: MarketData, notes: list[str]) -> list[tuple[str, str]]:
    """Return pairs that link each team's members. Someone with a blank is in no team."""
    pairs: list[tuple[str, str]] = []
    for column in answers.reading.others.get("team", ()):
        members: dict[str, dict[str, None]] = {}
        for cell, agent in zip(column.cells, answers.agents.tolist(), strict=True):
            if agent >= 0 and not _is_no_team(cell):
                members.setdefault(key(cell), {})[market.names.key(agent)] = None
        several = [team for team in members.values() if len(team) > 1]
        pairs += [pair for team in several for pair in pairwise(team)]
        title = quoted(column.heading or column.letter)
        if several:
            notes.append(f"{counted(len(several), 'team')} in {title} will be kept together.")
        else:
            notes.append(f"No two share a value in {title}, so it keeps nobody together.")
    return pairs


def optional_places(answers: Answers, places: Places, problems: list[Problem]) -> list[str]:
    optional = []
    for column in answers.reading.others.get("optional", ()):
        for row, place in places:
            word = column.cells[row].casefold()
            if word in _YES or word in ("1", "optional"):
                optional.append(place)
            elif word not in _NO:
                message = (
                    f"{quoted(column.cells[row])} does not say if it may close. Write yes or no."
                )
                problems.append(answers.table.problem(message, row, column.index))
    return optional


def offered(answers: Answers, places: Places, problems: list[Problem]) -> dict[str, Seats]:
    """A place with several rows runs in the slots of them all."""
    columns = answers.reading.others.get("offered", ())
    if not columns:
        return {}
    found: dict[str, Seats] = {}
    if len(columns) == 1 and not _is_about_one_slot(columns[0]):
        always = set()
        for row, place in places:
            if columns[0].cells[row].casefold() in _EVERY_SLOT:
                always.add(place)
            else:
                found.setdefault(place, {}).update(
                    _listed_slots(answers, columns[0], row, problems)
                )
        return {place: seats for place, seats in found.items() if place not in always}
    # Where no cell holds a greater number, a 1 is a tick and not one seat.
    cells = {cell for column in columns for cell in column.cells}
    has_seats = any(cell.isdecimal() for cell in cells - {"0", "1"})
    for slot, column in zip(_slot_numbers(columns), columns, strict=True):
        for row, place in places:
            cell, seats = column.cells[row].casefold(), found.setdefault(place, {})
            if cell in _YES or (cell == "1" and not has_seats):
                seats[slot] = UNLIMITED
            elif cell.isdecimal():
                seats[slot] = int(cell[:9])
            elif cell not in _NO:
                message = (
                    f"{quoted(column.cells[row])} does not say if it runs then. "
                    "Write yes, no or the number of seats."
                )
                problems.append(answers.table.problem(message, row, column.index))
    return found


def _is_no_team(cell: str) -> bool:
    return not cell or (cell != "0" and hints.means_nobody(cell))


def _is_about_one_slot(column: Column) -> bool:
    return any(cell.casefold() in _YES for cell in column.cells)


def _slot_numbers(columns: Sequence[Column]) -> Sequence[int]:
    """Headings such as "Period 2" give the numbers. Others, such as "9:00", count from the left."""
    found = [re.fullmatch(r"(\D+)([1-9]\d?)(\D*)", column.heading) for column in columns]
    numbers = [int(match[2]) for match in found if match]
    differ_only_in_number = len({(match[1], match[3]) for match in found if match}) == 1
    is_numbered = differ_only_in_number and len(set(numbers)) == len(columns)
    # "Mon 9" and "Mon 11" are hours, as no day starts with its ninth slot.
    return numbers if is_numbered and min(numbers) <= 2 else range(1, len(columns) + 1)


def _listed_slots(answers: Answers, column: Column, row: int, problems: list[Problem]) -> Seats:
    """Read a cell such as "2", "1, 3" or "Period 1-2"."""
    cell, slots = column.cells[row], list[int]()
    if cell.casefold() in ("none", "no", "-", "–"):
        return {}
    for part in filter(None, map(str.strip, _BETWEEN_SLOTS.split(cell))):
        found = _SLOTS.fullmatch(part)
        first, last = (int(found[1]), int(found[2] or found[1])) if found else (0, 0)
        if not 1 <= first <= last <= MOST_SLOTS:
            examples = listing(['"2"', '"1, 3"', '"1-2"'], joint="or")
            message = f"{quoted(cell)} names no slots. Number them from 1, like {examples}."
            problems.append(answers.table.problem(message, row, column.index))
            return {}
        slots += range(first, last + 1)
    return dict.fromkeys(slots, UNLIMITED)
