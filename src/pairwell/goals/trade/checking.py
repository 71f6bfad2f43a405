"""Checking anyone's matching as the outcome of trading."""

from typing import Any

import numpy as np

from pairwell.checks.efficiency import improving_moves, seen_by, worse_off
from pairwell.checks.verdict import Verdict
from pairwell.goals.trade.terms import Terms
from pairwell.model.graph import Shares
from pairwell.model.market import MarketData
from pairwell.model.result import named_matches
from pairwell.model.words import quoted


def check(market: MarketData, shares: Shares, owners: Any) -> Verdict:
    graph, names, terms, edges = market.graph, market.names, Terms.of(market, owners), shares.edges
    if (shares.share < 1).any():
        return Verdict(False, "trade", ["Trading gives whole places, and some here are shared."])
    if len(losers := worse_off(graph, terms.applicants, terms.own_edges(market), edges)):
        problems = [
            f"{quoted(names[v])} owns {quoted(names[terms.owned[v]])}, and ends worse off."
            for v in losers
        ]
        return Verdict(False, "trade", problems)
    moves = improving_moves(graph, terms.applicants, edges)
    if not len(moves):
        safe = ", and no owner ends worse off" if len(terms.owners) else ""
        return Verdict(True, "trade", finding=f"The matching is Pareto-efficient{safe}.")

    applicant, place, _ = seen_by(graph, terms.applicants)
    moving = np.isin(applicant[edges], applicant[moves])
    left = {applicant[edge]: f" from {names[place[edge]]}" for edge in edges[moving]}
    better = np.sort(np.concatenate([edges[~moving], moves]))
    return Verdict(
        False,
        "trade",
        rival=named_matches(market, Shares(better, np.ones(len(better)))),
        finding="Not Pareto-efficient: with these moves someone gains, and no applicant loses.",
        details=[
            f"{names[v]} moves{left.get(v, '')} to {names[p]}"
            for v, p in zip(applicant[moves], place[moves], strict=True)
        ],
    )
