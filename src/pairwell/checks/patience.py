"""The driver of the checks' programs: it minds the caller's clock and Ctrl-C, as solvers do not."""

import math
import threading
import time
from collections.abc import Callable
from numbers import Real
from typing import TypeVar

from pairwell.kernels.waiting import is_done_soon, running_aside
from pairwell.model.errors import InputError

Result = TypeVar("Result")

_this_thread = threading.local()


def within(
    seconds: object, work: Callable[[], Result], stop: Callable[[], object] | None = None
) -> Result | None:
    """Return what `work` does, or None after `seconds`, if given. `stop` ends it early."""
    if seconds is not None and not (isinstance(seconds, Real) and float(seconds) >= 0):
        raise InputError(f"The time limit is {seconds!r}. Give seconds, 0 or more.")
    deadline = time.monotonic() + (math.inf if seconds is None else float(seconds))

    def run() -> Result:
        _this_thread.deadline = deadline
        return work()

    with running_aside(run, stop) as running:
        while time.monotonic() < deadline:
            if is_done_soon(running) and time.monotonic() < deadline:
                return running.result()
    return None


def seconds_left() -> float:
    """Return how long the caller of `within` still waits, so that a solver can give up too."""
    return max(0.0, getattr(_this_thread, "deadline", math.inf) - time.monotonic())
