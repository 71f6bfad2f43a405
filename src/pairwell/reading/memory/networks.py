"""A market from a NetworkX graph. NetworkX itself is never imported."""

from collections.abc import Hashable, Mapping, Sequence
from numbers import Real
from typing import Any, NamedTuple, cast

import numpy as np

from pairwell.model.building.choices import Choices, build_market
from pairwell.model.building.edges import market_from_ends
from pairwell.model.errors import InputError, Problem
from pairwell.model.graph import Floats, Ints, Preferences
from pairwell.model.market import MarketData
from pairwell.model.words import did_you_mean, listing, quoted
from pairwell.reading.formats.edge_unlisted import with_unlisted_last
from pairwell.reading.noise import without_noise
from pairwell.reading.options import Options

_USUAL_ATTRIBUTES = ("score", "rank", "score_a", "rank_a", "weight")
_LARGEST = 1e300

_Edge = tuple[Hashable, Hashable, Mapping[Any, Any]]


class _Nodes(NamedTuple):
    names: list[Hashable]  # side a first
    first_side: int | None
    capacities: dict[Any, Any]


def market_from_networkx(
    graph: Any,
    *,
    score: str | None = None,
    best: str | None = None,
    capacities: Mapping[Any, int] | None = None,
    unlisted: str = "refuse",
) -> MarketData:
    Options.of(best=best, unlisted=unlisted)
    if not all(hasattr(graph, name) for name in ("nodes", "edges", "is_directed")):
        raise InputError(f"Expected a NetworkX graph, not {type(graph).__name__}.")
    nodes, edges = _nodes(graph, capacities), list(graph.edges(data=True))
    attribute = _attribute(edges, score)
    low = best == "low" if best else attribute in ("rank", "rank_a")
    note = "The edges have no scores, so all are tied."
    if attribute is not None:
        note = (
            f"Read the attribute {quoted(attribute)}; {'low' if low else 'high'} values are good."
        )
    if graph.is_directed() and attribute not in ("score_a", "rank_a"):
        return build_market(_from_arcs(nodes, edges, attribute, low, note), unlisted)
    market = _from_pairings(nodes, edges, attribute, low, graph.is_directed()).noting(note)
    return with_unlisted_last(market) if unlisted == "last" else market


def _nodes(graph: Any, capacities: Mapping[Any, int] | None) -> _Nodes:
    data = dict(graph.nodes(data=True))
    if not hasattr(capacities or {}, "items"):
        raise InputError('capacities must map names to numbers, like {"Lab A": 2}.')
    seats = {node: own["capacity"] for node, own in data.items() if "capacity" in own}
    seats.update((capacities or {}).items())
    if not any("bipartite" in own for own in data.values()):
        return _Nodes(list(data), None, seats)
    if wrong := [quoted(node) for node, own in data.items() if own.get("bipartite") not in (0, 1)]:
        raise InputError(
            f'"bipartite" is neither 0 nor 1 for {listing(wrong)}. Give it for every node or none.'
        )
    first, second = ([node for node in data if data[node]["bipartite"] == s] for s in (0, 1))
    return _Nodes(first + second, len(first), seats)


def _attribute(edges: Sequence[_Edge], asked: str | None) -> str | None:
    present = list(dict.fromkeys(key for _, _, data in edges for key in data))
    if asked is None:
        asked = next((name for name in _USUAL_ATTRIBUTES if name in present), None)
        if asked is None and present:
            raise InputError(
                f"The edges have {listing([*map(quoted, present)])}, but no score. "
                'Name the attribute to use with score="...".'
            )
    elif edges and asked not in present:
        hint = did_you_mean(asked, present) or " Check the name."
        raise InputError(f"No edge has the attribute {quoted(asked)}.{hint}")
    return asked


