"""Stability under rules, as rows of the integer program. `checks/moves.py` has the definition.

For each edge, and each way in which its two ends could make room for it, a row says: an end cannot
do that, or the move would break a tally. Ways that do the same to the tallies are taken together.
"""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache
from itertools import groupby, product
from typing import NamedTuple

import numpy as np

from pairwell.goals.engine.program import Sums
from pairwell.goals.engine.progress import Watch
from pairwell.goals.engine.tallies import JOINT
from pairwell.goals.rules.gates import NO, YES, Gates, Linear, as_sums
from pairwell.goals.rules.instance import Instance, is_edge_cost
from pairwell.model.graph import Graph
from pairwell.rules.limits import Company, Count, Limit


class _Effect(NamedTuple):
    """What an edge counts in, and adds to the shortfall."""

    tallies: tuple[int, ...] = ()
    places: tuple[int, ...] = ()  # whose quotas are waived while they are empty
    cost: int = 0


# For each effect of letting someone go, a literal that says whether an agent can make room so.
_Ways = dict[_Effect, Linear]
_FREE_SEAT = _Effect()


def is_modelled(graph: Graph, limit: Limit) -> bool:
    """Whether the rows can tell what a move does to this rule or wish."""
    if limit.is_wish:
        return is_edge_cost(graph, limit)
    if isinstance(limit, Count):
        return limit.weights is None and not limit.leeway
    return not isinstance(limit, Company)


def has_rows(instance: Instance) -> bool:
    return all(is_modelled(instance.graph, limit) for limit in instance.limits)


def add_stability(instance: Instance, watch: Watch, *, may_block: bool = False) -> Sums:
    """Add to the instance's program, and return flags that add up to the blocking pairs.

    If `watch` is over, rows may be missing.
    """
    gates, excuses = Gates(instance.compiled.program), []
    moves = _Moves(instance, gates)
    for edge in np.flatnonzero(~instance.is_frozen & (instance.recency == 0)).tolist():
        if watch.over():
            break
        rows = list(moves.rows(edge))
        if may_block:
            excuses.append(gates.excuse(rows))
        else:
            for row in rows:
                gates.require(row)
    gates.finish()
    return as_sums(excuses)


