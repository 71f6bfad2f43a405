"""Anyone's matching, in any of the accepted forms, as shares of a market's edges."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any

import numpy as np

from pairwell.checks.stability import SHARE_TOLERANCE, overfull_agents
from pairwell.model.errors import InputError, Problem
from pairwell.model.graph import Graph, Shares
from pairwell.model.market import MarketData
from pairwell.model.messages import Message
from pairwell.model.result import Result
from pairwell.model.stored import RESULT_FORMAT
from pairwell.model.words import number, quoted

_FORMS = "Give a result, a dict of partners, pairs, or (a, b, share) triples."

# (a, b, share, edge or None), with the ends as names or, once found, as agents.
_Row = tuple[Any, Any, Any, Any]


@dataclass(frozen=True)
class Given:
    """`problems` says why the shares are no matching; it ignores capacities, which may move."""

    shares: Shares
    problems: list[str] = field(default_factory=list)
    # The run's options, capacity changes and certificate, as a result's JSON holds them.
    stored: Mapping[str, Any] = field(default_factory=dict)


def read_given(market: MarketData, matching: Any) -> Given:
    """Unknown names and malformed entries raise `InputError`."""
    if isinstance(matching, Result):
        stored = _stored(matching)
        if matching.market is market:
            return Given(matching.shares, stored=stored)
        matching = stored | {"matches": [match._asdict() for match in matching.matches]}
    if _is_result(matching):
        version = matching.get("format", RESULT_FORMAT)
        if not isinstance(version, int) or not 1 <= version <= RESULT_FORMAT:
            raise InputError(
                f"The result has format {quoted(version)}, and this pairwell reads up to "
                f"{RESULT_FORMAT}. Upgrade pairwell."
            )
        if not isinstance(matching.get("options", {}), Mapping):
            raise InputError(
                'The "options" of the result are damaged. Remove them, or solve again.'
            )
        return Given(*_shares(market, _located(market, map(_row, matching["matches"]))), matching)
    if isinstance(matching, Mapping):
        return Given(*_shares(market, _partner_rows(market, matching)))
    if isinstance(matching, str | bytes) or not isinstance(matching, Iterable):
        raise InputError(f"The matching is {matching!r:.60}. {_FORMS}")
    rows = matching.tolist() if isinstance(matching, np.ndarray) else matching
    return Given(*_shares(market, _located(market, map(_row, rows))))


def capacity_problems(market: MarketData, graph: Graph, shares: Shares) -> list[str]:
    """Name everyone who has more partners than `graph` gives them room for."""
    load = shares.load(graph)
    return [
        Message(
            f"{quoted(market.names[v])} has shares that add up to {number(round(load[v], 9))}, "
            f"but room for {graph.capacity[v]}.",
            kind="overfull",
        )
        for v in overfull_agents(graph, shares).tolist()
    ]


def trios_of(market: MarketData, given: Given) -> tuple[tuple[int, ...], ...]:
    """Return each trio: whoever joined a pair, and then that pair."""
    if not (stored := given.stored.get("trio")):
        return ()
    pairs = set(map(frozenset, np.c_[market.graph.ends(given.shares.edges)].tolist()))
    taken = {agent for pair in pairs for agent in pair}
    trios = []
    for item in stored if isinstance(stored, list) else [None]:
        match item:
            case {"name": joiner, "joins": one, "and": other}:
                trio = [market.names.index(x, None, "In the trio") for x in (joiner, one, other)]
                if frozenset(trio[1:]) in pairs and trio[0] not in taken:
                    pairs.remove(frozenset(trio[1:]))
                    taken.add(trio[0])
                    trios.append(tuple(trio))
                    continue
        raise InputError("The trio must be one pair, and one person who is in no pair. Mend it.")
    return tuple(trios)


def _stored(result: Result) -> dict[str, Any]:
    """Return what a result's JSON would say of how it was made."""
    market, changes = result.market, sorted(result.capacity_changes.items())
    stored = {
        "goal": result.goal,
        "seed": result.seed,
        "options": result.options,
        "capacity_changes": {market.names.key(agent): int(by) for agent, by in changes},
    }
    if result.trios:
        stored["trio"] = [
            dict(zip(("name", "joins", "and"), map(market.names.key, trio), strict=True))
            for trio in result.trios
        ]
    if result.certificate is not None:
        from pairwell.checks.certificate_json import certificate_to_json

        stored["certificate"] = certificate_to_json(market, result.certificate)
    return stored


