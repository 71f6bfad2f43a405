"""The rules that only remove or fix pairs, and the smaller market that they leave."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from pairwell.model.building.couples_class import outside_the_class
from pairwell.model.couples import NOWHERE, Couples
from pairwell.model.errors import InputError
from pairwell.model.graph import Bools, Graph, Ints, Preferences, Shares
from pairwell.model.market import MarketData
from pairwell.model.result import Result
from pairwell.model.rules import NO_RULES
from pairwell.model.words import quoted
from pairwell.rules.in_force import limits_of
from pairwell.rules.limits import Limits


def joining(graph: Graph, pairs: Sequence[Sequence[int]]) -> Bools:
    """Mark the edges between these pairs."""
    marks = np.zeros(graph.m, bool)
    if pairs:
        marks[graph.edges_between(*np.array(pairs).T)] = True
    return marks


def barred(graph: Graph, limits: Limits) -> Bools:
    return limits.bars(graph.a, graph.b)


def recency(graph: Graph, limits: Limits) -> Ints:
    """Return for each edge the last earlier result that had it, from 1; or else 0."""
    last = np.zeros(graph.m, np.int64)
    for age, pairs in enumerate(limits.earlier_rounds, 1):
        last[joining(graph, pairs)] = age
    last[joining(graph, limits.fixed_pairs)] = 0
    return last


def fixed_edges(market: MarketData, limits: Limits, bars: Bools) -> Ints | None:
    """Return the edges of those who must be partners, or None if they cannot all be."""
    graph, pairs = market.graph, set(limits.fixed_pairs)
    fixed = np.flatnonzero(joining(graph, limits.fixed_pairs))
    ends = np.sort(np.column_stack(graph.ends(fixed)), axis=1)
    found, contracts = np.unique(ends, axis=0, return_counts=True)
    for u, v in found[contracts > 1].tolist():
        raise InputError(
            f"{quoted(market.names[u])} and {quoted(market.names[v])} must be together, but have "
            "several contracts. Leave only the one that is meant."
        )
    is_over = np.bincount(ends.ravel(), minlength=graph.n) > graph.capacity
    return None if len(fixed) < len(pairs) or bars[fixed].any() or is_over.any() else fixed


def rest_of(graph: Graph, fixed: Ints) -> tuple[Bools, Ints]:
    """Return the edges that are still open once some are fixed, and the capacities left."""
    room = graph.capacity - np.bincount(np.concatenate(graph.ends(fixed)), minlength=graph.n)
    is_used_up = (room == 0) & (graph.capacity > 0)
    is_open = ~is_used_up[graph.a] & ~is_used_up[graph.b]
    is_open[fixed] = False
    # A capacity of 0 would make a market of plain pairs look like one with capacities.
    return is_open, np.where(is_used_up, graph.capacity, room).astype(np.int32)


@dataclass(frozen=True, eq=False)
class Reduction:
    """A market without rules: the same agents and ranks, and only the pairs that are still open."""

    whole: MarketData
    market: MarketData
    edges: Ints  # the number in the whole market of each edge that is left
    fixed: Ints

    @classmethod
    def of(cls, whole: MarketData) -> Reduction | None:
        """Return None if the fixed pairs break a rule. Earlier pairs are barred outright."""
        graph, limits = whole.graph, limits_of(whole)
        bars = barred(graph, limits)
        if (fixed := fixed_edges(whole, limits, bars)) is None:
            return None
        is_open, capacity = rest_of(graph, fixed)
        is_open &= ~bars & (recency(graph, limits) == 0)
        edges, closed = np.flatnonzero(is_open), np.flatnonzero(~is_open)
        (a, b), (score_a, score_b) = graph.ends(closed), graph.scores(closed)
        parts = zip(whole.one_way, (a, b, score_a), (b, a, score_b), strict=True)
        lone = Preferences._make(map(np.concatenate, parts))
        left = replace(graph.dropping(closed), capacity=capacity)
        market = replace(
            whole,
            graph=left,
            one_way=Preferences._make(
                column[lone.score != whole.unlisted_score] for column in lone
            ),
            couples=whole.couples and _couples_left(whole, whole.couples, limits, left, edges),
            rules=NO_RULES,
            edge_ids=None,
        )
        return cls(whole, market, edges, fixed)

    def asking(self, options: Mapping[str, Any]) -> dict[str, Any]:
        """Return the options without their mentions of those who are fixed or left out."""
        asked, find, gone = {**options}, self.whole.names.find, {*self.whole.rules.without}
        critical, owners = options.get("critical"), options.get("owners")
        if isinstance(critical, Iterable) and not isinstance(critical, str):
            done = gone.union(*(ends.tolist() for ends in self.whole.graph.ends(self.fixed)))
            done -= {*np.flatnonzero(self.market.graph.degrees).tolist()}
            asked["critical"] = [name for name in critical if done.isdisjoint(find(name))]
        if isinstance(owners, Mapping):
            asked["owners"] = {
                who: place
                for who, place in owners.items()
                if gone.isdisjoint(find(who) + find(place))
            }
        return asked

    def lifted(self, result: Result) -> Result:
        """Return a result for the smaller market as one for the whole."""
        edges = np.concatenate([self.edges[result.shares.edges], self.fixed])
        share = np.concatenate([result.shares.share, np.ones(len(self.fixed))])
        order = np.argsort(edges)
        proof = result.certificate
        if proof is not None:
            lists = proof.lottery
            if lists is not None:
                lists = lists._replace(end=2 * self.edges[lists.end >> 1] + (lists.end & 1))
            proof = replace(proof, edges=self.edges[proof.edges], lottery=lists)
        return replace(
            result,
            market=self.whole,
            shares=Shares(edges[order], share[order]),
            bound=partial(_raised, result.bound, len(self.fixed)),
            certificate=proof,
        )

    def lowered(self, shares: Shares) -> Shares:
        """Return the part of a matching that lies in the smaller market."""
        is_left = np.isin(shares.edges, self.edges)
        return Shares(np.searchsorted(self.edges, shares.edges[is_left]), shares.share[is_left])

    def renumbered(self, stored: Any) -> Any:
        """Return a stored certificate with the smaller market's edge numbers."""
        if isinstance(stored, list):
            return list(map(self.renumbered, stored))
        if not isinstance(stored, Mapping):
            return stored
        found = {
            **stored,
            **({"lists": self.renumbered(stored["lists"])} if "lists" in stored else {}),
        }
        edges = stored.get("edges")
        if isinstance(edges, list) and all(type(e) is int and 0 <= e < 2**62 for e in edges):
            is_left = np.isin(edges, self.edges)
            found["edges"] = np.where(is_left, np.searchsorted(self.edges, edges), -1).tolist()
        return found


def _raised(bound: float | Callable[[], float], by: int) -> float:
    return by + (bound() if callable(bound) else bound)


def _couples_left(
    market: MarketData, couples: Couples, limits: Limits, graph: Graph, edges: Ints
) -> Couples | None:
    """Drop the options that use a closed edge. Whoever's partner is left out applies alone."""
    for v in np.intersect1d(couples.members, np.array(limits.fixed_pairs, int)).tolist():
        raise InputError(
            f"{quoted(market.names[v])} is one of a couple, whose places cannot be fixed singly. "
            "Shorten the couple's list instead."
        )
    if (left := couples.without(market.rules.without)) is None:
        return None
    is_nowhere = left.edges == NOWHERE
    rows = (is_nowhere | np.isin(left.edges, edges)).all(axis=1)
    left = replace(
        left,
        couple=left.couple[rows],
        edges=np.where(is_nowhere, NOWHERE, np.searchsorted(edges, left.edges))[rows],
        score=left.score[rows],
    )
    outside, _ = outside_the_class(left.residents_first(graph), left, market.names)
    return replace(left, outside=outside)
