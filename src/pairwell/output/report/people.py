"""The table of everyone, for the report and the hand-out."""

import base64
import gzip
import json
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from pairwell.model.result import Result
from pairwell.model.sides import hosts_of
from pairwell.model.words import counted, number
from pairwell.output.explaining.explain import explainer_of
from pairwell.output.explaining.line import Line
from pairwell.output.explaining.sentences import part, written_name
from pairwell.output.report.templating import environment
from pairwell.output.roster import titled_sides
from pairwell.output.view import View

# A browser lays out this many rows at once without a pause. The rest wait, packed, for a search.
_MOST_ROWS = 1000
_MOST_REASONS = 10


class Person(NamedTuple):
    name: str
    remark: str
    partners: list[str]  # for a search, and for reading the page back
    cells: list[list[tuple[str, str]]]  # for each slot, lines with their small print
    why: list[Line] | None = None
    without: str = "Unmatched"  # what to say in a cell with no lines

    @property
    def names(self) -> str:
        """What a search looks in: the own name and then the partners', each ending a line."""
        return "".join(f"{name}\n" for name in [self.name, *self.partners])


class Table(NamedTuple):
    """The first rows as HTML, holding `shown` of `total` people, and all rows if they are more."""

    headings: list[str]
    is_explained: bool
    rows: list[str]
    shown: int
    total: int
    packed: str


def people_table(view: View) -> Table:
    is_explained = isinstance(view.outcome, Result) and not view.handout
    headings = ["Name", *(t or ("Where" if view.has_groups else "With") for t in view.slot_titles)]
    if is_explained:
        headings.append("Why not a higher choice")
    rows, packed = list(_rows(view, len(headings))), ""
    if len(rows) > _MOST_ROWS:
        text = json.dumps(rows, ensure_ascii=False, separators=(",", ":"))
        packed = base64.b64encode(gzip.compress(text.encode(), 6, mtime=0)).decode()
    first = rows[:_MOST_ROWS]
    shown, total = (sum(bool(names) for names, _ in some) for some in (first, rows))
    return Table(headings, is_explained, [html for _, html in first], shown, total, packed)


def _rows(view: View, width: int) -> Iterator[tuple[str, str]]:
    macros: Any = environment().get_template("parts.html").module
    outcome, hosts = view.outcome, hosts_of(view.market)
    sides = titled_sides(view.market) if isinstance(outcome, Result) else {"": view.is_person}
    for title, members in sides.items():
        if title:
            yield "", macros.side_row(title, width)
        for agent in view.sorted(np.flatnonzero(members).tolist()):
            if not isinstance(outcome, Result):
                person = _planned(view, agent)
            elif view.handout:
                person = _public(view, agent)
            else:
                person = _explained(outcome, agent)
            if hosts[agent]:
                person = person._replace(without="Nobody")
            yield person.names, macros.person_row(person)


def _planned(view: View, agent: int) -> Person:
    slots = range(view.n_slots)
    partners = view.sorted({other for slot in slots for other in view.partners(agent, slot)})
    cells = [[(view.entry(agent, slot), _directions(view, agent, slot))] for slot in slots]
    return Person(view.name(agent), "", list(map(view.name, partners)), cells)


def _directions(view: View, agent: int, slot: int) -> str:
    return "; ".join(filter(None, map(view.directions.get, view.partners(agent, slot))))


def _public(view: View, agent: int) -> Person:
    """Only who is with whom. Even the order of the partners must say nothing about ranks."""
    shares, room = view.assignments[0].partners(agent), view.room_of(agent)
    lines = [
        (written_name(view.market, v), part(min(shares[v], 1)) or view.directions.get(v, ""))
        for v in view.partners(agent)
    ]
    remark = room.title if room and room.place is None else ""
    return Person(written_name(view.market, agent), remark, [name for name, _ in lines], [lines])


def _explained(result: Result, agent: int) -> Person:
    explainer = explainer_of(result)
    lot, words = explainer.situation.lot(agent), explainer.words
    lines = [
        (words.name(partner.other), words.details(agent, partner, share))
        for partner, share in zip(lot.partners, lot.shares, strict=True)
    ]
    lines += [(words.name(other), "") for other in explainer.joined_with(agent)]
    remark = ""
    if lot.capacity != 1:
        remark = f"{number(sum(lot.shares))} of {counted(lot.capacity, 'place')}"
    why = explainer.about(agent, _MOST_REASONS)
    return Person(words.name(agent), remark, [name for name, _ in lines], [lines], why)
