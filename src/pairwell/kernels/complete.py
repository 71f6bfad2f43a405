"""Complete strict lists in one pool, which need no sorting. Tables are flat inside the kernels."""

import numpy as np

from pairwell.kernels.lists import Lists
from pairwell.kernels.runtime import Array, inner, int32s, kernel


def complete_choices(table: Array) -> Array | None:
    """Return a copy of the n by n - 1 table, or None unless each row lists all the others."""
    table = np.ascontiguousarray(table, np.int32 if table.dtype == np.int32 else np.int64)
    choices = np.empty(table.shape, np.int32)
    n = len(table)
    return choices if all(_copy_rows.over(n, n, table.reshape(-1), choices.reshape(-1))) else None


def rank_table(choices: Array) -> Array:
    n = len(choices)
    rank = np.empty((n, n), np.int16)  # the limit on edges keeps n below 2^15
    _invert_rows.over(n, n, choices.reshape(-1), rank.reshape(-1))
    return rank


def complete_lists(choices: Array, rank: Array) -> Lists:
    n, other = len(choices), choices.reshape(-1)
    mirror, end = np.empty_like(other), np.empty_like(other)
    _cross_rows.over(n, n, other, rank.reshape(-1), mirror, end)
    start = np.arange(0, len(other) + 1, n - 1, dtype=np.int32)
    return Lists(start, other, mirror, end, np.zeros(len(other), np.int8))


def edges_above(choices: Array, rank: Array, limit: Array) -> Array:
    """Return the edges whose rank at each end is below that agent's limit."""
    n = len(choices)
    return _edges_above(n, choices.reshape(-1), rank.reshape(-1), limit)


def describe_edges(rank: Array, edges: Array) -> tuple[Array, Array, Array, Array]:
    """Return the two ends of each edge, then their scores for it: n - 1 for a first choice."""
    n = len(rank)
    agents = np.arange(n)
    first_edge = agents * (2 * n - agents - 1) // 2
    a = np.searchsorted(first_edge, edges, side="right") - 1
    b = a + 1 + edges - first_edge[a]
    return a.astype(np.int32), b.astype(np.int32), n - 1.0 - rank[a, b], n - 1.0 - rank[b, a]


@inner
def _edge(n: int, v: int, w: int) -> int:
    low, high = min(v, w), max(v, w)
    return (low * (2 * n - low - 1) >> 1) + high - low - 1


@kernel
def _copy_rows(low: int, high: int, n: int, table: Array, choices: Array) -> bool:
    listed_by = int32s(n, -1)
    for v in range(low, high):
        listed_by[v] = v
        for entry in range(v * (n - 1), (v + 1) * (n - 1)):
            w = table[entry]
            if not 0 <= w < n or listed_by[w] == v:
                return False
            listed_by[w], choices[entry] = v, w
    return True


@kernel
def _invert_rows(low: int, high: int, n: int, choices: Array, rank: Array) -> None:
    for v in range(low, high):
        rank[v * n + v] = n - 1
        for place in range(n - 1):
            rank[v * n + choices[v * (n - 1) + place]] = place


@kernel
def _cross_rows(
    low: int, high: int, n: int, other: Array, rank: Array, mirror: Array, end: Array
) -> None:
    mirror_of, end_of = int32s(n, 0), int32s(n, 0)
    for v in range(low, high):
        # Reading the column in order, rather than in v's order, lets the processor fetch ahead.
        for w in range(n):
            mirror_of[w] = w * (n - 1) + rank[w * n + v]
        for w in range(n):
            end_of[w] = 2 * _edge(n, v, w) + (w < v)
        for entry in range(v * (n - 1), (v + 1) * (n - 1)):
            mirror[entry], end[entry] = mirror_of[other[entry]], end_of[other[entry]]


@kernel
def _edges_above(n: int, choices: Array, rank: Array, limit: Array) -> Array:
    found, count = int32s(0, 0), 0
    for counting in True, False:
        for v in range(n):
            place = 0
            while place < n - 1 and place < limit[v]:
                w = choices[v * (n - 1) + place]
                if v < w and rank[w * n + v] < limit[w]:
                    if not counting:
                        found[count] = _edge(n, v, w)
                    count += 1
                place += 1
        if not counting or not count:
            break
        found, count = int32s(count, 0), 0
    return found
