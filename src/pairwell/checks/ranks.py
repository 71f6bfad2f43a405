"""Does a matching in whole pairs place the most, and with the best ranks?"""

import math
from collections.abc import Iterable
from itertools import chain

import numpy as np

from pairwell.checks.verdict import Verdict
from pairwell.kernels.max_flow import sorted_by
from pairwell.kernels.negative_cycle import negative_cycle
from pairwell.model.graph import Bools, Graph, Ints, Shares
from pairwell.model.market import MarketData
from pairwell.model.ranks import Objective
from pairwell.model.result import named_matches, named_pairs

_MEASURES = {
    "total": "a lower sum of ranks",
    "first": "more at the best rank where the two differ",
    "worst": "fewer at the worst rank where the two differ",
    "score": "a greater sum of scores",
}


def check_ranks(
    objective: Objective, shares: Shares, notes: list[str], best: Ints | None = None
) -> Verdict:
    """Search for a better matching or, if the `best` is known, compare with that."""
    market, edges = objective.market, shares.edges
    if (shares.share != 1).any():
        problem = "Some pairings are only partly in use, and best ranks are about whole pairs."
        return Verdict(False, "ranks", [problem])
    if best is None:
        rival = better_matching(market.graph, edges, objective.costs())
    else:
        rival = best if lead(objective, best, edges) > 0 else None
    if rival is None:
        said = "No arrangement places more, or as many with better choices."
        return Verdict(True, "ranks", notes=notes, finding=said)
    if len(rival) > len(edges):
        gain = "places more"
    elif _unlisted(objective, rival) < _unlisted(objective, edges):
        gain = "gives fewer a partner whom they did not list"
    else:
        gain = f"places as many, and has {_MEASURES[objective.order]}"
    matches = named_matches(market, Shares(rival, np.ones(len(rival))))
    said = f"Not the best choices: with these changes, the arrangement {gain}."
    return Verdict(
        False,
        "ranks",
        rival=matches,
        notes=notes,
        finding=said,
        details=changes(market, edges, rival),
    )


def changes(market: MarketData, edges: Ints, rival: Ints) -> list[str]:
    """Say which pairs to part and which to make, to get from a matching to its rival."""
    return [
        f"{verb} {a} and {b}"
        for verb, new, old in (("part", edges, rival), ("pair", rival, edges))
        for a, b in named_pairs(market, np.setdiff1d(new, old))
    ]


def _unlisted(objective: Objective, edges: Ints) -> int:
    return sum(int(np.count_nonzero(rank == 0)) for rank in objective.market.edge_ranks(edges))


def lead(objective: Objective, edges: Ints, others: Ints) -> int:
    """Return how much better a matching is than another, where they first differ."""
    listed = np.union1d(objective.market.graph.outline, np.r_[edges, others])
    own, theirs = listed.searchsorted(edges), listed.searchsorted(others)
    gaps = (int(cost[theirs].sum() - cost[own].sum()) for cost in objective.costs(listed))
    return len(edges) - len(others) or next(filter(None, gaps), 0)


def better_matching(
    graph: Graph, edges: Ints, costs: Iterable[Ints], effort: float = math.inf
) -> Ints | None:
    """Return a larger matching, or one as large that has less of the first cost that differs.

    In one pool the search is exact but can be long. It gives up after `effort`, which is in
    CP-SAT's deterministic seconds.
    """
    used = np.zeros(graph.m, bool)
    used[edges] = True
    if graph.side is not None:
        return _by_cycle(graph, graph.side, used, costs)
    from pairwell.checks.ranks_pool import better_in_pool

    return better_in_pool(graph, used, costs, effort)


def _by_cycle(graph: Graph, side: Bools, used: Bools, costs: Iterable[Ints]) -> Ints | None:
    """Two matchings differ by cycles of moves, so one is best if no single cycle improves it.

    A move makes or breaks a pair, or changes an agent's load or the size. Only cycles that add
    nothing to one cost matter to the next, and those keep to the moves that the distances fit.
    """
    n, m = graph.n, graph.m
    load = np.bincount(np.concatenate(graph.ends(np.flatnonzero(used))), minlength=n)
    may_gain, may_lose = np.flatnonzero(load < graph.capacity), np.flatnonzero(load)
    # Nodes n and n + 1 stand for the size, as side a and side b see it.
    enters = np.concatenate([may_gain[~side[may_gain]], may_lose[side[may_lose]]])
    leaves = np.concatenate([may_gain[side[may_gain]], may_lose[~side[may_lose]]])
    tails = np.where(used, graph.b, graph.a), n + side[enters], leaves, [n, n + 1]
    heads = np.where(used, graph.a, graph.b), enters, n + side[leaves], [n + 1, n]
    tail, head = (np.concatenate(ends, dtype=np.int32).view(np.uint32) for ends in (tails, heads))
    size, sign = np.zeros(len(tail), np.int64), np.where(used, np.int8(-1), np.int8(1))
    size[-2:] = 1, -1
    others = np.zeros(len(tail) - m, np.int64)
    moves = sorted_by(np.arange(len(tail), dtype=np.uint32), tail, n + 2).astype(np.intp)
    tail, head = tail.take(moves), head.take(moves)
    for of_moves in chain([size], (np.concatenate([sign * cost, others]) for cost in costs)):
        length = of_moves.take(moves)
        cycle, distance = negative_cycle(n + 2, tail, head, length)
        if len(cycle):
            return np.setxor1d(np.flatnonzero(used), moves[cycle][moves[cycle] < m])
        fits = distance.take(tail) + length == distance.take(head)
        if not fits.all():
            moves, tail, head = moves[fits], tail[fits], head[fits]
    return None
