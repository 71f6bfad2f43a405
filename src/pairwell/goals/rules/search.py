"""The best matching under all the rules.

Flows give a bound and, mostly, a good matching. Where the two differ, CP-SAT settles one figure
after another: the blocking pairs, the size, and then each tier of costs.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from pairwell.checks.moves import blocking_under_rules
from pairwell.goals.engine.cpsat import Outcome, maximise
from pairwell.goals.engine.progress import Watch
from pairwell.goals.rules.exact import RuleModel
from pairwell.goals.rules.exact_stability import Stability
from pairwell.goals.rules.flows import Dive, relaxed, totals
from pairwell.goals.rules.problem import Problem

if TYPE_CHECKING:
    from pairwell.model.graph import Ints

# The default work for one figure, in CP-SAT's deterministic seconds.
EFFORT = 10.0
# By default, CP-SAT is not asked to better a matching of a larger market.
_MOST_EDGES = 15_000
_BATCH = 500  # edges whose clauses are written between two looks at the clock

BLOCKING, SIZE, FIRST_TIER = range(3)


class Aims(NamedTuple):
    tiers: Sequence[Ints]  # costs per edge, minimised in turn among the largest matchings
    last: Sequence[Ints] | None = None  # after even filling; None where neither matters
    stable: bool = False
    ranks_from: int = 0  # the first of the tiers that are about ranks


class Search:
    """`figures` are those of `best`: its blocking pairs, minus its size, and its costs.

    `floor(i)` bounds figure i among the matchings whose earlier figures are as good as those.
    """

    def __init__(
        self, problem: Problem, aims: Aims, seed: int, watch: Watch, effort: float
    ) -> None:
        self.problem, self.aims, self.seed, self.watch = problem, aims, seed, watch
        self.effort = effort
        self.best: Ints | None = None
        self.figures: tuple[int, ...] = ()
        self.is_infeasible = False
        self.least_size = 0  # CP-SAT looks at no smaller matching
        self.largest = problem.graph.m  # no matching under the rules is larger, stable or not
        self._proved: dict[tuple[int, ...], int] = {}  # a floor, by the figures before it
        self._is_spent = False  # whether an easier search has already failed to prove `best`

    def with_stability(self) -> Search:
        """Go on to ask for stability too. What bounds all matchings bounds the stable ones."""
        aims = self.aims._replace(stable=True)
        # With limits the lists cannot be pruned, and CP-SAT gets far only in small markets.
        effort = self.effort / (4 if self.problem.limits else 1)
        stable = Search(self.problem, aims, self.seed, self.watch, effort)
        stable.largest, stable._proved = self.largest, {**self._proved}
        stable.offer(self.best)
        stable._is_spent = stable.figures == self.figures and self.effort < math.inf
        return stable

    def floor(self, at: int) -> int:
        floor = -self.largest if at == SIZE else 0
        return max(floor, self._proved.get(self.figures[:at], floor))

    @property
    def settled(self) -> int:
        """How many of the figures, from the first, are proved the best."""
        unproved = (at for at, figure in enumerate(self.figures) if figure > self.floor(at))
        return next(unproved, len(self.figures))

    @property
    def is_optimal(self) -> bool:
        return self.best is not None and self.settled == len(self.figures)

    def offer(self, edges: Ints | None) -> None:
        """Take a matching under the rules if it is better. The first of equals stays."""
        if edges is not None:
            blocking = len(self.blocking(edges)) if self.aims.stable else 0
            figures = blocking, *totals(edges, self.aims.tiers)
            if self.best is None or figures < self.figures:
                self.best, self.figures = edges, figures
                self.report()

    def report(self) -> None:
        self.watch.report(0 if self.best is None else len(self.best), self.largest)

    def by_flows(self) -> Ints | None:
        """Return the best matching that flows find, stable or not."""
        problem, tiers, last = self.problem, self.aims.tiers, self.aims.last
        found = relaxed(problem, tiers, self.seed, self.watch, last=last)
        if found is None:
            self.is_infeasible = True
            return None
        self.largest = found.bound
        if found.is_best:
            ideal = 0, *totals(found.edges, tiers)
            self._proved = {ideal[:at]: figure for at, figure in enumerate(ideal)}
        edges = Dive(problem, tiers, self.seed, self.watch, self.report).run(found.edges, last)
        self.offer(edges)
        return edges

    def exactly(self, within: Ints | None = None) -> None:
        """Go on with CP-SAT. `within` holds every edge of every stable matching, if known."""
        if self.is_optimal or self.is_infeasible or self._is_spent:
            return
        if self.best is None:
            stages = _Stages(self, np.arange(self.problem.graph.m))
            self.is_infeasible = stages.any_solution(math.inf) and self.best is None
            if self.best is None or self.is_optimal:
                return
        everything = np.arange(self.problem.graph.m)
        within = everything if within is None else within
        if not self._is_worth(within):
            return
        stages = _Stages(self, within, Stability if self.aims.stable else None)
        if self.figures[BLOCKING]:
            is_decided = stages.any_solution(self.effort)
            if self.figures[BLOCKING]:
                self.prove(BLOCKING, int(is_decided))
                if not self._is_worth(everything):
                    return
                stages = _Stages(self, everything, Stability, may_block=True)
        stages.run()

    def is_feasible(self) -> bool | None:
        """Whether the rules can be met; None if the effort did not tell."""
        if self.by_flows() is None and not self.is_infeasible:
            everything = _Stages(self, np.arange(self.problem.graph.m))
            if not everything.any_solution(self.effort):
                return None
        return self.best is not None

    def prove(self, at: int, floor: int) -> None:
        self._proved[self.figures[:at]] = max(floor, self.floor(at))

    def forget_proofs(self, largest: int) -> None:
        """The search saw only part of the market, in all of which no matching is larger."""
        self.largest, self._proved = largest, {}

    def _is_worth(self, edges: Ints) -> bool:
        if self.effort < math.inf and not (self.effort and len(edges) <= _MOST_EDGES):
            return False
        return not self.watch.over()

    def blocking(self, edges: Ints) -> Ints:
        return blocking_under_rules(self.problem.market, self.problem.shares(edges))


class _Stages:
    """One CP-SAT model of some of the edges, tightened after each figure."""

    def __init__(
        self,
        search: Search,
        within: Ints,
        stability: type[Stability] | None = None,
        *,
        may_block: bool = False,
    ) -> None:
        self.search, self.within = search, within
        self.model = RuleModel(search.problem.keeping(within), search.seed)
        self.model.cp.add(self.model.size >= search.least_size)
        self.blocked: Any = 0
        self._values: list[int] | None = None  # of every variable, in the best solution
        if stability:
            clauses, order = stability(self.model, may_block=may_block), self.model.order.tolist()
            for first in range(0, len(order), _BATCH):
                if search.watch.over():
                    break  # nothing is solved once the time is over
                clauses.forbid(order[first : first + _BATCH])
            self.blocked = clauses.blocked

    def any_solution(self, effort: float) -> bool:
        """Return whether it is now known if there is one."""
        search, model = self.search, self.model
        if search.best is not None:
            is_used = search.problem.marked(search.best)[self.within].tolist()
            for used, hint in zip(model.used, is_used, strict=True):
                model.cp.add_hint(used, hint)
        outcome = self._solve(model.cp, effort)
        return outcome.finished or outcome.values is not None

    def run(self) -> None:
        search, model, has_failed = self.search, self.model, False
        for at in range(len(search.figures)):
            if search.is_optimal and not self._values:
                return
            if at > SIZE:
                figure = model.cost(search.aims.tiers[at - FIRST_TIER][self.within])
            else:
                figure = -model.size if at == SIZE else self.blocked
            model.cp.add_linear_constraint(figure, search.floor(at), search.figures[at])
            if search.figures[at] > search.floor(at):
                # Under stability, ranks are seldom proved unless it is quickly.
                is_hard = search.aims.stable and at >= FIRST_TIER + search.aims.ranks_from
                outcome = self._minimise(
                    figure, search.effort / (5 if is_hard or has_failed else 1)
                )
                if outcome.values is not None:
                    search.prove(at, math.ceil(-outcome.bound - 1e-6))
                if not outcome.finished:
                    if has_failed or is_hard or search.watch.over():
                        return
                    has_failed = True  # nothing later can be proved now, so it gets one chance
            model.cp.add(figure == search.figures[at])
        if search.aims.last is not None and model.problem.graph.has_capacities:
            outcome = self._minimise(model.unevenness(), min(search.effort, EFFORT) / 10)
            if outcome.values is not None:
                search.best = self.within[model.edges(outcome.values)]

    def _minimise(self, figure: Any, effort: float) -> Outcome:
        cp = self.model.cp
        cp.clear_hints()
        cp.maximize(-figure)
        if values := self._completed():
            cp.proto.solution_hint.vars.extend(range(len(values)))
            cp.proto.solution_hint.values.extend(values)
        return self._solve(cp, effort)

    def _completed(self) -> list[int] | None:
        """Return a value for each variable that goes with the best matching."""
        search, model = self.search, self.model
        assert search.best is not None
        known = self._values or []
        is_whole = len(known) == len(model.cp.proto.variables)
        if is_whole and np.array_equal(self.within[model.edges(known)], search.best):
            return known
        fixed = model.cp.clone()
        is_used = search.problem.marked(search.best)[self.within].tolist()
        fixed.add_bool_and([x if on else ~x for x, on in zip(model.used, is_used, strict=True)])
        return maximise(fixed, search.watch, search.seed).values

    def _solve(self, cp: Any, effort: float) -> Outcome:
        search = self.search
        outcome = maximise(
            cp, search.watch, search.seed, effort=effort, report=lambda *_: search.report()
        )
        if outcome.values is not None:
            self._values = outcome.values
            search.offer(self.within[self.model.edges(outcome.values)])
        return outcome
