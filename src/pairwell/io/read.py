"""From files to a market."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import replace
from hashlib import sha256
from typing import Any, Literal

from pairwell.building.capacities import capacity_array
from pairwell.building.choices import Choices, build_market
from pairwell.errors import InputError
from pairwell.io import formats, layouts
from pairwell.io.documents import Source, is_source, load
from pairwell.io.options import Options
from pairwell.io.reader import Request
from pairwell.market import Market, Unlisted

LAYOUTS = tuple(reader.name for reader in (*layouts.READERS, *formats.READERS))


def read(
    source: Source,
    second: Source | None = None,
    *,
    capacities: Source | Mapping[Any, int] | None = None,
    couples: Source | Mapping[Any, Any] | Iterable[Any] | None = None,
    unlisted: Unlisted = "refuse",
    two_sided: bool | None = None,
    layout: str | None = None,
    sheet: str | Sequence[str] | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    header_row: int | None = None,
    name_column: str | Sequence[str] | None = None,
    choice_columns: Sequence[str] | None = None,
    avoid_columns: Sequence[str] | None = None,
    capacity_column: str | None = None,
    role_column: str | None = None,
    best: Literal["high", "low"] | None = None,
    in_cell: Literal["ranked", "tied"] | None = None,
    transposed: bool | None = None,
    corrections: Mapping[str, str] | None = None,
    absent: Literal["keep", "drop"] | None = None,
    repeated: Literal["first", "last"] | None = None,
    keep_unfinished: bool = False,
    ignore_lower_quotas: bool = False,
) -> Market:
    """Read a market from a file, or from one file per side."""
    given = {name: value for name, value in locals().items() if name in vars(Options())}
    options = Options.of(**given)
    request = Request(
        load(source, options), None if second is None else load(second, options), options
    )
    found = next(
        filter(
            None,
            (
                r.read(request)
                for r in (*formats.READERS, *layouts.READERS)
                if layout in (None, r.name)
            ),
        ),
        None,
    )
    if found is None:
        raise request.first.error("the layout is not one that pairwell knows.")
    if is_source(capacities):
        table = load(capacities).tables[0]
        capacities = dict(zip(table.columns[0], map(int, table.columns[1])))
    if isinstance(found, Choices):
        found = build_market(replace(found, capacities=capacities or found.capacities), unlisted)
    elif capacities:
        graph = found._graph
        seats = capacity_array(capacities, found._names, graph.n, graph.side)
        found = replace(found, _graph=replace(graph, capacity=seats))
    sources = tuple((d.name, sha256(d.data).hexdigest()) for d in request.documents)
    return replace(found, _sources=sources, _read_options=options.changed())
