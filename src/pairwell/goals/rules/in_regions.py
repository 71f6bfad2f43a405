"""`stable` and `best_ranks` for a market that can only be solved a region at a time."""

from collections.abc import Callable, Mapping
from typing import Any

from pairwell.checks.moves import blocking_under_rules
from pairwell.checks.ranks import changes
from pairwell.checks.verdict import Verdict
from pairwell.goals.engine.conflicts import conflict
from pairwell.goals.engine.progress import Watch
from pairwell.goals.engine.rounding import whole_shares
from pairwell.goals.rules.regions import Regions, fixed_pairs_fit
from pairwell.goals.rules.reporting import on_moves
from pairwell.goals.stable.options import Options
from pairwell.model.earlier import Earlier, earlier_result
from pairwell.model.errors import InputError
from pairwell.model.graph import Ints
from pairwell.model.market import MarketData
from pairwell.model.ranks import Objective
from pairwell.model.result import RankProof, Result, named_matches, named_pairs
from pairwell.model.rules import Pairs


def solve_in_regions(
    market: MarketData,
    goal: str,
    earlier: Earlier | None,
    given: dict[str, Any],
    solve_small: Callable[..., Result],
    finish: Callable[[Result], Result],
) -> Result:
    """`solve_small` takes a market, `keep` and options. `finish` is as for any task."""
    if not fixed_pairs_fit(market):
        raise conflict(market, fixed_pairs_fit)
    given = dict(given)
    watch = Watch(given.get("time_limit"), given.pop("progress", None))
    is_stable, is_pool = goal == "stable", market.graph.side is None
    if is_stable and is_pool:
        given["whole"] = True
    options = Options.of(**given)
    objective = Objective.of(market, options.ranks, options.favour)
    of_parts = {name: value for name, value in given.items() if name != "time_limit"}

    def solve_part(part: MarketData, pairs: Pairs) -> Ints:
        keep = [[market.names.key(agent) for agent in pair] for pair in pairs]
        return solve_small(part, keep=keep or None, progress=watch, **of_parts).shares.edges

    kept = earlier.pairs if earlier else ()
    regions = Regions(objective, kept, solve_part, watch, is_stable=is_stable, seed=options.seed)
    best = regions.solve()
    if not best.is_allowed:
        raise InputError(
            "The search ended before it found an arrangement that meets the rules, or that there "
            "is none. Give it more time, or drop a rule."
        )
    shares = whole_shares(best.edges)
    blocking = tuple(named_pairs(market, blocking_under_rules(market, shares)))
    is_met = not (is_stable and blocking)
    result = Result(
        market,
        shares,
        goal,
        options.seed,
        regions.most_pairs,
        options.stored,
        proved=is_met,
        blocking=blocking,
        whole_exists=True if is_stable and is_pool and is_met else None,
        ranks=RankProof(objective.order, objective.favour),
        own_notes=tuple(watch.notes),
    )
    if earlier is None:
        return result
    return on_moves(finish(result), earlier, regions.keeps_all_it_may(best.edges), None)


def judge_ranks(
    market: MarketData, edges: Ints, asked: Mapping[str, Any], solve: Callable[..., Result]
) -> Verdict:
    """Compare a matching that keeps the rules with the one that `solve` finds."""
    options = {name: asked[name] for name in ("ranks", "favour", "keep") if name in asked}
    objective = Objective.of(market, asked.get("ranks"), asked.get("favour"))
    kept = earlier_result(market, asked["keep"]).pairs if "keep" in asked else ()
    regions = Regions(objective, kept, lambda *_: edges, Watch(), is_stable=False, seed=0)
    rival = solve(market, **options).shares
    if regions.judged(edges).objective_values <= regions.judged(rival.edges).objective_values:
        said = "Every rule holds. A search found no better choices, but could not rule them out."
        return Verdict(True, "ranks", finding=said)
    return Verdict(
        False,
        "ranks",
        rival=named_matches(market, rival),
        finding="Not the best under the rules: with these changes, the arrangement is better.",
        details=changes(market, edges, rival.edges),
    )
