"""HiGHS as a back end of the exact driver. It is the quicker where the relaxation is strong.

The linear relaxation comes first. Moving a variable off its value there costs at least its reduced
cost, so the search is kept to a core of those that are cheap to move. The core is widened until no
variable outside it could be part of a better solution, which proves the best.

`scipy.optimize.milp` takes no start and cannot be stopped, so this uses the bindings beneath it.
Where a SciPy lacks those, `solver_for` gives CP-SAT.
"""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cache
from typing import Any

import numpy as np

from pairwell.goals.engine.cpsat import CpSat
from pairwell.goals.engine.exact import Attempt, Backend, LinearObjective, Setting
from pairwell.goals.engine.program import Program, totals_by
from pairwell.goals.engine.progress import Watch
from pairwell.model.graph import Bools, Floats, Ints

# HiGHS computes in floating point. With larger weights its tolerances could hide a whole unit.
_LARGEST_WEIGHT = 50_000
_ROUNDING = 0.005  # of a bound or a reduced cost
_FIRST_CORE = 0.5  # the largest reduced cost in it
_GROWTH = 4  # of the number of variables, from one core to the next
# Work, for each term of the rows: of a simplex step, of a round of cuts, and of a node.
_STEP_WORK, _CUT_WORK, _NODE_WORK = 1e-9, 1.5e-6, 2.5e-7
_LEAST_TERMS = 3_000  # smaller models take as long
_MOST_TERMS_TO_PRESOLVE = 60_000  # beyond this it takes longer than it saves, and cannot be stopped
_OPTIONS = {
    "output_flag": False,
    "threads": 1,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 1 - 4 * _ROUNDING,
    "mip_detect_symmetry": False,
}
# These search cores of their own without checking in, so their work cannot be counted or stopped.
# They are let loose only with effort to spare, and on a small core: the first, or a later one while
# the best so far is over twice the bound.
_HEURISTICS = (
    "mip_heuristic_run_rins",
    "mip_heuristic_run_rens",
    "mip_heuristic_run_root_reduced_cost",
)
_MOST_TERMS_FOR_HEURISTICS, _EFFORT_FOR_HEURISTICS = 50_000, 4.5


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
    held: list[tuple[LinearObjective, float, float]] = field(default_factory=list)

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
        return replace(self, lower=lower, upper=upper, held=list(self.held))

    def hold(self, objective: LinearObjective, low: float, high: float) -> None:
        self.held.append((objective, low, high))

    def minimise(
        self,
        objective: LinearObjective,
        hint: Setting | None,
        effort: float,
        watch: Watch,
        seed: int,
        report: Callable[[float, float], None],
    ) -> Attempt:
        start = None
        if hint is not None:
            start = np.zeros(self.n_variables, np.int64)
            start[hint.variables] = hint.values
            start = start if self._with_rows_for(self.held).allows(start) else None
        # A row for the objective itself only slows the search, and a start caps it too.
        own = [held for held in self.held if held[0] is objective and start is not None]
        model = self._with_rows_for(
            [held for held in self.held if held[0] is not objective or not own]
        )
        known_bound = max((low for _, low, _ in own), default=-math.inf)
        return _Run(model, objective, start, known_bound, effort, watch, seed, report).attempt()

    def allows(self, values: Ints) -> bool:
        totals = self.matrix @ values
        is_within = ((self.lower <= values) & (values <= self.upper)).all()
        return bool(is_within and ((self.least <= totals) & (totals <= self.most)).all())

    def weights(self, objective: LinearObjective) -> Ints:
        return totals_by(objective.variables, objective.weights, self.n_variables)

    def _with_rows_for(self, held: list[tuple[LinearObjective, float, float]]) -> Highs:
        from scipy.sparse import csr_array, vstack

        ranges: dict[int, tuple[LinearObjective, float, float]] = {}
        for objective, low, high in held:
            _, least, most = ranges.get(id(objective), (objective, low, high))
            ranges[id(objective)] = objective, max(low, least), min(high, most)
        model = replace(self, held=[])
        for objective, low, high in ranges.values():
            weights = self.weights(objective)
            if high == objective.constant and (weights >= 0).all():
                model.upper = np.where(weights > 0, 0, model.upper)
            elif math.isfinite(low) or math.isfinite(high):
                model.matrix = vstack([model.matrix, csr_array(weights[None])], "csr")
                model.least = np.append(model.least, low - objective.constant)
                model.most = np.append(model.most, high - objective.constant)
        return model


