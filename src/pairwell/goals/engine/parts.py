"""Solving for some variables of an integer program, while the others keep their values.

The values may break some constraints. The excess of those is then minimised before all else.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from pairwell.goals.engine.cpsat import CpSat
from pairwell.goals.engine.exact import Backend, LinearObjective, Outcome
from pairwell.goals.engine.highs import solver_for
from pairwell.goals.engine.program import Program, Sums
from pairwell.goals.engine.progress import Watch
from pairwell.goals.engine.weighting import KnownBound, minimise_in_stages
from pairwell.model.graph import Bools, Ints

_NEAR = 10  # times its largest weight: how far an objective is expected to move in a small part
_AUXILIARY_DEPTH = 2  # an auxiliary variable may follow from others that follow from decisions


class Model(NamedTuple):
    program: Program
    objectives: Sequence[LinearObjective]
    ranges: Sequence[range]  # of the values that each can take
    n_leading: int  # the later objectives only decide among equals
    is_for_cpsat: bool

    def minimise(
        self, known_bound: KnownBound, start: Ints | None, effort: float, watch: Watch, seed: int
    ) -> Outcome:
        def backend() -> Backend:
            if self.is_for_cpsat:
                return CpSat.of(self.program)
            return solver_for(self.program, list(self.objectives))

        return minimise_in_stages(
            backend,
            self.objectives,
            self.ranges,
            known_bound,
            start,
            effort,
            watch,
            seed,
            n_leading=self.n_leading,
        )


class Point(NamedTuple):
    """A value for every variable. Of two points, that with the lower `score` is the better."""

    values: Ints
    excess: Ints  # of each constraint
    score: tuple[int, ...]  # the total excess, and then each objective's value

    @property
    def is_feasible(self) -> bool:
        return self.score[0] == 0


class Parts:
    def __init__(self, model: Model, known_bound: KnownBound) -> None:
        self.program, self.objectives = model.program, model.objectives
        self._model, self._known_bound = model, known_bound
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

    def solve(
        self, start: Point, free: Bools, effort: float, watch: Watch, seed: int, *, roughly: bool
    ) -> tuple[Point, Outcome]:
        """Return the best with only the `free` decisions changed, and the outcome for its score.

        `roughly` minimises one sum of the leading objectives with small weights. That is quicker,
        but its bounds mean nothing.
        """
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
        objectives = [Sums.of(slack).objective()._replace(constant=out_of_reach)]
        objectives += [_part_of(whole, variables, start.values) for whole in self.objectives]
        ranges, n_leading = (
            [range(start.score[0] + 1), *self._model.ranges],
            1 + self._model.n_leading,
        )
        if roughly:
            objectives = objectives[:n_leading]
            ranges = list(map(_near, objectives, start.score))

        def known_bound(earlier: tuple[int, ...]) -> int:
            objective = objectives[len(earlier)]
            least = objective.constant + int(
                np.minimum(objective.weights, 0) @ program.upper[objective.variables]
            )
            is_feasible = earlier[:1] == (0,)
            return max(least, self._known_bound(earlier[1:])) if is_feasible else least

        model = Model(program, objectives, ranges, n_leading, self._model.is_for_cpsat)
        outcome = model.minimise(known_bound, np.r_[own, excess[excess > 0]], effort, watch, seed)
        assert outcome.solution is not None
        values = start.values.copy()
        values[variables] = outcome.solution[: len(own)]
        found = self.point(values[: self.program.decisions] > 0)
        return min(found, start, key=lambda point: point.score), outcome

    def _with_auxiliaries(self, free: Bools) -> Bools:
        variables, decisions = np.zeros(len(self.program.upper), bool), self.program.decisions
        variables[:decisions] = free.ravel()
        for _ in range(_AUXILIARY_DEPTH):
            variables[decisions:] = self.variables_in(self.rows_with(variables))[decisions:]
        return variables & (self.program.upper > 0)


def _part_of(whole: LinearObjective, variables: Ints, values: Ints) -> LinearObjective:
    weights = np.zeros(len(values), np.int64)
    weights[whole.variables] = whole.weights
    weights = weights[variables]
    constant = whole.value(values) - int(weights @ values[variables])
    return LinearObjective(np.flatnonzero(weights), weights[weights != 0], constant)


def _near(objective: LinearObjective, value: int) -> range:
    reach = _NEAR * int(np.abs(objective.weights).max(initial=0))
    return range(value - reach, value + reach + 1)


def inequalities(program: Program) -> tuple[Any, Ints]:
    """Return the constraints as `matrix @ values <= most`."""
    from scipy.sparse import vstack

    matrix, most, is_equality = program.rows()
    return vstack([matrix, -matrix[is_equality]], "csr"), np.r_[most, -most[is_equality]]


def sums_of(matrix: Any) -> Sums:
    terms = matrix.tocoo()
    return Sums.by_row(terms.row, terms.col, matrix.shape[0], terms.data)
