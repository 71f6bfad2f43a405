"""The ways of solving a job that the page compares."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from pairwell.goals.table import EVERY_GOAL, PLANNERS
from pairwell.jobs.job import Job
from pairwell.model.market import MarketData
from pairwell.output.advice import recommended


class Method(NamedTuple):
    title: str
    words: str
    goal: str
    options: Mapping[str, Any] = {}


METHODS = {
    "groups": Method(
        "Most with someone they named",
        "As many as possible are with someone from their list.",
        "groups",
    ),
    "slots": Method(
        "Something new each time",
        "The best choices over all the periods, with no repeats.",
        "slots",
    ),
    "stable": Method(
        "Easiest to defend",
        "Whoever misses a choice can be told why: it was full of people with a better claim.",
        "stable",
    ),
    "ranks": Method(
        "Best choices overall", "The most placed, as high on their lists as can be.", "ranks"
    ),
    "first": Method(
        "Most first choices", "Even if a few end up further down.", "ranks", {"ranks": "first"}
    ),
    "worst": Method(
        "Fewest low choices", "Looks after whoever does worst.", "ranks", {"ranks": "worst"}
    ),
    "popular": Method(
        "Would win a vote", "No other result would get more votes. Ties go by lot.", "popular"
    ),
    "trade": Method(
        "Lottery, then trades", "Nobody gains by hiding what they really want.", "trade"
    ),
}


def jobs_to_compare(job: Job, market: MarketData, *, every: bool) -> dict[str, Job]:
    """Return a job for each method that applies, the recommended one first."""
    jobs = {}
    for key in _methods(job, market, every):
        _, _, goal, own = METHODS[key]
        options = {**job.options, **own}
        if goal == "groups" and "count" not in options:
            options.setdefault("size", 2)
        jobs[key] = with_goal(job, goal, options)
    return jobs


def with_goal(job: Job, goal: str, options: Mapping[str, Any]) -> Job:
    """Return the job with this goal, and those of the options that it knows."""
    known = {"seed", *EVERY_GOAL[goal].options}
    if goal not in PLANNERS:
        known.add("trio")
    return replace(job, goal=goal, options={k: v for k, v in options.items() if k in known})


def pairs_off(market: MarketData) -> bool:
    return market.graph.side is None and bool((market.graph.capacity == 1).all())


def _methods(job: Job, market: MarketData, every: bool) -> list[str]:
    if job.goal in PLANNERS:
        return [job.goal]
    if market.couples is not None:
        return ["stable"]
    is_even = (market.n_agents - len(market.rules.without)) % 2 == 0
    all_placed = job.reading["unlisted"] == "last" and (is_even or "trio" in job.options)
    advised = recommended(market, everyone_is_placed=all_placed and "whole" in job.options).goal
    usual = (
        [advised, "ranks", "first", "worst"] if advised == "ranks" else [advised, "stable", "ranks"]
    )
    if every:
        usual += ["stable", "first", "worst", "popular"]
        if market.graph.side is not None:
            usual.append("trade")
    return list(dict.fromkeys(usual))
