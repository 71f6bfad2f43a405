"""`capacity`: the most that a place takes. The graph holds it from then on."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from pairwell.model.errors import InputError
from pairwell.model.given_names import agents_of
from pairwell.model.market import MarketData
from pairwell.model.messages import Aside, Mention, Message
from pairwell.model.options import count_of
from pairwell.model.sides import place_agents, place_side
from pairwell.model.words import quoted
from pairwell.rules.rule import Setting, replacing


@dataclass(frozen=True, eq=False)
class Capacity(Setting):
    """All that was asked for so far, so that later rules can add to it and results record it."""

    own: dict[int, int] = field(default_factory=dict)
    common: int | None = None  # for the places with no capacity of their own

    keyword = "capacity"

    @classmethod
    def of(cls, market: MarketData) -> Self:
        return next(iter(market.rules.of(cls)), cls())

    @classmethod
    def add(cls, market: MarketData, given: Any) -> MarketData:
        asked = cls.of(market)
        if hasattr(given, "items"):
            asked = replace(asked, own=asked.own | numbers_by_name(market, given, cls.keyword))
        elif isinstance(given, str) and given == "fit":
            common_number(market, 1, cls.keyword)
            asked = replace(asked, common=_fit(market, asked._unsized(market)))
        else:
            asked = replace(asked, common=common_number(market, given, cls.keyword, ', "fit"'))
        if not hasattr(given, "items") and not asked._unsized(market):
            market = market.noting(
                "Every place has its own capacity, so none takes the common one."
            )
        seats = market.graph.capacity.copy()
        for place, number in asked._by_place(market).items():
            seats[place] = number
        return replacing(replace(market, graph=replace(market.graph, capacity=seats)), cls, [asked])

    @classmethod
    def stored(cls, market: MarketData, rules: Sequence[Self]) -> Any:
        (asked,) = rules
        if not asked.own:
            return asked.common
        return {market.names.key(v): n for v, n in sorted(asked._by_place(market).items())}

    def _by_place(self, market: MarketData) -> dict[int, int]:
        if self.common is None:
            return self.own
        return dict.fromkeys(self._unsized(market), self.common) | self.own

    def _unsized(self, market: MarketData) -> list[int]:
        """Return the places with no capacity of their own."""
        own, seats = {*self.own, *market.stated_capacities}, market.graph.capacity
        common = self.of(market).common
        return [v for v in place_agents(market) if v not in own and seats[v] in (1, common)]


def numbers_by_name(market: MarketData, given: Any, rule: str) -> dict[int, int]:
    given = dict(given.items())
    agents = agents_of(market.names, given, rule, place_side(market))
    numbers = [count_of(n, f"The {rule} of {quoted(name)}") for name, n in given.items()]
    return dict(zip(agents, numbers, strict=True))


def common_number(market: MarketData, given: Any, rule: str, others: str = "") -> int:
    number = count_of(given, rule, f'{others}, or numbers by name, like {{"Clay": 3}}')
    if market.graph.side is None:
        raise InputError(
            Message(
                f"A common {rule} is for places, and this market is one pool of people. "
                "For rooms or teams of several, ask for groups",
                Aside(Mention("size")),
                ".",
            )
        )
    return number


def _fit(market: MarketData, unsized: list[int]) -> int:
    """Return the least capacity for these places that gives every applicant a seat."""
    seats = market.graph.capacity.astype(np.int64)
    seats[[*market.rules.without, *unsized]] = 0
    offered = seats[place_agents(market)].sum()
    wanting = int(seats.sum() - 2 * offered)
    open_places = len({*unsized} - market.rules.without)
    return max(1, -(-wanting // max(open_places, 1)))
