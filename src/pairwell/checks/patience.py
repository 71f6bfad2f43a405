"""Waiting for a solver that looks neither at Ctrl-C nor at the caller's clock."""

import math
import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from numbers import Real
from typing import TypeVar

from pairwell.model.errors import InputError

Found = TypeVar("Found")

_this_thread = threading.local()


def within(seconds: object, work: Callable[[], Found]) -> Found | None:
    """Return what `work` does, or None after `seconds`. It runs aside, so that Ctrl-C is seen."""
    if seconds is not None and not (isinstance(seconds, Real) and float(seconds) >= 0):
        raise InputError(f"The time limit is {seconds!r}. Give seconds, 0 or more.")
    deadline = time.monotonic() + (math.inf if seconds is None else float(seconds))
    outcome: Future[Found] = Future()

    def run() -> None:
        _this_thread.deadline = deadline
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    while time.monotonic() < deadline:
        if wait([outcome], 0.05).done and time.monotonic() < deadline:
            return outcome.result()
    return None


def seconds_left() -> float:
    """Return how long the caller of `within` still waits, so that a solver can give up too."""
    return max(0.0, getattr(_this_thread, "deadline", math.inf) - time.monotonic())
