"""Every group that a class could have, and what it costs."""

import math
from itertools import combinations
from typing import NamedTuple

import numpy as np

from pairwell.goals.groups.floors import clashing, owners
from pairwell.kernels import grouping as tiers
from pairwell.kernels.grouping import Pool
from pairwell.model.graph import Bools, Ints, ranges

_MOST_PEOPLE = 100
_MOST_GROUPS = 700_000


class Candidates(NamedTuple):
    members: Ints  # a row for each group, padded with n
    room: Ints  # the earlier room that it takes over, or -1
    costs: Ints  # a column for each tier

    def take(self, which: Ints | Bools) -> "Candidates":
        return Candidates(self.members[which], self.room[which], self.costs[which])


def is_small(pool: Pool) -> bool:
    if pool.n > _MOST_PEOPLE:
        return False
    return sum(math.comb(pool.n, size) for size in range(pool.high + 1)) <= _MOST_GROUPS


def candidates(pool: Pool) -> Candidates:
    """Return the groups that break no rule, each also in every earlier room of its members."""
    members = _allowed(pool)
    costs = _costs(pool, members)
    home = np.append(pool.home, -1)[members]
    costs[:, tiers.MOVED] = (home >= 0).sum(axis=1)
    parts = [Candidates(members, np.full(len(members), -1), costs)]
    for seat, room in enumerate(home.T):
        staying = home == room[:, None]
        which = (room >= 0) & (staying.argmax(axis=1) == seat)
        parts.append(Candidates(members, room, costs).take(which))
        parts[-1].costs[:, tiers.MOVED] -= staying[which].sum(axis=1)
    return Candidates(*map(np.concatenate, zip(*parts, strict=True)))


def _square(pool: Pool, values: Ints) -> Ints:
    """Return a value of the links for every two people, with a row and column for the padding."""
    table = np.zeros((pool.n + 1, pool.n + 1), np.int32)
    table[owners(pool), pool.links.other] = values
    return table


def _allowed(pool: Pool) -> Ints:
    people = np.arange(pool.n)
    barred = (_square(pool, pool.links.barred)[:-1, :-1] > 0) | clashing(
        pool, people[:, None], people
    )
    groups, found = people[:, None], []
    for size in range(1, pool.high + 1):
        if size > 1:
            later = pool.n - 1 - groups[:, -1]
            groups = np.c_[groups.repeat(later, axis=0), ranges(groups[:, -1] + 1, later)]
            groups = groups[~barred[groups[:, :-1], groups[:, -1:]].any(axis=1)]
        if size >= pool.low:
            whole = (pool.mate[groups][:, :, None] == groups[:, None]).any(axis=2).all(axis=1)
            found.append(
                np.pad(groups[whole], ((0, 0), (0, pool.high - size)), constant_values=pool.n)
            )
    return np.concatenate(found)


def _costs(pool: Pool, members: Ints) -> Ints:
    costs = np.zeros((tiers.TIERS, len(members)), np.int32)
    ranks, last_met = _square(pool, pool.links.given), _square(pool, pool.links.last_met)
    content = np.zeros(members.T.shape, bool)
    for i, j in combinations(range(pool.high), 2):
        lately = last_met[members[:, i], members[:, j]]
        costs[tiers.REPEATS] += lately > 0
        costs[tiers.STALENESS] += lately
        for who, whom in ((i, j), (j, i)):
            rank = ranks[members[:, who], members[:, whom]]
            content[who] |= rank > 0
            costs[tiers.MET] -= rank > 0
            costs[tiers.RANKS] += rank
    costs[tiers.CONTENT] = -content.sum(axis=0)
    is_odd = (members < pool.n).sum(axis=1) == pool.odd_size
    prices = np.append(2 * pool.turns + 1, 0)[members].sum(axis=1)
    costs[tiers.TURNS] = is_odd * (prices + pool.turns @ pool.turns)  # just one group is odd
    return costs.T
