"""The page's requests, without a browser."""

import html
import io
import json
import re
import time
import zipfile
from pathlib import Path

import httpx
import openpyxl
import pytest

from pairwell.web.app import TOKEN_HEADER

PUPILS = b"Pupil,First choice,Second choice\nSam,Lab,Farm\nTia,Lab,Zoo\nUma,Farm,Zoo\nVic,Zoo,Lab\n"
# Once Ann has left, staying stable parts Cy and Di.
CHAIN = b"Name,First choice,Second choice\nAnn,Bo,\nBo,Ann,Cy\nCy,Bo,Di\nDi,Cy,\n"

YEARS = b"""Pupil,Year,Points,First choice,Second choice
Sam,Y7,1,Lab,Farm
Tia,Y7,2,Lab,Farm
Uma,Y8,3,Farm,Lab
Vic,Y8,4,Farm,Lab
"""
TRIANGLES = b"Name,First choice\nA,B\nB,C\nC,A\nD,E\nE,F\nF,D\n"
SEATS = {"capacity": 2, "minimum": "", "unlisted": "last"}


def text_of(markup):
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", markup)).split())


class Tab:
    def __init__(self, client):
        self._client = client
        client.headers[TOKEN_HEADER] = client.post("/tab").text

    def upload(self, name, content):
        return self._client.post(f"/upload?name={name}", content=content).raise_for_status().text

    def post(self, path, **form):
        return self._client.post(path, data=form).raise_for_status()

    def result(self, goal):
        while self.post("/progress").json()[goal]["state"] == "running":
            time.sleep(0.01)
        return self.post("/result", goal=goal).text

    def solve(self, goal, **answers):
        self.post("/solve", methods="usual", **answers)
        return self.result(goal)

    def board(self):
        return text_of(self.post("/result").text)

    def estimates(self, **answers):
        """Return the list of rules, and what each run says once it has ended."""
        rules = self.post("/solve", methods="usual", **answers).text.partition("Add a rule")[0]
        while "running" in (runs := self.post("/progress")).text:
            time.sleep(0.01)
        return text_of(rules), {key: text_of(run["html"]) for key, run in runs.json().items()}

    def again(self, how="keep"):
        return self.result(self.post("/again", how=how).text)

    def saved(self):
        return self.post("/download", suffix=".json").json()

    def pairs(self):
        return {match["a"]: match["b"] for match in self.saved()["matches"]}


@pytest.fixture
def tab(url):
    with httpx.Client(base_url=url, trust_env=False, timeout=60) as client:
        yield Tab(client)


def test_a_second_move_replaces_the_first_and_a_place_can_be_closed(tab):
    tab.upload("a.csv", PUPILS)
    tab.solve("ranks", capacity=2, minimum="", unlisted="last")
    for room in "0", "2":
        tab.post("/change", kind="move", who="Sam", room=room)
    tab.post("/change", kind="without", who="Farm")
    tab.again()
    assert tab.pairs() == {"Sam": "Zoo", "Tia": "Lab", "Uma": "Lab", "Vic": "Zoo"}


def test_moving_to_a_group_moves_that_person_and_not_the_group(tab):
    tab.upload("a.csv", TRIANGLES)
    tab.solve("groups", kind="groups", size=2, largest=4)
    tab.post("/change", kind="move", who="A", room="1")
    tab.again()
    assert tab.saved()["groups"] == [["B", "C"], ["A", "D", "E", "F"]]


def test_trying_a_move_tells_who_gains_and_loses_and_changes_nothing(tab):
    tab.upload("a.csv", TRIANGLES)
    tab.solve("groups", kind="groups", size=3)
    before = tab.saved()
    said = text_of(tab.post("/try", kind="move", who="A", room="1").text)
    for words in "A to Group 2", "Group 2 has 4", "C loses A, and has no friend left":
        assert words in said
    assert tab.saved() == before


