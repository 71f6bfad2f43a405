"""Stable or nearly stable matchings under the rules, by letting blocking pairs have their way."""

from collections.abc import Iterable

import numpy as np

from pairwell.checks.moves import Moves
from pairwell.checks.stability import blocking_edges
from pairwell.goals.engine.rounding import least_blocked
from pairwell.goals.engine.space import Space
from pairwell.goals.rules.diving import dived
from pairwell.goals.rules.objectives import BLOCKING, Objectives
from pairwell.goals.rules.relaxation import Relaxation
from pairwell.goals.rules.search import Search
from pairwell.goals.stable.plain import paper_matching
from pairwell.model.graph import Ints

_MOST_SWEEPS = 50
_SMALL = 5000  # edges
_MOST_MOVES = 100_000  # tried, from one start
_COSTS_FOR_A_START = 3


def offer_stable_starts(search: Search, known: Iterable[Ints]) -> Ints | None:
    """Stabilise each of `known`, the plain stable matching, and the best so far.

    Return the only edges that a stable matching could use, where those can be told.
    """
    instance = search.instance
    fixed = np.flatnonzero(instance.is_fixed)
    graph, edges = instance.unfixed(instance.recency == 0)
    space = Space.of(graph, search.seed)
    plain = edges[least_blocked(graph, paper_matching(space), search.seed).edges]
    unstable = search.best
    for start in {start.tobytes(): start for start in (*known, plain)}.values():
        stabilise(search, _nearest(search, np.union1d(start, fixed)))
    # This one is the furthest from stable where places rank, and the nearest where they do not.
    if search.values[BLOCKING] or instance.graph.m <= _SMALL or _is_near(search, unstable):
        stabilise(search, unstable)
    if not instance.is_plain or instance.recency.any():
        return None
    return np.union1d(edges[space.pruned().lists.end >> 1], fixed)


def stabilise(search: Search, edges: Ints | None, *, even_if_stopped: bool = False) -> None:
    """Let blocking pairs have their way, sweep after sweep, and offer what comes of it."""
    if edges is None:
        return
    instance, moves, chance = search.instance, 0, np.random.default_rng(search.seed)
    graph, walk = instance.market.graph, Moves(instance.market, instance.shares(edges))
    for _ in range(_MOST_SWEEPS):
        if instance.graph.m <= _SMALL:  # moves can go round in circles, so the last may not be best
            search.offer(edges)
        if moves > _MOST_MOVES or (not even_if_stopped and search.watch.over()):
            break
        tempted = np.intersect1d(blocking_edges(graph, instance.shares(edges)), instance.numbers)
        # A free seat goes first to whoever is wanted most, who is the least likely to lose it.
        score_a, score_b = graph.scores(tempted := chance.permutation(tempted))
        tried = list(walk.of(tempted[np.lexsort((-score_a, -score_b))], make=True))
        if all(move.dropped is None for move in tried):
            break
        moves += len(tried)
        edges = instance.own(walk.edges)
    search.offer(edges)


def _is_near(search: Search, edges: Ints | None) -> bool:
    return edges is not None and len(search.blocking(edges)) < len(edges) / 4


def _nearest(search: Search, edges: Ints) -> Ints | None:
    """Return a matching under the rules that has as many of these edges as flows can keep."""
    instance, objectives = search.instance, search.objectives
    if instance.allows(edges):
        if not instance.recency.any():
            return edges
        instance = instance.fixing(edges)  # and fill what is left with repeats
    is_new = (~instance.marked(edges)).astype(np.int64)
    costs = [*objectives.before_wishes, *objectives.ranks][:_COSTS_FOR_A_START]
    relaxation = Relaxation(instance, Objectives([is_new], ranks=costs), search.seed, search.watch)
    if (relaxed := relaxation.best()) is None:
        return None
    return dived(relaxation, relaxed.edges, search.report, is_thorough=False)
