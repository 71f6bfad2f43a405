"""The trade goal's entry in the table."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from pairwell.goals.goal import Aim, Goal, Reasons

if TYPE_CHECKING:
    from pairwell.checks.given import Given
    from pairwell.checks.verdict import Verdict
    from pairwell.model.graph import Shares
    from pairwell.model.market import MarketData
    from pairwell.model.result import Result


class Trade(Goal):
    name = "trade"
    promise = "no applicant can do better unless another does worse; honest ranking is safe."
    options = ("owners",)
    notions = ("trade",)
    check_options = ("owners",)
    own_options = "owners belongs to the trade goal. Leave it out, or check that goal."

    def solve(self, market: MarketData, **options: Any) -> Result:
        from pairwell.goals.trade.solver import solve

        options.pop("progress", None)  # there is no search to report on
        return solve(market, **options)

    def check(
        self, market: MarketData, given: Given, notion: str, options: Mapping[str, Any]
    ) -> Verdict:
        from pairwell.goals.trade.checking import check

        owners = options.get("owners", given.stored.get("options", {}).get("owners"))
        return check(market, given.shares, owners)

    def reasons(self, market: MarketData, shares: Shares, aim: Aim) -> Reasons:
        from pairwell.goals.trade.reasons import TradeReasons

        return TradeReasons(market, shares, aim)

    def claims(self, result: Result) -> list[str]:
        within = " under the rules" if result.market.rules else ""
        return [
            f"Pareto-efficient{within}: no applicant can do better unless another does worse.",
            *["No owner ends worse off."] * ("owners" in result.options),
            "Honest ranking is safe for the applicants: none of them can gain by a false list.",
        ]

    def rivals(self, result: Result) -> str | None:
        return "arrangement under the rules" if result.market.rules else "arrangement"

    def despite(self, aim: Aim) -> str:
        return "The goal was trading, which allows this: a priority at a place can be traded away."
