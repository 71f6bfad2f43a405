"""A market as arrays, without names: what solvers and checkers work on."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.signedinteger[Any]]
Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]

MOST_EDGES = 10**8


class Preferences(NamedTuple):
    """Choices, one per index: agent `who` gave `whom` this score."""

    who: Ints
    whom: Ints
    score: Floats


NO_PREFERENCES = Preferences(np.empty(0, np.int32), np.empty(0, np.int32), np.empty(0))


class Thresholds(NamedTuple):
    """The gains that make an edge block (Csáji, 2.1): γ at one end and δ at the other.

    There is one value per edge, though it may be a broadcast scalar. A γ of 0 stands for any gain
    at all, and an infinite one is never reached.
    """

    gamma_a: Floats
    gamma_b: Floats
    delta_a: Floats
    delta_b: Floats


@dataclass(frozen=True, eq=False)
class Graph:
    """Agents 0 to n - 1, and one edge per possible pairing. High scores are good."""

    n: int
    a: Ints  # int32; on the first side, if there are sides
    b: Ints
    score_a: Floats  # a's score for the edge
    score_b: Floats
    capacity: Ints  # int32, per agent; may be 0
    side: Bools | None = None  # per agent: True on the second side; None for one pool
    weight: Floats | None = None
    thresholds: Thresholds | None = None  # None for weak stability
    unmatched_score: float = -np.inf

    @property
    def m(self) -> int:
        return len(self.a)

    @cached_property
    def has_capacities(self) -> bool:
        return bool((self.capacity != 1).any())

    @property
    def outline(self) -> Ints:
        """The edges, ascending. Where most were listed by nobody, one of those stands for all."""
        return np.arange(self.m)

    @cached_property
    def degrees(self) -> Ints:
        """How many edges each agent has."""
        return np.bincount(self.a, minlength=self.n) + np.bincount(self.b, minlength=self.n)

    def ends(self, edges: Ints) -> tuple[Ints, Ints]:
        return self.a[edges], self.b[edges]

    def scores(self, edges: Ints) -> tuple[Floats, Floats]:
        return self.score_a[edges], self.score_b[edges]

    def edges_above(self, level: Floats) -> Ints:
        """Return the edges that both ends score above their own level."""
        edges = np.flatnonzero(self.score_a > level.take(self.a))
        return edges[self.score_b[edges] > level.take(self.b[edges])]

    def edges_between(self, u: Ints, v: Ints) -> Ints:
        """Return, ascending, every edge that joins some u[i] to v[i]."""
        return np.flatnonzero(np.isin(self.pair_keys(self.a, self.b), self.pair_keys(u, v)))

    def edges_at(self, agents: Ints | Sequence[int]) -> Ints:
        """Return the edges of each of these agents in turn."""
        edges, start = self._incidence
        agents = np.asarray(agents, np.int64)
        return edges[ranges(start[agents], start[agents + 1] - start[agents])]

    def neighbours(self, agents: Sequence[int]) -> Iterator[tuple[int, int]]:
        """Yield each of these agents with the other end of each of their edges."""
        if not len(agents):
            return
        _, start = self._incidence
        own = np.repeat(agents, np.take(start, np.add(agents, 1)) - np.take(start, agents))
        a, b = self.ends(self.edges_at(agents))
        yield from zip(own.tolist(), np.where(a == own, b, a).tolist(), strict=True)

    @cached_property
    def _incidence(self) -> tuple[Ints, Ints]:
        ends = np.concatenate([self.a, self.b])
        start = np.concatenate([[0], np.cumsum(np.bincount(ends, minlength=self.n))])
        return np.argsort(ends, kind="stable") % max(self.m, 1), start

    def pair_keys(self, u: Ints, v: Ints) -> Ints:
        """Return a number for each pair of agents, the same in either order."""
        keys: Ints = np.minimum(u, v).astype(np.int64) * self.n + np.maximum(u, v)
        return keys

    def keeping(self, edges: Ints | Bools) -> "Graph":
        """Return the same agents with only these edges, numbered afresh."""
        return replace(
            self,
            a=self.a[edges],
            b=self.b[edges],
            score_a=self.score_a[edges],
            score_b=self.score_b[edges],
            weight=None if self.weight is None else self.weight[edges],
            thresholds=self.thresholds and Thresholds(*(t[edges] for t in self.thresholds)),
        )

    def dropping(self, edges: Ints) -> "Graph":
        """Return the same agents without these edges, which must ascend."""
        return self.keeping(np.delete(np.arange(self.m), edges))


class Shares(NamedTuple):
    """A fractional matching: the edges in use, ascending, and the share of each, in (0, 1]."""

    edges: Ints
    share: Floats

    @property
    def size(self) -> float:
        return float(self.share.sum())

    def load(self, graph: Graph) -> Floats:
        """Return each agent's total share."""
        a, b = graph.ends(self.edges)
        load = np.bincount(a, self.share, graph.n) + np.bincount(b, self.share, graph.n)
        return load.astype(np.float64, copy=False)


def ranges(starts: Ints, sizes: Ints) -> Ints:
    """Return range(start, start + size) for each of these, joined."""
    shift: Ints = np.repeat(starts + sizes - np.cumsum(sizes), sizes)
    return shift + np.arange(len(shift))
