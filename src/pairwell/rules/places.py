"""What the rules that are only for places share."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from pairwell.model.errors import InputError
from pairwell.model.given_names import agents_of
from pairwell.model.market import MarketData
from pairwell.model.sides import is_place, place_side
from pairwell.model.words import quoted


def with_places(market: MarketData, rule: str, way_out: str = "Leave it out.") -> MarketData:
    """Record which side has the places, before a rule blurs the signs of that."""
    if market.graph.side is None:
        raise InputError(f"{rule} is for people and places, and this market is one pool. {way_out}")
    return replace(market, stated_place_side=place_side(market))


def places_named(market: MarketData, names: Iterable[Any], rule: str) -> list[int]:
    places, marks = agents_of(market.names, names, rule, place_side(market)), is_place(market)
    for agent in places:
        if not marks[agent]:
            raise InputError(
                f"{rule}: {quoted(market.names[agent])} is no place. Name only places."
            )
    return places
