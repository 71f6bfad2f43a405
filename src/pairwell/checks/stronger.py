"""Strong and super stability of whole pairs."""

import numpy as np

from pairwell.checks.stability import standing
from pairwell.checks.verdict import Verdict
from pairwell.model.graph import Graph, Ints, Shares
from pairwell.model.market import MarketData
from pairwell.model.result import named_pairs
from pairwell.model.words import counted

TITLES = {"strong": "strongly stable", "super": "super-stable"}
_BLOCKING = {"strong": "one would gain and the other not lose", "super": "neither would lose"}


def stronger_blocking(graph: Graph, shares: Shares, stability: str) -> Ints:
    """Return the unused edges at which neither end loses, and for "strong" one gains."""
    have = standing(graph, shares)
    edges = graph.edges_above(np.nextafter(have, -np.inf))
    edges = edges[~np.isin(edges, shares.edges)]
    (a, b), (score_a, score_b) = graph.ends(edges), graph.scores(edges)
    blocks = (score_a >= have[a]) & (score_b >= have[b])
    if stability == "strong":
        blocks &= (score_a > have[a]) | (score_b > have[b])
    return edges[blocks]


def check_stronger(market: MarketData, shares: Shares, stability: str) -> Verdict:
    title = TITLES[stability]
    if (shares.share < 1).any():
        return Verdict(False, stability, [f"Only a matching of whole pairs can be {title}."])
    pairs = named_pairs(market, stronger_blocking(market.graph, shares, stability))
    if not pairs:
        return Verdict(True, stability, finding=f"The matching is {title}.")
    finding = f"Not {title}: in {counted(len(pairs), 'pair')}, {_BLOCKING[stability]}."
    details = [f"{a} and {b}" for a, b in pairs]
    return Verdict(False, stability, blocking=pairs, finding=finding, details=details)
