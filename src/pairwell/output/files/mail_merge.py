"""A row for each person: where they are, with their own columns and those of their place."""

from collections.abc import Iterator, Sequence
from typing import Any

from pairwell.model.sides import place_side
from pairwell.model.words import listing
from pairwell.output.files.result_tables import Columns
from pairwell.output.view import View

_MOST_FELLOWS = 50


def mail_merge_table(view: View) -> Columns:
    """A hand-out has none of the files' other columns."""
    table: Columns = {}
    for heading, cells in _columns(view):
        while heading.casefold() in map(str.casefold, table):
            heading += " (own)"
        table[heading] = cells
    return table


def _columns(view: View) -> Iterator[tuple[str, list[Any]]]:
    people = view.people
    own = {} if view.handout else view.market.columns
    yield "Name", [view.names[v] for v in people]
    for slot, when in enumerate(view.slot_titles):
        partners = [view.partners(v, slot) for v in people]
        names = [_in_one_cell([view.names[w] for w in some]) for some in partners]
        if view.has_sides:
            noun = view.market.nouns[place_side(view.market)] or "place"
            where = _heading(when, noun if view.has_places else "partner")
            yield where, names
        else:
            rooms = [view.room_of(v, slot) for v in people]
            titles = [room.title if room and room.place is None else None for room in rooms]
            yield _heading(when, "group" if view.has_groups else "room"), titles
            where = _heading(when, "with")
            yield where, names
        if not view.has_groups:
            for heading, cells in own.items():
                theirs = ["; ".join(filter(None, (cells[w] for w in some))) for some in partners]
                if any(theirs):
                    yield f"{where}: {heading}", [cell or None for cell in theirs]
    for heading, cells in own.items():
        if any(cells[v] for v in people):
            yield heading, [cells[v] or None for v in people]


def _heading(when: str, what: str) -> str:
    return f"{when} {what}" if when else what.capitalize()


def _in_one_cell(names: Sequence[Any]) -> Any:
    return names[0] if len(names) == 1 else listing(names, _MOST_FELLOWS) or None
