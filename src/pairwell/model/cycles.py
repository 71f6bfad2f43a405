"""The odd cycles of a half-matching."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from pairwell.model.graph import Graph, Ints, Shares


class Cycle(NamedTuple):
    """Edge i joins agent i to agent i + 1, and the last edge leads back to the first agent."""

    agents: Ints
    edges: Ints


def odd_cycles(graph: Graph, shares: Shares) -> list[Cycle]:
    """Return each odd cycle of half edges that touches no other half edge."""
    halves = shares.edges[shares.share == 0.5]
    around: dict[int, list[tuple[int, int]]] = defaultdict(list)
    ends = (agents.tolist() for agents in graph.ends(halves))
    for edge, a, b in zip(halves.tolist(), *ends, strict=True):
        around[a].append((edge, b))
        around[b].append((edge, a))
    cycles = []
    for first in sorted(around):
        agents, edges, agent = [], [-1], first
        while len(onward := around.pop(agent, [])) == 2:
            agents.append(agent)
            edge, agent = onward[onward[0][0] == edges[-1]]
            edges.append(edge)
        if agent == first and len(agents) % 2:
            cycles.append(Cycle(np.array(agents), np.array(edges[1:])))
    return cycles
