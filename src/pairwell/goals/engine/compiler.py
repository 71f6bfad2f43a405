"""From limits to an integer program, with a Boolean for each edge in each slot.

A matching is a schedule of one slot. `Repeats` are left to the caller, as a cost on edges.
"""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from pairwell.goals.engine.program import Program, Sums
from pairwell.goals.engine.tallies import NO_LEEWAY, Tallies, edge_shortfalls, other_ends
from pairwell.model.graph import Bools, Graph, Ints
from pairwell.rules.limits import Bundle, Company, Count, Fix, Limit, Limits, Opening

Kind = TypeVar("Kind", bound=Limit)


class Compiled(NamedTuple):
    program: Program
    used: Ints  # the variable of each slot and edge. These are the decisions, in this order.
    shortfall: Sums  # one row: that of all the wishes, at the values from `Program.completed`
    is_open: Ints  # the flag of each slot and place that may close; -1 for the others


def compiled(graph: Graph, limits: Limits, slots: int = 1) -> Compiled:
    """The graph may have only some of the market's edges. Several slots need two sides."""
    compiler = _Compiler(graph, limits, slots)
    for slot in range(slots):
        compiler.add_slot(slot)
    compiler.add_day()
    return Compiled(compiler.program, compiler.used, compiler.shortfall, compiler.is_open)


