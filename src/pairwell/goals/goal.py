"""What a goal provides, so that the command, the page, `check` and the writers can use it.

The table of goals is loaded by every run, so a goal imports its solver only when it solves.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

if TYPE_CHECKING:
    from pairwell.checks.given import Given
    from pairwell.checks.verdict import Verdict
    from pairwell.model.graph import Graph, Shares
    from pairwell.model.grouping import Plan
    from pairwell.model.market import MarketData
    from pairwell.model.result import Result


class Aim(NamedTuple):
    """What a result was made for. `is_proved` is asked only where a sentence rests on it."""

    goal: Goal
    seed: Any
    options: dict[str, Any]
    is_proved: Callable[[], bool]


class Reasons:
    """A goal's own part in `explain`. One is made per result, so it may keep an index."""

    # Whether a report, which asks about everyone, can afford `of_choice`.
    is_quick = True

    def __init__(self, market: MarketData, shares: Shares, aim: Aim) -> None:
        self.market, self.shares, self.aim = market, shares, aim

    def of_lot(self, who: int) -> str:
        """Say how someone came by what they have."""
        return ""

    def of_choice(self, who: int, edge: int) -> str:
        """Say why someone lacks a possible pairing, in place of what the two lists say of it."""
        return ""


class Goal(ABC):
    name: ClassVar[str]
    promise: ClassVar[str]  # one sentence, for the help and the page
    options: ClassVar[tuple[str, ...]]  # the keywords of `solve`, beside `seed` and `progress`
    notions: ClassVar[tuple[str, ...]]  # what `check` may be asked
    check_options: ClassVar[tuple[str, ...]] = ()
    # The error for giving one of `check_options` to another goal.
    own_options: ClassVar[str] = ""
    # What leaving one member out of an odd cycle can leave.
    cycle_cost: ClassVar[str] = "two who would rather be together"

    @abstractmethod
    def solve(self, market: MarketData, **options: Any) -> Result:
        """Return a checked result."""

    @abstractmethod
    def check(
        self, market: MarketData, given: Given, notion: str, options: Mapping[str, Any]
    ) -> Verdict:
        """Judge a matching in which `faults` found none. `options` are those that were given."""

    @abstractmethod
    def claims(self, result: Result) -> list[str]:
        """Say what was proved about a result."""

    @abstractmethod
    def rivals(self, result: Result) -> str | None:
        """Name what the bound on the size is about, such as "stable arrangement", if anything."""

    @abstractmethod
    def despite(self, aim: Aim) -> str:
        """Say how a result can leave apart two who would both gain."""

    def reasons(self, market: MarketData, shares: Shares, aim: Aim) -> Reasons:
        return Reasons(market, shares, aim)

    def faults(self, market: MarketData, given: Given) -> list[str]:
        """Say why these pairings do not fit in the market."""
        from pairwell.checks.given import capacity_problems

        return capacity_problems(market, market.graph, given.shares)

    def judged(self, graph: Graph, options: Mapping[str, Any]) -> Graph:
        """Return the graph with the thresholds that a result with these options was judged by."""
        return replace(graph, thresholds=None)

    def is_proved(self, market: MarketData, given: Given) -> bool:
        """Whether a stored result is quickly shown to meet the goal. A file can claim anything."""
        return False

    def with_proof(
        self, market: MarketData, matching: dict[str, Any], settings: Mapping[str, Any]
    ) -> dict[str, Any]:
        """Add to a result that was saved as a table what only its JSON would have held."""
        return matching


class Planner(ABC):
    """A goal whose result is no matching, but a plan: groups, or a schedule."""

    name: ClassVar[str]
    promise: ClassVar[str]
    options: ClassVar[tuple[str, ...]]  # the first of them asks for this goal

    @abstractmethod
    def solve(self, market: MarketData, **options: Any) -> Plan:
        """Return a checked plan, or refuse a rule that it cannot honour."""
