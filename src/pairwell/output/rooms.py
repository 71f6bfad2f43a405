"""The numbers of a matching's rooms, and an order of names that reveals no preferences."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from pairwell.model.earlier import earlier_result
from pairwell.model.moved import continued_numbers
from pairwell.model.names import loose
from pairwell.model.result import Result
from pairwell.model.sides import hosts_of
from pairwell.model.words import printable


class NumberedRoom(NamedTuple):
    number: int
    members: list[int]
    is_settled: bool = True  # False if anyone in it is only half paired


def numbered_rooms(result: Result) -> list[NumberedRoom]:
    """Return the pairs, trios and rings that are at no place, by number."""
    market, (edges, share) = result.market, result.shares
    ends, hosts = market.graph.ends(edges), hosts_of(market)
    unhosted = ~(hosts[ends[0]] | hosts[ends[1]])
    in_ring = {int(agent) for cycle in result.cycles for agent in cycle}
    trio_of = {agent: trio for trio in result.trios for agent in trio}
    groups = [(cycle.tolist(), False) for cycle in result.cycles]
    for a, b, is_whole in zip(*(x[unhosted].tolist() for x in (*ends, share == 1)), strict=True):
        if is_whole or not {a, b} <= in_ring:
            groups.append((list(trio_of.get(a, (a, b))), is_whole))

    keys = {v: in_order(printable(market.names[v])) for members, _ in groups for v in members}
    if market.graph.side is None:  # with two sides, the first side's member stays first
        groups = [(sorted(members, key=keys.__getitem__), whole) for members, whole in groups]
    groups.sort(key=lambda group: [keys[member] for member in group[0]])
    names = [[str(market.names[v]) for v in members] for members, _ in groups]
    numbers = continued_numbers(names, result.earlier_rooms)
    return sorted(NumberedRoom(k, *group) for k, group in zip(numbers, groups, strict=True))


def room_numbers(result: Result) -> dict[str, list[str]]:
    """Return the names by room, as a saved result holds them."""
    names, rooms = result.market.names, numbered_rooms(result)
    return {str(room.number): [str(names[v]) for v in room.members] for room in rooms}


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
    return replace(result, earlier_rooms=number_by_name(stored))


def number_by_name(rooms: Mapping[Any, Any]) -> dict[str, int]:
    """Read the rooms of a saved result."""
    return {
        str(name): int(number)
        for number, names in rooms.items()
        if re.fullmatch("[0-9]{1,9}", str(number)) and isinstance(names, list)
        for name in names
    }


def in_order(name: str) -> list[Any]:
    """Return a key that sorts names as a reader would: Émile by Emma, and room 9 before 10."""
    plain = unicodedata.normalize("NFD", loose(name))
    if not plain.isascii():
        plain = "".join(c for c in plain if not unicodedata.combining(c))
    parts = re.split("([0-9]+)", plain)
    return [(len(part), part) if i % 2 else (0, part) for i, part in enumerate(parts)]
