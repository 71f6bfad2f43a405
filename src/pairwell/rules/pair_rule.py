"""What `together` and `apart` share: each is about two agents."""

from abc import ABC
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

from pairwell.model.given_names import pairs_of
from pairwell.model.market import MarketData
from pairwell.model.sides import can_pair
from pairwell.rules.rule import Rule, adding


@dataclass(frozen=True)
class PairRule(Rule, ABC):
    pair: tuple[int, int]  # the lower agent first

    may_be_wish = True

    @classmethod
    def add(cls, market: MarketData, given: Any) -> MarketData:
        return adding(market, map(cls, pairs_of(market.names, given, cls.keyword)))

    @classmethod
    def stored(cls, market: MarketData, rules: Sequence[Self]) -> Any:
        return [[market.names.key(agent) for agent in rule.pair] for rule in rules]

    @property
    def agents(self) -> Sequence[int]:
        return self.pair

    def both(self, market: MarketData) -> str:
        return f"{market.names[self.pair[0]]} and {market.names[self.pair[1]]}"

    def worded(self, market: MarketData) -> str:
        return f"{self.both(market)} {self.must(market)} be {self.keyword}"

    def title(self, market: MarketData) -> str:
        if can_pair(market, *self.pair):
            return self.keyword
        return f"{self.keyword} for two of one side"
