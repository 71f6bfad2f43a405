"""The search for better ranks: within fixed cut-offs, the best matching is a cheapest flow.

Each round draws new cut-offs that the matching keeps, so no round makes it worse.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from pairwell.checks.stability import blocking_edges
from pairwell.goals.engine.flow import Supervisors, best_flow
from pairwell.goals.engine.progress import Watch
from pairwell.goals.engine.space import Space
from pairwell.goals.stable.costs import Cost, Costs
from pairwell.goals.stable.exact import cheapest_stable
from pairwell.kernels.components import components
from pairwell.kernels.cover import GIVES, RECEIVES, WHOLE, restore, shuffle_order
from pairwell.kernels.cutoffs import loosen
from pairwell.kernels.halves import count_cycles, tidy
from pairwell.model.graph import Bools, Graph, Ints, Shares

# The default budget, in list entries and agents visited.
_WORK = 3_000_000
_MOST_ROUNDS = 150
_MOST_RELAXED = 500_000  # entries, beyond which a plainer bound must do


class RankSearch:
    """Improves the ranks of a stable half-matching, and makes no new odd cycle.

    `best` is stable at every moment. No stable matching of its size costs less than `floor`.
    """

    def __init__(
        self, space: Space, start: Shares, costs: Costs, watch: Watch, tick: Callable[[], None]
    ) -> None:
        self.space, self.costs, self.best = space, costs, start
        self._watch, self._tick = watch, tick
        self.floor = costs.nothing
        self._cover = space.cover(start)
        shuffle_order(self._cover)
        self._owner = space.lists.owners()
        self._giving = self._cover.role[self._owner] & GIVES != 0
        self._draws = np.random.PCG64(space.seed)

    @property
    def is_optimal(self) -> bool:
        return self.costs.of(self.best) <= self.floor

    def run(self, rounds: int | None) -> None:
        """Find a floor, and search unless that has settled it."""
        size = self.best.size
        if not self._watch.over() and not self._relax():
            self.descend(rounds)
            if self.best.size > size:
                self._relax()

    def descend(self, rounds: int | None) -> None:
        """Search for at least one round, after which no change helps some and hurts nobody."""
        space = self.space
        work = (len(space.lists.other) + 2 * space.graph.n) * (2 + len(self.costs.tiers)) // 4
        most = min(_WORK // work if rounds is None else rounds, _MOST_ROUNDS)
        patience = min(3 + space.graph.n // 20, 30)
        lowest, done, last_gain = self.costs.of(self.best), 0, 0
        while not self._watch.over():
            done += 1
            self._step()
            if (cost := self.costs.of(self.best)) != lowest:
                lowest, last_gain = cost, done
            if done >= min(most, last_gain + patience) or self.is_optimal:
                return
            self._tick()

    def prove(self, effort: float, *, whole: bool) -> None:
        """Hand over to CP-SAT. Only an endless effort puts ranks before fewer odd cycles."""
        if self.is_optimal or self._watch.over():
            return
        space, costs, start = self.space, self.costs, self.best
        cheapest = partial(
            cheapest_stable, space, start, costs, watch=self._watch, tick=self._tick, effort=effort
        )
        found, self.floor = cheapest(floor=self.floor, whole=whole)
        options = [start, found]
        if self._cycles(found) and not self._cycles(start):
            options.append(cheapest(floor=self.floor, whole=True)[0])
        if effort < math.inf:
            options = [one for one in options if self._cycles(one) <= self._cycles(start)]
        best = min(options, key=lambda one: (costs.of(one), self._cycles(one)))
        if best is not start:
            restore(self._cover, space.cover(best).state)
            self.best = space.shares(self._cover.state)
            self._step()

    def _cycles(self, shares: Shares) -> int:
        cover = self.space.cover(shares)
        return count_cycles(cover, tidy(cover))

    def _step(self) -> None:
        """Move to the best matching within new cut-offs."""
        cover, before = self._cover, self._cover.state.copy()
        self._choose_who_loosens()
        loosen(cover)
        free = np.zeros(len(before), bool)
        free[cover.arcs[: cover.arc_start[-1]]] = True
        if self.space.proposers is None:
            pinned = np.zeros(len(cover.cut), bool)
            pinned[cover.other[_is_half(before)]] = True
            free &= ~pinned[cover.other] & ~pinned[self._owner]
        self._flow(free, cover.cut < cover.start[1:])
        if self.space.proposers is None:
            self._undo_new_cycles(before)
        self.best = self.space.shares(cover.state)

    def _choose_who_loosens(self) -> None:
        """The favoured can only move up if the others lower their cut-offs, so most go first."""
        if (favoured := self.costs.favoured) is not None:
            chosen = self._draws.random_raw(len(favoured)) % 10 < 5 + self._draws.random_raw() % 5
            self._cover.need[:] = np.where(favoured, 0, np.where(chosen, 1, -1))

    def _relax(self) -> bool:
        """Set the floor by the best ranks regardless of stability. Take those if stable."""
        cover, before = self._cover, self._cover.state.copy()
        if len(before) > _MOST_RELAXED:
            self.floor = self._plain_floor()
            return False
        nobody = np.zeros(len(cover.cut), bool)
        self._flow(np.ones(len(before), bool), nobody, self.best.size)
        found = self.space.shares(cover.state)
        self.floor = self.costs.of(found)
        if (found.share < 1).any():
            tidy(cover)
            found = self.space.shares(cover.state)
        is_whole = (found.share == 1).all() and found.size == self.best.size
        if is_whole and not len(blocking_edges(self.space.graph, found)):
            self.best = found
            return True
        restore(cover, before)
        return False

    def _plain_floor(self) -> Cost:
        """Give every seat in use its agent's cheapest edge."""
        if not self.costs.tiers:
            return ()
        lists, order = self.space.lists, np.flatnonzero(np.diff(self.space.lists.start))
        least = np.minimum.reduceat(self.costs.tiers[0][lists.end >> 1], lists.start[order])
        seats = np.minimum(self.space.graph.capacity, np.diff(lists.start))[order]
        seats *= self._cover.role[order] & GIVES
        units = 1 if self.space.proposers is None else 2
        cheapest = np.sort(np.repeat(least, seats))[: int(2 * self.best.size) // units]
        return units * int(cheapest.sum()), *(0 for _ in self.costs.tiers[1:])

    def _flow(self, free: Bools, must_be_full: Bools, size: float | None = None) -> None:
        """Rearrange the free entries at the least cost: as many as possible, or up to `size`.

        In one pool everyone is on both sides of the flow, and each unit of it is half a pair.
        """
        cover, lists, n = self._cover, self.space.lists, self.space.graph.n
        sides = 2 if self.space.proposers is None else 1
        side = np.arange(2 * n) >= n if sides == 2 else cover.role == RECEIVES
        entries = np.flatnonzero(free & self._giving)
        kept = np.flatnonzero(~free & self._giving & (cover.state & GIVES != 0))

        def ends(some: Ints) -> tuple[Ints, Ints]:
            return self._owner[some], lists.other[some] + (sides - 1) * n

        room = np.tile(cover.capacity, sides)
        room -= np.bincount(np.concatenate(ends(kept)), minlength=len(room)).astype(np.int32)
        limit = None
        if size is not None:
            limit = Supervisors(np.where(side, -1, 0), np.array([int(size * sides)]), np.array([0]))
        edges, unscored = lists.end[entries] >> 1, np.empty(0)
        taken = best_flow(
            Graph(len(room), *ends(entries), unscored, unscored, room, side),
            (tier[edges] for tier in self.costs.tiers),
            int(self._draws.random_raw()),
            minimum=room * np.tile(must_be_full, sides),
            supervisors=limit,
            below_even=(tier[edges] for tier in self.costs.spread),
        )
        assert taken is not None  # the present matching is one such flow
        used, state = np.r_[kept, entries[taken]], np.zeros_like(cover.state)
        state[used] = GIVES if sides == 2 else WHOLE
        state[lists.mirror[used]] |= RECEIVES if sides == 2 else WHOLE
        restore(cover, state)

    def _undo_new_cycles(self, before: Ints) -> None:
        """Changes that do not touch each other can be taken or left one by one."""
        cover = self._cover
        tidy(cover)
        after = cover.state
        changed = np.flatnonzero((after != before) & ~(_is_half(after) & _is_half(before)))
        part = components(len(cover.cut), self._owner[changed], cover.other[changed])
        part = part[cover.other[changed]]
        halved = _is_half(after[changed]) | _is_half(before[changed])
        taken = changed[~np.isin(part, part[halved])]
        before[taken] = after[taken]
        restore(cover, before)


def _is_half(state: Ints) -> Bools:
    half: Bools = (state == GIVES) | (state == RECEIVES)
    return half
