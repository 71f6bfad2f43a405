"""A result as one HTML file that needs nothing else: the report, or the hand-out."""

import base64
import hashlib
import json
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from pairwell.model.market import MarketData
from pairwell.model.result import Listing, Result
from pairwell.model.sides import hosts_of
from pairwell.model.stored import json_value
from pairwell.model.version import VERSION
from pairwell.model.words import party, printable
from pairwell.output.explaining.explain import explainer_of
from pairwell.output.files.result_json import market_settings
from pairwell.output.ranks import rank_lines
from pairwell.output.remedies import remedies
from pairwell.output.report.figures import Chart, Dot, charts, ring
from pairwell.output.report.people import Table, people_table
from pairwell.output.report.templating import asset, environment
from pairwell.output.rooms import in_order, rooms
from pairwell.output.text import guarantees, headline

_MOST_IN_ROOMS = 2000


class View(NamedTuple):
    """All that the report and the page show of a result."""

    headline: str
    guarantees: list[str]
    remedies: list[str]
    charts: list[Chart]
    capacity_changes: list[tuple[str, int, int]]
    blocking: list[str]
    rings: list[tuple[list[str], list[Dot]]]
    unmatched: list[tuple[str, list[str]]]
    listings: list[Listing]
    table: Table
    notes: list[str]
    settings: list[tuple[str, str]]


def render_report(result: Result, *, handout: bool = False) -> str:
    """Return the report, or the hand-out, which depends only on who is with whom."""
    if not handout:
        return document("report.html", view=view_of(result))
    table = people_table(result, handout=True)
    has_halves = (result.shares.share < 1).any()
    return document("handout.html", table=table, rooms=_named_rooms(result), has_halves=has_halves)


def view_of(result: Result) -> View:
    explainer = explainer_of(result)
    name, capacity = explainer.words.name, result.market.graph.capacity
    cycles = [list(map(name, cycle.tolist())) for cycle in result.cycles]
    alone = result.unmatched
    is_place = hosts_of(result.market)[alone]
    unmatched = {"Unmatched": alone[~is_place], "Places that stay empty": alone[is_place]}
    return View(
        headline(result),
        [*guarantees(result), *rank_lines(result)],
        remedies(result),
        charts(result, explainer.situation),
        [
            (name(agent), int(capacity[agent]), int(capacity[agent]) + change)
            for agent, change in sorted(result.capacity_changes.items())
        ],
        [printable(f"{party(a)} and {party(b)}") for a, b in result.blocking],
        [(members, ring(members)) for members in cycles],
        [
            (title, sorted(map(name, agents.tolist()), key=in_order))
            for title, agents in unmatched.items()
            if len(agents)
        ],
        list(result.listings),
        people_table(result, handout=False),
        result.notes,
        repeat_facts(result.market, result.goal, result.options, result.seed),
    )


def _named_rooms(result: Result) -> list[tuple[str, list[str]]]:
    """Return each room or place with its members, unless they are too many to look through."""
    if result.market.n_agents > _MOST_IN_ROOMS:
        return []
    name = explainer_of(result).words.name
    return [
        (room.title + " (half paired)" * (not room.is_settled), list(map(name, room.members)))
        for room in rooms(result)
    ]


def document(template: str, **content: Any) -> str:
    script = asset("people.js")
    # The file's own policy lets this script run, and nothing else run or load.
    script_hash = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    page = environment().get_template(template)
    return page.render(style=asset("style.css"), script=script, script_hash=script_hash, **content)


def repeat_facts(
    market: MarketData, goal: str, options: Mapping[str, Any], seed: int
) -> list[tuple[str, str]]:
    """Return what it takes to repeat a run."""
    stored = market_settings(market)
    sources = market.sources or (("Market made in Python", _fingerprint(market)),)
    options = stored["read_options"] | json_value(options) | stored.get("rules", {})
    options |= {name: "an earlier result" for name in ("keep", "not_again") if name in options}
    written = [f"{key}={json.dumps(value, ensure_ascii=False)}" for key, value in options.items()]
    return [
        *((name, f"SHA-256 {digest}") for name, digest in sources),
        ("Goal", goal),
        ("Options", ", ".join(written) or "defaults"),
        ("Seed", str(seed)),
        ("Version", f"pairwell {VERSION}"),
    ]


def _fingerprint(market: MarketData) -> str:
    """Hash a market that came from no file: its names, pairings, scores and capacities."""
    graph, couples = market.graph.keeping(market.graph.outline), market.couples
    arrays = [graph.a, graph.b, graph.score_a, graph.score_b, graph.capacity, graph.weight]
    arrays += [market.avoided] if graph.m < market.n_edges else []
    arrays += [*(graph.thresholds or ())]
    if couples is not None:
        arrays += [couples.members, couples.couple, couples.edges, couples.score]
    digest = hashlib.sha256(json.dumps(list(map(str, market.agents))).encode())
    for array in arrays:
        if array is not None:
            digest.update(np.ascontiguousarray(array, "<f8").tobytes())
    return digest.hexdigest()
