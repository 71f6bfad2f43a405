"""Whole pairs only: a whole stable matching if one can be found, or else a nearly stable one."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pairwell.checks.stability import blocking_edges
from pairwell.graph import Shares
from pairwell.solvers.bound import largest_size
from pairwell.solvers.exact import any_whole_stable, fewest_blocking
from pairwell.solvers.progress import Watch
from pairwell.solvers.rounding import least_blocked, whole_shares
from pairwell.solvers.search import Search
from pairwell.solvers.space import Space

# Without `exact`, CP-SAT is asked to settle the matter only this far.
_MOST_ENTRIES = 60_000
_EFFORT = 5.0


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
    exists: bool | None = search.shed_cycles(at_any_size=True) or None
    rounded = least_blocked(space.graph, paper, space.seed)
    if (not exists or rounded.size > search.best.size) and _is_stable(space, rounded):
        search.go_on_from(rounded)
        exists = True
    if not exists:
        exists = _settle_the_rest(search, watch, math.inf if exact else _EFFORT)
    if exists:
        search.bound = min(search.bound, largest_size(space, search.best, whole=True))
    search.grow(whole=True)
    return exists


def _settle_the_rest(search: Search, watch: Watch, effort: float) -> bool | None:
    """Hand the components that still have odd cycles to CP-SAT."""
    space, best = search.space, search.best
    stuck = space.near_halves(best)
    rest = space.keeping(stuck[space.lists.other])
    if effort < math.inf and len(rest.lists.other) > _MOST_ENTRIES:
        return None
    found = any_whole_stable(rest, watch, effort, lambda: watch.report(best.size, search.bound))
    if found.shares is None:
        return False if found.finished else None
    settled = best.edges[~stuck[space.graph.ends(best.edges)[0]]]
    search.go_on_from(whole_shares(np.r_[settled, found.shares.edges]))
    return True


def nearly_stable(
    space: Space, halves: list[Shares], exists: bool | None, watch: Watch, *, exact: bool
) -> Answer:
    """Round the best of these stable half-matchings. `space` must hold every edge."""
    graph = space.graph

    def faults(shares: Shares) -> tuple[int, float]:
        return len(blocking_edges(graph, shares)), -shares.size

    best = min((least_blocked(graph, shares, space.seed) for shares in halves), key=faults)
    bound = largest_size(space, best, whole=True)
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
