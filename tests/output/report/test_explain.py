"""The sentences for each kind of reason."""

import json
import math

import pytest

import pairwell as pw

rankings = pw.Market.from_rankings
TRIANGLE = {"Ann": ["Bo", "Cy"], "Bo": ["Cy", "Ann"], "Cy": ["Ann", "Bo"]}
PATH = {"Ann": ["Bo"], "Bo": ["Cy", "Ann"], "Cy": ["Bo", "Di"], "Di": ["Cy"]}


def said(market, result, *names):
    return str(pw.explain(market, result, *names))


def test_a_tie_is_called_a_tie():
    market = rankings({"Ann": [["Bo", "Cy"]], "Bo": ["Ann"], "Cy": ["Ann"]})
    assert said(market, [("Ann", "Bo")], "Cy") == (
        "Cy is unmatched.\n"
        "Why not Ann (1st choice)? It is a tie. "
        "Ann is with Bo (1st choice), and ranked Cy the same."
    )


def test_a_one_way_choice_keeps_its_rank():
    market = rankings({"Ann": ["Cy", "Bo"], "Bo": ["Ann"], "Cy": []})
    result = pw.stable(market)
    assert said(market, result, "Ann") == (
        "Ann is with Bo (2nd choice).\n"
        "Why not Cy (1st choice)? Cy did not list Ann, and a pair needs both to list each other."
    )
    assert "Cy listed nobody" in said(market, result, "Cy")
    assert "Neither of Bo and Cy listed the other" in said(market, result, "Bo", "Cy")


def test_a_request_to_avoid_does_not_say_who_made_it():
    lists = {"Ann": ["Bo"], "Bo": []}
    markets = [rankings(lists, avoid=[pair]) for pair in [("Ann", "Bo"), ("Bo", "Ann")]]
    (text,) = {said(market, [], "Ann") for market in markets}
    assert text.endswith("This pairing was ruled out before the matching began.")


def test_a_full_hospital_one_with_no_places_and_one_that_ranks_nobody():
    students = {"s": ["Shut", "Lab"], "t": ["Lab"], "u": ["Lab"]}
    seats, placed = {"Lab": 2, "Shut": 0}, [("t", "Lab"), ("u", "Lab")]
    market = rankings(students, {"Lab": ["t", "u", "s"], "Shut": ["s"]}, seats)
    assert pw.explain(market, placed, "s").reasons == (
        "Why not Shut (1st choice)? Shut has no places.",
        "Why not Lab (2nd choice)? Lab is full (2 places), down to u (2nd choice), "
        "and ranked s lower (3rd).",
    )
    assert "s is unmatched.\nt is with Lab" in said(market, placed, "s", "t")
    assert said(rankings(students, capacities=seats), placed, "s").endswith(
        "Lab is full (2 places), and s had no stronger claim to it."
    )


def test_an_odd_cycle_is_neither_a_lottery_nor_a_rota():
    market = rankings(TRIANGLE)
    text = said(market, pw.stable(market), "Ann")
    assert "half paired with Bo (1st choice) and Cy (2nd choice). This is an odd cycle" in text
    assert not any(word in text for word in ["lottery", "rota", "time", "chance", "week"])
    assert "partly together" in said(market, pw.stable(market), "Ann", "Bo")


def test_whole_pairs_admit_the_blocking_pair_that_they_leave():
    market = rankings(TRIANGLE)
    result = pw.stable(market, whole=True)
    ((a, b),) = result.blocking
    assert "This is a blocking pair" in said(market, result, a, b)
    assert "whole pairs" in said(market, result, a, b)


@pytest.mark.parametrize(
    ("options", "ending"),
    [
        ({"gamma": 0.5}, "a change needs a gain of 0.5 for u and a gain of 0.5 for v."),
        (
            {"delta": 2},
            "any gain for u and a gain of 2 for v, or a gain of 2 for u and any gain for v.",
        ),
        ({"gamma": math.inf}, "no gain from this pairing counts."),
    ],
)
def test_thresholds_are_stated_with_exact_gains(options, ending):
    market = pw.Market.from_edges(["u", "u", "v"], ["v", "x", "y"], [100.1, 100, 1], [1.3, 1, 1])
    matches = [{"a": "u", "b": "x"}, {"a": "v", "b": "y"}]
    text = said(market, {"format": 1, "matches": matches, "options": options}, "u", "v")
    assert "u would gain 0.1 and v would gain 0.3" in text
    assert text.endswith(ending)


