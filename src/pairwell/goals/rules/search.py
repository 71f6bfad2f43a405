"""The state of a search under rules: the best matching so far, and what has been proved."""

from __future__ import annotations

from operator import le

from pairwell.checks.moves import blocking_under_rules
from pairwell.goals.engine.progress import Watch
from pairwell.goals.rules.diving import Dive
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
        self.least_size = 0  # the exact model looks at no smaller matching
        self.largest = instance.graph.m  # no matching under the rules is larger, stable or not
        # Some first values, and a bound on the next for all matchings that are no worse in any.
        self._proofs: list[tuple[tuple[int, ...], int]] = []

    def offer(self, edges: Ints | None) -> None:
        """Take a matching under the rules if it is better. The first of equals stays."""
        if edges is not None and edges is not self.best:
            values = self.values_of(edges)
            if self.best is None or values < self.values:
                self.best, self.values = edges, values
                self.report()

    def values_of(self, edges: Ints) -> tuple[int, ...]:
        blocking = len(self.blocking(edges)) if self.is_stable else 0
        return self.objectives.values(edges, self.instance.shortfall(edges), blocking)

    def blocking(self, edges: Ints) -> Ints:
        return blocking_under_rules(self.instance.market, self.instance.shares(edges))

    def report(self) -> None:
        self.watch.report(0 if self.best is None else len(self.best), self.largest)

    def by_flows(self) -> None:
        """Take bounds from the relaxation, and a matching from a dive."""
        relaxation = Relaxation(self.instance, self.objectives, self.seed, self.watch)
        if (relaxed := relaxation.best(break_ties=True)) is None:
            self.is_infeasible = True
            return
        self.largest = relaxed.bound
        if relaxed.is_best:
            ideal = relaxation.values(relaxed.edges)
            for at, value in enumerate(ideal):
                self.prove(ideal[:at], value)
        dive = Dive(relaxation, self.report)
        dive.descend(relaxed.edges)
        dive.reconsider()
        self.offer(dive.break_ties())

    # What is proved

    def prove(self, earlier: tuple[int, ...], bound: int) -> None:
        self._proofs.append((earlier, bound))

    def learn_from(self, other: Search) -> None:
        """Take over from a search that ignored stability: its bounds hold here too."""
        self.largest, self._proofs = other.largest, [*self._proofs, *other._proofs]
        self.offer(other.best)

    def forget_proofs(self, largest: int) -> None:
        """The search saw only part of the market, in all of which no matching is larger."""
        self.largest, self._proofs = largest, []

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
