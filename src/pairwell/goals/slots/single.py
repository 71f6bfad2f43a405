"""One slot of a schedule as a result in pairs. It claims nothing, as only the day is the best."""

import numpy as np

from pairwell.model.graph import Graph, Preferences, Shares
from pairwell.model.grouping import Plan
from pairwell.model.market import MarketData
from pairwell.model.result import Result


def slot_result(plan: Plan) -> Result:
    """`plan` has one slot."""
    pairs: list[tuple[int, ...]] = [pair for pair in plan.slots[0] if len(pair) == 2]
    market = plan.market if plan.has_places else _with_only(plan.market, pairs)
    graph = market.graph
    edges = graph.edges_between(*np.array(pairs, int).reshape(-1, 2).T)
    order = edges[np.argsort(np.add(*graph.scores(edges)))]  # the best of two contracts is last
    edge = dict(zip(map(tuple, np.c_[graph.ends(order)].tolist()), order.tolist(), strict=True))
    shares = Shares(np.array(sorted(edge[pair] for pair in pairs), int), np.ones(len(pairs)))
    bound = float(market.graph.capacity.sum() // 2)
    return Result(market, shares, plan.goal, plan.seed, bound, proved=False)


def _with_only(market: MarketData, pairs: list[tuple[int, ...]]) -> MarketData:
    """In one pool any two may meet, whether the market has an edge for them or not."""
    preferences = market.listed_preferences()
    scores = dict(
        zip(map(tuple, np.c_[preferences[:2]].tolist()), preferences.score.tolist(), strict=True)
    )
    unlisted = 2 * float(preferences.score.min(initial=0)) - 1
    score_a = np.array([scores.pop(pair, unlisted) for pair in pairs])
    score_b = np.array([scores.pop(pair[::-1], unlisted) for pair in pairs])
    a, b = np.array(pairs, np.int32).reshape(-1, 2).T
    who, whom = np.array(list(scores), np.int32).reshape(-1, 2).T
    return MarketData(
        Graph(market.n_agents, a, b, score_a, score_b, market.graph.capacity),
        market.names,
        one_way=Preferences(who, whom, np.array(list(scores.values()))),
        unlisted_score=unlisted,
    )
