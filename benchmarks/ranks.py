"""Best ranks: against OR-Tools' minimum-cost flow, and in one pool."""

import numpy as np
from measure import ratios, report, seconds

import pairwell as pw

APPLICANTS, PLACES, CHOICES = 100_000, 2000, 10


def uneven_choices(unevenness, seed=0):
    """Return a row of places per applicant. How much each place is wanted is log-normal."""
    rng = np.random.default_rng(seed)
    appeal = rng.lognormal(0, unevenness, PLACES)
    drawn = rng.choice(PLACES, (APPLICANTS, 4 * CHOICES), p=appeal / appeal.sum())
    return np.array([list(dict.fromkeys(row))[:CHOICES] for row in drawn.tolist()])


class Allocation:
    """The same arrays for both solvers. There are 5% more seats than applicants."""

    def __init__(self, unevenness):
        self.who = np.repeat(np.arange(APPLICANTS), CHOICES)
        self.place = APPLICANTS + uneven_choices(unevenness).ravel()
        self.rank = np.tile(np.arange(1, CHOICES + 1), APPLICANTS)
        self.seats = -(-105 * APPLICANTS // (100 * PLACES))
        self.capacities = dict.fromkeys(np.unique(self.place).tolist(), self.seats)

    def by_pairwell(self, order="total"):
        scores = -self.rank, np.zeros(len(self.rank))
        market = pw.Market.from_edges(self.who, self.place, *scores, capacities=self.capacities)
        return pw.best_ranks(market, order)

    def by_or_tools(self):
        from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

        flow = SimpleMinCostFlow()
        once = np.ones(len(self.who), np.int64)
        flow.add_arcs_with_capacity_and_unit_cost(self.who, self.place, once, self.rank)
        supply = np.repeat([1, -self.seats], [APPLICANTS, PLACES])
        flow.set_nodes_supplies(np.arange(len(supply)), supply)
        flow.solve_max_flow_with_min_cost()
        return flow.maximum_flow(), flow.optimal_cost()


def against_or_tools(unevenness):
    problem = Allocation(unevenness)
    used = [match.edge for match in problem.by_pairwell().matches]
    assert (len(used), problem.rank[used].sum()) == problem.by_or_tools()
    title = f"100,000 x 10 of 2,000, unevenness {unevenness}"
    times = ratios(problem.by_pairwell, problem.by_or_tools, 3)
    report(f"{title}: total / OR-Tools", times, at_most=0.5)
    for order in ("first", "worst"):
        times = ratios(lambda order=order: problem.by_pairwell(order), problem.by_pairwell, 3)
        report(f"{title}: {order} / total", times, at_most=5)


def one_pool(n):
    """Everyone names three of the 30 nearest, and a pair needs only one of its two choices."""
    rng = np.random.default_rng(n)
    steps = rng.permuted(np.tile(np.r_[-15:0, 1:16], (n, 1)), axis=1)[:, :3]
    a = np.repeat(np.arange(n), 3)
    b, scores = (a + steps.ravel()) % n, rng.integers(1, 4, (2, 3 * n))
    market = pw.Market.from_edges(a, b, *scores, two_sided=False)
    report(f"One pool of {n:,}", seconds(lambda: pw.best_ranks(market)), unit=" s")


def main():
    for unevenness in (0.5, 1, 1.5):
        against_or_tools(unevenness)
    for n in (1000, 10_000):
        one_pool(n)
