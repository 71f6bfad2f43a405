"""Every group that a class could have, and what it adds to each objective."""

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np

from pairwell.goals.groups.rooming import RoomCount, Rooming, objective_of
from pairwell.kernels.grouping import (
    AMOUNT,
    BROKEN,
    DISTURBED,
    MOVED,
    NEED,
    OBJECTIVE,
    OBJECTIVES,
    OTHER,
    RANK,
    RANKS,
    REPEATS,
    STALENESS,
    TURNS,
    Pool,
)
from pairwell.model.graph import Bools, Ints, ranges

_MOST_PEOPLE = 100
_MOST_GROUPS = 700_000


class Candidates(NamedTuple):
    members: Ints  # a row for each group, padded with n
    room: Ints  # the earlier room that it takes over, or -1
    costs: Ints  # a row for each objective

    def take(self, which: Ints | Bools) -> "Candidates":
        return Candidates(self.members[which], self.room[which], self.costs[:, which])


def is_small(pool: Pool) -> bool:
    if pool.n > _MOST_PEOPLE:
        return False
    return sum(math.comb(pool.n, size) for size in range(pool.high[0] + 1)) <= _MOST_GROUPS


def constants(rooming: Rooming) -> Ints:
    """Return what each objective has besides the costs of the chosen groups."""
    values = rooming.unlinked.copy()
    values[BROKEN] = 0
    values[TURNS] = rooming.turns @ rooming.turns
    values[MOVED] = np.count_nonzero(rooming.pool.home >= 0)
    values[DISTURBED] = np.count_nonzero(rooming.is_whole)
    return values


def candidates(rooming: Rooming) -> Candidates:
    """Return the groups that break no rule, each also in every earlier room of its members."""
    pool, members = rooming.pool, _unbarred(rooming)
    groups = Candidates(members, np.full(len(members), -1), _costs(rooming, members))
    parts = [groups := groups.take(groups.costs[BROKEN] == 0)]
    home, size = np.append(pool.home, -1)[groups.members], (groups.members < pool.n).sum(axis=1)
    earlier_size = np.bincount(pool.home[pool.home >= 0], minlength=pool.rooms)
    for seat, room in enumerate(home.T if earlier_size.any() else ()):
        is_staying = home == room[:, None]
        which = (room >= 0) & (is_staying.argmax(axis=1) == seat)
        stay = is_staying.sum(axis=1)
        is_intact = rooming.is_whole[room] & (stay == size) & (stay == earlier_size[room])
        parts.append(groups._replace(room=room).take(which))
        parts[-1].costs[MOVED] -= stay[which]
        parts[-1].costs[DISTURBED] -= is_intact[which]
    return Candidates(
        np.concatenate([part.members for part in parts]),
        np.concatenate([part.room for part in parts]),
        np.concatenate([part.costs for part in parts], axis=1),
    )


def _unbarred(rooming: Rooming) -> Ints:
    """Return the groups that have no two who are barred, and part no block."""
    pool, (low, high) = rooming.pool, (rooming.pool.low, rooming.pool.high[0])
    barred = rooming.barring(*np.divmod(np.arange(pool.n**2), pool.n)).reshape(pool.n, pool.n)
    groups, found = np.arange(pool.n)[:, None], []
    for size in range(1, high + 1):
        if size > 1:
            later = pool.n - 1 - groups[:, -1]
            groups = np.c_[groups.repeat(later, axis=0), ranges(groups[:, -1] + 1, later)]
            groups = groups[~barred[groups[:, :-1], groups[:, -1:]].any(axis=1)]
        if size >= low:
            whole = (pool.mate[groups][:, :, None] == groups[:, None]).any(axis=2).all(axis=1)
            found.append(np.pad(groups[whole], ((0, 0), (0, high - size)), constant_values=pool.n))
    return np.concatenate(found)


def _costs(rooming: Rooming, members: Ints) -> Ints:
    pool, costs = rooming.pool, np.zeros((OBJECTIVES, len(members)), np.int32)
    seats = np.ascontiguousarray(members.T)
    for objective, between in enumerate(_pair_costs(rooming)):
        for one, other in combinations(seats, 2) if between.any() else ():
            costs[objective] += between[one, other]
    for objective, owners, meets in _needs(rooming):
        for own in seats:
            is_met = meets[own, seats].any(axis=0)
            # A need that is not met is in the constant already, unless it rules the group out.
            costs[objective] += owners[own] - is_met if objective == BROKEN else -1 * is_met
    for count in rooming.counts:
        costs[objective_of(count.limit)] += _shortfalls(count, seats, pool.n)
    is_odd = (seats < pool.n).sum(axis=0) == pool.odd_size
    costs[TURNS, is_odd] = np.append(2 * rooming.turns + 1, 0)[members[is_odd]].sum(axis=1)
    return costs


def _pair_costs(rooming: Rooming) -> Ints:
    """Return each objective's cost for every two people, with a row and column for the padding."""
    n, table, owner = rooming.pool.n, rooming.links.table, rooming.link_owner
    costs = np.zeros((OBJECTIVES, n + 1, n + 1), np.int32)
    np.add.at(costs, (table[:, OBJECTIVE], owner, table[:, OTHER]), table[:, AMOUNT])
    np.add.at(costs[RANKS], (owner, table[:, OTHER]), table[:, RANK])
    costs[REPEATS] = costs[STALENESS] > 0
    for clash, objective in rooming.clashes:
        costs[objective, :n, :n] += clash.between(*np.divmod(np.arange(n * n), n)).reshape(n, n)
    costs[BROKEN] = 0  # no two who are barred get this far
    return costs


def _needs(rooming: Rooming) -> list[tuple[int, Ints, Bools]]:
    """Sort the needs for company into layers, in each of which a person has at most one.

    A layer has its objective, a 1 for each who has a need, and a mark on who meets whose.
    """
    n, table = rooming.pool.n, rooming.links.table
    layers: list[tuple[int, Ints, Bools]] = []
    for need, objective in enumerate(rooming.links.need_objective.tolist()):
        who = rooming.need_owner[need]
        layer = next((x for x in layers if x[0] == objective and not x[1][who]), None)
        if layer is None:
            layers.append(layer := (objective, np.zeros(n + 1, int), np.zeros((n + 1,) * 2, bool)))
        layer[1][who] = 1
        layer[2][who, table[(table[:, NEED] == need) & (rooming.link_owner == who), OTHER]] = True
    return layers


def _shortfalls(counted: RoomCount, seats: Ints, n: int) -> Ints:
    count, (weight, head) = counted.limit, np.zeros((2, n + 1), np.int64)
    weight[counted.members], head[counted.members] = counted.weights, 1
    total = weight[seats].sum(axis=0)
    excess = np.maximum(count.low - total, total - count.high)
    if count.leeway is not None:
        excess = np.minimum(excess, np.abs(total) - count.leeway * head[seats].sum(axis=0))
    shortfalls: Ints = -(-np.maximum(excess, 0) // count.unit)
    return shortfalls
