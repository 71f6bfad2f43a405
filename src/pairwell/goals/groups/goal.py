"""The entry of groups in the table of goals."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from pairwell.goals.goal import Planner

if TYPE_CHECKING:
    from pairwell.model.grouping import Plan
    from pairwell.model.market import MarketData


class Groups(Planner):
    name = "groups"
    promise = "as many as possible are with someone they named."
    options = ("size", "count", "keep", "time_limit")

    def solve(self, market: MarketData, **options: Any) -> Plan:
        from pairwell.goals.groups.solver import solve_groups

        return solve_groups(market, **options)
