"""Solving for a goal, with every rule that the market has honoured or refused."""

from typing import Any

from pairwell.goals.table import GOALS
from pairwell.model.market import MarketData
from pairwell.model.result import Result


def solve(
    market: MarketData, name: str, keep: Any = None, trio: bool = False, **options: Any
) -> Result:
    if market.rules or keep is not None or trio:
        from pairwell.goals.rules import solver

        return solver.solve(market, GOALS[name], keep, trio, **options)
    return GOALS[name].solve(market, **options)
