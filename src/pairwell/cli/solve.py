"""`pairwell solve`."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Annotated, Literal

from pairwell.cli import terminal
from pairwell.cli.flags import Flags, option, switch
from pairwell.cli.jobs import asked_for, read_and_pin, read_market
from pairwell.goals.table import DEFAULT_GOAL, GOALS
from pairwell.model.errors import InputError, Problem
from pairwell.model.messages import Mention, Message
from pairwell.model.words import listing
from pairwell.output.files.replacing import require_output

_OUTPUT = "Output"

EXAMPLES = [
    "pairwell solve responses.xlsx --whole --unlisted last -o rooms.xlsx",
    "pairwell solve choices.xlsx --capacity 10 --minimum 5 -o workshops.xlsx",
    "pairwell solve year.xlsx --groups 3 --balance Gender -o classes.xlsx",
]


def _promises() -> str:
    titles = {name: name for name in GOALS} | {DEFAULT_GOAL: f"{DEFAULT_GOAL} (the default)"}
    return " ".join(f"{titles[name]}: {goal.promise}" for name, goal in GOALS.items())


def solve(
    flags: Flags,
    goal: Annotated[
        Literal[tuple(GOALS)] | None,  # type: ignore[valid-type]
        option(_promises(), value="GOAL"),
    ] = None,
    output: Annotated[
        list[str] | None,
        option(
            "Save as .xlsx, .csv, .html or .json.", "--output", "-o", value="FILE", panel=_OUTPUT
        ),
    ] = None,
    handout: Annotated[
        bool, switch("Save only who is with whom, to hand out.", "--handout", panel=_OUTPUT)
    ] = False,
    save_job: Annotated[
        str | None, option("Save the job, to repeat it later.", value="job.toml", panel=_OUTPUT)
    ] = None,
    json: Annotated[bool, switch("Print JSON instead of text.", "--json", panel=_OUTPUT)] = False,
) -> None:
    """Pair people by their preferences, and check the result."""
    from pairwell.jobs import saved
    from pairwell.output import outcomes
    from pairwell.output.files.result_json import json_text
    from pairwell.output.files.write import RESULT_SUFFIXES

    job, stored_result, is_changed = asked_for(flags, goal)
    paths = output or []
    if handout and not paths:
        raise InputError("--handout is about the saved file. Name one, like -o pairs.xlsx.")
    # A result may replace the one that it keeps, as that has been read by then.
    sources = [
        flags.files["source"],
        *(path for path in job.paths if path != job.options.get("keep")),
    ]
    for path in paths:
        require_output(path, RESULT_SUFFIXES, sources)
    if save_job:
        market, job = read_and_pin(saved.ready_to_save(job, save_job))
    else:
        market = read_market(job)
    if stored_result and is_changed and "keep" not in flags.options:
        terminal.tell_notes([_solved_afresh(stored_result.name)])
    with terminal.working("Solving") as progress:
        if stored_result and not is_changed:
            from pairwell.jobs.reopening import reopened, stored_in

            result = reopened(job, market, stored_in(stored_result), progress)
        else:
            result = job.solve(market, progress)
    terminal.tell_notes(result.own_notes)
    with terminal.working("Writing"):
        if json:
            text = json_text(outcomes.to_dict(result, **job.output), ascii_only=True)
        else:
            text = outcomes.describe(result, notes=False, **job.output)
    savers = {
        path: partial(outcomes.save, result, path, handout=handout, **job.output) for path in paths
    }
    if save_job:
        savers = {save_job: partial(saved.save, job, save_job, result), **savers}
    try:
        (terminal.show if json else terminal.show_result)(text)
    finally:
        _save_each(savers)


def _solved_afresh(path: str) -> str:
    return Message(
        "The options change the saved job, so it is solved afresh. To move as few as possible "
        "from its result, add ",
        Mention("keep", path),
        ".",
    )


def _save_each(savers: Mapping[str, Callable[[], None]]) -> None:
    """One file that cannot be written, say because Excel has it open, must not cost the others."""
    done: list[str] = []
    problems: list[Problem] = []
    with terminal.working("Writing"):
        for path, save in savers.items():
            try:
                save()
                done.append(path)
            except InputError as error:
                problems += [p if p.file else Problem(p.message, path) for p in error.problems]
    if done or problems:
        terminal.tell(f"Saved {listing(done)}." if done else "No file was saved.")
    if problems:
        raise InputError(*problems)
