"""What no grouping can beat, tier by tier, by counting alone."""

import numpy as np

from pairwell.kernels.grouping import CONTENT, MET, RANKS, REPEATS, STALENESS, TIERS, TURNS, Pool
from pairwell.model.graph import Bools, Ints


def floors(pool: Pool) -> Ints:
    """Return a floor for each tier. That of the ranks holds only once `MET` is at its own."""
    floor = np.zeros(TIERS, np.int64)
    floor[[CONTENT, MET, RANKS]] = pool.slots * _wishes(pool)
    floor[[REPEATS, STALENESS]] = _repeats(pool)
    turns = pool.turns.astype(np.int64)
    # Each turn adds 2t + 1 to the sum of squares, and is cheapest for those with the fewest.
    prices = 2 * (turns[:, None] + np.arange(pool.slots)) + 1
    floor[TURNS] = turns @ turns + np.sort(prices, None)[: pool.slots * pool.odd_size].sum()
    return floor


def owners(pool: Pool) -> Ints:
    """Return whose each link is."""
    return np.repeat(np.arange(pool.n), np.diff(pool.links.start))


def clashing(pool: Pool, one: Ints, other: Ints) -> Bools:
    """Mark the pairs that a column keeps apart."""
    clash = np.zeros(np.broadcast(one, other).shape, bool)
    for columns, must_agree in ((pool.same, True), (pool.different, False)):
        for column in columns.reshape(-1, pool.n):
            filled = (column[one] >= 0) & (column[other] >= 0)
            clash |= filled & ((column[one] == column[other]) != must_agree)
    return clash


def _wishes(pool: Pool) -> Ints:
    links, who = pool.links, owners(pool)
    allowed = (links.barred == 0) & ~clashing(pool, who, links.other)
    wished = allowed & (links.given > 0)
    best = _least_of_each(who[wished], links.given[wished], pool.high - 1)
    # Counted from both ends, each member of a group brings at most its most mutual links.
    both_ways = (links.given > 0).astype(int) + (links.got > 0)
    doubled = -_least_of_each(who[allowed], -both_ways[allowed], pool.high - 1).sum()
    met = min(len(best), doubled // 2)
    content = len(np.unique(who[wished])) if met else 0
    return np.array([-content, -met, np.sort(best)[:met].sum()])


def _least_of_each(who: Ints, values: Ints, count: int) -> Ints:
    """Return each person's `count` least values. `who` is ascending."""
    position = np.arange(len(who)) - np.searchsorted(who, who)
    return values[np.lexsort((values, who))][position < count]


def _repeats(pool: Pool) -> tuple[int, int]:
    count = pool.needed or pool.n // pool.low
    small, larger = divmod(pool.n, count)
    fewest = count * small * (small - 1) // 2 + larger * small
    blocks = np.bincount(pool.block)
    tied = int(blocks @ (blocks - 1)) // 2
    meetings, pairs = pool.slots * max(0, fewest - tied), pool.n * (pool.n - 1) // 2 - tied
    fresh = pairs - int(np.count_nonzero(pool.links.last_met)) // 2
    each, more = divmod(meetings, max(pairs, 1))
    return max(0, meetings - fresh), pairs * each * (each - 1) // 2 + more * each
