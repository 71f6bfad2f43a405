"""Limits in terms of a graph's edges: which edges each count adds up, and which a wish dislikes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cache, cached_property
from typing import Any

import numpy as np

from pairwell.goals.engine.program import Sums, totals_by
from pairwell.model.graph import Bools, Graph, Ints
from pairwell.rules.limits import Bar, Count, Limit, Limits

NO_LEEWAY = -1
JOINT = -1  # the holder of a tally that several share


@dataclass(frozen=True, eq=False)
class Tallies:
    """A tally is one holder's total in one `Count`, whose fields these are, with one per tally."""

    total: Sums  # its variables are edges
    holder: Ints
    low: Ints
    high: Ints
    unit: Ints
    leeway: Ints
    most_heads: Ints  # the most edges that can be in use
    is_unweighted: Bools
    counts_all: Bools  # whether every partner counts 1
    may_close: Bools
    is_wish: Bools

    @classmethod
    def of(cls, graph: Graph, counts: Sequence[Count], slots: int = 1) -> Tallies:
        """Leave out those that cannot fall short. The totals are taken over so many slots."""
        as_array = cache(lambda holders: np.unique(np.array(holders, np.int64)))
        nothing = np.empty(0, np.int64)
        parts: list[tuple[Any, ...]] = [(nothing,) * 6]
        first = 0
        for count in counts:
            holders, rows, edges, weights = _terms(graph, count, as_array(count.holders))
            seats = graph.capacity[holders]
            if count.is_joint:
                holders, rows, seats = np.array([JOINT]), rows * 0, seats.sum(keepdims=True)
            closable = (
                np.isin(holders, list(count.may_close)) if count.may_close else holders < JOINT
            )
            parts.append((holders, seats, closable, first + rows, edges, weights))
            first += len(holders)
        holder, seats, closable, rows, edges, weights = map(
            np.concatenate, zip(*parts, strict=True)
        )
        sizes = [len(part[0]) for part in parts[1:]]

        def each(values: list[int]) -> Ints:
            return np.repeat(np.array(values, np.int64), sizes)

        tallies = cls(
            Sums.by_row(rows, edges, first, weights),
            holder,
            each([count.low for count in counts]),
            each([count.high for count in counts]),
            each([count.unit for count in counts]),
            each([NO_LEEWAY if count.leeway is None else count.leeway for count in counts]),
            np.minimum(seats * slots, np.bincount(rows, minlength=first)),
            each([count.weights is None for count in counts]) > 0,
            each([count.members is None and count.weights is None for count in counts]) > 0,
            closable > 0,
            each([count.is_wish for count in counts]) > 0,
        )
        return tallies[(tallies.low > tallies.least) | (tallies.high < tallies.most)]

    def __len__(self) -> int:
        return len(self.holder)

    def __getitem__(self, is_kept: Bools) -> Tallies:
        return Tallies(*(getattr(self, field.name)[is_kept] for field in fields(self)))

    def joined(self, later: Tallies) -> Tallies:
        if not len(later):
            return self
        count, own = len(self) + len(later), np.arange(len(self))
        total = self.total.added_up(own, count)
        total += later.total.added_up(np.arange(len(self), count), count)
        others = (np.r_[getattr(self, f.name), getattr(later, f.name)] for f in fields(self)[1:])
        return Tallies(total, *others)

    def shortfalls(self, is_used: Bools, loads: Ints) -> Ints:
        """Apply `Count.shortfall` to a matching, which gives each agent this load."""
        total = self.total.at(is_used)
        excess = np.maximum(np.maximum(self.low - total, total - self.high), 0)
        if (has_leeway := self.leeway != NO_LEEWAY).any():
            beyond = np.maximum(np.abs(total) - self.leeway * self.heads.at(is_used), 0)
            excess = np.where(has_leeway, np.minimum(excess, beyond), excess)
        return np.where(self.may_close & (loads[self.holder] == 0), 0, -(-excess // self.unit))

    @cached_property
    def may_be_empty(self) -> Bools:
        """Whether having no members, or no partners at all, will do in place of the low end."""
        return np.asarray(self.may_close | (self.leeway != NO_LEEWAY))

    def to_empty(self, graph: Graph, tally: int) -> Ints:
        """Return the edges that must be unused for that."""
        is_closing = self.leeway[tally] == NO_LEEWAY
        return graph.edges_at([self.holder[tally]]) if is_closing else self.edges_of(tally)

    def edges_of(self, tally: int) -> Ints:
        edges, ends = self._by_tally
        return edges[ends[tally] - self.sizes[tally] : ends[tally]]

    @cached_property
    def sizes(self) -> Ints:
        return np.bincount(self.total.row, minlength=len(self))

    @cached_property
    def _by_tally(self) -> tuple[Ints, Ints]:
        return self.total.variable[np.argsort(self.total.row, kind="stable")], self.sizes.cumsum()

    @property
    def heads(self) -> Sums:
        return Sums.by_row(self.total.row, self.total.variable, len(self))

    @cached_property
    def most(self) -> Ints:
        """A bound on each total, from the seats and the weights alone."""
        return self._extreme(self.total.weight)

    @cached_property
    def least(self) -> Ints:
        return -self._extreme(-self.total.weight)

    def _extreme(self, weights: Ints) -> Ints:
        gains, heaviest = np.maximum(weights, 0), np.zeros(len(self), np.int64)
        np.maximum.at(heaviest, self.total.row, gains)
        together = totals_by(self.total.row, gains, len(self))
        extreme: Ints = np.minimum(together, heaviest * self.most_heads)
        return extreme


def other_ends(graph: Graph, agents: Ints) -> tuple[Ints, Ints, Ints]:
    """List the edges of these agents: the index in `agents`, the edge, and its other end."""
    edges = graph.edges_at(agents)
    owner = np.repeat(np.arange(len(agents)), graph.degrees[agents])
    a, b = graph.ends(edges)
    return owner, edges, np.where(a == agents[owner], b, a)


def is_about_edges(limit: Limit) -> bool:
    """Whether each edge meets it or not, whatever else is in use. In one pool a pair is a group."""
    return isinstance(limit, Bar) or (isinstance(limit, Count) and limit.holders is None)


def edge_shortfalls(graph: Graph, limits: Sequence[Limit]) -> Ints:
    """Return what using each edge adds to the shortfall, of the limits that are about edges."""
    shortfall = np.zeros(graph.m, np.int64)
    for limit in filter(is_about_edges, limits):
        if isinstance(limit, Count):
            shortfall += _of_pairs_as_groups(graph, limit)
        elif isinstance(limit, Bar):
            near = [*limit.agents, *(u for u, _ in limit.pairs)]
            edges = np.arange(graph.m) if limit.clash else np.unique(graph.edges_at(near))
            firm = Limits(graph.n, (Bar(limit.pairs, limit.agents, limit.clash),))
            shortfall[edges] += firm.bars(*graph.ends(edges))
    return shortfall


def _of_pairs_as_groups(graph: Graph, count: Count) -> Ints:
    members = slice(None) if count.members is None else count.members
    agents = np.zeros((graph.n, 2), np.int64)
    agents[members, 0], agents[members, 1] = 1 if count.weights is None else count.weights, 1
    kinds, kind = np.unique(agents, axis=0, return_inverse=True)
    table = [[count.shortfall(*(one + other).tolist()) for one in kinds] for other in kinds]
    kind = kind.ravel()
    shortfall: Ints = np.array(table, np.int64)[kind[graph.a], kind[graph.b]]
    return shortfall


def _terms(graph: Graph, count: Count, holders: Ints) -> tuple[Ints, Ints, Ints, Ints]:
    """Return the holders that matter, and each term's holder among them, edge and weight."""
    if count.members is None:
        rows, edges, partners = other_ends(graph, holders)
        weights = (
            np.ones(len(edges), np.int64) if count.weights is None else count.weights[partners]
        )
        return holders, rows, edges, weights
    member, edges, partners = other_ends(graph, count.members)
    is_counted = np.isin(partners, holders)
    member, edges, partners = member[is_counted], edges[is_counted], partners[is_counted]
    if not count.shortfall(0, 0) and not count.is_joint:
        holders = np.unique(partners)
    weights = np.ones(len(edges), np.int64) if count.weights is None else count.weights[member]
    return holders, np.searchsorted(holders, partners), edges, weights
