"""What stability means, in words that suit the market: pairs of people, or people and places."""

from __future__ import annotations

from typing import TYPE_CHECKING

from pairwell.model.words import counted

if TYPE_CHECKING:
    from pairwell.model.market import MarketData
    from pairwell.model.result import Result


def under_the_rules(market: MarketData) -> str:
    return " under the rules" if market.rules else ""


def what_stable_means(market: MarketData) -> str:
    from pairwell.model.sides import has_places, place_side

    if not has_places(market):
        if market.rules:
            return "no two who would rather be with each other are allowed to be"
        return "no two would both rather be with each other"
    said = "nobody misses a better choice that has room for them"
    if market.silent_side == place_side(market):
        return said
    return f"{said}, or that puts them before someone it took"


def who_blocks(result: Result) -> str:
    from pairwell.model.sides import has_places

    count = len(result.blocking)
    if has_places(result.market) and result.market.couples is None:
        return f"in {counted(count, 'case')}, someone misses a better choice that would take them"
    return f"{counted(count, 'pair')} would rather be together"
