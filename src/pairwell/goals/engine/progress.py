"""Telling the caller how a long run is going, and ending it early."""

import math
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from numbers import Real
from typing import Any, NamedTuple

from pairwell.kernels.waiting import is_done_soon, running_aside
from pairwell.model.errors import InputError


class Progress(NamedTuple):
    """How far a search is. A callback may raise `StopIteration` to end it with the best so far."""

    size: float
    upper_bound: float
    seconds: float


class Watch:
    """One run's clock, callback and Ctrl-C.

    A run that solves a part by another run gives it this as its callback. They then end together.
    """

    def __init__(
        self, time_limit: float | None = None, callback: Callable[[Progress], object] | None = None
    ) -> None:
        if time_limit is not None and not (isinstance(time_limit, Real) and time_limit >= 0):
            raise InputError(f"The time limit is {time_limit!r}. Give seconds, 0 or more.")
        if callback is not None and not callable(callback):
            raise InputError(f"progress is {callback!r:.60}. Give a function of one argument.")
        self._began = time.monotonic()
        self._limit = math.inf if time_limit is None else float(time_limit)
        self._callback = callback
        self._reason: str | None = None
        self._last_report: tuple[float, float] = 0, 0

    def __call__(self, _: Progress) -> None:
        self.tick()

    @property
    def remaining(self) -> float:
        """Seconds left; infinite without a limit."""
        own = max(0.0, self._limit - (time.monotonic() - self._began))
        return min(own, self._callback.remaining) if isinstance(self._callback, Watch) else own

    def over(self) -> bool:
        """Whether to stop now. Ask only while there is work left, as a yes is noted."""
        if isinstance(self._callback, Watch) and self._callback.over():
            return True
        if self._reason is None and self.remaining == 0:
            self._reason = "reached its time limit"
        return self._reason is not None

    def report(self, size: float, upper_bound: float) -> None:
        self._last_report = size, upper_bound
        try:
            if self._callback:
                self._callback(Progress(size, upper_bound, time.monotonic() - self._began))
        except StopIteration:
            self._reason = "was stopped"

    def tick(self) -> None:
        """Repeat the last report, so that the callback can stop a step that has no news."""
        self.report(*self._last_report)

    @contextmanager
    def interruptible(self) -> Iterator[None]:
        """Let Ctrl-C end the block, and with it the search, but not the run."""
        try:
            yield
        except KeyboardInterrupt:
            self._reason = "was interrupted"
            if isinstance(self._callback, Watch):
                self._callback._reason = self._reason

    def wait_for(
        self, solve: Callable[[], Any], stop: Callable[[], object], tick: Callable[[], object]
    ) -> Any:
        """Run a solver in a thread of its own, so that this one can see Ctrl-C and `stop` it."""
        with running_aside(solve, stop) as running, self.interruptible():
            while not is_done_soon(running, self.remaining) and not self.over():
                tick()
        return running.result()

    @property
    def notes(self) -> list[str]:
        """Say why the search ended early, if it did."""
        if self._reason is None:
            return []
        return [f"The search {self._reason}; this is the best result it had found."]


class Pulse(Watch):
    """For a search with no size to report: the callback gets zeros, and can still stop it."""

    def over(self) -> bool:
        self.report(0, 0)
        return super().over()
