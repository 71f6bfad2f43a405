"""Organisers' jobs under rules, from flags alone. The files are made up.

The right values come from enumeration, CP-SAT or counting. They are counted here from the files.
"""

import csv
import json
import shutil
from collections import Counter
from itertools import combinations
from pathlib import Path

import pytest

FILES = Path(__file__).parent / "rule_jobs"
SKILLS = "skills.csv --groups 3 --balance Skill"
TEAMS = "teams.csv --capacity 3 --team-column Team"
FRIENDS = "friends.csv --capacity 4 --friend-column E"
TRACKS = "tracks.csv tracks.projects.csv --same Track"
TWO_EACH = "two-each.csv --capacities two-each.courses.csv --each 2 --unlisted last --goal ranks"
TIMES = "times.csv --capacities times.list.csv --slots 2"
UNITS = "units.csv --group-size 4 --different Unit --if-possible different"
OPTIONAL = "optional.csv --capacities optional.topics.csv"
PRIORITY = "tracks.csv --capacity 3 --priority Track:Red>Blue>Green"
QUOTA = "tracks.csv --capacity 4 --quota Track:0-1"
SHAPES = ("--groups", "--group-size", "--slots", "--goal")


@pytest.fixture
def solved(run, folder):
    shutil.copytree(FILES, folder, dirs_exist_ok=True)

    def solved(line):
        code, out, err = run(f"solve {line} --json")
        assert code == 0, err
        return json.loads(out)

    return solved


def rows(file):
    with open(FILES / file, newline="") as content:
        return {row.pop("Name"): row for row in csv.DictReader(content)}


def rank_total(file, matches):
    choices = {
        name: [cell for heading, cell in row.items() if "choice" in heading.lower()]
        for name, row in rows(file).items()
    }
    return sum(choices[match["a"]].index(match["b"]) + 1 for match in matches)


def place_of(result):
    return {match["a"]: match["b"] for match in result["matches"]}


def test_skills_are_balanced(solved):
    people, groups = rows("skills.csv"), solved(SKILLS)["groups"]
    assert [sum(int(people[name]["Skill"]) for name in group) for group in groups] == [12, 12, 12]


def test_teams_stay_together(solved):
    result, people = solved(TEAMS), rows("teams.csv")
    place = place_of(result)
    assert (len(place), rank_total("teams.csv", result["matches"])) == (10, 21)
    for one, other in combinations(people, 2):
        if people[one]["Team"] == people[other]["Team"] != "":
            assert place[one] == place[other]


def test_a_friend_is_a_wish(solved):
    result = solved(FRIENDS)
    place = place_of(result)
    friend = {name: [*row.values()][-1] for name, row in rows("friends.csv").items()}
    assert (len(place), rank_total("friends.csv", result["matches"])) == (12, 20)
    assert sum(place[name] == place[friend[name]] for name in place) == 9
    assert len(result["unmet"]) == 3


def test_a_place_may_be_open_to_several_tracks(solved):
    matches = solved(TRACKS)["matches"]
    assert (len(matches), rank_total("tracks.csv", matches)) == (10, 13)


@pytest.mark.parametrize(("flags", "best"), [("", 136), ("--balance Gender", 129)])
def test_everyone_in_three_classes_has_a_friend(solved, flags, best):
    people = rows("classes.csv")
    classes = solved(f"classes.csv --groups 3 {flags}")["groups"]
    met = [
        (people[name]["Friend 1"] in own) + (people[name]["Friend 2"] in own)
        for own in classes
        for name in own
    ]
    assert (len(met), min(met)) == (90, 1)
    assert sum(met) >= best
    assert not any(people[name]["Avoid"] in own for own in classes for name in own)
    if flags:
        assert [sum(people[name]["Gender"] == "F" for name in own) for own in classes] == [15] * 3


