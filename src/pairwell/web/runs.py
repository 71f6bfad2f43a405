"""Solving in the background, so that the page can show progress and cancel."""

import logging
import threading
import time
from collections.abc import Callable
from typing import Any, NamedTuple

import pairwell as pw
from pairwell.kernels.runtime import is_compiling
from pairwell.report.text import COMPILING, guarantees, headline
from pairwell.web.wording import without_flags
from pairwell.words import counted

GOALS = "stable", "popular"


class Wish(NamedTuple):
    """The organiser's answers, other than the goal."""

    whole: bool = True
    unlisted: str = "refuse"


class Run:
    """One goal, solved in a thread of its own once `lane` is free."""

    def __init__(
        self, goal: str, whole: bool, market: Callable[[], pw.Market], lane: threading.Lock
    ) -> None:
        self.result: pw.Matching | None = None
        self.is_cancelled = False
        self._goal, self._whole = goal, whole
        self._outcome: dict[str, Any] | None = None
        self._progress: pw.Progress | None = None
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

    def _work(self, market: Callable[[], pw.Market], lane: threading.Lock) -> None:
        # Abandoned runs queue here, so that quick changes of mind cannot pile up work.
        with lane:
            if self.is_cancelled:
                return
            try:
                result = self._solve(market())
                caveat = [] if result._proved else guarantees(result)[:1]
                outcome = {"state": "done", "text": " ".join([headline(result), *caveat])}
                self.result = result
            except (pw.InputError, pw.InfeasibleError) as error:
                outcome = {"state": "failed", "text": without_flags(str(error))}
            except Exception as error:
                logging.getLogger(__name__).exception("Solving failed")
                outcome = {"state": "failed", "text": f"pairwell could not finish: {error!r}"}
            self._outcome = outcome

    def _solve(self, market: pw.Market) -> pw.Matching:
        # Two sides always come out in whole pairs.
        whole = self._whole and market.sides is None
        if self._goal == "stable":
            return pw.stable(market, whole=whole, progress=self._note)
        try:
            return pw.popular(market, whole=whole)
        except pw.InputError:
            # Ties are refused unless a lottery is asked for. Any other refusal comes again.
            return pw.popular(market, whole=whole, break_ties=True)

    def _note(self, progress: pw.Progress) -> None:
        self._progress = progress
        if self._should_stop:
            raise StopIteration
