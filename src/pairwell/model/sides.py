"""Who offers places, who applies for them, and whose choices a result is judged by."""

import numpy as np

from pairwell.model.errors import InputError
from pairwell.model.graph import Bools, Graph
from pairwell.model.market import MarketData

# Of the nouns that the files may have for a side.
_APPLYING = {"student", "pupil", "learner", "resident", "applicant", "candidate", "mentee"}
_OFFERING = {"mentor", "coach", "supervisor", "project", "hospital", "school", "lab", "workshop"}


def taking_part(market: MarketData) -> Bools:
    """Mark everyone but those whom a rule has taken out."""
    present = np.ones(market.n_agents, bool)
    present[list(market.rules.without)] = False
    return present


def applicants(graph: Graph) -> str | None:
    """Name the side whose members take one partner each, if the other offers several places."""
    if graph.side is None:
        return None
    several = graph.capacity > 1
    a, b = several[~graph.side].any(), several[graph.side].any()
    return None if a == b else "b" if a else "a"


def place_side(market: MarketData) -> int:
    """Return the side that has the places: by a rule, capacities, nouns or silence, or else 1."""
    if market.stated_place_side is not None:
        return market.stated_place_side
    if side := applicants(market.graph):
        return int(side == "a")
    first, second = market.nouns
    if first in _APPLYING or second in _OFFERING:
        return 1
    return int(not (first in _OFFERING or second in _APPLYING or market.silent_side == 0))


def is_place(market: MarketData) -> Bools:
    """Mark the side that rules about places apply to. One pool has no places."""
    side = market.graph.side
    if side is None:
        return np.zeros(market.n_agents, bool)
    return np.asarray(side == place_side(market))


def place_agents(market: MarketData) -> list[int]:
    return list(np.flatnonzero(is_place(market)).tolist())


def people_agents(market: MarketData) -> list[int]:
    """Return all who take part and are no places."""
    return list(np.flatnonzero(taking_part(market) & ~is_place(market)).tolist())


def can_pair(market: MarketData, u: int, v: int) -> bool:
    """Whether two could be partners. Two of one side can only share a partner."""
    side = market.graph.side
    return side is None or bool(side[u] != side[v])


def favoured_side(market: MarketData) -> str:
    """Name the side whose ranks come first by default: "a", "b" or "both"."""
    if market.stated_place_side is not None and market.graph.has_capacities:
        return "b" if market.stated_place_side == 0 else "a"
    return applicants(market.graph) or "both"


def hosts_of(market: MarketData) -> Bools:
    """Mark those who offer places, such as hospitals, and under whom their partners are listed."""
    graph = market.graph
    if graph.side is None:
        return np.asarray(graph.capacity > 1)
    if market.couples is not None:
        return ~graph.side if market.couples.side(graph) else graph.side
    if market.stated_place_side is not None:
        return is_place(market)
    most_a, most_b = (graph.capacity[side].max(initial=1) for side in (~graph.side, graph.side))
    if most_a == most_b == 1:
        place = market.silent_side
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
