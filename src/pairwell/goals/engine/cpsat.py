"""CP-SAT as a back end of the exact driver, under a run's clock, callback and Ctrl-C."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Callable, Iterable
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from pairwell.goals.engine.exact import Attempt, LinearObjective, Setting
from pairwell.goals.engine.program import Program
from pairwell.goals.engine.progress import Watch
from pairwell.model.errors import SelfCheckError
from pairwell.model.graph import Ints

_UNBOUNDED = 2**62


class CpSat:
    """A `cp_model.CpModel`, for `minimise_in_turn`. Hints that it has serve if none is given."""

    def __init__(self, model: Any) -> None:
        self.model = model

    @classmethod
    def of(cls, program: Program) -> CpSat:
        """The model's variables have the program's numbers. More may be added to it."""
        from ortools.sat.python import cp_model

        model = cp_model.CpModel()
        for upper in program.upper.tolist():
            model.proto.variables.add().domain.extend([0, upper])
        matrix, most, is_equality = program.rows()
        variables, weights = matrix.indices.tolist(), matrix.data.tolist()
        least = np.where(is_equality, most, -_UNBOUNDED).tolist()
        spans = pairwise(matrix.indptr.tolist())
        for (start, end), low, high in zip(spans, least, most.tolist(), strict=True):
            _add_row(model, variables[start:end], weights[start:end], low, high)
        return cls(model)

    @property
    def n_variables(self) -> int:
        return len(self.model.proto.variables)

    def fixing(self, setting: Setting) -> CpSat:
        copy = self.model.clone()
        copy.clear_hints()
        for index, value in zip(setting.variables.tolist(), setting.values.tolist(), strict=True):
            _add_row(copy, [index], [1], int(value), int(value))
        return CpSat(copy)

    def hold(self, objective: LinearObjective, low: float, high: float) -> None:
        if math.isinf(low) and math.isinf(high):
            return
        low = max(low - objective.constant, -_UNBOUNDED)
        high = min(high - objective.constant, _UNBOUNDED)
        _add_row(self.model, *_terms(objective), math.ceil(low), math.floor(high))

    def minimise(
        self,
        objective: LinearObjective,
        hint: Setting | None,
        effort: float,
        watch: Watch,
        seed: int,
        report: Callable[[float, float], None],
    ) -> Attempt:
        from ortools.sat.python import cp_model

        model = self.model
        model.clear_objective()
        variables, weights = _terms(objective)
        if variables:
            model.proto.objective.vars.extend(variables)
            model.proto.objective.coeffs.extend(weights)
            model.proto.objective.offset = objective.constant
        if hint is not None:
            model.clear_hints()
            model.proto.solution_hint.vars.extend(hint.variables.tolist())
            model.proto.solution_hint.values.extend(hint.values.astype(np.int64).tolist())

        solver = cp_model.CpSolver()
        solver.parameters.linearization_level = 2
        solver.parameters.random_seed = seed % 2**31
        solver.parameters.max_deterministic_time = effort
        seen = {"value": math.inf, "bound": -math.inf}
        if variables:
            solver.best_bound_callback = lambda bound: seen.update(bound=bound)
        status = _run(
            solver,
            model,
            lambda solution: seen.update(value=solution.objective_value),
            watch,
            lambda: report(seen["value"], seen["bound"]),
        )
        work = solver.response_proto.deterministic_time
        if status not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return Attempt(None, status == cp_model.INFEASIBLE, seen["bound"], work)
        solution = np.array(list(solver.response_proto.solution), np.int64)
        bound = solver.best_objective_bound if variables else objective.constant
        return Attempt(solution, status == cp_model.OPTIMAL, bound, work)


def indices(variables: Iterable[Any]) -> Ints:
    return np.array([variable.index for variable in variables], np.int64)


def setting_of(variables: Iterable[Any], values: ArrayLike) -> Setting:
    return Setting(indices(variables), np.asarray(values, np.int64))


def weighted(variables: Iterable[Any], weights: ArrayLike = 1, **known: Any) -> LinearObjective:
    """Return an objective over CP-SAT's variables. `known` gives its other fields."""
    own = indices(variables)
    return LinearObjective(own, np.broadcast_to(np.asarray(weights, np.int64), len(own)), **known)


def objective_of(model: Any, expression: Any, **known: Any) -> LinearObjective:
    """Return a linear expression of the model, or a whole number, as an objective."""
    model.minimize(expression)
    flat = model.proto.objective
    variables, weights = (np.array(list(part), np.int64) for part in (flat.vars, flat.coeffs))
    objective = LinearObjective(variables, weights, round(flat.offset), **known)
    model.clear_objective()
    return objective


def _terms(objective: LinearObjective) -> tuple[list[int], list[int]]:
    counts = objective.weights != 0
    return objective.variables[counts].tolist(), objective.weights[counts].tolist()


def _add_row(model: Any, variables: list[int], weights: list[int], low: int, high: int) -> None:
    row = model.proto.constraints.add().linear
    row.vars.extend(variables)
    row.coeffs.extend(weights)
    row.domain.extend([low, high])


def some_solutions(model: Any, variables: list[int], most: int) -> tuple[list[bytes], bool]:
    """Return up to `most` different solutions for these Booleans, and whether there are no more.

    The model has no objective. Ctrl-C is passed on.
    """
    from ortools.sat.python import cp_model

    solver, watch = cp_model.CpSolver(), Watch()
    solver.parameters.enumerate_all_solutions = True
    solver.parameters.linearization_level = 0
    found = Counter[bytes]()

    def keep(solution: Any) -> None:
        values = bytes(map(solution.SolutionBooleanValue, variables))
        found[values] += 1
        # The other variables may have countless settings that go with the same values.
        if len(found) >= most or found[values] > 16:
            solution.stop_search()

    status = _run(solver, model, keep, watch, watch.tick)
    if watch.over():
        raise KeyboardInterrupt
    return list(found), status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)


def _run(
    solver: Any,
    model: Any,
    on_solution: Callable[[Any], None],
    watch: Watch,
    tick: Callable[[], None],
) -> Any:
    from ortools.sat.python import cp_model

    # One worker makes the result the same on every machine.
    solver.parameters.num_workers = 1
    solver.parameters.catch_sigint_signal = False

    class Listener(cp_model.CpSolverSolutionCallback):  # type: ignore[misc]
        def on_solution_callback(self) -> None:
            on_solution(self)

    status = watch.wait_for(lambda: solver.solve(model, Listener()), solver.stop_search, tick)
    if status == cp_model.MODEL_INVALID:
        raise SelfCheckError(f"The exact model is invalid: {model.validate()}")
    return status
