"""Whole pairs only: a whole stable matching if one can be found, or else a nearly stable one."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pairwell.checks.stability import blocking_edges
from pairwell.goals.engine import meta
from pairwell.goals.engine.bound import largest_size
from pairwell.goals.engine.progress import Watch
from pairwell.goals.engine.rounding import least_blocked, whole_shares
from pairwell.goals.engine.space import Space
from pairwell.goals.stable.exact import any_whole_stable, fewest_blocking
from pairwell.goals.stable.search import Search
from pairwell.model.graph import Shares

# Without `exact`, CP-SAT is asked to decide the matter only this far.
_MOST_ENTRIES = 60_000
_EFFORT = 5.0
_MOST_DRAWS = 10
_DRAW_WORK = 2_000_000


class Answer(NamedTuple):
    shares: Shares
    bound: float | Callable[[], float]
    whole_exists: bool | None = None
    notes: tuple[str, ...] = ()


def whole_stable(search: Search, paper: Shares, watch: Watch, *, exact: bool) -> bool | None:
    """Turn the search's best into a whole stable matching. Return whether one exists, if known."""
    space = search.space
    if space.is_strict:
        return _is_whole(paper)  # the odd cycles of strict lists cannot go (Tan)
    search.shed_cycles(at_any_size=True)
    for other in _other_ways(search, paper, watch):
        is_better = not _is_whole(search.best) or other.size > search.best.size
        if is_better and _is_stable(space, other):
            search.go_on_from(other)
    effort = math.inf if exact else _EFFORT
    exists = _is_whole(search.best) or _decide_the_rest(search, watch, effort)
    if exists:
        search.bound = min(search.bound, largest_size(space, search.best, whole=True))
    search.grow(whole=True)
    return exists


def _other_ways(search: Search, paper: Shares, watch: Watch) -> Iterator[Shares]:
    """Yield whole matchings that may be stable, for as long as the search has none."""
    space = search.space
    yield least_blocked(space.graph, paper, space.seed)
    for draw in range(min(_MOST_DRAWS, 1 + _DRAW_WORK // (1 + len(space.lists.other)))):
        if _is_whole(search.best) or watch.over():
            return
        if _is_whole(drawn := _by_one_lottery(space, draw)):
            yield drawn


def _by_one_lottery(space: Space, draw: int) -> Shares:
    """Break every tie by one order of the agents.

    That never makes an odd cycle where all rank alike, or where each pair has one score.
    """
    graph, lists = space.graph, space.lists
    lottery = np.argsort(np.random.PCG64([space.seed, draw]).random_raw(graph.n), kind="stable")
    level = np.cumsum(lists.tied == 0)
    scores = np.zeros(2 * graph.m)
    scores[lists.end] = (
        lottery[lists.other] - (level - level[lists.start[lists.owners()]]) * graph.n
    )
    edges = np.unique(lists.end >> 1)
    strict = replace(graph.keeping(edges), score_a=scores[2 * edges], score_b=scores[2 * edges + 1])
    shares = meta.plain_matching(strict, space.seed)
    return Shares(edges[shares.edges], shares.share)


def _decide_the_rest(search: Search, watch: Watch, effort: float) -> bool | None:
    """Hand the components that still have odd cycles to CP-SAT."""
    space, best = search.space, search.best
    stuck = space.near_halves(best)
    rest = space.keeping(stuck[space.lists.other])
    if effort < math.inf and len(rest.lists.other) > _MOST_ENTRIES:
        return None
    found = any_whole_stable(rest, watch, effort, lambda: watch.report(best.size, search.bound))
    if found.shares is None:
        return False if found.finished else None
    outside = best.edges[~stuck[space.graph.ends(best.edges)[0]]]
    search.go_on_from(whole_shares(np.r_[outside, found.shares.edges]))
    return True


def nearly_stable(
    space: Space, halves: list[Shares], exists: bool | None, watch: Watch, effort: float
) -> Answer:
    """Round the best of these stable half-matchings. `space` must hold every edge.

    CP-SAT gets the `effort` to find fewer blocking pairs.
    """
    graph = space.graph

    def faults(shares: Shares) -> tuple[int, float]:
        return len(blocking_edges(graph, shares)), -shares.size

    best = min((least_blocked(graph, shares, space.seed) for shares in halves), key=faults)
    bound = largest_size(space, best, whole=True)
    notes: tuple[str, ...] = ()
    if effort and exists is False:
        with watch.interruptible():
            found = fewest_blocking(space, best, bound, watch, effort)
            best = min(best, found.shares or best, key=faults)
            if found.finished:
                notes = ("No arrangement in whole pairs has fewer blocking pairs.",)
    return Answer(best, bound, True if _is_stable(space, best) else exists, notes)


def _is_whole(shares: Shares) -> bool:
    return bool((shares.share == 1).all())


def _is_stable(space: Space, shares: Shares) -> bool:
    return not len(blocking_edges(space.graph, shares))
