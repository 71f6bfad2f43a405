"""Organisers' jobs with places, from Python: made-up ones, and public data where it is at hand."""

import csv
import json
from collections import Counter
from pathlib import Path

import pytest

import pairwell as pw

JOBS = Path(__file__).parents[2] / "cli" / "rule_jobs"


def rank_total(result):
    return sum(rank * count for rank, count in enumerate(result.profile(), 1))


@pytest.mark.parametrize("solve", [pw.stable, pw.best_ranks])
def test_teams_friends_and_tracks(solve):
    teams = solve(pw.read(JOBS / "teams.csv", team_column="Team").with_rules(capacity=3))
    assert rank_total(teams) == 21
    friends = solve(pw.read(JOBS / "friends.csv", friend_columns=["E"]).with_rules(capacity=4))
    assert (friends.size, len(friends.unmet), rank_total(friends)) == (12, 3, 20)
    assert friends.ranks_optimal
    tracks = pw.read(JOBS / "tracks.csv", JOBS / "tracks.projects.csv").with_rules(same=["Track"])
    assert (solve(tracks).size, rank_total(solve(tracks))) == (10, 13)


def test_two_courses_each():
    market = pw.read(
        JOBS / "two-each.csv", capacities=JOBS / "two-each.courses.csv", unlisted="last"
    )
    assert pw.best_ranks(market.with_rules(each=2)).size == 80


def test_only_optional_places_close():
    result = pw.stable(pw.read(JOBS / "optional.csv", capacities=JOBS / "optional.topics.csv"))
    assert rank_total(result) == 18
    assert [row["place"] for row in result.to_dict()["closed"]] == ["Comets"]


def test_timetables_with_no_clash(public_data):
    ratings = public_data / "umass" / "ratings.csv"
    market = pw.read(ratings, capacities=ratings.with_name("capacities.csv"))
    result = pw.best_ranks(market.with_rules(quota=["Times:0-1", "Course:0-1"]), ranks="score")
    with ratings.open() as file:
        score = {
            (row["Student"], row["Section"]): int(row["Score"]) for row in csv.DictReader(file)
        }
    assert (result.size, sum(score[pair] for pair in result.pairs)) == (2498, 16908)
    assert result.ranks_optimal


def test_three_reviews_of_each_paper(public_data):
    bids = pw.read(
        public_data / "reviewers" / "aamas-2021.csv", scale="yes > maybe", unlisted="last"
    )
    result = pw.best_ranks(bids.with_rules(capacity=3, each=3))
    assert (result.size, result.size - sum(result.profile())) == (1578, 17)
    assert set(Counter(paper for _, paper in result.pairs).values()) == {3}


@pytest.mark.parametrize(
    ("name", "solve", "best"),
    [("closing-600", pw.best_ranks, (600, 773)), ("stable-closing-200", pw.stable, (200, 272))],
)
def test_markets_that_are_hard_for_flows(public_data, name, solve, best):
    given = json.loads((public_data / "hard" / f"{name}.json").read_text())
    market = pw.Market.from_rankings(given["first"], given["second"], unlisted=given["unlisted"])
    result = solve(market.with_rules(**given["rules"]))
    assert (result.size, rank_total(result)) == best
