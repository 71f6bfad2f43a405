"""When the rules cannot all be met: a few that conflict, and the least change that would do."""

import math
from bisect import bisect_left
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from pairwell.goals.engine.progress import Watch
from pairwell.goals.rules.problem import Problem
from pairwell.goals.rules.search import Aims, Search
from pairwell.model.building.rules_supervisors import UNLIMITED
from pairwell.model.errors import InfeasibleError
from pairwell.model.market import MarketData
from pairwell.model.rules import Rules, Supervisor
from pairwell.model.words import counted, listing, quoted

_EFFORT = 1.0
_MOST_TRIALS = 300
_MOST_CHANGES_TRIED = 6
_MOST_NAMED = 3


class Demand(NamedTuple):
    """One rule about one thing. `amount` is its number, if it has one."""

    rule: str  # a field of `Rules`; or "least" or "most", for a supervisor's two
    subject: Any
    amount: int = 0


def conflict(market: MarketData, *, may_repeat: bool = True) -> InfeasibleError:
    trial = _Trial(market, may_repeat)
    demands = list(_demands(market.rules))
    core = _core(trial.fails, [], demands)
    said = _all_worded(market, core)
    places = sorted({v for demand in core for v in _needy(demand)})
    supply, partners = _supply(trial.market_with(core), core, places)
    if len(said) == 1:
        message = f"{said[0]}, but {supply or 'that cannot be met'}."
    else:
        message = f"These rules conflict: {'; '.join(said[:8])}"
        message += f"; and {len(said) - 8:,} more." if len(said) > 8 else "."
        message += f" {supply[0].upper()}{supply[1:]}." if supply else ""
    remedy = trial.remedy(core, demands)
    if not remedy and len(core) < len(demands) and (remedy := trial.remedy(core, core)):
        remedy += " Other rules conflict too."
    if len(said) == 1:
        remedy = remedy.replace(f"the rule that {said[0]}", "that rule")
    agents = {*places, *(v for d in core if d.rule in ("together", "apart") for v in d.subject)}
    named = (market.names.take(np.array(sorted(group), int)) for group in (agents, partners))
    return InfeasibleError(f"{message} {remedy or 'Drop or loosen some of them.'}", *named)


def _demands(rules: Rules) -> Iterator[Demand]:
    for rule in "together", "apart", "without", "same", "different", "not_again":
        yield from (Demand(rule, subject) for subject in getattr(rules, rule))
    yield from (Demand("minimum", v, least) for v, least in rules.minimum.items())
    for s in rules.supervisors:
        yield from [Demand("least", s, s.minimum)] * bool(s.minimum)
        yield from [Demand("most", s, s.capacity)] * (s.capacity < UNLIMITED)


