"""Published instances, against their published answers and their edge tables."""

import csv
import re

import numpy as np
import pytest
from formats_support import as_sets

import pairwell as pw
from pairwell.api import unwrap


def test_strict_roommates(public_data):
    folder = public_data / "roommates-strict"
    answers = list(csv.DictReader((folder / "answers.csv").read_text().splitlines()))
    assert len(answers) == 60
    for answer in answers:
        result = pw.stable(pw.read(folder / answer["file"]))
        assert (not result.cycles) == (answer["has_stable_matching"] == "yes"), answer
        assert result.cycles or len(result.pairs) == int(answer["pairs"]), answer


def mutual_part(first, second):
    """Keep the entries of `first` that `second` returns."""
    listed = {owner: set().union(*ties) for owner, ties in second.items()}
    return {
        owner: [kept for tie in ties if (kept := {x for x in tie if owner in listed[x]})]
        for owner, ties in first.items()
    }


def ties_in(line):
    return [set(re.findall(r"\d+", x)) for x in re.findall(r"[({].*?[)}]|\d+", line)]


def test_roommates_with_ties(public_data):
    paths = sorted((public_data / "roommates-ties").glob("*.txt"))
    assert paths
    for path in paths:
        count, *lines = path.read_text().splitlines()
        lists = {str(at + 1): ties_in(lines[at]) for at in range(int(count))}
        assert as_sets(pw.read(path).rankings()) == mutual_part(lists, lists), path


def test_marriage_with_ties(public_data):
    paths = sorted((public_data / "smti").glob("*.txt"))
    assert paths
    for path in paths:
        lines = [line.split(maxsplit=1) for line in path.read_text().splitlines()[3:]]
        a, b = ({name: ties_in(x) for name, x in side} for side in (lines[:100], lines[100:]))
        market = pw.read(path)
        assert as_sets(market.rankings("a")) == mutual_part(a, b)
        assert as_sets(market.rankings("b")) == mutual_part(b, a)


@pytest.mark.parametrize("name", ["hrt", "smti"])
def test_glasgow_agrees_with_its_edge_table(public_data, name):
    market = pw.read(public_data / "glasgow" / f"{name}.instance")
    table = as_sets(pw.read(public_data / "edges" / f"glasgow-{name}.csv").rankings())
    lists = {
        own + owner: [{other + x for x in tie} for tie in ties]
        for side, own, other in ("arh", "bhr")
        for owner, ties in as_sets(market.rankings(side)).items()
        if ties
    }
    assert lists == table


def test_glasgow_capacities(public_data):
    graph = unwrap(pw.read(public_data / "glasgow" / "hrt.instance")).graph
    rows = (public_data / "edges" / "glasgow-hrt-capacities.csv").read_text().split()[1:]
    assert graph.capacity[graph.side].tolist() == [int(row.split(",")[1]) for row in rows]


@pytest.mark.parametrize(("name", "counts"), [("test2", (6, 2, 2)), ("hrtc-iain", (110, 11, 11))])
def test_glasgow_couples(public_data, name, counts):
    market = pw.read(public_data / "glasgow" / f"{name}.instance")
    assert (*map(len, market.sides), len(unwrap(market).couples)) == counts
    assert not any("set aside" in note for note in market.notes)


@pytest.mark.parametrize(
    ("name", "stable", "popular"),
    [
        ("example_paper", 1, 2),
        ("2pop_matchings", 3, 3),
        ("diff_stable_diff_pop1", 7, 7),
        ("hrlq_m6", 3, 4),
        ("P_mat_level_up", 6, 6),
    ],
)
def test_graphmatching(public_data, name, stable, popular):
    market = pw.read(public_data / "graphmatching" / f"{name}.txt", ignore_lower_quotas=True)
    assert (pw.stable(market).size, pw.popular(market).size) == (stable, popular)


def test_newcomb(public_data):
    with_cycles = {0: (8.5, 3), 1: (8.5, 5), 7: (8.5, 3), 12: (8, 8)}
    numbers = (public_data / "newcomb" / "NEWFRAT.DAT").read_text().partition("DATA:")[2].split()
    weeks = [week for week in range(16) if week != 9]
    for week, ranks in zip(weeks, np.array(numbers, int).reshape(-1, 17, 17), strict=True):
        market = pw.read(public_data / "edges" / f"newcomb-week-{week:02}.csv")
        result = pw.stable(market)
        assert (result.size, sum(map(len, result.cycles))) == with_cycles.get(week, (8, 0))
        names = [f"m{at + 1:02}" for at in range(17)]
        assert pw.Market.from_matrix(ranks, names=names, best="low").rankings() == market.rankings()
