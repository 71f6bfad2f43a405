"""Capacities by name, validated."""

from collections.abc import Mapping
from numbers import Real
from typing import Any

import numpy as np

from pairwell.model.errors import InputError, Problem
from pairwell.model.graph import MOST_EDGES, Bools, Ints
from pairwell.model.names import Names
from pairwell.model.words import quoted


def capacity_array(stated: Mapping[int, int], n: int) -> Ints:
    """Return one capacity per agent: 1 unless given."""
    capacity = np.ones(n, np.int32)
    for agent, seats in stated.items():
        # No market has more edges, so a larger capacity is as good as unlimited.
        capacity[agent] = min(seats, MOST_EDGES + 1)
    return capacity


def stated_capacities(
    capacities: Mapping[Any, Any] | None, names: Names, side: Bools | None
) -> dict[int, int]:
    """Return the capacities by agent, as they were given.

    A name that stands on both sides means the second; "a:NAME" chooses the first.
    """
    stated: dict[int, int] = {}
    if capacities is None:
        return stated
    if not hasattr(capacities, "items"):
        raise InputError('capacities must map names to numbers, like {"Lab A": 2}.')
    problems: list[Problem | str] = []
    for name, seats in capacities.items():
        if isinstance(seats, bool) or not isinstance(seats, Real) or seats < 0 or seats % 1 != 0:
            problems.append(
                f"The capacity of {quoted(name)} is {quoted(seats)}. Give a whole number from 0."
            )
            continue
        try:
            on_second = side is not None and names.find(name, 1)
            agent = names.index(name, 1 if on_second else None, "capacities")
        except InputError as error:
            problems.extend(error.problems)
        else:
            stated[agent] = int(seats if isinstance(seats, int) else float(seats))
    if problems:
        raise InputError(*problems)
    return stated
