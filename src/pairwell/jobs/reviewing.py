"""Checking and explaining a result of any kind: pairs, groups or a schedule."""

from __future__ import annotations

from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any

from pairwell.checks.given import read_given, trios_of
from pairwell.checks.groups import check_plan, is_plan
from pairwell.checks.verdict import Verdict
from pairwell.goals import checking
from pairwell.goals.table import DEFAULT_GOAL, PLANNERS
from pairwell.model.errors import InputError
from pairwell.model.market import MarketData

if TYPE_CHECKING:
    from pairwell.output.explaining.explain import Explanation


def check(market: MarketData, given: Any, notion: str = DEFAULT_GOAL, **options: Any) -> Verdict:
    if not is_plan(given) and str(notion) not in PLANNERS:
        verdict = checking.check(market, given, notion, **options)
        return verdict if verdict.problems else _with_trio(market, given, verdict)
    if notion not in (DEFAULT_GOAL, *PLANNERS) or any(v is not None for v in options.values()):
        raise InputError(
            "Groups and schedules are checked against their sizes and rules alone. "
            "Leave out the goal and its options."
        )
    return check_plan(market, given)


def _with_trio(market: MarketData, given: Any, verdict: Verdict) -> Verdict:
    """The goal is about the pairs alone, but the rules bind whoever joins one."""
    if not (given.get("trio") if isinstance(given, Mapping) else getattr(given, "trios", ())):
        return verdict
    from pairwell.rules.in_force import bar_between

    trios, names = trios_of(market, read_given(market, given)), market.names
    problems = [
        f"{names[joiner]} joins {names[other]}, but {rule}."
        for joiner, *pair in trios
        for other in pair
        if (rule := bar_between(market, joiner, other))
    ]
    problems += [f"{names[v]} is left out." for v, *_ in trios if v in market.rules.without]
    return Verdict(False, verdict.goal, problems) if problems else verdict


def explain(
    market: MarketData, given: Any, who: Hashable, other: Hashable | None = None
) -> Explanation:
    from pairwell.output.explaining import explain as explaining

    return explaining.explain(market, given, who, other)
