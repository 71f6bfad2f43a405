"""`apart`: two are not partners, and share no place or group."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pairwell.model.assignment import Assignment
from pairwell.model.market import MarketData
from pairwell.model.sides import can_pair
from pairwell.rules.limits import Bar, Count, Limit
from pairwell.rules.pair_rule import PairRule
from pairwell.rules.rule import Violation


@dataclass(frozen=True)
class Apart(PairRule):
    keyword = "apart"

    def limits(self, market: MarketData) -> Iterator[Limit]:
        side = market.graph.side
        if side is None or can_pair(market, *self.pair):
            yield Bar(pairs=(self.pair,))
        else:
            others = np.flatnonzero(side != side[self.pair[0]]).tolist()
            yield Count(tuple(others), high=1, members=np.array(self.pair))

    def violations(self, assignment: Assignment) -> Iterator[Violation]:
        market, (u, v) = assignment.market, self.pair
        if not assignment.are_together(u, v):
            return
        demand = self.worded(market)
        if can_pair(market, u, v):
            yield Violation(f"{demand}, and are not.", demand, self.pair)
            return
        for shared in sorted(assignment.partners(u).keys() & assignment.partners(v).keys()):
            yield Violation(f"{demand}, but both have {market.names[shared]}.", demand, self.pair)

    def against(self, market: MarketData, u: int, v: int) -> str:
        return self.worded(market) if self.pair in ((u, v), (v, u)) else ""


@dataclass(frozen=True)
class Avoidance(Apart):
    """Someone's own request in the survey. The two have no edge, but a group needs none."""

    may_be_wish = False

    def worded(self, market: MarketData) -> str:
        who, whom = (market.names[agent] for agent in self.pair)
        return f"{who} asked not to be with {whom}"

    def violations(self, assignment: Assignment) -> Iterator[Violation]:
        if assignment.are_together(*self.pair):
            demand = self.worded(assignment.market)
            yield Violation(f"{demand}, but is.", demand, self.pair)


def avoidances(market: MarketData) -> list[Avoidance]:
    if market.avoided is None:
        return []
    gone = market.rules.without
    return [
        Avoidance((who, whom))
        for who, whom in market.avoided.tolist()
        if who != whom and can_pair(market, who, whom) and gone.isdisjoint((who, whom))
    ]
