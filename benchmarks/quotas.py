"""Quotas: what one costs at 100,000 applicants, and a real course survey against plain HiGHS."""

import csv
import time
from collections import defaultdict

import numpy as np
from measure import public_data, report
from plain_model import PlainModel, ones, times

import pairwell as pw

APPLICANTS, PLACES, CHOICES, SEATS, MOST_OF_A_KIND = 100_000, 2_000, 5, 52, 27


def cpu_seconds(work):
    began = time.process_time()
    work()
    return time.process_time() - began


def admissions():
    rng = np.random.default_rng(0)
    appeal = rng.lognormal(0, 0.6, PLACES)
    drawn = rng.choice(PLACES, (APPLICANTS, 2 * CHOICES), p=appeal / appeal.sum()).tolist()
    lists = {f"a{v}": list(dict.fromkeys(row))[:CHOICES] for v, row in enumerate(drawn)}
    columns = {
        "Kind": dict(zip(lists, rng.choice(["x", "y"], APPLICANTS).tolist(), strict=True)),
        "Turn": dict(zip(lists, rng.permutation(APPLICANTS).tolist(), strict=True)),
    }
    return pw.Market.from_rankings(lists, range(PLACES)).with_rules(capacity=SEATS, columns=columns)


def at_scale():
    market = admissions()
    goals = [
        ("best ranks", pw.best_ranks, market),
        ("stable", pw.stable, market),
        ("stable by priority", pw.stable, market.with_rules(priority=["Turn:low"])),
    ]
    for title, solve, plain in goals:
        ruled = plain.with_rules(quota=[f"Kind:0-{MOST_OF_A_KIND}"])
        assert solve(plain).optimal
        assert solve(ruled).ranks_optimal
        ratios = [
            cpu_seconds(lambda: solve(ruled)) / cpu_seconds(lambda: solve(plain))  # noqa: B023
            for _ in range(3)
        ]
        report(f"Time with a quota over without: {title}", ratios, at_most=3)


def timetable_model(folder):
    with (folder / "capacities.csv").open() as file:
        limits = {row["Name"]: row for row in csv.DictReader(file)}
    model, sets, scores = PlainModel(), defaultdict(list), []
    with (folder / "ratings.csv").open() as file:
        for row in csv.DictReader(file):
            student, section, taken = row["Student"], limits[row["Section"]], model.variable()
            scores.append((taken, int(row["Score"])))
            for name in student, section["Name"]:
                sets[name, int(limits[name]["Capacity"])].append(taken)
            for value in section["Course"], *filter(None, section["Times"].split("; ")):
                sets[(student, value), 1].append(taken)
    for (_, most), members in sets.items():
        model.at_most(ones(members), most)
    model.minimise(times(-1, ones(taken for taken, _ in scores)), 1)
    model.minimise(times(-1, scores), sum(score for _, score in scores))
    return model


def timetables(folder):
    market = pw.read(folder / "ratings.csv", capacities=folder / "capacities.csv")
    market, model = market.with_rules(quota=["Times:0-1", "Course:0-1"]), timetable_model(folder)
    result, plain = pw.best_ranks(market, ranks="score"), model.by_highs(60)
    print(f"Seats: {result.size:,.0f}; plain HiGHS {-plain.values[0]:,}")
    assert result.ranks_optimal
    ratios = [
        cpu_seconds(lambda: pw.best_ranks(market, ranks="score")) / model.by_highs(60).seconds
        for _ in range(3)
    ]
    report("Time for the timetables, over plain HiGHS's", ratios, at_most=5)


def main():
    at_scale()
    if data := public_data():
        timetables(data / "umass")


if __name__ == "__main__":
    main()
