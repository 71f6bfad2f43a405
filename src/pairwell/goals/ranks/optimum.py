"""Which method finds the best matching of a market, for any series of costs."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain

import numpy as np

from pairwell.goals.engine.flow import best_flow
from pairwell.goals.engine.progress import Watch
from pairwell.goals.engine.unlisted import Listed
from pairwell.goals.ranks.pool import BestMatching, best_in_pool
from pairwell.model.graph import Ints
from pairwell.model.market import MarketData
from pairwell.model.unlisted import UnlistedGraph

# Gives the costs, in turn, for these edges, or for all, as `Objective.costs` does.
CostsOf = Callable[[Ints | None], Iterable[Ints]]

_MOST_WRITTEN_OUT = 200_000  # edges in one pool


def best_matching(
    market: MarketData, costs: CostsOf, seed: int, watch: Watch, last: CostsOf = lambda edges: ()
) -> BestMatching:
    """Find the most edges, the least of each cost, even filling, and the least in `last`."""
    if market.graph.side is None:
        return _in_pool(market, lambda edges: chain(costs(edges), last(edges)), seed, watch)
    is_finished = True

    def in_time(edges: Ints | None) -> Iterator[Ints]:
        nonlocal is_finished
        for cost in costs(edges):
            if not (is_finished := not watch.over()):
                return
            yield cost

    if not isinstance(market.graph, UnlistedGraph):
        edges = best_flow(market.graph, in_time(None), seed, below_even=last(None))
        assert edges is not None
        return BestMatching(edges, len(edges), is_finished)
    listed = Listed.of(market)
    found = listed.best_flow(in_time, seed, below_even=last)
    assert found is not None
    edges, is_exact = found
    return BestMatching(
        edges, len(edges) if is_exact else int(listed.most_pairs()), is_finished & is_exact
    )


def _in_pool(market: MarketData, costs: CostsOf, seed: int, watch: Watch) -> BestMatching:
    graph = market.graph
    if isinstance(graph, UnlistedGraph) and len((listed := Listed.of(market)).a_blank):
        # Whatever saves the most on listed pairs is best, if the rest can then be paired off.
        found = best_in_pool(listed.graph, listed.savings(costs), seed, watch, largest=False)
        used = listed.edges[found.edges]
        rest, fits = listed.pair_off(used, np.random.default_rng(seed))
        if fits or not found.is_best or graph.m > _MOST_WRITTEN_OUT:
            return BestMatching(
                np.union1d(used, rest), int(listed.most_pairs()), found.is_best and fits
            )
    return best_in_pool(graph, costs(None), seed, watch)
