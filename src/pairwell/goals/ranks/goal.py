"""The ranks goal's entry in the table."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from pairwell.goals.claims import under_the_rules, what_stable_means, who_blocks
from pairwell.goals.goal import Aim, Goal, Reasons

if TYPE_CHECKING:
    from pairwell.checks.given import Given
    from pairwell.checks.verdict import Verdict
    from pairwell.model.graph import Shares
    from pairwell.model.market import MarketData
    from pairwell.model.result import Result


class Ranks(Goal):
    name = "ranks"
    promise = "the most are placed, with the best choices overall; it need not be stable."
    options = ("ranks", "favour", "keep", "time_limit")
    notions = ("ranks",)
    check_options = ("ranks", "favour")
    own_options = "ranks and favour belong to the ranks goal. Leave them out, or check that goal."

    def solve(self, market: MarketData, **options: Any) -> Result:
        from pairwell.goals.ranks.solver import solve

        return solve(market, **options)

    def check(
        self, market: MarketData, given: Given, notion: str, options: Mapping[str, Any]
    ) -> Verdict:
        from pairwell.goals.ranks.solver import judge, refuse_unsupported
        from pairwell.model.ranks import Objective

        refuse_unsupported(market)
        chosen = {**given.stored.get("options", {}), **options}
        objective = Objective.of(market, chosen.get("ranks"), chosen.get("favour"))
        notes = [
            f"Checked with the result's own {name} = {getattr(objective, field)}."
            for name, field in (("ranks", "order"), ("favour", "favour"))
            if name in chosen and name not in options
        ]
        return judge(objective, given.shares, notes)

    def reasons(self, market: MarketData, shares: Shares, aim: Aim) -> Reasons:
        from pairwell.goals.ranks.reasons import RankReasons

        return RankReasons(market, shares, aim)

    def claims(self, result: Result) -> list[str]:
        under = under_the_rules(result.market)
        if not result.blocking:
            return [f"It is stable too{under}: {what_stable_means(result.market)}."]
        return [f"Not stable{under}, which this goal allows: {who_blocks(result)}."]

    def rivals(self, result: Result) -> str | None:
        whole = " in whole pairs" if result.market.graph.side is None else ""
        return f"arrangement{whole}{under_the_rules(result.market)}"

    def despite(self, aim: Aim) -> str:
        return "The goal was the best choices overall, which allows this."
