"""The result: who is with whom, and what has been proved about it."""

from __future__ import annotations

import os
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from pairwell.cycles import odd_cycles
from pairwell.graph import Ints, Shares
from pairwell.market import Market

RESULT_FORMAT = 1


class Match(NamedTuple):
    """A pairing in use: its `share` is 1.0, or 0.5 in an odd cycle. `edge` counts from 0."""

    a: Hashable
    b: Hashable
    share: float
    edge: int


class Pair(NamedTuple):
    """Two who would both rather be together. For a couple, `a` and `b` are pairs of names."""

    a: Any
    b: Any


@dataclass(frozen=True, eq=False, repr=False)
class Matching:
    """An immutable, checked result. `print` it for a summary in plain words."""

    _market: Market
    _shares: Shares
    _goal: str
    _seed: int
    # A function, if the bound is only worked out when asked for. It must pickle.
    _bound: float | Callable[[], float]
    # The keyword arguments that repeat the run, as JSON values; defaults are left out.
    _options: Mapping[str, Any] = field(default_factory=dict)
    # Whether the goal was proved to hold. Whole pairs can cost the guarantee.
    _proved: bool = True
    _blocking: tuple[Pair, ...] = ()
    _capacity_changes: Mapping[int, int] = field(default_factory=dict)
    # For whole pairs: whether a whole stable matching exists; None if that is open or not asked.
    _whole_exists: bool | None = None
    # A popular result's proof. Its `to_json(market)` is kept in the result's JSON.
    _certificate: Any = None
    _notes: tuple[str, ...] = ()

    @property
    def market(self) -> Market:
        """The market that was solved."""
        return self._market

    @property
    def goal(self) -> str:
        """Either "stable" or "popular"."""
        return self._goal

    @property
    def seed(self) -> int:
        """The seed that broke ties."""
        return self._seed

    @property
    def size(self) -> float:
        """The sum of the shares: the number of pairs, with halves counted as halves."""
        return self._shares.size

    @cached_property
    def upper_bound(self) -> float:
        """A size that no matching which meets the goal exceeds."""
        return max(self.size, float(self._bound() if callable(self._bound) else self._bound))

    @property
    def optimal(self) -> bool:
        """Whether it is proved that this meets the goal, and that nothing larger does."""
        return self._proved and self.size == self.upper_bound

    @property
    def matches(self) -> list[Match]:
        """Every pairing in use, whole or half."""
        edges, share = self._shares
        return list(map(Match, *self._market._ends(edges), share.tolist(), edges.tolist()))

    @property
    def pairs(self) -> list[tuple[Hashable, Hashable]]:
        """The whole pairs."""
        edges, share = self._shares
        return list(zip(*self._market._ends(edges[share == 1]), strict=True))

    @property
    def cycles(self) -> list[list[Hashable]]:
        """The odd cycles: each member is half matched to both neighbours."""
        return [self._market._names.take(cycle) for cycle in self._cycles]

    @property
    def unmatched(self) -> list[Hashable]:
        """Those with no partner at all."""
        return self._market._names.take(self._unmatched)

    @property
    def blocking(self) -> list[Pair]:
        """The blocking pairs of a stable goal that could not be met in whole pairs."""
        return list(self._blocking)

    @property
    def capacity_changes(self) -> dict[Hashable, int]:
        """The capacities that were moved, by +1 or -1, to make room for couples."""
        names = self._market._names
        return {names[agent]: change for agent, change in self._capacity_changes.items()}

    @property
    def notes(self) -> list[str]:
        """How the input was read, then what else to know about this result."""
        return [*self._market.notes, *self._notes]

    def to_dict(self) -> dict[str, Any]:
        """Return the result as it is saved in JSON."""
        from pairwell.io.result_json import result_to_dict

        return result_to_dict(self)

    def to_frame(self, library: Literal["pandas", "polars"] = "pandas") -> Any:
        """Return a data frame with one row per match."""
        from pairwell.io.write import result_to_frame

        return result_to_frame(self, library)

    def save(self, path: str | os.PathLike[str], *, handout: bool = False) -> None:
        """Write .json, .csv, .xlsx or .html. A `handout` shows only who is with whom."""
        from pairwell.io.write import save_result

        save_result(self, path, handout=handout)

    def __str__(self) -> str:
        from pairwell.report.text import describe

        return describe(self)

    def __repr__(self) -> str:
        return f"<Matching: {self._goal}, size {self.size:.15g}, seed {self._seed}>"

    def _repr_html_(self) -> str:
        from pairwell.report.notebook import notebook_table

        return notebook_table(self)

    def _noting(self, *notes: str) -> Matching:
        return replace(self, _notes=(*self._notes, *notes))

    @cached_property
    def _unmatched(self) -> Ints:
        return np.flatnonzero(self._shares.load(self._market._graph) == 0)

    @cached_property
    def _cycles(self) -> list[Ints]:
        return [cycle.agents for cycle in odd_cycles(self._market._graph, self._shares)]

    @cached_property
    def _match_ranks(self) -> tuple[Ints, Ints]:
        """The rank that a gave b, and b gave a, in each match; 0 where not listed."""
        graph, edges = self._market._graph, self._shares.edges
        ranks = self._market._ranks(
            np.concatenate(graph.ends(edges)), np.concatenate(graph.scores(edges))
        )
        return ranks[: len(edges)], ranks[len(edges) :]
