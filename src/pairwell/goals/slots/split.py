"""Schedules that are built one slot at a time, each by a cheapest flow, as starts for the search.

They keep the upper bounds that nest, and the lower ones as far as they can.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from pairwell.goals.slots.day import Aim, Day
from pairwell.goals.slots.nesting import Nesting
from pairwell.kernels.components import components
from pairwell.model.errors import SelfCheckError
from pairwell.model.graph import Bools, Ints
from pairwell.rules.limits import Bundle, Company

# Each outweighs what comes after it, on all but the longest chains of changes.
_NEEDED, _KEPT, _PARTY, _URGENT = 10**7, 10**4, 300, 30
_MOST_CLASH_WEIGHT = 30  # of a person who is busy in a slot, against a seat that is filled
_OUTWEIGHING, _LARGEST_WEIGHT = 30, 10**12


def split(day: Day, nesting: Nesting, chosen: Bools, chance: np.random.Generator) -> Bools:
    """Share out a day's edges where de Werra's split does not apply. Some may fit nowhere.

    A slot takes what the later ones will have no room for, then what it had before, and then an
    even share. Those who belong together are drawn to the same slot.
    """
    low, high, n = nesting.low.copy(), nesting.high.copy(), day.graph.n
    is_closed = _closings(day, nesting, chosen, chance)
    low[:, :n] = np.maximum(low[:, :n], nesting.low_if_open) * ~is_closed
    high[:, :n] *= ~is_closed
    party = _parties(day, chosen)
    has_company = np.bincount(party)[party] > 1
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
        costs += (chance.integers(-_PARTY, _PARTY, len(party))[party] * has_company)[edges]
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


def _closings(day: Day, nesting: Nesting, chosen: Bools, chance: np.random.Generator) -> Bools:
    """Draw for each slot and agent whether it is closed then.

    A place opens where most was kept, or else where it clashes least and fewest seats are filled.
    """
    loads, seats, may_close = nesting.loads(chosen), nesting.high, nesting.low_if_open > 0
    steady, places = np.flatnonzero(day.is_place & ~may_close), np.flatnonzero(may_close)
    filled = seats[:, steady] @ (loads[steady] / np.maximum(seats[:, steady].sum(axis=0), 1))
    busy = np.zeros(day.seats.shape)  # how much of each slot a person has given away so far
    is_closed = np.tile(may_close, (day.slots, 1))
    clash_weight = _MOST_CLASH_WEIGHT ** chance.random()
    for place in places[np.argsort(-loads[places] * chance.uniform(0.5, 1, len(places)))]:
        least, edges = nesting.low_if_open[place], day.graph.edges_at([place])
        edges = edges[chosen[edges]]
        kept = np.bincount(day.kept_slot[edges] + 1, minlength=day.slots + 1)[1:]
        crowding = filled + clash_weight * busy[:, day.person[edges]].sum(axis=1)
        slots = np.lexsort([crowding, -kept])
        slots = slots[seats[slots, place] >= least]
        if len(edges) and len(slots):
            enough = 1 + np.searchsorted(np.cumsum(seats[slots, place]), len(edges))
            slots = slots[: max(len(edges) // least, enough)]
            is_closed[slots, place] = False
            filled[slots] += len(edges) / len(slots)
            busy[np.ix_(slots, day.person[edges])] += 1 / len(slots)
    return is_closed


def _parties(day: Day, chosen: Bools) -> Ints:
    """Give edges the same number if they take people who belong together to one place."""
    links = [limit.pair for limit in day.limits if isinstance(limit, Bundle)]
    for limit in day.limits:
        if isinstance(limit, Company):
            links += [(limit.who, other) for other in limit.others]
    edge_at: dict[int, dict[int, int]] = defaultdict(dict)
    for edge in np.flatnonzero(chosen & np.isin(day.person, links)).tolist():
        edge_at[day.person[edge]][day.place[edge]] = edge
    shared = [
        (edge_at[u][p], edge_at[v][p]) for u, v in links for p in edge_at[u] if p in edge_at[v]
    ]
    party: Ints = components(day.graph.m, *np.array(shared, np.int32).reshape(-1, 2).T.copy())
    return party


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
