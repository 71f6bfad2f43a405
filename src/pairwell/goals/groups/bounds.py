"""Lower bounds on the objectives of groups, by counting alone."""

import numpy as np

from pairwell.goals.groups.rooming import RoomCount, Rooming
from pairwell.kernels.grouping import (
    DISTURBED,
    LONELY,
    MOVED,
    NEED,
    OBJECTIVE,
    OBJECTIVES,
    OTHER,
    RANK,
    REPEATS,
    SHORTFALL,
    STALENESS,
    TURNS,
    UNMET,
    Pool,
)
from pairwell.model.graph import Bools, Ints
from pairwell.rules.limits import Clash


class Bounds:
    """`values` hold for all groups within the rules. The ranks have a better one in `ranks`."""

    def __init__(self, rooming: Rooming) -> None:
        pool, table = rooming.pool, rooming.links.table
        is_allowed = ~rooming.barring(rooming.link_owner, table[:, OTHER]) & (pool.high[0] > 1)
        most_met, ranks = _choices(rooming, is_allowed)
        self._choices = pool.slots * int(rooming.unlinked[UNMET])
        self._least_ranks = np.r_[0, np.cumsum(ranks.repeat(pool.slots))]

        values = self.values = np.zeros(OBJECTIVES, np.int64)
        hopeless = np.ones(len(rooming.links.need_objective), bool)
        hopeless[table[is_allowed & (table[:, NEED] >= 0), NEED]] = False
        for objective in LONELY, SHORTFALL:
            values[objective] = np.count_nonzero(
                rooming.links.need_objective[hopeless] == objective
            )
        values[SHORTFALL] += _shortfall(rooming)
        values[UNMET] = rooming.unlinked[UNMET] - most_met
        values *= pool.slots
        values[[REPEATS, STALENESS]] = _repeats(rooming)
        values[TURNS] = _turns(rooming)
        for home, is_whole in zip(
            pool.home.reshape(pool.slots, -1), rooming.is_whole.reshape(pool.slots, -1), strict=True
        ):
            staying = np.bincount(home[home >= 0], minlength=pool.rooms)
            values[MOVED] += _moves(pool, staying)
            misfits = (staying < pool.low) | (staying > pool.high)
            values[DISTURBED] += np.count_nonzero(misfits & is_whole)

    def ranks(self, unmet: int) -> int:
        """Return a bound on the ranks of groups that leave at most so many choices unmet."""
        return int(self._least_ranks[min(self._choices - unmet, len(self._least_ranks) - 1)])


def group_range(pool: Pool) -> tuple[int, int]:
    """Return the fewest and the most groups that a slot can have."""
    if pool.needed:
        return pool.needed, pool.needed
    return -(-pool.n // int(pool.high[0])), pool.n // pool.low


def _choices(rooming: Rooming, is_allowed: Bools) -> tuple[int, Ints]:
    """Return the most choices that one slot can meet, and the ranks that it could, ascending."""
    n, table, fellows = rooming.pool.n, rooming.links.table, rooming.pool.high[0] - 1
    is_choice = is_allowed & (table[:, OBJECTIVE] == UNMET)
    owner, table = rooming.link_owner[is_choice], table[is_choice]
    # A choice's need is its maker's, and the choice stands twice, once from each end.
    ranks = _least_of_each(table[:, NEED], table[:, RANK], 2 * fellows)
    # Counted from both ends, each member of a group brings at most its most mutual links.
    pairs, both_ways = np.unique(owner * n + table[:, OTHER], return_counts=True)
    doubled = -_least_of_each(pairs // n, -both_ways, fellows).sum()
    return int(min(len(ranks), doubled)) // 2, np.sort(ranks)[::2]


def _least_of_each(who: Ints, values: Ints, count: int) -> Ints:
    """Return each person's `count` least values."""
    order = np.lexsort((values, who))
    position = np.arange(len(who)) - np.searchsorted(who[order], who[order])
    return values[order][position < count]


def _shortfall(rooming: Rooming) -> int:
    fewest, most = group_range(rooming.pool)
    clashes = [clash for clash, objective in rooming.clashes if objective == SHORTFALL]
    counts = [count for count in rooming.counts if count.limit.is_wish]
    shared = sum(_forced_clashes(clash, most) for clash in clashes)
    return shared + sum(_forced_excess(count, fewest, most) for count in counts)


def _forced_clashes(clash: Clash, groups: int) -> int:
    """Those with the same cell share a value, and meet least if they are spread evenly."""
    if clash.must_share:
        return 0
    people = np.bincount(clash.cell, minlength=len(clash.values))
    filled = (count for count, values in zip(people.tolist(), clash.values, strict=True) if values)
    return sum(_pairs_within(count, groups) for count in filled)


def _forced_excess(counted: RoomCount, fewest: int, most: int) -> int:
    count, total = counted.limit, int(counted.weights.sum())
    if count.leeway is not None or count.low < 0:
        return 0
    excess = max(fewest * count.low - total, total - most * count.high, 0)
    return -(-excess // count.unit)


def _pairs_within(people: int, groups: int) -> int:
    """Count the pairs within so many groups, if those are as even as can be."""
    small, larger = divmod(people, groups)
    return groups * small * (small - 1) // 2 + larger * small


def _repeats(rooming: Rooming) -> tuple[int, int]:
    pool, blocks = rooming.pool, np.bincount(rooming.pool.block)
    tied = int(blocks @ (blocks - 1)) // 2
    meetings = pool.slots * max(0, _pairs_within(pool.n, group_range(pool)[1]) - tied)
    pairs = pool.n * (pool.n - 1) // 2 - tied
    fresh = pairs - int(np.count_nonzero(rooming.links.table[:, OBJECTIVE] == STALENESS)) // 2
    return max(0, meetings - fresh), _pairs_within(meetings, max(pairs, 1))


def _turns(rooming: Rooming) -> int:
    """Each turn adds 2t + 1 to the sum of squares, and is cheapest for those with the fewest."""
    pool, turns = rooming.pool, rooming.turns
    in_odd_groups = pool.odd_size * abs(pool.n - 2 * pool.needed)
    prices = 2 * (turns[:, None] + np.arange(pool.slots)) + 1
    return int(turns @ turns + np.sort(prices, None)[: pool.slots * in_odd_groups].sum())


def _moves(pool: Pool, staying: Ints) -> int:
    """The most stay if the fullest earlier rooms become the largest groups."""
    count = group_range(pool)[1]
    sizes = np.full(count, pool.high[0])
    if pool.needed:
        sizes = pool.n // count + (np.arange(count) < pool.n % count)
    return int(staying.sum() - np.minimum(np.sort(staying)[::-1][:count], sizes).sum())
