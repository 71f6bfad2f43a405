"""Nearly stable matchings under the rules: CP-SAT's start, or the answer if it is too slow."""

from collections.abc import Iterable

import numpy as np

from pairwell.checks.rules_moves import Seating
from pairwell.goals.engine.rounding import least_blocked
from pairwell.goals.engine.space import Space
from pairwell.goals.rules.flows import Dive, relaxed
from pairwell.goals.rules.search import Search
from pairwell.goals.stable.plain import paper_matching
from pairwell.model.graph import Ints

_MOST_SWEEPS = 50
_MOST_MOVES = 100_000  # tried, from one start


def offer_stable_starts(search: Search, known: Iterable[Ints]) -> Ints | None:
    """Settle from the best so far, from each of `known`, and from the plain stable matching.

    Return the only edges that a stable matching could use, where those can be told.
    """
    problem = search.problem
    fixed = np.flatnonzero(problem.is_fixed)
    graph, edges = problem.unfixed(problem.recency == 0)
    space = Space.of(graph, search.seed)
    plain = edges[least_blocked(graph, paper_matching(space), search.seed).edges]
    _settle(search, search.best)
    for start in *known, plain:
        _settle(search, _nearest(search, np.union1d(start, fixed)))
    if problem.limits or problem.recency.any():
        return None
    return np.union1d(edges[space.pruned().lists.end >> 1], fixed)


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
    """Let blocking pairs have their way, sweep after sweep, and offer each outcome."""
    problem, moves, lots = search.problem, 0, np.random.default_rng(search.seed)
    graph = problem.market.graph
    for _ in range(_MOST_SWEEPS):
        search.offer(edges)
        if edges is None or moves > _MOST_MOVES or search.watch.over():
            return
        blocking = lots.permutation(np.intersect1d(search.blocking(edges), problem.numbers))
        if not len(blocking):
            return
        # A free seat goes first to whoever is wanted most, who is the least likely to lose it.
        score_a, score_b = graph.scores(blocking)
        seating = Seating(problem.market, problem.shares(edges))
        moves += len(list(seating.moves(blocking[np.lexsort((-score_a, -score_b))], make=True)))
        edges = problem.own(np.array([h.edge for held in seating.held.values() for h in held]))
