"""Which way a goal is solved when the market has rules, or an earlier result is to be kept."""

from dataclasses import replace
from functools import partial
from typing import Any

from pairwell.checks.rules import matching_findings, repeated_pairs
from pairwell.goals.engine.conflicts import conflict, refuse_by_counting
from pairwell.goals.engine.progress import Watch
from pairwell.goals.goal import Goal
from pairwell.goals.rules.best import Task, could_place_more, is_feasible
from pairwell.goals.rules.halves import keeping_halves
from pairwell.goals.rules.in_regions import solve_in_regions
from pairwell.goals.rules.instance import is_supported
from pairwell.goals.rules.reduction import Reduction
from pairwell.goals.rules.regions import is_too_large
from pairwell.goals.rules.reporting import with_listings
from pairwell.model.earlier import Earlier, earlier_result
from pairwell.model.errors import InputError, SelfCheckError
from pairwell.model.market import MarketData
from pairwell.model.messages import Aside, Mention, Message
from pairwell.model.result import Result
from pairwell.model.sides import applicants
from pairwell.model.words import counted, listing
from pairwell.rules.in_force import limits_of, require_supported, unsupported
from pairwell.rules.limits import only_removes_or_fixes


def solve(
    market: MarketData, goal: Goal, keep: Any = None, trio: bool = False, **options: Any
) -> Result:
    earlier = None if keep is None else earlier_result(market, keep)
    limited = limited_to_pairs(market, goal, options)
    refuse_unsupported(market, limited, keeps=earlier is not None)
    refuse_by_counting(market)
    has_earlier_rounds = bool(limits_of(market).earlier_rounds)

    def finish(result: Result) -> Result:
        if not trio:
            return result
        from pairwell.goals.groups.trio import with_trio

        return with_trio(result, earlier.pairs if earlier else ())

    if not market.rules and not earlier:
        result: Result | None = goal.solve(market, **options)
    elif limited:
        result = _reduced(market, goal, options)
        if result and has_earlier_rounds and could_place_more(market, result.size):
            result = result.noting(
                f"No earlier pair is repeated, though that might place more: {limited.lower()} "
                "cannot weigh the two."
            )
    elif _needs_regions(market, earlier, options):
        result = solve_in_regions(
            market, goal.name, earlier, options, partial(solve, goal=goal), finish
        )
    else:
        watch = Watch(options.get("time_limit"), options.get("progress"))
        task = Task(market, goal.name, earlier, options, watch, finish)
        result = _without_repeats(task, goal, options)
        if has_earlier_rounds and (not result or could_place_more(market, result.size)):
            result = _with_repeats(task, result)
    if result is None:
        raise conflict(market, partial(is_feasible, may_repeat=not limited))
    found = matching_findings(market, result.shares)
    if found.broken:
        raise SelfCheckError(f"The result breaks a rule: {found.broken[0].sentence.rstrip('.')}")
    result = replace(result, unmet=tuple(violation.sentence for violation in found.unmet))
    return with_listings(result if earlier else finish(result), earlier)


def beyond_pairs(market: MarketData) -> list[str]:
    """Name the rules in use that do more than remove or fix pairs."""
    return unsupported(market, only_removes_or_fixes)


def refuse_unsupported(market: MarketData, limited: str, *, keeps: bool = False) -> None:
    """`limited` names a solver that only takes a market with its pairs removed or fixed."""
    if not limited:
        way_out = (
            "Leave it out."
            if market.graph.side is not None
            else Message("Ask for groups", Aside(Mention("size", 2)), ".")
        )
        require_supported(market, "A goal in pairs", is_supported, way_out)
        return
    require_supported(market, limited, only_removes_or_fixes)
    if keeps:
        raise InputError(f"{limited} cannot honour keep. Leave out one or the other.")


def limited_to_pairs(market: MarketData, goal: Goal, options: dict[str, Any]) -> str:
    """Name what can only work on a market with its pairs removed or fixed, if anything."""
    thresholds = (options.get(name) for name in ("gamma", "delta", "unmatched_score"))
    reasons = {
        f"The {goal.name} goal": goal.name not in ("stable", "ranks"),
        "A market with couples": market.couples is not None,
        f"{str(options.get('stability')).capitalize()} stability": (
            options.get("stability") in ("strong", "super")
        ),
        "A lottery for the ties": options.get("break_ties"),
        "Stability with thresholds": market.graph.thresholds is not None
        or any(value is not None for value in thresholds),
    }
    return next((reason for reason, applies in reasons.items() if applies), "")


def _needs_regions(market: MarketData, earlier: Earlier | None, options: dict[str, Any]) -> bool:
    """`exact` asks for a proof, which takes every pair."""
    is_searched = earlier is not None or bool(beyond_pairs(market))
    return not options.get("exact") and is_too_large(market, is_searched=is_searched)


def _without_repeats(task: Task, goal: Goal, options: dict[str, Any]) -> Result | None:
    market = task.market
    # Fixed pairs count towards even filling, which the smaller market would not know.
    is_flow = not task.is_stable and market.graph.side is not None and limits_of(market).fixed_pairs
    if beyond_pairs(market) or is_flow:
        return task.solve()
    if task.earlier:
        return keeping_halves(task) or task.solve()
    return _reduced(market, goal, options)


def _reduced(market: MarketData, goal: Goal, options: dict[str, Any]) -> Result | None:
    """Let the goal solve the market that is left when pairs are removed and fixed."""
    if (reduction := Reduction.of(market)) is None:
        return None
    before, after = applicants(reduction.whole.graph), applicants(reduction.market.graph)
    if before in (None, after) or options.get("favour"):
        return reduction.lifted(goal.solve(reduction.market, **reduction.asking(options)))
    # The fixed pairs left each place with one seat, so the sides can no longer be told apart.
    pinned = {"favour": before} if "favour" in goal.options else {}
    if before == "b" and not pinned:
        raise InputError(
            f"With these fixed pairs, the {goal.name} goal cannot tell the applicants from the "
            "places. Give the applicants as the first side."
        )
    return reduction.lifted(goal.solve(reduction.market, **reduction.asking(options) | pinned))


def _with_repeats(task: Task, fresh: Result | None) -> Result | None:
    """Repeat earlier pairs only if that places more than `fresh`, which has none of them."""
    market, result = task.market, task.solve(fresh, repeats=True)
    if result is None or (
        fresh is not None and (result.size <= fresh.size or (fresh.proved and not result.proved))
    ):
        return fresh
    again = repeated_pairs(market, result.shares)
    if not again:
        return result
    named = listing([f"{market.names[a]} with {market.names[b]}" for a, b in again])
    cause = "break a rule" if fresh is None else "leave someone out"
    claim = (
        f"{counted(len(again), 'earlier pair')} had to be repeated, so as not to {cause}: {named}."
    )
    return replace(result, claims=(*result.claims, claim))
