"""All of a market's rules: as limits for a solver, or held against an arrangement for a check."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

from pairwell.model.assignment import Assignment
from pairwell.model.errors import InputError
from pairwell.model.market import MarketData
from pairwell.model.messages import Message, listed
from pairwell.rules.apart import avoidances
from pairwell.rules.limits import Limit, Limits, Supports
from pairwell.rules.rule import Rule, Violation

# A market never changes, and one run asks for its limits several times.
_KNOWN_LIMITS = WeakKeyDictionary[MarketData, list[tuple[Rule, list[Limit]]]]()


class Findings(NamedTuple):
    """How an arrangement stands with the rules. It is allowed if nothing is `broken`."""

    broken: list[Violation]
    unmet: list[Violation]  # of wishes
    repeats: list[Violation]  # of rules that give way

    @property
    def shortfall(self) -> int:
        return sum(violation.shortfall for violation in self.unmet)


def rules_in_force(market: MarketData) -> list[Rule]:
    """Return the rules that bind, with people's own requests to avoid someone."""
    return [*(rule for rule in market.rules if rule.binds), *avoidances(market)]


def has_wishes(market: MarketData) -> bool:
    return any(rule.is_wish(market) for rule in market.rules if rule.binds)


def limits_of(market: MarketData) -> Limits:
    limits = (limit for _, own in _limits_by_rule(market) for limit in own)
    return Limits(market.n_agents, tuple(limits))


def limits_of_rule(market: MarketData, rule: Rule) -> list[Limit]:
    if rule.is_wish(market):
        return [replace(limit, is_wish=True) for limit in rule.limits(market)]
    return list(rule.limits(market))


def _limits_by_rule(market: MarketData) -> list[tuple[Rule, list[Limit]]]:
    if market not in _KNOWN_LIMITS:
        rules = rules_in_force(market)
        _KNOWN_LIMITS[market] = [(rule, limits_of_rule(market, rule)) for rule in rules]
    return _KNOWN_LIMITS[market]


def unsupported(market: MarketData, supports: Supports) -> list[str]:
    """Name the rules that have a limit which a solver does not support."""
    titles: dict[str, None] = {}
    for rule, limits in _limits_by_rule(market):
        if not all(map(supports, limits)):
            is_bent = rule.may_be_wish and rule.is_wish(market)
            titles[f"{rule.title(market)} as a wish" if is_bent else rule.title(market)] = None
    return list(titles)


def require_supported(
    market: MarketData,
    solver: str,
    supports: Supports,
    way_out: str = "Leave out one or the other.",
) -> None:
    """`solver` begins the sentence, as "The popular goal" does."""
    if refused := unsupported(market, supports):
        raise InputError(Message(solver, " cannot honour ", listed(refused), ". ", way_out))


def findings(slots: Sequence[Assignment]) -> Findings:
    """Judge a matching or a set of groups, as a list of one, or the slots of a schedule."""
    found = Findings([], [], [])
    market, day = slots[0].market, Assignment.of_day(slots)
    for rule in rules_in_force(market):
        if rule.gives_way:
            kept = found.repeats
        else:
            kept = found.unmet if rule.is_wish(market) else found.broken
        kept += rule.violations(day) if rule.is_over_day(market) else _slot_by_slot(rule, slots)
    return found


def bar_between(market: MarketData, u: int, v: int, *, anew: bool = False) -> str:
    """Name a rule that keeps two from being partners or in one group, whoever else is where.

    With `anew`, having been together in an earlier result counts too.
    """
    for rule in rules_in_force(market):
        is_firm = not rule.is_wish(market) and (anew or not rule.gives_way)
        if is_firm and (demand := rule.against(market, u, v)):
            return demand
    return ""


def precedence(market: MarketData, place: int, one: int, other: int) -> str:
    """Name the rule by which a place takes one person before the other, if it is a rule."""
    clauses = (rule.puts_first(market, place, one, other) for rule in market.rules)
    return next(filter(None, clauses), "")


def _slot_by_slot(rule: Rule, slots: Sequence[Assignment]) -> Iterator[Violation]:
    for assignment in slots:
        for violation in rule.violations(assignment):
            if assignment.slot is None:
                yield violation
            else:
                yield violation._replace(
                    sentence=f"Slot {assignment.slot + 1}: {violation.sentence}"
                )
