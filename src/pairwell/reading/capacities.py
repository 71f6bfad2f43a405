"""Capacities in a file or a sheet of their own, for a market in any format."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np

from pairwell.model.building.capacities import capacity_array, stated_capacities
from pairwell.model.building.choices import Choices
from pairwell.model.errors import InputError, Problem
from pairwell.model.escaping import unescape
from pairwell.model.graph import Bools
from pairwell.model.market import MarketData
from pairwell.model.messages import Mention, Message
from pairwell.model.names import Names
from pairwell.model.words import did_you_mean, listing, quoted
from pairwell.reading import hints
from pairwell.reading.files.cells import number_in, text_of
from pairwell.reading.files.documents import Document
from pairwell.reading.files.table import Table
from pairwell.reading.layouts.applying.answers import Answers
from pairwell.reading.layouts.applying.people import People
from pairwell.reading.layouts.applying.seats import seats_in
from pairwell.reading.layouts.context import Elsewhere
from pairwell.reading.layouts.deciding.columns import limit_columns
from pairwell.reading.layouts.deciding.header import with_header
from pairwell.reading.layouts.deciding.leftovers import ask_about_places
from pairwell.reading.layouts.deciding.plan import capacity_sheet
from pairwell.reading.layouts.proposing.readings import proposals
from pairwell.reading.layouts.reading import Identity, Reading, unused_note
from pairwell.reading.layouts.sheet import Sheet
from pairwell.reading.layouts.typed import spaced_table
from pairwell.reading.options import Options
from pairwell.reading.reader import Request
from pairwell.reading.spelling import Misspelt, code_and_title, corrected, key, near_misses

Unsized = Choices | MarketData
_MOST_SUGGESTIONS = 100
_NO_SIZE_EACH = Message(
    "none of these names is among the people, who choose each other. Rooms or groups cannot each "
    "have their own size: leave this table out, and give the smallest and the largest size with ",
    Mention("size"),
    ".",
)


class _Agents:
    """Those whom capacities may name."""

    def __init__(self, found: Unsized) -> None:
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
        for text, side in product([name, *code_and_title(name)[::-1]], sides):
            if key(text) in self.by_side[side] and (text is name or side == sides[0]):
                return next(iter(self.exact.find(text, side)), self.by_side[side][key(text)])
        return None

    def are_first_side(self, names: Sequence[str]) -> bool:
        """Whether these are just the first side's names, as when the hospitals come first."""
        return set(map(key, names)) == self.by_side[0].keys() != self.by_side[1].keys()

    def count(self, names: Sequence[str]) -> int:
        return sum(self.find(name) is not None for name in names[:500])

    def spelt(self, agent: int) -> Hashable:
        """Return the name by which `stated_capacities` finds this agent."""
        name = self.names[agent]
        shared = self.side is not None and not self.side[agent] and self.exact.find(name, 1)
        return f"a:{name}" if shared else name


def capacity_table(document: Document) -> Table:
    tables = (not document.options.separator and spaced_table(document)) or document.tables
    named = [
        table
        for table in tables
        if any(hints.is_capacity(hints.spaced(h)) for h in (table.sheet, *table.headings))
    ]
    table = (named or tables)[0]
    return _with_true_header(table, told=document.options.header_row is not None)


def _with_true_header(table: Table, agents: _Agents | None = None, told: bool = False) -> Table:
    is_headed = told or any(hints.is_capacity(hints.spaced(h)) for h in table.headings[1:])
    if table.heading_row is not None and not is_headed:
        is_known = agents is not None and agents.find(table.headings[0]) is not None
        if is_known or number_in(table.headings[-1]) is not None:
            table = table.headless()
    return replace(table, columns=[[*map(unescape, cells)] for cells in table.columns])


def is_capacity_sheet(table: Table, found: Unsized, request: Request) -> bool:
    agents = _Agents(found)
    reading = _reading(table, agents, request)
    return any(
        agents.count(reading.identity.labels) > 0 or hints.is_capacity(column.words)
        for column in reading.others.get("capacity", ())
    )


