"""A different place in each slot, for a market with two sides."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from pairwell.goals.engine.progress import Pulse
from pairwell.goals.groups.claims import repeats_claim
from pairwell.goals.groups.solver import kept_slots, require_sound, slots_given
from pairwell.goals.rules.pairs import barred, joining
from pairwell.goals.slots.flow import Day, best_slots
from pairwell.model.earlier import earlier_result
from pairwell.model.errors import InfeasibleError
from pairwell.model.graph import Ints
from pairwell.model.grouping import Plan
from pairwell.model.market import MarketData
from pairwell.model.ranks import Objective
from pairwell.model.result import Listing
from pairwell.model.rules import Pairs
from pairwell.model.sides import hosts_of
from pairwell.model.words import counted, listing, printable


def plan_places(
    market: MarketData,
    slots: int,
    keep: Any,
    time_limit: float | None,
    seed: int,
    progress: Any = None,
) -> Plan:
    graph, rules, watch = market.graph, market.rules, Pulse(time_limit, progress)
    edges = np.random.default_rng(seed).permutation(_usable(market))  # favours nobody among equals
    kept = kept_slots(market, keep, slots)
    day = _day(market, edges, slots)
    _refuse_unfit(market, day)
    age = np.zeros(len(edges), int)
    for number, pairs in enumerate(rules.not_again, 1):
        age[joining(graph, pairs)[edges]] = number
    tiers = [(age > 0).astype(int), age] if age.any() else []
    if kept:
        had = [[pair for pair in slot if len(pair) == 2] for slot in [*kept, *[[]] * slots][:slots]]
        tiers.append(-np.array([joining(graph, pairs)[edges] for pairs in had], int))
    tiers += Objective.of(market).tiers(edges)

    together, apart = (_on_one_side(market, pairs) for pairs in (rules.together, rules.apart))
    supervised = [v for boss in day.supervisors for v in boss.places]
    may_close = rules.may_close and bool(day.minimum.any())
    if together or apart or may_close or kept or len(supervised) > len(set(supervised)):
        from pairwell.goals.slots.exact import exact_slots

        slot, is_proved = exact_slots(day, tiers, together, apart, may_close, seed, watch)
    else:
        slot, is_proved = best_slots(day, tiers, seed), True
    if slot is None:
        given = listing([rule for rule in rules.given if rule not in ("without", "not_again")])
        cause = "There is no" if is_proved else "The search did not find a"
        raise InfeasibleError(
            f"{cause} schedule that meets these rules in each of {counted(slots, 'slot')}: "
            f"{given}. Lower a minimum, drop a rule, or have fewer slots."
        )
    ends = np.c_[graph.ends(edges)]
    found = [sorted(map(tuple, ends[slot == number].tolist())) for number in range(slots)]
    plan = Plan(market, "slots", found, None, seed, time_limit, is_proved)
    require_sound(plan)
    plan = replace(plan, listings=_moves(plan, keep), own_notes=(*watch.notes, *_remedy(plan, day)))
    return replace(plan, claims=tuple(_claims(plan)))


def _usable(market: MarketData) -> Ints:
    """Return the edges that no rule bars, with only the best of any two contracts."""
    graph, edges = market.graph, np.flatnonzero(~barred(market))
    edges = edges[np.lexsort([edges, *list(Objective.of(market).tiers(edges))[::-1]])]
    return edges[np.unique(np.c_[graph.ends(edges)], axis=0, return_index=True)[1]]


def _on_one_side(market: MarketData, pairs: Pairs) -> Pairs:
    side, gone = market.graph.side, set(market.rules.without)
    assert side is not None
    return tuple((v, w) for v, w in pairs if side[v] == side[w] and not {v, w} & gone)


def _day(market: MarketData, edges: Ints, slots: int) -> Day:
    graph, rules = market.graph, market.rules
    assert graph.side is not None
    end = int(hosts_of(market)[~graph.side].any())  # the seekers' end of each edge
    minimum, ranks = np.zeros(graph.n, int), market.edge_ranks(edges)[end]
    minimum[list(rules.minimum)] = list(rules.minimum.values())
    minimum[list(rules.without)] = 0
    return Day(
        slots,
        graph.ends(edges)[end],
        graph.ends(edges)[1 - end],
        np.where(ranks, ranks, ranks.max(initial=0) + 1),
        joining(graph, rules.together)[edges],
        graph.side != end,
        minimum,
        graph.capacity,
        tuple(boss for boss in rules.supervisors if boss.places),
    )


def _refuse_unfit(market: MarketData, day: Day) -> None:
    """Raise for the conflicts that counting shows, as they have the plainest reasons."""
    names, rules, slots = market.names, market.rules, counted(day.slots, "slot")
    due = {*map(frozenset, np.c_[day.seeker, day.host][day.is_due].tolist())}
    for v, w in rules.together:
        if day.is_host[v] != day.is_host[w] and {v, w} not in due and not {v, w} & {*rules.without}:
            raise InfeasibleError(
                printable(f"{names[v]} and {names[w]} must be together, but are no possible ")
                + "pairing. Check their lists and the other rules."
            )
    possible = np.bincount(np.r_[day.seeker, day.host], minlength=market.n_agents)
    for v in () if rules.may_close else np.flatnonzero(possible < day.slots * day.minimum).tolist():
        raise InfeasibleError(
            f"{printable(names[v])} needs {day.minimum[v]:,} in each of {slots}, but only "
            f"{possible[v]:,} can go there. Lower its minimum to {possible[v] // day.slots:,}, "
            "or allow --may-close.",
            [names[v]],
        )
    needed, seekers = day.minimum[day.is_host].sum(), day.capacity[~day.is_host].sum()
    if needed > seekers and not rules.may_close:
        raise InfeasibleError(
            f"The minimums add up to {needed:,} in each slot, but there are only {seekers:,} to "
            "place. Lower them, or allow --may-close."
        )


def _claims(plan: Plan) -> Iterator[str]:
    if plan.market.rules.not_again:
        yield repeats_claim(plan, plan.optimal)
    for moved in plan.listings:
        yield f"{counted(len(moved.rows), 'move')} from the earlier schedule."
    if plan.optimal:
        best = "Given that, best" if plan.listings or plan.market.rules.not_again else "Best"
        yield f"{best} over the whole day: none fills more seats, or as many with better ranks."
    else:
        yield "Not proved the best: the search ended before it could tell."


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


def _moves(plan: Plan, keep: Any) -> tuple[Listing, ...]:
    """List whoever is still here and has lost a place, be it that the place has gone."""
    if keep is None:
        return ()
    names, people, rows = plan.market.names, set(plan.people), []
    earlier = slots_given(keep, len(plan.slots))
    for number, (before, company) in enumerate(zip(earlier, plan.company, strict=False), 1):
        for pair in (g for g in earlier_result(plan.market, before).groups if len(g) == 2):
            v, w = pair if pair[0].agent in people else pair[::-1]
            if v.agent in people and w.agent not in company[v.agent]:
                now = listing([names[place] for place in company[v.agent]]) or None
                rows.append((number, v.name, w.name, now))
    return (Listing("moved", "Who moved", ("slot", "name", "from", "to"), rows),)
