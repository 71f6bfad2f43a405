"""The lines of an instance file, and the ranked lists on them."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

from pairwell.model.building.choices import refuse_too_many
from pairwell.model.errors import InputError, Problem
from pairwell.model.words import counted, quoted

MOST_REPORTED = 100

Item = TypeVar("Item")
Parsed = TypeVar("Parsed")

_WORD = re.compile(r"[(){}\[\]]|[^\s,:(){}\[\]]+")
_BRACKET = re.compile(r"[(){}\[\]]")
_CLOSING = {"(": ")", "{": "}", "[": "]"}
_COUNT = re.compile(r"[0-9]{1,30}")


class MisfitError(InputError):
    """The file has not even the outline of a format, so another format's complaint says more."""


class Line(NamedTuple):
    file: str
    number: int
    text: str  # without its comment and outer spaces

    def problem(self, cause: str) -> Problem:
        return Problem(f"line {self.number}: {cause}", self.file)

    def error(self, cause: str) -> InputError:
        return InputError(self.problem(cause))


class Ranked(NamedTuple):
    """Names, best first, and the rank of each from 0. Tied names share a rank."""

    names: list[str]
    ranks: Sequence[int]


@dataclass(frozen=True)
class Text:
    file: str
    content: str

    @cached_property
    def lines(self) -> list[Line]:
        """The lines from the first that is filled. One that is only a comment is left out."""
        lines: list[Line] = []
        for number, whole in enumerate(self.content.split("\n"), 1):
            content, comment, _ = whole.partition("#")
            content = content.strip()
            if content or (lines and not comment):
                lines.append(Line(self.file, number, content))
        return lines

    @cached_property
    def filled(self) -> list[Line]:
        return [line for line in self.lines if line.text]


def each(parse: Callable[[Item], Parsed], items: Iterable[Item]) -> list[Parsed]:
    """Parse every item, and report all that fail at once."""
    parsed, problems = [], list[Problem]()
    for item in items:
        try:
            parsed.append(parse(item))
        except InputError as error:
            problems += error.problems
            if len(problems) >= MOST_REPORTED:
                break
    if problems:
        raise InputError(*problems)
    return parsed


def counts_on(line: Line) -> list[int]:
    """Return the whole numbers on a line that holds nothing else."""
    words = line.text.split()
    return list(map(int, words)) if all(map(_COUNT.fullmatch, words)) else []


def header(lines: Sequence[Line], *meanings: Sequence[str]) -> list[int]:
    """Return the counts that open the file. `meanings` says what each of those lines counts."""
    counts = []
    for line, things in zip(lines, meanings, strict=False):
        if len(counts_on(line)) != len(things):
            wanted = " and of ".join(things)
            raise MisfitError(line.problem(f"this must give just the number of {wanted}."))
        counts += counts_on(line)
    if len(lines) < len(meanings):
        raise MisfitError(lines[-1].problem("the file ends within its header. Is it cut short?"))
    return counts


def require_length(first: Line, body: Sequence[Line], expected: int, announced: str) -> None:
    """Compare the header's claim with the file, before anything of the claimed size is made."""
    if len(body) == expected:
        return
    refuse_too_many(
        expected // 2,
        f"{first.file}: the header announces {announced}, which would take at least",
        "Correct the header.",
    )
    raise MisfitError(
        first.problem(
            f"the header announces {announced}, which takes {counted(expected, 'line')} of lists, "
            f"but the file has {len(body):,}. Correct the header or the lists. "
            "If this is a table, put headings above its columns."
        )
    )


def leading_words(line: Line, *meanings: str) -> tuple[list[str], str]:
    """Split off the fields before a list. A colon may follow each."""
    words, rest = [], line.text
    for meaning in meanings:
        word = _WORD.match(rest)
        if not word or _BRACKET.match(rest):
            found = quoted(rest[:20]) if rest else "the end of the line"
            raise line.error(f"expected {meaning}, but found {found}.")
        words.append(word[0])
        rest = rest[word.end() :].lstrip().removeprefix(":").lstrip()
    return words, rest


def whole_number(line: Line, word: str, meaning: str) -> int:
    if not _COUNT.fullmatch(word):
        raise line.error(f"{meaning} is {quoted(word)}. Give a whole number, 0 or more.")
    return int(word)


def ranked(line: Line, text: str) -> Ranked:
    """Read names parted by spaces or commas, with each tie in brackets."""
    if ":" in text:
        raise line.error("there is a colon within the list. Remove it.")
    if not _BRACKET.search(text):
        names = text.replace(",", " ").split()
        return Ranked(names, range(len(names)))
    names, ranks = [], list[int]()
    rank, closing = 0, None
    for word in _WORD.findall(text):
        if word == closing:
            rank, closing = ranks[-1] + 1 if ranks else 0, None
        elif word in _CLOSING and not closing:
            closing = _CLOSING[word]
        elif word in "(){}[]":
            raise line.error(f'"{word}" is out of place. Write each tie like (1 2), not nested.')
        else:
            names.append(word)
            ranks.append(rank)
            rank += not closing
    if closing:
        raise line.error(f'a tie is never closed. Add the "{closing}".')
    return Ranked(names, ranks)
