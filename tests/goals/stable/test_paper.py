"""Sections 2.1 and 3.1 of Csáji's paper."""

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from stable_oracle import Case, cases

import pairwell as pw
from pairwell.api import unwrap
from pairwell.goals.engine.space import Space
from pairwell.kernels.copies import copy_edges

SEEDS = st.integers(0, 9)
SEATS = st.sampled_from([None, "one end"])


def assert_stable_and_two_thirds(case, seed):
    result = case.solve(rounds=0, seed=seed)
    shares = case.shares_of(result)
    assert case.is_matching(shares)
    assert case.is_stable(shares)
    assert 3 * result.size >= 2 * case.largest_stable()
    assert sum(map(len, result.cycles)) == shares.count(0.5)


@given(SEATS.flatmap(lambda seats: cases(thresholds=True, capacities=seats)), SEEDS)
def test_theorem_1_gamma_stable_and_two_thirds_of_the_largest(both_ways, case, seed):
    assert_stable_and_two_thirds(case, seed)


@given(SEATS.flatmap(lambda seats: cases(capacities=seats)), SEEDS)
def test_theorem_2_weakly_stable_and_two_thirds_of_the_largest(both_ways, case, seed):
    assert_stable_and_two_thirds(case, seed)


@given(cases(ties=False, capacities="any", most_edges=7), SEEDS)
def test_with_strict_lists_all_stable_half_matchings_have_one_size(both_ways, case, seed):
    result = case.solve(seed=seed)
    assert case.is_stable(case.shares_of(result))
    assert {sum(shares) for shares in case.matchings() if case.is_stable(shares)} == {result.size}
    assert result.optimal


@given(cases(most_edges=5), st.lists(st.integers(0, 6), min_size=5, max_size=5))
def test_lemma_1_no_fractional_matching_beats_the_best_half_matching(case, sixths):
    shares = [Fraction(k, 6) for k in sixths[: len(case.edges)]]
    if case.is_matching(shares) and case.is_stable(shares):
        assert sum(shares) <= case.largest_stable()


def test_the_ratio_of_two_thirds_is_reached():
    # The proof rules out augmenting paths of one or three edges. This one has five.
    path = Case([(v, v + 1, 2 if v == 1 else 1, 1) for v in range(5)])
    assert path.largest_stable() == 3
    assert min(path.solve(rounds=0, seed=seed).size for seed in range(20)) == 2


def expanded_list(market, agent, copy_names):
    space = Space.of(unwrap(market).graph, 0)
    copies = copy_edges(space.lists.links, space.keenness)
    entries = range(*space.lists.start[agent : agent + 2])
    placed = sorted(
        (position, f"{market.agents[space.lists.other[entry]]}{copy}")
        for entry in entries
        for position, copy in zip(copies.place[entry], copy_names, strict=True)
    )
    return " ".join(name for _, name in placed)


def test_the_worked_list_of_section_3_1_1(both_ways):
    others = {name: ["i"] for name in "efgh"}
    market = pw.Market.from_rankings({"i": ["e", ["f", "g"], "h"], **others})
    printed = "ei e0 fi gi f0 g0 hi h0 ej fj gj hj"
    lottery = printed.translate(str.maketrans("fg", "gf"))
    assert expanded_list(market, 0, "i0j") in (printed, lottery)


def test_four_copies_stand_by_score_less_gamma_and_less_delta(both_ways):
    market = pw.Market.from_edges(
        ["i", "i", "i"], ["e", "f", "g"], [9, 8, 5], 1, gamma_a=1, delta_a=4
    )
    assert expanded_list(market, 0, "1234") == "e1 e2 f1 e3 f2 g1 f3 g2 g3 e4 f4 g4"


@given(cases(thresholds=True, capacities="any"), st.randoms(use_true_random=True))
def test_check_finds_exactly_the_blocking_edges_of_any_fractional_matching(case, chance):
    shares = [Fraction(chance.choice([0, 0, 1, 2, 3, 4, 6, 6]), 6) for _ in case.edges]
    while not case.is_matching(shares):
        shares[chance.randrange(len(shares))] = 0
    triples = [(*case.edges[i][:2], float(x), i) for i, x in enumerate(shares)]
    verdict = pw.check(case.market(), triples, **case.options)
    assert verdict.blocking == [case.edges[edge][:2] for edge in case.blocking(shares)]
    assert verdict.ok == case.is_stable(shares)


@pytest.mark.parametrize(
    ("options", "blocks"),
    [
        ({}, True),
        ({"gamma": 0.2}, True),  # γ-min: 0.3 - 0.1 is a gain of 0.2
        ({"gamma": 0.2000000001}, False),
        ({"delta": 0.5}, True),  # γ-max: one gains 0.5, and the other anything
        ({"delta": 0.51}, False),
        ({"gamma": 0.2, "delta": 0.5}, True),
        ({"gamma": 0.21, "delta": 0.5}, False),
        ({"gamma": np.inf}, False),
    ],
)
def test_gamma_min_gamma_max_and_both(options, blocks):
    market = pw.Market.from_edges([0, 1, 2], [1, 2, 3], [1, 0.3, 0.2], [0.1, 0.7, 1])
    assert pw.check(market, [(0, 1), (2, 3)], **options).ok != blocks
    assert pw.stable(market, exact=True, **options).size >= (1 if blocks else 2)
    assert pw.stable(market, exact=True, whole=True, **options).size == (1 if blocks else 2)


def test_the_score_for_being_unmatched_decides_whether_an_idle_pair_blocks():
    market = pw.Market.from_edges(["Ann"], ["Bo"], [1], [1])
    assert not pw.check(market, [], gamma=2).ok
    assert pw.check(market, [], gamma=2, unmatched_score=0).ok
    assert not pw.check(market, [], gamma=2, unmatched_score=-1).ok