def is_supervisors_sheet(table: Table, found: Unsized) -> bool:
    """Whether its rows are supervisors, and these are not what people choose."""
    titles = table.sheet, table.headings[0]
    is_hinted = any(hints.SUPERVISOR.within(hints.spaced(title)) for title in titles)
    has_limits = any(hints.is_capacity(hints.spaced(heading)) for heading in table.headings)
    return is_hinted and has_limits and not _Agents(found).count(table.columns[0])


def _reading(table: Table, agents: _Agents | None, request: Request) -> Reading:
    """Guess the columns of the file of capacities, or of a sheet that may hold them."""
    sheet = capacity_sheet(table, request)
    own = request.options.per_table.get("capacities", {})
    if table is not request.capacities:
        file = "2" if request.second and table in request.second.tables else "1"
        title = f"{file}/{table.sheet}" if request.second else table.sheet
        own = request.options.per_table.get(request.named(title)[0], {})
        options = sheet.options.but({"header_row": None, "first_row": None, **own})
        sheet = with_header(Sheet(table, options, file, title, reserved=sheet.reserved))
    sheet = sheet.but(_with_true_header(sheet.table, agents, "header_row" in own))
    sheet.shape["header_row"] = sheet.table.heading_row or 0
    likely = proposals(sheet, Elsewhere(), may_be_list=True)
    name = likely[0].value.context.identity if likely else Identity(sheet.columns[:1])
    others = [Identity([c]) for c in sheet.columns[:10] if c.kind != "number" or c.index == 0]
    if agents and not sheet.given("name"):
        name = max([name, *others], key=lambda each: agents.count(each.labels))
    free = [column for column in sheet.columns if column not in name.name]
    limits = limit_columns(sheet, free, is_list=True)
    if len(free) == 1 and not limits and table is request.capacities:
        limits = {"capacity": free}
    ids = [c for c in name.ids if not any(c in columns for columns in limits.values())]
    return Reading(sheet, Identity(name.name, ids), others=limits)


def _seats(reading: Reading, problems: list[Problem]) -> dict[int, int | None]:
    """Return the capacity in each row, or None if the table holds only other limits."""
    sheet, column = reading.sheet, next(iter(reading.others.get("capacity", ())), None)
    if not reading.others or not sheet.table.height:
        message = Message(
            'no capacities were found. Give two columns, "name" and "capacity", or '
            "name the column with ",
            Mention("capacity_column"),
            ".",
        )
        numbers = [column for column in reading.unused if column.kind == "number"]
        ways = ({"capacity_column": sheet.spelt([column])[0]} for column in numbers)
        raise InputError(sheet.doubt(message, *ways))
    corrections = sheet.options.corrections
    return {
        row: seats_in(sheet.table, row, column.index, problems, "capacity", corrections)
        if column
        else None
        for row, label in enumerate(reading.identity.labels)
        if not hints.TOTAL.is_label(label)
    }


def faults(request: Request) -> list[Problem]:
    """Return what is wrong with the table of capacities, whoever it may name."""
    problems: list[Problem] = []
    try:
        if request.capacities:
            _seats(_reading(request.capacities, None, request), problems)
    except InputError as error:
        return [Problem(p.message, p.file, p.row, p.column) for p in error.problems]
    return problems


