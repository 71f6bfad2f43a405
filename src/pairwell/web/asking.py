"""What the job is, asked in the organiser's words."""

from dataclasses import replace
from typing import Any

from starlette.datastructures import QueryParams

from pairwell.jobs.job import Job
from pairwell.model.market import MarketData
from pairwell.rules.each import Each
from pairwell.rules.offered import Offered
from pairwell.web import places
from pairwell.web.forms import at_least, whole_number
from pairwell.web.methods import pairs_off, with_goal
from pairwell.web.rule_list import under, with_rule
from pairwell.web.wording import nouns

# The options that the form and the methods set. A saved job's others stay as they are.
_ASKED = ("size", "count", "slots", "trio", "whole", "keep", "ranks", "break_ties")


def screen(job: Job, market: MarketData, *, is_new: bool) -> dict[str, Any]:
    """Return what choose.html shows. A new job starts with the answers that place everyone."""
    size = job.options.get("size", 2)
    is_new = is_new and "unlisted" not in job.reading
    guests, hosts = nouns(market)
    each = next(iter(under(job, market, ["each"]).rules.of(Each)), Each(0, 1))
    periods = [slot + 1 for rule in market.rules.of(Offered) for slot, _ in rule.seats]
    return {
        "market": market,
        "guests": guests,
        "hosts": hosts,
        "places": None if market.graph.side is None else places.places_of(market, job.rules),
        "pairs_off": pairs_off(market),
        "has_choices": _has_choices(market),
        "sizes": list(size) if isinstance(size, list | tuple) else [size],
        "group_count": job.options.get("count"),
        "each": (each.least, each.most),
        "slots": job.options.get("slots", max(periods, default=1)),
        "everyone": is_new or job.reading.get("unlisted") == "last",
        "trio": is_new or job.options.get("trio") or job.options.get("size") == 2,
        "whole": is_new or job.goal not in ("stable", "popular") or job.options.get("whole"),
    }


def answered(job: Job, market: MarketData, form: QueryParams) -> Job:
    """Return the job with the form's answers."""
    options = {k: v for k, v in job.options.items() if k not in _ASKED}
    unlisted = form.get("unlisted", "refuse")
    if form.get("rounds") == "several":
        options["slots"] = at_least(2, form.get("slots", ""), "The number of periods")
    if market.graph.side is not None:
        job = _with_places(job, market, form)
    elif shape := _group_shape(market, form):
        options, unlisted = options | shape, "last"
    elif "slots" in options:
        unlisted = "last"
    elif form.get("whole") != "no":
        options["whole"] = True
        if "trio" in form and unlisted == "last":
            options["trio"] = True
    # The released form had a menu for each column, in place of the list of rules.
    for title, rule in zip(form.getlist("trait"), form.getlist("mix"), strict=False):
        for keyword in "same", "different":
            others = [old for old in job.rules.get(keyword, ()) if old != title]
            job = with_rule(job, keyword, [*others, title] if rule == keyword else others)

    goal = "groups" if options.keys() & {"size", "count"} else "stable"
    job = replace(job, reading={**job.reading, "unlisted": unlisted})
    return with_goal(job, "slots" if "slots" in options else goal, options)


def _with_places(job: Job, market: MarketData, form: QueryParams) -> Job:
    rules = {k: v for k, v in job.rules.items() if k not in places.RULES}
    job = replace(job, rules=rules | places.place_rules(market, job.rules, form))
    if "each" not in form:
        return job
    if form.get("rounds") == "several":
        return with_rule(job, "each", None)
    most = at_least(1, form["each"], "“Up to”")
    if least := whole_number(form.get("each_least", ""), "“No fewer than”"):
        return with_rule(job, "each", [least, most])
    return with_rule(job, "each", most if most > 1 else None)


def _group_shape(market: MarketData, form: QueryParams) -> dict[str, Any]:
    if form.get("kind") == "count":
        return {"count": at_least(2, form.get("count", ""), "The number of groups")}
    if form.get("kind") == "groups":
        low = at_least(2, form.get("size", ""), "The size of a group")
        high = whole_number(form.get("largest", ""), "The largest size") or low
        return {"size": low if low == high else [low, high]}
    is_by_lot = not _has_choices(market) and form.get("rounds") != "several"
    return {"size": 2} if is_by_lot else {}


def _has_choices(market: MarketData) -> bool:
    return bool(market.n_edges or len(market.one_way.who))
