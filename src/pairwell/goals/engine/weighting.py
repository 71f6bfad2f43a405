"""Several objectives as one weighted sum, which a solver minimises far sooner than each in turn.

One unit of each outweighs the whole range of those after it, so they are the sum's digits.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from pairwell.goals.engine.exact import LinearObjective
from pairwell.goals.engine.program import totals_by

_LARGEST_WEIGHT = 20_000_000  # of a variable; floating point must still tell one unit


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

    def total(self, known_bound: Callable[[tuple[int, ...]], int]) -> LinearObjective:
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
