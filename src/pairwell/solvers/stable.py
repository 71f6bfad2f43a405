"""`stable`: a large stable matching of any market."""

import math
from collections.abc import Callable
from functools import partial
from typing import Literal

from pairwell.building.thresholds import with_thresholds
from pairwell.checks.check import named_pairs
from pairwell.checks.stability import blocking_edges, overfull_agents
from pairwell.errors import InputError, SelfCheckError
from pairwell.graph import Graph, Ints, Shares
from pairwell.kernels.partition import stable_partition
from pairwell.market import Market, require_market
from pairwell.matching import Matching
from pairwell.options import checked_seed, stored_options, whole_number
from pairwell.solvers import meta
from pairwell.solvers.bound import pruned_with_bound, stable_bound
from pairwell.solvers.exact import largest_stable
from pairwell.solvers.progress import Progress, Watch
from pairwell.solvers.search import Budget, Search
from pairwell.solvers.space import Space
from pairwell.solvers.whole import Answer, nearly_stable, whole_stable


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
    favour: Literal["a", "b"] | None = None,
    adjust: Literal["up", "down", "balanced"] | None = None,
    progress: Callable[[Progress], object] | None = None,
) -> Matching:
    """Return a checked stable half-matching that places as many as can be found.

    Csáji's algorithm (Theorems 1 and 2) takes linear time after sorting the lists. With strict
    lists its result is a largest one, and otherwise at least 2/3 of it. A search then improves it.

    Args:
        rounds: The search's budget. 0 is the paper's algorithm alone; the default is counted in
            work, so it repeats on any machine.
        exact: Go on with CP-SAT until the result is proved best. This can take very long.
        whole: Allow only whole pairs. If stability cannot be kept, `blocking` lists the pairs.
        time_limit: Seconds after which searching ends with the best result so far, as Ctrl-C does.
        seed: Decides the lottery that breaks ties.
        gamma, delta: A pair blocks only if one of the two gains `gamma` and the other `delta`.
            `gamma` alone means `delta = gamma`, and `delta` alone lets any gain do for `gamma`.
        unmatched_score: The score of having no partner, for those gains; by default, -infinity.
        favour: The side that gets its best stable matching, if lists are strict. By default, the
            side whose members take one partner each, or else side "a".
        adjust: With couples, which way capacities may move by 1; "up" by default.
        progress: Called with a `Progress` as the search goes on.

    >>> import pairwell as pw
    >>> lists = {"Ann": [["Bo", "Cy"]], "Bo": [["Ann", "Di"]], "Cy": ["Ann"], "Di": ["Bo"]}
    >>> result = pw.stable(pw.Market.from_rankings(lists))
    >>> result.pairs, result.optimal
    ([('Ann', 'Cy'), ('Bo', 'Di')], True)
    """
    require_market(market)
    seed, watch = checked_seed(seed), Watch(time_limit, progress)
    rounds = None if rounds is None else whole_number("The number of rounds", rounds, 0, 10**12)
    graph = with_thresholds(market._graph, gamma, delta, unmatched_score)
    options = stored_options(
        rounds=rounds,
        exact=bool(exact),
        whole=bool(whole),
        time_limit=time_limit,
        gamma=gamma,
        delta=delta,
        unmatched_score=unmatched_score,
        favour=favour,
        adjust=adjust,
    )
    if market._couples is not None:
        from pairwell.solvers.couples import solve_couples

        return solve_couples(market, rounds, exact, adjust or "up", seed, watch, options)
    if adjust is not None:
        raise InputError("adjust moves capacities for couples, and there are none. Leave it out.")

    space = Space.of(graph, seed, favour)
    paper = paper_matching(space)
    if space.is_strict or (rounds == 0 and not exact):
        answer = _as_it_is(space, paper, watch, whole=whole, exact=exact)
    else:
        answer = _improved(space, paper, rounds, watch, whole, exact, favoured=bool(favour))
    blocking = _checked(graph, answer, whole)
    return Matching(
        market,
        answer.shares,
        "stable",
        seed,
        answer.bound,
        options,
        _proved=not len(blocking),
        _blocking=tuple(named_pairs(market, blocking)),
        _whole_exists=answer.whole_exists if whole else None,
        _notes=(*answer.notes, *watch.notes),
    )


def paper_matching(space: Space) -> Shares:
    """Expand, partition, project. Strict lists need no copies."""
    graph, lists = space.graph, space.lists
    if space.is_strict:
        held = stable_partition(
            lists.links, graph.capacity, proposers=space.proposers, seed=space.seed
        ).entry
    else:
        held = meta.partition_with_copies(graph, lists, space.keenness, space.proposers, space.seed)
    return meta.project(lists, held)


def _as_it_is(space: Space, paper: Shares, watch: Watch, *, whole: bool, exact: bool) -> Answer:
    if whole and (paper.share < 1).any():
        # With strict lists, an odd cycle proves that no whole stable matching exists (Tan).
        return nearly_stable(space, [paper], False if space.is_strict else None, watch, exact=exact)
    bound = paper.size if space.is_strict else partial(stable_bound, space.graph, paper, whole)
    return Answer(paper, bound, True)


def _improved(
    space: Space,
    paper: Shares,
    rounds: int | None,
    watch: Watch,
    whole: bool,
    exact: bool,
    *,
    favoured: bool,
) -> Answer:
    search, exists = None, None
    with watch.interruptible():
        pruned, bound = pruned_with_bound(space, paper)
        search = Search(pruned, paper, bound, Budget.of(pruned, rounds), watch)
        search.grow()
        if whole:
            exists = whole_stable(search, paper, watch, exact=exact)
        if exact and (exists or not whole):
            _prove(search, watch, whole)
        search.shed_cycles()
        search.polish(favoured)
    if search is None:
        return _as_it_is(space, paper, watch, whole=whole, exact=False)
    best = search.best
    if whole and (best.share < 1).any():
        return nearly_stable(space, [paper, best], exists, watch, exact=exact)
    return Answer(best, math.floor(search.bound) if whole else search.bound, True)


def _prove(search: Search, watch: Watch, whole: bool) -> None:
    best = search.best
    if best.size < (math.floor(search.bound) if whole else search.bound):
        found = largest_stable(search.space, best, search.bound, watch, whole=whole)
        larger = found.shares is not None and found.shares.size > best.size
        search.go_on_from(found.shares or best if larger else best, found.bound)


def _checked(graph: Graph, answer: Answer, whole: bool) -> Ints:
    """Return the blocking edges, which only a result that admits to them may have."""
    shares = answer.shares
    blocking = blocking_edges(graph, shares)
    if len(overfull_agents(graph, shares)) or (shares.share > 1).any():
        raise SelfCheckError("The result is not a matching")
    if whole and (shares.share < 1).any():
        raise SelfCheckError("The result is not whole")
    if answer.whole_exists and len(blocking):
        raise SelfCheckError("The result is not stable")
    return blocking
