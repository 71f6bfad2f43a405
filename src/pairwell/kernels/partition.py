"""The one engine: a stable partition of strict lists, with capacities and layers, in linear time.

This is Tan's algorithm, extended to capacities after Cechlárová and Val'ová. Agent v proposes
along its best `capacity[v]` live entries and holds as many proposals. Nothing is deleted: an entry
is live while it is within `last` at both of its ends.

With layers, a list stands for that many copies of itself, one after the other, and layer k at one
end is layer `layers - 1 - k` at the other. A position is `layer << 32 | entry`.
"""

from typing import NamedTuple

import numpy as np

from pairwell.kernels.chance import reseed, shuffle
from pairwell.kernels.lists import LOW_WORD, Links
from pairwell.kernels.runtime import Array, inner, int32s, int64s, kernel, prefetch

_LAYER = 1 << 32


class Partition(NamedTuple):
    """One item per half of an edge in use: the entry at the end that holds it, and its layer there.

    A whole edge has both of its entries here. Every agent holds as many halves as it gives.
    """

    entry: Array
    layer: Array


class _Table(NamedTuple):
    start: Array
    other: Array
    mirror: Array
    capacity: Array
    top_layer: int  # as a position
    next: Array  # the first position not proposed along yet
    last: Array  # the last live position; a full agent holds a proposal there
    worst: Array  # who made that proposal
    owed: Array  # proposals still to make
    room: Array  # proposals it can still hold
    held: Array  # per entry of an agent with several seats: 1 + the layer held there
    queue: Array  # a ring of the agents that owe proposals


def stable_partition(
    links: Links,
    capacity: Array,
    *,
    layers: int = 1,
    last_layer: Array | None = None,
    proposers: Array | None = None,
    seed: int = 0,
) -> Partition:
    """Return a stable half-matching whose halves form only odd cycles.

    Every agent with an entry needs a capacity of 1 or more. With layers, each edge needs an end of
    capacity 1, and more than 126 layers need that of both. `last_layer` ends each agent's list
    early. `proposers` marks one side of a two-sided market, which then gets its best stable
    matching. The seed chooses among the stable partitions of one pool.
    """
    start, other, mirror = links
    n = len(capacity)
    top = (layers - 1) * _LAYER
    last = start[1:] + (
        (top if last_layer is None else last_layer * np.int64(_LAYER)) - np.int64(1)
    )
    last[start[1:] == start[:-1]] = -1
    table = _Table(
        start,
        other,
        mirror,
        capacity,
        top,
        start[:-1].astype(np.int64),
        last,
        np.empty(n, np.int32),
        capacity.copy() if proposers is None else capacity * proposers,
        capacity.copy(),
        np.zeros(len(other), np.int8),
        np.empty(n + 1, np.int32),
    )
    work = len(other) * layers
    _propose_all(table, work=work)
    if proposers is None:
        _rotate_all(table, seed, work=work)
    entry, layer = _collect(start, capacity, table.room, last, table.held, work=work)
    if proposers is None:
        return Partition(entry, layer)
    return Partition(np.r_[entry, mirror[entry]], np.r_[layer, layers - 1 - layer])


@kernel
def _propose_all(table: _Table) -> None:
    queue, n = table.queue, len(table.capacity)
    for v in range(n):
        queue[v] = v
    _propose(table, n)


@kernel
def _rotate_all(table: _Table, seed: int) -> None:
    n = len(table.capacity)
    roots, state = int32s(n, 0), int64s(1, 0)
    for v in range(n):
        roots[v] = v
    reseed(state, seed, n)
    shuffle(state, roots, 0, n)
    walk, place = int32s(n, 0), int32s(n, -1)
    for root in roots:
        _rotate_from(table, root, walk, place)


@inner
def _advance(table: _Table, v: int) -> bool:
    """Move v's `next` to a live position, if it has one left."""
    position, last = table.next[v], table.last[v]
    stop = table.start[v + 1]
    while position <= last:
        entry = position & LOW_WORD
        if entry == stop:
            position += _LAYER - (stop - table.start[v])
        elif _opposite(table, position) <= table.last[table.other[entry]]:
            break
        else:
            position += 1
    table.next[v] = position
    return bool(position <= last)


@inner
def _opposite(table: _Table, position: int) -> int:
    entry = position & LOW_WORD
    opposite: int = table.top_layer - (position - entry) + table.mirror[entry]
    return opposite


@inner
def _propose(table: _Table, waiting: int) -> None:
    """Let the first `waiting` agents in the queue propose, and those they displace in turn."""
    queue, owed = table.queue, table.owed
    head, tail = 0, waiting
    while head != tail:
        v = queue[head]
        _fetch_ahead(table, head, tail)
        head = head + 1 if head + 1 < len(queue) else 0
        while owed[v] and _advance(table, v):
            position = table.next[v]
            table.next[v] = position + 1
            owed[v] -= 1
            displaced = _receive(
                table, table.other[position & LOW_WORD], _opposite(table, position), v
            )
            if displaced >= 0:
                owed[displaced] += 1
                if owed[displaced] == 1 and displaced != v:
                    queue[tail] = displaced
                    tail = tail + 1 if tail + 1 < len(queue) else 0


