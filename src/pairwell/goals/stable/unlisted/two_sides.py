"""Better ranks by flows, where both sides rank."""

from dataclasses import replace

import numpy as np

from pairwell.checks.stability import standing
from pairwell.goals.engine.rounding import whole_shares
from pairwell.goals.engine.space import Space
from pairwell.goals.stable.cheapest import RankSearch
from pairwell.goals.stable.costs import Costs
from pairwell.goals.stable.unlisted.search import Search

_DRAWS = 3  # blank pairs per agent


def shift_cutoffs(search: Search, rounds: int | None) -> None:
    """Search as for any ties, on the listed pairs and a few blank ones with those who take any."""
    graph, listed = search.graph, search.listed
    assert graph.side is not None
    takes_any = standing(graph, search.best) <= listed.blank_score
    edges = np.union1d(listed.edges, search.best.edges)
    for own in graph.side, ~graph.side:
        if len(others := np.flatnonzero(takes_any & ~own)):
            agents = np.flatnonzero(own).repeat(_DRAWS)
            drawn = graph.edges_between(agents, search.rng.choice(others, len(agents)))
            edges = np.union1d(edges, drawn)
    market = replace(listed.market, graph=graph.keeping(edges))
    ranks = RankSearch(
        Space.of(market.graph, int(search.rng.integers(2**31))).pruned(),
        whole_shares(edges.searchsorted(search.best.edges)),
        Costs.by(replace(search.objective, market=market)),
        search.watch,
        lambda: search.watch.report(search.best.size, search.bound),
    )
    try:
        ranks.descend(rounds)
    finally:
        search.offer(whole_shares(edges[ranks.best.edges]))


def trade_up(search: Search) -> None:
    """Take the best flow in which nobody stands lower, until no change helps without hurting."""
    graph, before = search.graph, None
    while before != search.faults and not search.watch.over():
        before, level = search.faults, standing(graph, search.best)
        minimum = np.where(level > -np.inf, graph.capacity, 0)
        found = search.listed.best_flow(
            search.objective.costs, search.seed, minimum=minimum, level=level
        )
        assert found is not None
        search.offer(whole_shares(found[0]))
