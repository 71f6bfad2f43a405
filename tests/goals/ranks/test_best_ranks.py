import csv
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ranks_oracle import ORDERS, rank_cases, whole
from unlisted_oracle import surveys

import pairwell as pw
from pairwell.api import unwrap
from pairwell.checks.ranks import better_matching, check_ranks, lead
from pairwell.checks.stability import blocking_edges
from pairwell.goals.ranks import heaviest, optimum, pool, solver
from pairwell.goals.ranks.solver import solve, stable_optimum
from pairwell.model.building.choices import build_market
from pairwell.model.errors import SelfCheckError
from pairwell.model.ranks import Objective

CASES = Path(__file__).parent / "cases"
fewer = settings(max_examples=settings.default.max_examples // 2)
shapes = pytest.mark.parametrize("two_sided", [True, False], ids=["two sides", "one pool"])


def profile(result, length):
    return np.bincount(result.match_ranks[0], minlength=length + 1)[1:].tolist()


def complete_pool(n):
    rng = np.random.default_rng(n)
    lists = [rng.permutation(np.delete(np.arange(n), v)) for v in range(n)]
    return unwrap(pw.Market.from_lists(lists))


@shapes
@given(data=st.data(), seed=st.integers(0, 99))
def test_the_result_is_the_best_of_all_matchings(two_sided, data, seed):
    case = data.draw(rank_cases(two_sided))
    result = solve(unwrap(case.market), case.order, case.favour, seed=seed)
    used = result.shares.edges.tolist()
    assert case.fits(used)
    assert case.worth(used) == min(map(case.worth, case.matchings()))
    assert result.optimal
    assert result.ranks_optimal


@shapes
@fewer
@given(data=st.data())
def test_the_check_gives_a_better_matching_exactly_when_there_is_one(two_sided, data):
    case = data.draw(rank_cases(two_sided))
    ordered = sorted(case.matchings(), key=case.worth)
    used = data.draw(st.sampled_from(ordered[:6]))
    objective = Objective.of(unwrap(case.market), case.order, case.favour)
    verdict = check_ranks(objective, whole(used), [])
    assert verdict.ok == (case.worth(used) == case.worth(ordered[0]))
    if not verdict.ok:
        rival = [match.edge for match in verdict.rival]
        assert case.fits(rival)
        assert case.worth(rival) < case.worth(used)


@fewer
@given(rank_cases(two_sided=False), st.integers(4, 9))
def test_weights_with_too_few_bits_never_give_a_wrong_proof(case, bits):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pool, "_BITS", bits)
        patch.setattr(pool, "_LATER_BITS", 1)
        patch.setattr(solver, "_SMALL_POOL", 0)
        result = solve(unwrap(case.market), case.order)
    used = result.shares.edges.tolist()
    best = min(map(case.worth, case.matchings()))
    assert case.fits(used)
    assert result.upper_bound >= -best[0]
    assert case.worth(used) == best or not result.ranks_optimal


@pytest.mark.parametrize("order", ["first", "worst"])
def test_more_ranks_than_one_weight_holds_are_still_proved(order):
    assert solve(complete_pool(28), order).ranks_optimal


@fewer
@given(rank_cases(two_sided=True))
def test_the_best_matching_is_stable_where_a_side_ranks_nobody(case):
    case = replace(case, edges=[(a, b, score, 1) for a, b, score, _ in case.edges])
    market = unwrap(case.market)
    shares = stable_optimum(Objective.of(market, case.order, case.favour), 0)
    assert not len(blocking_edges(market.graph, shares))
    assert case.worth(shares.edges.tolist()) == min(map(case.worth, case.matchings()))


