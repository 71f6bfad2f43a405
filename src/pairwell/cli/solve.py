"""`pairwell solve`."""

from typing import Annotated, Literal

import pairwell as pw
from pairwell.cli import goals, terminal
from pairwell.cli.inputs import Inputs, option, switch
from pairwell.errors import InputError
from pairwell.io.output_files import require_output
from pairwell.words import listing

_SEARCH = "How hard to search (stable goal)"
_OUTPUT = "Output"

EXAMPLES = [
    "pairwell solve responses.xlsx --whole -o pairs.xlsx",
    "pairwell solve responses.xlsx --whole --unlisted last --handout -o rooms.html",
    "pairwell solve students.csv projects.csv --capacities places.csv",
    "pairwell solve responses.xlsx --goal popular --break-ties",
]


def solve(
    inputs: Inputs,
    goal: Annotated[
        Literal["stable", "popular"],
        option(
            "stable (the default): no two would both rather be with each other. "
            "popular: no other arrangement would win a vote; it can place more people."
        ),
    ] = "stable",
    whole: Annotated[
        bool, switch("Only whole pairs, as rooms need: no odd cycles of half pairs.", "--whole")
    ] = False,
    seed: Annotated[
        int, option("Breaks ties. The same seed gives the same result. Default: 0.", value="N")
    ] = 0,
    output: Annotated[
        list[str] | None,
        option(
            "Save as .xlsx, .csv, .html (a report) or .json. Repeatable.",
            "--output",
            "-o",
            value="FILE",
            panel=_OUTPUT,
        ),
    ] = None,
    handout: Annotated[
        bool,
        switch(
            "Save only who is with whom, and nothing of anyone's preferences.",
            "--handout",
            panel=_OUTPUT,
        ),
    ] = False,
    json: Annotated[bool, switch("Print JSON instead of text.", "--json", panel=_OUTPUT)] = False,
    favour: Annotated[
        Literal["a", "b"] | None,
        option(
            "The side that does best: a, the first, or b. Default: the applicants.",
            panel=goals.STABLE,
        ),
    ] = None,
    adjust: Annotated[
        Literal["up", "down", "balanced"] | None,
        option("Which way a capacity may move by 1 for couples. Default: up.", panel=goals.STABLE),
    ] = None,
    gamma: goals.Gamma = None,
    delta: goals.Delta = None,
    unmatched_score: goals.UnmatchedScore = None,
    rounds: Annotated[
        int | None,
        option("Rounds of search for a larger result; 0 for none.", value="N", panel=_SEARCH),
    ] = None,
    exact: Annotated[
        bool, switch("Go on until the result is proved the largest.", "--exact", panel=_SEARCH)
    ] = False,
    time_limit: Annotated[
        float | None,
        option("Stop after this long, with the best so far.", value="SECONDS", panel=_SEARCH),
    ] = None,
    among: goals.Among = None,
    critical: goals.Critical = None,
    break_ties: Annotated[
        bool,
        switch(
            "Break ties by lottery, as this goal allows none.", "--break-ties", panel=goals.POPULAR
        ),
    ] = False,
) -> None:
    """Pair people by their preferences, and check the result."""
    from pairwell.io.result_json import json_text
    from pairwell.io.write import RESULT_SUFFIXES, save_result
    from pairwell.report.text import describe

    search = goals.given(rounds=rounds, exact=exact, time_limit=time_limit)
    thresholds = goals.given(gamma=gamma, delta=delta, unmatched_score=unmatched_score)
    options = goals.for_goal(
        goal,
        stable=search | thresholds | goals.given(favour=favour, adjust=adjust),
        popular=goals.given(among=among, critical=critical, break_ties=break_ties),
    )
    paths = output or []
    if handout and not paths:
        raise InputError("--handout is about the saved file. Name one, like -o pairs.xlsx.")
    for path in paths:
        require_output(path, RESULT_SUFFIXES, inputs.files)

    market = inputs.read()
    with terminal.working("Solving") as progress:
        if goal == "stable":
            result = pw.stable(market, whole=whole, seed=seed, progress=progress, **options)
        else:
            result = pw.popular(market, whole=whole, seed=seed, **options)
    terminal.tell_notes(result._notes)
    with terminal.working("Writing"):
        text = (
            json_text(result.to_dict(), ascii_only=True) if json else describe(result, notes=False)
        )
        save_result(result, *paths, handout=handout)
    terminal.show(text)
    if paths:
        terminal.tell(f"Saved {listing(paths)}.")
