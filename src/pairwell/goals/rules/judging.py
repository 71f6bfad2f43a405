"""`check` and `explain` for a market with rules."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import chain
from typing import Any

import numpy as np

from pairwell.checks.given import Given
from pairwell.checks.ranks import changes
from pairwell.checks.rules import broken_rules, is_across, repeats
from pairwell.checks.rules_moves import Seating
from pairwell.checks.verdict import Verdict
from pairwell.goals.goal import Goal
from pairwell.goals.rules.pairs import Reduction, joining
from pairwell.goals.rules.solver import limited_to_pairs, refuse_beyond_pairs, solve
from pairwell.model.earlier import earlier_result
from pairwell.model.graph import Ints, Shares
from pairwell.model.market import MarketData
from pairwell.model.ranks import Objective
from pairwell.model.result import named_matches, named_pairs
from pairwell.model.words import counted


def check(
    market: MarketData, goal: Goal, given: Given, notion: str, options: Mapping[str, Any]
) -> Verdict:
    """Judge a matching that fits the market: by the rules, and then by the goal under them."""
    asked = {**given.stored.get("options", {}), **options}
    asked |= {"stability": notion} if notion in ("strong", "super") else {}
    limited = limited_to_pairs(market, goal, asked)
    refuse_beyond_pairs(market, limited)
    problems = broken_rules(market, given.shares)
    again = np.array(repeats(market, given.shares.edges), np.int64)
    if not problems and len(again) and (limited or _is_needless(market, goal, given, len(again))):
        problems = [f"{a} and {b} were together before." for a, b in named_pairs(market, again)]
    if problems:
        return Verdict(False, notion, problems)
    if goal.name == "ranks" and not limited:
        return _ranks(market, given, asked)
    if limited:
        return _reduced(market, goal, given, notion, options)
    verdict = goal.check(market, given, notion, options)
    note = f"It repeats {counted(len(again), 'earlier pair')}; no way was found to repeat fewer."
    return replace(verdict, notes=[*verdict.notes, *[note] * bool(len(again))])


def obstacle(seating: Seating, who: int, other: int) -> str:
    """Name the rule that keeps two from being together, or that binds them. Else return ""."""
    market, names = seating.market, seating.market.names
    pair = min(who, other), max(who, other)
    if pair in market.rules.together or (pair in market.rules.apart):
        rule = "together" if pair in market.rules.together else "apart"
        return f"By the rules, {names[who]} and {names[other]} must be {rule}."
    said = seating.bars.against(who, other) if is_across(market, who, other) else ""
    if not said and all(held.partner != other for held in seating.held[who]):
        edges = market.graph.edges_between(np.array([who]), np.array([other]))
        said = next((move.obstacle for move in seating.moves(edges) if move.obstacle), "")
    return said and f"A rule stands in the way: {said}."


def _is_needless(market: MarketData, goal: Goal, given: Given, count: int) -> bool:
    """Whether a stable matching as large has fewer repeats. The solver only has to show one."""
    if goal.name != "stable":
        return False
    rival = solve(market, goal, whole=True)
    is_as_good = rival.proved and rival.size >= given.shares.size
    return is_as_good and len(repeats(market, rival.shares.edges)) < count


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
    from pairwell.checks.ranks import check_ranks
    from pairwell.checks.rules_ranks import Undecided, better_under_rules, repeat_tiers

    objective = Objective.of(market, asked.get("ranks"), asked.get("favour"))
    edges, notes = given.shares.edges, []
    if (given.shares.share != 1).any():
        return check_ranks(objective, given.shares, [])
    first: dict[str, list[Ints]] = {"repeats fewer or older pairs": list(repeat_tiers(market))}
    if asked.get("keep") is not None:
        kept = joining(market.graph, earlier_result(market, asked["keep"]).pairs)
        first["moves fewer"] = [(~kept).astype(np.int64)]
        notes.append("Checked with the result's own keep: moving the fewest comes before ranks.")
    try:
        rival = better_under_rules(market, edges, chain(*first.values(), objective.tiers()))
    except Undecided:
        said = "Every rule holds. A search found no better ranks, but could not rule them out."
        return Verdict(True, "ranks", notes=notes, finding=said)
    if rival is None:
        said = "No arrangement under the rules places more, or as many with better ranks."
        return Verdict(True, "ranks", notes=notes, finding=said)
    gains = [
        gain
        for gain, tiers in first.items()
        if any(tier[rival].sum() < tier[edges].sum() for tier in tiers)
    ]
    gain = "places more" if len(rival) > len(edges) else [*gains, "has better ranks"][0]
    return Verdict(
        False,
        "ranks",
        rival=named_matches(market, Shares(rival, np.ones(len(rival)))),
        notes=notes,
        finding=f"Not the best under the rules: with these changes, the arrangement {gain}.",
        details=changes(market, edges, rival),
    )
