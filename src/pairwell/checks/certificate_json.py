"""A certificate in a result's JSON, and read back without trusting it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from pairwell.checks.certificate import Certificate, Dual
from pairwell.checks.contest import critical_contest
from pairwell.kernels.lists import Lists
from pairwell.model.building.demand import stored_name
from pairwell.model.building.weights import Weights
from pairwell.model.graph import Graph, Ints
from pairwell.model.market import MarketData
from pairwell.model.words import quoted

FORMAT = 1
# Sums of two numbers within these limits cannot overflow.
_MOST_POTENTIAL = 2**29
_MOST_DUAL = 2**60


class Rejected(Exception):
    """The stored certificate is of no use; the argument says why."""


def certificate_to_json(
    market: MarketData, certificate: Certificate | dict[str, Any]
) -> dict[str, Any]:
    if isinstance(certificate, dict):  # a result that was restored from a saved job
        return certificate
    graph, edges = market.graph, certificate.edges
    stored = {
        "format": FORMAT,
        "edges": edges.tolist(),
        "potentials": certificate.potentials.tolist(),
    }
    if certificate.dual is not None:
        # Whoever has y > 0 is matched, so the ends of the edges in use hold all of it.
        weights, doubled = certificate.dual
        stored["dual"] = {
            "unit": str(weights.unit / 2),
            "a": doubled[graph.a[edges]].tolist(),
            "b": doubled[graph.b[edges]].tolist(),
        }
    if certificate.lottery is not None:
        stored["lists"] = _drawn_lists(market, certificate.lottery)
    return stored


def _drawn_lists(market: MarketData, lists: Lists) -> list[dict[str, Any]]:
    names = [stored_name(market, agent) for agent in range(market.n_agents)]
    start, other, edges = lists.start.tolist(), lists.other.tolist(), (lists.end >> 1).tolist()
    return [
        {
            "agent": names[v],
            "partners": [names[w] for w in other[start[v] : start[v + 1]]],
            "edges": edges[start[v] : start[v + 1]],
        }
        for v in np.unique(lists.owners()[lists.tied == 1]).tolist()
    ]


def read_certificate(graph: Graph, stored: Any, weights: Weights | None) -> Certificate:
    """`weights` are the market's own, if the certificate must hold a dual for them."""
    if not isinstance(stored, Mapping) or stored.get("format") != FORMAT:
        raise Rejected("it is not in a format that this pairwell reads")
    edges = _edges(graph, stored)
    potentials = _integers(stored, "potentials", _MOST_POTENTIAL, len(edges))
    if weights is None:
        return Certificate(edges, potentials)
    doubled = np.zeros(graph.n, np.int64)
    for key, ends in ("a", graph.a[edges]), ("b", graph.b[edges]):
        doubled[ends] = _integers(stored.get("dual"), key, _MOST_DUAL, len(edges))
    for key, ends in ("a", graph.a[edges]), ("b", graph.b[edges]):
        if doubled[ends].tolist() != stored["dual"][key]:
            raise Rejected("its dual gives an agent two values")
    if stored["dual"].get("unit") != str(weights.unit / 2):
        raise Rejected("its dual is for other weights")
    return Certificate(edges, potentials, Dual(weights, doubled))


def with_drawn_lists(market: MarketData, lists: Any) -> Graph:
    """Return the market's graph with its ties broken as stored. The lists may do nothing else."""
    graph = market.graph
    if not isinstance(lists, list):
        raise Rejected('its "lists" are damaged')
    usable = critical_contest(graph, np.zeros(graph.n, bool)).allowed
    owner = np.stack([graph.a, graph.b])
    degree = np.bincount(owner[:, usable].ravel(), minlength=graph.n)
    given = np.stack([graph.score_a, graph.score_b])
    drawn = given.copy()
    for item in lists:
        edges = _edges(graph, item)
        for agent in _agents_called(market, item.get("agent")):
            end = (graph.b[edges] == agent).astype(np.intp)
            complete = len(edges) == len(set(item["edges"])) == degree[agent]
            own = (owner[end, edges] == agent).all() and usable[edges].all()
            if complete and own and (np.diff(given[end, edges]) <= 0).all():
                drawn[end, edges] = -np.arange(len(edges))
                break
        else:
            raise Rejected(
                f"its list for {quoted(item.get('agent'))} is not that agent's own list "
                "with the ties broken"
            )
    return replace(graph, score_a=drawn[0], score_b=drawn[1])


def _agents_called(market: MarketData, name: object) -> list[int]:
    try:
        return [market.names.index(name)]
    except ValueError:
        return []


def _edges(graph: Graph, stored: Any) -> Ints:
    edges = _integers(stored, "edges", graph.m - 1)
    if (edges < 0).any():
        raise Rejected('its "edges" are damaged')
    return edges


def _integers(stored: Any, key: str, most: int, count: int | None = None) -> Ints:
    values = stored.get(key) if isinstance(stored, Mapping) else None
    if (
        not isinstance(values, list)
        or count not in (None, len(values))
        or not all(type(value) is int and abs(value) <= most for value in values)
    ):
        raise Rejected(f'its "{key}" are damaged, or are for another market')
    return np.array(values, np.int64)
