"""A stable matching without couples or rules: the most placed, and then the best ranks."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from pairwell.checks.stability import blocking_edges, overfull_agents
from pairwell.goals.engine import meta
from pairwell.goals.engine.bound import pruned_with_bound, stable_bound
from pairwell.goals.engine.progress import Watch
from pairwell.goals.engine.space import Space
from pairwell.goals.ranks.solver import stable_optimum
from pairwell.goals.stable.cheapest import RankSearch
from pairwell.goals.stable.costs import Costs, rank_proof, sorted_once
from pairwell.goals.stable.exact import cheapest_stable, largest_stable
from pairwell.goals.stable.options import Options
from pairwell.goals.stable.search import Budget, Search
from pairwell.goals.stable.whole import Answer, nearly_stable, whole_stable
from pairwell.kernels.partition import stable_partition
from pairwell.model.building.thresholds import with_thresholds
from pairwell.model.errors import SelfCheckError
from pairwell.model.graph import Graph, Ints, Shares
from pairwell.model.market import MarketData
from pairwell.model.ranks import Objective
from pairwell.model.result import RankProof, Result, named_pairs

# Without `exact`, CP-SAT gets this effort, and only on lists with so few entries.
_SMALL = 1_500
_EFFORT = 0.5


def solve(market: MarketData, options: Options, watch: Watch) -> Result:
    objective = Objective.of(market, options.ranks, options.favour)
    graph = with_thresholds(market.graph, options.gamma, options.delta, options.unmatched_score)
    space = Space.of(graph, options.seed, None if options.favour == "both" else options.favour)
    objective = sorted_once(objective, space.lists)
    ranks: RankProof | None
    asks_for_ranks = options.ranks is not None or options.favour == "both"
    if space.is_strict and asks_for_ranks:
        answer, ranks = _best_of_strict(space, objective, options, watch)
    elif space.is_strict or (options.rounds == 0 and not options.exact and not asks_for_ranks):
        effort = math.inf if options.exact else 0
        answer = _as_it_is(space, paper_matching(space), watch, options.whole, effort)
        ranks = _unsought(space, objective)
    elif shares := _by_one_flow(space, objective, watch):
        answer = Answer(shares, shares.size, True)
        ranks = RankProof(objective.order, objective.favour, optimal=True)
    else:
        answer, ranks = _searched(space, objective, options, watch)
    blocking = _checked(graph, answer, options.whole)
    return Result(
        market,
        answer.shares,
        "stable",
        options.seed,
        answer.bound,
        options.stored,
        proved=not len(blocking),
        blocking=tuple(named_pairs(market, blocking)),
        whole_exists=answer.whole_exists if options.whole else None,
        ranks=ranks,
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


def _as_it_is(space: Space, paper: Shares, watch: Watch, whole: bool, effort: float) -> Answer:
    if whole and (paper.share < 1).any():
        # With strict lists, an odd cycle proves that no whole stable matching exists (Tan).
        return nearly_stable(space, [paper], False if space.is_strict else None, watch, effort)
    bound = paper.size if space.is_strict else partial(stable_bound, space.graph, paper, whole)
    return Answer(paper, bound, True)


def _unsought(space: Space, objective: Objective) -> RankProof | None:
    """With strict lists, the side that proposes gets its best ranks without a search."""
    side = space.graph.side
    if side is None or not space.is_strict or objective.market.unlisted_score is not None:
        return None
    return RankProof(objective.order, "b" if side[space.proposers].any() else "a", optimal=True)


def _best_of_strict(
    space: Space, objective: Objective, options: Options, watch: Watch
) -> tuple[Answer, RankProof]:
    from pairwell.goals.stable.strict.best import best_stable

    shares, ranks = best_stable(space, paper_matching(space), objective, watch)
    answer = _as_it_is(space, shares, watch, options.whole, _effort(space, options))
    if options.whole and (shares.share < 1).any():
        return _ranked_despite_blocking(space, answer, objective, options, watch)
    return answer, ranks


def _by_one_flow(space: Space, objective: Objective, watch: Watch) -> Shares | None:
    """Where a side ranks nobody, the best matching of all is stable."""
    graph, lists = space.graph, space.lists
    if graph.side is None:
        return None
    steps = lists.tied == 0
    steps[lists.start[:-1][np.diff(lists.start) > 0]] = False
    ranking = graph.side[lists.other[steps]]
    if ranking.any() and not ranking.all():
        return None
    with watch.interruptible():
        return stable_optimum(objective, space.seed)
    return None


def _searched(
    space: Space, objective: Objective, options: Options, watch: Watch
) -> tuple[Answer, RankProof]:
    whole, exact = options.whole, options.exact
    paper, search, exists = paper_matching(space), None, None
    with watch.interruptible():
        pruned, bound = pruned_with_bound(space, paper)
        search = Search(pruned, paper, bound, Budget.of(pruned, options.rounds), watch)
        search.grow()
        if whole:
            exists = whole_stable(search, paper, watch, exact=exact)
        if exists or not whole:
            _prove_size(search, objective, options, watch)
        search.shed_cycles()
    if search is None:
        unproved = RankProof(objective.order, objective.favour)
        return _as_it_is(space, paper, watch, whole, 0), unproved
    best, bound = search.best, math.floor(search.bound) if whole else search.bound
    answer = Answer(best, bound, True)
    if whole and (best.share < 1).any():
        answer = nearly_stable(space, [paper, best], exists, watch, _effort(space, options))
        if not answer.whole_exists:
            return _ranked_despite_blocking(space, answer, objective, options, watch)
    return _ranked(search.space, answer, objective, options, watch)


def _effort(space: Space, options: Options) -> float:
    """Return what CP-SAT may spend on one question."""
    if options.exact:
        return math.inf
    return _EFFORT if options.rounds is None and len(space.lists.other) <= _SMALL else 0


def _prove_size(search: Search, objective: Objective, options: Options, watch: Watch) -> None:
    space, whole, effort = search.space, options.whole, _effort(search.space, options)
    bound = math.floor(search.bound) if whole else search.bound
    if not effort or search.best.size == bound:
        return
    if options.exact:  # the proof may take all the time there is, so the ranks go first
        tick = partial(watch.report, search.best.size, bound)
        search.shed_cycles()
        ranking = RankSearch(space, search.best, Costs.by(objective), watch, tick)
        ranking.descend(options.rounds)
        search.go_on_from(ranking.best)
    best = search.best
    found = largest_stable(space, best, search.bound, watch, whole=whole, effort=effort)
    larger = found.shares is not None and found.shares.size > best.size
    search.go_on_from(found.shares or best if larger else best, found.bound)


def _ranked(
    space: Space, answer: Answer, objective: Objective, options: Options, watch: Watch
) -> tuple[Answer, RankProof]:
    search = None
    with watch.interruptible():
        search = RankSearch(space, answer.shares, Costs.by(objective), watch, _tick(answer, watch))
        search.run(options.rounds)
        if effort := _effort(space, options):
            search.prove(effort, whole=options.whole)
    if search is None:
        return answer, RankProof(objective.order, objective.favour)
    proof = rank_proof(objective, search.costs, search.best, search.lower_bound)
    return answer._replace(shares=search.best), proof


def _ranked_despite_blocking(
    space: Space, answer: Answer, objective: Objective, options: Options, watch: Watch
) -> tuple[Answer, RankProof]:
    """Cut-offs say nothing where pairs may block, so only CP-SAT can look for better ranks."""
    if not (effort := _effort(space, options)):
        return answer, RankProof(objective.order, objective.favour)
    costs, tick = Costs.by(objective), _tick(answer, watch)
    best, lower_bound = cheapest_stable(
        space, answer.shares, costs, costs.nothing, watch, tick, whole=True, effort=effort
    )
    exists = answer.whole_exists if len(blocking_edges(space.graph, best)) else True
    proof = rank_proof(objective, costs, best, lower_bound)
    return answer._replace(shares=best, whole_exists=exists), proof


def _tick(answer: Answer, watch: Watch) -> Callable[[], None]:
    assert not callable(answer.bound)
    return partial(watch.report, answer.shares.size, answer.bound)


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
