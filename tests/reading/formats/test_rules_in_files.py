"""Formats that hold rules: Cooper's, algmatch's projects, PrefLib, and JSON or YAML."""

import json

import pytest
from formats_support import contents, file_of, read, refusal

import pairwell as pw
from pairwell.api import unwrap
from pairwell.output.files.rankings_json import rankings_json
from pairwell.output.files.write_market import lost_in_edges
from pairwell.rules.table import stored_rules

STUDENTS = {"1": ["1", "2"], "2": [["2", "3"]], "3": ["1"]}
COOPER_SPA = """3 3 2
1: 1 2
2: (2 3)
3: 1
1: 1: 2: 1
2: 0: 1: 1
3: 0: 1: 2
1: 1: 2: 2: 3 (1 2)
2: 0: 0: 1: 2

instance generation parameters
skew: 5.0
"""
ALGMATCH_SPA = "3 3 2\n1 1 2\n2 (2 3)\n3 1\n1 2 1\n2 1 1\n3 1 2\n1 2 3 (1 2)\n2 1 2\n"
COOPER_HR = "2 2\n1: 1 2\n2: 1\n1: 1: 2: 2 1\n2: 0: 1: 1\n\nmade up\n"
COOPER_SM = "2\n1: 1 2\n2: 2 1\n1: 2 1\n2: (1 2)\n\n\nMade up, in 2 minutes"
PREFLIB = """# DATA TYPE: toi
# NUMBER ALTERNATIVES: 3
# NUMBER VOTERS: 3
# ALTERNATIVE NAME 1: Project 0
# ALTERNATIVE NAME 2: Project 1
# ALTERNATIVE NAME 3: C#: an introduction
2: 2,{1,3}
1: 1
"""
LECTURERS = {
    "1": {"places": ["b:1", "b:2"], "capacity": 2, "ranking": ["3", ["1", "2"]]},
    "2": {"places": ["b:3"], "capacity": 1, "ranking": ["2"]},
}


def rules(market):
    return stored_rules(unwrap(market))


@pytest.mark.parametrize(
    ("text", "options"), [(ALGMATCH_SPA, {}), (COOPER_SPA, {"ignore_lower_quotas": True})]
)
def test_projects_rank_as_their_lecturers_do(text, options):
    market = read(text, **options)
    projects = {"1": ["3", "1"], "2": [["1", "2"]], "3": ["2"]}
    assert contents(market) == contents(pw.Market.from_rankings(STUDENTS, projects, {"1": 2}))
    assert rules(market) == {"supervisors": LECTURERS}


def test_lower_quotas_are_minimums_and_targets_are_noted():
    market = read(COOPER_SPA)
    assert rules(market)["minimum"] == {"b:1": 1}
    assert rules(market)["supervisors"]["1"]["minimum"] == 1
    assert any("targets were not used" in note for note in market.notes)


def test_lecturers_who_rank_nobody_take_anyone():
    market = read(COOPER_SPA.replace("3 (1 2)", "").replace("0: 0: 1: 2", "0: 0: 1:"))
    assert market.rankings("a") == STUDENTS
    assert "ranking" not in rules(market)["supervisors"]["1"]


def test_coopers_hospitals_and_marriages():
    market = read(COOPER_HR)
    assert market.rankings("b") == {"1": ["2", "1"], "2": ["1"]}
    assert rules(market) == {"minimum": {"b:1": 1}}
    assert read(COOPER_SM).rankings("b") == {"1": ["2", "1"], "2": [["1", "2"]]}


