"""The best matching in one pool, as a heaviest one."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pairwell.goals.engine.progress import Watch
from pairwell.goals.ranks.heaviest import Link, heaviest
from pairwell.kernels.components import components
from pairwell.model.graph import Graph, Ints

_BITS = 120  # of a weight; rustworkx adds up a few of them in 128
_LATER_BITS = 40  # for new costs, once held ones need their share
_PART = 64  # small components are solved together, about this many agents at a time


class BestMatching(NamedTuple):
    edges: Ints  # ascending
    bound: int  # no matching is larger
    is_best: bool  # proved, in every cost


def best_in_pool(
    graph: Graph, costs: Iterable[Ints], seed: int, watch: Watch, *, largest: bool = True
) -> BestMatching:
    """Find the most edges, and then the least total of each cost in turn. Costs count from 0.

    Unless it must be `largest`, the size is free and costs may be negative.

    One weight holds as many costs as fit. The rest come in later rounds, where the held costs
    get fewer bits than is safe; but if their totals stay, the new costs are proved best as well.
    """
    pool, is_best = _Pool(graph, seed, watch, largest), False
    with watch.interruptible():
        is_best = pool.minimise(costs)
    return BestMatching(pool.best, pool.bound, is_best)


class _Pool:
    def __init__(self, graph: Graph, seed: int, watch: Watch, largest: bool) -> None:
        self.graph, self.watch, self.largest = graph, watch, largest
        self.seats = np.minimum(graph.capacity, graph.degrees)
        # The lottery: the order of the edges, and so of the agents, owes nothing to the input's.
        drawn = np.argsort(np.random.PCG64(seed).random_raw(graph.n)).astype(np.int32)
        a, b = drawn[graph.a], drawn[graph.b]
        self.low, self.high = np.where(a < b, [graph.a, graph.b], [graph.b, graph.a])
        component = components(graph.n, a, b)
        self.part = (np.cumsum(np.bincount(component)) // _PART)[component[a]]
        order = np.lexsort((np.maximum(a, b), np.minimum(a, b), self.part))
        self.open = order[(self.seats[graph.a] * self.seats[graph.b].astype(bool))[order] > 0]
        pairs = np.bincount(component[drawn], self.seats).astype(np.int64) // 2
        self.bound, self.most_pairs = int(pairs.sum()), int(pairs.max(initial=0))
        self.best = self._greedy(self.open)
        self.held: list[Ints] | None = None  # costs whose least total is that of `best`

    def minimise(self, costs: Iterable[Ints]) -> bool:
        block, room = list[Ints](), _BITS
        for cost in costs:
            if block and self._bits(cost) > room:
                if not self._minimise_block(block):
                    return False
                block, room = [], _LATER_BITS if self.held else _BITS
            if self.largest and self.held is not None and not (block or cost[self.best].any()):
                self.open = self.open[cost[self.open] == 0]
            else:
                block.append(cost)
                room -= self._bits(cost)
        return (self.held is not None and not block) or self._minimise_block(block)

    def _bits(self, cost: Ints) -> int:
        """Enough for the cost's total in any one component."""
        own = cost[self.open]
        span = int(own.max(initial=0)) - int(own.min(initial=0))
        return min(int(np.abs(own).sum()), self.most_pairs * span).bit_length()

    def _minimise_block(self, block: list[Ints]) -> bool:
        """Find the best for these costs too. False if it was not proved."""
        earlier = self.held or []
        share = max(_BITS - sum(map(self._bits, block)), 0) // max(len(earlier), 1)
        combined, top = np.zeros(len(self.open), object), 1
        for i, cost in enumerate([*earlier, *block]):
            bits = min(self._bits(cost), share) if i < len(earlier) else self._bits(cost)
            combined, top = (combined << bits) + cost[self.open].astype(object), top << bits
        if np.abs(combined).max(initial=0) >> _BITS + 3:
            return False
        if self.held is None:
            self.best = self._greedy(self.open[np.argsort(combined, kind="stable")])
        found = self._heaviest(
            top + combined.max(initial=0) - combined if self.largest else -combined
        )
        if found is None:
            return False
        if self.held is not None and (
            (self.largest and len(found) != len(self.best))
            or any(t[found].sum() != t[self.best].sum() for t in earlier)
        ):
            return False
        self.best, self.held = found, []
        self.bound = len(found) if self.largest else self.bound
        for cost in [*earlier, *block]:
            self._hold(cost)
        return True

    def _hold(self, cost: Ints) -> None:
        """A total that only the cheapest edges give, or the dearest, is kept by closing others."""
        own, total = cost[self.open], cost[self.best].sum()
        for extreme in (own.min(), own.max()) if self.largest and len(own) else ():
            if total == extreme * len(self.best):
                self.open = self.open[own == extreme]
                return
        assert self.held is not None
        self.held.append(cost)

    def _greedy(self, edges: Ints) -> Ints:
        """Take each edge that still fits: the answer, should the time run out."""
        free, taken = self.seats.tolist(), []
        for edge, u, v in zip(*(x.tolist() for x in (edges, *self.graph.ends(edges))), strict=True):
            if free[u] and free[v]:
                free[u] -= 1
                free[v] -= 1
                taken.append(edge)
        return np.sort(np.array(taken, np.int64))

    def _heaviest(self, weight: NDArray[Any]) -> Ints | None:
        def is_over() -> bool:
            self.watch.report(len(self.best), self.bound)
            return self.watch.over()

        cuts, taken = np.flatnonzero(np.diff(self.part[self.open])) + 1, []
        for edges, weights in zip(np.split(self.open, cuts), np.split(weight, cuts), strict=True):
            seating = _Seating(self.seats)
            for row in zip(
                *(x.tolist() for x in (edges, self.low[edges], self.high[edges], weights)),
                strict=True,
            ):
                seating.add(*row)
            pairs = heaviest(len(seating.nodes), seating.links, is_over) if len(edges) else set()
            if pairs is None:
                return None
            taken += seating.edges(pairs)
        return np.sort(np.array(taken, np.int64))


class _Seating:
    """A graph with a node per seat, whose heaviest matching gives the heaviest edges that fit."""

    def __init__(self, seats: Ints) -> None:
        self.seats = seats
        self.nodes: dict[tuple[int, int], int] = defaultdict(lambda: len(self.nodes))
        self._links: dict[tuple[int, int], tuple[int, int]] = {}  # the weight and the edge
        self._middles: set[int] = set()

    def add(self, edge: int, u: int, v: int, weight: int) -> None:
        if weight <= 0:
            return
        at_u, at_v = ([self.nodes[w, seat] for seat in range(self.seats[w])] for w in (u, v))
        if len(at_u) == 1 or len(at_v) == 1:
            joins = [(x, y) for x in at_u for y in at_v]
        else:
            # Two more nodes keep the edge from being used twice: they take a seat at either end,
            # for twice the weight, or else each other (Tutte).
            near, far = self.nodes[~edge, 0], self.nodes[~edge, 1]
            joins = [*((x, near) for x in at_u), *((far, y) for y in at_v), (near, far)]
            self._middles.add(edge)
        for x, y in joins:
            ends = min(x, y), max(x, y)
            self._links[ends] = max(self._links.get(ends, (0, 0)), (weight, edge))

    @property
    def links(self) -> list[Link]:
        return [(*ends, weight) for ends, (weight, _) in self._links.items()]

    def edges(self, pairs: Iterable[tuple[int, int]]) -> list[int]:
        used = Counter(self._links[min(pair), max(pair)][1] for pair in pairs)
        return [edge for edge, count in used.items() if count == 1 + (edge in self._middles)]
