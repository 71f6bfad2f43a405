"""`popular` as a user meets it: weights, levels, ties, whole pairs and refusals."""

import json
import pickle
import tracemalloc
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from popular_oracle import cases, least_sensible_lead
from scipy.optimize import linear_sum_assignment

import pairwell as pw
from pairwell.api import unwrap
from pairwell.goals.popular import levels as popular_levels
from pairwell.kernels.runtime import forced

TRIANGLE = {"A": ["B", "C"], "B": ["C", "A"], "C": ["A", "B"]}
TIED = pw.Market.from_rankings({"A": [["B", "C"], "D"], "B": ["A"], "C": ["A"], "D": ["A"]})


def path(count, weight=None, first=0):
    """The inner agents like best the pairs that leave out the first agent."""
    left = np.arange(count - 1)
    return left + first, left + first + 1, left % 2, left % 2, weight


def heaviest_edges(weights, inner_liked=True):
    a, b, score, _, _ = path(len(weights) + 1)
    score = score if inner_liked else 1 - score
    market = pw.Market.from_edges(a, b, score, score, weights)
    return [match.edge for match in pw.popular(market, "max-weight").matches]


@pytest.mark.parametrize(
    "weights",
    [
        [0.1, 0.3, 0.2],
        [0.1, 0.1 + 0.2, 0.2],
        [1, 10**9 + 1, 10**9],
        [0.001, 10**9 + 0.001, 10**9],
        [1e-30, 3e-30, 2e-30],
        [1e30, 3e30, 2e30],
    ],
)
def test_equal_sums_of_weights_are_equal_so_the_vote_decides(weights):
    # Both matchings are heaviest. On a path of three they draw, and the larger one is returned.
    assert heaviest_edges(weights) == [0, 2]
    # On this path the two inner pairs weigh as much as the three outer ones, and win the vote.
    assert heaviest_edges([*weights, 0, 0]) == [1, 3]
    assert heaviest_edges([*weights, 0, 0], inner_liked=False) == [0, 2, 4]


@pytest.mark.parametrize(
    ("weights", "edges"),
    [
        ([1, 10**9 + 2, 10**9], [1]),
        ([1, 2**53 - 1, 2**53 - 3], [1]),
        ([0.1, 0.300000000000001, 0.2], [1]),
        ([-1, -1 / 3, -2], []),
        ([0, 0, 0], [0, 2]),
    ],
)
def test_the_least_difference_in_weight_counts(weights, edges):
    assert heaviest_edges(weights) == edges


@pytest.mark.parametrize("weights", [[1 / 3, 1, 1], [1e-9, 1e9, 1], [np.pi, 1, 1], [5e-324, 0, 0]])
def test_weights_too_fine_to_scale_are_refused(weights):
    with pytest.raises(pw.InputError, match=r"\(edge 0\).*too fine to compare exactly.*Round"):
        heaviest_edges(weights)


@pytest.mark.parametrize("most", [3, 1000, 10**12])
@pytest.mark.parametrize("two_sided", [False, True])
def test_the_weight_is_that_of_an_assignment_on_the_double_cover(most, two_sided, both_ways):
    graph = unwrap(pw.generate(150, 6, two_sided=two_sided)).graph
    weight = np.random.default_rng(most).integers(-1, most, graph.m)
    market = pw.Market.from_edges(graph.a, graph.b, graph.score_a, graph.score_b, weight)
    matches = pw.popular(market, "max-weight").matches
    cover = np.zeros((graph.n, graph.n), np.int64)
    cover[graph.a, graph.b] = cover[graph.b, graph.a] = weight.clip(0)
    best = cover[linear_sum_assignment(cover, maximize=True)].sum()
    assert sum(2 * match.share * weight[match.edge] for match in matches) == best


