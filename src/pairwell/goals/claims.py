"""Phrases that the goals' claims share, in words that suit the market: pairs, or places."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from pairwell.model.words import counted, listing

if TYPE_CHECKING:
    from pairwell.model.market import MarketData
    from pairwell.model.result import Result


def under_the_rules(market: MarketData) -> str:
    return " under the rules" if market.rules else ""


def what_stable_means(market: MarketData) -> str:
    from pairwell.model.sides import has_places, place_side
    from pairwell.rules.in_force import has_wishes

    said = "no two would both rather be with each other"
    if has_places(market):
        said = "nobody misses a better choice that has room for them"
        if market.silent_side != place_side(market):
            said += " or that puts them before someone it took"
    if not market.rules:
        return said
    return f"{said}, unless a rule {'or a wish ' if has_wishes(market) else ''}stands in the way"


def coming_first(aims: Sequence[str]) -> str:
    """Name, in brackets, what a goal puts before the figure that a sentence is about."""
    return f" ({listing(aims)} {'comes' if len(aims) == 1 else 'come'} first)" if aims else ""


def who_blocks(result: Result) -> str:
    from pairwell.model.sides import has_places

    count = len(result.blocking)
    if has_places(result.market) and result.market.couples is None:
        return f"in {counted(count, 'case')}, someone misses a better choice that would take them"
    return f"{counted(count, 'pair')} would rather be together"
