"""The best schedule of places under any limits.

The day's flow is exact where the limits nest and the slots are alike. Otherwise it is a lower
bound, and the day's integer program is a tighter one. What they choose is shared out over the
slots, and then repaired and improved by large neighbourhoods. The exact model comes last.
"""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pairwell.goals.engine.exact import Outcome
from pairwell.goals.engine.parts import Parts, Point
from pairwell.goals.engine.progress import Watch
from pairwell.goals.slots.day import Aim, Day
from pairwell.goals.slots.flow import DayFlow
from pairwell.goals.slots.neighbourhoods import Neighbourhoods
from pairwell.goals.slots.nesting import Nesting
from pairwell.goals.slots.programs import slot_by_slot, whole_day
from pairwell.goals.slots.split import refilled, split
from pairwell.model.graph import Bools, Ints

# Sizes, in decisions: edges times slots.
_SMALL = 300  # the exact model at once
_NARROW, _WIDE = 400, 1_200  # a neighbourhood, to begin with
_USUAL = 8_000  # beyond this the day's program gets more effort
_LARGE = 20_000  # nearly the best ranks will do
_HUGE = 100_000  # only some of the places that were not listed
_UNLISTED_EACH = 6
_NEARLY = 0.005  # of the rank total

# Efforts, in the exact driver's unit.
_DAY_EFFORT = 4.0
_PART_EFFORT = 0.3
_IMPROVING_EFFORT = 4.0
_EXACT_EFFORT = 4.0

