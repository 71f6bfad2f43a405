"""Strong stability in one pool, by CP-SAT on the entries that the proposals left."""

import math
from typing import Any

import numpy as np

from pairwell.goals.engine.cpsat import CpSat
from pairwell.goals.engine.exact import minimise_in_turn
from pairwell.goals.engine.progress import Watch
from pairwell.kernels.indifference import Table
from pairwell.model.errors import InputError
from pairwell.model.graph import Ints


def strongly_stable_entries(table: Table, seed: int, watch: Watch) -> Ints | None:
    """Return the entries in use, or None if it is proved that no matching is strongly stable."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    uncut = np.arange(len(table.other)) < np.repeat(table.stop, np.diff(table.start))
    live = np.flatnonzero(uncut & uncut[table.mirror])
    edges = [
        (i, j) for i, j in zip(live.tolist(), table.mirror[live].tolist(), strict=True) if i < j
    ]
    used: dict[int, Any] = {}
    for i, j in edges:
        used[i] = used[j] = model.new_bool_var("")

    # Per entry: whether its agent is full without any entry as bad, and without any worse.
    loses: dict[int, Any] = {}
    content: dict[int, Any] = {}
    tie = np.cumsum(table.tied == 0).tolist()
    for v, row in enumerate(np.split(live, np.searchsorted(live, table.start[1:-1]))):
        entries = row.tolist()
        # Every strongly stable matching gives v as many partners as the proposals did.
        model.add(sum(used[i] for i in entries) == int(table.held[v]))
        full = model.new_constant(int(table.held[v] == table.capacity[v]))
        for k in reversed(range(len(entries))):
            i = entries[k]
            if i == entries[-1] or tie[i] != tie[entries[k + 1]]:
                worse, full = full, model.new_bool_var("")
                model.add_implication(full, worse)
            content[i], loses[i] = worse, full
            model.add_implication(full, ~used[i])
    for i, j in edges:
        model.add_bool_or(used[i], content[i], loses[j])
        model.add_bool_or(used[i], content[j], loses[i])

    outcome = minimise_in_turn(CpSat(model), (), None, math.inf, watch, seed)
    if outcome.solution is not None:
        return np.array([i for i, _ in edges if outcome.solution[used[i].index]], np.int64)
    if outcome.is_infeasible:
        return None
    raise InputError(
        "The search ended before it could tell whether a strongly stable matching exists. "
        "Give it more time, or ask for weak stability."
    )
