"""`together`: two are partners or in one group. Two of one side get the same places, or none."""

from collections.abc import Iterator
from dataclasses import dataclass

from pairwell.model.assignment import Assignment
from pairwell.model.market import MarketData
from pairwell.model.sides import can_pair
from pairwell.rules.apart import Apart
from pairwell.rules.limits import Bundle, Fix, Limit
from pairwell.rules.pair_rule import PairRule
from pairwell.rules.rule import Violation

_WHOLE = 1 - 1e-9


@dataclass(frozen=True)
class Together(PairRule):
    keyword = "together"

    def limits(self, market: MarketData) -> Iterator[Limit]:
        yield Fix(self.pair) if can_pair(market, *self.pair) else Bundle(self.pair)

    def violations(self, assignment: Assignment) -> Iterator[Violation]:
        market, (u, v) = assignment.market, self.pair
        if can_pair(market, u, v):
            holds = assignment.partners(u).get(v, 0) >= _WHOLE
        else:
            holds = assignment.partners(u).keys() == assignment.partners(v).keys()
        if not holds:
            demand = self.worded(market)
            yield Violation(f"{demand}, and are not.", demand, self.pair)

    def is_over_day(self, market: MarketData) -> bool:
        return market.graph.side is not None and can_pair(market, *self.pair)

    def notes(self, market: MarketData) -> list[str]:
        for agent in self.pair:
            if agent in market.rules.without:
                name = market.names[agent]
                return [f"{self.both(market)} are no longer kept together, as {name} is left out."]
        opposite = Apart(self.pair)
        is_firm = not self.is_wish(market) and not opposite.is_wish(market)
        if is_firm and opposite in market.rules.of(Apart):
            return [
                f"{self.both(market)} must be both together and apart, so neither can be placed."
            ]
        return []