@dataclass(eq=False)
class _Run:
    """One call of `Highs.minimise`."""

    model: Highs
    objective: LinearObjective
    best: Ints | None
    bound: float
    effort: float
    watch: Watch
    seed: int
    report: Callable[[float, float], None]
    work: float = 0.0
    cores: int = 0  # searched so far
    is_stopped: bool = False

    @property
    def value(self) -> float:
        return math.inf if self.best is None else self.objective.value(self.best)

    @property
    def is_finished(self) -> bool:
        return bool(self.bound == math.inf or self.value < self.bound + 1 - _ROUNDING)

    def attempt(self) -> Attempt:
        is_open = self.model.lower < self.model.upper
        solver = self._solver(is_open, self.model.lower, is_whole=False)
        if solver is None:
            self._take(self.model.lower)
            self.bound = self.value
        elif self._is_infeasible(solver):
            self.bound = math.inf if self.best is None else self.bound
        elif solver.getModelStatus() == _bindings().HighsModelStatus.kOptimal:
            found = solver.getSolution()
            least = solver.getInfo().objective_function_value
            relaxed, reduced_cost = self.model.lower.astype(float), np.full(len(is_open), math.inf)
            relaxed[is_open], reduced_cost[is_open] = found.col_value, np.abs(found.col_dual)
            self._widen(relaxed, reduced_cost, least)
        return Attempt(self.best, self.is_finished, self.bound - _ROUNDING, self.work)

    def _widen(self, relaxed: Floats, reduced_cost: Floats, least: float) -> None:
        rounded = np.rint(relaxed).astype(np.int64)
        self.bound = max(self.bound, least)
        self._take(rounded)
        ascending, widest = np.sort(reduced_cost), _FIRST_CORE
        while not (self.is_finished or self.is_stopped):
            is_free = reduced_cost <= min(widest, self.value - 1 - least + _ROUNDING)
            outside = least + reduced_cost[~is_free].min(initial=math.inf)
            if self.best is not None:
                is_free |= self.best != rounded
            inside = self._search(is_free, rounded)
            self.bound, self.cores = max(self.bound, min(inside, outside)), self.cores + 1
            is_core_done = inside == math.inf or inside > self.value - 1 + _ROUNDING
            if not is_core_done or outside == math.inf:
                return
            size = _GROWTH * int(ascending.searchsorted(widest, "right"))
            widest = min(ascending[min(size, len(ascending) - 1)], np.finfo(float).max)

    def _search(self, is_free: Bools, others: Ints) -> float:
        """Search with the other variables at these values, and return a bound for that."""
        solver = self._solver(is_free, others, is_whole=True)
        if solver is None:
            return math.inf
        if self._is_infeasible(solver):
            return math.inf if self.best is None else -math.inf
        if (found := solver.getSolution()).value_valid:
            solution = others.copy()
            solution[is_free] = np.rint(found.col_value)
            self._take(solution)
        status = _bindings().HighsModelStatus
        has_bound = solver.getModelStatus() in (status.kOptimal, status.kInterrupt)
        return float(solver.getInfo().mip_dual_bound) if has_bound else -math.inf

    def _take(self, solution: Ints) -> None:
        if self.objective.value(solution) < self.value and self.model.allows(solution):
            self.best = solution

    def _is_infeasible(self, solver: Any) -> bool:
        return bool(solver.getModelStatus() == _bindings().HighsModelStatus.kInfeasible)

    def _solver(self, is_free: Bools, others: Ints, *, is_whole: bool) -> Any:
        """Return a solver that has run on the free variables, or None if there are none."""
        if not is_free.any():
            return None
        core, model, weights = _bindings(), self.model, self.model.weights(self.objective)
        fixed = np.where(is_free, 0, others)
        matrix, taken = model.matrix[:, np.flatnonzero(is_free)], model.matrix @ fixed
        solver = core._Highs()
        options = _OPTIONS | {
            "random_seed": self.seed % 2**31,
            "time_limit": self.watch.remaining,
            "presolve": "on" if is_whole and matrix.nnz <= _MOST_TERMS_TO_PRESOLVE else "off",
            "mip_heuristic_run_feasibility_jump": self.best is None,
        }
        is_wanted = self.cores == 0 or self.value - self.bound > abs(self.bound)
        is_affordable = matrix.nnz <= _MOST_TERMS_FOR_HEURISTICS
        is_affordable &= self.effort >= _EFFORT_FOR_HEURISTICS
        options |= dict.fromkeys(_HEURISTICS, bool(is_wanted and is_affordable))
        for name, value in options.items():
            solver.setOptionValue(name, value)
        solver.passModel(
            *(*matrix.shape[::-1], matrix.nnz, int(core.MatrixFormat.kRowwise)),
            *(int(core.ObjSense.kMinimize), self.objective.value(fixed), weights[is_free]),
            *(model.lower[is_free], model.upper[is_free], model.least - taken, model.most - taken),
            *(matrix.indptr, matrix.indices, matrix.data),
            np.full(matrix.shape[1], is_whole, np.int32),
        )
        if is_whole and self.best is not None:
            start = self.best[is_free].astype(float)
            solver.setSolution(len(start), np.arange(len(start), dtype=np.int32), start)
        self._run(solver, max(matrix.nnz, _LEAST_TERMS), is_whole=is_whole)
        return solver

    def _run(self, solver: Any, terms: int, *, is_whole: bool) -> None:
        value, bound, events = self.value, -math.inf, _bindings().cb

        def check_in(_kind: int, _message: str, state: Any, reply: Any, _data: Any) -> None:
            nonlocal value, bound
            if is_whole:
                has_cut = not state.mip_node_count and state.mip_dual_bound > bound
                self.work += terms * (_CUT_WORK if has_cut else _NODE_WORK)
                value, bound = min(value, state.mip_primal_bound), state.mip_dual_bound
            else:
                self.work += terms * _STEP_WORK
            if self.work > self.effort:
                stop()
            reply.user_interrupt = self.is_stopped or value < self.bound + 1 - 4 * _ROUNDING

        def stop() -> None:
            self.is_stopped = True

        solver.setCallback(check_in, None)
        solver.startCallback(
            events.kCallbackMipInterrupt if is_whole else events.kCallbackSimplexInterrupt
        )
        self.watch.wait_for(solver.run, stop, lambda: self.report(value, self.bound))
