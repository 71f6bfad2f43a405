"""Stability under rules, for CP-SAT. `checks/moves.py` has the definition."""

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable
from functools import cache
from itertools import product
from typing import Any

import numpy as np

from pairwell.goals.rules.exact import RuleModel
from pairwell.goals.rules.problem import Problem
from pairwell.model.market import MarketData
from pairwell.rules.limits import Count

# The limits that a dropped edge counts in, as far as they matter; and literals, any one of which
# says that the agent cannot make room in this way.
_Ways = dict[tuple[int, ...], list[Any]]


class Stability:
    """For each edge and each way in which its two ends could make room for it, a clause: the edge
    is in use, or an end cannot do that, or the move would break a limit.

    With `may_block`, each edge also has an excuse, and `blocked` counts those that are used.
    """

    def __init__(self, model: RuleModel, *, may_block: bool = False) -> None:
        self._model, self._cp, self._problem = model, model.cp, model.problem
        problem = model.problem
        self._limits_of: list[tuple[int, ...]] = [()] * problem.graph.m
        for number, limit in enumerate(problem.limits):
            for edge in limit.edges.tolist():
                self._limits_of[edge] += (number,)
        self._siblings = {
            v: count.holders or ()
            for count in problem.given.musts(Count)
            if count.shares_ranking
            for v in count.holders or ()
        }
        self._may_block, self._excuses = may_block, list[Any]()
        self._classes, self._breaks = cache(self._find_classes), cache(self._would_break)
        self._prefixes, self._is_full = cache(self._find_prefixes), cache(self._filled)

    @property
    def blocked(self) -> Any:
        return sum(self._excuses)

    def forbid(self, edges: Iterable[int]) -> None:
        """Let none of these edges block."""
        problem, graph = self._problem, self._problem.graph
        for edge in edges:
            if problem.is_frozen[edge] or problem.recency[edge]:
                continue
            ends = (
                (int(graph.a[edge]), graph.score_a[edge]),
                (int(graph.b[edge]), graph.score_b[edge]),
            )
            excuses = [self._cp.new_bool_var("")] if self._may_block else []
            self._excuses += excuses
            used, ways = self._model.used[edge], [self._ways(edge, *end) for end in ends]
            for (one, cannot), (other, nor) in product(*(way.items() for way in ways)):
                change = Counter(self._limits_of[edge])
                change.subtract(one + other)
                broken = [self._breaks(*item) for item in change.items() if item[1]]
                self._cp.add_bool_or([used, *excuses, *cannot, *nor, *broken])
            if not self._limits_of[edge] and all(list(way) == [()] for way in ways):
                # The clause implies this for integers, but this bounds the relaxation far better.
                (u, _), (v, _) = ends
                if graph.capacity[u] == graph.capacity[v] == 1:
                    held = sum(self._prefixes(w)[score] for w, score in ends)
                    self._cp.add(held - used + sum(excuses) >= 1)

    def _ways(self, edge: int, v: int, score: float) -> _Ways:
        """Group the ways in which v could make room by what they do to the limits."""
        limits, own = self._problem.limits, self._limits_of[edge]
        found: dict[tuple[int, ...], list[list[Any]]] = defaultdict(list)
        for place in self._siblings.get(v, (v,)):
            for signature, chain in self._classes(place).items():
                if chain.lowest < score:
                    key = tuple(k for k in signature if limits[k].low or k in own)
                    found[key].append([chain, place])
        if list(found) in ([], [()]) and all(place == v for _, place in found[()]):
            return {(): [self._is_full(v, score)]}
        full = self._is_full(v, -math.inf)
        ways: _Ways = {}
        for key in {(), *found}:
            cases = [[full]] if key == () else []
            for chain, place in found[key]:
                cases.append([chain.none_below(score), *([full] if place != v else [])])
            ways[key] = cases[0] if len(cases) == 1 else [self._all_of(cases)]
        return dict(sorted(ways.items()))

    def _all_of(self, clauses: list[list[Any]]) -> Any:
        literal = self._cp.new_bool_var("")
        for clause in clauses:
            self._cp.add_bool_or([~literal, *clause])
        return literal

    def _scored(self, v: int) -> list[tuple[float, int]]:
        graph, edges = self._problem.graph, self._problem.at[v]
        scores = np.where(graph.a[edges] == v, *graph.scores(edges))
        return list(zip(scores.tolist(), edges.tolist(), strict=True))

    def _find_classes(self, v: int) -> dict[tuple[int, ...], "_Chain"]:
        """Group the edges that v could drop by the limits that they count in."""
        classes = defaultdict(list)
        for score, edge in self._scored(v):
            if not self._problem.is_frozen[edge]:
                classes[self._limits_of[edge]].append((score, self._model.used[edge]))
        return {signature: _Chain(self._cp, items) for signature, items in classes.items()}

    def _find_prefixes(self, v: int) -> dict[float, Any]:
        """Return, by score, v's load from the edges that are as good or cannot be dropped."""
        levels, frozen = defaultdict[float, list[int]](list), list[int]()
        for score, edge in self._scored(v):
            (frozen if self._problem.is_frozen[edge] else levels[score]).append(edge)
        seats = min(int(self._problem.graph.capacity[v]), len(self._problem.at[v]))
        total, prefixes = self._model.total(frozen), {}
        for score in sorted(levels, reverse=True):
            prefixes[score] = self._cp.new_int_var(0, seats, "")
            self._cp.add(prefixes[score] == total + self._model.total(levels[score]))
            total = prefixes[score]
        return prefixes

    def _filled(self, v: int, score: float) -> Any:
        """Return a literal that says: v is full, and with nobody below this score to let go."""
        seats, edges = int(self._problem.graph.capacity[v]), self._problem.at[v]
        if seats > len(edges):
            return False
        load = self._model.total(edges) if score == -math.inf else self._prefixes(v)[score]
        full = self._cp.new_bool_var("")
        self._cp.add(load >= seats * full)
        self._cp.add(load <= seats - 1 + full)
        return full

    def _would_break(self, number: int, change: int) -> Any:
        """Return a literal that says: this change of its load would break the limit."""
        limit = self._problem.limits[number]
        near = {0, *range(limit.low, limit.low + 2), limit.high}
        loads = [n for n in sorted(near) if limit.allows(n) and not limit.allows(n + change)]
        loads = [n for n in loads if n + change >= 0 and n <= len(limit.edges)]
        if not loads:
            return False
        from ortools.sat.python import cp_model

        breaks, domain = self._cp.new_bool_var(""), cp_model.Domain.from_values(loads)
        load = self._model.total(limit.edges)
        self._cp.add_linear_expression_in_domain(load, domain).only_enforce_if(breaks)
        return breaks


class _Chain:
    """Some edges of one agent, with literals that say: none below this score is in use."""

    def __init__(self, cp: Any, items: list[tuple[float, Any]]) -> None:
        self._cp, self._items = cp, sorted(items, key=lambda item: item[0])
        self._scores = [score for score, _ in self._items]
        self.lowest = self._scores[0]
        self._literals: list[Any] = []  # item i is about the first i + 1 edges

    def none_below(self, score: float) -> Any:
        count = bisect_left(self._scores, score)
        for _, used in self._items[len(self._literals) : count]:
            literal = ~used
            if self._literals:
                literal = self._cp.new_bool_var("")
                self._cp.add_bool_and([self._literals[-1], ~used]).only_enforce_if(literal)
            self._literals.append(literal)
        return self._literals[count - 1]


def stable_model(market: MarketData) -> tuple[Any, dict[int, Any]] | None:
    """Return a model of the whole matchings that are stable under the rules and repeat no pair,
    and its Boolean for each edge that may be used. None if the fixed pairs break a rule.
    """
    if (problem := Problem.of(market)) is None:
        return None
    model = RuleModel(problem)
    Stability(model).forbid(range(problem.graph.m))
    return model.cp, dict(zip(problem.numbers.tolist(), model.used, strict=True))
