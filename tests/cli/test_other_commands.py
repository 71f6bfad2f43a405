import json
from pathlib import Path

import pytest

import pairwell as pw
from pairwell.api import unwrap

SUFFIXES = [".json", ".csv", ".xlsx"]


@pytest.mark.parametrize("suffix", SUFFIXES)
@pytest.mark.parametrize(
    ("market", "flags", "goal"),
    [
        ("ring.json", "", "stable"),
        ("ring.json", "--unlisted last", "stable"),
        ("ring.json", "--goal popular --unlisted last --break-ties --seed 5", "popular"),
        ("path.csv", "--gamma 2", "stable"),
        ("path.csv", "--two-sided", "stable"),
        ("path.csv", "--goal popular", "popular"),
        ("path.csv", "--goal popular --critical A", "popular"),
    ],
)
def test_check_and_explain_take_their_options_from_the_result(run, suffix, market, flags, goal):
    assert run(f"solve {market} {flags} -o out{suffix}").code == 0
    code, out, err = run(f"check {market} --result out{suffix}")
    assert (code, out.splitlines()[0]) == (0, f"The matching is {goal}.")
    assert "has changed" not in err
    who = "A" if market == "path.csv" else "Flo"
    code, out, _ = run(f"explain {market} --result out{suffix} --who {who}")
    assert (code, out.split()[0].removeprefix("a:")) == (0, who)


def test_flags_override_what_the_result_stores(run):
    Path("shy.json").write_text('{"Ann": ["Bo"], "Bo": []}')
    run("solve shy.json --unlisted last -o out.json")
    code, out, _ = run("check shy.json --result out.json --unlisted refuse")
    assert code == 1
    assert "not a possible pairing" in out
    run("solve path.csv --gamma 2 -o out.json")
    assert run("check path.csv --result out.json --gamma 1").code == 1


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_check_uses_the_lottery_that_broke_the_ties(run, suffix):
    # No matching is popular for these lists as tied.
    lists = {who: ["x", "y", "z"] for who in "ABC"} | {name: [["A", "B", "C"]] for name in "xyz"}
    Path("tied.json").write_text(json.dumps(lists))
    run(f"solve tied.json --goal popular --break-ties --seed 3 -o out{suffix}")
    run(f"solve tied.json --goal popular --break-ties --seed 3 -o plain{suffix} --handout")
    assert run(f"check tied.json --result out{suffix}").code == 0
    assert run(f"check tied.json --result plain{suffix} --goal popular").code == 1


@pytest.mark.parametrize("suffix", SUFFIXES)
def test_a_popular_result_is_explained_as_proved_from_any_file(run, suffix):
    run(f"solve path.csv --goal popular -o out{suffix}")
    out = run(f"explain path.csv --result out{suffix} --who B").out
    assert "no other arrangement would win a vote" in out


def test_an_edited_popular_table_is_judged_by_its_pairs(run):
    run("solve path.csv --goal popular -o out.csv")
    saved = Path("out.csv").read_text()
    Path("out.csv").write_text(saved.replace("C,D,1,2", "C,,0,"))
    assert "Nothing here proves" in run("explain path.csv --result out.csv --who B").out
    Path("out.csv").write_text(saved.replace("C,D,1,2", "D,,0,").replace("A,B,1,0", "B,C,1,1"))
    assert run("check path.csv --result out.csv")[:2] == (0, "The matching is popular.\n")


def test_convert_writes_to_standard_output(run):
    assert run("convert path.csv -o -").out == Path("path.csv").read_text()
    Path("places.csv").write_text("name,capacity\nB,2\n")
    code, out, err = run("convert path.csv --capacities places.csv -o -")
    assert (code, out) == (2, "")
    assert "capacities need a second file" in err


def test_check_lists_blocking_pairs(run):
    Path("pairs.csv").write_text("A,B\nC,D\n")
    code, out, _ = run("check path.csv --result pairs.csv")
    assert (code, out) == (1, "Not stable: 1 pair would rather be together.\n  B and C\n")
    code, out, _ = run("check path.csv --result pairs.csv --json")
    assert code == 1
    assert json.loads(out) == {
        "format": 1,
        "ok": False,
        "goal": "stable",
        "problems": [],
        "blocking": [{"a": "B", "b": "C"}],
        "rival": None,
        "margin": 0,
        "notes": [],
    }


