import io
import json
import os
import sys
from pathlib import Path

import pytest

import pairwell as pw
from pairwell.api import unwrap
from pairwell.cli import main
from pairwell.goals.groups import feasibility

READ = "pairwell.reading.pipeline.read_market"
EXAMPLES = Path(__file__).parents[2] / "examples"
HEADER = "a,b,score_a,score_b"


def test_the_result_goes_to_stdout_and_notes_to_stderr(run):
    code, out, err = run("solve ring.json")
    assert code == 0
    assert out.startswith("2 of 6 people are paired")
    assert "one-way" in err
    assert "one-way" not in out


def test_the_example_has_ties_and_places_everyone(run):
    code, out, _ = run(f"solve {EXAMPLES / 'roommates.csv'}")
    assert (code, out.splitlines()[0]) == (0, "12 of 12 people are paired (6 pairs).")
    assert pw.read(EXAMPLES / "roommates.csv").rankings()["Amara"] == [["Bea", "Chloé"], "Dev"]


@pytest.mark.parametrize(
    ("flags", "solve", "options"),
    [
        ("", pw.stable, {}),
        ("--rounds 0 --seed 4 --among all", pw.stable, {"rounds": 0, "seed": 4}),
        ("--gamma 0 --delta 2", pw.stable, {"gamma": 0, "delta": 2}),
        ("--gamma 2 --unmatched-score 0", pw.stable, {"gamma": 2, "unmatched_score": 0}),
        ("--whole --time-limit 60", pw.stable, {"whole": True, "time_limit": 60}),
        ("--exact", pw.stable, {"exact": True}),
        ("--goal popular --among max-size", pw.popular, {"among": "max-size"}),
        ("--goal popular --critical A --critical D", pw.popular, {"critical": ["A", "D"]}),
        ("--goal popular --break-ties --whole", pw.popular, {"break_ties": True, "whole": True}),
    ],
)
def test_json_is_what_the_library_returns(run, flags, solve, options):
    code, out, _ = run(f"solve path.csv --json {flags}")
    assert (code, json.loads(out)) == (0, solve(pw.read("path.csv"), **options).to_dict())


def test_two_files_capacities_and_favour(run):
    Path("a.json").write_text('{"x": ["P", "Q"], "y": ["Q", "P"]}')
    Path("b.json").write_text('{"P": ["y", "x"], "Q": ["x", "y"]}')
    Path("places.csv").write_text("name,capacity\nP,2\nQ,0\n")

    def places(flags):
        return [
            m["b"] for m in json.loads(run(f"solve a.json b.json --json {flags}").out)["matches"]
        ]

    assert places("--favour a") == ["P", "Q"]
    assert places("--favour b") == ["Q", "P"]
    assert places("--capacities places.csv") == ["P", "P"]


def test_standard_input(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(Path("path.csv").read_bytes())))
    assert run("solve -").out == run("solve path.csv").out


def test_several_outputs_and_a_handout(run):
    code, _, err = run("solve path.csv -o out.csv -o out.xlsx -o out.json -o out.html --handout")
    assert code == 0
    assert "Saved out.csv, out.xlsx, out.json and out.html." in err
    assert Path("out.csv").read_text() == "a,b\nB,C\nA,\nD,\n"
    assert len(list(Path().glob("out.*"))) == 4


def test_reading_flags_reach_the_reader(run, monkeypatch):
    market, seen = unwrap(pw.read("path.csv")), {}
    monkeypatch.setattr(
        READ, lambda source, needs_choices, rule_columns, **options: seen.update(options) or market
    )
    flags = "--one-pool --header-row 0 --choice-column C --choice-column B --no-transposed"
    assert run(f"solve x {flags} --correct 'Jon = John' --correct X= --keep-unfinished").code == 0
    assert seen == {
        "two_sided": False,
        "header_row": 0,
        "choice_columns": ["C", "B"],
        "transposed": False,
        "corrections": {"Jon": "John", "X": ""},
        "keep_unfinished": True,
    }
    run("solve x y --second-transposed")
    assert seen["transposed"] == "second"


