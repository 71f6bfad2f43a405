"""`balance`: a wish that each group or place has its share of every value of a column.

With words, each value's count is the group's share of it, rounded down or up. With numbers, the
group's mean is within a tenth of a standard deviation of everyone's, or its total is less than one
step, the least gap between two values, from its share. A slack allows so many more or fewer.
"""

import math
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple, Self

import numpy as np

from pairwell.model.assignment import Assignment, Group
from pairwell.model.columns import Column, column_of_people, heading_named
from pairwell.model.errors import InputError
from pairwell.model.market import MarketData
from pairwell.model.options import count_of
from pairwell.model.quantities import number_in, numbers_of
from pairwell.model.sides import is_place, people_agents, taking_part
from pairwell.model.words import number, quoted
from pairwell.rules.limits import Count, Limit
from pairwell.rules.rule import Rule, Violation, one_or_several, replacing

# A column with this share of numbers is meant as one, so that its other cells are mistakes.
_MOSTLY_NUMBERS = 0.8
_MOST_VALUES = 200
_DIGITS = 6  # of the range of the numbers; finer differences do not count
_FINEST_TOLERANCE = 1000  # the tolerance is rounded down to at least so many units


class _Numbers(NamedTuple):
    """A column of numbers, as whole multiples of `unit` above or below the mean."""

    offset: dict[int, int]  # of each person who has a number
    mean: Fraction
    unit: Fraction
    step: int
    deviation: int


