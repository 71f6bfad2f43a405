import random
from itertools import product

import pytest
from couples_oracle import instances
from hypothesis import given

import pairwell as pw


def both_at_one_hospital(capacity, ranking):
    singles = {name: ["A"] for name in ranking if name not in "uv"}
    return pw.Market.from_rankings(
        singles, {"A": list(ranking)}, {"A": capacity}, {("u", "v"): [("A", "A")]}
    )


@given(instances())
def test_blocking_pairs_are_those_of_the_definition(instance):
    market, matchings = instance.market(), list(instance.matchings())
    for matching in random.Random(0).sample(matchings, min(8, len(matchings))):
        verdict, expected = pw.check(market, matching), instance.blocking(matching)
        assert not verdict.problems
        assert sorted(verdict.blocking, key=str) == sorted(map(pw.Pair._make, expected), key=str)
        assert verdict.ok == (not expected)


@given(instances())
def test_only_listed_options_within_capacities_are_a_matching(instance):
    market, rng = instance.market(), random.Random(0)
    residents = [name for party in instance.parties() for name in party]
    for _ in range(4):
        matching = {
            r: rng.choice(list(instance.hospitals)) for r in residents if rng.random() < 0.4
        }
        assert bool(pw.check(market, matching).problems) != instance.is_matching(matching)


@pytest.mark.parametrize(
    ("capacity", "ranking", "held", "blocks"),
    [
        (2, "uv", "", True),
        (1, "uv", "", False),
        (2, "usv", "s", True),
        (2, "suv", "s", False),
        (2, "usvt", "st", True),
        (2, "suvt", "st", False),
        (2, "ustv", "st", False),
    ],
)
def test_both_moving_to_one_hospital(capacity, ranking, held, blocks):
    verdict = pw.check(both_at_one_hospital(capacity, ranking), dict.fromkeys(held, "A"))
    assert ((("u", "v"), ("A", "A")) in verdict.blocking) == blocks


def test_a_member_does_not_displace_their_partner():
    couples = {("u", "v"): [("A", "A"), ("B", "A")]}
    market = pw.Market.from_rankings({}, {"A": ["u", "v"], "B": ["u"]}, couples=couples)
    assert pw.check(market, {"u": "B", "v": "A"}).ok


def test_a_seat_being_left_is_not_free():
    couples = {("u", "v"): [("B", "A"), ("A", "B")]}
    market = pw.Market.from_rankings({}, {"A": ["u", "v"], "B": ["v", "u"]}, couples=couples)
    assert pw.check(market, {"u": "A", "v": "B"}).ok


def stored(matching, changes):
    return {"format": 1, "matches": list(matching.items()), "capacity_changes": changes}


def test_stored_changes_are_honoured_and_named():
    market, matching = both_at_one_hospital(2, "usv"), dict.fromkeys("usv", "A")
    assert "room for 2" in pw.check(market, matching).problems[0]
    verdict = pw.check(market, stored(matching, {"A": 1}))
    assert verdict.ok
    assert verdict.notes == ["Checked with the result's own capacity changes: A +1."]
    assert pw.check(market, stored({"s": "A"}, {"A": -1})).ok
    assert not pw.check(market, {"s": "A"}).ok


@pytest.mark.parametrize(
    ("capacity", "change"), [*product([1], [2, 0.5, "1", True, None]), (0, -1)]
)
def test_other_changes_are_no_valid_matching(capacity, change):
    verdict = pw.check(both_at_one_hospital(capacity, "uv"), stored({}, {"A": change}))
    assert not verdict.ok
    assert 'The capacity of "A"' in verdict.problems[0]


@pytest.mark.parametrize("changes", [["A"], {"u": 1}, {"Z": 1}])
def test_damaged_changes_are_refused(changes):
    with pytest.raises(pw.InputError, match="capacity_changes"):
        pw.check(both_at_one_hospital(1, "uv"), stored({}, changes))


def test_halves_and_split_couples_are_named():
    market = both_at_one_hospital(2, "usv")
    assert "every place is whole" in pw.check(market, [("s", "A", 0.5)]).problems[0]
    assert pw.check(market, {"u": "A"}).problems == [
        '"u" has "A" and "v" has no place, but the couple did not list that.'
    ]