@fewer
@given(surveys(most=7), st.sampled_from(ORDERS), st.sampled_from([120, 8]))
def test_leaving_out_unlisted_pairs_gives_the_same_optimum(choices, order, bits):
    market = build_market(choices, "last")
    written_out = replace(market, graph=market.graph.keeping(np.arange(market.n_edges)))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(solver, "_SMALL_POOL", 0)
        best = solve(written_out, order).shares.edges
        patch.setattr(pool, "_BITS", bits)
        patch.setattr(pool, "_LATER_BITS", bits // 3)
        result = solve(market, order)
    assert result.ranks.optimal or bits < 120
    assert result.upper_bound >= len(best)
    if result.ranks.optimal:
        assert lead(Objective.of(written_out, order), best, result.shares.edges) == 0


def test_blocking_pairs_are_listed():
    market = pw.Market.from_rankings({"A": ["x", "y"], "B": ["x"]}, {"x": ["A", "B"], "y": ["A"]})
    assert solve(unwrap(market)).blocking == (("A", "x"),)
    assert stable_optimum(Objective.of(unwrap(market)), 0) is None


@pytest.mark.parametrize("order", ORDERS)
def test_a_wrong_flow_is_caught(order, monkeypatch):
    market = unwrap(pw.Market.from_rankings({"A": ["x", "y"]}, ["x", "y"]))
    second = np.flatnonzero(market.graph.score_a == market.graph.score_a.min())
    monkeypatch.setattr(optimum, "best_flow", lambda *_, **__: second)
    with pytest.raises(SelfCheckError):
        solve(market, order)


def test_a_long_chain_is_solved_and_checked(both_ways):
    # Everyone can have their first choice only if one is left out, so all have their second.
    n = 300
    lists = {v: [f"p{v + 1}", f"p{v}"] for v in range(n - 1)} | {n - 1: [f"p{n - 1}"]}
    market = unwrap(pw.Market.from_rankings(lists, [f"p{v}" for v in range(n)]))
    assert profile(solve(market), 2) == [1, n - 1]
    firsts = np.flatnonzero(Objective.of(market).ranks[0] == 1)[:-1]
    assert len(better_matching(market.graph, firsts, [])) == n


def test_equal_lists_have_equal_chances_in_one_pool(monkeypatch):
    monkeypatch.setattr(solver, "_SMALL_POOL", 0)
    market = unwrap(pw.Market.from_rankings({"H": [list("ABC")]} | {v: ["H"] for v in "ABC"}))
    won = Counter(int(solve(market, seed=seed).shares.edges[0]) for seed in range(300))
    assert len(won) == 3
    assert min(won.values()) > 75


@shapes
def test_no_time_gives_a_matching_and_no_proof(two_sided):
    lists = [[3, 1, 2], [3, 2, 0], [3, 1, 0], [2, 0, 1]]
    result = solve(unwrap(pw.Market.from_lists(lists, lists if two_sided else None)), time_limit=0)
    assert result.size == (4 if two_sided else 2)
    assert not result.ranks_optimal
    assert "time limit" in result.notes[-1]


def test_a_long_run_in_its_own_process_agrees_and_can_be_stopped(monkeypatch):
    market, seen = complete_pool(8), []
    here = solve(market)
    monkeypatch.setattr(heaviest, "_APART_FROM", 0)
    assert solve(market, progress=seen.append).matches == here.matches
    assert seen[-1][:2] == (4, 4)
    answers = iter([False, True])
    n = 3000  # far more than a tenth of a second's work
    links = [(v, (v * k + 1) % n, v % 97 + k) for v in range(n) for k in (1, 7, 31)]
    assert heaviest.heaviest(n, links, answers.__next__) is None


def test_couples_and_thresholds_are_refused():
    with pytest.raises(pw.InputError, match="Thresholds"):
        solve(unwrap(pw.Market.from_edges([0], [1], [1], [1], gamma_a=1, gamma_b=1)))
    lists = {"A": ["x"], "B": ["x"]}, {"x": ["A", "B"]}
    with pytest.raises(pw.InputError, match="couples"):
        solve(unwrap(pw.Market.from_rankings(*lists, {"x": 2}, [("A", "B")])))


def read_case(name):
    return unwrap(pw.read(CASES / f"{name}.csv", CASES / f"{name}.places.csv"))


def test_nobody_gets_a_needless_third_choice():
    assert profile(solve(read_case("needless_third_choice")), 3) == [3, 3, 0]


def test_indifferent_people_are_spread_evenly():
    result = solve(read_case("uneven_when_indifferent"))
    assert Counter(match.b for match in result.matches) == {"Room A": 6, "Room B": 6}


def test_glasgow_projects(public_data):
    folder = public_data / "glasgow-projects"
    rows = csv.DictReader((folder / "answers.csv").read_text().splitlines())
    rows = [row for row in rows if row["supervisor_caps"] == "no"]
    assert rows
    for row in rows:
        market = unwrap(pw.read(folder / f"{row['file']}.soi"))
        for order, column in (("first", "greedy_max_profile"), ("worst", "generous_max_profile")):
            wanted = list(map(int, row[column].split()))
            assert profile(solve(market, order), len(wanted)) == wanted
        total = solve(market)
        assert total.size == int(row["max_size"])
        assert total.match_ranks[0].sum() == int(row["min_cost_of_max_size"])
