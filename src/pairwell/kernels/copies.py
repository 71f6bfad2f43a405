"""The paper's first step (3.1 and 3.1.1): strict lists over parallel copies of each edge.

A list holds each entry's best copy in order, then all the worst copies. A middle copy stands just
before the first best copy that its edge outdoes: there is one for ties, and there are two, by γ and
by δ, for thresholds. Copy k at one end is copy `count - 1 - k` at the other.
"""

from typing import NamedTuple

import numpy as np

from pairwell.kernels.keenness import Keenness
from pairwell.kernels.lists import Links, longest_row, positions_among
from pairwell.kernels.runtime import AHEAD, Array, int32s, kernel, prefetch

# What becomes of an entry. Both ends of an edge must agree on whether it is copied.
COPIED, KEPT, KEPT_LAST = 0, 1, 2


class Copies(NamedTuple):
    links: Links
    place: Array  # per original entry, a row: where each copy of it stands in `links`

    def originals(self, entries: Array) -> Array:
        """Return, in ascending order, the entries that these distinct ones are copies of."""
        wanted = np.zeros(len(self.links.other), np.int8)
        wanted[entries] = 1
        count = self.place.shape[1]
        return _originals(self.place.reshape(-1), count, wanted, len(entries))


def copy_edges(links: Links, keenness: Keenness, fate: Array | None = None) -> Copies:
    """Make three copies of each edge, or four if γ and δ are two arrays.

    `fate` is an int8 per entry. A KEPT entry has only its best copy, and KEPT_LAST only its worst.
    """
    count = 3 if keenness.gamma is keenness.delta else 4
    entries, n = len(links.other), len(links.start) - 1
    start = count * links.start
    if fate is None:
        fate = np.zeros(entries, np.int8)
    else:
        start -= (count - 1) * positions_among(fate != COPIED)[links.start]
    place = np.empty(count * entries, np.int32)
    _place.over(n, links.start, keenness, fate, count, start, place)
    other, mirror = (np.empty(start[-1], np.int32) for _ in range(2))
    _interlink.over(entries, links, place, count, other, mirror)
    return Copies(Links(start, other, mirror), place.reshape(-1, count))


@kernel
def _place(
    low: int,
    high: int,
    start: Array,
    keenness: Keenness,
    fate: Array,
    count: int,
    new_start: Array,
    place: Array,
) -> None:
    """Set place[count * entry + k] to where copy k stands. A lone copy fills all of its slots."""
    gap = int32s(longest_row(start, low, high) + 1, 0)
    for v in range(low, high):
        first, stop = start[v], start[v + 1]
        for i in range(stop - first + 1):
            gap[i] = 0
        for i in range(first, stop):
            if fate[i] == COPIED:
                gap[min(keenness.gamma[i], stop) - first] += 1
                if count == 4:
                    gap[min(keenness.delta[i], stop) - first] += 1
        position = new_start[v]
        for i in range(first, stop + 1):
            gap[i - first], position = position, position + gap[i - first]
            if i < stop and fate[i] != KEPT_LAST:
                place[count * i] = position
                position += 1
        for i in range(first, stop):
            if fate[i] != KEPT:
                place[count * i + count - 1] = position
                position += 1
            if fate[i] != COPIED:
                lone = place[count * i] if fate[i] == KEPT else position - 1
                for k in range(count):
                    place[count * i + k] = lone
                continue
            for k in range(1, count - 1):
                outdone = keenness.gamma[i] if k == 1 else keenness.delta[i]
                place[count * i + k] = gap[min(outdone, stop) - first]
                gap[min(outdone, stop) - first] += 1


@kernel
def _interlink(
    low: int, high: int, links: Links, place: Array, count: int, other: Array, mirror: Array
) -> None:
    for i in range(low, high):
        prefetch(place, count * links.mirror[min(i + AHEAD, high - 1)])
        opposite = count * links.mirror[i] + count - 1
        for k in range(count):
            other[place[count * i + k]] = links.other[i]
            mirror[place[count * i + k]] = place[opposite - k]


@kernel
def _originals(place: Array, count: int, wanted: Array, total: int) -> Array:
    found, filled = int32s(total, 0), 0
    for slot in range(len(place)):
        if wanted[place[slot]]:
            wanted[place[slot]] = 0
            found[filled] = slot // count
            filled += 1
    return found
