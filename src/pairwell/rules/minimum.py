"""`minimum`: the fewest that a place needs. A person with a minimum of 1 must be placed."""

from bisect import bisect_left
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from pairwell.model.assignment import Assignment
from pairwell.model.market import MarketData
from pairwell.model.messages import Aside, Mention, Message
from pairwell.model.sides import is_place, place_agents
from pairwell.model.words import listing, number
from pairwell.rules.capacity import common_number, numbers_by_name
from pairwell.rules.limits import Count, Limit
from pairwell.rules.may_close import closing, is_closed, may_close
from pairwell.rules.rule import Remedy, Rule, Violation, Works, changing, replacing

_MOST_NAMED = 3
_MOST_TRIED = 6


@dataclass(frozen=True)
class Minimum(Rule):
    agent: int
    least: int
    is_common: bool = False  # whether it was given for all places at once

    keyword = "minimum"
    may_be_wish = True

    @classmethod
    def add(cls, market: MarketData, given: Any) -> MarketData:
        rules = {rule.agent: rule for rule in market.rules.of(cls)}
        if hasattr(given, "items"):
            for agent, least in numbers_by_name(market, given, cls.keyword).items():
                rules[agent] = cls(agent, least)
        else:
            least = common_number(market, given, cls.keyword)
            for place in place_agents(market):
                if place not in rules or rules[place].is_common:
                    rules[place] = cls(place, least, is_common=True)
        return replacing(market, cls, (rules[agent] for agent in sorted(rules)))

    @classmethod
    def stored(cls, market: MarketData, rules: Sequence[Self]) -> Any:
        if all(rule.is_common for rule in rules):
            return rules[0].least
        return {market.names.key(rule.agent): rule.least for rule in rules}

    @property
    def agents(self) -> Sequence[int]:
        return (self.agent,)

    @property
    def binds(self) -> bool:
        return self.least > 0

    def limits(self, market: MarketData) -> Iterator[Limit]:
        if not may_close(market, self.agent):
            yield Count((self.agent,), low=self.least)
        elif self.least > 1:
            yield Count((self.agent,), low=self.least, may_close=frozenset(self.agents))

    def violations(self, assignment: Assignment) -> Iterator[Violation]:
        load, name = assignment.load(self.agent), assignment.market.names[self.agent]
        if load >= self.least or is_closed(assignment, self.agent):
            return
        demand = f"{name} needs at least {self.least:,}"
        if load == 1 and assignment.is_arrival(self.agent):
            demand = f"{name} is closed, and needs at least {self.least:,}"
        sentence = f"{name} needs {self.least:,}, but has {number(load)}."
        yield Violation(sentence, demand, self.agents, self.least - int(load))

    def worded(self, market: MarketData) -> str:
        return f"{market.names[self.agent]} needs {self.least:,}"

    @classmethod
    def all_worded(cls, market: MarketData, rules: Sequence[Self]) -> list[str]:
        """Many places with one minimum are said at once."""
        if len(rules) <= _MOST_NAMED or len({rule.least for rule in rules}) > 1:
            return [rule.worded(market) for rule in rules]
        places = listing([market.names[rule.agent] for rule in rules], _MOST_NAMED)
        return [f"{places} need {rules[0].least:,} each"]

    @classmethod
    def remedies(cls, market: MarketData, core: Sequence[Self], works: Works) -> list[Remedy]:
        found = _more_seats(market, works)
        lowered = [] if len(core) > 1 else core[0]._lowered(market, works)
        lowered = lowered or _lowered_for_all(market, works)
        for rule in core[:_MOST_TRIED] if not lowered and len(core) > 1 else ():
            lowered += rule._lowered(market, works)
        is_about_places = is_place(market)[[rule.agent for rule in core]].any()
        return found + lowered + (closing(market, works) if is_about_places else [])

    def dropping(self, market: MarketData) -> Remedy:
        return Remedy(self.least, f"lower the minimum of {market.names[self.agent]} to 0")

    def _lowered(self, market: MarketData, works: Works) -> list[Remedy]:
        def is_too_high(least: int) -> bool:
            return not works(changing(market, {self: replace(self, least=least)}))

        if is_too_high(0):
            return []
        most = bisect_left(range(1, self.least), True, key=is_too_high)
        change = f"lower the minimum of {market.names[self.agent]} to {most:,}"
        return [Remedy(self.least - most, change)]


def minimums(market: MarketData) -> dict[int, int]:
    return {rule.agent: rule.least for rule in market.rules.of(Minimum) if rule.least}


def _more_seats(market: MarketData, works: Works) -> list[Remedy]:
    seats = market.graph.capacity.copy()
    for agent, least in minimums(market).items():
        seats[agent] = max(seats[agent], least)
    if (seats == market.graph.capacity).all():
        return []
    if not works(replace(market, graph=replace(market.graph, capacity=seats))):
        return []
    flags = Aside(Mention("capacity"), ", or ", Mention("capacities"))
    return [Remedy(-1, Message("raise the capacity", flags), is_always_named=True)]


def _lowered_for_all(market: MarketData, works: Works) -> list[Remedy]:
    """Where one minimum was given for all places, that is the number to change."""
    common = [rule for rule in market.rules.of(Minimum) if rule.is_common]

    def is_too_high(least: int) -> bool:
        return not works(changing(market, {rule: replace(rule, least=least) for rule in common}))

    most = bisect_left(range(1, common[0].least), True, key=is_too_high) if common else 0
    change = Message(f"lower the minimum for all to {most:,}", Aside(Mention("minimum", most)))
    return [Remedy(0, change)] if most else []
