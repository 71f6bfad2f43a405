"""An earlier result, for `keep` and `not_again`. People may have left or arrived since."""

from collections.abc import Hashable, Mapping
from contextlib import suppress
from itertools import combinations
from typing import Any, NamedTuple

from pairwell.model.errors import InputError
from pairwell.model.given_names import is_name, items_of
from pairwell.model.grouping import Plan
from pairwell.model.market import MarketData
from pairwell.model.read_back import NamedSlot, listed, named_slots
from pairwell.model.result import Result
from pairwell.model.rules import Pairs
from pairwell.model.words import quoted


class Member(NamedTuple):
    name: Hashable
    agent: int | None  # None for someone who is no longer in the market, or is left out


class Earlier(NamedTuple):
    """A matching, a set of groups, or one slot of a schedule."""

    groups: tuple[tuple[Member, ...], ...]  # pairs, mostly
    numbers: tuple[int, ...]  # that the groups had, from 1
    # The agents that it knew, placed or not. None if it does not say who was unplaced.
    known: frozenset[int] | None
    pairs: Pairs  # each two who were together and are still here, the lower agent first

    @property
    def staying(self) -> list[tuple[int, ...]]:
        """The groups, less those who have gone. A group of which nobody is left goes too."""
        groups = (tuple(v for _, v in group if v is not None) for group in self.groups)
        return [group for group in groups if group]


def earlier_result(market: MarketData, given: Any, rule: str = "keep") -> Earlier:
    """Read a result of one round, in any form that `named_slots` takes."""
    return _resolved(market, _rounds(market, given, 1, rule)[0], rule)


def earlier_slots(market: MarketData, keep: Any, slots: int) -> list[Earlier]:
    """Read what a plan is to keep, slot by slot. The earlier one may have had fewer slots."""
    if keep is None:
        return []
    found = [_resolved(market, slot, "keep") for slot in _rounds(market, keep, slots, "keep")]
    for earlier in found if market.graph.side is None else ():
        seats = [v for group in earlier.staying for v in group]
        if len(seats) > len(set(seats)):
            raise InputError(
                "The result to keep has someone in two groups, or lists groups pair by pair. "
                "Give it as .json, .csv or .xlsx."
            )
    return found


def earlier_rounds(market: MarketData, given: Any) -> list[Pairs]:
    """Read one earlier result or several, oldest first. Each slot of a schedule counts as one."""
    if given is None:
        return []
    if _is_one(market, given := listed(given)):
        slots = named_slots(market, given, "not_again")
        return [_resolved(market, slot, "not_again").pairs for slot in slots]
    return [pairs for item in given for pairs in earlier_rounds(market, item)]


def _rounds(market: MarketData, given: Any, slots: int, rule: str) -> list[NamedSlot]:
    found = named_slots(market, given, rule)
    if not found or (slots == 1) != (len(found) == 1):
        raise InputError(
            "One round can keep only one round, and several only a schedule. "
            "Give a result of the same kind, as .json, .csv or .xlsx."
        )
    return found[:slots]


def _resolved(market: MarketData, slot: NamedSlot, rule: str) -> Earlier:
    numbers = tuple(number for number, group in enumerate(slot.groups, 1) if group)
    found = tuple(_members(market, group, rule) for group in slot.groups if group)
    if found and all(member.agent is None for group in found for member in group):
        raise InputError(
            f"{rule}: nobody in the earlier result is in this market, such as "
            f"{quoted(found[0][0].name)}. Check that it is the right one."
        )
    known = None
    if slot.unmatched is not None:
        placed = (m.agent for group in found for m in group if m.agent is not None)
        unplaced = (v for name in slot.unmatched for v in market.names.find(name))
        known = frozenset([*placed, *unplaced])
    gone, side = market.rules.without, market.graph.side
    found = tuple(tuple(m._replace(agent=None) if m.agent in gone else m for m in g) for g in found)
    pairs: set[tuple[int, int]] = set()
    for group in found:
        agents = sorted({member.agent for member in group if member.agent is not None})
        met = [(v, w) for v, w in combinations(agents, 2) if side is None or side[v] != side[w]]
        if not met and len(agents) == len(group) > 1:
            raise InputError(
                f"{rule}: {quoted(group[0].name)} and {quoted(group[1].name)} are on the same "
                "side. Name one from each side."
            )
        pairs.update(met)
    return Earlier(found, numbers, known, tuple(sorted(pairs)))


def _is_one(market: MarketData, given: Any) -> bool:
    """Tell a list of pairs from a list of results."""
    if not isinstance(given, list):
        return True
    return not any(
        isinstance(item, Result | Plan | Mapping)
        or not all(is_name(market.names, part) for part in items_of(market.names, item))
        for item in given
    )


def _members(market: MarketData, group: list[Any], rule: str) -> tuple[Member, ...]:
    names = market.names
    sides: list[int | None] = [None] * len(group)
    if len(group) == 2 and names.shared_by_sides:
        sides = [0, 1]  # a name that has left one side may still stand on the other

    def agent(name: Any, side: int | None) -> int | None:
        if found := names.find(name, side):
            return found[0] if len(found) == 1 else names.index(name, side, rule)
        if str(name)[:2] in ("a:", "b:"):
            with suppress(InputError):
                return names.index(name)
        return None

    agents = list(map(agent, group, sides))
    if agents == [None, None]:
        agents = list(map(agent, group, sides[::-1]))
    return tuple(
        Member(name, None) if v is None else Member(names[v], v)
        for name, v in zip(group, agents, strict=True)
    )
