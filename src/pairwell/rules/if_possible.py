"""`if_possible`: kinds of rule that may bend, and so become wishes."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

from pairwell.model.errors import InputError
from pairwell.model.market import MarketData
from pairwell.model.messages import Mention, Message
from pairwell.model.names import loose
from pairwell.rules.rule import Setting, adding, one_or_several


@dataclass(frozen=True)
class IfPossible(Setting):
    kind: str  # such as "same"; or "same:Gender", for the rules on one column

    keyword = "if_possible"

    @classmethod
    def add(cls, market: MarketData, given: Any) -> MarketData:
        kinds = one_or_several(given)
        if not all(isinstance(kind, str) for kind in kinds):
            raise InputError(f'if_possible is {given!r:.60}. Name kinds of rule, like ["apart"].')
        return adding(market, map(cls, kinds))

    @classmethod
    def stored(cls, market: MarketData, rules: Sequence[Self]) -> Any:
        return [rule.kind for rule in rules]

    @property
    def bends(self) -> Sequence[str]:
        return (loose(self.kind),)


def idle_bending(market: MarketData) -> list[str]:
    """Once all the rules are known, say which of these bend none of them."""
    names = {name for rule in market.rules if rule.may_be_wish for name in rule.bending_names}
    return [
        Message(Mention("if_possible", [rule.kind]), " bends nothing, as there is no such rule.")
        for rule in market.rules.of(IfPossible)
        if loose(rule.kind) not in names
    ]
