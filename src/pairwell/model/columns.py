"""A column of the people's or the places' files, such as "Gender", as the values in each cell."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pairwell.model.errors import InputError
from pairwell.model.graph import Bools, Ints
from pairwell.model.market import MarketData
from pairwell.model.names import loose
from pairwell.model.sides import is_place
from pairwell.model.words import counted, did_you_mean, listing, quoted

_BETWEEN_VALUES = re.compile(r"[;\n]")
_RANGE = re.compile(r"(\D*?)\s*(\d{1,4})\s*(?:-|–|to)\s*\D*?(\d{1,4})")
_ONE_NUMBER = re.compile(r"\D*(\d{1,4})\D*")
_DIGITS = re.compile(r"\d+")
_EVERY_VALUE = ("all", "any", "everyone", "anyone", "both", "*")


@dataclass(frozen=True)
class Column:
    """A cell per agent: "" is a blank. A cell may hold several values, as "Green; Blue" does.

    Values that differ only in letter case or spaces are one, as it was first written.
    """

    title: str
    cells: tuple[str, ...]
    side: Bools | None = None

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Column) and (self.title, self.cells) == (other.title, other.cells)

    def __hash__(self) -> int:
        return hash(self.title)

    @classmethod
    def of(cls, market: MarketData, title: str, cells: Iterable[Any]) -> Column:
        return cls(title, tuple(map(cell_text, cells)), market.graph.side)

    def only(self, agents: Bools) -> Column:
        """Return the column with the cells of all other agents blank."""
        cells = (cell if kept else "" for cell, kept in zip(self.cells, agents, strict=True))
        return Column(self.title, tuple(cells), self.side)

    def values_of(self, agent: int) -> tuple[str, ...]:
        return self.parts[self.cells[agent]]

    @cached_property
    def values(self) -> list[str]:
        """Every value, in the order of the file."""
        return list(dict.fromkeys(value for values in self.parts.values() for value in values))

    @cached_property
    def having(self) -> dict[str, Ints]:
        """The agents who have each value."""
        found: dict[str, list[int]] = {value: [] for value in self.values}
        for agent, cell in enumerate(self.cells):
            for value in self.parts[cell]:
                found[value].append(agent)
        return {value: np.array(agents, np.int64) for value, agents in found.items()}

    @cached_property
    def parts(self) -> dict[str, tuple[str, ...]]:
        """The values of each different cell."""
        pieces = {cell: _split(cell, _BETWEEN_VALUES) for cell in dict.fromkeys(self.cells)}
        alone = {loose(piece) for some in pieces.values() for piece in some if "," not in piece}
        patterns = {_DIGITS.sub("0", value) for value in alone if _DIGITS.search(value)}
        opposite = self._numbered_opposite()
        spelling: dict[str, str] = {}
        parts = {}
        for cell, some in pieces.items():
            values = [value for piece in some for value in _at_commas(piece, alone, patterns)]
            numbered = opposite.get(cell, ())
            values = [value for piece in values for value in _in_range(piece, numbered)]
            spelt = (spelling.setdefault(loose(value), value) for value in values)
            parts[cell] = tuple(dict.fromkeys(spelt))
        for cell in parts:
            if loose(cell) in _EVERY_VALUE and (others := self._opposite(cell)):
                parts[cell] = tuple(dict.fromkeys(v for other in others for v in parts[other]))
        return parts

    def _opposite(self, cell: str) -> list[str]:
        """Return the other side's different cells, if only one side has this one."""
        if self.side is None:
            return []
        sides = {
            bool(self.side[v]) for v, own in enumerate(self.cells) if loose(own) == loose(cell)
        }
        others = (own for v, own in enumerate(self.cells) if own and self.side[v] not in sides)
        return list(dict.fromkeys(others))

    def value_named(self, name: object, rule: str) -> str:
        for value in self.values:
            if loose(value) == loose(cell_text(name)):
                return value
        hint = did_you_mean(name, self.values) or f" It has {_some_of(self.values)}."
        raise InputError(f"{rule}: nobody has {quoted(name)} under {quoted(self.title)}.{hint}")

    def notes(self) -> list[str]:
        parted = [cell for cell, values in self.parts.items() if len(values) > 1]
        if not parted:
            return []
        count = sum(len(self.parts[cell]) > 1 for cell in self.cells)
        example = f"{quoted(parted[0])} is {_some_of(self.parts[parted[0]])}"
        holds = "holds" if count == 1 else "hold"
        return [
            f"Under {quoted(self.title)}, {counted(count, 'cell')} {holds} several values: "
            f"{example}."
        ]

    def _numbered_opposite(self) -> dict[str, Sequence[tuple[int, str]]]:
        """For a cell of one side: the other side's cells, if each has one number, as "Year 7"."""
        if self.side is None:
            return {}
        first, second = (
            {self.cells[agent] for agent in np.flatnonzero(on_side).tolist()} - {""}
            for on_side in (~self.side, self.side)
        )
        found: dict[str, Sequence[tuple[int, str]]] = {}
        for own, opposite in (first, second), (second, first):
            matches = [_ONE_NUMBER.fullmatch(cell) for cell in opposite]
            if all(matches):
                numbered = sorted((int(match[1]), match[0]) for match in matches if match)
                found |= dict.fromkeys(own - opposite, numbered)
        return found