def _core(
    fails: Callable[[list[Demand]], bool], held: list[Demand], open_: list[Demand]
) -> list[Demand]:
    """Return as few of `open_` as fail together with `held` (Junker's QuickXplain)."""
    if len(open_) < 2:
        return open_
    first, second = open_[: len(open_) // 2], open_[len(open_) // 2 :]
    of_second = [] if fails(held + first) else _core(fails, held + first, second)
    if of_second and fails(held + of_second):
        return of_second
    return _core(fails, held + of_second, first) + of_second


class _Trial:
    """Trying the market with only some of the demands."""

    def __init__(self, market: MarketData, may_repeat: bool) -> None:
        self.market, self.may_repeat, self._left = market, may_repeat, _MOST_TRIALS

    def market_with(self, demands: Sequence[Demand]) -> MarketData:
        def of(rule: str) -> dict[Any, int]:
            return {d.subject: d.amount for d in demands if d.rule == rule}

        least, most = of("least"), of("most")
        supervisors = tuple(
            s._replace(minimum=least.get(s, 0), capacity=most.get(s, UNLIMITED))
            for s in self.market.rules.supervisors
        )
        plain: dict[str, Any] = {
            rule: tuple(of(rule))
            for rule in ("together", "apart", "without", "same", "different", "not_again")
        }
        rules = replace(self.market.rules, minimum=of("minimum"), supervisors=supervisors, **plain)
        return replace(self.market, rules=rules)

    def fails(self, demands: list[Demand]) -> bool:
        """Whether they are proved to conflict, in the work allowed."""
        self._left -= 1
        return self._left > 0 and self._is_met(self.market_with(demands)) is False

    def remedy(self, core: list[Demand], demands: list[Demand]) -> str:
        """Word the least change to one of the core that lets all these demands be met."""
        changes = []
        for demand in sorted(core, key=lambda d: d.rule == "without")[:_MOST_CHANGES_TRIED]:
            others = [d for d in demands if d != demand]
            if self._is_met(self.market_with(others)):
                changes.append(self._least_change(demand, others))
        said = [text for _, text in sorted(changes)[:1]]
        market = self.market_with(demands)
        least, seats = market.rules.minimum, market.graph.capacity.copy()
        if any(seats[v] < least[v] for v in least):
            seats[list(least)] = np.maximum(seats[list(least)], list(least.values()))
            if self._is_met(replace(market, graph=replace(market.graph, capacity=seats))):
                said.insert(0, "raise the capacity (--capacity, or --capacities)")
        if sum(d.rule == "minimum" for d in core) > 1 or not said:
            said = self._lower_for_all(demands) or said
        closing = replace(market, rules=replace(market.rules, may_close=True))
        if market.rules.minimum and not market.rules.may_close and self._is_met(closing):
            said.append("let places close (--may-close)")
        return f"It would do to {', or to '.join(said)}." if said else ""

    def _lower_for_all(self, demands: list[Demand]) -> list[str]:
        """Where one minimum was given for all places, that is the number to change."""
        asked = self.market.rules.minimums_asked
        if asked.common is None:
            return []

        def is_too_high(least: int) -> bool:
            lowered = [
                d._replace(amount=least)
                if d.rule == "minimum" and d.subject not in asked.own
                else d
                for d in demands
            ]
            return not self._is_met(self.market_with(lowered))

        most = bisect_left(range(1, asked.common), True, key=is_too_high)
        return [f"lower the minimum for all to {most:,} (--minimum {most})"] * (most > 0)

    def _least_change(self, demand: Demand, others: list[Demand]) -> tuple[float, str]:
        """Return a change and its size. Dropping a rule is a little more than one seat."""
        if demand.rule == "without":
            return math.inf, f"take {_name(self.market, demand)} back"
        if demand.rule not in ("minimum", "least", "most"):
            return 1.5, f"drop the rule that {_worded(self.market, demand)}"
        failing, enough = demand.amount, self.market.n_edges if demand.rule == "most" else 0
        while abs(failing - enough) > 1:
            middle = (failing + enough) // 2
            if self._is_met(self.market_with([*others, demand._replace(amount=middle)])):
                enough = middle
            else:
                failing = middle
        what = "raise the capacity" if demand.rule == "most" else "lower the minimum"
        return abs(enough - demand.amount), f"{what} of {_name(self.market, demand)} to {enough:,}"

    def _is_met(self, market: MarketData) -> bool | None:
        if (problem := Problem.of(market, repeats=self.may_repeat)) is None:
            return False
        if not problem.broken(np.flatnonzero(problem.is_fixed)):
            return True
        return Search(problem, Aims([]), 0, Watch(), _EFFORT).is_feasible()


def _name(market: MarketData, demand: Demand) -> Any:
    subject = demand.subject
    return subject.name if isinstance(subject, Supervisor) else market.names[subject]


def _all_worded(market: MarketData, core: list[Demand]) -> list[str]:
    """Many places with one minimum are said at once."""
    needy = [d for d in core if d.rule == "minimum"]
    if len(needy) <= _MOST_NAMED or len({d.amount for d in needy}) > 1:
        return [_worded(market, demand) for demand in core]
    places = listing([_name(market, demand) for demand in needy], _MOST_NAMED)
    rest = [_worded(market, demand) for demand in core if demand.rule != "minimum"]
    return [*rest, f"{places} need {needy[0].amount:,} each"]


def _worded(market: MarketData, demand: Demand) -> str:
    rule, subject, amount = demand
    if rule in ("together", "apart"):
        return f"{market.names[subject[0]]} and {market.names[subject[1]]} must be {rule}"
    if rule in ("same", "different"):
        wanted = "the same" if rule == "same" else "a different"
        return f"partners must have {wanted} {quoted(subject.title)}"
    if rule == "not_again":
        return "earlier pairs must not meet again"
    if rule == "without":
        return f"{market.names[subject]} is left out"
    return f"{_name(market, demand)} {'takes at most' if rule == 'most' else 'needs'} {amount:,}"


def _needy(demand: Demand) -> tuple[int, ...]:
    if demand.rule == "least":
        return tuple(demand.subject.places)
    return (demand.subject,) if demand.rule == "minimum" else ()


def _supply(market: MarketData, core: list[Demand], places: list[int]) -> tuple[str, list[int]]:
    """Say what in the market itself the core runs into, and return those who could help."""
    graph, names = market.graph, market.names
    fixed = [d.subject for d in core if d.rule == "together"]
    if len(core) == len(fixed) == 1 and not len(graph.edges_between(*np.array(fixed).T)):
        if market.unlisted_score is not None:
            return "one of them asked to avoid the other", []
        return "they are not a possible pairing (--unlisted last allows any pair)", []
    a, b = graph.a, graph.b
    partners = np.union1d(b[np.isin(a, places)], a[np.isin(b, places)]).tolist()
    needed = sum(d.amount for d in core if d.rule in ("minimum", "least"))
    seats, is_alone = int(graph.capacity[places].sum()), len(core) == 1
    them = "it" if len(places) == 1 else "them"
    them = "their places" if is_alone and core[0].rule == "least" else them
    if is_alone and seats < needed:
        whose = "its capacity is" if core[0].rule == "minimum" else "their places take"
        return f"{whose} {seats:,}", partners
    if len(partners) < needed:
        verb = f"listed {them}" if market.unlisted_score is None else f"could have {them}"
        if np.isin(market.one_way.whom, places).any():
            verb = f"who {verb} {'is' if len(partners) < 2 else 'are'} wanted in turn"
        verb += f", and they need {needed:,} in all" * (len(core) > 1)
        return f"{f'only {len(partners):,}' if partners else 'nobody'} {verb}", partners
    crowded = np.bincount(np.array(fixed, int).ravel(), minlength=graph.n) > graph.capacity
    full = [
        f"{names[v]} takes {counted(graph.capacity[v], 'partner')}" for v in np.flatnonzero(crowded)
    ]
    return listing(full) if len(fixed) == len(core) else "", partners
