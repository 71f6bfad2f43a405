"""How groups are annealed: the stages, their weights and temperatures, and the number of steps.

Choices and wishes are one weighted sum, in which a choice weighs 1. "Has a friend" and the wishes
start light and end heavy, as heavy weights from the start would freeze the groups at once. What
comes before them in the order, such as the rules, gets a stage of its own first.
"""

import math
from collections.abc import Sequence

from pairwell.goals.groups.annealer import work_of_a_move
from pairwell.goals.groups.problem import Problem
from pairwell.goals.groups.search import Ramp, Stage
from pairwell.kernels.grouping import (
    BROKEN,
    DISTURBED,
    LONELY,
    MOVED,
    RANK,
    RANKS,
    REPEATS,
    SHORTFALL,
    TURNS,
    UNMET,
)

ALONE = Ramp(0.35, 0.1)  # the temperature for one objective that weighs 1
FROZEN = Ramp(0, 0)

_STEPS_PER_SEAT = 3_000  # in groups of up to four; it grows as the square of the size
_MOST_STEPS_PER_SEAT = 100_000
_MANY_SEATS = 5_000  # each seat beyond these gets half as many, as memory then slows each step
_CHEAP_STEPS = 500_000
_AFFORDABLE_WORK = 150_000_000  # a few seconds' worth
_USUAL_WORK = 30  # of a move; with more, there are fewer steps


def steps_for(problem: Problem) -> int:
    pool, work = problem.pool, work_of_a_move(problem)
    seats = pool.n * pool.slots
    needed = _STEPS_PER_SEAT * (seats + min(seats, _MANY_SEATS)) // 2
    per_seat = min(_MOST_STEPS_PER_SEAT, _STEPS_PER_SEAT * int(pool.high[0]) ** 2 // 16)
    return max(
        min(_CHEAP_STEPS, 400 * seats**2),
        needed * _USUAL_WORK // max(work, _USUAL_WORK),
        min(per_seat * seats, _AFFORDABLE_WORK // work),
    )


def stages_for(problem: Problem, order: Sequence[int]) -> list[Stage]:
    if UNMET not in order or not problem.unlinked[UNMET]:
        return in_turn(problem, order, order)
    firm = order[: order.index(LONELY)]
    rank = 0.3 / problem.links.table[:, RANK].max()
    hot, cold = _temperatures(problem)
    choices = {UNMET: 1.0, RANKS: rank}
    rising = {LONELY: Ramp(2, 8), SHORTFALL: Ramp(0.8, 8)}
    stages = in_turn(problem, order, firm)
    if problem.pool.slots > 1:
        # Few steps lead from one schedule without repeats to another, so allow some on the way.
        bending = dict.fromkeys(firm, Ramp(2, 24))
        stages.append(Stage([], bending | rising | choices, Ramp(hot, cold), 0.5))
    return [
        *stages,
        Stage(firm, rising | choices, Ramp(hot, cold)),
        Stage([*firm, LONELY], {SHORTFALL: 1}, ALONE, effort=0.1),
        Stage(
            [*firm, LONELY, SHORTFALL],
            choices,
            Ramp(0.35, 0.15),
            effort=0.25,
            aims=order,
        ),
        Stage(order, {}, FROZEN, effort=0.02),
    ]


def in_turn(problem: Problem, order: Sequence[int], objectives: Sequence[int]) -> list[Stage]:
    stages = []
    has_homes = MOVED in order and (problem.pool.home >= 0).any()
    for at, objective in enumerate(objectives):
        earlier = order[:at]
        if objective in (BROKEN, MOVED) and has_homes:
            # Breaking a rule on the way lets several move round, one after another.
            weights: dict[int, Ramp | float] = dict.fromkeys([BROKEN, *earlier], Ramp(1, 8))
            weights |= {MOVED: 1, DISTURBED: 0.3}
            stages.append(Stage([], weights, ALONE, 0.5, aims=[objective]))
        if set(order[at : at + 2]) == {TURNS, REPEATS} and problem.pool.odd_size:
            # Either, once it is fixed, leaves the other little room to move.
            stages.append(Stage(earlier, {TURNS: 0.5, REPEATS: 1}, ALONE))
        effort = 1 if objective in (BROKEN, REPEATS, SHORTFALL) else 0.25
        stages.append(Stage(earlier, {objective: 1}, ALONE, effort))
    return stages


def _temperatures(problem: Problem) -> tuple[float, float]:
    """Groups melt where the choices that hold a person weigh as much as their other rooms tempt."""
    pool = problem.pool
    holding = min(2 * problem.unlinked[UNMET] / pool.n, 2 * (pool.high[0] - 1))
    hot = max(0.75, holding / (2 * math.log(max(pool.rooms, 3))))
    return hot, max(0.28, hot / 7)
