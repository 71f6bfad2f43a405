"""A result by room or by place, in an order that says nothing of anyone's preferences."""

import re
import unicodedata
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from pairwell.model.earlier import earlier_result
from pairwell.model.names import loose
from pairwell.model.result import Result
from pairwell.model.sides import hosts_of, taking_part
from pairwell.model.words import printable


class Room(NamedTuple):
    title: str  # "Room 3", or the name of the place
    members: list[int]
    place: int | None = None
    number: int = 0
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
            is_settled=v not in unsettled,
        )
        for v in sorted(np.flatnonzero(hosts).tolist(), key=keys.__getitem__)
    ]
    word = "Pair"
    if market.graph.side is None:  # with two sides, the first side's member stays first
        word = "Room"
        groups = [(sorted(members, key=keys.__getitem__), whole) for members, whole in groups]
    groups.sort(key=lambda group: [keys[member] for member in group[0]])

    names = [[str(market.names[v]) for v in members] for members, _ in groups]
    numbered = sorted(zip(_numbers(names, result.earlier_rooms), groups, strict=True))
    return places + [
        Room(f"{word} {k}", members, None, k, whole) for k, (members, whole) in numbered
    ]


def room_numbers(result: Result) -> dict[str, list[str]]:
    """Return the names by room, as a saved result holds them."""
    names, found = result.market.names, (room for room in rooms(result) if room.place is None)
    return {str(room.number): [str(names[v]) for v in room.members] for room in found}


def numbered_as(result: Result, earlier: Any) -> Result:
    """Let rooms keep the numbers that they had in an earlier result, as people know them."""
    stored = earlier.get("rooms") if isinstance(earlier, Mapping) else None
    if isinstance(earlier, Result):
        stored = room_numbers(earlier)
    elif not isinstance(stored, Mapping):
        groups = [[str(m.name) for m in g] for g in earlier_result(result.market, earlier).groups]
        if result.market.graph.side is None:
            groups = [sorted(group, key=in_order) for group in groups]
        groups.sort(key=lambda group: list(map(in_order, group)))
        stored = {str(number): group for number, group in enumerate(groups, 1)}
    numbers = {
        str(name): int(number)
        for number, names in stored.items()
        if re.fullmatch("[0-9]{1,9}", str(number)) and isinstance(names, list)
        for name in names
    }
    return replace(result, earlier_rooms=numbers)


def _numbers(groups: list[list[str]], earlier: Mapping[str, int]) -> list[int]:
    """Give each room to the group with the most of its old members, and the rest in order."""
    claims = Counter(
        (at, earlier[name]) for at, group in enumerate(groups) for name in group if name in earlier
    )
    numbers: dict[int, int] = {}
    taken = set()
    for (at, number), _ in claims.most_common():
        if at not in numbers and number not in taken:
            numbers[at] = number
            taken.add(number)
    free = (number for number in count(1) if number not in taken)
    return [numbers[at] if at in numbers else next(free) for at in range(len(groups))]


def in_order(name: str) -> list[Any]:
    """Return a key that sorts names as a reader would: Émile by Emma, and room 9 before 10."""
    plain = unicodedata.normalize("NFD", loose(name))
    if not plain.isascii():
        plain = "".join(c for c in plain if not unicodedata.combining(c))
    parts = re.split("([0-9]+)", plain)
    return [(len(part), part) if i % 2 else (0, part) for i, part in enumerate(parts)]
