"""A result by room or by place, in an order that says nothing of anyone's preferences."""

import re
import unicodedata
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from pairwell.model.names import loose
from pairwell.model.result import Result
from pairwell.model.sides import hosts_of, taking_part
from pairwell.model.words import printable


class Room(NamedTuple):
    title: str  # "Room 3", or the name of the place
    members: list[int]
    place: int | None = None
    is_settled: bool = True  # False if anyone in it is only half paired


def rooms(result: Result) -> list[Room]:
    """Return the places, empty ones too, and then the pairs and rings, numbered from 1."""
    market, (edges, share) = result.market, result.shares
    hosts = hosts_of(market) & taking_part(market)
    keys = [in_order(printable(name)) for name in market.names.all]
    in_ring = {int(agent) for cycle in result.cycles for agent in cycle}
    guests, unsettled = defaultdict(list), set[int]()
    groups = [(cycle.tolist(), False) for cycle in result.cycles]
    ends = (agents.tolist() for agents in market.graph.ends(edges))
    for a, b, is_whole in zip(*ends, (share == 1).tolist(), strict=True):
        if hosts[a] or hosts[b]:
            for host, guest in (a, b), (b, a):
                guests[host].append(guest)
            unsettled.update(() if is_whole else (a, b))
        elif is_whole or not {a, b} <= in_ring:
            joins = {a, b} == set(result.trio[1:])
            groups.append((list(result.trio) if joins else [a, b], is_whole))

    places = [
        Room(
            printable(market.names[v]),
            sorted(guests[v], key=keys.__getitem__),
            v,
            v not in unsettled,
        )
        for v in sorted(np.flatnonzero(hosts).tolist(), key=keys.__getitem__)
    ]
    word = "Pair"
    if market.graph.side is None:  # with two sides, the first side's member stays first
        word = "Room"
        groups = [(sorted(members, key=keys.__getitem__), whole) for members, whole in groups]
    groups.sort(key=lambda group: [keys[member] for member in group[0]])
    return places + [
        Room(f"{word} {count}", members, None, whole)
        for count, (members, whole) in enumerate(groups, 1)
    ]


def in_order(name: str) -> list[Any]:
    """Return a key that sorts names as a reader would: Émile by Emma, and room 9 before 10."""
    plain = unicodedata.normalize("NFD", loose(name))
    if not plain.isascii():
        plain = "".join(c for c in plain if not unicodedata.combining(c))
    parts = re.split("([0-9]+)", plain)
    return [(len(part), part) if i % 2 else (0, part) for i, part in enumerate(parts)]