def with_table(found: Unsized, table: Table, request: Request) -> Unsized:
    options, agents = request.options, _Agents(found)
    reading = _reading(table, agents, request)
    table, name = reading.sheet.table, reading.identity
    labels = corrected(name.labels, options.corrections)
    may_add = bool(options.absent) and not request.answers  # an edge table lacks the unpaired
    if agents.side is None and not may_add and _are_all_strangers(labels, agents):
        request.judge.doubts.clear()  # the answer to a question would only meet this fault
        raise InputError(table.problem(_NO_SIZE_EACH))
    answers = Answers(reading, People(), side=1)
    request.answers.append(answers)
    for column, role in reading.roles.items():
        request.use(table, role, [column])
    problems = answers.problems
    notes = [f"Capacities were read from {table.file}."]
    if reading.others.keys() - {"capacity"}:
        notes = [f"Read {table.file} as " + reading.described() + "."]
    seats = _seats(reading, problems)
    people = [each.reading for each in request.answers if each is not answers]
    ask_about_places(reading, people, request.judge, knows_rules=request.rule_columns is not None)
    notes += unused_note(reading)

    first_side = agents.are_first_side(labels)
    given: dict[Hashable, int | None] = {}
    answers.agents = np.full(table.height, -1, np.int32)
    strangers = {}
    for row, n in seats.items():
        agent = agents.find(labels[row], first_side)
        answers.agents[row] = -1 if agent is None else agent
        if agent is None and (labels[row] or not name.labels[row]):
            strangers[row] = labels[row]
        elif agent is not None and given.setdefault(agents.spelt(agent), n) != n and n is not None:
            message = f"{quoted(labels[row])} has another capacity in an earlier row. Keep one."
            problems.append(table.problem(message, row, reading.others["capacity"][0].index))
    # While some place lacks a capacity, a stranger may be that place under another name.
    lacking = any(
        agents.spelt(agent) not in given for agent in agents.by_side[not first_side].values()
    )
    may_be_idle = agents.side is not None and not lacking
    idle = _idle(strangers, agents, options) if may_be_idle or options.absent else {}
    for row in sorted(strangers.keys() - idle):
        known = agents.names if len(problems) < _MOST_SUGGESTIONS else ()
        place = table.problem(_unknown(strangers[row], known), row, name.name[0].index)
        meant = near_misses([strangers[row]], [*map(str, known)]).get(strangers[row], ())
        slip = Misspelt(**vars(place), typed=strangers[row], candidates=tuple(meant))
        problems.append(slip if strangers[row] else place)
    if problems:
        raise InputError(*sorted(problems, key=lambda problem: problem.row or 0))

    if idle:
        notes.append(f"Named only in the capacities, with no pairing: {listing([*idle.values()])}.")
    if idle and options.absent != "drop":
        added = {
            name: len(agents.names) + at for at, name in enumerate(dict.fromkeys(idle.values()))
        }
        found = _including(found, list(added))
        answers.agents[[*idle]] = [added[label] for label in idle.values()]
        given |= {label: seats[row] for row, label in idle.items()}
    stated = {name: n for name, n in given.items() if n is not None}
    return _noting(with_mapping(found, stated), notes)


def _are_all_strangers(labels: Sequence[str], agents: _Agents) -> bool:
    """Whether these name nobody in the market, and most are no slips either."""
    names = [label for label in labels if label]
    if not names or any(agents.find(name) is not None for name in names):
        return False
    some = names[:_MOST_SUGGESTIONS]
    return 2 * len(near_misses(some, [*map(str, agents.names)])) < len(set(some))


def _noting(found: Unsized, notes: list[str]) -> Unsized:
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
    way_out = Message(
        "Correct it, or leave it out with ",
        Mention("absent", "drop"),
        ", or add it with ",
        Mention("absent", "keep"),
        ".",
    )
    return f"nobody is called {quoted(name)}.{did_you_mean(name, known)} {way_out}"


def _including(found: Unsized, names: list[str]) -> Unsized:
    """Add agents who have no pairing: to the second side, if there are two."""
    if isinstance(found, Choices):
        return replace(found, names=[*found.names, *names])
    graph, extra = found.graph, np.ones(len(names), np.int32)
    side = None if graph.side is None else np.concatenate([graph.side, extra > 0])
    graph = replace(
        graph, n=graph.n + len(names), side=side, capacity=np.concatenate([graph.capacity, extra])
    )
    return replace(found, graph=graph, names=Names([*found.agents, *names], side))


def with_mapping(found: Unsized, given: Mapping[Any, Any]) -> Unsized:
    """Let these capacities override any that the market's own file gave."""
    if isinstance(found, Choices):
        if not found.capacities or not isinstance(given, Mapping):
            return replace(found, capacities=given)
        kept = {name: n for name, n in found.capacities.items() if name not in given}
        return replace(found, capacities={**kept, **given})
    graph = found.graph
    own = stated_capacities(given, found.names, graph.side)
    capacity = capacity_array(own, graph.n)
    if graph.has_capacities:
        named = np.isin(np.arange(graph.n), list(own))
        capacity = np.where(named, capacity, graph.capacity)
    stated = {**found.stated_capacities, **own}
    return replace(found, graph=replace(graph, capacity=capacity), stated_capacities=stated)
