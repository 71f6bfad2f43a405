"""Is anyone's fractional matching popular, popular mixed or extra-popular? (Csáji, 2.2 to 2.4)"""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pairwell.checks.certificate import certificate_fault
from pairwell.checks.certificate_json import Rejected, read_certificate, with_drawn_lists
from pairwell.checks.contest import Contest, critical_contest, maximum_weight
from pairwell.checks.given import Given
from pairwell.checks.patience import within
from pairwell.checks.rivals import mixed_rival, paired_rival
from pairwell.checks.seat_rivals import seat_rival
from pairwell.checks.stability import SHARE_TOLERANCE
from pairwell.checks.verdict import Verdict
from pairwell.checks.votes import feasible_votes, mixed_votes, sensible_votes
from pairwell.model.building.demand import Demand, read_demand
from pairwell.model.building.weights import whole_weights
from pairwell.model.errors import InputError
from pairwell.model.graph import Graph, Shares
from pairwell.model.market import MarketData
from pairwell.model.result import named_matches
from pairwell.model.words import counted, number, quoted

# A smaller lead is a linear program's noise.
_LEAST_MARGIN = 1e-6

_WAY_OUT = 'Remove "certificate" from the result to have the pairs judged from the definitions.'
_VOTES = {"popular": feasible_votes, "popular-mixed": mixed_votes, "extra-popular": sensible_votes}


def check_popularity(
    market: MarketData,
    given: Given,
    goal: str,
    among: str | None,
    critical: Iterable[Any] | None,
    time_limit: float | None = None,
) -> Verdict:
    """Use the result's certificate if it holds, and otherwise search for a rival that wins.

    A certificate that does not hold fails the check even if there is no such rival.
    """
    options, stored = given.stored.get("options", {}), given.stored.get("certificate")
    demand, notes = _demand(market, options, among, critical)
    graph, shares, fault = market.graph, given.shares, None
    if (graph.capacity > 1).any():
        _require_whole_and_plain(shares, goal)
    if stored is not None and _is_renumbered(given):
        notes.append("The result's certificate was not used: its edges are numbered otherwise.")
        stored = None
    try:
        if isinstance(stored, Mapping) and "lists" in stored:
            graph = with_drawn_lists(market, stored["lists"])
            notes.append("Ties count as the result's lottery broke them; the order fits the lists.")
        if stored is not None and _same_demand(market, options, demand):
            _verify(market, graph, shares, demand, stored)
            return Verdict(True, goal, notes=[*notes, "The result's certificate was verified."])
    except Rejected as why:
        # For a result without one, the command line draws the lottery again: that is no claim.
        if not given.stored.get("redrawn"):
            fault = f"The result's certificate does not hold, and was rejected: {why}."

    verdict = within(time_limit, lambda: _from_definitions(market, graph, shares, demand, goal))
    if verdict is None:
        finding = "Not decided: the check reached its time limit. Give it longer."
        verdict = Verdict(False, goal, [finding], finding=finding)
    if fault and verdict.ok:
        return Verdict(False, goal, [f"{fault} {_WAY_OUT}"], notes=notes)
    return replace(verdict, notes=[*notes, fault] if fault else notes)


def _is_renumbered(given: Given) -> bool:
    """Whether the matches and the certificate agree on edge numbers that are not this market's.

    That is so once the market's rows are reordered, and is no fault of the certificate.
    """
    certificate, matches = given.stored["certificate"], given.stored.get("matches", [])
    stated = [match.get("edge") for match in matches if isinstance(match, Mapping)]
    own = certificate.get("edges") if isinstance(certificate, Mapping) else None
    return own == stated != given.shares.edges.tolist()


