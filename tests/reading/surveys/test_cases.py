"""Small copies of the ways in which organisers' files have gone wrong, with the right readings."""

import json
import re
import shlex
from collections import Counter
from pathlib import Path

import pytest

import pairwell as pw
from pairwell.cli import main

FOLDER = Path(__file__).parent / "cases"
CASES = json.loads((FOLDER / "expected.json").read_bytes())


@pytest.fixture(autouse=True)
def in_folder(monkeypatch):
    monkeypatch.chdir(FOLDER)


def with_ties_as_sets(lists):
    return {
        name: [{*place} if isinstance(place, list) else {place} for place in places]
        for name, places in lists.items()
    }


def seats(capacities, rankings):
    """Return those that are not 1, by side. A bare name that both sides have means the second."""
    found = {}
    for name, number in capacities.items():
        side = "b" if name in rankings.get("b", ()) else "a"
        found[name if re.match("[ab]:", name) else f"{side}:{name}"] = number
    return {name: number for name, number in found.items() if number != 1}


def is_right(case, path):
    read, rankings = json.loads(path.read_bytes()), case["rankings"]
    sides = rankings if "a" in rankings else {"a": rankings}
    chosen = {n for own in with_ties_as_sets(sides["a"]).values() for tie in own for n in tie}
    is_two_sided = "a" in rankings or chosen.isdisjoint(rankings)
    return (
        ("b" in read) == is_two_sided
        and all(with_ties_as_sets(read[s]) == with_ties_as_sets(sides[s]) for s in sides)
        and seats(read.get("capacities", {}), sides) == seats(case.get("capacities", {}), sides)
    )


def leads_there(case, command, saved, capsys, questions):
    """Whether the command reads the case rightly, if need be with lines of flags that it offers."""
    status, message = main(command), capsys.readouterr().err
    if status == 0:
        return is_right(case, saved)
    offers = re.findall(r"(?m)^ +(--.*)$", message) if questions else ()
    return any(
        leads_there(case, [*command, *shlex.split(flags)], saved, capsys, questions - 1)
        for flags in offers
    )


@pytest.mark.parametrize("name", CASES)
def test_case_is_read_rightly_or_an_offer_leads_there(name, tmp_path, capsys):
    case, saved = CASES[name], tmp_path / "market.json"
    command = ["convert", *case["files"], *case["args"], "-o", str(saved)]
    if case.get("must_ask"):
        assert main(command) == 2
        message = capsys.readouterr().err
        assert '"Benjamin Alder"' in message
        assert '"Katherine Birch"' in message
    else:
        assert leads_there(case, command, saved, capsys, questions=int(case.get("may_ask", 0)))


@pytest.mark.parametrize("name", [name for name in CASES if "wanted" in CASES[name]])
def test_case_gives_what_is_wanted(name):
    result, wanted = pw.stable(pw.read(*CASES[name]["files"])), CASES[name]["wanted"]
    sizes = Counter(place for _, place in result.pairs)
    assert all(sizes[place] >= least for place, least in wanted.get("at_least", {}).items())
    for places, most in wanted.get("at_most", {}).items():
        assert sum(sizes[place] for place in places.split("+")) <= most
    assert sorted(sizes.values()) == wanted.get("sizes", sorted(sizes.values()))
    profile = [*result.profile(), 0, 0][:3]
    assert profile == wanted.get("rank_profile", profile)
