"""Turning halves into whole pairs, without losing size or stability."""

from typing import NamedTuple

import numpy as np

from pairwell.kernels.components import components
from pairwell.kernels.cover import GIVES, WHOLE, Cover, has_room, is_free, set_state
from pairwell.kernels.runtime import Array, flags, inner, int32s, kernel


class _Trails(NamedTuple):
    scan: Array  # per agent: where to look for its next half edge
    walked: Array  # per entry
    path: Array  # entries
    place: Array  # per agent: where the path leaves it, or -1
    onward: Array  # per agent: its entry along its odd cycle, or -1


class _Forest(NamedTuple):
    """Alternating trees, one per odd cycle. An *outer* agent would be short of a partner."""

    tree: Array  # per agent: its tree's number, -1 if unreached, or -2 if reached but not outer
    dropped: Array  # per outer agent: the whole edge it loses, or -1 on the cycle itself
    taken: Array  # per outer agent: the edge taken up just before that
    done: Array  # per tree
    queue: Array
    onward: Array


@kernel
def tidy(cover: Cover) -> Array:
    """Round off paths and even cycles of halves, so that only disjoint odd cycles are left.

    Return, per agent, its entry along its odd cycle, or -1. Every second edge of a trail becomes
    whole and the others go, so whoever was full stays full and nobody's worst match gets worse.
    """
    n = len(cover.cut)
    trails = _Trails(
        int32s(n, 0), flags(len(cover.other)), int32s(n + 1, 0), int32s(n, -1), int32s(n, -1)
    )
    for v in range(n):
        trails.scan[v] = cover.start[v]
    for v in cover.order:
        if (cover.load[2 * v] + cover.load[2 * v + 1]) & 1:
            state, entry = WHOLE, _next_half(cover, trails, v)
            while entry >= 0:
                set_state(cover, entry, state)
                state, entry = WHOLE - state, _next_half(cover, trails, cover.other[entry])
    for v in cover.order:
        _close_cycles(cover, trails, v)
    return trails.onward


@inner
def _next_half(cover: Cover, trails: _Trails, v: int) -> int:
    while trails.scan[v] < cover.start[v + 1]:
        entry: int = trails.scan[v]
        trails.scan[v] += 1
        if 0 < cover.state[entry] < WHOLE and not trails.walked[entry]:
            trails.walked[cover.mirror[entry]] = 1
            return entry
    return -1


@inner
def _close_cycles(cover: Cover, trails: _Trails, v: int) -> None:
    """Walk the halves from v, which all lie on cycles by now, and settle each cycle that closes."""
    depth = 0
    entry = _next_half(cover, trails, v)
    while entry >= 0:
        trails.place[v], trails.path[depth] = depth, entry
        depth += 1
        v = cover.other[entry]
        if trails.place[v] >= 0:
            low = trails.place[v]
            _settle_cycle(cover, trails, low, depth - low)
            depth = low
        entry = _next_half(cover, trails, v)


@inner
def _settle_cycle(cover: Cover, trails: _Trails, low: int, length: int) -> None:
    shared = -1  # where the cycle meets an earlier odd one: together they are an even trail
    for i in range(length):
        v = cover.other[trails.path[low + i]]
        trails.place[v] = -1
        shared = i if trails.onward[v] >= 0 else shared
    if length & 1 and shared < 0:
        for i in range(low, low + length):
            trails.onward[cover.other[cover.mirror[trails.path[i]]]] = trails.path[i]
            set_state(cover, trails.path[i], GIVES)
        return
    if length & 1:
        _open_cycle(cover, trails.onward, cover.other[trails.path[low + shared]])
    for i in range(length):
        set_state(cover, trails.path[low + (shared + 1 + i) % length], 0 if i & 1 else WHOLE)


@inner
def _open_cycle(cover: Cover, onward: Array, v: int) -> None:
    """Take v out of its odd cycle, and pair the others along it."""
    state = 0
    while onward[v] >= 0:
        entry, onward[v] = onward[v], -1
        set_state(cover, entry, state)
        state, v = WHOLE - state, cover.other[entry]


def count_cycles(cover: Cover, onward: Array) -> int:
    members = np.flatnonzero(onward >= 0).astype(np.int32)
    labels = components(len(onward), members, cover.other[onward[members]])
    return int((labels[members] == members).sum())


@kernel
def dissolve(cover: Cover, onward: Array, may_shrink: bool) -> int:
    """Remove odd cycles by alternating paths within the cut-offs. Return how many are left.

    A path between two cycles removes both at no cost. With `may_shrink`, a path to someone who need
    not be full removes one, for half a pair. Blossoms are not shrunk, so some paths are missed.
    """
    n = len(cover.cut)
    forest = _Forest(int32s(n, -1), int32s(n, -1), int32s(n, -1), flags(n), int32s(n, 0), onward)
    cycles = queued = 0
    for first in range(n):
        v = first
        cycles += onward[v] >= 0 and forest.tree[v] < 0
        while onward[v] >= 0 and forest.tree[v] < 0:
            forest.tree[v], forest.queue[queued] = first, v
            queued += 1
            v = cover.other[onward[v]]
    head = 0
    while head < queued:
        v = forest.queue[head]
        head += 1
        if may_shrink and is_free(cover, v) and not forest.done[forest.tree[v]]:
            _unwind(cover, forest, v)
            cycles -= 1
        for k in range(cover.arc_start[v], cover.arc_start[v + 1]):
            entry = cover.arcs[k]
            w = cover.other[entry]
            if cover.state[entry] or forest.done[forest.tree[v]]:
                continue
            joins = forest.tree[w] >= 0 and forest.tree[w] != forest.tree[v]
            if joins and not forest.done[forest.tree[w]]:
                _unwind(cover, forest, w)
                cycles -= 1
            elif forest.tree[w] != -1:
                continue
            elif not has_room(cover, 2 * w):
                queued = _branch(cover, forest, entry, forest.tree[v], queued)
                continue
            _unwind(cover, forest, v)
            set_state(cover, entry, WHOLE)
            cycles -= 1
    return cycles


@inner
def _branch(cover: Cover, forest: _Forest, taken: int, tree: int, queued: int) -> int:
    """Extend a tree over an unused edge, and on over the whole edges at its far end."""
    w = cover.other[taken]
    forest.tree[w] = -2
    for k in range(cover.arc_start[w], cover.arc_start[w + 1]):
        entry = cover.arcs[k]
        outer = cover.other[entry]
        if cover.state[entry] == WHOLE and forest.tree[outer] == -1:
            forest.tree[outer], forest.dropped[outer], forest.taken[outer] = tree, entry, taken
            forest.queue[queued] = outer
            queued += 1
    return queued


@inner
def _unwind(cover: Cover, forest: _Forest, v: int) -> None:
    """Leave the outer agent v a partner short, and its tree's odd cycle gone."""
    forest.done[forest.tree[v]] = 1
    while forest.dropped[v] >= 0:
        set_state(cover, forest.dropped[v], 0)
        set_state(cover, forest.taken[v], WHOLE)
        v = cover.other[cover.mirror[forest.taken[v]]]
    _open_cycle(cover, forest.onward, v)
