"""The list of rules, and what is done with all of a market's rules at once."""

from dataclasses import replace
from typing import Any

from pairwell.model.errors import InputError
from pairwell.model.market import MarketData
from pairwell.model.rules import Rules
from pairwell.model.words import did_you_mean, listing, quoted
from pairwell.rules.apart import Apart
from pairwell.rules.balance import Balance
from pairwell.rules.capacity import Capacity
from pairwell.rules.columns import GivenColumn
from pairwell.rules.comparing import Different, Same
from pairwell.rules.each import Each
from pairwell.rules.friends import Friends
from pairwell.rules.if_possible import IfPossible
from pairwell.rules.may_close import MayClose
from pairwell.rules.minimum import Minimum
from pairwell.rules.not_again import NotAgain
from pairwell.rules.offered import Offered
from pairwell.rules.priority import Priority
from pairwell.rules.quota import QuotaRule
from pairwell.rules.rule import Rule
from pairwell.rules.supervisors import Supervisor
from pairwell.rules.together import Together
from pairwell.rules.without import Without

# In the order in which they are added: "fit" must know who is left out, and how many each takes.
_KINDS: tuple[type[Rule], ...] = (
    GivenColumn,
    Together,
    Apart,
    Without,
    NotAgain,
    Each,
    Capacity,
    Minimum,
    MayClose,
    Supervisor,
    Offered,
    Same,
    Different,
    QuotaRule,
    Balance,
    Friends,
    Priority,
    IfPossible,
)
RULES = {kind.keyword: kind for kind in _KINDS}


def with_rules(market: MarketData, **given: Any) -> MarketData:
    """`Market.with_rules` documents the keywords. Giving a rule a second time changes nothing."""
    for keyword in given.keys() - RULES.keys():
        hint = did_you_mean(keyword, RULES) or f" Use {listing(list(RULES), len(RULES), 'or')}."
        raise InputError(f"There is no rule {quoted(keyword)}.{hint}")
    for keyword, kind in RULES.items():
        if (value := given.get(keyword)) is not None and not _is_empty(value):
            market = kind.add(market, value)
    for kind in market.rules.kinds:
        market = kind.refreshed(market)
    _refuse_idle_bending(market)
    notes = [*market.notes, *(note for rule in market.rules for note in rule.notes(market))]
    if gone := market.rules.without:
        left = (rule.forgetting(gone) for rule in market.rules)
        market = replace(market, rules=Rules(tuple(rule for rule in left if rule is not None)))
    return replace(market, notes=tuple(dict.fromkeys(notes)))


def stored_rules(market: MarketData) -> dict[str, Any]:
    """Return, as JSON values, the keywords that give the market as it was read these rules."""
    kinds = dict.fromkeys([*_KINDS, *market.rules.kinds])
    stored = {
        kind.keyword: kind.stored(market, rules)
        for kind in kinds
        if (rules := market.rules.of(kind))
    }
    return {keyword: value for keyword, value in stored.items() if not _is_empty(value)}


def _refuse_idle_bending(market: MarketData) -> None:
    allowed = [kind.keyword for kind in (*_KINDS, *market.rules.kinds) if kind.may_be_wish]
    allowed = list(dict.fromkeys(allowed))
    for name in sorted(market.rules.bending):
        if (keyword := name.partition(":")[0]) not in allowed:
            raise InputError(
                f"if_possible is {quoted(keyword)}, which is no rule that can bend."
                + (did_you_mean(keyword, allowed) or f" Use {listing(allowed, 99, 'or')}.")
            )


def _is_empty(value: Any) -> bool:
    return isinstance(value, list | tuple | dict) and not value
