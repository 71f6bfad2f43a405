"""The best matching of two sides, as a minimum-cost flow."""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from pairwell.goals.engine.flow_network import Network
from pairwell.model.graph import Bools, Graph, Ints

_FINEST_FILLING = 1 << 30


class Supervisors(NamedTuple):
    """Limits on the joint load of sets of agents. The sets are disjoint, and each on one side."""

    of: Ints  # per agent: its supervisor, or -1
    capacity: Ints  # per supervisor
    minimum: Ints


def best_flow(
    graph: Graph,
    tiers: Iterable[Ints],
    seed: int,
    *,
    edges: Ints | None = None,
    minimum: Ints | None = None,
    capacity: Ints | None = None,
    supervisors: Supervisors | None = None,
    above_size: Iterable[Ints] = (),
    even: bool = True,
    below_even: Iterable[Ints] = (),
) -> Ints | None:
    """Return the edges, ascending, of the best matching; or None if the minimums cannot be met.

    Best is, in turn: the least cost in each tier `above_size`; the most edges; the least cost in
    each of the `tiers`; with `even`, the least sum of load² / capacity; the least cost in each tier
    `below_even`; and then the seed's choice, which treats equal agents alike.

    A tier has a whole number for each edge of the graph, and those times the number of agents must
    stay below 2^60. Only `edges` are used, each at most once. `minimum` and `capacity` bound each
    agent's load; by default, they are 0 and the graph's capacities.
    """
    assert graph.side is not None
    edges = np.arange(graph.m) if edges is None else edges
    capacity = graph.capacity if capacity is None else capacity
    minimum = np.zeros_like(capacity) if minimum is None else minimum
    network = _network(graph.side, *graph.ends(edges), minimum, capacity, supervisors, seed)
    if network is None:
        return None
    m = len(edges)

    def minimise(tier: Ints, *, size_is_fixed: bool) -> bool:
        is_edge = network.label < m
        costs = tier.take(edges.take(network.label[is_edge])).astype(np.int64, copy=False)
        if size_is_fixed and 2 * np.count_nonzero(costs < 0) > len(costs):
            costs -= costs.min()  # or the search would start with most of the edges in use
        cost = np.zeros(len(is_edge), np.int64)
        cost[is_edge] = costs
        return network.minimise(cost)

    if not all(minimise(tier, size_is_fixed=False) for tier in above_size):
        return None
    if not network.minimise(np.where(network.label == len(network.settled) - 1, -1, 0)):
        return None
    for tier in tiers:
        minimise(tier, size_is_fixed=True)
    if even:
        _fill_evenly(network, m, graph.side, capacity)
    for tier in below_even:
        minimise(tier, size_is_fixed=True)
    return np.sort(edges[np.flatnonzero(network.total()[:m])])


def _network(
    side: Bools,
    a: Ints,
    b: Ints,
    minimum: Ints,
    capacity: Ints,
    supervisors: Supervisors | None,
    seed: int,
) -> Network | None:
    """Lead from a source through side a and side b to a sink, and back.

    The arcs are: the edges, each agent's load, each supervisor's load, and the way back.
    """
    n, m = len(side), len(a)
    nobody = np.empty(0, np.int32)
    of, most, least = supervisors or Supervisors(np.full(n, -1), nobody, nobody)
    source = n + len(most)
    second = np.concatenate([side, np.zeros(len(most), bool)])
    second[n + of[side & (of >= 0)]] = True
    above = np.where(second, source + 1, source)
    above[:n] = np.where(of >= 0, n + of, above[:n])
    own = np.arange(source)
    degree = np.bincount(a, minlength=n) + np.bincount(b, minlength=n)
    low = np.concatenate([minimum, least])
    high = np.concatenate([np.minimum(capacity, degree), np.minimum(most, m)])
    if (low > high).any():
        return None

    def joined(*parts: Ints | list[int]) -> Ints:
        return np.concatenate(parts, dtype=np.int32, casting="unsafe")

    # The lottery: nothing that follows knows the agents' own numbers.
    order = np.argsort(np.random.PCG64(seed).random_raw(source + 2))
    # Filling the least wanted places first leaves the least to undo.
    demand = np.zeros(source + 2)
    demand[:n] = np.where(capacity > 1, degree / np.maximum(capacity, 1), 0)
    drawn = np.empty(source + 2, np.int32)
    drawn[order[np.argsort(demand[order], kind="stable")]] = np.arange(source + 2)
    tail = drawn.take(joined(a, np.where(second, own, above), [source + 1]))
    head = drawn.take(joined(b, np.where(second, above, own), [source]))
    if 2 * side.sum() < n:  # searches are shorter if the flow runs from the few to the many
        tail, head = head, tail
    most_edges = min(high[:n][side].sum(), high[:n][~side].sum())
    low, high = (
        joined(np.zeros(m, np.int32), low, [0]),
        joined(np.ones(m, np.int32), high, [most_edges]),
    )
    return Network.of(source + 2, tail, head, low, high)


def _fill_evenly(network: Network, m: int, side: Bools, capacity: Ints) -> None:
    """Give seat k the cost (2k - 1) / capacity, so that a load costs load² / capacity."""
    sizes = np.zeros(len(network.settled), np.int64)
    for members in (side, ~side):
        if (capacity[members] > 1).any():
            sizes[m + np.flatnonzero(members)] = capacity[members]
    places = np.flatnonzero(sizes[network.label])
    if not len(places):
        return
    scale = min(math.lcm(*set(sizes[network.label[places]].tolist())), _FINEST_FILLING)
    taken = network.split(places)
    size = sizes[network.label]
    network.minimise(np.where(size > 0, (2 * taken + 1) * scale // np.maximum(size, 1), 0))
