"""A large stable matching of a market with no couples and no rules."""

import math
from functools import partial

from pairwell.checks.stability import blocking_edges, overfull_agents
from pairwell.goals.engine import meta
from pairwell.goals.engine.bound import pruned_with_bound, stable_bound
from pairwell.goals.engine.progress import Watch
from pairwell.goals.engine.space import Space
from pairwell.goals.stable.exact import largest_stable
from pairwell.goals.stable.options import Options
from pairwell.goals.stable.search import Budget, Search
from pairwell.goals.stable.whole import Answer, nearly_stable, whole_stable
from pairwell.kernels.partition import stable_partition
from pairwell.model.building.thresholds import with_thresholds
from pairwell.model.errors import SelfCheckError
from pairwell.model.graph import Graph, Ints, Shares
from pairwell.model.market import MarketData
from pairwell.model.result import Result, named_pairs


def solve(market: MarketData, options: Options, watch: Watch) -> Result:
    rounds, exact, whole, seed = options.rounds, options.exact, options.whole, options.seed
    graph = with_thresholds(market.graph, options.gamma, options.delta, options.unmatched_score)
    space = Space.of(graph, seed, options.favour)
    paper = paper_matching(space)
    if space.is_strict or (rounds == 0 and not exact):
        answer = _as_it_is(space, paper, watch, whole=whole, exact=exact)
    else:
        answer = _improved(space, paper, rounds, watch, whole, exact, favoured=bool(options.favour))
    blocking = _checked(graph, answer, whole)
    return Result(
        market,
        answer.shares,
        "stable",
        seed,
        answer.bound,
        options.stored,
        proved=not len(blocking),
        blocking=tuple(named_pairs(market, blocking)),
        whole_exists=answer.whole_exists if whole else None,
        own_notes=(*answer.notes, *watch.notes),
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
