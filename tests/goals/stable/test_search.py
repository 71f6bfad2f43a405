"""The search, the bound and the exact model, against enumeration."""

import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from stable_oracle import any_case

import pairwell as pw
from pairwell.api import unwrap
from pairwell.goals.engine.progress import Watch
from pairwell.goals.engine.space import Space
from pairwell.goals.stable.exact import any_whole_stable, largest_stable
from pairwell.kernels.runtime import forced
from pairwell.model.building.thresholds import with_thresholds

EVERY_KIND = st.one_of(any_case(), any_case(capacities="any", most_edges=7))
SEEDS = st.integers(0, 9)


@given(EVERY_KIND, SEEDS)
def test_search_is_stable_never_shrinks_and_stays_within_an_honest_bound(both_ways, case, seed):
    paper, result = case.solve(rounds=0, seed=seed), case.solve(seed=seed)
    optimum, shares = case.largest_stable(), case.shares_of(result)
    assert case.is_matching(shares)
    assert case.is_stable(shares)
    assert paper.size <= result.size <= optimum <= min(result.upper_bound, paper.upper_bound)
    assert result.optimal == (result.size == result.upper_bound)
    assert sum(map(len, result.cycles)) == sum(match.share == 0.5 for match in result.matches)
    if result.size == paper.size:
        assert len(result.cycles) <= len(paper.cycles)


@given(EVERY_KIND, SEEDS)
def test_exact_reaches_the_optimum(case, seed):
    result = case.solve(exact=True, rounds=0, seed=seed)
    assert case.is_stable(case.shares_of(result))
    assert result.size == result.upper_bound == case.largest_stable()
    assert result.optimal


@given(EVERY_KIND, st.booleans(), st.booleans())
def test_the_model_alone_reaches_the_optimum_with_or_without_pruning(case, whole, prune):
    graph = with_thresholds(
        unwrap(case.market()).graph, None, None, case.options.get("unmatched_score")
    )
    space = Space.of(graph, 0)
    space = space.pruned() if prune else space
    found = any_whole_stable(space, Watch(), 10, lambda: None) if whole else None
    if not whole or found.shares:
        start = found.shares if whole else unwrap(case.solve(rounds=0)).shares
        found = largest_stable(space, start, 99, Watch(), whole=whole)
    assert found.finished
    assert (found.shares and found.shares.size) == case.largest_stable(whole)


@given(EVERY_KIND)
def test_pruning_keeps_every_edge_of_every_stable_matching(both_ways, case):
    graph = with_thresholds(
        unwrap(case.market()).graph, None, None, case.options.get("unmatched_score")
    )
    kept = set((Space.of(graph, 0).pruned().lists.end >> 1).tolist())
    for shares in case.matchings():
        if set(np.flatnonzero(shares)) - kept:
            assert not case.is_stable(shares)


@settings(max_examples=25)
@given(st.integers(0, 999), st.booleans(), st.booleans(), st.sampled_from([None, 2]), st.booleans())
def test_python_and_compiled_kernels_make_the_same_choices(seed, sides, whole, delta, seats):
    plain = unwrap(pw.generate(60, 5, grades=4, two_sided=sides, seed=seed)).graph
    capacities = {int(v): 1 + int(v) % 3 for v in plain.b} if seats else None
    market = pw.Market.from_edges(plain.a, plain.b, plain.score_a, plain.score_b, None, capacities)
    results = []
    for compiled in False, True:
        with forced(compiled=compiled):
            results.append(pw.stable(market, rounds=12, whole=whole, delta=delta, seed=seed))
    assert results[0].matches == results[1].matches
    assert results[0].upper_bound == results[1].upper_bound


def mean_rank(result):
    return np.mean(unwrap(result).match_ranks)


def test_the_search_places_more_than_the_paper_and_is_repeatable():
    market = pw.generate(200, 4, grades=3, seed=1)
    result = pw.stable(market)
    assert result.size == pw.stable(market, exact=True).size > pw.stable(market, rounds=0).size
    assert result.matches == pw.stable(market).matches


def test_at_one_size_the_search_improves_ranks():
    market = pw.generate(60, 59, grades=4, two_sided=True)
    paper, result = pw.stable(market, rounds=0), pw.stable(market)
    assert result.size == paper.size == 30
    assert mean_rank(result) <= mean_rank(paper)
    market = pw.generate(200, 12, grades=4, two_sided=True)
    assert mean_rank(pw.stable(market)) < mean_rank(pw.stable(market, rounds=0))


@pytest.mark.parametrize("seed", range(8))
def test_two_triangles_joined_by_an_edge_become_three_pairs(seed):
    a, b = [0, 1, 2, 3, 4, 5, 0], [1, 2, 0, 4, 5, 3, 3]
    result = pw.stable(pw.Market.from_edges(a, b, [1] * 7, [1] * 7), seed=seed)
    assert sorted(result.pairs) == [(0, 3), (1, 2), (4, 5)]


def test_a_callback_sees_sizes_rise_and_may_end_the_search():
    market, seen = pw.generate(300, 3, grades=2), []

    def watch(progress):
        seen.append(progress)
        if len(seen) == 3:
            raise StopIteration

    result = pw.stable(market, rounds=10**9, progress=watch)
    assert len(seen) == 3
    assert seen[0].size < seen[-1].size == result.size <= seen[-1].upper_bound
    assert "was stopped" in result.notes[-1]


@pytest.mark.parametrize("whole", [False, True])
def test_ctrl_c_gives_the_best_checked_result_so_far(whole):
    market = pw.generate(300, 3, grades=2)

    def interrupt(progress):
        if progress.size > pw.stable(market, rounds=0).size:
            raise KeyboardInterrupt

    result = pw.stable(market, rounds=10**9, exact=True, whole=whole, progress=interrupt)
    assert pw.check(market, result).blocking == result.blocking
    assert result.size > pw.stable(market, rounds=0, whole=whole).size
    assert "was interrupted" in result.notes[-1]


def test_a_time_limit_gives_a_stable_result_with_its_bound():
    market = pw.generate(300, 3, grades=2)
    result = pw.stable(market, exact=True, time_limit=0)
    assert pw.check(market, result).ok
    assert result.size < result.upper_bound
    assert "time limit" in result.notes[-1]


def test_a_result_pickles_before_its_bound_is_worked_out():
    result = pw.stable(pw.generate(40, 3, grades=2), rounds=0)
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.matches, copy.upper_bound) == (result.matches, result.upper_bound)
