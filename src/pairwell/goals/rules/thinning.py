"""A large pool in which any two may pair has too many edges to search. Most are alike, though."""

import numpy as np

from pairwell.goals.rules.problem import Problem
from pairwell.model.graph import Bools

_MOST_EDGES = 12_000
_REGION = 80  # so many may pair at will
_FEWEST_BLANKS = 10  # for each, in a larger region


def thinned(problem: Problem, is_kept: Bools, seed: int) -> Problem:
    """Drop most of the pairs that nobody listed, but not near those who need a new partner.

    What is best in the thinned problem meets every rule, but is not proved the best of all.
    """
    graph, blank = problem.graph, problem.market.unlisted_score
    if blank is None or graph.side is not None or graph.m <= _MOST_EDGES:
        return problem
    is_settled = is_kept | problem.is_fixed
    is_wanted = is_settled | (graph.score_a != blank) | (graph.score_b != blank)
    a, b = graph.ends(np.flatnonzero(is_wanted))
    load = np.bincount(np.concatenate(graph.ends(np.flatnonzero(is_settled))), minlength=graph.n)
    region = (load < graph.capacity) & (graph.degrees > 0)
    while (room := _REGION - np.count_nonzero(region)) > 0:
        near = np.setdiff1d(np.concatenate([b[region[a]], a[region[b]]]), np.flatnonzero(region))
        if not len(near):
            break
        region[near[:room]] = True
    # Whoever is drawn to someone in the region leaves a partner behind.
    a, b = graph.ends(np.flatnonzero(is_kept))
    region[a] = region[b] = region[a] | region[b]
    inside = np.flatnonzero(region[graph.a] & region[graph.b])
    a, b = graph.ends(inside)
    degree = np.bincount(np.concatenate([a, b]), minlength=graph.n)
    each = max(_FEWEST_BLANKS, _REGION**2 // max(int(region.sum()), 1))
    lots = np.random.default_rng(seed).random(len(inside))
    is_wanted[inside[lots * np.minimum(degree[a], degree[b]) < each]] = True
    return problem.keeping(is_wanted)
