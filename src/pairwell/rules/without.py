"""`without`: a person or a place takes no part. The others keep the ranks that they gave."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Self

from pairwell.model.assignment import Assignment
from pairwell.model.given_names import agents_of, items_of
from pairwell.model.market import MarketData
from pairwell.rules.limits import Bar, Limit
from pairwell.rules.rule import Remedy, Rule, Violation, adding


@dataclass(frozen=True)
class Without(Rule):
    agent: int

    keyword = "without"

    @classmethod
    def add(cls, market: MarketData, given: Any) -> MarketData:
        names = market.names
        return adding(market, map(cls, agents_of(names, items_of(names, given), cls.keyword)))

    @classmethod
    def stored(cls, market: MarketData, rules: Sequence[Self]) -> Any:
        return [market.names.key(rule.agent) for rule in rules]

    def forgetting(self, gone: object) -> Self:
        return self

    @property
    def agents(self) -> Sequence[int]:
        return (self.agent,)

    @property
    def absent(self) -> Sequence[int]:
        return (self.agent,)

    def limits(self, market: MarketData) -> Iterator[Limit]:
        yield Bar(agents=(self.agent,))

    def violations(self, assignment: Assignment) -> Iterator[Violation]:
        if assignment.is_placed(self.agent):
            demand = self.worded(assignment.market)
            yield Violation(f"{demand}, but is in the arrangement.", demand, self.agents)

    def against(self, market: MarketData, u: int, v: int) -> str:
        return self.worded(market) if self.agent in (u, v) else ""

    def worded(self, market: MarketData) -> str:
        return f"{market.names[self.agent]} is left out"

    def dropping(self, market: MarketData) -> Remedy:
        return Remedy(math.inf, f"take {market.names[self.agent]} back")
