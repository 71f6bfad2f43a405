"""Solving in the background, so that the page can show progress and cancel."""

import logging
import threading
import time
from collections.abc import Callable
from typing import Any, NamedTuple

from pairwell.goals.engine.progress import Progress
from pairwell.jobs.files import HeldFile
from pairwell.jobs.job import Job
from pairwell.jobs.reopening import reopened, stored_in
from pairwell.kernels.runtime import is_compiling
from pairwell.model.errors import InfeasibleError, InputError, message_of
from pairwell.model.market import MarketData
from pairwell.model.words import counted
from pairwell.output.summary import headline
from pairwell.output.text import COMPILING
from pairwell.output.view import View
from pairwell.rules.rule import Rule, changing
from pairwell.web.wording import plainly


class Task(NamedTuple):
    job: Job
    ignoring: tuple[Rule, ...] = ()  # a wish, to learn what it costs
    stored: HeldFile | None = None  # the result that was saved with the job


class Run:
    """One task, done in a thread of its own once `lane` has room, and `after` has ended."""

    def __init__(
        self,
        task: Task,
        read: Callable[[Job], MarketData],
        lane: threading.Semaphore,
        after: "Run | None" = None,
    ) -> None:
        self.task = task
        self.job = task.job  # the one that gives the result
        self.view: View | None = None
        self.is_cancelled = False
        self.ended = threading.Event()
        self._outcome: dict[str, Any] | None = None
        self._progress: Progress | None = None
        self._should_stop = False
        self._began = time.monotonic()
        threading.Thread(target=self._work, args=[read, lane, after], daemon=True).start()

    def stop(self) -> None:
        """End the search with the best that it has found."""
        self._should_stop = True

    def cancel(self) -> None:
        """Give up, unless it has finished. A step with no progress to report ends unseen."""
        self.is_cancelled = self.is_cancelled or self._outcome is None
        self.stop()

    def status(self) -> dict[str, Any]:
        if self.is_cancelled:
            return {"state": "cancelled", "text": "Cancelled."}
        if self._outcome is not None:
            return self._outcome
        seconds = int(time.monotonic() - self._began)
        running = {"state": "running", "seconds": seconds, "can_stop": self._progress is not None}
        if self._progress is None or not self._progress.upper_bound:  # groups give no figures
            return running | {"text": COMPILING if is_compiling() else "Working it out…"}
        size, bound, _ = self._progress
        best = counted(int(size), "pair")
        text = f"Best so far: {best}, of at most {int(bound):,}. Looking for more…"
        return running | {"text": text, "size": size, "bound": bound}

    def _work(
        self, read: Callable[[Job], MarketData], lane: threading.Semaphore, after: "Run | None"
    ) -> None:
        if after:
            after.ended.wait()
        # Abandoned runs queue here, so that quick changes of mind cannot pile up work.
        with lane:
            try:
                if not self.is_cancelled:
                    self.view = self._solve(self.job.ruled(read(self.job)))
                    self._outcome = {"state": "done", "text": headline(self.view)}
            except (InputError, InfeasibleError) as error:
                self._outcome = {"state": "failed", "text": plainly(message_of(error))}
            except Exception as error:
                logging.getLogger(__name__).exception("Solving failed")
                self._outcome = {"state": "failed", "text": f"pairwell could not finish: {error!r}"}
        self.ended.set()

    def _solve(self, market: MarketData) -> View:
        if self.task.ignoring:
            market = changing(market, dict.fromkeys(self.task.ignoring))
        if self.task.stored:
            outcome = reopened(self.job, market, stored_in(self.task.stored), self._note)
            return View(outcome, **self.job.output)
        try:
            outcome = self.job.solve(market, self._note)
        except InputError:
            if self.job.goal != "popular":
                raise
            # It refuses ties unless a lottery is asked for. Any other refusal comes again.
            self.job = self.job.changed(options={"break_ties": True})
            outcome = self.job.solve(market, self._note)
        return View(outcome, **self.job.output)

    def _note(self, progress: Progress) -> None:
        self._progress = progress
        if self._should_stop:
            raise StopIteration
