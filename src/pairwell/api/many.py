"""`solve_many`: a stream of markets, solved side by side."""

from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack
from typing import Any

from pairwell.api.market import Market
from pairwell.api.matching import Matching
from pairwell.api.solving import stable
from pairwell.kernels.runtime import cores, on_one_core
from pairwell.kernels.waiting import result_of
from pairwell.model.errors import InputError
from pairwell.model.options import whole_number

_AHEAD_PER_WORKER = 4


def solve_many(
    markets: Iterable[Market | Callable[[], Market]],
    solver: Callable[..., Matching] = stable,
    *,
    workers: int | None = None,
    executor: Executor | None = None,
    **options: Any,
) -> Iterator[Matching]:
    """Yield `solver(market, **options)` for each market, in order, working only a little ahead.

    An item may be a function that makes the market, which then runs in the worker too. The work
    goes to `workers` threads (by default one per core), or to any `concurrent.futures.Executor`:
    then set `workers` to its number of workers. The results are the same either way.

    >>> import pairwell as pw
    >>> [result.size for result in pw.solve_many(pw.generate(n, n) for n in (2, 4))]
    [1.0, 2.0]
    """
    count = cores() if workers is None else whole_number("The number of workers", workers, 1, 10**6)
    if not isinstance(markets, Iterable) or not callable(solver):
        raise InputError("Give a list or generator of markets, then pairwell.stable or .popular.")
    if count == 1 and executor is None:
        return (_solve_one(solver, market, options) for market in markets)
    return _results(markets, solver, count, executor, options)


def _results(
    markets: Iterable[Any], solver: Any, workers: int, executor: Executor | None, options: Any
) -> Iterator[Matching]:
    pending: deque[Future[Matching]] = deque()
    with ExitStack() as stack:
        executor = executor or stack.enter_context(ThreadPoolExecutor(workers))
        try:
            for market in markets:
                pending.append(executor.submit(_solve_one, solver, market, options))
                if len(pending) >= _AHEAD_PER_WORKER * workers:
                    yield result_of(pending.popleft())
            while pending:
                yield result_of(pending.popleft())
        finally:
            for future in pending:
                future.cancel()


def _solve_one(solver: Callable[..., Matching], market: Any, options: Any) -> Matching:
    with on_one_core():
        return solver(market() if callable(market) else market, **options)
