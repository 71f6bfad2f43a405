"""One good question: where a guess is in doubt, the readings that would work."""

import shlex
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any, NamedTuple

from pairwell.model.errors import Problem
from pairwell.model.words import printable
from pairwell.reading.options import merged

_MOST_OFFERS = 3
_MOST_TRIALS = 24
_CELLS_TRIED = 2_000_000
_SPECIAL_FLAGS = {
    ("two_sided", False): "--one-pool",
    ("transposed", False): "--no-transposed",
    ("transposed", "second"): "--second-transposed",
}

Way = Mapping[str, Any]  # keywords of `read`


@dataclass(frozen=True)
class Doubt(Problem):
    """A guess that may be wrong, and the `ways` of reading that would settle it.

    They are options for the one `table`, if that is named. A `slight` doubt is dropped unless one
    of them gives another reading that works.
    """

    ways: Sequence[Way] = field(default=(), compare=False)
    table: str = ""
    slight: bool = False


class Offer(NamedTuple):
    """One likely reading. `options` select it, once `merged` into those that were given."""

    summary: str
    sample: str
    options: Way

    @property
    def flags(self) -> str:
        return " ".join(_flags(self.options))


@dataclass(frozen=True)
class Question(Problem):
    """The file can be read in more than one way, or only in a way that was not the guess."""

    offers: tuple[Offer, ...] = field(default=(), compare=False)

    def __str__(self) -> str:
        lines = [
            line
            for number, offer in enumerate(self.offers, 1)
            for line in (
                f"  {number}. {offer.summary}",
                f"     For example, {offer.sample}",
                f"     {offer.flags}",
            )
        ]
        return "\n".join([super().__str__(), *map(printable, lines)])


class Trial(NamedTuple):
    """What came of reading in one way."""

    reading: Way  # in full, so that two ways to one reading can be told
    summary: str
    sample: str
    doubts: Sequence[Doubt]


def question_from(
    doubts: Sequence[Doubt], attempt: Callable[[Way, Doubt], Trial | None], guess: Way, cells: int
) -> Question | None:
    """Ask about the first doubt that stands. `attempt` returns None for a way to nonsense."""
    budget = iter(range(min(_MOST_TRIALS, max(4, _CELLS_TRIED // (cells + 1)))))

    def working(ways: Iterable[Way], doubt: Doubt) -> list[tuple[Way, Trial]]:
        found: list[tuple[Way, Trial]] = []
        for way, _ in zip(ways, budget, strict=False):
            trial = attempt(way, doubt)
            if trial and all(trial.reading != other.reading for _, other in found):
                found.append((way, trial))
            if len(found) == _MOST_OFFERS:
                break
        return found

    for doubt in doubts:
        found = working(_ways(doubt), doubt)
        if doubt.slight and all(trial.reading == guess for _, trial in found):
            continue
        # If there is room, what each leaves open, such as which end is best, is settled too.
        whole = [merged(way, more) for way, trial in found for more in _left_open(trial, doubt)]
        if len(found) < len(whole) <= _MOST_OFFERS:
            found = working(whole, doubt) or found
        offers = []
        for way, trial in found:
            shorter = _for_all_tables(way)
            same = None if shorter is way else attempt(shorter, doubt)
            options = shorter if same and same.reading == trial.reading else way
            offers.append(Offer(trial.summary, trial.sample, options))
        return Question(doubt.message, doubt.file, doubt.row, doubt.column, tuple(offers))
    return None


def _left_open(trial: Trial, asked: Doubt) -> list[Way]:
    left = (doubt for doubt in trial.doubts if not doubt.slight and doubt != asked)
    return next(([*_ways(doubt)] for doubt in left), []) or [{}]


def _ways(doubt: Doubt) -> Iterator[Way]:
    for way in doubt.ways:
        shared = {name: way[name] for name in way if name == "two_sided" or not doubt.table}
        own = {name: value for name, value in way.items() if name not in shared}
        yield shared | ({"per_table": {doubt.table: own}} if own else {})


def _for_all_tables(way: Way) -> Way:
    if "per_table" not in way:
        return way
    options = chain(way.items(), *(own.items() for own in way["per_table"].values()))
    return {name: value for name, value in options if name != "per_table"}


def _flags(options: Way, table: str | None = None) -> Iterator[str]:
    for name, given in options.items():
        if name == "per_table":
            yield from (flag for each, own in given.items() for flag in _flags(own, each))
            continue
        flag = name.replace("columns", "column").replace("_", "-")
        for value in given if isinstance(given, list) else [given]:
            if table is not None:
                text = {True: "yes", False: "no"}[value] if isinstance(value, bool) else value
                yield f"--for {_word(f'{table}:{flag}={text}')}"
            elif (name, value) in _SPECIAL_FLAGS:
                yield _SPECIAL_FLAGS[name, value]
            else:
                yield f"--{flag}" if value is True else f"--{flag} {_word(str(value))}"


def _word(text: str) -> str:
    """Quote for a shell: with double quotes where they are safe, as Windows knows no others."""
    safe = shlex.quote(text)
    return safe if safe == text or any(sign in text for sign in '"$`\\!') else f'"{text}"'
