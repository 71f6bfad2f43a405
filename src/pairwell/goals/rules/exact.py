"""Going on from a search's best matching with the integer program, whole or a part at a time."""

import numpy as np
from numpy.random import Generator

from pairwell.goals.engine.exact import Outcome, Setting, minimise_in_turn
from pairwell.goals.engine.parts import Parts
from pairwell.goals.engine.weighting import minimise_in_stages
from pairwell.goals.rules.formulation import Formulation
from pairwell.goals.rules.objectives import BLOCKING, SIZE
from pairwell.goals.rules.search import Search
from pairwell.goals.rules.stabilising import stabilise
from pairwell.goals.rules.stability import has_rows
from pairwell.model.graph import Bools, Graph, Ints

# The default work, in CP-SAT's deterministic seconds.
EFFORT = 5.0
_CHEAPER = 2  # HiGHS gets so many times more, as it takes less time over as much work
TINY = 300  # edges; in larger markets flows break the ties
# With the default effort, the program is not asked to better a matching of a larger market.
_MOST_EDGES = 60_000
_MOST_EDGES_IF_STABLE = 15_000
_WORK_PER_ROUND = 0.02  # at least, for each time that the program is solved again
_FIRST_PART, _PART_EFFORT = 300, 0.4  # decisions, and work
_NEAR_ENOUGH = 0.005  # ranks for each pair; so near to its bound, parts are not tried


def find_any(search: Search, effort: float) -> None:
    """Find a matching under the rules, or prove that there is none."""
    if search.best is None and not search.is_infeasible:
        formulation = Formulation(search, None)
        outcome = minimise_in_turn(
            formulation.backend(), [], None, effort, search.watch, search.seed
        )
        search.is_infeasible = outcome.is_infeasible
        if outcome.solution is not None:
            search.offer(formulation.edges(outcome.solution))


def improve_exactly(search: Search, effort: float, within: Ints | None = None) -> None:
    """`within` holds every edge of every stable matching, if that is known."""
    if search.is_optimal or search.is_infeasible or not _is_worth(search, effort, within):
        return
    formulation = Formulation(search, within)
    if search.is_stable and not has_rows(search.instance):
        _improve_lazily(search, formulation, effort)
        return
    if search.best is None:
        search.is_infeasible = _solve(search, formulation, None, effort).is_infeasible
    elif not search.values[BLOCKING]:
        _solve(search, formulation, search.best, effort)
    else:
        is_open = not search.lower_bound(BLOCKING)
        if is_open and _solve(search, formulation, None, effort).is_infeasible:
            search.prove((), [1])
        if search.values[BLOCKING]:
            if not _is_worth(search, effort, None):
                return
            formulation = Formulation(search, None, may_block=True)
            _solve(search, formulation, search.best, effort)
    if not search.is_optimal:
        _improve_parts(search, formulation, _CHEAPER * effort)
    elif search.objectives.tie_breaks is not None and len(formulation.order) <= TINY:
        _break_ties(search, formulation)


def _is_worth(search: Search, effort: float, within: Ints | None) -> bool:
    edges = search.instance.graph.m if within is None else len(within)
    most = _MOST_EDGES_IF_STABLE if search.is_stable else _MOST_EDGES
    return effort > 0 and edges <= most * max(effort / EFFORT, 1) and not search.watch.over()


def _solve(search: Search, formulation: Formulation, start: Ints | None, effort: float) -> Outcome:
    """The search gets what is found and proved."""
    model = formulation.model
    outcome = minimise_in_stages(
        formulation.backend,
        model.objectives,
        model.ranges,
        search.bound_after,
        None if start is None else formulation.solution(start),
        effort if formulation.is_logic else _CHEAPER * effort,
        search.watch,
        search.seed,
        n_leading=model.n_leading,
        report=lambda *_: search.report(),
    )
    if outcome.solution is not None:
        search.offer(formulation.edges(outcome.solution))
        for at, bound in enumerate(outcome.lower_bounds):
            search.prove(outcome.values[:at], [int(bound)])
    return outcome


def _improve_lazily(search: Search, formulation: Formulation, effort: float) -> None:
    """Solve with no rows for stability, rule out the moves that block, and solve again."""
    while effort > 0 and not (search.values[BLOCKING] or search.is_optimal or search.watch.over()):
        outcome = _solve(search, formulation, search.best, effort)
        assert outcome.solution is not None
        effort -= outcome.work + _WORK_PER_ROUND
        edges = formulation.edges(outcome.solution)
        if not formulation.rule_out_moves(edges):
            return
        stabilise(search, edges)


def _improve_parts(search: Search, formulation: Formulation, effort: float) -> None:
    """Solve for some edges at a time: more while that is easy and in vain, and fewer if hard."""
    graph = formulation.instance.graph
    if search.best is None or graph.side is None or formulation.is_logic or search.watch.over():
        return
    parts, chance = Parts(formulation.model, search.bound_after), np.random.default_rng(search.seed)
    point, size = parts.point(formulation.decisions(search.best)), float(_FIRST_PART)
    while effort > 0 and size < graph.m and not _is_near_enough(search) and not search.watch.over():
        free = _neighbourhood(graph, point.values[: graph.m] > 0, size, chance)
        seed = int(chance.integers(2**31))
        found, outcome = parts.solve(point, free, _PART_EFFORT, search.watch, seed, roughly=True)
        if not outcome.is_optimal:
            size /= 1.3
        elif found.score == point.score:
            size *= 1.15
        point, effort = found, effort - outcome.work - _WORK_PER_ROUND
        search.offer(formulation.edges(point.values))
        search.report()


def _is_near_enough(search: Search) -> bool:
    at = search.objectives.wishes_at + 1
    if search.n_proved != at or at == len(search.values):
        return search.n_proved >= at
    return search.values[at] - search.lower_bound(at) < _NEAR_ENOUGH * -search.values[SIZE]


def _neighbourhood(graph: Graph, is_used: Bools, size: float, chance: Generator) -> Bools:
    """Mark about `size` edges: those among some places, and the people who are there or nowhere."""
    assert graph.side is not None
    are_places_b = graph.side.sum() <= (~graph.side).sum()
    person, place = (graph.a, graph.b) if are_places_b else (graph.b, graph.a)
    is_chosen, is_free = np.zeros(graph.n, bool), np.zeros(graph.m, bool)
    is_movable = np.bincount(person[is_used], minlength=graph.n) < graph.capacity
    while is_free.sum() < size:
        # The more of those who can move could go to a place, the likelier it is to come next.
        is_out = ~is_chosen[place]
        ways = np.flatnonzero(is_out & is_movable[person])
        if not len(ways := ways if len(ways) else np.flatnonzero(is_out)):
            break
        is_chosen[place[chance.choice(ways)]] = True
        is_movable[person[is_used & is_chosen[place]]] = True
        is_free = is_movable[person] & is_chosen[place]
    return is_free


def _break_ties(search: Search, formulation: Formulation) -> None:
    assert search.best is not None
    tie_breaks = formulation.tie_breaks()
    backend, start = formulation.backend(search.values), formulation.solution(search.best)
    setting = Setting(np.arange(len(start)), start)
    outcome = minimise_in_turn(backend, tie_breaks, setting, EFFORT / 10, search.watch, search.seed)
    assert outcome.solution is not None
    search.offer(formulation.edges(outcome.solution), is_tidier=True)
