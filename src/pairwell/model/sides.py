"""Who offers places, who applies for them, and whose choices a result is judged by."""

import numpy as np

from pairwell.model.errors import InputError
from pairwell.model.graph import Bools, Graph
from pairwell.model.market import MarketData

# Of the nouns that the files may have for a side.
_APPLYING = {"student", "pupil", "learner", "resident", "applicant", "candidate", "mentee"}
_THINGS = {"project", "hospital", "school", "lab", "workshop"}
_OFFERING = {"mentor", "coach", "supervisor", *_THINGS}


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
    """Return the side that has the places, or that rules about places would apply to."""
    graph, (first, second) = market.graph, market.nouns
    if market.couples is not None:
        return 1 - market.couples.side(graph)
    if market.stated_place_side is not None:
        return market.stated_place_side
    if side := applicants(graph):
        return int(side == "a")
    if first in _APPLYING or second in _OFFERING:
        return 1
    if first in _OFFERING or second in _APPLYING:
        return 0
    if market.silent_side is not None:
        return market.silent_side
    most_a, most_b = _most_seats(graph)
    return int(most_a <= most_b)


def has_places(market: MarketData) -> bool:
    """Whether one side is places to fill. If not, all are people, and each other's partners."""
    if market.graph.side is None:
        return False
    if any(x is not None for x in (market.couples, market.stated_place_side, market.silent_side)):
        return True
    most_a, most_b = _most_seats(market.graph)
    return most_a != most_b or market.nouns[place_side(market)] in _THINGS


def _most_seats(graph: Graph) -> tuple[int, int]:
    if graph.side is None or not graph.has_capacities:
        return 1, 1
    most_a, most_b = (graph.capacity.max(where=x, initial=1) for x in (~graph.side, graph.side))
    return int(most_a), int(most_b)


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
    people_apply = market.graph.has_capacities or market.is_ranked_by_priority
    if market.stated_place_side is not None and people_apply:
        return "b" if market.stated_place_side == 0 else "a"
    return applicants(market.graph) or "both"


def hosts_of(market: MarketData) -> Bools:
    """Mark those under whom partners are listed: places or, in one pool, all who take several."""
    if market.graph.side is None:
        return np.asarray(market.graph.capacity > 1)
    return is_place(market) & has_places(market)


def has_applicants(market: MarketData) -> bool:
    """Whether there are places, and nobody takes more than one."""
    return has_places(market) and bool((market.graph.capacity[~is_place(market)] <= 1).all())


def choosers(market: MarketData, side: object = None) -> Bools:
    """Mark side "a", side "b" or "both". By default, those whose choices a result is judged by.

    They are the people. Only if the people made no choices are they the places.
    """
    second = market.graph.side
    if side not in (None, "a", "b", "both") or (side in ("a", "b") and second is None):
        raise InputError(f'side is {side!r}. A two-sided market takes "a" or "b"; one pool, none.')
    if side in ("a", "b"):
        return np.asarray(second == (side == "b"))
    if side is not None or not has_places(market):
        return np.ones(market.n_agents, bool)
    if market.silent_side is not None:
        return np.asarray(second != market.silent_side)
    return ~is_place(market)
