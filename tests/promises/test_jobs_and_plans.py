"""Jobs, groups, schedules and rules, as version 0.2.0 saved them from a made-up survey."""

import json
from pathlib import Path

import pytest

from pairwell.cli import main


@pytest.fixture(autouse=True)
def folder(monkeypatch):
    monkeypatch.chdir(Path(__file__).parent / "jobs-and-plans")


@pytest.mark.parametrize("file", ["job.toml", "job.pairwell", "market.json"])
def test_a_job_or_a_market_still_has_its_rules(file, capsys):
    assert main(["solve", file, "--json"]) == 0
    now, then = json.loads(capsys.readouterr().out), json.loads(Path("pairs.json").read_text())
    assert (now["rules"], now["size"]) == (then["rules"], then["size"])
    assert then["rules"]["apart"] == [["Ann", "Bo"]]


@pytest.mark.parametrize("suffix", [".json", ".csv", ".xlsx"])
@pytest.mark.parametrize(
    ("kind", "said"), [("pairs", "apart"), ("groups", "Group"), ("slots", "Slot")]
)
def test_a_result_is_checked_and_explained(kind, said, suffix, capsys):
    files = ["survey.csv", "--result", kind + suffix]
    assert main(["check", *files]) == 0
    assert main(["explain", *files, "--who", "Ann"]) == 0
    assert said in capsys.readouterr().out
