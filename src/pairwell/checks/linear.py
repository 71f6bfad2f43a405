"""Linear programs put together from blocks of variables and rows."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pairwell.checks.patience import seconds_left
from pairwell.model.errors import SelfCheckError
from pairwell.model.graph import Floats, Ints

# With more binaries than this, proving a gain the greatest can take ages, and two thirds of it will
# do. A relative gap below 1 never mistakes the sign of the optimum.
_MOST_FOR_OPTIMUM = 40
_LOOSE_GAP = 0.5
_LONGEST = 1e9  # seconds
# More cuts and restarts take ten times as long here. SCIP's own Ctrl-C handler would print.
_SCIP_SETTINGS = """
numerics/feastol = 1e-8
separating/maxroundsroot = 1
presolving/maxrestarts = 0
misc/catchctrlc = FALSE
"""


class Program:
    """Variables are never negative, and each block of them or of rows comes back as indices."""

    def __init__(self) -> None:
        self._gain, self._most, self._whole = np.empty(0), np.empty(0), np.empty(0, bool)
        self._low, self._high = np.empty(0), np.empty(0)
        self._terms: list[Any] = []

    def variables(
        self, gain: ArrayLike, most: ArrayLike = np.inf, whole: ArrayLike = False
    ) -> Ints:
        first = len(self._gain)
        self._gain = np.append(self._gain, gain)
        count = len(self._gain) - first
        self._most = np.append(self._most, np.broadcast_to(most, count))
        self._whole = np.append(self._whole, np.broadcast_to(whole, count))
        return np.arange(first, first + count)

    def rows(self, count: int, low: ArrayLike, high: ArrayLike) -> Ints:
        first = len(self._low)
        self._low = np.append(self._low, np.broadcast_to(low, count))
        self._high = np.append(self._high, np.broadcast_to(high, count))
        return np.arange(first, first + count)

    def add(self, rows: Ints, variables: Ints, factor: ArrayLike = 1.0) -> None:
        """Add `factor[i] * variables[i]` to `rows[i]`, for each i."""
        self._terms.append(np.broadcast_arrays(rows, variables, factor))

    def maximise(self, sign: int = 1) -> Floats:
        """Return the values that make `sign` times the gain greatest. Some must be feasible."""
        from scipy.optimize import Bounds, LinearConstraint, milp
        from scipy.sparse import csr_matrix

        least, most = np.zeros(len(self._gain)), self._most.copy()
        if not len(least):
            return least
        rows, variables, factors = (np.concatenate(part) for part in zip(*self._terms, strict=True))
        index = rows.astype(np.int32), variables.astype(np.int32)
        matrix = csr_matrix((factors, index), shape=(len(self._low), len(least)), dtype=float)
        if self._whole.any():
            # Branching is less precise than the simplex method: keep only what it decided.
            least[self._whole] = most[self._whole] = self._branch(sign, matrix)
        # Presolve can take shares near its tolerance for a contradiction.
        for presolve in True, False:
            solved = milp(
                -sign * self._gain,
                bounds=Bounds(least, most),
                constraints=LinearConstraint(matrix, self._low, self._high),
                options={"presolve": presolve, "time_limit": seconds_left()},
            )
            if solved.success:
                values: Floats = solved.x
                return values
        raise SelfCheckError(f"A linear program was not solved: {solved.message}")

    def _branch(self, sign: int, matrix: Any) -> Floats:
        """Return the best whole variables, by SCIP: HiGHS can print while it branches."""
        from ortools.linear_solver.python import model_builder_helper as helper

        model, solver = helper.ModelBuilderHelper(), helper.ModelSolverHelper("scip")
        least, cost = np.zeros(len(self._gain)), -sign * self._gain
        model.fill_model_from_sparse_data(least, self._most, cost, self._low, self._high, matrix)
        for variable in np.flatnonzero(self._whole).tolist():
            model.set_var_integrality(variable, True)
        gap = _LOOSE_GAP if self._whole.sum() > _MOST_FOR_OPTIMUM else 0
        solver.set_solver_specific_parameters(f"{_SCIP_SETTINGS}limits/gap = {gap}")
        solver.set_time_limit_in_seconds(min(seconds_left() + 0.1, _LONGEST))
        solver.solve(model)
        if not solver.has_solution():
            raise SelfCheckError(f"An integer program was not solved: {solver.status().name}")
        values: Floats = np.rint(solver.variable_values()[self._whole])
        return values
