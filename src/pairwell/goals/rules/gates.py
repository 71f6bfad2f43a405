"""Logic in linear rows, written one expression at a time and added to a program in one go."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np

from pairwell.goals.engine.program import Program, Sums
from pairwell.model.graph import Ints

_MOST_TERMS = 8  # a longer total gets a variable of its own, as it will stand in many rows


@dataclass(frozen=True, slots=True)
class Linear:
    """A linear expression. One that is always 0 or 1 is a literal."""

    terms: tuple[tuple[int, int], ...] = ()  # each a variable and its weight
    constant: int = 0

    @classmethod
    def of(cls, *variables: int) -> Linear:
        return cls(tuple((variable, 1) for variable in variables))

    def __add__(self, other: Linear) -> Linear:
        return Linear(self.terms + other.terms, self.constant + other.constant)

    def __mul__(self, factor: int) -> Linear:
        terms = tuple((variable, weight * factor) for variable, weight in self.terms)
        return Linear(terms, self.constant * factor)

    def __sub__(self, other: Linear) -> Linear:
        return self + other * -1

    def at(self, values: list[int]) -> int:
        return self.constant + sum(weight * values[variable] for variable, weight in self.terms)


NO, YES = Linear(), Linear(constant=1)


class Gates:
    """Each new variable has just one possible value, so a matching is just one solution."""

    def __init__(self, program: Program) -> None:
        self._program, self._first = program, len(program.upper)
        self._upper: list[int] = []
        self._definitions: list[Callable[[list[int]], int]] = []
        self._not_negative: list[Linear] = []
        self._zero: list[Linear] = []
        self._known: dict[object, Linear] = {}

    def require(self, not_negative: Linear) -> None:
        if not_negative.terms or not_negative.constant < 0:
            self._not_negative.append(not_negative)

    def total(self, amount: Linear, most: int) -> Linear:
        """Return a short expression for an amount from 0 to `most`."""
        if len(amount.terms) <= _MOST_TERMS:
            return amount
        total = self._variable(most, amount.at)
        self._zero.append(total - amount)
        return total

    def at_least(self, amount: Linear, need: int, most: int) -> Linear:
        """Return a literal that says whether an amount from 0 to `most` reaches `need`."""
        if not amount.terms:
            return YES if amount.constant >= need else NO
        if not 0 < need <= most:
            return YES if need <= 0 else NO
        if most == 1:
            return amount
        if (amount, need) not in self._known:
            flag = self._variable(1, lambda values: amount.at(values) >= need)
            self.require(amount - flag * need)
            self.require(YES * (need - 1) + flag * (most - need + 1) - amount)
            self._known[amount, need] = flag
        return self._known[amount, need]

    def all_of(self, literals: Iterable[Linear]) -> Linear:
        open_ = tuple(dict.fromkeys(literal for literal in literals if literal != YES))
        if NO in open_:
            return NO
        if len(open_) < 2:
            return open_[0] if open_ else YES
        if open_ not in self._known:
            flag = self._variable(1, lambda values: all(x.at(values) for x in open_))
            for literal in open_:
                self.require(literal - flag)
            self.require(flag + YES * (len(open_) - 1) - sum(open_, NO))
            self._known[open_] = flag
        return self._known[open_]

    def excuse(self, rows: list[Linear]) -> Linear:
        """Let these be -1 instead of at least 0, if the flag that is returned is set."""
        flag = self._variable(1, lambda values: any(row.at(values) < 0 for row in rows))
        for row in rows:
            self.require(row + flag)
        return flag

    def finish(self) -> None:
        first, definitions = self._first, self._definitions

        def defined(values: Ints) -> Ints:
            known = values[:first].tolist()
            for definition in definitions:
                known.append(int(definition(known)))
            return np.array(known[first:], np.int64)

        self._program.add_variables(np.array(self._upper, np.int64), defined)
        self._program.require_at_most(-as_sums(self._not_negative), 0)
        self._program.require_equal(as_sums(self._zero), 0)

    def _variable(self, upper: int, definition: Callable[[list[int]], int]) -> Linear:
        self._upper.append(upper)
        self._definitions.append(definition)
        return Linear.of(self._first + len(self._upper) - 1)


def as_sums(rows: list[Linear]) -> Sums:
    terms = np.array([term for row in rows for term in row.terms], np.int64).reshape(-1, 2)
    numbers = np.repeat(np.arange(len(rows)), [len(row.terms) for row in rows] or 0)
    constants = np.array([row.constant for row in rows], np.int64)
    return Sums(numbers, terms[:, 0], terms[:, 1], constants)
