"""Places in slots, exactly: one flow for the whole day, and then its even split (de Werra).

The day's flow has every bound added up over the slots, and each pairing at most once. With k
slots to go, a k-th of it is a fractional flow. So there is a whole one that rounds it, arc by arc,
and that keeps the bounds of one slot while leaving a flow that keeps those of the other k - 1.

That needs the same bounds in every slot, and limits that nest. Otherwise the flow is a lower bound.
"""

import numpy as np

from pairwell.goals.engine.flow_network import Network
from pairwell.goals.slots.day import Day
from pairwell.goals.slots.nesting import Nesting
from pairwell.model.graph import Bools, Ints

_FINEST_FILLING = 1 << 20


class DayFlow:
    """The arcs are: the pairings; each node's load; the way back; and a ladder for each person.

    A step of the ladder carries their pairings of that rank or better.
    """

    def __init__(self, day: Day, nesting: Nesting, seed: int) -> None:
        self._day, m = day, day.graph.m
        source, sink = len(nesting.parent), len(nesting.parent) + 1
        ranks = np.where(day.rank > 0, day.rank, day.rank.max(initial=0) + 1)
        levels = int(ranks.max(initial=0)) + 1
        steps, step = np.unique(nesting.person_leaf * levels + ranks, return_inverse=True)
        owner, step_nodes = steps // levels, sink + 1 + np.arange(len(steps))
        is_top = np.diff(owner, append=-1) != 0
        tails, heads = nesting.arcs()
        most = nesting.day_high.clip(max=m)
        columns = (
            [step_nodes[step], tails, [sink], np.where(is_top, owner, step_nodes + 1)],
            [nesting.place_leaf, heads, [source], step_nodes],
            [day.is_fixed, nesting.day_low.clip(max=m + 1), [0], np.zeros(len(steps))],
            [np.ones(m), most, [m], most[owner]],
        )
        tail, head, self._low, self._high = (
            np.concatenate(parts).astype(np.int32)  # type: ignore[arg-type]
            for parts in columns
        )
        self._n_nodes = sink + 1 + len(steps)
        # The lottery: nothing that follows knows the agents' own numbers.
        drawn = np.random.default_rng(seed).permutation(self._n_nodes).astype(np.int32)
        self._ends = drawn[tail], drawn[head]
        self._ladders = np.arange(len(tail) - len(steps), len(tail))
        self._has_fixed_pairs = day.is_fixed.sum() >= len(set(day.limits.fixed_pairs))
        self._flow = self._low

    def minimise(self) -> Bools | None:
        """Mark the day's best pairings, or return None if the bounds cannot be kept.

        After the day's own objectives, free slots are spread over people, then the good choices,
        and then the places are filled evenly.
        """
        day, m, n_arcs = self._day, self._day.graph.m, len(self._low)
        if (self._low > self._high).any() or not self._has_fixed_pairs:
            return None
        network = Network.of(self._n_nodes, *self._ends, self._low, self._high)

        def even_out(arcs: Ints, weight: Ints | int = 1) -> None:
            """Minimise the weighted sum of the squares of these arcs' flows."""
            weights = np.zeros(n_arcs, np.int64)
            weights[arcs] = weight
            before = network.split(np.flatnonzero(weights[network.label]))
            network.minimise((2 * before + 1) * weights[network.label])

        for cost in [cost.per_edge for cost in day.costs] or [np.zeros(m, np.int64)]:
            if not network.minimise(np.pad(cost, (0, n_arcs - m)).astype(np.int64)[network.label]):
                return None
        if day.costs:
            places = np.flatnonzero(day.is_place)
            even_out(m + np.flatnonzero(~day.is_place))
            even_out(self._ladders)
            even_out(m + places, -(-_FINEST_FILLING // np.maximum(day.graph.capacity[places], 1)))
        self._flow = network.total()
        return self._flow[:m] > 0

    def split_evenly(self) -> Bools:
        """Share out what `minimise` chose, as a schedule."""
        day, left = self._day, self._flow.copy()
        schedule = np.zeros((day.slots, day.graph.m), bool)
        for to_go in range(day.slots, 0, -1):
            part = Network.of(self._n_nodes, *self._ends, left // to_go, -(-left // to_go))
            part.minimise(np.zeros(len(left), np.int64))
            schedule[to_go - 1] = part.total()[: day.graph.m] > 0
            left -= part.total()
        return schedule
