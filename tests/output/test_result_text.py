from unittest.mock import ANY

import pytest
from output_samples import (
    AWKWARD_NAMES,
    PLACES,
    PROJECTS,
    ROOMMATES,
    STUDENTS,
    made_up,
    needs_another_seat,
    paired_in_turn,
    projects,
    roommates,
)
from rich.cells import cell_len

import pairwell as pw
from pairwell.api import unwrap
from pairwell.output import summary
from pairwell.output.outcomes import describe
from pairwell.output.ranks import rank_lines
from pairwell.output.view import View

PATH = {"Ann": ["Bo"], "Bo": ["Cy", "Ann"], "Cy": ["Bo", "Di"], "Di": ["Cy"]}


def guarantees(result):
    lines = summary.proofs(View(result))
    return [line for line in lines if line not in rank_lines(View(result))]


def headline(result):
    return summary.headline(View(result))


def test_one_pool_leads_with_the_answer():
    assert describe(unwrap(roommates()), notes=False).splitlines() == [
        "2 of 6 people are paired (1 pair), 3 are in an odd cycle and 1 is unmatched.",
        "1 got nothing that they asked for: Flo.",
        "Stable: no two would both rather be with each other.",
        "Placed 5, counting half pairs; no stable arrangement places more.",
        "Choices met: 1st 2.5, 2nd 2.5.",
        ANY,
        "",
        "Pairs, with the rank each gave the other:",
        "  Di  2nd  +  Émile  1st",
        "",
        "Odd cycle:",
        "  Ann, Bo and Cy",
        "An odd cycle is a ring in which each is half paired with both neighbours. It cannot be",
        "split into pairs, and leaving one out can leave two who would rather be together.",
        "For whole pairs only, add --whole (in Python, whole=True); it says what that costs.",
        "",
        "Unmatched:",
        "  Flo  (no possible partner)",
    ]


def test_printing_a_result_includes_its_notes():
    assert "Note: 2 one-way choices were set aside" in str(roommates())


def test_places_are_grouped_with_what_is_free():
    assert describe(unwrap(projects())).splitlines() == [
        "3 of 4 applicants are placed; 3 places are free.",
        "1 got nothing that they asked for: Di.",
        "Stable: nobody misses a better choice that has room for them or that puts them before "
        "someone it took.",
        "Placed 3; no stable arrangement places more.",
        "Choices met: 1st 2, 2nd 1.",
        ANY,
        "",
        "Lab: 2 of 2 places filled",
        "  Bo   their 1st choice  ranked 1st here",
        "  Ann  their 1st choice  ranked 2nd here",
        "Zoo: 1 of 3 places filled, 2 free",
        "  Cy   their 2nd choice  ranked 1st here",
        "Sea: 0 of 1 place filled, 1 free",
        "",
        "Unmatched:",
        "  Di",
    ]


def test_either_side_may_have_the_capacities():
    swapped = pw.stable(pw.Market.from_rankings(PROJECTS, STUDENTS, PLACES))
    assert describe(unwrap(swapped)) == describe(unwrap(projects()))


def test_one_pool_with_capacities():
    lists = {"Hub": ["Ann", "Bo"], "Ann": ["Hub"], "Bo": ["Hub"], "Cy": ["Di"], "Di": ["Cy"]}
    text = describe(unwrap(pw.stable(pw.Market.from_rankings(lists, capacities={"Hub": 3}))))
    assert "5 of 5 people are paired (3 pairs)." in text
    assert "Made 3 pairs; no stable arrangement makes more." in text
    assert "Hub: 2 of 3 places filled, 1 free\n  Ann" in text
    assert "  Cy  1st  +  Di  1st" in text


def test_a_side_that_ranks_nobody_shows_no_ranks():
    text = describe(unwrap(pw.stable(pw.Market.from_rankings(STUDENTS, list(PLACES), PLACES))))
    assert "their 1st choice" in text
    assert "here" not in text


def test_a_partner_who_was_not_listed():
    market = pw.Market.from_rankings({"Ann": ["Bo"], "Bo": []}, unlisted="last")
    assert "  Ann  1st  +  Bo  not listed" in describe(unwrap(pw.stable(market)))


def test_the_gap_is_counted_in_people():
    result = made_up(pw.Market.from_rankings(PATH), [1], 2.0)
    assert guarantees(result)[-1] == "Placed 2; no stable arrangement places more than 4."


