"""Jobs and results with rules on columns, as version 0.3.0 saved them from made-up surveys."""

import json
from pathlib import Path

import pytest

from pairwell.cli import main

ARRANGEMENT = {"places": "matches", "groups": "groups", "slots": "slots"}
each_kind = pytest.mark.parametrize("kind", ARRANGEMENT)


@pytest.fixture(autouse=True)
def folder(monkeypatch):
    monkeypatch.chdir(Path(__file__).parent / "columns-and-wishes")


def solved(capsys, *arguments):
    assert main(["solve", *arguments, "--json"]) == 0
    return json.loads(capsys.readouterr().out)


@each_kind
def test_a_saved_job_gives_its_result_under_its_rules(kind, capsys):
    now, then = solved(capsys, f"{kind}.pairwell"), json.loads(Path(f"{kind}.json").read_text())
    for key in "rules", ARRANGEMENT[kind]:
        assert now[key] == then[key]
    assert len(now["unmet"]) == len(then["unmet"])
    assert [now.get(key) for key in ("title", "room_names")] == [
        then.get(key) for key in ("title", "room_names")
    ]


@pytest.mark.parametrize("arguments", [["places.toml"], ["market.json", "--goal", "ranks"]])
def test_a_job_or_a_market_still_has_its_rules(arguments, capsys):
    now, then = solved(capsys, *arguments), json.loads(Path("places.json").read_text())
    assert (now["size"], now["profile"]) == (then["size"], then["profile"])
    for rule in "quota", "balance", "friends", "priority", "each":
        assert now["rules"][rule] == then["rules"][rule]


@each_kind
@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
def test_a_result_is_checked_and_explained(kind, suffix, capsys):
    files = [f"{kind}.pairwell", "--result", kind + suffix]
    assert main(["check", *files]) == 0
    assert main(["explain", *files, "--who", "Ann"]) == 0
    assert "Ann" in capsys.readouterr().out