def cell_text(cell: Any) -> str:
    """Write a value from Python as a file would hold it."""
    if cell is None or (isinstance(cell, float) and np.isnan(cell)):
        return ""
    if isinstance(cell, set | frozenset):
        cell = sorted(cell, key=str)
    if isinstance(cell, list | tuple):
        return "; ".join(map(cell_text, cell))
    if isinstance(cell, float) and cell.is_integer():
        return str(int(cell))
    return str(cell).strip()


def heading_named(market: MarketData, name: object) -> str | None:
    headings = list(market.columns)
    found = [h for h in headings if h == name] or [h for h in headings if loose(h) == loose(name)]
    return found[0] if found else None


def column_named(market: MarketData, name: object, rule: str) -> Column:
    """Return a column with the cells of both sides. "a:NAME" and "b:NAME" choose one."""
    if (heading := heading_named(market, name)) is not None:
        return Column.of(market, heading, market.columns[heading])
    text, side = str(name), market.graph.side
    if side is not None and text[:2] in ("a:", "b:"):
        column = column_named(market, text[2:], rule).only(side == (text[0] == "b"))
        return Column(text[:2] + column.title, column.cells, side)
    headings = list(market.columns)
    way_out = ' Add one to the file, or give one as columns={"Team": {"Ann": "red"}}.'
    if headings:
        close = [heading for heading in headings if loose(name) in loose(heading)]
        way_out = did_you_mean(name, headings) or f" It has {_some_of(close or headings)}."
    raise InputError(f"{rule}: the market has no column {quoted(name)}.{way_out}")


def column_of_one_side(market: MarketData, name: object, rule: str) -> Column:
    """Return the people's column of this name or, if they have none, the places'."""
    column = column_named(market, name, rule)
    of_people = column.only(~is_place(market))
    if any(of_people.cells):
        return of_people
    if not any(column.cells):
        raise InputError(f"{rule}: the column {quoted(column.title)} is empty. Choose another.")
    return column


def is_of_places(market: MarketData, column: Column) -> bool:
    first = next((agent for agent, cell in enumerate(column.cells) if cell), None)
    return first is not None and bool(is_place(market)[first])


def column_of_people(market: MarketData, name: object, rule: str) -> Column:
    column = column_of_one_side(market, name, rule)
    if is_of_places(market, column):
        raise InputError(
            f"{rule}: {quoted(column.title)} is a column of the places. Choose one of the people's."
        )
    return column


def _some_of(values: Sequence[str]) -> str:
    return listing([quoted(value) for value in values])


def _split(text: str, between: re.Pattern[str]) -> list[str]:
    return [piece.strip() for piece in between.split(text) if piece.strip()]


def _at_commas(text: str, alone: Collection[str], patterns: Collection[str]) -> list[str]:
    """A comma parts values only where they also stand alone, so "Paris, Texas" stays whole."""
    if "," not in text or (re.fullmatch(r"[-+]?\d+,\d+", text) and not _are_alone(text, alone)):
        return [text]
    pieces = _split(text, re.compile(","))
    known = [
        loose(piece) in alone or _DIGITS.sub("0", loose(piece)) in patterns for piece in pieces
    ]
    return pieces if all(known) or sum(known) > 1 else [text]


def _are_alone(text: str, alone: Collection[str]) -> bool:
    return all(piece in alone for piece in text.split(","))


def _in_range(text: str, numbered: Sequence[tuple[int, str]]) -> list[str]:
    """Read "7-9", or "7", as the other side writes those numbers."""
    if found := _RANGE.fullmatch(text):
        low, high = int(found[2]), int(found[3])
    elif text.isdecimal() and len(text) <= 4:
        low = high = int(text)
    else:
        return [text]
    return [value for number, value in numbered if low <= number <= high] or [text]
