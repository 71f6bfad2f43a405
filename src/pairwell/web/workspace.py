"""One browser tab's job, and its results so far. All of it is in memory."""

import threading
from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

from starlette.exceptions import HTTPException

from pairwell.goals.table import EVERY_GOAL, PLANNERS
from pairwell.jobs.archive import RESULT_MEMBER
from pairwell.jobs.bundle import open_bundle
from pairwell.jobs.files import HeldFile, is_bundle
from pairwell.jobs.job import Job
from pairwell.model.errors import InputError, Problem
from pairwell.model.market import MarketData
from pairwell.reading.preview import Preview
from pairwell.web.board import Board
from pairwell.web.guards import MOST_BYTES, TOO_LARGE
from pairwell.web.runs import Run
from pairwell.web.uploads import added, replaced_role, uploads_of

_MOST_STEPS = 30


class Step(NamedTuple):
    """A result that was shown, and the job that gives it."""

    job: Job
    board: Board
    before: Board | None = None  # what it was a change to


class Workspace:
    def __init__(self) -> None:
        self.job = Job({})  # as it now stands, which may be ahead of the last result
        self.steps: list[Step] = []
        self.runs: dict[str, Run] = {}
        self._before: Board | None = None  # what the runs are a change to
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
        kept = [old.file for old in uploads_of(self.job) if old.file.name != file.name]
        _require_room([*kept, file])
        role = role or (replaced_role(self.job, file) if self.steps else "")
        self.job = added(self.job, file, role)
        return ""

    def _resume(self, job: Job, result: bytes | None) -> str:
        _require_room([upload.file for upload in uploads_of(job)])
        self.cancel()
        self.job, self.steps, self.runs = job, [], {}
        if result is None:
            return ""
        self.start({job.goal: job}, saved=result)
        return job.goal

    def preview(self, job: Job | None = None) -> Preview:
        """Read a job's files; by default the present ones, with only the choices that were made."""
        if job is None:
            reading = {k: v for k, v in self.job.reading.items() if k != "unlisted"}
            job = replace(self.job, reading=reading)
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

    def start(
        self, jobs: Mapping[str, Job], before: Board | None = None, saved: bytes | None = None
    ) -> None:
        """Solve each job that is not already solved, or being solved."""
        old, self._before = self.runs, before
        same = {k: r for k, r in old.items() if r.asked == jobs.get(k) and not r.is_cancelled}
        for key in old.keys() - same.keys():
            old[key].cancel()
        self.runs = {
            key: same.get(key) or Run(job, self.market, self._lanes[job.goal], saved)
            for key, job in jobs.items()
        }

    def cancel(self) -> None:
        for run in self.runs.values():
            run.cancel()

    def step(self, run: str = "") -> Step:
        """Return the result of this run, or else the one that was last shown."""
        found = self.runs.get(run)
        if found and found.board and not found.is_cancelled:
            return Step(found.job, found.board, self._before)
        if run or not self.steps:
            raise InputError("There is no result yet. Go back, and choose one.")
        return self.steps[-1]

    def adopt(self, run: str) -> None:
        step = self.step(run)
        if not self.steps or self.steps[-1].board is not step.board:
            self.steps = [*self.steps[-_MOST_STEPS:], step]
        self.job = step.job

    def undo(self) -> None:
        if len(self.steps) < 2:
            raise InputError("This is the first result, so there is nothing to undo.")
        self.steps.pop()
        self.job = self.steps[-1].job


def _require_room(files: list[HeldFile]) -> None:
    if sum(len(file.data) for file in files) > MOST_BYTES:
        raise HTTPException(413, TOO_LARGE)
