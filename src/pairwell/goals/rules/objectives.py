"""What makes one matching under the rules better than another, in order of importance."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pairwell.goals.ranks.solver import spread
from pairwell.goals.rules.instance import Instance
from pairwell.model.graph import Bools, Ints
from pairwell.model.ranks import Objective

BLOCKING, SIZE, FIRST_COST = range(3)


class Objectives(NamedTuple):
    """A matching's values are: its blocking pairs, minus its size, the total of each cost in
    `changes` and in `unlisted`, the wishes' shortfall, and the total of each cost in `ranks`.

    A cost has a number from 0 for each edge. Less is better.
    """

    changes: Sequence[Ints] = ()  # repeats, and then moves
    unlisted: Sequence[Ints] = ()
    ranks: Sequence[Ints] = ()
    # These decide among equals, after even filling. None where neither matters.
    tie_breaks: Sequence[Ints] | None = None

    @classmethod
    def of(cls, instance: Instance, objective: Objective, is_kept: Bools | None) -> Objectives:
        recency, numbers = instance.recency, instance.numbers
        changes = [np.sign(recency), recency] if recency.any() else []
        if is_kept is not None:
            changes.append((~is_kept).astype(np.int64))
        unlisted, ranks = objective.around_wishes(numbers)
        for cost in unlisted:  # a side that ranks nobody has the same cost again
            ranks = [x for x in ranks if not np.array_equal(x * cost.max(), cost * x.max())]
        return cls(changes, unlisted, ranks, [cost[numbers] for cost in spread(objective)])

    @property
    def before_wishes(self) -> list[Ints]:
        return [*self.changes, *self.unlisted]

    @property
    def wishes_at(self) -> int:
        """The position of the shortfall among the values."""
        return FIRST_COST + len(self.before_wishes)

    def values(self, edges: Ints, shortfall: int, blocking: int = 0) -> tuple[int, ...]:
        before = [int(cost[edges].sum()) for cost in self.before_wishes]
        after = [int(cost[edges].sum()) for cost in self.ranks]
        return blocking, -len(edges), *before, shortfall, *after
