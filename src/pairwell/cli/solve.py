"""`pairwell solve`."""

from typing import Annotated, Literal

from pairwell.cli import goals, terminal
from pairwell.cli.inputs import Inputs, option, read_market, switch
from pairwell.goals.table import DEFAULT_GOAL, GOALS
from pairwell.model.errors import InputError
from pairwell.model.words import listing
from pairwell.output.files.replacing import require_output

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
    goal: Annotated[goals.one_of(GOALS), option(goals.promises())] = DEFAULT_GOAL,  # type: ignore[valid-type]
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
    from pairwell.output.files.result_json import json_text, result_to_dict
    from pairwell.output.files.write import RESULT_SUFFIXES, save_result
    from pairwell.output.text import describe

    options = goals.given(
        whole=whole,
        seed=seed,
        rounds=rounds,
        exact=exact,
        time_limit=time_limit,
        gamma=gamma,
        delta=delta,
        unmatched_score=unmatched_score,
        favour=favour,
        adjust=adjust,
        among=among,
        critical=critical,
        break_ties=break_ties,
    )
    job = inputs.job(goal=goal, options=options)
    paths = output or []
    if handout and not paths:
        raise InputError("--handout is about the saved file. Name one, like -o pairs.xlsx.")
    for path in paths:
        require_output(path, RESULT_SUFFIXES, inputs.files)

    market = read_market(job)
    with terminal.working("Solving") as progress:
        result = job.solve(market, progress)
    terminal.tell_notes(result.own_notes)
    with terminal.working("Writing"):
        text = (
            json_text(result_to_dict(result), ascii_only=True)
            if json
            else describe(result, notes=False)
        )
        save_result(result, *paths, handout=handout)
    terminal.show(text)
    if paths:
        terminal.tell(f"Saved {listing(paths)}.")
