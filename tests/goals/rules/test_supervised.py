"""Student-project allocation, against the published definition of a blocking pair."""

import csv
import random
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pairwell as pw


class Case:
    """Made-up students, projects and supervisors. `wish` and `merit` are ranks: low is good."""

    def __init__(self, seed, ties):
        chance = random.Random(seed)
        self.students = [f"s{i}" for i in range(chance.randint(2, 5))]
        self.seats = {f"p{i}": chance.choice([0, 1, 1, 1, 2]) for i in range(chance.randint(2, 4))}
        self.boss = {project: f"l{chance.randrange(2)}" for project in self.seats}
        self.load = {boss: chance.randint(1, 3) for boss in sorted({*self.boss.values()})}

        def ranked(names):
            return {v: chance.randrange(2) if ties else at for at, v in enumerate(names)}

        projects = list(self.seats)
        self.wish = {
            s: ranked(chance.sample(projects, chance.randint(2, len(projects))))
            for s in self.students
        }
        self.merit = {
            boss: ranked(chance.sample(self.students, len(self.students))) for boss in self.load
        }

    def market(self):
        def as_list(ranks):
            return [[v for v in ranks if ranks[v] == rank] for rank in sorted({*ranks.values()})]

        supervisors = {
            boss: {
                "places": [project for project in self.seats if self.boss[project] == boss],
                "capacity": load,
                "ranking": as_list(self.merit[boss]),
            }
            for boss, load in self.load.items()
        }
        lists = {student: as_list(ranks) for student, ranks in self.wish.items()}
        market = pw.Market.from_rankings(lists, list(self.seats), self.seats)
        return market.with_rules(supervisors=supervisors)

    def stable_matchings(self):
        for chosen in product(*([None, *self.wish[s]] for s in self.students)):
            held = {s: p for s, p in zip(self.students, chosen, strict=True) if p}
            fits = all(len(self.at(held, p)) <= seats for p, seats in self.seats.items())
            fits = fits and all(len(self.under(held, b)) <= most for b, most in self.load.items())
            if fits and not any(self.blocks(held, s, p) for s in self.wish for p in self.wish[s]):
                yield held

    def at(self, held, project):
        return [s for s in held if held[s] == project]

    def under(self, held, boss):
        return [s for s in held if self.boss[held[s]] == boss]

    def blocks(self, held, s, p):
        if s in held and self.wish[s][held[s]] <= self.wish[s][p]:
            return False
        boss, merit = self.boss[p], self.merit[self.boss[p]]
        at, under = self.at(held, p), self.under(held, boss)
        if len(at) == self.seats[p]:
            return any(merit[s] < merit[t] for t in at)
        return len(under) < self.load[boss] or s in under or any(merit[s] < merit[t] for t in under)


@given(st.integers(0, 10**6))
def test_strict_lists_give_either_side_its_best(seed):
    case = Case(seed, ties=False)
    stable, market = list(case.stable_matchings()), case.market()
    best, worst = (dict(pw.stable(market, favour=side).pairs) for side in "ab")
    assert best == dict(pw.stable(market).pairs)
    assert best in stable
    assert worst in stable
    for held, s in product(stable, best):
        assert case.wish[s][best[s]] <= case.wish[s][held[s]] <= case.wish[s][worst[s]]
    for held, (boss, merit) in product(stable, case.merit.items()):
        own, other = (sorted(map(merit.get, case.under(m, boss))) for m in (worst, held))
        assert all(x <= y for x, y in zip(own, other, strict=True))


@settings(max_examples=60)
@given(st.integers(0, 10**6))
def test_with_ties_the_search_alone_is_stable_and_exact_is_largest(seed):
    case = Case(seed, ties=True)
    stable, market = list(case.stable_matchings()), case.market()
    assert dict(pw.stable(market, rounds=0).pairs) in stable
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("pairwell.goals.rules.passes.improve_exactly", lambda *_: None)
        assert dict(pw.stable(market).pairs) in stable
    assert pw.stable(market, exact=True).size == max(map(len, stable))


def test_compiled_or_not(both_ways):
    for seed in range(20):
        case = Case(seed, ties=False)
        for side in "ab":
            assert dict(pw.stable(case.market(), favour=side).pairs) in case.stable_matchings()


def rows(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def test_the_public_tutorial(public_data):
    folder = public_data / "spa-tutorial"
    projects, students = rows(folder / "projects.csv"), rows(folder / "students.csv")
    seats = {row["code"]: int(row["capacity"]) for row in projects}
    lists = {
        row["name"]: [row[str(i)] for i in range(25) if row[str(i)] in seats] for row in students
    }
    ranking = [row["name"] for row in sorted(students, key=lambda row: int(row["rank"]))]
    supervisors = {
        row["name"]: {
            "places": [
                project["code"] for project in projects if project["supervisor"] == row["name"]
            ],
            "capacity": int(row["capacity"]),
            "ranking": ranking,
        }
        for row in rows(folder / "supervisors.csv")
    }
    market = pw.Market.from_rankings(lists, list(seats), seats).with_rules(supervisors=supervisors)
    wanted = {row["student"]: row["project"] for row in rows(folder / "answer.csv")}
    assert dict(pw.stable(market).pairs) == {s: p for s, p in wanted.items() if p}


@pytest.mark.parametrize("exact", [False, True])
def test_the_public_instances_with_ties(public_data, exact):
    for row in rows(public_data / "spa-cooper/answers.csv"):
        size = pw.stable(pw.read(public_data / "spa-cooper" / row["file"]), exact=exact).size
        assert size >= int(row["largest_stable"]) * (1 if exact else 0.995)
