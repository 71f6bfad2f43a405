"""Student-project allocation with supervisors who rank, against `matching` and `algmatch`."""

import random
import sys
import warnings
from functools import partial

from algmatch import StudentProjectAllocation
from matching.games import StudentAllocation
from measure import report, seconds

import pairwell as pw


def made_up(students, seed):
    """Return lists, seats, each project's supervisor, their limits and their rankings."""
    chance, count = random.Random(seed), students // 2
    boss = {project: project % (students // 5) for project in range(count)}
    lists = {student: chance.sample(range(count), 6) for student in range(students)}
    rankings = {supervisor: set() for supervisor in boss.values()}
    for student, projects in lists.items():
        for project in projects:
            rankings[boss[project]].add(student)
    rankings = {s: chance.sample(sorted(names), len(names)) for s, names in rankings.items()}
    seats = {project: chance.randint(2, 3) for project in boss}
    return (
        lists,
        seats,
        boss,
        {supervisor: chance.randint(3, 4) for supervisor in rankings},
        rankings,
    )


def ours(lists, seats, boss, limits, rankings, favour="a"):
    supervisors = {
        s: {"places": [], "capacity": limits[s], "ranking": ranking}
        for s, ranking in rankings.items()
    }
    for project, supervisor in boss.items():
        supervisors[supervisor]["places"].append(project)
    market = pw.Market.from_rankings(lists, list(seats), seats).with_rules(supervisors=supervisors)
    return dict(pw.stable(market, favour=favour).pairs)


def by_matching(lists, seats, boss, limits, rankings, favour="a"):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        game = StudentAllocation.create_from_dictionaries(lists, rankings, boss, seats, limits)
        found = game.solve("student" if favour == "a" else "supervisor")
    return {student.name: project.name for project, group in found.items() for student in group}


def by_algmatch(lists, seats, boss, limits, rankings, favour="a"):
    instance = {
        "students": lists,
        "projects": {p: {"capacity": seats[p], "lecturer": boss[p]} for p in seats},
        "lecturers": {s: {"capacity": limits[s], "preferences": rankings[s]} for s in limits},
    }
    side = "students" if favour == "a" else "lecturers"
    found = StudentProjectAllocation(dictionary=instance, optimised_side=side).get_stable_matching()
    return {int(s[1:]): int(p[1:]) for s, p in found["student_sided"].items() if p}


def main():
    sys.setrecursionlimit(10**6)
    peers = {"matching": by_matching, "algmatch": by_algmatch}
    for name, peer in peers.items():
        cases = [(made_up(40, seed), favour) for seed in range(50) for favour in "ab"]
        agreed = sum(ours(*market, favour) == peer(*market, favour) for market, favour in cases)
        report(f"Of 100 small markets, the same answer as {name}", agreed, at_least=100)

    market = made_up(5000, 0)
    answer = ours(*market)
    own = min(seconds(partial(ours, *market)) for _ in range(3))
    report("5,000 students: pairwell", own, unit=" s")
    for name, peer in peers.items():

        def run(peer=peer):
            assert peer(*market) == answer

        report(f"5,000 students: times faster than {name}", seconds(run) / own, at_least=30)


if __name__ == "__main__":
    main()