def test_a_result_changed_by_hand_claims_only_what_was_checked(tab):
    tab.upload("a.csv", PUPILS)
    tab.solve("ranks", **SEATS)
    assert tab.saved()["optimal"]
    tab.post("/change", kind="swap", who="Sam", other="Uma")
    saved = tab.saved()
    assert (saved["edited"], saved["optimal"], saved["proved"]) == (True, False, False)
    assert "Sam: from 1st choice to 2nd choice" in tab.board()
    tab.post("/undo")
    assert tab.saved()["optimal"]


def test_pins_in_groups_hold_when_the_rest_is_solved_afresh(tab):
    def together(*names):
        return any(set(names) <= set(group) for group in tab.saved()["groups"])

    tab.upload("a.csv", TRIANGLES)
    tab.solve("groups", kind="groups", size=3)
    tab.post("/change", kind="swap", who="A", other="D")
    tab.post("/change", kind="pin", who="F")
    tab.again("afresh")
    assert together("A", "F")
    for name in "ADF":
        tab.post("/change", kind="unpin", who=name)
    tab.again("afresh")
    assert together("A", "B", "C")


def test_a_move_that_can_never_hold_is_not_pinned_so_solving_the_rest_mends_it(tab):
    tab.upload("a.csv", PUPILS)
    tab.solve("ranks", capacity=2, minimum="", unlisted="refuse")
    tab.post("/change", kind="move", who="Sam", room="2")
    assert "Against the rules" in tab.board()
    assert "Against the rules" not in tab.again()
    assert tab.pairs()["Sam"] == "Lab"


def test_a_heading_that_both_sides_have_is_offered_for_a_rule(tab):
    tab.upload("a.csv", b"Mentee,Unit,First choice\nAl,Tax,Xu\nBo,Law,Yu\nCy,Art,Xu\n")
    tab.upload("b.csv", b"Mentor,Unit,First choice\nXu,Tax,Bo\nYu,Sales,Al\n")
    tab.post("/read", ignore_columns="Unit")
    assert "Never for those who match" in tab.post("/solve", **SEATS).text


def test_a_sparse_code_is_offered_and_a_row_number_or_a_constant_is_not(tab):
    rows = ["ID,Name,Source,Sex,SEN,EAL,First choice"]
    names = [
        f"{a} {b}"
        for a in ("Ann", "Bo", "Cy", "Di")
        for b in ("Ash", "Elm", "Fir", "Oak", "Yew", "Lime")
    ]
    for n in range(24):
        cells = [n + 1, names[n], "web", "FM"[n % 2], {0: "K", 1: "E"}.get(n % 8, "")]
        rows.append(",".join(map(str, [*cells, "NNNNNY"[n % 6], names[n - 1]])))
    tab.upload("a.csv", "\n".join(rows).encode())
    shown = tab.post("/solve", kind="groups", size=4).text
    balance = shown.partition('id="offer-1"')[2].partition("</template>")[0]
    assert set(re.findall('<option value="([^"]*)"', balance)) == {"Sex", "SEN", "EAL"}
    assert re.findall("Same “(.*?)”", shown) == ["Sex"]


def test_a_survey_in_which_no_choice_is_returned_needs_no_question(tab):
    tab.upload("a.csv", b"Name,First choice\nAnn,Bo\nBo,Cy\nCy,Di\nDi,Ed\nEd,Flo\nFlo,Ann\n")
    assert "Is this read correctly?" in tab.post("/read").text
    assert "6 people are in 2 groups of 3" in tab.solve("groups", kind="groups", size=3)


def test_requests_to_avoid_someone_stand_among_the_rules(tab):
    tab.upload("a.csv", b"Name,First choice,Avoid\nAnn,Bo,Cy\nBo,Ann,\nCy,Di,\nDi,Cy,\n")
    assert "Ann asked not to be with Cy" in tab.estimates(unlisted="last")[0]


def test_an_explanation_knows_the_pins_and_the_names_of_rooms(tab):
    tab.upload("a.csv", TRIANGLES)
    tab.solve("groups", kind="groups", size=3)
    tab.post("/change", kind="swap", who="A", other="D")
    tab.post("/change", kind="rename", name="Oak", **{"from": "1"})
    said = text_of(tab.post("/person", who="A").text + tab.post("/why", who="A", other="B").text)
    assert ("A is in Oak" in said, "Group 2" in said) == (True, False)
    assert "must be together, as you pinned" in said


