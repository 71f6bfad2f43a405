"""One browser tab's job, and its results so far. All of it is in memory."""

import threading
from collections.abc import Mapping
from dataclasses import replace

from starlette.exceptions import HTTPException

from pairwell.goals.table import EVERY_GOAL, PLANNERS
from pairwell.jobs.archive import RESULT_MEMBER
from pairwell.jobs.bundle import open_bundle
from pairwell.jobs.files import File, HeldFile, is_bundle
from pairwell.jobs.job import Job
from pairwell.model.errors import InputError, Problem
from pairwell.model.market import MarketData
from pairwell.reading.preview import Preview
from pairwell.web.guards import MOST_BYTES, TOO_LARGE
from pairwell.web.pins import Pins
from pairwell.web.runs import Run, Task
from pairwell.web.steps import Step
from pairwell.web.uploads import added, replaced_role

_MOST_STEPS = 100


class Workspace:
    def __init__(self) -> None:
        self.job = Job({})  # as it now stands, which may be ahead of the last result
        self.steps: list[Step] = []
        self.runs: dict[str, Run] = {}
        self.colour_by: str | None = None  # a column, or "" for none; None until it is chosen
        self._before: Step | None = None  # what the runs are a change to
        self._previews: list[tuple[Job, Preview]] = []
        # Some steps cannot be stopped halfway, so an abandoned run leaves room for the next.
        self._lanes = {goal: threading.Semaphore(2) for goal in EVERY_GOAL}
        self._reading = threading.Lock()

    def add(self, file: HeldFile, role: str = "") -> str:
        """Add an input, or open a saved job. Return the name of the run, if one has started."""
        if file.name.lower().endswith(".toml"):
            message = (
                "this job only names its files, and the page opens none by itself. Add the files, "
                "or a job that was saved as a .pairwell file."
            )
            raise InputError(Problem(message, file.name))
        if is_bundle(file):
            job, members = open_bundle(file)
            result = members.get(RESULT_MEMBER)
            if role != "not_again":
                return self._resume(job, result)
            if result is None:
                raise InputError(Problem("this job was saved before it had a result.", file.name))
            file = HeldFile(f"{file.name}.json", result)
        # An input gives way to one of the same name. Earlier results add up, whatever their names.
        replaced = [] if role == "not_again" else self.job.files.values()
        kept = [old for old in _files_of(self.job) if old not in replaced or old.name != file.name]
        _require_room([*kept, file])
        role = role or (replaced_role(self.job, file) if self.steps else "")
        self.job = added(self.job, file, role)
        # The steps that could be undone hold the files that they had.
        while self.steps[1:] and not _has_room(self._all_files()):
            del self.steps[0]
        return ""

    def _all_files(self) -> list[HeldFile]:
        jobs = [self.job, *(step.job for step in self.steps)]
        return list({id(file): file for job in jobs for file in _files_of(job)}.values())

    def _resume(self, job: Job, result: bytes | None) -> str:
        _require_room([*_files_of(job), HeldFile(RESULT_MEMBER, result or b"")])
        self.cancel()
        self.job, self.steps, self.runs = job, [], {}
        if result is None:
            return ""
        self.start({job.goal: Task(job, stored=HeldFile(RESULT_MEMBER, result))})
        return job.goal

    def preview(self, job: Job | None = None) -> Preview:
        """Read a job's files; by default the present ones, with only the choices that were made."""
        if job is None:
            reading = {k: v for k, v in self.job.reading.items() if k != "unlisted"}
            found = self.preview(replace(self.job, reading=reading))
            # Where no choice is returned, the page's usual answer, to place everyone, will do.
            if any("unlisted" in offer.options for offer in found.offers):
                return self.preview(replace(self.job, reading={**reading, "unlisted": "last"}))
            return found
        if not job.files:
            raise InputError("No file has been added yet. Go back, and add one.")
        found = self._cached(Job(job.files, job.reading))
        if found.market is None and job.goal in PLANNERS:  # for these, a list of names will do
            return self._cached(Job(job.files, job.reading, goal=job.goal))
        return found

    def _cached(self, wanted: Job) -> Preview:
        with self._reading:
            found = next((seen for read, seen in self._previews if read == wanted), None)
            found = found or wanted.preview()
            others = [entry for entry in self._previews if entry[1] is not found]
            self._previews = [*others[-2:], (wanted, found)]
            return found

    def market(self, job: Job | None = None) -> MarketData:
        """Return the market as it is read, before the job's rules."""
        preview = self.preview(job)
        if preview.market is None:
            raise InputError(*preview.problems)
        return preview.market

    def start(self, tasks: Mapping[str, Task], before: Step | None = None) -> None:
        """Do each task that is not already done, or being done. Costs wait for the first."""
        old, self._before = self.runs, before
        same = {
            k: run for k, run in old.items() if run.task == tasks.get(k) and not run.is_cancelled
        }
        for key in old.keys() - same.keys():
            old[key].cancel()
        runs: dict[str, Run] = {}
        last = None
        for key, task in tasks.items():
            lane, after = self._lanes[task.job.goal], last if task.ignoring else None
            runs[key] = same.get(key) or Run(task, self.market, lane, after)
            last = runs[key] if task.ignoring or last is None else last
        self.runs = runs

    def cancel(self) -> None:
        for run in self.runs.values():
            run.cancel()

    def step(self, run: str = "") -> Step:
        """Return the result of this run, or else the one that was last shown."""
        found, before = self.runs.get(run), self._before
        if found and found.view and not found.is_cancelled and not found.task.ignoring:
            last = self.steps[-1].pins if self.steps else Pins()
            return Step(found.job, found.view, before.view if before else None, pins=last)
        if run or not self.steps:
            raise InputError("There is no result yet. Go back, and choose one.")
        return self.steps[-1]

    def take(self, step: Step) -> None:
        if not self.steps or self.steps[-1].view is not step.view:
            self.steps = [*self.steps[-_MOST_STEPS:], step]
        self.job = step.job

    def undo(self) -> None:
        if len(self.steps) < 2:
            raise InputError("This is the first result, so there is nothing to undo.")
        self.steps.pop()
        self.job = self.steps[-1].job

    def discard(self) -> None:
        """Undo all that was done by hand since the job was last solved."""
        while self.step().view.outcome.is_edited and self.steps[1:]:
            self.undo()


def _files_of(job: Job) -> list[HeldFile]:
    """Return the inputs, and the earlier results that are to be kept or not repeated."""
    found: list[File] = []
    job.with_files(found.append)
    return [file for file in found if isinstance(file, HeldFile)]


def _has_room(files: list[HeldFile]) -> bool:
    return sum(len(file.data) for file in files) <= MOST_BYTES


def _require_room(files: list[HeldFile]) -> None:
    if not _has_room(files):
        raise HTTPException(413, TOO_LARGE)
