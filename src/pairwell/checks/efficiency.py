"""Pareto efficiency for applicants who take one place each."""

import numpy as np

from pairwell.model.graph import Bools, Floats, Graph, Ints


def seen_by(graph: Graph, applicants: Bools) -> tuple[Ints, Ints, Floats]:
    """Return each edge's applicant, its place, and the applicant's score for it."""
    if graph.side is not None and (applicants & graph.side).any():
        return graph.b, graph.a, graph.score_b
    return graph.a, graph.b, graph.score_a


def scores_held(graph: Graph, applicants: Bools, edges: Ints) -> Floats:
    """Return each applicant's score for its place, and -infinity without one."""
    applicant, _, score = seen_by(graph, applicants)
    held = np.full(graph.n, -np.inf)
    np.maximum.at(held, applicant[edges], score[edges])
    return held


def worse_off(graph: Graph, applicants: Bools, before: Ints, after: Ints) -> Ints:
    had, has = (scores_held(graph, applicants, edges) for edges in (before, after))
    return np.flatnonzero(has < had)


def improving_moves(graph: Graph, applicants: Bools, edges: Ints) -> Ints:
    """Return edges to move along so that someone gains and nobody loses. Empty if there are none.

    Each move that its applicant does not mind is an arc from the old place to the new. Any
    improvement splits into cycles of such arcs, once a free seat may lead back to anywhere.
    """
    from scipy.sparse import csr_array
    from scipy.sparse.csgraph import breadth_first_order, connected_components

    applicant, place, score = seen_by(graph, applicants)
    nowhere, anywhere = graph.n, graph.n + 1
    at = np.full(graph.n, nowhere)
    at[applicant[edges]] = place[edges]
    held = scores_held(graph, applicants, edges)
    moves = np.flatnonzero(score >= held[applicant])
    moves = moves[graph.capacity[applicant[moves]] > 0]
    source, target = at[applicant[moves]], place[moves]
    free = np.flatnonzero(~applicants & (np.bincount(at, minlength=anywhere)[:-1] < graph.capacity))
    tails = np.concatenate([source, free, np.full(anywhere, anywhere)])
    heads = np.concatenate([target, np.full(len(free), anywhere), np.arange(anywhere)])
    arcs = csr_array((np.ones(len(tails)), (tails, heads)), shape=(anywhere + 1, anywhere + 1))

    _, part = connected_components(arcs, connection="strong")
    gains = (score[moves] > held[applicant[moves]]) & (part[source] == part[target])
    if not gains.any():
        return moves[:0]
    first = int(gains.argmax())
    _, before = breadth_first_order(arcs, target[first])
    on_path, node = np.zeros(anywhere + 1, bool), source[first]
    while node != target[first]:
        on_path[node], node = True, before[node]
    steps = np.flatnonzero(on_path[target] & (before[target] == source))
    _, one_each = np.unique(target[steps], return_index=True)
    chain: Ints = np.sort(moves[np.append(first, steps[one_each])])
    return chain
