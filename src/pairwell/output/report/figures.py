"""The numbers behind the report's chart and drawings."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pairwell.model.graph import Floats, Ints
from pairwell.model.result import Result
from pairwell.model.words import ordinal
from pairwell.output.explaining.situation import Situation
from pairwell.output.roster import roster, titled_sides

# Each bar counts the ranks from one of these up to the next.
_FIRST_RANKS = 1, 2, 3, 4, 5, 6, 11, 21, 51, 101
_MOST_LABELLED = 13
_LONGEST_LABEL = 15
_RADIUS = 60


class Bar(NamedTuple):
    label: str
    amount: float
    is_choice: bool = True


class Chart(NamedTuple):
    title: str
    bars: list[Bar]


class Dot(NamedTuple):
    """A member of a drawn cycle, and where its label goes."""

    x: float
    y: float
    label: str
    label_x: float
    label_y: float
    anchor: str


def charts(result: Result, situation: Situation) -> list[Chart]:
    """Count who got their first, second, ... choice: one chart for each side that ranks."""
    agents, _, shares, ranks, _ = roster(result)
    groups = titled_sides(result.market)
    # If neither side ranks, everyone placed has a first choice, which is still worth showing.
    ranking = {t: g for t, g in groups.items() if not situation.is_indifferent[g].all()} or groups
    found = []
    for title, members in ranking.items():
        own, unmatched = members[agents], int(members[result.unmatched].sum())
        found.append(Chart(title, _bars(ranks[own], shares[own], unmatched)))
    return found


def _bars(ranks: Ints, shares: Floats, unmatched: int) -> list[Bar]:
    lowest = int(ranks.max(initial=1))
    firsts = [rank for rank in _FIRST_RANKS if rank <= lowest]
    lasts = [*(rank - 1 for rank in firsts[1:]), lowest]
    unlisted, *amounts = np.bincount(
        np.searchsorted(firsts, ranks, side="right"), shares, len(firsts) + 1
    ).tolist()
    bars = [
        Bar(f"{ordinal(first)} {'choice' if first == last else f'to {ordinal(last)}'}", amount)
        for first, last, amount in zip(firsts, lasts, amounts, strict=True)
    ]
    rest = Bar("Not listed", unlisted, False), Bar("Unmatched", unmatched, False)
    return [*bars, *(bar for bar in rest if bar.amount)]


def ring(names: Sequence[str]) -> list[Dot]:
    """Place the members of a cycle round a circle. Those of a long one go without labels."""
    dots = []
    for position, name in enumerate(names):
        angle = 2 * math.pi * position / len(names)
        across, down = math.sin(angle), -math.cos(angle)
        label = name if len(name) <= _LONGEST_LABEL else f"{name[: _LONGEST_LABEL - 1]}…"
        dots.append(
            Dot(
                round(_RADIUS * across, 1),
                round(_RADIUS * down, 1),
                label if len(names) <= _MOST_LABELLED else "",
                round((_RADIUS + 12) * across, 1),
                round((_RADIUS + 16) * down + 4, 1),
                "middle" if position == 0 else "start" if across > 0 else "end",
            )
        )
    return dots
