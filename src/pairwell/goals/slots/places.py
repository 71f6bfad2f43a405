"""A different place in each slot, for a market with two sides."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NoReturn

import numpy as np

from pairwell.checks.groups import faults
from pairwell.goals.engine.conflicts import conflict, refuse_by_counting
from pairwell.goals.engine.progress import Pulse, Watch
from pairwell.goals.plan_reporting import Proved, reported
from pairwell.goals.slots.day import Aim, Day
from pairwell.goals.slots.search import Best, best_schedule, is_feasible
from pairwell.model.earlier import earlier_slots
from pairwell.model.errors import InputError, SelfCheckError
from pairwell.model.grouping import Plan
from pairwell.model.market import MarketData
from pairwell.model.messages import Mention, Message
from pairwell.model.words import counted, listing
from pairwell.rules.in_force import findings, require_supported
from pairwell.rules.limits import Bar, Bundle, Company, Count, Fix, Limit, Opening, Repeats

_SUPPORTED = Bar, Fix, Bundle, Company, Count, Repeats, Opening


def plan_places(
    market: MarketData,
    slots: int,
    keep: Any,
    time_limit: float | None,
    seed: int,
    progress: Any = None,
) -> Plan:
    require_supported(market, "A schedule", _is_supported)
    watch, earlier = Pulse(time_limit, progress), earlier_slots(market, keep, slots)
    day = Day.of(market, slots, [slot.pairs for slot in earlier], seed)
    best = best_schedule(day, seed, watch)
    if best.is_infeasible:
        _explain_conflict(market, day, watch)
    if best.schedule is None:
        raise InputError(
            "The search ended before it found a schedule that meets the rules, or that there is "
            "none. Give it more time."
        )
    ends = np.column_stack([day.graph.a, day.graph.b])
    pairs = [sorted(map(tuple, ends[is_used].tolist())) for is_used in best.schedule]
    unproved = {cost.aim for cost in day.costs[best.n_proved :]}
    plan = Plan(market, "slots", pairs, None, seed, time_limit, not unproved)
    _require_sound(plan, day, best)
    notes = *watch.notes, *_slots_beyond_the_day(market, day), *_ways_to_fill(plan, day)
    proved = Proved(
        *(
            all(other.value > aim.value for other in unproved)
            for aim in (Aim.REPEATS, Aim.MOVES, Aim.WISHES, Aim.RANKS)
        )
    )
    return reported(replace(plan, own_notes=notes), earlier, proved)


def _is_supported(limit: Limit) -> bool:
    return isinstance(limit, _SUPPORTED)


def _require_sound(plan: Plan, day: Day, best: Best) -> None:
    if found := faults(plan):
        raise SelfCheckError(found[0].rstrip("."))
    for cost, value in zip(day.costs, best.values, strict=True):
        if cost.aim is Aim.WISHES and value != findings(plan.assignments).shortfall:
            raise SelfCheckError("The wishes fall short by another amount than the search found")


def _explain_conflict(market: MarketData, day: Day, watch: Watch) -> NoReturn:
    # The rules' own arithmetic is about one round, in which every place runs.
    if day.is_running.all() and not any(count.over_day for count in day.limits.musts(Count)):
        refuse_by_counting(market)

    def can_be_met(changed: MarketData) -> bool | None:
        return is_feasible(Day.of(changed, day.slots), watch)

    raise conflict(market, can_be_met, slots=day.slots)


def _slots_beyond_the_day(market: MarketData, day: Day) -> Iterator[str]:
    openings = day.limits.musts(Opening)
    beyond = [opening for opening in openings if max(opening.seats, default=0) >= day.slots]
    if beyond:
        last = 1 + max(slot for opening in beyond for slot in opening.seats)
        names = listing([market.names[opening.place] for opening in beyond], 3)
        yield Message(
            f"The schedule ends with slot {day.slots:,}, so later offers of {names} are not used. ",
            Mention("slots", last),
            " would use them.",
        )


def _ways_to_fill(plan: Plan, day: Day) -> Iterator[str]:
    """Say what would fill the free slots."""
    choices = np.bincount(day.person, minlength=day.graph.n)
    short = [v for v in plan.people if not day.is_place[v] and choices[v] < day.slots]
    if short and plan.market.unlisted_score is None:
        names = listing([plan.market.names[v] for v in short], 3)
        yield Message(
            f"There are more slots than choices for {names}. ",
            Mention("unlisted", "last"),
            " fills the gaps.",
        )
    is_here = np.ones(day.graph.n, bool)
    is_here[list(plan.market.rules.without)] = False
    seats = day.seats[:, day.is_place & is_here].sum(axis=1)
    wanted = day.graph.capacity[~day.is_place & is_here].sum()
    if seats.min() < wanted:
        when = "Each slot" if seats.min() == seats.max() else f"Slot {seats.argmin() + 1:,}"
        shortage = f"{when} has {counted(seats.min(), 'seat')} for {wanted:,}."
        if day.limits.musts(Opening):
            yield f"{shortage} Offer more places then, or more seats."
        else:
            yield Message(f"{shortage} ", Mention("capacity"), " adds more.")
