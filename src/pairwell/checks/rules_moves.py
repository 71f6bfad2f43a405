"""Stability under rules: a pair blocks only if both gain, and the move breaks no rule.

In a move each of the two takes a free seat, or lets go of someone whom it ranks lower. A place
with a free seat may also have its supervisor, if that one ranks, let go of someone at another
place. For supervisors that is the definition of Abraham, Irving and Manlove (2007).
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from pairwell.checks.rules import Bars, is_across, rows
from pairwell.checks.stability import SHARE_TOLERANCE, blocking_edges, tempts
from pairwell.model.graph import Bools, Floats, Graph, Ints, Shares
from pairwell.model.market import MarketData
from pairwell.model.rules import Supervisor


class Held(NamedTuple):
    """A pairing in use, as one of its ends sees it."""

    score: float
    edge: int
    holder: int
    partner: int


class Move(NamedTuple):
    dropped: tuple[Held, ...] | None  # None if there is no move
    obstacle: str = ""  # then, the rule in the way; "" if it is that one of them would not gain


def blocking_under_rules(market: MarketData, shares: Shares, graph: Graph | None = None) -> Ints:
    """Return the edges that block. `graph` is the market's, with any thresholds."""
    graph = graph or market.graph
    edges = blocking_edges(graph, shares)
    if not market.rules or not len(edges):
        return edges
    if not len(edges := edges[~_over_a_limit(market, graph, shares, edges)]):
        return edges
    seating = Seating(market, shares, graph)
    return edges[[move.dropped is not None for move in seating.moves(edges)]]


def _over_a_limit(market: MarketData, graph: Graph, shares: Shares, edges: Ints) -> Bools:
    """Mark, in bulk, most of the edges that a full supervisor who ranks would turn down."""
    ranking = [s for s in market.rules.supervisors if s.ranks and s.places]
    if not ranking or graph.side is None:
        return np.zeros(len(edges), bool)
    of, count = np.full(graph.n, len(ranking)), len(ranking) + 1
    of[[p for s in ranking for p in s.places]] = [
        i for i, s in enumerate(ranking) for _ in s.places
    ]
    end = int(graph.side[ranking[0].places[0]])

    def described(some: Ints) -> tuple[Ints, Ints, Floats]:
        ends = graph.ends(some)
        supervisor = of[ends[end]]
        return supervisor, supervisor * graph.n + ends[1 - end], graph.scores(some)[end]

    supervisor, own_students, score = described(shares.edges)
    worst = np.full(count, np.inf)
    np.minimum.at(worst, supervisor, score)
    limits = [*(s.capacity for s in ranking), np.inf]
    is_full = np.bincount(supervisor, np.floor(shares.share), count) >= np.array(limits, float)
    supervisor, student, score = described(edges)
    refused: Bools = is_full[supervisor] & (score <= worst[supervisor])
    return refused & ~np.isin(student, own_students)


class Seating:
    """Who has whom, and the moves that the rules allow from there."""

    def __init__(self, market: MarketData, shares: Shares, graph: Graph | None = None) -> None:
        self.market, self.graph, self.bars = market, graph or market.graph, Bars(market)
        rules = market.rules
        self.load = np.floor(shares.load(self.graph) + SHARE_TOLERANCE).astype(int).tolist()
        self.held: dict[int, list[Held]] = defaultdict(list)
        for ends in self._ends(shares.edges):
            for end in ends:
                self.held[end.holder].append(end)
        self._supervisors: dict[int, list[Supervisor]] = defaultdict(list)
        for supervisor in rules.supervisors:
            for place in supervisor.places:
                self._supervisors[place].append(supervisor)
        self._companion: dict[int, int] = {}
        self._shunned: dict[int, set[int]] = defaultdict(set)
        for u, v in rules.together:
            if not is_across(market, u, v):
                self._companion |= {u: v, v: u}
        for u, v in rules.apart:
            if not is_across(market, u, v):
                self._shunned[u].add(v)
                self._shunned[v].add(u)

    def moves(self, edges: Ints, *, make: bool = False) -> Iterator[Move]:
        """Say for each edge how it could come into use. With `make`, each move is also made."""
        for ends in self._ends(edges):
            move = self._move(*ends)
            if make and move.dropped is not None:
                for old in move.dropped:
                    for v in old.holder, old.partner:
                        self.held[v] = [held for held in self.held[v] if held.edge != old.edge]
                        self.load[v] = len(self.held[v])
                for end in ends:
                    self.held[end.holder].append(end)
                    self.load[end.holder] += 1
            yield move

    def _ends(self, edges: Ints) -> Iterator[tuple[Held, Held]]:
        scores = (column.tolist() for column in self.graph.scores(edges))
        for (edge, u, v), at_u, at_v in zip(rows(self.market, edges), *scores, strict=True):
            yield Held(at_u, edge, u, v), Held(at_v, edge, v, u)

    def _move(self, at_a: Held, at_b: Held) -> Move:
        u, v = at_a.holder, at_b.holder
        if bar := self.bars.against_anew(u, v):
            return Move(None, bar)
        obstacle = ""
        for ways in product(self._ways(at_a), self._ways(at_b)):
            if self._gains_enough(at_a.edge, ways):
                dropped = tuple(way for way in ways if way)
                if not (broken := self._broken(u, v, dropped)):
                    return Move(dropped)
                obstacle = obstacle or broken
        return Move(None, obstacle)

    def _ways(self, new: Held) -> list[Held | None]:
        """List whom an agent would let go for a new partner, worst first. None is a free seat."""
        v = new.holder
        has_room = self.load[v] < self.graph.capacity[v]
        places = [p for s in self._supervisors[v] if s.ranks and has_room for p in s.places] or [v]
        worse = sorted(held for p in places for held in self.held[p] if held.score < new.score)
        return [None, *worse] if has_room else [*worse]

    def _gains_enough(self, edge: int, ways: tuple[Held | None, ...]) -> bool:
        graph = self.graph
        if graph.thresholds is None and graph.unmatched_score == -np.inf:
            return True
        had = (np.array([way.score if way else graph.unmatched_score]) for way in ways)
        return bool(tempts(graph, np.array([edge]), *had)[0])

    def _broken(self, u: int, v: int, dropped: tuple[Held, ...]) -> str:
        """Name a rule that pairing u with v, and ending these pairings, would break."""
        names, rules = self.market.names, self.market.rules
        change = Counter((u, v))
        for old in dropped:
            if self.bars.is_fixed(old.holder, old.partner):
                return f"{names[old.holder]} and {names[old.partner]} must be together"
            change.subtract((old.holder, old.partner))
        parted = [{old.holder, old.partner} for old in dropped]
        for one, other in (u, v), (v, u):
            for held in self.held[other] if one in self._shunned else ():
                if held.partner in self._shunned[one] and {other, held.partner} not in parted:
                    return f"{names[one]} and {names[held.partner]} must be apart"
        for w, by in change.items():
            if w in self._companion:
                return f"{names[w]} and {names[self._companion[w]]} must be together"
            load, least = self.load[w] + by, rules.minimum.get(w, 0)
            if load < least and (load or not rules.may_close):
                closed = "is closed, and " * (self.load[w] == 0)
                return f"{names[w]} {closed}needs at least {least:,}"
            for supervisor in self._supervisors[w]:
                total = sum(self.load[p] + change[p] for p in supervisor.places)
                if total > supervisor.capacity:
                    return f"{supervisor.name} takes at most {supervisor.capacity:,}"
                if total < supervisor.minimum:
                    return f"{supervisor.name} needs at least {supervisor.minimum:,}"
        return ""
