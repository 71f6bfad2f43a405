"""Sharing out a day's pairings where de Werra's split does not apply, as a start for the search.

Each slot in turn is one cheapest flow. It takes what the later slots will have no room for, then
what was in that slot before, and then an even share. Pairings that fit nowhere are left out.
"""

import numpy as np

from pairwell.goals.slots.day import Day
from pairwell.goals.slots.nesting import Nesting
from pairwell.model.errors import SelfCheckError
from pairwell.model.graph import Bools, Ints

# Each outweighs what comes after it, on all but the longest chains of changes.
_NEEDED, _KEPT, _URGENT = 10**7, 10**4, 30


def split(day: Day, nesting: Nesting, chosen: Bools, chance: np.random.Generator) -> Bools:
    """Return a schedule of chosen edges that keeps the nesting's upper bounds."""
    low, high = _with_closings(day, nesting, chosen, chance)
    schedule, left = np.zeros((day.slots, day.graph.m), bool), chosen.copy()
    order = chance.permutation(day.slots)
    for turn, slot in enumerate(order.tolist()):
        later, loads = order[turn + 1 :], nesting.loads(left)
        later_room = high[later].sum(axis=0)
        most = np.minimum(high[slot], np.maximum(loads - low[later].sum(axis=0), low[slot]))
        needed = np.minimum(np.maximum(loads - later_room, low[slot]), most)
        share = np.rint(loads * high[slot] / np.maximum(high[slot] + later_room, 1))
        share = share.astype(np.int64).clip(needed, most)

        edges = chance.permutation(np.flatnonzero(left))
        kept_slot = day.kept_slot[edges]
        costs = _KEPT * (np.isin(kept_slot, later).astype(np.int64) - (kept_slot == slot))
        costs -= _URGENT * (high[later] == 0).sum(axis=0)[day.place[edges]]
        spans = needed, share - needed, most - share
        taken = edges[_cheapest_flow(nesting, edges, costs, spans)]
        schedule[slot, taken], left[taken] = True, False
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
    for place in places[np.argsort(-loads[places] * chance.uniform(0.5, 1, len(places)))].tolist():
        least, seats = nesting.low_if_open[place], high[:, place]
        slots = np.flatnonzero(seats >= least)
        # Open where most was kept, or else where the fewest seats are filled so far.
        edges = day.graph.edges_at([place])
        kept = np.bincount(day.kept_slot[edges[chosen[edges]]] + 1, minlength=day.slots + 1)[1:]
        slots = slots[np.lexsort([filled[slots], -kept[slots]])]
        enough = np.searchsorted(np.cumsum(seats[slots]), loads[place]) + bool(loads[place])
        slots = slots[: max(loads[place] // least, enough)]
        filled[slots] += loads[place] / max(len(slots), 1)
        is_open[slots, place] = True
    low[:, places] = np.maximum(low[:, places], nesting.low_if_open[places] * is_open[:, places])
    high[:, places] *= is_open[:, places]
    return low, high


def _cheapest_flow(
    nesting: Nesting, edges: Ints, costs: Ints, spans: tuple[Ints, Ints, Ints]
) -> Bools:
    """Mark the edges used. Each node's load is what is needed, what is welcome, and the rest."""
    from ortools.graph.python.min_cost_flow import SimpleMinCostFlow

    network, source = SimpleMinCostFlow(), len(nesting.parent)
    add_arcs = network.add_arcs_with_capacity_and_unit_cost
    ends = nesting.person_leaf[edges], nesting.place_leaf[edges]
    arcs = add_arcs(*ends, np.ones(len(edges), np.int64), costs)
    tails, heads = nesting.arcs()
    for span, cost in zip(spans, (-_NEEDED, -1, 1), strict=True):
        some = span > 0
        add_arcs(tails[some], heads[some], span[some], np.full(some.sum(), cost))
    network.add_arc_with_capacity_and_unit_cost(source + 1, source, len(edges), 0)
    if network.solve() != network.OPTIMAL:
        raise SelfCheckError("No cheapest flow was found for a slot")
    is_used: Bools = network.flows(arcs) > 0
    return is_used
