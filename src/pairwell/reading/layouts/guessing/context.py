"""What each layout is given, and what it returns."""

from collections.abc import Sequence
from enum import IntEnum, auto
from typing import Any, NamedTuple

from pairwell.reading.layouts.reading import Identity, Reading
from pairwell.reading.layouts.sheet import Column, Sheet
from pairwell.reading.questions import Doubt
from pairwell.reading.spelling import key


class Context(NamedTuple):
    sheet: Sheet
    identity: Identity
    known: frozenset[str]  # the keys of those who can be chosen, as far as any sheet lists them
    alone: bool  # whether this is the only sheet, so that `known` are its own people

    @property
    def free(self) -> list[Column]:
        taken = self.sheet.taken("choice", "avoid").union(self.identity.columns)
        return [c for c in self.sheet.columns if c not in taken and c.index != self.sheet.role]

    def reading(self, layout: str, choices: Sequence[Column] = (), **rest: Any) -> Reading:
        corrected = self.sheet.options.corrections
        known = self.known.union(map(key, corrected)) if corrected else self.known
        return Reading(self.sheet, self.identity, layout, choices, known=known, **rest)


class Evidence(IntEnum):
    """Why a sheet may have some layout, from the weakest reason to the strongest."""

    SHARED_VALUES = auto()
    BARE_NUMBERS = auto()
    NUMBERS_UNDER_QUESTIONS = auto()
    GRID_QUESTION = auto()
    TEXT_UNDER_QUESTIONS = auto()
    KNOWN_NUMBERS = auto()
    KNOWN_NAMES_IN_SOME_GRID = auto()
    KNOWN_NAMES_IN_CELLS = auto()
    KNOWN_NAMES_IN_HEADINGS = auto()
    ROW_PER_PAIR = auto()


class Guess(NamedTuple):
    """What a layout returns for a sheet that it could read."""

    evidence: Evidence
    reading: Reading
    doubts: Sequence[Doubt] = ()
    notes: Sequence[str] = ()
    is_asked: bool = False  # whether this is a grid whose question asks for ranks or scores
