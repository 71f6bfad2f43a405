"""The organiser's rules, with every name resolved to an agent."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

Pairs = tuple[tuple[int, int], ...]

# Those that only remove or fix pairs, which every goal can honour.
PAIR_RULES = ("together", "apart", "without", "same", "different", "not_again")
ALL_RULES = ("minimum", "may_close", "supervisors", *PAIR_RULES)


class Supervisor(NamedTuple):
    """A limit over several places. One who ranks gave that ranking to each of them."""

    name: Hashable
    places: tuple[int, ...]
    capacity: int
    minimum: int = 0
    ranks: bool = False
    # Best first, a tuple per tie. The places take nobody else, unless unlisted="last".
    # None where the ranking is only in the places' scores.
    ranking: tuple[tuple[int, ...], ...] | None = None


class Trait(NamedTuple):
    """A column such as "Gender": a value per agent, and "" for a blank, which bars nothing."""

    title: str
    values: tuple[str, ...]


class Sizes(NamedTuple):
    """Capacities or minimums as they were given: some by agent, and one for the other places."""

    own: Mapping[int, int] = {}
    common: int | None = None


@dataclass(frozen=True, eq=False)
class Rules:
    """Each rule is named as `Market.with_rules` names it. Capacities are the graph's.

    Whoever is in `without` stays an agent, so that agents and edges keep their numbers, but no
    other rule mentions them.
    """

    minimum: Mapping[int, int] = field(default_factory=dict)
    may_close: bool = False
    supervisors: tuple[Supervisor, ...] = ()
    together: Pairs = ()
    apart: Pairs = ()
    without: tuple[int, ...] = ()
    same: tuple[Trait, ...] = ()
    different: tuple[Trait, ...] = ()
    not_again: tuple[Pairs, ...] = ()  # one per earlier result, oldest first
    # Kept so that later rules can add to them, and results can record them.
    capacities_asked: Sizes = field(default_factory=Sizes)
    minimums_asked: Sizes = field(default_factory=Sizes)

    @property
    def given(self) -> list[str]:
        """The names of the rules in use."""
        return [rule for rule in ALL_RULES if getattr(self, rule)]

    def __bool__(self) -> bool:
        return bool(self.given)


NO_RULES = Rules()
