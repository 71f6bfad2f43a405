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


class Classes(NamedTuple):
    """Limits on subsets of one agent's edges. An agent's classes are nested or disjoint."""

    at_a: Ints  # per edge: the smallest class that it is in at this end, or -1
    at_b: Ints
    agent: Ints  # per class
    parent: Ints  # the next larger class, or -1
    minimum: Ints
    capacity: Ints


class Shortfall(NamedTuple):
    """A cost per edge, plus how far the loads of some classes are outside their ranges."""

    of_edges: Ints
    classes: Ints
    low: Ints
    high: Ints


def best_flow(
    graph: Graph,
    objectives: Iterable[Ints | Shortfall],
    seed: int,
    *,
    edges: Ints | None = None,
    minimum: Ints | None = None,
    capacity: Ints | None = None,
    supervisors: Supervisors | None = None,
    classes: Classes | None = None,
    above_size: Iterable[Ints] = (),
    even: bool = True,
    below_even: Iterable[Ints] = (),
) -> Ints | None:
    """Return the edges, ascending, of the best matching; or None if the minimums cannot be met.

    Best is, in turn: the least of each cost `above_size`; the most edges; the least of each of the
    `objectives`; with `even`, the least sum of load² / capacity; the least of each cost
    `below_even`; and then the seed's choice, which treats equal agents alike.

    A cost has a whole number for each edge of the graph, and those times the number of agents must
    stay below 2^60. Only `edges` are used, each at most once. `minimum` and `capacity` bound each
    agent's load; by default, they are 0 and the graph's capacities.
    """
    assert graph.side is not None
    edges = np.arange(graph.m) if edges is None else edges
    capacity = graph.capacity if capacity is None else capacity
    minimum = np.zeros_like(capacity) if minimum is None else minimum
    nobody = np.empty(0, np.int32)
    supervisors = supervisors or Supervisors(np.full(graph.n, -1), nobody, nobody)
    network = _network(graph, edges, minimum, capacity, supervisors, classes, seed)
    if network is None:
        return None
    m = len(edges)

    def on_arcs(of_edges: Ints, *, size_is_fixed: bool = True) -> Ints:
        is_edge = network.label < m
        costs = of_edges.take(edges.take(network.label[is_edge])).astype(np.int64, copy=False)
        if size_is_fixed and 2 * np.count_nonzero(costs < 0) > len(costs):
            costs -= costs.min()  # or the search would start with most of the edges in use
        cost = np.zeros(len(is_edge), np.int64)
        cost[is_edge] = costs
        return cost

    if not all(network.minimise(on_arcs(cost, size_is_fixed=False)) for cost in above_size):
        return None
    if not network.minimise(np.where(network.label == len(network.fixed_flow) - 1, -1, 0)):
        return None
    for objective in objectives:
        if isinstance(objective, Shortfall):
            beyond = _beyond_ranges(network, m + graph.n + len(supervisors.capacity), objective)
            network.minimise(beyond + on_arcs(objective.of_edges))
        else:
            network.minimise(on_arcs(objective))
    if even:
        _fill_evenly(network, m, graph.side, capacity)
    for cost in below_even:
        network.minimise(on_arcs(cost))
    return np.sort(edges[np.flatnonzero(network.total()[:m])])


def _network(
    graph: Graph,
    edges: Ints,
    minimum: Ints,
    capacity: Ints,
    supervisors: Supervisors,
    classes: Classes | None,
    seed: int,
) -> Network | None:
    """Lead from a source through side a and side b to a sink, and back.

    The arcs are: the edges, the load of each agent, supervisor and class, and the way back.
    """
    side, (a, b), (of, most, least) = graph.side, graph.ends(edges), supervisors
    assert side is not None
    n, m, first_class = graph.n, len(edges), graph.n + len(most)
    source = first_class + (len(classes.agent) if classes else 0)
    second = np.concatenate([side, np.zeros(source - n, bool)])
    second[n + of[side & (of >= 0)]] = True
    above = np.where(second, source + 1, source)
    above[:n] = np.where(of >= 0, n + of, above[:n])
    degree = np.bincount(a, minlength=n) + np.bincount(b, minlength=n)
    low = np.concatenate([minimum, least])
    high = np.concatenate([np.minimum(capacity, degree), np.minimum(most, m)])
    # Filling the least wanted places first leaves the least to undo.
    demand = np.zeros(source + 2)
    demand[:n] = np.where(capacity > 1, degree / np.maximum(capacity, 1), 0)
    if classes:

        def node(some: Ints, agents: Ints) -> Ints:
            return np.where(some >= 0, first_class + some, agents)

        a, b = node(classes.at_a[edges], a), node(classes.at_b[edges], b)
        above[first_class:] = node(classes.parent, classes.agent)
        second[first_class:], demand[first_class:source] = (
            side[classes.agent],
            demand[classes.agent],
        )
        low, high = np.append(low, classes.minimum), np.append(high, classes.capacity)
    if (low > high).any():
        return None

    def joined(*parts: Ints | list[int]) -> Ints:
        return np.concatenate(parts, dtype=np.int32, casting="unsafe")

    # The lottery: nothing that follows knows the agents' own numbers.
    order, own = np.argsort(np.random.PCG64(seed).random_raw(source + 2)), np.arange(source)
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


def _beyond_ranges(network: Network, first_class: int, shortfall: Shortfall) -> Ints:
    """Give each seat of these classes an arc, which costs -1 below the range and 1 above it."""
    labels, count = first_class + shortfall.classes, len(network.fixed_flow)
    low, high = np.zeros(count, np.int64), np.full(count, np.iinfo(np.int64).max)
    low[labels], high[labels] = shortfall.low, shortfall.high
    taken = network.split(np.flatnonzero(np.isin(network.label, labels)))
    cost: Ints = (taken >= high[network.label]).astype(np.int64) - (taken < low[network.label])
    return cost


def _fill_evenly(network: Network, m: int, side: Bools, capacity: Ints) -> None:
    """Give seat k the cost (2k - 1) / capacity, so that a load costs load² / capacity."""
    sizes = np.zeros(len(network.fixed_flow), np.int64)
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
