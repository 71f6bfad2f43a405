"""Places in slots under rules that are no flow: CP-SAT, with a variable per pairing and slot."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np

from pairwell.goals.engine.cpsat import maximise
from pairwell.goals.engine.progress import Watch
from pairwell.goals.slots.flow import Day
from pairwell.model.graph import Bools, Ints
from pairwell.model.rules import Pairs

_EFFORT = 10.0  # for each tier, in CP-SAT's deterministic seconds


def exact_slots(
    day: Day,
    tiers: Iterable[Ints],
    together: Pairs,
    apart: Pairs,
    may_close: frozenset[int],
    seed: int,
    watch: Watch,
) -> tuple[Ints | None, bool]:
    """Return each pairing's slot or -1, if any way was found, and whether that is proved.

    A tier has a cost per pairing, or a row of them per slot. The pairs are of one side.
    """
    tiers = [np.full(len(day.seeker), -1), *tiers]
    if all(tier.ndim == 1 for tier in tiers):
        # Slots are interchangeable, which makes their model slow. So choose the day's pairings
        # first: if they can be shared out over the slots, no schedule is better.
        whole_day = _model(day, together, (), may_close, at_once=day.slots)
        chosen, is_proved = _best(*whole_day, tiers, seed, watch)
        if chosen is None and is_proved:
            return None, True
        if chosen is not None:
            model, used = _model(day, together, apart, may_close)
            for in_slots, is_chosen in zip(used.T, chosen[0].tolist(), strict=True):
                model.add(sum(in_slots) == is_chosen)
            last = Watch() if watch.over() else watch  # what was found is still shared out
            if (values := maximise(model, last, seed, effort=_EFFORT).values) is not None:
                return _slots(np.array(values, bool).reshape(used.shape)), is_proved
    chosen, is_proved = _best(*_model(day, together, apart, may_close), tiers, seed, watch)
    return None if chosen is None else _slots(chosen), is_proved


def _model(
    day: Day, together: Pairs, apart: Pairs, may_close: frozenset[int], at_once: int = 1
) -> tuple[Any, Any]:
    """Return the model and its variables, with a row for each `at_once` slots."""
    from ortools.sat.python import cp_model

    model, total = cp_model.CpModel(), cp_model.LinearExpr.sum
    rows, m = day.slots // at_once, len(day.seeker)
    used = np.array([model.new_bool_var("") for _ in range(rows * m)], object).reshape(rows, m)
    own: dict[int, dict[int, int]] = defaultdict(dict)  # each agent's pairings, by partner
    for pairing, (v, w) in enumerate(zip(day.seeker.tolist(), day.host.tolist(), strict=True)):
        own[v][w] = own[w][v] = pairing
        model.add_linear_constraint(total(list(used[:, pairing])), int(day.is_due[pairing]), 1)
    for slot in used:
        load = [total(list(slot[list(own[v].values())])) for v in range(len(day.capacity))]
        for v, (least, most) in enumerate(np.c_[day.minimum, day.capacity].tolist()):
            times_open = range(0 if v in may_close else at_once, at_once + 1)
            sizes = [[k * least, k * most] for k in times_open if k * least <= k * most]
            model.add_linear_expression_in_domain(load[v], cp_model.Domain.from_intervals(sizes))
        for boss in day.supervisors:
            model.add_linear_constraint(
                total([load[v] for v in boss.places]),
                at_once * boss.minimum,
                at_once * boss.capacity,
            )
        for v, w in together:
            for place in own[v].keys() | own[w].keys():
                one, other = (slot[own[u][place]] if place in own[u] else 0 for u in (v, w))
                model.add(one == other)
        for v, w in apart:
            for place in own[v].keys() & own[w].keys():
                model.add_at_most_one(slot[own[v][place]], slot[own[w][place]])
    return model, used


def _best(
    model: Any, used: Any, tiers: list[Ints], seed: int, watch: Watch
) -> tuple[Bools | None, bool]:
    """Minimise each tier in turn. Return which variables are true, and whether that is proved."""
    from ortools.sat.python import cp_model

    best: Bools | None = None
    is_proved, variables = True, list(used.ravel())
    for tier in tiers:
        costs = np.broadcast_to(tier, used.shape).ravel()
        cost: Any = cp_model.LinearExpr.weighted_sum(variables, costs.tolist())
        model.maximize(-cost)
        values, finished, _ = maximise(model, watch, seed, effort=_EFFORT)
        is_proved &= finished
        if values is not None and (best is None or costs @ values <= costs @ best):
            best = np.array(values, bool)
        if best is None:
            return None, finished
        model.add(cost <= int(costs @ best))
        model.clear_hints()
        for variable, value in zip(variables, best.tolist(), strict=True):
            model.add_hint(variable, value)
    assert best is not None
    return best.reshape(used.shape), is_proved


def _slots(chosen: Bools) -> Ints:
    return np.where(chosen.any(axis=0), chosen.argmax(axis=0), -1)
