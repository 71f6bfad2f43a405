"""Solving for a goal in pairs, with the steps that follow any such goal."""

from typing import Any

from pairwell.goals import solving
from pairwell.goals.table import GOALS
from pairwell.model.market import MarketData
from pairwell.model.result import Result


def solve(market: MarketData, goal: str, *, trio: bool = False, **options: Any) -> Result:
    if trio and "whole" in GOALS[goal].options:
        options["whole"] = True
    result = solving.solve(market, goal, trio=trio, **options)
    if options.get("keep") is not None:
        from pairwell.output.rooms import numbered_as

        result = numbered_as(result, options["keep"])
    return result
