"""A result as JSON. This is a stored format: keys may be added, and none may change its meaning."""

import json
import math
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from pairwell import __version__
from pairwell.checks.verdict import Verdict
from pairwell.graph import Ints
from pairwell.market import Market
from pairwell.matching import RESULT_FORMAT, Matching, Pair


def result_to_dict(result: Matching) -> dict[str, Any]:
    """Return the whole result, made only of values that strict JSON can hold."""
    market = result.market
    stored = {
        **summary_of(result),
        "matches": _matches(result),
        "cycles": [_names(market, cycle) for cycle in result._cycles],
        **_unmatched(result),
        "blocking": list(map(_pair, result._blocking)),
        "notes": result.notes,
        **settings_of(result),
    }
    if result._certificate is not None:
        stored["certificate"] = result._certificate.to_json(market)
    return stored


def handout_to_dict(result: Matching) -> dict[str, Any]:
    """Return only who is with whom, in an order that says nothing of anyone's preferences."""
    graph, (edges, share) = result.market._graph, result._shares
    a, b = (_names(result.market, ends[edges]) for ends in (graph.a, graph.b))
    rows = sorted(zip(a, b, share.tolist(), strict=True), key=lambda row: repr(row).casefold())
    matches = [{"a": a, "b": b, "share": share} for a, b, share in rows]
    return {"format": RESULT_FORMAT, "matches": matches, **_unmatched(result)}


def verdict_to_dict(verdict: Verdict) -> dict[str, Any]:
    rival = verdict.rival
    return {
        "format": RESULT_FORMAT,
        "ok": bool(verdict.ok),
        "goal": verdict.goal,
        "problems": verdict.problems,
        "blocking": list(map(_pair, verdict.blocking)),
        "rival": None if rival is None else [json_value(match._asdict()) for match in rival],
        "margin": json_value(verdict.margin),
        "notes": verdict.notes,
    }


def summary_of(result: Matching) -> dict[str, Any]:
    return {
        "format": RESULT_FORMAT,
        "version": __version__,
        "goal": result.goal,
        "seed": result.seed,
        "size": result.size,
        "upper_bound": result.upper_bound,
        "optimal": bool(result.optimal),
        "proved": bool(result._proved),
        "whole_exists": json_value(result._whole_exists),
    }


def settings_of(result: Matching) -> dict[str, Any]:
    """Return what is needed, beside the goal and the seed, to repeat the run or check it."""
    market = result.market
    changes = sorted(result._capacity_changes.items())
    return {
        "capacity_changes": {market._names.key(agent): int(by) for agent, by in changes},
        "options": json_value(result._options),
        "read_options": json_value(dict(market._read_options)),
        "sources": [{"name": name, "sha256": digest} for name, digest in market._sources],
    }


def json_value(value: object) -> Any:
    """Return the nearest thing that JSON has. What it lacks, such as infinity, becomes text."""
    if isinstance(value, np.number | np.bool_ | np.str_):
        value = value.item()
    if isinstance(value, Mapping):
        return {str(key): json_value(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [json_value(item) for item in value]
    if isinstance(value, float):
        return value if math.isfinite(value) else str(value)
    return value if isinstance(value, str | int | None) else str(value)


def json_name(name: Hashable) -> Any:
    """Return a name in a form that `Names.find` knows it by."""
    if type(name) in (str, int):
        return name
    if isinstance(name, tuple):
        parts = json_value(name)
        return parts if tuple(parts) == name else str(name)
    return json_value(name)


def json_text(stored: Mapping[str, Any], *, ascii_only: bool = False) -> str:
    """Write one key per line, and one line per item of a list of records."""
    encode = json.JSONEncoder(ensure_ascii=ascii_only, allow_nan=False).encode

    def written(value: Any) -> str:
        if isinstance(value, list) and value and isinstance(value[0], dict):
            return "[\n    " + ",\n    ".join(map(encode, value)) + "\n  ]"
        return encode(value)

    lines = (f"  {encode(key)}: {written(value)}" for key, value in stored.items())
    return "{\n" + ",\n".join(lines) + "\n}\n"


def _pair(pair: Pair) -> dict[str, Any]:
    return {"a": json_value(pair.a), "b": json_value(pair.b)}


def _names(market: Market, agents: Ints) -> list[Any]:
    return list(map(json_name, market._names.take(agents)))


def _matches(result: Matching) -> list[dict[str, Any]]:
    market, (edges, share) = result.market, result._shares
    a, b = (_names(market, ends[edges]) for ends in (market._graph.a, market._graph.b))
    numbers = (column.tolist() for column in (share, edges, *result._match_ranks))
    matches = [
        {"a": a, "b": b, "share": share, "edge": edge, "rank_a": x or None, "rank_b": y or None}
        for a, b, share, edge, x, y in zip(a, b, *numbers, strict=True)
    ]
    if market._edge_ids is not None:
        for match in matches:
            match["id"] = market._edge_ids[match["edge"]]
    return matches


def _unmatched(result: Matching) -> dict[str, list[Any]]:
    market, agents = result.market, result._unmatched
    lists = {"unmatched": agents}
    if market._graph.side is not None:
        second = market._graph.side[agents]
        lists |= {"unmatched_a": agents[~second], "unmatched_b": agents[second]}
    return {key: _names(market, part) for key, part in lists.items()}
