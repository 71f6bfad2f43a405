"""The state of a search under rules: the best matching so far, and what has been proved."""

from __future__ import annotations

from collections.abc import Sequence
from operator import le

from pairwell.checks.moves import blocking_under_rules
from pairwell.goals.engine.progress import Watch
from pairwell.goals.rules.diving import dived, tidied
from pairwell.goals.rules.instance import Instance
from pairwell.goals.rules.objectives import SIZE, Objectives
from pairwell.goals.rules.relaxation import Relaxation
from pairwell.model.graph import Ints


class Search:
    """`values` are those of `best`, in the order of `Objectives`."""

    def __init__(
        self,
        instance: Instance,
        objectives: Objectives,
        seed: int,
        watch: Watch,
        *,
        is_stable: bool = False,
    ) -> None:
        self.instance, self.objectives, self.seed, self.watch = instance, objectives, seed, watch
        self.is_stable = is_stable  # whether blocking pairs count
        self.best: Ints | None = None
        self.values: tuple[int, ...] = ()
        self.is_infeasible = False
        self.largest = instance.graph.m  # no matching under the rules is larger, stable or not
        self._relaxation = Relaxation(instance, objectives, seed, watch)
        self._is_relaxed = False
        self._relaxed: Ints | None = None  # the relaxation's matching, if it breaks a rule
        # Some first values, and a bound on the next for all matchings that are no worse in any.
        self._proofs: list[tuple[tuple[int, ...], int]] = []

    def offer(self, edges: Ints | None, *, is_tidier: bool = False) -> None:
        """Take a matching under the rules if it is better, or as good and breaks ties better."""
        if edges is not None and edges is not self.best:
            values = self.values_of(edges)
            if self.best is None or values < self.values or (is_tidier and values == self.values):
                self.best, self.values = edges, values
                self.report()

    def values_of(self, edges: Ints) -> tuple[int, ...]:
        blocking = len(self.blocking(edges)) if self.is_stable else 0
        return self.objectives.values(edges, self.instance.shortfall(edges), blocking)

    def blocking(self, edges: Ints) -> Ints:
        return blocking_under_rules(self.instance.market, self.instance.shares(edges))

    def report(self) -> None:
        with self.watch.interruptible():
            self.watch.report(0 if self.best is None else len(self.best), self.largest)

    def relax(self) -> None:
        """Take bounds from the relaxation, and its matching if that keeps all the rules."""
        if self._is_relaxed:
            return
        if (relaxed := self._relaxation.best(break_ties=True)) is None:
            self.is_infeasible = self._is_relaxed = True
            return
        self.largest, self._relaxed = relaxed.bound, relaxed.edges
        if relaxed.is_best:
            self.prove((), self._relaxation.values(relaxed.edges))
        if self.instance.allows(relaxed.edges):
            self.offer(relaxed.edges)
            self._relaxed = None
        self._is_relaxed = True
        self.report()

    def dive(self, *, is_thorough: bool) -> None:
        """Go from the relaxation's matching to one that keeps all the rules."""
        if self._relaxed is not None and not (self.is_optimal or self.is_infeasible):
            self.offer(dived(self._relaxation, self._relaxed, self.report, is_thorough=is_thorough))

    def tidy(self) -> None:
        """Let a flow break the ties, with the same places open and the same people together."""
        if self._relaxed is not None and self.best is not None:
            self.offer(tidied(self._relaxation, self.best), is_tidier=True)

    # What is proved

    def prove(self, held: tuple[int, ...], bounds: Sequence[int]) -> None:
        """Note that no matching that is as good in the first values has better next ones."""
        for at, bound in enumerate(bounds):
            self._proofs.append(((*held, *bounds[:at]), bound))

    def learn_from(self, other: Search) -> None:
        """Take over from a search that ignored stability: its bounds hold here too."""
        self.largest, self._proofs = other.largest, [*self._proofs, *other._proofs]
        self.offer(other.best)

    def bound_after(self, earlier: tuple[int, ...]) -> int:
        """Bound the next value, for the matchings that are no worse in any of these first ones."""
        bounds = [
            bound
            for given, bound in self._proofs
            if len(given) == len(earlier) and all(map(le, earlier, given))
        ]
        return max([-self.largest if len(earlier) == SIZE else 0, *bounds])

    def lower_bound(self, at: int) -> int:
        return self.bound_after(self.values[:at])

    @property
    def n_proved(self) -> int:
        """How many of the values, from the first, are proved the best."""
        unproved = (at for at, value in enumerate(self.values) if value > self.lower_bound(at))
        return next(unproved, len(self.values))

    @property
    def is_optimal(self) -> bool:
        return self.best is not None and self.n_proved == len(self.values)
