"""Going on from a search's best matching with the integer program."""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from pairwell.checks.moves import Moves
from pairwell.goals.engine.compiler import compiled
from pairwell.goals.engine.cpsat import CpSat
from pairwell.goals.engine.exact import LinearObjective, Outcome, Setting, minimise_in_turn
from pairwell.goals.engine.highs import solver_for
from pairwell.goals.engine.program import Sums
from pairwell.goals.engine.weighting import Weighting
from pairwell.goals.rules.objectives import BLOCKING, SIZE
from pairwell.goals.rules.search import Search
from pairwell.goals.rules.stabilising import stabilise
from pairwell.goals.rules.stability import add_stability, has_rows
from pairwell.model.graph import Ints, ranges
from pairwell.rules.limits import Bundle, Company, Count

# The default work, in CP-SAT's deterministic seconds.
EFFORT = 5.0
# With that effort, the program is not asked to better a matching of a larger market.
_MOST_EDGES = 60_000
_MOST_EDGES_IF_STABLE = 15_000
_WORK_PER_ROUND = 0.02  # at least, when blocking pairs are ruled out as they turn up
TINY = 300  # edges; in larger markets flows break the ties
_FINEST_FILLING = 1 << 10


def find_any(search: Search, effort: float) -> None:
    """Find a matching under the rules, or prove that there is none."""
    if search.best is None and not search.is_infeasible:
        search.is_infeasible = _Model(search, None).find_any(effort)


def improve_exactly(search: Search, effort: float, within: Ints | None = None) -> None:
    """`within` holds every edge of every stable matching, if that is known."""
    if search.is_optimal or search.is_infeasible or not _is_worth(search, effort, within):
        return
    if search.is_stable and not has_rows(search.instance):
        _improve_lazily(search, effort)
        return
    model = _Model(search, within)
    if search.best is None:
        search.is_infeasible = model.improve(effort, None).is_infeasible
    elif not search.values[BLOCKING]:
        model.improve(effort, search.best)
    else:
        if not search.lower_bound(BLOCKING) and model.improve(effort, None).is_infeasible:
            search.prove((), [1])
        if search.values[BLOCKING] and _is_worth(search, effort, None):
            model = _Model(search, None, may_block=True)
            model.improve(effort, search.best)
    if search.is_optimal and search.objectives.tie_breaks is not None and len(model.order) <= TINY:
        model.break_ties(EFFORT / 10)


def _is_worth(search: Search, effort: float, within: Ints | None) -> bool:
    edges = search.instance.graph.m if within is None else len(within)
    most = _MOST_EDGES_IF_STABLE if search.is_stable else _MOST_EDGES
    return effort > 0 and edges <= most * max(effort / EFFORT, 1) and not search.watch.over()


def _improve_lazily(search: Search, effort: float) -> None:
    """Solve with no rows for stability, rule out the moves that block, and solve again."""
    model = _Model(search, None)
    while effort > 0 and not (search.values[BLOCKING] or search.is_optimal or search.watch.over()):
        edges, work, _ = model.improve(effort, search.best)
        assert edges is not None
        effort -= work + _WORK_PER_ROUND
        if not model.rule_out_moves(edges):
            return
        stabilise(search, edges)


