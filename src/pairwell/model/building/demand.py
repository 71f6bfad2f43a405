"""Which matchings a popular one must beat, validated for the market."""

from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from pairwell.model.errors import InputError, Problem
from pairwell.model.graph import Bools
from pairwell.model.market import MarketData
from pairwell.model.messages import Aside, Mention, Message
from pairwell.model.words import listing, quoted

AMONG = ("all", "max-size", "max-weight")
_MOST_REPORTED = 100
_USE_STABLE = "Use the stable goal"


class Demand(NamedTuple):
    among: str
    critical: Bools  # per agent

    @property
    def restricts(self) -> bool:
        return self.among != "all" or bool(self.critical.any())


def read_demand(market: MarketData, among: object, critical: Any) -> Demand:
    """Refuse whatever popularity has no meaning for, or is not supported for."""
    if not isinstance(among, str) or among not in AMONG:
        raise InputError(f"among is {among!r}. Use {listing(AMONG, joint='or')}.")
    refuse_couples(market)
    graph = market.graph
    if graph.thresholds is not None:
        raise InputError(
            "The market has thresholds (gamma_a, ...), which have no meaning in a vote. "
            f"{_USE_STABLE}, or remove those columns."
        )
    demand = Demand(among, _critical_agents(market, critical))
    if among != "all" and demand.critical.any():
        raise InputError(
            Message(
                f'Critical agents cannot be combined with among="{among}", which already '
                "settles who must be placed. Leave out one of the two",
                Aside(Mention("critical"), ", ", Mention("among")),
                ".",
            )
        )
    if among == "max-weight" and graph.weight is None:
        raise InputError(
            'among="max-weight" needs a weight for each pairing, and the market has none. '
            'Add a "weight" column to the edge table, or use "max-size".'
        )
    if (graph.capacity > 1).any():
        _require_many_to_one(market, demand)
    return demand


def refuse_couples(market: MarketData) -> None:
    if market.couples is not None:
        raise InputError(
            f"Popularity is not supported with couples. {_USE_STABLE}, or leave the couples out."
        )


def _require_many_to_one(market: MarketData, demand: Demand) -> None:
    graph, names = market.graph, market.names
    several = graph.capacity > 1
    if graph.side is None:
        raise InputError(
            f"{quoted(names[several.argmax()])} takes several partners, and in one pool popularity "
            f"is supported only with one each. {_USE_STABLE}, or leave out the capacities."
        )
    both = np.flatnonzero(several[graph.a] & several[graph.b])
    if len(both):
        a, b = names[graph.a[both[0]]], names[graph.b[both[0]]]
        raise InputError(
            f"{quoted(a)} and {quoted(b)} both take several partners, and popularity is supported "
            f"only where one of the two takes one. {_USE_STABLE}, or give one side capacity 1."
        )
    if demand.restricts:
        asked = "critical agents" if demand.among == "all" else f'among="{demand.among}"'
        raise InputError(
            f"With capacities only the plain popular goal is supported, not {asked}. "
            "Leave out that option or the capacities."
        )


def _critical_agents(market: MarketData, critical: Any) -> Bools:
    marked = np.zeros(market.n_agents, bool)
    if critical is None:
        return marked
    if isinstance(critical, str) or not isinstance(critical, Iterable):
        critical = [critical]
    problems: list[Problem] = []
    for name in critical:
        if isinstance(name, bool | np.bool_):  # a mask, which would be read as agents 0 and 1
            raise InputError(f"critical holds {name}. Give the names of the critical agents.")
        try:
            marked[market.names.index(name, place="Among the critical agents")] = True
        except InputError as error:
            problems.extend(error.problems)
            if len(problems) >= _MOST_REPORTED:
                break
    if problems:
        raise InputError(*problems)
    return marked


def stored_name(market: MarketData, agent: int) -> str | int:
    """Return the agent's key, but keep a number a number in JSON."""
    name = market.names[agent]
    if isinstance(name, int) and market.names.find(name) == [agent]:
        return name
    return market.names.key(agent)
