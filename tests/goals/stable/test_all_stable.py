import csv
import os
import signal
import threading
from dataclasses import replace

import couples_oracle
import numpy as np
import pytest
import rules_oracle
from hypothesis import given, settings
from hypothesis import strategies as st
from stable_oracle import cases
from strict_oracle import irving_leather, opposed_case, opposed_cases, whole_stable

import pairwell as pw
from pairwell.api import unwrap
from pairwell.goals.stable.enumeration import formula
from pairwell.goals.stable.enumeration.solver import all_stable, count_stable
from pairwell.goals.stable.strict import counting
from pairwell.goals.stable.strict.poset import Poset
from pairwell.model.errors import SelfCheckError
from pairwell.model.graph import Shares, Thresholds


def listed(market, limit=None):
    return [tuple(result.shares.edges.tolist()) for result in all_stable(unwrap(market), limit)]


def indifferent(n):
    """Every one of the n! ways to pair off two sides is stable."""
    a, b = np.divmod(np.arange(n * n), n)
    return pw.Market.from_edges(a, b, np.ones(n * n), np.ones(n * n), two_sided=True)


def agrees_with_brute_force(case):
    market, wanted = case.market(), whole_stable(case)
    results = list(all_stable(unwrap(market)))
    assert sorted(map(case.shares_of, results)) == sorted(wanted)
    assert count_stable(unwrap(market)) == len(wanted)
    assert all(result.upper_bound >= max(map(sum, wanted)) for result in results[:2])


@given(opposed_cases(two_sided=True) | opposed_cases(two_sided=False))
def test_strict_lists(case):
    agrees_with_brute_force(case)


@settings(max_examples=60)
@given(cases(capacities="any") | cases(thresholds=True, capacities="any"), st.sampled_from([2, 99]))
def test_ties_and_thresholds(case, batch):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(formula, "_BATCH", batch)
        agrees_with_brute_force(replace(case, unmatched=None))


@settings(max_examples=50)
@given(couples_oracle.instances())
def test_couples(instance):
    market = unwrap(instance.market())
    wanted = [sorted(m.items()) for m in instance.matchings() if not instance.blocking(m)]
    found = [sorted(match[:2] for match in result.matches) for result in all_stable(market)]
    assert sorted(found) == sorted(wanted)
    assert count_stable(market) == len(wanted)


@settings(max_examples=100)
@given(st.integers(0, 2**32), st.booleans())
def test_rules(seed, only_pairs):
    case = rules_oracle.random_case(seed, only_pairs=only_pairs)
    allowed = [m for m in case.matchings() if case.allows(m) and not any(map(case.age, m))]
    wanted = [sorted(m) for m in allowed if not case.blocking(m)]
    results = list(pw.all_stable(case.market))
    assert sorted(sorted(rules_oracle.pairs_of(result)) for result in results) == sorted(wanted)
    assert pw.count_stable(case.market) == len(wanted)
    assert all(result.upper_bound >= max(map(len, wanted)) for result in results[:2])


def test_rules_that_only_bar_pairs_leave_strict_lists_to_rotations():
    table = np.arange(32)[:, None] ^ np.arange(32)
    first = {f"a{v}": [f"b{w}" for w in row] for v, row in enumerate(table)}
    second = {f"b{v}": [f"a{w}" for w in row[::-1]] for v, row in enumerate(table)}
    market = pw.Market.from_rankings(first | {"late": ["b0"]}, second).with_rules(without=["late"])
    assert pw.count_stable(market) == pw.count_stable(irving_leather(32))


def test_a_rule_that_thresholds_cannot_honour_is_refused():
    market = pw.Market.from_edges(["A"], ["p"], [1], [1], gamma_a=[1], gamma_b=[1])
    with pytest.raises(pw.InputError, match="thresholds cannot honour minimum"):
        pw.count_stable(market.with_rules(minimum={"p": 1}))


