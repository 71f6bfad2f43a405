"""A flow round a network, made the cheapest for one cost after another."""

from dataclasses import dataclass

import numpy as np

from pairwell.kernels.circulation import note_ways, obey_prices, raise_prices, tight_arcs
from pairwell.kernels.max_flow import Arcs, lay_out, send_excess, some_of, sorted_by
from pairwell.kernels.runtime import Array
from pairwell.model.graph import Ints

# Large costs are taken by their leading bits first, and then a few more bits at a time.
_FIRST_BITS = 5
_MORE_BITS = 3


@dataclass
class Network:
    """The arcs whose flow is still open. The others' flow is fixed.

    Minimising a cost fixes every arc that its prices do not leave tight. Whatever flows are still
    possible then are exactly the cheapest ones, so the next cost only decides among those.
    """

    arcs: Arcs
    label: Ints  # per open arc: its number as given, which parallel arcs may share
    fixed_flow: Ints  # per arc as given
    excess: Ints  # per node: inflow less outflow

    @classmethod
    def of(cls, n: int, tail: Ints, head: Ints, low: Ints, high: Ints) -> "Network":
        """Start each arc at its lower bound. The arcs' order then depends only on their ends."""
        bound = np.flatnonzero(low != 0)
        excess = np.bincount(head[bound], low[bound], n) - np.bincount(tail[bound], low[bound], n)
        tail, head = tail.view(np.uint32), head.view(np.uint32)
        order = sorted_by(sorted_by(np.arange(len(tail), dtype=np.uint32), head, n), tail, n)
        arcs = some_of(Arcs(tail, head, high - low, np.zeros_like(low)), order)
        return cls(arcs, order.view(np.int32), low.copy(), excess.astype(np.int64))

    def total(self) -> Ints:
        """Return the flow of each arc as given."""
        total = self.fixed_flow.copy()
        self._add_flow(total, 1)
        return total

    def minimise(self, cost: Ints) -> bool:
        """Minimise an int64 cost per open arc. False if no flow keeps the bounds."""
        tight = self._cheapen(cost)
        if tight is not None and len(tight) < len(cost):
            self._add_flow(self.fixed_flow, 1)
            self.arcs, self.label = some_of(self.arcs, tight), self.label.take(tight)
            self._add_flow(self.fixed_flow, -1)
            self._drop_idle_nodes()
        return tight is not None

    def split(self, some: Ints) -> Ints:
        """Make some open arcs into parallel arcs of span 1, so that each can have its own cost.

        Return for each open arc how many units of its label come before it.
        """
        copies = np.ones(len(self.label), np.int64)
        copies[some] = self.arcs.span[some]
        self.arcs.span[some] = 1
        original = np.repeat(np.arange(len(copies), dtype=np.uint32), copies)
        self.arcs, self.label = some_of(self.arcs, original), self.label[original]
        unit = np.arange(len(original)) - (np.cumsum(copies) - copies)[original]
        self.arcs.flow[:] = np.clip(self.arcs.flow - unit, 0, self.arcs.span)
        before: Ints = self.fixed_flow[self.label] + unit
        return before

    def _drop_idle_nodes(self) -> None:
        tail, head, span, flow = self.arcs
        is_busy = np.zeros(len(self.excess), bool)
        is_busy[tail] = is_busy[head] = True
        if not is_busy.all():
            number = np.cumsum(is_busy, dtype=np.uint32) - 1
            self.arcs = Arcs(number.take(tail), number.take(head), span, flow)
            self.excess = self.excess[is_busy]

    def _add_flow(self, totals: Ints, sign: int) -> None:
        used = np.flatnonzero(self.arcs.flow != 0)
        np.add.at(totals, self.label[used], sign * self.arcs.flow[used])

    def _cheapen(self, cost: Ints) -> Ints | None:
        """Move the flow and the prices until they prove each other best. Return the tight arcs."""
        arcs, excess, n, lists = self.arcs, self.excess, len(self.excess), None
        price, way_in = np.zeros(n, np.int64), np.empty(2 * len(cost), np.int32)
        bits = int(max(cost.max(initial=0), -cost.min(initial=0))).bit_length()
        for shift in reversed(range(0, max(bits - _FIRST_BITS, 0) + _MORE_BITS, _MORE_BITS)):
            slack, rise = obey_prices(arcs, cost, shift, price, excess), np.zeros(n, np.int32)
            changed: Array = np.arange(len(cost), dtype=np.uint32)
            while excess.any():
                lists = lists or lay_out(n, arcs.tail, arcs.head)
                note_ways(arcs, changed, slack, lists, way_in)
                if not raise_prices(lists, way_in, rise, excess):
                    return None
                changed = self._send_along(tight_arcs(arcs, slack, rise, excess))
            price = (price + rise) << _MORE_BITS
        tight: Ints = tight_arcs(arcs, slack, rise, excess)
        return tight

    def _send_along(self, some: Ints) -> Ints:
        """Send as much excess as these arcs can take, and return those whose flow changed."""
        part = some_of(self.arcs, some)
        before = part.flow.copy()
        send_excess(part, lay_out(len(self.excess), part.tail, part.head), self.excess)
        changed = np.flatnonzero(part.flow != before)
        self.arcs.flow[some[changed]] = part.flow[changed]
        return some[changed]
