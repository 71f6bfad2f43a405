"""Validating the plain options that several functions take."""

import math
from numbers import Integral, Real
from typing import Any

import numpy as np

from pairwell.model.errors import InputError
from pairwell.model.graph import MOST_EDGES

# No market has more edges, so this many is as good as unlimited.
UNLIMITED = MOST_EDGES + 1


def whole_number(title: str, value: object, lowest: int, highest: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{title} is {value!r}. Give a whole number.")
    if not lowest <= int(value) <= highest:
        raise InputError(f"{title} is {value}. Give a number from {lowest} to {highest:,}.")
    return int(value)


def count_of(value: Any, title: str, others: str = "") -> int:
    """Validate a number of seats or people. `others` names what else would have done."""
    if isinstance(value, bool) or not isinstance(value, Real) or value < 0 or value % 1 != 0:
        raise InputError(f"{title} is {value!r:.60}. Give a whole number from 0{others}.")
    return int(float(value)) if value < MOST_EDGES else UNLIMITED


def checked_seed(seed: object) -> int:
    return whole_number("The seed", seed, 0, 2**32 - 1)


def stored_options(**options: object) -> dict[str, object]:
    """Return the options that were set, as JSON values. JSON has no infinity, so that is text."""
    plain = {name: v.item() if isinstance(v, np.generic) else v for name, v in options.items()}
    return {
        name: str(value) if value in (math.inf, -math.inf) else value
        for name, value in plain.items()
        if value is not None and value is not False
    }
