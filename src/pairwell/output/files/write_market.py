"""A market as an edge table, with its capacities in a second file, or as JSON rankings."""

import os
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from io import BytesIO
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pairwell.model.building.edges import evident_sides
from pairwell.model.escaping import csv_bytes, csv_cell, storable
from pairwell.model.forks import uses_polars
from pairwell.model.graph import Floats
from pairwell.model.market import MarketData
from pairwell.model.messages import Mention, Message
from pairwell.model.words import listing
from pairwell.output.files.replacing import Location, refuse_overwriting, replacing, suffix_of

MARKET_SUFFIXES = (".csv", ".parquet", ".json")

# Up to this many edges, Python is done before Polars has loaded.
_POLARS_FROM = 50_000
_ROWS_AT_ONCE = 1_000_000

# For each column that holds indices, the texts that they stand for.
_Names = dict[str, list[str]]


def save_market(market: MarketData, path: Location) -> list[str]:
    """Write the market, and return notes on what the file does not hold."""
    suffix = suffix_of(path, MARKET_SUFFIXES)
    inputs = [name for name, _ in market.sources]
    refuse_overwriting(path, inputs)
    with ExitStack() as drafts:
        file = drafts.enter_context(replacing(path))
        if suffix == ".json":
            from pairwell.output.files.rankings_json import rankings_json

            file.write(rankings_json(market))
            return _lost_in_rankings(market)
        if suffix == ".csv":
            file.writelines(edge_csv(market))
        else:
            file.write(_parquet(_edge_columns(market), _named(market, storable)))
        file.flush()
        notes = lost_in_edges(market)
        if market.graph.has_capacities:
            companion = f"{os.path.splitext(path)[0]}-capacities.csv"
            refuse_overwriting(companion, inputs)
            drafts.enter_context(replacing(companion)).write(_capacity_csv(market))
            notes.append(
                Message(
                    f"The capacities are in {companion}. Give it with ", Mention("capacities"), "."
                )
            )
    return notes


def edge_csv(market: MarketData) -> Iterator[bytes]:
    """Yield the edge table, a piece at a time."""
    columns = _edge_columns(market)
    cells = _named(market, csv_cell)
    plain = all("".join(texts).isascii() for texts in cells.values())
    yield (",".join(columns) + "\n").encode("ascii" if plain else "utf-8-sig")
    if market.n_edges < _POLARS_FROM:
        texts = (
            map(cells[key].__getitem__ if key in cells else str, values.tolist())
            for key, values in columns.items()
        )
        lines = (",".join(row) + "\n" for row in zip(*texts, strict=True))
        yield "".join(lines).encode()
        return
    for start in range(0, market.n_edges, _ROWS_AT_ONCE):
        yield _csv_rows({k: x[start : start + _ROWS_AT_ONCE] for k, x in columns.items()}, cells)


def lost_in_edges(market: MarketData) -> list[str]:
    notes = []
    alone = np.flatnonzero(~(market.graph.degrees > 0))
    if len(alone):
        notes.append(
            "An edge table has no row for those with no possible partner, so it leaves out "
            f"{listing(market.names.take(alone))}."
        )
    if market.couples is not None:
        notes.append(
            "An edge table cannot hold couples: their members are written as singles. "
            "A .json file keeps them."
        )
    if market.rules:
        notes.append(
            f"An edge table cannot hold rules, so it leaves out {listing(market.rules.given, 99)}. "
            "A .json file keeps them."
        )
    return notes


def _lost_in_rankings(market: MarketData) -> list[str]:
    graph = market.graph
    extras = {"weights": graph.weight, "thresholds": graph.thresholds, "ids": market.edge_ids}
    lost = [title for title, values in extras.items() if values is not None]
    way_out = "A .csv or .parquet file keeps them."
    return [f"Rankings cannot hold the {listing(lost)}. {way_out}"] if lost else []


def _edge_columns(market: MarketData) -> dict[str, NDArray[Any]]:
    graph = market.graph
    numbers = {"score_a": graph.score_a, "score_b": graph.score_b}
    if graph.weight is not None:
        numbers["weight"] = graph.weight
    if graph.thresholds is not None:
        numbers |= graph.thresholds._asdict()
    columns = {"a": graph.a, "b": graph.b} | {k: _compact(v) for k, v in numbers.items()}
    if market.edge_ids is not None:
        columns["id"] = np.arange(graph.m)
    if sides := _sides_to_state(market):
        columns["sides"] = np.full(graph.m, sides, np.int8)
    return columns


def _named(market: MarketData, written: Callable[[object], str]) -> _Names:
    names = list(map(written, market.names.all))
    ids = {} if market.edge_ids is None else {"id": list(map(written, market.edge_ids))}
    return {"a": names, "b": names, **ids}


def _sides_to_state(market: MarketData) -> int | None:
    """Return the number of sides, if a reader would take it to be the other."""
    graph = market.graph
    if graph.side is None:
        return None if evident_sides(graph.n, graph.a, graph.b) is None else 1
    return 2 if market.names.shared_by_sides else None


def _compact(values: Floats) -> NDArray[Any]:
    """Return whole numbers as integers, so that 3 is not written as 3.0."""
    whole = (np.abs(values) <= 2**53).all() and (values == values.round()).all()
    return values.astype(np.int64) if whole else np.ascontiguousarray(values)


@uses_polars
def _csv_rows(columns: dict[str, NDArray[Any]], named: _Names) -> bytes:
    text: str = _frame(columns, named).write_csv(include_header=False, quote_style="never")
    return text.encode()


@uses_polars
def _parquet(columns: dict[str, NDArray[Any]], named: _Names) -> bytes:
    file = BytesIO()
    _frame(columns, named).write_parquet(file)
    return file.getvalue()


def _frame(columns: dict[str, NDArray[Any]], named: _Names) -> Any:
    import polars as pl

    texts = {key: pl.Series(named[key], dtype=pl.String).gather(columns[key]) for key in named}
    return pl.DataFrame(columns | texts)


def _capacity_csv(market: MarketData) -> bytes:
    """List each side that has capacities, without those whom the edge table leaves out."""
    graph = market.graph
    listed = graph.degrees > 0
    if graph.side is not None:
        listed &= np.isin(graph.side, graph.side[graph.capacity != 1])
    lines = (
        f"{csv_cell(market.names.key(agent))},{market.capacity_of(agent)}\n"
        for agent in np.flatnonzero(listed).tolist()
    )
    return csv_bytes("name,capacity\n" + "".join(lines))
