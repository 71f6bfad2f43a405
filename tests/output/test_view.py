"""One view of every kind of result: its counts, its words under rules, and what is handed on."""

import io
import json
from itertools import permutations

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

import pairwell as pw
from pairwell.api import unwrap
from pairwell.model.moved import continued_numbers
from pairwell.output.advice import recommended
from pairwell.output.by_hand import by_hand, by_hand_from
from pairwell.output.difference import Difference
from pairwell.output.outcomes import describe, render, to_dict
from pairwell.output.view import View

rankings = pw.Market.from_rankings
FRIENDS = {"Ann": ["Bo"], "Bo": ["Ann"], "Cy": ["Di"], "Di": ["Cy"], "Ed": ["Ann"], "Flo": []}
GENDER = {"Gender": {"Ann": "F", "Bo": "F", "Cy": "M", "Di": "M", "Ed": "M", "Flo": "F"}}
CHOICES = {name: ["Art", "Band"] for name in FRIENDS}


def pool(**rules):
    return rankings(FRIENDS).with_rules(columns=GENDER, **rules)


def workshops(seats=4, **rules):
    market = rankings(CHOICES, ["Art", "Band"], {"Art": seats, "Band": seats})
    return market.with_rules(**{"columns": GENDER} | rules)


def sheets(result, **shown):
    book = openpyxl.load_workbook(io.BytesIO(render(unwrap(result), ".xlsx", **shown)))
    return {sheet.title: list(sheet.values) for sheet in book}


def explained(result, *who):
    return str(pw.explain(result.market, result, *who))


# Counts


def test_places_that_take_one_are_not_counted_as_people_who_moved():
    market = rankings({"Ann": ["Art", "Band"]}, ["Art", "Band"])
    result = pw.stable(market.with_rules(apart=[("Ann", "Art")]), keep=[("Ann", "Art")])
    assert "1 had to move" in str(result)
    assert [row["name"] for row in result.to_dict()["moved"]] == ["Ann"]


@pytest.mark.parametrize("solve", [pw.stable, pw.best_ranks])
def test_people_who_take_several_places_are_counted_once_and_places_not_at_all(solve):
    result = solve(workshops(6, each=2))
    assert str(result).startswith("6 of 6 people are placed, with 12 places between them;")
    assert "Choices met: 1st 6, 2nd 6." in str(result)
    assert result.profile() == result.to_dict()["profile"] == [6, 6]


def test_the_choices_of_a_side_that_made_none_are_not_counted():
    market = rankings({"Coach": ["Ann", "Bo"]}, ["Ann", "Bo"], {"Coach": 2})
    assert pw.stable(market).profile() == [1, 1]


def test_a_supervisor_is_not_said_to_have_ranked_someone_whom_they_did_not():
    market = rankings({"Ann": ["Art"], "Bo": ["Art"]}, ["Art"], {"Art": 2}, unlisted="last")
    boss = {"Dr X": {"places": ["Art"], "ranking": ["Ann"]}}
    result = pw.stable(market.with_rules(supervisors=boss))
    assert "Bo (not listed)" in explained(result, "Art")
    assert [match["rank_b"] for match in result.to_dict()["matches"]] == [1, None]


def test_groups_keep_their_numbers_however_high():
    kept = [*[[]] * 12_000, ["Cy", "Di", "Flo"], ["Ann", "Bo", "Ed"]]
    result = pw.groups(pool(), 3, keep={"groups": kept})
    assert "Nobody moved." in str(result)
    assert "Group 12002  Ann, Bo and Ed" in str(result)
    assert result.to_dict()["groups"] == kept


def test_a_group_that_is_only_renumbered_has_not_moved():
    market = unwrap(pool())
    before = View(by_hand(market, [[(0, 1, 4), (2, 3, 5)]], "groups"))
    swapped = View(by_hand(market, [[(2, 3, 5), (0, 1, 4)]], "groups"))
    changed = View(by_hand(market, [[(2, 3, 4), (0, 1, 5)]], "groups"))
    assert Difference(before, swapped).moves == []
    difference = Difference(before, changed)
    assert [move.name for move in difference.moves] == ["Ed", "Flo"]
    assert (difference.gainers, difference.losers) == ([], [4])


@given(st.lists(st.tuples(st.integers(0, 3), st.integers(1, 4)), min_size=1, max_size=14))
def test_no_numbering_of_the_groups_keeps_more(people):
    groups = [[v for v, (now, _) in enumerate(people) if now == at] for at in range(4)]

    def kept(numbers):
        return sum(numbers[now] == before for now, before in people)

    numbers = continued_numbers(groups, {v: before for v, (_, before) in enumerate(people)})
    assert len(set(numbers)) == 4
    assert kept(numbers) == max(map(kept, permutations(range(1, 5))))


# Rules and wishes


