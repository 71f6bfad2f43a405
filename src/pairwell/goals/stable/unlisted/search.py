"""The best matching so far, and the ways to better it."""

from functools import cached_property

import numpy as np

from pairwell.checks.stability import blocking_edges, standing
from pairwell.goals.engine import meta
from pairwell.goals.engine.progress import Watch
from pairwell.goals.engine.rounding import least_blocked
from pairwell.goals.engine.unlisted import Listed
from pairwell.goals.stable.unlisted.model import Model, Part, Solution
from pairwell.kernels.components import components
from pairwell.model.graph import Bools, Floats, Ints, Shares
from pairwell.model.ranks import Objective
from pairwell.model.unlisted import located


class Search:
    """Every candidate is judged on the market itself, and kept only if it is no worse."""

    def __init__(
        self, listed: Listed, objective: Objective, seed: int, watch: Watch, *, whole: bool
    ) -> None:
        self.listed, self.objective, self.seed, self.watch = listed, objective, seed, watch
        self.graph, self.rng = listed.market.graph, np.random.default_rng(seed)
        self.lottery = self.rng.permutation(self.graph.n)
        self.unit = 2 if self.graph.side is None and not whole else 1
        self.bound = listed.most_pairs(whole=self.unit == 1)
        self.least_blocking = 0
        self.is_proved = False

        paper = meta.plain_matching(listed.graph, seed)
        if whole and (paper.share < 1).any():
            paper = least_blocked(listed.graph, paper, seed)
        self.best = self._filled(Shares(listed.edges[paper.edges], paper.share))
        self.blocking = blocking_edges(self.graph, self.best)
        self.faults = self._faults(self.best, self.blocking)

    @property
    def is_least_blocked(self) -> bool:
        return self.faults[0] == self.least_blocking

    def rearrange(self, free: Bools, effort: float, *, written_out: bool = False) -> bool | None:
        """Find the best for the free agents. With `written_out`, blank pairs are edges too.

        Return whether nothing better is left for them, or None if the effort ran out.
        """
        edges, part = self._part(free, written_out)
        found = Model(part, self.lottery).solve(self._costs(edges), self.watch, self.seed, effort)
        if found is None:
            return None
        a, b = self.graph.ends(self.best.edges)
        outside = ~(free[a] | free[b])
        shares, fits = self._with_blanks(
            np.r_[self.best.edges[outside], edges[found.amounts > 0]],
            np.r_[self.best.share[outside], found.amounts[found.amounts > 0] / self.unit],
            found,
        )
        self.offer(self._filled(shares))
        if free.all() and found.proved:
            self.least_blocking = max(self.least_blocking, found.proved[0])
            if found.proved[:2] == self.faults[:2] and not self.faults[0]:
                self.bound = self.best.size
            self.is_proved |= found.proved == self.faults[:-1]
            fits = self.is_proved
        return fits if found.finished else None

    def count_least_blocking(self, effort: float) -> None:
        """Add up the pairs that must block in each circle of mutual choices, whatever others do."""
        graph, least = self.listed.graph, 0
        mutual = graph.edges_above(np.full(graph.n, self.listed.blank_score))
        circle = components(graph.n, *graph.ends(mutual))
        for label in np.unique(circle[self.graph.ends(self.blocking)[0]]):
            if self.watch.over():
                break
            _, part = self._part(circle == label, written_out=False)
            part = part._replace(
                fixed=np.full_like(part.fixed, -1),
                standing=np.where(part.free, part.standing.clip(part.blank_score), np.inf),
                all_full=False,
            )
            found = Model(part, self.lottery).solve(None, self.watch, self.seed, effort)
            least += 0 if found is None else sum(found.proved)
        self.least_blocking = max(self.least_blocking, least)

    def offer(self, shares: Shares) -> None:
        blocking = blocking_edges(self.graph, shares)
        if (faults := self._faults(shares, blocking)) <= self.faults:
            self.best, self.blocking, self.faults = shares, blocking, faults
        self.watch.report(self.best.size, self.bound)

    @cached_property
    def _savings(self) -> list[Ints]:
        """Each cost for the listed edges, and then 0 for a blank one."""
        return [np.r_[cost, 0] for cost in self.listed.savings(self.objective.costs)]

    def _costs(self, edges: Ints) -> list[Ints]:
        index, is_listed = located(self.listed.edges, edges)
        return [cost[np.where(is_listed, index, -1)] for cost in self._savings]

    def _faults(self, shares: Shares, blocking: Ints) -> list[int]:
        """Return the totals of the model's aims."""
        amounts = np.rint(shares.share * self.unit).astype(np.int64)
        return [
            len(blocking),
            -int(amounts.sum()),
            *(int(cost @ amounts) for cost in self._costs(shares.edges)),
            int((shares.share < 1).sum()),
        ]

    def _part(self, free: Bools, written_out: bool) -> tuple[Ints, Part]:
        graph, listed, (used, share) = self.graph, self.listed, self.best
        a, b = graph.ends(used)
        edges = np.union1d(
            listed.edges[free[listed.graph.a] | free[listed.graph.b]], used[free[a] != free[b]]
        )
        if written_out:
            edges = np.union1d(edges, graph.edges_above(np.where(free, -np.inf, np.inf)))
        around = graph.keeping(edges)
        index, is_used = located(used, edges)
        now = np.zeros(len(edges), np.int64)
        now[is_used] = share[index[is_used]] * self.unit
        a, b = graph.ends(self.blocking)
        blocking = int((free[a] | free[b]).sum())
        blank_seats, level = listed.blank_seats * (not written_out), standing(graph, self.best)
        # Two single agents with room might as well take each other: that makes no pair block.
        are_single = (graph.capacity[free] == 1).all() and (blank_seats[free] == 1).all()
        all_full = bool((level[free] > -np.inf).all() and (are_single or not blocking))
        level[free & (graph.capacity > 0)] = listed.blank_score if all_full else -np.inf
        return edges, Part(
            around,
            self.unit,
            np.where(free[around.a] & free[around.b], -1, now),
            level,
            free,
            blank_seats,
            listed.blank_score,
            listed.component,
            blocking,
            all_full,
            now,
        )

    def _with_blanks(self, edges: Ints, share: Floats, found: Solution) -> tuple[Shares, bool]:
        """Name the blank partners. Return whether everyone got as many as the model gave them."""
        wholes, halves = np.divmod(found.blank, self.unit)
        if wholes.sum() % 2:
            # One goes between two who have a half, or else three make a ring.
            seats = self.rng.permutation(np.repeat(np.arange(self.graph.n), wholes))
            ring = seats[np.sort(np.unique(seats, return_index=True)[1])][
                : 1 if halves.any() else 3
            ]
            wholes[ring] -= 1
            halves[ring] += 2
        for wanted, amount in (halves, 0.5), (wholes, 1.0):
            more, _ = self.listed.pair_off(edges, self.rng, wanted)
            edges, share = np.r_[edges, more], np.r_[share, np.full(len(more), amount)]
            found.blank[:] -= np.bincount(
                np.concatenate(self.graph.ends(more)), minlength=self.graph.n
            ) * int(amount * self.unit)
        return _in_order(edges, share), not found.blank.any()

    def _filled(self, shares: Shares) -> Shares:
        """Pair off those who have a whole seat free."""
        graph = self.graph
        if shares.size == self.bound:
            return shares
        room = np.minimum(graph.capacity, graph.degrees) - shares.load(graph)
        more, _ = self.listed.pair_off(shares.edges, self.rng, room.astype(np.int64))
        return _in_order(np.r_[shares.edges, more], np.r_[shares.share, np.ones(len(more))])


def _in_order(edges: Ints, share: Floats) -> Shares:
    order = np.argsort(edges)
    return Shares(edges[order], share[order])
