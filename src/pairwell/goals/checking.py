"""`check`: does this matching, from anywhere, meet this goal?"""

from typing import Any

from pairwell.checks.given import read_given
from pairwell.checks.verdict import Verdict
from pairwell.goals.table import GOALS, NOTIONS
from pairwell.model.errors import InputError
from pairwell.model.market import MarketData
from pairwell.model.words import listing


def check(market: MarketData, matching: Any, notion: str, **options: Any) -> Verdict:
    """An option that is None is taken from the result."""
    if not isinstance(notion, str) or notion not in NOTIONS:
        raise InputError(f"The goal is {notion!r}. Use {listing(list(NOTIONS), 20, 'or')}.")
    goal = NOTIONS[notion]
    options = {name: value for name, value in options.items() if value is not None}
    for name in options:
        # Among all arrangements is what the other goals mean anyway.
        if name not in goal.check_options and (name, options[name]) != ("among", "all"):
            raise InputError(next(g.own_options for g in GOALS.values() if name in g.check_options))

    given = read_given(market, matching)
    if problems := given.problems or goal.faults(market, given):
        return Verdict(False, notion, problems)
    if market.rules or "keep" in given.stored.get("options", {}):
        from pairwell.goals.rules import judging

        return judging.check(market, goal, given, notion, options)
    return goal.check(market, given, notion, options)
