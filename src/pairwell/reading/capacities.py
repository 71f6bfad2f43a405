"""Capacities in a file or a sheet of their own, for a market in any format."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pairwell.model.building.capacities import capacity_array
from pairwell.model.building.choices import Choices
from pairwell.model.errors import InputError, Problem
from pairwell.model.escaping import unescape
from pairwell.model.graph import Bools
from pairwell.model.market import MarketData
from pairwell.model.names import Names
from pairwell.model.words import did_you_mean, listing, quoted
from pairwell.reading import hints
from pairwell.reading.files.cells import number_in, text_of
from pairwell.reading.files.documents import Document
from pairwell.reading.files.table import Table
from pairwell.reading.layouts.identity import Identity, identify
from pairwell.reading.layouts.seats import capacity_column, lower_quotas, seats_in
from pairwell.reading.layouts.sheet import Column, Sheet
from pairwell.reading.options import Options
from pairwell.reading.reader import Request
from pairwell.reading.spelling import corrected, key, near_misses

Found = Choices | MarketData
_MOST_SUGGESTIONS = 100


class _Agents:
    """Those whom capacities may name."""

    def __init__(self, found: Found) -> None:
        self.side: Bools | None
        if isinstance(found, MarketData):
            self.names, self.side = found.names.all, found.graph.side
        else:
            self.names, first = found.names, found.first_side
            self.side = None if first is None else np.arange(len(found.names)) >= first
        self.by_side: list[dict[str, int]] = [{}, {}]
        on_second = [False] * len(self.names) if self.side is None else self.side.tolist()
        for agent, (name, second) in enumerate(zip(self.names, on_second, strict=True)):
            self.by_side[second][key(text_of(name))] = agent
        self.exact = Names(self.names, self.side)

    def find(self, name: str, first_side: bool = False) -> int | None:
        """A name on both sides means the second, unless `first_side`, or it is written a:NAME."""
        sides = [0, 1] if first_side else [1, 0]
        if (
            self.side is not None
            and name[:2] in ("a:", "b:")
            and not any(key(name) in s for s in self.by_side)
        ):
            name, sides = name[2:], ["ab".index(name[0])]
        for side in sides:
            if key(name) in self.by_side[side]:
                return next(iter(self.exact.find(name, side)), self.by_side[side][key(name)])
        return None

    def are_first_side(self, names: Sequence[str]) -> bool:
        """Whether these are just the first side's names, as when the hospitals come first."""
        return set(map(key, names)) == self.by_side[0].keys() != self.by_side[1].keys()

    def count(self, names: Sequence[str]) -> int:
        return sum(self.find(name) is not None for name in names[:500])

    def spelt(self, agent: int) -> Hashable:
        """Return the name by which `capacity_array` finds this agent."""
        name = self.names[agent]
        shared = self.side is not None and not self.side[agent] and self.exact.find(name, 1)
        return f"a:{name}" if shared else name


def capacity_table(document: Document) -> Table:
    tables = document.tables
    named = [
        table
        for table in tables
        if any(hints.is_capacity(hints.spaced(h)) for h in (table.sheet, *table.headings))
    ]
    return _with_true_header((named or tables)[0])


def _with_true_header(table: Table, agents: _Agents | None = None) -> Table:
    if table.heading_row is not None and not hints.is_capacity(hints.spaced(table.headings[-1])):
        is_known = agents is not None and agents.find(table.headings[0]) is not None
        if is_known or number_in(table.headings[-1]) is not None:
            table = table.headless()
    return replace(table, columns=[[*map(unescape, cells)] for cells in table.columns])


def is_capacity_sheet(table: Table, found: Found, options: Options) -> bool:
    agents = _Agents(found)
    sheet = Sheet(_with_true_header(table, agents))
    name = _name_columns(sheet, agents, options)
    column = capacity_column(
        sheet, [c for c in sheet.columns if c not in name.name], options, is_list=True
    )
    return column is not None and (agents.count(name.labels) > 0 or hints.is_capacity(column.words))


def _name_columns(sheet: Sheet, agents: _Agents | None, options: Options) -> Identity:
    usual = identify(sheet, Options(), []) or Identity(sheet.columns[:1])
    others = [Identity([c]) for c in sheet.columns[:10] if c.kind != "number" or c.index == 0]
    return max([usual, *others], key=lambda each: agents.count(each.labels)) if agents else usual


def _seats(
    sheet: Sheet, name: Identity, options: Options, problems: list[Problem], notes: list[str]
) -> tuple[Column, dict[int, int]]:
    """Return the column of capacities, and the capacity in each row."""
    free = [column for column in sheet.columns if column not in name.name]
    column = capacity_column(sheet, free, options, is_list=True) or (
        free[0] if len(free) == 1 else None
    )
    if column is None or not sheet.table.height:
        message = (
            'no capacities were found. Give two columns, "name" and "capacity", '
            "or name the column with --capacity-column."
        )
        raise InputError(*problems, sheet.table.problem(message))
    notes += lower_quotas(sheet.table, free, True, options, problems)
    rows = [row for row, label in enumerate(name.labels) if not hints.TOTAL.is_label(label)]
    seats = {row: seats_in(sheet.table, row, column.index, problems) for row in rows}
    return column, {row: 1 if n is None else n for row, n in seats.items()}


