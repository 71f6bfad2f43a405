"""Groups under every kind of limit, as a rule or a wish: the proof and the search, each alone."""

import csv
from itertools import combinations
from pathlib import Path

import pytest
from all_rules_oracle import arrangement_of, random_job

import pairwell as pw
from pairwell.goals.groups import best, feasibility
from pairwell.kernels.runtime import forced


def solved_as_enumerated(job, goal):
    if (expected := job.best(goal)) is None:
        with pytest.raises(pw.InfeasibleError) as caught:
            job.solve(goal)
        assert "may be" not in str(caught.value)
        return None
    found = job.solve(goal)
    arrangement = arrangement_of(found)
    assert job.allows(arrangement)
    assert job.objective(arrangement, goal) == expected
    assert bool(found.unmet) == bool(job.shortfall(arrangement))
    return found


@pytest.mark.parametrize("batch", range(4))
def test_the_proof_alone_finds_the_best(monkeypatch, batch):
    for module in best, feasibility:
        monkeypatch.setattr(module, "search", lambda rooming, begun, *rest: begun)
    for seed in range(40 * batch, 40 * batch + 40):
        found = solved_as_enumerated(random_job(seed, "groups"), "groups")
        assert found is None or found.optimal


@pytest.mark.parametrize("batch", range(4))
def test_the_search_alone_finds_the_best(monkeypatch, batch):
    for module in best, feasibility:
        monkeypatch.setattr(module, "is_small", lambda pool: False)
    with forced(compiled=True):
        for seed in range(40 * batch, 40 * batch + 40):
            solved_as_enumerated(random_job(seed, "groups"), "groups")


def test_rules_and_wishes_hold_in_each_slot():
    with forced(compiled=True):
        for seed in range(30):
            solved_as_enumerated(random_job(seed, "groups", slots=2), "slots")


JOBS = Path(__file__).parents[2] / "cli" / "rule_jobs"


def column(file, heading):
    with (JOBS / file).open(newline="", encoding="utf-8-sig") as lines:
        return {row["Name"]: row[heading] for row in csv.DictReader(lines)}


def test_teams_get_equal_skills():
    skill = {name: int(cell) for name, cell in column("skills.csv", "Skill").items()}
    market = pw.Market.from_rankings({name: [] for name in skill})
    found = pw.groups(market.with_rules(columns={"Skill": skill}, balance=["Skill"]), count=3)
    assert [sum(map(skill.get, group)) for group in found.groups] == [12, 12, 12]
    assert (found.unmet, found.optimal) == ([], True)


def test_a_rule_that_bends_is_broken_as_little_as_can_be():
    unit = column("units.csv", "Unit")
    market = pw.Market.from_rankings({name: [] for name in unit})
    market = market.with_rules(columns={"Unit": unit}, different=["Unit"])
    with pytest.raises(pw.InfeasibleError):
        pw.groups(market, 4)
    found = pw.groups(market.with_rules(if_possible=["different"]), 4)
    assert sum(unit[v] == unit[w] for g in found.groups for v, w in combinations(g, 2)) == 2
    assert (len(found.unmet), found.optimal) == (2, True)


@pytest.mark.parametrize(("balance", "met"), [([], 136), (["Gender"], 129)])
def test_three_classes_with_friends(balance, met):
    found = pw.groups(pw.read(JOBS / "classes.csv").with_rules(balance=balance), count=3)
    figures, gender = found.to_dict()["figures"], column("classes.csv", "Gender")
    assert figures["content"] == 90
    assert figures["met"] >= met
    if balance:
        assert [sum(gender[v] == "F" for v in group) for group in found.groups] == [15, 15, 15]


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize(("balance", "best_known"), [([], 608), (["Sex"], 594)])
def test_a_real_year_in_five_classes(public_data, balance, best_known, seed):
    market = pw.read(public_data / "lycee/friends.csv", choice_columns=["Friends"], in_cell="tied")
    found = pw.groups(market.with_rules(balance=balance), count=5, seed=seed)
    figures = found.to_dict()["figures"]
    assert (figures["content"], found.unmet) == (133, [])
    assert figures["met"] >= 0.985 * best_known
