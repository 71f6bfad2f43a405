"""Proposals to whole ties, for strong and super stability, with capacities on both sides.

After Irving, Manlove and Scott. A proposer proposes tie by tie, and the last tie that it reached is
its *front*. A receiver cuts ties off the end of its list, and the last one left is its *tail*. No
matching that is stable in the sense asked for uses an entry that was cut.

A proposal is *bound* if it blocks unless it is used or the receiver does better than its tail. For
super stability all are. For strong stability, one in both a front and a tail is *loose*: neither
end need mind, so loose proposals are *taken* or left, along augmenting paths, to fill the seats.

In one pool everyone plays both parts, apart from each other.
"""

from typing import NamedTuple

import numpy as np

from pairwell.kernels.lists import Lists
from pairwell.kernels.runtime import Array, flags, inner, kernel

FIELDS = 7
WAITING, TOUCHED, SEARCHES, TRIAL = range(4)


class Table(NamedTuple):
    start: Array
    other: Array
    mirror: Array
    tied: Array
    capacity: Array
    strong: bool
    state: Array  # the next FIELDS arrays, end to end
    front: Array  # per proposer: the first entry of its front
    next: Array  # the first entry not proposed along
    given: Array  # its bound and taken proposals
    tail: Array  # per receiver: the first entry of its tail
    stop: Array  # the first entry that was cut
    held: Array  # its bound and taken proposals
    senior: Array  # its proposals above the tail
    taken: Array  # per receiver's entry
    counts: Array  # indexed by WAITING, TOUCHED, SEARCHES and TRIAL
    waiting: Array  # a stack of the proposers that may be short
    is_waiting: Array
    # The search for an augmenting path.
    reached: Array  # receivers, in order
    seen: Array  # per agent, as proposer and as receiver: the last search that came here
    via: Array  # likewise: the receiver's entry by which it came
    # What a trial needs to be undone.
    touched: Array
    trial_of: Array
    saved: Array


def propose_to_ties(
    lists: Lists, capacity: Array, proposers: Array | None, *, strong: bool
) -> Table:
    """Run the proposals to their end. Every agent with an entry needs a capacity of 1 or more."""
    n, start = len(capacity), lists.start

    def zeros(count: int) -> Array:
        return np.zeros(count, np.int32)

    state = zeros(FIELDS * n)
    front, following, given, tail, stop, held, senior = state.reshape(FIELDS, n)
    front[:], following[:], tail[:], stop[:] = start[:-1], start[:-1], start[1:], start[1:]
    table = Table(
        *(start, lists.other, lists.mirror, lists.tied, capacity, strong),
        *(state, front, following, given, tail, stop, held, senior),
        taken=np.zeros(len(lists.other), np.int8),
        counts=np.zeros(4, np.int64),
        waiting=zeros(n),
        is_waiting=np.zeros(n, np.int8),
        reached=zeros(n),
        seen=np.zeros(2 * n, np.int64),
        via=zeros(2 * n),
        touched=zeros(n),
        trial_of=np.zeros(n, np.int64),
        saved=zeros(FIELDS * n),
    )
    _begin(table, np.arange(n) if proposers is None else np.flatnonzero(proposers))
    return table


@kernel
def _begin(table: Table, proposers: Array) -> None:
    for w in range(len(table.capacity)):
        _find_tail(table, w)
    for v in proposers:
        _wake(table, v)
    settle(table)


@kernel
def proposals_in_use(table: Table) -> tuple[bool, Array]:
    """Return whether the bound and taken proposals are stable, and mark the proposers' entries.

    If they are not, nothing is. A stable matching gives no proposer more than it has here, and no
    receiver less. So it gives each exactly as many, and a receiver that refused anyone is full.
    """
    used, stable = flags(len(table.other)), True
    for v in range(len(table.capacity)):
        stable &= table.given[v] <= table.capacity[v]
        for i in range(table.start[v], table.next[v]):
            w, j = table.other[i], table.mirror[i]
            if j < table.stop[w] and (table.taken[j] or not _is_loose(table, v, i)):
                used[i] = 1
            else:
                stable &= table.held[w] == table.capacity[w]
    return stable, used


@inner
def settle(table: Table) -> None:
    """Go on until every proposer is full or has proposed to everyone."""
    while table.counts[WAITING]:
        table.counts[WAITING] -= 1
        v = table.waiting[table.counts[WAITING]]
        while table.given[v] < table.capacity[v] and table.front[v] < table.start[v + 1]:
            if table.counts[TRIAL] and table.front[v] > table.tail[v]:
                break  # the trial has failed already
            if not (table.strong and _take_or_cut(table, v)):
                advance(table, v)
        table.is_waiting[v] = 0


