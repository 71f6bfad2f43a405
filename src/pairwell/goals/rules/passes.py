"""The order in which the methods are tried: flows, then stable starts, then the program."""

import math
from collections.abc import Callable, Iterable
from itertools import count

import numpy as np

from pairwell.goals.rules.exact import EFFORT, TINY, find_any, improve_exactly
from pairwell.goals.rules.objectives import BLOCKING
from pairwell.goals.rules.search import Search
from pairwell.goals.rules.stabilising import stabilise
from pairwell.model.graph import Ints

_QUICKLY_SOLVED = 25_000  # edges; up to so many, the program mostly beats a thorough dive
_NEARLY = 0.1  # of the shortfall; so near to its bound, annealing does not better the program
_MORE_EFFORT = 4  # each further pass takes so many times more

# Offers its starts to a search, and returns the only edges that a stable matching could use.
Starts = Callable[[Search], Ints | None]


def efforts(first: float, *, is_unlimited: bool) -> Iterable[float]:
    """With no limit on the work, the default's pass still comes first, so nothing is worse."""
    yield first
    if is_unlimited:
        yield from (EFFORT * _MORE_EFFORT**number for number in count(1))


def search_freely(search: Search, passes: Iterable[float]) -> None:
    """Look for the best matching under the rules, stable or not."""
    for effort in passes:
        _improve(search, effort)
        if _is_done(search):
            return
        search.seed += 1


def search_stably(
    free: Search, starts: Starts, passes: Iterable[float], *, is_best_nearly_stable: bool
) -> Search:
    """Look for the best stable matching. `free` ignores stability, and so gives bounds.

    Where places rank nobody the best of all is nearly always stable, and far easier to find.
    """
    search = Search(free.instance, free.objectives, free.seed, free.watch, is_stable=True)
    has_begun, within = False, None
    if not is_best_nearly_stable:
        _find_any(free)
        search.learn_from(free)
    for effort in passes:
        is_spent = False
        if is_best_nearly_stable or (search.values == free.values and not free.is_optimal):
            _improve(free, effort)
            search.learn_from(free)
            if search.values != free.values:
                with search.watch.interruptible():
                    # A few moves are all that it takes, and without them all that work is lost.
                    stabilise(search, free.best, even_if_stopped=True)
            # If the easier search has not proved its best, the harder will not.
            is_spent = not free.is_optimal and not any(search.values[: BLOCKING + 1])
        if search.best is not None and not search.is_optimal and not is_spent:
            with search.watch.interruptible():
                if not has_begun:
                    has_begun, within = True, starts(search)
                improve_exactly(search, effort, within)
        if _is_done(search):
            break
        free.seed = search.seed = search.seed + 1
    return search


def _improve(search: Search, effort: float) -> None:
    """One pass of a search that ignores stability."""
    is_large, wishes = search.instance.graph.m > _QUICKLY_SOLVED, search.instance.other_wishes
    with search.watch.interruptible():
        search.relax()
        if is_large:
            search.dive(is_thorough=True)
        improve_exactly(search, effort)
        if wishes and not _are_wishes_nearly_proved(search):
            _anneal(search, effort)
        if not is_large:
            search.dive(is_thorough=True)
    _find_any(search)
    if search.instance.graph.m > TINY or not search.is_optimal:
        with search.watch.interruptible():
            search.tidy()


def _find_any(search: Search) -> None:
    """After a first Ctrl-C this still runs, as there is nothing to show without it."""
    with search.watch.interruptible():
        search.relax()
        if search.best is None:
            search.dive(is_thorough=False)
        find_any(search, math.inf)


def _are_wishes_nearly_proved(search: Search) -> bool:
    at = search.objectives.wishes_at
    if search.n_proved < at:
        return False
    return search.values[at] - search.lower_bound(at) <= _NEARLY * search.values[at]


def _anneal(search: Search, effort: float) -> None:
    """Move people between places, for the wishes that the flow knows nothing of."""
    from pairwell.goals.groups.places import improve_places

    instance, objectives = search.instance, search.objectives
    _find_any(search)
    if search.best is not None and not search.is_optimal and not search.watch.over():
        before = [np.full(instance.graph.m, -1), *objectives.before_wishes]
        costs = search.best, before, objectives.ranks
        search.offer(
            improve_places(
                instance.graph, instance.limits, *costs, search.seed, search.watch, effort / EFFORT
            )
        )


def _is_done(search: Search) -> bool:
    return search.best is None or search.is_optimal or search.watch.over()
