"""Building markets in Python."""

import pickle

import numpy as np
import pytest

import pairwell as pw
from pairwell import Market
from pairwell.api import unwrap

NAN = float("nan")


def test_one_way_choices_are_counted_and_nobody_is_dropped():
    market = Market.from_rankings({"Ann": ["Cy", "Bo"], "Bo": ["Ann"], "Cy": []})
    assert market.rankings() == {"Ann": ["Bo"], "Bo": ["Ann"], "Cy": []}
    assert "1 one-way choice was set aside" in market.notes[0]
    result = pw.stable(market)
    assert (result.pairs, result.unmatched) == ([("Ann", "Bo")], ["Cy"])
    assert [rank.tolist() for rank in unwrap(result).match_ranks] == [[2], [1]]


def test_unlisted_last_ties_the_others_below_and_honours_avoid():
    lists = {"Ann": ["Di"], "Bo": [], "Cy": [], "Di": []}
    market = Market.from_rankings(lists, unlisted="last", avoid=[("Cy", "Bo")])
    assert market.rankings()["Ann"] == ["Di", ["Bo", "Cy"]]
    assert market.rankings()["Bo"] == [["Ann", "Di"]]


def test_choosing_oneself_or_someone_twice_is_set_aside_with_a_note():
    market = Market.from_rankings({"Ann": ["Ann", "Bo", "Cy", "Bo"], "Bo": ["Ann"], "Cy": ["Ann"]})
    assert market.rankings()["Ann"] == ["Bo", "Cy"]
    assert len(market.notes) == 2


@pytest.mark.parametrize("second", [{"P": [], "Q": []}, ["P", "Q"], None])
def test_a_side_that_ranks_nobody_is_indifferent(second):
    market = Market.from_rankings({"s": ["P", "Q"], "t": ["P"]}, second, {"P": 1, "Q": 2})
    assert market.rankings("b") == {"P": [["s", "t"]], "Q": ["s"]}
    assert "equally welcome" in market.notes[0]
    assert pw.stable(market).pairs == [("s", "Q"), ("t", "P")]


def test_names_are_any_hashable_and_come_back_as_given():
    names = (1, 2), frozenset("x"), 3.5, "007"
    market = Market.from_rankings({names[i]: [names[i ^ 1]] for i in range(4)})
    assert pw.stable(market).pairs == [names[:2], names[2:]]


def test_both_sides_may_be_numbered_from_zero():
    by_lists = Market.from_lists([[0, 1], [0, -1]], [[1, 0], [0, -1]])
    by_edges = Market.from_edges([0, 0, 1], [0, 1, 0], [2, 1, 1], [1, 1, 2], two_sided=True)
    for market in by_lists, by_edges:
        assert market.sides == ((0, 1), (0, 1))
        assert pw.stable(market).pairs == [(0, 1), (1, 0)]


def test_a_market_without_pairings_is_solved():
    for options in {}, {"whole": True, "exact": True}, {"gamma": 1}, {"gamma": 1, "rounds": 0}:
        result = pw.stable(Market.from_rankings({"Ann": [], "Bo": []}), **options)
        assert (result.size, result.optimal, result.unmatched) == (0, True, ["Ann", "Bo"])


def test_a_market_is_immutable_and_keeps_its_own_arrays():
    a, scores = np.array([5, 7], np.int32), np.array([1.0, 2.0])
    market = Market.from_edges(a, np.array([9, 9]), 1, scores, agents=[11])
    a[:], scores[:] = 0, 0
    result = pw.stable(pickle.loads(pickle.dumps(market)))
    assert (result.matches, result.unmatched) == ([(7, 9, 1.0, 1)], [5, 11])
    for target, name in (market, "notes"), (result, "size"):
        with pytest.raises(AttributeError):
            setattr(target, name, 0)


@pytest.mark.parametrize("two_sided", [False, True])
def test_generated_markets_have_the_asked_shape(two_sided):
    market = pw.generate(41, 6, two_sided=two_sided, seed=3)
    lists = market.rankings()
    assert (market.n_edges, bool(market.sides)) == (123, two_sided)
    assert all(len(set(ranking)) == len(ranking) for ranking in lists.values())
    assert lists == pw.generate(41, 6, two_sided=two_sided, seed=3).rankings()
    assert pw.generate(6, 99, two_sided=two_sided).n_edges == (9 if two_sided else 15)


PAIR = Market.from_edges(["Ann"], ["Bo"], [1], [1], two_sided=False)


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Market.from_rankings({}), "nobody in it"),
        (lambda: Market.from_rankings([["Ann"]]), "map each name"),
        (lambda: Market.from_rankings({"Ann": ["Jon"], "John": []}), 'Did you mean "John"'),
        (lambda: Market.from_rankings({"Ann": "Bo", "Bo": []}), "Give a list"),
        (lambda: Market.from_rankings({"Ann": [[["Bo"]]], "Bo": []}), "nobody is called"),
        (lambda: Market.from_rankings({"Ann": []}, unlisted="first"), "refuse"),
        (lambda: Market.from_rankings({"Ann": []}, capacities={"Ann": 1.5}), "whole number"),
        (lambda: Market.from_rankings({"Ann": []}, capacities={"Ann": -1}), "whole number"),
        (lambda: Market.from_rankings({"Ann": []}, capacities={"Ann": NAN}), "whole number"),
        (lambda: Market.from_rankings({"Ann": []}, capacities={"Anne": 2}), "Did you mean"),
        (lambda: pw.popular(Market.from_lists([[-1]] * 15000, unlisted="last")), "limit"),
        (lambda: Market.from_edges([0], [0], [1], [1]), "edge 0.*themselves"),
        (lambda: Market.from_edges([0, 1], [1, 2], [1, NAN], [1, 1]), "edge 1, score_a"),
        (lambda: Market.from_edges([0], [1], ["high"], [1]), "only numbers"),
        (lambda: Market.from_edges([0], [1], [2**53 + 1], [1]), "exactly"),
        (lambda: Market.from_edges([0], [1], [1, 2], [1]), "one number per pairing"),
        (lambda: Market.from_edges([0], [1, 2], [1], [1]), "one of each"),
        (lambda: Market.from_edges([0, NAN], [1, 2], 1, 1), "edge 1: a name"),
        (lambda: Market.from_edges([0], [1], 1, 1, gamma_a=2, delta_a=1), "above delta"),
        (lambda: Market.from_edges([0], [1], 1, 1, delta_b=-1), "0 or more"),
        (lambda: Market.from_lists([[1], [2]]), "numbered 0 to 1"),
        (lambda: Market.from_lists([[0.5], [0]]), "whole numbers"),
        (lambda: Market.from_lists([1, 0]), "one row"),
        (lambda: pw.generate(10**6, 10**3), "limit"),
        (lambda: pw.stable({"Ann": []}), "Expected a Market"),
        (lambda: pw.stable(PAIR, gamma=2, delta=1), "above delta"),
        (lambda: pw.stable(PAIR, gamma=NAN), "Give a number"),
        (lambda: pw.stable(PAIR, unmatched_score=2), "above a pairing"),
        (lambda: pw.stable(PAIR, rounds=-1), "rounds"),
        (lambda: pw.stable(PAIR, seed="x"), "seed"),
        (lambda: pw.stable(PAIR, time_limit=-1), "time limit"),
        (lambda: pw.stable(PAIR, favour="a"), "one pool"),
        (lambda: pw.stable(PAIR, adjust="up"), "couples"),
    ],
)
def test_bad_input_names_its_cause(build, message):
    with pytest.raises(pw.InputError, match=message):
        build()
