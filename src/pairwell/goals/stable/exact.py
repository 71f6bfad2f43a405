"""Stability for CP-SAT: a Boolean per agent and tie, "full by here", and a clause per edge."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from pairwell.checks.stability import blocking_edges
from pairwell.goals.engine.cpsat import maximise
from pairwell.goals.engine.progress import Watch
from pairwell.goals.engine.space import Space
from pairwell.model.graph import Shares


class Found(NamedTuple):
    shares: Shares | None
    finished: bool  # nothing better exists
    bound: float = math.inf


class _OutOfTime(Exception):
    pass


def largest_stable(
    space: Space, start: Shares, bound: float, watch: Watch, *, whole: bool
) -> Found:
    """Look for a larger stable matching than `start`, and for a tighter bound."""
    unit = 1 if whole or space.proposers is not None else 2
    limit = math.floor(bound * unit)

    def in_pairs(proved: float) -> float:
        return math.floor(min(limit, proved + 1e-6)) / unit

    def report(best: float, proved: float) -> None:
        watch.report(max(start.size, best / unit), in_pairs(proved))

    with suppress(_OutOfTime):
        model = StabilityModel(space, unit, start, watch)
        model.cp.add_linear_constraint(model.size, int(start.size * unit), limit)
        model.cp.maximize(model.size)
        outcome = maximise(model.cp, watch, space.seed, report=report)
        if outcome.values is not None:
            return Found(model.shares(outcome.values), outcome.finished, in_pairs(outcome.bound))
    return Found(None, False, bound)


def any_whole_stable(space: Space, watch: Watch, effort: float, tick: Callable[[], None]) -> Found:
    """Look for a whole stable matching of any size. `tick` is called a few times a second."""
    with suppress(_OutOfTime):
        model = StabilityModel(space, 1, None, watch)
        outcome = maximise(model.cp, watch, space.seed, effort=effort, report=lambda *_: tick())
        return Found(model.shares(outcome.values), outcome.finished)
    return Found(None, False)


def fewest_blocking(space: Space, start: Shares, bound: float, watch: Watch) -> Found:
    """Look for a whole matching with the fewest blocking pairs and, among those, the largest."""
    with suppress(_OutOfTime):
        model = StabilityModel(space, 1, start, watch, may_block=True)
        model.cp.maximize(model.size - (math.floor(bound) + 1) * model.blocked)
        outcome = maximise(
            model.cp, watch, space.seed, report=lambda *_: watch.report(start.size, bound)
        )
        return Found(model.shares(outcome.values), outcome.finished)
    return Found(None, False)


class _Prefix(NamedTuple):
    """An agent's list up to some entry: the shares in it, and whether they fill the agent."""

    total: Any
    full: Any


class StabilityModel:
    """Shares are counted in 1/`unit`. Every variable is hinted with its value in `start`."""

    def __init__(
        self,
        space: Space,
        unit: int,
        start: Shares | None,
        watch: Watch,
        *,
        may_block: bool = False,
    ) -> None:
        from ortools.sat.python import cp_model

        self.cp = cp_model.CpModel()
        self._space, self._unit, self._watch = space, unit, watch
        self._hinted = start is not None
        lists, graph = space.lists, space.graph
        self._used = np.zeros(graph.m, int)
        if start is not None:
            self._used[start.edges] = start.share * unit
        self._edges = np.sort(lists.end[lists.end % 2 == 0] >> 1)
        self._share = {e: self._variable(unit, self._used[e]) for e in self._edges.tolist()}
        self.size = cp_model.LinearExpr.sum(list(self._share.values()))

        self._excuses = {}
        if may_block and start is not None:
            blocking = set(blocking_edges(graph, start).tolist())
            self._excuses = {e: self._variable(1, e in blocking) for e in self._share}
        self.blocked = cp_model.LinearExpr.sum(list(self._excuses.values()))

        prefixes = [self._prefixes(v, cp_model.LinearExpr.sum) for v in range(graph.n)]
        for entry in np.flatnonzero(lists.end % 2 == 0).tolist():
            self._forbid_blocking(entry, prefixes)

    def shares(self, values: list[int] | None) -> Shares | None:
        if values is None:
            return None
        amounts = np.array([values[variable.index] for variable in self._share.values()], int)
        return Shares(self._edges[amounts > 0], amounts[amounts > 0] / self._unit)

    def _variable(self, most: int, hint: Any) -> Any:
        self._mind_the_clock()
        variable = self.cp.new_bool_var("") if most == 1 else self.cp.new_int_var(0, most, "")
        if self._hinted:
            self.cp.add_hint(variable, int(hint))
        return variable

    def _mind_the_clock(self) -> None:
        if self._watch.over():
            raise _OutOfTime

    def _prefixes(self, v: int, add_up: Any) -> dict[int, _Prefix]:
        """Return v's prefixes by the entry they end before, each built on the one before it."""
        lists, keenness = self._space.lists, self._space.keenness
        first, stop = lists.start[v : v + 2].tolist()
        seats = self._unit * min(int(self._space.graph.capacity[v]), stop - first + 1)
        cutoffs = {stop, *keenness.gamma[first:stop].tolist(), *keenness.delta[first:stop].tolist()}
        prefixes: dict[int, _Prefix] = {}
        total, hint = 0, 0
        for cutoff in sorted(c for c in cutoffs if first < c <= stop):
            edges = (lists.end[first:cutoff] >> 1).tolist()
            hint += int(self._used[edges].sum())
            parts = add_up([total, *(self._share[edge] for edge in edges)])
            full = total = self._variable(seats, hint)
            self.cp.add(total == parts)
            if seats > 1:
                full = self._variable(1, hint == seats)
                self.cp.add(total >= seats * full)
                self.cp.add(total <= seats - 1 + full)
            prefixes[cutoff], first = _Prefix(total, full), cutoff
        return prefixes

    def _forbid_blocking(self, entry: int, prefixes: list[dict[int, _Prefix]]) -> None:
        self._mind_the_clock()
        lists, (gamma, delta), unit = self._space.lists, self._space.keenness, self._unit
        mirror, edge = int(lists.mirror[entry]), int(lists.end[entry] >> 1)
        u, v = lists.other[mirror], lists.other[entry]
        seats_u, seats_v = self._space.graph.capacity[[u, v]].tolist()
        share = self._share[edge]
        excuses = [self._excuses[edge]] if self._excuses else []
        if min(seats_u, seats_v) > 1:  # otherwise an edge in use fills one of its ends
            excuses.append(self._variable(1, self._used[edge] == unit))
            self.cp.add(share >= unit * excuses[-1])
        for keen_u, keen_v in sorted(
            {(gamma[entry], delta[mirror]), (delta[entry], gamma[mirror])}
        ):
            at_u, at_v = prefixes[u].get(int(keen_u)), prefixes[v].get(int(keen_v))
            if at_u is None or at_v is None:
                continue  # one end never gains enough
            self.cp.add_bool_or([at_u.full, at_v.full, *excuses])
            if seats_u == seats_v == 1:
                # The clause implies this for integers, but this bounds the relaxation far better.
                self.cp.add(at_u.total + at_v.total - share + unit * sum(excuses) >= unit)
