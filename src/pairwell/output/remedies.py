"""When many are left out: what keeps them out, and the option that would place more.

A remedy is named only if it is sure to help, or was tried.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np

from pairwell.goals import solving
from pairwell.goals.table import GOALS, PLANNERS
from pairwell.model.errors import InfeasibleError, InputError
from pairwell.model.graph import NO_PREFERENCES, Graph
from pairwell.model.market import MarketData
from pairwell.model.messages import Aside, Mention, Message
from pairwell.model.result import Result
from pairwell.model.sides import can_pair, has_applicants
from pairwell.model.words import counted, verb_is
from pairwell.output.advice import recommended
from pairwell.output.view import View
from pairwell.rules.rule import replacing

# "Many" is at least this number, and this share.
_FEWEST = 3
_LEAST_SHARE = 0.1
# With only these options, no two who are left out stay apart once they may be paired.
_HARMLESS = {"whole", "rounds", "exact", "time_limit", "ranks", "favour", "break_ties"}
# Trying a remedy solves the job again.
_MOST_EDGES_TO_TRY = 10_000
_SECONDS_TO_TRY = 2
_MOST_IN_ROOMS_TO_TRY = 200
_MOST_IN_ROOMS = 2_000

# The text and each file ask in turn.
_FOUND: WeakKeyDictionary[Result, list[str]] = WeakKeyDictionary()


def remedies(view: View) -> list[str]:
    result = view.outcome
    if not isinstance(result, Result) or result.is_edited:
        return []
    if result not in _FOUND:
        _FOUND[result] = _Remedies(view, result).all()
    return _FOUND[result]


class _Remedies:
    def __init__(self, view: View, result: Result) -> None:
        self._view, self._result, self._market = view, result, result.market
        self._people = view.is_person & (self._market.graph.capacity > 0)
        self._count = int(self._people.sum())
        self._placed = self._placed_in(result)

    def all(self) -> list[str]:
        many = max(_FEWEST, _LEAST_SHARE * self._count)
        said: list[str] = []
        if self._count - self._placed >= many:
            said += [*self._rules(), *self._capacity(), *self._unlisted(), *self._goal()]
        if len(self._view.disappointed) >= many:
            said += self._rooms()
        return said

    def _rules(self) -> Iterator[str]:
        from pairwell.rules.table import with_rules

        market = self._market
        for kind in market.rules.kinds:
            firm = [r for r in market.rules.of(kind) if r.binds and not r.is_wish(market)]
            if not firm or kind.gives_way or any(rule.absent for rule in firm):
                continue
            placed = self._tried(replacing(market, kind, []))
            if placed is None or placed <= self._placed:
                continue
            blame = f"The rule that {firm[0].worded(market)} keeps"
            if len(firm) > 1:
                blame = (
                    f"The rules that {firm[0].worded(market)}, and {len(firm) - 1:,} like it, keep"
                )
            said = Message(f"{blame} people out: otherwise {placed:,} would be placed.")
            if kind.may_be_wish:
                bent = self._tried(with_rules(market, if_possible=[kind.keyword]))
                if bent is not None and bent > self._placed:
                    option = Aside(Mention("if_possible", [kind.keyword]))
                    said += Message(" Asking for it only if possible", option, f" places {bent:,}.")
            yield said

    def _capacity(self) -> Iterator[str]:
        from pairwell.rules.capacity import Capacity
        from pairwell.rules.table import with_rules

        market, places, room = self._market, self._view.is_place, self._room()
        asked = Capacity.of(market)
        unset = places.copy()
        unset[[*market.stated_capacities, *asked.own]] = False
        if not (has_applicants(market) and room < self._count and unset.any()):
            return
        stated = int(market.graph.capacity[places & ~unset].sum())
        fit = -(-(self._count - stated) // int(unset.sum()))
        why = ", as each takes 1 unless told otherwise" if asked.common is None else ""
        said = Message(
            f"There {verb_is(room)} only {counted(room, 'place')} for {self._count:,}{why}."
        )
        placed = self._tried(with_rules(market, capacity=fit))
        if placed is None or placed > self._placed:
            outcome = "" if placed in (None, self._count) else f", and place {placed:,}"
            said += Message(" ", Mention("capacity", fit), f" would make room for all{outcome}.")
        yield said

    def _unlisted(self) -> Iterator[str]:
        market, room = self._market, self._room()
        if market.unlisted_score is not None or self._placed >= room:
            return
        is_plain = market.couples is None and market.graph.thresholds is None
        is_free = is_plain and market.avoided is None and not market.rules
        if is_free and self._result.options.keys() <= _HARMLESS:
            placed: int | None = room
        else:
            placed = self._tried(_with_any_pair(market)) if is_plain else None
        if placed is not None and placed > self._placed:
            yield Message(
                Mention("unlisted", "last"),
                f" would place {placed:,}, by allowing a choice that was not listed as a last "
                "resort.",
            )

    def _goal(self) -> Iterator[str]:
        goal = recommended(self._market).goal
        if goal in GOALS and goal != self._result.goal and self._market.rules:
            placed = self._tried(self._market, goal)
            if placed is not None and placed > self._placed:
                yield Message(Mention("goal", goal), f" would place {placed:,}.")

    def _rooms(self) -> Iterator[str]:
        market = self._market
        method = recommended(market, everyone_is_placed=True)
        if method.goal not in PLANNERS or market.n_agents > _MOST_IN_ROOMS:
            return
        if market.rules or market.avoided is not None or self._count < market.n_agents:
            if market.n_agents > _MOST_IN_ROOMS_TO_TRY:
                return
            try:
                PLANNERS[method.goal].solve(market, **method.options, time_limit=_SECONDS_TO_TRY)
            except (InputError, InfeasibleError):
                return
        yield Message(
            "For rooms or work in pairs, ",
            Mention("size", method.options["size"]),
            " places everyone, and as many as possible with someone they named.",
        )

    def _tried(self, market: MarketData | None, goal: str = "") -> int | None:
        """Return how many the same run would place in this market, or None if that is unknown."""
        if market is None or market.n_edges > _MOST_EDGES_TO_TRY:
            return None
        result, goal = self._result, goal or self._result.goal
        taken = set(GOALS[goal].options) - {"keep"}
        options: dict[str, Any] = {k: v for k, v in result.options.items() if k in taken}
        if "time_limit" in taken:
            options["time_limit"] = _SECONDS_TO_TRY
        try:
            return self._placed_in(solving.solve(market, goal, seed=result.seed, **options))
        except (InputError, InfeasibleError):
            return None

    def _placed_in(self, result: Result) -> int:
        return self._count - int(self._people[result.unmatched].sum())

    def _room(self) -> int:
        """Return how many people could be placed if anyone could go anywhere."""
        graph, people, count = self._market.graph, self._people, self._count
        if self._view.has_places:
            return min(count, int(graph.capacity[self._view.is_place].sum()))
        if graph.has_capacities:
            return 0  # with several partners each, the count depends on the lists
        if graph.side is None:
            return count - count % 2
        return 2 * min(int((people & graph.side).sum()), int((people & ~graph.side).sum()))


def _with_any_pair(market: MarketData) -> MarketData | None:
    """Return a small market with every pair that was not listed added as a last resort."""
    graph, side = market.graph, market.graph.side
    second = 0 if side is None else int(side.sum())
    if ((graph.n - second) * second or graph.n**2 // 2) > _MOST_EDGES_TO_TRY:
        return None
    who, whom, scores = market.preferences()
    score_of = dict(zip(map(tuple, np.c_[who, whom].tolist()), scores.tolist(), strict=True))
    avoided = set() if market.avoided is None else set(map(frozenset, market.avoided.tolist()))
    in_order = range(graph.n) if side is None else np.argsort(side, kind="stable").tolist()
    pairs = [
        pair
        for pair in combinations(in_order, 2)
        if can_pair(market, *pair) and frozenset(pair) not in avoided
    ]
    last = float(scores.min(initial=0)) - 1
    a, b = np.array(pairs, np.int32).reshape(-1, 2).T.copy()
    score_a, score_b = (
        np.array([score_of.get(pair[::step], last) for pair in pairs]) for step in (1, -1)
    )
    every = Graph(graph.n, a, b, score_a, score_b, graph.capacity, side=side)
    return replace(market, graph=every, one_way=NO_PREFERENCES, unlisted_score=last, edge_ids=None)
