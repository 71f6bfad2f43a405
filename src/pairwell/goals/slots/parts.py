"""Solving for some variables of an integer program, while the others keep their values.

The values may break some constraints. The excess of those is then minimised before all else.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from pairwell.goals.engine.exact import LinearObjective, Outcome, Setting, minimise_in_turn
from pairwell.goals.engine.highs import solver_for
from pairwell.goals.engine.program import Program, Sums
from pairwell.goals.engine.progress import Watch
from pairwell.goals.slots.programs import Model, inequalities, sums_of
from pairwell.goals.slots.weighting import minimise_together
from pairwell.model.graph import Bools, Ints

# Bounds an objective among the feasible solutions that have these values in the earlier ones.
LowerBound = Callable[[tuple[int, ...]], float]

_AUXILIARY_DEPTH = 2  # an auxiliary variable may follow from others that follow from decisions


class Point(NamedTuple):
    """A value for every variable. Of two points, that with the lower `score` is the better."""

    values: Ints
    excess: Ints  # of each constraint
    score: tuple[int, ...]  # the total excess, and then each objective's value

    @property
    def is_feasible(self) -> bool:
        return self.score[0] == 0


class Step(NamedTuple):
    point: Point  # no worse than the start
    # Of the part alone: bounds on the entries of the score, by the entries before them.
    lower_bounds: dict[tuple[int, ...], float]
    is_finished: bool
    work: float


class _Part(NamedTuple):
    program: Program
    objectives: list[LinearObjective]  # one for each entry of the score
    start: Setting
    variables: Ints  # of the whole program, which come first in this one


class Parts:
    def __init__(self, model: Model, lower_bound: LowerBound) -> None:
        self.program, self.objectives = model
        self._lower_bound = lower_bound
        self._matrix, self._most = inequalities(self.program)
        self._pattern = self._matrix.astype(bool)

    def point(self, decisions: Bools) -> Point:
        values = self.program.completed(decisions.ravel())
        excess = np.maximum(self._matrix @ values - self._most, 0)
        score = int(excess.sum()), *(objective.value(values) for objective in self.objectives)
        return Point(values, excess, score)

    def variables_in(self, rows: Bools) -> Bools:
        found: Bools = rows @ self._pattern
        return found

    def rows_with(self, variables: Bools) -> Bools:
        found: Bools = self._pattern @ variables
        return found

    def improve(
        self, start: Point, free: Bools, n_objectives: int, effort: float, watch: Watch, seed: int
    ) -> Step:
        """Minimise a weighted sum of the first objectives, with only the `free` decisions open."""
        part = self._part(start, free)
        objectives = part.objectives[: 1 + n_objectives]
        outcome, bound = minimise_together(
            part.program, objectives, part.start, effort, watch, seed
        )
        found = self._changed(start, part, outcome)
        assert outcome.solution is not None
        values = tuple(objective.value(outcome.solution) for objective in objectives)
        return Step(found, {values[:-1]: bound}, outcome.is_optimal, outcome.work)

    def solve(self, start: Point, free: Bools, effort: float, watch: Watch, seed: int) -> Step:
        """Minimise each objective in turn, with only the `free` decisions open."""
        part = self._part(start, free)
        # No objective may take so much that those after it get nothing.
        objectives = [objective._replace(effort=effort / 2) for objective in part.objectives]
        solver = solver_for(part.program, objectives)
        outcome = minimise_in_turn(solver, objectives, part.start, effort, watch, seed)
        bounds = {outcome.values[:turn]: bound for turn, bound in enumerate(outcome.lower_bounds)}
        return Step(self._changed(start, part, outcome), bounds, outcome.is_optimal, outcome.work)

    def _part(self, start: Point, free: Bools) -> _Part:
        is_free = self._with_auxiliaries(free)
        variables, rows = np.flatnonzero(is_free), np.flatnonzero(self.rows_with(is_free))
        own, excess = start.values[variables], start.excess[rows]
        matrix = self._matrix[rows]
        most = self._most[rows] - matrix @ start.values
        matrix = matrix[:, variables]
        most += matrix @ own

        slack = np.full(len(rows), -1)
        slack[excess > 0] = len(own) + np.arange(np.count_nonzero(excess))
        program = Program(np.r_[self.program.upper[variables], excess[excess > 0]])
        program.require_at_most(sums_of(matrix) - Sums.of(slack), most)
        out_of_reach = start.score[0] - int(excess.sum())
        total_excess = Sums.of(slack).objective(lower_bound=out_of_reach)
        objectives = [total_excess._replace(constant=out_of_reach)]
        objectives += [self._part_of(whole, variables, start) for whole in self.objectives]
        setting = Setting(np.arange(len(program.upper)), np.r_[own, excess[excess > 0]])
        return _Part(program, objectives, setting, variables)

    def _changed(self, start: Point, part: _Part, outcome: Outcome) -> Point:
        assert outcome.solution is not None
        values = start.values.copy()
        values[part.variables] = outcome.solution[: len(part.variables)]
        found = self.point(values[: self.program.decisions] > 0)
        return min(found, start, key=lambda point: point.score)

    def _with_auxiliaries(self, free: Bools) -> Bools:
        variables, decisions = np.zeros(len(self.program.upper), bool), self.program.decisions
        variables[:decisions] = free.ravel()
        for _ in range(_AUXILIARY_DEPTH):
            variables[decisions:] = self.variables_in(self.rows_with(variables))[decisions:]
        return variables & (self.program.upper > 0)

    def _part_of(self, whole: LinearObjective, variables: Ints, start: Point) -> LinearObjective:
        weights = np.zeros(len(start.values), np.int64)
        weights[whole.variables] = whole.weights
        weights = weights[variables]
        constant = whole.value(start.values) - int(weights @ start.values[variables])
        least = constant + int(np.minimum(weights, 0) @ self.program.upper[variables])
        counted = np.flatnonzero(weights)
        return LinearObjective(counted, weights[counted], constant, partial(self._bound, least))

    def _bound(self, least: int, earlier: tuple[int, ...]) -> float:
        excess, *values = earlier
        return least if excess else max(least, self._lower_bound(tuple(values)))
