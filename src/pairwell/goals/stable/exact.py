"""Stability for CP-SAT: a Boolean per agent and tie, "full by here", and a clause per edge."""

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from pairwell.checks.stability import blocking_edges
from pairwell.goals.engine.cpsat import CpSat, indices, setting_of, weighted
from pairwell.goals.engine.exact import LinearObjective, Outcome, Report, Setting, minimise_in_turn
from pairwell.goals.engine.progress import Watch
from pairwell.goals.engine.space import Space
from pairwell.goals.stable.costs import Cost, Costs
from pairwell.model.graph import Ints, Shares

_SHARE_OF_BLOCKING = 0.75  # of the effort; the rest is for the size


class ExactAnswer(NamedTuple):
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
) -> ExactAnswer:
    """Look for a larger stable matching than `start`, and for a tighter bound."""
    unit = 1 if whole or space.proposers is not None else 2

    def report(_turn: int, value: float, lower_bound: float) -> None:
        watch.report(max(start.size, -value / unit), -math.ceil(lower_bound - 1e-6) / unit)

    with suppress(_OutOfTime):
        model = StabilityModel(space, unit, watch, by_lot=True)
        size = weighted(model.share.values(), -1, lower_bound=-math.floor(bound * unit))
        outcome = model.minimise([size], start, effort, report)
        return ExactAnswer(
            model.shares(outcome), outcome.is_optimal, -outcome.lower_bounds[0] / unit
        )
    return ExactAnswer(None, False, bound)


def any_whole_stable(
    space: Space, watch: Watch, effort: float, tick: Callable[[], None]
) -> ExactAnswer:
    """Look for a whole stable matching of any size. `tick` is called a few times a second."""
    with suppress(_OutOfTime):
        model = StabilityModel(space, 1, watch)
        outcome = model.minimise([], None, effort, lambda *_: tick())
        return ExactAnswer(model.shares(outcome), outcome.is_optimal or outcome.is_infeasible)
    return ExactAnswer(None, False)


def fewest_blocking(
    space: Space, start: Shares, bound: float, watch: Watch, effort: float = math.inf
) -> ExactAnswer:
    """Where no whole matching is stable, look for the fewest blocking pairs, and then the size."""
    with suppress(_OutOfTime):
        model = StabilityModel(space, 1, watch, may_block=True)
        objectives = [
            weighted(model.excuses.values(), lower_bound=1, effort=_SHARE_OF_BLOCKING * effort),
            weighted(model.share.values(), -1, lower_bound=-math.floor(bound)),
        ]
        outcome = model.minimise(
            objectives, start, effort, lambda *_: watch.report(start.size, bound)
        )
        return ExactAnswer(model.shares(outcome), outcome.n_proved > 0)
    return ExactAnswer(None, False)


def cheapest_stable(
    space: Space,
    start: Shares,
    costs: Costs,
    lower_bound: Cost,
    watch: Watch,
    tick: Callable[[], None],
    *,
    whole: bool,
    effort: float = math.inf,
) -> tuple[Shares, Cost]:
    """Look for the best ranks at the size of `start`, with no more blocking pairs than it has.

    Return them, and a lower bound on their cost that is at least the given one.
    """
    unit = 1 if whole or space.proposers is not None else 2
    blocking = len(blocking_edges(space.graph, start))

    def known_bound(earlier: Cost) -> int:
        return lower_bound[len(earlier)] if earlier == lower_bound[: len(earlier)] else 0

    with suppress(_OutOfTime), watch.interruptible():
        model = StabilityModel(space, unit, watch, may_block=blocking > 0, by_lot=True)
        model.cp.add(model.size == int(start.size * unit))
        if blocking:
            model.cp.add(sum(model.excuses.values()) <= blocking)
        objectives = [
            model.in_halves(cost)._replace(lower_bound=known_bound) for cost in costs.in_turn
        ]
        outcome = model.minimise(objectives, start, effort, lambda *_: tick())
        proved = [int(bound) for bound in outcome.lower_bounds[: outcome.n_proved + 1]]
        found = model.shares(outcome)
        best = found if found and costs.of(found) < costs.of(start) else start
        return best, max(lower_bound, (*proved, *costs.nothing[len(proved) :]))
    return start, lower_bound