def test_preflib_with_its_supervisors():
    dat = file_of("Supervisor,Capacity,Projects\nSupervisor 0,1,0 1\n", "bids.dat")
    market = read(PREFLIB, supervisors=dat)
    order = ["Project 1", ["Project 0", "C#: an introduction"]]
    assert market.rankings("a") == {"1": order, "2": order, "3": ["Project 0"]}
    assert rules(market)["supervisors"]["Supervisor 0"]["places"] == ["Project 0", "Project 1"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (COOPER_SPA.replace("3: 1\n", "", 1), "takes 8 lines of lists, but the file has 7"),
        (COOPER_SPA + "3: 0: 0: 1: 2\n", "but the file has 9"),
        (COOPER_SPA.replace("3: 0: 1: 2", "3: 0: 1: 7"), "line 7: the project"),
        (COOPER_SPA.replace("3 (1 2)", "3 (1 9)"), 'line 8: "1" lists "9"'),
        (COOPER_SPA.replace("3 (1 2)", "3 (1 3)"), "lists a student twice"),
        (ALGMATCH_SPA.removesuffix("2 1 2\n"), "the header announces"),
        (COOPER_SM.replace("2: (1 2)", ""), "the header announces"),
        (PREFLIB.replace("1: 1\n", ""), "announces 3 voters, but the file has 2"),
        (PREFLIB.replace("1: 1\n", "1: 4\n"), 'line 8: "4" is not the number'),
        (PREFLIB.replace("toi", "wmd"), "holds no orders"),
        ("# NUMBER ALTERNATIVES: 2\n99999999999: 1,2\n", "the limit is"),
        ('{"a": {"Ann": []}, "rules": {"togther": []}}', 'Did you mean "together"'),
    ],
)
def test_a_faulty_file_is_not_taken_for_a_survey(text, message):
    assert message in refusal(text)


@pytest.mark.parametrize("text", ["1 2 3\n2 1 3\n3 1 2\n", "0 1 2\n1 0 2\n2 1 0\n"])
def test_three_numbers_may_open_a_table(text):
    try:
        said = " ".join(read(text).notes)
    except pw.InputError as error:
        said = str(error)
    assert "lecturer" not in said


@pytest.mark.parametrize("section", ["rules:\n", ""])
def test_rules_in_yaml(section):
    given = ["minimum: 2", "may_close: yes", "apart: [[Ann, Clay]]", "capacity: 2"]
    given += ["supervisors: {Vale: {places: [Clay], capacity: 1}}"]
    text = f"a:\n  Ann: [Clay, Drums]\n  Bo: [Drums]\nb: [Clay, Drums]\n{section}"
    market = read(text + "".join(f"{'  ' * bool(section)}{line}\n" for line in given), "m.yaml")
    assert rules(market) == {
        "capacity": 2,
        "minimum": 2,
        "may_close": True,
        "apart": [["Ann", "Clay"]],
        "supervisors": {"Vale": {"places": ["Clay"], "capacity": 1}},
    }


def test_a_side_or_a_person_may_be_called_like_a_rule():
    sides = read('{"students": {"Ann": ["Vale"]}, "supervisors": {"Vale": ["Ann"]}}').sides
    assert sides == (("Ann",), ("Vale",))
    assert read('{"Ann": ["same"], "same": ["Ann"]}').n_edges == 1


def test_json_keeps_every_rule_under_a_new_format_number():
    market = read(COOPER_SPA).with_rules(
        may_close=True,
        together=[("a:3", "b:1")],
        apart=[("a:1", "b:2")],
        same=[{"a:1": "red", "b:1": "red"}],
        not_again=[[("a:2", "b:3")]],
    )
    written = rankings_json(unwrap(market))
    assert json.loads(written)["format"] == 2
    assert (rules(read(written)), contents(read(written))) == (rules(market), contents(market))
    assert json.loads(rankings_json(unwrap(read(COOPER_SM))))["format"] == 1
    assert "leaves out minimum, supervisors, together" in lost_in_edges(unwrap(market))[-1]


def test_json_keeps_a_rule_about_a_column_and_those_ranked_last():
    text = "Name,Team,Choice 1\nAnn,red,Bo\nBo,blue,Ann\n"
    again = read(rankings_json(unwrap(read(text, "m.csv").with_rules(same=["Team"]))))
    assert pw.stable(again).size == 0
    market = read('{"a": {"Ann": ["X"], "Bo": ["X"]}, "b": ["X"]}', unlisted="last").with_rules(
        capacity=2, supervisors={"Vale": {"places": ["X"], "ranking": ["Bo"]}}
    )
    assert pw.stable(read(rankings_json(unwrap(market)))).size == pw.stable(market).size == 2
