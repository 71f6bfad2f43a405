"""A different place in each slot, for a market with two sides."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from pairwell.goals.engine.conflicts import conflict
from pairwell.goals.engine.progress import Pulse, Watch
from pairwell.goals.groups.solver import require_sound
from pairwell.goals.plan_reporting import Proved, reported
from pairwell.goals.rules.reduction import barred, joining
from pairwell.goals.slots.flow import Day, best_slots
from pairwell.model.earlier import earlier_slots
from pairwell.model.errors import InputError
from pairwell.model.graph import Ints
from pairwell.model.grouping import Plan
from pairwell.model.market import MarketData
from pairwell.model.ranks import Objective
from pairwell.model.sides import hosts_of
from pairwell.model.words import counted, listing
from pairwell.rules.in_force import limits_of, require_supported
from pairwell.rules.limits import Bundle, Count, Limit, Limits, only_removes_or_fixes
from pairwell.rules.supervisors import Supervisor


def plan_places(
    market: MarketData,
    slots: int,
    keep: Any,
    time_limit: float | None,
    seed: int,
    progress: Any = None,
) -> Plan:
    require_supported(market, "A schedule", _is_supported)
    graph, limits, watch = market.graph, limits_of(market), Pulse(time_limit, progress)
    edges = np.random.default_rng(seed).permutation(
        _usable(market, limits)
    )  # favours nobody among equals
    earlier = earlier_slots(market, keep, slots)
    kept = [slot.staying for slot in earlier]
    day = _day(market, limits, edges, slots)
    age = np.zeros(len(edges), int)
    for number, pairs in enumerate(limits.earlier_rounds, 1):
        age[joining(graph, pairs)[edges]] = number
    tiers = [(age > 0).astype(int), age] if age.any() else []
    if kept:
        had = [[pair for pair in slot if len(pair) == 2] for slot in [*kept, *[[]] * slots][:slots]]
        tiers.append(-np.array([joining(graph, pairs)[edges] for pairs in had], int))
    tiers += Objective.of(market).tiers(edges)

    slot, is_proved = _best(day, limits, tiers, seed, watch)
    if slot is None and is_proved:
        raise conflict(market, lambda fewer: _is_feasible(fewer, slots), slots=slots)
    if slot is None:
        raise InputError(
            "The search ended before it found a schedule that meets the rules, or that there is "
            "none. Give it more time."
        )
    ends = np.c_[graph.ends(edges)]
    found = [sorted(map(tuple, ends[slot == number].tolist())) for number in range(slots)]
    plan = Plan(market, "slots", found, None, seed, time_limit, is_proved)
    require_sound(plan)
    plan = replace(plan, own_notes=(*watch.notes, *_remedy(plan, day)))
    return reported(plan, earlier, Proved(is_proved, is_proved, is_proved, is_proved))


def _usable(market: MarketData, limits: Limits) -> Ints:
    """Return the edges that no rule bars, with only the best of any two contracts."""
    graph, edges = market.graph, np.flatnonzero(~barred(market.graph, limits))
    edges = edges[np.lexsort([edges, *list(Objective.of(market).tiers(edges))[::-1]])]
    return edges[np.unique(np.c_[graph.ends(edges)], axis=0, return_index=True)[1]]


def _is_supported(limit: Limit) -> bool:
    if isinstance(limit, Count) and limit.members is not None:
        is_apart = len(limit.members) == 2 and (limit.low, limit.high) == (0, 1)
        return is_apart and not limit.is_wish and not limit.over_day
    return only_removes_or_fixes(limit) or (isinstance(limit, Count | Bundle) and not limit.is_wish)


def _best(
    day: Day, limits: Limits, tiers: list[Ints], seed: int, watch: Watch
) -> tuple[Ints | None, bool]:
    if day.is_due.sum() < len(limits.fixed_pairs):
        return None, True
    counts = limits.musts(Count)
    together = tuple(bundle.pair for bundle in limits.musts(Bundle))
    apart = tuple((int(x.members[0]), int(x.members[1])) for x in counts if x.members is not None)
    supervised = [v for boss in day.supervisors for v in boss.places]
    may_close = frozenset(v for count in counts for v in count.may_close)
    is_kept = any(tier.ndim > 1 for tier in tiers)
    if together or apart or may_close or is_kept or len(supervised) > len(set(supervised)):
        from pairwell.goals.slots.exact import exact_slots

        return exact_slots(day, tiers, together, apart, may_close, seed, watch)
    return best_slots(day, tiers, seed), True


def _is_feasible(market: MarketData, slots: int) -> bool | None:
    limits = limits_of(market)
    day = _day(market, limits, _usable(market, limits), slots)
    slot, is_proved = _best(day, limits, [], 0, Watch())
    return True if slot is not None else False if is_proved else None


def _day(market: MarketData, limits: Limits, edges: Ints, slots: int) -> Day:
    graph, counts = market.graph, [x for x in limits.musts(Count) if x.members is None]
    assert graph.side is not None
    end = int(hosts_of(market)[~graph.side].any())  # the seekers' end of each edge
    minimum, ranks = np.zeros(graph.n, int), market.edge_ranks(edges)[end]
    for count in counts:
        if not count.is_joint:
            np.maximum.at(minimum, list(count.holders or ()), count.low)
    return Day(
        slots,
        graph.ends(edges)[end],
        graph.ends(edges)[1 - end],
        np.where(ranks, ranks, ranks.max(initial=0) + 1),
        joining(graph, limits.fixed_pairs)[edges],
        graph.side != end,
        minimum,
        graph.capacity,
        tuple(Supervisor("", x.holders, x.high, x.low) for x in counts if x.is_joint and x.holders),
    )


def _remedy(plan: Plan, day: Day) -> Iterator[str]:
    """Say what would fill the free slots."""
    possible = np.bincount(day.seeker, minlength=len(day.is_host))
    short = [v for v in plan.people if not day.is_host[v] and possible[v] < day.slots]
    if short and plan.market.unlisted_score is None:
        names = listing([plan.market.names[v] for v in short], 3)
        yield f"There are more slots than choices for {names}. --unlisted last fills the gaps."
    seats, seekers = (day.capacity[side].sum() for side in (day.is_host, ~day.is_host))
    if seats < seekers:
        yield f"Each slot has {counted(seats, 'seat')} for {seekers:,}. --capacity adds more."
