"""The edge table: one row per possible pairing."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pairwell.model.building.edges import market_from_ends
from pairwell.model.errors import InputError, Problem
from pairwell.model.escaping import unescape
from pairwell.model.graph import Bools, Floats, Ints
from pairwell.model.market import MarketData
from pairwell.model.messages import Aside, Mention, Message
from pairwell.model.words import counted, listing, quoted
from pairwell.reading.files.table import Table
from pairwell.reading.formats.edge_cells import MOST_REPORTED, EdgeCells, Texts, cells_of
from pairwell.reading.formats.edge_header import (
    NUMBERS,
    PREFERENCES,
    TEXTS,
    EdgeHeader,
    columns_of,
    under_edge_header,
)
from pairwell.reading.formats.edge_names import ends_of
from pairwell.reading.formats.edge_unlisted import with_unlisted_last
from pairwell.reading.noise import without_noise
from pairwell.reading.options import Options
from pairwell.reading.reader import Request
from pairwell.reading.spelling import corrected

_ROLES = {"a": "name", "b": "choice", "id": "id"}


@dataclass(frozen=True)
class _Rows:
    """The rows that are pairings: all but the empty ones."""

    table: Table
    columns: dict[str, int]
    cells: EdgeCells
    is_escaped: bool  # whether an apostrophe may guard a cell against being run as a formula

    @cached_property
    def kept(self) -> Bools:
        marks = [_is_filled(texts) for texts in self.cells.texts.values()]
        marks += [~np.isnan(numbers.values) for numbers in self.cells.numbers.values()]
        kept: Bools = np.logical_or.reduce(marks)
        return kept

    def texts(self, key: str) -> Texts:
        distinct, codes = self.cells.texts[self.columns[key]]
        if self.is_escaped:
            distinct = [unescape(cell).strip() if cell[:1] == "'" else cell for cell in distinct]
        return Texts(distinct, codes if self.kept.all() else codes[self.kept])

    def numbers(self, key: str) -> Floats:
        values = self.cells.numbers[self.columns[key]].values
        return values if self.kept.all() else values[self.kept]

    @cached_property
    def _row_of_edge(self) -> Ints:
        return np.flatnonzero(self.kept)

    def at_edge(self, edge: int, key: str, cause: str) -> Problem:
        # A fault in an absent gamma lies in its delta.
        column = self.columns.get(key, self.columns.get(key.replace("gamma", "delta")))
        return self.at_row(int(self._row_of_edge[edge]), column, cause)

    def at_row(self, row: int, column: int | None, cause: str) -> Problem:
        return replace(self.table.problem(cause, None, column), row=self.cells.row_numbers[row])

    def first(self, marked: Bools) -> list[int]:
        rows: list[int] = np.flatnonzero(marked & self.kept)[:MOST_REPORTED].tolist()
        return rows


def read_edge_table(request: Request, header: EdgeHeader) -> MarketData:
    if request.second is not None:
        message = "an edge table holds the whole market. Give it without a second file"
        raise InputError(
            header.table.problem(
                Message(message, Aside("capacities go in ", Mention("capacities")), ".")
            )
        )
    rows, options = _rows(request, header), request.options
    for key, column in rows.columns.items():
        request.use(rows.table, _ROLES.get(key, "score"), [column])
    if problems := sorted(_faults(rows), key=lambda problem: problem.row or 0):
        raise InputError(*problems)
    if not rows.kept.any():
        raise InputError(rows.table.problem("there is no row below the header. Add the pairings."))
    two_sided = _declared_sides(rows) if options.two_sided is None else options.two_sided
    first, second = (_meant(rows, end, options) for end in "ab")
    names, a, b, side, notes = ends_of(first, second, two_sided)
    numbers = _scores(rows, options.best) | _optional_numbers(rows)
    market = market_from_ends(names, a, b, side, numbers, None, rows.at_edge)
    market = replace(market, edge_ids=_ids(rows))
    market = market.noting(*_how_read(rows, market, options.best), *notes)
    if options.unlisted == "last":
        return with_unlisted_last(market, rows.table.file)
    return market


def _rows(request: Request, header: EdgeHeader) -> _Rows:
    table, columns = header.table, columns_of(header.table)
    texts = [columns[key] for key in TEXTS if key in columns] + [*_beyond_header(table)]
    numbers = [columns[key] for key in NUMBERS if key in columns]
    cells: EdgeCells | None
    if header.is_whole:
        cells = cells_of(table, texts, numbers)
    else:
        from pairwell.reading.formats.edge_polars import large_cells

        cells = large_cells(request.first, table, texts, numbers)
    if cells is None:
        (whole,) = request.first.tables
        return _rows(request, EdgeHeader(under_edge_header(whole) or whole, is_whole=True))
    return _Rows(table, columns, cells, request.first.kind == "text")


def _meant(rows: _Rows, end: str, options: Options) -> Texts:
    typed = rows.texts(end)
    meant = Texts(corrected(typed.distinct, options.corrections), typed.codes)
    if options.corrections and not (named := _is_filled(meant)).all():
        cause = Message(
            Mention("corrections"), " cannot leave a name out of an edge table. Remove its rows."
        )
        raise InputError(rows.at_edge(int(named.argmin()), end, cause))
    return meant


def _beyond_header(table: Table) -> range:
    return range(max(c for c, heading in enumerate(table.headings) if heading) + 1, table.width)


def _is_filled(texts: Texts) -> Bools:
    return np.fromiter(map(bool, texts.distinct), bool)[texts.codes]


def _faults(rows: _Rows) -> Iterator[Problem]:
    for key, column in rows.columns.items():
        if key in NUMBERS:
            yield from _faulty_numbers(rows, key, column)
        elif key != "id":
            for row in rows.first(~_is_filled(rows.cells.texts[column])):
                yield rows.at_row(row, column, "the name is missing. Give it, or remove the row.")
    for column in _beyond_header(rows.table)[:1]:
        stray = [_is_filled(rows.cells.texts[c]) for c in range(column, rows.table.width)]
        for row in rows.first(np.logical_or.reduce(stray)):
            yield rows.at_row(
                row,
                None,
                "this row has more cells than the header. Put quotation marks around a cell that "
                "holds the separator, or give the last column a heading.",
            )


def _faulty_numbers(rows: _Rows, key: str, column: int) -> Iterator[Problem]:
    values, faults = rows.cells.numbers[column]
    optional = key not in (*PREFERENCES, "weight")
    for row in rows.first(values == -np.inf if optional else ~np.isfinite(values)):
        if np.isnan(values[row]):
            cause = "the number is missing. Give one, or remove the row."
        elif row in faults:
            cause = f"{quoted(faults[row])} is not a number. Give one, or remove the row."
        else:
            cause = "this is infinite, as only a threshold may be. Give a number."
        yield rows.at_row(row, column, cause)


def _declared_sides(rows: _Rows) -> bool | None:
    if "sides" not in rows.columns:
        return None
    sides = rows.numbers("sides")
    given = np.flatnonzero(~np.isnan(sides))
    wrong = given[(sides[given] != sides[given[:1]]) | ~np.isin(sides[given], (1, 2))]
    if len(wrong):
        cause = "give the same value in every row: 1 for one pool, or 2 for two sides."
        raise InputError(rows.at_edge(int(wrong[0]), "sides", cause))
    return bool(sides[given[0]] == 2) if len(given) else None


def _scores(rows: _Rows, best: str | None) -> dict[str, Floats]:
    """Return each end's scores. Of ranks up to r, the first scores r and the last scores 1."""
    keys = {key[-1]: key for key in PREFERENCES if key in rows.columns}
    given = {end: without_noise(rows.numbers(key)) for end, key in keys.items()}
    ranked = [end for end, key in keys.items() if _low_is_good(key, best)]
    worst = max((given[end].max() for end in ranked), default=0)
    return {f"score_{end}": worst + 1 - given[end] if end in ranked else given[end] for end in "ab"}


