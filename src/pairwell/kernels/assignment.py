"""A maximum-weight half-matching and its dual, by shortest augmenting paths in whole numbers.

In the double cover each agent is both a row and a column, and each edge joins either end's row to
the other's column. Rows get a profit and columns a price, never negative, that together cover the
weight of every edge. They equal it on the edges in use, and are 0 for whoever is left out.
"""

from heapq import heappop, heappush
from typing import NamedTuple

import numpy as np

from pairwell.kernels.chance import reseed, shuffle
from pairwell.kernels.lists import build_lists
from pairwell.kernels.runtime import Array, inner, int32s, int64s, kernel

_FAR = 1 << 62


class Heaviest(NamedTuple):
    halves: Array  # the edge of each half in use: a whole edge is here twice
    dual: Array  # per agent: twice its y


class Assignment(NamedTuple):
    edge: Array  # per row: the edge it uses, or -1
    profit: Array
    price: Array


class _Cover(NamedTuple):
    start: Array
    column: Array  # per entry; each row has its heaviest entries first
    weight: Array  # per entry
    profit: Array
    price: Array
    entry: Array  # per row: the entry it uses, or -1
    holder: Array  # per column: its row, or -1
    distance: Array  # per column, in the current search
    via_row: Array  # per column: how the search reached it
    via_entry: Array


def heaviest_matching(n: int, a: Array, b: Array, weight: Array, side: Array | None) -> Heaviest:
    """Weights are integers of at most 2^53, and every agent takes one partner."""
    if side is None:
        edge, profit, price = assign(n, a, b, weight, np.ones(n, bool))
        return Heaviest(edge[edge >= 0], profit + price)
    # The double cover is two copies of the market, so one will do. Few rows make short searches.
    edge, profit, price = assign(n, a, b, weight, side if 2 * side.sum() < n else ~side)
    return Heaviest(np.tile(edge[edge >= 0], 2), 2 * (profit + price))


def assign(n: int, a: Array, b: Array, weight: Array, rows: Array) -> Assignment:
    """Give the agents marked in `rows` distinct columns, for the greatest total weight."""
    order = weight.astype(np.float64)
    lists = build_lists(n, a, b, order, order, 0)
    edge_of = lists.end >> 1
    cover = _Cover(
        lists.start,
        lists.other,
        weight.astype(np.int64)[edge_of],
        np.zeros(n, np.int64),
        np.zeros(n, np.int64),
        np.full(n, -1, np.int32),
        np.full(n, -1, np.int32),
        np.full(n, _FAR, np.int64),
        np.empty(n, np.int32),
        np.empty(n, np.int32),
    )
    _add_rows(cover, np.flatnonzero(rows).astype(np.int32), work=4 * len(edge_of))
    return Assignment(np.append(edge_of, -1)[cover.entry], cover.profit, cover.price)


@kernel
def _add_rows(cover: _Cover, roots: Array) -> None:
    """For each root, find the cheapest path to a free column or to a row that gives up."""
    start, column, weight, profit, price, _, holder, distance, via_row, via_entry = cover
    reached, state = int32s(len(price), 0), int64s(1, 0)
    reseed(state, 0, 0)
    shuffle(state, roots, 0, len(roots))  # a path taken in order would cost quadratic time
    for root in roots:
        profit[root] = _best_profit(cover, root)
        cost, end_row, end_entry = _FAR, root, -1
        count = pushed = 0
        # Equal distances are taken in order of arrival, so that paths stay short.
        heap = [(0, 0, -1)]
        while heap and heap[0][0] < cost:
            so_far, _order, at = heappop(heap)
            if at >= 0 and so_far > distance[at]:
                continue
            row = root if at < 0 else holder[at]
            to_give_up = so_far + profit[row]
            if to_give_up < cost:
                cost, end_row, end_entry = to_give_up, row, -1
            for entry in range(start[row], start[row + 1]):
                if to_give_up - weight[entry] >= cost:
                    break
                target = column[entry] + 0  # widened, like the heap's other items
                length = to_give_up - weight[entry] + price[target]
                if length >= cost or length >= distance[target]:
                    continue
                if holder[target] < 0:
                    cost, end_row, end_entry = length, row, entry
                    continue
                if distance[target] == _FAR:
                    reached[count] = target
                    count += 1
                distance[target], via_row[target], via_entry[target] = length, row, entry
                pushed += 1
                heappush(heap, (length, pushed, target))
        profit[root] -= cost
        _raise_prices(cover, reached, count, cost)
        _shift(cover, end_row, end_entry)


@inner
def _best_profit(cover: _Cover, row: int) -> int:
    best = 0
    for entry in range(cover.start[row], cover.start[row + 1]):
        best = max(best, cover.weight[entry] - cover.price[cover.column[entry]])
    return best


@inner
def _raise_prices(cover: _Cover, reached: Array, count: int, cost: int) -> None:
    """Make every shortest path of the search tight, and forget the search."""
    for i in range(count):
        column = reached[i]
        rise = max(cost - cover.distance[column], 0)
        cover.price[column] += rise
        cover.profit[cover.holder[column]] -= rise
        cover.distance[column] = _FAR


@inner
def _shift(cover: _Cover, row: int, entry: int) -> None:
    """Move the path's last row to this entry, and each row before it to the column set free."""
    while True:
        left, cover.entry[row] = cover.entry[row], entry
        if entry >= 0:
            cover.holder[cover.column[entry]] = row
        if left < 0:
            return
        row, entry = cover.via_row[cover.column[left]], cover.via_entry[cover.column[left]]
