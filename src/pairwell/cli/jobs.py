"""From a command's files and flags to a job."""

from dataclasses import replace
from typing import NamedTuple

from pairwell.cli import terminal
from pairwell.cli.flags import Flags
from pairwell.goals.table import PLANNERS
from pairwell.jobs.files import HeldFile
from pairwell.jobs.job import Job
from pairwell.jobs.saved import open_if_job
from pairwell.model.errors import InputError
from pairwell.model.market import MarketData


class Asked(NamedTuple):
    job: Job
    stored_result: HeldFile | None = None  # that of a .pairwell file
    is_changed: bool = False  # whether flags make it another job than the one that was saved


def asked_for(flags: Flags, goal: str | None = None) -> Asked:
    """The first file may be a saved job, which the flags then override."""
    saved = open_if_job(flags.files["source"])
    if saved is None:
        asked = Asked(Job({}).changed(goal=goal, **flags._asdict()))
    else:
        others = {role: file for role, file in flags.files.items() if role != "source"}
        job = saved.job.changed(goal=goal, **flags._replace(files=others)._asdict())
        asked = Asked(job, saved.result, replace(job, output=saved.job.output) != saved.job)
    require_one_stdin(asked.job.paths)
    return asked


def require_one_stdin(files: list[str]) -> None:
    if files.count("-") > 1:
        raise InputError('Only one file can be "-", the standard input. Name the others.')


def read_market(job: Job) -> MarketData:
    """Read the market, and say how."""
    with terminal.working("Reading"):
        market = job.read()
    _tell_reading(job, market)
    return market


def read_and_pin(job: Job) -> tuple[MarketData, Job]:
    with terminal.working("Reading"):
        market, pinned = job.read_and_pin()
    _tell_reading(job, market)
    return market, pinned


def _tell_reading(job: Job, market: MarketData) -> None:
    if job.goal in PLANNERS:
        from pairwell.model.grouping import planning_notes

        terminal.tell_notes(planning_notes(market))
    else:
        terminal.tell_notes(market.notes)
