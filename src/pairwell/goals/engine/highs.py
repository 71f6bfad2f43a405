"""HiGHS as a back end of the exact driver. It is the quicker where the relaxation is strong.

`scipy.optimize.milp` takes no start and cannot be stopped, so this uses the bindings beneath it.
Where a SciPy lacks those, `solver_for` gives CP-SAT.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from pairwell.goals.engine.cpsat import CpSat
from pairwell.goals.engine.exact import Attempt, Backend, LinearObjective, Setting
from pairwell.goals.engine.program import Program
from pairwell.goals.engine.progress import Watch
from pairwell.model.graph import Floats, Ints

# HiGHS computes in floating point. With larger weights its tolerances could hide a whole unit.
_LARGEST_WEIGHT = 50_000
# Work is counted by the terms of the rows: once at the start, and then whenever HiGHS checks in.
_WORK_TO_START = 1e-5
_WORK_PER_CHECK = 1e-6


def solver_for(program: Program, objectives: list[LinearObjective]) -> Backend:
    """Return HiGHS if it can be trusted with these numbers, and otherwise CP-SAT."""
    if _bindings() is not None:
        highs = Highs.of(program)
        weights = [highs.matrix.data, *(objective.weights for objective in objectives)]
        if max(np.abs(some).max(initial=0) for some in weights) <= _LARGEST_WEIGHT:
            return highs
    return CpSat.of(program)


@cache
def _bindings() -> Any:
    try:
        from scipy.optimize._highspy import _core
    except ImportError:
        return None
    is_complete = hasattr(getattr(_core, "cb", None), "HighsCallbackOutput")
    return _core if is_complete else None


@dataclass(eq=False)
class Highs:
    """`least <= matrix @ values <= most`, for whole values from `lower` to `upper`."""

    matrix: Any
    least: Floats
    most: Floats
    lower: Ints
    upper: Ints

    @classmethod
    def of(cls, program: Program) -> Highs:
        matrix, most, is_equality = program.rows()
        least = np.where(is_equality, most, -np.inf)
        return cls(matrix, least, most.astype(float), np.zeros_like(program.upper), program.upper)

    @property
    def n_variables(self) -> int:
        return len(self.upper)

    def fixing(self, setting: Setting) -> Highs:
        lower, upper = self.lower.copy(), self.upper.copy()
        np.maximum.at(lower, setting.variables, setting.values)
        np.minimum.at(upper, setting.variables, setting.values)
        return replace(self, lower=lower, upper=upper)

    def hold(self, objective: LinearObjective, low: float, high: float) -> None:
        from scipy.sparse import csr_array, vstack

        if math.isfinite(low) or math.isfinite(high):
            self.matrix = vstack([self.matrix, csr_array(self._costs(objective)[None])], "csr")
            self.least = np.append(self.least, low - objective.constant)
            self.most = np.append(self.most, high - objective.constant)

    def minimise(
        self,
        objective: LinearObjective,
        hint: Setting | None,
        effort: float,
        watch: Watch,
        seed: int,
        report: Callable[[float, float], None],
    ) -> Attempt:
        if (self.lower >= self.upper).all():
            solution = self.lower if self._allows(self.lower) else None
            return Attempt(solution, True, objective.value(self.lower), 0.0)
        core, solver = _bindings(), self._solver(objective, watch, seed)
        start = None if hint is None else self._whole(hint)
        if start is not None:
            everything = np.arange(len(start), dtype=np.int32)
            solver.setSolution(len(start), everything, start.astype(float))
        seen = {"value": math.inf, "bound": -math.inf, "work": _WORK_TO_START * self.matrix.nnz}

        def check_in(_kind: int, _message: str, state: Any, reply: Any, _data: Any) -> None:
            seen["work"] += _WORK_PER_CHECK * self.matrix.nnz
            seen.update(value=state.mip_primal_bound, bound=state.mip_dual_bound)
            reply.user_interrupt = seen["work"] > effort or "stop" in seen

        solver.setCallback(check_in, None)
        solver.startCallback(core.cb.kCallbackMipInterrupt)
        watch.wait_for(
            solver.run, lambda: seen.update(stop=1), lambda: report(seen["value"], seen["bound"])
        )
        status, work = solver.getModelStatus(), seen["work"]
        if status == core.HighsModelStatus.kInfeasible:
            return Attempt(None, start is None, -math.inf, work)
        found, bound = solver.getSolution(), solver.getInfo().mip_dual_bound
        solution = np.rint(found.col_value).astype(np.int64) if found.value_valid else None
        if solution is None or not self._allows(solution):
            return Attempt(None, False, seen["bound"], work)
        bound -= 1e-4  # for rounding errors
        return Attempt(solution, objective.value(solution) < bound + 1, bound, work)

    def _costs(self, objective: LinearObjective) -> Ints:
        costs = np.zeros(self.n_variables, np.int64)
        np.add.at(costs, objective.variables, objective.weights)
        return costs

    def _allows(self, values: Ints) -> bool:
        totals = self.matrix @ values
        is_within = ((self.lower <= values) & (values <= self.upper)).all()
        return bool(is_within and ((self.least <= totals) & (totals <= self.most)).all())

    def _whole(self, hint: Setting) -> Ints | None:
        """Return the hint as a solution, if it is one."""
        values = np.zeros(self.n_variables, np.int64)
        values[hint.variables] = hint.values
        return values if self._allows(values) else None

    def _solver(self, objective: LinearObjective, watch: Watch, seed: int) -> Any:
        core, matrix = _bindings(), self.matrix
        solver = core._Highs()
        options = {
            "output_flag": False,
            "threads": 1,
            "random_seed": seed % 2**31,
            "mip_rel_gap": 0.0,
            "time_limit": watch.remaining,
        }
        for name, value in options.items():
            solver.setOptionValue(name, value)
        solver.passModel(
            self.n_variables,
            matrix.shape[0],
            matrix.nnz,
            int(core.MatrixFormat.kRowwise),
            int(core.ObjSense.kMinimize),
            objective.constant,
            self._costs(objective),
            self.lower,
            self.upper,
            self.least,
            self.most,
            matrix.indptr,
            matrix.indices,
            matrix.data,
            np.ones(self.n_variables, np.int32),  # all are whole
        )
        return solver
