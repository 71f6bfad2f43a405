"""`stable`: a large stable half-matching of any market."""

import math
from collections.abc import Callable

from pairwell.building.thresholds import with_thresholds
from pairwell.checks.stability import blocking_edges, overfull_agents
from pairwell.errors import SelfCheckError
from pairwell.kernels.partition import stable_partition
from pairwell.market import Market, require_market
from pairwell.matching import Matching
from pairwell.solvers import meta
from pairwell.solvers.progress import Progress, Watch


def stable(
    market: Market,
    rounds: int | None = None,
    exact: bool = False,
    whole: bool = False,
    time_limit: float | None = None,
    seed: int = 0,
    *,
    gamma: float | None = None,
    delta: float | None = None,
    unmatched_score: float | None = None,
    favour: str | None = None,
    adjust: str | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Matching:
    """Return a stable half-matching."""
    require_market(market)
    seed = meta.checked_seed(seed)
    watch = Watch(time_limit, progress)
    given = {
        "rounds": rounds,
        "exact": exact or None,
        "whole": whole or None,
        "time_limit": time_limit,
        "gamma": gamma,
        "delta": delta,
        "unmatched_score": unmatched_score,
        "favour": favour,
        "adjust": adjust,
    }
    options = {
        k: str(v) if v in (math.inf, -math.inf) else v for k, v in given.items() if v is not None
    }
    graph = with_thresholds(market._graph, gamma, delta, unmatched_score)
    proposers = meta.proposing_side(graph, favour)
    if market._couples is not None:
        from pairwell.solvers.couples import solve_couples

        return solve_couples(market, rounds, exact, adjust or "up", seed, watch, options)
    lists = meta.preference_lists(graph, seed)
    strict = graph.thresholds is None and not lists.tied.any()
    if strict:
        entries = stable_partition(
            lists.links, graph.capacity, proposers=proposers, seed=seed
        ).entry
    else:
        entries = meta.partition_with_copies(
            graph, lists, meta.keenness_of(graph, lists), proposers, seed
        )
    shares = meta.project(lists, entries)
    if len(blocking_edges(graph, shares)) or len(overfull_agents(graph, shares)):
        raise SelfCheckError("The result is not stable")
    return Matching(
        market, shares, "stable", seed, shares.size if strict else graph.capacity.sum() / 2, options
    )
