"""Deleting edges that no stable matching can use, whole or fractional.

Suppose v were not filled by its first few choices. Each of those would have to be full of partners
it likes no less than v. If they cannot all be, v is filled by them in every stable matching, and
the rest of its list can go. The market that remains has exactly the same stable matchings.
"""

from typing import NamedTuple

from pairwell.kernels.keenness import Keenness
from pairwell.kernels.lists import Lists
from pairwell.kernels.runtime import Array, inner, int32s, int64s, kernel

_MOST_PASSES = 30
# The budget, in entries visited: enough to prune all but the largest markets to the end.
_STEPS = 8_000_000
_CACHE = 500_000  # a step costs twice as much in lists of this many entries
_DEAD_END = -2


class _Trial(NamedTuple):
    """The lists, and a matching of one agent's choices (suitors) to their other options."""

    start: Array
    other: Array
    mirror: Array
    gamma: Array
    delta: Array
    capacity: Array
    last: Array  # per agent: its last entry not deleted
    spare: Array  # per agent: its first live entry beyond its capacity
    listed: Array  # per suitor: 2v if it has one contract with v, 2v + 1 if more (no use here)
    trial: Array  # per option: whose trial the next three belong to
    taken: Array  # per option: its seats in use
    first_suitor: Array  # per option: its suitors form a list, linked by `next_suitor`
    reached_by: Array  # per option: the suitor that the search came from, or -1
    next_suitor: Array
    option: Array  # per suitor: where it sits
    reach: Array  # per suitor: the end of the part of its list that it may use
    queue: Array  # of options
    steps: Array  # one counter: the work left


def prune(lists: Lists, keenness: Keenness, capacity: Array) -> Array:
    """Return, per entry, whether some stable matching might use it."""
    last = lists.start[1:] - 1
    entries = len(lists.other)
    steps = min(_STEPS // (1 + entries // _CACHE), 1000 * entries) + entries // 4
    for _ in range(_MOST_PASSES if entries else 0):
        deleted, steps = _prune_once(*lists.links, *keenness, capacity, last, steps)
        steps -= entries
        if not deleted or steps <= 0:
            break
    live = lists.mirror <= last[lists.other]
    return live & live[lists.mirror]


@kernel
def _prune_once(
    start: Array,
    other: Array,
    mirror: Array,
    gamma: Array,
    delta: Array,
    capacity: Array,
    last: Array,
    steps: int,
) -> tuple[int, int]:
    n = len(capacity)
    trial = _Trial(
        start,
        other,
        mirror,
        gamma,
        delta,
        capacity,
        last,
        int32s(n, 0),
        int32s(n, -1),
        int32s(n, -1),
        int32s(n, 0),
        int32s(n, 0),
        int32s(n, 0),
        int32s(n, 0),
        int32s(n, 0),
        int32s(n, 0),
        int32s(n, 0),
        int64s(1, 0),
    )
    for v in range(n):
        entry, live = start[v], 0
        while entry <= last[v] and live + _is_live(trial, entry) <= capacity[v]:
            live += _is_live(trial, entry)
            entry += 1
        trial.spare[v] = entry if entry <= last[v] else start[v + 1]
    deleted = 0
    for v in range(n):
        # Each agent gets its share of the budget, and what the earlier ones did not use.
        trial.steps[0] += steps * (start[v + 1] - start[v]) // len(other)
        cutoff = _sure_cutoff(trial, v)
        deleted += last[v] - cutoff
        last[v] = cutoff
    return deleted, trial.steps[0]


@inner
def _is_live(trial: _Trial, entry: int) -> bool:
    return bool(trial.mirror[entry] <= trial.last[trial.other[entry]])


@inner
def _sure_cutoff(trial: _Trial, v: int) -> int:
    """Return the earliest cut-off that v can be shown to meet in every stable matching."""
    last: int = trial.last[v]
    for entry in range(trial.start[v], last + 1):
        suitor = trial.other[entry]
        trial.listed[suitor] = 2 * v + (trial.listed[suitor] >> 1 == v)
    stranded, keen = 0, 0
    for entry in range(trial.start[v], last):
        trial.steps[0] -= 1
        if trial.steps[0] < 0 and entry >= trial.spare[v]:
            break
        if trial.delta[entry] > last or not _is_live(trial, entry):
            continue
        suitor, reach = trial.other[entry], trial.gamma[trial.mirror[entry]]
        if reach > trial.start[suitor + 1]:
            continue
        keen = max(keen, trial.delta[entry])
        if reach <= trial.spare[suitor]:
            stranded += 1
        elif trial.capacity[suitor] == 1 and trial.listed[suitor] == 2 * v:
            stranded += not _seat(trial, v, suitor, reach)
        if stranded == trial.capacity[v]:
            return keen - 1
    return last


@inner
def _seat(trial: _Trial, v: int, suitor: int, reach: int) -> bool:
    """Try to seat one more suitor away from v, moving the others if need be."""
    reach = min(reach, trial.last[suitor] + 1)
    trial.reach[suitor], trial.option[suitor] = reach, -1
    queued, vacancy = _explore(trial, v, suitor, 0)
    head = 0
    while head < queued and vacancy < 0:
        sitting = trial.first_suitor[trial.queue[head]]
        while sitting >= 0 and vacancy < 0:
            queued, vacancy = _explore(trial, v, sitting, queued)
            sitting = trial.next_suitor[sitting]
        head += 1
    seated = vacancy >= 0
    if seated:
        trial.taken[vacancy] += 1
    while vacancy >= 0:
        vacancy = _move(trial, trial.reached_by[vacancy], vacancy)
    for i in range(queued):
        trial.reached_by[trial.queue[i]] = -1 if seated else _DEAD_END
    return seated


@inner
def _explore(trial: _Trial, v: int, suitor: int, queued: int) -> tuple[int, int]:
    """Queue a suitor's options. Return the queue's length, and an option with a free seat or -1."""
    for entry in range(trial.start[suitor], trial.reach[suitor]):
        trial.steps[0] -= 1
        option = trial.other[entry]
        if option == v or not _is_live(trial, entry):
            continue
        if trial.trial[option] != v:
            trial.trial[option], trial.taken[option] = v, 0
            trial.first_suitor[option], trial.reached_by[option] = -1, -1
        if trial.reached_by[option] == -1:
            trial.reached_by[option], trial.queue[queued] = suitor, option
            queued += 1
            if trial.taken[option] < trial.capacity[option]:
                return queued, option
    return queued, -1


@inner
def _move(trial: _Trial, suitor: int, option: int) -> int:
    """Seat the suitor at this option, and return the one it leaves."""
    old: int = trial.option[suitor]
    if old >= 0 and trial.first_suitor[old] == suitor:
        trial.first_suitor[old] = trial.next_suitor[suitor]
    elif old >= 0:
        before = trial.first_suitor[old]
        while trial.next_suitor[before] != suitor:
            before = trial.next_suitor[before]
        trial.next_suitor[before] = trial.next_suitor[suitor]
    trial.option[suitor], trial.next_suitor[suitor] = option, trial.first_suitor[option]
    trial.first_suitor[option] = suitor
    return old
