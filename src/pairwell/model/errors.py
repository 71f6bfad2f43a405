"""The errors that users see."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

from pairwell.model.words import printable

_MOST_SHOWN = 25


@dataclass(frozen=True)
class Problem:
    """One fault in the input: its cause and way out, and its place if it has one.

    `row` counts from 1, as a spreadsheet does, and `column` is the column's heading.
    """

    message: str
    file: str | None = None
    row: int | None = None
    column: str | None = None

    def __str__(self) -> str:
        parts = [self.file, self.row and f"row {self.row}", self.column and f'"{self.column}"']
        place = ", ".join(part for part in parts if part)
        return printable(f"{place}: {self.message}" if place else self.message)


class InputError(ValueError):
    """The input cannot be used as it is. `problems` holds every fault that was found."""

    def __init__(self, *problems: Problem | str) -> None:
        self.problems = tuple(Problem(p) if isinstance(p, str) else p for p in problems)
        lines = [str(problem) for problem in self.problems[:_MOST_SHOWN]]
        if len(problems) > _MOST_SHOWN:
            lines.append(f"... and {len(problems) - _MOST_SHOWN:,} more.")
        super().__init__("\n".join(lines))

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self.problems


class InfeasibleError(Exception):
    """No matching meets the demand: `agents` have too few possible `partners` between them."""

    def __init__(
        self, message: str, agents: Iterable[Hashable] = (), partners: Iterable[Hashable] = ()
    ) -> None:
        super().__init__(message)
        self.agents = tuple(agents)
        self.partners = tuple(partners)


class SelfCheckError(AssertionError):
    """A result failed its own check, which only a bug in pairwell can cause."""

    def __init__(self, fault: str) -> None:
        super().__init__(f"{fault}. This is a bug in pairwell: please report it with the input.")
