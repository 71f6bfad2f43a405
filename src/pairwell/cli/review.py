"""`pairwell check` and `pairwell explain`: questions about a result that was saved."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Annotated, Any, Literal

from typer import Exit

from pairwell.cli import terminal
from pairwell.cli.flags import Flags, option, switch
from pairwell.cli.jobs import asked_for, read_market, require_one_stdin
from pairwell.goals.table import DEFAULT_GOAL, GOALS, NOTIONS, PLANNERS
from pairwell.jobs.job import Job, refuse_foreign
from pairwell.model.errors import InputError, Problem
from pairwell.model.market import MarketData
from pairwell.model.messages import as_flags, kind_of
from pairwell.model.option_table import FLAGGED, options_in
from pairwell.model.words import listing

if TYPE_CHECKING:
    from pairwell.reading.results import SavedResult

CHECK_EXAMPLES = [
    "pairwell check responses.xlsx --result pairs.xlsx",
    "pairwell check responses.xlsx --result our-own-pairs.csv --goal popular",
]
EXPLAIN_EXAMPLES = [
    "pairwell explain responses.xlsx --result pairs.xlsx --who Ann",
    "pairwell explain responses.xlsx --result pairs.xlsx --who Ann --with Bo",
]

# The options that say what a goal means. `check` has a time limit of its own.
CHECK_OPTIONS = {name for goal in GOALS.values() for name in goal.check_options} - {"time_limit"}

_MOST_SHOWN = 300  # characters of options

_Result = Annotated[
    str | None,
    option(
        "A saved result (.json, .csv, .xlsx, .pairwell), or any table of pairs. "
        "Default: the one in the .pairwell job.",
        value="FILE",
    ),
]
_Json = Annotated[bool, switch("Print JSON instead of text.", "--json")]


def check(
    flags: Flags,
    result: _Result = None,
    goal: Annotated[
        Literal[tuple(NOTIONS)] | None,  # type: ignore[valid-type]
        option(
            f"{listing(list(NOTIONS), 20, 'or')}. Default: the result's own goal, or else stable.",
            value="GOAL",
        ),
    ] = None,
    time_limit: Annotated[
        float | None, option("Give up on popularity after this long.", value="SECONDS")
    ] = None,
    json: _Json = False,
) -> None:
    """Check anyone's pairs, and list what speaks against them. Exits with 1 if they fail."""
    from pairwell.jobs import reviewing
    from pairwell.jobs.resolving import resolved_options
    from pairwell.output.files.result_json import json_text, verdict_to_dict

    market, matching, saved = _opened(flags, result)
    wanted = goal or saved.settings.get("goal", DEFAULT_GOAL)
    wanted_options = flags.options | ({} if time_limit is None else {"time_limit": time_limit})
    options = resolved_options(market, wanted_options)
    judge = NOTIONS.get(wanted)
    if judge:
        refuse_foreign(wanted, options, judge.check_options)
    with terminal.working("Checking"):
        if judge and judge.name == saved.settings.get("goal"):
            matching = _with_proof(market, matching, saved)
        verdict = reviewing.check(market, matching, wanted, **options)
    is_overfull = any(kind_of(problem) == "overfull" for problem in verdict.problems)
    if is_overfull and not market.graph.has_capacities:
        terminal.tell_notes(["If the result was made with --capacities, give that here too."])
    terminal.show(json_text(verdict_to_dict(verdict), ascii_only=True) if json else str(verdict))
    if not verdict.ok:
        raise Exit(1)


def explain(
    flags: Flags,
    who: Annotated[str, option("Whose outcome to explain.", value="NAME")],
    result: _Result = None,
    other: Annotated[
        str | None, option("Say why these two are not together.", "--with", value="NAME")
    ] = None,
    json: _Json = False,
) -> None:
    """Say why someone did not get a better choice, or why two are not together."""
    from pairwell.jobs import reviewing
    from pairwell.output.files.result_json import json_text

    market, matching, saved = _opened(flags, result)
    with terminal.working("Explaining"):
        found = reviewing.explain(market, _with_proof(market, matching, saved), who, other)
    if json:
        terminal.show(json_text(found.to_dict(), ascii_only=True))
    else:
        terminal.show_prose(str(found))


def _opened(flags: Flags, result: str | None) -> tuple[MarketData, Any, "SavedResult"]:
    """Read the market as it was read for the result, then the matching in that result."""
    from pairwell.jobs.resolving import result_source
    from pairwell.reading.results import read_result

    job, stored_result, _ = asked_for(flags._replace(options={}))
    if result is None and stored_result:
        result = stored_result.name
    if result is None:
        raise InputError("Name the saved result, like --result pairs.xlsx.")
    require_one_stdin([*job.paths, result])
    saved = read_result(result_source(result))
    stored = saved.settings.get("read_options", {})
    reused = {name: value for name, value in stored.items() if name not in job.reading}
    if reused:
        terminal.tell_notes([f"Reading with the result's own options: {_as_typed(reused)}."])
    # The result's own rules come first, and those given here add to them.
    own = Job(job.files, stored, saved.settings.get("rules", {}), headings=job.headings)
    _require_sound(own.rules, result)
    goal = saved.settings.get("goal")
    # Groups and schedules read a file differently: choices are optional, and may be one-way.
    planner = goal if goal in PLANNERS else None
    sources = [source for source in saved.settings.get("sources", []) if isinstance(source, dict)]
    try:
        market = read_market(own.changed(reading=job.reading, rules=job.rules, goal=planner))
    except InputError:
        if len(sources) > len(job.files):
            raise InputError(_files_forgotten(sources)) from None
        raise
    terminal.tell_notes(_changed_sources(sources, market))
    matching, notes = saved.matching(market)
    terminal.tell_notes(notes)
    return market, matching, saved


def _as_typed(options: Mapping[str, Any]) -> str:
    """What was set on the page may have no flag. A long list is cut short."""
    flags = as_flags({name: value for name, value in options.items() if name in FLAGGED})
    text = " ".join([flags, *(name for name in options if name not in FLAGGED)]).strip()
    return text if len(text) <= _MOST_SHOWN else f"{text[:_MOST_SHOWN]} .."


def _require_sound(rules: Mapping[str, Any], result: str) -> None:
    """A result holds its rules in full, so one that names another file has been tampered with."""
    damaged = InputError(Problem('its "rules" are damaged. Solve again.', result))
    known = options_in("rules")
    if not all(known[name].type.fits(value) for name, value in rules.items() if name in known):
        raise damaged
    if any(isinstance(item, str) for item in rules.get("not_again", [])):
        raise damaged


def _with_proof(market: MarketData, matching: Any, saved: "SavedResult") -> Any:
    goal = GOALS.get(saved.settings.get("goal", DEFAULT_GOAL))
    return goal.with_proof(market, matching, saved.settings) if goal and saved.tables else matching


def _files_forgotten(sources: list[dict[str, Any]]) -> str:
    """Without a class list or a table of places, the faults that follow would mislead."""
    names = listing([source.get("name") for source in sources])
    return (
        f"The result was made from {names}, and cannot be read with fewer files. "
        "Give them all as they were given to solve, or give the saved job."
    )


def _changed_sources(sources: list[dict[str, Any]], market: MarketData) -> list[str]:
    digests = [digest for _, digest in market.sources]
    return [
        f"The result was made from {source.get('name')}, which has changed or is not given here."
        for source in sources
        if source.get("sha256") not in digests
    ]
