"""Walks in a cover's residual graph: to grow the matching, and to shake it up."""

from typing import NamedTuple

from pairwell.kernels.chance import below
from pairwell.kernels.cover import (
    GIVES,
    RECEIVES,
    Cover,
    arc_count,
    follow,
    has_room,
    is_open,
    push,
)
from pairwell.kernels.runtime import Array, inner, int32s, kernel, prefetch

FAR = 2**30
# How much farther from room a step may lead. Detours let one pass find many more paths.
_DETOUR = 1


class _Walk(NamedTuple):
    path: Array  # nodes
    via: Array  # the entry by which the path leaves each of them
    place: Array  # per node: where it is on the path, or -1
    left: Array  # per node: arcs not tried yet; -1 before its first visit
    arc: Array  # per node: the last arc tried


@kernel
def augment(cover: Cover, whole: bool) -> int:
    """Grow the matching along short augmenting paths, trying each arc once. Return their number.

    If there are none, the matching is a largest one, except for one pool in whole mode.
    """
    nodes = 2 * len(cover.cut) + 2
    walk = _Walk(
        int32s(nodes, 0), int32s(nodes, 0), int32s(nodes, -1), int32s(nodes, -1), int32s(nodes, 0)
    )
    distance = int32s(nodes, FAR)
    measure_distances(cover, whole, RECEIVES, distance, walk.path)
    found = 0
    for v in cover.order:
        while distance[2 * v] < FAR and has_room(cover, 2 * v):
            if not _augment_from(cover, walk, distance, 2 * v, whole):
                break
            found += 1
    return found


@kernel
def shake(cover: Cover, whole: bool) -> None:
    """Move to a random matching of the same size, by turning every cycle that a walk closes."""
    n = len(cover.cut)
    nodes = 2 * n + 2
    walk = _Walk(
        int32s(nodes, 0), int32s(nodes, 0), int32s(nodes, -1), int32s(nodes, -1), int32s(nodes, 0)
    )
    _shake_from(cover, walk, 2 * n + 1, whole)
    for v in cover.order:
        if cover.role[v] & GIVES and walk.left[2 * v]:
            _shake_from(cover, walk, 2 * v, whole)


@inner
def measure_distances(cover: Cover, whole: bool, roles: int, distance: Array, queue: Array) -> None:
    """Find how many arcs each node is from a receiver with room that has one of these roles."""
    queued = 0
    for v in range(len(cover.cut)):
        if cover.role[v] & roles and has_room(cover, 2 * v + 1):
            distance[2 * v + 1], queue[queued] = 0, 2 * v + 1
            queued += 1
    head = 0
    while head < queued:
        node = queue[head]
        if head + 8 < queued:
            prefetch(cover.arcs, cover.arc_start[queue[head + 8] >> 1])
            prefetch(cover.other, cover.start[queue[head + 8] >> 1])
            prefetch(cover.state, cover.start[queue[head + 8] >> 1])
        head += 1
        for k in range(cover.arc_start[node >> 1], cover.arc_start[(node >> 1) + 1]):
            entry = cover.arcs[k]
            before = 2 * cover.other[entry] + 1 - (node & 1)
            seen_from_there = (cover.state[entry] >> 1) | (cover.state[entry] & 1) << 1
            if is_open(before, seen_from_there, whole) and distance[before] == FAR:
                distance[before], queue[queued] = distance[node] + 1, before
                queued += 1


@inner
def _enter(cover: Cover, walk: _Walk, node: int, depth: int) -> None:
    walk.path[depth], walk.place[node] = node, depth
    if walk.left[node] < 0:
        walk.left[node] = arc_count(cover, node)
        walk.arc[node] = below(cover.chance, walk.left[node])


@inner
def _step(cover: Cover, walk: _Walk, depth: int, whole: bool) -> int:
    """Take the next open arc from the end of the path. Return where it leads, or -1."""
    node = walk.path[depth]
    count = arc_count(cover, node)
    while walk.left[node]:
        walk.left[node] -= 1
        walk.arc[node] = walk.arc[node] - 1 if walk.arc[node] else count - 1
        target, entry = follow(cover, node, walk.arc[node], whole)
        if target < 0:
            continue
        if not whole or walk.place[target ^ 1] < 0 or target >> 1 == len(cover.cut):
            walk.via[depth] = entry
            return target
    return -1


@inner
def _turn(cover: Cover, walk: _Walk, low: int, high: int, whole: bool) -> None:
    """Push flow along the path from `low` to `high`, and take that part off the path."""
    for depth in range(low, high + 1):
        push(cover, walk.path[depth], walk.via[depth], whole)
        walk.place[walk.path[depth]] = -1


@inner
def _augment_from(cover: Cover, walk: _Walk, distance: Array, root: int, whole: bool) -> bool:
    depth = 0
    _enter(cover, walk, root, 0)
    while depth >= 0:
        node = _step(cover, walk, depth, whole)
        if node < 0:
            walk.place[walk.path[depth]] = -1
            depth -= 1
        elif distance[node] == 0 and has_room(cover, node):
            _turn(cover, walk, 0, depth, whole)
            return True
        elif (
            distance[node] <= distance[walk.path[depth]] + _DETOUR
            and walk.place[node] < 0
            and walk.left[node]
        ):
            depth += 1
            _enter(cover, walk, node, depth)
    return False


@inner
def _shake_from(cover: Cover, walk: _Walk, root: int, whole: bool) -> None:
    depth = 0
    _enter(cover, walk, root, 0)
    while depth >= 0:
        node = _step(cover, walk, depth, whole)
        if node < 0:
            walk.place[walk.path[depth]] = -1
            depth -= 1
        elif walk.place[node] >= 0:
            low = walk.place[node]
            _turn(cover, walk, low, depth, whole)
            depth = low
            walk.place[node] = low
        elif walk.left[node]:
            depth += 1
            _enter(cover, walk, node, depth)
