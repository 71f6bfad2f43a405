"""The best schedule of places under any limits.

The day's flow is exact where the limits nest and the slots are alike. Otherwise it is a lower
bound, and the day's integer program is a tighter one. What they choose is shared out over the
slots, and then repaired and improved by large neighbourhoods. The exact model comes last.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pairwell.goals.engine.exact import Outcome, minimise_in_turn
from pairwell.goals.engine.highs import solver_for
from pairwell.goals.engine.progress import Watch
from pairwell.goals.rules.reduction import joining
from pairwell.goals.slots.day import Aim, Day
from pairwell.goals.slots.flow import DayFlow
from pairwell.goals.slots.neighbourhoods import Neighbourhoods
from pairwell.goals.slots.nesting import Nesting
from pairwell.goals.slots.parts import Parts, Point
from pairwell.goals.slots.programs import slot_by_slot, whole_day
from pairwell.goals.slots.split import split
from pairwell.model.graph import Bools, Ints

# Sizes, in decisions: edges times slots.
_SMALL = 300  # the exact model at once
_NEIGHBOURHOOD = 1_200  # to begin with
_LARGE = 20_000  # nearly the best ranks will do
_HUGE = 100_000  # no exact model by default, and only some of the places that were not listed
_UNLISTED_EACH = 6
_NEARLY = 0.005  # of the rank total

# Efforts, in the exact driver's unit.
_DAY_EFFORT = 4.0
_PART_EFFORT = 0.3
_IMPROVING_EFFORT = 4.0
_EXACT_EFFORT = 4.0

_SPLIT_EDGES, _MOST_SPLITS = 60_000, 60  # edges shared out in all, and times
_PATIENCE = 6  # neighbourhoods in a row that bring nothing
_FEW_BROKEN = 20  # constraints, which are repaired without the day's program
_REPAIRS_AFTER_STOP = 3


class Best(NamedTuple):
    schedule: Bools | None  # None if none was found
    values: tuple[int, ...] = ()  # of the day's costs
    n_proved: int = 0  # how many of those, from the first, are the least possible
    is_infeasible: bool = False


def best_schedule(day: Day, seed: int, watch: Watch) -> Best:
    """With a time limit, a search that has no proof uses it."""
    nesting = Nesting.of(day)
    flow = DayFlow(day, nesting, seed)
    if (chosen := flow.minimise()) is None:
        return Best(None, is_infeasible=True)
    bounds = tuple(int(cost.per_edge[chosen].sum()) for cost in day.costs)
    if nesting.is_complete and not (day.kept_slot >= 0).any():
        return Best(flow.split_evenly(), bounds, len(bounds))
    edges = _promising(day, chosen, seed)
    if len(edges) < day.graph.m:
        fewer = day.keeping(edges)
        best = _Search(fewer, Nesting.of(fewer), seed, watch, False).run(chosen[edges], bounds)
        if best.schedule is not None:
            schedule = np.zeros((day.slots, day.graph.m), bool)
            schedule[:, edges] = best.schedule
            return best._replace(schedule=schedule)
    return _Search(day, nesting, seed, watch, True).run(chosen, bounds)


def is_feasible(day: Day, watch: Watch) -> bool | None:
    """Return whether any schedule keeps the limits, or None if the effort did not tell."""
    best = best_schedule(replace(day, costs=()), 0, watch)
    return False if best.is_infeasible else best.schedule is not None or None


def _promising(day: Day, chosen: Bools, seed: int) -> Ints:
    """Return the edges to search: all, unless those that nobody listed make too many."""
    if day.slots * day.graph.m <= _HUGE:
        return np.arange(day.graph.m)
    is_due = chosen | (day.kept_slot >= 0) | joining(day.graph, day.limits.fixed_pairs)
    draws = np.random.default_rng(seed).random(day.graph.m)
    is_drawn = draws * day.graph.degrees[day.person] < _UNLISTED_EACH
    return np.flatnonzero(is_due | (day.rank > 0) | is_drawn)


class _Search:
    def __init__(
        self, day: Day, nesting: Nesting, seed: int, watch: Watch, has_every_edge: bool
    ) -> None:
        self._day, self._nesting, self._seed, self._watch = day, nesting, seed, watch
        self._has_every_edge = has_every_edge  # or else its programs prove nothing
        self._size, self._chance = day.slots * day.graph.m, np.random.default_rng(seed)
        self._parts = Parts(slot_by_slot(day), self._lower_bound)
        self._neighbourhoods = Neighbourhoods(day, self._parts, self._chance)
        self._bounds: dict[tuple[int, ...], float] = {}  # by the values of the earlier objectives
        self._ideal = np.zeros(day.graph.m, bool)  # the edges of the tightest relaxation
        self._is_infeasible = False
        self._best: Point | None = None

    def run(self, chosen: Bools, bounds: tuple[int, ...]) -> Best:
        self._bounds = {bounds[:turn]: bound for turn, bound in enumerate(bounds)}
        start = self._share_out(chosen, times=1)
        with self._watch.interruptible():
            self._search(start)
        if not self.best.is_feasible and not self._is_infeasible:
            self._salvage()
        if not self.best.is_feasible:
            return Best(None, is_infeasible=self._is_infeasible)
        return Best(self._schedule(self.best), self.best.score[1:], self._n_proved(self.best))

    @property
    def best(self) -> Point:
        assert self._best is not None
        return self._best

    def _search(self, start: Point) -> None:
        if self._size > _SMALL:
            if self._size > _LARGE and np.count_nonzero(start.excess) <= _FEW_BROKEN:
                self._improve(start, _IMPROVING_EFFORT / 4)
            if not self._nesting.is_complete and not self._is_done():
                self._solve_day()
            if not self._is_done():
                self._improve(self._share_out(self._ideal), _IMPROVING_EFFORT)
        has_time_limit = self._watch.remaining < math.inf
        self._solve_exactly(_EXACT_EFFORT)
        if not self.best.is_feasible and self._day.costs and self._has_every_edge:
            self._solve_exactly(math.inf, until_feasible=True)
            self._improve(self.best, _IMPROVING_EFFORT)
        effort = _EXACT_EFFORT
        while has_time_limit and self.best.is_feasible and not self._is_done():
            effort *= 2
            self._improve(self.best, effort, patience=round(_PATIENCE * effort / _EXACT_EFFORT))
            self._solve_exactly(effort)

    def _is_done(self) -> bool:
        return self._is_infeasible or self._will_do(self.best) or self._watch.over()

    def _will_do(self, point: Point) -> bool:
        if not point.is_feasible:
            return False
        values, turn = point.score[1:], self._n_proved(point)
        if turn == len(values):
            return True
        if self._size <= _LARGE or self._watch.remaining < math.inf:
            return False
        # The costs of ranks count from 0, and the size is the first value, negated.
        gap, rank_total = values[turn] - self._lower_bound(values[:turn]), values[turn] - values[0]
        return self._day.costs[turn].aim is Aim.RANKS and gap <= _NEARLY * rank_total

    def _n_proved(self, point: Point) -> int:
        values = point.score[1:]
        for turn, value in enumerate(values):
            if value > self._lower_bound(values[:turn]):
                return turn
        return len(values)

    def _lower_bound(self, earlier: tuple[int, ...]) -> float:
        least = int(np.minimum(self._day.costs[len(earlier)].per_edge, 0).sum())
        return max(least, self._bounds.get(earlier, least))

    def _note_bounds(self, values: tuple[int, ...], bounds: tuple[float, ...]) -> None:
        for turn, bound in enumerate(bounds if self._has_every_edge else ()):
            self._bounds[values[:turn]] = max(bound, self._lower_bound(values[:turn]))

    def _offer(self, point: Point) -> Point:
        if self._best is None or point.score < self._best.score:
            self._best = point
        return point

    def _schedule(self, point: Point) -> Bools:
        return point.values[: self._size].reshape(self._day.slots, self._day.graph.m) > 0

    def _share_out(self, chosen: Bools, times: int = _MOST_SPLITS) -> Point:
        """Return the best of some ways to give these edges their slots."""
        self._ideal = chosen
        points = []
        if (self._day.kept_slot >= 0).any():
            points.append(self._offer(self._parts.point(self._day.kept)))
        for _ in range(min(times, 1 + _SPLIT_EDGES // (1 + int(chosen.sum())))):
            schedule = split(self._day, self._nesting, chosen, self._chance)
            points.append(self._offer(self._parts.point(schedule)))
            if self._is_done():
                break
        return min(points, key=lambda point: point.score)

    def _solve_day(self) -> None:
        """Tighten the bounds by the day's program, and take its edges as the ideal."""
        program, objectives = whole_day(self._day)
        objectives = [
            objective._replace(lower_bound=self._lower_bound, effort=_DAY_EFFORT / 2)
            for objective in objectives
        ]

        def solve(assumed: tuple[int, ...]) -> Outcome:
            solver = solver_for(program, objectives)
            for objective, value in zip(objectives, assumed, strict=False):
                solver.hold(objective, value, value)
            rest = [
                objective._replace(lower_bound=lambda own: self._lower_bound(assumed + own))
                for objective in objectives[len(assumed) :]
            ]
            outcome = minimise_in_turn(solver, rest, None, _DAY_EFFORT, self._watch, self._seed)
            if outcome.solution is not None:
                self._note_bounds(assumed + outcome.values, assumed + outcome.lower_bounds)
                self._ideal = outcome.solution[: self._day.graph.m] > 0
            return outcome

        # Mostly the flow's bounds can be met up to the wishes, which saves a search for each.
        hoped: tuple[int, ...] = ()
        for cost in self._day.costs:
            if cost.aim not in (Aim.WISHES, Aim.RANKS):
                hoped += (int(self._lower_bound(hoped)),)
        outcome = solve(hoped)
        if hoped and outcome.solution is None:
            outcome = solve(())
        self._is_infeasible = outcome.is_infeasible and self._has_every_edge

    def _improve(self, point: Point, effort: float, patience: int = _PATIENCE) -> None:
        size, in_vain = float(_NEIGHBOURHOOD), 0
        while effort > 0 and in_vain < patience and not self._is_done():
            found, outcome = self._solve_near(point, int(size), self._watch)
            in_vain = 0 if found.score < point.score else in_vain + 1
            if not outcome.is_optimal:
                size = max(size / 1.5, _SMALL)
            elif in_vain:
                size *= 1.3
            point, effort = found, effort - outcome.work

    def _solve_near(self, point: Point, size: int, watch: Watch) -> tuple[Point, Outcome]:
        free = self._neighbourhoods.draw(point, self._ideal, size)
        seed = int(self._chance.integers(2**31))
        found, outcome = self._parts.solve(point, free, _PART_EFFORT, watch, seed)
        return self._offer(found), outcome

    def _solve_exactly(self, effort: float, until_feasible: bool = False) -> None:
        if self._is_done():
            return
        parts, point = self._parts, self.best
        free = np.ones((self._day.slots, self._day.graph.m), bool)
        if until_feasible:
            parts = Parts(slot_by_slot(replace(self._day, costs=())), self._lower_bound)
            point = parts.point(self._schedule(point))
        elif self._must_keep_all():
            day, kept = self._day, self._day.kept
            for slot in range(day.slots):
                room = day.seats[slot] - np.bincount(day.person[kept[slot]], minlength=day.graph.n)
                free[slot] = (room[day.person] > 0) & (day.kept_slot < 0)
        if free.sum() > _LARGE and not until_feasible:
            return
        found, outcome = parts.solve(point, free, effort, self._watch, self._seed)
        self._offer(self._parts.point(self._schedule(found)))
        if outcome.lower_bounds[0] > 0:
            self._is_infeasible = self._has_every_edge
        elif outcome.values[0] == 0:
            self._note_bounds(outcome.values[1:], outcome.lower_bounds[1:])

    def _must_keep_all(self) -> bool:
        """Whether a better schedule too would keep all that can be kept of the earlier one."""
        aims = [cost.aim for cost in self._day.costs]
        if Aim.MOVES not in aims or not self.best.is_feasible:
            return False
        keeps_all = not (self._day.kept & ~self._schedule(self.best)).any()
        return keeps_all and self._n_proved(self.best) > aims.index(Aim.MOVES)

    def _salvage(self) -> None:
        """With no time left: try a few repairs, and then drop the pairings that break a rule."""
        for _ in range(_REPAIRS_AFTER_STOP):
            if not self.best.is_feasible:
                self._solve_near(self.best, _NEIGHBOURHOOD, Watch())
        point = self.best
        while not point.is_feasible:
            is_used = point.values[: self._size] > 0
            is_involved = self._parts.variables_in(point.excess > 0)[: self._size]
            if not (is_used & is_involved).any():
                return
            point = self._offer(self._parts.point(is_used & ~is_involved))
