"""Why someone is not with those whom they named, in groups or in a schedule."""

from collections.abc import Hashable, Iterator
from typing import Any

import numpy as np

from pairwell.checks.groups import faults, plan_of
from pairwell.model.errors import InputError
from pairwell.model.grouping import Plan
from pairwell.model.market import MarketData
from pairwell.model.words import counted, listing, ordinal, printable, quoted
from pairwell.output.explaining.explain import Explanation
from pairwell.output.groups.view import View
from pairwell.rules.in_force import bar_between, limits_of


def explain_plan(
    market: MarketData, given: Any, who: Hashable, other: Hashable | None = None
) -> Explanation:
    """Answer for one agent or two. `given` is in any form that `plan_of` takes."""
    plan, names = plan_of(market, given), market.names
    if plan is not given and (problems := faults(plan)):
        way_out = "Give the input and options that the result was made from."
        raise InputError(f"The result does not fit this market. {way_out}", *problems)
    view, v = View(plan), names.index(who)
    w = None if other is None else names.index(other)
    if v == w:
        raise InputError(f"{quoted(who)} is named twice. Name two different people, or only one.")
    if gone := [names[u] for u in (v, w) if u in market.rules.without]:
        summary, reasons = f"{listing(gone)} was left out by a rule.", []
    elif w is None:
        summary, reasons = _lot(view, v), list(_unmet(view, v))
    elif slots := [t for t, company in enumerate(plan.company, 1) if w in company[v]]:
        when = f" in {_slots(slots)}" if view.is_schedule else ""
        summary, reasons = f"{names[v]} and {names[w]} are together{when}.", []
    else:
        summary, reasons = f"{names[v]} and {names[w]} are not together.", [_why(view, v, w)]
    partner = None if w is None else names[w]
    return Explanation(names[v], partner, printable(summary), tuple(map(printable, reasons)))


def _lot(view: View, v: int) -> str:
    if not view.is_schedule:
        return f"{view.name(v)} is in {view.entry(v, 0)}."
    entries = [f"{title}: {view.entry(v, t)}." for t, title in enumerate(view.slot_titles)]
    return " ".join([f"The timetable of {view.name(v)}.", *entries])


def _unmet(view: View, v: int) -> Iterator[str]:
    plan = view.plan
    had = {w for company in plan.company for w in company[v]}
    # A place that is worse than all that someone got needs no reason.
    worst = max((plan.choices[v].get(w, plan.market.n_agents) for w in had), default=0)
    is_served = plan.has_places and all(company[v] for company in plan.company)
    for w, rank in () if v in view.places else plan.choices[v].items():
        if w not in had and not (is_served and rank >= worst):
            yield f"Why not {view.name(w)} ({ordinal(rank)} choice)? {_why(view, v, w)}"


def _why(view: View, v: int, w: int) -> str:
    plan, side = view.plan, view.plan.market.graph.side
    if side is not None and side[v] == side[w]:
        return "They are on the same side, so they cannot be paired."
    if rule := bar_between(plan.market, v, w):
        return f"A rule bars it: {rule}."
    if any((v, w) in pairs or (w, v) in pairs for pairs in limits_of(plan.market).earlier_rounds):
        return "They were together in an earlier result."
    if plan.has_places:
        return _of_place(view, *((w, v) if v in view.places else (v, w)))
    if view.is_schedule:
        return "Each is with others in every slot: avoiding repeats comes first, then all choices."
    return f"{view.name(w)} is in group {view.numbers[0][w]}. {_of_exchange(view, v, w)}"


def _of_place(view: View, v: int, place: int) -> str:
    plan, graph, name = view.plan, view.plan.market.graph, view.name(place)
    if not len(graph.edges_between(np.array([v]), np.array([place]))):
        return "They are no possible pairing: one did not list the other."
    room = [t for t, c in enumerate(plan.company, 1) if len(c[place]) < graph.capacity[place]]
    if not room:
        return f"{name} is full in every slot."
    rules = " or break a rule, such as a minimum" if plan.market.rules else ""
    cost = f"but using it would make the day no better overall{rules}"
    return f"{name} has room in {_slots(room)}{f', {cost}' if plan.optimal else ''}."


def _of_exchange(view: View, v: int, w: int) -> str:
    """Say what the best exchange of two people that brings these together would cost."""
    plan, company = view.plan, view.plan.company[0]
    tied = {u for pair in limits_of(plan.market).fixed_pairs for u in pair}
    before, outcomes = _worth(plan, [v, *company[v]], [w, *company[w]]), []
    for mover, host in ((v, w), (w, v)):
        for out in company[host]:
            joined = [host, *(u for u in company[host] if u != out)]
            is_barred = any(bar_between(plan.market, mover, u) for u in joined) or any(
                bar_between(plan.market, out, u) for u in company[mover]
            )
            if not is_barred and not {mover, out} & tied:
                after = _worth(plan, [mover, *joined], [out, *company[mover]])
                outcomes.append(([b - a for b, a in zip(before, after, strict=True)], mover, out))
    if not outcomes:
        return "No exchange of two people can join them within the rules."
    (content, met, ranks), mover, out = min(outcomes)
    if [content, met, ranks] <= [0, 0, 0]:
        cost = "be no worse for the choices"
    elif content:
        cost = f"leave {content:,} fewer with someone they named"
    else:
        cost = f"meet {counted(met, 'choice')} less" if met else "meet lower choices"
    return f"The best exchange, {view.name(mover)} for {view.name(out)}, would {cost}."


def _worth(plan: Plan, *groups: list[int]) -> tuple[int, int, int]:
    got = [[plan.choices[v][w] for w in g if w in plan.choices[v]] for g in groups for v in g]
    return sum(map(bool, got)), sum(map(len, got)), -sum(map(sum, got))


def _slots(numbers: list[int]) -> str:
    return f"slot{'s' * (len(numbers) > 1)} {listing(numbers)}"
