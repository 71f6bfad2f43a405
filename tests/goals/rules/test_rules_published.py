"""Published instances with minimums and supervisors, against their known optima."""

import csv
import re

import pytest

import pairwell as pw


def ranking(text):
    """Read "a (b c) d", with spaces or commas."""
    return [re.findall(r"\w+", item) for item in re.findall(r"\([^)]*\)|\w+", text)]


def table(path):
    return list(csv.DictReader(path.read_text().splitlines()))


def total(result):
    return sum(rank * count for rank, count in enumerate(profile(result), 1))


def profile(result):
    counts = result.profile("a")
    return list(counts.values() if hasattr(counts, "values") else counts)


def assert_optima(market, size, least_total, first, worst):
    results = [pw.best_ranks(market, order, favour="a") for order in ("total", "first", "worst")]
    assert all(result.size == int(size) and result.ranks_optimal for result in results)
    assert total(results[0]) == int(least_total)
    for result, wanted in zip(results[1:], (first, worst), strict=True):
        assert " ".join(map(str, profile(result))).rstrip(" 0") == wanted.rstrip(" 0")


def test_glasgow_projects_with_supervisors(public_data):
    folder = public_data / "glasgow-projects"
    rows = [row for row in table(folder / "answers.csv") if row["supervisor_caps"] == "yes"]
    assert len(rows) == 3
    for row in rows:
        lines = (folder / f"{row['file']}.soi").read_text().splitlines()
        bids = [line.split(":")[1].split(",") for line in lines if not line.startswith("#")]
        lists = {f"s{i}": [int(p) - 1 for p in bid] for i, bid in enumerate(bids)}
        supervisors = {
            s["Supervisor"]: {"places": s["Projects"].split(), "capacity": int(s["Capacity"])}
            for s in table(folder / f"{row['file']}.dat")
        }
        market = pw.Market.from_rankings(lists, range(200)).with_rules(supervisors=supervisors)
        wanted = "max_size", "min_cost_of_max_size", "greedy_max_profile", "generous_max_profile"
        assert_optima(market, *map(row.get, wanted))


def quotas(path):
    head, *lines = path.read_text().splitlines()
    students, places, *lecturers = map(int, head.split())
    rows = [[part.strip() for part in line.split(":")] for line in lines]
    own, offered = rows[:students], rows[students : students + places]
    market = pw.Market.from_rankings(
        {f"s{name}": ranking(text) for name, text in own}, [row[0] for row in offered]
    )
    supervisors = {
        name: {
            "places": [row[0] for row in offered if row[3] == name],
            "minimum": int(least),
            "capacity": int(most),
        }
        for name, least, _, most, _ in rows[students + places :][: sum(lecturers)]
    }
    return market.with_rules(
        minimum={row[0]: int(row[1]) for row in offered},
        capacity={row[0]: int(row[2]) for row in offered},
        supervisors=supervisors,
    )


def test_quotas(public_data):
    rows = table(public_data / "quotas" / "answers.csv")
    assert len(rows) == 20
    for row in rows:
        market = quotas(public_data / "quotas" / row["file"])
        market = market.with_rules(may_close=row["may_close"] == "yes")
        if row["size"] == "infeasible":
            with pytest.raises(pw.InfeasibleError):
                pw.best_ranks(market)
        else:
            wanted = "size", "least_total", "first_profile", "worst_profile"
            assert_optima(market, *map(row.get, wanted))


@pytest.mark.parametrize("solve", [pw.stable, pw.best_ranks])
def test_sdu_teams_that_may_close(public_data, solve):
    lines = (public_data / "sdu" / "students.txt").read_text().splitlines()
    teams = table(public_data / "sdu" / "teams.csv")
    lists = {name: ranking(text) for name, text in (line.split(":") for line in lines)}
    market = pw.Market.from_rankings(lists, [team["name"] for team in teams]).with_rules(
        minimum={team["name"]: int(team["minimum"]) for team in teams},
        capacity={team["name"]: int(team["capacity"]) for team in teams},
        may_close=True,
    )
    result = solve(market)
    assert (result.size, total(result), result.ranks_optimal) == (416, 577, True)
