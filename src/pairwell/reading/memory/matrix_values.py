"""A matrix in memory, from any library, as numbers with the names of its rows and columns."""

import math
from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from pairwell.model.building.choices import refuse_too_many
from pairwell.model.errors import InputError
from pairwell.model.graph import Floats
from pairwell.model.words import quoted

Labels = Sequence[Hashable] | None


class Matrix(NamedTuple):
    title: str  # as messages name it
    values: Floats  # NaN where nothing is given
    rows: Labels
    columns: Labels

    def turned(self) -> "Matrix":
        return Matrix(self.title, self.values.T, self.columns, self.rows)


def matrix_of(given: Any, title: str) -> Matrix:
    cells = math.prod(getattr(given, "shape", ()))
    refuse_too_many(cells // 2, f"The {title} spans", "Use Market.from_edges.")
    rows = columns = None
    if hasattr(given, "columns"):
        given, rows, columns = _frame_parts(given)
    elif hasattr(given, "toarray"):  # a SciPy sparse matrix
        given = given.toarray()
    elif np.ma.is_masked(given):
        given = np.where(given.mask, None, given.data)
    try:
        values = np.array(given, np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(
            f"The {title} must be equally long rows of numbers, with None or NaN for those not "
            f"listed ({error!s:.80}). For lists of choices, use Market.from_rankings."
        ) from None
    if values.ndim != 2 or not values.size:
        raise InputError(f"The {title} has shape {values.shape}. Give one row per agent.")
    for row, column in np.argwhere(np.isinf(values))[:1].tolist():
        raise InputError(
            f"The {title} is infinite in row {quoted(rows[row] if rows else row)}, column "
            f"{quoted(columns[column] if columns else column)}. Give NaN for those not listed."
        )
    return Matrix(title, values, rows, columns)


def _frame_parts(frame: Any) -> tuple[Any, Labels, Labels]:
    """Return a pandas or Polars frame's cells, row names and column names."""
    rows: Labels
    if hasattr(frame, "iloc"):
        rows = None if _is_numbering(frame.index) else frame.index.tolist()
        columns = None if _is_numbering(frame.columns) else frame.columns.tolist()
        if rows is None and frame.size and _are_names(frame.iloc[:, 0].tolist()):
            rows, frame = frame.iloc[:, 0].tolist(), frame.iloc[:, 1:]
            columns = columns and columns[1:]
        return np.where(frame.isna(), np.nan, frame.to_numpy()), rows, columns
    rows = None
    if frame.width and _are_names(frame.to_series(0).to_list()):
        rows, frame = frame.to_series(0).to_list(), frame[:, 1:]
    is_unnamed = all(heading.startswith("column_") for heading in frame.columns)
    # The frame's own `to_numpy` may use Polars' threads, which a forked process lacks.
    columns = [column.to_numpy() for column in frame.get_columns()]
    is_plain = columns and all(
        column.dtype.kind in "iufb" and column.ndim == 1 for column in columns
    )
    return (
        np.column_stack(columns) if is_plain else frame.to_numpy(),
        rows,
        None if is_unnamed else frame.columns,
    )


def _is_numbering(index: Any) -> bool:
    return bool(index.tolist() == list(range(len(index))))


def _are_names(cells: Sequence[Any]) -> bool:
    return all(isinstance(cell, str) for cell in cells)