def _low_is_good(key: str, best: str | None) -> bool:
    return best == "low" if best else key.startswith("rank")


def _optional_numbers(rows: _Rows) -> dict[str, Floats]:
    """An empty threshold is as if its column were absent: any gain for γ, and γ for δ."""
    numbers = {"weight": rows.numbers("weight")} if "weight" in rows.columns else {}
    for end in "ab":
        default: Floats | float = 0.0
        for key in f"gamma_{end}", f"delta_{end}":
            if key in rows.columns and not np.isnan(values := rows.numbers(key)).all():
                numbers[key] = default = np.where(np.isnan(values), default, values)
    return numbers


def _ids(rows: _Rows) -> tuple[str, ...] | None:
    if "id" not in rows.columns:
        return None
    distinct, codes = rows.texts("id")
    return tuple(np.array(distinct, object)[codes].tolist())


def _how_read(rows: _Rows, market: MarketData, best: str | None) -> Iterator[str]:
    table, columns = rows.table, rows.columns
    where = "in one pool" if market.graph.side is None else "between two sides"
    good = dict.fromkeys(
        f"{'low' if _low_is_good(key, best) else 'high'} {key[:-2]}s"
        for key in PREFERENCES
        if key in columns
    )
    yield (
        f"Read {table.file} as an edge table: {counted(market.n_edges, 'possible pairing')} "
        f"{where}; {listing([*good])} are good."
    )
    unused = [h for c, h in enumerate(table.headings) if h and c not in columns.values()]
    if unused:
        yield f"Columns not used: {listing([*map(quoted, unused)])}."
