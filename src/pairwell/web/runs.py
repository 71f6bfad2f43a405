"""Solving in the background, so that the page can show progress and cancel."""

import logging
import threading
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

from pairwell.goals.engine.progress import Progress
from pairwell.goals.table import GOALS
from pairwell.jobs.job import Job
from pairwell.kernels.runtime import is_compiling
from pairwell.model.errors import InfeasibleError, InputError
from pairwell.model.market import MarketData
from pairwell.model.result import Result
from pairwell.model.words import counted
from pairwell.output.text import COMPILING, guarantees, headline
from pairwell.web.wording import without_flags


class Wish(NamedTuple):
    """The organiser's answers, other than the goal."""

    whole: bool = True
    unlisted: str = "refuse"


class Run:
    """One goal, solved in a thread of its own once `lane` is free."""

    def __init__(self, job: Job, market: Callable[[], MarketData], lane: threading.Lock) -> None:
        self.result: Result | None = None
        self.is_cancelled = False
        self._job = job
        self._outcome: dict[str, Any] | None = None
        self._progress: Progress | None = None
        self._should_stop = False
        self._began = time.monotonic()
        threading.Thread(target=self._work, args=[market, lane], daemon=True).start()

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
        running = {"state": "running", "seconds": int(time.monotonic() - self._began)}
        if self._progress is None:
            return running | {"text": COMPILING if is_compiling() else "Working it out…"}
        size, bound, _ = self._progress
        best = counted(int(size), "pair")
        text = f"Best so far: {best}, of at most {int(bound):,}. Looking for more…"
        return running | {"text": text, "size": size, "bound": bound}

    def _work(self, market: Callable[[], MarketData], lane: threading.Lock) -> None:
        # Abandoned runs queue here, so that quick changes of mind cannot pile up work.
        with lane:
            if self.is_cancelled:
                return
            try:
                result = self._solve(market())
                caveat = [] if result.proved else guarantees(result)[:1]
                outcome = {"state": "done", "text": " ".join([headline(result), *caveat])}
                self.result = result
            except (InputError, InfeasibleError) as error:
                outcome = {"state": "failed", "text": without_flags(str(error))}
            except Exception as error:
                logging.getLogger(__name__).exception("Solving failed")
                outcome = {"state": "failed", "text": f"pairwell could not finish: {error!r}"}
            self._outcome = outcome

    def _solve(self, market: MarketData) -> Any:
        try:
            return self._job.solve(market, self._note)
        except InputError:
            if "break_ties" not in GOALS[self._job.goal].options:
                raise
            # A goal may refuse ties unless a lottery is asked for. Any other refusal comes again.
            options = {**self._job.options, "break_ties": True}
            return replace(self._job, options=options).solve(market, self._note)

    def _note(self, progress: Progress) -> None:
        self._progress = progress
        if self._should_stop:
            raise StopIteration
