"""What anyone could write: one integer program, for HiGHS or CP-SAT as they come."""

import time
from typing import NamedTuple

import numpy as np


class Answer(NamedTuple):
    values: tuple | None  # of the objectives, in turn; None if nothing was found
    seconds: float


class PlainModel:
    """A row or an objective is a list of (variable, weight). The objectives count in turn."""

    def __init__(self):
        self.upper, self.rows, self.objectives = [], [], []

    def variable(self, upper=1):
        self.upper.append(upper)
        return len(self.upper) - 1

    def at_most(self, terms, most):
        self.rows.append((terms, most))

    def at_least(self, terms, least):
        self.at_most(times(-1, terms), -least)

    def minimise(self, terms, spread):
        """`spread` is more than any two values of the objective can differ by."""
        self.objectives.append((terms, spread))

    def best(self, seconds):
        """Return the better answer of the two solvers, and of equal ones the quicker."""
        answers = [self.by_highs(seconds), self._timed(self._by_cp_sat, seconds)]
        return min(answers, key=lambda answer: (answer.values is None, answer.values or (), answer))

    def by_highs(self, seconds):
        return self._timed(self._by_highs, seconds)

    def _timed(self, solve, seconds):
        cost = np.zeros(len(self.upper), np.int64)
        for terms, spread in self.objectives:
            cost *= spread if terms else 1
            for variable, weight in terms:
                cost[variable] += weight
        began = time.perf_counter(), time.process_time()
        solution = solve(cost, seconds)
        taken = min(time.perf_counter() - began[0], time.process_time() - began[1])
        if solution is None:
            return Answer(None, taken)
        values = (sum(w * round(solution[v]) for v, w in terms) for terms, _ in self.objectives)
        return Answer(tuple(values), taken)

    def _by_highs(self, cost, seconds):
        from scipy.optimize import Bounds, LinearConstraint, milp
        from scipy.sparse import csr_array

        row, column, weight = zip(
            *((row, *term) for row, (terms, _) in enumerate(self.rows) for term in terms),
            strict=True,
        )
        matrix = csr_array((weight, (row, column)), shape=(len(self.rows), len(cost)))
        return milp(
            cost,
            constraints=LinearConstraint(matrix, ub=[most for _, most in self.rows]),
            integrality=1,
            bounds=Bounds(0, self.upper),
            options={"time_limit": seconds, "mip_rel_gap": 0},
        ).x

    def _by_cp_sat(self, cost, seconds):
        from ortools.sat.python import cp_model

        model, total = cp_model.CpModel(), cp_model.LinearExpr.weighted_sum
        variables = [model.new_int_var(0, upper, "") for upper in self.upper]
        for terms, most in self.rows:
            model.add(total([variables[v] for v, _ in terms], [w for _, w in terms]) <= most)
        model.minimize(total(variables, cost.tolist()))
        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = seconds
        is_found = solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE)
        return list(solver.response_proto.solution) if is_found else None


def ones(variables):
    return [(variable, 1) for variable in variables]


def times(factor, terms):
    return [(variable, factor * weight) for variable, weight in terms]
