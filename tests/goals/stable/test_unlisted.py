"""The stable goal with `unlisted="last"`, against enumeration."""

from collections import Counter
from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from unlisted_oracle import judge, matchings, surveys

import pairwell as pw
from pairwell.api import unwrap
from pairwell.goals.engine.flow import Supervisors
from pairwell.goals.engine.progress import Watch
from pairwell.goals.engine.unlisted import Listed
from pairwell.goals.stable.options import Options
from pairwell.goals.stable.unlisted import solver
from pairwell.model.building.choices import build_market
from pairwell.model.ranks import ORDERS, Objective


def solve(market, watch=None, **options):
    return solver.solve(market, Options.of(**options), watch or Watch())


def as_dict(shares):
    return dict(zip(shares.edges.tolist(), shares.share.tolist(), strict=True))


@st.composite
def cases(draw):
    whole = draw(st.booleans())
    market = build_market(draw(surveys(6 if whole else 5)), "last")
    if market.unlisted_score is None:  # complete lists
        market = replace(market, unlisted_score=0.0)
    if draw(st.integers(0, 3)) == 0:  # as when rules bar some pairs
        market = replace(market, graph=market.graph.keeping(np.arange(market.n_edges) % 4 > 0))
    favour = None if market.graph.side is None else draw(st.sampled_from([None, "a", "b", "both"]))
    return market, {"whole": whole, "ranks": draw(st.sampled_from(ORDERS)), "favour": favour}


def found_and_best(market, options, result):
    faults = judge(Objective.of(market, options["ranks"], options["favour"]))
    halves = market.graph.side is None and not options["whole"]
    every = list(map(faults, matchings(market.graph, (0.5, 1) if halves else (1,))))
    found, best = faults(as_dict(result.shares)), min(every)
    if result.ranks_optimal:
        assert found == min(rival for rival in every if rival[:2] == found[:2])
    assert len(result.blocking) == found[0]
    assert result.upper_bound >= -best[1]
    assert found[0] == best[0] or not any("fewer blocking" in note for note in result.notes)
    assert result.whole_exists in (None, best[0] == 0)
    return found, best


@given(cases(), st.integers(0, 9))
def test_a_small_market_gets_the_optimum_and_its_proof(case, seed):
    market, options = case
    result = solve(market, seed=seed, **options)
    found, best = found_and_best(market, options, result)
    assert found == best
    assert result.ranks_optimal


@settings(max_examples=40)
@given(cases(), st.integers(0, 9))
def test_neighbourhoods_claim_only_what_they_prove_and_place_two_thirds(case, seed):
    market, options = case
    with patch.multiple(solver, _AT_ONCE=-1, _PART=2, _MENDED=2):
        result = solve(market, seed=seed, **options)
    found, best = found_and_best(market, options, result)
    assert found[0] or 3 * found[1] <= 2 * best[1]


@settings(max_examples=80)
@given(surveys(sides=True), st.sampled_from(ORDERS), st.data())
def test_the_sparse_flow_is_the_best_within_minimums_and_a_supervisor(choices, order, data):
    market = build_market(choices, "last")
    graph, objective = market.graph, Objective.of(market, order)
    minimum = np.array([data.draw(st.sampled_from([0, 0, 0, 1])) for _ in range(graph.n)])
    limit, faults = data.draw(st.integers(1, 4)), judge(objective)

    def allowed(matching):
        load = np.bincount(np.ravel(graph.ends(np.array([*matching], int))), minlength=graph.n)
        return (load >= minimum).all() and load[-1] <= limit

    of = np.where(np.arange(graph.n) == graph.n - 1, 0, -1)
    supervisors = Supervisors(of, np.array([limit]), np.array([0]))
    found = Listed.of(market).best_flow(
        objective.costs, 0, minimum=minimum, supervisors=supervisors
    )
    best = min((faults(m)[1:] for m in matchings(graph) if allowed(m)), default=None)
    if best is None:
        assert found is None
    else:
        matching = dict.fromkeys(found[0].tolist(), 1)
        assert (faults(matching)[1:], allowed(matching), found[1]) == (best, True, True)


def test_those_left_over_fill_the_workshops_evenly():
    pupils = {f"p{i}": ["Clay"] for i in range(9)}
    places = ["Clay", "Film", "Drums"]
    capacities = {"Clay": 3, "Film": 10, "Drums": 5}
    market = pw.Market.from_rankings(pupils, places, capacities=capacities, unlisted="last")
    result = solve(unwrap(market))
    assert Counter(match.b for match in result.matches) == {"Clay": 3, "Film": 4, "Drums": 2}
    assert result.ranks_optimal
    assert "arrays" not in vars(unwrap(market).graph.pairs)


def test_each_ring_of_three_is_proved_to_cost_one_blocking_pair_in_a_large_market():
    people = np.arange(24)[:, None]
    lists = people - people % 3 + (people + np.array([1, 2])) % 3
    with patch.multiple(solver, _AT_ONCE=-1, _PART=100):
        result = solve(unwrap(pw.Market.from_lists(lists, unlisted="last")), whole=True)
    assert (len(result.blocking), result.whole_exists) == (8, False)
    assert result.notes == ["No arrangement in whole pairs has fewer blocking pairs."]


def test_people_with_equal_lists_have_equal_chances():
    lists = {"Star": [], "Ann": ["Star"], "Bo": ["Star"], "Cy": ["Star"]}
    market = unwrap(pw.Market.from_rankings(lists, unlisted="last"))
    lucky = Counter(solve(market, whole=True, seed=seed).matches[0].b for seed in range(90))
    assert min(lucky[name] for name in ("Ann", "Bo", "Cy")) >= 18


@pytest.mark.parametrize("whole", [False, True])
def test_no_time_still_gives_everyone_a_partner(whole):
    market = unwrap(pw.Market.from_lists((np.arange(40)[:, None] + [1, 5]) % 40, unlisted="last"))
    result = solve(market, Watch(0), whole=whole)
    assert (result.size, result.ranks_optimal) == (20, False)
    assert "time limit" in result.notes[-1]
