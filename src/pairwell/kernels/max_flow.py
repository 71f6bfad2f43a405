"""Arcs, their lists, and a maximum flow along them."""

from typing import NamedTuple

from pairwell.kernels.runtime import Array, indices, inner, int32s, kernel


class Arcs(NamedTuple):
    tail: Array  # uint32
    head: Array
    span: Array
    flow: Array  # from 0 to the span


class Lists(NamedTuple):
    """Each arc is two entries, one in the list of either end."""

    start: Array  # per node
    other: Array  # per entry
    at_tail: Array  # per arc: its entry there
    at_head: Array


class _Search(NamedTuple):
    start: Array
    other: Array
    mirror: Array
    room: Array  # how much more may be sent along the entry
    back: Array  # the mirror's room, kept here so that a backward search reads in order
    excess: Array  # per node: inflow less outflow
    height: Array  # at most the steps to a shortage; n if there is no way
    current: Array  # the first entry that may lead downhill
    trail: Array  # scratch: a path's entries, or a queue


@kernel
def sorted_by(order: Array, key: Array, n: int) -> Array:
    """Sort these indices, stably, by their keys, which are below n."""
    place, result = indices(n + 1), indices(len(order))
    for k in key:
        place[k + 1] += 1
    for k in range(n):
        place[k + 1] += place[k]
    for i in order:
        result[place[key[i]]] = i
        place[key[i]] += 1
    return result


@kernel
def some_of(arcs: Arcs, some: Array) -> Arcs:
    count = len(some)
    tail, head, span, flow = indices(count), indices(count), int32s(count, 0), int32s(count, 0)
    for i in range(count):
        arc = some[i]
        tail[i], head[i] = arcs.tail[arc], arcs.head[arc]
        span[i], flow[i] = arcs.span[arc], arcs.flow[arc]
    return Arcs(tail, head, span, flow)


@kernel
def lay_out(n: int, tail: Array, head: Array) -> Lists:
    m = len(tail)
    start, place = indices(n + 1), indices(n)
    other, at_tail, at_head = indices(2 * m), indices(m), indices(m)
    for arc in range(m):
        start[tail[arc] + 1] += 1
        start[head[arc] + 1] += 1
    for v in range(n):
        place[v] = start[v]
        start[v + 1] += start[v]
    for arc in range(m):
        u, v = tail[arc], head[arc]
        out, into = place[u], place[v]
        place[u], place[v], at_tail[arc], at_head[arc] = out + 1, into + 1, out, into
        other[out], other[into] = v, u
    return Lists(start, other, at_tail, at_head)


@kernel
def send_excess(arcs: Arcs, lists: Lists, excess: Array) -> None:
    """Send all the excess that can go to the shortages, by shortest paths (Ahuja and Orlin)."""
    start, other, at_tail, at_head = lists
    n, entries = len(excess), len(other)
    mirror, room, back = indices(entries), int32s(entries, 0), int32s(entries, 0)
    for arc in range(len(at_tail)):
        out, into = at_tail[arc], at_head[arc]
        mirror[out], mirror[into] = into, out
        room[out] = back[into] = arcs.span[arc] - arcs.flow[arc]
        back[out] = room[into] = arcs.flow[arc]
    height, roots = int32s(n, 0), indices(n)
    search = _Search(start, other, mirror, room, back, excess, height, indices(n), indices(n + 1))
    count = credit = 0
    for v in range(n):
        roots[count] = v
        count += 1 if excess[v] > 0 else 0
    while count:
        if credit <= 0:
            _measure_heights(search)
            credit = (entries + n) // 8
        # The roots take turns, or one with no way out would use up the credit.
        waiting, count = count, 0
        for i in range(waiting):
            root = roots[i]
            if height[root] < n:
                credit -= _send_downhill(search, root)
                roots[count] = root
                count += 1 if excess[root] else 0
    for arc in range(len(at_tail)):
        arcs.flow[arc] = back[at_tail[arc]]


@inner
def _send_downhill(search: _Search, root: int) -> int:
    """Send until the root is empty or has to be lifted. Return the work spent on lifting."""
    start, other, _, room, _, excess, height, current, path = search
    n, v, depth, work = len(height), root, 0, 0
    while excess[root] and depth >= 0:
        if excess[v] < 0:
            _augment(search, root, v, depth)
            v, depth = root, 0
            continue
        entry, end, own = current[v], start[v + 1], height[v]
        while entry < end and not (room[entry] and height[other[entry]] < own):
            entry += 1
        if entry < end:
            current[v] = path[depth] = entry
            v, depth = other[entry], depth + 1
            continue
        lowest = n - 1
        for entry in range(start[v], end):
            lowest = min(lowest, height[other[entry]] + n * (room[entry] == 0))
        height[v], current[v] = lowest + 1, start[v]
        work += 4 + end - start[v]
        depth -= 1
        v = other[path[depth - 1]] if depth > 0 else root
    return work


@inner
def _augment(search: _Search, root: int, end: int, depth: int) -> None:
    _, _, mirror, room, back, excess, _, _, path = search
    amount = min(excess[root], -excess[end])
    for i in range(depth):
        amount = min(amount, room[path[i]])
    for i in range(depth):
        out, into = path[i], mirror[path[i]]
        room[out] = back[into] = room[out] - amount
        back[out] = room[into] = back[out] + amount
    excess[root] -= amount
    excess[end] += amount


@inner
def _measure_heights(search: _Search) -> None:
    start, other, _, _, back, excess, height, current, queue = search
    n, taken, put = len(height), 0, 0
    for v in range(n):
        height[v], current[v], queue[put] = 0 if excess[v] < 0 else n, start[v], v
        put += 1 if excess[v] < 0 else 0
    while taken < put < n:
        v = queue[taken]
        taken += 1
        above = height[v] + 1
        for entry in range(start[v], start[v + 1]):
            u = queue[put] = other[entry]
            new = (height[u] == n) & (back[entry] > 0)  # a branch would be hard to predict
            height[u] -= new * (n - above)
            put += new
