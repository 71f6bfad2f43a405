"""Schedules that are built one slot at a time, each by a cheapest flow, as starts for the search.

They keep the upper bounds that nest, and the lower ones as far as they can.
"""

from collections.abc import Sequence

import numpy as np

from pairwell.goals.slots.day import Aim, Day
from pairwell.goals.slots.nesting import Nesting
from pairwell.model.errors import SelfCheckError
from pairwell.model.graph import Bools, Ints

# Each outweighs what comes after it, on all but the longest chains of changes.
_NEEDED, _KEPT, _URGENT = 10**7, 10**4, 30
_MOST_CLASH_WEIGHT = 100  # of a person who is busy in a slot, against a seat that is filled
_OUTWEIGHING, _LARGEST_WEIGHT = 30, 10**12


def split(day: Day, nesting: Nesting, chosen: Bools, chance: np.random.Generator) -> Bools:
    """Share out a day's edges where de Werra's split does not apply. Some may fit nowhere.

    A slot takes what the later ones will have no room for, then what it had before, and then an
    even share.
    """
    low, high = _with_closings(day, nesting, chosen, chance)
    schedule, left = np.zeros((day.slots, day.graph.m), bool), chosen.copy()
    order = chance.permutation(day.slots)
    for turn, slot in enumerate(order.tolist()):
        later, loads = order[turn + 1 :], nesting.loads(left)
        later_room = high[later].sum(axis=0)
        most = np.minimum(high[slot], np.maximum(loads - low[later].sum(axis=0), low[slot]))
        needed = np.minimum(np.maximum(loads - later_room, low[slot]), most)
        share = loads * high[slot] / np.maximum(high[slot] + later_room, 1)
        down, up = (
            whole(share).astype(np.int64).clip(needed, most) for whole in (np.floor, np.ceil)
        )

        edges = chance.permutation(np.flatnonzero(left))
        kept_slot = day.kept_slot[edges]
        costs = _KEPT * (np.isin(kept_slot, later).astype(np.int64) - (kept_slot == slot))
        costs -= _URGENT * (high[later] == 0).sum(axis=0)[day.place[edges]]
        spans = (needed, -_NEEDED), (down - needed, -1), (up - down, 0), (most - up, 1)
        taken = edges[_cheapest_flow(nesting, edges, costs, spans)]
        schedule[slot, taken], left[taken] = True, False
    return schedule


def refilled(day: Day, nesting: Nesting, schedule: Bools, slot: int) -> Bools:
    """Return the schedule with the best for one slot, given the others and the places open."""
    schedule = schedule.copy()
    is_open = nesting.loads(schedule[slot])[: day.graph.n] > 0
    schedule[slot] = False
    is_taken = np.asarray(schedule.any(axis=0))
    taken = nesting.loads(is_taken)
    low = np.maximum(nesting.low[slot], nesting.day_low - taken)
    high = np.minimum(nesting.high[slot], nesting.day_high - taken).clip(min=0)
    may_close = np.flatnonzero(nesting.low_if_open)
    low[may_close] = nesting.low_if_open[may_close] * is_open[may_close]
    high[may_close] *= is_open[may_close]
    needed = np.minimum(low, high)

    edges = np.flatnonzero(~is_taken)
    costs, of_needs = -day.is_fixed[edges].astype(np.int64), _OUTWEIGHING
    for aim, per_edge in day.costs[: day.n_leading]:
        own = (per_edge * (day.kept_slot == slot) if aim is Aim.MOVES else per_edge)[edges]
        factor = _OUTWEIGHING * int(np.abs(own).max(initial=0)) or 1
        if of_needs * factor <= _LARGEST_WEIGHT:
            costs, of_needs = costs * factor + own, of_needs * factor
    spans = (needed, -of_needs), (high - needed, 0)
    schedule[slot, edges[_cheapest_flow(nesting, edges, costs, spans)]] = True
    return schedule


def _with_closings(
    day: Day, nesting: Nesting, chosen: Bools, chance: np.random.Generator
) -> tuple[Ints, Ints]:
    """Return each slot's bounds, once it is drawn when the places that may close are open."""
    low, high = nesting.low.copy(), nesting.high.copy()
    loads = nesting.loads(chosen)[: day.graph.n]
    may_close = nesting.low_if_open > 0
    steady = np.flatnonzero(day.is_place & ~may_close)
    filled = high[:, steady] @ (loads[steady] / np.maximum(high[:, steady].sum(axis=0), 1))
    places = np.flatnonzero(may_close)
    is_open = np.zeros(high.shape, bool)
    # How much of each slot a person has given to the places so far.
    busy = np.zeros((day.slots, day.graph.n))
    clash_weight = _MOST_CLASH_WEIGHT ** chance.random()
    for place in places[np.argsort(-loads[places] * chance.uniform(0.5, 1, len(places)))].tolist():
        least, seats, edges = (
            nesting.low_if_open[place],
            high[:, place],
            day.graph.edges_at([place]),
        )
        edges = edges[chosen[edges]]
        # Open where most was kept, or else where it clashes least and the fewest seats are filled.
        kept = np.bincount(day.kept_slot[edges] + 1, minlength=day.slots + 1)[1:]
        crowding = filled + clash_weight * busy[:, day.person[edges]].sum(axis=1)
        slots = np.lexsort([crowding, -kept])
        slots = slots[seats[slots] >= least]
        enough = np.searchsorted(np.cumsum(seats[slots]), len(edges)) + bool(len(edges))
        slots = slots[: max(len(edges) // least, enough)]
        is_open[slots, place] = True
        if len(slots):
            filled[slots] += len(edges) / len(slots)
            busy[np.ix_(slots, day.person[edges])] += 1 / len(slots)
    low[:, places] = np.maximum(low[:, places], nesting.low_if_open[places] * is_open[:, places])
    high[:, places] *= is_open[:, places]
    return low, high


def _cheapest_flow(
    nesting: Nesting, edges: Ints, costs: Ints, spans: Sequence[tuple[Ints, int]]
) -> Bools:
    """Mark the edges used. A span is so much more load for each node, at a cost for each unit."""
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    network, source = SimpleMinCostFlow(), len(nesting.parent)
    add_arcs = network.add_arcs_with_capacity_and_unit_cost
    ends = nesting.person_leaf[edges], nesting.place_leaf[edges]
    arcs = add_arcs(*ends, np.ones(len(edges), np.int64), costs)
    tails, heads = nesting.arcs()
    for span, cost in spans:
        some = span > 0
        add_arcs(tails[some], heads[some], span[some], np.full(some.sum(), cost))
    network.add_arc_with_capacity_and_unit_cost(source + 1, source, len(edges), 0)
    if network.solve() != network.OPTIMAL:
        raise SelfCheckError("No cheapest flow was found for a slot")
    is_used: Bools = network.flows(arcs) > 0
    return is_used
