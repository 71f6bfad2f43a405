"""Published instances with minimums and supervisors, against their known optima."""

import csv

import pytest

import pairwell as pw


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
        market = pw.read(folder / f"{row['file']}.soi", supervisors=folder / f"{row['file']}.dat")
        wanted = "max_size", "min_cost_of_max_size", "greedy_max_profile", "generous_max_profile"
        assert_optima(market, *map(row.get, wanted))


def test_quotas(public_data):
    rows = table(public_data / "quotas" / "answers.csv")
    assert len(rows) == 20
    for row in rows:
        market = pw.read(public_data / "quotas" / row["file"])
        market = market.with_rules(may_close=row["may_close"] == "yes")
        if row["size"] == "infeasible":
            with pytest.raises(pw.InfeasibleError):
                pw.best_ranks(market)
        else:
            wanted = "size", "least_total", "first_profile", "worst_profile"
            assert_optima(market, *map(row.get, wanted))


@pytest.mark.parametrize("solve", [pw.stable, pw.best_ranks])
def test_sdu_teams_that_may_close(public_data, solve):
    folder = public_data / "sdu"
    market = pw.read(folder / "students.txt", capacities=folder / "teams.csv")
    market = market.with_rules(may_close=True)
    result = solve(market)
    assert (result.size, total(result), result.ranks_optimal) == (416, 577, True)
