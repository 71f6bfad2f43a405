"""What a release saved opens whole. These files were written by it, from made-up markets."""

import json
from pathlib import Path

import pytest

import pairwell as pw
from pairwell.api import unwrap
from pairwell.cli import main
from pairwell.reading.results import read_result

FORMAT_1 = Path(__file__).parent / "format-1"
each_market = pytest.mark.parametrize("name", ["stable", "popular", "capacities", "couples"])
each_format = pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])


def as_saved(name):
    return json.loads((FORMAT_1 / name / "result.json").read_text("utf-8"))


def essentials(stored):
    return [(m["a"], m["b"], m["share"], m["edge"]) for m in stored["matches"]]


@each_market
@each_format
def test_a_result_reads_back_whole(name, suffix):
    market, then = pw.read(FORMAT_1 / name / "market.json"), as_saved(name)
    now, _ = read_result(FORMAT_1 / name / f"result{suffix}").matching(unwrap(market))
    assert essentials(now) == essentials(then) != []
    assert now.get("goal", "stable") == then["goal"]
    for key in "options", "capacity_changes":
        assert now.get(key, {}) == then[key]


@each_market
@each_format
def test_the_command_checks_and_explains_it(name, suffix, capsys):
    files = [str(FORMAT_1 / name / "market.json"), "--result", f"{FORMAT_1 / name}/result{suffix}"]
    assert main(["check", *files]) == 0
    said = {"popular": "certificate was verified", "couples": "City +1"}.get(name, "is stable")
    assert said in capsys.readouterr().out
    first = as_saved(name)["matches"][0]
    assert main(["explain", *files, "--who", first["a"]]) == 0
    assert first["b"] in capsys.readouterr().out.splitlines()[0]


@each_market
def test_every_key_of_the_json_is_still_written(name):
    then = as_saved(name)
    solve = getattr(pw, then["goal"])
    now = solve(pw.read(FORMAT_1 / name / "market.json"), seed=then["seed"], **then["options"])
    written = now.to_dict()
    assert then.keys() <= written.keys()
    assert then["matches"][0].keys() <= written["matches"][0].keys()
    assert (written["format"], written["size"]) == (1, then["size"])


@pytest.mark.parametrize("name", ["stable", "capacities"])
def test_an_edge_table_is_the_same_market(name):
    folder = FORMAT_1 / name
    seats = next(folder.glob("edges-capacities.csv"), None)
    edges, lists = pw.read(folder / "edges.csv", capacities=seats), pw.read(folder / "market.json")
    assert (edges.n_edges, pw.stable(edges).size) == (lists.n_edges, as_saved(name)["size"])
    assert pw.check(edges, as_saved(name)).ok


@each_format
def test_thresholds_and_reading_options_survive(suffix):
    saved = read_result(FORMAT_1 / "thresholds" / f"result{suffix}")
    assert saved.settings["read_options"] == {"unlisted": "last"}
    market = pw.read(FORMAT_1 / "thresholds/market.json", **saved.settings["read_options"])
    stored, _ = saved.matching(unwrap(market))
    assert stored["options"]["gamma"] == 2
    assert [(m["a"], m["b"]) for m in stored["matches"]] == [("Ann", "Di"), ("=Bo", "Chloé")]
    assert pw.check(market, stored).ok
