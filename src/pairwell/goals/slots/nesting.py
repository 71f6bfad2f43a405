"""The limits that a flow can keep: those on sets of edges that nest, as two forests.

Each agent is a node. Above it are the joint counts, and below it the counts of some of its
partners, such as quotas. A count that crosses a larger one is left out.
"""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pairwell.goals.engine.tallies import NO_LEEWAY, Tallies, is_about_edges
from pairwell.goals.slots.day import Day
from pairwell.model.graph import Bools, Ints
from pairwell.rules.limits import Bundle, Count

ROOT = -1


class _Node(NamedTuple):
    parent: int
    is_place: bool
    low: Ints  # in each slot
    high: Ints
    day_low: int
    day_high: int


@dataclass(frozen=True, eq=False)
class Nesting:
    """The first nodes are the agents. A node's load is the number of used edges beneath it."""

    parent: Ints
    is_place: Bools  # whether it is on the places' side
    low: Ints  # for each slot and node
    high: Ints
    day_low: Ints  # for each node
    day_high: Ints
    person_leaf: Ints  # for each edge, the lowest node above it on that side
    place_leaf: Ints
    low_if_open: Ints  # for each agent: the minimum of a place that may close
    is_complete: bool  # whether every limit is kept by these bounds, or by costs on edges

    @classmethod
    def of(cls, day: Day) -> Nesting:
        builder = _Builder(day)
        counts = day.limits.musts(Count)
        builder.add_joint([count for count in counts if count.is_joint])
        for over_day in False, True:
            own = [count for count in counts if not count.is_joint and count.over_day == over_day]
            builder.add(Tallies.of(day.graph, own, day.slots if over_day else 1), over_day)
        wishes = [wish for wish in day.limits.wishes if isinstance(wish, Count)]
        builder.add_unbounded(Tallies.of(day.graph, [wish for wish in wishes if not wish.is_joint]))
        return builder.nesting()

    def loads(self, used: Bools) -> Ints:
        loads = np.zeros(len(self.parent), np.int64)
        nodes = np.concatenate([self.person_leaf[used], self.place_leaf[used]])
        while len(nodes):
            loads += np.bincount(nodes, minlength=len(loads))
            nodes = self.parent[nodes]
            nodes = nodes[nodes != ROOT]
        return loads

    def arcs(self) -> tuple[Ints, Ints]:
        """Return the tail and head of each node's arc. The source and the sink come last."""
        nodes = np.arange(len(self.parent))
        above = np.where(self.parent == ROOT, len(nodes) + self.is_place, self.parent)
        return np.where(self.is_place, nodes, above), np.where(self.is_place, above, nodes)


