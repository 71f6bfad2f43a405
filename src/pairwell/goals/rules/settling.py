"""Nearly stable matchings under the rules: CP-SAT's start, or the answer if it is too slow."""

from collections.abc import Iterable

import numpy as np

from pairwell.checks.moves import Moves
from pairwell.checks.stability import blocking_edges
from pairwell.goals.engine.rounding import least_blocked
from pairwell.goals.engine.space import Space
from pairwell.goals.rules.flows import Dive, relaxed
from pairwell.goals.rules.search import BLOCKING, Search
from pairwell.goals.stable.plain import paper_matching
from pairwell.model.graph import Ints

_MOST_SWEEPS = 50
_SMALL = 5000  # edges
_MOST_MOVES = 100_000  # tried, from one start


def offer_stable_starts(search: Search, known: Iterable[Ints]) -> Ints | None:
    """Settle from each of `known`, from the plain stable matching, and from the best so far.

    Return the only edges that a stable matching could use, where those can be told.
    """
    problem = search.problem
    fixed = np.flatnonzero(problem.is_fixed)
    graph, edges = problem.unfixed(problem.recency == 0)
    space = Space.of(graph, search.seed)
    plain = edges[least_blocked(graph, paper_matching(space), search.seed).edges]
    unstable = search.best
    for start in {start.tobytes(): start for start in (*known, plain)}.values():
        _settle(search, _nearest(search, np.union1d(start, fixed)))
    # This one is the furthest from stable where places rank, and the nearest where they do not.
    if search.figures[BLOCKING] or problem.graph.m <= _SMALL or _is_near(search, unstable):
        _settle(search, unstable)
    if problem.limits or problem.recency.any():
        return None
    return np.union1d(edges[space.pruned().lists.end >> 1], fixed)


def _is_near(search: Search, edges: Ints | None) -> bool:
    return edges is not None and len(search.blocking(edges)) < len(edges) / 4


def _nearest(search: Search, edges: Ints) -> Ints | None:
    """Return a matching under the rules that has as many of these edges as flows can keep."""
    problem, seed, watch = search.problem, search.seed, search.watch
    load = np.bincount(np.concatenate(problem.graph.ends(edges)), minlength=problem.graph.n)
    if (load <= problem.graph.capacity).all() and not problem.broken(edges):
        if not problem.recency.any():
            return edges
        problem = problem.fixing(edges)  # and fill what is left with repeats
    tiers = [(~problem.marked(edges)).astype(np.int64), *search.aims.tiers[:3]]
    found = relaxed(problem, tiers, seed, watch)
    return found and Dive(problem, tiers, seed, watch, search.report).run(found.edges)


def _settle(search: Search, edges: Ints | None) -> None:
    """Let blocking pairs have their way, sweep after sweep, and offer what comes of it."""
    if edges is None:
        return
    problem, moves, lots = search.problem, 0, np.random.default_rng(search.seed)
    graph, walk = problem.market.graph, Moves(problem.market, problem.shares(edges))
    for _ in range(_MOST_SWEEPS):
        if problem.graph.m <= _SMALL:  # moves can go round in circles, so the last may not be best
            search.offer(edges)
        if moves > _MOST_MOVES or search.watch.over():
            break
        tempted = np.intersect1d(blocking_edges(graph, problem.shares(edges)), problem.numbers)
        # A free seat goes first to whoever is wanted most, who is the least likely to lose it.
        score_a, score_b = graph.scores(tempted := lots.permutation(tempted))
        tried = list(walk.of(tempted[np.lexsort((-score_a, -score_b))], make=True))
        if all(move.dropped is None for move in tried):
            break
        moves += len(tried)
        edges = problem.own(walk.edges)
    search.offer(edges)