@pytest.mark.parametrize("two_sided", [True, False])
def test_rotations_agree_with_the_exact_model_beyond_brute_force(two_sided):
    counts = []
    for seed in range(15):
        market = unwrap(opposed_case(seed, two_sided=two_sided, agents=12, edges=44).market())
        any_gain = Thresholds(*np.zeros((4, market.n_edges)))
        modelled = replace(market, graph=replace(market.graph, thresholds=any_gain))
        counts.append(count_stable(market))
        assert counts[-1] == count_stable(modelled) == len(list(all_stable(market)))
    assert max(counts) > 50


def test_the_counts_of_irving_and_leather(both_ways):
    counts = [count_stable(unwrap(irving_leather(n))) for n in (2, 4, 8, 16)]
    assert counts == [2, 10, 268, 195_472]
    assert len(set(listed(irving_leather(8)))) == 268


@pytest.mark.parametrize("two_sided", [True, False])
@pytest.mark.parametrize("scores", [([2, 1], [1, 2]), ([1, 1], [1, 1])], ids=["strict", "tied"])
def test_counts_multiply_over_independent_parts(scores, two_sided):
    a = np.arange(70).repeat(2)
    market = pw.Market.from_edges(a, a + 70, scores[0] * 70, scores[1] * 70, two_sided=two_sided)
    told = []
    assert count_stable(unwrap(market), told.append) == 2**70
    assert told == sorted(told)
    assert told[0] < told[-1] == 2**70


def test_a_tie_in_one_part_leaves_the_others_to_rotations():
    a, b = np.divmod(np.arange(32 * 32), 32)
    ends, scores = (np.r_[a, 32, 32], np.r_[b, 32, 33]), (np.r_[-(a ^ b), 1, 1], np.r_[a ^ b, 1, 1])
    market = pw.Market.from_edges(*ends, *scores, two_sided=True)
    assert count_stable(unwrap(market)) == 2 * count_stable(unwrap(irving_leather(32))) > 10**11


@pytest.mark.parametrize("market", [irving_leather(64), indifferent(15)], ids=["strict", "tied"])
def test_listing_is_lazy_and_repeats(market):
    first = listed(market, 20)
    assert len(set(first)) == 20
    assert listed(market, 7) == first[:7]
    assert listed(market, 0) == []


def test_the_first_is_best_for_the_side_that_stable_favours():
    market = irving_leather(8)
    assert listed(market, 1) == [tuple(match.edge for match in pw.stable(market).matches)]


def test_a_market_without_pairings_has_the_empty_matching():
    market = pw.Market.from_rankings({"Ann": ["Bo"], "Bo": ["Cy"], "Cy": ["Ann"]})
    assert (listed(market), count_stable(unwrap(market))) == ([()], 1)


@pytest.mark.parametrize("limit", [-1, 1.5, "3", True])
def test_a_bad_limit_is_refused_at_once(limit):
    with pytest.raises(pw.InputError, match="The limit is"):
        all_stable(unwrap(irving_leather(2)), limit)


def test_too_many_linked_rotations_are_refused(monkeypatch):
    monkeypatch.setattr(counting, "_MOST_LINKED", 27)
    with pytest.raises(pw.InputError, match="28 rotations depend on one another"):
        count_stable(unwrap(irving_leather(8)))


@pytest.mark.parametrize("edges", [[0], [0, 1, 2, 3]], ids=["blocked", "overfull"])
def test_a_wrong_matching_is_never_yielded(monkeypatch, edges):
    monkeypatch.setattr(Poset, "shares", lambda *_: Shares(np.array(edges), np.ones(len(edges))))
    with pytest.raises(SelfCheckError):
        listed(irving_leather(2))


def test_ctrl_c_ends_a_count_by_the_exact_model():
    timer = threading.Timer(0.05, os.kill, [os.getpid(), signal.SIGINT])
    with pytest.raises(KeyboardInterrupt):
        count_stable(unwrap(indifferent(15)), lambda count: count == 1 and timer.start())


def test_the_published_counts_with_supervisors_who_rank(public_data):
    folder = public_data / "spa-olaosebikan"
    for row in csv.DictReader((folder / "answers.csv").read_text().splitlines()):
        market = unwrap(pw.read(folder / row["file"]))
        assert count_stable(market) == len(list(all_stable(market))) == int(row["count_published"])
