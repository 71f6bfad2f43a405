"""A market's rules. Each is an object of a class in `pairwell.rules`."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, TypeVar

Pairs = tuple[tuple[int, int], ...]

Kind = TypeVar("Kind")


@dataclass(frozen=True, eq=False)
class Rules:
    """In the order given. A rule's class knows the market, so the market cannot name its type."""

    items: tuple[Any, ...] = ()

    def __iter__(self) -> Iterator[Any]:
        return iter(self.items)

    def __bool__(self) -> bool:
        return bool(self.given)

    def of(self, kind: type[Kind]) -> list[Kind]:
        return self._by_kind.get(kind, [])

    def adding(self, rules: Iterable[Any]) -> "Rules":
        """Giving a rule a second time changes nothing."""
        return Rules(tuple(dict.fromkeys([*self.items, *rules])))

    def replacing(self, kind: type, rules: Iterable[Any]) -> "Rules":
        """Return these in place of all the rules of a class."""
        return Rules((*(rule for rule in self.items if type(rule) is not kind), *rules))

    @property
    def kinds(self) -> list[Any]:
        """The classes in use."""
        return list(self._by_kind)

    @cached_property
    def given(self) -> list[str]:
        """The keywords in use, but for those, such as a capacity, that the graph holds by now."""
        return list(dict.fromkeys(rule.keyword for rule in self.items if rule.binds))

    @cached_property
    def without(self) -> frozenset[int]:
        """Those who take no part. They stay agents, so that agents and edges keep their numbers."""
        return frozenset(agent for rule in self.items for agent in rule.absent)

    @cached_property
    def bending(self) -> frozenset[str]:
        """The kinds of rule that are only wishes here."""
        return frozenset(kind for rule in self.items for kind in rule.bends)

    @cached_property
    def _by_kind(self) -> dict[type, list[Any]]:
        found: dict[type, list[Any]] = {}
        for rule in self.items:
            found.setdefault(type(rule), []).append(rule)
        return found


NO_RULES = Rules()
