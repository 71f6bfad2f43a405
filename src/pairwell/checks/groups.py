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
    GroupSizes,
    Plan,
    Slot,
    Tally,
    checked_size,
    named_slots,
    present,
)
from pairwell.model.market import MarketData
from pairwell.model.options import whole_number
from pairwell.model.words import counted, listing, quoted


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
            for group in slot
        ]
        for slot in named_slots(given)
    ]
    if not is_pool and (goal == "groups" or any(len(g) != 2 for slot in slots for g in slot)):
        raise InputError("These are groups, but the market has two sides. Give their own input.")
    due = whole_number("The number of slots", options.get("slots", 1), 1, MOST_SLOTS)
    slots += [[]] * (due - len(slots))
    size = options.get("size")
    if size is None and is_pool and not (goal == "slots" and options):
        size = 1, max(2, market.n_agents)  # a hand-out, or a plain list, sets no size
    return Plan(market, goal, slots, None if size is None else checked_size(size))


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
    finding = "Everyone is in one group, within the sizes and the rules."
    if is_schedule:
        finding = (
            f"Each slot keeps the {'capacities' if plan.has_places else 'sizes'} and the rules."
        )
    return Verdict(True, plan.goal, notes=notes, finding=finding)


def faults(plan: Plan) -> list[str]:
    found = []
    for number, slot in enumerate(plan.slots, 1):
        own = _place_faults(plan, slot) if plan.has_places else _group_faults(plan, slot)
        for fault in (*own, *_rule_faults(plan, number - 1)):
            found.append(f"Slot {number}: {fault}" if plan.goal == "slots" else fault)
    return [*found, *_day_faults(plan)] if plan.has_places else found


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
    rules = plan.market.rules
    if len(plan.slots) == 1 and not rules.not_again:
        return Counter()
    block = {v: {v} for v in range(plan.market.n_agents)}
    for v, w in rules.together:
        block.update(dict.fromkeys(joined := block[v] | block[w], joined))
    met = {(min(pair), max(pair)) for pairs in rules.not_again for pair in pairs}
    again: Counter[tuple[int, int]] = Counter()
    for slot in plan.slots:
        for v, w in _pairs(slot):
            again[v, w] += (v, w) in met and w not in block[v]
            met.add((v, w))
    return +again


def bar(market: MarketData, v: int, w: int) -> str | None:
    """Name the rule, if any, that keeps two from being a pair or in one group."""
    rules, avoided = market.rules, market.avoided
    if (v, w) in rules.apart or (w, v) in rules.apart:
        return "they are to be kept apart"
    if avoided is not None and any((avoided == pair).all(1).any() for pair in ((v, w), (w, v))):
        return "one of them asked not to be with the other"
    return _clash(market, v, w)


def _clash(market: MarketData, v: int, w: int) -> str | None:
    for traits, word in ((market.rules.same, "the same"), (market.rules.different, "different")):
        for title, values in traits:
            if values[v] and values[w] and (values[v] == values[w]) == (word == "different"):
                return f"{quoted(title)} must be {word}"
    return None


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
    sizes = GroupSizes.of(plan.size, len(everyone))
    for number, group in enumerate(slot, 1):
        if group and not sizes.low <= len(group) <= sizes.high:
            yield f"Group {number} has {len(group):,}, but there should be {sizes}."
    if sizes.groups not in (None, used := sum(map(bool, slot))):
        yield f"It has {counted(used, 'group')}, but there should be {sizes}."


def _place_faults(plan: Plan, slot: Slot) -> Iterator[str]:
    market, rules = plan.market, plan.market.rules
    load = Counter(v for pair in slot for v in pair)
    for v in present(market):
        least, most = rules.minimum.get(v, 0), market.graph.capacity[v]
        if load[v] > most:
            yield f"{market.names[v]} has {load[v]:,}, but takes at most {most:,}."
        if load[v] < least and (load[v] or not rules.may_close):
            yield f"{market.names[v]} has {load[v]:,}, but needs {least:,}."
    for name, places, most, least, *_ in rules.supervisors:
        if not least <= (total := sum(load[v] for v in places)) <= most:
            yield f"The supervisor {name} has {total:,}, but takes {least:,} to {most:,}."


def _rule_faults(plan: Plan, slot: int) -> Iterator[str]:
    market, company = plan.market, plan.company[slot]
    rules, names, side = market.rules, market.names, market.graph.side

    def are_alike(v: int, w: int) -> bool:
        return side is not None and side[v] == side[w]

    for v in rules.without:
        if any(v in group for group in plan.slots[slot]):
            yield f"{names[v]} was to be left out."
    for v, w in rules.together:
        if side is None or are_alike(v, w):
            is_kept = w in company[v] if side is None else set(company[v]) == set(company[w])
            if not is_kept and not {v, w} & set(rules.without):
                yield f"{names[v]} and {names[w]} must be together, but are not."
    for v, w in [*rules.apart, *([] if market.avoided is None else market.avoided.tolist())]:
        if set(company[v]) & set(company[w]) if are_alike(v, w) else w in company[v]:
            yield f"{names[v]} and {names[w]} must be apart, but are not."
    for v, w in _pairs(plan.slots[slot]) if rules.same or rules.different else ():
        if clash := _clash(market, v, w):
            yield f"{names[v]} and {names[w]} are together, but {clash}."


def _day_faults(plan: Plan) -> Iterator[str]:
    market, graph = plan.market, plan.market.graph
    assert graph.side is not None
    given = Counter(pair for slot in plan.slots for pair in slot)
    edges = graph.edges_between(*np.array(list(given), int).reshape(-1, 2).T)
    possible = set(map(tuple, np.c_[graph.ends(edges)].tolist()))
    for boss in market.rules.supervisors if market.unlisted_score is None else ():
        if boss.ranking is not None:
            known = {*boss.places, *(v for tie in boss.ranking for v in tie)}
            possible -= {p for p in possible if set(p) & set(boss.places) and set(p) - known}
    for (v, w), count in given.items():
        if (v, w) not in possible:
            yield f"{market.names[v]} and {market.names[w]} are no possible pairing."
        if count > 1:
            yield f"{market.names[v]} has {market.names[w]} {count:,} times."
    for v, w in market.rules.together:
        is_due = graph.side[v] != graph.side[w] and not {v, w} & set(market.rules.without)
        if is_due and (v, w) not in given and (w, v) not in given:
            yield f"{market.names[v]} and {market.names[w]} must be together, but never are."
