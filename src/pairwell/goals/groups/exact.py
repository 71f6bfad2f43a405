"""The best grouping of a class, by choosing among all possible groups (set partitioning).

Tier by tier, the linear program's prices give a bound, and rule out most groups. Where the bound
does not already prove the best so far, CP-SAT chooses among the groups that are left.
"""

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from pairwell.goals.engine.cpsat import maximise
from pairwell.goals.engine.progress import Watch
from pairwell.goals.groups.candidates import Candidates, candidates
from pairwell.goals.groups.search import Found, scored
from pairwell.kernels.grouping import BROKEN, MET, RANKS, Pool
from pairwell.model.graph import Bools, Floats, Ints

_SHORTLISTS = (1_500, 30_000)  # how many of the most promising groups CP-SAT gets, in turn
_EFFORT = 10.0  # for each of them, in its deterministic seconds
_BATCH = 300  # groups that join the linear program at a time
_FILLER = 1e4
_TINY = 1e-6

Limits = Mapping[int, int]  # the most that each of some tiers may total


class Proof(NamedTuple):
    best: Found
    floor: Ints  # for each tier, among groupings that are as good as `best` in the earlier ones


def prove(
    pool: Pool, order: Sequence[int], floor: Ints, best: Found, seed: int, watch: Watch
) -> Proof:
    """Improve on `best`, and raise each floor to meet it, for as far as the effort goes."""
    floor, counted = floor.copy(), floor
    groups = candidates(pool)
    lot = np.random.default_rng(seed).permutation(len(groups.room))  # favours nobody among equals
    model = _Partition(pool, groups.take(lot), seed, watch)
    for at, tier in enumerate(order):
        if tier == RANKS and best.totals[MET] > counted[MET]:
            floor[RANKS] = -best.totals[MET]
        if best.totals[tier] == floor[tier] or watch.over():
            continue
        limits = {earlier: best.totals[earlier] for earlier in order[1:at]}
        bound, excess = model.prices(tier, limits)
        floor[tier] = max(floor[tier], math.ceil(bound - _TINY))
        for most in _SHORTLISTS:
            # No candidate breaks a rule, so a grouping that does is simply to be replaced.
            ceiling = 0 if tier == BROKEN else best.totals[tier] - 1
            if best.totals[tier] == floor[tier] or ceiling < floor[tier]:
                break
            hopeful = np.flatnonzero(bound + excess <= ceiling + _TINY)
            tried = hopeful[np.argsort(excess[hopeful], kind="stable")[:most]]
            group, finished = model.solve(tried, tier, {**limits, tier: ceiling})
            best = best if group is None else scored(pool, group)
            if finished and len(tried) == len(hopeful):
                floor[tier] = best.totals[tier]
        if best.totals[BROKEN]:
            break
        model.keep(bound + excess <= best.totals[tier] + _TINY)
    return Proof(best, floor)


class _Partition:
    """Each person is in one chosen group, and each earlier room is taken over at most once."""

    def __init__(self, pool: Pool, groups: Candidates, seed: int, watch: Watch) -> None:
        self._pool, self._groups, self._seed, self._watch = pool, groups, seed, watch

    def keep(self, which: Bools) -> None:
        self._groups = self._groups.take(which)

    def prices(self, tier: int, limits: Limits) -> tuple[float, Floats]:
        """Return a bound on the tier, and how much each group, if chosen, must add to it."""
        from scipy.optimize import linprog

        pool, groups = self._pool, self._groups
        active = np.zeros(0, int)
        while True:
            rows, sides, equal = self._rows(groups.take(active), limits)
            # Costly filler columns make the program feasible before it has enough groups.
            filler = np.hstack([np.eye(len(rows)), -np.eye(len(rows))])
            costs = np.r_[groups.costs[active, tier], np.full(2 * len(rows), _FILLER)]
            rows = np.hstack([rows, filler])
            solved = linprog(costs, rows[equal:], sides[equal:], rows[:equal], sides[:equal])
            dual = np.r_[solved.eqlin.marginals, np.minimum(solved.ineqlin.marginals, 0)]
            people, count, rooms, tiers = np.split(dual, np.cumsum([pool.n, 1, pool.rooms]))
            excess = groups.costs[:, tier] - count - np.append(rooms, 0)[groups.room]
            for members in groups.members.T:
                excess -= np.append(people, 0)[members]
            for earlier, price in zip(limits, tiers, strict=True):
                excess -= price * groups.costs[:, earlier]
            better = np.setdiff1d(np.flatnonzero(excess < -_TINY), active)
            if not len(better) or self._watch.over():
                # This holds for any prices, however well the program was solved.
                bound = dual @ sides + pool.n * excess.min(initial=0)
                return bound, np.maximum(excess, 0)
            active = np.r_[active, better[np.argsort(excess[better], kind="stable")[:_BATCH]]]

    def solve(self, tried: Ints, tier: int, limits: Limits) -> tuple[Ints | None, bool]:
        """Return the best grouping of these groups, if any, and whether that is certain."""
        from ortools.sat.python import cp_model

        groups, model = self._groups.take(tried), cp_model.CpModel()
        chosen = np.array([model.new_bool_var("") for _ in tried], object)

        def total(row: Ints) -> Any:
            return cp_model.LinearExpr.weighted_sum(list(chosen[row != 0]), row[row != 0].tolist())

        rows, sides, equal = self._rows(groups, limits)
        for at, (row, side) in enumerate(zip(rows, sides.tolist(), strict=True)):
            model.add(total(row) == side if at < equal else total(row) <= side)
        model.maximize(total(-groups.costs[:, tier]))
        values, finished, _ = maximise(model, self._watch, self._seed, effort=_EFFORT)
        if values is None:
            return None, finished
        groups, group = groups.take(np.flatnonzero(values)), np.zeros(self._pool.n + 1, int)
        free = iter(np.setdiff1d(np.arange(self._pool.rooms), groups.room))
        for members, room in zip(groups.members, groups.room, strict=True):
            group[members] = room if room >= 0 else next(free)
        return group[:-1], finished

    def _rows(self, groups: Candidates, limits: Limits) -> tuple[Ints, Ints, int]:
        """Return the constraints, their right sides, and how many at the top are equations."""
        pool = self._pool
        people = (groups.members == np.arange(pool.n)[:, None, None]).any(axis=2)
        rooms = groups.room == np.arange(pool.rooms)[:, None]
        rows = np.vstack([people, np.ones_like(groups.room), rooms, groups.costs.T[list(limits)]])
        sides = [*[1] * pool.n, pool.needed or pool.rooms, *[1] * pool.rooms, *limits.values()]
        return rows, np.array(sides), pool.n + bool(pool.needed)
