"""Several objectives as one weighted sum, which a solver minimises far sooner than each in turn.

One unit of each outweighs the whole range of those after it, so they are the sum's digits.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from pairwell.goals.engine.exact import (
    Backend,
    LinearObjective,
    Outcome,
    Report,
    Setting,
    minimise_in_turn,
)
from pairwell.goals.engine.program import totals_by
from pairwell.goals.engine.progress import Watch
from pairwell.model.graph import Ints

_LARGEST_WEIGHT = 20_000_000  # of a variable; floating point must still tell one unit


# Bounds an objective among the solutions that are no worse than these in the earlier ones.
KnownBound = Callable[[tuple[int, ...]], int]


class Weighting(NamedTuple):
    objectives: Sequence[LinearObjective]
    ranges: Sequence[range]  # of the values that each can take
    weights: Sequence[int]

    @classmethod
    def of(cls, objectives: Sequence[LinearObjective], ranges: Sequence[range]) -> Weighting:
        """Take as many objectives, from the first, as the weights allow; at least one."""
        weights, heaviest = list[int](), 0
        for objective, values in zip(objectives, ranges, strict=True):
            heaviest = heaviest * len(values) + int(np.abs(objective.weights).max(initial=0))
            if weights and heaviest > _LARGEST_WEIGHT:
                break
            weights = [*(weight * len(values) for weight in weights), 1]
        return cls(objectives[: len(weights)], ranges[: len(weights)], weights)

    def total(self, known_bound: KnownBound) -> LinearObjective:
        """`known_bound` bounds each objective, given the values of those before it."""
        variables, terms, constant, bound = [], [], 0, 0
        ideal: tuple[int, ...] = ()
        for objective, values, weight in zip(*self, strict=True):
            ideal += (min(max(known_bound(ideal), values[0]), values[-1]),)
            variables.append(objective.variables)
            terms.append(weight * objective.weights)
            constant += weight * (objective.constant - values[0])
            bound += weight * (ideal[-1] - values[0])
        distinct, term = np.unique(np.concatenate(variables), return_inverse=True)
        weights = totals_by(term, np.concatenate(terms), len(distinct))
        return LinearObjective(distinct, weights, constant, bound)

    def bounds(self, of_total: int) -> tuple[int, ...]:
        """Turn a bound on the total into values that no solution comes before, in their order."""
        found = []
        for values, weight in zip(self.ranges, self.weights, strict=True):
            digit, of_total = divmod(of_total, weight)
            found.append(values[0] + digit)
        return tuple(found)


def minimise_in_stages(
    make_backend: Callable[[], Backend],
    objectives: Sequence[LinearObjective],
    ranges: Sequence[range],
    known_bound: KnownBound,
    start: Ints | None,
    effort: float,
    watch: Watch,
    seed: int,
    *,
    n_leading: int,
    report: Report | None = None,
) -> Outcome:
    """Do as `minimise_in_turn` does, with as many objectives in each turn as the weights allow.

    A stage ends after the leading objectives, as finer ones would make their proof harder. Those
    get no more work than was spent before them, or a tenth of the effort.
    """
    if not objectives:
        return minimise_in_turn(make_backend(), [], _whole(start), effort, watch, seed)

    def bound_after(held: tuple[int, ...], own: tuple[int, ...]) -> int:
        return known_bound(held + own)

    best, work, first, proved = start, 0.0, 0, list[int]()
    values = () if best is None else tuple(objective.value(best) for objective in objectives)
    while first < len(objectives) and work < effort and not watch.over():
        held = values[:first]
        if values and values[first] <= known_bound(held):
            proved.append(values[first])
            first += 1
            continue
        some = slice(first, n_leading if first < n_leading else None)
        stage, backend = Weighting.of(objectives[some], ranges[some]), make_backend()
        for turn, value in enumerate(held):
            backend.hold(objectives[turn], known_bound(held[:turn]), value)
        share = effort - work if first < n_leading else min(effort - work, max(work, effort / 10))
        total = stage.total(partial(bound_after, held))
        outcome = minimise_in_turn(
            backend, [total], _whole(best), share, watch, seed, report=report
        )
        work += outcome.work
        if (best := outcome.solution) is None:
            return outcome._replace(lower_bounds=(-math.inf,) * len(objectives), work=work)
        values = tuple(objective.value(best) for objective in objectives)
        digits = stage.bounds(int(outcome.lower_bounds[0]))
        for turn, digit in enumerate(digits):
            is_bound = values[first : first + turn] == digits[:turn]
            proved.append(digit if is_bound else known_bound(values[: first + turn]))
        first += len(digits)
    bounds = [known_bound(values[:turn]) for turn in range(len(values))]
    bounds[: len(proved)] = map(max, bounds, proved)
    return Outcome(best, values, tuple(bounds), False, work)


def _whole(solution: Ints | None) -> Setting | None:
    return None if solution is None else Setting(np.arange(len(solution)), solution)
