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
from pairwell.goals.stable.costs import Cost, Costs
from pairwell.model.graph import Ints, Shares


class Found(NamedTuple):
    shares: Shares | None
    finished: bool  # nothing better exists
    bound: float = math.inf


class _OutOfTime(Exception):
    pass


def largest_stable(
    space: Space,
    start: Shares,
    bound: float,
    watch: Watch,
    *,
    whole: bool,
    effort: float = math.inf,
) -> Found:
    """Look for a larger stable matching than `start`, and for a tighter bound."""
    unit = 1 if whole or space.proposers is not None else 2
    limit = math.floor(bound * unit)

    def in_pairs(proved: float) -> float:
        return math.floor(min(limit, proved + 1e-6)) / unit

    def report(best: float, proved: float) -> None:
        watch.report(max(start.size, best / unit), in_pairs(proved))

    with suppress(_OutOfTime):
        model = StabilityModel(space, unit, start, watch, by_lot=True)
        model.cp.add_linear_constraint(model.size, int(start.size * unit), limit)
        model.cp.maximize(model.size)
        outcome = maximise(model.cp, watch, space.seed, effort=effort, report=report)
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


def fewest_blocking(
    space: Space, start: Shares, bound: float, watch: Watch, effort: float = math.inf
) -> Found:
    """Look for a whole matching with the fewest blocking pairs and, among those, the largest."""
    with suppress(_OutOfTime):
        model = StabilityModel(space, 1, start, watch, may_block=True)
        model.cp.maximize(model.size - (math.floor(bound) + 1) * model.blocked)
        outcome = maximise(
            model.cp,
            watch,
            space.seed,
            effort=effort,
            report=lambda *_: watch.report(start.size, bound),
        )
        return Found(model.shares(outcome.values), outcome.finished)
    return Found(None, False)


def cheapest_stable(
    space: Space,
    start: Shares,
    costs: Costs,
    floor: Cost,
    watch: Watch,
    tick: Callable[[], None],
    *,
    whole: bool,
    effort: float = math.inf,
) -> tuple[Shares, Cost]:
    """Look for the best ranks at the size of `start`, with no more blocking pairs than it has.

    Return them, and a floor under their cost that is at least the given one. Each tier gets
    the `effort`, and the first that is not settled by it is the last.
    """
    unit = 1 if whole or space.proposers is not None else 2
    best, blocking = start, len(blocking_edges(space.graph, start))
    with suppress(_OutOfTime), watch.interruptible():
        model = StabilityModel(space, unit, start, watch, may_block=blocking > 0, by_lot=True)
        model.cp.add(model.size == int(start.size * unit))
        if blocking:
            model.cp.add(model.blocked <= blocking)
        for turn, tier in enumerate(costs.tiers):
            total = model.total(tier) * (2 // unit)
            if costs.of(best)[turn] > floor[turn]:
                model.cp.maximize(-total)
                outcome = maximise(
                    model.cp, watch, space.seed, effort=effort, report=lambda *_: tick()
                )
                found = model.shares(outcome.values)
                if outcome.values and found and costs.of(found) < costs.of(best):
                    best = found
                    model.hint(outcome.values)
                if -outcome.bound > floor[turn]:
                    least = costs.of(best)[turn] if outcome.finished else -round(outcome.bound)
                    floor = (*floor[:turn], least, *(0 for _ in floor[turn + 1 :]))
                if costs.of(best)[turn] > floor[turn]:
                    break
            model.cp.add(total == floor[turn])
    return best, floor


class _Prefix(NamedTuple):
    """An agent's list up to some entry: the shares in it, and whether they fill the agent."""

    total: Any
    full: Any


class StabilityModel:
    """Shares are counted in 1/`unit`. Every variable is hinted with its value in `start`.

    CP-SAT chooses among equals by the order of the variables. `by_lot` lets the seed draw it.
    """

    def __init__(
        self,
        space: Space,
        unit: int,
        start: Shares | None,
        watch: Watch,
        *,
        may_block: bool = False,
        by_lot: bool = False,
    ) -> None:
        from ortools.sat.python import cp_model

        self.cp = cp_model.CpModel()
        self._space, self._unit, self._watch = space, unit, watch
        self._hinted = start is not None
        lists, graph = space.lists, space.graph
        self._used = np.zeros(graph.m, int)
        if start is not None:
            self._used[start.edges] = start.share * unit
        agents, entries = np.arange(graph.n), np.flatnonzero(lists.end % 2 == 0)
        self._edges = np.sort(lists.end[entries] >> 1)
        if by_lot:
            lot = np.random.PCG64(space.seed).random_raw(graph.n)
            own = lot[lists.owners()]
            agents, entries = np.argsort(lot), np.flatnonzero(own < lot[lists.other])
            entries = entries[np.argsort(own[entries], kind="stable")]
            self._edges = lists.end[entries] >> 1
        self.share = {e: self._variable(unit, self._used[e]) for e in self._edges.tolist()}
        self.size = cp_model.LinearExpr.sum(list(self.share.values()))

        self._excuses = {}
        if may_block and start is not None:
            blocking = set(blocking_edges(graph, start).tolist())
            self._excuses = {e: self._variable(1, e in blocking) for e in self.share}
        self.blocked = cp_model.LinearExpr.sum(list(self._excuses.values()))

        prefixes = {v: self._prefixes(v, cp_model.LinearExpr.sum) for v in agents.tolist()}
        for entry in entries.tolist():
            self._forbid_blocking(entry, prefixes)

    def shares(self, values: list[int] | None) -> Shares | None:
        if values is None:
            return None
        amounts = np.zeros(self._space.graph.m)
        amounts[self._edges] = [values[variable.index] for variable in self.share.values()]
        return Shares(np.flatnonzero(amounts), amounts[amounts > 0] / self._unit)

    def total(self, per_edge: Ints) -> Any:
        from ortools.sat.python import cp_model

        weights = per_edge[self._edges].tolist()
        return cp_model.LinearExpr.weighted_sum(list(self.share.values()), weights)

    def hint(self, values: list[int]) -> None:
        """Start the next search from a solution."""
        self.cp.clear_hints()
        self.cp.proto.solution_hint.vars.extend(range(len(values)))
        self.cp.proto.solution_hint.values.extend(values)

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
            parts = add_up([total, *(self.share[edge] for edge in edges)])
            full = total = self._variable(seats, hint)
            self.cp.add(total == parts)
            if seats > 1:
                full = self._variable(1, hint == seats)
                self.cp.add(total >= seats * full)
                self.cp.add(total <= seats - 1 + full)
            prefixes[cutoff], first = _Prefix(total, full), cutoff
        return prefixes

    def _forbid_blocking(self, entry: int, prefixes: dict[int, dict[int, _Prefix]]) -> None:
        self._mind_the_clock()
        lists, (gamma, delta), unit = self._space.lists, self._space.keenness, self._unit
        mirror, edge = int(lists.mirror[entry]), int(lists.end[entry] >> 1)
        u, v = lists.other[mirror], lists.other[entry]
        seats_u, seats_v = self._space.graph.capacity[[u, v]].tolist()
        share = self.share[edge]
        excuses = [self._excuses[edge]] if self._excuses else []
        if min(seats_u, seats_v) > 1:  # otherwise an edge in use fills one of its ends
            excuses.append(share if unit == 1 else self._variable(1, self._used[edge] == unit))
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
