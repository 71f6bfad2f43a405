"""The matchings that take part in the vote (Csáji, 2.4 and 3.3)."""

from typing import NamedTuple

import numpy as np

from pairwell.checks.stability import SHARE_TOLERANCE, overfull_agents
from pairwell.kernels.assignment import heaviest_matching
from pairwell.model.errors import SelfCheckError
from pairwell.model.graph import Bools, Graph, Ints, Shares


class Contest(NamedTuple):
    """A candidate is a matching that uses only `allowed` edges and fills the `critical` agents."""

    allowed: Bools
    critical: Bools

    def unfilled(self, graph: Graph, shares: Shares) -> Ints:
        return np.flatnonzero(self.critical & (shares.load(graph) < 1 - SHARE_TOLERANCE))

    def admits(self, graph: Graph, shares: Shares) -> bool:
        return bool(self.allowed[shares.edges].all()) and not len(self.unfilled(graph, shares))


def critical_contest(graph: Graph, critical: Bools) -> Contest:
    seated = graph.capacity > 0
    allowed = np.ones(graph.m, bool) if seated.all() else seated[graph.a] & seated[graph.b]
    return Contest(allowed, critical)


def heaviest_contest(graph: Graph, weight: Ints, dual: Ints) -> Contest | None:
    """Return the tight edges and the agents with y > 0, or None if y = dual / 2 is not feasible.

    Each candidate weighs exactly the sum of y. So if there is one at all, y is optimal and the
    candidates are the maximum-weight matchings.
    """
    excess = dual[graph.a] + dual[graph.b] - 2 * weight
    if (dual < 0).any() or (excess < 0).any():
        return None
    return Contest(excess == 0, dual > 0)


class Optimum(NamedTuple):
    shares: Shares
    doubled: Ints  # per agent: 2y
    contest: Contest


def maximum_weight(graph: Graph, weight: Ints) -> Optimum:
    """The kernel is not trusted: a feasible dual that its matching attains confirms both."""
    halves, dual = heaviest_matching(graph.n, graph.a, graph.b, weight, graph.side)
    edges, times = np.unique(halves, return_counts=True)
    shares, tight = Shares(edges, times / 2), heaviest_contest(graph, weight, dual)
    if tight is None or not tight.admits(graph, shares) or len(overfull_agents(graph, shares)):
        raise SelfCheckError("The maximum weight was not confirmed")
    return Optimum(shares, dual, tight)
