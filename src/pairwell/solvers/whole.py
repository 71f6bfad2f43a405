"""Whole pairs only: a whole stable matching if one can be found, or else a nearly stable one."""

import math
from collections.abc import Callable
from typing import NamedTuple

from pairwell.checks.stability import blocking_edges
from pairwell.graph import Shares
from pairwell.solvers.bound import largest_size
from pairwell.solvers.exact import fewest_blocking, largest_stable
from pairwell.solvers.progress import Watch
from pairwell.solvers.rounding import least_blocked
from pairwell.solvers.search import Search
from pairwell.solvers.space import Space

# Without `exact`, CP-SAT is asked to settle the matter only this far.
_MOST_ENTRIES = 60_000
_EFFORT = 10.0


class Answer(NamedTuple):
    shares: Shares
    bound: float | Callable[[], float]
    whole_exists: bool | None = None
    notes: tuple[str, ...] = ()


def whole_stable(search: Search, paper: Shares, watch: Watch, *, exact: bool) -> bool | None:
    """Turn the search's best into a whole stable matching. Return whether one exists, if known."""
    space = search.space
    if space.is_strict:
        return bool((paper.share == 1).all())  # the odd cycles of strict lists cannot go (Tan)
    found = search.shed_cycles(at_any_size=True)
    rounded = least_blocked(space.graph, paper, space.seed)
    if (not found or rounded.size > search.best.size) and _is_stable(space, rounded):
        search.go_on_from(rounded)
    elif not found:
        if not exact and len(space.lists.other) > _MOST_ENTRIES:
            return None
        effort = math.inf if exact else _EFFORT
        result = largest_stable(space, None, search.bound, watch, whole=True, effort=effort)
        if result.shares is None:
            return False if result.finished else None
        search.go_on_from(result.shares, result.bound)
    search.grow(whole=True)
    return True


def nearly_stable(
    space: Space, halves: list[Shares], exists: bool | None, watch: Watch, *, exact: bool
) -> Answer:
    """Round the best of these stable half-matchings. `space` must hold every edge."""
    graph = space.graph

    def faults(shares: Shares) -> tuple[int, float]:
        return len(blocking_edges(graph, shares)), -shares.size

    best = min((least_blocked(graph, shares, space.seed) for shares in halves), key=faults)
    bound = math.floor(largest_size(space, best))
    notes: tuple[str, ...] = ()
    if exact and exists is False:
        with watch.interruptible():
            found = fewest_blocking(space, best, bound, watch)
            best = min(best, found.shares or best, key=faults)
            if found.finished:
                notes = ("No arrangement in whole pairs has fewer blocking pairs.",)
    return Answer(best, bound, True if _is_stable(space, best) else exists, notes)


def _is_stable(space: Space, shares: Shares) -> bool:
    return not len(blocking_edges(space.graph, shares))
