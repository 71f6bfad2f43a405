"""`explain`: why did this person not get a higher choice, and why are these two not together?"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any
from weakref import WeakKeyDictionary

from pairwell.checks.couples import check_couples
from pairwell.checks.given import capacity_problems, read_given, trios_of
from pairwell.checks.groups import faults, is_plan, plan_of
from pairwell.goals.goal import Aim
from pairwell.goals.table import DEFAULT_GOAL, GOALS
from pairwell.model.errors import InputError
from pairwell.model.graph import Shares
from pairwell.model.market import MarketData
from pairwell.model.result import Result
from pairwell.model.stored import json_name
from pairwell.model.words import quoted
from pairwell.output.explaining.explainer import Explainer
from pairwell.output.explaining.plans import PlanExplainer
from pairwell.output.explaining.situation import Situation
from pairwell.output.view import View

_WAY_OUT = "Give the input and options that the result was made from."

# Asking about everyone in turn indexes the result only once.
_EXPLAINERS: WeakKeyDictionary[Result, Explainer] = WeakKeyDictionary()


@dataclass(frozen=True)
class Explanation:
    """What `who` got, or whether they are with `other`, and why. `print` it for the sentences."""

    who: Hashable
    other: Hashable | None
    summary: str
    reasons: tuple[str, ...]

    def to_dict(self) -> dict[str, Any]:
        """Return the explanation as values that JSON can hold."""
        return {
            "who": json_name(self.who),
            "other": None if self.other is None else json_name(self.other),
            "summary": self.summary,
            "reasons": list(self.reasons),
        }

    def __str__(self) -> str:
        return "\n".join([self.summary, *self.reasons])


def explain(
    market: MarketData, result: Any, who: Hashable, other: Hashable | None = None
) -> Explanation:
    """Answer for one agent or two. `result` is in any form that `check` takes."""
    agent, second = _agents(market, who, other)
    explainer: Explainer | PlanExplainer
    if is_plan(result):
        explainer = _plan_explainer(market, result)
    elif isinstance(result, Result) and result.market is market:
        explainer = explainer_of(result)
    else:
        explainer = _stored_explainer(market, result)
    if second is None:
        summary, lines = explainer.lot(agent), explainer.about(agent)
    else:
        summary, lines = explainer.between(agent, second)
    names = market.names
    partner = None if second is None else names[second]
    return Explanation(names[agent], partner, summary, tuple(map(str, lines)))


def explainer_of(result: Result) -> Explainer:
    if result not in _EXPLAINERS:
        proved = result.proved
        aim = Aim(GOALS[result.goal], result.seed, dict(result.options), lambda: proved)
        situation = _situation(result.market, result.shares, result.capacity_changes, aim)
        _EXPLAINERS[result] = Explainer(situation, result.trios)
    return _EXPLAINERS[result]


def _agents(market: MarketData, who: Hashable, other: Hashable | None) -> tuple[int, int | None]:
    """Find the one or two. A name that stands on both sides is opposite the other, or else a, b."""
    names, side = market.names, market.graph.side
    if other is None:
        return names.index(who), None
    if side is not None and names.find(who, 0) and names.find(other, 1):
        return names.index(who, 0), names.index(other, 1)
    if side is not None and names.find(who, 1) and names.find(other, 0):
        return names.index(who, 1), names.index(other, 0)
    agent, second = names.index(who), names.index(other)
    if agent == second:
        raise InputError(f"{quoted(who)} is named twice. Name two different people, or only one.")
    return agent, second


def _plan_explainer(market: MarketData, given: Any) -> PlanExplainer:
    plan = plan_of(market, given)
    stored = given if isinstance(given, Mapping) else {}
    if plan is not given and not stored.get("edited") and (problems := faults(plan)):
        raise InputError(f"The result does not fit this market. {_WAY_OUT}", *problems)
    room_names = stored.get("room_names")
    view = View(plan, room_names=room_names if isinstance(room_names, Mapping) else None)
    return PlanExplainer(plan, view)


def _stored_explainer(market: MarketData, result: Any) -> Explainer:
    given, couples = read_given(market, result), market.couples
    staying = couples and couples.without(market.rules.without)
    if staying is None:
        problems = given.problems or capacity_problems(market, market.graph, given.shares)
    else:
        problems = given.problems or check_couples(replace(market, couples=staying), given).problems
    if problems:
        raise InputError(f"The result is not a matching of this market. {_WAY_OUT}", *problems)

    stored, changes = given.stored, {}
    if couples is not None:
        places = 1 - couples.side(market.graph)
        moved = stored.get("capacity_changes") or {}
        changes = {market.names.index(name, places): int(by) for name, by in moved.items()}

    goal = GOALS.get(str(stored.get("goal")), GOALS[DEFAULT_GOAL])
    is_proved = cache(lambda: goal.is_proved(market, given))
    aim = Aim(goal, stored.get("seed", 0), dict(stored.get("options", {})), is_proved)
    return Explainer(_situation(market, given.shares, changes, aim), trios_of(market, given))


def _situation(
    market: MarketData, shares: Shares, changes: Mapping[int, int], aim: Aim
) -> Situation:
    graph = aim.goal.judged(market.graph, aim.options)
    capacity = graph.capacity.copy()
    for agent, change in changes.items():
        capacity[agent] += change
    return Situation(market, replace(graph, capacity=capacity), shares, aim)
