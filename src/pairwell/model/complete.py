"""One pool with complete strict lists, the staple of simulation studies.

Solving one takes less time than listing its edges would, so the edge arrays are made only if
something asks for them. Edges are numbered row by row: (0, 1), (0, 2), ..., (1, 2), and so on.
"""

from functools import cached_property

import numpy as np

from pairwell.kernels.complete import complete_choices, describe_edges, edges_above, rank_table
from pairwell.model.graph import Floats, Graph, Ints


class CompleteGraph(Graph):
    # Row v holds v's choices, best first. A changed copy has none, and is an ordinary graph.
    choices: Ints | None = None

    @classmethod
    def of(cls, table: Ints) -> "CompleteGraph | None":
        """Return None unless each row of the table lists every other agent once."""
        n, width = table.shape
        if not 0 < width == n - 1 or (choices := complete_choices(table)) is None:
            return None
        graph = object.__new__(cls)
        vars(graph).update(n=n, capacity=np.ones(n, np.int32), choices=choices)
        return graph

    @cached_property
    def rank(self) -> Ints:
        """rank[v, w] is w's place in v's list, from 0."""
        rank: Ints = rank_table(self.choices)
        return rank

    @property
    def m(self) -> int:
        return super().m if self.choices is None else self.choices.size // 2

    @cached_property
    def degrees(self) -> Ints:
        return super().degrees if self.choices is None else np.full(self.n, self.n - 1)

    def ends(self, edges: Ints) -> tuple[Ints, Ints]:
        if self.choices is None:
            return super().ends(edges)
        a, b, _, _ = describe_edges(self.rank, edges)
        return a, b

    def scores(self, edges: Ints) -> tuple[Floats, Floats]:
        if self.choices is None:
            return super().scores(edges)
        _, _, score_a, score_b = describe_edges(self.rank, edges)
        return score_a, score_b

    def edges_above(self, level: Floats) -> Ints:
        if self.choices is None:
            return super().edges_above(level)
        return np.sort(edges_above(self.choices, self.rank, self.n - 1 - level))

    def __getattr__(self, name: str) -> Ints | Floats:
        if name not in ("a", "b", "score_a", "score_b"):
            raise AttributeError(name)
        a, b = (ends.astype(np.int32) for ends in np.triu_indices(self.n, 1))
        score = self.n - 1.0 - self.rank
        vars(self).update(a=a, b=b, score_a=score[a, b], score_b=score[b, a])
        found: Ints | Floats = vars(self)[name]
        return found
