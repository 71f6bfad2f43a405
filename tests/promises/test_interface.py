"""A program written against a release keeps working: nothing that it could use has gone."""

import json
from pathlib import Path

import pytest
from released_interface import interface

RELEASES = sorted(Path(__file__).parent.glob("interface-*.json"))
each_release = pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)


def lost(then, now):
    return [
        (name, fact)
        for name, facts in then.items()
        for fact in facts or [None]
        if name not in now or fact not in [*now[name], None]
    ]


@each_release
@pytest.mark.parametrize("part", ["python", "flags", "routes"])
def test_every_name_parameter_flag_and_route_is_still_there(release, part):
    then = json.loads(release.read_text())[part]
    assert len(then) > 10
    assert lost(then, interface()[part]) == []


@each_release
def test_new_parameters_of_released_functions_are_optional_keywords(release):
    then, now = json.loads(release.read_text())["python"], interface()["python"]
    functions = [name for name in then if not name.endswith("()")]
    added = [new for name in functions for new in now[name] if new not in then[name]]
    assert [new for new in added if new[0] != "*" or new.endswith("=_empty")] == []


def test_a_loss_is_noticed():
    then = {"stable": ["0:market=_empty", "1:seed=0"], "Market.notes": []}
    now = {"stable": ["0:market=_empty", "2:seed=0"]}
    assert lost(then, now) == [("stable", "1:seed=0"), ("Market.notes", None)]
