"""Preference lists in compressed rows, built from edge arrays."""

from typing import NamedTuple

import numpy as np

from pairwell.kernels.chance import below, reseed
from pairwell.kernels.runtime import AHEAD, Array, inner, int32s, int64s, kernel, prefetch
from pairwell.kernels.sorting import RUN, sort_keys

LOW_WORD = 0xFFFFFFFF
_ORDER, _END, _OTHER, _OPPOSITE_SLOT, _FIELDS = range(5)

# One array for the a ends of the edges, and one for the b ends.
Pair = tuple[Array, Array]


class Links(NamedTuple):
    """Strict lists, best first: agent v has the entries from start[v] up to start[v + 1]."""

    start: Array
    other: Array  # per entry: the agent at the other end
    mirror: Array  # per entry: the same edge's entry in the other end's list


class Lists(NamedTuple):
    """A market's lists: `Links` with ties broken by lot, and where each entry came from."""

    start: Array
    other: Array
    mirror: Array
    end: Array  # per entry: 2 * edge at the edge's a end, 2 * edge + 1 at its b end
    tied: Array  # per entry, int8: whether it is tied with the entry before it

    @property
    def links(self) -> Links:
        return Links(self.start, self.other, self.mirror)

    def keeping(self, live: Array) -> "Lists":
        """Return only the marked entries. Both ends of an edge must go or stay together."""
        kept, position = np.flatnonzero(live), positions_among(live)
        tie = np.cumsum(self.tied == 0, dtype=np.int32)[kept]
        tied = np.zeros(len(kept), np.int8)
        tied[1:] = tie[1:] == tie[:-1]
        start, mirror = position[self.start], position[self.mirror[kept]]
        return Lists(start, self.other[kept], mirror, self.end[kept], tied)

    def owners(self) -> Array:
        """Return the agent whose list each entry is in."""
        return np.repeat(np.arange(len(self.start) - 1, dtype=np.int32), np.diff(self.start))

    def ranks(self) -> Array:
        """Return each entry's rank in its list, from 1. Tied entries share one."""
        level = positions_among(self.tied == 0)
        return level[1:] - np.repeat(level[self.start[:-1]], np.diff(self.start))


def positions_among(marked: Array) -> Array:
    """Count the marked entries before each entry, and before the end."""
    position = np.zeros(len(marked) + 1, np.int32)
    np.cumsum(marked, out=position[1:])
    return position


def build_lists(n: int, a: Array, b: Array, score_a: Array, score_b: Array, seed: int) -> Lists:
    """Sort each agent's edges by score, and shuffle each tie.

    Each end of an edge first gets a *slot* in its agent's row. That slot holds all that later steps
    need, so an end costs only two visits to far-off memory.
    """
    entries = 2 * len(a)
    slot = np.empty(entries, np.int32)
    start = _count_ends(n, a, b, slot)
    records = np.empty(_FIELDS * entries, np.int32)
    bits = score_a.view(np.int64), score_b.view(np.int64)
    exact = all(_scatter.over(len(a), (a, b), bits, start, slot, records))

    other, mirror, end = (np.empty(entries, np.int32) for _ in range(3))
    lists = Lists(start, other, mirror, end, np.zeros(entries, np.int8))
    entry_of_slot = slot  # its memory is free again
    _sort_rows.over(n, records, exact, (score_a, score_b), seed, lists, entry_of_slot, work=entries)
    _look_up.over(entries, entry_of_slot, lists.mirror)
    return lists


@kernel
def _count_ends(n: int, a: Array, b: Array, slot: Array) -> Array:
    """Number each agent's ends from 0 in `slot`, and return where each row starts."""
    start = int32s(n + 1, 0)
    for edge in range(len(a)):
        slot[2 * edge], slot[2 * edge + 1] = start[a[edge] + 1], start[b[edge] + 1]
        start[a[edge] + 1] += 1
        start[b[edge] + 1] += 1
    for v in range(n):
        start[v + 1] += start[v]
    return start


