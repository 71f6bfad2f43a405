"""Validating the plain options that several functions take."""

from numbers import Integral

from pairwell.errors import InputError


def whole_number(title: str, value: object, lowest: int, highest: int) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"{title} is {value!r}. Give a whole number.")
    if not lowest <= int(value) <= highest:
        raise InputError(f"{title} is {value}. Give a number from {lowest} to {highest:,}.")
    return int(value)


def checked_seed(seed: object) -> int:
    return whole_number("The seed", seed, 0, 2**32 - 1)
