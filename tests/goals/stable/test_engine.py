"""The lists and the stable partition, on strict markets."""

import itertools
import math
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from stable_oracle import cases

import pairwell as pw
from pairwell.api import unwrap
from pairwell.kernels.lists import build_lists
from pairwell.kernels.runtime import forced

AWKWARD = [0.0, -0.0, 1e-300, -1e-300, 1e300, 2e300, -1e300, 1.0, 1 + 1e-12, 1 - 1e-12, -2.5, 7.0]


@settings(max_examples=40)
@given(st.integers(0, 999), st.integers(1, 300))
def test_lists_are_sorted_by_exact_score_and_mirror_each_other(both_ways, seed, m):
    chance = np.random.default_rng(seed)
    a, b = chance.integers(0, 2, m, np.int32), chance.integers(2, 5, m, np.int32)
    scores = chance.choice(AWKWARD[seed % 2 * 10 :], (m, 2))
    lists = build_lists(6, a, b, scores[:, 0].copy(), scores[:, 1].copy(), seed)
    owner, score = lists.owners(), scores.reshape(-1)[lists.end]
    same_list = owner[1:] == owner[:-1]
    assert (owner == np.c_[a, b].reshape(-1)[lists.end]).all()
    assert (score[1:] <= score[:-1])[same_list].all()
    assert (lists.tied[1:] == (same_list & (score[1:] == score[:-1]))).all()
    assert (lists.end[lists.mirror] == lists.end ^ 1).all()
    assert (lists.other == owner[lists.mirror]).all()


def test_threads_build_the_same_lists_as_one_core(monkeypatch):
    market = pw.generate(300, 8, grades=3)
    alone = pw.stable(market, rounds=0, delta=2).matches
    monkeypatch.setattr("pairwell.kernels.runtime.threads_for", lambda work: 3)
    assert pw.stable(market, rounds=0, delta=2).matches == alone


def test_ties_are_broken_by_the_seed_and_not_by_order():
    market = pw.Market.from_rankings(
        {"Hub": [["A", "B", "C"]], "A": ["Hub"], "B": ["Hub"], "C": ["Hub"]}
    )
    winners = [pw.stable(market, seed=seed).pairs[0][1] for seed in range(300)]
    assert all(70 < winners.count(name) < 130 for name in "ABC")


def test_26_of_27_markets_of_four_have_a_whole_stable_matching():
    # Renaming the others lets the first agent keep one list.
    orders = [itertools.permutations(set(range(4)) - {v}) for v in (1, 2, 3)]
    markets = [pw.Market.from_lists([(1, 2, 3), *rest]) for rest in itertools.product(*orders)]
    assert sum(not pw.stable(market).cycles for market in markets) * 27 == 26 * len(markets)


def complete_lists(n, chance):
    others = (np.arange(n)[:, None] + np.arange(1, n)) % n
    return chance.permuted(others, axis=1)


@pytest.mark.parametrize(
    ("n", "published", "trials"),
    [(8, 0.91005, 3000), (20, 0.82924, 3000), (128, 0.60986, 1500), (1024, 0.38270, 150)],
)
def test_mertens_probabilities_of_a_whole_stable_matching(n, published, trials):
    chance = np.random.default_rng(n)
    markets = (pw.Market.from_lists(complete_lists(n, chance)) for _ in range(trials))
    with forced(compiled=True):
        solvable = sum(not pw.stable(market).cycles for market in markets) / trials
    assert abs(solvable - published) < 3 * math.sqrt(published * (1 - published) / trials)


@settings(max_examples=40)
@given(st.integers(2, 12), st.integers(0, 99), st.sampled_from([{}, {"whole": True}, {"gamma": 2}]))
def test_complete_lists_behave_like_the_same_rankings(both_ways, n, seed, options):
    table = complete_lists(n, np.random.default_rng(seed))
    plain = pw.Market.from_rankings({v: sorted(row) for v, row in enumerate(table.tolist())})
    market = pw.Market.from_lists(table)
    a, b = np.triu_indices(n, 1)
    score = [
        [n - 1 - table[v].tolist().index(w) for v, w in zip(*ends, strict=True)]
        for ends in ((a, b), (b, a))
    ]
    edges = pw.Market.from_edges(a, b, *score, two_sided=False)
    assert pw.stable(market, **options).matches == pw.stable(edges, **options).matches
    arbitrary = pw.stable(plain).pairs
    assert pw.check(pw.Market.from_lists(table), arbitrary) == pw.check(edges, arbitrary)
    assert market.rankings() == dict(enumerate(table.tolist()))


@settings(max_examples=60)
@given(st.integers(0, 9999))
def test_larger_pools_with_capacities_leave_only_disjoint_odd_cycles(both_ways, seed):
    chance = random.Random(seed)
    graph = unwrap(pw.generate(chance.randint(4, 30), chance.randint(2, 12), seed=seed)).graph
    seats = {v: chance.randint(1, 4) for v in {*graph.a.tolist(), *graph.b.tolist()}}
    market = pw.Market.from_edges(graph.a, graph.b, graph.score_a, graph.score_b, None, seats)
    result = pw.stable(market, seed=seed)
    assert pw.check(market, result.matches).ok
    assert sum(map(len, result.cycles)) == sum(match.share == 0.5 for match in result.matches)


@given(cases(ties=False, capacities="any"), st.sampled_from("ab"))
def test_the_favoured_side_does_at_least_as_well_as_in_any_stable_matching(case, favour):
    if sides := case.market().sides:
        ours = case.shares_of(case.solve(favour=favour))
        for other in filter(case.is_stable, case.matchings(whole=True)):
            for agent in sides["ab".index(favour)]:
                pairs = zip(
                    sorted(case.held(agent, ours)), sorted(case.held(agent, other)), strict=True
                )
                assert all(mine >= theirs for mine, theirs in pairs)


def test_those_who_take_one_partner_are_favoured_whichever_side_they_are():
    residents, hospitals = (
        {"r": ["A", "B"], "s": ["B", "A"]},
        {"A": ["s", "r"], "B": ["r", "s"], "C": []},
    )
    market = pw.Market.from_rankings(hospitals, residents, {"C": 2})
    assert pw.stable(market).pairs == [("A", "r"), ("B", "s")]
    assert pw.stable(market, favour="a").pairs == [("A", "s"), ("B", "r")]


def test_a_long_odd_cycle_needs_no_recursion():
    n = 20_001
    result = pw.stable(pw.Market.from_edges(np.arange(n), (np.arange(n) + 1) % n, 2, 1))
    assert (result.size, list(map(len, result.cycles))) == (n / 2, [n])
