"""What every rule provides. Solvers read its `limits`, and checks its `violations`.

The two are written apart, each from the definition, so that a mistake in one shows in the other.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, NamedTuple, Self

from pairwell.model.assignment import Assignment
from pairwell.model.columns import Column
from pairwell.model.graph import Bools, Ints, Shares
from pairwell.model.grouping import GroupSizes
from pairwell.model.market import MarketData
from pairwell.model.names import loose
from pairwell.model.rules import Rules
from pairwell.rules.limits import Limit

# Whether the rules of a market can be met, as far as some quick solver can show.
Works = Callable[[MarketData], bool]


class Violation(NamedTuple):
    sentence: str  # what is wrong: "Clay needs 3, but has 2."
    demand: str  # what the rule asks here, for "A rule stands in the way: ..."
    agents: Sequence[int] = ()  # whom it is about
    shortfall: int = 1


class Remedy(NamedTuple):
    """A change that was tried, and lets the rules be met. The smallest is named."""

    size: float  # about how many seats it changes
    change: str  # to follow "It would do to"
    is_always_named: bool = False


@dataclass(frozen=True)
class Rule(ABC):
    """One demand, such as one pair to keep apart. Names have been resolved to agents."""

    keyword: ClassVar[str]  # of `with_rules`
    # Whether an arrangement that breaks it is still allowed, and only counts as worse.
    gives_way: ClassVar[bool] = False
    may_be_wish: ClassVar[bool] = False

    # How it is given and stored

    @classmethod
    @abstractmethod
    def add(cls, market: MarketData, given: Any) -> MarketData:
        """Return the market with the rules that the keyword's value asks for."""

    @classmethod
    @abstractmethod
    def stored(cls, market: MarketData, rules: Sequence[Self]) -> Any:
        """Return a JSON value from which `add` makes these rules again."""

    @classmethod
    def refreshed(cls, market: MarketData) -> MarketData:
        """Bring the market up to date with this class's rules, after any others were added."""
        return market

    def forgetting(self, gone: Collection[int]) -> Self | None:
        """Return what is left of the rule once some are left out."""
        return None if any(agent in gone for agent in self.agents) else self

    # What it means

    @abstractmethod
    def limits(self, market: MarketData) -> Iterable[Limit]: ...

    @abstractmethod
    def violations(self, assignment: Assignment) -> Iterable[Violation]:
        """Look only at the agents, meetings and groups that the assignment lists."""

    def against(self, market: MarketData, u: int, v: int) -> str:
        """Return what it demands, if it bars these two from each other whoever else is where."""
        return ""

    @property
    def agents(self) -> Sequence[int]:
        """Those whose moves alone can break it. With none, anyone's can."""
        return ()

    @property
    def absent(self) -> Sequence[int]:
        """Those whom it takes out of the market."""
        return ()

    @property
    def bends(self) -> Sequence[str]:
        """The kinds of rule that it makes wishes."""
        return ()

    @property
    def columns(self) -> Sequence[Column]:
        """The columns that it uses, so that a result can show the make-up in them."""
        return ()

    @property
    def binds(self) -> bool:
        """False if adding it changed the market itself, and nothing is left to honour."""
        return True

    @property
    def bending_names(self) -> list[str]:
        """What `if_possible` may call it."""
        names = self.keyword, *(f"{self.keyword}:{column.title}" for column in self.columns)
        return list(map(loose, names))

    def is_wish(self, market: MarketData) -> bool:
        return self.may_be_wish and not market.rules.bending.isdisjoint(self.bending_names)

    def is_over_day(self, market: MarketData) -> bool:
        """Whether a schedule is judged as a whole, and not slot by slot."""
        return False

    @classmethod
    def surely_refuse(
        cls, market: MarketData, rules: Sequence[Self], shares: Shares, edges: Ints
    ) -> Bools | bool:
        """Mark, in bulk, edges that no move can bring into use. This only saves time."""
        return False

    # How it is worded

    @abstractmethod
    def worded(self, market: MarketData) -> str:
        """Return a clause such as "Ann and Bo must be apart"."""

    @classmethod
    def all_worded(cls, market: MarketData, rules: Sequence[Self]) -> list[str]:
        return [rule.worded(market) for rule in rules]

    def title(self, market: MarketData) -> str:
        """Name it, for a goal that cannot honour it."""
        return self.keyword

    def must(self, market: MarketData) -> str:
        return "should" if self.is_wish(market) else "must"

    def puts_first(self, market: MarketData, place: int, one: int, other: int) -> str:
        """If this rule is why a place takes one person before the other, say so in a clause."""
        return ""

    @classmethod
    def unranked(
        cls, market: MarketData, rules: Sequence[Self], who: Ints, whom: Ints
    ) -> Bools | bool:
        """Mark each whom[i] who is on the list of who[i] only because these rules filled it up."""
        return False

    def notes(self, market: MarketData) -> list[str]:
        """Say what the user should know of how it was understood."""
        return []

    def exempt(self, market: MarketData) -> list[int]:
        """Return those whom it cannot bind, as their cell is blank."""
        return []

    def shortage(self, market: MarketData, groups: GroupSizes | None) -> str:
        """If counting alone proves that it cannot hold, give the arithmetic as a sentence."""
        return ""

    @classmethod
    def remedies(cls, market: MarketData, core: Sequence[Self], works: Works) -> list[Remedy]:
        """Try changes to these rules, which are in a conflict. Dropping one is tried anyway."""
        return []

    def dropping(self, market: MarketData) -> Remedy:
        # Dropping a rule is a little more than moving one seat.
        return Remedy(1.5, f"drop the rule that {self.worded(market)}")


@dataclass(frozen=True)
class Setting(Rule, ABC):
    """A keyword that changes the market or other rules, and demands nothing itself."""

    @property
    def binds(self) -> bool:
        return False

    def limits(self, market: MarketData) -> Iterable[Limit]:
        return ()

    def violations(self, assignment: Assignment) -> Iterable[Violation]:
        return ()

    def worded(self, market: MarketData) -> str:
        return self.keyword


def adding(market: MarketData, rules: Iterable[Rule]) -> MarketData:
    return replace(market, rules=market.rules.adding(rules))


def replacing(market: MarketData, kind: type[Rule], rules: Iterable[Rule]) -> MarketData:
    return replace(market, rules=market.rules.replacing(kind, rules))


def changing(market: MarketData, changes: Mapping[Rule, Rule | None]) -> MarketData:
    """Return the market with some rules swapped for others, or for None to drop them."""
    rules = (changes.get(rule, rule) for rule in market.rules)
    return replace(market, rules=Rules(tuple(rule for rule in rules if rule is not None)))


def one_or_several(given: Any) -> list[Any]:
    """Return the items of a list. Text, a mapping or any other single value is a list of one."""
    is_list = (
        isinstance(given, Iterable) and not isinstance(given, str) and not hasattr(given, "items")
    )
    return list(given) if is_list else [given]
