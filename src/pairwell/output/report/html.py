"""A result as one HTML file that needs nothing else: the report, or the hand-out."""

import base64
import hashlib
import json
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from pairwell.model.market import MarketData
from pairwell.model.result import Listing, Result
from pairwell.model.sides import hosts_of
from pairwell.model.stored import json_value
from pairwell.model.version import VERSION
from pairwell.model.words import party, printable
from pairwell.output.boards import boards_of
from pairwell.output.files.result_json import market_settings
from pairwell.output.listings import all_listings
from pairwell.output.remedies import remedies
from pairwell.output.report.figures import Chart, Dot, charts, ring
from pairwell.output.report.people import people_table
from pairwell.output.report.templating import asset, environment
from pairwell.output.summary import first_lines, headline, proofs
from pairwell.output.view import View

# More are too many to look through room by room.
_MOST_ON_BOARDS = 2000


class Report(NamedTuple):
    """What the report shows, and the hand-out does not."""

    headline: str
    first_lines: list[str]
    proofs: list[str]
    remedies: list[str]
    charts: list[Chart]
    name_lists: list[tuple[str, list[str]]]
    listings: list[Listing]
    notes: list[str]
    settings: list[tuple[str, str]]
    capacity_changes: Sequence[tuple[str, int, int]] = ()
    blocking: Sequence[str] = ()
    rings: Sequence[tuple[list[str], list[Dot]]] = ()


def render_report(view: View) -> str:
    """Return the report, or the hand-out, which depends only on who is with whom."""
    content = {
        "title": view.heading,
        "table": people_table(view),
        "boards": boards_of(view) if view.market.n_agents <= _MOST_ON_BOARDS else [],
    }
    if not view.handout:
        return _document("report.html", report=_report(view), **content)
    has_halves = isinstance(view.outcome, Result) and (view.outcome.shares.share < 1).any()
    return _document("handout.html", has_halves=has_halves, is_schedule=view.is_schedule, **content)


def _report(view: View) -> Report:
    outcome, market = view.outcome, view.market
    report = Report(
        headline(view),
        first_lines(view),
        proofs(view),
        list(map(view.wording, remedies(view))),
        charts(view),
        _name_lists(view),
        all_listings(view),
        list(map(view.wording, outcome.notes)),
        _repeat_facts(market, outcome.goal, outcome.options, outcome.seed),
    )
    if not isinstance(outcome, Result):
        return report
    cycles = [list(map(view.name, cycle.tolist())) for cycle in outcome.cycles]
    return report._replace(
        capacity_changes=[
            (view.name(agent), market.capacity_of(agent), market.capacity_of(agent) + change)
            for agent, change in sorted(outcome.capacity_changes.items())
        ],
        blocking=[printable(f"{party(a)} and {party(b)}") for a, b in outcome.blocking],
        rings=[(members, ring(members)) for members in cycles],
    )


def _name_lists(view: View) -> list[tuple[str, list[str]]]:
    lists = {"Got nothing that they asked for": view.disappointed}
    if isinstance(view.outcome, Result):
        alone = view.outcome.unmatched
        is_place = hosts_of(view.market)[alone]
        lists = {
            "Unmatched": alone[~is_place],
            "Placed, but with nothing that they asked for": np.setdiff1d(view.disappointed, alone),
            "Places that stay empty": alone[is_place],
        }
    return [
        (title, list(map(view.name, view.sorted(agents.tolist()))))
        for title, agents in lists.items()
        if len(agents)
    ]


def _document(template: str, **content: Any) -> str:
    script = asset("people.js")
    # The file's own policy lets this script run, and nothing else run or load.
    script_hash = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    page = environment().get_template(template)
    return page.render(style=asset("style.css"), script=script, script_hash=script_hash, **content)


def _repeat_facts(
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
