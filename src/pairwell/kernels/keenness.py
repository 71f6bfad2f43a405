"""When an agent would rather have an edge, as a comparison of list positions.

An agent's *cut-off* is the entry of its worst match if it is full, and the end of its row if not.
It wants an entry once its cut-off has reached that entry's *keenness*. Ties, thresholds and the
score for being unmatched all come down to this, so no later step looks at a score.
"""

import math
from typing import NamedTuple

import numpy as np

from pairwell.kernels.lists import Lists, longest_row, positions_among, score_at
from pairwell.kernels.runtime import AHEAD, Array, floats, inner, kernel, prefetch

# Relative to the numbers compared, this covers every rounding in reading decimals and subtracting
# them: 0.3 - 0.1 is a gain of 0.2. Decimals of up to 14 digits compare exactly.
ROUNDING = 2.0**-51


class Keenness(NamedTuple):
    """Per entry, the cut-off from which its agent gains γ, and δ. Past the row's end is never.

    An edge blocks when one end gains γ and the other δ. For weak stability the two are one array.
    """

    gamma: Array
    delta: Array

    def keeping(self, lists: Lists, live: Array) -> "Keenness":
        """Return the keenness of `lists.keeping(live)`."""
        kept, position = np.flatnonzero(live), positions_among(live)
        stop = lists.start[lists.owners()[kept] + 1]

        def moved(keen: Array) -> Array:
            return position[np.minimum(keen[kept], stop)] + (keen[kept] > stop)

        gamma = moved(self.gamma)
        return Keenness(gamma, gamma if self.delta is self.gamma else moved(self.delta))


def tie_keenness(lists: Lists) -> Keenness:
    """Weak stability: an agent wants an entry once its cut-off is past the entry's tie."""
    tie_end = np.empty(len(lists.tied), np.int32)
    _tie_ends(lists.tied, tie_end)
    return Keenness(tie_end, tie_end)


def threshold_keenness(
    lists: Lists, scores: tuple[Array, Array], thresholds: tuple[Array, ...], unmatched: float
) -> Keenness:
    """γ-stability. `thresholds` holds γ at the a ends and the b ends, then δ likewise."""
    gamma, delta = (np.empty(len(lists.end), np.int32) for _ in range(2))
    compact = tuple(t[:1].copy() if t.strides[0] == 0 else t for t in thresholds)
    n = len(lists.start) - 1
    _threshold_cutoffs.over(n, lists.start, lists.end, scores, compact, unmatched, gamma, delta)
    return Keenness(gamma, delta)


@kernel
def _tie_ends(tied: Array, tie_end: Array) -> None:
    end = len(tied)
    for i in range(len(tied) - 1, -1, -1):
        tie_end[i] = end
        end = end if tied[i] else i


@kernel
def _threshold_cutoffs(
    low: int,
    high: int,
    start: Array,
    end: Array,
    scores: tuple[Array, Array],
    thresholds: tuple[Array, ...],
    unmatched: float,
    gamma: Array,
    delta: Array,
) -> None:
    row = floats(longest_row(start, low, high) + 1, 0.0)
    for v in range(low, high):
        first, length = start[v], start[v + 1] - start[v]
        for i in range(length):
            soon = end[min(first + i + AHEAD, len(end) - 1)]
            prefetch(scores[soon & 1], soon >> 1)
            row[i] = score_at(end[first + i], scores)
        row[length] = unmatched
        for i in range(length):
            edge, side = end[first + i] >> 1, end[first + i] & 1
            small, large = thresholds[side], thresholds[2 + side]
            gamma[first + i] = first + _outdone(row, length, i, small[min(edge, len(small) - 1)])
            delta[first + i] = first + _outdone(row, length, i, large[min(edge, len(large) - 1)])


@inner
def _outdone(row: Array, length: int, i: int, gain: float) -> int:
    """Return the first index up to `length` whose score row[i] exceeds by `gain`, or one more."""
    if gain == math.inf:
        return length + 1
    score = row[i]
    reach = score - gain + ROUNDING * (abs(score) + gain)
    low, count = i + 1, length - i
    while count:
        half = count >> 1
        too_good = (row[low + half] > reach) | (row[low + half] >= score)
        low += too_good * (count - half)
        count = half
    return low
