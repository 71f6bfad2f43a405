"""A result of any kind, from anywhere, in one form: for each slot, the groups by name.

Every saved file is first read into the keys of a result's JSON, and comes here as that.
"""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from pairwell.model.errors import InputError
from pairwell.model.given_names import items_of
from pairwell.model.grouping import Plan
from pairwell.model.market import MarketData
from pairwell.model.result import Result

_FORMS = 'Give a result, or pairs or groups of names like [("Ann", "Bo")].'


class NamedSlot(NamedTuple):
    groups: list[list[Any]]  # in the order of their numbers, with [] for a number not in use
    unmatched: list[Any] | None = None  # None if it does not say


def named_slots(market: MarketData, given: Any, title: str) -> list[NamedSlot]:
    """Read a result, its dict, a dict of partners, or a list of pairs or groups.

    A pair has the name from side a first, if it was saved by pairwell. `title` begins an error.
    """
    if isinstance(given, Plan):
        return [NamedSlot(groups) for groups in given.named()]
    if isinstance(given, Result):
        names = given.market.names
        trios = [[names[v] for v in trio] for trio in given.trios]
        given = {"matches": given.matches, "trio": trios, "unmatched": names.take(given.unmatched)}
    is_schedule = isinstance(given, Mapping) and isinstance(given.get("slots"), list)
    return [_slot(market, slot, title) for slot in (given["slots"] if is_schedule else [given])]


def listed(given: Any) -> Any:
    """Return any collection of items as a list, and anything else as it is."""
    is_lazy = isinstance(given, Iterable) and not isinstance(given, str | bytes | Mapping)
    return list(given) if is_lazy else given


def _slot(market: MarketData, given: Any, title: str) -> NamedSlot:
    if isinstance(given, Mapping):
        if any(isinstance(given.get(key), list) for key in ("groups", "matches")):
            return _stored_slot(market, given, title)
        given = [(name, p) for name, some in given.items() for p in items_of(market.names, some)]
    if not isinstance(given := listed(given), list):
        raise InputError(f"{title} is {given!r:.60}. {_FORMS}")
    return NamedSlot([_group(market, item, title) for item in given])


def _stored_slot(market: MarketData, stored: Mapping[str, Any], title: str) -> NamedSlot:
    parts = [stored[key] for key in ("groups", "matches") if isinstance(stored.get(key), list)]
    groups = [_group(market, item, title) for part in parts for item in part]
    for item in items_of(market.names, stored.get("trio")):
        trio = list(item.values()) if isinstance(item, Mapping) else _group(market, item, title)
        groups = [*(group for group in groups if not all(name in trio for name in group)), trio]
    unmatched = stored.get("unmatched")
    return NamedSlot(groups, unmatched if isinstance(unmatched, list) else None)


def _group(market: MarketData, item: Any, title: str) -> list[Any]:
    if isinstance(item, Mapping) and {"a", "b"} <= item.keys():
        return [item["a"], item["b"]]
    if isinstance(item, Mapping) and isinstance(item.get("members"), list):
        return list(item["members"])
    if hasattr(item, "share"):
        return [item.a, item.b]
    if isinstance(item, str | bytes | Mapping) or not isinstance(item, Iterable):
        raise InputError(f"{title} holds {item!r:.60}. {_FORMS}")
    return items_of(market.names, item if isinstance(item, set | frozenset) else list(item))
