"""Solving in the background, so that the page can show progress and cancel."""

import json
import logging
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from pairwell.goals.engine.progress import Progress
from pairwell.jobs.job import Job
from pairwell.kernels.runtime import is_compiling
from pairwell.model.errors import InfeasibleError, InputError
from pairwell.model.market import MarketData
from pairwell.model.words import counted
from pairwell.output.outcomes import render
from pairwell.output.text import COMPILING
from pairwell.web.board import Board
from pairwell.web.changes import keeping
from pairwell.web.wording import without_flags

_NOT_AS_SAVED = (
    "Solving the saved job gave another result, as happens after a search was stopped or with "
    "another version of pairwell. This one stays as near to the saved result as it can."
)


class Run:
    """One job, solved in a thread of its own once `lane` has room.

    `saved` is the result that the job is known to have had, as JSON.
    """

    def __init__(
        self,
        job: Job,
        read: Callable[[Job], MarketData],
        lane: threading.Semaphore,
        saved: bytes | None = None,
    ) -> None:
        self.asked = job
        self.job = job  # the one that gives the result
        self.board: Board | None = None
        self.is_cancelled = False
        self._outcome: dict[str, Any] | None = None
        self._progress: Progress | None = None
        self._should_stop = False
        self._began = time.monotonic()
        threading.Thread(target=self._work, args=[read, lane, saved], daemon=True).start()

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
        self, read: Callable[[Job], MarketData], lane: threading.Semaphore, saved: bytes | None
    ) -> None:
        # Abandoned runs queue here, so that quick changes of mind cannot pile up work.
        with lane:
            if self.is_cancelled:
                return
            try:
                market = self.job.ruled(read(self.job))
                board = self._solve(market)
                if saved and _arrangement(saved) != _arrangement(render(board.outcome, ".json")):
                    self.job = keeping(self.job, saved)
                    board = self._solve(market)
                    board.warning = _NOT_AS_SAVED
                outcome = {"state": "done", "text": board.headline}
                self.board = board
            except (InputError, InfeasibleError) as error:
                outcome = {"state": "failed", "text": without_flags(str(error))}
            except Exception as error:
                logging.getLogger(__name__).exception("Solving failed")
                outcome = {"state": "failed", "text": f"pairwell could not finish: {error!r}"}
            self._outcome = outcome

    def _solve(self, market: MarketData) -> Board:
        try:
            return Board(self.job.solve(market, self._note))
        except InputError:
            if self.job.goal != "popular":
                raise
            # It refuses ties unless a lottery is asked for. Any other refusal comes again.
            self.job = self.job.changed(options={"break_ties": True})
            return Board(self.job.solve(market, self._note))

    def _note(self, progress: Progress) -> None:
        self._progress = progress
        if self._should_stop:
            raise StopIteration


def _arrangement(result: bytes) -> list[Any]:
    with suppress(ValueError, AttributeError, RecursionError):
        return list(map(json.loads(result).get, ("matches", "trio", "groups", "slots")))
    raise InputError("The result in this saved job is damaged. Start from its inputs.")
