"""`unlisted="last"` for a market that was given as edges, which keep their numbers."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pairwell.model.building.choices import score_below
from pairwell.model.errors import InputError, Problem
from pairwell.model.market import MarketData
from pairwell.model.messages import Mention, Message
from pairwell.model.unlisted import AllPairs, Grid, UnlistedGraph
from pairwell.model.words import counted


def with_unlisted_last(market: MarketData, file: str | None = None) -> MarketData:
    """Add every other pair, at one low score. Side a's agents must be numbered first."""
    graph = market.graph
    if graph.weight is not None or graph.thresholds is not None:
        message = Message(
            Mention("unlisted", "last"),
            " would add pairings that have no weight or thresholds. Add those pairings "
            "yourself, or remove the weights and thresholds.",
        )
        raise InputError(Problem(message, file))
    grid = Grid(graph.n, None if graph.side is None else int((~graph.side).sum()))
    given = np.unique(grid.position(graph.a, graph.b))
    score = min(score_below(graph.score_a), score_below(graph.score_b))
    pairs = AllPairs(grid, graph, np.arange(graph.m), score, given, leading=graph.m)
    ids = market.edge_ids and _PaddedIds(market.edge_ids, pairs.m)
    added = counted(pairs.m - graph.m, "pairing")
    market = replace(market, graph=UnlistedGraph.of(pairs), unlisted_score=score, edge_ids=ids)
    return market.noting(f"{added} that nobody listed may be used too, as a last choice.")


@dataclass(frozen=True)
class _PaddedIds(Sequence[str]):
    """The ids that were given, and "" for each edge that was added."""

    given: Sequence[str]
    length: int

    def __len__(self) -> int:
        return self.length

    def __getitem__(self, edge: Any) -> Any:
        edge = range(self.length)[edge]
        return self.given[edge] if edge < len(self.given) else ""
