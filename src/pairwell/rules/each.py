"""`each`: how many places a person takes: up to a number, or from one number to another."""

import re
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from pairwell.model.assignment import Assignment
from pairwell.model.errors import InputError
from pairwell.model.market import MarketData
from pairwell.model.messages import Aside, Mention, Message
from pairwell.model.options import count_of
from pairwell.model.sides import is_place, people_agents
from pairwell.model.words import counted, number
from pairwell.rules.capacity import Capacity
from pairwell.rules.limits import Count, Limit
from pairwell.rules.places import with_places
from pairwell.rules.rule import Remedy, Rule, Violation, Works, changing, replacing


@dataclass(frozen=True)
class Each(Rule):
    """The graph holds the most. Whoever has a capacity of their own keeps it."""

    least: int
    most: int

    keyword = "each"

    @classmethod
    def add(cls, market: MarketData, given: Any) -> MarketData:
        rule = cls(*_range(given))
        market = with_places(market, cls.keyword, "For several partners each, give capacities.")
        own = {*market.stated_capacities, *Capacity.of(market).own}
        unsized = ~is_place(market)
        unsized[list(own)] = False
        seats = market.graph.capacity.copy()
        seats[unsized] = rule.most
        return replacing(replace(market, graph=replace(market.graph, capacity=seats)), cls, [rule])

    @classmethod
    def stored(cls, market: MarketData, rules: Sequence[Self]) -> Any:
        (rule,) = rules
        return [rule.least, rule.most] if rule.least else rule.most

    @property
    def binds(self) -> bool:
        return self.least > 0

    def limits(self, market: MarketData) -> Iterator[Limit]:
        by_need: dict[int, list[int]] = {}
        for person in people_agents(market):
            by_need.setdefault(self._need(market, person), []).append(person)
        for need, people in by_need.items():
            yield Count(tuple(people), low=need)

    def violations(self, assignment: Assignment) -> Iterator[Violation]:
        market = assignment.market
        for person in assignment.people:
            if (load := assignment.load(person)) < (need := self._need(market, person)):
                demand = f"{market.names[person]} needs at least {counted(need, 'place')}"
                yield Violation(f"{demand}, but has {number(load)}.", demand, (person,))

    def worded(self, market: MarketData) -> str:
        return f"everyone needs at least {counted(self.least, 'place')}"

    @classmethod
    def remedies(cls, market: MarketData, core: Sequence[Self], works: Works) -> list[Remedy]:
        (rule,) = core

        def is_too_high(least: int) -> bool:
            return not works(changing(market, {rule: replace(rule, least=least)}))

        if is_too_high(0):
            return []
        least = bisect_left(range(1, rule.least), True, key=is_too_high)
        flag = Aside(Mention("each", [least, rule.most]))
        return [Remedy(1, Message(f"ask for {least} to {rule.most} each", flag))]

    def _need(self, market: MarketData, person: int) -> int:
        return min(self.least, int(market.graph.capacity[person]))


def _range(given: Any) -> tuple[int, int]:
    if isinstance(given, str) and (found := re.fullmatch(r"(?:(\d{1,9})-)?(\d{1,9})", given)):
        given = int(found[1] or 0), int(found[2])
    if not isinstance(given, tuple | list):
        given = 0, given
    if len(given) != 2:
        raise InputError(f"each is {given!r:.60}. Give one number, or the least and the most.")
    least, most = (count_of(n, "each", ", or the least and the most") for n in given)
    if most < max(least, 1):
        raise InputError(f"each is at most {most}. Give at least {max(least, 1)}, like 2 or 2-4.")
    return least, most
