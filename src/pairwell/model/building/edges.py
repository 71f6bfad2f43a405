"""A market from one entry per possible pairing."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from pairwell.model.building.capacities import capacity_array, stated_capacities
from pairwell.model.building.choices import refuse_too_many
from pairwell.model.building.thresholds import Locate, edge_thresholds
from pairwell.model.errors import InputError, Problem
from pairwell.model.graph import Bools, Floats, Graph, Ints
from pairwell.model.market import MarketData
from pairwell.model.messages import Aside, Mention, Message
from pairwell.model.names import Names
from pairwell.model.words import quoted

_MOST_REPORTED = 100

Labels = Sequence[Hashable] | Ints


def _at_edge(edge: int, column: str, cause: str) -> Problem:
    return Problem(f"edge {edge}, {column}: {cause}")


def market_from_edges(
    a: Iterable[Any],
    b: Iterable[Any],
    numbers: Mapping[str, Any],
    capacities: Mapping[Any, Any] | None,
    two_sided: bool | None,
    agents: Iterable[Any] = (),
) -> MarketData:
    first, second, extra = _column("a", a), _column("b", b), _column("agents", agents)
    if len(first) != len(second):
        raise InputError(
            f"a has {len(first):,} names and b has {len(second):,}. Give one of each per pairing."
        )
    refuse_too_many(len(first), "There are", "Split the market.")
    if two_sided:
        labels_a, (ends_a, _) = _numbered(first, extra)
        labels_b, (ends_b,) = _numbered(second)
        both = labels_a, labels_b
        labels: Labels = [*Names(both[0], None).all, *Names(both[1], None).all]
        side = np.arange(len(labels)) >= len(labels_a)
        return market_from_ends(labels, ends_a, ends_b + len(labels_a), side, numbers, capacities)
    labels, (ends_a, ends_b, _) = _numbered(first, second, extra)
    sides = None if two_sided is False else evident_sides(len(labels), ends_a, ends_b)
    return market_from_ends(labels, ends_a, ends_b, sides, numbers, capacities)


def market_from_ends(
    labels: Labels,
    a: Ints,
    b: Ints,
    side: Bools | None,
    numbers: Mapping[str, Any],
    capacities: Mapping[Any, Any] | None = None,
    locate: Locate = _at_edge,
) -> MarketData:
    """Build a market from edges whose ends are already indices into `labels`.

    `numbers` maps score_a, score_b and the optional columns to one value per edge, or one for all.
    """
    n, m = len(labels), len(a)
    if n == 0:
        raise InputError("The market has nobody in it. Give at least one pairing.")
    names = Names(labels, side)
    problems = [
        locate(edge, "b", f"{quoted(names[a[edge]])} is paired with themselves. " + _SELF_WAY_OUT)
        for edge in np.flatnonzero(a == b)[:_MOST_REPORTED].tolist()
    ]
    columns = {
        name: _numbers(name, values, m, locate, problems)
        for name, values in numbers.items()
        if values is not None or name.startswith("score")
    }
    if problems:
        raise InputError(*problems)
    stated = stated_capacities(capacities, names, side)
    graph = Graph(
        n,
        np.ascontiguousarray(a, np.int32),
        np.ascontiguousarray(b, np.int32),
        columns["score_a"],
        columns["score_b"],
        capacity_array(stated, n),
        side,
        columns.get("weight"),
        edge_thresholds(columns, m, locate),
    )
    return MarketData(graph, names, stated_capacities=stated)


_SELF_WAY_OUT = Message(
    "Remove the pairing or, if a and b are two sides that share names, say so with ",
    Mention("two_sided", True),
    Aside("two_sided=True"),
    ".",
)


def evident_sides(n: int, a: Ints, b: Ints) -> Bools | None:
    """Mark the agents in `b`, if none of them is in `a` as well."""
    side = np.zeros(n, bool)
    # In one pool, the first few edges nearly always settle it.
    for stop in 10_000, len(a):
        side[b[:stop]] = True
        if side[a[:stop]].any():
            return None
    return side if len(a) else None


def _column(title: str, values: Any) -> Any:
    """Return an array of integers, or else a list."""
    if isinstance(values, str | bytes | Mapping) or not isinstance(values, Iterable):
        raise InputError(f"{title} is {values!r:.60}. Give a list or array of names.")
    if not hasattr(values, "__array__"):
        return list(values)
    array = np.asarray(values)
    if array.ndim != 1:
        raise InputError(f"{title} has shape {array.shape}. Give one name per pairing.")
    return array if array.dtype.kind in "iu" else array.tolist()


def _numbered(*columns: Any) -> tuple[Labels, list[Ints]]:
    """Return the distinct names, and each column as indices into them."""
    filled = [column for column in columns if len(column)]
    if filled and all(isinstance(column, np.ndarray) for column in filled):
        low = min(int(column.min()) for column in filled)
        high = max(int(column.max()) for column in filled)
        if low >= 0 and high < 4 * sum(map(len, filled)) + 1000:
            return _numbered_densely(high + 1, columns)
    index: dict[Any, int] = {}
    try:
        ends = [
            np.array([index.setdefault(name, len(index)) for name in _listed(column)], np.int32)
            for column in columns
        ]
    except TypeError as error:
        raise InputError(f"A name must be hashable, like text or a number ({error}).") from None
    for name, agent in index.items():
        if name is None or (isinstance(name, float) and name != name):
            edge = min(np.flatnonzero(np.concatenate(ends) == agent)) % max(len(ends[0]), 1)
            raise InputError(f"edge {edge}: a name is {name}. Fill it in, or remove the pairing.")
    return list(index), list(ends)


def _listed(column: Any) -> Any:
    return column.tolist() if isinstance(column, np.ndarray) else column


def _numbered_densely(bound: int, columns: Sequence[Any]) -> tuple[Ints, list[Ints]]:
    present = np.zeros(bound, bool)
    arrays = [np.asarray(column, np.intp) for column in columns]
    for array in arrays:
        present[array] = True
    if present.all():
        return np.arange(bound), [array.astype(np.int32) for array in arrays]
    index = np.cumsum(present, dtype=np.int32) - 1
    return np.flatnonzero(present), [index[array] for array in arrays]


def _numbers(name: str, values: Any, m: int, locate: Locate, problems: list[Problem]) -> Floats:
    """Return a private copy of one column, noting each value that is of no use."""
    is_threshold = name.startswith(("gamma", "delta"))
    try:
        if np.ma.is_masked(values):
            values = values.astype(np.float64).filled(np.nan)
        array = np.array(values, np.float64)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must hold only numbers ({error}).") from None
    if array.ndim == 0:
        array = np.broadcast_to(array, m) if is_threshold else np.full(m, array)
    if array.shape != (m,):
        raise InputError(f"{name} has shape {array.shape}. Give one number per pairing: {m:,}.")
    usable = ~np.isnan(array) if is_threshold else np.isfinite(array)
    if not usable.all():
        problems.extend(
            locate(
                edge, name, f"{array[edge]} is not a usable number. Give one, or remove the row."
            )
            for edge in np.flatnonzero(~usable)[:_MOST_REPORTED].tolist()
        )
    elif m and np.asarray(values).dtype.kind in "iuO" and np.abs(array).max() >= 2**53:
        edge = int(np.abs(array).argmax())
        problems.append(locate(edge, name, "this is too large to hold exactly. Stay below 2^53."))
    return array