def _is_result(matching: Any) -> bool:
    if not isinstance(matching, Mapping) or not isinstance(matching.get("matches"), list):
        return False
    return "format" in matching or all(isinstance(m, Mapping | tuple) for m in matching["matches"])


def _row(item: Any) -> _Row:
    if isinstance(item, Mapping) and "a" in item and "b" in item:
        return item["a"], item["b"], item.get("share", 1.0), item.get("edge")
    if isinstance(item, Iterable) and not isinstance(item, str | bytes | Mapping):
        parts = list(item)
        if 2 <= len(parts) <= 4:
            a, b, share, edge = parts + [1.0, None][len(parts) - 2 :]
            return a, b, share, edge
    raise InputError(f"The matching holds {item!r:.60}. {_FORMS}")


def _partner_rows(market: MarketData, partners: Mapping[Any, Any]) -> list[_Row]:
    """Read {name: partner}, {name: [partners]} or {(a, b): share}."""
    find = market.names.find
    rows: list[_Row] = []
    shared: list[_Row] = []
    for name, value in partners.items():
        if isinstance(name, tuple) and len(name) == 2 and not find(name):
            shared.append((name[0], name[1], value, None))
        elif isinstance(value, list | set | tuple | np.ndarray) and not find(value):
            rows.extend((name, partner, 1.0, None) for partner in value)
        elif value is not None:
            rows.append((name, value, 1.0, None))
    # Such a dict may name each pair from both ends.
    once = {frozenset(row[:2]): row for row in _located(market, rows)}
    return [*once.values(), *_located(market, shared)]


def _located(market: MarketData, rows: Iterable[_Row]) -> list[_Row]:
    names = market.names
    located: list[_Row] = []
    problems: list[Problem | str] = []
    for a, b, share, edge in rows:
        if not isinstance(share, Real) or math.isnan(share):
            problems.append(
                f"The share of {quoted(a)} and {quoted(b)} is {share!r}. Give a number."
            )
            continue
        if not (names.find(a, 0) and names.find(b, 1)) and names.find(b, 0) and names.find(a, 1):
            a, b = b, a
        try:
            u, v = (
                names.index(name, side if names.find(name, side) else None, "In the matching")
                for side, name in enumerate((a, b))
            )
            located.append((u, v, float(share), edge))
        except InputError as error:
            problems.extend(error.problems)
        if len(problems) >= 100:
            break
    if problems:
        raise InputError(*problems)
    return located


def _shares(market: MarketData, rows: list[_Row]) -> tuple[Shares, list[str]]:
    names = market.names
    contracts = _contracts(market.graph, rows)
    total: dict[int, float] = {}
    problems = []
    for u, v, share, edge in rows:
        options = contracts.get((min(u, v), max(u, v)), [])
        if share == 0:
            continue
        if len(options) == 1 or (isinstance(edge, Integral) and edge in options):
            edge = options[0] if len(options) == 1 else int(edge)
            total[edge] = total.get(edge, 0.0) + share
            if share > 0 and total[edge] <= 1 + SHARE_TOLERANCE:
                continue
        pair = f"{quoted(names[u])} and {quoted(names[v])}"
        if not options:
            problems.append(f"{pair} are not a possible pairing in this market.")
        elif edge in total:
            amount = number(share if share < 0 else total[edge])
            problems.append(f"{pair} have a share of {amount}, which is not from 0 to 1.")
        else:
            raise InputError(
                f"{pair} have {len(options)} contracts (edges {options[:8]}). "
                "Say which is meant: (a, b, share, edge)."
            )
    edges = sorted(total)
    return Shares(np.array(edges, np.int64), np.array([total[e] for e in edges], float)), problems


def _contracts(graph: Graph, rows: list[_Row]) -> dict[tuple[int, int], list[int]]:
    """Return the edges between each pair of agents that the rows name."""
    edges = graph.edges_between(*np.array([row[:2] for row in rows], np.int64).reshape(-1, 2).T)
    low, high = np.sort(graph.ends(edges), axis=0).tolist()
    contracts: dict[tuple[int, int], list[int]] = {}
    for edge, u, v in zip(edges.tolist(), low, high, strict=True):
        contracts.setdefault((u, v), []).append(edge)
    return contracts