@inner
def advance(table: Table, v: int) -> None:
    """Let v propose to its next tie. What it took in the last one is bound from now on."""
    _touch(table, v)
    if table.strong:
        for i in range(table.front[v], table.next[v]):
            table.taken[table.mirror[i]] = 0
    i = table.front[v] = table.next[v]
    while i < table.start[v + 1] and (i == table.front[v] or table.tied[i]):
        table.next[v] = i + 1
        w, j = table.other[i], table.mirror[i]
        if j < table.stop[w] and not _is_loose(table, v, i):
            _touch(table, w)
            table.given[v] += 1
            table.held[w] += 1
            table.senior[w] += j < table.tail[w]
            while table.held[w] > table.capacity[w] or table.senior[w] >= table.capacity[w]:
                if table.senior[w] >= table.capacity[w] or not _leave_one(table, w):
                    cut(table, w)
        i += 1


@inner
def cut(table: Table, w: int) -> None:
    """Cut off w's tail."""
    _touch(table, w)
    end, stop = table.stop[w], table.tail[w]
    table.stop[w] = stop
    _find_tail(table, w)
    for j in range(table.tail[w], end):
        v, i = table.other[j], table.mirror[j]
        if i < table.next[v]:
            table.senior[w] -= j < stop
            loose = table.strong and i >= table.front[v]
            # In the new tail a proposal may come loose. In the old one, all that counted go.
            if loose if j < stop else table.taken[j] or not loose:
                _release(table, w, j)


@inner
def _find_tail(table: Table, w: int) -> None:
    j = max(table.stop[w] - 1, table.start[w])
    while j > table.start[w] and table.tied[j]:
        j -= 1
    table.tail[w] = j


@inner
def _is_loose(table: Table, v: int, i: int) -> bool:
    w, j = table.other[i], table.mirror[i]
    return bool(table.strong and i >= table.front[v] and table.tail[w] <= j < table.stop[w])


@inner
def _leave_one(table: Table, w: int) -> bool:
    """Let go of a taken proposal, if w has one."""
    for j in range(table.tail[w], table.stop[w]):
        if table.taken[j]:
            _release(table, w, j)
            return True
    return False


@inner
def _release(table: Table, w: int, j: int) -> None:
    v = table.other[j]
    _touch(table, v)
    table.taken[j] = 0
    table.held[w] -= 1
    table.given[v] -= 1
    _wake(table, v)


@inner
def _wake(table: Table, v: int) -> None:
    if not table.is_waiting[v]:
        table.is_waiting[v] = 1
        table.waiting[table.counts[WAITING]] = v
        table.counts[WAITING] += 1


@inner
def _touch(table: Table, v: int) -> None:
    """Save v's state before a trial first changes it."""
    if table.counts[TRIAL] and table.trial_of[v] != table.counts[TRIAL]:
        table.trial_of[v] = table.counts[TRIAL]
        table.touched[table.counts[TOUCHED]] = v
        table.counts[TOUCHED] += 1
        for at in range(v, len(table.state), len(table.capacity)):
            table.saved[at] = table.state[at]


@inner
def _take_or_cut(table: Table, root: int) -> bool:
    """Get `root` one more loose proposal taken. Return False if it has none left to take.

    If no path leads to a free seat, the receivers reached are too few for their tails (Hall).
    """
    table.counts[SEARCHES] += 1
    search, count, done = table.counts[SEARCHES], 0, 0
    v, j, end = root, 0, 0
    while v >= 0:
        table.seen[2 * v] = search
        for i in range(table.front[v], table.next[v]):
            w, entry = table.other[i], table.mirror[i]
            if _is_loose(table, v, i) and not table.taken[entry] and table.seen[2 * w + 1] < search:
                table.seen[2 * w + 1], table.via[2 * w + 1] = search, entry
                if table.held[w] < table.capacity[w]:
                    _augment(table, root, w)
                    return True
                table.reached[count] = w
                count += 1
        v = -1
        while v < 0 and (j < end or done < count):
            if j == end:
                j, end = table.tail[table.reached[done]], table.stop[table.reached[done]]
                done += 1
            if table.taken[j] and table.seen[2 * table.other[j]] < search:
                v = table.other[j]
                table.via[2 * v] = j
            j += 1
    for k in range(count):
        cut(table, table.reached[k])
    return count > 0


@inner
def _augment(table: Table, root: int, w: int) -> None:
    table.held[w] += 1
    table.given[root] += 1
    while True:
        j = table.via[2 * w + 1]
        table.taken[j] = 1
        if table.other[j] == root:
            return
        j = table.via[2 * table.other[j]]
        table.taken[j] = 0
        w = table.other[table.mirror[j]]
