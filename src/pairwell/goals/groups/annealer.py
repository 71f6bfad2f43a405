"""The kernel's state, kept between its calls."""

import numpy as np

from pairwell.goals.groups.rooming import Rooming, Solution, int32, objective_of
from pairwell.kernels.grouping import (
    BROKEN,
    DISTURBED,
    MOST_COMPARED,
    MOVED,
    OBJECTIVES,
    TURNS,
    Aim,
    Moves,
    State,
    anneal,
)
from pairwell.model.graph import Ints

NO_LIMIT = np.iinfo(np.int64).max
_WORK_OF_A_MOVE = 8  # besides its loops
_COMPARED_PER_TURN = 12  # links, in choosing who moves: that is quick, and not done for each move


class Annealer:
    """An interrupted call leaves it unfit for more."""

    def __init__(self, rooming: Rooming, seed: int = 0) -> None:
        pool, self._rooming = rooming.pool, rooming
        seats, rooms = pool.slots * pool.n, pool.slots * pool.rooms
        homes = pool.home + np.arange(pool.slots).repeat(pool.n) * pool.rooms
        at_home = np.bincount(homes[pool.home >= 0], minlength=rooms)
        values = _values_with_nobody_seated(rooming)
        sums = rooms * rooming.count_arrays.bounding.shape[1]
        self._state = State(
            room=np.full(seats, -1, np.int32),
            after=np.arange(seats + rooms, dtype=np.int32),
            before=np.arange(seats + rooms, dtype=np.int32),
            size=np.zeros(rooms, np.int32),
            used=np.zeros(pool.slots, np.int32),
            turns=int32(rooming.turns),
            unrest=int32(at_home + ~rooming.is_whole),  # a room that is not whole never gets to 0
            values=values,
            last_values=values.copy(),
            company=np.zeros(pool.slots * len(rooming.links.need_objective), np.int32),
            total=np.zeros(sums, np.int64),
            heads=np.zeros(sums, np.int32),
            chance=np.random.default_rng(seed).integers(2**32, size=1, dtype=np.int64),
        )

    @property
    def room(self) -> Ints:
        """Where the last call left everyone."""
        return int32(self._state.room)

    def scored(self, room: Ints) -> Solution:
        values = np.full(len(self._state.values), NO_LIMIT)
        aim = Aim(int32([BROKEN]), int32([]), values, values, values)
        return self.run(room, Solution(room, values), aim, 0)

    def run(self, start: Ints, best: Solution, aim: Aim, steps: int) -> Solution:
        """Take steps from `start`. Return the best state seen, if that is better than `best`."""
        rooming, best = self._rooming, Solution(int32(best.room), best.values.copy())
        moves = Moves(*(np.zeros(len(start), np.int32) for _ in Moves._fields))
        misplaced = np.flatnonzero(start != self._state.room)
        count = len(misplaced)
        moves.seat[:count], moves.room[:count] = misplaced, start[misplaced]
        anneal(
            rooming.pool,
            rooming.links,
            rooming.clash_arrays,
            rooming.count_arrays,
            rooming.options,
            self._state,
            moves,
            aim,
            best.room,
            best.values,
            count,
            steps,
            work=len(start) + (count + 4 * steps) * work_of_a_move(rooming),
        )
        return best


def scored(rooming: Rooming, room: Ints) -> Solution:
    return Annealer(rooming).scored(room)


def work_of_a_move(rooming: Rooming) -> int:
    """Estimate the turns of the kernel's innermost loops."""
    pool = rooming.pool
    links, terms = len(rooming.links.table) // pool.n, len(rooming.count_arrays.sum) // pool.n
    for_each_fellow = len(rooming.clashes) + (pool.slots if pool.slots > 1 else 0)
    fellows = min(int(pool.high[0]), pool.n)
    comparing = min(fellows, MOST_COMPARED) * (1 + links) // _COMPARED_PER_TURN
    return _WORK_OF_A_MOVE + links + 2 * terms + fellows * for_each_fellow + comparing


def _values_with_nobody_seated(rooming: Rooming) -> Ints:
    pool = rooming.pool
    values = np.zeros(max(OBJECTIVES, rooming.options.objective.max(initial=0) + 1), np.int64)
    values[:OBJECTIVES] = rooming.unlinked
    values[BROKEN] += pool.needed
    for count, _, _, _, may_close in rooming.counts:
        open_rooms = 1 if count.is_joint else np.count_nonzero(~may_close)
        values[objective_of(count)] += open_rooms * count.shortfall(0, 0)
    values *= pool.slots
    values[TURNS] = rooming.turns @ rooming.turns
    values[MOVED] = np.count_nonzero(pool.home >= 0)
    values[DISTURBED] = np.count_nonzero(rooming.is_whole)
    return values
