"""What the job is, asked in the organiser's words, and the ways of solving it to compare."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from starlette.datastructures import QueryParams

from pairwell.goals.table import EVERY_GOAL, PLANNERS
from pairwell.jobs.job import Job
from pairwell.model.errors import InputError
from pairwell.model.market import MarketData
from pairwell.model.names import loose
from pairwell.web import places
from pairwell.web.changes import changes_in
from pairwell.web.wording import nouns

# The options that the form and the methods set. A saved job's others stay as they are.
_ASKED = ("size", "slots", "trio", "whole", "keep", "ranks", "break_ties")
_TRAITS = ("same", "different")
_MOST_TRAITS = 12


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
        "Something new each time", "The best choices over all the slots, without repeats.", "slots"
    ),
    "stable": Method(
        "Easiest to defend",
        "No two would both rather be with each other.",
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
        "Would win a vote", "But two may prefer each other. Ties go to a lottery.", "popular"
    ),
    "trade": Method(
        "Lottery, then trades", "Honest ranking is safe, but two may prefer each other.", "trade"
    ),
}


def screen(job: Job, market: MarketData, *, is_new: bool) -> dict[str, Any]:
    """Return what choose.html shows. A new job starts with the answers that place everyone."""
    size = job.options.get("size", 2)
    sizes = list(size) if isinstance(size, list | tuple) else [size]
    is_new = is_new and "unlisted" not in job.reading
    has_sides = market.graph.side is not None
    guests, hosts = nouns(market)
    return {
        "market": market,
        "guests": guests,
        "hosts": hosts,
        "places": places.places_of(market, job.rules) if has_sides else None,
        "pairs_off": _pairs_off(market),
        "has_choices": _has_choices(market),
        "sizes": sizes,
        "slots": job.options.get("slots", 1),
        "everyone": is_new or job.reading.get("unlisted") == "last",
        "trio": is_new or job.options.get("trio") or job.options.get("size") == 2,
        "whole": is_new or job.goal not in ("stable", "popular") or job.options.get("whole"),
        "traits": {
            title: next((rule for rule in _TRAITS if title in job.rules.get(rule, ())), "")
            for title in _traits(market)
        },
        "changes": changes_in(job),
    }


def answered(job: Job, market: MarketData, form: QueryParams) -> Job:
    """Return the job with the form's answers."""
    options = {k: v for k, v in job.options.items() if k not in _ASKED}
    rules = {k: v for k, v in job.rules.items() if k not in places.RULES}
    unlisted = form.get("unlisted", "refuse")
    if form.get("rounds") == "several":
        options["slots"] = _at_least_two(form.get("slots", ""), "The number of slots")
    if market.graph.side is not None:
        rules |= places.place_rules(market, job.rules, form)
    elif form.get("kind") == "groups":
        low = _at_least_two(form.get("size", ""), "The size of a group")
        high = places.whole_number(form.get("largest", ""), "The largest size") or low
        options["size"], unlisted = low if low == high else [low, high], "last"
    elif not _has_choices(market) and "slots" not in options:
        options["size"], unlisted = 2, "last"
    else:
        unlisted = "last" if "slots" in options else unlisted
        if "slots" not in options and form.get("whole") != "no":
            options["whole"] = True
        if "trio" in form and unlisted == "last" and form.get("whole") != "no":
            options["trio"] = True
    asked = dict(zip(form.getlist("trait"), form.getlist("mix"), strict=False))
    for rule in _TRAITS:
        others = [old for old in rules.pop(rule, ()) if old not in list(asked)]
        if titles := others + [title for title, wish in asked.items() if wish == rule]:
            rules[rule] = titles
    goal = "slots" if "slots" in options else "groups" if "size" in options else "stable"
    reading = {**job.reading, "unlisted": unlisted}
    return replace(job, reading=reading, rules=rules, goal=goal, options=_own(goal, options))


def jobs_to_compare(job: Job, market: MarketData, *, every: bool) -> dict[str, Job]:
    """Return a job for each method that applies, the recommended one first."""
    jobs = {}
    for key in _methods(job, market, every):
        _, _, goal, own = METHODS[key]
        options = {**({"size": 2} if goal == "groups" else {}), **job.options, **own}
        if goal == "groups":
            options.pop("trio", None)
        jobs[key] = replace(job, goal=goal, options=_own(goal, options))
    return jobs


def _methods(job: Job, market: MarketData, every: bool) -> list[str]:
    if job.goal in PLANNERS:
        return [job.goal]
    if market.couples is not None:
        return ["stable"]
    has_sides = market.graph.side is not None
    if market.silent_side is not None:  # here the best choices are stable too
        usual = ["ranks", "first", "worst"]
    else:
        is_even = (market.n_agents - len(job.rules.get("without", ()))) % 2 == 0
        all_placed = job.reading["unlisted"] == "last" and (is_even or "trio" in job.options)
        in_rooms = _pairs_off(market) and all_placed and "whole" in job.options
        usual = [*["groups"] * in_rooms, "stable", "ranks"]
    others = ["stable", "first", "worst", "popular", *["trade"] * has_sides]
    return list(dict.fromkeys(usual + others * every))


def _own(goal: str, options: dict[str, Any]) -> dict[str, Any]:
    known = ("seed", *EVERY_GOAL[goal].options, *["trio"] * (goal != "groups"))
    return {name: value for name, value in options.items() if name in known}


def _has_choices(market: MarketData) -> bool:
    return bool(market.n_edges or len(market.one_way.who))


def _pairs_off(market: MarketData) -> bool:
    return market.graph.side is None and bool((market.graph.capacity == 1).all())


def _traits(market: MarketData) -> list[str]:
    """Return the columns that sort people into kinds, unlike a time or an address."""
    found = []
    for title, cells in market.columns.items():
        filled = [loose(cell) for cell in cells if cell]
        if 1 < len(set(filled)) < 0.7 * len(filled) and 2 * len(filled) > len(cells):
            found.append(title)
    return found[:_MOST_TRAITS]


def _at_least_two(text: str, title: str) -> int:
    number = places.whole_number(text, title)
    if number is None or number < 2:
        raise InputError(f"{title} must be 2 or more.")
    return number