class _Moves:
    def __init__(self, instance: Instance, gates: Gates) -> None:
        self._instance, self._gates, self._is_open = (
            instance,
            gates,
            instance.compiled.is_open[0].tolist(),
        )
        graph, tallies = instance.graph, instance.tallies
        self._capacity = graph.capacity.tolist()
        self._seats = np.minimum(graph.capacity, graph.degrees).tolist()
        self._low = tallies.low.tolist()
        self._waived_at: dict[int, list[int]] = defaultdict(list)
        for tally in np.flatnonzero(tallies.may_close & (tallies.low > 0) & (tallies.leeway < 0)):
            self._waived_at[int(tallies.holder[tally])].append(int(tally))
        counted: list[list[int]] = [[] for _ in range(graph.m)]
        for tally, edge in np.c_[tallies.total.row, tallies.total.variable].tolist():
            counted[edge].append(tally)
        columns = graph.a.tolist(), graph.b.tolist(), instance.wish_costs[0].tolist()
        self._effects = [
            _Effect(tuple(own), tuple(v for v in (a, b) if v in self._waived_at), cost)
            for own, a, b, cost in zip(counted, *columns, strict=True)
        ]
        self._siblings = {
            v: count.holders or ()
            for count in instance.limits.musts(Count)
            if count.shares_ranking
            for v in count.holders or ()
        }
        self._load, self._total = cache(self._find_load), cache(self._find_total)
        self._chains, self._breaks = cache(self._find_chains), cache(self._would_break)
        self._obstacles = cache(self._find_obstacles)

    def rows(self, edge: int) -> Iterator[Linear]:
        """Yield expressions that are all at least 0 unless the edge blocks."""
        graph, new = self._instance.graph, self._effects[edge]
        ends = (int(graph.a[edge]), graph.score_a[edge]), (int(graph.b[edge]), graph.score_b[edge])
        (u, at_u), (v, at_v) = sorted(ends, key=lambda end: not self._takes_one(end[0]))
        own, others = self._ways(new, u, at_u), self._ways(new, v, at_v)
        used = Linear.of(edge)
        if not self._takes_one(u):
            for (one, can), (other, also) in product(own.items(), others.items()):
                if YES not in (obstacles := self._obstacles(new, one, other)):
                    yield sum(obstacles, used + YES - can - also)
            return
        # Only one of u's ways can be open at a time, so they share a row, which is far tighter.
        for other, also in others.items():
            cases = [(can, self._obstacles(new, one, other)) for one, can in own.items()]
            cases = [(can, obstacles) for can, obstacles in cases if YES not in obstacles]
            if not cases:
                continue
            common = [x for x in cases[0][1] if all(x in obstacles for _, obstacles in cases)]
            row = sum(common, YES - also - (used if self._takes_one(v) else NO))
            for can, obstacles in cases:
                row -= self._gates.all_of([can, *(YES - x for x in obstacles if x not in common)])
            yield row

    def _takes_one(self, v: int) -> bool:
        return self._capacity[v] == 1 and v not in self._siblings

    def _ways(self, new: _Effect, v: int, score: float) -> _Ways:
        gates, seats = self._gates, self._seats[v]
        worse: dict[_Effect, dict[int, Linear]] = {_FREE_SEAT: {}}
        for place in self._siblings.get(v, (v,)):
            for effect, chain in self._chains(place).items():
                if (below := chain.below(score)).terms:
                    # Leaving a tally matters only if it has a low end, or the new edge joins it.
                    felt = (k for k in effect.tallies if self._low[k] > 0 or k in new.tallies)
                    by_place = worse.setdefault(effect._replace(tallies=tuple(felt)), {})
                    by_place[place] = by_place.get(place, NO) + below
        ways = {}
        for effect, by_place in worse.items():
            below = by_place.pop(v, NO)
            if effect == _FREE_SEAT:
                cannot = [gates.at_least(self._load(v) - below, self._capacity[v], seats)]
            else:
                cannot = [YES - gates.at_least(below, 1, seats)]
            for place, some in by_place.items():  # a supervisor lets go at another place
                has_room = YES - gates.at_least(self._load(v), self._capacity[v], seats)
                can = gates.all_of([has_room, gates.at_least(some, 1, self._seats[place])])
                cannot.append(YES - can)
            ways[effect] = YES - gates.all_of(cannot)
        return {effect: can for effect, can in ways.items() if can != NO}

    def _find_obstacles(self, new: _Effect, one: _Effect, other: _Effect) -> list[Linear]:
        """Return literals, any of which says that a move with these effects is not allowed."""
        if new.cost > one.cost + other.cost:
            return [YES]
        change, arrivals = Counter(new.tallies), Counter(new.places)
        change.subtract(one.tallies + other.tallies)
        arrivals.subtract(one.places + other.places)
        waived = {k: arrivals[place] for place in arrivals for k in self._waived_at[place]}
        found = (
            literal
            for tally in {**change, **waived}
            for literal in self._breaks(tally, change[tally], waived.get(tally))
        )
        return [literal for literal in dict.fromkeys(found) if literal != NO]

    def _would_break(self, tally: int, change: int, arrivals: int | None) -> list[Linear]:
        """`arrivals` is the change in the load of a place that may close."""
        gates, tallies = self._gates, self._instance.tallies
        low, high, holder = self._low[tally], int(tallies.high[tally]), int(tallies.holder[tally])
        total, most = self._total(tally), int(min(tallies.most[tally], high))
        found = [gates.at_least(total, high - change + 1, most)] if change > 0 else []
        if low <= 0:
            return found
        # The low end holds only while `guard` is above 0, and then `guard` is at least `low`.
        if arrivals is not None:
            guard, step, is_open = self._load(holder), arrivals, Linear.of(self._is_open[holder])
        elif tallies.leeway[tally] == 0:
            guard, step, is_open = total, change, gates.at_least(total, 1, most)
        else:
            guard, step, is_open = YES, 0, YES
        if step > 0 and change < low:
            found.append(YES - is_open)
        if change < 0:
            is_short = gates.at_least(is_open * most - total, most - (low - change - 1), most)
            seats = most if arrivals is None else self._seats[holder]
            stays_open = YES if low + step > 0 else gates.at_least(guard, 1 - step, seats)
            found.append(gates.all_of([is_short, stays_open]))
        return found

    def _find_load(self, v: int) -> Linear:
        edges = self._instance.graph.edges_at([v]).tolist()
        return self._gates.total(Linear.of(*edges), self._seats[v])

    def _find_total(self, tally: int) -> Linear:
        tallies = self._instance.tallies
        if tallies.counts_all[tally] and tallies.holder[tally] != JOINT:
            return self._load(int(tallies.holder[tally]))
        edges = tallies.edges_of(tally).tolist()
        return self._gates.total(Linear.of(*edges), int(tallies.most[tally]))

    def _find_chains(self, v: int) -> dict[_Effect, "_Chain"]:
        """Group the edges that v could let go by their effects."""
        graph, classes = self._instance.graph, defaultdict(list)
        edges = graph.edges_at([v])
        edges = edges[~self._instance.is_frozen[edges]]
        scores = np.where(graph.a[edges] == v, *graph.scores(edges))
        for score, edge in sorted(zip(scores.tolist(), edges.tolist(), strict=True)):
            classes[self._effects[edge]].append((score, edge))
        return {effect: _Chain(self._gates, own, self._seats[v]) for effect, own in classes.items()}


class _Chain:
    """Some edges of one agent, from the worst up, with running totals of those in use."""

    def __init__(self, gates: Gates, scored: list[tuple[float, int]], seats: int) -> None:
        self._gates, self._seats, self._totals = gates, seats, [NO]
        levels = {score: [e for _, e in own] for score, own in groupby(scored, lambda x: x[0])}
        self._scores, self._levels = list(levels), list(levels.values())

    def below(self, score: float) -> Linear:
        count = bisect_left(self._scores, score)
        for edges in self._levels[len(self._totals) - 1 : count]:
            self._totals.append(
                self._gates.total(self._totals[-1] + Linear.of(*edges), self._seats)
            )
        return self._totals[count]
