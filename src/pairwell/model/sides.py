"""Who offers places, who applies for them, and whose choices a result is judged by."""

import numpy as np

from pairwell.model.errors import InputError
from pairwell.model.graph import Bools
from pairwell.model.market import MarketData


def taking_part(market: MarketData) -> Bools:
    """Mark everyone but those whom a rule has taken out."""
    present = np.ones(market.n_agents, bool)
    present[list(market.rules.without)] = False
    return present


def hosts_of(market: MarketData) -> Bools:
    """Mark those who offer places, such as hospitals, and under whom their partners are listed."""
    graph = market.graph
    if graph.side is None:
        return np.asarray(graph.capacity > 1)
    if market.couples is not None:
        return ~graph.side if market.couples.side(graph) else graph.side
    most_a, most_b = (graph.capacity[side].max(initial=1) for side in (~graph.side, graph.side))
    if most_a == most_b == 1:
        place = _a_place(market)
        return np.zeros(graph.n, bool) if place is None else np.asarray(graph.side == place)
    return ~graph.side if most_a > most_b else graph.side


def has_applicants(market: MarketData) -> bool:
    """Whether one side takes at most one partner each, and the other offers places."""
    graph, hosts = market.graph, hosts_of(market)
    return graph.side is not None and bool(hosts.any() and (graph.capacity[~hosts] <= 1).all())


def choosers(market: MarketData, side: object = None) -> Bools:
    """Mark side "a", side "b" or "both": by default the applicants, or else everyone."""
    second = market.graph.side
    if side not in (None, "a", "b", "both") or (side in ("a", "b") and second is None):
        raise InputError(f'side is {side!r}. A two-sided market takes "a" or "b"; one pool, none.')
    if side in ("a", "b"):
        return np.asarray(second == (side == "b"))
    if side is None and has_applicants(market):
        return ~hosts_of(market)
    return np.ones(market.n_agents, bool)


def _a_place(market: MarketData) -> int | None:
    """Return the side of the places, where each takes one and only other signs can tell."""
    rules, side = market.rules, market.graph.side
    ruled = [*rules.minimum, *(place for s in rules.supervisors for place in s.places)]
    if ruled and side is not None:
        return int(side[ruled[0]])
    return market.silent_side
