"""From a command's files and flags to a job."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pairwell.cli import terminal
from pairwell.cli.inputs import Inputs, require_one_stdin
from pairwell.cli.options import RuleFlags
from pairwell.goals.table import PLANNERS
from pairwell.jobs.job import Job
from pairwell.model.market import MarketData


def job_of(
    inputs: Inputs,
    rules: RuleFlags,
    goal: str | None = None,
    options: Mapping[str, Any] | None = None,
) -> Job:
    """The first file may be a saved job, which the flags then override."""
    from pairwell.jobs.saved import open_if_job

    flagged = inputs.job()
    saved = open_if_job(inputs.file)
    if saved is not None:
        flagged = replace(flagged, files={k: v for k, v in flagged.files.items() if k != "source"})
    job = (saved or flagged).changed(
        files=flagged.files,
        reading=flagged.reading,
        rules=rules.keywords,
        goal=goal,
        options=options or {},
    )
    require_one_stdin(job.paths)
    return job


def read_market(job: Job) -> MarketData:
    """Read the market, and say how."""
    with terminal.working("Reading"):
        market = job.read()
    if job.goal in PLANNERS:
        from pairwell.model.grouping import planning_notes

        terminal.tell_notes(planning_notes(market))
    else:
        terminal.tell_notes(market.notes)
    return market
