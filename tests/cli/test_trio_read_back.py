"""A trio is part of a result, in whichever format that is read back."""

import json
from pathlib import Path

import pytest

LISTS = {"Ann": ["Bo"], "Bo": ["Ann"], "Cy": ["Di"], "Di": ["Cy"], "Ed": ["Cy", "Ann"]}


@pytest.fixture(params=["trio.json", "trio.csv", "trio.xlsx"])
def saved(request, run):
    Path("five.json").write_text(json.dumps(LISTS))
    assert run(f"solve five.json --trio -o {request.param}").code == 0
    return f"five.json --result {request.param}"


def test_whoever_joined_a_pair_is_not_called_unmatched(run, saved):
    joined = "Ed was left over, and joins Cy and Di.\n"
    own = run(f"explain {saved} --who Ed").out
    assert own.startswith(joined)
    assert "Why not Cy" not in own
    assert run(f"explain {saved} --who Di").out == f"Di is with Cy (1st choice). {joined}"
    assert run(f"explain {saved} --who Di --with Ed").out == f"Di and Ed are together.\n{joined}"


def test_the_rules_bind_whoever_joined_a_pair(run, saved):
    assert run(f"check {saved}").code == 0
    for rule, said in ("--apart Ed+Di", "Ed joins Di, but"), ("--without Ed", "Ed is left out"):
        code, out, _ = run(f"check {saved} {rule}")
        assert (code, said in out) == (1, True)


def test_a_trio_that_is_not_a_pair_and_a_third_is_refused(run):
    Path("five.json").write_text(json.dumps(LISTS))
    Path("own.csv").write_text("a,b,joined_by\nAnn,Bo,Cy\nCy,Di,\n")
    code, _, err = run("check five.json --result own.csv")
    assert (code, "The trio must be one pair" in err) == (2, True)


def test_no_choice_of_a_group_is_said_to_be_set_aside(run):
    Path("five.json").write_text(json.dumps(LISTS))
    run("solve five.json --group-size 2 -o groups.json")
    code, _, err = run("check five.json --result groups.json")
    assert (code, "set aside" in err) == (0, False)
