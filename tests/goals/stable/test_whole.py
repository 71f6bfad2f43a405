"""Whole pairs, against enumeration."""

import random

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from stable_oracle import Case, any_case, cases

import pairwell as pw
from pairwell.api import unwrap

EVERY_KIND = st.one_of(any_case(most_edges=10), any_case(capacities="any"))


def whole_shares(case, result):
    """Return the shares, having seen that they are whole and their blocking pairs truly listed."""
    shares = case.shares_of(result)
    assert set(shares) <= {0, 1}
    assert case.is_matching(shares)
    assert result.blocking == [case.edges[edge][:2] for edge in case.blocking(shares)]
    return shares


@given(EVERY_KIND, st.sampled_from([None, 0]), st.integers(0, 9))
def test_whole_pairs_say_only_what_is_true(both_ways, case, rounds, seed):
    result = case.solve(whole=True, rounds=rounds, seed=seed)
    whole_shares(case, result)
    optimum = case.largest_stable(whole=True)
    assert unwrap(result).whole_exists in (optimum is not None, None)
    assert result.upper_bound >= (optimum or 0)
    assert not (result.optimal and (result.blocking or result.size != optimum))
    if rounds is None:  # small markets are always settled
        assert unwrap(result).whole_exists == (optimum is not None) == (not result.blocking)


@given(EVERY_KIND, st.sampled_from([None, 0]))
def test_exact_gives_the_largest_stable_or_else_the_least_blocked(case, rounds):
    result = case.solve(whole=True, exact=True, rounds=rounds)
    whole_shares(case, result)
    best = min((len(case.blocking(shares)), -sum(shares)) for shares in case.matchings(whole=True))
    assert (len(result.blocking), -result.size) == best
    assert result.optimal == (not result.blocking)


@given(cases(ties=False, most_edges=12))
def test_no_other_member_of_the_cycle_would_cause_fewer_blocking_pairs(case):
    halves = case.solve()
    if len(halves.cycles) == 1:
        shares = case.shares_of(halves)
        roundings = [
            other
            for other in case.matchings(whole=True)
            if sum(other) == halves.size - 0.5
            and all(x == y or x == 0.5 for x, y in zip(shares, other, strict=True))
        ]
        fewest = min(len(case.blocking(other)) for other in roundings)
        assert 0 < len(case.solve(whole=True).blocking) <= fewest


def test_those_left_out_of_two_cycles_pair_up():
    triangles = [(v + k, (v + 1) % 3 + k, 3, 2) for k in (0, 3) for v in range(3)]
    result = Case([*triangles, (1, 5, 1, 1)]).solve(whole=True)
    assert sorted(result.pairs) == [(1, 5), (2, 0), (3, 4)]
    assert unwrap(result).whole_exists is False


@pytest.mark.parametrize("seed", range(12))
def test_an_even_class_that_named_three_each_is_all_paired(seed):
    chance, n = random.Random(seed), 4 + 4 * seed
    lists = {v: chance.sample([w for w in range(n) if w != v], 3) for v in range(n)}
    result = pw.stable(pw.Market.from_rankings(lists, unlisted="last"), whole=True, seed=seed)
    assert (len(result.pairs), result.unmatched) == (n // 2, [])


def test_a_shared_ranking_with_ties_needs_no_exact_solver(monkeypatch):
    monkeypatch.setattr("pairwell.goals.stable.whole._MOST_ENTRIES", 0)
    a, b = np.triu_indices(91, 1)
    result = pw.stable(pw.Market.from_edges(a, b, -b // 3, -a // 3), whole=True, rounds=1)
    assert (result.size, result.blocking, result.optimal) == (45, [], True)


@pytest.mark.parametrize("seed", range(4))
def test_fewer_blocking_pairs_come_before_the_ranks_that_were_asked_for(seed):
    rng = np.random.default_rng(seed)
    lists = {v: [w for w in rng.permutation(15).tolist() if w != v] for v in range(15)}
    market = pw.Market.from_rankings(lists)
    fewest = pw.stable(market, whole=True, exact=True).blocking
    assert len(pw.stable(market, whole=True, ranks="total").blocking) == len(fewest)
