"""The lists that the bound, the search and the exact model work on."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pairwell.goals.engine import meta
from pairwell.kernels.components import components
from pairwell.kernels.cover import WHOLE, Cover, held_entries, make_cover, restore, shuffle_order
from pairwell.kernels.halves import tidy
from pairwell.kernels.keenness import Keenness
from pairwell.kernels.lists import Lists
from pairwell.kernels.pruning import prune
from pairwell.model.graph import Bools, Graph, Ints, Shares


@dataclass(frozen=True, eq=False)
class Space:
    graph: Graph
    lists: Lists
    proposers: Bools | None
    seed: int
    _keenness: Keenness | None = None

    @classmethod
    def of(cls, graph: Graph, seed: int, favour: str | None = None) -> "Space":
        return cls(
            graph, meta.preference_lists(graph, seed), meta.proposing_side(graph, favour), seed
        )

    @cached_property
    def keenness(self) -> Keenness:
        return self._keenness or meta.keenness_of(self.graph, self.lists)

    @cached_property
    def is_strict(self) -> bool:
        """Whether there are neither ties nor thresholds, so all stable matchings have one size."""
        return self.graph.thresholds is None and not self.lists.tied.any()

    @cached_property
    def component(self) -> Ints:
        """A label per agent. Those with different labels have no bearing on each other."""
        other = self.lists.other
        labels: Ints = components(self.graph.n, other, other[self.lists.mirror])
        return labels

    def near_halves(self, shares: Shares) -> Bools:
        """Mark the agents in the components that hold a half edge."""
        ends, _ = self.graph.ends(shares.edges[shares.share < 1])
        return np.isin(self.component, self.component[ends])

    def pruned(self) -> "Space":
        """Drop the edges that no stable matching uses. The stable matchings stay the same."""
        return self.keeping(prune(self.lists, self.keenness, self.graph.capacity))

    def keeping(self, entries: Bools) -> "Space":
        if entries.all():
            return self
        keenness = self.keenness.keeping(self.lists, entries)
        return replace(self, lists=self.lists.keeping(entries), _keenness=keenness)

    def cover(self, shares: Shares) -> Cover:
        """Return a half-matching as a flow, with its halves rounded off as far as they can be."""
        cover = make_cover(
            self.lists.links, self.keenness, self.graph.capacity, self.proposers, self.seed
        )
        by_end = np.zeros((self.graph.m, 2), np.int8)
        by_end[shares.edges] = np.where(shares.share[:, None] == 1, WHOLE, [1, 2])
        restore(cover, by_end.reshape(-1)[self.lists.end])
        if (shares.share < 1).any():
            shuffle_order(cover)
            tidy(cover)
        return cover

    def shares(self, state: Ints) -> Shares:
        return meta.project(self.lists, held_entries(state))
