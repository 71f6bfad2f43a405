"""Waiting for work in another thread, so that Ctrl-C is seen meanwhile.

Native code does not look at Ctrl-C, and on Windows neither does a wait without a timeout.
"""

from __future__ import annotations

import atexit
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TYPE_CHECKING, Any, TypeVar

if TYPE_CHECKING:
    from concurrent.futures import Future

Result = TypeVar("Result")

_POLL_SECONDS = 0.1
_STOP_SECONDS = 0.02

_stoppable: dict[Future[Any], Callable[[], object]] = {}
_exiting = threading.Event()


def is_done_soon(future: Future[Any], seconds: float = _POLL_SECONDS) -> bool:
    """Wait for a moment at most."""
    with suppress(TimeoutError):
        future.exception(min(seconds, _POLL_SECONDS))
    return future.done()


def result_of(future: Future[Result]) -> Result:
    while not is_done_soon(future):
        pass
    return future.result()


@contextmanager
def running_aside(
    work: Callable[[], Result], stop: Callable[[], object] | None = None
) -> Iterator[Future[Result]]:
    """Run `work` in a thread that never keeps the program from ending.

    Leaving the block ends it by `stop`. Without one, it is left to finish unseen.
    """
    from concurrent.futures import Future

    future: Future[Result] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    if _exiting.is_set():
        raise SystemExit  # this ends the caller's thread, and silently
    threading.Thread(target=run, daemon=True).start()
    if stop is not None:
        _stoppable[future] = stop
    try:
        yield future
    finally:
        if stop is not None:
            _end(future, stop)
            del _stoppable[future]


def _end(future: Future[Any], stop: Callable[[], object]) -> None:
    # A solver that has not yet begun misses a request to stop, so it is repeated.
    while not future.done():
        stop()
        is_done_soon(future, _STOP_SECONDS)


@atexit.register
def _end_all() -> None:
    """Stop the searches of threads that get no Ctrl-C, as the page's do not."""
    _exiting.set()
    for future, stop in list(_stoppable.items()):
        _end(future, stop)