@pytest.mark.parametrize("goal", ["popular", "popular-mixed", "extra-popular"])
def test_check_returns_the_rival(run, goal):
    Path("pairs.json").write_text('[["A", "B"]]')
    code, out, _ = run(f"check path.csv --result pairs.json --goal {goal} --json")
    verdict = json.loads(out)
    assert (code, verdict["goal"], verdict["margin"]) == (1, goal, 2)
    assert [(match["a"], match["b"]) for match in verdict["rival"]] == [("A", "B"), ("C", "D")]


def test_check_reminds_of_forgotten_capacities(run):
    Path("places.csv").write_text("name,capacity\nB,2\n")
    run("solve path.csv --capacities places.csv -o out.csv")
    code, _, err = run("check path.csv --result out.csv")
    assert code == 1
    assert "made with --capacities" in err
    assert run("check path.csv --result out.csv --capacities places.csv").code == 0


def test_check_says_when_the_input_has_changed(run):
    run("solve path.csv -o out.json")
    Path("path.csv").write_text(Path("path.csv").read_text() + "A,D,1,1\n")
    code, _, err = run("check path.csv --result out.json")
    assert code == 1
    assert "made from path.csv, which has changed" in err


@pytest.mark.parametrize(
    "line",
    [
        "check path.csv",
        "check path.csv --result missing.json",
        "check path.csv --result out.json --critical A",
        "check path.csv --result out.json --goal popular --gamma 1",
        "check ring.json --result out.json",
        "explain path.csv --result out.json --who Zed",
        "convert path.csv -o path.csv",
        "convert path.csv -o edges.xlsx",
        "generate --agents 0",
        "generate --grades 0",
        "generate --agents 10000000 --list-length 1000",
        "serve --port 70000",
        "solve path.csv --goal nice",
        "frobnicate",
    ],
)
def test_bad_usage_exits_with_2(run, line):
    run("solve path.csv -o out.json")
    code, out, err = run(line)
    assert (code, out) == (2, "")
    assert "Error" in err


def test_explain_prints_what_the_library_says(run):
    run("solve path.csv -o out.json")
    market = pw.read("path.csv")
    expected = pw.explain(market, pw.stable(market), "A", "B")
    line = "explain path.csv --result out.json --who A --with B"
    assert run(line).out == f"{expected}\n"
    assert json.loads(run(f"{line} --json").out)["summary"] == expected.summary


@pytest.mark.parametrize("suffix", [".csv", ".parquet", ".json"])
def test_convert_keeps_the_rankings(run, suffix):
    code, out, err = run(f"convert ring.json -o edges{suffix}")
    assert (code, out) == (0, "")
    assert ("leaves out Flo" in err) == (suffix != ".json")
    assert {"Flo": []} | pw.read(f"edges{suffix}").rankings() == pw.read("ring.json").rankings()


def test_convert_spares_the_capacities_that_it_reads(run):
    Path("edges-capacities.csv").write_text("name,capacity\nB,2\n")
    code, _, err = run("convert path.csv --capacities edges-capacities.csv -o edges.csv")
    assert code == 2
    assert "this is an input" in err
    assert not Path("edges.csv").exists()


def test_generate_is_seeded_and_writes_the_same_anywhere(run):
    line = "generate --agents 40 --list-length 6 --grades 3 --two-sided"
    assert run(f"{line} --seed 1 -o m.csv").code == 0
    assert Path("m.csv").read_text() == run(f"{line} --seed 1").out != run(f"{line} --seed 2").out
    market = pw.read("m.csv")
    assert (market.n_edges, [len(side) for side in market.sides]) == (120, [20, 20])
    assert set(unwrap(market).graph.score_a) == {1, 2, 3}


def test_serve_passes_its_options_on(run, monkeypatch):
    calls = []
    monkeypatch.setattr("pairwell.web.server.serve", lambda *options: calls.append(options))
    assert run("serve --port 0 --no-browser").code == 0
    assert calls == [(0, False)]


def test_version(run):
    assert run("--version") == (0, f"pairwell {pw.__version__}\n", "")


@pytest.mark.parametrize("command", ["solve", "check", "explain", "convert", "generate"])
def test_help_has_examples(run, command):
    code, out, _ = run(f"{command} --help")
    assert code == 0
    assert f"pairwell {command}" in out.partition("Examples:")[2]
