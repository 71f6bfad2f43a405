"""Couples in a market of residents and hospitals, as arrays."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from pairwell.model.graph import Bools, Floats, Graph, Ints

# In place of a hospital or an edge: this member stays unplaced.
NOWHERE = -1


class Options(NamedTuple):
    """One couple's pairs of places, a row each, with a column per member.

    The couple prefers a row to another if either of its two scores is higher, and any row to
    being wholly unplaced. A joint list has its one score in both columns.
    """

    places: Ints
    edges: Ints
    scores: Floats


@dataclass(frozen=True, eq=False)
class Couples:
    """Who the couples are, and the joint lists, cut down to what the hospitals accept.

    A couple with `own_lists` has no joint list. It takes any pair from its members' edges, both or
    neither, and would move whenever either member gains: so what is stable for it is stable however
    it weighs one member's gain against the other's loss.
    """

    members: Ints  # a row of two agents per couple
    own_lists: Bools  # per couple
    # The joint lists, a row per option, by couple and then best first.
    couple: Ints
    edges: Ints  # two per row
    score: Floats
    # The couples whose joint lists are not sub-responsive and sub-complete.
    outside: tuple[int, ...] = ()
    # By (member, place): the rank, from 1, of the best pair in the joint list that holds it.
    member_ranks: Mapping[tuple[int, int], int] = field(default_factory=dict)

    def __len__(self) -> int:
        return len(self.members)

    def without(self, gone: Collection[int]) -> "Couples | None":
        """Return the couples of whom neither has gone. Whoever is left of one applies alone."""
        stays = np.asarray(~np.isin(self.members, list(gone)).any(axis=1))
        if not stays.any():
            return None
        number, rows = np.cumsum(stays) - 1, stays[self.couple]
        return replace(
            self,
            members=self.members[stays],
            own_lists=self.own_lists[stays],
            couple=number[self.couple[rows]],
            edges=self.edges[rows],
            score=self.score[rows],
            outside=tuple(int(number[couple]) for couple in self.outside if stays[couple]),
        )

    def told_ranks(self, agents: Ints, others: Ints, ranks: Ints) -> Ints:
        """Return the ranks that these agents gave the others, with the joint lists' for members."""
        told = ranks.copy()
        for at in np.flatnonzero(np.isin(agents, self.members[~self.own_lists])).tolist():
            told[at] = self.member_ranks.get((int(agents[at]), int(others[at])), told[at])
        return told

    def side(self, graph: Graph) -> int:
        """Return the residents' side: 0 for a, 1 for b."""
        return int(graph.side is not None and graph.side[self.members[0, 0]])

    def residents_first(self, graph: Graph) -> Graph:
        """Return the graph with the resident at the a end of every edge."""
        if graph.side is None or not self.side(graph):
            return graph
        scores = graph.score_b, graph.score_a
        return replace(
            graph, a=graph.b, b=graph.a, score_a=scores[0], score_b=scores[1], side=~graph.side
        )

    def of_agents(self, n: int) -> Ints:
        """Return each agent's couple, or -1."""
        couple = np.full(n, -1, np.int32)
        couple[self.members] = np.arange(len(self))[:, None]
        return couple

    def members_scores(self, m: int) -> Floats:
        """Return per edge the score of the best option that has it, or minus infinity.

        In the class this is the member's own ranking. One more item, the last, is for NOWHERE.
        """
        scores = np.full(m + 1, -np.inf)
        for column in self.edges.T:
            np.maximum.at(scores, column, self.score)
        scores[NOWHERE] = -np.inf
        return scores

    def options(self, graph: Graph, couple: int) -> Options:
        """List one couple's options. For own lists that is the product of the two."""
        jobs = self.residents_first(graph)
        if self.own_lists[couple]:
            edges = all_pairs(*(np.flatnonzero(jobs.a == v) for v in self.members[couple]))
            scores = jobs.score_a[edges]
        else:
            rows = slice(*np.searchsorted(self.couple, [couple, couple + 1]))
            edges, scores = self.edges[rows], np.repeat(self.score[rows, None], 2, axis=1)
        return Options(places_of(jobs, edges), edges, scores)


def places_of(jobs: Graph, edges: Ints) -> Ints:
    """Return the hospital of each edge, in a graph that has the residents first."""
    places = np.full(edges.shape, NOWHERE, np.int32)
    placed = edges != NOWHERE
    places[placed] = jobs.b[edges[placed]]
    return places


def all_pairs(first: Ints, second: Ints) -> Ints:
    return np.column_stack([np.repeat(first, len(second)), np.tile(second, len(first))])
