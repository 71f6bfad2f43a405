"""Compiling on a second core. Numba takes one kernel at a time, so that needs a second process.

The two meet only in the cache on disk, where each looks before it compiles.
"""

import gc
import os
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress

import numpy as np

from pairwell.kernels.runtime import cores, forced, on_first_miss

_FLOW_MODULES = ("pairwell.kernels.max_flow", "pairwell.kernels.circulation")


@contextmanager
def compiling_ahead() -> Iterator[None]:
    """Once a kernel is not in the cache, have those compiled that are likely to follow it."""
    with ExitStack() as stack:

        def start(missed: str) -> None:
            from pairwell.kernels.compiling import load_without_blas

            if cores() > 1:
                stack.enter_context(compiling_aside(__name__, missed))
            load_without_blas()

        stack.enter_context(on_first_miss(start))
        yield


@contextmanager
def compiling_aside(module: str, *arguments: str) -> Iterator[None]:
    """Run a module that calls `rehearse` in a process of its own, until the block ends."""
    from subprocess import DEVNULL, PIPE, Popen

    with ExitStack() as stack:
        with suppress(OSError):  # it only saves time
            command = [sys.executable, "-P", "-m", module, *arguments]
            process = Popen(command, stdin=PIPE, stdout=DEVNULL, stderr=DEVNULL)
            stack.enter_context(process)
            stack.callback(process.kill)
        yield


def rehearse(examples: Callable[[], object]) -> None:
    """Compile the kernels that the examples use, on whatever core is idle."""
    threading.Thread(target=_end_with_parent, daemon=True).start()
    gc.disable()  # a tenth of the time, in a process that soon ends
    if hasattr(os, "nice"):
        os.nice(19)
    from pairwell.kernels.compiling import load_without_blas

    load_without_blas()
    with forced(compiled=True):
        examples()


def _end_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)  # the pipe closes even if the parent is killed
    os._exit(0)


def _match_one_pair() -> None:
    from pairwell.kernels.lists import Links
    from pairwell.kernels.partition import stable_partition
    from pairwell.kernels.ranks import dense_ranks

    agents, capacity, scores = np.arange(2, dtype=np.int32), np.ones(2, np.int32), np.ones(2)
    links = Links(np.arange(3, dtype=np.int32), 1 - agents, 1 - agents)
    stable_partition(links, capacity, proposers=agents == 0)
    dense_ranks(2, agents, scores, agents, scores)
    stable_partition(links, capacity)


def _send_along_no_arcs() -> None:
    from pairwell.kernels.circulation import raise_prices
    from pairwell.kernels.max_flow import Arcs, Lists, send_excess

    nodes, amounts, excess = np.zeros(0, np.uint32), np.zeros(0, np.int32), np.zeros(0, np.int64)
    lists = Lists(np.zeros(1, np.uint32), nodes, nodes, nodes)
    send_excess(Arcs(nodes, nodes, amounts, amounts), lists, excess)
    raise_prices(lists, amounts, amounts, excess)


if __name__ == "__main__":
    rehearse(_send_along_no_arcs if sys.argv[1] in _FLOW_MODULES else _match_one_pair)
