import random
from collections import Counter

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mechanism_oracle import helpful_lies, random_list, tied_case
from stable_oracle import Case

import pairwell as pw
from pairwell.api import unwrap

chances = st.integers(0, 2**32).map(random.Random)
PLACES = ["X", "Y", "Z"]


def numbers(result):
    (listing,) = unwrap(result).listings
    return {name: number for *_, name, number in listing.rows}


@settings(max_examples=60)
@given(chances, st.sampled_from(["one-to-one", "many-to-one", "many-to-many"]))
def test_the_numbers_repeat_the_result(chance, kind):
    case, seed = tied_case(chance, kind), chance.randrange(99)
    case.edges = list({edge[:2]: edge for edge in case.edges}.values())
    result = case.solve(break_ties=True, favour="a", seed=seed)
    number, shares = numbers(result), case.shares_of(result)
    edges = [(a, b, 9 * x - number[b], 9 * y - number[a]) for a, b, x, y in case.edges]
    strict = Case(edges, case.capacities)
    every = [m for m in strict.matchings(whole=True) if strict.is_stable(m)]
    assert shares in every
    for a in result.market.sides[0]:
        assert strict.standing(a, shares) == max(strict.standing(a, m) for m in every)
    assert result.upper_bound >= case.largest_stable(whole=True)


@settings(max_examples=12)
@given(chances)
def test_no_false_list_helps(chance):
    names, seed = list("ABCD"), chance.randrange(99)
    lists = {a: random_list(chance, PLACES, 0.2) for a in names}
    second = chance.choice([PLACES, {p: random_list(chance, names, 0.6) for p in PLACES}])
    seats = {"X": chance.randint(1, 2)}

    def run(lists):
        market = pw.Market.from_rankings(lists, second, seats)
        return dict(pw.stable(market, break_ties=True, seed=seed).pairs)

    assert helpful_lies(lists, PLACES, run) == []


def test_it_says_what_the_lottery_costs_and_gives_equal_chances():
    market = pw.Market.from_rankings({"A": ["X", "Y"], "B": ["X"]}, ["X", "Y", "Z"], {"Z": 2})
    results = [pw.stable(market, break_ties=True, seed=seed) for seed in range(100)]
    assert 35 < Counter(result.size for result in results)[1] < 65
    for result in results[:9]:
        assert result.size == numbers(result)["A"]
        assert result.optimal == (result.size == 2)
        assert f"would place {'no' if result.optimal else 1} more." in str(result)
        assert "Honest ranking is safe for the applicants" in str(result)


def test_safety_is_claimed_only_where_it_holds():
    def said(*lists, favour=None, **options):
        market = pw.Market.from_rankings(*lists, **options)
        return str(pw.stable(market, break_ties=True, favour=favour))

    two = {"A": ["X"], "B": ["X", "Y"]}, ["X", "Y"]
    assert "safe for the second side" in said(*two, favour="b")
    assert "does not make honest" in said(*two, capacities={"X": 2}, favour="b")
    assert "does not make honest" in said({0: [[1, 2]], 1: [0], 2: [0]})
    assert "a longer list can help" in said(*two, unlisted="last")


@pytest.mark.parametrize("option", [{"rounds": 5}, {"exact": True}, {"delta": 1}])
def test_a_search_or_a_threshold_is_refused(option):
    with pytest.raises(pw.InputError, match=f"cannot be combined with {next(iter(option))}"):
        pw.stable(pw.Market.from_rankings({"A": ["X"]}, ["X"]), break_ties=True, **option)
