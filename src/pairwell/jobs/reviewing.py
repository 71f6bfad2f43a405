"""Checking and explaining a result of any kind: pairs, groups or a schedule."""

from __future__ import annotations

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

from pairwell.checks.groups import check_plan, is_plan
from pairwell.goals import checking
from pairwell.goals.table import DEFAULT_GOAL, PLANNERS
from pairwell.model.errors import InputError
from pairwell.model.market import MarketData

if TYPE_CHECKING:
    from pairwell.checks.verdict import Verdict
    from pairwell.output.explaining.explain import Explanation


def check(market: MarketData, given: Any, notion: str = DEFAULT_GOAL, **options: Any) -> Verdict:
    if not is_plan(given) and str(notion) not in PLANNERS:
        return checking.check(market, given, notion, **options)
    if notion not in (DEFAULT_GOAL, *PLANNERS) or any(v is not None for v in options.values()):
        raise InputError(
            "Groups and schedules are checked against their sizes and rules alone. "
            "Leave out the goal and its options."
        )
    return check_plan(market, given)


def explain(
    market: MarketData, given: Any, who: Hashable, other: Hashable | None = None
) -> Explanation:
    from pairwell.output.explaining.explain import explain as explain_pairs
    from pairwell.output.groups.explain import explain_plan

    return (explain_plan if is_plan(given) else explain_pairs)(market, given, who, other)
