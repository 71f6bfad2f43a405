"""The errors that users see."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from typing import Any

from pairwell.model.messages import Mention, joined, mentions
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
        return str(placed(self))


def placed(problem: Problem) -> str:
    """Return the message after its place, with the options that it names still as data."""
    row, column = problem.row, problem.column
    parts = [problem.file, row and f"row {row}", column and f'"{column}"']
    place = ", ".join(part for part in parts if part)
    return printable(f"{place}: " + problem.message if place else problem.message)


class InputError(ValueError):
    """The input cannot be used as it is. `problems` holds every fault that was found."""

    def __init__(self, *problems: Problem | str) -> None:
        self.problems = tuple(Problem(p) if isinstance(p, str) else p for p in problems)
        lines = [_in_full(problem) for problem in self.problems[:_MOST_SHOWN]]
        if len(problems) > _MOST_SHOWN:
            lines.append(f"... and {len(problems) - _MOST_SHOWN:,} more.")
        super().__init__(joined("\n", lines))
        _note_keywords(self)

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self.problems


class InfeasibleError(Exception):
    """No matching meets the demand: `agents` have too few possible `partners` between them."""

    def __init__(
        self, message: str, agents: Iterable[Hashable] = (), partners: Iterable[Hashable] = ()
    ) -> None:
        super().__init__(message)
        _note_keywords(self)
        self.agents = tuple(agents)
        self.partners = tuple(partners)


class NotFoundError(InfeasibleError):
    """A search found no way to meet the rules, and did not prove that there is none."""


class SelfCheckError(AssertionError):
    """A result failed its own check, which only a bug in pairwell can cause."""

    def __init__(self, fault: str) -> None:
        super().__init__(f"{fault}. This is a bug in pairwell: please report it with the input.")


def message_of(error: Exception) -> str:
    """Return what `str(error)` does, with the options that it names still as data."""
    return error.args[0] if error.args and isinstance(error.args[0], str) else str(error)


def _in_full(problem: Problem) -> str:
    """A kind of problem may say more than its message, as a question lists its answers."""
    message = placed(problem)
    return message + str(problem).removeprefix(message)


def _note_keywords(error: Exception) -> None:
    """A traceback shows this below the message, whose text names the command's flags."""
    examples: dict[str, Mention] = {}
    for mention in mentions(message_of(error)):
        examples.setdefault(mention.keyword, mention)
    if examples:
        keywords = (f"{each.as_flag()} is {each.as_keyword()}" for each in examples.values())
        error.add_note(printable(f"In Python, {'; '.join(keywords)}."))