class _Improved(NamedTuple):
    edges: Ints | None  # the program's best, which may have blocking pairs that it has no rows for
    work: float
    is_infeasible: bool = False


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
        self.program, objectives = limits.program, search.objectives
        size = self._size()
        blocking = size * 0
        if search.is_stable and has_rows(instance):
            blocking = add_stability(instance, limits, search.watch, may_block=may_block)
        # Without low ends stability is mostly clauses, on which CP-SAT propagates well.
        self.is_logic = (
            search.is_stable and has_rows(instance) and not (instance.tallies.low > 0).any()
        )
        before, after = map(self._cost, objectives.before_wishes), map(self._cost, objectives.ranks)
        every = [blocking, -size, *before, limits.shortfall, *after]
        self.objectives = [sums.objective() for sums in every]
        pairs = min(instance.most_pairs, search.largest)
        self._ranges = [range(int(self.program.largest(sums).sum()) + 1) for sums in every]
        for at, objective in enumerate(self.objectives):
            if at not in (BLOCKING, objectives.wishes_at):
                self._ranges[at] = range(pairs * int(objective.weights.max(initial=0)) + 1)
        self._ranges[SIZE] = range(-pairs, 1)

    def find_any(self, effort: float) -> bool:
        """Return whether it is proved that there is no solution."""
        outcome = self._solve([], (), None, effort)
        if outcome.solution is not None:
            self.search.offer(self._edges(outcome.solution))
        return outcome.is_infeasible

    def improve(self, effort: float, start: Ints | None) -> _Improved:
        """Minimise the objectives in stages. The search gets what is found and proved."""
        search, work, first = self.search, 0.0, 0
        while first < len(self.objectives) and work < effort and not search.watch.over():
            values = () if start is None else self._values(start)
            if values and values[first] == search.bound_after(values[:first]):
                first += 1
                continue
            stage, held = self._stage(first), values[:first]
            total = stage.total(partial(search.bound_after, held))
            is_late = first > search.objectives.wishes_at + 1
            share = min(effort - work, max(work, effort / 10)) if is_late else effort - work
            outcome = self._solve([total], held, start, share)
            work += outcome.work
            if outcome.solution is None:
                return _Improved(None, work, outcome.is_infeasible)
            search.offer(start := self._edges(outcome.solution))
            search.prove(held, stage.bounds(int(outcome.lower_bounds[0])))
            first += len(stage.weights)
        return _Improved(start, work)

    def break_ties(self, effort: float) -> None:
        """Among the best matchings, take one that fills the places evenly and spreads the ranks."""
        search = self.search
        tie_breaks = [self._unevenness(), *map(self._cost, search.objectives.tie_breaks or ())]
        last = [sums.objective(lower_bound=0) for sums in tie_breaks]
        if (solution := self._solve(last, search.values, search.best, effort).solution) is not None:
            search.offer(self._edges(solution), is_tidier=True)

    def _stage(self, first: int) -> Weighting:
        """The first cost of ranks ends a stage, as finer ones would make its proof harder."""
        after_ranks = self.search.objectives.wishes_at + 2
        some = slice(first, after_ranks if first < after_ranks else None)
        return Weighting.of(self.objectives[some], self._ranges[some])

    def _solve(
        self, goals: list[LinearObjective], held: tuple[int, ...], start: Ints | None, effort: float
    ) -> Outcome:
        """`held` has the most that each of the first objectives may be."""
        search = self.search
        backend = (
            CpSat.of(self.program) if self.is_logic else solver_for(self.program, self.objectives)
        )
        for at, value in enumerate(held):
            backend.hold(self.objectives[at], search.bound_after(held[:at]), value)
        setting = None
        if start is not None:
            setting = Setting(np.arange(len(self.program.upper)), self._completed(start))
        return minimise_in_turn(
            backend,
            goals,
            setting,
            effort,
            search.watch,
            search.seed,
            report=lambda *_: search.report(),
        )

    def _completed(self, edges: Ints) -> Ints:
        return self.program.completed(self.search.instance.marked(edges)[self.order])

    def _values(self, edges: Ints) -> tuple[int, ...]:
        solution = self._completed(edges)
        return tuple(objective.value(solution) for objective in self.objectives)

    def _edges(self, solution: Ints) -> Ints:
        return np.sort(self.order[solution[: len(self.order)] > 0])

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

    def _size(self) -> Sums:
        """Count the seats less the empty ones: a simplex is far quicker with costs from 0 up."""
        graph = self.instance.graph
        if graph.side is None:
            return self._cost(np.ones(self.search.instance.graph.m, np.int64))
        seats = np.minimum(graph.capacity, graph.degrees)
        is_b = seats[graph.side].sum() < seats[~graph.side].sum()
        load = Sums.by_row(graph.b if is_b else graph.a, np.arange(graph.m), graph.n)
        room = np.where(graph.side == is_b, seats, 0)
        empty = self.program.add_excess(room - load)
        self.program.require_equal(load + empty, room)
        return -empty + room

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
