"""Groups in one pool, for one slot or several: search, prove what can be proved, and check."""

from dataclasses import replace
from typing import Any

import numpy as np

from pairwell.checks.groups import faults, tally
from pairwell.goals.engine.progress import Pulse
from pairwell.goals.groups.annealer import scored
from pairwell.goals.groups.best import Optimiser, members_by_room
from pairwell.goals.groups.feasibility import is_torn, lawful, refuse_at_sight
from pairwell.goals.groups.pool import is_supported, rooming_of
from pairwell.goals.groups.rooming import Rooming
from pairwell.goals.groups.start import start
from pairwell.goals.plan_reporting import Proved, reported
from pairwell.kernels.grouping import (
    BROKEN,
    DISTURBED,
    LONELY,
    MOVED,
    RANKS,
    REPEATS,
    SHORTFALL,
    STALENESS,
    TURNS,
    UNMET,
)
from pairwell.model.earlier import earlier_slots
from pairwell.model.errors import InputError, SelfCheckError
from pairwell.model.graph import Ints
from pairwell.model.grouping import USUAL_SIZE, Plan, Size, Slot, Tally, checked_size, present
from pairwell.model.market import MarketData
from pairwell.model.messages import Mention, Message
from pairwell.model.options import checked_seed
from pairwell.rules.group_sizes import group_sizes
from pairwell.rules.in_force import findings, limits_of, require_supported

# The orders of what is best.
_LATER = (MOVED, DISTURBED, LONELY, SHORTFALL, UNMET, RANKS)
_ONE_SLOT = (BROKEN, REPEATS, STALENESS, *_LATER, TURNS)
_FRESH_FIRST = (BROKEN, REPEATS, TURNS, STALENESS, *_LATER)
_FAIR_FIRST = (BROKEN, TURNS, REPEATS, STALENESS, *_LATER)


def solve_groups(
    market: MarketData,
    size: Any = None,
    *,
    count: Any = None,
    keep: Any = None,
    time_limit: float | None = None,
    seed: int = 0,
    progress: Any = None,
) -> Plan:
    """`keep` is a result in pairs, any result's dict, or a list of groups of names."""
    if market.graph.side is not None:
        raise InputError(
            Message(
                "Groups are made from one pool, and this market has two sides. "
                "To fill places, give them capacities and leave out the group size. "
                "If the file is only a list of names, add ",
                Mention("layout", "list"),
                ".",
            )
        )
    size, seed = checked_size(size, count) or USUAL_SIZE, checked_seed(seed)
    return plan_pool(market, "groups", 1, size, keep, time_limit, seed, progress=progress)


def plan_pool(
    market: MarketData,
    goal: str,
    slots: int,
    size: Size | None,
    keep: Any,
    time_limit: float | None,
    seed: int,
    effort: float = 1,
    progress: Any = None,
) -> Plan:
    _refuse_unfit(market)
    watch, earlier = Pulse(time_limit, progress), earlier_slots(market, keep, slots)
    refuse_at_sight(market, size, seed, watch)
    rooming = rooming_of(market, group_sizes(market, size), slots, earlier)
    order = _ONE_SLOT if goal == "groups" else _FRESH_FIRST
    run = Optimiser(rooming, order, scored(rooming, start(rooming, seed)), seed, watch)
    if not is_torn(rooming):
        run.mend()
    if run.best.values[BROKEN]:
        run.offer(scored(rooming, np.tile(lawful(market, size, seed, watch), slots)))
    with watch.interruptible():
        run.optimise(effort)
        is_unfair = goal == "slots" and run.best.values[TURNS] > run.bounds[TURNS]
        if is_unfair and run.best.values[REPEATS] and not limits_of(market).earlier_rounds:
            # Where some must meet again anyway, fair turns come before one repeat less.
            run = Optimiser(rooming, _FAIR_FIRST, run.best, seed, watch)
            run.optimise(effort)
        if watch.remaining < np.inf:
            run.use_the_time()

    people = np.array(present(market))
    found = [_groups(people, room) for room in run.best.room.reshape(slots, -1)]
    plan = Plan(market, goal, found, size, seed, time_limit, own_notes=tuple(watch.notes))
    require_sound(plan)
    _require_as_counted(plan, rooming, run)
    most, is_best = _tally(rooming, run.bounds), (run.best.values == run.bounds).tolist()
    plan = replace(plan, optimal=run.is_optimal, bounds={"content": most.content, "met": most.met})
    proved = Proved(is_best[REPEATS], is_best[MOVED], is_best[SHORTFALL], is_best[RANKS])
    return reported(plan, earlier, proved)


def require_sound(plan: Plan) -> None:
    if found := faults(plan):
        raise SelfCheckError(found[0].rstrip("."))


def _require_as_counted(plan: Plan, rooming: Rooming, run: Optimiser) -> None:
    values = run.best.values
    if tally(plan) != _tally(rooming, values):
        raise SelfCheckError("The groups do not meet the choices that the search counted")
    if findings(plan.assignments).shortfall != values[SHORTFALL]:
        raise SelfCheckError("The groups do not meet the wishes that the search counted")
    if (values < run.bounds).any():
        raise SelfCheckError("The groups are better than their bound")


def _tally(rooming: Rooming, values: Ints) -> Tally:
    gained = rooming.pool.slots * rooming.unlinked - values
    return Tally(int(values[REPEATS]), int(gained[LONELY]), int(gained[UNMET]), int(values[RANKS]))


def _refuse_unfit(market: MarketData) -> None:
    way_out = "Leave that out, and give the sizes of the groups instead."
    require_supported(market, "Groups in one pool", is_supported, way_out)
    if (market.graph.capacity[present(market)] != 1).any():
        raise InputError(f"Groups in one pool cannot honour capacities. {way_out}")
    if not present(market):
        raise InputError("There is nobody to put in groups. Leave fewer people out.")


def _groups(people: Ints, room: Ints) -> Slot:
    """Order the groups by their first members, with those who sit out last."""
    groups = (tuple(people[members].tolist()) for members in members_by_room(room))
    return sorted(groups, key=lambda group: len(group) == 1)
