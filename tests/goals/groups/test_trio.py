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
