"""A result as JSON. This is a stored format: keys may be added, and none may change its meaning."""

import json
from collections.abc import Iterable, Mapping
from typing import Any

from pairwell.checks.verdict import Verdict
from pairwell.model.graph import Ints
from pairwell.model.grouping import PLAN_FORMAT, Plan
from pairwell.model.market import MarketData
from pairwell.model.result import Listing, Pair, Result
from pairwell.model.stored import RESULT_FORMAT, json_name, json_value
from pairwell.model.version import VERSION
from pairwell.output.ranks import rank_proof
from pairwell.output.rooms import room_numbers
from pairwell.output.roster import shown_pairs
from pairwell.output.view import View


def stored_result(view: View) -> dict[str, Any]:
    """Return the result, made only of values that strict JSON can hold."""
    outcome = view.outcome
    if isinstance(outcome, Plan):
        return _stored_plan(view, outcome)
    return _handout(view, outcome) if view.handout else _stored_matching(view, outcome)


def _stored_plan(view: View, plan: Plan) -> dict[str, Any]:
    slots: list[dict[str, Any]] = []
    for slot, named in zip(plan.slots, plan.named(), strict=True):
        if view.has_sides:
            slots.append({"matches": [{"a": a, "b": b} for a, b in sorted(named, key=repr)]})
        else:
            groups = [[json_name(view.names[v]) for v in view.sorted(group)] for group in slot]
            slots.append({"groups": groups})
    body = {"slots": slots} if plan.goal == "slots" else slots[0]
    if view.handout:
        return {"format": PLAN_FORMAT, "goal": plan.goal, **body, **labels_of(view)}
    words = {"claims": list(plan.claims), "unmet": view.unmet, "notes": plan.notes}
    return summary_of(view) | body | _listings(plan.listings) | words | settings_of(view)


def _stored_matching(view: View, result: Result) -> dict[str, Any]:
    market = result.market
    stored = {
        **summary_of(view),
        "matches": _matches(result),
        "cycles": [_names(market, cycle) for cycle in result.cycles],
        **_unmatched(result),
        "blocking": list(map(_pair, result.blocking)),
        **_listings(result.listings),
        "unmet": view.unmet,
        "notes": result.notes,
        **settings_of(view),
    }
    if result.certificate is not None:
        from pairwell.checks.certificate_json import certificate_to_json

        stored["certificate"] = certificate_to_json(market, result.certificate)
    return stored


def _handout(view: View, result: Result) -> dict[str, Any]:
    """Return only who is with whom, in an order that says nothing of anyone's preferences."""
    *ends, share = shown_pairs(result)
    a, b = (_names(result.market, agents) for agents in ends)
    rows = sorted(zip(a, b, share.tolist(), strict=True), key=lambda row: repr(row).casefold())
    matches = [{"a": a, "b": b, "share": share} for a, b, share in rows]
    return {"format": RESULT_FORMAT, "matches": matches, **_unmatched(result), **labels_of(view)}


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


def summary_of(view: View) -> dict[str, Any]:
    result = view.outcome
    run = {"version": VERSION, "goal": result.goal, "seed": result.seed}
    if isinstance(result, Plan):
        from pairwell.checks.groups import tally

        return {
            "format": PLAN_FORMAT,
            **run,
            "optimal": result.optimal,
            "figures": tally(result)._asdict(),
            "upper_bounds": dict(result.bounds),
        }
    return {
        "format": RESULT_FORMAT,
        **run,
        "size": result.size,
        "upper_bound": result.upper_bound,
        "optimal": bool(result.optimal),
        "proved": bool(result.proved),
        "whole_exists": json_value(result.whole_exists),
        "profile": result.profile(),
        "ranks_optimal": bool(result.ranks_optimal),
        "ranks_gap": json_value(rank_proof(result).gap),
    }


def settings_of(view: View) -> dict[str, Any]:
    """Return what is needed, beside the goal and the seed, to repeat the run or check it."""
    outcome, market = view.outcome, view.market
    stored = {"options": json_value(outcome.options), **market_settings(market)}
    if isinstance(outcome, Result):
        changes = sorted(outcome.capacity_changes.items())
        stored = {"capacity_changes": {market.names.key(v): int(by) for v, by in changes}} | stored
        if outcome.earlier_rooms and (numbers := room_numbers(outcome)):
            stored["rooms"] = numbers
    if outcome.is_edited:
        stored["edited"] = True
    return stored | labels_of(view)


def labels_of(view: View) -> dict[str, Any]:
    labels = {"title": view.title, "room_names": view.room_names}
    return {key: label for key, label in labels.items() if label}


def market_settings(market: MarketData) -> dict[str, Any]:
    from pairwell.rules.table import stored_rules

    rules = stored_rules(market)
    return {
        "read_options": json_value(dict(market.read_options)),
        **({"rules": rules} if rules else {}),
        "sources": [{"name": name, "sha256": digest} for name, digest in market.sources],
    }


def _listings(listings: Iterable[Listing]) -> dict[str, Any]:
    return {
        listing.key: [
            dict(zip(listing.headings, json_value(row), strict=True)) for row in listing.rows
        ]
        for listing in listings
    }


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


def _names(market: MarketData, agents: Ints) -> list[Any]:
    return list(map(json_name, market.names.take(agents)))


def _matches(result: Result) -> list[dict[str, Any]]:
    market, (edges, share) = result.market, result.shares
    a, b = (_names(market, ends) for ends in market.graph.ends(edges))
    numbers = (column.tolist() for column in (share, edges, *result.match_ranks))
    matches = [
        {"a": a, "b": b, "share": share, "edge": edge, "rank_a": x or None, "rank_b": y or None}
        for a, b, share, edge, x, y in zip(a, b, *numbers, strict=True)
    ]
    if market.edge_ids is not None:
        for match in matches:
            match["id"] = market.edge_ids[match["edge"]]
    return matches


def _unmatched(result: Result) -> dict[str, list[Any]]:
    market, agents = result.market, result.unmatched
    lists = {"unmatched": agents}
    if market.graph.side is not None:
        second = market.graph.side[agents]
        lists |= {"unmatched_a": agents[~second], "unmatched_b": agents[second]}
    return {key: _names(market, part) for key, part in lists.items()}