def test_a_costly_bound_is_not_worked_out_just_for_the_text(monkeypatch):
    asked = []
    result = made_up(pw.Market.from_rankings(PATH), [1], lambda: asked.append(True) or 2.0)
    monkeypatch.setattr("pairwell.output.summary._COSTLY_BOUND_EDGES", 2)
    assert "was not worked out" in describe(result)
    assert not asked
    assert guarantees(result)[-1].endswith("more than 4.")


def test_thresholds_qualify_the_claim():
    result = pw.stable(pw.Market.from_rankings(PATH), gamma=2)
    assert guarantees(unwrap(result))[0].startswith("Stable within the thresholds")


@pytest.mark.parametrize(
    ("exists", "words"),
    [(False, "It is proved that no stable arrangement exists"), (None, "but one may exist")],
)
def test_proved_absence_is_told_from_not_found(exists, words):
    fields = {"proved": False, "blocking": (pw.Pair("Bo", "Cy"),), "whole_exists": exists}
    text = describe(made_up(pw.Market.from_rankings(ROOMMATES), [0, 3], 2.5, **fields))
    assert "Not fully stable: 1 pair would rather be together." in text
    assert words in text
    assert "would both rather be together:\n  Bo  +  Cy" in text
    assert "Stable:" not in text


def test_capacity_changes_come_first():
    result = pw.stable(needs_another_seat())
    assert headline(unwrap(result)) == (
        "3 of 3 applicants are placed, after 1 change of capacity; every place is filled."
    )
    summary, changes, groups, *_ = describe(unwrap(result)).split("\n\n")
    assert "Stable at the changed capacities" in summary
    assert changes.splitlines()[1] == "  A  +1  from 2 to 3 places"
    assert groups.startswith("A: 3 of 3 places filled")


@pytest.mark.parametrize(
    ("options", "rivals"),
    [
        ({}, "no other arrangement would win"),
        ({"among": "max-size"}, "no other arrangement that is as large as possible would win"),
        ({"critical": ["Di"]}, "arrangement that includes everyone who must be placed would win"),
    ],
)
def test_popular_goals_name_their_rivals(options, rivals):
    claim, gap = guarantees(unwrap(pw.popular(pw.Market.from_rankings(PATH), **options)))
    assert rivals in claim
    assert gap.startswith("Placed 4; no arrangement that is popular")


def test_a_popular_result_made_whole_claims_nothing():
    result = pw.popular(pw.Market.from_rankings(ROOMMATES), whole=True)
    assert guarantees(unwrap(result)) == [
        "Not proved popular: making the pairs whole loses that guarantee."
    ]


def test_a_lottery_is_mentioned_only_if_there_was_a_tie():
    tied = pw.Market.from_rankings({"Ann": [["Bo", "Cy"]], "Bo": ["Ann"], "Cy": ["Ann"]})
    assert "ties broken by seed 3" in describe(unwrap(pw.popular(tied, break_ties=True, seed=3)))
    strict = pw.Market.from_rankings(PATH)
    assert "ties broken" not in describe(unwrap(pw.popular(strict, break_ties=True)))


def test_long_results_are_summarised():
    lines = describe(unwrap(pw.stable(paired_in_turn(list(range(2000)))))).splitlines()
    assert lines[0] == "2,000 of 2,000 people are paired (1,000 pairs)."
    assert "  ... and 990 more (a saved result has them all)" in lines
    assert lines[4] == "Choices met: 1st 2,000."
    assert len(lines) <= 20


def test_the_unmatched_of_a_long_result_leave_the_outcome_on_the_screen():
    lists = {v: [v ^ 1] if v < 1000 else [] for v in range(1100)}
    lines = describe(unwrap(pw.stable(pw.Market.from_rankings(lists))), notes=False).splitlines()
    assert "  ... and 90 more (a saved result has them all)" in lines
    assert len(lines) < 35


def test_a_market_with_no_possible_pairing():
    text = describe(unwrap(pw.stable(pw.Market.from_rankings({"Ann": []}))))
    assert text.startswith("0 of 1 person are paired and 1 is unmatched.")


def test_columns_line_up_with_wide_characters():
    lines = describe(
        unwrap(pw.stable(paired_in_turn(["王小明", "Bo", "Ann", "Di", "e\u0301", "x"])))
    )
    starts = [cell_len(line.split("+")[0]) for line in lines.splitlines() if " + " in line]
    assert starts == [15, 15, 15]


def test_control_characters_never_reach_the_terminal():
    text = describe(unwrap(pw.stable(paired_in_turn([*AWKWARD_NAMES, "\x9b2J", "\u202eevil"]))))
    assert all(line.isprintable() for line in text.split("\n"))
    assert r"\x1b[31mred" in text
