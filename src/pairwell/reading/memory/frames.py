"""Data frames from pandas and Polars, and Parquet files."""

import re
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from io import BytesIO
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from pairwell.model.errors import InputError, Problem
from pairwell.model.forks import uses_polars
from pairwell.model.market import MarketData
from pairwell.model.names import Names
from pairwell.reading.files.cells import text_of
from pairwell.reading.files.documents import Document
from pairwell.reading.files.table import Table, refuse_too_many_cells
from pairwell.reading.options import Options
from pairwell.reading.pipeline import market_from, request_for

_LARGE_FROM = 50_000  # rows; beyond this, an edge table is quicker by way of Parquet


class _Frame(NamedTuple):
    """What matters of either library's frame. A pandas index is among the columns."""

    name: str
    headings: Sequence[Hashable] | None
    columns: Sequence[Any]  # each has `to_list`


def market_from_frames(
    table: Any, second: Any = None, *, capacities: Any = None, couples: Any = None, **given: Any
) -> MarketData:
    options = Options.of(**{k: v for k, v in given.items() if k not in ("roster", "supervisors")})
    frames = [_frame(table, "the table")]
    if second is not None:
        frames.append(_frame(second, "the second table"))
    first, *others = (_document(frame, options) for frame in frames)
    if hasattr(capacities, "columns"):
        capacities = _document(_frame(capacities, "capacities"), Options())
    elif hasattr(capacities, "to_dict"):  # a pandas series
        capacities = capacities.to_dict()
    if hasattr(couples, "columns"):
        couples = _document(_frame(couples, "couples"), Options())
    given = {"needs_choices": False, "capacities": capacities, "couples": couples, **given}
    request = request_for(first, next(iter(others), None), **given)
    market = market_from(request)

    originals: dict[str, Hashable] = {}
    for frame in reversed(frames):
        _, roles = request.used.get(frame.name, (None, {}))
        naming = [
            at
            for at, role in roles.items()
            if role in ("name", "choice") and at < len(frame.columns)
        ]
        originals |= _originals(frame.headings or ())
        for at in naming:
            originals |= _originals(_values(frame.columns[at], distinct=True))
    names = [originals.get(str(name), name) for name in market.agents]
    sources = tuple(source for source in market.sources if source[0] != frames[0].name)
    return replace(market, names=Names(names, market.graph.side), sources=sources)


@uses_polars
def table_from_parquet(data: bytes, file: str) -> Table:
    import polars as pl

    from pairwell.reading.files.parquet import headings_and_height, refusing_damage

    headings, height = headings_and_height(data, file)
    refuse_too_many_cells(height, len(headings), file)
    with refusing_damage(file):
        return _table(_frame(pl.read_parquet(BytesIO(data)), file))


@uses_polars
def _collected(frame: Any) -> Any:
    return frame.collect()


def _frame(frame: Any, name: str) -> _Frame:
    if hasattr(frame, "collect") and hasattr(frame, "collect_schema"):  # a lazy Polars frame
        frame = _collected(frame)
    if hasattr(frame, "get_columns"):
        headless = all(heading.startswith("column_") for heading in frame.columns)
        return _Frame(name, None if headless else frame.columns, frame.get_columns())
    if not hasattr(frame, "iloc") or not hasattr(frame, "columns"):
        raise InputError(
            f"Expected a pandas or Polars data frame, not {type(frame).__name__}. "
            "For a file use pairwell.read, and for a dictionary Market.from_rankings."
        )
    index, headings = frame.index, list(frame.columns)
    columns = [frame.iloc[:, at] for at in range(len(headings))]
    numbered = all(isinstance(heading, Integral) for heading in headings)
    is_matrix = numbered and all(column.dtype.kind in "iufb" for column in columns)
    if numbered and not is_matrix:
        is_matrix = headings != list(range(len(headings)))
    # An index of row numbers is no column, except in a matrix whose agents are numbers.
    if any(index.names) or index.dtype.kind not in "iu" or is_matrix:
        columns[:0] = [index.get_level_values(level) for level in range(index.nlevels)]
        headings[:0] = [title or frame.columns.name or "" for title in index.names]
    return _Frame(name, None if numbered and not is_matrix else headings, columns)


def _document(frame: _Frame, options: Options) -> Document:
    if not frame.columns or not len(frame.columns[0]):
        raise InputError(Problem("there are no rows. Give at least one.", frame.name))
    if (
        len(frame.columns[0]) >= _LARGE_FROM
        and {"a", "b"} <= set(frame.headings or ())
        and (data := _parquet(frame))
    ):
        return Document(frame.name, data, options)
    return Document.of_table(_table(frame), options)


@uses_polars
def _parquet(frame: _Frame) -> bytes | None:
    import polars as pl

    def series(column: Any) -> Any:
        if isinstance(column, pl.Series):
            return column
        is_plain = getattr(column.dtype, "char", "O") != "O"
        return column.to_numpy() if is_plain else [*map(_text, _values(column))]

    headings = [*map(str, frame.headings or ())]
    if len(set(headings)) < len(headings):
        return None
    buffer = BytesIO()
    columns = dict(zip(headings, map(series, frame.columns), strict=True))
    try:
        pl.DataFrame(columns).write_parquet(buffer, compression="uncompressed")
    except pl.exceptions.PolarsError:
        return None
    return buffer.getvalue()


def _table(frame: _Frame) -> Table:
    height = len(frame.columns[0]) if frame.columns else 0
    refuse_too_many_cells(height, len(frame.columns), frame.name)
    columns = [[*map(_text, _values(column))] for column in frame.columns]
    # pandas makes up a heading for a column that had none.
    headings = [
        re.sub(r"^Unnamed: \d+$", "", _text(h)) for h in frame.headings or [""] * len(columns)
    ]
    table = Table(
        frame.name, headings, columns, range(1, height + 1), 0 if frame.headings else None
    )
    return table.keeping([row for row, (_, cells) in enumerate(table.rows()) if any(cells)])


def _values(column: Any, distinct: bool = False) -> list[Any]:
    """Return a column's values, with None for each kind of missing value."""
    column = column.drop_duplicates() if distinct and hasattr(column, "isna") else column
    values = column.to_list()
    if not hasattr(column, "isna"):
        # Polars' own `unique` may use its threads, which a forked process lacks.
        return list(dict.fromkeys(values) if distinct and not column.dtype.is_nested() else values)
    return [
        None if missing else value for value, missing in zip(values, column.isna(), strict=True)
    ]


def _text(value: Any) -> str:
    if isinstance(value, list | np.ndarray):  # choices best first, in which a list is a tie
        places = (entry if isinstance(entry, list) else [entry] for entry in value)
        return "".join(f"{', '.join(map(text_of, tie))};" for tie in places)
    return text_of(value)


def _originals(values: Iterable[Any]) -> dict[str, Hashable]:
    """Return what each name was before it became text."""
    flat = (each for value in values for each in (value if isinstance(value, list) else [value]))
    return {
        text_of(value): int(value) if isinstance(value, float) and value.is_integer() else value
        for value in flat
        if isinstance(value, Hashable) and not isinstance(value, str | None)
    }
