"""What is handed on reads well: where to go, names with commas, renamed rooms and counts."""

import io
from dataclasses import replace

import openpyxl
import pytest

import pairwell as pw
from pairwell.api import unwrap
from pairwell.goals.plan_reporting import Proved, reported
from pairwell.model.words import listing
from pairwell.output.by_hand import by_hand
from pairwell.output.difference import Difference
from pairwell.output.make_up import MakeUp
from pairwell.output.outcomes import describe, render, save
from pairwell.output.view import View
from pairwell.reading.results import read_result
from pairwell.web.wording import plainly

NAMES = [f"{surname}, Mia" for surname in ("Baker-Hall", "Okafor", "Ward", "Wright")]
ABOUT = {
    "Year": {"Ann": 7, "Bo": 8, "Art": "Year 7; Year 8", "Band": "Year 7; Year 8"},
    "Form": {"Ann": "7Q", "Bo": "8Q"},
    "Run by": {"Art": "Mx <Khan>", "Band": "Mx Cox"},
    "Contact": {"Art": "art@example.org", "Band": "tel 0123 456789"},
    "Room": {"Art": 6, "Band": "Hall"},
    "Seats": {"Art": 22, "Band": 22},
    "Notes": {"Art": "watch Bo"},
    "About": {"Band": "a long description of what is done in it"},
    "Periods": {"Art": "1, 2", "Band": "1, 2"},
}


def clubs(**rules):
    lists = {"Ann": ["Art", "Band"], "Bo": ["Art"]}
    market = pw.Market.from_rankings(lists, ["Art", "Band"], {"Art": 22, "Band": 22})
    return market.with_rules(columns=ABOUT, **rules)


def day():
    return unwrap(pw.schedule(clubs(offered={"Art": [1, 2]}, balance=["Form"]), 2))


def pool():
    return pw.Market.from_rankings({name: [NAMES[at ^ 1]] for at, name in enumerate(NAMES)})


def sheets(outcome, **shown):
    book = openpyxl.load_workbook(io.BytesIO(render(outcome, ".xlsx", **shown)))
    return {sheet.title: list(sheet.values) for sheet in book}


def test_a_timetable_says_where_to_go_and_nothing_private():
    html = render(day(), ".html", handout=True).decode().partition("<main>")[2]
    assert html.count("<small>Mx &lt;Khan&gt; · Room 6</small>") == 2
    assert '<p class="directions"><bdi>Mx Cox · Hall</bdi>' in html
    assert not [x for x in ("7Q", "Year", "watch", "description", "1st", "Slot") if x in html]
    assert "Band (Mx Cox · Hall)" in str(sheets(day(), handout=True)["To print"])


def test_places_that_may_be_people_show_only_their_room():
    html = render(unwrap(pw.stable(clubs())), ".html", handout=True).decode()
    assert "<small>Room 6</small>" in html
    assert "Khan" not in html


def test_the_files_word_for_a_slot_is_shown_but_not_stored():
    assert "Period 1" in describe(day())
    found = sheets(day())
    assert found["Timetables"][0] == ("name", "Slot 1", "Slot 2")
    assert found["Everyone"][0][0] == "slot"
    assert View(unwrap(pw.schedule(clubs(), 2))).slot_titles == ["Slot 1", "Slot 2"]


def test_seats_are_not_passed_off_as_people():
    assert View(day()).bars()[-1][:2] == ("Not placed (seats)", 1)
    assert b"one for each person in each period" in render(day(), ".html")


def test_items_with_commas_are_parted_by_semicolons():
    assert listing(NAMES, 2) == "Baker-Hall, Mia; Okafor, Mia; and 2 more"
    assert listing(["Ann", "Ward, Mia"], joint="or") == "Ann; or Ward, Mia"
    assert listing(['"1, 3"', "1,000", "Bo"]) == '"1, 3", 1,000 and Bo'


def test_a_terminal_breaks_no_line_within_a_name():
    names = [f"Baker-Hall, Mia {letter}" for letter in "ABCDEFGHIJKL"]
    said = str(pw.groups(pw.Market.from_rankings({name: [] for name in names}), 12))
    assert all(name in said for name in names)
    assert ";\n" in said


@pytest.mark.parametrize("suffix", [".xlsx", ".csv"])
def test_names_with_commas_are_read_back_whole(tmp_path, suffix):
    plan, path = unwrap(pw.groups(pool(), 4)), tmp_path / f"groups{suffix}"
    assert (
        sheets(plan)["Groups"][1][1] == "Baker-Hall, Mia; Okafor, Mia; Ward, Mia; and Wright, Mia"
    )
    save(plan, path)
    assert read_result(path).matching(plan.market)[0]["groups"] == [NAMES]


def test_who_moved_has_the_names_that_rooms_have_now():
    earlier, named = [NAMES[:1] + NAMES[2:3], NAMES[1:2] + NAMES[3:]], {"room_names": {1: "Oak"}}
    plan = unwrap(pw.groups(pool().with_rules(apart=[earlier[0]]), 2, keep=earlier))
    assert {row[1:] for row in sheets(plan, **named)["Who moved"][1:]} == {
        ("Oak", "Group 2"),
        ("Group 2", "Oak"),
    }
    before = View(by_hand(plan.market, [[(0, 2), (1, 3)]], "groups"), room_names={1: "Elm"})
    moves = Difference(before, View(plan, **named)).moves
    assert {move.before.partition(",")[0] for move in moves} == {"Oak", "Group 2"}


@pytest.mark.parametrize(
    ("title", "said"),
    [
        ("Year=Year groups", "Year 7: 6, Year 8: 4, average 7.4"),
        ("Which year are you in?", '6 with "7", 4 with "8", average 7.4'),
    ],
)
def test_values_that_are_numbers_are_told_from_their_counts(title, said):
    assert str(MakeUp({"7": 6, "8": 4}, 0, 7.4, title=title)) == said


@pytest.mark.parametrize(("bound", "is_said"), [(4, False), (3, True)])
def test_a_bound_that_is_merely_the_total_is_left_out(bound, is_said):
    plan = by_hand(unwrap(pool()), [[(0, 2), (1, 3)]], "groups")
    plan = replace(plan, bounds={"met": bound, "content": bound})
    assert " ".join(reported(plan, [], Proved()).claims).count("may be possible") == 2 * is_said


def test_a_report_from_the_page_names_no_flag():
    assert b"--unlisted" in render(day(), ".html")
    html = render(day(), ".html", wording=plainly).decode().partition("<main>")[2]
    assert "fills the gaps" in html
    assert "--" not in html