_SPLITS, _SPLITS_WITH_CLOSINGS, _SPLIT_WORK = 5, 40, 300_000  # times, and times the size
_MOST_REFILLS = 3  # of each slot
_PATIENCE, _HASTE = 6, 2  # neighbourhoods in a row that bring nothing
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
    if nesting.is_complete and day.has_like_slots:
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
    is_due = chosen | (day.kept_slot >= 0) | day.is_fixed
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
        self._neighbourhoods = Neighbourhoods(day, self._parts)
        self._bounds: dict[tuple[int, ...], int] = {}  # by the values of the earlier objectives
        self._ideal = np.zeros(day.graph.m, bool)  # the edges of the tightest relaxation
        self._by_flow = self._ideal
        self._is_infeasible = False
        self._best: Point | None = None

    def run(self, chosen: Bools, bounds: tuple[int, ...]) -> Best:
        self._bounds = {bounds[:turn]: bound for turn, bound in enumerate(bounds)}
        self._by_flow = self._ideal = chosen
        start = self._refill(self._split(), rounds=1)
        if self._day.has_kept:
            kept = self._refill(self._offer(self._parts.point(self._day.kept)), rounds=1)
            start = min(start, kept, key=lambda point: point.score)
        with self._watch.interruptible():
            self._search(self._refill(start))
        was_stopped = bool(self._watch.notes)
        if (was_stopped or not self.best.is_feasible) and not self._is_infeasible:
            self._salvage(start)
            self._salvage(self.best)
        if not self.best.is_feasible:
            return Best(None, is_infeasible=self._is_infeasible)
        return Best(self._schedule(self.best), self.best.score[1:], self._n_proved(self.best))

    @property
    def best(self) -> Point:
        assert self._best is not None
        return self._best

    def _search(self, start: Point) -> None:
        is_large = self._size > _LARGE
        is_nearly_feasible = np.count_nonzero(start.excess) <= _FEW_BROKEN
        if is_large and (is_nearly_feasible or self._nesting.is_complete):
            is_late_change = self._day.has_kept and start.is_feasible
            self._improve(start, _IMPROVING_EFFORT, _HASTE if is_late_change else _PATIENCE)
        # Where the limits nest, the flow has solved the day's program, and the exact one is quick.
        needs_day = self._size > _SMALL and not self._nesting.is_complete
        if is_large and self._day.has_balance and self.best.is_feasible:
            needs_day = False  # CP-SAT would get nowhere
        if needs_day and not self._is_done():
            self._solve_day()
            if not self._is_done():
                self._improve(self._share_out(), _IMPROVING_EFFORT)
        has_time_limit = self._watch.remaining < math.inf
        # Where the limits do not nest, the last units of the ranks are slow to prove.
        is_slow = not self._nesting.is_complete and self._is_nearly_best(self.best)
        self._solve_exactly(_EXACT_EFFORT / 8 if is_slow else _EXACT_EFFORT)
        is_stuck = not (self.best.is_feasible or self._is_done())
        if is_stuck and self._day.costs and self._has_every_edge:
            self._find_any()
            self._improve(self.best, _IMPROVING_EFFORT)
        effort = _EXACT_EFFORT
        while has_time_limit and self.best.is_feasible and not self._is_done():
            effort *= 2
            self._improve(self.best, effort, patience=round(_PATIENCE * effort / _EXACT_EFFORT))
            self._solve_exactly(effort)

    def _is_done(self) -> bool:
        return self._is_infeasible or self._will_do(self.best) or self._watch.over()

    def _will_do(self, point: Point) -> bool:
        if point.is_feasible and self._n_proved(point) == len(self._day.costs):
            return True
        return self._size > _LARGE and self._is_nearly_best(point)

    def _is_nearly_best(self, point: Point) -> bool:
        """Whether only the ranks could be better, and by little. With a time limit, none is."""
        values, turn = point.score[1:], self._n_proved(point)
        if not point.is_feasible or turn == len(values) or self._watch.remaining < math.inf:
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

    def _lower_bound(self, earlier: tuple[int, ...]) -> int:
        least = int(np.minimum(self._day.costs[len(earlier)].per_edge, 0).sum())
        return max(least, self._bounds.get(earlier, least))

    def _note_bounds(self, values: tuple[int, ...], bounds: tuple[float, ...]) -> None:
        for turn in range(len(values)) if self._has_every_edge else ():
            self._bounds[values[:turn]] = max(int(bounds[turn]), self._lower_bound(values[:turn]))

    def _offer(self, point: Point) -> Point:
        if self._best is None or point.score < self._best.score:
            self._best = point
        return point

    def _schedule(self, point: Point) -> Bools:
        return point.values[: self._size].reshape(self._day.slots, self._day.graph.m) > 0

    def _split(self) -> Point:
        schedule = split(self._day, self._nesting, self._ideal, self._chance)
        return self._offer(self._parts.point(schedule))

    def _share_out(self) -> Point:
        """Return the best of some ways to give the ideal edges their slots."""
        times = _SPLITS_WITH_CLOSINGS if self._nesting.low_if_open.any() else _SPLITS
        points = [self._refill(self._split())]
        while len(points) < min(times, _SPLIT_WORK // self._size) and not self._is_done():
            points.append(self._refill(self._split()))
        return min(points, key=lambda point: point.score)

    def _refill(self, point: Point, rounds: int = _MOST_REFILLS) -> Point:
        """Solve each slot again by a flow, for as long as that helps."""
        slots, in_vain = self._day.slots, 0
        for turn in range(rounds * slots):
            is_out_of_time = rounds > 1 and self._watch.over()
            if in_vain == slots or self._will_do(self.best) or is_out_of_time:
                break
            schedule = refilled(self._day, self._nesting, self._schedule(point), turn % slots)
            found = self._offer(self._parts.point(schedule))
            in_vain = 1 if found.score < point.score else in_vain + 1
            point = min(point, found, key=lambda point: point.score)
        return point

    def _solve_day(self) -> None:
        """Tighten the bounds by the day's program, and take its edges as the ideal."""
        model, effort = whole_day(self._day), _DAY_EFFORT * max(self._size / _USUAL, 1)
        outcome = model.minimise(self._lower_bound, None, effort, self._watch, self._seed)
        self._is_infeasible = outcome.is_infeasible and self._has_every_edge
        if outcome.solution is not None:
            self._note_bounds(outcome.values, outcome.lower_bounds)
            self._ideal = outcome.solution[: self._day.graph.m] > 0

    def _improve(self, point: Point, effort: float, patience: int = _PATIENCE) -> None:
        size, in_vain = float(_WIDE if self._size > _LARGE or self._day.has_balance else _NARROW), 0
        while effort > 0 and in_vain < patience and not self._is_done():
            found, outcome = self._solve_near(point, int(size), self._watch, self._ideal)
            in_vain = 0 if found.score < point.score else in_vain + 1
            if not outcome.is_optimal:
                size = max(size / 1.5, _SMALL)
            elif in_vain:
                size *= 1.3
            point, effort = found, effort - outcome.work

    def _solve_near(
        self, point: Point, size: int, watch: Watch, ideal: Bools
    ) -> tuple[Point, Outcome]:
        free = self._neighbourhoods.draw(point, ideal, size, self._chance)
        seed = int(self._chance.integers(2**31))
        found, outcome = self._parts.solve(point, free, _PART_EFFORT, watch, seed, roughly=True)
        return self._offer(found), outcome

    def _solve_exactly(self, effort: float) -> None:
        """Solve for every decision that a better schedule could change, if not too many."""
        day = self._day
        free = np.ones((day.slots, day.graph.m), bool)
        if self._must_keep_all():
            for slot, kept in enumerate(day.kept):
                room = day.seats[slot] - np.bincount(day.person[kept], minlength=day.graph.n)
                free[slot] = (room[day.person] > 0) & (day.kept_slot < 0)
        if self._is_done() or free.sum() > _LARGE * effort / _EXACT_EFFORT:
            return
        self._prove(self._parts, free, effort)

    def _find_any(self) -> None:
        """Search with no objectives, until there is a schedule or a proof that there is none."""
        parts = Parts(slot_by_slot(replace(self._day, costs=())), self._lower_bound)
        self._prove(parts, np.ones(self._size, bool), math.inf)

    def _prove(self, parts: Parts, free: Bools, effort: float) -> None:
        """`free` has every decision that matters, so what is proved of the part holds for all."""
        start = parts.point(self._schedule(self.best))
        found, outcome = parts.solve(start, free, effort, self._watch, self._seed, roughly=False)
        self._offer(self._parts.point(self._schedule(found)))
        self._is_infeasible = outcome.lower_bounds[0] > 0 and self._has_every_edge
        if outcome.values[0] == 0:
            self._note_bounds(outcome.values[1:], outcome.lower_bounds[1:])

    def _must_keep_all(self) -> bool:
        """Whether a better schedule too would keep all that can be kept of the earlier one."""
        aims = [cost.aim for cost in self._day.costs]
        if Aim.MOVES not in aims or not self.best.is_feasible:
            return False
        keeps_all = not (self._day.kept & ~self._schedule(self.best)).any()
        return keeps_all and self._n_proved(self.best) > aims.index(Aim.MOVES)

    def _salvage(self, point: Point) -> None:
        """Even with no time left: try a few repairs, and then drop the pairings that break a rule.

        The draws start afresh, so that stopping later is never worse than stopping at once.
        """
        if point.is_feasible:
            return
        self._chance = np.random.default_rng(self._seed)
        for _ in range(_REPAIRS_AFTER_STOP):
            if not point.is_feasible:
                point, _ = self._solve_near(point, _WIDE, Watch(), self._by_flow)
        while not point.is_feasible:
            is_used = point.values[: self._size] > 0
            is_involved = self._parts.variables_in(point.excess > 0)[: self._size]
            if not (is_used & is_involved).any():
                return
            point = self._offer(self._parts.point(is_used & ~is_involved))
        self._refill(point, rounds=1)
