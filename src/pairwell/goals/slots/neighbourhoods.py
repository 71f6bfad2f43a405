"""Which part of a schedule to solve again: some people in trouble, and those in their way."""

import numpy as np
from numpy.random import Generator

from pairwell.goals.engine.parts import Parts, Point
from pairwell.goals.slots.day import Aim, Day
from pairwell.model.graph import Bools, Ints

_SHARE_IN_TROUBLE = 0.4
_UNLISTED_EACH = 2  # places that a person did not list, drawn afresh each time


class Neighbourhoods:
    def __init__(self, day: Day, parts: Parts) -> None:
        self._day, self._parts = day, parts

    def draw(self, point: Point, ideal: Bools, size: int, chance: Generator) -> Bools:
        """Mark about `size` decisions. `ideal` marks the edges that a relaxation uses."""
        day, n = self._day, self._day.graph.n
        schedule = self._decisions(point.values > 0)
        is_used = _in_any_slot(schedule)
        unlisted = np.bincount(day.person[day.rank == 0], minlength=n)[day.person]
        is_drawn = chance.random(day.graph.m) * unlisted < _UNLISTED_EACH
        is_open = is_used | ideal | (day.rank > 0) | (day.kept_slot >= 0) | is_drawn
        decisions = day.slots * np.bincount(day.person[is_open], minlength=n)

        def first(people: Ints, most: float) -> Bools:
            marks = np.zeros(n, bool)
            marks[people[np.cumsum(decisions[people]) - decisions[people] < most]] = True
            return marks

        trouble = self._trouble(point, schedule, ideal, chance)
        is_seed = first(self._nearby(trouble, chance), size * _SHARE_IN_TROUBLE)
        wanted = np.zeros(n, bool)
        wanted[day.place[is_seed[day.person] & (is_used | ideal | trouble)]] = True
        # Whoever is at more of the wanted places is the more in the way.
        in_the_way = np.bincount(day.person[is_used & wanted[day.place]], minlength=n)
        urgency = np.where(is_seed, np.inf, chance.random(n) * (in_the_way + 0.3))
        is_free = first(np.argsort(-urgency, kind="stable"), size)
        return np.tile(is_open & is_free[day.person], (day.slots, 1))

    def _trouble(self, point: Point, schedule: Bools, ideal: Bools, chance: Generator) -> Bools:
        """Mark the edges that have to do with the first thing that is wrong, or a later one."""
        day, parts, is_used = self._day, self._parts, _in_any_slot(schedule)
        if not point.is_feasible:
            return self._edges_of(point.excess > 0, schedule, chance)
        kinds = [ideal & ~is_used, _in_any_slot(day.kept & ~schedule)]
        for cost, objective in zip(day.costs, parts.objectives, strict=True):
            if cost.aim is Aim.WISHES:
                is_short = np.zeros(len(point.values), bool)
                is_short[objective.variables] = point.values[objective.variables] > 0
                kinds.append(self._edges_of(parts.rows_with(is_short), schedule, chance))
        kinds = [edges for edges in kinds if edges.any()] or [is_used]
        return kinds[chance.integers(len(kinds))]

    def _edges_of(self, rows: Bools, schedule: Bools, chance: Generator) -> Bools:
        """Mark the used edges in these constraints, and the others of people who have few."""
        involved = self._decisions(self._parts.variables_in(rows))
        edges = _in_any_slot(involved & schedule)
        others = np.flatnonzero(_in_any_slot(involved) & ~edges)
        edges[chance.permutation(others)[: edges.sum() + rows.sum()]] = True
        return edges

    def _nearby(self, edges: Bools, chance: Generator) -> Ints:
        """List the people of these edges, with those of one place next to each other."""
        day, some = self._day, chance.permutation(np.flatnonzero(edges))
        turn = chance.permutation(day.graph.n)
        people: Ints = day.person[some[np.argsort(turn[day.place[some]], kind="stable")]]
        return people[np.sort(np.unique(people, return_index=True)[1])]

    def _decisions(self, variables: Bools) -> Bools:
        day = self._day
        return variables[: day.slots * day.graph.m].reshape(day.slots, day.graph.m)


def _in_any_slot(decisions: Bools) -> Bools:
    return np.asarray(decisions.any(axis=0))
