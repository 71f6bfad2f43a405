"""Rules and `keep` where any two may pair, and there are too many pairs to write out.

The pairs that must or may stay are left as they are, and the goal's own solver, which stores only
the listed pairs, places the rest. What is then still wrong is mended a region at a time: some
dozens of people, with all their pairs written out, solved under every rule. A region's answer
is taken only if the whole is better for it. Nothing here proves the ranks the best.
"""

from collections.abc import Callable, Iterable
from contextlib import suppress
from dataclasses import replace
from itertools import chain
from typing import NamedTuple

import numpy as np

from pairwell.checks.moves import blocking_under_rules
from pairwell.checks.rules import matching_findings
from pairwell.goals.engine.progress import Watch
from pairwell.goals.engine.rounding import whole_shares
from pairwell.goals.engine.unlisted import Listed
from pairwell.model.errors import InfeasibleError
from pairwell.model.graph import Bools, Graph, Ints, Preferences
from pairwell.model.market import MarketData
from pairwell.model.ranks import Objective
from pairwell.model.rules import NO_RULES, Pairs, Rules
from pairwell.model.sides import taking_part
from pairwell.model.unlisted import UnlistedGraph
from pairwell.rules.in_force import limits_of
from pairwell.rules.limits import Limits

# Solves a market in whole pairs, keeping some if any are given, and returns the edges.
SolvePart = Callable[[MarketData, Pairs], Ints]

# Up to so many edges are written out: for a search with `keep`, and for anything else.
_MOST_SEARCHED, _MOST_WRITTEN_OUT = 12_000, 3_000_000
_REGION, _MOST_CENTRES = 36, 8  # people
_GROWTHS = 3  # times that a region takes in those outside it who would now block
_MOST_REGIONS, _PATIENCE = 300, 6  # in all, and in a row without a gain
_SHUFFLES = 30


def is_too_large(market: MarketData, *, is_searched: bool) -> bool:
    graph = market.graph
    if not isinstance(graph, UnlistedGraph):
        return False
    if graph.side is None:
        return graph.m > (_MOST_SEARCHED if is_searched else _MOST_WRITTEN_OUT)
    # Places that take several are few, and flows are quick on all their pairs.
    return graph.m > _MOST_WRITTEN_OUT and not graph.has_capacities


def fixed_pairs_fit(market: MarketData) -> bool:
    """Whether those who must be partners can all be."""
    limits = limits_of(market)
    ends = np.array(limits.fixed_pairs, np.int64).reshape(-1, 2)
    are_edges = len(market.graph.edges_between(*ends.T)) == len(ends)
    is_over = np.bincount(ends.ravel(), minlength=market.n_agents) > market.graph.capacity
    return are_edges and not is_over.any() and not limits.bars(*ends.T).any()


class Standing(NamedTuple):
    """A matching of the whole market, and what is wrong with it."""

    edges: Ints
    objective_values: tuple[int, ...]  # less is better
    is_allowed: bool
    blocking: Ints
    troubled: list[int]  # those in a breach, a blocking pair or a repeat, and those left over


