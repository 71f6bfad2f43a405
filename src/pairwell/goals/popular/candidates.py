"""Every popular goal as a set of edges and of critical agents (Csáji, 3.3)."""

import numpy as np

from pairwell.checks.certificate import Dual
from pairwell.checks.contest import Contest, critical_contest, maximum_weight
from pairwell.kernels.assignment import distinct_partners
from pairwell.kernels.components import components
from pairwell.model.building.demand import Demand
from pairwell.model.building.weights import whole_weights
from pairwell.model.errors import InfeasibleError
from pairwell.model.graph import Bools, Ints
from pairwell.model.market import MarketData
from pairwell.model.words import listing, quoted


def candidates(market: MarketData, demand: Demand) -> tuple[Contest, Dual | None]:
    """Return a contest that has a candidate, and the dual that defines it, if one does."""
    graph = market.graph
    if demand.among == "all":
        contest = critical_contest(graph, demand.critical)
        if demand.critical.any():
            _require_partners(market, contest)
        return contest, None
    weights = whole_weights(market, demand.among)
    _, doubled, tight = maximum_weight(graph, weights.units)
    return tight, Dual(weights, doubled)


def _require_partners(market: MarketData, contest: Contest) -> None:
    """Hall's theorem: some half-matching fills the critical agents unless some are too crowded."""
    graph = market.graph
    a, b = graph.a[contest.allowed], graph.b[contest.allowed]
    found = distinct_partners(graph.n, a, b, contest.critical)
    if (found.edge[contest.critical] >= 0).all():
        return
    crowded, partners = _crowded_group(a, b, contest.critical & (found.profit == 0))
    agents, others = market.names.take(crowded), market.names.take(partners)
    who = listing([quoted(name) for name in agents])
    if others:
        cause = (
            f"The {len(agents):,} critical agents {who} cannot all be placed: between them they "
            f"can be paired only with {listing([quoted(name) for name in others])}. "
            "Make fewer of them critical, or give them more choices."
        )
    else:
        cause = (
            f"The critical agent {who} has no possible partner. "
            "Give them a choice that is returned, or do not make them critical."
        )
    raise InfeasibleError(cause, agents, others)


def _crowded_group(a: Ints, b: Ints, crowded: Bools) -> tuple[Ints, Ints]:
    """Narrow down a set with fewer neighbours than members. Return it and its neighbours."""
    # Members who are neighbours too count on both sides, so the rest are as crowded without them.
    crowded = crowded & ~_neighbours(a, b, crowded)
    partners = _neighbours(a, b, crowded)
    touching = crowded[a] | crowded[b]
    group = components(len(crowded), a[touching], b[touching])
    members, places = (np.bincount(group[m], minlength=len(group)) for m in (crowded, partners))
    short = np.flatnonzero(members > places)
    chosen = group == short[members[short].argmin()]
    return np.flatnonzero(crowded & chosen), np.flatnonzero(partners & chosen)


def _neighbours(a: Ints, b: Ints, agents: Bools) -> Bools:
    marked = np.zeros_like(agents)
    marked[a[agents[b]]] = marked[b[agents[a]]] = True
    return marked
