"""What `check` accepts as a matching, and what it rejects."""

import json

import numpy as np
import pytest

import pairwell as pw
from pairwell.model.graph import Shares

TRIANGLE = pw.Market.from_rankings(
    {"Ann": ["Bo", "Cy"], "Bo": ["Cy", "Ann"], "Cy": ["Ann", "Bo", "Di"], "Di": ["Cy"]}
)
HOSPITALS = pw.Market.from_rankings({1: [1], 2: [1, 2], 3: [2]}, {1: [1, 2], 2: [2, 3]}, {1: 2})


@pytest.mark.parametrize(
    "matching",
    [
        [("Ann", "Bo"), ("Di", "Cy")],
        [("Ann", "Bo", 1), ("Cy", "Di", 1.0), ("Bo", "Cy", 0)],
        {"Ann": "Bo", "Bo": "Ann", "Cy": ["Di"], "Di": None},
        {("Ann", "Bo"): 1, ("Cy", "Di"): 1},
        {"format": 1, "matches": [{"a": "Ann", "b": "Bo"}, {"a": "Cy", "b": "Di", "share": 1}]},
        np.array([["Ann", "Bo"], ["Cy", "Di"]]),
    ],
)
def test_every_form_of_a_matching_gets_the_same_verdict(matching):
    verdict = pw.check(TRIANGLE, matching)
    assert (verdict.ok, verdict.blocking) == (False, [("Bo", "Cy")])
    assert "Bo and Cy" in str(verdict)


def test_a_result_checks_as_an_object_and_through_json():
    result = pw.stable(TRIANGLE)
    assert result.cycles == [["Ann", "Bo", "Cy"]]
    assert pw.check(TRIANGLE, result).ok
    assert pw.check(TRIANGLE, json.loads(json.dumps(result.to_dict()))).ok


def test_sides_that_share_names_are_read_as_a_then_b():
    assert pw.check(HOSPITALS, {1: 1, 2: 1, 3: 2}).ok
    assert pw.check(HOSPITALS, [(1, 1), (2, 2)]).blocking == [(2, 1)]


def test_a_results_own_thresholds_are_used_and_named():
    market = pw.Market.from_edges([0, 1, 2], [1, 2, 3], [1, 2, 1], [1, 2, 1])
    stored = json.loads(json.dumps(pw.stable(market, gamma=np.inf).to_dict(), allow_nan=False))
    verdict = pw.check(market, stored)
    assert verdict.ok
    assert "gamma = inf" in verdict.notes[0]
    assert pw.check(market, stored, gamma=1).blocking == [(1, 2)]


@pytest.mark.parametrize(
    ("matching", "cause"),
    [
        ([("Ann", "Bo"), ("Ann", "Cy")], "add up to 2"),
        ([("Ann", "Di")], "not a possible pairing"),
        ([("Ann", "Ann")], "not a possible pairing"),
        ([("Ann", "Bo", -0.5)], "not from 0 to 1"),
        ([("Ann", "Bo", 1.5)], "not from 0 to 1"),
        ([("Ann", "Bo"), ("Bo", "Ann")], "not from 0 to 1"),
    ],
)
def test_what_is_no_matching_is_rejected(matching, cause):
    verdict = pw.check(TRIANGLE, matching)
    assert not verdict.ok
    assert cause in verdict.problems[0]


@pytest.mark.parametrize(
    ("matching", "message"),
    [
        ([("Anne", "Bo")], 'Did you mean "Ann"'),
        ([("Ann", "Bo", float("nan"))], "Give a number"),
        ([("Ann",)], "triples"),
        ("Ann", "triples"),
        (None, "triples"),
        ({"format": 2, "matches": []}, "Upgrade"),
    ],
)
def test_what_cannot_be_read_is_bad_input(matching, message):
    with pytest.raises(pw.InputError, match=message):
        pw.check(TRIANGLE, matching)


def test_one_of_several_contracts_must_be_named():
    market = pw.Market.from_edges(["Ann", "Ann"], ["Bo", "Bo"], [1, 2], [1, 2])
    with pytest.raises(pw.InputError, match="2 contracts"):
        pw.check(market, [("Ann", "Bo")])
    assert not pw.check(market, [("Ann", "Bo", 1, 0)]).ok
    assert pw.check(market, [("Ann", "Bo", 1, 1)]).ok


def test_a_wrong_answer_from_the_solver_is_never_returned(monkeypatch):
    nothing = Shares(np.empty(0, int), np.empty(0))
    monkeypatch.setattr("pairwell.goals.engine.meta.project", lambda *_: nothing)
    with pytest.raises(AssertionError, match="not stable"):
        pw.stable(TRIANGLE)