def _from_arcs(
    nodes: _Nodes, arcs: Sequence[_Edge], attribute: str | None, low: bool, note: str
) -> Choices:
    """Each arc is one choice, scored by the node that it leaves."""
    if len({arc[:2] for arc in arcs}) < len(arcs):
        raise InputError(
            "Parallel arcs do not say which arcs back they go with. For several contracts, use a "
            "MultiGraph whose scores map each end to its own, like {u: 3, v: 1}."
        )
    (scores,) = _scores([_values(arcs, attribute, 0)], low)
    preferences = Preferences(*_ends(nodes, arcs), scores)
    return Choices(nodes.names, preferences, nodes.first_side, nodes.capacities, notes=[note])


def _from_pairings(
    nodes: _Nodes, edges: Sequence[_Edge], attribute: str | None, low: bool, directed: bool
) -> MarketData:
    """Each edge is one possible pairing."""
    per_end = attribute in ("score_a", "rank_a")
    if per_end and not directed and nodes.first_side is None:
        raise InputError(
            f'An undirected edge has no end a, so "{attribute}" could belong to either. '
            'Give "score" as a mapping like {u: 3, v: 1}, or use a DiGraph.'
        )
    side = None if nodes.first_side is None else np.arange(len(nodes.names)) >= nodes.first_side
    if side is not None and not directed:
        second = set(nodes.names[nodes.first_side :])
        edges = [(v, u, data) if u in second else (u, v, data) for u, v, data in edges]
    a, b = _ends(nodes, edges)
    other = f"{attribute[:-1]}b" if attribute and per_end else attribute
    score_a, score_b = _scores([_values(edges, attribute, 0), _values(edges, other, 1)], low)
    if side is not None:
        turned = side[a]
        a, b = np.where(turned, (b, a), (a, b))
        score_a, score_b = np.where(turned, (score_b, score_a), (score_a, score_b))
    numbers: dict[str, Any] = {"score_a": score_a, "score_b": score_b}
    if attribute != "weight" and any("weight" in data for _, _, data in edges):
        numbers["weight"] = [data.get("weight", 1) for _, _, data in edges]

    def locate(edge: int, _: str, cause: str) -> Problem:
        return _at(edges[edge], cause)

    return market_from_ends(nodes.names, a, b, side, numbers, nodes.capacities, locate)


def _at(edge: _Edge, cause: str) -> Problem:
    return Problem(f"The edge from {quoted(edge[0])} to {quoted(edge[1])}: {cause}")


def _ends(nodes: _Nodes, edges: Sequence[_Edge]) -> tuple[Ints, Ints]:
    index = {name: at for at, name in enumerate(nodes.names)}
    a, b = np.array([(index[u], index[v]) for u, v, _ in edges], np.int32).reshape(-1, 2).T
    wrong, cause = a == b, "nobody can be paired with themselves. Remove it."
    if nodes.first_side is not None:
        wrong = (a < nodes.first_side) == (b < nodes.first_side)
        cause = 'both ends are on one side. Remove it, or correct "bipartite".'
    if wrong.any():
        raise InputError(*(_at(edges[at], cause) for at in np.flatnonzero(wrong).tolist()))
    return a, b


def _values(edges: Sequence[_Edge], attribute: str | None, end: int) -> Floats:
    """Return one end's number on each edge. A mapping holds one for each end."""
    if attribute is None:
        return np.ones(len(edges))
    values, problems = [], []
    for edge in edges:
        value = edge[2].get(attribute)
        value = value.get(edge[end]) if isinstance(value, Mapping) else value
        if _is_number(value):
            values.append(value)
        else:
            cause = f"{quoted(attribute)} is {value!r:.40} for {quoted(edge[end])}. Give a number."
            problems.append(_at(edge, cause))
    if problems:
        raise InputError(*problems)
    return np.array(values, np.float64)


def _is_number(value: Any) -> bool:
    return isinstance(value, Real) and -_LARGEST < cast(float, value) < _LARGEST


def _scores(columns: Sequence[Floats], low: bool) -> list[Floats]:
    cleaned = [without_noise(column) for column in columns]
    worst = max(column.max(initial=0) for column in cleaned)
    return [worst + 1 - column if low else column for column in cleaned]
