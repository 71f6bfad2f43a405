"""The make-up of a group or a place in one of the people's columns."""

from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

from pairwell.model.columns import Column
from pairwell.model.quantities import number_in
from pairwell.model.words import number
from pairwell.output.rooms import in_order

# Of a column with more values, only the commonest are named; of numbers, only the average.
_MOST_VALUES = 6
_MOST_NUMBERS = 3
_LONGEST_TITLE = 12


def peoples_heading(title: str) -> str:
    """A rule that compares two columns is titled with both, as "Year=Year groups"."""
    return title.partition("=")[0] or title


def count_of(title: str, value: str, count: int) -> str:
    """Write "F: 6". A number needs its heading, as "Year 7: 6", lest it be read as a count."""
    if number_in(value) is None:
        return f"{value}: {count:,}"
    heading = peoples_heading(title)
    if 0 < len(heading) <= _LONGEST_TITLE:
        return f"{heading} {value}: {count:,}"
    return f'{count:,} with "{value}"'


class MakeUp(NamedTuple):
    counts: dict[str, int]  # by value, in the reader's order
    blank: int
    average: float | None  # if the column holds numbers
    is_scale: bool = False  # whether it holds so many different ones that counts say little
    title: str = ""  # of the column

    def __str__(self) -> str:
        counts = {} if self.is_scale else self.counts
        common = dict(Counter(counts).most_common(_MOST_VALUES))
        parts = [
            count_of(self.title, value, count) for value, count in counts.items() if value in common
        ]
        if others := sum(counts.values()) - sum(common.values()):
            parts.append(f"others: {others:,}")
        if self.average is not None and (self.is_scale or len(counts) > 1):
            parts.append(f"average {number(float(f'{self.average:.3g}'))}")
        if self.blank:
            parts.append(f"blank: {self.blank:,}")
        return ", ".join(parts)


class Census:
    """Counts people by one column."""

    def __init__(self, column: Column, people: Iterable[int]) -> None:
        self.column = column
        self._cells = {column.cells[person] for person in people} - {""}

    def of(self, members: Iterable[int]) -> MakeUp:
        cells = [self.column.cells[member] for member in members]
        counts = Counter(value for cell in cells for value in self.column.parts[cell])
        numbers = [self._numbers[cell] for cell in cells if cell in self._numbers]
        return MakeUp(
            {value: counts[value] for value in sorted(counts, key=in_order)},
            cells.count(""),
            sum(numbers) / len(numbers) if numbers else None,
            len(self._numbers) > _MOST_NUMBERS,
            self.column.title,
        )

    @cached_property
    def _numbers(self) -> dict[str, float]:
        """The number in each different cell, or nothing unless all hold one."""
        found = {cell: number_in(cell) for cell in self._cells}
        numbers = {cell: float(value) for cell, value in found.items() if value is not None}
        return numbers if len(numbers) == len(found) else {}
