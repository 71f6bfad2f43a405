"""Ranks that no stable matching of a given size can better."""

import numpy as np

from pairwell.goals.engine import meta
from pairwell.goals.engine.flow import Supervisors, best_flow
from pairwell.goals.engine.space import Space
from pairwell.goals.stable.costs import Cost, Costs
from pairwell.model.graph import Bools, Graph, Ints, Shares


def cheapest_of_all(space: Space, costs: Costs, size: float) -> Shares:
    """Return the half-matching of this size with the best ranks, stable or not.

    In one pool everyone is on both sides of the flow, and each unit of it is half a pair.
    """
    lists, n, owner = space.lists, space.graph.n, space.lists.owners()
    if space.proposers is None:
        side, entries, units = np.arange(2 * n) >= n, np.arange(len(owner)), 2
    else:
        side, entries, units = ~space.proposers, np.flatnonzero(space.proposers[owner]), 1
    ends = owner[entries], lists.other[entries] + (units - 1) * n
    edges, unscored = lists.end[entries] >> 1, np.empty(0)
    taken = best_flow(
        Graph(len(side), *ends, unscored, unscored, np.tile(space.graph.capacity, units), side),
        (cost[edges] for cost in costs.in_turn),
        space.seed,
        supervisors=of_size(side, size * units),
        below_even=(cost[edges] for cost in costs.spread),
    )
    assert taken is not None
    return meta.project(lists, np.repeat(entries[taken], 2 // units))


def of_size(side: Bools, size: float) -> Supervisors:
    """Fix a flow's size, as the joint load of all on its first side."""
    load = np.array([int(size)])
    return Supervisors(np.where(side, -1, 0), load, load)


def bound_by_seats(space: Space, costs: Costs, size: float) -> Cost:
    """Give every seat in use its agent's cheapest edge: a weaker bound, but found far sooner."""
    if not costs.in_turn:
        return ()
    lists, degree = space.lists, np.diff(space.lists.start)
    agents = np.flatnonzero(degree)
    least = np.minimum.reduceat(costs.in_turn[0][lists.end >> 1], lists.start[agents])
    seats = np.minimum(space.graph.capacity, degree)[agents]

    def cheapest(seats: Ints, count: float) -> int:
        return int(np.sort(np.repeat(least, seats))[: int(count)].sum())

    if space.proposers is None:
        return cheapest(seats, 2 * size), *costs.nothing[1:]
    sides = space.proposers[agents], ~space.proposers[agents]
    return 2 * max(cheapest(seats * side, size) for side in sides), *costs.nothing[1:]
