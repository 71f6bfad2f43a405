"""What the tables say besides choices and capacities: rules, other columns and the file's nouns."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pairwell.model.errors import InputError, Problem
from pairwell.model.market import MarketData
from pairwell.model.messages import Mention, Message
from pairwell.model.words import counted, quoted
from pairwell.reading import hints
from pairwell.reading.layouts.applying.answers import Answers
from pairwell.reading.layouts.applying.seats import seats_in
from pairwell.reading.layouts.sheet import Column
from pairwell.reading.reader import Request
from pairwell.reading.rule_columns import friends, offered, optional_places, teams
from pairwell.reading.spelling import key
from pairwell.reading.supervisors import read_supervisors, supervisors_in


def with_other_columns(market: MarketData, request: Request) -> MarketData:
    """Return the market with its columns and nouns. The rules are added to the request's."""
    notes: list[str] = []
    problems: list[Problem] = []
    for answers in request.answers:
        request.rules += filter(None, [_rules(answers, market, notes, problems)])
    if problems:
        raise InputError(*problems)
    columns = {**market.columns, **_columns(request.answers, market.n_agents)}
    market = replace(market.noting(*notes), columns=columns, nouns=_nouns(request.answers, market))
    if request.supervisors or "supervisors" in request.extras:
        market = read_supervisors(market, request)
    return market


def _columns(sheets: Sequence[Answers], n: int) -> dict[str, list[str]]:
    found: dict[str, Any] = {}
    for answers in sheets:
        rows, roles = np.flatnonzero(answers.agents >= 0), answers.reading.roles
        agents = answers.agents[rows]
        for column in answers.reading.sheet.columns:
            is_other = roles.get(column.index) not in ("name", "choice", "score", "avoid")
            if not (is_other and column.heading and column.filled):
                continue
            cells, own = np.array(column.cells, object)[rows], np.full(n, "", object)
            own[agents] = cells
            # In ratings a person has several rows, and only what they all say is about that person.
            if answers.reading.layout != "ratings" or (own[agents] == cells).all():
                found[column.heading] = np.where(own == "", found.get(column.heading, ""), own)
    return {heading: cells.tolist() for heading, cells in found.items()}


def _nouns(sheets: Sequence[Answers], market: MarketData) -> tuple[str, str]:
    """A side's own heading comes before what the other side's headings call it."""
    nouns = ["", ""]
    for answers in sheets:
        side = answers.side ^ answers.reading.transposed
        nouns[side] = nouns[side] or hints.noun_in(answers.reading.identity.name[0].words)
    if market.graph.side is None:
        return nouns[0], nouns[0]
    for reading, side in (
        (each.reading, 1 - (each.side ^ each.reading.transposed)) for each in sheets
    ):
        columns = reading.choices[: 1 if reading.layout == "ratings" else 5]
        texts = (column.heading.replace(reading.about.get(column, "\0"), "") for column in columns)
        said = {hints.noun_in(hints.spaced(text)) for text in texts} - {""}
        if len(said) == 1:
            nouns[side] = nouns[side] or said.pop()
    return ("", "") if nouns[0] == nouns[1] else (nouns[0], nouns[1])


def _rules(
    answers: Answers, market: MarketData, notes: list[str], problems: list[Problem]
) -> dict[str, Any]:
    others, name = answers.reading.others, market.names.key
    places = [(row, name(agent)) for row, agent in _places(answers, market)] if others else []
    least: dict[str, int] = dict(answers.offered_minimums)
    for column in others.get("minimum", ()):
        if answers.options.ignore_lower_quotas:
            notes.append(f"The minimums in {quoted(column.heading)} were ignored.")
            continue
        least |= _numbers(answers, column, places, "minimum", problems)
    if least and answers.options.ignore_lower_quotas:
        notes.append("The minimums were ignored.")
        least = {}

    if answers.pairs:
        notes.append(f"{counted(len(answers.pairs), 'pair')} will be kept together.")
    if answers.apart_pairs:
        notes.append(f"{counted(len(answers.apart_pairs), 'pair')} will be kept apart.")
    rules = {
        "apart": [(name(v), name(w)) for v, w in answers.apart_pairs],
        "minimum": {place: n for place, n in least.items() if n},
        "supervisors": _supervisors(answers, market, problems),
        "together": [(name(v), name(w)) for v, w in answers.pairs] + teams(answers, market, notes),
        "friends": friends(answers, market),
        "offered": offered(answers, places, problems),
        "may_close": optional_places(answers, places, problems),
    }
    return {rule: value for rule, value in rules.items() if value}


def _supervisors(answers: Answers, market: MarketData, problems: list[Problem]) -> dict[str, Any]:
    others = answers.reading.others
    found: dict[str, dict[str, Any]] = {}
    spelling: dict[str, str] = {}
    owners: dict[int, list[str]] = {}  # by row
    for column in others.get("supervisor", ()):
        for row, agent in _places(answers, market):
            owners[row] = [
                spelling.setdefault(key(n), n) for n in supervisors_in(column.cells[row])
            ]
            for name in owners[row]:
                found.setdefault(name, {"places": []})["places"].append(market.names.key(agent))
    for column in others.get("supervisor's limit", ()):
        if "supervisor" not in others:
            message = Message(
                "these limits are nobody's. Name the supervisors with ",
                Mention("supervisor_column"),
                ".",
            )
            problems.append(answers.table.problem(message, None, column.index))
        sole = ((row, names[0]) for row, names in owners.items() if len(names) == 1)
        limits = _numbers(answers, column, sole, "limit", problems)
        for name, limit in limits.items():
            found[name]["capacity"] = limit
        for row, names in owners.items():
            if len(names) > 1 and column.cells[row] and not limits.keys() >= set(names):
                message = Message(
                    "it is not clear whose limit this is. Give the limits with ",
                    Mention("supervisors"),
                    ".",
                )
                problems.append(answers.table.problem(message, row, column.index))
    return found


def _places(answers: Answers, market: MarketData) -> Iterator[tuple[int, int]]:
    """Yield each row with the agent whose limits it gives. In ratings, that is the place."""
    agents, side = answers.agents.tolist(), market.graph.side
    if (
        answers.reading.layout == "ratings"
        and side is not None
        and not answers.side ^ answers.reading.transposed
    ):
        cells = answers.reading.choices[0].cells
        agents = [next(iter(market.names.find(cell, 1)), -1) for cell in cells]
    return ((row, agent) for row, agent in enumerate(agents) if agent >= 0)


def _numbers(
    answers: Answers,
    column: Column,
    rows: Iterable[tuple[int, str]],
    title: str,
    problems: list[Problem],
) -> dict[str, int]:
    """Return the number of each owner, who may have several rows, and need not fill them all."""
    found: dict[str, int] = {}
    for row, owner in rows:
        if column.cells[row].strip("-–"):
            number = seats_in(answers.table, row, column.index, problems, title)
            if number is not None and found.setdefault(owner, number) != number:
                message = f"{quoted(owner)} has another {title} in an earlier row. Keep one."
                problems.append(answers.table.problem(message, row, column.index))
    return found
