"""Weights as whole numbers, so that no tolerance decides which matchings are heaviest."""

import math
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from pairwell.model.errors import InputError
from pairwell.model.graph import Bools, Floats, Ints
from pairwell.model.market import MarketData
from pairwell.model.words import quoted

# A float holds any decimal of this many digits.
_DIGITS = 15
_MOST_DECIMALS = 300
# A short decimal may come with the noise of a few roundings: 0.1 + 0.2 is 0.3.
_SHORT_DIGITS = 12
_NOISE = 2.0**-51


class Weights(NamedTuple):
    """Edge i weighs `units[i] * unit`. It has -1 units where no heaviest matching can use it."""

    units: Ints
    unit: Fraction


def whole_weights(market: MarketData, among: str) -> Weights:
    """Return the market's weights, read as decimals, or 1 for each edge among the largest."""
    graph = market.graph
    weight = np.ones(graph.m) if among == "max-size" or graph.weight is None else graph.weight
    useful = (weight >= 0) & (graph.capacity[graph.a] > 0) & (graph.capacity[graph.b] > 0)
    weight = np.where(useful, weight, 0.0)
    largest = float(weight.max(initial=0))
    decimals = _decimals_that_fit(largest)
    count, exact = _scaled(weight, decimals)
    if not exact.all():
        edge = int(exact.argmin())
        a, b = market.names[graph.a[edge]], market.names[graph.b[edge]]
        raise InputError(
            f"The weight of {quoted(a)} and {quoted(b)} (edge {edge}) is {float(weight[edge])!r}, "
            f"too fine to compare exactly where the largest weight is {largest!r}. Round the "
            f"weights so that all fit in the same {_DIGITS} digits, or use whole numbers."
        )
    common = int(np.gcd.reduce(count)) or 1
    return Weights(np.where(useful, count // common, -1), common / Fraction(10) ** decimals)


def _decimals_that_fit(largest: float) -> int:
    if largest == 0 or 10**_DIGITS <= largest <= 2**53:
        return 0
    return min(_DIGITS - 1 - math.floor(math.log10(largest)), _MOST_DECIMALS)


def _scaled(weight: Floats, decimals: int) -> tuple[Ints, Bools]:
    """Return the weights in units of the last decimal, and whether each is a whole number then."""
    up, down = float(10 ** max(decimals, 0)), float(10 ** max(-decimals, 0))
    count = np.rint(weight * up / down).astype(np.int64)
    error = np.abs(count * down / up - weight)
    exact = error == 0
    if not exact.all():
        short = (count < 10**_SHORT_DIGITS) | (count % 10 ** (_DIGITS - _SHORT_DIGITS) == 0)
        exact |= short & (error <= _NOISE * weight)
    return count, exact
