"""Seeded random markets."""

from numbers import Real

import numpy as np

from pairwell.kernels.lists import build_lists
from pairwell.model.building.choices import refuse_too_many
from pairwell.model.building.edges import market_from_ends
from pairwell.model.errors import InputError
from pairwell.model.graph import Floats, Ints
from pairwell.model.market import MarketData
from pairwell.model.options import checked_seed, whole_number


def generate(
    agents: int,
    list_length: float = 10,
    *,
    grades: int | None = None,
    two_sided: bool = False,
    seed: int = 0,
) -> MarketData:
    """Return a random market with lists of this mean length."""
    n, seed = whole_number("The number of agents", agents, 2, 10**8), checked_seed(seed)
    if not isinstance(list_length, Real) or not float(list_length) > 0:
        raise InputError(f"The list length is {list_length!r}. Give a number above 0.")
    first = n // 2
    possible = first * (n - first) if two_sided else n * (n - 1) // 2
    m = round(min(n * float(list_length) / 2, possible))
    refuse_too_many(m, "That would make", "Ask for fewer agents or shorter lists.")

    # NumPy promises that a bit generator's raw stream never changes, but not its distributions.
    bits = np.random.PCG64(seed)
    pair = _distinct(bits, m, possible)
    if two_sided:
        a, b = pair // (n - first), first + pair % (n - first)
    else:
        # Numbering pairs by their distance round a circle reaches each exactly once.
        a, b = pair % n, (pair % n + pair // n + 1) % n
    order = np.argsort(np.minimum(a, b) * n + np.maximum(a, b))
    a, b = (ends[order].astype(np.int32) for ends in (np.minimum(a, b), np.maximum(a, b)))
    if grades is None:
        scores = _random_orders(n, a, b, seed)
    else:
        scores = _below(bits, 2 * m, whole_number("The number of grades", grades, 1, 2**53)) + 1.0
    side = np.arange(n) >= first if two_sided else None
    numbers = {"score_a": scores[0::2], "score_b": scores[1::2]}
    return market_from_ends(np.arange(n), a, b, side, numbers)


def _below(bits: np.random.PCG64, count: int, bound: int) -> Ints:
    return (bits.random_raw(count) % np.uint64(bound)).astype(np.int64)


def _distinct(bits: np.random.PCG64, count: int, bound: int) -> Ints:
    if 2 * count > bound:
        return np.setdiff1d(np.arange(bound), _distinct(bits, bound - count, bound))
    drawn = np.empty(0, np.int64)
    while len(drawn) < count:
        drawn = np.sort(np.r_[drawn, _below(bits, count - len(drawn), bound)])
        drawn = drawn[np.r_[True, drawn[1:] != drawn[:-1]]]
    return drawn


def _random_orders(n: int, a: Ints, b: Ints, seed: int) -> Floats:
    """Score each list from its length down to 1, in a random order."""
    level = np.zeros(len(a))
    lists = build_lists(n, a, b, level, level, seed)
    scores = np.empty(2 * len(a))
    scores[lists.end] = lists.start[lists.owners() + 1] - np.arange(len(scores))
    return scores
