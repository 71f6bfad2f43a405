"""`not_again`: the pairs of an earlier result meet again only if that places more."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from typing import Any, Self

import numpy as np

from pairwell.model.assignment import Assignment
from pairwell.model.earlier import earlier_rounds
from pairwell.model.market import MarketData
from pairwell.model.messages import Message
from pairwell.model.rules import Pairs
from pairwell.rules.limits import Limit, Repeats
from pairwell.rules.rule import Rule, Violation, replacing
from pairwell.rules.together import Together


@dataclass(frozen=True)
class NotAgain(Rule):
    """One earlier result. A market has the oldest first."""

    pairs: Pairs

    keyword = "not_again"
    gives_way = True

    @classmethod
    def add(cls, market: MarketData, given: Any) -> MarketData:
        rounds = earlier_rounds(market, given)
        if not all(rounds):
            market = market.noting(
                "An earlier result that is not to be repeated has no two who are both here, "
                "so it bars nothing."
            )
        rules = [*market.rules.of(cls), *(cls(pairs) for pairs in rounds if pairs)]
        # An earlier result that is given twice counts at its later date.
        return replacing(market, cls, reversed(dict.fromkeys(reversed(rules))))

    @classmethod
    def stored(cls, market: MarketData, rules: Sequence[Self]) -> Any:
        key = market.names.key
        return [[[key(u), key(v)] for u, v in rule.pairs] for rule in rules]

    def forgetting(self, gone: Collection[int]) -> Self | None:
        pairs = tuple((u, v) for u, v in self.pairs if u not in gone and v not in gone)
        return type(self)(pairs) if pairs else None

    def limits(self, market: MarketData) -> Iterator[Limit]:
        yield Repeats(self.pairs)

    def violations(self, assignment: Assignment) -> Iterator[Violation]:
        for meeting in assignment.meetings:
            for pair in combinations(sorted(meeting), 2):
                if demand := self.against(assignment.market, *pair):
                    yield Violation(f"{demand}.", demand, pair)

    def against(self, market: MarketData, u: int, v: int) -> str:
        pair = min(u, v), max(u, v)
        if pair not in self._met or _is_fixed(market, pair):
            return ""
        return f"{market.names[u]} and {market.names[v]} were together before"

    def notes(self, market: MarketData) -> list[str]:
        if len(market.graph.edges_between(*np.array(self.pairs).T)):
            return []
        one, other = (market.names[agent] for agent in self.pairs[0])
        note = (
            "An earlier result that is not to be repeated bars nothing: none of its pairs, such as "
            f"{one} and {other}, is a possible pairing now. Check that it is the right one."
        )
        return [Message(note, kind="bars_no_pairing")]

    def worded(self, market: MarketData) -> str:
        return "earlier pairs must not meet again"

    @cached_property
    def _met(self) -> frozenset[tuple[int, int]]:
        return frozenset(self.pairs)


def _is_fixed(market: MarketData, pair: tuple[int, int]) -> bool:
    rule = Together(pair)
    return rule in market.rules.of(Together) and not rule.is_wish(market)
