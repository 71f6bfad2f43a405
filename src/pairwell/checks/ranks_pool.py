"""A better matching in one pool, by an integer program written from the definition."""

from collections.abc import Iterable
from functools import partial
from itertools import chain
from typing import Any

import numpy as np

from pairwell.checks.patience import within
from pairwell.model.graph import Bools, Graph, Ints


def better_in_pool(graph: Graph, used: Bools, costs: Iterable[Ints], effort: float) -> Ints | None:
    """Ask for a lower total in each cost in turn, with the earlier ones held where they are."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    taken = [model.new_bool_var("") for _ in range(graph.m)]
    at: list[list[Any]] = [[] for _ in range(graph.n)]
    for pairing, a, b in zip(taken, graph.a.tolist(), graph.b.tolist(), strict=True):
        at[a].append(pairing)
        at[b].append(pairing)
    for pairings, capacity in zip(at, graph.capacity.tolist(), strict=True):
        model.add(cp_model.LinearExpr.sum(pairings) <= capacity)

    for cost in chain([np.full(graph.m, -1)], costs):
        total, held = cp_model.LinearExpr.weighted_sum(taken, cost.tolist()), int(cost[used].sum())
        model.add(total <= held)
        if held == 0 and (cost >= 0).all():
            continue
        model.minimize(total)
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.linearization_level = 2
        solver.parameters.max_deterministic_time = effort
        solver.parameters.catch_sigint_signal = False
        status = within(None, partial(solver.solve, model), solver.stop_search)
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            rival = np.flatnonzero(list(solver.response_proto.solution))
            if cost[rival].sum() < held:
                return rival
        effort -= solver.response_proto.deterministic_time
        if effort <= 0:
            break
    return None