@inner
def _fetch_ahead(table: _Table, head: int, tail: int) -> None:
    """Start loading what the next few in the queue will need, each a step further than the last."""
    if len(table.other) and head + 12 < (tail if head < tail else len(table.queue)):
        v = table.queue[head + 12]
        prefetch(table.next, v)
        prefetch(table.last, v)
        prefetch(table.start, v)
        entry = table.next[table.queue[head + 8]] & LOW_WORD
        prefetch(table.other, entry)
        prefetch(table.mirror, entry)
        entry = min(table.next[table.queue[head + 4]] & LOW_WORD, len(table.other) - 1)
        w = table.other[entry]
        prefetch(table.last, w)
        prefetch(table.room, w)
        prefetch(table.worst, w)
        prefetch(table.capacity, w)


@inner
def _receive(table: _Table, w: int, position: int, proposer: int) -> int:
    """Hold a proposal, and return the agent it displaces, or -1."""
    displaced = -1 if table.room[w] else _release(table, w)
    table.room[w] -= 1
    if table.capacity[w] == 1:
        table.last[w], table.worst[w] = position, proposer
        return displaced
    table.held[position & LOW_WORD] = 1 + (position >> 32)
    if table.room[w] == 0:
        last, first = table.last[w], table.start[w]
        while table.held[last & LOW_WORD] != 1 + (last >> 32):
            if last & LOW_WORD == first:
                last += table.start[w + 1] - first - _LAYER
            last -= 1
        table.last[w], table.worst[w] = last, table.other[last & LOW_WORD]
    return displaced


@inner
def _release(table: _Table, w: int) -> int:
    """Drop the worst proposal that the full agent w holds, and return who made it."""
    table.room[w] += 1
    if table.capacity[w] > 1:
        table.held[table.last[w] & LOW_WORD] = 0
    proposer: int = table.worst[w]
    return proposer


@inner
def _target(table: _Table, v: int) -> int:
    target: int = table.other[table.next[v] & LOW_WORD]
    return target


@inner
def _follower(table: _Table, v: int) -> int:
    """Return whom v would displace by proposing once more, or -1 if it has no entry to spare."""
    if not _advance(table, v):
        return -1
    follower: int = table.worst[_target(table, v)]
    return follower


@inner
def _rotate_from(table: _Table, root: int, walk: Array, place: Array) -> None:
    """Eliminate rotations until `root` has no entry to spare. The walk's tail is kept each time."""
    depth = 0
    while depth or _advance(table, root):
        follower = _follower(table, walk[depth - 1]) if depth else root
        if follower >= 0 and place[follower] < 0:
            walk[depth], place[follower] = follower, depth
            depth += 1
            continue
        keep = depth - 1 if follower < 0 else _close_loop(table, walk, place, follower, depth)
        for i in range(keep, depth):
            place[walk[i]] = -1
        depth = keep


@inner
def _close_loop(table: _Table, walk: Array, place: Array, opener: int, depth: int) -> int:
    """Freeze or eliminate the loop at the end of the walk. Return how much of the walk to keep."""
    low: int = place[opener]
    odd_cycle = True
    for i in range(low, depth):
        v = walk[i]
        if i + 1 < depth and _follower(table, v) != walk[i + 1]:
            return i + 1  # an earlier rotation changed this step
        odd_cycle &= table.next[v] == table.last[v] and place[_target(table, v)] >= low
    if odd_cycle:
        for i in range(low, depth):
            table.next[walk[i]] += 1
    else:
        # One rejection sets off the rest: each member displaces the next.
        target = _target(table, walk[depth - 1])
        table.queue[0] = _release(table, target)
        table.owed[opener] += 1
        _propose(table, 1)
    return low


@kernel
def _collect(
    start: Array, capacity: Array, room: Array, last: Array, held: Array
) -> tuple[Array, Array]:
    """Return the entry and the layer of each proposal that is held."""
    count = 0
    for v in range(len(capacity)):
        count += capacity[v] - room[v]
    entry, layer = int32s(count, 0), int32s(count, 0)
    count = 0
    for v in range(len(capacity)):
        if capacity[v] > 1:
            for i in range(start[v], start[v + 1]):
                if held[i]:
                    entry[count], layer[count] = i, held[i] - 1
                    count += 1
        elif room[v] < capacity[v]:
            entry[count], layer[count] = last[v] & LOW_WORD, last[v] >> 32
            count += 1
    return entry, layer
