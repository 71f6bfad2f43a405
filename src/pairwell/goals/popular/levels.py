"""Theorems 3 and 4 in one: a stable partition of each list, repeated at several potentials.

Each edge has a copy for each odd α from 2L + 1 down to -(2L + 1), worth α to one end and -α to the
other. Agents prefer a higher α, then follow their lists, and only critical ones go below -1. With
L = 0 these are the good and bad copies of Theorem 3. The levels of Theorem 4 are the even
potentials; the odd ones serve as well, and also make the result a largest one.
"""

import numpy as np

from pairwell.checks.contest import Contest
from pairwell.goals.engine import meta
from pairwell.kernels.components import components
from pairwell.kernels.lists import Lists
from pairwell.kernels.partition import stable_partition
from pairwell.model.errors import SelfCheckError
from pairwell.model.graph import Bools, Graph, Ints, Shares


def fill_by_levels(graph: Graph, lists: Lists, contest: Contest, seed: int) -> tuple[Shares, Ints]:
    """Return the half-matching, and the potential at the a end of each of its edges.

    L doubles until the critical agents are filled, and only in the components that need it.
    """
    if not contest.allowed.all():
        lists = lists.keeping(contest.allowed[lists.end >> 1])
    halves: list[Ints] = []
    potential_at_a = np.empty(graph.m, np.int32)
    levels, component = 0, None
    while True:
        entry, potential = _partition(graph, lists, contest.critical, levels, seed)
        end, giver = lists.end[entry], lists.other[entry]
        potential_at_a[end >> 1] = np.where(end & 1, -potential, potential)
        # Whoever gives a half also holds one, and so is full. Settled components have no entries.
        unfilled = contest.critical & (np.diff(lists.start) > 0)
        unfilled[giver] = False
        if not unfilled.any():
            edges, count = np.unique(np.concatenate([*halves, end >> 1]), return_counts=True)
            return Shares(edges, count / 2), potential_at_a[edges]
        if levels >= contest.critical.sum():
            raise SelfCheckError("The critical agents were not filled")
        if component is None:
            component = components(graph.n, graph.a[contest.allowed], graph.b[contest.allowed])
        again = np.isin(component, component[unfilled])
        halves.append(end[~again[giver]] >> 1)
        lists, levels = lists.keeping(again[lists.other]), max(1, 2 * levels)


def _partition(
    graph: Graph, lists: Lists, critical: Bools, levels: int, seed: int
) -> tuple[Ints, Ints]:
    """Return the entry that holds each half in use, and the potential it has there."""
    layers = 2 * levels + 2
    entry, layer = stable_partition(
        lists.links,
        graph.capacity,
        layers=layers,
        last_layer=np.where(critical, layers - 1, levels + 1) if levels else None,
        proposers=meta.proposing_side(graph),
        seed=seed,
    )
    return entry, layers - 1 - 2 * layer
