"""How groups are annealed: the stages, their weights and temperatures, and the number of steps.

Choices and wishes are one weighted sum, in which a choice weighs 1. "Has a friend" and the wishes
start light and end heavy, as heavy weights from the start would freeze large groups at once. What
comes before them in the order, such as the rules, gets a stage of its own first.
"""

import math
from collections.abc import Sequence

from pairwell.goals.groups.annealer import work_of_a_move
from pairwell.goals.groups.rooming import Rooming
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
_SMALL_GROUPS = Ramp(0.75, 0.28)  # the temperature for choices, at the least
_POLISHING = Ramp(0.35, 0.15)
_BENDING = Ramp(2, 24)  # the weight of what may be worsened on the way, but not in the end

_STEPS_PER_SEAT = 3_000
_MANY_SEATS = 5_000  # each seat beyond these gets half as many, as memory then slows each step
_USUAL_WORK = 30  # of a move; with more, there are fewer steps
_CHEAP_WORK = 40_000_000  # a second or two, which all but the smallest pools get
_WORK_FOR_LARGE_GROUPS = 110_000_000
# Large groups set early in one of a few ways, so several coolings do better than a slow one.
_STEPS_PER_SEAT_AND_COOLING = 3_000
_MOST_COOLINGS = 12
_LEAST_UNSETTLED = 0.2


def steps_for(rooming: Rooming) -> int:
    pool, work = rooming.pool, work_of_a_move(rooming)
    seats, size = pool.n * pool.slots, int(pool.high[0])
    usual = _STEPS_PER_SEAT * (seats + min(seats, _MANY_SEATS)) // 2
    steps = max(
        min(400 * seats**2, _CHEAP_WORK // work),
        usual * _USUAL_WORK // max(work, _USUAL_WORK),
        min(usual * min(size, seats // 3) ** 2 // 40, _WORK_FOR_LARGE_GROUPS // work),
    )
    # Most of those who have an earlier room stay in it, which leaves less to search.
    unsettled = max(float((pool.home < 0).mean()), _LEAST_UNSETTLED)
    return int(steps * unsettled)


def stages_for(rooming: Rooming, order: Sequence[int], steps: int) -> list[Stage]:
    if not rooming.unlinked[UNMET]:
        return in_turn(rooming, order, order)
    pool, firm = rooming.pool, order[: order.index(LONELY)]
    temperature = _temperature(rooming)
    choices = {UNMET: 1.0, RANKS: 0.3 / rooming.links.table[:, RANK].max()}
    # In small groups many can have no friend, so that is what the whole cooling is about.
    is_sparse, heavy = temperature == _SMALL_GROUPS, 11 * temperature.last
    friend = Ramp(heavy if is_sparse else 0.9, heavy)
    weights = choices | {LONELY: friend, SHORTFALL: Ramp(0.5, heavy)}
    coolings = min(max(steps // (_STEPS_PER_SEAT_AND_COOLING * pool.n), 1), _MOST_COOLINGS)

    stages = in_turn(rooming, order, firm)
    if pool.slots > 1:
        # Few steps lead from one schedule without repeats to another, so allow some on the way.
        stages.append(Stage([], dict.fromkeys(firm, _BENDING) | weights, temperature, 0.5))
    if pool.slots > 1 or is_sparse:
        coolings = 1
    stages += [Stage(firm, weights, temperature, 1 / coolings)] * coolings
    if not is_sparse:
        # The last few who have no friend, or are beyond a share, are worth many choices.
        heavier = choices | {LONELY: 4 * heavy, SHORTFALL: 2 * heavy}
        warm = Ramp(heavy / 2, heavy / 5)
        stages.append(Stage(firm, heavier, warm, 0.5 / coolings, aims=[LONELY, SHORTFALL]))
    return [
        *stages,
        Stage([*firm, LONELY], {SHORTFALL: 1}, ALONE, 0.25 / coolings),
        Stage([*firm, LONELY, SHORTFALL], choices, _POLISHING, 0.25 / coolings, aims=order),
        Stage(order, {}, FROZEN, 0.02),
    ]


def in_turn(rooming: Rooming, order: Sequence[int], objectives: Sequence[int]) -> list[Stage]:
    """Return stages for the first few objectives of the order, one at a time."""
    stages, has_homes = [], (rooming.pool.home >= 0).any()
    for at, objective in enumerate(objectives):
        earlier = order[:at]
        if objective in (BROKEN, MOVED) and has_homes:
            # Breaking a rule on the way lets several move round, one after another.
            bending = dict.fromkeys([BROKEN, *earlier], Ramp(1, 8))
            weights = bending | {MOVED: 1.0, DISTURBED: 0.3}
            stages.append(Stage([], weights, ALONE, 0.5, aims=[objective]))
        if set(order[at : at + 2]) == {TURNS, REPEATS} and rooming.pool.odd_size:
            # Either, once it is fixed, leaves the other little room to move.
            stages.append(Stage(earlier, {TURNS: 0.5, REPEATS: 1}, ALONE))
        effort = 1 if objective in (BROKEN, REPEATS, SHORTFALL) else 0.25
        stages.append(Stage(earlier, {objective: 1}, ALONE, effort))
    return stages


def _temperature(rooming: Rooming) -> Ramp:
    """Groups melt where the choices that hold a person weigh as much as the other rooms tempt."""
    pool = rooming.pool
    holding = min(2 * int(rooming.unlinked[UNMET]) / pool.n, 2 * (int(pool.high[0]) - 1))
    melting = holding / (2 * math.log(max(pool.rooms, 5)))
    if melting < 1.2 * _SMALL_GROUPS.first:
        return _SMALL_GROUPS
    return Ramp(melting, max(_POLISHING.first, melting / 7))
