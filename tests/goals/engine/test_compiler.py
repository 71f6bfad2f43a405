"""The compiled program allows what the rules allow, and falls as short of the wishes."""

import contextlib
import itertools
import random

import numpy as np
import pytest

import pairwell as pw
from pairwell.goals.engine.compiler import compiled
from pairwell.goals.engine.cpsat import CpSat
from pairwell.goals.engine.exact import Setting, minimise_in_turn
from pairwell.goals.engine.progress import Watch
from pairwell.model.assignment import Assignment
from pairwell.rules.in_force import findings, limits_of

BENDING = ["together", "apart", "same", "different", "quota", "minimum"]


def random_market(seed, slots):
    draw = random.Random(seed)
    people, places = list("abcd"), list("XYZ")
    is_pool = slots == 1 and seed % 5 == 0
    if is_pool:
        market = pw.Market.from_rankings({p: [q for q in people if q != p] for p in people})
        places = []
    else:
        lists = {p: draw.sample(places, 2 if slots > 1 else draw.randint(1, 3)) for p in people}
        market = pw.Market.from_rankings(lists, places, {v: draw.randint(2, 3) for v in places})
    everyone = people + places
    columns = {
        "Sex": {p: "FM"[(at + draw.randint(0, 1) * (at > 1)) % 2] for at, p in enumerate(people)},
        "Skill": {p: draw.randint(1, 9) for p in people},
        "Year": {p: draw.choice("78") for p in everyone},
    }
    if places:
        columns["Kind"] = {v: draw.choice(["art", "sport"]) for v in places}
    offers = [
        {"quota": [draw.choice(["Sex=F:1+", "Sex:0-1", "Sex:0,2+", "Sex=M:0,2-2"])]},
        {"quota": ["Kind:0-1"]},
        {"balance": [draw.choice(["Sex", "Skill"])] if places else []},
        {"friends": {p: draw.sample(people, 2) for p in draw.sample(people, 2)}},
        {"together": [draw.sample(everyone, 2)]},
        {"apart": [draw.sample(everyone, 2)]},
        {draw.choice(["same", "different"]): ["Year"]},
        {"minimum": {draw.choice(everyone): draw.randint(1, 2)}},
        {"may_close": True},
        {"each": draw.choice([2, (1, 2)])},
        {"supervisors": {"S": {"places": ["X", "Y"], "capacity": 2, "minimum": 1}}},
        {"offered": {"X": {2: 1}} if slots > 1 else None},
        {"if_possible": draw.sample(BENDING, 3)},
    ]
    market = market.with_rules(columns=columns)
    for offer in offers:
        if draw.random() < 0.3:
            with contextlib.suppress(pw.InputError):
                market = market.with_rules(**offer)
    return market._data


def arrangements(graph, slots, seed):
    """Yield some ways to give each edge one slot or none, within the capacities."""
    every = list(itertools.product(range(-1, slots), repeat=graph.m))
    for chosen in [every[0], *random.Random(seed).sample(every, min(len(every), 120))]:
        used = np.array(chosen) == np.arange(slots)[:, None]
        loads = [np.bincount(np.r_[graph.a[row], graph.b[row]], minlength=graph.n) for row in used]
        if (np.array(loads) <= graph.capacity).all():
            yield used


@pytest.mark.parametrize("slots", [1, 2])
def test_the_program_agrees_with_each_rules_own_check(slots):
    allowed = refused = short = 0
    for seed in range(70):
        market = random_market(seed, slots)
        graph = market.graph
        program, _, shortfall, _ = compiled(graph, limits_of(market), slots)
        for number, used in enumerate(arrangements(graph, slots, seed)):
            meetings = [list(zip(graph.a[row].tolist(), graph.b[row].tolist())) for row in used]  # noqa: B905
            found = findings([Assignment(market, m, slot=s) for s, m in enumerate(meetings)])
            values = program.completed(used.ravel())
            assert program.is_feasible(values) == (not found.broken), (seed, meetings)
            refused += bool(found.broken)
            if not found.broken:
                assert shortfall.at(values) == [found.shortfall], (seed, meetings)
                allowed, short = allowed + 1, short + bool(found.shortfall)
            if number in (1, 2):  # no other values of the auxiliary variables do better
                model = CpSat.of(program).fixing(Setting(np.arange(used.size), used.ravel()))
                outcome = minimise_in_turn(model, [shortfall.objective()], None, 5, Watch(), 0)
                assert outcome.values == (() if found.broken else (found.shortfall,))
    assert min(allowed, refused, short) > 50
