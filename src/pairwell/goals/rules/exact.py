"""The rules for CP-SAT."""

import math
from typing import Any

import numpy as np

from pairwell.goals.rules.problem import Problem
from pairwell.model.graph import Ints

_FINEST_FILLING = 1 << 16


class RuleModel:
    """A Boolean per edge, under the capacities and the limits."""

    def __init__(self, problem: Problem, seed: int = 0) -> None:
        from ortools.sat.python import cp_model

        self.problem, self.cp, self._library = problem, cp_model.CpModel(), cp_model
        graph = problem.graph
        # The lottery: the solver meets agents and edges in an order that owes nothing to the input.
        self.agents = np.argsort(np.random.PCG64(seed).random_raw(graph.n))
        lot = np.argsort(self.agents)
        self.order = np.lexsort(np.sort([lot[graph.a], lot[graph.b]], axis=0))
        made = [self.cp.new_bool_var("") for _ in range(graph.m)]
        self.used = [made[at] for at in np.argsort(self.order).tolist()]
        self.size = self.total(self.order)
        self.cp.add_bool_and([self.used[e] for e in np.flatnonzero(problem.is_fixed).tolist()])
        for v in self.agents.tolist():
            if len(problem.at[v]) > graph.capacity[v]:
                self.cp.add(self.total(problem.at[v]) <= int(graph.capacity[v]))
        for limit in problem.limits:
            load, is_open = self.total(limit.edges), self.cp.new_bool_var("")
            if limit.may_close:
                for edge in limit.edges.tolist():
                    self.cp.add_implication(self.used[edge], is_open)
                seats = (
                    int(graph.capacity[list(limit.agents)].sum()) if limit.agents else limit.high
                )
                self.cp.add(load <= min(seats, len(limit.edges)) * is_open)
            else:
                self.cp.add(is_open == 1)
            self.cp.add(load >= limit.low * is_open)
            self.cp.add(load <= limit.high)

    def total(self, edges: Ints | list[int]) -> Any:
        return self._library.LinearExpr.sum([self.used[edge] for edge in edges])

    def cost(self, tier: Ints) -> Any:
        return self._library.LinearExpr.weighted_sum(self.used, tier.tolist())

    def edges(self, values: list[int]) -> Ints:
        return np.sort(self.order[np.flatnonzero(values[: len(self.order)])])

    def unevenness(self) -> Any:
        """Return the sum of load² / capacity, scaled to whole numbers."""
        capacity, terms = self.problem.graph.capacity.tolist(), []
        places = [v for v in self.agents.tolist() if capacity[v] > 1]
        scale = min(math.lcm(*{capacity[v] for v in places}), _FINEST_FILLING)
        for v in places:
            most = min(capacity[v], len(self.problem.at[v]))
            load, square = (self.cp.new_int_var(0, top, "") for top in (most, most**2))
            self.cp.add(load == self.total(self.problem.at[v]))
            for k in range(1, most + 1):
                self.cp.add(square >= (2 * k - 1) * load - k * (k - 1))
            terms.append(max(scale // capacity[v], 1) * square)
        return sum(terms)
