"""`friends`: a wish that someone shares a place or a group with at least one whom they named."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any, Self

from pairwell.model.assignment import Assignment
from pairwell.model.errors import InputError
from pairwell.model.given_names import agents_of, items_of
from pairwell.model.market import MarketData
from pairwell.model.sides import is_place, place_side
from pairwell.model.words import listing, quoted
from pairwell.rules.limits import Company, Limit
from pairwell.rules.rule import Rule, Violation, replacing

_EXAMPLE = '{"Ann": ["Bo", "Cy"]}'


@dataclass(frozen=True)
class Friends(Rule):
    who: int
    named: tuple[int, ...]

    keyword = "friends"

    @classmethod
    def add(cls, market: MarketData, given: Any) -> MarketData:
        if not hasattr(given, "items"):
            raise InputError(f"friends is {given!r:.60}. Give a mapping like {_EXAMPLE}.")
        names, places = market.names, is_place(market)
        side = None if market.graph.side is None else 1 - place_side(market)
        named = {rule.who: rule.named for rule in market.rules.of(cls)}
        for name, friends in given.items():
            who, *others = agents_of(names, [name, *items_of(names, friends)], cls.keyword, side)
            for agent in who, *others:
                if places[agent]:
                    raise InputError(
                        f"friends: {quoted(names[agent])} is a place. Name only people."
                    )
            others = [other for other in others if other != who]
            named[who] = tuple(dict.fromkeys([*named.get(who, ()), *others]))
        return replacing(market, cls, (cls(who, some) for who, some in named.items() if some))

    @classmethod
    def stored(cls, market: MarketData, rules: Sequence[Self]) -> Any:
        key = market.names.key
        return {key(rule.who): [key(friend) for friend in rule.named] for rule in rules}

    def forgetting(self, gone: Collection[int]) -> Self | None:
        named = tuple(friend for friend in self.named if friend not in gone)
        return replace(self, named=named) if named and self.who not in gone else None

    @property
    def agents(self) -> Sequence[int]:
        return (self.who, *self.named)

    def is_wish(self, market: MarketData) -> bool:
        return True

    def limits(self, market: MarketData) -> Iterator[Limit]:
        yield Company(self.who, self.named)

    def violations(self, assignment: Assignment) -> Iterator[Violation]:
        if not any(assignment.are_together(self.who, friend) for friend in self.named):
            market = assignment.market
            sentence = f"{market.names[self.who]} is not with {self._anyone(market)}."
            yield Violation(sentence, self.worded(market), (self.who,))

    def worded(self, market: MarketData) -> str:
        return f"{market.names[self.who]} would like to be with {self._anyone(market)}"

    def _anyone(self, market: MarketData) -> str:
        return listing([market.names[friend] for friend in self.named], joint="or")