def faults(table: Table, options: Options) -> list[Problem]:
    """Return what is wrong with the table, whoever it may name."""
    sheet, problems = Sheet(table), list[Problem]()
    try:
        _seats(sheet, _name_columns(sheet, None, options), options, problems, [])
    except InputError as error:
        return list(error.problems)
    return problems


def with_table(found: Found, table: Table, request: Request) -> Found:
    options, agents = request.options, _Agents(found)
    sheet = Sheet(_with_true_header(table, agents))
    table, name = sheet.table, _name_columns(sheet, agents, options)
    request.use(table, "name", [column.index for column in name.name])
    problems: list[Problem] = []
    notes = [f"Capacities were read from {table.file}."]
    column, seats = _seats(sheet, name, options, problems, notes)
    request.use(table, "capacity", [column.index])

    labels = corrected(name.labels, options.corrections)
    first_side = agents.are_first_side(labels)
    given: dict[Hashable, int] = {}
    strangers = {}
    for row, n in seats.items():
        agent = agents.find(labels[row], first_side)
        if agent is None and (labels[row] or not name.labels[row]):
            strangers[row] = labels[row]
        elif agent is not None and given.setdefault(agents.spelt(agent), n) != n:
            message = f"{quoted(labels[row])} has another capacity in an earlier row. Keep one."
            problems.append(table.problem(message, row, column.index))
    # While some place lacks a capacity, a stranger may be that place under another name.
    lacking = any(
        agents.spelt(agent) not in given for agent in agents.by_side[not first_side].values()
    )
    may_be_idle = agents.side is not None and not lacking
    idle = _idle(strangers, agents, options) if may_be_idle or options.absent else {}
    for row in sorted(strangers.keys() - idle):
        known = agents.names if len(problems) < _MOST_SUGGESTIONS else ()
        problems.append(table.problem(_unknown(strangers[row], known), row, name.name[0].index))
    if problems:
        raise InputError(*sorted(problems, key=lambda problem: problem.row or 0))

    if idle:
        notes.append(f"Named only in the capacities, with no pairing: {listing([*idle.values()])}.")
    if idle and options.absent != "drop":
        found = _including(found, list(dict.fromkeys(idle.values())))
        given |= {label: seats[row] for row, label in idle.items()}
    return _noting(with_mapping(found, given), notes)


def _noting(found: Found, notes: list[str]) -> Found:
    if isinstance(found, MarketData):
        return found.noting(*notes)
    return replace(found, notes=[*found.notes, *notes])


def _idle(strangers: dict[int, str], agents: _Agents, options: Options) -> dict[int, str]:
    """Pick the names that are places to which nobody applied, rather than slips."""
    if not strangers:
        return {}
    slips = {} if options.absent else near_misses([*strangers.values()], [*map(str, agents.names)])
    return {row: name for row, name in strangers.items() if name and name not in slips}


def _unknown(name: str, known: Sequence[Hashable]) -> str:
    if not name:
        return "the name is missing. Fill it in."
    way_out = "Correct it, or leave it out with --absent drop, or add it with --absent keep."
    return f"nobody is called {quoted(name)}.{did_you_mean(name, known)} {way_out}"


def _including(found: Found, names: list[str]) -> Found:
    """Add agents who have no pairing: to the second side, if there are two."""
    if isinstance(found, Choices):
        return replace(found, names=[*found.names, *names])
    graph, extra = found.graph, np.ones(len(names), np.int32)
    side = None if graph.side is None else np.concatenate([graph.side, extra > 0])
    graph = replace(
        graph, n=graph.n + len(names), side=side, capacity=np.concatenate([graph.capacity, extra])
    )
    return replace(found, graph=graph, names=Names([*found.agents, *names], side))


def with_mapping(found: Found, given: Mapping[Any, Any]) -> Found:
    """Let these capacities override any that the market's own file gave."""
    if isinstance(found, Choices):
        if not found.capacities or not isinstance(given, Mapping):
            return replace(found, capacities=given)
        kept = {name: n for name, n in found.capacities.items() if name not in given}
        return replace(found, capacities={**kept, **given})
    graph = found.graph
    capacity = capacity_array(given, found.names, graph.n, graph.side)
    if graph.has_capacities:
        named = capacity_array(dict.fromkeys(given, 0), found.names, graph.n, graph.side) == 0
        capacity = np.where(named, capacity, graph.capacity)
    return replace(found, graph=replace(graph, capacity=capacity))
