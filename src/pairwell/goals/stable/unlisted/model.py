"""The best way to rearrange some of the agents, as an integer program."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from pairwell.goals.engine.cpsat import CpSat, indices, setting_of, weighted
from pairwell.goals.engine.exact import LinearObjective, Setting, minimise_in_turn
from pairwell.goals.engine.progress import Watch
from pairwell.model.graph import Bools, Floats, Graph, Ints

_TIDYING_EFFORT = 0.3  # for few halves, which nothing promises


class Part(NamedTuple):
    """Some agents with the edges around them. Amounts count `unit` to a whole pair."""

    graph: Graph  # only these edges
    unit: int
    fixed: Ints  # per edge: the amount that it keeps, or -1
    standing: Floats  # per agent: the least that it is sure of
    free: Bools
    blank_seats: Ints  # per agent: how many unnamed, blank partners it may take
    blank_score: float
    component: Ints
    most_blocking: int
    all_full: bool  # whether some best arrangement is known to fill every free agent
    now: Ints  # per edge: the amount that it has


class Solution(NamedTuple):
    amounts: Ints  # per edge
    blank: Ints  # per agent
    proved: list[int]  # the least values of the leading objectives, as far as they were proved
    finished: bool


class Model:
    """Blank pairs that would block are not counted, so an optimum is a bound on the market's."""

    def __init__(self, part: Part, lottery: Ints) -> None:
        """Everything is ordered by the `lottery`, so that the input's order favours nobody."""
        from ortools.sat.python import cp_model

        self.part, self.cp, self._sum = part, cp_model.CpModel(), cp_model.LinearExpr
        graph, unit = part.graph, part.unit
        ends = lottery[graph.a], lottery[graph.b]
        self._order = np.lexsort((np.maximum(*ends), np.minimum(*ends))).tolist()
        self._agents = np.flatnonzero(part.free)[np.argsort(lottery[part.free])].tolist()
        self._seats = np.minimum(graph.capacity, graph.degrees + part.blank_seats + 1).tolist()
        self._amount: dict[int, Any] = {}
        around: dict[int, list[tuple[float, Any]]] = defaultdict(list)
        self._ends = {}
        for edge in self._order:
            fixed = int(part.fixed[edge])
            self._amount[edge] = amount = self._integer(unit) if fixed < 0 else fixed
            both = (graph.a[edge], graph.score_a[edge]), (graph.b[edge], graph.score_b[edge])
            self._ends[edge] = [
                (int(v), s) for v, s in sorted(both, key=lambda end: lottery[end[0]])
            ]
            for agent, score in self._ends[edge] if fixed else ():
                around[agent].append((score, amount))
        self._blank = {v: self._integer(unit * int(part.blank_seats[v])) for v in self._agents}
        self._held = {
            v: self._totals(v, [*around[v], (part.blank_score, self._blank[v])])
            for v in self._agents
        }
        self._full: dict[tuple[int, float], Any] = {}
        self._blocks = [b for edge in self._order if (b := self._forbid_blocking(edge)) is not None]
        self.cp.add(self._sum.sum(self._blocks) <= part.most_blocking)

    def solve(
        self, costs: Sequence[Ints] | None, watch: Watch, seed: int, effort: float
    ) -> Solution | None:
        """Find the fewest blocking pairs; with `costs`, then the size, those, and few halves."""
        part, model = self.part, CpSat(self.cp)
        edges = [edge for edge in self._order if part.fixed[edge] < 0]
        amounts = [self._amount[edge] for edge in edges]
        objectives = self._objectives(amounts, None if costs is None else [t[edges] for t in costs])
        # An objective over no variables has its value already, and needs no search.
        searched = [objective for objective in objectives if len(objective.variables)]
        solution, hint, least = None, setting_of(amounts, part.now[edges]), list[int]()
        if searched:
            outcome = minimise_in_turn(model, searched, None, effort, watch, seed, hint=hint)
            if outcome.solution is None:
                return None
            solution, least = outcome.solution, list(outcome.values[: outcome.n_proved])
            hint = Setting(np.arange(len(solution)), solution)
        proved = []
        for objective in objectives:
            if len(objective.variables) and not least:
                break
            proved.append(least.pop(0) if len(objective.variables) else objective.constant)
        finished = len(proved) == len(objectives)

        every = [*amounts, *self._blank.values()]
        if finished and (solution is None or (solution[indices(every)] % part.unit).any()):
            halves = weighted([self._is_half(x) for x in every if part.unit > 1], lower_bound=0)
            tidy = minimise_in_turn(model, [halves], None, _TIDYING_EFFORT, watch, seed, hint=hint)
            solution = solution if tidy.solution is None else tidy.solution
        if solution is None:
            return None
        found, blank = part.fixed.copy(), np.zeros(part.graph.n, np.int64)
        found[edges] = solution[indices(amounts)]
        blank[self._agents] = solution[indices(self._blank.values())]
        return Solution(found, blank, proved, finished)

    def _objectives(self, amounts: list[Any], costs: list[Ints] | None) -> list[LinearObjective]:
        objectives = [weighted(self._blocks, lower_bound=0)]
        if costs is None:
            return objectives
        size, most = self._size(amounts)
        if self.part.all_full:
            objectives.append(weighted([], constant=-most))
        else:
            objectives.append(weighted([size], -1, lower_bound=-most))
        return objectives + [weighted(amounts, cost) for cost in costs]

    def _integer(self, most: int) -> Any:
        return self.cp.new_int_var(0, most, "")

    def _totals(self, agent: int, offers: list[tuple[float, Any]]) -> list[tuple[float, Any]]:
        """Return, for each score from the best down, the agent's load at that score or above."""
        totals: list[tuple[float, Any]] = []
        load: Any = 0
        for score, tie in groupby(sorted(offers, key=lambda o: -o[0]), lambda offer: offer[0]):
            load = load + self._sum.sum([amount for _, amount in tie])
            if len(totals) % 8 == 7:  # or long lists would make the model grow as their square
                load, so_far = self._integer(self.part.unit * self._seats[agent]), load
                self.cp.add(load == so_far)
            totals.append((score, load))
        seats = self.part.unit * self._seats[agent]
        self.cp.add_linear_constraint(load, seats * self.part.all_full, seats)
        return totals

    def _size(self, amounts: list[Any]) -> tuple[Any, int]:
        """Return the amount that the free agents share, and the most that their seats allow."""
        part, graph, kept = self.part, self.part.graph, self.part.fixed.clip(0)
        taken = kept[part.free[graph.a]].sum() + kept[part.free[graph.b]].sum()
        most = int(part.unit * sum(self._seats[v] for v in self._agents) - taken) // 2
        size = self.cp.new_int_var(most * part.all_full, most, "")
        if not part.all_full or part.unit * part.blank_seats[part.free].max(initial=0) > 1:
            self.cp.add(size == self._sum.sum(amounts + self._blank_pairs()))
        return size, most

    def _blank_pairs(self) -> list[Any]:
        """Every blank pair has two ends: on opposite sides, or else two different agents."""
        part, counts = self.part, []
        members: dict[int, list[int]] = defaultdict(list)
        for agent in self._agents:
            if part.blank_seats[agent]:
                members[part.component[agent]].append(agent)
        for agents in members.values():
            count = self._integer(part.unit * int(part.blank_seats[agents].sum()))
            counts.append(count)
            if (side := part.graph.side) is None:
                self.cp.add(self._sum.sum([self._blank[v] for v in agents]) == 2 * count)
                for v in agents:
                    if part.unit * part.blank_seats[v] > 1:
                        self.cp.add(self._blank[v] <= count)
            else:
                for on in side, ~side:
                    self.cp.add(self._sum.sum([self._blank[v] for v in agents if on[v]]) == count)
        return counts

    def _forbid_blocking(self, edge: int) -> Any:
        """An edge is wholly used, or one end is full of partners as good. Return the way out."""
        part, amount, ends = self.part, self._amount[edge], self._ends[edge]
        if part.fixed[edge] == part.unit or any(part.standing[v] >= score for v, score in ends):
            return None
        blocks = self._integer(1) if part.most_blocking else None
        excuse = 0 if blocks is None else blocks
        ends = [(v, score) for v, score in ends if part.free[v]]
        if single := all(self._seats[v] == 1 for v, _ in ends):
            loads = sum(self._load(*end) for end in ends) - (len(ends) - 1) * amount
            self.cp.add(loads + part.unit * excuse >= part.unit)
        if not single or part.unit > 1:
            full = sum(self._is_full(*end) for end in ends)
            self.cp.add(part.unit * (full + excuse) + amount >= part.unit)
        return blocks

    def _load(self, agent: int, score: float) -> Any:
        return next((load for at, load in reversed(self._held[agent]) if at >= score), 0)

    def _is_full(self, agent: int, score: float) -> Any:
        if (agent, score) not in self._full:
            self._full[agent, score] = full = self._integer(1)
            self.cp.add(self._load(agent, score) >= self.part.unit * self._seats[agent] * full)
        return self._full[agent, score]

    def _is_half(self, amount: Any) -> Any:
        odd = self._integer(1)
        self.cp.add(amount == 2 * self._integer(max(self._seats)) + odd)
        return odd
