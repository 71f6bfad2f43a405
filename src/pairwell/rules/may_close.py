"""`may_close`: a place may stay empty instead of reaching its minimum and its quotas."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from pairwell.model.assignment import Assignment
from pairwell.model.errors import InputError
from pairwell.model.given_names import items_of
from pairwell.model.market import MarketData
from pairwell.model.messages import Aside, Mention, Message
from pairwell.model.sides import place_side
from pairwell.rules.offered import is_offered
from pairwell.rules.places import places_named
from pairwell.rules.rule import Remedy, Setting, Works, replacing


@dataclass(frozen=True)
class MayClose(Setting):
    places: frozenset[int] | None = None  # None for all

    keyword = "may_close"

    @classmethod
    def add(cls, market: MarketData, given: Any) -> MarketData:
        if isinstance(given, int | np.bool_) and given in (True, False):
            return replacing(market, cls, [cls()] if given else [])
        is_one_name = isinstance(given, str) and bool(market.names.find(given))
        if not is_one_name and not isinstance(given, list | tuple | set | frozenset | np.ndarray):
            raise InputError(
                f"may_close is {given!r:.60}. Give True or False, or a list of places."
            )
        places = frozenset(places_named(market, items_of(market.names, given), cls.keyword))
        for earlier in market.rules.of(cls):
            if earlier.places is None:
                return market
            places |= earlier.places
        return replacing(market, cls, [cls(places)])

    @classmethod
    def stored(cls, market: MarketData, rules: Sequence[Self]) -> Any:
        places = rules[0].places
        return True if places is None else [market.names.key(place) for place in sorted(places)]

    @property
    def binds(self) -> bool:
        return True

    def worded(self, market: MarketData) -> str:
        return "places may close"


def may_close(market: MarketData, agent: int) -> bool:
    """Only places close. A person with a minimum must be placed."""
    side = market.graph.side
    for rule in market.rules.of(MayClose):
        if rule.places is not None:
            return agent in rule.places
        return side is not None and bool(side[agent] == place_side(market))
    return False


def is_closed(assignment: Assignment, agent: int) -> bool:
    """Whether a place is empty, and either may be or does not run at this time."""
    market = assignment.market
    if assignment.partners(agent):
        return False
    return may_close(market, agent) or not is_offered(market, agent, assignment.slot)


def closing(market: MarketData, works: Works) -> list[Remedy]:
    """Try letting every place close."""
    if market.graph.side is None or MayClose() in market.rules.of(MayClose):
        return []
    if works(replacing(market, MayClose, [MayClose()])):
        change = Message("let places close", Aside(Mention("may_close", True)))
        return [Remedy(np.inf, change, is_always_named=True)]
    return []
