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
from pairwell.output.explaining.explainer import Explainer, Line
from pairwell.output.explaining.sentences import part
from pairwell.output.report.templating import environment
from pairwell.output.rooms import in_order, rooms
from pairwell.output.roster import titled_sides

# A browser lays out this many rows at once without a pause. The rest wait, packed, for a search.
_MOST_ROWS = 1000
_MOST_REASONS = 10


class Person(NamedTuple):
    name: str
    places: str
    partners: list[tuple[str, str]]
    why: list[Line] | None
    without: str = "Unmatched"  # what to say if there are no partners

    @property
    def names(self) -> str:
        """What a search looks in: the own name and then the partners', each ending a line."""
        return "".join(f"{name}\n" for name in [self.name, *(name for name, _ in self.partners)])


class Table(NamedTuple):
    """The first rows as HTML, holding `shown` of `total` people, and all rows if they are more."""

    rows: list[str]
    shown: int
    total: int
    packed: str


def people_table(result: Result, *, handout: bool) -> Table:
    rows = list(_rows(result, handout))
    packed = ""
    if len(rows) > _MOST_ROWS:
        text = json.dumps(rows, ensure_ascii=False, separators=(",", ":"))
        packed = base64.b64encode(gzip.compress(text.encode(), 6, mtime=0)).decode()
    first = rows[:_MOST_ROWS]
    shown = sum(bool(names) for names, _ in first)
    return Table([html for _, html in first], shown, sum(bool(names) for names, _ in rows), packed)


def _rows(result: Result, handout: bool) -> Iterator[tuple[str, str]]:
    macros: Any = environment().get_template("parts.html").module
    explainer, graph, hosts = explainer_of(result), result.market.graph, hosts_of(result.market)
    numbered = {v: room.title for room in rooms(result) if room.place is None for v in room.members}
    keys = [(in_order(name), name) for name in map(explainer.words.name, range(graph.n))]
    for title, members in titled_sides(result.market).items():
        if title:
            yield "", macros.side_row(title, not handout)
        for agent in sorted(np.flatnonzero(members).tolist(), key=keys.__getitem__):
            person = _public(explainer, agent, keys) if handout else _explained(explainer, agent)
            if agent in result.trio:
                others = [(keys[v][1], "") for v in result.trio if v != agent]
                own = person.partners if not handout else []
                partners = own + [other for other in sorted(others) if other[0] not in dict(own)]
                person = person._replace(partners=partners)
            if hosts[agent]:
                person = person._replace(without="Nobody")
            elif handout:
                person = person._replace(places=numbered.get(agent, ""))
            yield person.names, macros.person_row(person)


def _public(explainer: Explainer, agent: int, keys: list[Any]) -> Person:
    """Only who is with whom. Even the order of the partners must say nothing about ranks."""
    lot, name = explainer.situation.lot(agent), explainer.words.name
    held = zip((partner.other for partner in lot.partners), lot.shares, strict=True)
    ordered = sorted(held, key=lambda one: (keys[one[0]], one[1]))
    return Person(name(agent), "", [(name(other), part(share)) for other, share in ordered], None)


def _explained(explainer: Explainer, agent: int) -> Person:
    lot, words = explainer.situation.lot(agent), explainer.words
    partners = [
        (words.name(partner.other), words.details(agent, partner, share))
        for partner, share in zip(lot.partners, lot.shares, strict=True)
    ]
    places = ""
    if lot.capacity != 1:
        places = f"{number(sum(lot.shares))} of {counted(lot.capacity, 'place')}"
    return Person(words.name(agent), places, partners, explainer.about(agent, _MOST_REASONS))