def test_over_several_periods_demand_and_choices_count_the_whole_day(tab):
    tab.upload("a.csv", PUPILS)
    shown = text_of(tab.post("/solve", rounds="several", slots=2, **SEATS).text)
    assert "Zoo 3 for 4 seats" in shown
    tab.result("slots")
    assert text_of(tab.post("/person", who="Sam").text).count("✓ in slot") == 2


def test_an_answer_is_labelled_as_the_question_names_it(tab):
    tab.upload("a.csv", b",Ann,Bo,Cy\nAnn,,1,2\nBo,2,,1\nCy,1,2,\n")
    shown = text_of(tab.post("/read").text)
    assert "with “Low, as in ranks” or “High, as in scores”. Low, as in ranks For example" in shown


def test_a_rule_can_be_firm_or_a_wish_and_a_wish_has_its_cost(tab):
    tab.upload("a.csv", YEARS)
    tab.post("/rule", kind="quota", item="Year=Y7", bound="least", number=2, strength="must")
    rules, runs = tab.estimates(**SEATS)
    assert "must have at least 2 with Year = Y7" in rules
    assert "4 of 4" not in runs["ranks"]
    tab.post("/rule", drop="('quota', 'Year=Y7:2+')")
    tab.post("/rule", kind="quota", item="Year", bound="most", number=1, strength="wish")
    rules, runs = tab.estimates(**SEATS)
    assert 'should have at most 1 of each "Year"' in rules
    assert "First choices: 2 with it, 4 without." in runs["without-0"]
    tab.post("/rule", bend="quota:Year", strength="must")
    assert list(tab.estimates(**SEATS)[1]) == ["ranks", "first", "worst"]


def test_who_goes_first_is_followed_by_the_recommended_method(tab):
    tab.upload("a.csv", YEARS.replace(b"Farm,Lab", b"Lab,Farm"))
    tab.post("/rule", kind="priority", item="Points:high")
    tab.result(next(iter(tab.estimates(**SEATS)[1])))
    assert tab.pairs() == {"Sam": "Farm", "Tia": "Farm", "Uma": "Lab", "Vic": "Lab"}


def test_a_place_can_run_in_only_some_periods(tab):
    tab.upload("a.csv", PUPILS)
    tab.post("/rule", kind="offered", item="Lab", slot=[2])
    tab.solve("slots", rounds="several", slots=2, **SEATS)
    used = [{match["b"] for match in slot["matches"]} for slot in tab.saved()["slots"]]
    assert ["Lab" in places for places in used] == [False, True]


def test_a_latecomer_must_have_the_columns_that_rules_use(tab):
    tab.upload("a.csv", YEARS)
    tab.post("/rule", kind="quota", item="Year=Y7", bound="most", number=2)
    tab.solve("ranks", **SEATS | {"capacity": 3})
    with pytest.raises(httpx.HTTPStatusError):
        tab.post("/change", kind="add", who="Wes", choice="Lab")
    tab.post("/change", kind="add", who="Wes", choice="Lab", column="Year", value="Y7")
    tab.again()
    assert tab.pairs()["Wes"] == "Farm"
    tab.post("/change", drop="('latecomers', 'Wes')")
    assert "Wes" not in tab.board()


def test_the_names_of_rooms_and_the_title_stay_text_and_are_saved(tab):
    name, title = '"><i>Oak', "=1+1"
    tab.upload("a.csv", TRIANGLES)
    tab.solve("groups", kind="groups", size=3)
    tab.post("/change", kind="rename", name=name, **{"from": "1"})
    tab.post("/change", kind="title", name=title)
    tab.result(tab.upload("job.pairwell", tab.post("/save").content))
    answers = [
        tab.post("/result"),
        tab.post("/person", room="1"),
        tab.post("/person", who="A"),
        tab.post("/try", kind="move", who="A", room="1"),
        tab.post("/download", suffix=".html"),
        tab.post("/download", suffix=".html", handout="yes"),
    ]
    assert [("&lt;i&gt;Oak" in a.text, "<i>Oak" in a.text) for a in answers] == [(True, False)] * 6
    book = openpyxl.load_workbook(io.BytesIO(tab.post("/download", suffix=".xlsx").content))
    cells = [cell for sheet in book for row in sheet for cell in row if cell.value == title]
    assert {cell.data_type for cell in cells} == {"s"}


