"""People at places, annealed as groups are: a place is a room with its own size and costs."""

from collections.abc import Sequence

import numpy as np

from pairwell.goals.engine.progress import Watch
from pairwell.goals.engine.tallies import edge_shortfalls
from pairwell.goals.groups.annealer import scored, work_of_a_move
from pairwell.goals.groups.cooling import FROZEN
from pairwell.goals.groups.rooming import (
    LinkList,
    Rooming,
    blocks_of,
    int32,
    numbered,
    numbering,
    room_count,
)
from pairwell.goals.groups.search import Ramp, Stage, search
from pairwell.kernels.grouping import BROKEN, OBJECTIVES, SHORTFALL, Options, Pool
from pairwell.model.graph import Bools, Graph, Ints
from pairwell.rules.limits import Bar, Bundle, Company, Count, Fix, Limit, Limits, Repeats

_STEPS_PER_PERSON = 3_000
_AFFORDABLE_WORK = 150_000_000  # a few seconds' worth
_LEAST_STEPS_PER_PERSON = 100


def improve_places(
    graph: Graph,
    limits: Limits,
    edges: Ints,
    before_wishes: Sequence[Ints],
    after_wishes: Sequence[Ints],
    seed: int,
    watch: Watch,
    effort: float = 1,
) -> Ints:
    """Return edges, ascending, that are no worse than these: first in the rules that they break,
    then in each of the costs `before_wishes`, in the wishes' shortfall, and in each cost after.

    A cost has a whole number for each edge, so -1 for each places the most. `Repeats` are left to
    the caller, as such a cost. It takes two sides, on one of which each takes one partner, and no
    `Opening`. Otherwise the edges come back as they are.
    """
    is_person = _people(graph, limits)
    if is_person is None or not graph.m:
        return edges
    options = _PlaceOptions(graph, limits, is_person, [*before_wishes, *after_wishes])
    rooming, own = options.rooming(), list(range(OBJECTIVES, options.objectives))
    firm, later = [BROKEN, *own[: len(before_wishes)]], own[len(before_wishes) :]
    order = [*firm, SHORTFALL, *later]

    bounds = np.zeros(options.objectives, np.int64)
    cheapest = np.minimum.reduceat(rooming.options.cost, rooming.options.start[:-1])
    bounds[rooming.options.objective] = cheapest.sum(axis=0)
    weights: dict[int, Ramp | float] = {
        objective: 0.5**turn / _usual_gap(cost)
        for turn, (objective, cost) in enumerate(zip(later, after_wishes, strict=True))
    }
    stages = [
        Stage([], {BROKEN: 1}, Ramp(0.1, 0.05)),
        Stage(firm, weights | {SHORTFALL: Ramp(4, 10)}, Ramp(2, 0.4)),
        Stage([*firm, SHORTFALL], weights, Ramp(0.5, 0.1), effort=0.5),
        Stage(order, {}, FROZEN, effort=0.05),
    ]
    people = rooming.pool.n
    steps = min(_STEPS_PER_PERSON * people, _AFFORDABLE_WORK // work_of_a_move(rooming))
    steps = int(effort * max(steps, _LEAST_STEPS_PER_PERSON * people))
    begun = scored(rooming, options.rooms(edges))
    return options.edges(search(rooming, begun, order, bounds, stages, steps, seed, watch).room)


def _people(graph: Graph, limits: Limits) -> Bools | None:
    for is_person in () if graph.side is None else (~graph.side, graph.side):
        takes_one = (graph.capacity[is_person] <= 1).all()
        if takes_one and all(_is_supported(limit, is_person) for limit in limits):
            return is_person
    return None


def _is_supported(limit: Limit, is_person: Bools) -> bool:
    if isinstance(limit, Count):
        if limit.holders is None:
            return False
        return not (limit.is_joint and is_person[[*limit.holders]].any())
    if isinstance(limit, Bundle):
        return bool(is_person[[*limit.pair]].all())
    if isinstance(limit, Company):
        return bool(is_person[[limit.who, *limit.others]].all())
    return isinstance(limit, Bar | Fix | Repeats)


def _usual_gap(cost: Ints) -> float:
    gaps = np.diff(np.unique(cost)).astype(float)
    return float(np.median(gaps)) if len(gaps) else 1


class _PlaceOptions:
    """Each person has an option for each place that they could have, and one for no place.

    An option's first cost is in the rules, its second in the wishes, and the rest are the caller's.
    """

    def __init__(self, graph: Graph, limits: Limits, is_person: Bools, costs: list[Ints]) -> None:
        self._graph, self._limits, self.objectives = graph, limits, OBJECTIVES + len(costs)
        self._people, self._places = np.flatnonzero(is_person), np.flatnonzero(~is_person)
        self._number = numbering(self._people, graph.n)
        self._room = numbering(self._places, graph.n)
        n, self._nowhere = len(self._people), len(self._places)
        person, place = (graph.a, graph.b) if is_person[graph.a[0]] else (graph.b, graph.a)
        self._person_of, self._room_of = self._number[person], self._room[place]

        broken = limits.bars(graph.a, graph.b) | (graph.capacity[person] == 0)
        cost = np.column_stack([broken, edge_shortfalls(graph, limits.wishes), *costs])
        cost = np.vstack([cost, np.zeros((n, cost.shape[1]), np.int64)])
        unplaced = self._key(np.arange(n), self._nowhere)
        keys = np.r_[self._key(self._person_of, self._room_of), unplaced]
        # Of several contracts between the same two, the best is the option.
        order = np.lexsort((*cost.T[::-1], keys))
        self._keys, first = np.unique(keys[order], return_index=True)
        self._edge, self._cost = order[first], np.ascontiguousarray(cost[order[first]], np.int64)
        self._start = np.searchsorted(self._keys, self._key(np.arange(n + 1), 0))

    def rooms(self, edges: Ints) -> Ints:
        room = np.full(len(self._people), self._nowhere)
        room[self._person_of[edges]] = self._room_of[edges]
        return room

    def edges(self, room: Ints) -> Ints:
        placed = np.flatnonzero(room != self._nowhere)
        return np.sort(self._edge[np.searchsorted(self._keys, self._key(placed, room[placed]))])

    def rooming(self) -> Rooming:
        limits, n, rooms = self._limits, len(self._people), self._nowhere + 1
        links, counts = LinkList(n), []
        for limit in limits:
            if isinstance(limit, Fix):
                self._add_fix(limit)
            elif isinstance(limit, Bundle) and limit.is_wish:
                links.add(numbered([limit.pair], self._number), SHORTFALL, -1)
            elif isinstance(limit, Count):
                holders = np.array(limit.holders, int)
                self._add_own_count(limit, holders[self._number[holders] >= 0])
                if len(places := holders[self._room[holders] >= 0]):
                    may_close = np.isin(places, list(limit.may_close))
                    counts.append(room_count(limit, self._number, self._room[places], may_close))
        wanted = [(x, (x.who, *x.others)) for x in limits if isinstance(x, Company)]
        links.add_company(wanted, self._number)
        tied = numbered([bundle.pair for bundle in limits.musts(Bundle)], self._number)
        high = int32(np.append(self._graph.capacity[self._places], n))
        no_homes = np.full(n, -1, np.int32)
        pool = Pool(n, 1, rooms, 0, 0, self._nowhere, 0, high, *blocks_of(n, tied), no_homes)
        objectives = int32([BROKEN, SHORTFALL, *range(OBJECTIVES, self.objectives)])
        options = Options(int32(self._start), int32(self._keys % rooms), self._cost, objectives)
        no_turns, none_whole = np.zeros(n, np.int64), np.zeros(rooms, bool)
        return Rooming(pool, links, [], counts, options, no_turns, none_whole)

    def _key(self, person: Ints, room: Ints | int) -> Ints:
        return person.astype(np.int64) * (self._nowhere + 1) + room

    def _add_fix(self, fix: Fix) -> None:
        person, room = self._number[[*fix.pair]].max(), self._room[[*fix.pair]].max()
        own = slice(self._start[person], self._start[person + 1])
        self._cost[own, int(fix.is_wish)] += self._keys[own] != self._key(person, room)

    def _add_own_count(self, count: Count, holders: Ints) -> None:
        """A person has one place at most, so a count of theirs is a cost of each option."""
        if not len(holders):
            return
        rooms, of_places = self._nowhere + 1, room_count(count, self._room, holders, holders < 0)
        of_room = np.full(rooms, count.shortfall(0, 0))
        of_room[of_places.members] = [count.shortfall(w, 1) for w in of_places.weights.tolist()]
        for holder, person in zip(holders.tolist(), self._number[holders].tolist(), strict=True):
            own = slice(self._start[person], self._start[person + 1] - (holder in count.may_close))
            self._cost[own, int(count.is_wish)] += of_room[self._keys[own] % rooms]
