"""Which method suits a job. The page, the terminal's remedies and the manual all follow this."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from pairwell.model.market import MarketData
from pairwell.rules.in_force import has_wishes


class Method(NamedTuple):
    goal: str
    options: Mapping[str, Any]


def recommended(market: MarketData, *, everyone_is_placed: bool = False) -> Method:
    """`everyone_is_placed`: all must have someone, as in rooms, even if nobody whom they named."""
    graph = market.graph
    if market.couples is None:
        pairs_off = graph.side is None and not graph.has_capacities
        if pairs_off and (everyone_is_placed or has_wishes(market)):
            return Method("groups", {"size": 2})
        # Where one side chooses nobody, the best choices are stable too.
        if market.silent_side is not None or has_wishes(market):
            return Method("ranks", {})
    return Method("stable", {})
