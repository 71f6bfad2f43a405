"""The best grouping of a class, by choosing among all possible groups (set partitioning).

For each objective, the linear program's prices give a lower bound, and rule out most groups.
Where that does not already prove the best so far, CP-SAT chooses among the groups that are left.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from pairwell.goals.engine.cpsat import CpSat
from pairwell.goals.engine.exact import Attempt, LinearObjective, Setting, minimise_in_turn
from pairwell.goals.engine.program import Program, Sums
from pairwell.goals.engine.progress import Watch
from pairwell.goals.groups.annealer import scored
from pairwell.goals.groups.bounds import Bounds, group_range
from pairwell.goals.groups.candidates import Candidates, candidates, constants
from pairwell.goals.groups.rooming import Rooming, Solution
from pairwell.kernels.grouping import BROKEN, RANKS, UNMET, Pool
from pairwell.model.errors import SelfCheckError
from pairwell.model.graph import Floats, Ints

_SHORTLISTS = (1_500, 30_000)  # how many of the most promising groups CP-SAT gets, in turn
_EFFORT = 10.0  # for each of them, in its deterministic seconds
_BUDGET = 60.0
_BATCH = 300  # groups that join the linear program at a time
_FILLER = 1e4
_TINY = 1e-6


class Proof(NamedTuple):
    best: Solution
    # For each objective, among groups that are no worse than `best` in the earlier ones. If the
    # rules cannot be met, that of `BROKEN` is 1.
    bounds: Ints


def prove(rooming: Rooming, order: Sequence[int], best: Solution, seed: int, watch: Watch) -> Proof:
    """Improve on `best`, and raise each bound to meet it, as far as the budget goes."""
    counted, groups, pool = Bounds(rooming), candidates(rooming), rooming.pool
    # In a random order, so that nobody is favoured among equals.
    groups = groups.take(np.random.default_rng(seed).permutation(len(groups.room)))
    bounds, constant = counted.values.copy(), constants(rooming)
    if best.values[BROKEN]:
        outcome = minimise_in_turn(_Partition(pool, groups), [], None, _BUDGET, watch, seed)
        if outcome.solution is None:
            bounds[BROKEN] = outcome.is_infeasible
            return Proof(best, bounds)
        best = scored(rooming, _rooms(pool, groups, outcome.solution))

    order = [objective for objective in order if groups.costs[objective].any()]
    bounds[~groups.costs.any(axis=1)] = constant[~groups.costs.any(axis=1)]

    def bound_of_ranks(earlier: tuple[int, ...]) -> float:
        return counted.ranks(earlier[order.index(UNMET)])

    objectives = []
    for objective in order:
        costly = np.flatnonzero(groups.costs[objective])
        costs = groups.costs[objective, costly].astype(np.int64)
        bound = bound_of_ranks if objective == RANKS else float(bounds[objective])
        objectives.append(LinearObjective(costly, costs, int(constant[objective]), bound))
    start = Setting(np.arange(len(groups.room)), _chosen(pool, groups, best.room))
    outcome = minimise_in_turn(_Partition(pool, groups), objectives, start, _BUDGET, watch, seed)
    if outcome.solution is None or not outcome.values:
        return Proof(best, bounds)
    best = scored(rooming, _rooms(pool, groups, outcome.solution))
    # A group that takes over no room may happen to get one in which some of it were.
    if (best.values[order] > outcome.values).any():
        raise SelfCheckError("The search and the exact model value the same groups differently")
    bounds[order] = outcome.lower_bounds
    return Proof(best, bounds)


def _rooms(pool: Pool, groups: Candidates, solution: Ints) -> Ints:
    groups, room = groups.take(np.flatnonzero(solution)), np.zeros(pool.n + 1, int)
    free = iter(np.setdiff1d(np.arange(pool.rooms), groups.room))
    for members, earlier in zip(groups.members, groups.room, strict=True):
        room[members] = earlier if earlier >= 0 else next(free)
    return room[:-1]


def _chosen(pool: Pool, groups: Candidates, room: Ints) -> Ints:
    """Mark the candidates that these rooms are."""
    label = np.append(room, -1)[groups.members]
    first = label[:, 0]
    is_room = (label == first[:, None]).sum(axis=1) == np.bincount(room)[first]
    is_room &= ((label == first[:, None]) | (label < 0)).all(axis=1)
    is_taken_over = np.isin(first, room[room == pool.home])
    chosen: Ints = (is_room & (groups.room == np.where(is_taken_over, first, -1))).astype(np.int64)
    return chosen


class _Ceiling(NamedTuple):
    costs: Ints  # of every candidate
    most: int


class _Prices(NamedTuple):
    objective: LinearObjective
    bound: float
    excess: Floats  # how much each group that is still in the running, if chosen, adds to it


class _Partition:
    """A back end for the exact driver, with a Boolean for each candidate.

    Each person is in one chosen group, and each earlier room is taken over at most once.
    """

    def __init__(self, pool: Pool, groups: Candidates) -> None:
        self._pool, self._groups = pool, groups
        self._running = np.arange(len(groups.room))  # those that are not ruled out
        self._ceilings: list[tuple[LinearObjective, _Ceiling]] = []
        self._prices: _Prices | None = None

    @property
    def n_variables(self) -> int:
        return len(self._groups.room)

    def fixing(self, setting: Setting) -> _Partition:
        fixed = _Partition(self._pool, self._groups)
        for variable in setting.variables[setting.values > 0, None]:
            fixed.hold(LinearObjective(variable, np.array([-1])), -1, -1)
        fixed._running = np.setdiff1d(fixed._running, setting.variables[setting.values == 0])
        return fixed

    def hold(self, objective: LinearObjective, low: float, high: float) -> None:
        """The lower end is only ever a bound that holds anyway."""
        if math.isinf(high):
            return
        ceiling = _Ceiling(self._dense(objective), int(high) - objective.constant)
        self._ceilings = [*self._others(objective), (objective, ceiling)]
        if self._prices and self._prices.objective is objective:
            _, bound, excess = self._prices
            self._running, self._prices = self._running[bound + excess <= high + _TINY], None

    def minimise(
        self,
        objective: LinearObjective,
        hint: Setting | None,
        effort: float,
        watch: Watch,
        seed: int,
        report: Callable[[float, float], None],
    ) -> Attempt:
        """A hint must be a whole solution. Only better ones are looked for."""
        costs, ceilings = self._dense(objective), [own for _, own in self._others(objective)]
        bound, excess = self._price(costs, ceilings, watch)
        bound += objective.constant
        self._prices = _Prices(objective, bound, excess)
        best, work = None if hint is None else hint.values, 0.0
        worst = objective.constant + self._pool.n * int(costs.max(initial=0))
        for length in _SHORTLISTS:
            most = worst if best is None else objective.value(best) - 1
            if most < bound - _TINY:
                return Attempt(best, True, bound, work)
            if work >= effort or watch.over():
                break
            hopeful = np.flatnonzero(bound + excess <= most + _TINY)
            tried = self._running[hopeful[np.argsort(excess[hopeful], kind="stable")[:length]]]
            model = self._model(tried, [*ceilings, _Ceiling(costs, most - objective.constant)])
            aim = LinearObjective(np.arange(len(tried)), costs[tried], objective.constant)
            found = model.minimise(aim, None, min(_EFFORT, effort - work), watch, seed, report)
            work += found.work
            if found.solution is not None:
                best = np.zeros(self.n_variables, np.int64)
                best[tried] = found.solution
            if found.is_finished and len(tried) == len(hopeful):
                return Attempt(best, True, bound, work)
        return Attempt(best, False, bound, work)

    def _others(self, objective: LinearObjective) -> list[tuple[LinearObjective, _Ceiling]]:
        return [held for held in self._ceilings if held[0] is not objective]

    def _dense(self, objective: LinearObjective) -> Ints:
        costs = np.zeros(self.n_variables, np.int64)
        costs[objective.variables] = objective.weights
        return costs

    def _price(self, costs: Ints, ceilings: list[_Ceiling], watch: Watch) -> tuple[float, Floats]:
        """Solve the linear program by column generation. Return the bound and the excesses."""
        from scipy.optimize import linprog

        pool, running = self._pool, self._running
        seats, room = (
            np.ascontiguousarray(self._groups.members[running].T),
            self._groups.room[running],
        )
        own_costs, held_costs = costs[running], [ceiling.costs[running] for ceiling in ceilings]
        active = np.zeros(0, int)
        while True:
            rows, sides, equal = self._rows(running[active], ceilings)
            # Costly filler columns make the program feasible before it has enough groups.
            filler = np.hstack([np.eye(len(rows)), -np.eye(len(rows))])
            prices = np.r_[own_costs[active], np.full(2 * len(rows), _FILLER)]
            rows = np.hstack([rows, filler])
            solved = linprog(prices, rows[equal:], sides[equal:], rows[:equal], sides[:equal])
            dual = np.r_[solved.eqlin.marginals, np.minimum(solved.ineqlin.marginals, 0)]
            people, count, rooms, held = np.split(dual, np.cumsum([pool.n, 1, pool.rooms]))
            excess = own_costs - count - np.append(rooms, 0)[room]
            for members in seats:
                excess -= np.append(people, 0)[members]
            for price, held_cost in zip(held, held_costs, strict=True):
                excess -= price * held_cost
            is_better = excess < -_TINY
            is_better[active] = False
            better = np.flatnonzero(is_better)
            if not len(better) or watch.over():
                # This holds for any prices, however well the program was solved.
                return dual @ sides + pool.n * excess.min(initial=0), np.maximum(excess, 0)
            active = np.r_[active, better[np.argsort(excess[better], kind="stable")[:_BATCH]]]

    def _model(self, tried: Ints, ceilings: list[_Ceiling]) -> CpSat:
        rows, sides, equal = self._rows(tried, ceilings)
        row, variable = np.nonzero(rows)
        excess = Sums.by_row(row, variable, len(rows), rows[row, variable]) - sides
        program, is_equation = Program(np.ones(len(tried), bool)), np.arange(len(rows)) < equal
        program.require_equal(excess[is_equation], 0)
        program.require_at_most(excess[~is_equation], 0)
        return CpSat.of(program)

    def _rows(self, some: Ints, ceilings: list[_Ceiling]) -> tuple[Ints, Ints, int]:
        """Return the constraints, their right sides, and how many at the top are equations."""
        pool = self._pool
        people = (self._groups.members[some] == np.arange(pool.n)[:, None, None]).any(axis=2)
        rooms = self._groups.room[some] == np.arange(pool.rooms)[:, None]
        held = [ceiling.costs[some] for ceiling in ceilings]
        rows = np.vstack([people, np.ones(len(some), np.int64), rooms, *held])
        sides = [*[1] * pool.n, group_range(pool)[1], *[1] * pool.rooms]
        sides += [ceiling.most for ceiling in ceilings]
        return rows, np.array(sides), pool.n + bool(pool.needed)
