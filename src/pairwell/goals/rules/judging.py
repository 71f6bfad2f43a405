"""`check` and `explain` for a market with rules."""

from collections.abc import Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from pairwell.checks.given import Given
from pairwell.checks.moves import Moves
from pairwell.checks.ranks import better_matching, changes, check_ranks
from pairwell.checks.rules import matching_findings, repeated_pairs
from pairwell.checks.verdict import Verdict
from pairwell.goals.engine.progress import Watch
from pairwell.goals.goal import Goal
from pairwell.goals.rules.exact import EFFORT
from pairwell.goals.rules.in_regions import judge_ranks
from pairwell.goals.rules.instance import Instance
from pairwell.goals.rules.objectives import FIRST_COST, SIZE, Objectives
from pairwell.goals.rules.passes import search_freely
from pairwell.goals.rules.reduction import Reduction, joining
from pairwell.goals.rules.regions import is_too_large
from pairwell.goals.rules.search import Search
from pairwell.goals.rules.solver import limited_to_pairs, refuse_unsupported, solve
from pairwell.model.earlier import earlier_result
from pairwell.model.errors import SelfCheckError
from pairwell.model.graph import Ints, Shares
from pairwell.model.market import MarketData
from pairwell.model.ranks import Objective
from pairwell.model.result import named_matches
from pairwell.model.sides import can_pair
from pairwell.model.words import counted
from pairwell.rules.in_force import bar_between
from pairwell.rules.pair_rule import PairRule


def check(
    market: MarketData, goal: Goal, given: Given, notion: str, options: Mapping[str, Any]
) -> Verdict:
    """Judge a matching that fits the market: by the rules, and then by the goal under them."""
    asked = {**given.stored.get("options", {}), **options}
    asked |= {"stability": notion} if notion in ("strong", "super") else {}
    limited = limited_to_pairs(market, goal, asked)
    refuse_unsupported(market, limited)
    found = matching_findings(market, given.shares)
    problems = [violation.sentence for violation in found.broken]
    again = {repeat.agents: repeat.sentence for repeat in found.repeats}
    if not problems and again and (limited or _is_needless(market, goal, given, len(again))):
        problems = list(again.values())
    if problems:
        return Verdict(False, notion, problems)
    notes = [f"A wish is not met: {violation.sentence}" for violation in found.unmet]
    if goal.name == "ranks" and not limited and is_too_large(market, is_searched=True):
        verdict = judge_ranks(market, given.shares.edges, asked, partial(solve, goal=goal))
    elif goal.name == "ranks" and not limited:
        verdict = _ranks(market, given, asked)
    elif limited:
        verdict = _reduced(market, goal, given, notion, options)
    else:
        verdict = goal.check(market, given, notion, options)
        if again:
            repeats = counted(len(again), "earlier pair")
            notes.append(f"It repeats {repeats}; no way was found to repeat fewer.")
    return replace(verdict, notes=[*verdict.notes, *notes])


def obstacle(moves: Moves, who: int, other: int) -> str:
    """Name the rule that keeps two from being together, or that binds them. Else return ""."""
    market = moves.market
    both = f"{market.names[who]} and {market.names[other]}"
    for rule in market.rules:
        if (
            isinstance(rule, PairRule)
            and set(rule.pair) == {who, other}
            and not rule.is_wish(market)
        ):
            return f"By the rules, {both} must be {rule.keyword}."
    if can_pair(market, who, other) and (demand := bar_between(market, who, other)):
        return f"A rule stands in the way: {demand}."
    if other in moves.assignment.partners(who):
        return ""
    for move in moves.of(market.graph.edges_between(np.array([who]), np.array([other]))):
        if move.obstacle:
            return f"A {'wish' if move.is_wish else 'rule'} stands in the way: {move.obstacle}."
    return ""