class Regions:
    def __init__(
        self,
        objective: Objective,
        kept: Pairs,
        solve_part: SolvePart,
        watch: Watch,
        *,
        is_stable: bool,
        seed: int,
    ) -> None:
        self._market, self._graph = objective.market, objective.market.graph
        self._objective, self._solve_part, self._watch = objective, solve_part, watch
        self._is_stable, self._chance = is_stable, np.random.default_rng(seed)
        self._limits: Limits = limits_of(self._market)
        self._listed = Listed.of(self._market)
        self._kept = self._edges_of(kept)
        self._earlier = self._edges_of(list(chain(*self._limits.earlier_rounds)))
        self._seats = np.minimum(self._graph.capacity, self._graph.n) * taking_part(self._market)

    @property
    def most_pairs(self) -> int:
        side, seats = self._graph.side, self._seats
        return int(seats.sum() // 2 if side is None else min(seats[side].sum(), seats[~side].sum()))

    def keeps_all_it_may(self, edges: Ints) -> bool:
        return bool(np.isin(self._allowed(self._kept), edges).all())

    def solve(self) -> Standing:
        best = self.judged(self._start())
        tried, failures = np.zeros(self._graph.n, bool), 0
        with self._watch.interruptible():
            for _ in range(_MOST_REGIONS):
                centres = [agent for agent in best.troubled if not tried[agent]][:_MOST_CENTRES]
                if not centres or (failures >= _PATIENCE and best.is_allowed) or self._watch.over():
                    break
                tried[centres] = True
                better = self._mended(best, centres)
                if better is None:
                    failures += 1
                else:
                    changed = np.setxor1d(best.edges, better.edges)
                    tried[np.concatenate(self._graph.ends(changed))] = False
                    best, failures = better, 0
                self._watch.report(len(best.edges), self.most_pairs)
        return best

    def _start(self) -> Ints:
        fixed = self._edges_of(self._limits.fixed_pairs)
        edges = self._adding(fixed, self._allowed(self._kept))
        room = self._room(edges)
        is_single = room > 0
        if is_single.sum() <= _MOST_CENTRES:
            return edges
        # The solver does not know which unlisted pairs are barred, so those are drawn again.
        listed = self._listed
        among_singles = listed.edges[is_single[listed.graph.a] & is_single[listed.graph.b]]
        closed = np.setdiff1d(listed.edges, self._allowed(np.setdiff1d(among_singles, edges)))
        graph = replace(self._graph.dropping(closed), capacity=room.astype(np.int32))
        part = replace(self._market, graph=graph, one_way=self._one_way(closed), rules=NO_RULES)
        found = self._graph.edges_between(*graph.ends(self._solve_part(part, ())))
        return self._paired_off(np.union1d(edges, self._allowed(found)))

    def _paired_off(self, edges: Ints) -> Ints:
        """Pair those who are left at random, as far as the bars allow."""
        cells = [clash.cell for clash in self._limits.bar[2] if clash.must_share]
        for turn in range(_SHUFFLES):
            singles = self._chance.permutation(np.flatnonzero(self._room(edges)))
            if cells and turn % 2 == 0:  # those who must be alike are seldom drawn by chance
                singles = singles[np.lexsort([cell[singles] for cell in cells])]
            if (side := self._graph.side) is None:
                one, other = singles[turn // 2 % 2 :: 2], singles[turn // 2 % 2 + 1 :: 2]
            else:
                one, other = singles[side[singles]], singles[~side[singles]]
            count = min(len(one), len(other))
            drawn = self._graph.edges_between(one[:count], other[:count])
            edges = np.union1d(edges, self._allowed(drawn))
        return edges

    def _mended(self, best: Standing, centres: list[int]) -> Standing | None:
        """Return a better matching, if solving a region round these people gives one."""
        now = self._graph.keeping(best.edges)
        singles = self._chance.permutation(np.flatnonzero(self._room(best.edges)))
        spare = self._indifferent(best.edges, centres)
        region = self._around([*centres, *singles[:_MOST_CENTRES].tolist(), *spare], now)
        for _ in range(_GROWTHS):
            with suppress(InfeasibleError):  # a larger region, or another, may have a way
                found = self.judged(self._solved(best.edges, region))
                if found.objective_values < best.objective_values:
                    return found
                ends = np.concatenate(self._graph.ends(np.setdiff1d(found.blocking, best.blocking)))
                if not region[ends].all() and not self._watch.over():
                    region[ends] = True
                    region[[other for _, other in now.neighbours(ends.tolist())]] = True
                    continue
            break
        return None

    def _indifferent(self, edges: Ints, centres: list[int]) -> list[int]:
        """Draw for each centre a possible partner who has an unlisted one, and loses nothing."""
        blank, _ = self._graph.ends(np.setdiff1d(edges, self._listed.edges))
        drawn = []
        for centre in centres:
            others = blank[~self._limits.bars(blank, np.full(len(blank), centre))]
            drawn += self._chance.permutation(others)[:1].tolist()
        return drawn

    def _around(self, centres: list[int], now: Graph) -> Bools:
        """Take in whom the centres listed or were listed by, and so on, each with partners."""
        region, queue = np.zeros(self._graph.n, bool), list(centres)
        before = self._graph.keeping(self._kept)
        size = 0
        for at, agent in enumerate(queue):
            if size >= _REGION and at >= len(centres):
                break
            for member in agent, *(other for _, other in now.neighbours([agent])):
                if self._seats[member] and not region[member]:
                    region[member], size = True, size + 1
                    queue.extend(other for _, other in before.neighbours([member]))
                    queue.extend(other for _, other in self._listed.graph.neighbours([member]))
        return region

    def _solved(self, edges: Ints, region: Bools) -> Ints:
        """Return the matching with the region's part of it replaced by the best."""
        market = self._market
        inside = self._graph.edges_above(np.where(region, -np.inf, np.inf))
        staying = np.setdiff1d(edges, inside)
        capacity = np.where(region, self._room(staying), 1)
        outside = frozenset(np.flatnonzero(~region).tolist())
        rules = (rule.forgetting(outside) for rule in market.rules if not rule.absent)
        part = replace(
            market,
            graph=replace(self._graph.keeping(inside), capacity=capacity.astype(np.int32)),
            one_way=self._one_way(np.setdiff1d(self._listed.edges, inside), region),
            avoided=None,
            rules=Rules(tuple(rule for rule in rules if rule is not None)),
        )
        a, b = self._graph.ends(np.intersect1d(self._kept, inside))
        found = self._solve_part(part, tuple(zip(a.tolist(), b.tolist(), strict=True)))
        return np.union1d(staying, inside[found])

    def judged(self, edges: Ints) -> Standing:
        market, shares = self._market, whole_shares(edges)
        found = matching_findings(market, shares)
        blocking = edges[:0]
        if self._is_stable and not found.broken:
            blocking = blocking_under_rules(market, shares)
        # An unlisted pair among them keeps the costs of two matchings on one scale.
        scale = np.concatenate([edges, self._listed.edges, self._listed.a_blank])
        unlisted, *ranks = (int(cost[: len(edges)].sum()) for cost in self._objective.costs(scale))
        values = (
            *(len(found.broken), len(blocking), -len(edges), len(found.repeats)),
            *(len(np.setdiff1d(self._kept, edges)), unlisted, found.shortfall, *ranks),
        )
        troubled = [
            *(agent for breach in (*found.broken, *found.repeats) for agent in breach.agents),
            *np.flatnonzero(self._room(edges)).tolist(),
            *np.column_stack(self._graph.ends(blocking)).ravel().tolist(),
            *(agent for wish in found.unmet for agent in wish.agents),
        ]
        return Standing(edges, values, not found.broken, blocking, list(dict.fromkeys(troubled)))

    def _one_way(self, closed: Ints, of: Bools | None = None) -> Preferences:
        """Return the choices that are no edges once these are closed, so that ranks stay."""
        choices = self._market.preferences(closed)
        is_made = choices.score != self._market.unlisted_score
        is_made &= True if of is None else of[choices.who]
        return Preferences._make(column[is_made] for column in choices)

    def _edges_of(self, pairs: Iterable[tuple[int, int]]) -> Ints:
        return self._graph.edges_between(*np.array(list(pairs), np.int64).reshape(-1, 2).T)

    def _allowed(self, edges: Ints) -> Ints:
        return np.setdiff1d(edges[~self._limits.bars(*self._graph.ends(edges))], self._earlier)

    def _adding(self, edges: Ints, more: Ints) -> Ints:
        """Add each of some edges whose two ends still have room."""
        room, added, more = self._room(edges), [], np.setdiff1d(more, edges)
        for edge, u, v in zip(more, *self._graph.ends(more), strict=True):
            if room[u] and room[v]:
                room[u], room[v] = room[u] - 1, room[v] - 1
                added.append(edge)
        return np.union1d(edges, np.array(added, np.int64))

    def _room(self, edges: Ints) -> Ints:
        ends = np.concatenate(self._graph.ends(edges))
        room: Ints = self._seats - np.bincount(ends, minlength=self._graph.n)
        return room
