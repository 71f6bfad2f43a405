import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mechanism_oracle import (
    applicants_scores,
    dominates,
    helpful_lies,
    is_efficient,
    position,
    random_list,
    textbook_trade,
    tied_case,
)

import pairwell as pw
from pairwell.kernels.runtime import forced

chances = st.integers(0, 2**32).map(random.Random)
PLACES = ["X", "Y", "Z"]
ROOMS = {"Ann": ["Loft", "Den"], "Bo": ["Nook", "Loft"], "Cy": ["Den", "Nook"], "Di": ["Den"]}
OWNERS = {"Ann": "Den", "Bo": "Loft", "Cy": "Nook"}


def rooms():
    return pw.Market.from_rankings(ROOMS, ["Den", "Loft", "Nook"])


def test_strict_lists_give_the_textbook_result(both_ways):
    for chance in map(random.Random, range(60)):
        names, places = list("ABCDEFG"), list("WXYZ")
        lists = {a: chance.sample(places, chance.randint(1, 4)) for a in names}
        priorities = {p: chance.sample(names, len(names)) for p in places}
        seats = {p: chance.randint(0, 2) for p in places}
        result = pw.trade(pw.Market.from_rankings(lists, priorities, seats))
        assert dict(result.pairs) == textbook_trade(lists, priorities, seats)


@given(chances)
def test_results_are_efficient_and_check_agrees_with_enumeration(chance):
    case = tied_case(chance, "many-to-one")
    market, matchings = case.market(), case.matchings(whole=True)
    result = pw.trade(market, seed=chance.randrange(9))
    assert is_efficient(case, case.shares_of(result))
    assert result.upper_bound == max(map(sum, matchings))

    shares = chance.choice(sorted(matchings, key=sum)[-8:])
    rows = [(*case.edges[e][:2], 1, e) for e, share in enumerate(shares) if share]
    verdict = pw.check(market, rows, "trade")
    assert verdict.ok == is_efficient(case, shares)
    if not verdict.ok:
        better = [int(e in {match.edge for match in verdict.rival}) for e in range(len(shares))]
        assert case.is_matching(better)
        assert dominates(applicants_scores(case, better), applicants_scores(case, shares))


@settings(max_examples=30)
@given(chances)
def test_no_false_list_helps_and_no_owner_loses(chance):
    names, seed = list("ABCD"), chance.randrange(99)
    lists = {a: random_list(chance, PLACES, 0.3) for a in names}
    second = chance.choice([PLACES, {p: random_list(chance, names, 0.2) for p in PLACES}])
    unlisted = chance.choice(["refuse", "refuse", "last"])
    owners = {lists[a][-1][0]: a for a in names[: chance.randint(0, 3) * (second is PLACES)]}
    seats = {"X": chance.randint(1, 2)}

    def run(told):
        if unlisted == "refuse" and any(position(told[a], p) > 9 for p, a in owners.items()):
            return {}
        market = pw.Market.from_rankings(told, second, seats, unlisted=unlisted)
        with forced(compiled=False):
            return dict(pw.trade(market, owners, seed).pairs) if any(told.values()) else {}

    rest = {a: [p for p in PLACES if position(lists[a], p) > 9] for a in names}
    wishes = {a: [*lists[a], rest[a]] if unlisted == "last" else lists[a] for a in names}
    assert helpful_lies(lists, PLACES, run, wishes) == []
    placed = run(lists)
    assert all(
        position(lists[a], placed.get(a)) <= position(lists[a], p) for p, a in owners.items()
    )


def test_owners_may_be_given_either_way_round():
    expected = [("Ann", "Loft"), ("Bo", "Nook"), ("Cy", "Den")]
    assert pw.trade(rooms(), OWNERS).pairs == expected
    assert pw.trade(rooms(), {place: [a] for a, place in OWNERS.items()}).pairs == expected
    numbered = pw.Market.from_lists([[0, 1, 2]] * 3, [[0, 1, 2]] * 3)
    with pytest.raises(pw.InputError, match="not clear who owns what"):
        pw.trade(numbered, {0: 1, 1: 2, 2: 0})
    result = pw.trade(numbered, {"a:0": 1, "a:1": 2, "a:2": 0})
    assert result.pairs == [(0, 1), (1, 2), (2, 0)]
    assert "no owner ends worse off" in str(pw.check(numbered, result.to_dict(), "trade"))


def test_the_applicants_may_be_the_second_side():
    market = pw.Market.from_rankings(
        {"X": ["A", "B"], "Y": ["B", "A"]}, {"A": ["Y", "X"], "B": ["X", "Y"]}, {"X": 2}
    )
    assert pw.trade(market).pairs == [("X", "B"), ("Y", "A")]
    assert not pw.check(market, [("X", "A"), ("Y", "B")], "trade")


@pytest.mark.parametrize(
    ("owners", "words"),
    [
        (["Ann"], "Give a mapping"),
        ({"Anne": "Den"}, 'Did you mean "Ann"'),
        ({"Ann": "Bo"}, "on one side"),
        ({"Ann": "Den", "Loft": "Bo"}, "some do not"),
        ({"Ann": ["Den", "Loft"]}, "owns two places"),
        ({"Ann": "Den", "Di": "Den"}, "2 owners, but room for 1"),
        ({"Ann": "Nook"}, "Put it in the owner's list"),
    ],
)
def test_impossible_owners_are_refused(owners, words):
    with pytest.raises(pw.InputError, match=words):
        pw.trade(rooms(), owners)


def test_other_markets_are_refused():
    with pytest.raises(pw.InputError, match="list the things as a second side"):
        pw.trade(pw.Market.from_rankings({"A": ["B"], "B": ["A"]}))
    with pytest.raises(pw.InputError, match="one place each"):
        pw.trade(pw.Market.from_rankings({"A": ["X"]}, ["X"], {"A": 2, "X": 2}))


def test_check_names_the_moves_and_the_owner_who_loses():
    assert "Cy moves from Nook to Den" in str(pw.check(rooms(), list(OWNERS.items()), "trade"))
    evicted = [("Ann", "Loft"), ("Bo", "Nook"), ("Di", "Den")]
    assert pw.check(rooms(), evicted, "trade")
    verdict = pw.check(rooms(), evicted, "trade", owners=OWNERS)
    assert verdict.problems == ['"Cy" owns "Nook", and ends worse off.']


def test_explain_gives_the_cycle_unless_the_result_was_changed():
    market = rooms()
    stored = pw.trade(market, OWNERS).to_dict()
    assert pw.explain(market, stored, "Bo").reasons == (
        "Cycle 1: Bo owned Loft and got Nook; Cy owned Nook and got Den; "
        "Ann owned Den and got Loft.",
    )
    assert "Den was full after cycle 1, and Di was in no" in str(pw.explain(market, stored, "Di"))
    changed = stored | {"matches": stored["matches"][1:]}
    assert "no cycle to show" in str(pw.explain(market, changed, "Bo"))


def test_rules_that_remove_or_fix_pairs_are_honoured_and_others_refused():
    market = rooms().with_rules(together=[("Di", "Den")], apart=[("Bo", "Nook")])
    result = pw.trade(market, {"Bo": "Loft"})
    assert result.pairs == [("Bo", "Loft"), ("Cy", "Nook"), ("Di", "Den")]
    assert pw.check(market, result.to_dict(), "trade")
    said = str(pw.explain(market, result, "Bo"))
    assert "Bo owned Loft and has it" in said
    assert "Nook was full" not in said
    with pytest.raises(pw.InputError, match="cannot honour minimum"):
        pw.trade(rooms().with_rules(minimum={"Den": 1}))
