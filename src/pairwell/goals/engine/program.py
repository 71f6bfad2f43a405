"""An integer linear program that knows no solver, built many rows at a time."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from pairwell.goals.engine.exact import LinearObjective
from pairwell.model.graph import Bools, Ints

# Gives some auxiliary variables their best values, from the values of those added before them.
Definition = Callable[[Ints], Ints | Bools]


@dataclass(frozen=True, eq=False)
class Sums:
    """A vector of linear expressions, with NumPy's arithmetic. Each term names its row."""

    row: Ints
    variable: Ints
    weight: Ints
    constant: Ints  # per row

    __array_ufunc__ = None  # so that `array * sums` comes here

    @classmethod
    def of(cls, variables: Ints) -> Sums:
        """Return a row for each variable. A variable of -1 stands for 0."""
        rows = np.flatnonzero(variables >= 0)
        return cls.by_row(rows, variables[rows], len(variables))

    @classmethod
    def by_row(cls, rows: Ints, variables: Ints, count: int, weights: Ints | int = 1) -> Sums:
        weight = np.broadcast_to(weights, len(rows)).astype(np.int64)
        return cls(rows, variables, weight, np.zeros(count, np.int64))

    def __len__(self) -> int:
        return len(self.constant)

    def __add__(self, other: Sums | Ints | int) -> Sums:
        if not isinstance(other, Sums):
            return Sums(self.row, self.variable, self.weight, self.constant + other)
        return Sums(
            np.concatenate([self.row, other.row]),
            np.concatenate([self.variable, other.variable]),
            np.concatenate([self.weight, other.weight]),
            self.constant + other.constant,
        )

    def __mul__(self, factor: Ints | Bools | int) -> Sums:
        weight = self.weight * np.broadcast_to(factor, len(self))[self.row]
        return Sums(self.row, self.variable, weight, self.constant * factor)

    def __neg__(self) -> Sums:
        return self * -1

    def __sub__(self, other: Sums | Ints | int) -> Sums:
        return self + -other

    def __rsub__(self, other: Ints | int) -> Sums:
        return -self + other

    def __radd__(self, other: Ints | int) -> Sums:
        return self + other

    def __rmul__(self, factor: Ints | Bools | int) -> Sums:
        return self * factor

    def __getitem__(self, is_kept: Bools) -> Sums:
        terms, number = is_kept[self.row], np.cumsum(is_kept) - 1
        return Sums(
            number[self.row[terms]],
            self.variable[terms],
            self.weight[terms],
            self.constant[is_kept],
        )

    def added_up(self, rows: Ints, count: int) -> Sums:
        """Return `count` sums, with each row of these added to the one that `rows` names."""
        constant = totals_by(rows, self.constant, count)
        return Sums(rows[self.row], self.variable, self.weight, constant)

    def objective(self, **known: Any) -> LinearObjective:
        """Return the total of all the rows. `known` gives the objective's other fields."""
        variables, term = np.unique(self.variable, return_inverse=True)
        weights = totals_by(term, self.weight, len(variables))
        return LinearObjective(variables, weights, int(self.constant.sum()), **known)

    def at(self, values: Ints | Bools) -> Ints:
        return self.constant + totals_by(self.row, self.weight * values[self.variable], len(self))


class Rows(NamedTuple):
    """`matrix @ values <= most`, with equality where marked."""

    matrix: Any  # a SciPy CSR array of int64
    most: Ints
    is_equality: Bools


class Program:
    """Each variable is a whole number from 0 to its `upper`.

    The first `decisions` are free to choose. The rest are auxiliary, and follow from them.
    """

    def __init__(self, upper: Ints | Bools) -> None:
        self.decisions, self.upper = len(upper), upper.astype(np.int64)
        self._definitions: list[tuple[Ints, Definition]] = []
        self._constraints: list[tuple[Sums, bool]] = []

    def add_variables(self, upper: Ints, definition: Definition) -> Ints:
        variables = len(self.upper) + np.arange(len(upper))
        if len(upper):
            self.upper = np.concatenate([self.upper, upper])
            self._definitions.append((variables, definition))
        return variables

    def add_flags(self, count: int, definition: Definition) -> Ints:
        return self.add_variables(np.ones(count, np.int64), definition)

    def require_at_most(self, sums: Sums, most: Sums | Ints | int) -> None:
        excess = sums - most
        self._constraints.append((excess[self.largest(excess) > 0], False))

    def require_equal(self, sums: Sums, value: Sums | Ints | int) -> None:
        self._constraints.append((sums - value, True))

    def add_excess(self, *sums: Sums, unit: Ints | int = 1) -> Sums:
        """Return, by row, a variable that is at least 0 and at least each sum, counted in units."""

        def in_units(amounts: list[Ints]) -> Ints:
            units: Ints = -(-np.max(amounts, axis=0, initial=0) // unit)
            return units

        upper = in_units([self.largest(some) for some in sums])
        is_needed, variables = upper > 0, np.full(len(upper), -1)
        variables[is_needed] = self.add_variables(
            upper[is_needed], lambda values: in_units([s.at(values) for s in sums])[is_needed]
        )
        excess = Sums.of(variables)
        for some in sums:
            self.require_at_most(some, excess * unit)
        return excess

    def largest(self, sums: Sums) -> Ints:
        """Bound each sum, from the bounds of its variables alone."""
        gains = np.maximum(sums.weight, 0) * self.upper[sums.variable]
        return sums.constant + totals_by(sums.row, gains, len(sums))

    def completed(self, decisions: Ints | Bools) -> Ints:
        """Return a value for every variable. If any such values are feasible, these are."""
        values = np.zeros(len(self.upper), np.int64)
        values[: self.decisions] = decisions
        for variables, definition in self._definitions:
            values[variables] = definition(values)
        return values

    def is_feasible(self, values: Ints) -> bool:
        for sums, is_equality in self._constraints:
            excess = sums.at(values)
            if (excess != 0 if is_equality else excess > 0).any():
                return False
        return bool((values <= self.upper).all())

    def rows(self) -> Rows:
        from scipy.sparse import csr_array, vstack

        blocks = [csr_array((0, len(self.upper)), dtype=np.int64)]
        most, is_equality = [np.empty(0, np.int64)], [np.empty(0, bool)]
        for sums, is_equal in self._constraints:
            shape = len(sums), len(self.upper)
            blocks.append(csr_array((sums.weight, (sums.row, sums.variable)), shape=shape))
            most.append(-sums.constant)
            is_equality.append(np.full(len(sums), is_equal))
        matrix = vstack(blocks, format="csr")
        matrix.eliminate_zeros()
        return Rows(matrix, np.concatenate(most), np.concatenate(is_equality))


def totals_by(rows: Ints, amounts: Ints, count: int) -> Ints:
    """Like `np.bincount`, but exact for large whole numbers."""
    totals = np.zeros(count, np.int64)
    np.add.at(totals, rows, amounts)
    return totals
