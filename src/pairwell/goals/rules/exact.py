"""Going on from a search's best matching with the integer program."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from pairwell.checks.moves import Moves
from pairwell.goals.engine.compiler import compiled
from pairwell.goals.engine.cpsat import CpSat
from pairwell.goals.engine.exact import Backend, LinearObjective, Outcome, Setting, minimise_in_turn
from pairwell.goals.engine.highs import solver_for
from pairwell.goals.engine.program import Sums
from pairwell.goals.rules.objectives import BLOCKING
from pairwell.goals.rules.search import Search
from pairwell.goals.rules.stabilising import stabilise
from pairwell.goals.rules.stability import add_stability, has_rows
from pairwell.model.graph import Ints, ranges
from pairwell.rules.limits import Bundle, Company, Count

# The default work for one objective, in CP-SAT's deterministic seconds.
EFFORT = 10.0
# With that effort, the program is not asked to better a matching of a larger market.
_MOST_EDGES = 60_000
_MOST_EDGES_IF_STABLE = 15_000
_WORK_PER_ROUND = 0.02  # at least, when blocking pairs are ruled out as they turn up
_FINEST_FILLING = 1 << 10


def find_any(search: Search, effort: float) -> None:
    """Find a matching under the rules, or prove that there is none."""
    if search.best is None and not search.is_infeasible:
        search.is_infeasible = _Model(search, None).solve([], effort).is_infeasible


def improve_exactly(search: Search, effort: float, within: Ints | None = None) -> None:
    """`within` holds every edge of every stable matching, if that is known."""
    if search.best is None or search.is_optimal or not _is_worth(search, effort, within):
        return
    if search.is_stable and not has_rows(search.instance):
        _improve_lazily(search, effort)
        return
    model = _Model(search, within)
    if search.values[BLOCKING]:
        if not search.lower_bound(BLOCKING) and model.solve([], effort).is_infeasible:
            search.prove((), 1)
        if search.values[BLOCKING]:
            if not _is_worth(search, effort, None):
                return
            model = _Model(search, None, may_block=True)
    model.solve(model.objectives(effort), 2 * effort)
    if search.is_optimal and search.objectives.tie_breaks is not None:
        model.break_ties(min(effort, EFFORT) / 10)


def _is_worth(search: Search, effort: float, within: Ints | None) -> bool:
    edges = search.instance.graph.m if within is None else len(within)
    most = _MOST_EDGES_IF_STABLE if search.is_stable else _MOST_EDGES
    return effort > 0 and edges <= most * max(effort / EFFORT, 1) and not search.watch.over()


def _improve_lazily(search: Search, effort: float) -> None:
    """Solve with no rows for stability, rule out the moves that block, and solve again."""
    model = _Model(search, None)
    while effort > 0 and not (search.values[BLOCKING] or search.is_optimal or search.watch.over()):
        outcome = model.solve(model.objectives(effort), effort)
        effort -= outcome.work + _WORK_PER_ROUND
        edges = model.edges(outcome)
        if not model.rule_out_moves(edges):
            return
        stabilise(search, edges)


class _Model:
    """The program for some of the edges. `order` has those, in the order of their variables."""

    def __init__(self, search: Search, within: Ints | None, *, may_block: bool = False) -> None:
        self.search, graph = search, search.instance.graph
        within = np.arange(graph.m) if within is None else within
        # The lottery: the solver meets the edges in an order that owes nothing to the input.
        lot = np.argsort(np.random.PCG64(search.seed).random_raw(graph.n))
        self.order = within[np.lexsort(np.sort(lot[np.array(graph.ends(within))], axis=0))]
        self.instance = instance = search.instance.keeping(self.order)
        limits = compiled(instance.graph, instance.limits)
        self.program, self.shortfall = limits.program, limits.shortfall
        self.size = self._cost(np.ones(graph.m, np.int64))
        self.program.require_at_most(-self.size, -search.least_size)
        self.blocking = self.size * 0
        self.has_stability = search.is_stable and has_rows(instance)
        if self.has_stability:
            self.blocking = add_stability(instance, limits, search.watch, may_block=may_block)

    def objectives(self, effort: float) -> list[LinearObjective]:
        search, objectives = self.search, self.search.objectives
        before = [self.blocking, -self.size, *map(self._cost, objectives.before_wishes)]
        # Under stability, ranks are seldom proved unless it is quickly.
        for_ranks = effort / 5 if search.is_stable else effort
        objective = partial(Sums.objective, lower_bound=search.bound_after)
        return [
            *(objective(sums, effort=effort) for sums in (*before, self.shortfall)),
            *(objective(self._cost(cost), effort=for_ranks) for cost in objectives.ranks),
        ]

    def solve(self, objectives: list[LinearObjective], budget: float) -> Outcome:
        """With no objectives, look for any solution. The search gets what is found and proved."""
        search, best = self.search, self._best()
        outcome = minimise_in_turn(
            self._backend(objectives),
            objectives,
            best if objectives else None,
            budget,
            search.watch,
            search.seed,
            hint=best,
            report=lambda *_: search.report(),
        )
        if outcome.solution is not None:
            search.offer(self.edges(outcome))
            for at, bound in enumerate(outcome.lower_bounds[: len(search.values)]):
                search.prove(outcome.values[:at], int(bound))
        return outcome

    def edges(self, outcome: Outcome) -> Ints:
        assert outcome.solution is not None
        return np.sort(self.order[outcome.solution[: len(self.order)] > 0])

    def break_ties(self, effort: float) -> None:
        """Among the best matchings, take one that fills the places evenly and spreads the ranks."""
        search = self.search
        tie_breaks = [self._unevenness(), *map(self._cost, search.objectives.tie_breaks or ())]
        last = [sums.objective(lower_bound=0, effort=effort) for sums in tie_breaks]
        edges = self.edges(self.solve([*self.objectives(0), *last], effort))
        if search.values_of(edges) == search.values:
            search.best = edges

    def rule_out_moves(self, edges: Ints) -> bool:
        """For each pair that blocks, forbid all that its move depends on to be as it is now."""
        whole, graph = self.search.instance, self.instance.graph
        blocking, is_used = self.search.blocking(edges), whole.marked(edges)[self.order]
        moves = Moves(whole.market, whole.shares(edges)).of(blocking)
        for *pair, move in zip(*whole.market.graph.ends(blocking), moves, strict=True):
            agents = {
                *pair,
                *(v for held in move.dropped or () for v in (held.holder, held.partner)),
            }
            agents.update(*(some for some in self._bound_together() if agents.intersection(some)))
            near = np.unique(graph.edges_at(sorted(agents)))
            alike = Sums.by_row(near * 0, near, 1, np.where(is_used[near], 1, -1))
            self.program.require_at_most(alike, int(is_used[near].sum()) - 1)
        return len(blocking) > 0

    def _bound_together(self) -> Iterator[tuple[int, ...]]:
        for limit in self.instance.limits:
            if isinstance(limit, Bundle):
                yield limit.pair
            elif isinstance(limit, Company):
                yield limit.who, *limit.others
            elif isinstance(limit, Count) and limit.is_joint:
                yield limit.holders or ()

    def _backend(self, objectives: list[LinearObjective]) -> Backend:
        if self.has_stability:
            return CpSat.of(self.program)
        return solver_for(self.program, objectives)

    def _best(self) -> Setting | None:
        if self.search.best is None:
            return None
        values = self.program.completed(self.search.instance.marked(self.search.best)[self.order])
        return Setting(np.arange(len(values)), values)

    def _cost(self, cost: Ints) -> Sums:
        variables = np.arange(len(self.order))
        return Sums.by_row(variables * 0, variables, 1, cost[self.order])

    def _unevenness(self) -> Sums:
        """Return the sum of load² / capacity, scaled: seat k costs (2k - 1) / capacity."""
        graph = self.instance.graph
        places = np.flatnonzero(graph.capacity > 1)
        capacity = graph.capacity[places]
        seats = np.minimum(capacity, graph.degrees[places])
        place, seat = np.repeat(np.arange(len(places)), seats), ranges(seats * 0, seats)
        edges, owner = graph.edges_at(places), np.arange(len(places)).repeat(graph.degrees[places])
        load = Sums.by_row(owner, edges, len(places))
        is_taken = self.program.add_flags(len(seat), lambda values: load.at(values)[place] > seat)
        self.program.require_equal(load, Sums.by_row(place, is_taken, len(places)))
        scale = min(math.lcm(*set(capacity.tolist())), _FINEST_FILLING)
        return Sums.of(is_taken) * ((2 * seat + 1) * scale // capacity[place])