def test_each_takes_two_courses(solved, run):
    result = solved(TWO_EACH)
    assert Counter(Counter(match["a"] for match in result["matches"]).values()) == {2: 40}
    unlisted = sum(match["rank_a"] is None for match in result["matches"])
    assert sum(result["profile"]) + unlisted == 80


@pytest.mark.parametrize("table", ["times.list.csv", "times.matrix.csv"])
def test_a_class_is_filled_only_when_it_runs(solved, table):
    first, second = solved(f"times.csv --capacities {table} --slots 2")["slots"]
    assert {match["b"] for match in first["matches"]} <= {"Clay", "Drums", "Film"}
    assert {match["b"] for match in second["matches"]} <= {"Judo", "Kites", "Chess"}
    matches = first["matches"] + second["matches"]
    assert (len(matches), rank_total("times.csv", matches)) == (24, 53)


def test_a_rule_that_bends_is_broken_as_little_as_can_be(solved):
    people, result = rows("units.csv"), solved(UNITS)
    pairs = [pair for group in result["groups"] for pair in combinations(group, 2)]
    assert sum(people[one]["Unit"] == people[other]["Unit"] for one, other in pairs) == 2
    assert result["unmet"]


def test_only_an_optional_place_closes(solved):
    matches = solved(OPTIONAL)["matches"]
    assert (len(matches), rank_total("optional.csv", matches)) == (12, 18)
    assert {match["b"] for match in matches} == {"Tides", "Moss", "Dunes"}


def arrangement(result):
    return [result.get(key) for key in ("matches", "groups", "slots", "rules", "unmet")]


@pytest.mark.parametrize(
    "line",
    [SKILLS, TEAMS, FRIENDS, TRACKS, TWO_EACH, TIMES, UNITS, OPTIONAL, PRIORITY, QUOTA],
)
def test_every_command_and_saved_file_carries_the_rules(solved, run, line):
    first = solved(f"{line} --save-job job.toml -o result.xlsx -o result.csv -o result.json")
    assert first["rules"]
    assert arrangement(solved("job.toml --save-job job2.toml")) == arrangement(first)
    assert arrangement(solved(f"{line} --seed 5 --keep result.csv"))[3:] == arrangement(first)[3:]
    # Only the files are named, so the rules must come from the result.
    words = line.split()
    files = " ".join(word for word in words if word.endswith(".csv") or word == "--capacities")
    for suffix in "xlsx", "csv", "json":
        assert run(f"check {files} --result result.{suffix}").code == 0
    code, out, _ = run(f"explain {files} --result result.xlsx --who 'Irton Orr'")
    assert (code, "Irton Orr" in out) == (0, True)
    assert run("convert job.toml -o market.json").code == 0
    goal = " ".join(f"{flag} {words[at + 1]}" for at, flag in enumerate(words) if flag in SHAPES)
    # A converted market holds capacities in a section of their own, and priority as rankings.
    converted = solved(f"market.json {goal}")
    assert converted.get("rules", {}).keys() >= first["rules"].keys() - {"capacity", "priority"}
    assert converted.get("size") == first.get("size")


def test_check_says_when_a_file_was_forgotten(solved, run):
    solved(f"{TRACKS} --quota Capacity:0-1 -o result.json")
    code, _, err = run("check tracks.csv --result result.json")
    assert (code, "made from tracks.csv and tracks.projects.csv" in err) == (2, True)


def test_a_rule_may_use_a_column_of_the_class_list(run):
    Path("asked.csv").write_text("Name,First choice\nAnn,Bo\nBo,Ann\nCy,Di\n")
    Path("class.csv").write_text("Name,Gender\nAnn,F\nBo,M\nCy,F\nDi,M\n")
    code, out, err = run("solve asked.csv --roster class.csv --groups 2 --same Gender --json")
    assert (code, "Not used" in err) == (0, False)
    assert sorted(json.loads(out)["groups"]) == [["Ann", "Cy"], ["Bo", "Di"]]
