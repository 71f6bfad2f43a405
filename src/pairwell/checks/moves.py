"""Stability under rules: a pair blocks only if both gain, and the move breaks no rule.

In a move each of the two takes a free seat, or lets go of someone whom it ranks lower. A place
with a free seat may also have its supervisor, if that one ranks, let go of someone at another
place. For supervisors that is the definition of Abraham, Irving and Manlove (2007).

A move that would repeat an earlier pair, or leave the wishes further short, does not block either.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import product
from typing import NamedTuple

import numpy as np

from pairwell.checks.stability import SHARE_TOLERANCE, blocking_edges, tempts
from pairwell.model.assignment import Assignment
from pairwell.model.graph import Graph, Ints, Shares
from pairwell.model.market import MarketData
from pairwell.rules.rule import Rule, Violation
from pairwell.rules.supervisors import Supervisor


class Held(NamedTuple):
    """A pairing, as one of its ends sees it."""

    score: float
    edge: int
    holder: int
    partner: int


class Move(NamedTuple):
    dropped: tuple[Held, ...] | None  # None if there is no move
    obstacle: str = ""  # then, what a rule demands; "" if it is that one of them would not gain
    is_wish: bool = False  # whether that rule is a wish


def blocking_under_rules(market: MarketData, shares: Shares, graph: Graph | None = None) -> Ints:
    """Return the edges that block. `graph` is the market's, with any thresholds."""
    graph = graph or market.graph
    edges = blocking_edges(graph, shares)
    if not market.rules:
        return edges
    for kind in market.rules.kinds:
        firm = [rule for rule in market.rules.of(kind) if not rule.is_wish(market)]
        if firm and len(edges):
            refused = kind.surely_refuse(market, firm, shares, edges)
            edges = edges[~np.broadcast_to(refused, len(edges))]
    if not len(edges):
        return edges
    return edges[[move.dropped is not None for move in Moves(market, shares, graph).of(edges)]]


class Moves:
    """The moves that the rules allow from a matching that keeps them."""

    def __init__(self, market: MarketData, shares: Shares, graph: Graph | None = None) -> None:
        self.market, self.graph = market, graph or market.graph
        self.assignment = Assignment.of_shares(market, shares)
        self._load = np.floor(shares.load(self.graph) + SHARE_TOLERANCE).astype(int).tolist()
        self.held: dict[int, list[Held]] = defaultdict(list)
        for ends in self._ends(shares.edges):
            for end in ends:
                self.held[end.holder].append(end)
        self._siblings = {
            place: supervisor.places
            for supervisor in market.rules.of(Supervisor)
            if supervisor.ranks
            for place in supervisor.places
        }
        self._rules: list[Rule] = [rule for rule in market.rules if rule.binds]
        self._is_wish = [rule.is_wish(market) for rule in self._rules]
        self._general = [at for at, rule in enumerate(self._rules) if not rule.agents]
        self._naming: dict[int, list[int]] = defaultdict(list)
        for at, rule in enumerate(self._rules):
            for agent in rule.agents:
                self._naming[agent].append(at)

    @property
    def edges(self) -> Ints:
        """The matching as it stands."""
        return np.unique([held.edge for own in self.held.values() for held in own]).astype(int)

    def of(self, edges: Ints, *, make: bool = False) -> Iterator[Move]:
        """Say for each edge how it could come into use. With `make`, each move is also made."""
        for ends in self._ends(edges):
            move = self._best(*ends)
            if make and move.dropped is not None:
                self._make(ends, move.dropped)
            yield move

    def _make(self, ends: tuple[Held, Held], dropped: Sequence[Held]) -> None:
        for old in dropped:
            for agent in old.holder, old.partner:
                self.held[agent] = [held for held in self.held[agent] if held.edge != old.edge]
                self._load[agent] = len(self.held[agent])
        for end in ends:
            self.held[end.holder].append(end)
            self._load[end.holder] += 1
        self.assignment.exchange(_pairs(dropped), _pairs(ends[:1]))

    def _ends(self, edges: Ints) -> Iterator[tuple[Held, Held]]:
        columns = edges, *self.graph.ends(edges), *self.graph.scores(edges)
        for edge, u, v, at_u, at_v in zip(*(column.tolist() for column in columns), strict=True):
            yield Held(at_u, edge, u, v), Held(at_v, edge, v, u)

    def _best(self, at_a: Held, at_b: Held) -> Move:
        pair = at_a.holder, at_b.holder
        for at in self._concerning(pair):
            if not self._is_wish[at] and (demand := self._rules[at].against(self.market, *pair)):
                return Move(None, demand)
        first: Move | None = None
        for ways in product(self._ways(at_a), self._ways(at_b)):
            if self._gains_enough(at_a.edge, ways):
                move = self._tried(pair, tuple({way.edge: way for way in ways if way}.values()))
                if move.dropped is not None:
                    return move
                first = first or move
        return first or Move(None)

    def _ways(self, new: Held) -> list[Held | None]:
        """List whom an agent would let go for a new partner, worst first. None is a free seat."""
        agent = new.holder
        has_room = self._load[agent] < self.graph.capacity[agent]
        places = self._siblings.get(agent, (agent,)) if has_room else (agent,)
        worse = sorted(held for p in places for held in self.held[p] if held.score < new.score)
        return [None, *worse] if has_room else [*worse]

    def _gains_enough(self, edge: int, ways: tuple[Held | None, ...]) -> bool:
        graph = self.graph
        if graph.thresholds is None and graph.unmatched_score == -np.inf:
            return True
        had = (np.array([way.score if way else graph.unmatched_score]) for way in ways)
        return bool(tempts(graph, np.array([edge]), *had)[0])

    def _tried(self, pair: tuple[int, int], dropped: tuple[Held, ...]) -> Move:
        """Make the move, ask the rules that it concerns, and take it back."""
        ended = _pairs(dropped)
        agents = list(dict.fromkeys(agent for some in (pair, *ended) for agent in some))
        concerned = self._concerning(agents)
        musts = [self._rules[at] for at in concerned if not self._is_wish[at]]
        wishes = [self._rules[at] for at in concerned if self._is_wish[at]]
        before = list(_violations(wishes, self.assignment.near(agents, ended)))
        self.assignment.exchange(ended, [pair])
        moved = self.assignment.near(agents, [pair])
        broken = next(_violations(musts, moved), None)
        after = [] if broken else list(_violations(wishes, moved))
        self.assignment.exchange([pair], ended)
        if broken:
            return Move(None, broken.demand)
        if sum(unmet.shortfall for unmet in after) > sum(unmet.shortfall for unmet in before):
            was = {unmet.demand: unmet.shortfall for unmet in before}
            worst = max(after, key=lambda unmet: unmet.shortfall - was.get(unmet.demand, 0))
            return Move(None, worst.demand, is_wish=True)
        return Move(dropped)

    def _concerning(self, agents: Collection[int]) -> list[int]:
        named = dict.fromkeys(at for agent in agents for at in self._naming.get(agent, ()))
        return [*named, *self._general]


def _pairs(pairings: Sequence[Held]) -> list[tuple[int, int]]:
    return [(held.holder, held.partner) for held in pairings]


def _violations(rules: Sequence[Rule], assignment: Assignment) -> Iterator[Violation]:
    for rule in rules:
        yield from rule.violations(assignment)
