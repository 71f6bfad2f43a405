"""Reading a result back: one that pairwell saved, or a table of pairs from anywhere."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pairwell.model.errors import InputError, Problem
from pairwell.model.escaping import storable, tidy, unescape
from pairwell.model.market import MarketData
from pairwell.model.names import loose
from pairwell.model.stored import PAIRS_SHEET, RESULT_FORMAT, SETTINGS_SHEET, setting_value
from pairwell.model.words import listing, quoted
from pairwell.reading.files.cells import number_in
from pairwell.reading.files.documents import Document, Source, load
from pairwell.reading.files.table import Table
from pairwell.reading.options import Options
from pairwell.reading.plans import plan_in

_MOST_REPORTED = 100
_CONTENTS = ("matches", "groups", "slots")
_KINDS: dict[str, type] = {
    "goal": str,
    "options": dict,
    "read_options": dict,
    "rules": dict,
    "capacity_changes": dict,
    "sources": list,
}


@dataclass(frozen=True)
class SavedResult:
    """A file whose `settings` say how to read the market that its pairs then refer to."""

    settings: dict[str, Any]  # whichever keys of a result's JSON the file holds
    parsed: Any = None  # the content of a JSON file
    tables: Sequence[Table] = ()
    escaped: bool = True

    def matching(self, market: MarketData, *, strangers: bool = False) -> tuple[Any, list[str]]:
        """Return the matching in a form that `check` takes, and notes on how it was read.

        With `strangers`, a name that the market does not have is no error.
        """
        if not self.tables:
            return self.parsed, []
        readers = [_PairTable(table, market, self.escaped, strangers) for table in self.tables]
        matches = [match for reader in readers for match in reader.matches()]
        if problems := [problem for reader in readers for problem in reader.problems]:
            raise InputError(*problems)
        notes = [note for reader in readers for note in reader.notes]
        if unused := [f"{m['a']} + {m['b']}" for m in matches if m["share"] == 0]:
            notes.append(f"With a share of 0, these count as no pair: {listing(unused, 3)}.")
        found = {"format": RESULT_FORMAT, **self.settings, "matches": matches}
        trio = [joined for reader in readers for joined in reader.trio]
        return found | ({"trio": trio} if trio else {}), notes


def read_result(source: Source) -> SavedResult:
    return saved_result(load(source))


def is_report(document: Document) -> bool:
    return bool(re.match(r"\s*<(!doctype|html)", document.text, re.IGNORECASE))


def saved_result(document: Document) -> SavedResult:
    start = document.text.lstrip()[:1]
    if start == "{" or (start == "[" and not document.name.lower().endswith(".csv")):
        parsed = _parsed(document.text, document)
        parts = [parsed.get(key) for key in _CONTENTS] if isinstance(parsed, dict) else []
        is_result = any(isinstance(part, list) for part in parts)
        return SavedResult(_validated(parsed if is_result else {}, document), parsed)
    if is_report(document):
        raise document.error("a report cannot be read back. Use the .json, .csv or .xlsx result.")

    settings, own = stored_settings(document), _sheets(document, PAIRS_SHEET)
    if not own and (plan := plan_in(document, settings)) is not None:
        return SavedResult(plan, plan)
    return SavedResult(settings, None, own or document.tables[:1], escaped=not own)


def stored_settings(document: Document) -> dict[str, Any]:
    """Return what a workbook's sheet of settings, or a CSV file's column of them, holds."""
    first = document.tables[0]
    settings = _sheet_settings(_sheets(document, SETTINGS_SHEET))
    if (column := first.find("settings")) is not None and any(first.columns[column]):
        settings = _parsed(max(first.columns[column]), document)
    return _validated(settings, document)


def _parsed(text: str, document: Document) -> Any:
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        cause = error if isinstance(error, ValueError) else "nested too deeply"
        raise document.error(f"its JSON is damaged ({cause}). Save the result again.") from None


def _sheets(document: Document, title: str) -> list[Table]:
    """Return the sheet of this title, and those in which it goes on."""
    return [table for table in document.tables if re.fullmatch(rf"{title}( \d+)?", table.sheet)]


def _sheet_settings(tables: list[Table]) -> dict[str, Any]:
    settings: dict[str, Any] = {"sources": []}
    for _, (setting, *parts) in (row for table in tables for row in table.rows()):
        key, dot, name = setting.partition(".")
        value = setting_value("".join(parts))
        if key == "source":
            settings["sources"].append(value)
        elif dot and isinstance(settings.setdefault(key, {}), dict):
            settings[key][name] = value
        elif key in ("format", "goal", "seed", "edited"):
            settings[key] = value
    return settings


def _validated(settings: Any, document: Document) -> dict[str, Any]:
    way_out = "Solve again, and save the result unchanged."
    if not isinstance(settings, dict):
        raise document.error(f"the settings are damaged. {way_out}")
    version = settings.get("format", RESULT_FORMAT)
    if isinstance(version, int) and version > RESULT_FORMAT:
        raise document.error(f"a later pairwell saved this, in format {version}. Upgrade pairwell.")
    for key, kind in _KINDS.items():
        if not isinstance(settings.get(key, kind()), kind):
            raise document.error(f"its {quoted(key)} is damaged. {way_out}")
    try:
        Options.of(**settings.get("read_options", {}))
    except InputError as error:
        raise document.error(f'its "read_options" cannot be used. {error}') from None
    return settings


class _PairTable:
    """The matches in one table. A row with one name is someone unmatched."""

    def __init__(self, table: Table, market: MarketData, escaped: bool, strangers: bool) -> None:
        self.problems: list[Problem] = []
        self.notes: list[str] = []
        self.trio: list[dict[str, Any]] = []
        self._market, self._escaped, self._strangers = market, escaped, strangers
        self._share, self._edge = table.find("share"), table.find("edge")
        self._joiner = table.find("joined_by")
        a, b = table.find("a", "name"), table.find("b", "partner")
        if a is not None and b is not None and table.width > 2:
            self._ends = a, b
        elif table.width == 2:
            self._ends = (a, b) if a is not None and b is not None else (0, 1)
            if self._starts_with_a_pair(table):
                table = table.headless()
            elif a is None or b is None:
                self.notes.append(f"Row {table.heading_row} of {table.file} was taken as headings.")
        else:
            message = "a result needs two columns of names, or else the headings a and b on them."
            raise InputError(Problem(message, table.file))
        self._table = table

    def matches(self) -> Iterator[dict[str, Any]]:
        # A plain list may give each pair from both ends.
        once = self._edge is None and self._share is None
        once = once and not self._market.names.shared_by_sides
        seen = set()
        for row in range(self._table.height):
            if len(self.problems) >= _MOST_REPORTED:
                return
            if not all(self._table.columns[column][row] for column in self._ends):
                continue
            share, edge = (self._number(row, column) for column in (self._share, self._edge))
            edge = int(edge) if edge is not None and edge.is_integer() else None
            a, b = (self._name(row, end, edge) for end in (0, 1))
            if once:
                pair = tuple(tuple(self._market.names.find(name)) or name for name in (a, b))
                if pair[::-1] in seen:
                    continue
                seen.add(pair)
            if self._joiner is not None and (cell := self._table.columns[self._joiner][row]):
                joiner = unescape(cell) if self._escaped else cell
                self.trio.append({"name": joiner, "joins": a, "and": b})
            yield {"a": a, "b": b, "share": 1.0 if share is None else share, "edge": edge}

    def _starts_with_a_pair(self, table: Table) -> bool:
        known = [bool(self._market.names.find(unescape(cell))) for cell in table.headings]
        if [*table.headings] == ["a", "b"]:
            # People may be called a and b too, but would not be listed twice.
            return all(known) and not any({"a", "b"} & {*column} for column in table.columns)
        return any(known)

    def _name(self, row: int, end: int, edge: int | None) -> Any:
        graph, names = self._market.graph, self._market.names
        cell = self._table.columns[self._ends[end]][row]
        text = unescape(cell) if self._escaped else cell
        if edge is not None and 0 <= edge < graph.m:
            # The edge tells apart names that a cell cannot, such as 1 and "1".
            name = names[graph.ends(np.array([edge]))[end][0]]
            if text == str(name) or loose(text) == loose(tidy(storable(name))):
                return name
        try:
            if not self._strangers and not names.find(text):
                names.index(text)
        except InputError as error:
            self.problems.append(self._table.problem(str(error), row, self._ends[end]))
        return text

    def _number(self, row: int, column: int | None) -> float | None:
        cell = "" if column is None else self._table.columns[column][row]
        value = number_in(cell) if cell else None
        if cell and value is None:
            message = f"{quoted(cell)} is not a number. Give one, or leave the cell empty."
            self.problems.append(self._table.problem(message, row, column))
        return value
