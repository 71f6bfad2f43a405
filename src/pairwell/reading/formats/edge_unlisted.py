"""`unlisted="last"` for a market that was given as edges, which keep their numbers."""

from dataclasses import replace

import numpy as np

from pairwell.model.building.choices import refuse_too_many, score_below
from pairwell.model.errors import InputError, Problem
from pairwell.model.market import MarketData
from pairwell.model.words import counted


def with_unlisted_last(market: MarketData, file: str | None = None) -> MarketData:
    """Add every other pair, at one low score. Side a's agents must be numbered first."""
    graph = market.graph
    if graph.weight is not None or graph.thresholds is not None:
        message = (
            "--unlisted last would add pairings that have no weight or thresholds. "
            "Add those pairings yourself, or remove the weights and thresholds."
        )
        raise InputError(Problem(message, file))
    first = graph.n if graph.side is None else int((~graph.side).sum())
    offset = 0 if graph.side is None else first
    pairs = first * (first - 1) // 2 if graph.side is None else first * (graph.n - first)
    refuse_too_many(pairs, "--unlisted last would create", "Leave it out, or split the market.")
    listed = (
        np.tri(first, dtype=bool)
        if graph.side is None
        else np.zeros((first, graph.n - first), bool)
    )
    listed[np.minimum(graph.a, graph.b), np.maximum(graph.a, graph.b) - offset] = True
    a, b = (ends.astype(np.int32) for ends in np.nonzero(~listed))
    score = min(score_below(graph.score_a), score_below(graph.score_b))
    graph = replace(
        graph,
        a=np.concatenate([graph.a, a]),
        b=np.concatenate([graph.b, b + offset]),
        score_a=np.concatenate([graph.score_a, np.full(len(a), score)]),
        score_b=np.concatenate([graph.score_b, np.full(len(a), score)]),
    )
    ids = market.edge_ids and market.edge_ids + ("",) * len(a)
    return replace(market, graph=graph, unlisted_score=score, edge_ids=ids).noting(
        f"{counted(len(a), 'pairing')} that nobody listed may be used too, as a last choice."
    )
