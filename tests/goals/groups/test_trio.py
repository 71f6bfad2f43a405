from dataclasses import replace

import pytest
from groups_oracle import ruled

import pairwell as pw
from pairwell.api import unwrap
from pairwell.goals.groups.trio import with_trio

LISTS = {"Ann": ["Bo"], "Bo": ["Ann"], "Cy": ["Di"], "Di": ["Cy", "Ed"], "Ed": ["Ann", "Cy"]}


def trio(lists, **rules):
    market = pw.Market.from_rankings(lists)
    return with_trio(replace(unwrap(pw.stable(market)), market=unwrap(ruled(market, **rules))))


def test_the_one_left_over_joins_the_pair_that_meets_most_choices():
    found = trio(LISTS)
    assert found.trios == ((4, 2, 3),)
    assert found.claims[-1].startswith("Ed was left over, and joins Cy and Di.")


@pytest.mark.parametrize("rules", [{"apart": ((3, 4),)}, {"not_again": (((2, 4),),)}])
def test_the_trio_minds_the_rules(rules):
    assert trio(LISTS, **rules).trios == ((4, 0, 1),)


def test_no_pair_that_may_be_joined_is_an_error():
    with pytest.raises(pw.InfeasibleError, match="Ed is left over"):
        trio(LISTS, apart=((0, 4), (2, 4)))


def test_several_left_over_are_told_what_would_help():
    found = trio({**LISTS, "Flo": [], "Gus": []})
    assert not found.trios
    assert "--group-size 2" in found.notes[-1]


def test_whoever_was_in_a_trio_stays_with_that_pair():
    pairs = unwrap(pw.stable(pw.Market.from_rankings(LISTS)))
    assert with_trio(pairs, kept=((0, 1), (0, 4), (1, 4))).trios == ((4, 0, 1),)


GIRLS, BOYS = ["Ann", "Bea", "Cat", "Di", "Eve"], ["Fred", "Gus", "Hal"]


def by_gender():
    lists = {who: [v for v in own if v != who] for own in (GIRLS, BOYS) for who in own}
    gender = dict.fromkeys(GIRLS, "F") | dict.fromkeys(BOYS, "M")
    return pw.Market.from_rankings(lists).with_rules(columns={"Gender": gender}, same=["Gender"])


def test_each_gender_with_an_odd_number_gets_its_own_trio():
    market = by_gender()
    found = with_trio(unwrap(pw.stable(market, whole=True)))
    assert found.trios == ((4, 0, 1), (7, 5, 6))
    assert not len(found.unmatched)
    rooms = pw.groups(market, 2)
    assert sorted(map(len, rooms.groups)) == [2, 3, 3]
    assert BOYS in rooms.groups
    assert pw.check(market, rooms.to_dict()).ok


def test_without_the_rule_two_trios_are_one_too_many():
    stored = pw.groups(by_gender(), 2).to_dict()
    strangers = pw.Market.from_rankings({who: [] for who in GIRLS + BOYS})
    assert not pw.check(strangers, {key: stored[key] for key in ("groups", "options")}).ok


def test_in_a_schedule_each_gender_has_its_own_to_sit_out():
    slots = pw.schedule(by_gender(), 3).slots
    assert sorted(who for slot in slots for who in slot.unmatched if who in BOYS) == BOYS
    assert [len(slot.pairs) for slot in slots] == [3, 3, 3]


def test_the_trio_minds_the_wishes():
    found = trio(LISTS, apart=((0, 4),), if_possible=["apart"])
    assert found.trios == ((4, 2, 3),)
    assert not found.unmet
    lists = LISTS | {"Di": ["Cy"]}
    assert trio(lists).trios == ((4, 0, 1),)
    assert trio(lists, apart=((1, 4),), if_possible=["apart"]).trios == ((4, 2, 3),)
