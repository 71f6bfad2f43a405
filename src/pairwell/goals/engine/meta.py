"""The paper's meta-algorithm (section 3): expand into copies, partition, project back."""

import numpy as np

from pairwell.kernels.complete import complete_lists
from pairwell.kernels.copies import KEPT, copy_edges
from pairwell.kernels.keenness import Keenness, threshold_keenness, tie_keenness
from pairwell.kernels.lists import Lists, build_lists
from pairwell.kernels.partition import stable_partition
from pairwell.model.complete import CompleteGraph
from pairwell.model.errors import InputError
from pairwell.model.graph import Bools, Graph, Ints, Shares


def preference_lists(graph: Graph, seed: int) -> Lists:
    """Return the lists, with ties in a random order. Edges at a capacity of 0 are left out."""
    if isinstance(graph, CompleteGraph) and graph.choices is not None:
        return complete_lists(graph.choices, graph.rank)
    if graph.capacity.all():
        return build_lists(graph.n, graph.a, graph.b, graph.score_a, graph.score_b, seed)
    usable = np.flatnonzero((graph.capacity[graph.a] > 0) & (graph.capacity[graph.b] > 0))
    kept = graph.keeping(usable)
    lists = build_lists(kept.n, kept.a, kept.b, kept.score_a, kept.score_b, seed)
    return lists._replace(end=(2 * usable[lists.end >> 1] + (lists.end & 1)).astype(np.int32))


def keenness_of(graph: Graph, lists: Lists) -> Keenness:
    if graph.thresholds is None:
        return tie_keenness(lists)
    scores = graph.score_a, graph.score_b
    return threshold_keenness(lists, scores, graph.thresholds, graph.unmatched_score)


def proposing_side(graph: Graph, favour: str | None = None) -> Bools | None:
    """Mark the side that proposes, and so does best: by default, those who take one partner."""
    if favour not in (None, "a", "b"):
        raise InputError(f'favour is {favour!r}. Use "a" for the first side or "b" for the second.')
    if graph.side is None:
        if favour:
            raise InputError("This market is one pool, so it has no side to favour. Leave it out.")
        return None
    if favour is None:
        several = graph.capacity > 1
        favour = "b" if several[~graph.side].any() and not several[graph.side].any() else "a"
    return graph.side if favour == "b" else ~graph.side


def many_to_many(graph: Graph, lists: Lists) -> Bools | None:
    """Mark the entries whose two ends both have several seats. None if there are none."""
    if not graph.has_capacities:
        return None
    several = graph.capacity > 1
    if not (several[graph.a] & several[graph.b]).any():
        return None
    both: Bools = several[lists.other] & np.repeat(several, np.diff(lists.start))
    return both


def partition_with_copies(
    graph: Graph, lists: Lists, keenness: Keenness, proposers: Bools | None, seed: int
) -> Ints:
    """Return the entries held in a stable partition of the copies (Theorems 1 and 2)."""
    # Two agents with seats to spare would take several copies of one contract: give them just one.
    single = many_to_many(graph, lists)
    fate = None if single is None else single.astype(np.int8) * np.int8(KEPT)
    copies = copy_edges(lists.links, keenness, fate)
    partition = stable_partition(copies.links, graph.capacity, proposers=proposers, seed=seed)
    entries: Ints = copies.originals(partition.entry)
    return entries


def plain_matching(graph: Graph, seed: int) -> Shares:
    """Return a stable half-matching without copies: ties are simply broken by lot."""
    lists = preference_lists(graph, seed)
    return project(lists, stable_partition(lists.links, graph.capacity, seed=seed).entry)


def project(lists: Lists, entries: Ints) -> Shares:
    """Add up the halves of each edge: one for each of these entries."""
    edges, halves = np.unique(lists.end[entries] >> 1, return_counts=True)
    return Shares(edges, halves / 2)
