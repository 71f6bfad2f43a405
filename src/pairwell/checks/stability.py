"""Weak stability and γ-stability of a fractional matching (Csáji, 2.1)."""

import numpy as np

from pairwell.kernels.keenness import ROUNDING
from pairwell.model.graph import Bools, Floats, Graph, Ints, Shares

# Shares such as three thirds add up to 1 only nearly.
SHARE_TOLERANCE = 1e-9


def standing(graph: Graph, shares: Shares) -> Floats:
    """Return the paper's p(M): each full agent's worst score, and otherwise that of no partner."""
    worst = np.full(graph.n, np.inf)
    for agents, scores in zip(graph.ends(shares.edges), graph.scores(shares.edges), strict=True):
        np.minimum.at(worst, agents, scores)
    worst[shares.load(graph) < graph.capacity - SHARE_TOLERANCE] = graph.unmatched_score
    return worst


def blocking_edges(graph: Graph, shares: Shares) -> Ints:
    """Return the edges, not wholly in use, whose two ends both gain enough by them."""
    have = standing(graph, shares)
    edges = graph.edges_above(have)
    if not len(edges):
        return edges
    edges = edges[~np.isin(edges, shares.edges[shares.share >= 1 - SHARE_TOLERANCE])]
    a, b = graph.ends(edges)
    return edges[tempts(graph, edges, have[a], have[b])]


def tempts(graph: Graph, edges: Ints, held_a: Floats, held_b: Floats) -> Bools:
    """Whether both ends of each edge gain enough by it, if they stand at these scores."""
    at_a, at_b = zip(graph.scores(edges), (held_a, held_b), strict=True)
    if graph.thresholds is None:
        return (at_a[0] > held_a) & (at_b[0] > held_b)
    gamma_a, gamma_b, delta_a, delta_b = (values[edges] for values in graph.thresholds)
    return (gains(*at_a, gamma_a) & gains(*at_b, delta_b)) | (
        gains(*at_a, delta_a) & gains(*at_b, gamma_b)
    )


def gains(offered: Floats, held: Floats, threshold: Floats) -> Bools:
    """Whether `offered` is better than `held` by at least `threshold`, read as decimals."""
    with np.errstate(invalid="ignore", over="ignore"):
        reach = offered - threshold + ROUNDING * (np.abs(offered) + threshold)
        return (offered > held) & (held <= reach)


def overfull_agents(graph: Graph, shares: Shares) -> Ints:
    return np.flatnonzero(shares.load(graph) > graph.capacity + SHARE_TOLERANCE)
