"""A market written as a rankings file."""

import json
from collections.abc import Hashable
from dataclasses import replace
from itertools import groupby
from typing import Any

import numpy as np

from pairwell.model.building.rankings import rankings_of
from pairwell.model.couples import NOWHERE, Couples
from pairwell.model.errors import InputError
from pairwell.model.market import MarketData
from pairwell.model.stored import RANKINGS_FORMAT, RANKINGS_WITH_RULES_FORMAT
from pairwell.rules.priority import Priority
from pairwell.rules.supervisors import Supervisor
from pairwell.rules.table import stored_rules


def rankings_json(market: MarketData) -> bytes:
    """Return the possible pairings as ranked lists, one line each. Scores keep only their order."""
    _refuse_what_lists_cannot_hold(market)
    graph, names, couples = market.graph, market.names, market.couples
    sides = [rankings_of(market, side) for side in ([None] if graph.side is None else ["a", "b"])]
    sections: dict[str, Any] = dict(zip("ab", sides, strict=False))
    if graph.has_capacities:
        unusual = np.flatnonzero(graph.capacity != 1).tolist()
        sections["capacities"] = {market.names.key(v): market.capacity_of(v) for v in unusual}
    if couples is not None:
        sections["couples"] = [_couple(market, couples, at) for at in range(len(couples))]
        for member in names.take(couples.members[~couples.own_lists].reshape(-1)):
            del sides[0][member]
    if market.avoided is not None:
        # Where the sides share names, the first of a pair is read as side a.
        pairs = np.sort(market.avoided) if names.shared_by_sides else market.avoided
        sections["avoid"] = [names.take(pair) for pair in pairs]
    if market.rules:
        sections["rules"] = _rules(market)
    version = RANKINGS_WITH_RULES_FORMAT if market.rules else RANKINGS_FORMAT
    parts = [f'"format": {version}', *map(_section, sections, sections.values())]
    return ("{\n  " + ",\n  ".join(parts) + "\n}\n").encode()


def _refuse_what_lists_cannot_hold(market: MarketData) -> None:
    graph, couples = market.graph, market.couples
    pairs = np.minimum(graph.a, graph.b).astype(np.int64) * graph.n + np.maximum(graph.a, graph.b)
    if len(np.unique(pairs)) < graph.m:
        raise InputError(
            "Rankings cannot hold several contracts between the same two. Write a .csv file."
        )
    if couples is not None and couples.side(graph) == 1:
        raise InputError("Rankings need the couples on the first side. Give their file first.")


def _rules(market: MarketData) -> dict[str, Any]:
    """The file has the capacities already, but neither the columns nor `unlisted`."""
    rules = stored_rules(replace(market, columns={}))
    rules.pop("capacity", None)
    # `same` and `different` have written out their values. The other rules name their columns.
    named = (rule for rule in market.rules if rule.keyword not in ("same", "different"))
    titles = {column.title for rule in named for column in rule.columns}
    titles |= {rule.column.title for rule in market.rules.of(Priority)}
    columns = {
        heading: {market.names.key(v): cell for v, cell in enumerate(cells) if cell}
        for heading, cells in market.columns.items()
        if titles & {heading, f"a:{heading}", f"b:{heading}"}
    }
    rules = {"columns": columns} | rules if columns else rules
    for supervisor in market.rules.of(Supervisor):
        if supervisor.ranking is not None and market.unlisted_score is not None:
            side = market.graph.side
            assert side is not None
            unranked = side != side[supervisor.places[0]]
            unranked[[v for tie in supervisor.ranking for v in tie]] = False
            last = market.names.take(np.flatnonzero(unranked))
            rules["supervisors"][str(supervisor.name)]["ranking"] += [last] if last else []
    return rules


def _couple(market: MarketData, couples: Couples, at: int) -> dict[str, Any]:
    members = market.names.take(couples.members[at])
    if couples.own_lists[at]:
        return {"members": members}

    def place(agent: int) -> Hashable:
        return None if agent == NOWHERE else market.names[agent]

    places, _, scores = couples.options(market.graph, at)
    rows = groupby(zip(scores[:, 0].tolist(), places.tolist(), strict=True), lambda row: row[0])
    ties = [[[*map(place, pair)] for _, pair in tie] for _, tie in rows]
    return {"members": members, "choices": [tie if len(tie) > 1 else tie[0] for tie in ties]}


def _section(title: str, value: dict[Any, Any] | list[Any]) -> str:
    if isinstance(value, dict):
        brackets, lines = "{}", [f"{_json(str(key))}: {_json(x)}" for key, x in value.items()]
    else:
        brackets, lines = "[]", [*map(_json, value)]
    body = ",".join(f"\n    {line}" for line in lines)
    return f'"{title}": {brackets[0]}{body}\n  {brackets[1]}'


def _json(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, default=str)
