"""`check`: does this matching, from anywhere, meet this goal?"""

from collections.abc import Iterable
from typing import Any

from pairwell.building.thresholds import stored_thresholds, with_thresholds
from pairwell.checks.given import capacity_problems, read_given
from pairwell.checks.stability import blocking_edges
from pairwell.checks.verdict import Verdict
from pairwell.errors import InputError
from pairwell.graph import Ints
from pairwell.market import Market, require_market
from pairwell.matching import Pair
from pairwell.words import listing

GOALS = ("stable", "popular", "popular-mixed", "extra-popular")


def check(
    market: Market,
    matching: Any,
    goal: str = "stable",
    *,
    gamma: float | None = None,
    delta: float | None = None,
    unmatched_score: float | None = None,
    among: str | None = None,
    critical: Iterable[Any] | None = None,
) -> Verdict:
    """Decide from the definitions whether a fractional matching meets a goal.

    `matching` is a result or its dict, a dict of partners, pairs, or (a, b, share) triples; add the
    edge as a fourth item where two agents have several contracts. `goal` is "stable", "popular",
    "popular-mixed" or "extra-popular". The other options are those of `stable` and `popular`; left
    out, they are taken from the result.

    >>> import pairwell as pw
    >>> market = pw.Market.from_rankings({"Ann": ["Bo", "Cy"], "Bo": ["Ann"], "Cy": ["Ann"]})
    >>> pw.check(market, [("Ann", "Cy")]).blocking
    [Pair(a='Ann', b='Bo')]
    """
    require_market(market)
    if goal not in GOALS:
        raise InputError(f"The goal is {goal!r}. Use {listing(GOALS, joint='or')}.")
    thresholds = {"gamma": gamma, "delta": delta, "unmatched_score": unmatched_score}
    has_thresholds = any(value is not None for value in thresholds.values())
    if goal != "stable" and has_thresholds:
        raise InputError(
            "Thresholds belong to the stable goal. Leave them out, or check that goal."
        )
    if goal == "stable" and (among not in (None, "all") or critical is not None):
        raise InputError("among and critical belong to the popular goals. Choose one of those.")

    given = read_given(market, matching)
    if goal == "stable" and market._couples is not None and not given.problems:
        from pairwell.checks.couples import check_couples

        if has_thresholds:
            raise InputError("Thresholds are not supported with couples. Leave them out.")
        return check_couples(market, given)
    problems = given.problems or capacity_problems(market, market._graph, given.shares)
    if problems:
        return Verdict(False, goal, problems)
    if goal != "stable":
        from pairwell.checks.popularity import check_popularity

        return check_popularity(market, given, goal, among, critical)

    notes = []
    if not has_thresholds:
        thresholds = stored_thresholds(given.stored.get("options", {}))
        used = [f"{name} = {value}" for name, value in thresholds.items() if value is not None]
        if used:
            notes.append(f"Checked with the result's own thresholds: {listing(used)}.")
    blocking = blocking_edges(with_thresholds(market._graph, **thresholds), given.shares)
    return Verdict(not len(blocking), goal, blocking=named_pairs(market, blocking), notes=notes)


def named_pairs(market: Market, edges: Ints) -> list[Pair]:
    return list(map(Pair, *market._ends(edges))) if len(edges) else []