class _Prefix(NamedTuple):
    """An agent's list up to some entry: the shares in it, and whether they fill the agent."""

    total: Any
    full: Any


class StabilityModel:
    """Shares are counted in 1/`unit`.

    CP-SAT chooses among equals by the order of the variables. `by_lot` lets the seed draw it.
    """

    def __init__(
        self,
        space: Space,
        unit: int,
        watch: Watch,
        *,
        may_block: bool = False,
        by_lot: bool = False,
    ) -> None:
        from ortools.sat.python import cp_model

        self.cp = cp_model.CpModel()
        self._space, self._unit, self._watch = space, unit, watch
        lists, graph = space.lists, space.graph
        agents, entries = np.arange(graph.n), np.flatnonzero(lists.end % 2 == 0)
        self._edges = np.sort(lists.end[entries] >> 1)
        if by_lot:
            lottery = np.random.PCG64(space.seed).random_raw(graph.n)
            own = lottery[lists.owners()]
            agents, entries = np.argsort(lottery), np.flatnonzero(own < lottery[lists.other])
            entries = entries[np.argsort(own[entries], kind="stable")]
            self._edges = lists.end[entries] >> 1
        self.share = {edge: self._variable(unit) for edge in self._edges.tolist()}
        self.size = cp_model.LinearExpr.sum(list(self.share.values()))
        # Per edge: whether it may block.
        self.excuses = {edge: self._variable(1) for edge in self.share} if may_block else {}

        prefixes = {v: self._prefixes(v, cp_model.LinearExpr.sum) for v in agents.tolist()}
        for entry in entries.tolist():
            self._forbid_blocking(entry, prefixes)

    def minimise(
        self,
        objectives: Sequence[LinearObjective],
        start: Shares | None,
        effort: float,
        report: Report,
    ) -> Outcome:
        setting = None if start is None else self._setting(start)
        seed = self._space.seed
        return minimise_in_turn(
            CpSat(self.cp), objectives, setting, effort, self._watch, seed, report=report
        )

    def shares(self, outcome: Outcome) -> Shares | None:
        if outcome.solution is None:
            return None
        amounts = np.zeros(self._space.graph.m)
        amounts[self._edges] = outcome.solution[indices(self.share.values())]
        return Shares(np.flatnonzero(amounts), amounts[amounts > 0] / self._unit)

    def in_halves(self, cost_per_edge: Ints) -> LinearObjective:
        """Return the total cost, with each half of an edge counting once."""
        weights = cost_per_edge[self._edges].astype(np.int64) * (2 // self._unit)
        return weighted(self.share.values(), weights)

    def _setting(self, shares: Shares) -> Setting:
        amounts = np.zeros(self._space.graph.m, np.int64)
        amounts[shares.edges] = shares.share * self._unit
        return setting_of(self.share.values(), amounts[self._edges])

    def _variable(self, most: int) -> Any:
        self._mind_the_clock()
        return self.cp.new_bool_var("") if most == 1 else self.cp.new_int_var(0, most, "")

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
        total = 0
        for cutoff in sorted(c for c in cutoffs if first < c <= stop):
            edges = (lists.end[first:cutoff] >> 1).tolist()
            parts = add_up([total, *(self.share[edge] for edge in edges)])
            full = total = self._variable(seats)
            self.cp.add(total == parts)
            if seats > 1:
                full = self._variable(1)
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
        excuses = [self.excuses[edge]] if self.excuses else []
        if min(seats_u, seats_v) > 1:  # otherwise an edge in use fills one of its ends
            excuses.append(share if unit == 1 else self._variable(1))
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
