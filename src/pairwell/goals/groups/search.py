"""Annealing in stages, under a run's clock. The best solution by the true order is always kept."""

import math
import time
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from pairwell.goals.engine.progress import Watch
from pairwell.goals.groups.annealer import NO_LIMIT, Annealer, work_of_a_move
from pairwell.goals.groups.rooming import Rooming, Solution, int32
from pairwell.kernels.grouping import Aim
from pairwell.model.graph import Ints

_UNIT = 1_000_000  # what a weight or a temperature of 1 is in the kernel's whole numbers
_TEMPERATURES = 24
_SLACK = -np.log((np.arange(4096) + 0.5) / 4096)  # evenly spaced draws of an exponential
_WORK_BETWEEN_LOOKS = 1_000_000  # at the clock


class Ramp(NamedTuple):
    """A value that changes geometrically in the course of a stage."""

    first: float
    last: float

    def at(self, progress: float) -> float:
        return float(self.first ** (1 - progress) * self.last**progress)


class Stage(NamedTuple):
    """One cooling of one weighted sum. It never worsens the `strict` objectives, taken in turn."""

    strict: Sequence[int]
    weights: Mapping[int, Ramp | float]
    temperature: Ramp
    effort: float = 1  # its steps, as a multiple of the search's
    aims: Sequence[int] = ()  # it ends once these are at their bounds; by default, all that count


def search(
    rooming: Rooming,
    best: Solution,
    order: Sequence[int],
    bounds: Ints,
    stages: Sequence[Stage],
    steps: int,
    seed: int,
    watch: Watch,
) -> Solution:
    """Return the best by `order`. If time is short, each stage is hurried and still ends cold."""
    if best.key(order) == bounds[list(order)].tolist():
        return best
    seats = rooming.pool.n * rooming.pool.slots
    between_looks = max(_WORK_BETWEEN_LOOKS // work_of_a_move(rooming), seats)
    with watch.interruptible():
        annealer = Annealer(rooming, seed)
        for at, stage in enumerate(stages):
            room, enough = best.room, _enough(stage, bounds)
            efforts_left = sum(later.effort for later in stages[at:])
            for level in range(_TEMPERATURES):
                aim = _aim(stage, order, enough, level / (_TEMPERATURES - 1))
                share = stage.effort / (efforts_left * _TEMPERATURES - stage.effort * level)
                deadline = time.monotonic() + share * watch.remaining
                left = math.ceil(steps * stage.effort / _TEMPERATURES)
                while left > 0 and (best.values > enough).any() and not watch.over():
                    best = annealer.run(room, best, aim, min(left, between_looks))
                    room = annealer.room
                    left = left - between_looks if time.monotonic() < deadline else 0
    return best


def _enough(stage: Stage, bounds: Ints) -> Ints:
    aims = list(stage.aims or [*stage.weights] or stage.strict)
    enough = np.full(len(bounds), NO_LIMIT)
    enough[aims] = bounds[aims]
    return enough


def _aim(stage: Stage, order: Sequence[int], enough: Ints, progress: float) -> Aim:
    weights = [stage.weights.get(objective, 0) for objective in range(len(enough))]
    now = [weight.at(progress) if isinstance(weight, Ramp) else weight for weight in weights]
    return Aim(
        int32(order),
        int32(stage.strict),
        (_UNIT * np.array(now)).astype(np.int64),
        (_UNIT * stage.temperature.at(progress) * _SLACK).astype(np.int64),
        enough,
    )
