"""The certificate proves what it should, and nothing else."""

import json
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from popular_oracle import cases, feasible_lead, fewer, least_sensible_lead

import pairwell as pw
from pairwell.api import unwrap
from pairwell.checks.certificate import Certificate, certificate_fault
from pairwell.goals.popular import solver
from pairwell.model.errors import SelfCheckError
from pairwell.model.graph import Shares

VERIFIED = "The result's certificate was verified."
# A path A-B-C-D-E-F whose inner pairs like each other best, and a triangle.
MARKET = pw.Market.from_edges(
    list("ABCDEXYZ"),
    list("BCDEFYZX"),
    [1, 2, 1, 2, 1, 2, 2, 2],
    [1, 2, 1, 2, 1, 1, 1, 1],
    weight=[0.3, 0.1, 0.2, 0.1, 0.1, 1, 1, 1],
)
GOALS = [{}, {"critical": ["A", "F"]}, {"among": "max-size"}, {"among": "max-weight"}]


def saved(result):
    return json.loads(json.dumps(result.to_dict()))


def rejected(verdict):
    return not verdict.ok and any("was rejected" in s for s in verdict.problems + verdict.notes)


@pytest.mark.parametrize("options", GOALS)
@pytest.mark.parametrize("goal", ["popular", "popular-mixed", "extra-popular"])
def test_a_saved_result_is_verified_with_no_solver(options, goal, monkeypatch):
    result = saved(pw.popular(MARKET, **options))
    for name in "maximum_weight", "_rivals":
        monkeypatch.delattr(f"pairwell.checks.popularity.{name}")
    verdict = pw.check(MARKET, result, goal)
    assert verdict.ok
    assert VERIFIED in verdict.notes


@fewer
@given(st.booleans(), st.data())
def test_whatever_potentials_pass_belong_to_a_largest_extra_popular_matching(ties, data):
    case = data.draw(cases(5, 6, ties=ties, two_sided=False))
    market, everything = case.market(), case.matchings()
    graph = unwrap(market).graph
    critical = np.array(data.draw(st.lists(st.booleans(), min_size=case.n, max_size=case.n)))
    needed = {market.agents[v] for v in np.flatnonzero(critical)}
    rivals = [n for n in everything if all(case.load(n, v) == 1 for v in needed)]
    rng = np.random.default_rng(0)
    for m in everything:
        shares = Shares(np.flatnonzero(m), np.array(m, float)[np.flatnonzero(m)])
        tried = rng.choice([-3, -1, -1, 0, 1, 1, 3], (6, len(shares.edges)))
        if not all(
            certificate_fault(graph, shares, critical, Certificate(shares.edges, potentials))
            for potentials in tried
        ):
            assert m in rivals
            assert least_sensible_lead(case, m, needed) > -1e-7
            assert all(feasible_lead(case, m, n) > 0 for n in rivals if sum(n) > sum(m))


@fewer
@given(st.booleans().flatmap(lambda tied: cases(7, 7, ties=tied, two_sided=True, seats=range(4))))
def test_whatever_potentials_pass_with_capacities_belong_to_a_popular_matching(case):
    graph, everything = unwrap(case.market()).graph, case.matchings((0, 1))
    rng, nobody = np.random.default_rng(0), np.zeros(graph.n, bool)
    for m in everything:
        shares = Shares(np.flatnonzero(m), np.ones(sum(m)))
        if not all(
            certificate_fault(graph, shares, nobody, Certificate(shares.edges, potentials))
            for potentials in rng.choice([-1, 1], (3, sum(m)))
        ):
            assert all(feasible_lead(case, m, n, 1) >= (sum(n) > sum(m)) for n in everything)


@pytest.mark.parametrize(
    ("path", "value"),
    [
        (["potentials", 0], 2),
        (["potentials", 0], 10**30),
        (["potentials", 0], "1"),
        (["potentials", -1], 7),
        (["potentials"], []),
        (["edges", 0], 1),
        (["edges", 0], -1),
        (["edges", 0], 99),
        (["format"], 2),
        (["dual"], None),
        (["dual", "a", 0], 100),
        (["dual", "a", 0], -1),
        (["dual", "a", -1], 0),
        (["dual", "b"], [0] * 6),
        (["dual", "unit"], "1"),
        (["lists"], 5),
    ],
)
def test_a_tampered_certificate_fails_the_check_until_it_is_removed(path, value):
    result = saved(pw.popular(MARKET, "max-weight"))
    place = result["certificate"]
    for key in path[:-1]:
        place = place[key]
    place[path[-1]] = value
    verdict = pw.check(MARKET, result, "popular")
    assert rejected(verdict)
    assert 'Remove "certificate"' in verdict.problems[0]
    assert verdict.rival is None
    del result["certificate"]
    assert pw.check(MARKET, result, "popular").ok


def test_reordering_the_market_does_not_fail_a_sound_result():
    lists = {"A": ["B"], "B": ["C", "A"], "C": ["B", "D"], "D": ["C"], "E": ["F"], "F": ["E"]}
    result = saved(pw.popular(pw.Market.from_rankings(lists)))
    verdict = pw.check(pw.Market.from_rankings(dict(reversed(lists.items()))), result, "popular")
    assert verdict.ok
    assert "was not used" in verdict.notes[0]


def test_a_certificate_does_not_vouch_for_other_pairs():
    result = saved(pw.popular(MARKET))
    result["matches"] = result["matches"][1:]
    for edges in "kept", "adjusted":
        if edges == "adjusted":
            del result["certificate"]["edges"][0], result["certificate"]["potentials"][0]
        verdict = pw.check(MARKET, result, "popular")
        assert rejected(verdict)
        assert verdict.margin >= 2


def test_a_certificate_does_not_vouch_for_a_wider_demand():
    result = pw.popular(MARKET, "max-size")
    verdict = pw.check(MARKET, result, "popular", among="all")
    assert (verdict.ok, verdict.margin, verdict.notes) == (False, 2, [])
    stripped = saved(result) | {"options": {}}
    assert rejected(pw.check(MARKET, stripped, "popular"))
    assert not pw.check(MARKET, stripped, "popular").ok


def test_options_that_are_given_replace_those_of_the_result():
    result = pw.popular(MARKET, critical=["A", "F"])
    assert "its 2 critical agents" in pw.check(MARKET, result, "popular").notes[0]
    assert pw.check(MARKET, result, "popular", among="max-size").ok
    assert not pw.check(MARKET, result, "popular", critical=[]).ok


def test_a_wrong_result_is_never_returned(monkeypatch):
    wrong = Shares(np.array([0]), np.ones(1)), np.array([1])
    monkeypatch.setattr(solver, "fill_by_levels", lambda *_: wrong)
    with pytest.raises(SelfCheckError):
        pw.popular(MARKET)


def test_small_markets_need_neither_numba_nor_scipy():
    program = """
import sys, pairwell as pw
market = pw.generate(30, 4)
for options in {}, {"among": "max-size"}, {"critical": [0, 1]}, {"whole": True}:
    pw.check(market, pw.popular(market, **options), "popular")
print(sorted({"numba", "scipy"} & set(sys.modules)))
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert done.stdout == "[]\n", done.stderr
