"""`explain`: why did this person not get a higher choice, and why are these two not together?"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any
from weakref import WeakKeyDictionary

from pairwell.building.thresholds import stored_thresholds, with_thresholds
from pairwell.checks.check import check
from pairwell.checks.couples import check_couples
from pairwell.checks.given import capacity_problems, read_given
from pairwell.errors import InputError
from pairwell.graph import Shares
from pairwell.io.result_json import json_name
from pairwell.market import Market, require_market
from pairwell.matching import Matching
from pairwell.report.explainer import Explainer
from pairwell.report.situation import Aim, Situation
from pairwell.words import quoted

# Asking about everyone in turn indexes the result only once.
_EXPLAINERS: WeakKeyDictionary[Matching, Explainer] = WeakKeyDictionary()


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
    market: Market, result: Any, who: Hashable, other: Hashable | None = None
) -> Explanation:
    """Say why `who` did not get each choice that they ranked higher, or is not with `other`.

    `result` is a result, its dict, or any other form that `check` takes; it need not be stable.
    Where the two sides share a name, write "a:NAME" or "b:NAME".

    >>> import pairwell as pw
    >>> market = pw.Market.from_rankings({"Ann": ["Bo"], "Bo": ["Cy", "Ann"], "Cy": ["Bo"]})
    >>> print(pw.explain(market, pw.stable(market), "Ann"))
    Ann is unmatched.
    Why not Bo (1st choice)? Bo is with Cy (1st choice), and ranked Ann lower (2nd).
    """
    require_market(market)
    agent, second = _agents(market, who, other)
    if isinstance(result, Matching) and result.market is market:
        explainer = explainer_of(result)
    else:
        explainer = Explainer(_stored_situation(market, result))
    if second is None:
        summary, lines = explainer.words.lot(agent), explainer.about(agent)
    else:
        summary, lines = explainer.between(agent, second)
    names = market._names
    partner = None if second is None else names[second]
    return Explanation(names[agent], partner, summary, tuple(map(str, lines)))


def explainer_of(result: Matching) -> Explainer:
    if result not in _EXPLAINERS:
        proved = result._proved
        aim = Aim(result.goal, result.seed, dict(result._options), lambda: proved)
        situation = _situation(result.market, result._shares, result._capacity_changes, aim)
        _EXPLAINERS[result] = Explainer(situation)
    return _EXPLAINERS[result]


def _agents(market: Market, who: Hashable, other: Hashable | None) -> tuple[int, int | None]:
    """Find the one or two. A name that stands on both sides is opposite the other, or else a, b."""
    names, side = market._names, market._graph.side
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


def _stored_situation(market: Market, result: Any) -> Situation:
    given, couples = read_given(market, result), market._couples
    if couples is None:
        problems = given.problems or capacity_problems(market, market._graph, given.shares)
    else:
        problems = given.problems or check_couples(market, given).problems
    if problems:
        way_out = "Give the input and options that the result was made from."
        raise InputError(f"The result is not a matching of this market. {way_out}", *problems)

    stored, changes = given.stored, {}
    if couples is not None:
        places = 1 - couples.side(market._graph)
        moved = stored.get("capacity_changes") or {}
        changes = {market._names.index(name, places): int(by) for name, by in moved.items()}

    @cache
    def is_proved() -> bool:
        # A file can claim anything, and without a certificate the check could take hours.
        return bool(stored.get("certificate") and check(market, stored, "popular"))

    goal = "popular" if stored.get("goal") == "popular" else "stable"
    aim = Aim(goal, stored.get("seed", 0), dict(stored.get("options", {})), is_proved)
    return _situation(market, given.shares, changes, aim)


def _situation(market: Market, shares: Shares, changes: Mapping[int, int], aim: Aim) -> Situation:
    if aim.goal == "stable":
        graph = with_thresholds(market._graph, **stored_thresholds(aim.options))
    else:
        graph = replace(market._graph, thresholds=None)
    capacity = graph.capacity.copy()
    for agent, change in changes.items():
        capacity[agent] += change
    return Situation(market, replace(graph, capacity=capacity), shares, aim)
