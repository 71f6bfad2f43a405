"""From a command's files and flags to a job."""

from pairwell.cli import terminal
from pairwell.cli.flags import Flags
from pairwell.goals.table import PLANNERS
from pairwell.jobs.job import Job
from pairwell.model.errors import InputError
from pairwell.model.market import MarketData


def job_of(flags: Flags, goal: str | None = None) -> Job:
    """The first file may be a saved job, which the flags then override."""
    from pairwell.jobs.saved import open_if_job

    files = dict(flags.files)
    saved = open_if_job(files["source"])
    if saved is not None:
        del files["source"]
    job = (saved or Job({})).changed(goal=goal, **flags._replace(files=files)._asdict())
    require_one_stdin(job.paths)
    return job


def require_one_stdin(files: list[str]) -> None:
    if files.count("-") > 1:
        raise InputError('Only one file can be "-", the standard input. Name the others.')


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
