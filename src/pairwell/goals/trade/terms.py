"""Who trades, and who owns what."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from pairwell.checks.efficiency import seen_by
from pairwell.goals.engine.lottery import applying_side
from pairwell.model.errors import InputError
from pairwell.model.graph import Bools, Ints
from pairwell.model.market import MarketData
from pairwell.model.words import counted, quoted

_FORM = "Give a mapping from each owner to a place, or from each place to its owner or owners."


class Terms(NamedTuple):
    applicants: Bools
    owned: Ints  # per agent: the place at which it owns a seat, or -1

    @classmethod
    def of(cls, market: MarketData, owners: Any) -> "Terms":
        terms = cls(_applicants(market), np.full(market.n_agents, -1, np.int32))
        if owners is not None:
            for owner, place in _ownings(market, terms.applicants, owners):
                if terms.owned[owner] not in (-1, place):
                    raise InputError(
                        f"owners: {quoted(market.names[owner])} owns two places, but can take "
                        "only one. Leave one of them without an owner."
                    )
                terms.owned[owner] = place
            _require_room(market, terms)
        return terms

    @property
    def owners(self) -> Ints:
        return np.flatnonzero(self.owned >= 0)

    def own_edges(self, market: MarketData) -> Ints:
        """Return the edges between owners and what they own."""
        applicant, place, _ = seen_by(market.graph, self.applicants)
        return np.flatnonzero(self.owned[applicant] == place)

    def stored(self, market: MarketData) -> dict[str, Any]:
        """Return the options that a result holds."""
        key = market.names.key
        owners = {key(v): key(int(self.owned[v])) for v in self.owners.tolist()}
        return {"owners": owners} if owners else {}


def _applicants(market: MarketData) -> Bools:
    graph = market.graph
    if graph.side is None:
        raise InputError(
            "Trading needs two sides, people and the things that they rank, and this market is one "
            "pool. If everyone owns one thing, list the things as a second side, let each person "
            "rank their own too, and give the owners."
        )
    if market.couples is not None:
        raise InputError("Trading cannot keep couples together. Use the stable goal.")
    marked = graph.side if applying_side(market) == "b" else ~graph.side
    if (graph.capacity[marked] > 1).any():
        raise InputError(
            "Trading needs a side whose members take one place each, and here both sides have "
            "capacities above 1. Remove those of one side, or use the stable goal."
        )
    return marked


def _ownings(market: MarketData, marked: Bools, owners: Any) -> list[tuple[int, int]]:
    """Return (owner, place) pairs from names that may stand either way round."""
    if not isinstance(owners, Mapping):
        raise InputError(f"owners is {owners!r:.60}. {_FORM}")
    named = [
        (key, name)
        for key, value in owners.items()
        for name in (value if isinstance(value, list | set | frozenset) else [value])
        if name is not None
    ]

    def meanings(name: Any) -> list[int]:
        found = market.names.find(name)
        is_plain = len(found) == 1 or (len(found) == 2 and marked[found[0]] != marked[found[1]])
        return found if is_plain else [market.names.index(name, place="owners")]

    forward, backward = [], []
    for key, value in named:
        ends = [(v, w) for v in meanings(key) for w in meanings(value) if marked[v] != marked[w]]
        if not ends:
            raise InputError(f"owners: {quoted(key)} and {quoted(value)} are on one side. {_FORM}")
        forward += [(v, w) for v, w in ends if marked[v]]
        backward += [(w, v) for v, w in ends if marked[w]]
    readings = [pairs for pairs in (forward, backward) if len(pairs) == len(named)]
    if not readings:
        raise InputError(f"owners: some entries begin with the owner, and some do not. {_FORM}")
    if set(readings[0]) != set(readings[-1]):
        raise InputError(
            "owners: the two sides share these names, so it is not clear who owns what. "
            'Write "a:NAME" for the first side or "b:NAME" for the second.'
        )
    return readings[0]


def _require_room(market: MarketData, terms: Terms) -> None:
    """Every owner must be able to stay."""
    graph, names, owned, owners = market.graph, market.names, terms.owned, terms.owners
    count = np.bincount(owned[owners], minlength=graph.n)
    problems = [
        f"owners: {quoted(names[p])} has {counted(count[p], 'owner')}, but room for "
        f"{graph.capacity[p]}. Raise its capacity, or name fewer."
        for p in np.flatnonzero(count > graph.capacity)
    ]
    may_stay = np.isin(owners, np.concatenate(graph.ends(terms.own_edges(market))))
    problems += [
        f"owners: {quoted(names[v])} owns {quoted(names[owned[v]])}, but that is not a possible "
        "pairing. Put it in the owner's list, below whatever is worth trading it for, and see "
        "that nothing rules the pairing out."
        for v in owners[~may_stay | (graph.capacity[owners] == 0)]
    ]
    if problems:
        raise InputError(*problems)
