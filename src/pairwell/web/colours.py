"""Colouring the board by a column. Every colour has letters too."""

from collections import Counter
from collections.abc import Sequence
from statistics import fmean, quantiles
from typing import NamedTuple

from pairwell.model.quantities import number_in
from pairwell.model.words import number
from pairwell.output.make_up import count_of
from pairwell.output.rooms import in_order
from pairwell.web.traits import Trait

_COLOURS = 7  # and one more, for all the rest
_LONGEST_SHORT = 8


class Kind(NamedTuple):
    value: str
    letters: str
    colour: int

    @property
    def short(self) -> str:
        return self.value if len(self.value) <= _LONGEST_SHORT else self.letters


class Part(NamedTuple):
    """One stretch of a room's bar. Its start and width are percentages."""

    kind: Kind
    amount: int
    start: float
    width: float
    in_words: str


class Colouring:
    """Many numbers are put in three bands. Of many words, the rarest share a colour."""

    def __init__(self, trait: Trait) -> None:
        self.title, self._cells = trait.title, trait.column.cells
        counts = Counter(trait.filled)
        self._numbers = {c: float(number_in(c) or 0) for c in counts} if trait.is_number else {}
        if trait.is_number and len(counts) > _COLOURS:
            self._of_cell = _bands(self._numbers, trait.filled)
        else:
            self._of_cell = _words(trait, counts)
        self.kinds = sorted(set(self._of_cell.values()), key=lambda kind: kind.colour)

    def kind(self, agent: int) -> Kind | None:
        return self._of_cell.get(self._cells[agent])

    def make_up(self, members: Sequence[int]) -> list[Part]:
        counts, parts, before = Counter(map(self.kind, members)), [], 0
        for kind in self.kinds:
            if amount := counts[kind]:
                start, width = (round(100 * n / len(members), 2) for n in (before, amount))
                said = count_of(self.title, kind.short, amount)
                parts.append(Part(kind, amount, start, width, said))
                before += amount
        return parts

    def in_words(self, members: Sequence[int]) -> str:
        parts = (part.in_words for part in self.make_up(members))
        return f"{self.title[:20]} – {self.average(members) or ', '.join(parts) or 'none'}"

    def average(self, members: Sequence[int]) -> str:
        own = [self._numbers[self._cells[v]] for v in members if self._cells[v] in self._numbers]
        return f"average {number(round(fmean(own), 1))}" if own else ""


def _bands(numbers: dict[str, float], cells: list[str]) -> dict[str, Kind]:
    low, high = (round(cut, 2) for cut in quantiles([numbers[cell] for cell in cells], n=3))
    bands = [
        Kind(f"Low: up to {number(low)}", "Lo", 0),
        Kind("In between", "Mid", 1),
        Kind(f"High: above {number(high)}", "Hi", 2),
    ]
    return {cell: bands[(value > low) + (value > high)] for cell, value in numbers.items()}


def _words(trait: Trait, counts: Counter[str]) -> dict[str, Kind]:
    spelt = {cell: "; ".join(trait.column.parts[cell]) for cell in counts}
    totals = Counter(spelt[cell] for cell in trait.filled)
    values = sorted((value for value, _ in totals.most_common(_COLOURS)), key=in_order)
    kinds = {
        value: Kind(value, letters, colour)
        for colour, (value, letters) in enumerate(zip(values, _letters(values), strict=True))
    }
    return {cell: kinds.get(value, Kind("Other", "…", _COLOURS)) for cell, value in spelt.items()}


def _letters(values: list[str]) -> list[str]:
    """Return the shortest labels that tell the values apart: "F" and "M", or "7" and "8"."""
    last_words = [value.rpartition(" ")[2] for value in values]
    ways = [last_words] if all(len(word) <= 3 for word in last_words) else []
    ways += [[value[:length] for value in values] for length in (1, 2, 3)]
    numbered = [str(at) for at in range(1, len(values) + 1)]
    return next((way for way in ways if len(set(way)) == len(values)), numbered)
