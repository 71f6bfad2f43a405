"""A search's instance and objectives as an integer program."""

import math
from collections.abc import Iterator

import numpy as np

from pairwell.checks.moves import Moves
from pairwell.goals.engine.cpsat import CpSat
from pairwell.goals.engine.exact import Backend, LinearObjective
from pairwell.goals.engine.highs import solver_for
from pairwell.goals.engine.parts import Model
from pairwell.goals.engine.program import Sums
from pairwell.goals.rules.objectives import BLOCKING, SIZE
from pairwell.goals.rules.search import Search
from pairwell.goals.rules.stability import add_stability, has_rows
from pairwell.model.graph import Bools, Ints, ranges
from pairwell.rules.limits import Bundle, Company, Count

_FINEST_FILLING = 1 << 10


class Formulation:
    """The program for some of the edges. `order` has those, in the order of their variables."""

    def __init__(self, search: Search, within: Ints | None, *, may_block: bool = False) -> None:
        self._search, graph, objectives = search, search.instance.graph, search.objectives
        within = np.arange(graph.m) if within is None else within
        # The lottery: the solver meets the edges in an order that owes nothing to the input.
        lottery = np.argsort(np.random.PCG64(search.seed).random_raw(graph.n))
        self.order = within[np.lexsort(np.sort(lottery[np.array(graph.ends(within))], axis=0))]
        self.instance = instance = search.instance.keeping(self.order)
        self.program = instance.compiled.program
        size = self._size()
        blocking, has_stability = size * 0, search.is_stable and has_rows(instance)
        if has_stability:
            blocking = add_stability(instance, search.watch, may_block=may_block)
        # Without low ends stability is mostly clauses, on which CP-SAT propagates well.
        self.is_logic = has_stability and not (instance.tallies.low > 0).any()

        before, after = map(self._cost, objectives.before_wishes), map(self._cost, objectives.ranks)
        every = [blocking, -size, *before, instance.compiled.shortfall, *after]
        linear, pairs = (
            [sums.objective() for sums in every],
            min(instance.most_pairs, search.largest),
        )
        spans = [range(pairs * int(cost.weights.max(initial=0)) + 1) for cost in linear]
        spans[SIZE] = range(-pairs, 1)
        for at in BLOCKING, objectives.wishes_at:
            spans[at] = range(int(self.program.largest(every[at]).sum()) + 1)
        n_leading = objectives.wishes_at + 2
        self.model = Model(self.program, linear, spans, n_leading, is_for_cpsat=self.is_logic)

    def backend(self, held: tuple[int, ...] = ()) -> Backend:
        """Return a solver, with the first objectives held at these values."""
        objectives = list(self.model.objectives)
        backend = CpSat.of(self.program) if self.is_logic else solver_for(self.program, objectives)
        for objective, value in zip(objectives, held, strict=False):
            backend.hold(objective, value, value)
        return backend

    def decisions(self, edges: Ints) -> Bools:
        return self._search.instance.marked(edges)[self.order]

    def solution(self, edges: Ints) -> Ints:
        return self.program.completed(self.decisions(edges))

    def edges(self, solution: Ints) -> Ints:
        return np.sort(self.order[solution[: len(self.order)] > 0])

    def tie_breaks(self) -> list[LinearObjective]:
        """Return objectives that fill the places evenly, and then spread the ranks."""
        every = self._unevenness(), *map(self._cost, self._search.objectives.tie_breaks or ())
        return [sums.objective(lower_bound=0) for sums in every]

    def rule_out_moves(self, edges: Ints) -> bool:
        """For each pair that blocks, forbid all that its move depends on to be as it is now."""
        whole, graph = self._search.instance, self.instance.graph
        blocking, is_used = self._search.blocking(edges), whole.marked(edges)[self.order]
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
            return self._cost(np.ones(self._search.instance.graph.m, np.int64))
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
