"""A market from arrays of choices."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from pairwell.model.building.choices import Choices, build_market, refuse_too_many
from pairwell.model.complete import CompleteGraph
from pairwell.model.errors import InputError
from pairwell.model.graph import Ints, Preferences
from pairwell.model.market import MarketData
from pairwell.model.names import Names


def market_from_lists(
    array: Any, second: Any, capacities: Mapping[Any, Any] | None, unlisted: str
) -> MarketData:
    tables = [_table(rows) for rows in ([array] if second is None else [array, second])]
    if second is None and capacities is None and unlisted in ("refuse", "last"):
        n, width = tables[0].shape
        refuse_too_many(n * width // 2, "The lists hold up to", "Shorten them.")
        if complete := CompleteGraph.of(tables[0]):
            return MarketData(complete, Names(np.arange(n), None))
    counts = [len(table) for table in tables]
    offsets = [0, counts[0]][: len(tables)]
    longest = max(table.shape[1] for table in tables)
    parts = []
    for table, own, others, other_offset in zip(
        tables, offsets, reversed(counts), reversed(offsets), strict=True
    ):
        _refuse_strangers(table, others)
        who, rank = np.nonzero(table >= 0)
        parts.append((who + own, table[who, rank].astype(np.int32) + other_offset, longest - rank))
    preferences = Preferences(*(np.concatenate(column) for column in zip(*parts, strict=True)))
    names = [name for count in counts for name in range(count)]
    first_side = None if second is None else counts[0]
    return build_market(Choices(names, preferences, first_side, capacities), unlisted)


def _table(rows: Any) -> Ints:
    way_out = "Give one row of agents' numbers per agent, best first, padded with -1."
    try:
        if isinstance(rows, list | tuple) and rows:
            width = max(map(len, rows))
            rows = [[*row, *[-1] * (width - len(row))] for row in rows]
        table = np.asarray(rows)
    except (TypeError, ValueError):
        raise InputError(f"The lists are not a table of numbers. {way_out}") from None
    if table.ndim != 2:
        raise InputError(f"The lists have shape {table.shape}. {way_out}")
    if table.dtype.kind == "f" and np.isfinite(table).all() and (table == table.round()).all():
        table = table.astype(np.int64)
    if table.dtype.kind not in "iu":
        raise InputError(f"The lists hold values that are not whole numbers. {way_out}")
    return table


def _refuse_strangers(table: Ints, others: int) -> None:
    if (
        table.min(initial=0) >= -1
        and table.max(initial=-1 if table.dtype.kind == "i" else 0) < others
    ):
        return
    row, column = np.argwhere((table < -1) | (table >= others))[0]
    raise InputError(
        f"Row {row}, column {column} of the lists names agent {table[row, column]}, but they are "
        f"numbered 0 to {others - 1}. Subtract 1 if yours count from 1, and transpose the array "
        "if it has one column per agent."
    )