@kernel
def _scatter(
    low: int, high: int, agents: Pair, bits: Pair, start: Array, slot: Array, records: Array
) -> bool:
    """Fill the slots of these edges. Return whether 32 bits held each score exactly."""
    for edge in range(low, high):
        slot[2 * edge] += start[agents[0][edge]]
        slot[2 * edge + 1] += start[agents[1][edge]]
    lost = 0
    for end in range(2 * low, 2 * high):
        prefetch(records, _FIELDS * slot[min(end + AHEAD, 2 * high - 1)])
        at, edge = _FIELDS * slot[end], end >> 1
        score = bits[1][edge] if end & 1 else bits[0][edge]
        lost |= score & LOW_WORD
        # A float's upper bits are a sign and a size. Negated, they sort best first.
        size = (score >> 32) & 0x7FFFFFFF
        records[at + _ORDER] = size if score < 0 else -size
        records[at + _END] = end
        records[at + _OTHER] = agents[0][edge] if end & 1 else agents[1][edge]
        records[at + _OPPOSITE_SLOT] = slot[end ^ 1]
    return lost == 0


@inner
def longest_row(start: Array, low: int, high: int) -> int:
    longest = 0
    for v in range(low, high):
        longest = max(longest, start[v + 1] - start[v])
    return longest


@inner
def score_at(end: int, scores: Pair) -> float:
    score: float = scores[1][end >> 1] if end & 1 else scores[0][end >> 1]
    return score


@kernel
def _sort_rows(
    low: int,
    high: int,
    records: Array,
    exact: bool,
    scores: Pair,
    seed: int,
    lists: Lists,
    entry_of_slot: Array,
) -> None:
    """Fill these agents' lists, except that `mirror` holds slots for now."""
    start, other, mirror, end, tied = lists
    room = longest_row(start, low, high) + RUN
    keys, spare, state = int64s(room, 0), int64s(room, 0), int64s(1, 0)
    for v in range(low, high):
        first, count = start[v], start[v + 1] - start[v]
        for i in range(count):
            keys[i] = (records[_FIELDS * (first + i) + _ORDER] << 32) | (first + i)
        sort_keys(keys, count, spare)
        alike = False
        for i in range(1, count):
            tied[first + i] = (keys[i] ^ keys[i - 1]) >> 32 == 0
            alike |= tied[first + i] != 0
        if alike:
            if not exact:
                _look_closer(keys, first, count, records, scores, tied)
            reseed(state, seed, v)
            _shuffle_ties(keys, first, count, tied, state)
        for i in range(count):
            at = _FIELDS * (keys[i] & LOW_WORD)
            entry_of_slot[keys[i] & LOW_WORD] = first + i
            end[first + i], other[first + i] = records[at + _END], records[at + _OTHER]
            mirror[first + i] = records[at + _OPPOSITE_SLOT]


@inner
def _shuffle_ties(keys: Array, first: int, count: int, tied: Array, state: Array) -> None:
    begin = 0
    for i in range(1, count):
        if tied[first + i]:
            j = begin + below(state, i - begin + 1)
            keys[i], keys[j] = keys[j], keys[i]
        else:
            begin = i


@inner
def _true_score(key: int, records: Array, scores: Pair) -> float:
    return score_at(records[_FIELDS * (key & LOW_WORD) + _END], scores)


@inner
def _look_closer(
    keys: Array, first: int, count: int, records: Array, scores: Pair, tied: Array
) -> None:
    """Order the keys whose upper bits agree by their true scores, and see which really tie."""
    # Shell sort: in place, and quick on a row that is in order already, as nearly all are.
    gap = 1
    while gap * 9 < count:
        gap = 3 * gap + 1
    while gap:
        for i in range(gap, count):
            key, j = keys[i], i
            while j >= gap and (keys[j - gap] ^ key) >> 32 == 0:
                if _true_score(keys[j - gap], records, scores) >= _true_score(key, records, scores):
                    break
                keys[j] = keys[j - gap]
                j -= gap
            keys[j] = key
        gap //= 3
    for i in range(1, count):
        if tied[first + i]:
            score = _true_score(keys[i], records, scores)
            tied[first + i] = score == _true_score(keys[i - 1], records, scores)


@kernel
def _look_up(low: int, high: int, table: Array, indices: Array) -> None:
    for i in range(low, high):
        prefetch(table, indices[min(i + AHEAD, high - 1)])
        indices[i] = table[indices[i]]
