"""Does any arrangement under the rules place more, or as many with better ranks?"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from pairwell.checks.ranks import better_matching
from pairwell.checks.ranks_pool import solved
from pairwell.checks.rules import Bars, is_across, needs_whole_pairs, rows
from pairwell.model.graph import Ints
from pairwell.model.market import MarketData

# In CP-SAT's deterministic seconds.
_EFFORT = 30.0


class Undecided(Exception):
    """The search found no better arrangement, and did not prove that there is none."""


def repeat_tiers(market: MarketData) -> Iterator[Ints]:
    """Yield the costs of `not_again`: the fewest repeats, and then the oldest."""
    if market.rules.not_again:
        bars = Bars(market)
        met = np.array([bars.last_met(u, v) for _, u, v in _all_rows(market)], np.int64)
        yield from (np.sign(met), met)


def better_under_rules(market: MarketData, edges: Ints, tiers: Iterable[Ints]) -> Ints | None:
    """Return a larger matching, or one as large that costs less in the first tier that differs."""
    bars, graph = Bars(market), market.graph
    allowed = [row for row in _all_rows(market) if not bars.against(*row[1:])]
    if needs_whole_pairs(market):
        return _by_program(market, allowed, edges, tiers)
    fixed = np.array([edge for edge, u, v in allowed if bars.is_fixed(u, v)], np.int64)
    free = np.setdiff1d(np.array([edge for edge, _, _ in allowed], np.int64), fixed)
    room = graph.capacity - np.bincount(np.concatenate(graph.ends(fixed)), minlength=graph.n)
    rest = replace(graph.keeping(free), capacity=room)
    rival = better_matching(rest, np.flatnonzero(np.isin(free, edges)), (t[free] for t in tiers))
    return None if rival is None else np.union1d(free[rival], fixed)


def _all_rows(market: MarketData) -> Iterator[tuple[int, int, int]]:
    return rows(market, np.arange(market.n_edges))


def _by_program(
    market: MarketData, allowed: list[tuple[int, int, int]], edges: Ints, tiers: Iterable[Ints]
) -> Ints | None:
    """Ask for a lower total in each tier in turn, with the earlier ones held where they are."""
    from ortools.sat.python import cp_model

    model = cp_model.CpModel()
    taken = [model.new_bool_var("") for _ in allowed]
    _add_rules(model, market, allowed, taken)
    numbers, effort = np.array([edge for edge, _, _ in allowed], np.int64), _EFFORT
    for tier in chain([np.full(market.n_edges, -1)], tiers):
        total = cp_model.LinearExpr.weighted_sum(taken, tier[numbers].tolist())
        held, better = int(tier[edges].sum()), model.clone()
        better.add(total < held)
        better.minimize(total)
        solver = cp_model.CpSolver()
        solver.parameters.num_workers = 1
        solver.parameters.linearization_level = 2
        solver.parameters.max_deterministic_time = max(effort, 0)
        solver.parameters.stop_after_first_solution = True
        solver.parameters.catch_sigint_signal = False
        status = solved(solver, better)
        if status in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return numbers[np.flatnonzero(list(solver.response_proto.solution)[: len(taken)])]
        if status != cp_model.INFEASIBLE:
            raise Undecided
        effort -= solver.response_proto.deterministic_time
        model.add(total == held)
    return None


def _add_rules(
    model: Any, market: MarketData, allowed: list[tuple[int, int, int]], taken: list[Any]
) -> None:
    rules = market.rules
    with_whom: list[dict[int, Any]] = [defaultdict(int) for _ in range(market.n_agents)]
    for (_, u, v), pairing in zip(allowed, taken, strict=True):
        with_whom[u][v] += pairing
        with_whom[v][u] += pairing
    load = [sum(partners.values()) for partners in with_whom]
    for v, capacity in enumerate(market.graph.capacity.tolist()):
        is_open = model.new_bool_var("") if rules.may_close and v in rules.minimum else 1
        model.add(load[v] <= capacity * is_open)
        model.add(load[v] >= rules.minimum.get(v, 0) * is_open)
        for pairing in with_whom[v].values() if v in rules.minimum else ():
            model.add(pairing == 0).only_enforce_if(~is_open if rules.may_close else False)
    for supervisor in rules.supervisors:
        total = sum(load[v] for v in supervisor.places)
        model.add(total >= supervisor.minimum)
        model.add(total <= supervisor.capacity)
    for pairs, is_together in (rules.together, True), (rules.apart, False):
        for u, v in pairs:
            if is_across(market, u, v):
                model.add(with_whom[u].get(v, 0) == int(is_together))
                continue
            for place in {*with_whom[u], *with_whom[v]}:
                one, other = (with_whom[w].get(place, 0) for w in (u, v))
                model.add(one == other if is_together else one + other <= 1)
