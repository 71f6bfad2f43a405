"""One run with couples: the steps that improve its placement, and their budgets."""

import math
from functools import cached_property
from typing import Any

import numpy as np

from pairwell.checks.couples import find_blocking
from pairwell.goals.engine import meta
from pairwell.goals.engine.progress import Watch
from pairwell.goals.stable.couples.exact import largest_stable, least_blocked, model_size
from pairwell.goals.stable.couples.links import link_couples, partition_linked
from pairwell.goals.stable.couples.moves import by_lottery, stabilise
from pairwell.goals.stable.couples.rounding import Placement, Rounding
from pairwell.goals.stable.couples.search import (
    fewer_cycles,
    most_placed,
    search_around,
    search_linked,
)
from pairwell.model.couples import Couples
from pairwell.model.graph import Graph, Ints, Shares

# Budgets for avoiding capacity changes and blocking pairs, in edges visited.
_SEEDS_WORK, _MOST_SEEDS = 5_000_000, 12
_SPARING_WORK, _MOST_SPARING = 2_000_000, 6
_STABILISING_WORK = 100_000_000
# Unless it is asked for, the exact model runs up to a size, for so many deterministic seconds.
_TO_PLACE_MORE = 2_000, 0.25
_TO_AVOID_CHANGES = 20_000, 1.0
_TO_PLACE_MORE_OUTSIDE_THE_CLASS = 10_000, 2.0
_TO_AVOID_BLOCKING = 50_000, 5.0
LARGEST_MODEL = 5_000_000


class Run:
    """The best placement so far, and what has been proved at the original capacities."""

    def __init__(
        self, jobs: Graph, couples: Couples, rounds: int | None, seed: int, watch: Watch
    ) -> None:
        self.jobs, self.couples, self.rounds = jobs, couples, rounds
        self.seed, self.watch = seed, watch
        self.best = Placement(np.empty(0, np.int32), {})
        self._rounded_down = self.best.edges
        # Couples outside the class join last, and would lose every tie were there no lottery.
        self._drawn = by_lottery(jobs, couples, seed) if couples.outside else jobs
        self.blocking = 0
        self.proved_bound = math.inf
        self.none_is_stable = self.fewest_blocking = False

    @cached_property
    def seat_bound(self) -> float:
        return most_placed(self.jobs, self._within_capacities)

    @property
    def _within_capacities(self) -> Ints:
        return self._rounded_down if self.best.changes else self.best.edges

    def near_feasible(self, adjust: str) -> None:
        """Solve the linked graph; given rounds, work on its odd cycles and then on its size."""
        linked, rounds, seed = link_couples(self._drawn, self.couples), self.rounds, self.seed
        lists = meta.preference_lists(linked.graph, seed)
        improving = rounds != 0 and not self.couples.outside
        trials = self._tries(_SPARING_WORK, _MOST_SPARING) if improving else 1
        leader = partition_linked(linked, lists, seed)

        def offer(shares: Shares) -> None:
            nonlocal leader
            rounding = Rounding(self.jobs, self.couples, linked, shares)
            placement = rounding.sparing(adjust, 0 if self.couples.outside else trials)
            if shares is leader or placement.merit >= self.best.merit:
                rounded_down = rounding.adjusted("down").edges
                self.best, self._rounded_down, leader = placement, rounded_down, shares

        offer(leader)
        # With strict lists every stable partition has the same size and the same odd cycles.
        if not improving or not lists.tied.any():
            return
        with self.watch.interruptible():
            for attempt in range(1, self._tries(_SEEDS_WORK, _MOST_SEEDS)):
                if self.best.changes and not self._relay().over():
                    other = (seed + attempt * 0x9E3779B9) % 2**32
                    lists = meta.preference_lists(linked.graph, other)
                    offer(partition_linked(linked, lists, other))
            if self.best.changes:
                offer(fewer_cycles(linked, leader, rounds, seed, self._relay()))
            for shares in search_linked(linked, leader, rounds, seed, self._relay()):
                offer(shares)

    def restore_capacities(self) -> None:
        """Give up any changes, at the price of blocking pairs."""
        self.best = Placement(self._within_capacities, {})
        self.blocking = find_blocking(self.jobs, self.couples, self.best.edges).total

    def stabilise(self) -> None:
        """Look for a stable matching at the original capacities, one move at a time."""
        jobs, couples, start = self.jobs, self.couples, self._within_capacities
        work = _STABILISING_WORK // 3 if self.best.changes else _STABILISING_WORK
        limits = self._tries(work, 20 + jobs.m // 10), self.seed, self.seat_bound, self.watch
        if couples.outside:
            start = stabilise(self._drawn, couples, start, *limits)
        edges = stabilise(jobs, couples, start, *limits)
        blocking = find_blocking(jobs, couples, edges).total
        if blocking and self.best.changes:
            return
        self.best, self.blocking = Placement(edges, {}), blocking
        if not blocking:
            self._place_more_singles()

    def solve_exactly(self, effort: float | None) -> None:
        """Run the exact model: with no `effort` given, only as far as it is cheap."""
        jobs, couples, best = self.jobs, self.couples, self.best
        is_stable = not (best.changes or self.blocking)
        if is_stable and len(best.edges) == self.seat_bound:
            return
        if effort is None:
            largest, effort = self._exact_budget()
            if model_size(jobs, couples) > largest:
                return
        limits = self.seat_bound, effort, self.seed, self.watch
        start = self._within_capacities
        answer = largest_stable(jobs, couples, start, len(start) + 1 if is_stable else 0, *limits)
        self.proved_bound = answer.bound
        if answer.edges is not None:
            self.best, self.blocking = Placement(answer.edges, {}), 0
            if not answer.finished:
                self._place_more_singles()
            return
        self.none_is_stable = answer.finished and not is_stable
        if self.blocking:
            counts = range(int(self.none_is_stable), self.blocking + 1)
            edges, self.fewest_blocking, _ = least_blocked(jobs, couples, start, counts, *limits)
            if edges is not None:
                blocking = find_blocking(jobs, couples, edges).total
                if (blocking, -len(edges)) < (self.blocking, -len(start)):
                    self.best, self.blocking = Placement(edges, {}), blocking

    def _place_more_singles(self) -> None:
        jobs, couples, edges = self.jobs, self.couples, self.best.edges
        if self.rounds != 0 and model_size(jobs, couples) <= LARGEST_MODEL:
            edges = search_around(jobs, couples, edges, self.rounds, self.seed, self._relay())
            self.best = Placement(edges, {})

    def _exact_budget(self) -> tuple[int, float]:
        if self.couples.outside:
            return _TO_AVOID_BLOCKING if self.blocking else _TO_PLACE_MORE_OUTSIDE_THE_CLASS
        return _TO_AVOID_CHANGES if self.best.changes else _TO_PLACE_MORE

    def _tries(self, work: int, most: int) -> int:
        return max(2, min(most, work // max(self.jobs.m, 1)))

    def _relay(self) -> Watch:
        size = len(self.best.edges)
        last_report = size, max(size, self.seat_bound)
        self.watch.report(*last_report)
        return _Relay(self.watch, last_report)


class _Relay(Watch):
    """Reports the residents placed so far, as a search's own sizes are those of another graph."""

    def __init__(self, watch: Watch, last_report: tuple[float, float]) -> None:
        super().__init__()
        self._watch, self._last_sent = watch, last_report

    def over(self) -> bool:
        return self._watch.over()

    def interruptible(self) -> Any:
        return self._watch.interruptible()

    def report(self, size: float, upper_bound: float) -> None:
        self._watch.report(*self._last_sent)