def test_only_the_components_that_need_more_levels_get_them(monkeypatch):
    parts = [path(41)[:4], *(path(3, first=41 + 3 * i)[:4] for i in range(100))]
    market = pw.Market.from_edges(*map(np.concatenate, zip(*parts, strict=True)), two_sided=False)
    engine, runs = popular_levels.stable_partition, []

    def watched(links, capacity, **options):
        runs.append((options["layers"], len(links.other) // 2))
        return engine(links, capacity, **options)

    monkeypatch.setattr(popular_levels, "stable_partition", watched)
    result = pw.popular(market, critical=[*range(40), *range(41, 341, 3)])
    assert result.size == 120
    assert runs == [(2, 240), (4, 240), (6, 40), (10, 40), (18, 40), (34, 40), (66, 40)]


def test_levels_take_no_memory():
    market = pw.Market.from_edges(*path(2001), two_sided=False)
    with forced(compiled=True):
        pw.popular(market, critical=range(10))
        tracemalloc.start()
        result = pw.popular(market, critical=range(2000))
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert result.unmatched == [2000]
    assert peak < 1000 * 2001


def test_crowded_critical_agents_are_named_without_the_bystanders():
    lists = {"A": ["X"], "B": ["X"], "X": ["A", "B", "C"], "C": ["X", "D"], "D": ["C"], "E": []}
    market = pw.Market.from_rankings(lists)
    with pytest.raises(pw.InfeasibleError, match=r'"A" and "B" cannot all be .* only with "X"'):
        pw.popular(market, critical=["A", "B", "C", "D", "X"])
    with pytest.raises(pw.InfeasibleError, match='"E" has no possible partner'):
        pw.popular(market, critical="E")


def test_critical_agents_of_either_side_and_any_name_survive_json():
    market = pw.Market.from_rankings({1: [1], (2, 3): [1]}, {1: [1, (2, 3)]})
    result = pw.popular(market, critical=[(2, 3), "b:1"])
    assert result.pairs == [((2, 3), 1)]
    assert pw.check(market, json.loads(json.dumps(result.to_dict())), "popular").ok


def test_a_tie_is_refused_by_name():
    with pytest.raises(pw.InputError, match=r'"A" ranks "B" and "C" equally.*--break-ties'):
        pw.popular(TIED)


def test_the_lottery_follows_the_seed():
    drawn = [pw.popular(TIED, seed=seed, break_ties=True).pairs for seed in range(20)]
    assert {pairs[0] for pairs in drawn} == {("A", "B"), ("A", "C")}
    assert pw.popular(TIED, seed=3, break_ties=True).pairs == drawn[3]


@given(cases(ties=True), st.integers(0, 9))
def test_with_ties_broken_the_result_is_popular_for_the_lists_it_names(case, seed):
    market = case.market()
    result = pickle.loads(pickle.dumps(pw.popular(market, seed=seed, break_ties=True)))
    stored = result.to_dict()
    edges = [list(edge) for edge in case.edges]
    for drawn in stored["certificate"].get("lists", []):
        agent = drawn["agent"]
        scores = [case.score(agent, e) for e in drawn["edges"]]
        assert scores == sorted((case.score(agent, e) for e in case.at(agent)), reverse=True)
        for place, e in enumerate(drawn["edges"]):
            edges[e][2 + edges[e].index(agent)] = -place
    assert least_sensible_lead(replace(case, edges=edges), case.shares(result.matches)) > -1e-7
    assert "The result's certificate was verified." in pw.check(market, stored, "popular").notes
    if "lists" in stored["certificate"]:
        assert "popular for the lists as drawn" in result.notes[-1]
        assert result.upper_bound == max(map(sum, case.matchings()))


@pytest.mark.parametrize("edges", [[2, 0, 1], [0, 1], [0, 0, 1], [0, 1, 2, 2]])
def test_stored_lists_may_only_break_ties(edges):
    stored = pw.popular(TIED, break_ties=True).to_dict()
    stored["matches"] = [{"a": "A", "b": "D"}]
    stored["certificate"] |= {"edges": [2], "lists": [{"agent": "A", "edges": edges}]}
    verdict = pw.check(TIED, stored, "popular")
    assert not verdict.ok
    assert 'its list for "A" is not' in verdict.notes[0]


def test_whole_pairs_keep_the_guarantee_when_there_is_no_odd_cycle():
    result = pw.popular(pw.Market.from_edges(*path(4), two_sided=False), whole=True)
    assert result.optimal
    assert not result.notes


def test_cutting_an_odd_cycle_says_that_the_guarantee_is_lost():
    market = pw.Market.from_rankings(TRIANGLE)
    results = [pw.popular(market, seed=seed, whole=True) for seed in range(12)]
    assert {name for result in results for name in result.unmatched} == set("ABC")
    assert not results[0].optimal
    assert "loses the guarantee" in results[0].notes[-1]
    assert "certificate" not in results[0].to_dict()
    assert not pw.check(market, results[0], "popular").ok


def test_a_critical_agent_is_left_out_of_whole_pairs_only_if_the_cycle_has_no_other():
    market = pw.Market.from_rankings(TRIANGLE)
    for seed in range(6):
        assert pw.popular(market, critical=["A", "C"], seed=seed, whole=True).unmatched == ["B"]
    result = pw.popular(market, critical=list("ABC"), whole=True)
    assert f'leaves out 1 critical agent: "{result.unmatched[0]}"' in result.notes[-1]


def test_a_critical_agent_cut_from_a_cycle_displaces_someone_who_is_not_critical():
    lists = {**TRIANGLE, "A": list("BCD"), "D": ["E", "A"], "E": ["D"]}
    for seed in range(4):
        result = pw.popular(
            pw.Market.from_rankings(lists), critical=list("ABC"), seed=seed, whole=True
        )
        assert result.unmatched == ["E"]


@pytest.mark.parametrize("seed", range(40))
def test_whole_pairs_place_as_many_of_the_needed_as_any_can(seed):
    rng = np.random.default_rng(seed)
    # Triangles whose members like each other best, and a few edges between them and to others.
    corners, extra = np.arange(30), rng.permuted(np.tile(np.arange(40), (25, 1)), axis=1)[:, :2]
    a, b = (
        np.r_[corners, extra[:, 0]],
        np.r_[corners - corners % 3 + (corners + 1) % 3, extra[:, 1]],
    )
    scores = (np.r_[np.full(30, score), rng.random(25)] for score in (3, 2))
    market = pw.Market.from_edges(a, b, *scores, two_sided=False)
    for options, needed in ({"critical": corners}, 30), ({"among": "max-size"}, 40):
        graph = nx.Graph()
        graph.add_weighted_edges_from(zip(a, b, 1 * (a < needed) + (b < needed), strict=True))
        best = sum(v < needed for pair in nx.max_weight_matching(graph) for v in pair)
        result = pw.popular(market, seed=seed, whole=True, **options)
        assert sum(v < needed for pair in result.pairs for v in pair) == best


@given(cases(agents=14, edges=30, two_sided=False), st.integers(0, 9))
def test_whole_pairs_lose_at_most_one_agent_per_cycle_and_leave_no_free_pair(case, seed):
    halves, whole = (pw.popular(case.market(), seed=seed, whole=w) for w in (False, True))
    m = case.shares(whole.matches)
    assert set(m) <= {0, 1}
    assert all(case.load(m, v) <= 1 for v in range(case.n))
    assert all(case.load(m, a) + case.load(m, b) for a, b, _, _ in case.edges)
    assert whole.size >= halves.size - len(halves.cycles) / 2
    assert whole.optimal == (not halves.cycles)


def test_two_odd_cycles_that_touch_pair_their_leftovers():
    lists = {"X": ["Y", "Z", "A"], "Y": ["Z", "X"], "Z": ["X", "Y"], **TRIANGLE, "A": list("BCX")}
    market = pw.Market.from_rankings(lists)
    assert len(pw.popular(market).cycles) == 2
    assert pw.popular(market, whole=True).unmatched == []


def test_capacities_may_stand_on_both_sides_if_no_pairing_has_them_at_both_ends():
    first = {"r": ["A"], "s": ["A"], "T": ["u", "v"]}
    market = pw.Market.from_rankings(
        first, {"A": ["r", "s"], "u": ["T"], "v": ["T"]}, {"A": 2, "T": 2}
    )
    assert pw.popular(market).size == 4


def test_a_capacity_of_0_takes_an_agent_out_of_any_goal():
    market = pw.Market.from_rankings(TRIANGLE, capacities={"A": 0})
    for options in {}, {"among": "max-size"}, {"critical": ["B"]}:
        result = pw.popular(market, **options)
        assert result.unmatched == ["A"]
        assert pw.check(market, result.pairs, "extra-popular", **options).ok


HOSPITALS = {"r": ["A"], "s": ["A"]}, {"A": ["r", "s"]}


@pytest.mark.parametrize(
    ("market", "options", "message"),
    [
        ((TRIANGLE,), {"among": "most"}, "Use all, max-size or max-weight"),
        ((TRIANGLE,), {"among": "max-weight"}, "needs a weight"),
        ((TRIANGLE,), {"among": "max-size", "critical": ["A"]}, "cannot be combined"),
        ((TRIANGLE,), {"critical": ["Q"]}, 'nobody is called "Q"'),
        ((TRIANGLE,), {"critical": np.ones(3, bool)}, "Give the names"),
        ((TRIANGLE, None, {"B": 2}), {}, '"B" takes several partners, and in one pool'),
        ((*HOSPITALS, {"A": 2, "s": 2}), {}, '"s" and "A" both take several'),
        ((*HOSPITALS, {"A": 2}), {"among": "max-size"}, "only the plain popular goal"),
        ((*HOSPITALS, {"A": 2}), {"critical": ["r"]}, "only the plain popular goal"),
        (({}, HOSPITALS[1], {"A": 2}, {("r", "s"): [("A", "A")]}), {}, "with couples"),
    ],
)
def test_what_has_no_meaning_or_support_is_refused(market, options, message):
    market = pw.Market.from_rankings(*market)
    with pytest.raises(pw.InputError, match=message):
        pw.popular(market, **options)
    with pytest.raises(pw.InputError, match=message):
        pw.check(market, [], "popular", **options)


def test_thresholds_are_refused():
    with pytest.raises(pw.InputError, match="thresholds"):
        pw.popular(pw.Market.from_edges([0], [1], [1], [1], gamma_a=1, gamma_b=1))
