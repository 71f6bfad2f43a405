"""Every rotation of strict lists with capacities, and which must come before which, in linear time.

The walk leads from the proposers' best stable matching to their worst (Gusfield and Irving, 3.3).
A proposer's *target* is its next entry that would be accepted, and its *follower* is whom that
would displace. A loop of followers is a rotation: each member moves on to its target.

Agents propose and receive independently, so if everyone proposes, this walks the double cover of
one pool: the two-sided market in which a copy of each agent stands on either side.
"""

from typing import NamedTuple

import numpy as np

from pairwell.kernels.lists import Links
from pairwell.kernels.partition import stable_partition
from pairwell.kernels.runtime import Array, inner, int32s, kernel

# In place of a rotation's number: before the first one, and after the last.
AT_START, NEVER = -1, -2
_OFF_WALK, _STUCK = -1, -2


class Rotations(NamedTuple):
    """Rotations are numbered in an order in which they can be eliminated."""

    total: int
    comes: Array  # per entry, at the receiving end: the rotation that brings it into the matching
    goes: Array  # and the one after which the receiver wants it no more
    later: Array  # rotation later[i] needs earlier[i]; all other needs follow from these
    earlier: Array


class _Walk(NamedTuple):
    start: Array
    other: Array
    mirror: Array
    comes: Array
    goes: Array
    later: Array
    earlier: Array
    passed: Array  # per proposer: the entry after the worst that it holds
    target: Array  # per proposer: none of its entries before this one would be accepted
    last: Array  # per receiver: the worst entry that it holds, or its last one if it has room
    has_room: Array  # per receiver
    moved_by: Array  # per proposer: its latest rotation
    raised_by: Array  # per receiver: its latest rotation
    needed_by: Array  # per rotation: the latest one that is known to need it


def find_rotations(links: Links, capacity: Array, proposers: Array) -> Rotations:
    start, other, mirror = links
    n, entries = len(capacity), len(other)
    both_ends = stable_partition(links, capacity, proposers=proposers).entry
    held, offered = np.split(both_ends, 2)
    comes, goes = np.full(entries, NEVER, np.int32), np.full(entries, AT_START, np.int32)
    comes[held] = AT_START
    last, has_room = _worst_held(start, capacity, held, other[offered])
    passed = _worst_held(start, capacity, offered, other[held])[0] + np.int32(1)
    # An entry causes at most two needs and one rotation. Memory that is not written costs nothing.
    later, earlier, needed_by = (np.empty(k * entries, np.int32) for k in (2, 2, 1))
    latest = np.full((2, n), AT_START, np.int32)
    state = passed, passed.copy(), last, has_room, latest[0], latest[1], needed_by
    total, needs = _walk(_Walk(start, other, mirror, comes, goes, later, earlier, *state))
    return Rotations(total, comes, goes, later[:needs].copy(), earlier[:needs].copy())


def _worst_held(start: Array, capacity: Array, held: Array, holder: Array) -> tuple[Array, Array]:
    """Return each agent's worst entry held, or its last if it has room; and whether it has."""
    has_room = np.bincount(holder, minlength=len(capacity)) < capacity
    worst = (np.where(has_room, start[1:], start[:-1]) - 1).astype(np.int32)
    np.maximum.at(worst, holder, held)
    return worst, has_room.astype(np.int8)


@kernel
def _walk(walk: _Walk) -> tuple[int, int]:
    """Eliminate every rotation. Return how many there are, and how many needs."""
    n = len(walk.last)
    path, place = int32s(n, 0), int32s(n, _OFF_WALK)
    total = needs = 0
    for root in range(n):
        depth = 0
        while place[root] != _STUCK:
            follower = _follower(walk, path[depth - 1]) if depth else root
            if follower < 0 or place[follower] == _STUCK:
                for i in range(depth):  # each of them waits for the next
                    place[path[i]] = _STUCK
            elif place[follower] == _OFF_WALK:
                path[depth], place[follower] = follower, depth
                depth += 1
            else:
                low = place[follower]
                walk.needed_by[total] = total
                for i in range(low, depth):
                    needs = _note_needs(walk, path[i], total, needs)
                    _move(walk, path[i], total)
                    place[path[i]] = _OFF_WALK
                depth, total = low, total + 1
    for w in range(n):
        for entry in range(walk.start[w], walk.last[w] + 1):
            walk.goes[entry] = NEVER
    return total, needs


@inner
def _follower(walk: _Walk, v: int) -> int:
    """Find v's target, and return whom it would displace there, or -1 if v can never move."""
    entry, stop = walk.target[v], walk.start[v + 1]
    while entry < stop and walk.mirror[entry] > walk.last[walk.other[entry]]:
        entry += 1
    walk.target[v] = entry
    if entry == stop or walk.has_room[walk.other[entry]]:
        return -1
    follower: int = walk.other[walk.last[walk.other[entry]]]
    return follower


@inner
def _note_needs(walk: _Walk, v: int, rotation: int, needs: int) -> int:
    """To move, v and its target need their moves so far, and all whom v passes must refuse it."""
    target = walk.target[v]
    needs = _note_need(walk, rotation, walk.moved_by[v], needs)
    needs = _note_need(walk, rotation, walk.raised_by[walk.other[target]], needs)
    for entry in range(walk.passed[v], target):
        needs = _note_need(walk, rotation, walk.goes[walk.mirror[entry]], needs)
    return needs


@inner
def _note_need(walk: _Walk, rotation: int, earlier: int, needs: int) -> int:
    if earlier == AT_START or walk.needed_by[earlier] == rotation:
        return needs
    walk.needed_by[earlier] = rotation
    walk.later[needs], walk.earlier[needs] = rotation, earlier
    return needs + 1


@inner
def _move(walk: _Walk, v: int, rotation: int) -> None:
    """Let v's target accept it, and let go of the worst that it held."""
    entry = walk.target[v]
    w = walk.other[entry]
    walk.comes[walk.mirror[entry]] = walk.moved_by[v] = walk.raised_by[w] = rotation
    walk.passed[v] = walk.target[v] = entry + 1
    last = walk.last[w]
    while last == walk.last[w] or walk.comes[last] == NEVER:
        walk.goes[last] = rotation
        last -= 1
    walk.last[w] = last