class _Compiler:
    def __init__(self, graph: Graph, limits: Limits, slots: int) -> None:
        self.graph, self.limits = graph, limits
        self.used = np.arange(slots * graph.m).reshape(slots, graph.m)
        self.seats = seats_by_slot(graph, limits.musts(Opening), slots)
        self.is_open = np.full((slots, graph.n), -1)
        self.is_running = np.ones((slots, graph.n), bool)
        for opening in limits.musts(Opening):
            self.is_running[:, opening.place] = self.seats[:, opening.place] > 0
        is_allowed = ~limits.bars(graph.a, graph.b)
        is_allowed &= edge_shortfalls(graph, limits.musts(Count)) == 0
        is_seated = (self.seats[:, graph.a] > 0) & (self.seats[:, graph.b] > 0)
        self.program = Program((is_allowed & is_seated).ravel())
        costs = np.tile(edge_shortfalls(graph, limits.wishes), slots)
        disliked = np.flatnonzero(costs)
        self.shortfall = Sums.by_row(disliked * 0, disliked, 1, costs[disliked])

        counts = [count for count in self._all(Count) if count.holders is not None]
        self.slot_tallies = Tallies.of(graph, [count for count in counts if not count.over_day])
        self.day_tallies = Tallies.of(graph, [count for count in counts if count.over_day], slots)
        # Two may have several contracts, each an edge.
        keys = graph.pair_keys(graph.a, graph.b)
        self.pair_keys, self.pair_of = np.unique(keys, return_inverse=True)
        self.met = np.array([self._meetings(used) for used in self.used])

    def add_slot(self, slot: int) -> None:
        graph, used, tallies = self.graph, self.used[slot], self.slot_tallies
        load = Sums.by_row(np.concatenate([graph.a, graph.b]), np.tile(used, 2), graph.n)
        self.program.require_at_most(load, self.seats[slot])
        is_waived = (tallies.holder >= 0) & ~self.is_running[slot, tallies.holder]
        self.is_open[slot] = self._add_counts(tallies[~is_waived], used[None], self.seats[slot])
        self._add_bundles(self._all(Bundle), self.met[slot], self.seats[slot])
        self._add_company(self._all(Company), self.met[slot])

    def add_day(self) -> None:
        self._add_counts(self.day_tallies, self.used, self.seats.sum(axis=0))
        if len(self.used) > 1:
            pairs = np.tile(self.pair_of, len(self.used))
            times = Sums.by_row(pairs, self.used.ravel(), len(self.pair_keys))
            self.program.require_at_most(times, 1)
        if fixes := self._all(Fix):
            u, v = np.array([fix.pair for fix in fixes]).T
            first, *later = (self._between(met, u, v) for met in self.met)
            self._demand(_are_wishes(fixes), 1 - sum(later, first))

    def _all(self, kind: type[Kind]) -> list[Kind]:
        return [limit for limit in self.limits if isinstance(limit, kind)]

    def _demand(self, is_wish: Bools, *excesses: Sums, unit: Ints | int = 1) -> None:
        """No excess may be above 0. For a wish, the largest is its shortfall instead."""
        for excess in excesses:
            self.program.require_at_most(excess[~is_wish], 0)
        unit = np.broadcast_to(unit, len(is_wish))[is_wish]
        short = self.program.add_excess(*(excess[is_wish] for excess in excesses), unit=unit)
        self.shortfall += short.added_up(np.zeros(len(short), np.int64), 1)

    def _any_of(self, some: Sums, most: Ints) -> Ints:
        """Return for each sum of Booleans a flag that is set if any of them is."""
        flags = self.program.add_flags(len(some), lambda values: some.at(values) > 0)
        self.program.require_at_most(some, Sums.of(flags) * most)
        # That is enough for whole numbers, but this makes the relaxation far tighter.
        self.program.require_at_most(Sums.of(some.variable), Sums.of(flags[some.row]))
        return flags

    def _meetings(self, used: Ints) -> Ints:
        """Return for each pair a Boolean that says whether they meet, under any contract."""
        met, contracts = np.empty(len(self.pair_keys), np.int64), np.bincount(self.pair_of)
        met[self.pair_of] = used
        times = Sums.by_row(self.pair_of, used, len(met))[contracts > 1]
        met[contracts > 1] = self._any_of(times, contracts[contracts > 1])
        self.program.require_at_most(Sums.of(met[contracts > 1]), times)
        return met

    def _between(self, met: Ints, u: Ints, v: Ints) -> Sums:
        """Return whether each u[i] and v[i] meet."""
        keys = self.graph.pair_keys(u, v)
        at = np.searchsorted(self.pair_keys, keys)
        is_pair = np.append(self.pair_keys, -1)[at] == keys
        return Sums.of(np.where(is_pair, np.append(met, -1)[at], -1))

    def _partners(self, agents: Ints) -> tuple[Ints, Ints]:
        """List each possible partner of each of these once, with the index in `agents`."""
        owner, _, partner = other_ends(self.graph, agents)
        return np.divmod(np.unique(owner * self.graph.n + partner), self.graph.n)

    def _add_counts(self, tallies: Tallies, used: Ints, seats: Ints) -> Ints:
        """`used` has a row for each slot that counts. Return each agent's flag for being open."""
        has_leeway = tallies.leeway != NO_LEEWAY
        self._add_counts_with_leeway(tallies[has_leeway], used)
        tallies = tallies[~has_leeway]
        total, may_close = _over(tallies.total, used), tallies.may_close & (tallies.low > 0)
        places = np.unique(tallies.holder[may_close])
        owner, edges, _ = other_ends(self.graph, places)
        load = _over(Sums.by_row(owner, edges, len(places)), used)
        flags = np.full(self.graph.n, -1)
        flags[places] = self._any_of(load, np.minimum(seats, self.graph.degrees)[places])
        is_open = np.where(may_close, flags[tallies.holder], -1)
        low = (Sums.of(is_open) + (is_open < 0).astype(np.int64)) * tallies.low
        too_few = (low - total) * (tallies.low > tallies.least)
        too_many = (total - tallies.high) * (tallies.high < tallies.most)
        self._demand(tallies.is_wish, too_few, too_many, unit=tallies.unit)
        return flags

    def _add_counts_with_leeway(self, tallies: Tallies, used: Ints) -> None:
        """A flag says whether the range is to hold, or else the leeway."""
        total, leeway = _over(tallies.total, used), _over(tallies.heads, used) * tallies.leeway
        low, high = np.maximum(tallies.low, tallies.least), np.minimum(tallies.high, tallies.most)

        def is_nearer_to_range(values: Ints) -> Bools:
            found = total.at(values)
            beyond = np.maximum(np.maximum(low - found, found - high), 0)
            return beyond < np.abs(found) - leeway.at(values)

        flags = self.program.add_flags(len(tallies), is_nearer_to_range)
        by_range, widest = Sums.of(flags), tallies.leeway * tallies.most_heads
        self._demand(
            tallies.is_wish,
            low - total - (1 - by_range) * np.maximum(low + np.minimum(widest, -tallies.least), 0),
            total - high - (1 - by_range) * np.maximum(np.minimum(widest, tallies.most) - high, 0),
            total - leeway - by_range * np.maximum(high, 0),
            -total - leeway - by_range * np.maximum(-low, 0),
            unit=tallies.unit,
        )
        is_all_or_none = ~tallies.is_wish & (tallies.leeway == 0) & (tallies.least == 0)
        terms = is_all_or_none[total.row] & (total.weight > 0)
        self.program.require_at_most(
            Sums.of(total.variable[terms]), Sums.of(flags[total.row[terms]])
        )

    def _add_bundles(self, bundles: Sequence[Bundle], met: Ints, seats: Ints) -> None:
        if not bundles:
            return
        is_wish, excesses = _are_wishes(bundles), []
        pairs = np.array([bundle.pair for bundle in bundles])
        for u, v in pairs.T, pairs.T[::-1]:
            bundle, partner = self._partners(u)
            ahead = self._between(met, u[bundle], partner) - self._between(met, v[bundle], partner)
            self.program.require_at_most(ahead[~is_wish[bundle]], 0)
            alone = self.program.add_excess(ahead[is_wish[bundle]])
            excesses.append(alone.added_up(bundle[is_wish[bundle]], len(bundles)))
        most_alone = np.minimum(seats, self.graph.degrees)[pairs].max(axis=1, initial=1)
        self._demand(is_wish, *excesses, unit=most_alone)

    def _add_company(self, wanted: Sequence[Company], met: Ints) -> None:
        if not wanted:
            return
        who = np.array([company.who for company in wanted])
        asker = np.repeat(np.arange(len(wanted)), [len(company.others) for company in wanted])
        friend = np.array([other for company in wanted for other in company.others], np.int64)
        if self.graph.side is None:
            shared = self._between(met, who[asker], friend).added_up(asker, len(wanted))
        else:
            n, (named, place) = self.graph.n, self._partners(friend)
            keys, visit = np.unique(asker[named] * n + place, return_inverse=True)
            friends_there = self._between(met, friend[named], place).added_up(visit, len(keys))
            is_there = self._between(met, who[keys // n], keys % n)
            can_go = self.program.largest(is_there) > 0
            is_there, friends_there = is_there[can_go], friends_there[can_go]
            alone = self.program.add_excess(is_there - friends_there)
            self.program.require_at_most(alone, is_there)
            shared = (is_there - alone).added_up(keys[can_go] // n, len(wanted))
        self._demand(_are_wishes(wanted), 1 - shared)


def seats_by_slot(graph: Graph, openings: Sequence[Opening], slots: int) -> Ints:
    seats = np.tile(graph.capacity.astype(np.int64), (slots, 1))
    for opening in openings:
        offered = [opening.seats.get(slot, 0) for slot in range(slots)]
        seats[:, opening.place] = np.minimum(seats[:, opening.place], offered)
    return seats


def _over(of_edges: Sums, used: Ints) -> Sums:
    """Turn sums of edges into sums of their Booleans in some slots."""
    first, *later = (replace(of_edges, variable=slot[of_edges.variable]) for slot in used)
    return sum(later, first)


def _are_wishes(limits: Sequence[Limit]) -> Bools:
    return np.array([limit.is_wish for limit in limits], bool)
