"""Top trading cycles, with capacities and with ties in the applicants' lists.

Each place with a free seat points at the first applicant left in its queue, and each applicant at
its best such place. Those in a cycle are seated. With strict lists that is all, in linear time.

Breaking an applicant's ties would waste seats. So a seated applicant may still be moved within its
tie, and a full place stays *open* while such moves lead from it to a free seat. An applicant points
at the free seat nearest to its best open tie, and among equally near ones at the lowest lottery
number. Paths to different places then never meet, so the order in which cycles trade has no effect.

Everyone gets the best tie left open by those seated before, which makes the result efficient. And
all cycles without some applicant can trade before its list is read, so no lie helps it.
"""

from typing import NamedTuple

import numpy as np

from pairwell.kernels.lists import Lists
from pairwell.kernels.runtime import Array, inner, int32s, kernel

_CLOSED = 2**62  # no free seat can be reached from the place, now or later


class Trades(NamedTuple):
    entry: Array  # per agent: the entry of its list that it gets, or -1
    order: Array  # the seated applicants, cycle by cycle; each takes the seat that the next gives
    cycle: Array  # per applicant in that order: its cycle, from 1
    gave: Array  # likewise: the place that pointed at it


class _Floor(NamedTuple):
    start: Array
    other: Array
    tied: Array
    capacity: Array
    lottery: Array
    tie: Array  # per applicant: the first entry of its best open tie
    entry: Array
    seats: Array  # from start[place] on: those seated there
    load: Array
    searches: Array  # how many have been made
    seen: Array  # per place: the last search that came here, or _CLOSED
    # Per step of a search:
    reached: Array  # the place
    mover: Array  # who would move in
    along: Array  # along this entry of its list
    vacated: Array  # leaving this seat
    before: Array  # at the place of this step, or -1


def top_trading_cycles(
    lists: Lists, capacity: Array, queues: tuple[Array, Array], applicants: Array, lottery: Array
) -> Trades:
    """`queues` holds each place's applicants in compressed rows; all `applicants` follow, in order.

    Only the applicants' lists are read, and they take one place each.
    """
    n = len(capacity)

    def zeros(count: int = n) -> Array:
        return np.zeros(count, np.int32)

    floor = _Floor(
        *(lists.start, lists.other, lists.tied, capacity, lottery),
        tie=lists.start[:-1].copy(),
        entry=np.full(n, -1, np.int32),
        seats=zeros(len(lists.other)),
        load=zeros(),
        searches=np.zeros(1, np.int64),
        seen=np.zeros(n, np.int64),
        reached=zeros(),
        mover=zeros(),
        along=zeros(),
        vacated=zeros(),
        before=zeros(),
    )
    order, cycle, gave, count = _trade(floor, *queues, applicants)
    return Trades(floor.entry, order[:count], cycle[:count], gave[:count])


@kernel
def _trade(
    floor: _Floor, start: Array, queued: Array, applicants: Array
) -> tuple[Array, Array, Array, int]:
    n, waiting, gone = len(floor.capacity), -1, -2
    order, cycle, gave = int32s(n, 0), int32s(n, 0), int32s(n, 0)
    walk, target, depth_of, passed = int32s(n, 0), int32s(n, 0), int32s(n, waiting), int32s(n, 0)
    count = cycles = 0
    for root in applicants:
        depth = 0
        if depth_of[root] == waiting:
            walk[0], depth_of[root], depth = root, 0, 1
        while depth:
            step = _point(floor, walk[depth - 1])
            if step < 0:
                depth -= 1
                depth_of[walk[depth]] = gone
                continue
            place = target[depth - 1] = floor.reached[step]
            at = start[place] + passed[place]
            while at < start[place + 1] and depth_of[queued[at]] == gone:
                at += 1
            passed[place] = at - start[place]
            first = queued[at] if at < start[place + 1] else root
            if depth_of[first] == waiting:
                walk[depth], depth_of[first] = first, depth
                depth += 1
                continue
            low = depth_of[first]
            cycles += 1
            _seat(floor, step)
            for k in range(low, depth):
                if k < depth - 1:
                    _seat(floor, _point(floor, walk[k]))
                order[count], cycle[count] = walk[k], cycles
                gave[count] = target[k - 1] if k > low else place
                depth_of[walk[k]] = gone
                count += 1
            depth = low
    return order, cycle, gave, count


@inner
def _point(floor: _Floor, v: int) -> int:
    """Search for the place that v points at, and return its step. -1 if nothing is open to v."""
    while floor.tie[v] < floor.start[v + 1]:
        floor.searches[0] += 1
        done, count = 0, _reach(floor, v, -1, -1, 0)
        while done < count:
            level, best, lowest = count, -1, 0
            for step in range(done, level):
                place = floor.reached[step]
                is_free = floor.load[place] < floor.capacity[place]
                if is_free and (best < 0 or floor.lottery[place] < lowest):
                    best, lowest = step, floor.lottery[place]
            if best >= 0:
                return best
            for step in range(done, level):
                place = floor.reached[step]
                for seat in range(floor.start[place], floor.start[place] + floor.load[place]):
                    count = _reach(floor, floor.seats[seat], seat, step, count)
            done = level
        for step in range(count):
            floor.seen[floor.reached[step]] = _CLOSED
        floor.tie[v] += 1
        while floor.tie[v] < floor.start[v + 1] and floor.tied[floor.tie[v]]:
            floor.tie[v] += 1
    return -1


@inner
def _reach(floor: _Floor, v: int, seat: int, before: int, count: int) -> int:
    """Add a step for each new place in v's tie, and return how many steps there are now."""
    i = floor.tie[v]
    while i == floor.tie[v] or (i < floor.start[v + 1] and floor.tied[i]):
        place = floor.other[i]
        if floor.seen[place] < floor.searches[0]:
            floor.seen[place] = floor.searches[0]
            floor.reached[count], floor.mover[count], floor.along[count] = place, v, i
            floor.vacated[count], floor.before[count] = seat, before
            count += 1
        i += 1
    return count


@inner
def _seat(floor: _Floor, step: int) -> None:
    """Move everyone along the last search's path to this step."""
    place = floor.reached[step]
    seat = floor.start[place] + floor.load[place]
    floor.load[place] += 1
    while step >= 0:
        v = floor.seats[seat] = floor.mover[step]
        floor.entry[v] = floor.along[step]
        seat, step = floor.vacated[step], floor.before[step]
