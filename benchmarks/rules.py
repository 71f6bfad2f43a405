"""Minimums, closing and supervisors: the default against plain CP-SAT."""

import time

import numpy as np
from measure import report

import pairwell as pw

STUDENTS, PROJECTS, CHOICES = 5000, 400, 6
PER_SUPERVISOR = 4
PLAIN_SECONDS = 120


class Projects:
    """Projects are unevenly wanted, so that many of them stand near their minimums."""

    def __init__(self, seed=0, unevenness=0.8):
        rng = np.random.default_rng(seed)
        appeal = rng.lognormal(0, unevenness, PROJECTS)
        drawn = np.log(appeal) + rng.gumbel(size=(STUDENTS, PROJECTS))
        self.choices = np.argsort(-drawn)[:, :CHOICES]
        self.capacity = rng.integers(14, 23, PROJECTS)
        self.minimum = rng.integers(6, 13, PROJECTS)
        self.supervised = np.arange(PROJECTS).reshape(-1, PER_SUPERVISOR)
        self.load = (0.85 * self.capacity[self.supervised].sum(axis=1)).astype(int)

    def market(self):
        lists = {f"s{i}": row for i, row in enumerate(self.choices.tolist())}
        return pw.Market.from_rankings(lists, range(PROJECTS)).with_rules(
            capacity=dict(enumerate(self.capacity)),
            minimum=dict(enumerate(self.minimum)),
            may_close=True,
            supervisors={
                f"Dr {i}": {"places": places, "capacity": self.load[i]}
                for i, places in enumerate(self.supervised.tolist())
            },
        )

    def by_pairwell(self):
        result = pw.stable(self.market())
        return result.size, sum(rank * n for rank, n in enumerate(result.profile(), 1))

    def by_plain_model(self):
        """The textbook model, with CP-SAT's own settings: a student placed outweighs any ranks."""
        from ortools.sat.python import cp_model

        model, total = cp_model.CpModel(), cp_model.LinearExpr.sum
        taken = np.array([[model.new_bool_var("") for _ in row] for row in self.choices])
        for row in taken.tolist():
            model.add_at_most_one(row)
        loads = [total(taken[self.choices == p].tolist()) for p in range(PROJECTS)]
        for load, least, most in zip(loads, self.minimum, self.capacity, strict=True):
            is_open = model.new_bool_var("")
            model.add(load >= int(least) * is_open)
            model.add(load <= int(most) * is_open)
        for places, most in zip(self.supervised, self.load, strict=True):
            model.add(total([loads[p] for p in places]) <= int(most))
        size = total(taken.ravel().tolist())
        ranks = total([rank * total(column) for rank, column in enumerate(taken.T.tolist(), 1)])
        model.maximize(STUDENTS * CHOICES * size - ranks)
        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = PLAIN_SECONDS
        solver.solve(model)
        return solver.value(size), solver.value(ranks)

    def least_rank_total(self):
        """A bound on the total when all are placed, from the linear program, by HiGHS."""
        from scipy import sparse
        from scipy.optimize import Bounds, LinearConstraint, milp

        bids, project = np.arange(self.choices.size), self.choices.ravel()
        of_student, of_project, of_supervisor = (
            sparse.csr_array((np.ones(len(bids)), (owner, bids)))
            for owner in (bids // CHOICES, project, project // PER_SUPERVISOR)
        )

        def rows(of_bids, of_open, low, high):
            of_open = sparse.csr_array((of_bids.shape[0], PROJECTS)) if of_open is None else of_open
            return LinearConstraint(sparse.hstack([of_bids, of_open]), low, high)

        constraints = [
            rows(of_student, None, 1, 1),
            rows(of_supervisor, None, 0, self.load),
            rows(of_project, -sparse.diags(self.capacity * 1.0), -np.inf, 0),
            rows(of_project, -sparse.diags(self.minimum * 1.0), 0, np.inf),
            rows(sparse.eye(len(bids)), -of_project.T, -np.inf, 0),
        ]
        ranks = np.r_[bids % CHOICES + 1, np.zeros(PROJECTS)]
        return milp(ranks, constraints=constraints, bounds=Bounds(0, 1)).fun


def main():
    projects = Projects()
    projects.by_pairwell()  # warms the kernels
    began = time.perf_counter()
    size, ranks = projects.by_pairwell()
    taken = time.perf_counter() - began
    plain_size, plain_ranks = projects.by_plain_model()
    print(f"Placed, and rank total: {size:.0f}, {ranks}; plain CP-SAT {plain_size}, {plain_ranks}")
    report("Placed, over plain CP-SAT", size / plain_size, at_least=1)
    if plain_size >= size:  # the totals of different numbers of students say nothing
        report("Rank total, over plain CP-SAT", ranks / plain_ranks, at_most=1.01)
    report("Rank total, over the least possible", ranks / projects.least_rank_total(), at_most=1.01)
    report(f"Time, over its {PLAIN_SECONDS} s", taken / PLAIN_SECONDS, at_most=0.25)


if __name__ == "__main__":
    main()
