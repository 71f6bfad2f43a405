"""Groups and schedules, judged from the definitions."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import Any

import numpy as np

from pairwell.checks.verdict import Verdict
from pairwell.model.errors import InputError
from pairwell.model.grouping import (
    MOST_SLOTS,
    PLAN_FORMAT,
    Plan,
    Slot,
    Tally,
    checked_size,
    present,
)
from pairwell.model.market import MarketData
from pairwell.model.options import whole_number
from pairwell.model.read_back import named_slots
from pairwell.model.words import counted, listing
from pairwell.rules.group_sizes import group_sizes
from pairwell.rules.in_force import findings
from pairwell.rules.not_again import NotAgain
from pairwell.rules.together import Together


def is_plan(given: Any) -> bool:
    """Whether `check` and `explain` should take this for groups or a schedule."""
    if isinstance(given, Mapping):
        return any(isinstance(given.get(key), list) for key in ("groups", "slots"))
    return isinstance(given, Plan)


def plan_of(market: MarketData, given: Any) -> Plan:
    """Return a plan, its dict or a list of groups as a plan of this market. It claims nothing."""
    if isinstance(given, Plan) and given.market is market:
        return given
    if isinstance(given, Plan):
        goal, options = given.goal, given.options
    else:
        stored = given if isinstance(given, Mapping) else {}
        goal, options = "slots" if "slots" in stored else "groups", stored.get("options", {})
        if stored.get("format", PLAN_FORMAT) != PLAN_FORMAT or not isinstance(options, Mapping):
            raise InputError("This pairwell cannot read the result. Upgrade, or solve again.")
    is_pool = market.graph.side is None
    slots = [
        [
            tuple(
                market.names.index(name, None if is_pool else at) for at, name in enumerate(group)
            )
            for group in slot.groups
        ]
        for slot in named_slots(market, given, "The result")
    ]
    if not is_pool and (goal == "groups" or any(len(g) != 2 for slot in slots for g in slot)):
        raise InputError("These are groups, but the market has two sides. Give their own input.")
    due = whole_number("The number of slots", options.get("slots", 1), 1, MOST_SLOTS)
    slots += [[]] * (due - len(slots))
    size = checked_size(options.get("size"), options.get("count"))
    if size is None and is_pool and not (goal == "slots" and options):
        size = 1, max(2, market.n_agents)  # a hand-out, or a plain list, sets no size
    return Plan(market, goal, slots, size)


def check_plan(market: MarketData, given: Any) -> Verdict:
    """Decide whether everyone is placed, within the sizes and the rules."""
    plan = plan_of(market, given)
    problems = faults(plan)
    is_schedule = plan.goal == "slots"
    if problems:
        subject = "schedule does not" if is_schedule else "groups do not"
        finding = f"The {subject} qualify:"
        return Verdict(False, plan.goal, problems, finding=finding, details=problems)
    figures = tally(plan)
    notes = [f"Choices met: {figures.met:,}."] if figures.met else []
    if figures.repeats:
        notes.append(f"{counted(figures.repeats, 'meeting')} of two who had met before.")
    notes += [f"A wish is not met: {sentence}" for sentence in unmet(plan)]
    finding = "Everyone is in one group, within the sizes and the rules."
    if is_schedule:
        finding = (
            f"Each slot keeps the {'capacities' if plan.has_places else 'sizes'} and the rules."
        )
    return Verdict(True, plan.goal, notes=notes, finding=finding)


def faults(plan: Plan) -> list[str]:
    found = []
    for number, slot in enumerate(plan.slots, 1):
        own = _overfull(plan, slot) if plan.has_places else _group_faults(plan, slot)
        found += [f"Slot {number}: {fault}" if plan.goal == "slots" else fault for fault in own]
    found += [violation.sentence for violation in findings(plan.assignments).broken]
    return [*found, *_day_faults(plan)] if plan.has_places else found


def unmet(plan: Plan) -> tuple[str, ...]:
    return tuple(violation.sentence for violation in findings(plan.assignments).unmet)


def tally(plan: Plan) -> Tally:
    ranks, content = [], 0
    for company in plan.company:
        for v in plan.people:
            got = [plan.choices[v][w] for w in company[v] if w in plan.choices[v]]
            content += bool(got)
            ranks += got
    return Tally(sum(repeats(plan).values()), content, len(ranks), sum(ranks))


def repeats(plan: Plan) -> Counter[tuple[int, int]]:
    """Count each pair's meetings after its first. Those who must stay together do not count."""
    market = plan.market
    earlier = market.rules.of(NotAgain)
    if len(plan.slots) == 1 and not earlier:
        return Counter()
    block = {v: {v} for v in range(plan.market.n_agents)}
    for v, w in (rule.pair for rule in market.rules.of(Together) if not rule.is_wish(market)):
        block.update(dict.fromkeys(joined := block[v] | block[w], joined))
    met = {(min(pair), max(pair)) for rule in earlier for pair in rule.pairs}
    again: Counter[tuple[int, int]] = Counter()
    for slot in plan.slots:
        for v, w in _pairs(slot):
            again[v, w] += (v, w) in met and w not in block[v]
            met.add((v, w))
    return +again


def _pairs(slot: Slot) -> Iterator[tuple[int, int]]:
    for group in slot:
        yield from combinations(sorted(set(group)), 2)


def _group_faults(plan: Plan, slot: Slot) -> Iterator[str]:
    names, everyone = plan.market.names, present(plan.market)
    seats = Counter(v for group in slot for v in group)
    if missing := [names[v] for v in everyone if v not in seats]:
        yield f"No group has {listing(missing, joint='or')}."
    if twice := [names[v] for v, count in seats.items() if count > 1]:
        yield f"More than one seat went to {listing(twice)}."
    sizes = group_sizes(plan.market, plan.size)
    for number, group in enumerate(slot, 1):
        if group and not sizes.low <= len(group) <= sizes.high:
            yield f"Group {number} has {len(group):,}, but there should be {sizes}."
    if sizes.groups not in (None, used := sum(map(bool, slot))):
        yield f"It has {counted(used, 'group')}, but there should be {sizes}."


def _overfull(plan: Plan, slot: Slot) -> Iterator[str]:
    names, capacity = plan.market.names, plan.market.graph.capacity
    for agent, load in sorted(Counter(v for pair in slot for v in pair).items()):
        if load > capacity[agent]:
            yield f"{names[agent]} has {load:,}, but takes at most {capacity[agent]:,}."


def _day_faults(plan: Plan) -> Iterator[str]:
    market, graph = plan.market, plan.market.graph
    given = Counter(pair for slot in plan.slots for pair in slot)
    edges = graph.edges_between(*np.array(list(given), int).reshape(-1, 2).T)
    possible = set(map(tuple, np.c_[graph.ends(edges)].tolist()))
    for (v, w), count in given.items():
        if (v, w) not in possible:
            yield f"{market.names[v]} and {market.names[w]} are no possible pairing."
        if count > 1:
            yield f"{market.names[v]} has {market.names[w]} {count:,} times."
