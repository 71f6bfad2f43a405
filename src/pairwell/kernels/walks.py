"""Depth-first walks in a cover's residual graph: to grow the matching, and to shake it up."""

from typing import NamedTuple

from pairwell.kernels.chance import below
from pairwell.kernels.cover import GIVES, Cover, arc_count, follow, has_room, push
from pairwell.kernels.runtime import Array, inner, int32s, kernel


class _Walk(NamedTuple):
    path: Array  # nodes
    via: Array  # the entry by which the path leaves each of them
    place: Array  # per node: where it is on the path, or -1
    left: Array  # per node: arcs not tried yet; -1 before its first visit
    arc: Array  # per node: the last arc tried


@kernel
def augment(cover: Cover, whole: bool) -> int:
    """Grow the matching along augmenting paths, trying each arc once. Return how many there were.

    None means that the matching is a largest one, except for one pool in whole mode.
    """
    nodes = 2 * len(cover.cut) + 2
    walk = _Walk(
        int32s(nodes, 0), int32s(nodes, 0), int32s(nodes, -1), int32s(nodes, -1), int32s(nodes, 0)
    )
    found = 0
    for v in cover.order:
        while cover.role[v] & GIVES and has_room(cover, 2 * v):
            if not _augment_from(cover, walk, 2 * v, whole):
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
        if cover.role[v] & GIVES:
            _shake_from(cover, walk, 2 * v, whole)


@inner
def _enter(cover: Cover, walk: _Walk, node: int, depth: int) -> None:
    walk.path[depth], walk.place[node] = node, depth
    if walk.left[node] < 0:
        walk.left[node] = arc_count(cover, node)
        walk.arc[node] = below(cover.chance, walk.left[node])


@inner
def _is_barred(cover: Cover, walk: _Walk, node: int, whole: bool) -> bool:
    """Whether the path has this agent's other node already, which whole mode forbids."""
    return bool(whole and walk.place[node ^ 1] >= 0 and node >> 1 < len(cover.cut))


@inner
def _step(cover: Cover, walk: _Walk, depth: int, whole: bool) -> int:
    """Take the next open arc from the end of the path. Return where it leads, or -1."""
    node = walk.path[depth]
    count = arc_count(cover, node)
    while walk.left[node]:
        walk.left[node] -= 1
        walk.arc[node] = walk.arc[node] - 1 if walk.arc[node] else count - 1
        target, entry = follow(cover, node, walk.arc[node], whole)
        if target >= 0 and not _is_barred(cover, walk, target, whole):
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
def _exit_at_hand(cover: Cover, walk: _Walk, depth: int, whole: bool) -> int:
    """Look one step ahead of a giver for a receiver with room, which keeps paths short."""
    node = walk.path[depth]
    for k in range(arc_count(cover, node) - 1):
        target, entry = follow(cover, node, k, whole)
        if target >= 0 and has_room(cover, target) and not _is_barred(cover, walk, target, whole):
            walk.via[depth] = entry
            return target
    return -1


@inner
def _augment_from(cover: Cover, walk: _Walk, root: int, whole: bool) -> bool:
    hubs = 2 * len(cover.cut)
    depth, node = -1, root
    while True:
        if node < 0:
            walk.place[walk.path[depth]] = -1
            depth -= 1
            if depth < 0:
                return False
        elif node < hubs and node & 1 and has_room(cover, node):
            _turn(cover, walk, 0, depth, whole)
            return True
        elif node < hubs and walk.place[node] < 0 and walk.left[node]:
            unseen = walk.left[node] < 0
            depth += 1
            _enter(cover, walk, node, depth)
            if unseen and not node & 1:
                node = _exit_at_hand(cover, walk, depth, whole)
                if node >= 0:
                    continue
        elif depth < 0:
            return False
        node = _step(cover, walk, depth, whole)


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
