"""A matching with couples that is stable once capacities move by at most 1.

After Csáji, Manlove, McBride and Trimble, and Csáji, 3.1.1 for ties. Each member applies alone. A
member who is never placed without their partner gets a *link* to them, which the member ranks first
and the partner last: it is used when the partner finds no place, and so the member withdraws. A
stable partition of this graph is whole but for odd cycles, and one seat more or less mends each.
"""

from typing import NamedTuple

import numpy as np

from pairwell.goals.engine import meta
from pairwell.kernels.copies import KEPT, KEPT_LAST, copy_edges
from pairwell.kernels.keenness import tie_keenness
from pairwell.kernels.lists import Lists
from pairwell.kernels.partition import stable_partition
from pairwell.model.building.choices import score_below
from pairwell.model.couples import NOWHERE, Couples
from pairwell.model.graph import Bools, Graph, Ints, Shares


class Linked(NamedTuple):
    """A graph of one pool: some of the market's edges, then the links."""

    graph: Graph
    jobs: Ints  # the market's number for each edge that is no link

    def matched(self, edges: Ints) -> Ints:
        """Return the market's edges among these."""
        return self.jobs[np.sort(edges[edges < len(self.jobs)])]


def link_couples(jobs: Graph, couples: Couples) -> Linked:
    """Build the graph. Couples outside the class get no edges."""
    couple_of = couples.of_agents(jobs.n)
    # The last item of each of these two is for the singles.
    joint, outside = np.r_[~couples.own_lists, False], np.zeros(len(couples) + 1, bool)
    outside[list(couples.outside)] = True
    usable = ((jobs.capacity > 0) & ~outside[couple_of])[jobs.a] & (jobs.capacity > 0)[jobs.b]
    score = jobs.score_a
    if joint.any():
        score = np.where(joint[couple_of][jobs.a], couples.members_scores(jobs.m)[:-1], score)
        usable &= score > -np.inf
    edges = np.flatnonzero(usable).astype(np.int32)
    rows = slice(None) if len(edges) == jobs.m else edges

    needs = _needs(couples)
    needy, needed = couples.members[needs], couples.members[:, ::-1][needs]
    score = score[rows]
    first, last = -score_below(-score), score_below(score)
    graph = Graph(
        jobs.n,
        np.concatenate([jobs.a[rows], needy]),
        np.concatenate([jobs.b[rows], needed]),
        np.concatenate([score, np.full(len(needy), first)]),
        np.concatenate([jobs.score_b[rows], np.full(len(needy), last)]),
        np.maximum(jobs.capacity, 1),  # those with none have no edges either
    )
    return Linked(graph, edges)


def partition_linked(linked: Linked, lists: Lists, seed: int) -> Shares:
    """Return a stable half-matching. With ties, three copies of each job place more residents."""
    capacity = linked.graph.capacity
    if not lists.tied.any():
        return meta.project(lists, stable_partition(lists.links, capacity, seed=seed).entry)
    # Copying the links as well would be stable too, but would place fewer.
    fate = np.zeros(len(lists.end), np.int8)
    links = np.flatnonzero(lists.end >= 2 * len(linked.jobs))
    fate[links] = np.where(lists.end[links] & 1, KEPT_LAST, KEPT)
    copies = copy_edges(lists.links, tie_keenness(lists), fate)
    held = stable_partition(copies.links, capacity, seed=seed).entry
    return meta.project(lists, copies.originals(held))


def _needs(couples: Couples) -> Bools:
    """Mark the members who are never placed without their partner."""
    needs = np.ones((len(couples), 2), bool)
    for member in 0, 1:
        needs[couples.couple[couples.edges[:, 1 - member] == NOWHERE], member] = False
    return needs
