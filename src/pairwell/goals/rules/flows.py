"""Flows: the best matching under the rules that a flow can hold, and a dive towards the others."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from pairwell.goals.engine.flow import Supervisors, best_flow
from pairwell.goals.engine.progress import Watch
from pairwell.goals.ranks.pool import Found, best_in_pool
from pairwell.goals.rules.problem import Limit, Problem
from pairwell.model.graph import Ints

# A dive's flows, times their edges.
_WORK = 3_000_000
_MOST_FLOWS = 150


class Choice(NamedTuple):
    """One way to meet a limit that no flow can hold: insist on its low end, or bar some edges."""

    limit: Limit
    barred: Ints | None = None


def totals(edges: Ints, tiers: Sequence[Ints]) -> tuple[int, ...]:
    """Return the figures that matchings are compared by. Less is better."""
    return -len(edges), *(int(tier[edges].sum()) for tier in tiers)


def relaxed(
    problem: Problem,
    tiers: Sequence[Ints],
    seed: int,
    watch: Watch,
    choices: Sequence[Choice] = (),
    last: Sequence[Ints] | None = None,
) -> Found | None:
    """Return the best matching under some of the rules, or None if even those cannot be met.

    No matching under all of them is better. With `last`, places are then filled evenly, and
    those tiers decide what is still open.
    """
    graph = problem.graph
    if graph.side is None:
        return _in_pool(problem, [*tiers, *(last or ())], seed, watch)
    usable, fixed = np.ones(graph.m, bool), problem.is_fixed.copy()
    minimum, supervisor = np.zeros(graph.n, np.int64), np.full(graph.n, -1)
    groups: list[Limit] = []
    for choice in choices:
        if choice.barred is not None:
            usable[choice.barred] = False
    for limit in problem.limits:
        if limit.may_close and limit.low > len(limit.edges):
            usable[limit.edges] = False
    insisted = [choice.limit for choice in choices if choice.barred is None]
    for limit in *(limit for limit in problem.limits if not limit.may_close), *insisted:
        agents = list(limit.agents)
        if len(agents) == 1 and limit.high >= len(limit.edges):
            minimum[agents] = np.maximum(minimum[agents], limit.low)
        elif limit.low > len(limit.edges):
            return None
        elif agents and (supervisor[agents] < 0).all():
            supervisor[agents] = len(groups)
            groups.append(limit)
        elif limit.low == len(limit.edges):
            fixed[limit.edges] = True
    most, least = (np.array([(g.high, g.low) for g in groups], np.int64).reshape(-1, 2)).T
    edges = best_flow(
        graph,
        tiers,
        seed,
        edges=np.flatnonzero(usable),
        minimum=minimum,
        supervisors=Supervisors(supervisor, most, least),
        above_size=[-fixed.astype(np.int64)] if fixed.any() else (),
        even=last is not None,
        below_even=last or (),
    )
    if edges is None or fixed[edges].sum() < fixed.sum():
        return None
    return Found(edges, len(edges), True)


def _in_pool(problem: Problem, tiers: Sequence[Ints], seed: int, watch: Watch) -> Found:
    fixed = np.flatnonzero(problem.is_fixed)
    graph, edges = problem.unfixed()
    found = best_in_pool(graph, (tier[edges] for tier in tiers), seed, watch)
    return Found(np.union1d(edges[found.edges], fixed), found.bound + len(fixed), found.is_best)


class Dive:
    """Settle the broken limits a batch at a time, and then try each choice the other way."""

    def __init__(
        self,
        problem: Problem,
        tiers: Sequence[Ints],
        seed: int,
        watch: Watch,
        report: Callable[[], None],
    ) -> None:
        self.problem, self.tiers, self.seed, self.watch = problem, tiers, seed, watch
        self._report = report
        self._flows_left = min(_MOST_FLOWS, _WORK // (1 + problem.graph.m))
        self._made: list[tuple[Choice, Choice]] = []  # each with its alternative
        self.best: Ints | None = None

    def run(self, start: Ints, last: Sequence[Ints] | None = None) -> Ints | None:
        """Return a matching under all the rules, if one is found. `start` is the relaxed one."""
        if not self.problem.broken(start):
            return start
        if self.problem.graph.side is not None:
            with self.watch.interruptible():
                self.best = self._descend(start)
                self._reconsider()
                if self.best is not None and last is not None:
                    self._offer(self._flow(self._made, last))
        return self.best

    def _descend(self, edges: Ints) -> Ints | None:
        decided = set()
        while broken := self.problem.broken(edges):
            rated = [self._fork(limit, load, edges) for limit, load in broken]
            forks = [fork for _, fork in sorted(rated, key=lambda pair: -pair[0])]
            if (state := edges.tobytes()) in decided:
                return None  # a limit that these choices cannot settle
            decided.add(state)
            if self.watch.over():
                self._flows_left = 0
            batch = forks[: -(-len(forks) // 2)] if self._flows_left > 0 else forks
            found = self._flow(self._made + batch)
            # Placing fewer is the worst loss, so find the choice that causes it.
            while len(batch) > 1 and (
                found is None or (len(found) < len(edges) and self._flows_left > 0)
            ):
                batch = batch[: len(batch) // 2]
                found = self._flow(self._made + batch)
            if len(batch) == 1 and (found is None or len(found) < len(edges)):
                other = self._flow([*self._made, batch[0][::-1]])
                if other is not None and (found is None or self._beats(other, found)):
                    batch, found = [batch[0][::-1]], other
            if found is None:
                return None
            self._made, edges = self._made + batch, found
        return edges

    def _fork(self, limit: Limit, load: int, edges: Ints) -> tuple[float, tuple[Choice, Choice]]:
        """Return how clear the case is, and the two ways to meet a limit, the likelier first."""
        if load > limit.high:
            used, excess = np.intersect1d(limit.edges, edges), load - limit.high
            used = used[np.lexsort([used, *(tier[used] for tier in self.tiers[::-1])])]
            return 0, (Choice(limit, used[-excess:]), Choice(limit, used[:excess]))
        filled = load / limit.low - 0.5
        ways = Choice(limit), Choice(limit, limit.edges if limit.may_close else None)
        return abs(filled), ways if filled >= 0 else ways[::-1]

    def _reconsider(self) -> None:
        """The last choices were the least clear, so they come first."""
        for at in reversed(range(len(self._made))):
            if self.best is None or self._flows_left <= 0 or self.watch.over():
                return
            made = self._made.copy()
            made[at] = made[at][::-1]
            if self._offer(self._flow(made)):
                self._made = made

    def _offer(self, edges: Ints | None) -> bool:
        assert self.best is not None
        if edges is None or self._beats(self.best, edges) or self.problem.broken(edges):
            return False
        self.best = edges
        return True

    def _beats(self, edges: Ints, other: Ints) -> bool:
        return totals(edges, self.tiers) < totals(other, self.tiers)

    def _flow(
        self, made: list[tuple[Choice, Choice]], last: Sequence[Ints] | None = None
    ) -> Ints | None:
        self._flows_left -= 1
        self._report()
        choices = [choice for choice, _ in made]
        found = relaxed(self.problem, self.tiers, self.seed, self.watch, choices, last)
        return None if found is None else found.edges
