"""The prices of a primal-dual minimum-cost flow.

An arc from u to v has the slack `cost + price[v] - price[u]`, and is tight if that is 0. Arcs with
a positive slack are kept empty and those with a negative one full, so the flow is a cheapest one as
soon as no node has an excess.
"""

from pairwell.kernels.max_flow import Arcs, Lists
from pairwell.kernels.runtime import Array, indices, inner, int32s, kernel, prefetch

# Costs are small enough for no price to rise by as much as this.
_STEEP = 1 << 29
_UNSEEN = 1 << 30
_CLOSED = (1 << 31) - 1
_AHEAD = 8


@kernel
def obey_prices(arcs: Arcs, cost: Array, shift: int, price: Array, excess: Array) -> Array:
    """Empty or fill each arc that is not tight, and return the slacks.

    The last `shift` bits of the costs are left out.
    """
    tail, head, span, flow = arcs
    slacks = int32s(len(tail), 0)
    for arc in range(len(tail)):
        slack = (cost[arc] >> shift) + price[head[arc]] - price[tail[arc]]
        slacks[arc] = max(-_STEEP, min(slack, _STEEP))
        change = -flow[arc] if slack > 0 else span[arc] - flow[arc] if slack < 0 else 0
        if change:
            flow[arc] += change
            excess[tail[arc]] -= change
            excess[head[arc]] += change
    return slacks


@kernel
def note_ways(arcs: Arcs, some: Array, cost: Array, lists: Lists, way_in: Array) -> None:
    """Note at the entries of some arcs what one more unit from the other end would cost."""
    for arc in some:
        way_in[lists.at_head[arc]] = cost[arc] if arcs.flow[arc] < arcs.span[arc] else _CLOSED
        way_in[lists.at_tail[arc]] = -cost[arc] if arcs.flow[arc] else _CLOSED


@kernel
def raise_prices(lists: Lists, way_in: Array, price: Array, excess: Array) -> bool:
    """Add to each price the distance to the nearest shortage. False if some excess reaches none.

    This is Dijkstra's search, backwards, with a bucket per distance. It stops short at `far`.
    """
    start, other, _, _ = lists
    n = len(price)
    far = n + 64
    offer, queue = int32s(n, 0), indices(n + _AHEAD)  # an offer is the price plus the distance
    # The buckets are doubly linked rings, whose heads come after the nodes.
    after, before = indices(n + far), indices(n + far)
    for i in range(n + far):
        after[i] = before[i] = i
    waiting = level = taken = put = 0
    for v in range(n):
        offer[v], queue[put] = price[v] + (0 if excess[v] < 0 else _UNSEEN), v
        put += 1 if excess[v] < 0 else 0
        waiting += 1 if excess[v] > 0 else 0
    while waiting and level < far - 1:
        if taken == put:
            level += 1
            v = after[n + level]
            while v < n:
                queue[put] = v
                put += 1 if offer[v] - price[v] == level else 0
                v = after[v]
            continue
        v, soon = queue[taken], start[queue[taken + _AHEAD]]
        prefetch(other, soon)
        prefetch(way_in, soon)
        taken += 1
        waiting -= 1 if excess[v] > 0 else 0
        here = offer[v]
        for entry in range(start[v], start[v + 1]):
            u, new = other[entry], here + way_in[entry]
            if new < offer[u]:
                offer[u], distance = new, new - price[u]
                if distance == level:
                    queue[put] = u
                    put += 1
                elif distance < far:
                    _move(after, before, u, n + distance)
    seen = 0
    for v in range(n):
        seen += 1 if offer[v] - price[v] < _UNSEEN else 0
        price[v] = min(offer[v], price[v] + level)
    return waiting == 0 or taken < seen


@inner
def _move(after: Array, before: Array, v: int, ring: int) -> None:
    """Take v out of its ring, and put it first in another."""
    after[before[v]], before[after[v]] = after[v], before[v]
    first = after[ring]
    after[v], before[v], after[ring], before[first] = first, ring, v, v


@kernel
def tight_arcs(arcs: Arcs, cost: Array, price: Array, excess: Array) -> Array:
    """Return the tight arcs, without those that lead into a dead end."""
    tail, head, _, _ = arcs
    tight, degree = indices(len(tail)), int32s(len(price), 0)
    count = kept = 0
    for arc in range(len(tail)):
        tight[count] = arc
        count += cost[arc] + price[head[arc]] == price[tail[arc]]
    for v in range(len(price)):
        degree[v] = 1 if excess[v] else 0
    for i in range(count):
        degree[tail[tight[i]]] += 1
        degree[head[tight[i]]] += 1
    for i in range(count):
        tight[kept] = arc = tight[i]
        kept += min(degree[tail[arc]], degree[head[arc]]) > 1
    return tight[:kept]
