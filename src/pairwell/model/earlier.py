"""An earlier result, for `keep` and `not_again`. People may have left or arrived since."""

from collections.abc import Hashable, Iterable, Mapping
from contextlib import suppress
from itertools import combinations
from typing import Any, NamedTuple

from pairwell.model.errors import InputError
from pairwell.model.given_names import is_name, items_of
from pairwell.model.market import MarketData
from pairwell.model.result import Result
from pairwell.model.rules import Pairs
from pairwell.model.words import quoted

_FORMS = 'Give a result, or pairs of names like [("Ann", "Bo")].'


class Member(NamedTuple):
    name: Hashable
    agent: int | None  # None for someone who is no longer in the market, or is left out


class Earlier(NamedTuple):
    groups: tuple[tuple[Member, ...], ...]  # pairs, mostly
    # The agents that it knew, placed or not. None if it does not say who was unplaced.
    known: frozenset[int] | None
    pairs: Pairs  # each two who were together and are still here, the lower agent first


def earlier_result(market: MarketData, given: Any, rule: str = "keep") -> Earlier:
    """Read a `Result`, a result's dict, a dict of partners, or a list of pairs or groups."""
    groups, unmatched = _named(market, given, rule)
    found = tuple(_members(market, group, rule) for group in groups)
    if found and all(member.agent is None for group in found for member in group):
        raise InputError(
            f"{rule}: nobody in the earlier result is in this market, such as "
            f"{quoted(found[0][0].name)}. Check that it is the right one."
        )
    known = None
    if unmatched is not None:
        placed = (m.agent for group in found for m in group if m.agent is not None)
        known = frozenset([*placed, *(v for name in unmatched for v in market.names.find(name))])
    gone, side = set(market.rules.without), market.graph.side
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
    return Earlier(found, known, tuple(sorted(pairs)))


def earlier_rounds(market: MarketData, given: Any) -> list[Pairs]:
    """Read one earlier result or several, oldest first. Each slot of a schedule counts as one."""
    if given is None:
        return []
    if isinstance(given, Mapping) and isinstance(given.get("slots"), list):
        given = given["slots"]
    elif _is_one(market, given := _listed(given)):
        return [earlier_result(market, given, "not_again").pairs]
    return [pairs for item in given for pairs in earlier_rounds(market, item)]


def _listed(given: Any) -> Any:
    is_lazy = isinstance(given, Iterable) and not isinstance(given, str | bytes | Mapping)
    return list(given) if is_lazy else given


def _is_one(market: MarketData, given: Any) -> bool:
    """Tell a list of pairs from a list of results."""
    if not isinstance(given, list):
        return True
    return not any(
        isinstance(item, Result | Mapping)
        or not all(is_name(market.names, part) for part in items_of(market.names, item))
        for item in given
    )


def _named(market: MarketData, given: Any, rule: str) -> tuple[list[list[Any]], list[Any] | None]:
    """Return the groups by name, and the unplaced if they are known."""
    names = market.names
    if isinstance(given, Result):
        take = given.market.names
        given = {
            "matches": given.matches,
            "trio": [take[v] for v in given.trio],
            "unmatched": take.take(given.unmatched),
        }
    unmatched = None
    if isinstance(given, Mapping):
        parts = [given[key] for key in ("groups", "matches") if isinstance(given.get(key), list)]
        if parts:
            unmatched = given["unmatched"] if isinstance(given.get("unmatched"), list) else None
            trio = [  # a result's JSON has it as one record of three names
                name
                for item in items_of(names, given.get("trio"))
                for name in (item.values() if isinstance(item, Mapping) else [item])
            ]
            rows = [_row(market, row, rule) for part in parts for row in part]
            given = [row for row in rows if not (trio and all(name in trio for name in row))] + [
                trio
            ]
            return [row for row in given if row], unmatched
        given = [(name, p) for name, partners in given.items() for p in items_of(names, partners)]
    if not isinstance(given := _listed(given), list):
        raise InputError(f"{rule} is {given!r:.60}. {_FORMS}")
    return [row for item in given if (row := _row(market, item, rule))], None


def _row(market: MarketData, item: Any, rule: str) -> list[Any]:
    if isinstance(item, Mapping) and {"a", "b"} <= item.keys():
        return [item["a"], item["b"]]
    if isinstance(item, Mapping) and isinstance(item.get("members"), list):
        return list(item["members"])
    if hasattr(item, "share"):
        return [item.a, item.b]
    if isinstance(item, str | bytes | Mapping) or not isinstance(item, Iterable):
        raise InputError(f"{rule} holds {item!r:.60}. {_FORMS}")
    return items_of(market.names, item if isinstance(item, set | frozenset) else list(item))


def _members(market: MarketData, group: list[Any], rule: str) -> tuple[Member, ...]:
    names = market.names
    sides: list[int | None] = [None] * len(group)
    if len(group) == 2 and names.shared_by_sides:
        sides = [0, 1]  # a name that has left one side may still stand on the other

    def agent(name: Any, side: int | None) -> int | None:
        if names.find(name, side):
            return names.index(name, side, rule)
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
