"""Who is with whom, who offers places and what is free: what every view of a result shows."""

from typing import NamedTuple

import numpy as np

from pairwell.model.graph import Bools, Floats, Graph, Ints
from pairwell.model.market import MarketData
from pairwell.model.result import Result


class Roster(NamedTuple):
    """Each match twice, once as each of its ends sees it. Rank 0 is someone not listed."""

    agent: Ints
    partner: Ints
    share: Floats
    rank_given: Ints
    rank_got: Ints


def roster(result: Result) -> Roster:
    edges, share = result.shares
    (a, b), (rank_a, rank_b) = result.market.graph.ends(edges), result.match_ranks
    return Roster(
        np.r_[a, b], np.r_[b, a], np.tile(share, 2), np.r_[rank_a, rank_b], np.r_[rank_b, rank_a]
    )


def free_places(result: Result) -> Floats:
    """Return each agent's capacity, as moved for couples, less what is filled."""
    graph = result.market.graph
    free: Floats = graph.capacity - result.shares.load(graph)
    for agent, change in result.capacity_changes.items():
        free[agent] += change
    return free


def hosts_of(market: MarketData) -> Bools:
    """Mark those who offer places, such as hospitals, and under whom their partners are listed."""
    graph = market.graph
    if graph.side is None:
        return np.asarray(graph.capacity > 1)
    if market.couples is not None:
        return ~graph.side if market.couples.side(graph) else graph.side
    most_a, most_b = (graph.capacity[side].max(initial=1) for side in (~graph.side, graph.side))
    if most_a == most_b == 1:
        return np.zeros(graph.n, bool)
    return ~graph.side if most_a > most_b else graph.side


def has_applicants(market: MarketData) -> bool:
    """Whether one side takes at most one partner each, and the other offers places."""
    graph, hosts = market.graph, hosts_of(market)
    return graph.side is not None and bool(hosts.any() and (graph.capacity[~hosts] <= 1).all())


def titled_sides(market: MarketData) -> dict[str, Bools]:
    """Return each side's members under a title; one pool has none."""
    side = market.graph.side
    if side is None:
        return {"": np.ones(market.n_agents, bool)}
    if not has_applicants(market):
        return {"First side": ~side, "Second side": side}
    hosts = hosts_of(market)
    return {"Applicants": ~hosts, "Places": hosts}


def has_edge(graph: Graph) -> Bools:
    """Mark the agents who have a possible partner."""
    marked = np.zeros(graph.n, bool)
    marked[graph.a] = marked[graph.b] = True
    return marked
