import csv
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from strict_oracle import figures, opposed_case, opposed_cases, whole_stable

import pairwell as pw
from pairwell.api import unwrap
from pairwell.goals.stable.enumeration.solver import all_stable, count_stable
from pairwell.model.ranks import ORDERS


def best(market, order, favour="both", **options):
    return unwrap(pw.stable(market, ranks=order, favour=favour, **options))


def is_best_of(case, rivals, favours):
    for order in ORDERS:
        for favour in favours:
            result = best(case.market(), order, favour)
            shares = case.shares_of(result)
            assert shares in rivals
            assert result.ranks_optimal
            least = min(figures(case, rival, order, favour) for rival in rivals)
            assert figures(case, shares, order, favour) == least


@settings(max_examples=60)
@given(opposed_cases(two_sided=True))
def test_two_sides(case):
    is_best_of(case, whole_stable(case), ["a", "b", "both"])


@settings(max_examples=60)
@given(opposed_cases(two_sided=False, agents=6, edges=8))
def test_one_pool_against_every_stable_half_matching(case):
    is_best_of(case, [shares for shares in case.matchings() if case.is_stable(shares)], ["both"])


@settings(max_examples=25)
@given(st.integers(0, 2**32), st.booleans())
def test_larger_markets_against_the_list_of_all(seed, two_sided):
    case = opposed_case(seed, two_sided=two_sided, agents=8, edges=26)
    if rivals := [case.shares_of(result) for result in all_stable(unwrap(case.market()))]:
        is_best_of(case, rivals, ["both"])


def test_an_odd_cycle_stays_while_the_rest_is_bettered():
    a, b = [0, 1, 2, 3, 3], [1, 2, 0, 4, 4]
    market = pw.Market.from_edges(a, b, [2, 2, 2, 9, 1], [1, 1, 1, 1, 2])
    for seed in range(4):
        edges, share = best(market, "score", seed=seed).shares
        assert (edges.tolist(), share.tolist()) == ([0, 1, 2, 3], [0.5, 0.5, 0.5, 1])


@pytest.mark.parametrize("two_sided", [True, False])
def test_the_seed_chooses_fairly_among_equals(two_sided):
    market = pw.Market.from_edges([0, 0], [1, 1], [2, 1], [1, 2], two_sided=two_sided)
    chosen = Counter(best(market, "total", seed=seed).shares.edges[0] for seed in range(60))
    assert min(chosen[0], chosen[1]) >= 20


def test_huge_scores_do_not_overflow():
    a, b = np.divmod(np.arange(64), 8)
    score_a, score_b = 8 - (a ^ b), 1 + (a ^ b)
    market = pw.Market.from_edges(a, b, score_a * 1e300, score_b * 1.0000001e300, two_sided=True)
    assert best(market, "score").match_ranks[1].tolist() == [1] * 8


def test_a_search_that_is_cut_short_says_how_far_off_it_can_be():
    gaps = []
    for seed in range(20):
        market = opposed_case(seed, two_sided=False, agents=10, edges=30).market()
        hurried, least = best(market, "total", time_limit=0), best(market, "total")
        total, least_total = (sum(r.match_ranks) @ r.shares.share for r in (hurried, least))
        assert total - least_total <= (0 if hurried.ranks_optimal else hurried.ranks.gap)
        gaps.append(total - least_total)
    assert max(gaps) > 0


def rows(path):
    with path.open() as file:
        return list(csv.DictReader(file))


def profile(result):
    return " ".join(map(str, np.bincount(np.concatenate(result.match_ranks))[1:]))


def test_the_published_marriages(public_data):
    for row in rows(public_data / "marriage/answers.csv"):
        market = pw.read(public_data / "marriage" / row["file"])
        assert count_stable(unwrap(market)) == int(row["stable_matchings"])
        assert np.sum(best(market, "total").match_ranks) == int(row["egalitarian_cost"])
        assert profile(best(market, "first")) == row["rank_maximal_profile"]
        generous = best(market, "worst")
        assert profile(generous) == row["generous_profile"]
        assert np.max(generous.match_ranks) == int(row["min_regret"])


def test_the_published_roommates(public_data):
    for row in rows(public_data / "roommates-strict/optima.csv"):
        market = pw.read(public_data / "roommates-strict" / row["file"])
        assert count_stable(unwrap(market)) == int(row["stable_matchings"])
        if row["least_total"]:
            assert np.sum(best(market, "total").match_ranks) == int(row["least_total"])
