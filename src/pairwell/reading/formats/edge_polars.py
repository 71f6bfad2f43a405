"""The large way to read an edge table. Python sees each distinct cell once, and never a row."""

from collections.abc import Collection, Iterable, Iterator
from io import BytesIO

import numpy as np
import polars as pl

from pairwell.model.building.choices import refuse_too_many
from pairwell.model.forks import uses_polars
from pairwell.reading.files.cells import text_of
from pairwell.reading.files.documents import Document
from pairwell.reading.files.parquet import FAILURES, headings_and_height, refusing_damage
from pairwell.reading.files.table import Table
from pairwell.reading.formats.edge_cells import EdgeCells, Numbers, Texts, numbers_in
from pairwell.reading.formats.opening import is_plain, separator_in

# Text is parsed in pieces of this many bytes, so that only the names are ever held as strings.
_PIECE_SIZE = 1 << 23
_TIDY = "^[!-~]+( [!-~]+)*$"
_QUOTE = ord('"')


class _IrregularError(Exception):
    """Polars might not split this text as Python does."""


@uses_polars
def large_cells(
    document: Document, head: Table, texts: Collection[int], numbers: Collection[int]
) -> EdgeCells | None:
    """Read the rows below the header of `head`, or return None if the text is irregular."""
    if document.kind == "parquet":
        return _parquet_cells(document, texts, numbers)
    separator = separator_in(document)
    if separator == " " or not separator.isascii():
        return None
    data = document.data
    if not is_plain(document, data) or (b"\r" in data and data.count(b"\r") > data.count(b"\r\n")):
        data = document.text.encode(errors="replace")
    top = head.heading_row or 0
    refuse_too_many(data.count(b"\n") - top, f"{document.name} has", "Split the market.")
    try:
        return _cells(_frames(data, top, separator, head.width), texts, numbers, top + 1)
    except (_IrregularError, *FAILURES):
        return None


def parquet_headings(document: Document) -> Table:
    headings, _ = headings_and_height(document.data, document.name)
    return Table(document.name, headings, [()] * len(headings), [])


def _parquet_cells(
    document: Document, texts: Collection[int], numbers: Collection[int]
) -> EdgeCells:
    _, height = headings_and_height(document.data, document.name)
    refuse_too_many(height, f"{document.name} has", "Split the market.")
    with refusing_damage(document.name):
        return _cells([pl.read_parquet(BytesIO(document.data))], texts, numbers, 1)


def _frames(data: bytes, skipped: int, separator: str, width: int) -> Iterator[pl.DataFrame]:
    """Parse the text piece by piece. Empty lines become empty rows, so rows keep their numbers."""
    schema = dict.fromkeys((f"c{column}" for column in range(width)), pl.String)
    header = f"{separator.join(schema)}\n".encode()
    start = 0
    for _ in range(skipped):
        start = _row_end(data, start, start)
    _require_regular_quotes(data[:start], separator)
    while True:
        end = _row_end(data, start, start + _PIECE_SIZE)
        piece = header + data[start:end]
        _require_regular_quotes(piece, separator)
        yield pl.read_csv(piece, separator=separator, schema=schema)
        if end == len(data):
            return
        start = end


def _row_end(data: bytes, start: int, earliest: int) -> int:
    """Return the end of a row that reaches `earliest`. A line end within quotes is none."""
    end = data.find(b"\n", earliest) + 1 or len(data)
    quotes = data.count(b'"', start, end)
    while quotes % 2 and end < len(data):
        start, end = end, data.find(b"\n", end) + 1 or len(data)
        quotes += data.count(b'"', start, end)
    return end


def _require_regular_quotes(rows: bytes, separator: str) -> None:
    """Require each quotation mark to open a cell, to close one, or to be doubled."""
    if b'"' not in rows:
        return
    text = np.frombuffer(b"\n" + rows + b"\n", np.uint8)
    marks = np.flatnonzero(text == _QUOTE)
    neighbours = np.concatenate([text[marks[0::2] - 1], text[marks[1::2] + 1]])
    if len(marks) % 2 or not np.isin(neighbours, [*f'{separator}"\r\n'.encode()]).all():
        raise _IrregularError


def _cells(
    frames: Iterable[pl.DataFrame], texts: Collection[int], numbers: Collection[int], first_row: int
) -> EdgeCells:
    strings: dict[int, list[pl.Series]] = {column: [] for column in texts}
    parts: dict[int, list[Numbers]] = {column: [] for column in numbers}
    height = 0
    for frame in frames:
        for column in texts:
            strings[column].append(frame.to_series(column))
        for column in numbers:
            parts[column].append(_numbers(frame.to_series(column), height))
        height += frame.height
    return EdgeCells(
        {column: _coded(pl.concat(strings.pop(column))) for column in texts},
        {column: _joined(parts.pop(column)) for column in numbers},
        range(first_row, first_row + height),
    )


def _coded(cells: pl.Series) -> Texts:
    """Number the distinct cells in the order of their first rows."""
    rows = cells.alias("cell").to_frame().with_row_index("row")
    first = rows.select(pl.col("row").first().over("cell")).to_series().to_numpy()
    is_first = first == rows["row"].to_numpy()
    distinct = cells.gather(np.flatnonzero(is_first))
    is_tidy = distinct.dtype == pl.String and distinct.fill_null("").str.contains(_TIDY).all()
    texts = distinct.to_list() if is_tidy else [*map(text_of, distinct.to_list())]
    return Texts(texts, (np.cumsum(is_first, dtype=np.int32) - 1)[first])


def _numbers(cells: pl.Series, offset: int) -> Numbers:
    """Convert plain numbers in Polars, and leave every other cell to the rules for small tables."""
    plain = cells if cells.dtype.is_numeric() else cells.cast(pl.String)
    floats = plain.cast(pl.Float64, strict=False)
    if floats.null_count() > plain.null_count():
        plain = plain.str.strip_chars(" ").str.replace(",", ".", literal=True)
        floats = plain.cast(pl.Float64, strict=False)
    values = floats.to_numpy(writable=True)
    rest = np.flatnonzero(~np.isfinite(values))
    if not len(rest):
        return Numbers(values, {})
    values[rest], faults = numbers_in(_coded(cells.gather(rest)))
    return Numbers(values, {offset + int(rest[at]): cell for at, cell in faults.items()})


def _joined(parts: list[Numbers]) -> Numbers:
    faults = {row: cell for part in parts for row, cell in part.faults.items()}
    return Numbers(np.concatenate([part.values for part in parts]), faults)
