"""The order in which the methods are tried: flows, then stable starts, then the program."""

import math
from collections.abc import Callable, Iterable
from itertools import count

from pairwell.goals.rules.exact import EFFORT, find_any, improve_exactly
from pairwell.goals.rules.objectives import BLOCKING
from pairwell.goals.rules.search import Search
from pairwell.goals.rules.stabilising import stabilise
from pairwell.model.graph import Ints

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
    _begin(search)
    for effort in passes:
        with search.watch.interruptible():
            improve_exactly(search, effort)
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
    if free.best is None:
        _begin(free)
    for effort in passes:
        search.learn_from(free)
        with search.watch.interruptible():
            if is_best_nearly_stable or search.values == free.values:
                improve_exactly(free, effort)
                search.learn_from(free)
                if not free.is_optimal and search.values != free.values:
                    stabilise(search, free.best)
                # If the easier search has not proved its best, the harder will not.
                is_spent = not free.is_optimal and not any(search.values[: BLOCKING + 1])
            else:
                is_spent = False
            if search.best is not None and not search.is_optimal and not is_spent:
                within, has_begun = within if has_begun else starts(search), True
                # Under rules the lists cannot be pruned, so the program is much larger.
                improve_exactly(search, effort if free.instance.is_plain else effort / 4, within)
        search.learn_from(free)
        if _is_done(search):
            break
        free.seed = search.seed = search.seed + 1
    return search


def _begin(search: Search) -> None:
    with search.watch.interruptible():
        search.by_flows()
        find_any(search, math.inf)


def _is_done(search: Search) -> bool:
    return search.best is None or search.is_optimal or search.watch.over()
