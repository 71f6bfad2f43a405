"""The limits that a day's flow can keep, as a forest on each side.

Each agent is a node. Above it are the joint counts, and below it the counts of some of its
partners, such as quotas, as far as they nest.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from pairwell.goals.engine.nesting import nested
from pairwell.goals.engine.program import Sums
from pairwell.goals.engine.tallies import NO_LEEWAY, Tallies, is_about_edges
from pairwell.goals.slots.day import Day
from pairwell.model.graph import Bools, Ints
from pairwell.rules.limits import UNBOUNDED, Bundle, Count

ROOT = -1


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
        n, most = day.graph.n, day.graph.m + 1
        tallies, over_day = _tallies(day)
        is_firm, is_load = ~tallies.is_wish, tallies.counts_all & ~over_day
        is_weighted = np.bincount(tallies.total.row, tallies.total.weight != 1, len(tallies)) > 0
        is_usable = ~is_weighted & (tallies.leeway <= 0)
        may_be_empty = ((tallies.leeway != NO_LEEWAY) | tallies.may_close) & (tallies.low > 0)
        is_class, classes = nested(day.graph, tallies, is_usable & ~is_load)
        if (is_firm & is_usable & ~is_load & ~is_class).any() and not is_firm.all():
            is_class, classes = nested(day.graph, tallies, is_firm & is_usable & ~is_load)
        joint, agents_parent, joint_parent = _joint_counts(day, n + int(is_class.sum()))

        def in_slots(
            of_agents: Ints, of_tallies: Ints, of_joint: list[int], tighten: np.ufunc
        ) -> Ints:
            by_slot = of_tallies.clip(0, most) * day.is_running[:, tallies.holder]
            own, loads = of_agents.clip(max=most), is_load & is_usable
            tighten.at(own.T, tallies.holder[loads], by_slot[:, loads].T)
            shared = np.tile(np.array(of_joint, np.int64).clip(max=most), (day.slots, 1))
            return np.hstack([own, by_slot[:, is_class], shared])

        least = np.where(may_be_empty, 0, tallies.low)
        low = in_slots(0 * day.seats, least, [count.low for count in joint], np.maximum)
        high = in_slots(day.seats, tallies.high, [count.high for count in joint], np.minimum)
        day_low, day_high = low.sum(axis=0), high.sum(axis=0)
        daily = n + np.flatnonzero(over_day[is_class])
        day_low[daily], day_high[daily], low[:, daily] = low[0, daily], high[0, daily], 0

        closing, low_if_open = is_load & tallies.may_close, np.zeros(n, np.int64)
        np.maximum.at(low_if_open, tallies.holder[closing], tallies.low[closing])
        at_a = np.where(classes.at_a == ROOT, day.graph.a, n + classes.at_a)
        at_b = np.where(classes.at_b == ROOT, day.graph.b, n + classes.at_b)
        people_are_b = day.is_place[day.graph.a]
        class_parent = np.where(classes.parent == ROOT, classes.agent, n + classes.parent)
        holders = np.array([count.holders[0] for count in joint if count.holders], np.int64)
        is_complete = (
            bool((is_usable & (is_load | is_class) & ~may_be_empty).all())
            and len(joint) == sum(count.is_joint for count in day.limits.musts(Count))
            and not day.limits.musts(Bundle)
            and all(map(is_about_edges, day.limits.wishes))
        )
        return cls(
            np.concatenate([agents_parent, class_parent, joint_parent]),
            day.is_place[np.concatenate([np.arange(n), classes.agent, holders])],
            low,
            high,
            day_low,
            day_high,
            np.where(people_are_b, at_b, at_a).astype(np.int64),
            np.where(people_are_b, at_a, at_b).astype(np.int64),
            low_if_open,
            is_complete,
        )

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


def _tallies(day: Day) -> tuple[Tallies, Bools]:
    """Return the tallies of single agents, and which of them are over the whole day."""
    counts = [count for count in day.limits.musts(Count) if not count.is_joint]
    in_slot = Tallies.of(day.graph, [count for count in counts if not count.over_day])
    daily = Tallies.of(day.graph, [count for count in counts if count.over_day], day.slots)
    # A wish bounds nothing, but the edges that add to it are then shared out evenly over the slots.
    wishes = [wish for wish in day.limits.wishes if isinstance(wish, Count) and not wish.is_joint]
    wished = Tallies.of(day.graph, [wish for wish in wishes if wish.members is not None])
    terms, nothing = wished.total, np.zeros(len(wished), np.int64)
    adds = terms.weight > 0
    wished = replace(
        wished,
        total=Sums.by_row(terms.row[adds], terms.variable[adds], len(wished)),
        low=nothing,
        high=nothing + UNBOUNDED,
        leeway=nothing + NO_LEEWAY,
    )
    over_day = np.repeat([False, True, False], [len(in_slot), len(daily), len(wished)])
    return in_slot.joined(daily).joined(wished), over_day


def _joint_counts(day: Day, first_node: int) -> tuple[list[Count], Ints, Ints]:
    """Return the joint counts that nest, the parent of each agent, and the parent of each count."""
    counts = [count for count in day.limits.musts(Count) if count.is_joint]
    nesting, parents, of_agents = list[Count](), list[int](), np.full(day.graph.n, ROOT)
    for count in sorted(counts, key=lambda count: -len(count.holders or ())):
        holders = list(count.holders or ())
        if len(above := set(of_agents[holders].tolist())) == 1 and count.members is None:
            of_agents[holders] = first_node + len(nesting)
            nesting.append(count)
            parents.append(above.pop())
    return nesting, of_agents, np.array(parents, np.int64)
