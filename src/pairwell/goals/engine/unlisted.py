"""Solving `unlisted="last"` on the pairs that somebody listed, and pairing off the rest.

Pairs that nobody listed are blank, and all cost the same. So a solver need only say how many blank
partners each agent takes, not who they are. That asks less than the market does, as two who are
left may have to avoid each other; but if the pairing off succeeds, the result is exactly the best.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pairwell.goals.engine.flow import Supervisors, best_flow
from pairwell.kernels.components import components
from pairwell.model.building.choices import refuse_too_many
from pairwell.model.graph import Floats, Graph, Ints
from pairwell.model.market import MarketData
from pairwell.model.messages import Mention, Message
from pairwell.model.unlisted import UnlistedGraph, located

# Gives the costs, in turn, for these edges, as `Objective.costs` does.
CostsOf = Callable[[Ints], Iterable[Ints]]

_SHUFFLES = 20
_MOST_WRITTEN_OUT = 3_000_000


@dataclass(frozen=True, eq=False)
class Listed:
    """The edges that at least one end listed. Pairs that the market lacks are barred."""

    market: MarketData
    edges: Ints  # the market's numbers, ascending
    graph: Graph  # these edges alone
    a_blank: Ints  # one blank edge, or none
    blank_score: float

    @classmethod
    def of(cls, market: MarketData) -> "Listed":
        outline, score = market.graph.outline, market.unlisted_score
        assert score is not None
        is_blank = np.maximum(*market.graph.scores(outline)) == score
        edges = outline[~is_blank]
        return cls(market, edges, market.graph.keeping(edges), outline[is_blank][:1], score)

    @cached_property
    def blank_seats(self) -> Ints:
        """How many blank partners each agent could take."""
        blanks: Ints = self.market.graph.degrees - self.graph.degrees
        return blanks.clip(max=self.graph.capacity)

    @cached_property
    def component(self) -> Ints:
        """A label per agent. Those with different labels cannot be paired."""
        graph = self.market.graph
        if isinstance(graph, UnlistedGraph):
            return np.zeros(graph.n, np.int32)
        labels: Ints = components(graph.n, graph.a, graph.b)
        return labels

    def most_pairs(self, *, whole: bool = True) -> float:
        """Return a size that no matching exceeds."""
        graph = self.market.graph
        seats = np.minimum(graph.capacity, graph.degrees)
        if graph.side is not None:
            by_side = (np.bincount(self.component, seats * on) for on in (graph.side, ~graph.side))
            return float(np.minimum(*by_side).sum())
        pairs = np.bincount(self.component, seats) / 2
        return float((np.floor(pairs) if whole else pairs).sum())

    def savings(self, costs: CostsOf) -> Iterator[Ints]:
        """Yield what each listed edge costs, less what a blank one does."""
        for cost in costs(np.r_[self.edges, self.a_blank]):
            yield cost[:-1] - cost[-1] if len(self.a_blank) else cost

    def pair_off(
        self, used: Ints, rng: np.random.Generator, wanted: Ints | None = None
    ) -> tuple[Ints, bool]:
        """Draw further edges, to give each agent the `wanted` number or else to fill its room.

        Return them, and whether all got what they wanted, as far as the numbers allow.
        """
        graph = self.market.graph
        if wanted is None:
            wanted = np.minimum(graph.capacity, graph.degrees) - _load(graph, used)
        side = graph.side
        most = wanted.sum() // 2 if side is None else min(wanted[side].sum(), wanted[~side].sum())
        best = used[:0]
        for _ in range(_SHUFFLES):
            if len(best) < most:
                best = max(best, self._drawn(used, wanted, rng), key=len)
        return best, len(best) == most

    def best_flow(
        self,
        costs: CostsOf,
        seed: int,
        *,
        minimum: Ints | None = None,
        supervisors: Supervisors | None = None,
        below_even: CostsOf = lambda edges: (),
        level: Floats | None = None,
    ) -> tuple[Ints, bool] | None:
        """As `flow.best_flow`, with whether the result is proved the best.

        Nobody gets a partner whom they score below their `level`.
        """
        graph = self.market.graph
        level = np.full(graph.n, -np.inf) if level is None else np.nextafter(level, -np.inf)
        usable = self.graph.edges_above(level)
        hubbed = _with_hubs(
            self.graph.keeping(usable), self.blank_seats * (level < self.blank_score)
        )

        def padded(some: CostsOf) -> Iterator[Ints]:
            for cost in self.savings(some):
                yield np.pad(cost[usable], (0, hubbed.m - len(usable)))

        least = np.zeros(graph.n, np.int32) if minimum is None else minimum
        found = best_flow(
            hubbed,
            padded(costs),
            seed,
            minimum=np.r_[least, hubbed.capacity[graph.n :]],
            supervisors=supervisors and supervisors._replace(of=np.r_[supervisors.of, -1, -1]),
            below_even=padded(below_even),
        )
        if found is None:
            return None
        rng, used = np.random.default_rng(seed), self.edges[usable[found[found < len(usable)]]]
        rest, fits = self.pair_off(used, rng, _load(hubbed, found[len(used) :])[: graph.n])
        if fits:
            return np.union1d(used, rest), True
        if graph.m > _MOST_WRITTEN_OUT and supervisors is None and not least.any():
            return np.union1d(used, self.pair_off(used, rng)[0]), False
        edges = graph.edges_above(level)
        found = best_flow(
            graph.keeping(edges),
            costs(edges),
            seed,
            minimum=minimum,
            supervisors=supervisors,
            below_even=below_even(edges),
        )
        return None if found is None else (edges[found], True)

    def _drawn(self, used: Ints, wanted: Ints, rng: np.random.Generator) -> Ints:
        """Shuffle the seats and pair them, while that helps. Then try the last few one by one."""
        graph, taken = self.market.graph, used
        while True:
            seats = rng.permutation(np.repeat(np.arange(graph.n), wanted))
            is_b = np.arange(len(seats)) % 2 == 1 if graph.side is None else graph.side[seats]
            pairs = min(is_b.sum(), (~is_b).sum())
            edges = graph.edges_between(seats[~is_b][:pairs], seats[is_b][:pairs])
            edges = edges[~(located(self.edges, edges)[1] | located(np.sort(taken), edges)[1])]
            if not len(edges):
                break
            taken, wanted = np.r_[taken, edges], wanted - _load(graph, edges)
        left, last = wanted.tolist(), []
        edges = graph.edges_above(np.where(wanted > 0, -np.inf, np.inf))
        edges = rng.permutation(edges[~located(np.sort(taken), edges)[1]])
        for edge, u, v in zip(*(x.tolist() for x in (edges, *graph.ends(edges))), strict=True):
            if left[u] and left[v]:
                left[u], left[v] = left[u] - 1, left[v] - 1
                last.append(edge)
        return np.concatenate([taken[len(used) :], np.array(last, np.int64)])


def _load(graph: Graph, edges: Ints) -> Ints:
    return np.bincount(np.concatenate(graph.ends(edges)), minlength=graph.n)


def _with_hubs(graph: Graph, seats: Ints) -> Graph:
    """Add to each side a hub, which stands for every blank partner of those opposite.

    Both hubs must be full, and fill up with each other. So the sides take equally many blank
    partners, and each blank pair adds one to the size.
    """
    n, side = graph.n, graph.side
    assert side is not None
    size = min(seats[side].sum(), seats[~side].sum())
    seats = np.minimum(seats, size)
    refuse_too_many(
        int(seats.sum()),
        Message(Mention("unlisted", "last"), " would create"),
        "Give smaller capacities.",
    )
    own = np.repeat(np.arange(n), seats)
    a = np.r_[graph.a, np.where(side[own], n, own), np.full(size, n)]
    b = np.r_[graph.b, np.where(side[own], own, n + 1), np.full(size, n + 1)]
    scores, capacity = np.zeros(len(a)), np.r_[graph.capacity, size, size]
    return Graph(n + 2, a, b, scores, scores, capacity, np.r_[side, False, True])