def test_the_first_lines_name_who_got_nothing_and_who_was_exempt():
    genders = {"Gender": GENDER["Gender"] | {"Flo": ""}}
    result = pw.groups(rankings(FRIENDS).with_rules(columns=genders, same=["Gender"]), 3)
    assert str(result).splitlines()[1:3] == [
        "1 got nothing that they asked for: Ed.",
        '"Gender" is blank for Flo, so the rule does not apply to them.',
    ]


@pytest.mark.parametrize(
    "solve",
    [
        lambda: pw.groups(pool(same=["Gender"]), 3),
        lambda: pw.best_ranks(workshops(3, quota=["Gender=F:0,3+"])),
        lambda: pw.schedule(workshops(3, quota=["Gender=F:0,3+"]), 2),
    ],
)
def test_every_output_but_the_hand_out_shows_the_make_up(solve):
    result = solve()
    assert "F: 3" in str(result)
    assert b"F: 3" in render(unwrap(result), ".html")
    assert {row[1:] for row in sheets(result)["Make-up"][1:]} == {(3, "F: 3"), (3, "M: 3")}
    assert b"Gender" not in render(unwrap(result), ".html", handout=True)
    assert "Gender" not in str(sheets(result, handout=True))


def test_the_make_up_in_numbers_is_an_average():
    skill = {"Skill": dict(zip(FRIENDS, [1, 2, 3, 4, 5, 9], strict=True))}
    market = unwrap(rankings(FRIENDS).with_rules(columns=skill, balance=["Skill"]))
    view = View(by_hand(market, [[(0, 1, 2), (3, 4, 5)]], "groups"))
    assert [str(view.make_up(room, *view.columns)) for room in view.rooms()] == [
        "average 2",
        "average 6",
    ]


def test_unmet_wishes_are_counted_listed_stored_and_explained():
    result = pw.best_ranks(workshops(3, friends={"Ann": ["Bo"]}, apart=[("Ann", "Bo")]))
    assert result.to_dict()["unmet"] == result.unmet == ["Ann is not with Bo."]
    assert "1 wish is not met" in str(result)
    assert "Wishes that are not met:\n  Ann is not with Bo." in str(result)
    for said in explained(result, "Ann"), str(pw.check(result.market, result, "ranks")):
        assert "A wish is not met: Ann is not with Bo." in said


def test_explain_names_the_quota_at_a_place():
    result = pw.stable(workshops(6, quota=["Gender=F:0-2"]))
    (girl,) = (name for name, place in result.pairs if place == "Band")
    assert "A rule stands in the way" in explained(result, girl)
    assert "at most 2 with Gender = F" in explained(result, girl)


def test_explain_names_the_quota_and_the_closed_slot_in_a_schedule():
    lists = {"Ann": ["Art", "Band", "Clay"], "Bo": ["Art", "Band", "Clay"]}
    market = rankings(lists, ["Art", "Band", "Clay"], dict.fromkeys(["Art", "Band", "Clay"], 2))
    girls = {"Gender": {"Ann": "F", "Bo": "F"}}
    ruled = market.with_rules(columns=girls, quota=["Gender=F:0-1"], offered={"Art": [2]})
    result = pw.schedule(ruled, 2)
    said = explained(result, "Ann") + explained(result, "Bo")
    assert "Art does not run in slot 1" in said
    assert "at most 1 with Gender = F" in said
    assert "does not run" in str(result)


@pytest.mark.parametrize(("bent", "kind"), [([], "rule"), (["quota"], "wish")])
def test_explain_names_the_quota_or_the_wish_between_groups(bent, kind):
    lists = {"Ann": ["Cy", "Bo"], "Bo": ["Di", "Ann"], "Cy": [], "Di": []}
    genders = {"Gender": {"Ann": "F", "Bo": "F", "Cy": "M", "Di": "M"}}
    market = rankings(lists).with_rules(columns=genders, quota=["Gender=F:1"], if_possible=bent)
    said = explained(pw.groups(market, 2), "Ann")
    assert f"A {kind} stands in the way" in said
    assert "exactly 1 with Gender = F" in said


def test_explain_names_the_priority_only_where_it_decided():
    lists, years = {"Ann": ["Art"], "Bo": ["Art"]}, {"Year": {"Ann": 7, "Bo": 9}}
    for second, is_priority in (
        (["Art"], True),
        ({"Art": [["Ann", "Bo"]]}, True),
        ({"Art": ["Bo", "Ann"]}, False),
    ):
        market = rankings(lists, second).with_rules(columns=years, priority=["Year:high"])
        said = explained(pw.stable(market), "Ann")
        assert ('the highest "Year" goes first; Ann has 7' in said) == is_priority


