"""A maximum-weight half-matching and its dual, exactly, from an assignment on the double cover."""

from typing import NamedTuple

import numpy as np

from pairwell.kernels.lists import Links, build_lists
from pairwell.kernels.prices import Cover, augment, bid
from pairwell.kernels.runtime import Array

_STEP_FACTOR = 8
_MOST_AUCTIONS = 12


class Heaviest(NamedTuple):
    halves: Array  # the edge of each half in use: a whole edge is here twice
    dual: Array  # per agent: twice its y


class Assignment(NamedTuple):
    edge: Array  # per row: the edge it uses, or -1
    profit: Array
    price: Array


def heaviest_matching(n: int, a: Array, b: Array, weight: Array, side: Array | None) -> Heaviest:
    """Weights are int64s of at most 2^53, and every agent takes one partner."""
    if side is None:
        edge, profit, price = _assign(n, a, b, weight, np.ones(n, bool))
        return Heaviest(edge[edge >= 0], profit + price)
    # The double cover is two copies of the market, so one will do. Few rows make short searches.
    edge, profit, price = _assign(n, a, b, weight, side if 2 * side.sum() < n else ~side)
    return Heaviest(np.tile(edge[edge >= 0], 2), 2 * (profit + price))


def distinct_partners(n: int, a: Array, b: Array, agents: Array) -> Assignment:
    """Give as many of the marked agents as possible a neighbour that no other of them has.

    If some get none, those with a profit of 0 have fewer neighbours than they number (König).
    """
    return _assign(n, a, b, np.ones(len(a), np.int64), agents)


def _assign(n: int, a: Array, b: Array, weight: Array, is_row: Array) -> Assignment:
    scores = weight.astype(np.float64)
    lists = build_lists(n, a, b, scores, scores, 0)
    edge_of = lists.end >> 1
    weight, work = weight[edge_of], 8 * len(edge_of)
    # A long path, taken in order, would cost quadratic time.
    order = np.argsort(np.random.PCG64(0).random_raw(n)).astype(np.int32)
    rows = order[is_row[order]]

    price = _rough_prices(lists.links, weight, rows, order, work)
    cover = _unassigned(lists.links, weight, np.zeros(n, np.int64), price)
    augment(cover, rows, work=work)
    augment(cover.transposed(), _overpriced(cover, order), work=work)
    return Assignment(np.append(edge_of, -1)[cover.row_entry], cover.profit, cover.price)


def _rough_prices(links: Links, weight: Array, rows: Array, order: Array, work: int) -> Array:
    """Any prices would do, but the nearer they are to the optimum, the shorter the searches."""
    profit, price = np.zeros(len(order)), np.zeros(len(order))
    step = float(weight.max(initial=0))
    for _ in range(_MOST_AUCTIONS):
        if step <= 1:
            break
        step /= _STEP_FACTOR
        cover = _unassigned(links, weight, profit, price)
        bid(cover, rows, step, work=work)
        bid(cover.transposed(), _overpriced(cover, order), step, work=work)
    return price.astype(np.int64)


def _unassigned(links: Links, weight: Array, profit: Array, price: Array) -> Cover:
    free = np.full(len(price), -1, np.int32)
    return Cover(*links, weight, profit, price, free, free.copy())


def _overpriced(cover: Cover, order: Array) -> Array:
    """Return the columns that have a price, though no row takes them."""
    return order[((cover.column_entry < 0) & (cover.price > 0))[order]]
