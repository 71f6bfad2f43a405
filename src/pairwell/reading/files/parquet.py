"""Parquet files, through Polars."""

import os
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from io import BytesIO
from threading import Lock

import polars as pl

from pairwell.model.errors import InputError, Problem
from pairwell.model.forks import uses_polars
from pairwell.reading.files.cells import text_of

FAILURES = pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError

_STDERR = 2
_REDIRECTING = Lock()


@uses_polars
def headings_and_height(data: bytes, file: str) -> tuple[list[str], int]:
    """Return what the file says that it holds, without reading any row."""
    with refusing_damage(file):
        rows = pl.scan_parquet(BytesIO(data))
        return [*map(text_of, rows.collect_schema())], rows.select(pl.len()).collect().item()


@contextmanager
def refusing_damage(file: str) -> Iterator[None]:
    try:
        with _silenced():
            yield
    except FAILURES:
        message = "this Parquet file is damaged, or holds no plain table. Write it again."
        raise InputError(Problem(message, file)) from None


@contextmanager
def _silenced() -> Iterator[None]:
    """On some damage Polars panics, and Rust prints that straight to the process's stderr."""
    with _REDIRECTING, open(os.devnull, "wb") as nowhere, ExitStack() as undo:
        with suppress(OSError):  # a windowed program has no stderr
            kept = os.dup(_STDERR)
            undo.callback(os.close, kept)
            undo.callback(os.dup2, kept, _STDERR)
            os.dup2(nowhere.fileno(), _STDERR)
        yield
