"""Tables from the data frames of pandas and Polars, and from Parquet files."""

import re
from collections.abc import Hashable, Sequence
from io import BytesIO
from numbers import Integral
from typing import Any, NamedTuple

import numpy as np

from pairwell.model.errors import InputError
from pairwell.model.forks import uses_polars
from pairwell.reading.files.cells import text_of
from pairwell.reading.files.table import Table, refuse_too_many_cells


class Frame(NamedTuple):
    """What matters of either library's frame. A pandas index is among the columns."""

    name: str
    headings: Sequence[Hashable] | None
    columns: Sequence[Any]  # each has `to_list`


@uses_polars
def table_from_parquet(data: bytes, file: str) -> Table:
    import polars as pl

    from pairwell.reading.files.parquet import headings_and_height, refusing_damage

    headings, height = headings_and_height(data, file)
    refuse_too_many_cells(height, len(headings), file)
    with refusing_damage(file):
        return table_of(frame_of(pl.read_parquet(BytesIO(data)), file))


@uses_polars
def _collected(frame: Any) -> Any:
    return frame.collect()


def frame_of(frame: Any, name: str) -> Frame:
    if hasattr(frame, "collect") and hasattr(frame, "collect_schema"):  # a lazy Polars frame
        frame = _collected(frame)
    if hasattr(frame, "get_columns"):
        headless = all(heading.startswith("column_") for heading in frame.columns)
        return Frame(name, None if headless else frame.columns, frame.get_columns())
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
    return Frame(name, None if numbered and not is_matrix else headings, columns)


def table_of(frame: Frame) -> Table:
    height = len(frame.columns[0]) if frame.columns else 0
    refuse_too_many_cells(height, len(frame.columns), frame.name)
    columns = [[*map(cell_text, values_in(column))] for column in frame.columns]
    # pandas makes up a heading for a column that had none.
    headings = [
        re.sub(r"^Unnamed: \d+$", "", cell_text(h)) for h in frame.headings or [""] * len(columns)
    ]
    table = Table(
        frame.name, headings, columns, range(1, height + 1), 0 if frame.headings else None
    )
    return table.keeping([row for row, (_, cells) in enumerate(table.rows()) if any(cells)])


def values_in(column: Any, distinct: bool = False) -> list[Any]:
    """Return a column's values, with None for each kind of missing value."""
    column = column.drop_duplicates() if distinct and hasattr(column, "isna") else column
    values = column.to_list()
    if not hasattr(column, "isna"):
        # Polars' own `unique` may use its threads, which a forked process lacks.
        return list(dict.fromkeys(values) if distinct and not column.dtype.is_nested() else values)
    return [
        None if missing else value for value, missing in zip(values, column.isna(), strict=True)
    ]


def cell_text(value: Any) -> str:
    if isinstance(value, list | np.ndarray):  # choices best first, in which a list is a tie
        places = (entry if isinstance(entry, list) else [entry] for entry in value)
        return "".join(f"{', '.join(map(text_of, tie))};" for tie in places)
    return text_of(value)
