"""The rule or the wish that stands in the way of a change, as the rules themselves find it."""

from collections import Counter
from typing import NamedTuple

from pairwell.model.words import printable
from pairwell.rules.in_force import Findings

# A wish that concerns more than these is about a whole group, and not about any one member.
_MOST_CONCERNED = 2


class Obstacle(NamedTuple):
    demand: str
    shortfall: int = 0  # by how much the wishes would fall further short; 0 for a rule

    def __str__(self) -> str:
        return f"A {'wish' if self.shortfall else 'rule'} stands in the way: {self.demand}."


def obstacle_to(before: Findings, after: Findings) -> Obstacle | None:
    """Name a rule that the change breaks, or else the wish that it sets back the most."""
    known = {violation.sentence for violation in (*before.broken, *before.repeats)}
    for violation in (*after.broken, *after.repeats):
        if violation.sentence not in known:
            return Obstacle(violation.demand)
    if after.shortfall <= before.shortfall:
        return None
    growth: Counter[str] = Counter()
    for sign, found in (1, after), (-1, before):
        for violation in found.unmet:
            growth[violation.demand] += sign * violation.shortfall
    ((demand, _),) = growth.most_common(1)
    return Obstacle(demand, after.shortfall - before.shortfall)


def unmet_about(found: Findings, agent: int) -> list[str]:
    return [
        f"A wish is not met: {printable(violation.sentence)}"
        for violation in found.unmet
        if agent in violation.agents and len(violation.agents) <= _MOST_CONCERNED
    ]
