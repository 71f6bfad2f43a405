"""How close the default search gets to the optimum, and how much sooner than CP-SAT alone."""

import itertools
import statistics
import time
from functools import partial

from measure import public_data, report, seconds

import pairwell as pw
from pairwell.api import unwrap
from pairwell.goals.engine.meta import plain_matching
from pairwell.goals.engine.progress import Watch
from pairwell.goals.engine.space import Space
from pairwell.goals.stable.exact import StabilityModel

SEEDS = range(5)
# Per data set: the size that each seed should reach, and whether to race CP-SAT to it.
PUBLIC = {
    "bitcoin-alpha": (780, True),
    "glasgow-smti": (9933, True),
    "glasgow-hrt": (756, False),
    "wpi": (921, False),
}


def lottery(market, seed=0):
    """Return the size after breaking ties at random, as most tools do."""
    return plain_matching(unwrap(market).graph, seed).size


def generated_markets():
    lengths, grades = itertools.cycle([3, 5, 7, 10]), itertools.cycle([2, 3, 4, 5, 3])
    shapes = itertools.product([False, True], [200, 600, 2000], range(4))
    for seed, (two_sided, agents, _) in enumerate(shapes):
        shape = {"list_length": next(lengths), "grades": next(grades), "two_sided": two_sided}
        yield pw.generate(agents, **shape, seed=seed)


def size_only(progress):
    if progress.size == progress.upper_bound:
        raise StopIteration


def generated():
    rows = []
    for market in generated_markets():
        best = pw.stable(market, exact=True, time_limit=30, progress=size_only)
        sizes = lottery(market), pw.stable(market, rounds=0).size, pw.stable(market).size
        rows.append([100 * size / best.size for size in (*sizes, best.upper_bound)])
    by_lottery, by_paper, by_default, bounds = zip(*rows, strict=True)
    print(f"24 generated, in % of the best that 30 s of exact finds ({bounds.count(100)} proved):")
    for title, column in ("lottery", by_lottery), ("paper", by_paper), ("bound", bounds):
        report(f"  {title}, mean", statistics.mean(column))
    report("  default, mean", statistics.mean(by_default), at_least=99.7)
    report("  default, lowest", min(by_default), at_least=99)


def cp_sat_alone(market, size, limit=60):
    """Return the seconds that CP-SAT, on every core and with no start, needs to reach a size."""
    from ortools.sat.python import cp_model

    class Stop(cp_model.CpSolverSolutionCallback):
        def on_solution_callback(self):
            if self.objective_value >= size * unit:
                self.stop_search()

    began = time.perf_counter()
    space = Space.of(unwrap(market).graph, 0)
    unit = 1 if market.sides else 2
    model = StabilityModel(space, unit, Watch())
    model.cp.maximize(model.size)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = limit
    solver.solve(model.cp, Stop())
    return min(time.perf_counter() - began, limit)


def public(folder):
    for name, (least, race) in PUBLIC.items():
        capacities = folder / f"{name}-capacities.csv"
        market = pw.read(
            folder / f"{name}.csv", capacities=capacities if capacities.exists() else None
        )
        results = [pw.stable(market, seed=seed) for seed in SEEDS]
        report(f"{name}: lottery", [lottery(market, seed) for seed in SEEDS])
        report(f"{name}: paper", [pw.stable(market, rounds=0, seed=seed).size for seed in SEEDS])
        report(f"{name}: default", [result.size for result in results])
        report(f"{name}: default, lowest", min(result.size for result in results), at_least=least)
        report(f"{name}: bound", results[0].upper_bound)
        if race:
            slowest = max(seconds(partial(pw.stable, market, seed=seed)) for seed in SEEDS)
            alone = cp_sat_alone(market, least)
            title = f"{name}: slowest seed against CP-SAT alone ({alone:.1f} s)"
            report(title, slowest / alone, at_most=0.2)


def main():
    if folder := public_data():
        public(folder / "edges")
    generated()
