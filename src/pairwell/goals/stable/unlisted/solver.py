"""In turn: the fewest blocking pairs, the most placed, the fewest unlisted, the best ranks."""

import math
from functools import partial

import numpy as np

from pairwell.checks.stability import blocking_edges, overfull_agents
from pairwell.goals.engine.progress import Watch
from pairwell.goals.engine.rounding import least_blocked, whole_shares
from pairwell.goals.engine.space import Space
from pairwell.goals.engine.unlisted import Listed
from pairwell.goals.ranks.solver import spread
from pairwell.goals.stable.options import Options
from pairwell.goals.stable.plain import paper_matching
from pairwell.goals.stable.unlisted.neighbourhoods import Neighbourhoods
from pairwell.goals.stable.unlisted.search import Search
from pairwell.goals.stable.unlisted.two_sides import shift_cutoffs, trade_up
from pairwell.model.errors import SelfCheckError
from pairwell.model.graph import Ints, Shares
from pairwell.model.market import MarketData
from pairwell.model.ranks import Objective
from pairwell.model.result import RankProof, Result, named_pairs

# Sizes count edges, and efforts CP-SAT's deterministic seconds.
_AT_ONCE, _EFFORT = 1600, 1.5
_PART, _PART_EFFORT = 600, 0.3
_SWEEPS, _MOST_PARTS, _MOST_UNFINISHED = 2, 400, 12
_MENDINGS, _MENDED = 6, 30  # tries, and agents in each, with all their pairs written out
_MOST_COUNTED = 100_000
_MOST_FOR_THE_PAPER = 10**7


def applies(market: MarketData, options: Options) -> bool:
    """Whether the unlisted make ties, and leaving them out saves anything."""
    thresholds = options.gamma, options.delta, options.unmatched_score, market.graph.thresholds
    if market.unlisted_score is None or any(given is not None for given in thresholds):
        return False
    if options.rounds == 0 and not options.exact:
        return False
    listed, graph = Listed.of(market), market.graph
    who, _, score = market.preferences(listed.edges)
    on_edges = slice(2 * len(listed.edges))
    listing = who[on_edges][score[on_edges] != market.unlisted_score]
    unlisted = graph.degrees - np.bincount(listing, minlength=graph.n)
    return bool(unlisted.max() > 1) and len(listed.edges) <= max(_AT_ONCE, graph.m // 2)


def solve(market: MarketData, options: Options, watch: Watch) -> Result:
    objective, listed = Objective.of(market, options.ranks, options.favour), Listed.of(market)
    shares = None
    if market.graph.side is not None and not watch.over():
        with watch.interruptible():
            shares = _best_if_stable(listed, objective, options.seed)
    if shares is not None:
        bound, is_proved, least_blocking = shares.size, True, 0
        watch.report(bound, bound)
    else:
        search = Search(listed, objective, options.seed, watch, whole=options.whole)
        with watch.interruptible():
            _improve(search, options)
        shares, bound = search.best, search.bound
        is_proved, least_blocking = search.is_proved, search.least_blocking
    blocking = _checked(market, shares, options.whole)
    exists = True if not len(blocking) else False if least_blocking else None
    fewest = ("No arrangement in whole pairs has fewer blocking pairs.",)
    return Result(
        market,
        shares,
        "stable",
        options.seed,
        bound,
        options.stored,
        proved=not len(blocking),
        blocking=tuple(named_pairs(market, blocking)),
        whole_exists=exists if options.whole else None,
        ranks=RankProof(objective.order, objective.favour, is_proved),
        own_notes=(*(fewest if 0 < len(blocking) == least_blocking else ()), *watch.notes),
    )


def _best_if_stable(listed: Listed, objective: Objective, seed: int) -> Shares | None:
    """Where a side ranks nobody, the best matching of all is stable, unless `avoid` spoils it."""
    found = listed.best_flow(objective.costs, seed, below_even=partial(spread, objective))
    assert found is not None
    shares = whole_shares(found[0])
    return shares if found[1] and not len(blocking_edges(listed.market.graph, shares)) else None


def _improve(search: Search, options: Options) -> None:
    graph, edges = search.graph, len(search.listed.edges)
    everyone, effort = np.ones(graph.n, bool), math.inf if options.exact else _EFFORT
    if 3 * search.best.size < 2 * search.bound and graph.m <= _MOST_FOR_THE_PAPER:
        # So many pairs are barred that pairing off may miss the paper's two thirds.
        paper = paper_matching(Space.of(graph, search.seed))
        search.offer(least_blocked(graph, paper, search.seed) if options.whole else paper)
    near = Neighbourhoods(search)
    if graph.side is not None:
        for _ in range(_SWEEPS):
            shift_cutoffs(search, options.rounds)
    elif edges > _PART:
        _sweep(search, near, options.rounds)
    if not search.is_proved and (options.exact or edges <= _AT_ONCE):
        # Those left over may not fit together, say as they avoid each other.
        misfit = search.rearrange(everyone, effort) is False
        if misfit and (options.exact or graph.m <= 3 * _AT_ONCE):
            search.rearrange(everyone, effort, written_out=True)
    if not search.is_proved:
        if not search.is_least_blocked and edges <= _MOST_COUNTED:
            search.count_least_blocking(_EFFORT)
        _mend(search, near)
    if graph.side is not None:
        trade_up(search)


def _sweep(search: Search, near: Neighbourhoods, rounds: int | None) -> None:
    """Rearrange one neighbourhood after another, starting from whoever had the fewest turns."""
    n = search.graph.n
    most = max(_MENDED, _PART * n // max(len(search.listed.edges), n))
    turns, unfinished = np.zeros(n, np.int64), 0
    for _ in range(_MOST_PARTS if rounds is None else rounds):
        is_enough = turns.mean() >= _SWEEPS or unfinished >= _MOST_UNFINISHED
        if search.is_proved or (is_enough and rounds is None) or search.watch.over():
            return
        free = near.around(np.lexsort((search.rng.random(n), turns)).tolist(), most)
        unfinished += search.rearrange(free, _PART_EFFORT) is None
        turns += free


def _mend(search: Search, near: Neighbourhoods) -> None:
    """Look closely at those who have room or who block, with some who have blank partners."""
    graph, rng = search.graph, search.rng
    for _ in range(_MENDINGS):
        if (search.is_least_blocked and search.best.size == search.bound) or search.watch.over():
            return
        has_room = search.best.load(graph) < np.minimum(graph.capacity, graph.degrees)
        blocking = np.concatenate(graph.ends(search.blocking))
        blank, _ = graph.ends(np.setdiff1d(search.best.edges, search.listed.edges))
        free = np.zeros(graph.n, bool)
        for agents in np.flatnonzero(has_room), blocking, blank:
            for centre in rng.permutation(agents)[:2].tolist():
                free |= near.around([centre], 1 + _MENDED // 6)
        search.rearrange(free, _PART_EFFORT, written_out=True)


def _checked(market: MarketData, shares: Shares, whole: bool) -> Ints:
    """Return the blocking edges, which only whole pairs in one pool may have."""
    graph = market.graph
    blocking = blocking_edges(graph, shares)
    if len(overfull_agents(graph, shares)) or (np.diff(shares.edges) <= 0).any():
        raise SelfCheckError("The result is not a matching")
    if whole and (shares.share < 1).any():
        raise SelfCheckError("The result is not whole")
    if len(blocking) and not (whole and graph.side is None):
        raise SelfCheckError("The result is not stable")
    return blocking