@dataclass(frozen=True)
class Balance(Rule):
    column: Column
    slack: int = 0
    # Among the people who take part: how many there are, and how many have each word, or else
    # their numbers.
    people: int = field(default=0, compare=False)
    counts: Mapping[str, int] = field(default_factory=dict, compare=False)
    numbers: _Numbers | None = field(default=None, compare=False)

    keyword = "balance"

    @classmethod
    def add(cls, market: MarketData, given: Any) -> MarketData:
        rules = {rule.column.title: rule for rule in market.rules.of(cls)}
        for item in one_or_several(given):
            for heading, slack in _with_slack(market, item).items():
                column = column_of_people(market, heading, cls.keyword)
                slack = count_of(slack, f"The slack of the balance of {quoted(column.title)}")
                rules[column.title] = cls(column, slack)
        return replacing(market, cls, rules.values())

    @classmethod
    def stored(cls, market: MarketData, rules: Sequence[Self]) -> Any:
        return [{r.column.title: r.slack} if r.slack else r.column.title for r in rules]

    @classmethod
    def refreshed(cls, market: MarketData) -> MarketData:
        return replacing(market, cls, [rule._counted(market) for rule in market.rules.of(cls)])

    @property
    def columns(self) -> Sequence[Column]:
        return (self.column,)

    def is_wish(self, market: MarketData) -> bool:
        return True

    def limits(self, market: MarketData) -> Iterator[Limit]:
        """Each member weighs what they have less what is usual, so that the share totals 0."""
        holders = _places(market)
        if (numbers := self.numbers) is not None:
            members, weights = (
                np.array(x, np.int64) for x in zip(*numbers.offset.items(), strict=True)
            )
            most = max(numbers.step - 1, math.floor(self.slack / numbers.unit))
            unit, leeway = numbers.deviation, numbers.deviation // 10
            yield Count(holders, -most, most, members, weights, unit, leeway)
            return
        members, everyone = np.array(people_agents(market), np.int64), self.people
        most = everyone * (self.slack + 1) - 1
        for value, count in self.counts.items():
            weights = everyone * np.isin(members, self.column.having[value]) - count
            yield Count(holders, -most, most, members, weights, everyone)

    def violations(self, assignment: Assignment) -> Iterator[Violation]:
        for group in assignment.groups():
            if self.numbers is None:
                yield from self._of_words(assignment.market, group)
            else:
                yield from self._of_numbers(assignment.market, group, self.numbers)

    def worded(self, market: MarketData) -> str:
        return f"{quoted(self.column.title)} should be balanced"

    def notes(self, market: MarketData) -> list[str]:
        return self.column.notes() if self.numbers is None else []

    def _of_words(self, market: MarketData, group: Group) -> Iterator[Violation]:
        has = Counter(value for member in group.members for value in self.column.values_of(member))
        for value, count in self.counts.items():
            least, remainder = divmod(len(group.members) * count, self.people)
            most = least + bool(remainder) + self.slack
            least = max(least - self.slack, 0)
            if (beyond := max(least - has[value], has[value] - most)) > 0:
                share = f"{least:,}" if least == most else f"{least:,} to {most:,}"
                found = f"{has[value]:,} with {self.column.title} = {value}; its share is {share}"
                yield self._violation(market, group, found, beyond)

    def _of_numbers(
        self, market: MarketData, group: Group, numbers: _Numbers
    ) -> Iterator[Violation]:
        offsets = [numbers.offset[member] for member in group.members if member in numbers.offset]
        allowed = max(
            len(offsets) * (numbers.deviation // 10),
            numbers.step - 1,
            math.floor(self.slack / numbers.unit),
        )
        if (beyond := abs(sum(offsets)) - allowed) > 0:
            mean = numbers.mean + numbers.unit * sum(offsets) / len(offsets)
            title = quoted(self.column.title)
            means = [number(float(f"{float(value):.4g}")) for value in (mean, numbers.mean)]
            found = f"an average {title} of {means[0]}; everyone's is {means[1]}"
            # A shortfall of one is about one person who is a standard deviation out.
            yield self._violation(market, group, found, -(-beyond // numbers.deviation))

    def _violation(self, market: MarketData, group: Group, found: str, shortfall: int) -> Violation:
        if group.place is None:
            title, agents = f"Group {group.number}", tuple(group.members)
        else:
            title, agents = str(market.names[group.place]), (group.place,)
        demand = f"{quoted(self.column.title)} should be balanced in {title}"
        return Violation(f"{title} has {found}.", demand, agents, shortfall)

    def _counted(self, market: MarketData) -> Self:
        column, people = self.column.only(taking_part(market)), people_agents(market)
        cells = Counter(cell for cell in column.cells if cell)
        numeric = sum(count for cell, count in cells.items() if number_in(cell) is not None)
        if numeric >= _MOSTLY_NUMBERS * cells.total():
            numbers = _scaled(numbers_of(market, column, self.keyword))
            return replace(self, people=len(people), counts={}, numbers=numbers)
        counts = Counter(value for person in people for value in self.column.values_of(person))
        if len(counts) > _MOST_VALUES:
            raise InputError(
                f"balance: {quoted(column.title)} has {len(counts):,} different values, and at "
                f"most {_MOST_VALUES} can be balanced. To part equal ones, use a quota of 0-1."
            )
        return replace(self, people=len(people), counts=counts, numbers=None)


def _places(market: MarketData) -> tuple[int, ...] | None:
    if market.graph.side is None:
        return None
    places = np.flatnonzero(is_place(market) & taking_part(market))
    if (market.graph.capacity[places] <= 1).all():
        raise InputError(
            "balance is for groups, and for places that take several. Here each takes one: "
            "give the places a capacity, or leave out the balance."
        )
    return tuple(places.tolist())


def _with_slack(market: MarketData, given: Any) -> Mapping[Any, Any]:
    if hasattr(given, "items"):
        return dict(given.items())
    heading, colon, slack = str(given).rpartition(":")
    if colon and not heading_named(market, given) and heading_named(market, heading):
        return {heading: int(slack) if slack.strip().isdecimal() else slack}
    return {str(given): 0}


def _scaled(values: Mapping[int, Fraction]) -> _Numbers | None:
    """Return None if the numbers are all the same, which leaves nothing to balance."""
    if len(set(values.values())) < 2:
        return None
    lowest, count = min(values.values()), len(values)
    span = max(values.values()) - lowest
    grain = Fraction(10) ** (math.floor(math.log10(span)) + 1 - _DIGITS)
    whole = {person: round((value - lowest) / grain) for person, value in values.items()}
    common = math.gcd(*whole.values())
    whole = {person: value // common for person, value in whole.items()}
    total = sum(whole.values())
    offset = {person: count * value - total for person, value in whole.items()}
    deviation = math.sqrt(sum(value**2 for value in offset.values()) / count)
    finer = math.ceil(10 * _FINEST_TOLERANCE / deviation)
    step = min(high - low for low, high in pairwise(sorted(set(offset.values()))))
    return _Numbers(
        {person: finer * value for person, value in offset.items()},
        lowest + grain * common * Fraction(total, count),
        grain * common / (count * finer),
        finer * step,
        math.floor(finer * deviation),
    )
