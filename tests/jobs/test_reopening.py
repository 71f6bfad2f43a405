"""A .pairwell file that is opened unchanged gives the result in it, and claims only what holds."""

import json
import shlex
import shutil
import zipfile
from pathlib import Path

import pytest

from pairwell.cli import main

EXAMPLES = Path(__file__).parents[2] / "examples"
# Ann and Bo want each other. Cy and Di are the only others, so every pairing is possible.
POOL = "Name,1st,2nd,3rd\nAnn,Bo,Cy,Di\nBo,Ann,Di,Cy\nCy,Ann,Di,Bo\nDi,Bo,Cy,Ann\n"
CROSSED = [{"a": "Ann", "b": "Cy", "share": 1.0}, {"a": "Bo", "b": "Di", "share": 1.0}]


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("pool.csv").write_text(POOL)

    def run(line, code=0):
        returned, (out, err) = main(shlex.split(line)), capsys.readouterr()
        assert returned == code, err
        return json.loads(out) if out.startswith("{") else out + err

    return run


def store(**changes):
    """Put another result in the saved job, as another version might have."""
    with zipfile.ZipFile("job.pairwell") as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    members["result.json"] = json.dumps(json.loads(members["result.json"]) | changes)
    with zipfile.ZipFile("job.pairwell", "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content)


def pairs(result):
    return sorted(match["a"] + match["b"] for match in result["matches"])


def test_a_result_that_is_found_again_has_its_proofs(run):
    first = run("solve pool.csv --save-job job.pairwell --json")
    again = run("solve job.pairwell --json")
    assert (again["matches"], again["optimal"]) == (first["matches"], True)
    assert "Checked again" not in run("solve job.pairwell")


def test_another_result_is_kept_and_its_claims_are_not_believed(run):
    run("solve pool.csv --save-job job.pairwell")
    store(matches=CROSSED)
    result = run("solve job.pairwell --title Rooms --json")
    assert (pairs(result), result["title"]) == (["AnnCy", "BoDi"], "Rooms")
    assert (result["proved"], result["optimal"], "edited" in result) == (False, False, False)
    assert result["blocking"] == [{"a": "Ann", "b": "Bo"}]
    text = run("solve job.pairwell -o out.xlsx -o out.html --save-job job.pairwell")
    assert "1 pair would rather be together" in text
    assert "(proved)" not in text
    assert pairs(run("solve job.pairwell --json")) == ["AnnCy", "BoDi"]
    assert pairs(run("solve job.pairwell --seed 1 --json")) == ["AnnBo", "CyDi"]


@pytest.mark.parametrize(
    "job",
    [
        "roommates.csv",
        "roommates.csv --without Hana --trio --unlisted last",
        "roommates.csv --goal ranks",
        "roommates.csv --goal popular --break-ties",
        "four-people.json --stability strong",
        "roommates.csv --group-size 4",
        "roommates.csv --slots 2",
        "projects.csv --capacity 4 --minimum 3 --may-close",
        "projects.csv --capacity 3 --goal trade",
        "projects.csv --capacity 3 --slots 2",
        "residents.csv residents-hospitals.csv --couples residents-couples.csv",
    ],
)
def test_every_kind_of_result_is_restored_without_its_solver(run, monkeypatch, job):
    shutil.copytree(EXAMPLES, ".", dirs_exist_ok=True)
    first = run(f"solve {job} --save-job job.pairwell --json")
    monkeypatch.setattr("pairwell.jobs.reopening._solved_again", lambda *_: None)
    again = run("solve job.pairwell --json -o out.html -o out.csv --save-job job.pairwell")
    for key in "goal", "matches", "trio", "groups", "slots", "closed", "capacity_changes", "proved":
        assert again.get(key) == first.get(key), key
    assert "saved with the job" in run("solve job.pairwell")


def test_groups_keep_their_numbers(run):
    first = run("solve pool.csv --group-size 2 --save-job job.pairwell --json")
    store(groups=first["groups"][::-1])
    assert run("solve job.pairwell --json")["groups"] == first["groups"][::-1]


@pytest.mark.parametrize("edited", [True, False])
def test_a_result_that_breaks_a_rule_is_shown_with_the_fault(run, edited):
    run("solve pool.csv --apart Ann+Cy --save-job job.pairwell")
    store(matches=CROSSED, edited=edited)
    result, text = run("solve job.pairwell --json"), run("solve job.pairwell")
    assert (pairs(result), result["proved"]) == (["AnnCy", "BoDi"], False)
    assert "Ann and Cy must be apart" in text
    assert ("no longer passes its check" in text) != edited
    assert ("changed by hand" in text) == edited
    run("check job.pairwell", code=1)


@pytest.mark.parametrize(
    "damage",
    [
        {"matches": 3},
        {"matches": [{"a": "Ann", "b": "Zed"}]},
        {"matches": [7]},
        {"options": []},
        {"edited": True, "matches": [{"a": "Ann", "b": "Zed"}]},
    ],
)
def test_a_damaged_result_is_refused(run, damage):
    run("solve pool.csv --save-job job.pairwell")
    store(**damage)
    assert "Error" in run("solve job.pairwell", code=2)
