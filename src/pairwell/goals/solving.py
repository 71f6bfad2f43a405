"""Solving for a goal, which must honour every rule that the market has."""

from typing import Any

from pairwell.goals.table import GOALS
from pairwell.model.errors import InputError
from pairwell.model.market import MarketData
from pairwell.model.result import Result
from pairwell.model.words import listing


def solve(market: MarketData, name: str, **options: Any) -> Result:
    goal = GOALS[name]
    if refused := [rule for rule in market.rules.given if rule not in goal.rules]:
        raise InputError(
            f"The {name} goal cannot honour {listing(refused)}. Choose another, or leave that out."
        )
    return goal.solve(market, **options)
