from collections import Counter
from fractions import Fraction
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pairwell.goals.engine.flow import Supervisors, best_flow
from pairwell.model.graph import Graph


def two_sides(first, capacity, a, b):
    ends = np.array(a, np.int32), np.array(b, np.int32)
    side = np.arange(len(capacity)) >= first
    return Graph(len(side), *ends, *np.ones((2, len(a))), np.array(capacity, np.int32), side)


def drawn_problem(rng):
    first, second, m = rng.integers(1, 5), rng.integers(1, 4), rng.integers(10)
    n = first + second
    most = np.repeat(rng.choice([1, 4], 2, p=[0.4, 0.6]), [first, second])
    capacity = rng.integers(1, most + 1) * (rng.random(n) > 0.05)
    graph = two_sides(first, capacity, rng.integers(0, first, m), rng.integers(first, n, m))
    spread = rng.choice([1, 3, 10**12])
    tiers = list(rng.integers(-spread, spread + 1, (rng.integers(4), m)))
    options = {"edges": np.flatnonzero(rng.random(m) < 0.9), "above_size": []}
    options["minimum"] = rng.integers(1, 3, n) * (rng.random(n) < 0.1)
    options["below_even"] = list(rng.integers(0, 3, (rng.integers(2), m)))
    if rng.random() < 0.2:
        options["above_size"] = [rng.integers(-1, 2, m)]
    if rng.random() < 0.5:
        of = np.where(rng.random(n) < 0.3, -1, np.where(graph.side, rng.integers(1, 3, n), 0))
        options["supervisors"] = Supervisors(of, rng.integers(1, 5, 3), rng.random(3) < 0.2)
    return graph, tiers, options


def worth(graph, tiers, options, used):
    """What the flow minimises, from its docstring; None if a bound is broken."""
    load = np.bincount(np.r_[graph.a[used], graph.b[used]], minlength=graph.n)
    if (load > graph.capacity).any() or (load < options["minimum"]).any():
        return None
    if "supervisors" in options:
        of, most, least = options["supervisors"]
        if not all(least[s] <= load[of == s].sum() <= most[s] for s in range(3)):
            return None
    filling = sum(
        Fraction(int(x * x), int(c)) for x, c in zip(load, graph.capacity, strict=True) if c
    )
    groups = options["above_size"], tiers, options["below_even"]
    before, after, last = ([tier[used].sum() for tier in group] for group in groups)
    return (*before, -len(used), *after, filling, *last)


@settings(max_examples=2 * settings.default.max_examples)
@given(st.integers(0, 2**32 - 1))
def test_the_flow_is_the_best_of_all_matchings(seed):
    graph, tiers, options = drawn_problem(np.random.default_rng(seed))
    edges = options["edges"]
    subsets = (edges[np.array(mask, bool)] for mask in product([0, 1], repeat=len(edges)))
    possible = [w for used in subsets if (w := worth(graph, tiers, options, used))]
    found = best_flow(graph, tiers, seed, **options)
    if possible:
        assert set(found) <= set(edges)
        assert worth(graph, tiers, options, found) == min(possible)
    else:
        assert found is None


@pytest.mark.parametrize("spread", [4, 10**9])
def test_a_larger_flow_agrees_with_scipy(spread, both_ways):
    from scipy.optimize import linear_sum_assignment

    n, places, seats = 90, 20, 4
    cost = np.random.default_rng(spread).integers(0, spread, (n, places)) * np.arange(places)
    a, b = np.divmod(np.arange(n * places), places)
    found = best_flow(two_sides(n, [1] * n + [seats] * places, a, n + b), [cost.ravel()], 0)
    by_seat = np.repeat(cost, seats, axis=1)
    assert len(found) == places * seats
    assert cost.ravel()[found].sum() == by_seat[linear_sum_assignment(by_seat)].sum()


def test_equal_lists_have_equal_chances():
    # Four people want places 4 and 5, in that order, and each has one seat.
    graph = two_sides(4, [1] * 6, [0, 0, 1, 1, 2, 2, 3, 3], [4, 5, 5, 4, 4, 5, 4, 5])
    won = Counter(e for seed in range(600) for e in best_flow(graph, [graph.b], seed).tolist())
    assert len(won) == 8
    assert all(110 < count < 190 for count in won.values())
