"""`best_ranks`: the most placed and the best ranks, in whole pairs, stable or not."""

from collections.abc import Callable, Iterable, Iterator
from itertools import chain

import numpy as np

from pairwell.checks.ranks import better_matching
from pairwell.checks.stability import blocking_edges, overfull_agents
from pairwell.goals.engine.flow import best_flow
from pairwell.goals.engine.progress import Progress, Watch
from pairwell.goals.ranks.pool import Found, best_in_pool
from pairwell.model.errors import InputError, SelfCheckError
from pairwell.model.graph import Graph, Ints, Shares
from pairwell.model.market import MarketData
from pairwell.model.options import checked_seed, stored_options
from pairwell.model.ranks import Objective
from pairwell.model.result import RankProof, Result, named_pairs

# rustworkx proves each matching by its duals. A small pool is put to the integer program as well.
_SMALL_POOL = 2000  # edges
_CHECK_EFFORT = 1.0


def solve(
    market: MarketData,
    ranks: str | None = None,
    favour: str | None = None,
    time_limit: float | None = None,
    seed: int = 0,
    progress: Callable[[Progress], object] | None = None,
) -> Result:
    refuse_unsupported(market)
    objective, seed = Objective.of(market, ranks, favour), checked_seed(seed)
    watch = Watch(time_limit, progress)
    options = stored_options(ranks=ranks, favour=favour, time_limit=time_limit)
    found = best_matching(market.graph, objective.tiers(), seed, watch, spread(objective))
    shares = _checked(objective, found)
    watch.report(shares.size, found.bound)
    return Result(
        market,
        shares,
        "ranks",
        seed,
        found.bound,
        options,
        blocking=tuple(named_pairs(market, blocking_edges(market.graph, shares))),
        ranks=RankProof(objective.order, objective.favour, found.is_best),
        own_notes=() if found.is_best else tuple(watch.notes),
    )


def refuse_unsupported(market: MarketData) -> None:
    if market.couples is not None:
        raise InputError(
            "The ranks goal cannot keep couples together. Use the stable goal, or leave them out."
        )
    if market.graph.thresholds is not None:
        raise InputError(
            "Thresholds belong to the stable goal. Use that, or leave out the gammas and deltas."
        )


def spread(objective: Objective) -> Iterator[Ints]:
    """Yield a cost that decides between equal totals: two 2nd choices beat a 1st and a 3rd."""
    if objective.order == "total":
        ranks = np.array([objective.ranks[end] for end in objective.turns[0]], np.int64)
        yield (ranks * (ranks - 1) // 2).sum(axis=0)  # orders as the squares do, with fewer bits


def best_matching(
    graph: Graph, tiers: Iterable[Ints], seed: int, watch: Watch, last: Iterable[Ints] = ()
) -> Found:
    """Find the most edges, the least cost in each tier, even filling, and the least in `last`."""
    if graph.side is None:
        return best_in_pool(graph, chain(tiers, last), seed, watch)
    is_best = True

    def in_time() -> Iterator[Ints]:
        nonlocal is_best
        for tier in tiers:
            if not (is_best := not watch.over()):
                return
            yield tier

    edges = best_flow(graph, in_time(), seed, below_even=last)
    assert edges is not None
    return Found(edges, len(edges), is_best)


def stable_optimum(objective: Objective, seed: int) -> Shares | None:
    """Return the best matching of two sides, if it is stable too: then no stable one is better.

    It is whenever one side ranks nobody, as a pair can then only block at a free seat, and moving
    there would give better ranks.
    """
    graph = objective.market.graph
    found = best_matching(graph, objective.tiers(), seed, Watch(), spread(objective))
    shares = _checked(objective, found)
    return None if len(blocking_edges(graph, shares)) else shares


def _checked(objective: Objective, found: Found) -> Shares:
    graph, edges = objective.market.graph, found.edges
    shares = Shares(edges, np.ones(len(edges)))
    if (np.diff(edges) <= 0).any() or len(overfull_agents(graph, shares)):
        raise SelfCheckError("The result is not a matching")
    if (
        found.is_best
        and (graph.side is not None or graph.m <= _SMALL_POOL)
        and better_matching(graph, edges, objective.tiers(), _CHECK_EFFORT) is not None
    ):
        raise SelfCheckError("The result does not have the best ranks")
    return shares
