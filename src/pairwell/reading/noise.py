"""Scores that differ only by floating-point noise."""

import numpy as np

from pairwell.model.graph import Floats

# A spreadsheet keeps 15 digits, and arithmetic spoils the last two or three.
_NOISE = 1e-12
_LAST_DIGITS = 1e-15


def without_noise(scores: Floats) -> Floats:
    """Give finite scores that agree to 12 digits one value: the shortest to write.

    >>> without_noise(np.array([0.1 + 0.2, 0.3, 0.31])).tolist()
    [0.3, 0.3, 0.31]
    """
    if (scores == np.rint(scores)).all():
        return scores
    values = np.unique(scores)
    lower, upper = values[:-1], values[1:]
    with np.errstate(over="ignore"):
        gap = upper - lower
    joins = (gap <= _NOISE * np.abs(upper)) & (gap < 0.5)
    if 0 in values:
        # What should have cancelled to 0 is off by the last digits of the other scores.
        tiny = np.abs(values) <= _LAST_DIGITS * min(np.abs(values).max(), 1)
        joins |= tiny[:-1] & tiny[1:]
    if not joins.any():
        return scores
    noisy = values[np.r_[joins, False] | np.r_[False, joins]]
    starts = np.flatnonzero(~np.r_[False, joins][np.searchsorted(values, noisy)])
    groups = np.split(noisy, starts[1:])
    shortest = [min(group.tolist(), key=lambda value: len(repr(value))) for group in groups]
    at = np.searchsorted(noisy, scores).clip(max=len(noisy) - 1)
    return np.where(noisy[at] == scores, np.repeat(shortest, [*map(len, groups)])[at], scores)
