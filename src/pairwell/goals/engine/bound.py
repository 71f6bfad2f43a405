"""Sizes that no stable matching exceeds."""

import math

import numpy as np

from pairwell.goals.engine import meta
from pairwell.goals.engine.space import Space
from pairwell.kernels.cover import drop_cutoffs
from pairwell.kernels.walks import augment
from pairwell.model.graph import Graph, Shares


def stable_bound(graph: Graph, paper: Shares, whole: bool) -> float:
    """Work the bound out from nothing, for a result that had no need of it."""
    space, bound = pruned_with_bound(Space.of(graph, 0), paper)
    return min(math.floor(bound), largest_size(space, paper, whole=True)) if whole else bound


def pruned_with_bound(space: Space, paper: Shares) -> tuple[Space, float]:
    """Prune the lists, unless the paper's result is plainly a largest one, and bound the size."""
    if paper.size == _by_seats(space):
        return space, paper.size
    pruned = space.pruned()
    if pruned.is_strict:
        return pruned, paper.size
    bound = largest_size(pruned, paper)
    if meta.many_to_many(space.graph, space.lists) is None:
        step = 0.5 if space.proposers is None else 1
        bound = min(bound, math.floor(1.5 * paper.size / step) * step)  # Theorems 1 and 2
    return pruned, bound


def largest_size(space: Space, start: Shares, *, whole: bool = False) -> float:
    """Return the size of a largest half-matching, stable or not.

    With `whole`, round each connected component down, which bounds the whole matchings.
    """
    cover = space.cover(start)
    drop_cutoffs(cover)
    while augment(cover, space.proposers is not None):
        pass
    if whole:
        return float((np.bincount(space.component, cover.load[0::2] + cover.load[1::2]) // 4).sum())
    return float(cover.load.sum()) / 4


def _by_seats(space: Space) -> float:
    seats = np.minimum(space.graph.capacity, np.diff(space.lists.start))
    if space.proposers is None:
        return float(seats.sum()) / 2
    return float(min(seats[space.proposers].sum(), seats[~space.proposers].sum()))