class _Builder:
    def __init__(self, day: Day) -> None:
        self._day, self._most = day, day.graph.m + 1
        self._parent = np.full(day.graph.n, ROOT)
        self._low, self._high = np.zeros_like(day.seats), day.seats.clip(max=self._most)
        self._low_if_open = np.zeros(day.graph.n, np.int64)
        self._leaves = day.person.astype(np.int64), day.place.astype(np.int64)
        self._nodes: list[_Node] = []  # those after the agents
        self._is_complete = not day.limits.musts(Bundle)
        self._is_complete &= all(map(is_about_edges, day.limits.wishes))

    def add_joint(self, counts: list[Count]) -> None:
        is_running = np.ones(self._day.slots, bool)
        for count in sorted(counts, key=lambda count: -len(count.holders or ())):
            holders = list(count.holders or ())
            parents = set(self._parent[holders].tolist())
            if len(parents) != 1 or count.members is not None:
                self._is_complete = False
                continue
            is_place = bool(self._day.is_place[holders[0]])
            node = self._in_slots(parents.pop(), is_place, count.low, count.high, is_running)
            self._parent[holders] = self._numbered(node)

    def add(self, tallies: Tallies, over_day: bool) -> None:
        terms = tallies.total
        is_weighted = np.bincount(terms.row, terms.weight != 1, len(tallies)) > 0
        has_gap = tallies.leeway != NO_LEEWAY
        may_be_empty = (has_gap | tallies.may_close) & (tallies.low > 0)
        is_usable = ~is_weighted & (tallies.leeway <= 0)
        self._is_complete &= bool((is_usable & ~may_be_empty).all())
        closing = tallies.may_close & tallies.counts_all
        np.maximum.at(self._low_if_open, tallies.holder[closing], tallies.low[closing])

        sizes = np.bincount(terms.row, minlength=len(tallies))
        edges = _edges_of(tallies)
        lows = np.where(may_be_empty, 0, tallies.low).clip(0, self._most).tolist()
        highs = tallies.high.clip(max=self._most).tolist()
        for at in np.argsort(-sizes, kind="stable").tolist():
            if not is_usable[at]:
                continue
            holder, low, high = int(tallies.holder[at]), lows[at], highs[at]
            if tallies.counts_all[at] and not over_day:
                self._tighten(holder, low, high)
            else:
                self._nest(holder, edges[at], low, high, over_day)

    def add_unbounded(self, tallies: Tallies) -> None:
        """A wish bounds nothing, but what has a node is shared out evenly over the slots."""
        for holder, edges in zip(tallies.holder.tolist(), _edges_of(tallies), strict=False):
            if len(edges):
                self._nest(holder, edges, 0, int(self._high[:, holder].max()), over_day=False)

    def nesting(self) -> Nesting:
        nodes, slots = self._nodes, self._day.slots

        def by_slot(own: Ints, others: list[Ints]) -> Ints:
            return np.hstack([own, np.array(others, np.int64).reshape(-1, slots).T])

        def by_node(own: Ints, others: list[int]) -> Ints:
            return np.concatenate([own, np.array(others, np.int64)])

        return Nesting(
            by_node(self._parent, [node.parent for node in nodes]),
            np.array([*self._day.is_place, *(node.is_place for node in nodes)], bool),
            by_slot(self._low, [node.low for node in nodes]),
            by_slot(self._high, [node.high for node in nodes]),
            by_node(self._low.sum(axis=0), [node.day_low for node in nodes]),
            by_node(self._high.sum(axis=0), [node.day_high for node in nodes]),
            *self._leaves,
            self._low_if_open,
            self._is_complete,
        )

    def _tighten(self, agent: int, low: int, high: int) -> None:
        low_by_slot = low * self._day.is_running[:, agent]
        self._low[:, agent] = np.maximum(self._low[:, agent], low_by_slot)
        self._high[:, agent] = np.minimum(self._high[:, agent], high)

    def _nest(self, holder: int, edges: Ints, low: int, high: int, over_day: bool) -> None:
        is_place = bool(self._day.is_place[holder])
        leaf = self._leaves[is_place]
        parents = set(leaf[edges].tolist()) or {holder}
        if len(parents) > 1:
            self._is_complete = False
            return
        if over_day:
            nothing = np.zeros(self._day.slots, np.int64)
            node = _Node(parents.pop(), is_place, nothing, nothing + high, low, high)
        else:
            is_running = self._day.is_running[:, holder]
            node = self._in_slots(parents.pop(), is_place, low, high, is_running)
        leaf[edges] = self._numbered(node)

    def _in_slots(
        self, parent: int, is_place: bool, low: int, high: int, is_running: Bools
    ) -> _Node:
        lows, highs = (min(bound, self._most) * is_running for bound in (low, high))
        return _Node(parent, is_place, lows, highs, int(lows.sum()), int(highs.sum()))

    def _numbered(self, node: _Node) -> int:
        self._nodes.append(node)
        return self._day.graph.n + len(self._nodes) - 1


def _edges_of(tallies: Tallies) -> list[Ints]:
    """List for each tally the edges that add to it."""
    terms = tallies.total
    rows, edges = terms.row[terms.weight > 0], terms.variable[terms.weight > 0]
    ends = np.cumsum(np.bincount(rows, minlength=len(tallies)))
    return np.split(edges[np.argsort(rows, kind="stable")], ends)
