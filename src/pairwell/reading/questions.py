"""One good question: where a guess is in doubt, the readings that would work."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain
from types import MappingProxyType
from typing import Any, NamedTuple

from pairwell.model.errors import InputError, Problem
from pairwell.model.messages import as_flags
from pairwell.model.words import printable
from pairwell.reading.options import FOR_ALL_TABLES, merged

_MOST_OFFERS = 3

Way = Mapping[str, Any]  # keywords of `read`, and under "rules" any of `with_rules`


@dataclass(frozen=True)
class Doubt(Problem):
    """A guess that may be wrong, and the `ways` of reading that would settle it.

    They are options for the one `table`, if that is named. A `slight` doubt is dropped unless one
    of them gives another reading that works. A reading that `is_nonsense` is never offered.
    """

    ways: Sequence[Way] = field(default=(), compare=False)
    table: str = ""
    slight: bool = False
    is_nonsense: bool = False

    def offering(self, ways: Iterable[Way], *, slight: bool = False) -> "Doubt":
        return replace(self, ways=[*ways], slight=slight)


class Offer(NamedTuple):
    """One likely reading. `options` select it, once `merged` into those that were given.

    `rules` are keywords of `with_rules`, to be added to the job's.
    """

    summary: str
    sample: str
    options: Way
    rules: Way = MappingProxyType({})

    @property
    def flags(self) -> str:
        return as_flags({**self.options, **self.rules})


@dataclass(frozen=True)
class Question(Problem):
    """The file can be read in more than one way, or only in a way that was not the guess."""

    offers: tuple[Offer, ...] = field(default=(), compare=False)

    def __str__(self) -> str:
        return "\n".join([super().__str__(), *_lines(self.offers)])


class MendableError(InputError):
    """Faults in single cells, with `offers` that would settle them all at once."""

    offers: Sequence[Offer] = ()

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self.problems, {"offers": self.offers, "args": self.args}


def with_offers(problems: Sequence[Problem], offers: Sequence[Offer]) -> InputError:
    if not offers or any(isinstance(problem, Question) for problem in problems):
        return InputError(*problems)
    error = MendableError(*problems)
    error.offers = offers
    error.args = (error.args[0] + "\n".join(["\nTo go on, add one of these:", *_lines(offers)]),)
    return error


def _lines(offers: Iterable[Offer]) -> Iterator[str]:
    for number, offer in enumerate(offers, 1):
        yield printable(f"  {number}. {offer.summary}")
        if offer.sample:
            yield printable(f"     For example, {offer.sample}")
        yield printable(f"     {offer.flags}")


class Trial(NamedTuple):
    """What came of reading in one way."""

    reading: Way  # in full, so that two ways to one reading can be told
    summary: str
    sample: str
    doubts: Sequence[Doubt]


Attempt = Callable[[Way, Doubt], Trial | None]  # None for a way that leads to nonsense


def question_from(doubts: Sequence[Doubt], attempt: Attempt, guess: Way) -> Question | None:
    """Ask about the first doubt that stands."""
    for doubt in doubts:
        found = _working(_ways(doubt), doubt, attempt)
        if doubt.slight and all(trial.reading == guess for _, trial in found):
            continue
        # If there is room, what each leaves open, such as which end is best, is settled too.
        whole = [merged(way, more) for way, trial in found for more in _left_open(trial, doubt)]
        if len(found) < len(whole) <= _MOST_OFFERS:
            found = _working(whole, doubt, attempt) or found
        offers = []
        for way, trial in found:
            shorter = _for_all_tables(way)
            same = None if shorter is way else attempt(shorter, doubt)
            is_same = same and (same.reading, same.doubts) == (trial.reading, trial.doubts)
            options = dict(shorter if is_same else way)
            rules = options.pop("rules", {})
            offers.append(Offer(trial.summary, trial.sample, options, rules))
        return Question(doubt.message, doubt.file, doubt.row, doubt.column, tuple(offers))
    return None


def _working(ways: Iterable[Way], doubt: Doubt, attempt: Attempt) -> list[tuple[Way, Trial]]:
    found: list[tuple[Way, Trial]] = []
    for way in ways:
        trial = attempt(way, doubt)
        if trial and all(trial.reading != other.reading for _, other in found):
            found.append((way, trial))
        if len(found) == _MOST_OFFERS:
            break
    return found


def _left_open(trial: Trial, asked: Doubt) -> list[Way]:
    left = (doubt for doubt in trial.doubts if not doubt.slight and doubt != asked)
    return next(([*_ways(doubt)] for doubt in left), []) or [{}]


def _ways(doubt: Doubt) -> Iterator[Way]:
    for way in doubt.ways:
        shared = {k: way[k] for k in way if not doubt.table or k in (*FOR_ALL_TABLES, "rules")}
        own = {name: value for name, value in way.items() if name not in shared}
        yield shared | ({"per_table": {doubt.table: own}} if own else {})


def _for_all_tables(way: Way) -> Way:
    if "per_table" not in way:
        return way
    options = chain(way.items(), *(own.items() for own in way["per_table"].values()))
    return {name: value for name, value in options if name != "per_table"}
