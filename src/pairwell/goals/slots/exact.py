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
    may_close: bool,
    seed: int,
    watch: Watch,
) -> tuple[Ints | None, bool]:
    """Return each pairing's slot or -1, if any way was found, and whether that is proved.

    A tier has a cost per pairing, or a row of them per slot. The pairs are of one side.
    """
    from ortools.sat.python import cp_model

    model, total = cp_model.CpModel(), cp_model.LinearExpr.sum
    m = len(day.seeker)
    used = np.array([model.new_bool_var("") for _ in range(day.slots * m)], object)
    own: dict[int, dict[int, int]] = defaultdict(dict)  # each agent's pairings, by partner
    for pairing, (v, w) in enumerate(zip(day.seeker.tolist(), day.host.tolist(), strict=True)):
        own[v][w] = own[w][v] = pairing
        model.add_linear_constraint(total(list(used[pairing::m])), int(day.is_due[pairing]), 1)
    for slot in used.reshape(day.slots, m):
        load = [total(list(slot[list(own[v].values())])) for v in range(len(day.capacity))]
        for v, (least, most) in enumerate(zip(day.minimum, day.capacity, strict=True)):
            sizes = [[0, 0]] * may_close + [[int(least), int(most)]] * bool(least <= most)
            model.add_linear_expression_in_domain(load[v], cp_model.Domain.from_intervals(sizes))
        for _, places, most, least, *_ in day.supervisors:
            model.add_linear_constraint(total([load[v] for v in places]), least, most)
        for v, w in together:
            for place in own[v].keys() | own[w].keys():
                one, other = (slot[own[u][place]] if place in own[u] else 0 for u in (v, w))
                model.add(one == other)
        for v, w in apart:
            for place in own[v].keys() & own[w].keys():
                model.add_at_most_one(slot[own[v][place]], slot[own[w][place]])

    best: Bools | None = None
    is_proved = True
    for tier in [np.full(m, -1), *tiers]:
        costs = np.broadcast_to(tier, (day.slots, m)).ravel()
        cost: Any = cp_model.LinearExpr.weighted_sum(list(used), costs.tolist())
        model.maximize(-cost)
        values, finished, _ = maximise(model, watch, seed, effort=_EFFORT)
        is_proved &= finished
        if values is not None and (best is None or costs @ values <= costs @ best):
            best = np.array(values, bool)
        if best is None:
            return None, finished
        model.add(cost <= int(costs @ best))
        model.clear_hints()
        for variable, value in zip(used, best.tolist(), strict=True):
            model.add_hint(variable, value)
    assert best is not None
    chosen = best.reshape(day.slots, m)
    return np.where(chosen.any(axis=0), chosen.argmax(axis=0), -1), is_proved
