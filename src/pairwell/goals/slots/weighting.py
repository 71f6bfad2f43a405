"""Several objectives as one weighted sum, which a solver minimises far sooner than each in turn.

Weights that floating point can bear do not keep the order exactly. So the sum's best is only a
candidate, but its bound is a true bound on the last objective, given the values of the others.
"""

import math
from collections.abc import Sequence

import numpy as np

from pairwell.goals.engine.exact import LinearObjective, Outcome, Setting, minimise_in_turn
from pairwell.goals.engine.highs import solver_for
from pairwell.goals.engine.program import Program
from pairwell.goals.engine.progress import Watch

_LARGEST_WEIGHT = 30_000
_LARGEST_RATIO = 200


def weights_for(largest_costs: Sequence[int], largest_weight: float) -> list[int]:
    """Return falling weights, so that a unit of each cost outweighs many of the next."""
    counted = [cost for cost in largest_costs if cost]
    steps = max(len(counted) - 1, 1)
    ratio = int(min((largest_weight / math.prod(counted)) ** (1 / steps), _LARGEST_RATIO))
    weights, weight = [], 1
    for cost in reversed(largest_costs):
        weights.append(weight)
        if cost:
            weight *= cost * max(ratio, 2)
    return weights[::-1]


def minimise_together(
    program: Program,
    objectives: Sequence[LinearObjective],
    start: Setting | None,
    effort: float,
    watch: Watch,
    seed: int,
) -> tuple[Outcome, float]:
    """Return the outcome for the weighted sum, and the lower bound for the last objective."""
    largest = [int(np.abs(objective.weights).max(initial=0)) for objective in objectives]
    weights, costs = weights_for(largest, _LARGEST_WEIGHT), np.zeros(len(program.upper), np.int64)
    for weight, objective in zip(weights, objectives, strict=True):
        costs[objective.variables] += weight * objective.weights
    total = LinearObjective(np.flatnonzero(costs), costs[costs != 0])
    outcome = minimise_in_turn(solver_for(program, [total]), [total], start, effort, watch, seed)
    if outcome.solution is None or not objectives:
        return outcome, -math.inf
    gap = outcome.values[0] - outcome.lower_bounds[0]
    return outcome, objectives[-1].value(outcome.solution) - gap
