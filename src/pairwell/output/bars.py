"""How many got their 1st choice, their 2nd, and so on, as the bars of a chart."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pairwell.model.graph import Floats, Ints
from pairwell.model.words import ordinal

# Each bar counts the ranks from one of these up to the next.
_FIRST_RANKS = 1, 2, 3, 4, 5, 6, 11, 21, 51, 101


class Bar(NamedTuple):
    label: str
    amount: float
    is_choice: bool = True
    gain: float = 0  # since an earlier result


def rank_bars(ranks: Ints, shares: Floats, lowest: int) -> list[Bar]:
    """Count the ranks from 1 to `lowest`."""
    firsts = [rank for rank in _FIRST_RANKS if rank <= lowest]
    lasts = [*(rank - 1 for rank in firsts[1:]), lowest][: len(firsts)]
    bar_of = np.searchsorted(firsts, ranks, side="right")
    _, *amounts = np.bincount(bar_of, shares, len(firsts) + 1).tolist()
    return [
        Bar(f"{ordinal(first)} {'choice' if first == last else f'to {ordinal(last)}'}", amount)
        for first, last, amount in zip(firsts, lasts, amounts, strict=True)
    ]


def with_gains(now: Sequence[Bar], before: Sequence[Bar]) -> list[Bar]:
    """Both have the same labels. A bar that is no choice is left out while it is empty."""
    return [
        bar._replace(gain=bar.amount - earlier.amount)
        for bar, earlier in zip(now, before, strict=True)
        if bar.is_choice or bar.amount or earlier.amount
    ]
