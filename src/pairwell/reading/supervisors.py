"""The file of supervisors: a row each, with a limit, and perhaps their places and their ranking."""

import re
from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from pairwell.model.errors import InputError, Problem
from pairwell.model.market import MarketData
from pairwell.model.sides import applicants
from pairwell.model.words import did_you_mean, listing, quoted
from pairwell.reading import hints
from pairwell.reading.files.cells import number_in
from pairwell.reading.files.documents import Document
from pairwell.reading.layouts.applying.seats import seats_in
from pairwell.reading.layouts.cell_lists import names_in
from pairwell.reading.layouts.deciding.columns import limit_columns
from pairwell.reading.layouts.sheet import Column, Sheet
from pairwell.reading.options import Options
from pairwell.reading.reader import Request
from pairwell.reading.spelling import key

_SHAPE = 'Give the columns "supervisor", "capacity" and "projects".'
_BETWEEN_SUPERVISORS = re.compile(r" ?[;&/\n] ?| and ")


def read_supervisors(market: MarketData, request: Request) -> MarketData:
    """Add them to the request's rules, and return the market with a note."""
    document = request.extras.get("supervisors")
    if request.supervisors:
        document = Document.of_table(request.supervisors, Options())
    if not isinstance(document, Document):
        request.rules.append({"supervisors": document})
        return market
    if market.graph.side is None:
        raise document.error("supervisors look after places, and this market is one pool.")
    table = document.tables[0]
    if document.options.header_row is None and any(
        number_in(h) is not None for h in table.headings[1:2]
    ):
        table = table.headless()
    sheet, side = Sheet(table, document.options), int(applicants(market.graph) != "b")
    places, people = _names_on(market, side), _names_on(market, 1 - side)
    hinted = [c for c in sheet.columns if c.says(hints.SUPERVISOR, hints.NAME) and c.kind == "text"]
    who = (sheet.given("name") or hinted or sheet.columns)[0]
    free = [c for c in sheet.columns if c is not who and c.filled and c not in sheet.taken()]
    counts = [c for c in free if c.kind == "number"]
    limits = limit_columns(
        sheet,
        [c for c in counts if not c.says(hints.PLACE) or c.says(hints.HOW_MANY)],
        is_list=True,
    )
    if "capacity" not in limits:
        limits["capacity"] = [c for c in counts if c.says(hints.LIMIT) or not c.heading][:1]
    sizes = {role: c for role in ("capacity", "minimum") for c in limits.get(role, ())}
    free = [column for column in free if column not in sizes.values()]
    ranking = sheet.given("choice") or [
        c
        for c in free
        if not c.says(hints.PLACE) and _share(c, people) > 0.5
        if c.says(hints.CHOICE, hints.PERSON) or _share(c, places) < 0.5
    ]
    own = sheet.given("place") or [
        c for c in free if c not in ranking and (c.says(hints.PLACE) or _share(c, places) > 0.5)
    ]
    problems = [
        table.problem(f"it is not clear what these numbers are. {_SHAPE}", None, column.index)
        for column in free
        if column.kind == "number" and column not in (*own, *ranking)
        if not column.says(hints.FACT, hints.IDENTIFIER, hints.UNITS)
    ]
    for role, columns in ("name", [who]), ("place", own), ("choice", ranking):
        request.use(table, role, [column.index for column in columns])

    def found_in(column: Column, row: int, known: Mapping[str, str]) -> list[str]:
        names = _listed(column.cells[row], known)
        for name in (name for name in names if key(name) not in known):
            hint = did_you_mean(name, known.values()) or " Check it, or list it in the capacities."
            problems.append(
                table.problem(f"nobody is called {quoted(name)}.{hint}", row, column.index)
            )
        return [known[key(name)] for name in names if key(name) in known]

    entries: dict[str, dict[str, Any]] = {}
    for row, name in enumerate(who.cells):
        if not name:
            problems.append(table.problem("the name is missing. Fill it in.", row, who.index))
        entry = entries.setdefault(name, {})
        for role, column in sizes.items():
            number = (
                seats_in(table, row, column.index, problems, role) if column.cells[row] else None
            )
            if number is not None and entry.setdefault(role, number) != number:
                message = f"{quoted(name)} has another {role} in an earlier row. Keep one."
                problems.append(table.problem(message, row, column.index))
        entry.setdefault("places", []).extend(n for c in own for n in found_in(c, row, places))
        cells = [found_in(column, row, people) for column in ranking]
        if any(cells):
            entry["ranking"] = cells[0] if len(cells) == 1 else [*filter(None, cells)]
    held = [*sizes, *(title for title, found in (("places", own), ("ranking", ranking)) if found)]
    notes = [f"Supervisors were read from {table.file}: their {listing(held or ['names'])}."]
    if not own:
        notes += _add_places(entries, market, sheet, problems)
    if problems:
        raise InputError(*problems)
    if request.options.ignore_lower_quotas:
        entries = {name: entry | {"minimum": 0} for name, entry in entries.items()}
    request.rules.append({"supervisors": entries})
    return market.noting(*notes)


def supervisors_in(cell: str) -> list[str]:
    names = _BETWEEN_SUPERVISORS.split(cell)
    return [name for name in names if not hints.means_nobody(name) or name == "0"]


def _names_on(market: MarketData, side: int) -> dict[str, str]:
    """Return how `with_rules` names each agent. "Project 7" also goes by 7, as in PrefLib."""
    assert market.graph.side is not None
    agents = (market.graph.side == side).nonzero()[0].tolist()
    names = {key(str(market.names[agent])): market.names.key(agent) for agent in agents}
    numbered = (re.fullmatch(r"project (\d+)", name) for name in names)
    return {found[1]: names[found[0]] for found in numbered if found} | names


def _listed(cell: str, known: Mapping[str, str]) -> list[str]:
    names = [name for tie in names_in(cell, lambda n: key(n) in known, ",") for name in tie]
    return [
        word
        for name in names
        for word in (
            name.split()
            if key(name) not in known and any(key(part) in known for part in name.split())
            else [name]
        )
    ]


def _share(column: Column, known: Mapping[str, str]) -> float:
    names = [name for cell in column.sample for name in _listed(cell, known)]
    return sum(key(name) in known for name in names) / max(len(names), 1)


def _add_places(
    entries: dict[str, dict[str, Any]], market: MarketData, sheet: Sheet, problems: list[Problem]
) -> list[str]:
    """Take the places from the column of the places' own table that names these supervisors."""
    spelt = {key(name): name for name in entries}

    def fit(heading: str) -> tuple[bool, bool, int]:
        found = {key(n) for cell in set(market.columns[heading]) for n in supervisors_in(cell)}
        shared = len(found & spelt.keys())
        return shared > 0, hints.SUPERVISOR.within(hints.spaced(heading)), shared

    heading = max(market.columns, key=fit, default=None)
    if heading is None or not fit(heading)[0]:
        message = f"no table says which places are whose. {_SHAPE}"
        raise InputError(sheet.table.problem(message))
    strangers: dict[str, list[str]] = defaultdict(list)
    for agent, cell in enumerate(market.columns[heading]):
        for name in supervisors_in(cell) if cell else ():
            own = entries[spelt[key(name)]]["places"] if key(name) in spelt else strangers[name]
            own.append(market.names.key(agent))
    for name in strangers:
        hint = did_you_mean(name, entries) or " Add one, with a blank if there is no limit."
        problems.append(
            sheet.table.problem(f"{quoted(name)}, of {strangers[name][0]}, has no row.{hint}")
        )
    return [f"Each place's supervisor is in {quoted(heading)}."]
