"""The search for better ranks: within fixed cut-offs, the best matching is a cheapest flow.

Each round draws new cut-offs that the matching keeps, so no round makes it worse.
"""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from pairwell.checks.stability import blocking_edges
from pairwell.goals.engine.flow import best_flow
from pairwell.goals.engine.progress import Watch
from pairwell.goals.engine.space import Space
from pairwell.goals.stable.costs import Costs
from pairwell.goals.stable.exact import cheapest_stable
from pairwell.goals.stable.rank_bounds import bound_by_seats, cheapest_of_all, of_size
from pairwell.kernels.components import split_in_two
from pairwell.kernels.cover import WHOLE, restore
from pairwell.kernels.cutoffs import loosen
from pairwell.kernels.halves import count_cycles, tidy
from pairwell.model.graph import Bools, Floats, Graph, Ints, Shares

# The default budget, in list entries and agents visited.
_WORK = 3_000_000
_MOST_ROUNDS = 150
_MOST_PATIENCE = 30
_LEADING = 8  # open costs that every round minds; the rest wait for the last
_LARGE = 300_000  # entries, beyond which a plainer bound must do, and equal totals go by lot


class RankSearch:
    """Improves the ranks of a stable half-matching. `tick` is called now and then as it does.

    `best` is stable at every moment. No stable matching of its size costs less than `lower_bound`.
    """

    def __init__(
        self, space: Space, start: Shares, costs: Costs, watch: Watch, tick: Callable[[], None]
    ) -> None:
        self.space, self.costs, self.best, self.lower_bound = space, costs, start, costs.nothing
        self._watch, self._tick = watch, tick
        self._cover = space.cover(start)
        self._is_large = len(space.lists.other) > _LARGE
        self._draws = np.random.PCG64(space.seed).jumped()

    @property
    def is_optimal(self) -> bool:
        return self.costs.of(self.best) <= self.lower_bound

    def run(self, rounds: int | None) -> None:
        """Find a lower bound, and search unless the best meets it."""
        size = self.best.size
        if not self._relax():
            self.descend(rounds)
            if self.best.size > size:
                self._relax()

    def descend(self, rounds: int | None) -> None:
        """Search, and leave the odd cycles as they are.

        There is always one round, even if time is up. After it, no change on two sides helps some
        and hurts nobody.
        """
        n, entries = self.space.graph.n, len(self.space.lists.other)
        cost = self.costs.of(self.best)
        n_proved = next(
            (turn for turn, least in enumerate(self.lower_bound) if cost[turn] > least), 0
        )
        leading = self.costs._replace(in_turn=self.costs.in_turn[: n_proved + _LEADING], spread=())
        work = 1 + (entries + 2 * n) * (2 + len(leading.in_turn)) // 4
        most = min(_WORK // work if rounds is None else rounds, _MOST_ROUNDS)
        patience = min(3 + n // 20, _MOST_PATIENCE)
        lowest, done, last_gain = leading.of(self.best), 1, 1
        while done < min(most, last_gain + patience) and not self.is_optimal:
            if self._watch.over():
                break
            self._step(leading, even=False)
            done += 1
            if (cost := leading.of(self.best)) != lowest:
                lowest, last_gain = cost, done
            self._tick()
        self._finish()

    def prove(self, effort: float, *, whole: bool) -> None:
        """Hand over to CP-SAT. Only an endless effort puts ranks before fewer odd cycles."""
        if self.is_optimal or self._watch.over():
            return
        space, costs, start = self.space, self.costs, self.best
        cheapest = partial(
            cheapest_stable, space, start, costs, watch=self._watch, tick=self._tick, effort=effort
        )
        found, self.lower_bound = cheapest(lower_bound=self.lower_bound, whole=whole)
        choices = [start, found]
        if self._cycles(found) and not self._cycles(start):
            choices.append(cheapest(lower_bound=self.lower_bound, whole=True)[0])
        if effort < math.inf:
            choices = [one for one in choices if self._cycles(one) <= self._cycles(start)]
        best = min(choices, key=lambda one: (costs.of(one), self._cycles(one)))
        if best is not start:
            self._cover = space.cover(best)
            self.best = space.shares(self._cover.state)
            self._finish()

    def _cycles(self, shares: Shares) -> int:
        cover = self.space.cover(shares)
        return count_cycles(cover, tidy(cover))

    def _relax(self) -> bool:
        """Set the lower bound by the best ranks regardless of stability. Take those if stable."""
        space, size = self.space, self.best.size
        if self._is_large:
            self.lower_bound = bound_by_seats(space, self.costs, size)
            return False
        found = cheapest_of_all(space, self.costs, size)
        self.lower_bound = self.costs.of(found)
        cover = space.cover(found)
        found = space.shares(cover.state)
        if (found.share < 1).any() or found.size > size or len(blocking_edges(space.graph, found)):
            return False
        self.best, self._cover = found, cover
        return True

    def _finish(self) -> None:
        self._step(self.costs._replace(spread=()) if self._is_large else self.costs, even=True)

    def _step(self, costs: Costs, *, even: bool) -> None:
        """Move to the best matching within new cut-offs."""
        cover, proposers = self._cover, self.space.proposers
        if costs.favoured is not None:
            # The favoured can only move up if the others loosen, so most of those go first.
            early = self._lots(len(cover.cut)) < (1 + self._lots(1)) / 2
            cover.need[:] = np.where(costs.favoured, 0, np.where(early, 1, -1))
        loosen(cover)
        entries = cover.arcs[: cover.arc_start[-1]]
        entries = entries[cover.state[entries] % WHOLE == 0]  # halves stay as they are
        side = self._split(entries) if proposers is None else ~proposers
        a, b = self._ends(entries)
        across = side[b] & ~side[a]
        entries, a, b = entries[across], a[across], b[across]

        held = cover.state[entries] == WHOLE
        room = cover.capacity - cover.load[0::2]
        room += np.bincount(np.r_[a[held], b[held]], minlength=len(room))
        edges, unscored = self.space.lists.end[entries] >> 1, np.empty(0)
        in_turn = (cost[edges] for cost in costs.in_turn)
        flow = partial(
            best_flow,
            Graph(len(side), a, b, unscored, unscored, room, side),
            seed=int(self._draws.random_raw()),
            minimum=room * (cover.cut < cover.start[1:]),
            even=even,
            below_even=(cost[edges] for cost in costs.spread),
        )
        if proposers is None:  # a part of a pool would hardly ever grow, so it need not try
            taken = flow((), above_size=in_turn, supervisors=of_size(side, held.sum()))
        else:
            taken = flow(in_turn)
        assert taken is not None  # the present matching is one such flow

        state = cover.state.copy()
        for some, new in (entries[held], 0), (entries[taken], WHOLE):
            state[some] = state[cover.mirror[some]] = new
        restore(cover, state)
        self.best = self.space.shares(state)

    def _split(self, entries: Ints) -> Bools:
        """Make two sides of one pool: partners go opposite each other, then cheap edges' ends."""
        cover = self._cover
        entries = entries[entries < cover.mirror[entries]]
        order = self._lots(len(entries))
        if self.costs.in_turn and len(entries):
            cost = self.costs.in_turn[0][self.space.lists.end[entries] >> 1]
            order = cost + order * (1 + int(np.ptp(cost)) // 4)
        entries = entries[np.argsort(order - 2.0**32 * (cover.state[entries] != 0), kind="stable")]
        side: Bools = split_in_two(len(cover.cut), *self._ends(entries)) != 0
        return side

    def _ends(self, entries: Ints) -> tuple[Ints, Ints]:
        return self._cover.other[self._cover.mirror[entries]], self._cover.other[entries]

    def _lots(self, count: int) -> Floats:
        """Draw from 0 to 1. Only the raw stream is promised never to change."""
        lottery: Floats = self._draws.random_raw(count) / 2**64
        return lottery
