"""A market in which any two may be paired, though few listed each other (`unlisted="last"`).

20,000 people make 2 * 10^8 pairs, so only those that somebody listed are stored. The others are
blank: both ends give them one low score. The arrays of all edges are made only if asked for.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from pairwell.model.errors import InputError
from pairwell.model.graph import MOST_EDGES, Bools, Floats, Graph, Ints, Thresholds
from pairwell.model.messages import Mention, Message

_ARRAYS = ("a", "b", "score_a", "score_b")


@dataclass(frozen=True)
class Grid:
    """The positions of all pairs, row by row: (0, 1), (0, 2), ..., (1, 2), and so on."""

    n: int
    first_side: int | None  # how many are on side a, which comes first; None for one pool

    @property
    def size(self) -> int:
        first = self.first_side
        return self.n * (self.n - 1) // 2 if first is None else first * (self.n - first)

    def holds(self, u: Ints, v: Ints) -> Bools:
        low, high, first = np.minimum(u, v), np.maximum(u, v), self.first_side
        across: Bools = low < high if first is None else (low < first) & (first <= high)
        return across & (high < self.n)

    def position(self, u: Ints, v: Ints) -> Ints:
        found: Ints = self._column_0[np.minimum(u, v)] + np.maximum(u, v)
        return found

    def ends(self, positions: Ints) -> tuple[Ints, Ints]:
        low = np.searchsorted(self._starts, positions, side="right") - 1
        return low.astype(np.int32), (positions - self._column_0[low]).astype(np.int32)

    def among(self, agents: Ints) -> tuple[Ints, Ints]:
        """Return the ends of all pairs of these agents, who must ascend."""
        agents, first = agents[agents < self.n], self.first_side
        part = Grid(len(agents), None if first is None else int((agents < first).sum()))
        _refuse_too_many(part.size)
        low, high = part.ends(np.arange(part.size))
        return agents[low], agents[high]

    @cached_property
    def _first_column(self) -> Ints:
        first = self.first_side
        return np.arange(1, self.n + 1) if first is None else np.full(first, first)

    @cached_property
    def _starts(self) -> Ints:
        widths = self.n - self._first_column
        return np.cumsum(widths) - widths

    @cached_property
    def _column_0(self) -> Ints:
        return self._starts - self._first_column


@dataclass(frozen=True, eq=False)
class AllPairs:
    """The numbering: `leading` listed edges, and then the grid without its `skipped` positions."""

    grid: Grid
    listed: Graph  # the edges that at least one end listed
    numbers: Ints  # of those edges, ascending
    blank_score: float
    skipped: Ints  # ascending
    leading: int = 0

    @property
    def m(self) -> int:
        return self.leading + self.grid.size - len(self.skipped)

    def in_grid(self, u: Ints, v: Ints) -> Ints:
        """Return the number that the grid gives each pair, or -1."""
        edges, held = np.full(len(u), -1), self.grid.holds(u, v)
        positions = self.grid.position(u[held], v[held])
        before, is_skipped = located(self.skipped, positions)
        edges[held] = np.where(is_skipped, -1, self.leading + positions - before)
        return edges

    def describe(self, edges: Ints) -> dict[str, Any]:
        rest = np.maximum(edges.astype(np.int64) - self.leading, 0)
        skips = np.searchsorted(self.skipped - np.arange(len(self.skipped)), rest, side="right")
        scores = (np.full(len(edges), self.blank_score) for _ in "ab")
        arrays = dict(zip(_ARRAYS, (*self.grid.ends(rest + skips), *scores), strict=True))
        index, is_listed = located(self.numbers, edges)
        for name, array in arrays.items():
            array[is_listed] = getattr(self.listed, name)[index[is_listed]]
        return arrays

    @cached_property
    def arrays(self) -> dict[str, Any]:
        _refuse_too_many(self.m)
        return self.describe(np.arange(self.m))


@dataclass(frozen=True, eq=False, init=False, repr=False, kw_only=True)
class UnlistedGraph(Graph):
    """`dataclasses.replace` gives another such graph, or an ordinary one if the edges change."""

    pairs: AllPairs

    def __new__(cls, **fields: Any) -> Any:
        if fields.keys().isdisjoint(_ARRAYS):
            return super().__new__(cls)
        return Graph(**fields.pop("pairs").arrays | fields)

    def __init__(self, **fields: Any) -> None:
        vars(self).update(fields)

    def __getattr__(self, name: str) -> Any:
        if name not in _ARRAYS:
            raise AttributeError(name)
        return self.pairs.arrays[name]

    def __repr__(self) -> str:
        return f"UnlistedGraph(n={self.n}, m={self.m})"

    @classmethod
    def of(cls, pairs: AllPairs) -> "UnlistedGraph":
        listed = pairs.listed
        return cls(pairs=pairs, n=listed.n, capacity=listed.capacity, side=listed.side)

    @property
    def m(self) -> int:
        return self.pairs.m

    @cached_property
    def outline(self) -> Ints:
        numbers = self.pairs.numbers
        first_blank = int(np.count_nonzero(numbers == np.arange(len(numbers))))
        return np.insert(numbers, first_blank, first_blank) if first_blank < self.m else numbers

    @cached_property
    def degrees(self) -> Ints:
        pairs, grid = self.pairs, self.pairs.grid
        first, degrees = grid.first_side, np.zeros(self.n, np.int64)
        degrees[: grid.n] = grid.n - 1 if first is None else first
        if first is not None:
            degrees[:first] = grid.n - first
        np.subtract.at(degrees, np.concatenate(grid.ends(pairs.skipped)), 1)
        np.add.at(degrees, np.concatenate(self.ends(np.arange(pairs.leading))), 1)
        return degrees

    def ends(self, edges: Ints) -> tuple[Ints, Ints]:
        arrays = self.pairs.describe(edges)
        return arrays["a"], arrays["b"]

    def scores(self, edges: Ints) -> tuple[Floats, Floats]:
        arrays = self.pairs.describe(edges)
        return arrays["score_a"], arrays["score_b"]

    def edges_above(self, level: Floats) -> Ints:
        pairs = self.pairs
        content = pairs.in_grid(*pairs.grid.among(np.flatnonzero(level < pairs.blank_score)))
        return np.union1d(pairs.numbers[pairs.listed.edges_above(level)], content[content >= 0])

    def edges_between(self, u: Ints, v: Ints) -> Ints:
        pairs, edges = self.pairs, self.pairs.in_grid(u, v)
        leading = pairs.listed.edges_between(u, v) if pairs.leading else edges[:0]
        return np.union1d(leading, edges[edges >= 0])

    def keeping(self, edges: Ints | Bools) -> Graph:
        kept: Any = np.flatnonzero(edges) if edges.dtype == bool else edges
        return Graph(
            self.n,
            capacity=self.capacity,
            side=self.side,
            weight=None if self.weight is None else self.weight[kept],
            thresholds=self.thresholds and Thresholds(*(t[kept] for t in self.thresholds)),
            unmatched_score=self.unmatched_score,
            **self.pairs.describe(kept),
        )

    def dropping(self, edges: Ints) -> Graph:
        if self.weight is not None or self.thresholds is not None:
            return super().dropping(edges)
        pairs = self.pairs
        before, is_dropped = located(edges, pairs.numbers)
        pairs = replace(
            pairs,
            listed=pairs.listed.keeping(~is_dropped),
            numbers=(pairs.numbers - before)[~is_dropped],
            skipped=np.union1d(pairs.skipped, pairs.grid.position(*self.ends(edges))),
            leading=pairs.leading - int(np.searchsorted(edges, pairs.leading)),
        )
        return replace(self, pairs=pairs)


# `replace` reads every field, which would make the arrays.
for _name in _ARRAYS:
    del UnlistedGraph.__dataclass_fields__[_name]


def _refuse_too_many(edges: int) -> None:
    if edges > MOST_EDGES:
        raise InputError(
            Message(
                "For this, ",
                Mention("unlisted", "last"),
                f" would create {edges:,} possible pairings, and the limit is "
                f"{MOST_EDGES:,}. Leave it out, split the market, or use the default "
                "options.",
            )
        )


def located(ascending: Ints, wanted: Any) -> tuple[Ints, Bools]:
    """Return how many of the values are below each wanted one, and whether it is among them."""
    before = np.searchsorted(ascending, wanted)
    return before, np.searchsorted(ascending, wanted, side="right") > before