def _from_definitions(
    market: MarketData, graph: Graph, shares: Shares, demand: Demand, goal: str
) -> Verdict:
    contest, problems = _contest(market, shares, demand)
    if problems:
        return Verdict(False, goal, problems)
    rivals = _rivals(graph, shares, contest, goal)
    margins = [round(-float(_VOTES[goal](graph, shares, rival).sum()), 9) for rival in rivals]
    margin, rival = max(margins), rivals[np.argmax(margins)]
    if margin < _LEAST_MARGIN:
        return Verdict(True, goal)
    return Verdict(False, goal, rival=named_matches(market, rival), margin=margin)


def _demand(
    market: MarketData, options: Mapping[str, Any], among: str | None, critical: Any
) -> tuple[Demand, list[str]]:
    """Take what was left out from the result's options, unless it clashes with what was given."""
    asked = read_demand(market, "all" if among is None else among, critical)
    if asked.restricts:
        return asked, []
    demand = read_demand(
        market,
        options.get("among", "all") if among is None else among,
        options.get("critical") if critical is None else None,
    )
    if not demand.restricts:
        return demand, []
    rivals = {
        "all": f"matchings that place its {counted(demand.critical.sum(), 'critical agent')}",
        "max-size": "largest matchings",
        "max-weight": "maximum-weight matchings",
    }
    return demand, [f"Checked as the result was solved: among the {rivals[demand.among]}."]


def _same_demand(market: MarketData, options: Mapping[str, Any], demand: Demand) -> bool:
    """A certificate says nothing about another demand, so it is then neither used nor faulted."""
    try:
        own = read_demand(market, options.get("among", "all"), options.get("critical"))
    except InputError:
        return False
    return own.among == demand.among and np.array_equal(own.critical, demand.critical)


def _require_whole_and_plain(shares: Shares, goal: str) -> None:
    if goal != "popular":
        raise InputError(f'With capacities, "{goal}" is not defined. Check "popular" instead.')
    if (shares.share < 1 - SHARE_TOLERANCE).any():
        raise InputError(
            "With capacities, popularity is checked only for whole pairs. Give shares of 1."
        )


def _verify(market: MarketData, graph: Graph, shares: Shares, demand: Demand, stored: Any) -> None:
    weights = None if demand.among == "all" else whole_weights(market, demand.among)
    certificate = read_certificate(graph, stored, weights)
    if fault := certificate_fault(graph, shares, demand.critical, certificate):
        raise Rejected(fault)


def _contest(market: MarketData, shares: Shares, demand: Demand) -> tuple[Contest, list[str]]:
    """Return the candidates, and the reasons why the matching is not one of them."""
    graph = market.graph
    if demand.among == "all":
        contest = critical_contest(graph, demand.critical)
        unfilled = market.names.take(contest.unfilled(graph, shares))
        return contest, [f"{quoted(name)} is critical, but not fully placed." for name in unfilled]

    units, unit = whole_weights(market, demand.among)
    _, dual, tight = maximum_weight(graph, units)
    if tight.admits(graph, shares):
        return tight, []
    what, total = "size", shares.size
    if demand.among == "max-weight" and graph.weight is not None:
        what, total = "weight", float(graph.weight[shares.edges] @ shares.share)
    most = float(sum(dual.tolist()) * unit / 2)
    return tight, [f"Its {what} is {number(total)}, below the maximum of {number(most)}."]


def _rivals(graph: Graph, m: Shares, contest: Contest, goal: str) -> list[Shares]:
    """Return matchings of which one wins, if any does."""
    if graph.side is not None and (graph.capacity > 1).any():
        return [seat_rival(graph, graph.side, m, contest)]
    # A whole matching has only one pairing with any rival, so the three notions agree.
    if goal == "popular-mixed" or (m.share == 1).all():
        return [mixed_rival(graph, m, contest)]
    rival = paired_rival(graph, m, contest, feasible=goal == "popular")
    if goal == "popular":
        return [rival]
    edges, index = np.unique(np.concatenate([m.edges, rival.edges]), return_inverse=True)
    mean = np.bincount(index, np.concatenate([m.share, rival.share]) / 2).astype(np.float64)
    return [rival, Shares(edges, mean)]
