"""Two ways to assign rows to columns for the greatest weight: quick and rough, or exact.

In the double cover each agent is both a row and a column, and each edge joins either end's row to
the other's column. Rows have a profit and columns a price, never negative. At the optimum the two
cover the weight of every edge, equal it on the edges in use, and are 0 for whoever is left out.
"""

from heapq import heappop, heappush
from typing import NamedTuple

from pairwell.kernels.runtime import Array, inner, int32s, int64s, kernel

_FAR = 1 << 62
_MOST_BIDS_EACH = 30


class Cover(NamedTuple):
    start: Array
    other: Array  # per entry; each agent has its heaviest entries first
    mirror: Array
    weight: Array  # per entry
    profit: Array
    price: Array
    row_entry: Array  # the entry of its own list that each row uses, or -1
    column_entry: Array

    def transposed(self) -> "Cover":
        """Return the same state, with the columns as rows."""
        start, other, mirror, weight, profit, price, row_entry, column_entry = self
        return Cover(start, other, mirror, weight, price, profit, column_entry, row_entry)


@kernel
def bid(cover: Cover, rows: Array, step: float) -> None:
    """Let these rows outbid each other, each to within `step` of its best (Bertsekas' auction)."""
    start, other, mirror, weight, profit, price, row_entry, column_entry = cover
    bids_left = _MOST_BIDS_EACH * len(price)  # a price war is cut short
    for bidder in rows:
        row = bidder
        while bids_left:
            bids_left -= 1
            best, second, chosen = 0.0, 0.0, -1
            for entry in range(start[row], start[row + 1]):
                if weight[entry] <= second:
                    break
                value = weight[entry] - price[other[entry]]
                if value > best:
                    best, second, chosen = value, best, entry
                elif value > second:
                    second = value
            row_entry[row], profit[row] = chosen, max(second - step, 0.0)
            if chosen < 0:
                break
            column = other[chosen]
            price[column] = weight[chosen] - profit[row]
            outbid, column_entry[column] = column_entry[column], mirror[chosen]
            if outbid < 0:
                break
            row = other[outbid]
            row_entry[row] = -1


@kernel
def augment(cover: Cover, rows: Array) -> None:
    """Settle each of these rows by the cheapest path to a free column or to a row that gives up.

    This is the Hungarian method, in whole numbers. It sets no column free.
    """
    start, other, _, weight, profit, price, _, column_entry = cover
    distance, via, reached = int64s(len(price), _FAR), int32s(len(price), 0), int32s(len(price), 0)
    for root in rows:
        profit[root] = _best_profit(cover, root)
        cost, end_row, end_entry = _FAR, root, -1
        count = pushed = 0
        # Equal distances are taken in order of arrival, so that paths stay short.
        heap = [(0, 0, -1)]
        while heap and heap[0][0] < cost:
            so_far, _arrival, at = heappop(heap)
            if at >= 0 and so_far > distance[at]:
                continue
            row = root if at < 0 else other[column_entry[at]]
            to_give_up = so_far + profit[row]
            if to_give_up < cost:
                cost, end_row, end_entry = to_give_up, row, -1
            for entry in range(start[row], start[row + 1]):
                if to_give_up - weight[entry] >= cost:
                    break
                column = other[entry] + 0  # widened, like the heap's other items
                length = to_give_up - weight[entry] + price[column]
                if length >= cost or length >= distance[column]:
                    continue
                if column_entry[column] < 0:
                    cost, end_row, end_entry = length, row, entry
                    continue
                if distance[column] == _FAR:
                    reached[count] = column
                    count += 1
                distance[column], via[column] = length, entry
                pushed += 1
                heappush(heap, (length, pushed, column))
        profit[root] -= cost
        _raise_prices(cover, distance, reached, count, cost)
        _shift(cover, via, end_row, end_entry)


@inner
def _best_profit(cover: Cover, row: int) -> int:
    best = 0
    for entry in range(cover.start[row], cover.start[row + 1]):
        best = max(best, cover.weight[entry] - cover.price[cover.other[entry]])
    return best


@inner
def _raise_prices(cover: Cover, distance: Array, reached: Array, count: int, cost: int) -> None:
    """Make every shortest path of the search tight, and forget the search."""
    for i in range(count):
        column = reached[i]
        rise = max(cost - distance[column], 0)
        cover.price[column] += rise
        cover.profit[cover.other[cover.column_entry[column]]] -= rise
        distance[column] = _FAR


@inner
def _shift(cover: Cover, via: Array, row: int, entry: int) -> None:
    """Move the path's last row to this entry, and each row before it to the column set free."""
    while True:
        left, cover.row_entry[row] = cover.row_entry[row], entry
        if entry >= 0:
            cover.column_entry[cover.other[entry]] = cover.mirror[entry]
        if left < 0:
            return
        entry = via[cover.other[left]]
        row = cover.other[cover.mirror[entry]]
