"""Capacities and minimums: one number for all places, or a number by name."""

from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from pairwell.model.errors import InputError
from pairwell.model.given_names import agents_of
from pairwell.model.graph import MOST_EDGES
from pairwell.model.market import MarketData
from pairwell.model.rules import Sizes
from pairwell.model.sides import place_agents, place_side
from pairwell.model.words import quoted


def with_sizes(market: MarketData, capacity: Any, minimum: Any) -> MarketData:
    rules, graph = market.rules, market.graph
    if capacity is not None:
        is_fit = isinstance(capacity, str) and capacity == "fit"
        asked = _added(market, rules.capacities_asked, 1 if is_fit else capacity, "capacity")
        unsized = _unsized(market, asked)
        if is_fit:
            asked = asked._replace(common=_fit(market, unsized))
        seats = graph.capacity.copy()
        for place, number in _resolved(asked, unsized).items():
            seats[place] = number
        if not unsized and not hasattr(capacity, "items"):
            market = market.noting(
                "Every place has its own capacity, so none takes the common one."
            )
        graph, rules = replace(graph, capacity=seats), replace(rules, capacities_asked=asked)
        market = replace(market, graph=graph)
    if minimum is not None:
        asked = _added(market, rules.minimums_asked, minimum, "minimum")
        least = _resolved(asked, place_agents(market))
        least = {v: number for v, number in sorted(least.items()) if number}
        rules = replace(rules, minimum=least, minimums_asked=asked)
    return replace(market, rules=rules)


def stored_sizes(market: MarketData) -> dict[str, Any]:
    capacities, minimums = market.rules.capacities_asked, market.rules.minimums_asked

    def stored(asked: Sizes, others: list[int]) -> int | dict[str, int] | None:
        if not asked.own:
            return asked.common
        return {market.names.key(v): n for v, n in sorted(_resolved(asked, others).items())}

    return {
        "capacity": stored(capacities, _unsized(market, capacities) if capacities.own else []),
        "minimum": stored(minimums, place_agents(market) if minimums.own else []),
    }


def count_of(value: Any, title: str, others: str = "") -> int:
    if isinstance(value, bool) or not isinstance(value, Real) or value < 0 or value % 1 != 0:
        raise InputError(f"{title} is {value!r:.60}. Give a whole number from 0{others}.")
    # No market has more edges, so a larger number is as good as unlimited.
    return int(float(value)) if value < MOST_EDGES else MOST_EDGES + 1


def _added(market: MarketData, asked: Sizes, given: Any, rule: str) -> Sizes:
    if hasattr(given, "items"):
        given = dict(given.items())
        agents = agents_of(market.names, given, rule, place_side(market))
        numbers = [count_of(n, f"The {rule} of {quoted(name)}") for name, n in given.items()]
        return asked._replace(own={**asked.own, **dict(zip(agents, numbers, strict=True))})
    fit = ', "fit"' if rule == "capacity" else ""
    number = count_of(given, rule, f'{fit}, or numbers by name, like {{"Clay": 3}}')
    if market.graph.side is None:
        raise InputError(
            f"A common {rule} is for places, and this market is one pool of people. "
            "For rooms or teams of several, ask for groups (--group-size)."
        )
    return asked._replace(common=number)


def _resolved(asked: Sizes, places: list[int]) -> dict[int, int]:
    return ({} if asked.common is None else dict.fromkeys(places, asked.common)) | {**asked.own}


def _unsized(market: MarketData, asked: Sizes) -> list[int]:
    """Return the places with no capacity of their own."""
    own, seats = {*asked.own, *market.stated_capacities}, market.graph.capacity
    common = market.rules.capacities_asked.common
    return [v for v in place_agents(market) if v not in own and seats[v] in (1, common)]


def _fit(market: MarketData, unsized: list[int]) -> int:
    """Return the least capacity for these places that gives every applicant a seat."""
    seats = market.graph.capacity.astype(np.int64)
    seats[[*market.rules.without, *unsized]] = 0
    offered = seats[place_agents(market)].sum()
    wanting = int(seats.sum() - 2 * offered)
    open_places = len({*unsized} - {*market.rules.without})
    return max(1, -(-wanting // max(open_places, 1)))