def _is_needless(market: MarketData, goal: Goal, given: Given, count: int) -> bool:
    """Whether a stable matching as large has fewer repeats. The solver only has to show one."""
    if goal.name != "stable":
        return False
    rival = solve(market, goal, whole=True)
    is_as_good = rival.proved and rival.size >= given.shares.size
    return is_as_good and len(repeated_pairs(market, rival.shares)) < count


def _reduced(
    market: MarketData, goal: Goal, given: Given, notion: str, options: Mapping[str, Any]
) -> Verdict:
    reduction = Reduction.of(market)
    assert reduction is not None
    verdict = goal.check(
        reduction.market, lowered(reduction, given), notion, reduction.asking(options)
    )
    if verdict.rival is None:
        return verdict
    fixed = named_matches(market, Shares(reduction.fixed, np.ones(len(reduction.fixed))))
    rival = [match._replace(edge=int(reduction.edges[match.edge])) for match in verdict.rival]
    return replace(verdict, rival=sorted([*rival, *fixed], key=lambda match: match.edge))


def lowered(reduction: Reduction, given: Given) -> Given:
    """Return a stored matching as one of the smaller market."""
    stored = {**given.stored}
    if "certificate" in stored:
        stored["certificate"] = reduction.renumbered(stored["certificate"])
    return Given(reduction.lowered(given.shares), stored=stored)


def _ranks(market: MarketData, given: Given, asked: Mapping[str, Any]) -> Verdict:
    objective = Objective.of(market, asked.get("ranks"), asked.get("favour"))
    if (given.shares.share != 1).any():
        return check_ranks(objective, given.shares, [])
    instance = Instance.of(market, repeats=True)
    assert instance is not None  # the given matching keeps the rules
    is_kept, notes = None, []
    if asked.get("keep") is not None:
        is_kept = joining(instance.graph, earlier_result(market, asked["keep"]).pairs)
        notes.append("Checked with the result's own keep: moving the fewest comes before ranks.")
    objectives = Objectives.of(instance, objective, is_kept)._replace(tie_breaks=None)
    search, edges = Search(instance, objectives, 0, Watch()), instance.own(given.shares.edges)
    rival, is_decided = _better(search, edges)
    if rival is None:
        better = "wishes or choices" if instance.limits.wishes else "choices"
        said = f"No arrangement under the rules places more, or as many with better {better}."
        if not is_decided:
            said = (
                f"Every rule holds. A search found no better {better}, but could not rule them out."
            )
        return Verdict(True, "ranks", notes=notes, finding=said)
    if matching_findings(market, instance.shares(rival)).broken:
        raise SelfCheckError("The better arrangement breaks a rule")
    gains = {SIZE: "places more", objectives.wishes_at: "comes nearer to the wishes"}
    changes_at = range(FIRST_COST, FIRST_COST + len(objectives.changes))
    gains |= dict.fromkeys(changes_at, "repeats fewer or older pairs")
    if is_kept is not None:
        gains[changes_at[-1]] = "moves fewer"
    first = np.not_equal(search.values_of(rival), search.values_of(edges)).argmax()
    gain = gains.get(int(first), "gives better choices")
    return Verdict(
        False,
        "ranks",
        rival=named_matches(market, instance.shares(rival)),
        notes=notes,
        finding=f"Not the best under the rules: with these changes, the arrangement {gain}.",
        details=changes(market, given.shares.edges, instance.numbers[rival]),
    )


def _better(search: Search, edges: Ints) -> tuple[Ints | None, bool]:
    """Return a better matching if one is found, and whether it is now known if there is one."""
    instance, objectives = search.instance, search.objectives
    if instance.is_plain:
        graph, rest = instance.unfixed()
        costs = (cost[rest] for cost in (*objectives.before_wishes, *objectives.ranks))
        rival = better_matching(graph, np.flatnonzero(np.isin(rest, edges)), costs)
        fixed = np.flatnonzero(instance.is_fixed)
        return None if rival is None else np.union1d(rest[rival], fixed), True
    search.offer(edges)
    search_freely(search, [EFFORT])
    return search.best if search.values < search.values_of(edges) else None, search.is_optimal
