"""Preference lists in compressed rows, built from edge arrays."""

from typing import NamedTuple

import numpy as np

from pairwell.kernels.chance import reseed, shuffle
from pairwell.kernels.runtime import Array, inner, int32s, int64s, kernel
from pairwell.kernels.sorting import sort_range

LOW_WORD = 0xFFFFFFFF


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

    def owners(self) -> Array:
        """Return the agent whose list each entry is in."""
        return np.repeat(np.arange(len(self.start) - 1, dtype=np.int32), np.diff(self.start))


def build_lists(n: int, a: Array, b: Array, score_a: Array, score_b: Array, seed: int) -> Lists:
    """Sort each agent's edges by score, and shuffle each tie."""
    entries = 2 * len(a)
    start = _row_starts(n, a, b)
    # An entry is first a key: its score rounded to 32 bits, then its end. Few need a closer look.
    rough_a, rough_b = np.empty(len(a), np.float32), np.empty(len(a), np.float32)
    exact = all(_round_scores.over(len(a), score_a, score_b, rough_a, rough_b))
    keys = np.empty(entries, np.int64)
    _scatter.over(n, a, b, rough_a.view(np.int32), rough_b.view(np.int32), start, keys)
    del rough_a, rough_b

    end, tied = np.empty(entries, np.int32), np.zeros(entries, np.int8)
    found = np.empty(entries, np.int64)
    _sort_rows.over(n, start, keys, exact, score_a, score_b, seed, end, tied, found)
    del keys
    other, mirror = np.empty(entries, np.int32), np.empty(entries, np.int32)
    _cross.over(entries, end, found, other, mirror)
    return Lists(start, other, mirror, end, tied)


@kernel
def _row_starts(n: int, a: Array, b: Array) -> Array:
    start = int32s(n + 1, 0)
    for edge in range(len(a)):
        start[a[edge] + 1] += 1
        start[b[edge] + 1] += 1
    for v in range(n):
        start[v + 1] += start[v]
    return start


@kernel
def _round_scores(
    low: int, high: int, score_a: Array, score_b: Array, rough_a: Array, rough_b: Array
) -> bool:
    """Round to single precision, and return whether nothing was lost."""
    exact = True
    for edge in range(low, high):
        # Adding 0.0 turns -0.0 into 0.0. A tiny negative score may still round to it, in order.
        rough_a[edge] = min(max(score_a[edge], -3e38), 3e38) + 0.0
        rough_b[edge] = min(max(score_b[edge], -3e38), 3e38) + 0.0
        exact &= (rough_a[edge] == score_a[edge]) & (rough_b[edge] == score_b[edge])
    return exact


@inner
def _key(bits: int, end: int) -> int:
    """Return a number that rises as the float with these bits falls."""
    return (~(bits ^ ((bits >> 31) & 0x7FFFFFFF)) << 32) | end


@kernel
def _scatter(
    low: int, high: int, a: Array, b: Array, bits_a: Array, bits_b: Array, start: Array, keys: Array
) -> None:
    """Put the keys of agents low to high into their rows."""
    free = int32s(high - low, 0)
    for v in range(low, high):
        free[v - low] = start[v]
    for edge in range(len(a)):
        if low <= a[edge] < high:
            keys[free[a[edge] - low]] = _key(bits_a[edge], 2 * edge)
            free[a[edge] - low] += 1
        if low <= b[edge] < high:
            keys[free[b[edge] - low]] = _key(bits_b[edge], 2 * edge + 1)
            free[b[edge] - low] += 1


@inner
def longest_row(start: Array, low: int, high: int) -> int:
    longest = 0
    for v in range(low, high):
        longest = max(longest, start[v + 1] - start[v])
    return longest


@inner
def score_at(end: int, score_a: Array, score_b: Array) -> float:
    score: float = score_b[end >> 1] if end & 1 else score_a[end >> 1]
    return score


@kernel
def _sort_rows(
    low: int,
    high: int,
    start: Array,
    keys: Array,
    exact: bool,
    score_a: Array,
    score_b: Array,
    seed: int,
    end: Array,
    tied: Array,
    found: Array,
) -> None:
    """Fill `end` and `tied`, and note in `found` the agent and entry of each end."""
    spare = int64s(longest_row(start, low, high), 0)
    state = int64s(1, 0)
    for v in range(low, high):
        first, stop = start[v], start[v + 1]
        sort_range(keys, first, stop, spare)
        alike = False
        for i in range(first, stop):
            end[i] = keys[i] & LOW_WORD
        for i in range(first + 1, stop):
            alike |= (keys[i] ^ keys[i - 1]) >> 32 == 0
        if alike:
            reseed(state, seed, v)
            _settle_ties(first, stop, keys, exact, score_a, score_b, state, end, tied)
        for i in range(first, stop):
            found[end[i]] = (v << 32) | i


@inner
def _settle_ties(
    first: int,
    stop: int,
    keys: Array,
    exact: bool,
    score_a: Array,
    score_b: Array,
    state: Array,
    end: Array,
    tied: Array,
) -> None:
    """Order each run of equal rounded scores by the true ones, then mark and shuffle the ties."""
    begin = first
    for i in range(first + 1, stop + 1):
        if i < stop and (keys[i] ^ keys[begin]) >> 32 == 0:
            tied[i] = 1
            continue
        if not exact and i - begin > 1:
            _refine(begin, i, score_a, score_b, end, tied)
        begin = i
    begin = first
    for i in range(first + 1, stop + 1):
        if i == stop or not tied[i]:
            shuffle(state, end, begin, i)
            begin = i


@inner
def _refine(low: int, high: int, score_a: Array, score_b: Array, end: Array, tied: Array) -> None:
    # Shell sort: in place, and quick on a run that is one true tie, as most are.
    gap = 1
    while gap * 9 < high - low:
        gap = 3 * gap + 1
    while gap:
        for i in range(low + gap, high):
            moving, j = end[i], i
            score = score_at(moving, score_a, score_b)
            while j - gap >= low and score_at(end[j - gap], score_a, score_b) < score:
                end[j] = end[j - gap]
                j -= gap
            end[j] = moving
        gap //= 3
    for i in range(low + 1, high):
        tied[i] = int(score_at(end[i], score_a, score_b) == score_at(end[i - 1], score_a, score_b))


@kernel
def _cross(low: int, high: int, end: Array, found: Array, other: Array, mirror: Array) -> None:
    for i in range(low, high):
        opposite = found[end[i] ^ 1]
        other[i] = opposite >> 32
        mirror[i] = opposite & LOW_WORD