def test_two_who_are_left_out_can_be_put_together(tab):
    tab.upload("a.csv", b"Name,First choice\nAnn,Bo\nBo,Ann\nCy,Ann\nDi,Bo\n")
    tab.solve("stable")
    tab.post("/change", kind="swap", who="Cy", other="Di")
    assert tab.saved()["groups"] == [["Ann", "Bo"], ["Cy", "Di"]]


def test_a_job_that_a_release_saved_opens_with_its_result(tab):
    saved = Path(__file__).parents[1] / "promises" / "jobs-and-plans" / "job.pairwell"
    stored = json.loads(zipfile.ZipFile(saved).read("result.json"))
    tab.result(tab.upload("job.pairwell", saved.read_bytes()))
    assert tab.pairs() == {match["a"]: match["b"] for match in stored["matches"]}
    assert "Is this read correctly?" in tab.post("/read").text


def test_fewer_move_if_stability_is_given_up(tab):
    tab.upload("a.csv", CHAIN)
    tab.solve("stable")
    tab.post("/change", kind="without", who="Ann")
    assert "Move fewer" in tab.again()
    assert tab.pairs() == {"Bo": "Cy"}
    tab.again("fewer")
    assert tab.pairs() == {"Cy": "Di"}


def test_a_dropped_rule_and_a_discarded_change_leave_no_trace(tab):
    tab.upload("a.csv", PUPILS)
    tab.solve("ranks", capacity=2, minimum="")
    first = tab.pairs()
    tab.post("/change", kind="add", who="Wes", choice="Lab")
    tab.post("/change", discard="")
    tab.post("/change", kind="apart", who="Sam", other="Tia")
    tab.again()
    assert tab.pairs()["Sam"] != tab.pairs()["Tia"]
    tab.post("/change", drop="('apart', ['Sam', 'Tia'])")
    tab.again("afresh")
    assert tab.pairs() == first


def test_the_table_overrides_the_numbers_of_a_file(tab):
    tab.upload("a.csv", PUPILS)
    tab.upload("b.csv", b"Place,Capacity,Minimum\nLab,2,2\nFarm,1,0\nZoo,1,0\n")
    assert 'name="capacity"' not in tab.post("/choose").text
    table = {"own_capacity": [1, 2, 1], "own_minimum": ["", "", ""]}
    tab.solve("ranks", minimum="", place=["Lab", "Farm", "Zoo"], **table)
    assert tab.pairs() == {"Sam": "Farm", "Tia": "Lab", "Uma": "Farm", "Vic": "Zoo"}


def test_columns_can_be_named_for_the_whole_file_as_the_released_form_did(tab):
    tab.upload("a.csv", PUPILS)
    shown = tab.post("/read", choice_columns=["Second choice", "First choice"]).text
    assert "Sam chose Farm first, then Lab." in text_of(shown)


def test_files_find_their_roles_in_any_order(tab):
    tab.upload("couples.csv", b"Member 1,Member 2\nSam,Tia\n")
    tab.upload("a.csv", PUPILS)
    tab.upload("class.csv", b"Name\nSam\nTia\nUma\nVic\nWes\n")
    tab.upload("seats.csv", b"Name,Capacity\nLab,2\nFarm,2\nZoo,2\n")
    tab.solve("stable", unlisted="last")
    assert set(tab.pairs()) == {"Sam", "Tia", "Uma", "Vic", "Wes"}
    assert tab.pairs()["Sam"] == tab.pairs()["Tia"] == "Lab"
