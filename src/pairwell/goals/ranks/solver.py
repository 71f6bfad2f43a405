"""`best_ranks`: the most placed and the best ranks, in whole pairs, stable or not."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from pairwell.checks.ranks import better_matching, check_ranks
from pairwell.checks.stability import blocking_edges, overfull_agents
from pairwell.checks.verdict import Verdict
from pairwell.goals.engine.progress import Progress, Watch
from pairwell.goals.ranks.optimum import best_matching
from pairwell.goals.ranks.pool import BestMatching
from pairwell.model.errors import InputError, SelfCheckError
from pairwell.model.graph import Graph, Ints, Shares
from pairwell.model.market import MarketData
from pairwell.model.options import checked_seed, stored_options
from pairwell.model.ranks import Objective
from pairwell.model.result import RankProof, Result, named_pairs
from pairwell.model.unlisted import UnlistedGraph

# rustworkx proves each matching by its duals. A small pool is put to the integer program as well.
_SMALL_POOL = 2000  # edges
_CHECK_EFFORT = 1.0
# Beyond this, of the pairs that nobody listed, the check sees only those in use.
_MOST_WRITTEN_OUT = 1_000_000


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
    found, shares = _checked_optimum(objective, seed, watch)
    with watch.interruptible():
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


def spread(objective: Objective, edges: Ints | None = None) -> Iterator[Ints]:
    """Yield a cost that decides between equal totals: two 2nd choices beat a 1st and a 3rd."""
    if objective.order == "total":
        given = objective.ranks if edges is None else objective.market.edge_ranks(edges)
        ranks = np.array([given[end] for end in objective.turns[0]], np.int64)
        yield (ranks * (ranks - 1) // 2).sum(axis=0)  # orders as the squares do, with fewer bits


def stable_optimum(objective: Objective, seed: int) -> Shares | None:
    """Return the best matching of two sides, if it is stable too: then no stable one is better.

    It is whenever one side ranks nobody, as a pair can then only block at a free seat, and moving
    there would give better ranks.
    """
    found, shares = _checked_optimum(objective, seed, Watch())
    is_stable = not len(blocking_edges(objective.market.graph, shares))
    return shares if found.is_best and is_stable else None


def judge(objective: Objective, shares: Shares, notes: list[str]) -> Verdict:
    """Check a matching from the definitions or, where that could take hours, against the best."""
    if not _is_checkable(objective.market.graph):
        found, _ = _checked_optimum(objective, 0, Watch())
        if found.is_best:
            note = "A market of this size is solved again, and the two results are compared."
            return check_ranks(objective, shares, [*notes, note], found.edges)
    return check_ranks(objective, shares, notes)


def _is_checkable(graph: Graph) -> bool:
    if graph.side is None:
        return graph.m <= _SMALL_POOL
    return graph.m <= _MOST_WRITTEN_OUT or not isinstance(graph, UnlistedGraph)


def _checked_optimum(objective: Objective, seed: int, watch: Watch) -> tuple[BestMatching, Shares]:
    market, graph = objective.market, objective.market.graph
    found = best_matching(market, objective.costs, seed, watch, partial(spread, objective))
    edges, rival = found.edges, None
    shares = Shares(edges, np.ones(len(edges)))
    if (np.diff(edges) <= 0).any() or len(overfull_agents(graph, shares)):
        raise SelfCheckError("The result is not a matching")
    if found.is_best and _is_checkable(graph):
        rival = better_matching(graph, edges, objective.costs(), _CHECK_EFFORT)
    elif found.is_best and graph.side is not None:
        some = np.union1d(graph.outline, edges)
        rival = better_matching(
            graph.keeping(some), some.searchsorted(edges), objective.costs(some)
        )
    if rival is not None:
        raise SelfCheckError("The result does not have the best ranks")
    return found, shares
