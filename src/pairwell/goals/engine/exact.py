"""The exact driver: minimise each objective in turn, hold it at its value, and go on.

It starts from the best solution so far, spends one budget of deterministic work, and returns the
best that it has when that is spent, the time is up or Ctrl-C is pressed. Only a proof makes it say
"infeasible". A back end (`cpsat.CpSat`, for one) does the solving.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple, Protocol

import numpy as np

from pairwell.goals.engine.progress import Watch
from pairwell.model.errors import SelfCheckError
from pairwell.model.graph import Ints

# Called a few times a second with the objective's position, its best value and its lower bound.
Report = Callable[[int, float, float], None]


class LinearObjective(NamedTuple):
    """`constant`, plus the sum of whole `weights` times the `variables`, which go by index."""

    variables: Ints
    weights: Ints
    constant: int = 0
    # Known beforehand, for all solutions. A function is given the earlier objectives' values, and
    # its bound need only hold for solutions that are no worse in any of those.
    lower_bound: float | Callable[[tuple[int, ...]], float] = -math.inf
    effort: float = math.inf  # the most that it may take of the budget

    def value(self, solution: Ints) -> int:
        return int(solution[self.variables] @ self.weights) + self.constant

    def known_bound(self, earlier_values: tuple[int, ...]) -> float:
        return self.lower_bound(earlier_values) if callable(self.lower_bound) else self.lower_bound


NO_OBJECTIVE = LinearObjective(np.zeros(0, np.int64), np.zeros(0, np.int64))


class Setting(NamedTuple):
    """Values for some of the variables, which go by index."""

    variables: Ints
    values: Ints


class Attempt(NamedTuple):
    """What one call of a back end found."""

    solution: Ints | None  # a value for every variable
    is_finished: bool  # the solution is optimal, or there is none
    lower_bound: float
    work: float  # spent, in the budget's unit


class Backend(Protocol):
    """A model in whole numbers, and a solver for it."""

    @property
    def n_variables(self) -> int: ...

    def fixing(self, setting: Setting) -> Backend:
        """Return a copy in which these variables have these values."""

    def hold(self, objective: LinearObjective, low: float, high: float) -> None:
        """Keep the objective within this range from now on. Either end may be infinite."""

    def minimise(
        self,
        objective: LinearObjective,
        hint: Setting | None,
        effort: float,
        watch: Watch,
        seed: int,
        report: Callable[[float, float], None],
    ) -> Attempt:
        """Search until `effort` is spent or `watch` is over. Report the best value and bound."""


class Outcome(NamedTuple):
    """A lower bound holds for all solutions that are no worse in any earlier objective."""

    solution: Ints | None  # None only if there was no start, and none was found
    values: tuple[int, ...]  # empty without a solution, or if the start was not yet completed
    lower_bounds: tuple[float, ...]  # whole, or -inf
    is_infeasible: bool
    work: float

    @property
    def n_proved(self) -> int:
        """Count the objectives, from the first, that are proved to be at their least."""
        for turn, value in enumerate(self.values):
            if value > self.lower_bounds[turn]:
                return turn
        return len(self.values)

    @property
    def is_optimal(self) -> bool:
        return self.solution is not None and self.n_proved == len(self.lower_bounds)


def minimise_in_turn(
    model: Backend,
    objectives: Sequence[LinearObjective],
    start: Setting | None,
    budget: float,
    watch: Watch,
    seed: int,
    *,
    hint: Setting | None = None,
    report: Report | None = None,
) -> Outcome:
    """Return the lexicographically best solution found, or any one if there are no objectives.

    `start` is part of a solution, which is completed as well as it can be; if the watch is over
    first, it comes back with zeros for the rest. Without one, `hint` is a guess that may be wrong.
    `budget` is in CP-SAT's deterministic seconds. The model is left holding the objectives.
    """
    search = _Search(model, objectives, watch, seed, hint, report)
    with watch.interruptible():
        if start is not None:
            search.complete(start)
        if start is None or search.best is not None:
            search.run(budget)
    outcome = search.outcome()
    if start is not None and outcome.solution is None:
        return outcome._replace(solution=_padded(start, model.n_variables))
    return outcome


class _Search:
    def __init__(
        self,
        model: Backend,
        objectives: Sequence[LinearObjective],
        watch: Watch,
        seed: int,
        hint: Setting | None = None,
        report: Report | None = None,
    ) -> None:
        self._model, self._objectives, self._watch, self._seed = model, objectives, watch, seed
        self._hint, self._report = hint, report
        self.best: Ints | None = None
        self._proved: dict[int, float] = {}  # lower bounds, by the objective's position
        self._is_infeasible = False
        self._work = 0.0

    def complete(self, start: Setting) -> None:
        is_open = np.ones(self._model.n_variables, bool)
        is_open[start.variables] = False
        if not is_open.any():
            self.best = _padded(start, len(is_open))
            return
        if self._watch.over():
            return
        # Slack variables could make the start look worse than it is, so they are minimised too.
        undecided = [
            objective._replace(lower_bound=-math.inf, effort=math.inf)
            for objective in self._objectives
            if is_open[objective.variables].any()
        ]
        completion = _Search(self._model.fixing(start), undecided, self._watch, self._seed)
        completion.run(math.inf)
        if completion._is_infeasible:
            raise SelfCheckError("The exact model rules out the result that it was to start from")
        self.best = completion.best

    def run(self, budget: float) -> None:
        if not self._objectives and self.best is None and not self._watch.over():
            self._attempt(0, NO_OBJECTIVE, budget)
        for turn, objective in enumerate(self._objectives):
            value = math.inf if self.best is None else objective.value(self.best)
            bound = self._lower_bound(turn)
            if value > bound:
                effort = min(objective.effort, budget - self._work)
                if self._work >= budget or self._watch.over():
                    return
                self._model.hold(objective, bound, value)
                if effort > 0:
                    self._attempt(turn, objective, effort)
            if self.best is None:
                return
            self._model.hold(objective, self._lower_bound(turn), objective.value(self.best))

    def outcome(self) -> Outcome:
        bounds = tuple(self._lower_bound(turn) for turn in range(len(self._objectives)))
        values = () if self.best is None else self._values(self.best)
        return Outcome(self.best, values, bounds, self._is_infeasible, self._work)

    def _attempt(self, turn: int, objective: LinearObjective, effort: float) -> None:
        hint = self._hint if self.best is None else Setting(np.arange(len(self.best)), self.best)
        report = partial(self._tell, turn)
        attempt = self._model.minimise(objective, hint, effort, self._watch, self._seed, report)
        self._work += attempt.work
        found = attempt.solution
        if found is None and attempt.is_finished:
            if self.best is not None:
                raise SelfCheckError("The exact model rules out the best result so far")
            self._is_infeasible = True
            return
        if found is not None and attempt.is_finished:
            self._proved[turn] = objective.value(found)
        elif math.isfinite(attempt.lower_bound):
            self._proved[turn] = math.ceil(attempt.lower_bound - 1e-6)
        if found is not None and (
            self.best is None or self._values(found) < self._values(self.best)
        ):
            self.best = found

    def _tell(self, turn: int, value: float, bound: float) -> None:
        if self._report is None:
            self._watch.tick()
            return
        if self._objectives:
            bound = max(bound, self._lower_bound(turn))
            if self.best is not None:
                value = min(value, self._objectives[turn].value(self.best))
        self._report(turn, value, bound)

    def _values(self, solution: Ints) -> tuple[int, ...]:
        return tuple(objective.value(solution) for objective in self._objectives)

    def _lower_bound(self, turn: int) -> float:
        if self.best is None and turn > 0:
            return -math.inf
        earlier = () if self.best is None else self._values(self.best)[:turn]
        return max(self._objectives[turn].known_bound(earlier), self._proved.get(turn, -math.inf))


def _padded(setting: Setting, n_variables: int) -> Ints:
    solution = np.zeros(n_variables, np.int64)
    solution[setting.variables] = setting.values
    return solution
