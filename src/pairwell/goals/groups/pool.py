"""A market and its rules as the arrays that the search works on. Those left out get no number."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from pairwell.kernels.components import components
from pairwell.kernels.grouping import Links, Pool
from pairwell.model.graph import Ints
from pairwell.model.grouping import GroupSizes, Slot, choices_of, present
from pairwell.model.market import MarketData
from pairwell.rules.in_force import limits_of
from pairwell.rules.limits import Bar, Clash, Limit, only_removes_or_fixes


def is_supported(limit: Limit) -> bool:
    if isinstance(limit, Bar) and limit.clash and any(len(cell) > 1 for cell in limit.clash.values):
        return False
    return only_removes_or_fixes(limit)


def pool_of(market: MarketData, sizes: GroupSizes, slots: int, kept: Sequence[Slot]) -> Pool:
    """`kept` holds the groups to keep, for some or all of the slots."""
    people, limits = np.array(present(market), int), limits_of(market)
    apart, _, clashes = limits.bar
    n, number = len(people), np.full(market.n_agents, -1)
    number[people] = np.arange(n)

    def numbered(pairs: Sequence[Sequence[int]]) -> Ints:
        rows: Ints = number[np.array(pairs, int).reshape(-1, 2)]
        return rows.compress((rows >= 0).all(axis=1) & (rows[:, 0] != rows[:, 1]), axis=0)

    block = components(n, *np.ascontiguousarray(numbered(limits.fixed_pairs).T))
    barred = numbered(apart)
    earlier = [numbered(pairs) for pairs in limits.earlier_rounds]
    home = np.full((slots, market.n_agents), -1)
    for slot, groups in zip(home, kept, strict=False):
        for room, group in enumerate(groups):
            slot[list(group)] = room
    arrays = (
        block,
        _rings(block),
        _codes([clash for clash in clashes if clash.must_share], people),
        _codes([clash for clash in clashes if not clash.must_share], people),
        home[:, people].ravel(),
        _turns(n, earlier, sizes.odd),
    )
    return Pool(
        n,
        slots,
        sizes.low,
        min(sizes.high, n),
        max([sizes.groups or n // sizes.low, *map(len, kept)]),
        sizes.groups or 0,
        sizes.odd,
        _links(market, number, block, barred, earlier),
        *(np.ascontiguousarray(array, np.int32) for array in arrays),
    )


def _links(
    market: MarketData, number: Ints, block: Ints, barred: Ints, earlier: list[Ints]
) -> Links:
    n, choices = len(block), choices_of(market)
    who = np.repeat(number, list(map(len, choices)))
    wishes = np.c_[who, number[list(chain.from_iterable(choices))]]
    every = np.concatenate([wishes, barred, *earlier])
    keys = np.unique(np.r_[every @ (n, 1), every @ (1, n)])
    given, got, is_barred, last_met = np.zeros((4, len(keys)), np.int32)

    def at(pairs: Ints) -> Ints:
        """Return each pair's link from its first end, and below that from its second."""
        return np.searchsorted(keys, [pairs @ (n, 1), pairs @ (1, n)])

    given[at(wishes)[0]] = got[at(wishes)[1]] = [r for own in choices for r in own.values()]
    is_barred[at(barred)] = 1
    for age, pairs in enumerate(earlier, 1):
        last_met[at(pairs[block[pairs[:, 0]] != block[pairs[:, 1]]])] = age
    start = np.searchsorted(keys, np.arange(n + 1) * n)
    return Links(
        start.astype(np.int32), (keys % n).astype(np.int32), given, got, is_barred, last_met
    )


def _rings(block: Ints) -> Ints:
    mate = np.arange(len(block))
    for v in np.flatnonzero(block != mate):
        mate[v], mate[block[v]] = mate[block[v]], v
    return mate


def _codes(clashes: Sequence[Clash], people: Ints) -> list[int]:
    return [min(clash.values[clash.cell[v]], default=-1) for clash in clashes for v in people]


def _turns(n: int, earlier: list[Ints], odd_size: int) -> Ints:
    """Count the earlier rounds in which each was in a trio, or sat out."""
    turns = np.zeros(n, int)
    for pairs in earlier if odd_size else ():
        partners = np.bincount(np.unique(np.sort(pairs), axis=0).ravel(), minlength=n)
        turns += partners == odd_size - 1
    return turns
