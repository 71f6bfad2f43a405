"""The numbers behind the report's chart and drawings."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from pairwell.model.result import Result
from pairwell.model.sides import choosers
from pairwell.output.bars import Bar
from pairwell.output.roster import titled_sides
from pairwell.output.view import View

_MOST_LABELLED = 13
_LONGEST_LABEL = 15
_RADIUS = 60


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


def charts(view: View) -> list[Chart]:
    """Count who got their first, second, ... choice: one chart for each side that ranks."""
    if not isinstance(view.outcome, Result):
        return [Chart(_what_is_counted(view), view.bars())] if view.made_choices.any() else []
    market = view.market
    agents, ranks, _ = view.seats
    has_lower_choice = np.bincount(agents[ranks > 1], minlength=market.n_agents) > 0
    shown = choosers(market) | has_lower_choice
    sides = titled_sides(market).items()
    return [Chart(title, view.bars(among=side)) for title, side in sides if shown[side].any()]


def _what_is_counted(view: View) -> str:
    if view.n_slots > 1:
        return f"Counted in seats: one for each person in each {view.slot_word}"
    return "People, by the highest choice in their group" if view.has_groups else ""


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
