"""`pairwell check` and `pairwell explain`: questions about a result that was saved."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from typer import Exit

import pairwell as pw
from pairwell.cli import goals, terminal
from pairwell.cli.inputs import Inputs, option, require_one_stdin, switch
from pairwell.words import listing

CHECK_EXAMPLES = [
    "pairwell check responses.xlsx --result pairs.xlsx",
    "pairwell check responses.xlsx --result our-own-pairs.csv --goal popular",
]
EXPLAIN_EXAMPLES = [
    "pairwell explain responses.xlsx --result pairs.xlsx --who Ann",
    "pairwell explain responses.xlsx --result pairs.xlsx --who Ann --with Bo",
]

_Result = Annotated[
    str,
    option("A saved result (.json, .csv, .xlsx), or any table of pairs.", value="FILE"),
]
_Json = Annotated[bool, switch("Print JSON instead of text.", "--json")]


def check(
    inputs: Inputs,
    result: _Result,
    goal: Annotated[
        Literal["stable", "popular", "popular-mixed", "extra-popular"] | None,
        option(
            "stable, popular, popular-mixed or extra-popular. "
            "Default: the result's own goal, or else stable.",
            value="GOAL",
        ),
    ] = None,
    json: _Json = False,
    gamma: goals.Gamma = None,
    delta: goals.Delta = None,
    unmatched_score: goals.UnmatchedScore = None,
    among: goals.Among = None,
    critical: goals.Critical = None,
) -> None:
    """Check anyone's pairs, and list what speaks against them. Exits with 1 if they fail."""
    from pairwell.io.result_json import json_text, verdict_to_dict

    market, matching, settings = _opened(inputs, result)
    wanted = goal or settings.get("goal", "stable")
    options = goals.for_goal(
        wanted,
        stable=goals.given(gamma=gamma, delta=delta, unmatched_score=unmatched_score),
        popular=goals.given(among=among, critical=critical),
    )
    with terminal.working("Checking"):
        if wanted != "stable" and settings.get("options", {}).get("break_ties"):
            matching = _with_lottery(market, matching)
        verdict = pw.check(market, matching, wanted, **options)
    if verdict.problems and not market._graph.has_capacities:
        terminal.tell_notes(["If the result was made with --capacities, give that here too."])
    terminal.show(json_text(verdict_to_dict(verdict), ascii_only=True) if json else str(verdict))
    if not verdict.ok:
        raise Exit(1)


def explain(
    inputs: Inputs,
    result: _Result,
    who: Annotated[str, option("Whose outcome to explain.", value="NAME")],
    other: Annotated[
        str | None, option("Say why these two are not together.", "--with", value="NAME")
    ] = None,
    json: _Json = False,
) -> None:
    """Say why someone did not get a better choice, or why two are not together."""
    from pairwell.io.result_json import json_text, json_value

    market, matching, _ = _opened(inputs, result)
    found = pw.explain(market, matching, who, other)
    terminal.show(json_text(json_value(found.to_dict()), ascii_only=True) if json else str(found))


def _opened(inputs: Inputs, result: str) -> tuple[pw.Market, Any, Mapping[str, Any]]:
    """Read the market as it was read for the result, then the result's matching and settings."""
    from pairwell.io.result_read import read_result

    require_one_stdin([*inputs.files, result])
    saved = read_result(result)
    stored = saved.settings.get("read_options", {})
    if reused := [f"{k} = {v}" for k, v in stored.items() if k not in inputs.keywords]:
        terminal.tell_notes([f"Reading with the result's own options: {listing(reused)}."])
    market = inputs.read(defaults=stored)
    terminal.tell_notes(_changed_sources(saved.settings.get("sources", []), market))
    matching, notes = saved.matching(market)
    terminal.tell_notes(notes)
    return market, matching, saved.settings


def _with_lottery(market: pw.Market, stored: dict[str, Any]) -> dict[str, Any]:
    """A table does not hold the lists with their ties broken, so draw them again from its seed."""
    if "certificate" in stored:
        return stored
    demand = {k: v for k, v in stored["options"].items() if k in ("among", "critical")}
    again = pw.popular(market, seed=stored.get("seed", 0), break_ties=True, **demand)
    return stored | {"certificate": again._certificate.to_json(market)}


def _changed_sources(sources: list[Any], market: pw.Market) -> list[str]:
    digests = [digest for _, digest in market._sources]
    return [
        f"The result was made from {source.get('name')}, which has changed or is not given here."
        for source in sources
        if isinstance(source, dict) and source.get("sha256") not in digests
    ]
