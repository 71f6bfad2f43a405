"""Running a CP-SAT model under a run's clock, callback and Ctrl-C."""

import math
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from typing import Any, NamedTuple

from pairwell.goals.engine.progress import Watch
from pairwell.model.errors import SelfCheckError


class Outcome(NamedTuple):
    values: list[int] | None  # by variable index; None if no solution was found
    finished: bool  # the solution is optimal, or there is none
    bound: float  # on the objective, which is maximised


def maximise(
    model: Any,
    watch: Watch,
    seed: int,
    *,
    effort: float = math.inf,
    report: Callable[[float, float], None] | None = None,
) -> Outcome:
    """Solve a model that maximises. `effort` caps the work, in CP-SAT's deterministic seconds.

    `report` gets the best objective so far and its bound, a few times a second.
    """
    from ortools.sat.python import cp_model

    if watch.over():
        return Outcome(None, False, math.inf)
    solver = cp_model.CpSolver()
    solver.parameters.linearization_level = 2
    solver.parameters.random_seed = seed % 2**31
    solver.parameters.max_deterministic_time = effort
    state = {"best": -math.inf, "bound": math.inf}
    solver.best_bound_callback = lambda bound: state.update(bound=bound)

    def tick() -> None:
        if report:
            report(state["best"], state["bound"])

    status = _run(solver, model, lambda at: state.update(best=at.objective_value), watch, tick)
    if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
        values = list(solver.response_proto.solution)
        return Outcome(values, status == cp_model.OPTIMAL, solver.best_objective_bound)
    return Outcome(None, status == cp_model.INFEASIBLE, state["bound"])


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

    status = _run(solver, model, keep, watch, lambda: None)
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

    # The solver gets a thread of its own, so that this one can see Ctrl-C.
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(solver.solve, model, Listener())
        try:
            with watch.interruptible():
                while not wait([running], min(0.1, watch.remaining)).done and not watch.over():
                    tick()
        finally:
            while not running.done():
                solver.stop_search()
                wait([running], 0.02)
    status = running.result()
    if status == cp_model.MODEL_INVALID:
        raise SelfCheckError(f"The exact model is invalid: {model.validate()}")
    return status
