"""The organiser's rules, with every name resolved to an agent."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field, fields
from typing import NamedTuple

Pairs = tuple[tuple[int, int], ...]


class Supervisor(NamedTuple):
    """A limit over several places. One who ranks gave that ranking to each of them."""

    name: Hashable
    places: tuple[int, ...]
    capacity: int
    minimum: int = 0
    ranks: bool = False


class Trait(NamedTuple):
    """A column such as "Gender": a value per agent, and "" for a blank, which bars nothing."""

    title: str
    values: tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Rules:
    """Each field is one rule, named as `Market.with_rules` names it. Capacities are the graph's."""

    minimum: Mapping[int, int] = field(default_factory=dict)
    may_close: bool = False
    supervisors: tuple[Supervisor, ...] = ()
    together: Pairs = ()
    apart: Pairs = ()
    without: tuple[int, ...] = ()
    same: tuple[Trait, ...] = ()
    different: tuple[Trait, ...] = ()
    not_again: tuple[Pairs, ...] = ()  # one per earlier result, oldest first

    @property
    def given(self) -> list[str]:
        """The names of the rules in use."""
        return [rule.name for rule in fields(self) if getattr(self, rule.name)]

    def __bool__(self) -> bool:
        return bool(self.given)


NO_RULES = Rules()
