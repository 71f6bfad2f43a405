"""What the stable goal checks, claims and explains under strong or super stability."""

from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property
from typing import Any

from pairwell.checks.given import Given
from pairwell.checks.stronger import TITLES, check_stronger
from pairwell.checks.verdict import Verdict
from pairwell.goals.goal import Reasons
from pairwell.goals.rules.reduction import Reduction
from pairwell.goals.stable.options import STABILITIES
from pairwell.goals.stable.refusing import refuse_market
from pairwell.model.errors import InputError
from pairwell.model.market import MarketData
from pairwell.model.words import listing

_MEANINGS = {
    "strong": "if one of any two who are apart would gain by being together, the other would lose",
    "super": "of any two who are apart, at least one would lose by being together",
}


def check(market: MarketData, given: Given, notion: str, options: Mapping[str, Any]) -> Verdict:
    """`notion` is "strong" or "super", or "stable" for whichever of them the result asked for."""
    stability = given.stored["options"]["stability"] if notion == "stable" else notion
    if stability not in STABILITIES[1:]:
        raise InputError('The "stability" of the result is damaged. Remove it, or solve again.')
    title = f"{stability.title()} stability"
    refuse_market(title, market)
    if options:
        raise InputError(
            f"{title} cannot be combined with {listing(list(options))}. Leave one out."
        )
    verdict = check_stronger(market, given.shares, stability)
    own = [f"Checked for the result's own stability: {stability}."] if notion == "stable" else []
    return replace(verdict, notes=own)


def claim(stability: str) -> str:
    return f"{TITLES[stability].capitalize()}: {_MEANINGS[stability]}."


class StrongerReasons(Reasons):
    def of_lot(self, who: int) -> str:
        return self._sentence

    @cached_property
    def _sentence(self) -> str:
        """A stored result can claim anything, so check it first."""
        stability = self.aim.options["stability"]
        if stability not in STABILITIES[1:]:
            return ""
        market, shares, within = self.market, self.shares, ""
        if market.rules and (reduction := Reduction.of(market)):
            market, shares = reduction.market, reduction.lowered(shares)
            within = " under the rules"
        if not check_stronger(market, shares, stability):
            return f"The result was meant to be {TITLES[stability]}, but it is not."
        return f"The result is {TITLES[stability]}{within}: {_MEANINGS[stability]}."
