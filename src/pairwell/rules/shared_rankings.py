"""Making a supervisor's ranking that of each of their places."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from pairwell.model.errors import InputError
from pairwell.model.graph import Preferences
from pairwell.model.market import MarketData
from pairwell.model.words import quoted


class SharedRanking(NamedTuple):
    places: Sequence[int]
    ties: Sequence[Sequence[int]]  # best first


def with_rankings(market: MarketData, rankings: Sequence[SharedRanking]) -> MarketData:
    if not rankings:
        return market
    graph, n, lone = market.graph, market.n_agents, market.one_way
    lowest = 0.0 if market.unlisted_score is None else market.unlisted_score
    rows = [
        (number * n + v, lowest + len(shared.ties) - rank)
        for number, shared in enumerate(rankings)
        for rank, tie in enumerate(shared.ties)
        for v in tie
    ]
    scores = dict(rows)
    number_of = np.full(n, -1, np.int64)
    for number, shared in enumerate(rankings):
        number_of[list(shared.places)] = number

    def given(places: Any, people: Any, otherwise: Any) -> Any:
        at, result = np.flatnonzero(number_of[places] >= 0), np.array(otherwise, float)
        keys = (number_of[places[at]] * n + people[at]).tolist()
        result[at] = [scores.get(key, lowest) for key in keys]
        return result

    avoided = set() if market.avoided is None else set(map(frozenset, market.avoided.tolist()))
    refused = given(lone.whom, lone.who, np.full(len(lone.who), lowest)) > lowest
    for person, place in zip(lone.who[refused].tolist(), lone.whom[refused].tolist(), strict=True):
        if {person, place} not in avoided:
            raise InputError(
                f"{quoted(market.names[place])} has a list of its own, without "
                f"{quoted(market.names[person])}, whom its supervisor ranks. Give one list only."
            )
    graph = replace(
        graph,
        score_a=given(graph.a, graph.b, graph.score_a),
        score_b=given(graph.b, graph.a, graph.score_b),
    )
    others = number_of[lone.who] < 0
    return replace(market, graph=graph, one_way=Preferences._make(part[others] for part in lone))
