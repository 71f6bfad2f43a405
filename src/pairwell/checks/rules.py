"""The organiser's rules, held against a matching."""

from pairwell.checks.stability import SHARE_TOLERANCE
from pairwell.model.assignment import Assignment
from pairwell.model.graph import Shares
from pairwell.model.market import MarketData
from pairwell.rules.in_force import Findings, findings, unsupported
from pairwell.rules.limits import only_removes_or_fixes
from pairwell.rules.rule import Violation

_PARTLY = "Some pairings are only partly in use, and these rules are about whole pairs."


def matching_findings(market: MarketData, shares: Shares) -> Findings:
    """A rule that counts heads says nothing about shares, so it allows none."""
    is_partial = (shares.share < 1 - SHARE_TOLERANCE).any()
    if is_partial and unsupported(market, only_removes_or_fixes):
        return Findings([Violation(_PARTLY, "pairs must be whole")], [], [])
    return findings([Assignment.of_shares(market, shares)])


def repeated_pairs(market: MarketData, shares: Shares) -> list[tuple[int, ...]]:
    """Return the pairs of a matching that an earlier result had."""
    return sorted({tuple(repeat.agents) for repeat in matching_findings(market, shares).repeats})
