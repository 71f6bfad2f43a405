"""The best groups that can be found: by a proof for a class, and otherwise by the search."""

from collections.abc import Sequence
from itertools import count

import numpy as np

from pairwell.goals.engine.progress import Watch
from pairwell.goals.groups.annealer import scored
from pairwell.goals.groups.bounds import Bounds, group_range
from pairwell.goals.groups.candidates import is_small
from pairwell.goals.groups.cooling import in_turn, stages_for, steps_for
from pairwell.goals.groups.exact import Proof, prove
from pairwell.goals.groups.rooming import Rooming, Solution
from pairwell.goals.groups.search import search
from pairwell.goals.groups.start import start
from pairwell.kernels.grouping import BROKEN, MOVED, RANKS, UNMET
from pairwell.model.graph import Ints
from pairwell.model.moved import continued_numbers

# Before the proof: a class gets few, to stay uncompiled, and a larger proof needs a better start.
_STEPS_BEFORE_A_PROOF = 480
_STEPS_BEFORE_A_LARGE_PROOF = 48_000
_LARGE_FROM = 41


class Optimiser:
    """Improves `best` by one order of the objectives, and keeps `bounds` that go with it.

    A bound holds for all groups that are no worse than `best` in any earlier objective.
    """

    def __init__(
        self, rooming: Rooming, order: Sequence[int], best: Solution, seed: int, watch: Watch
    ) -> None:
        self._rooming, self._order, self._seed, self._watch = rooming, list(order), seed, watch
        self._counting = Bounds(rooming)
        self.best, self.bounds = best, self._counting.values.copy()
        self.offer(best)

    @property
    def is_optimal(self) -> bool:
        return bool((self.best.values == self.bounds).all())

    def offer(self, found: Solution) -> None:
        """Take a solution if it is better, and drop the bounds that then no longer hold."""
        if found.values[MOVED] > self.bounds[MOVED]:
            found = _renumbered(self._rooming, found)
        if found.key(self._order) < self.best.key(self._order):
            is_worse = found.values[self._order] > self.best.values[self._order]
            stale = self._order[is_worse.argmax() + 1 :] if is_worse.any() else []
            self.best, self.bounds[stale] = found, self._counting.values[stale]
        earlier, later = np.split(self._order, [self._order.index(MOVED)])
        is_unchanged = (self.best.room == self._rooming.pool.home).all()
        if is_unchanged and (self.best.values[earlier] == self.bounds[earlier]).all():
            self.bounds[later] = self.best.values[later]  # no other groups move nobody
        ranks = self._counting.ranks(self.best.values[UNMET])
        self.bounds[RANKS] = max(self.bounds[RANKS], ranks)

    def mend(self) -> None:
        """Search only for groups that break no rule."""
        rooming, order, seed = self._rooming, self._order, self._seed
        stages = in_turn(rooming, order, [BROKEN])
        steps = _STEPS_BEFORE_A_PROOF if is_small(rooming.pool) else steps_for(rooming) // 4
        found = search(rooming, self.best, order, self.bounds, stages, steps, seed, self._watch)
        self.offer(found)

    def optimise(self, effort: float = 1) -> None:
        """A class is solved exactly, and needs the long search only if the proof gives out."""
        pool, steps = self._rooming.pool, int(effort * steps_for(self._rooming))
        if pool.slots == 1 and is_small(pool):
            is_large = pool.n >= _LARGE_FROM and pool.high[0] > 2
            first_steps = _STEPS_BEFORE_A_LARGE_PROOF if is_large else _STEPS_BEFORE_A_PROOF
            self._search(self.best, first_steps)
            self._prove()
        elif not pool.needed and (pool.home < 0).all():
            # Steps change the number of groups slowly, so try the fewest, the most and one between.
            for groups in sorted(set(np.linspace(*group_range(pool), 3).astype(int).tolist())):
                begun = scored(self._rooming, start(self._rooming, self._seed, groups))
                self._search(begun, steps // 8)
        self._search(self.best, steps)

    def use_the_time(self) -> None:
        """Search again, each time for twice as long, until the time is up or nothing is left."""
        for turn in count(1):
            if self.is_optimal or self._watch.over():
                return
            self._search(self.best, steps_for(self._rooming) * 2**turn, turn)

    def _prove(self) -> None:
        proof = Proof(self.best, self.bounds)
        with self._watch.interruptible():
            if not self.is_optimal and not self._watch.over():
                proof = prove(self._rooming, self._order, self.best, self._seed, self._watch)
        self.best, self.bounds = proof
        self.offer(self.best)

    def _search(self, begun: Solution, steps: int, turn: int = 0) -> None:
        if not self.is_optimal:
            rooming, order, seed = self._rooming, self._order, self._seed + turn
            stages = stages_for(rooming, order, steps)
            self.offer(search(rooming, begun, order, self.bounds, stages, steps, seed, self._watch))


def _renumbered(rooming: Rooming, found: Solution) -> Solution:
    """Give the groups the rooms in which the most stay."""
    pool, rooms = rooming.pool, []
    homes = pool.home.reshape(pool.slots, pool.n)
    for room, home in zip(found.room.reshape(homes.shape), homes, strict=True):
        groups = members_by_room(room)
        earlier = {v: own + 1 for v, own in enumerate(home.tolist()) if own >= 0}
        rooms.append(np.empty(pool.n, int))
        for group, number in zip(groups, continued_numbers(groups, earlier), strict=True):
            rooms[-1][group] = number - 1
    return scored(rooming, np.concatenate(rooms))


def members_by_room(room: Ints) -> list[list[int]]:
    """Return one slot's groups, in the order of their first members."""
    members: dict[int, list[int]] = {}
    for v, own in enumerate(room.tolist()):
        members.setdefault(own, []).append(v)
    return list(members.values())
