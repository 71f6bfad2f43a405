"""The result: who is with whom, and what has been proved about it."""

from __future__ import annotations

import os
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any, Literal

from pairwell.api.market import Market
from pairwell.api.wrapping import Outcome
from pairwell.model.result import Match, Pair, Result


@dataclass(frozen=True, eq=False, repr=False)
class Matching(Outcome):
    """An immutable, checked result. `print` it for a summary in plain words."""

    _data: Result
    _market: Market

    @property
    def market(self) -> Market:
        """The market that was solved."""
        return self._market

    @property
    def goal(self) -> str:
        """The name of the goal, such as "stable" or "popular"."""
        return self._data.goal

    @property
    def seed(self) -> int:
        """The seed that broke ties."""
        return self._data.seed

    @property
    def size(self) -> float:
        """The sum of the shares: the number of pairs, with halves counted as halves."""
        return self._data.size

    @property
    def upper_bound(self) -> float:
        """A size that no matching which meets the goal exceeds."""
        return self._data.upper_bound

    @property
    def optimal(self) -> bool:
        """Whether it is proved that this meets the goal, and that nothing larger does."""
        return self._data.optimal

    @property
    def ranks_optimal(self) -> bool:
        """Whether it is proved that nothing of this size which meets the goal has better ranks."""
        return self._data.ranks_optimal

    def profile(self, side: Literal["a", "b", "both"] | None = None) -> list[float]:
        """Return how many got their 1st choice, their 2nd, and so on. A half counts as a half.

        By default it counts the applicants, if there are places, and otherwise everyone.

        >>> import pairwell as pw
        >>> pw.stable(pw.read("examples/roommates.csv")).profile()
        [8, 3, 1]
        """
        return self._data.profile(side)

    @property
    def matches(self) -> list[Match]:
        """Every pairing in use, whole or half."""
        return self._data.matches

    @property
    def pairs(self) -> list[tuple[Hashable, Hashable]]:
        """The whole pairs."""
        edges, share = self._data.shares
        return list(zip(*self._data.market.named_ends(edges[share == 1]), strict=True))

    @property
    def cycles(self) -> list[list[Hashable]]:
        """The odd cycles: each member is half matched to both neighbours."""
        return [self._data.market.names.take(cycle) for cycle in self._data.cycles]

    @property
    def unmatched(self) -> list[Hashable]:
        """Those with no partner at all."""
        return self._data.market.names.take(self._data.unmatched)

    @property
    def blocking(self) -> list[Pair]:
        """The blocking pairs of a stable goal that could not be met in whole pairs."""
        return list(self._data.blocking)

    @property
    def capacity_changes(self) -> dict[Hashable, int]:
        """The capacities that were moved, by +1 or -1, to make room for couples."""
        return self._data.named_changes

    @property
    def unmet(self) -> list[str]:
        """A sentence for each wish that falls short. It is empty if all are met."""
        return list(self._data.unmet)

    @property
    def notes(self) -> list[str]:
        """How the input was read, then what else to know about this result."""
        return self._data.notes

    def to_dict(self) -> dict[str, Any]:
        """Return the result as it is saved in JSON."""
        from pairwell.output.outcomes import to_dict

        return to_dict(self._data)

    def to_frame(self, library: Literal["pandas", "polars"] = "pandas") -> Any:
        """Return a data frame with one row per match."""
        from pairwell.output.files.write import result_to_frame

        return result_to_frame(self._data, library)

    def save(self, path: str | os.PathLike[str], *, handout: bool = False) -> None:
        """Write .json, .csv, .xlsx or .html. A `handout` shows only who is with whom."""
        from pairwell.output.outcomes import save

        save(self._data, path, handout=handout)

    def __str__(self) -> str:
        from pairwell.output.outcomes import describe

        return describe(self._data)

    def __repr__(self) -> str:
        return f"<Matching: {self.goal}, size {self.size:.15g}, seed {self.seed}>"

    def _repr_html_(self) -> str:
        from pairwell.output.report.notebook import notebook_table

        return notebook_table(self._data)
