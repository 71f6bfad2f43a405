"""Markets from the data frames of pandas and Polars."""

from collections.abc import Hashable, Iterable
from dataclasses import replace
from io import BytesIO
from typing import Any

from pairwell.model.errors import InputError, Problem
from pairwell.model.forks import uses_polars
from pairwell.model.market import MarketData
from pairwell.model.names import Names
from pairwell.reading.files.cells import text_of
from pairwell.reading.files.documents import Document
from pairwell.reading.files.frames import Frame, cell_text, frame_of, table_of, values_in
from pairwell.reading.options import Options
from pairwell.reading.pipeline import market_from, request_for

_LARGE_FROM = 50_000  # rows; beyond this, an edge table is quicker by way of Parquet


def market_from_frames(
    table: Any, second: Any = None, *, capacities: Any = None, couples: Any = None, **given: Any
) -> MarketData:
    options = Options.of(**{k: v for k, v in given.items() if k not in ("roster", "supervisors")})
    frames = [frame_of(table, "the table")]
    if second is not None:
        frames.append(frame_of(second, "the second table"))
    first, *others = (_document(frame, options) for frame in frames)
    if hasattr(capacities, "columns"):
        capacities = _document(frame_of(capacities, "capacities"), Options())
    elif hasattr(capacities, "to_dict"):  # a pandas series
        capacities = capacities.to_dict()
    if hasattr(couples, "columns"):
        couples = _document(frame_of(couples, "couples"), Options())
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
            originals |= _originals(values_in(frame.columns[at], distinct=True))
    names = [originals.get(str(name), name) for name in market.agents]
    sources = tuple(source for source in market.sources if source[0] != frames[0].name)
    return replace(market, names=Names(names, market.graph.side), sources=sources)


def _document(frame: Frame, options: Options) -> Document:
    if not frame.columns or not len(frame.columns[0]):
        raise InputError(Problem("there are no rows. Give at least one.", frame.name))
    if (
        len(frame.columns[0]) >= _LARGE_FROM
        and {"a", "b"} <= set(frame.headings or ())
        and (data := _parquet(frame))
    ):
        return Document(frame.name, data, options)
    return Document.of_table(table_of(frame), options)


@uses_polars
def _parquet(frame: Frame) -> bytes | None:
    import polars as pl

    def series(column: Any) -> Any:
        if isinstance(column, pl.Series):
            return column
        is_plain = getattr(column.dtype, "char", "O") != "O"
        return column.to_numpy() if is_plain else [*map(cell_text, values_in(column))]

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


def _originals(values: Iterable[Any]) -> dict[str, Hashable]:
    """Return what each name was before it became text."""
    flat = (each for value in values for each in (value if isinstance(value, list) else [value]))
    return {
        text_of(value): int(value) if isinstance(value, float) and value.is_integer() else value
        for value in flat
        if isinstance(value, Hashable) and not isinstance(value, str | None)
    }