@pytest.mark.parametrize(
    ("content", "flags", "message"),
    [
        ('{"Ann": ["Bob"], "Bo": ["Ann"]}', "", 'Did you mean "Bo"?'),
        (f"{HEADER}\nA,B,1,1\nB,C,NaN,1\n", "", 'row 3, "score_a"'),
        (f"{HEADER}\nA,B,1,1\nC,C,1,1\n", "", "paired with themselves"),
        (f"{HEADER},gamma_a,delta_a\nA,B,1,1,3,2\n", "", "is above delta"),
        (f"{HEADER}\nA,B,1,1\n", "--gamma 3 --delta 2", "is above delta"),
        (f"{HEADER}\nA,B,1,1\n", "--gamma nan", "Give a number"),
        (f"{HEADER}\nA,B,1,1\n", "--seed -1", "seed"),
        (f"{HEADER}\nA,B,1,1\n", "--goal popular --critical Zed", 'called "Zed"'),
        (f"{HEADER}\nA,B,1,1\n", "--correct Jon", "Write it as"),
        (f"{HEADER}\nA,B,1,1\n", "--capacities - --couples -", "Only one file"),
        (f"{HEADER}\nA,B,1,1\nA,C,1,1\n", "--goal popular", "--break-ties"),
        (f"{HEADER}\nA,B,1,1\n", "--adjust down", "couples"),
        (f"{HEADER}\nA,B,1,1\n", "--one-pool --favour b", "one pool"),
        ("", "", "the file is empty"),
        (None, "", "no such file"),
    ],
)
def test_bad_input_gets_one_message_and_leaves_the_output(run, content, flags, message):
    if content is not None:
        Path("bad").write_text(content)
    Path("out.csv").write_text("old")
    before = sorted(os.listdir())
    code, out, err = run(f"solve bad -o out.csv {flags}")
    assert (code, out) == (2, "")
    assert err.count("Error: ") == 1
    assert message in err.splitlines()[-1]
    assert Path("out.csv").read_text() == "old"
    assert sorted(os.listdir()) == before


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--goal popular --gamma 0", "--gamma has no meaning for the popular goal"),
        ("--goal popular --rounds 0 --exact", "--rounds and --exact have no meaning"),
        ("--goal popular --favour a", "--favour has no meaning"),
        ("--goal popular --time-limit 1", "--time-limit has no meaning"),
        ("--among max-size", "--among has no meaning for the stable goal"),
        ("--critical A --break-ties", "use --goal popular"),
        ("--handout", "Name one"),
        ("-o out.pdf", 'cannot write ".pdf"'),
        ("-o out", "End the name with"),
        ("-o nowhere/out.csv", "folder does not exist"),
        ("-o path.csv/out.csv", "folder does not exist"),
        ("-o folder.csv", "a folder or a device"),
        (f"-o {'x' * 300}.csv", "cannot be written"),
        ("-o ./path.csv", "this is an input"),
        ("-o soft.csv", "this is an input"),
        ("-o hard.csv", "this is an input"),
        ("--capacities ring.json -o ring.json", "this is an input"),
    ],
    ids=lambda text: text[:30],
)
def test_refused_before_any_work(run, monkeypatch, flags, message):
    os.mkdir("folder.csv")
    os.symlink("path.csv", "soft.csv")
    os.link("path.csv", "hard.csv")
    monkeypatch.setattr(READ, None)
    code, out, err = run(f"solve path.csv {flags}")
    assert (code, out) == (2, "")
    assert message in err


def test_an_impossible_demand_exits_with_1(run):
    code, out, err = run("solve ring.json --goal popular --critical Flo")
    assert (code, out) == (1, "")
    assert "Impossible: " in err
    assert "Flo" in err


def test_control_characters_reach_neither_stream(run):
    Path("x.json").write_text(json.dumps({"\x1b[2J\x9b": ["B\x07", "\x1b[2J\x9b"], "B\x07": []}))
    for flags in "", "--json", "--unlisted last", "-o 'a\x1b.csv'", "-o 'a\x1b'":
        _, out, err = run(f"solve x.json {flags}")
        assert (out + err).replace("\n", "").isprintable()


def test_a_file_that_cannot_be_replaced_costs_neither_the_result_nor_the_others(run, monkeypatch):
    replace = os.replace

    def unless_open_in_excel(draft, target):
        if target.endswith(".xlsx"):
            raise PermissionError(13, "Permission denied")
        replace(draft, target)

    monkeypatch.setattr(os, "replace", unless_open_in_excel)
    code, out, err = run("solve path.csv -o pairs.xlsx -o pairs.csv")
    assert (code, Path("pairs.csv").exists(), Path("pairs.xlsx").exists()) == (2, True, False)
    assert out.startswith("2 of 4 people are paired")
    assert "Saved pairs.csv.\nError: pairs.xlsx: cannot be written" in err


@pytest.mark.parametrize("command", ["solve", "check", "explain", "enumerate", "convert"])
def test_help_is_short_and_help_all_has_the_rest(run, monkeypatch, command):
    monkeypatch.setattr("typer.rich_utils.MAX_WIDTH", 80)
    short, long = run(f"{command} --help"), run(f"{command} --help-all")
    assert (short.code, long.code) == (0, 0)
    assert len(short.out.splitlines()) <= 70
    assert "--encoding" in long.out
    assert "--encoding" not in short.out


def test_a_search_that_gave_up_does_not_say_impossible(monkeypatch, capsys):
    monkeypatch.setattr(feasibility, "_trial", lambda *_: feasibility.Trial(None, False))
    apart = [f"--apart=Amara+{name}" for name in ("Bea", "Dev")] + ["--apart=Bea+Dev"]
    teams = Path(__file__).parents[2] / "examples/teams.csv"
    assert main(["solve", str(teams), "--groups=2", "--time-limit=0", *apart]) == 1
    said = capsys.readouterr().err
    assert "there may be one" in said
    assert "Impossible" not in said