def test_each_contract_has_its_own_reason():
    market = pw.Market.from_edges(["u", "u"], ["v", "v"], [2, 1], [1, 2], two_sided=False)
    assert said(market, [("u", "v", 1, 1)], "u", "v") == (
        "u and v are together.\n"
        "Under contract 0: v is with u (contract 1, 1st choice), and ranked u lower (2nd).\n"
        "Under contract 1: u ranked v 2nd, and v ranked u 1st."
    )


def test_a_popular_result_may_part_two_who_prefer_each_other():
    market = rankings(PATH)
    result = pw.popular(market)
    for form in result, json.loads(json.dumps(result.to_dict())):
        text = said(market, form, "Bo", "Cy")
        assert "would both rather be together" in text
        assert "no other arrangement would win a vote" in text
        assert "blocking" not in text


def test_a_file_that_merely_claims_to_be_popular_is_not_believed():
    market = rankings(PATH)
    forged = pw.popular(market).to_dict()
    forged["matches"] = forged["matches"][:1]
    assert "Nothing here proves" in said(market, forged, "Bo", "Cy")


def test_popular_goals_name_the_arrangements_that_were_compared():
    market = rankings(PATH)
    assert "as large as possible" in said(market, pw.popular(market, "max-size"), "Bo", "Cy")
    assert "must be placed" in said(market, pw.popular(market, critical=["Ann"]), "Bo", "Cy")


def test_a_tie_that_a_lottery_broke_says_so():
    market = rankings({"Ann": [["Bo", "Cy"]], "Bo": ["Ann"], "Cy": ["Ann"]})
    result = pw.popular(market, seed=7, break_ties=True)
    assert "lottery (seed 7)" in said(market, result, *result.unmatched)


@pytest.mark.parametrize(("adjust", "change"), [("up", "raised from 2 to 3"), ("down", "lowered")])
def test_moved_capacities_are_used_and_stated(adjust, change):
    market = rankings({"s": ["A"]}, {"A": ["u", "s", "v"]}, {"A": 2}, {("u", "v"): [("A", "A")]})
    result = pw.stable(market, adjust=adjust)
    assert change in said(market, result, "A")
    for who in market.agents:
        assert said(market, result, who) == said(market, result.to_dict(), who)
        assert "blocking" not in said(market, result, who)


def test_a_pair_of_places_that_was_set_aside_is_explained_to_both_members():
    places, joint = {"A": ["u"], "B": [], "C": ["u", "v"]}, {("u", "v"): [("A", "B"), ("C", "C")]}
    market, placed = rankings({}, places, {"C": 2}, joint), [("u", "C"), ("v", "C")]
    assert "Why not A (1st choice)? A would take u, but" in said(market, placed, "u")
    assert "Why not B (1st choice)? B did not list v" in said(market, placed, "v")


def test_sides_that_share_names_are_told_apart():
    market = pw.Market.from_lists([[0, 1], [0, 1]], [[1, 0], [0, 1]])
    result = pw.stable(market)
    assert said(market, result, "a:0").startswith("a:0 is with b:1 (2nd choice).")
    assert said(market, result, 0, 0).startswith("a:0 and b:0 are not together.")
    with pytest.raises(pw.InputError, match="a:0"):
        pw.explain(market, result, 0)


@pytest.mark.parametrize(
    ("result", "names", "message"),
    [
        ([], ["Anne"], 'Did you mean "Ann"'),
        ([], ["Ann", "ann"], "named twice"),
        ([("Ann", "Di")], ["Ann"], "not a possible pairing"),
        ([("Ann", "Bo"), ("Bo", "Cy")], ["Ann"], "room for 1"),
    ],
)
def test_bad_questions_are_refused(result, names, message):
    with pytest.raises(pw.InputError, match=message):
        pw.explain(rankings(PATH), result, *names)


def test_names_come_back_as_given_and_print_safely():
    market = rankings({("x", 1): ["\x1b[2J"], "\x1b[2J": [("x", 1)]})
    explanation = pw.explain(market, pw.stable(market), ("x", 1))
    assert explanation.who == ("x", 1)
    assert "\x1b" not in str(explanation)
    assert json.loads(json.dumps(explanation.to_dict()))["summary"] == explanation.summary
