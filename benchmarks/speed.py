"""From arrays to a checked result, in units of Y: one stable argsort of 2m random floats."""

from collections import deque
from functools import partial

import numpy as np
from measure import peak_bytes, ratios, report, seconds

import pairwell as pw

# Per goal: the number of grades (None for strict lists), the solver, and the target at 10^6 edges.
GOALS = {
    "strict": (None, pw.stable, 0.5),
    "largest popular": (None, pw.popular, 0.75),
    "ties, rounds=0": (4, partial(pw.stable, rounds=0), 1.25),
    "gamma, rounds=0": (None, partial(pw.stable, rounds=0, gamma=0.1, delta=0.2), 2),
}


def random_arrays(m, grades):
    """Return m edges in no order, with lists of mean length 20."""
    chance, n = np.random.default_rng(0), m // 10
    a = chance.integers(0, n, m)
    b = (a + chance.integers(1, n, m)) % n
    scores = chance.random((2, m)) if grades is None else chance.integers(1, grades + 1, (2, m))
    return a, b, *scores


def complete_lists(n, seed=0):
    others = (np.arange(n)[:, None] + np.arange(1, n)) % n
    return np.random.default_rng(seed).permuted(others, axis=1)


def yardstick(m):
    return partial(np.argsort, np.random.default_rng(0).random(2 * m), kind="stable")


def solve(solver, arrays):
    return solver(pw.Market.from_edges(*arrays))


def warmed_arrays(m, grades, solver):
    solve(solver, random_arrays(10**5, grades))
    return random_arrays(m, grades)


def goals():
    print(f"Y is {seconds(yardstick(10**6)):.2f} s at m = 10^6.")
    for title, (grades, solver, target) in GOALS.items():
        for power, repeats in (6, 7), (7, 3):
            work = partial(solve, solver, random_arrays(10**power, grades))
            figures = ratios(work, yardstick(10**power), repeats)
            target = 2 * report(f"{title}, m = 10^{power}", figures, at_most=target, unit=" Y")
        peak = peak_bytes(partial(warmed_arrays, 10**7, grades, solver), partial(solve, solver))
        report(f"{title}, m = 10^7, peak memory", peak / 10**7, at_most=200, unit=" bytes an edge")


def search():
    arrays = random_arrays(10**6, 4)
    default, paper = (partial(solve, partial(pw.stable, rounds=r), arrays) for r in (None, 0))
    report("ties, m = 10^6: default against rounds=0", ratios(default, paper, 3), at_most=10)


def complete():
    table = complete_lists(2000)
    figures = ratios(lambda: pw.stable(pw.Market.from_lists(table)), yardstick(table.size // 2), 7)
    report("complete strict lists through from_lists, n = 2,000", figures, at_most=0.06, unit=" Y")


def many():
    def from_array(table):
        return pw.Market.from_lists(table)

    tables = [complete_lists(500, seed) for seed in range(50)]
    kinds = {
        "made from arrays in the workers": [partial(from_array, table) for table in tables] * 20,
        "given as edges": [pw.generate(500, 499, seed=seed) for seed in range(50)] * 20,
    }

    def study(markets, workers):
        deque(pw.solve_many(markets, workers=workers), 0)

    for kind, markets in kinds.items():
        figures = ratios(partial(study, markets, 1), partial(study, markets, 2), 3)
        report(f"1,000 complete of 500, {kind}: 2 threads", figures, at_least=1.6, unit=" x")


def main():
    goals()
    search()
    complete()
    many()