def test_a_rule_that_keeps_people_out_is_named_and_an_idle_remedy_is_not():
    chain = list(zip(CHOICES, list(CHOICES)[1:], strict=False))
    said = str(pw.stable(workshops(together=chain)))
    assert said.startswith("0 of 6")
    assert "keep people out: otherwise 6 would be placed" in said
    assert "(--if-possible together) places 6" in said
    assert "--unlisted" not in said


def test_a_last_resort_is_tried_under_the_rules():
    market = rankings({name: ["Art"] for name in CHOICES}, ["Art", "Band"], {"Art": 2, "Band": 6})
    said = str(pw.stable(market.with_rules(apart=[("Ann", "Band")], without=["Flo"])))
    assert "--unlisted last would place 5," in said


def test_the_terminal_recommends_what_the_page_does():
    market = rankings({name: ["Ann"] for name in FRIENDS} | {"Ann": ["Bo"]})
    assert recommended(unwrap(market), everyone_is_placed=True) == ("groups", {"size": 2})
    assert "--group-size 2 places everyone" in str(pw.stable(market))
    assert recommended(unwrap(workshops())).goal == "ranks"


# Edited by hand


def test_an_edited_matching_claims_nothing_and_lists_its_faults():
    market = unwrap(workshops(2, apart=[("Ann", "Bo")]))
    edited = by_hand(market, [[(0, 6), (6, 1), (2, 6), (3, 7)]])
    assert View(edited).faults[0] == "Art has 3, but takes at most 2."
    said = describe(edited)
    assert "changed by hand, and breaks the rules in 2 ways" in said
    assert "Stable" not in said
    assert "proved" not in said
    stored = to_dict(edited)
    assert (stored["edited"], stored["proved"], stored["optimal"]) == (True, False, False)
    assert to_dict(by_hand_from(market, stored)) == stored


@pytest.mark.parametrize(
    ("market", "meetings"),
    [
        (pool(), [(), (0, 1, 4), (), (2, 3)]),  # a trio, and numbers not in use
        (pool(), [(0, 5), (1, 2, 3, 4)]),  # no possible pairings
        (rankings({"Ann": ["Art"], "Bo": ["Art"]}, ["Art", "Band"]), [(0, 3)]),  # not listed
    ],
)
def test_any_edit_can_be_shown_saved_and_read_back(market, meetings):
    edited = by_hand(unwrap(market), [meetings])
    for suffix in ".csv", ".xlsx", ".html":
        assert render(edited, suffix)
    again = by_hand_from(edited.market, json.loads(render(edited, ".json")))
    assert View(again).rooms() == View(edited).rooms()
    numbered = [(room.number, set(room.members)) for room in View(again).rooms() if room.number]
    assert market.sides or numbered == [(k, set(m)) for k, m in enumerate(meetings, 1) if m]


# Files to hand on

SHOWN = {"title": "=<b>Camp</b>", "room_names": {"1": "=<i>Oak</i>"}}


@pytest.mark.parametrize("solve", [lambda: pw.groups(pool(), 3), lambda: pw.stable(pool())])
@pytest.mark.parametrize("handout", [False, True])
def test_the_title_and_the_rooms_names_are_shown_and_stay_text(solve, handout):
    result = unwrap(solve())
    page = render(result, ".html", handout=handout, **SHOWN).decode()
    assert ("=&lt;b&gt;Camp" in page, "=&lt;i&gt;Oak" in page, "<i>" in page) == (True, True, False)
    book = openpyxl.load_workbook(io.BytesIO(render(result, ".xlsx", handout=handout, **SHOWN)))
    cells = [book["To print"][at] for at in ("A1", "A3", "A4")]
    assert [cell.value for cell in cells] == ["=<b>Camp</b>", "=<i>Oak</i>", "Ann"]
    assert {cell.data_type for sheet in book for row in sheet for cell in row} <= {"s", "n"}
    assert b",=" not in render(result, ".csv", handout=handout, **SHOWN)
    assert to_dict(result, handout=handout, **SHOWN).items() >= SHOWN.items()


def test_a_room_is_renamed_by_its_number_or_refused():
    result = unwrap(pw.groups(pool(), 3))
    assert "  Oak " in describe(result, room_names={"Group 2": "Oak"})
    with pytest.raises(pw.InputError, match='"Art" is no number of a room'):
        describe(result, room_names={"Art": "Oak"})


def test_the_mail_merge_has_ones_own_columns_and_those_of_ones_place():
    columns = {"Name": {"Ann": "Annie"}, "Room": {"Art": "B12", "Band": "Hall"}}
    result = pw.stable(workshops(6, columns=columns))
    assert sheets(result)["Mail merge"][:2] == [
        ("Name", "Place", "Place: Room", "Name (own)"),
        ("Ann", "Art", "B12", "Annie"),
    ]
    assert sheets(result, handout=True)["Mail merge"][:2] == [("Name", "Place"), ("Ann", "Art")]
