"""`stable` and `best_ranks` under any mix of rules, with `keep`."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from pairwell.checks.rules_moves import blocking_under_rules
from pairwell.checks.stability import overfull_agents
from pairwell.goals.engine.progress import Watch
from pairwell.goals.engine.rounding import least_blocked
from pairwell.goals.engine.space import Space
from pairwell.goals.goal import Goal
from pairwell.goals.ranks.solver import refuse_unsupported, spread
from pairwell.goals.rules.flows import relaxed
from pairwell.goals.rules.pairs import Reduction, joining
from pairwell.goals.rules.problem import Problem
from pairwell.goals.rules.reporting import moved_count
from pairwell.goals.rules.search import BLOCKING, EFFORT, FIRST_TIER, SIZE, Aims, Search
from pairwell.goals.stable import plain
from pairwell.goals.stable.options import Options
from pairwell.model.building.rules_earlier import Earlier
from pairwell.model.errors import InputError, SelfCheckError
from pairwell.model.graph import Ints
from pairwell.model.market import MarketData
from pairwell.model.ranks import Objective
from pairwell.model.result import RankProof, Result, named_pairs
from pairwell.model.words import number

_ROUNDS_PER_EFFORT = 10


def best_result(
    market: MarketData,
    goal: Goal,
    earlier: Earlier | None,
    given: dict[str, Any],
    fresh: Result | None = None,
    *,
    repeats: bool = False,
) -> Result | None:
    """Return None if the rules cannot be met. `fresh` is a result that has no repeats."""
    given, is_stable = {**given}, goal.name == "stable"
    watch = Watch(given.get("time_limit"), given.pop("progress", None))
    options = Options.of(**given)
    objective = Objective.of(market, options.ranks, options.favour)
    _refuse_unsupported(market, options, is_stable)
    if (problem := Problem.of(market, repeats=repeats)) is None:
        return None
    before_ranks = [(problem.recency > 0).astype(np.int64), problem.recency] * repeats
    if earlier:
        before_ranks.append(1 - joining(problem.graph, earlier.pairs).astype(np.int64))
    tiers = [*before_ranks, *objective.tiers(problem.numbers)]
    aims = Aims(tiers, [tier[problem.numbers] for tier in spread(objective)])
    search = free = Search(problem, aims, options.seed, watch, _effort(options, is_stable))
    with watch.interruptible():
        free.by_flows()
        # Where places rank nobody, the best arrangement is stable anyway, and far easier to find.
        if not is_stable or free.best is None or earlier or not len(free.blocking(free.best)):
            free.exactly()
    if is_stable and free.best is not None:
        search = free.with_stability()
        with watch.interruptible():
            if not search.is_optimal:
                search.exactly(_start_stable(search, options, fresh))
    if search.is_infeasible:
        return None
    if search.best is None:
        raise InputError(
            "The search ended before it found an arrangement that meets the rules, or that there "
            "is none. Give it more time."
        )
    result = _result(search, goal, options, objective, FIRST_TIER + len(before_ranks))
    if earlier:
        claims = _on_moves(search, earlier, free.best, FIRST_TIER + len(before_ranks))
        pairs = [[market.names.key(v) for v in pair] for pair in earlier.pairs]
        result = replace(result, claims=claims, options={**result.options, "keep": pairs})
    return result


def largest_with_repeats(market: MarketData) -> int:
    """Return a size that no matching under the rules exceeds, though it repeat earlier pairs."""
    problem = Problem.of(market, repeats=True)
    found = problem and relaxed(problem, [], 0, Watch())
    return found.bound if found else 0


def _effort(options: Options, is_stable: bool) -> float:
    if options.exact or (options.time_limit is not None and not is_stable):
        return math.inf
    return EFFORT if options.rounds is None else options.rounds / _ROUNDS_PER_EFFORT


def _refuse_unsupported(market: MarketData, options: Options, is_stable: bool) -> None:
    graph = market.graph
    if not is_stable:
        refuse_unsupported(market)
    elif options.adjust is not None:
        raise InputError("adjust moves capacities for couples, and there are none. Leave it out.")
    elif market.rules.minimum and len(np.unique(graph.pair_keys(graph.a, graph.b))) < graph.m:
        raise InputError(
            "The stable goal cannot honour minimums where two have several contracts. "
            "Keep one contract for each pair, or use the ranks goal."
        )


def _start_stable(search: Search, options: Options, fresh: Result | None) -> Ints | None:
    """Offer some nearly stable matchings. Return the edges that a stable one could use."""
    problem = search.problem
    search.settle(search.best)
    if fresh is not None and (fresh.shares.share == 1).all():
        filled = problem.fixing(problem.own(fresh.shares.edges))
        found = relaxed(filled, search.aims.tiers, options.seed, search.watch)
        search.settle(found and search.near(found.edges))
    reduction = Reduction.of(problem.market)
    assert reduction is not None
    space = Space.of(reduction.market.graph, options.seed)
    paper = plain.paper_matching(space)
    whole = reduction.edges[least_blocked(space.graph, paper, options.seed).edges]
    search.settle(search.near(problem.own(np.concatenate([whole, reduction.fixed]))))
    if problem.limits or problem.recency.any():
        return None
    possible = reduction.edges[space.pruned().lists.end >> 1]
    return problem.own(np.concatenate([possible, reduction.fixed]))


def _result(
    search: Search, goal: Goal, options: Options, objective: Objective, ranks_at: int
) -> Result:
    assert search.best is not None
    market, shares = search.problem.market, search.problem.shares(search.best)
    if len(overfull_agents(market.graph, shares)):
        raise SelfCheckError("The result is not a matching")
    blocking = blocking_under_rules(market, shares)
    is_stable, notes, stored = search.aims.stable, search.watch.notes, options.stored
    gap = None
    if (
        ranks_at < len(search.figures)
        and objective.order == "total"
        and market.unlisted_score is None
    ):
        gap = search.figures[ranks_at] - search.floor(ranks_at)
    exists = None
    if is_stable and (options.whole or market.graph.side is None or len(blocking)):
        exists = True if not len(blocking) else False if search.floor(BLOCKING) else None
        if market.graph.side is None and not options.whole:
            stored = replace(options, whole=True).stored
            notes += ["With keep, minimums or repeats, only whole pairs are made."] * bool(
                len(blocking)
            )
        if len(blocking) and search.settled > BLOCKING:
            notes += ["No arrangement under the rules has fewer blocking pairs."]
    return Result(
        market,
        shares,
        goal.name,
        options.seed,
        search.largest if search.figures[BLOCKING] else -search.floor(SIZE),
        stored,
        proved=not search.figures[BLOCKING],
        blocking=tuple(named_pairs(market, blocking)),
        whole_exists=exists,
        ranks=RankProof(
            objective.order,
            objective.favour,
            search.is_optimal,
            None if search.is_optimal else gap or None,
        ),
        own_notes=tuple(notes),
    )


def _on_moves(
    search: Search, earlier: Earlier, unstable: Ints | None, after_keep: int
) -> tuple[str, ...]:
    problem, aims = search.problem, search.aims
    assert search.best is not None
    moved = moved_count(problem.market, earlier, problem.numbers[search.best])
    if not moved:
        return ("Nobody had to move.",)
    rivals = "stable arrangement" if aims.stable and not search.figures[BLOCKING] else "arrangement"
    rivals += " with so few blocking pairs" * bool(search.figures[BLOCKING])
    claims = [f"{number(moved)} had to move: no {rivals} that places as many moves fewer."]
    if search.settled < after_keep:
        claims = [f"{number(moved)} moved. It is not proved that no fewer would do."]
    if aims.stable and unstable is not None:
        fewer = moved_count(problem.market, earlier, problem.numbers[unstable])
        if fewer < moved:
            claims.append(f"Without stability (--goal ranks), {fewer or 'none'} would move.")
    return tuple(claims)
