"""The columns of an edge table as arrays: what the small and the large way of reading both make."""

import math
from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from pairwell.model.graph import Floats, Ints
from pairwell.reading.files.cells import number_in
from pairwell.reading.files.table import Table

MOST_REPORTED = 100

_INFINITE = {"inf": math.inf, "infinity": math.inf, "∞": math.inf}


class Texts(NamedTuple):
    """A column of text: row r holds `distinct[codes[r]]`."""

    distinct: Sequence[str]
    codes: Ints


class Numbers(NamedTuple):
    """A column of numbers: NaN where a cell is empty, and -inf where it holds something else."""

    values: Floats
    faults: dict[int, str]  # the first of those other cells, by row


class EdgeCells(NamedTuple):
    texts: dict[int, Texts]
    numbers: dict[int, Numbers]
    row_numbers: Sequence[int]  # as the file's owner counts them


def cells_of(table: Table, texts: Collection[int], numbers: Collection[int]) -> EdgeCells:
    return EdgeCells(
        {column: _coded(table.columns[column]) for column in texts},
        {column: numbers_in(_coded(table.columns[column])) for column in numbers},
        table.numbers,
    )


def numbers_in(texts: Texts) -> Numbers:
    values = np.array([*map(_number, texts.distinct)], np.float64)[texts.codes]
    rows = np.flatnonzero(values == -math.inf)[:MOST_REPORTED].tolist()
    return Numbers(values, {row: texts.distinct[texts.codes[row]] for row in rows})


def _number(cell: str) -> float:
    if not cell:
        return math.nan
    value = number_in(cell)
    return _INFINITE.get(cell.lower().removeprefix("+"), -math.inf) if value is None else value


def _coded(cells: Sequence[str]) -> Texts:
    index = {cell: code for code, cell in enumerate(dict.fromkeys(cells))}
    return Texts(list(index), np.fromiter(map(index.__getitem__, cells), np.int32, len(cells)))
