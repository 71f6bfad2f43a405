"""Why two agents are not together: the facts, without the words."""

from enum import Enum, auto
from typing import NamedTuple

from pairwell.output.explaining.situation import NO_EDGE, Choice, Situation


class Kind(Enum):
    """Where a kind is said of "them", it holds for each agent in `Reason.by`."""

    TOGETHER = auto()
    PART = auto()  # they have a share of the pairing, but not all of it
    SAME_SIDE = auto()
    RULED_OUT = auto()  # by a request to avoid someone
    NOT_LISTED = auto()  # they did not list the other, and such pairs are refused
    NO_PLACES = auto()  # their capacity is 0
    HAS_BETTER = auto()  # they are full, and rank every partner higher
    TIE = auto()  # they are full, and rank their worst partner the same
    NO_GAIN = auto()  # they have room, but score this no higher than being unmatched
    SMALL_GAIN = auto()  # both would gain, but by less than the thresholds
    BOTH_PREFER = auto()  # both would gain enough


class Reason(NamedTuple):
    """Why `who` does not have `choice`."""

    kind: Kind
    who: int
    choice: Choice
    by: tuple[int, ...] = ()


# A tie is only the reason if nothing firmer stands in the way.
_OBSTACLES = Kind.NO_PLACES, Kind.HAS_BETTER, Kind.TIE, Kind.NO_GAIN


def reason_without_choice(situation: Situation, who: int, other: int) -> Reason:
    """Return the reason for two of whom the first did not list the second."""
    choice, side = Choice(other, 0, NO_EDGE), situation.graph.side
    if side is not None and side[who] == side[other]:
        return Reason(Kind.SAME_SIDE, who, choice)
    if situation.is_avoided(who, other):
        return Reason(Kind.RULED_OUT, who, choice)
    silent = (who,) if situation.between(other, who) else (who, other)
    return Reason(Kind.NOT_LISTED, who, choice, silent)


def reason_for(situation: Situation, who: int, choice: Choice) -> Reason:
    """Return the reason for one entry of a list, judging both ends as individuals."""
    other, _, edge = choice
    if edge == NO_EDGE:
        if situation.is_avoided(who, other):
            return Reason(Kind.RULED_OUT, who, choice)
        return Reason(Kind.NOT_LISTED, who, choice, (other,))
    if situation.is_whole(edge):
        return Reason(Kind.TOGETHER, who, choice)
    if edge in situation.blocking:
        return Reason(Kind.BOTH_PREFER, who, choice)
    if situation.share[edge] > 0:
        return Reason(Kind.PART, who, choice)
    found = {agent: obstacle(situation, agent, edge) for agent in (other, who)}
    for kind in _OBSTACLES:
        if by := tuple(agent for agent in found if found[agent] is kind):
            return Reason(kind, who, choice, by)
    return Reason(Kind.SMALL_GAIN, who, choice)


def obstacle(situation: Situation, agent: int, edge: int) -> Kind | None:
    """Return why the agent would not rather have this edge, or None if it would."""
    offered, held = situation.score(agent, edge), situation.standing[agent]
    if offered > held:
        return None
    if situation.graph.capacity[agent] == 0:
        return Kind.NO_PLACES
    if situation.free[agent]:
        return Kind.NO_GAIN
    return Kind.TIE if offered == held else Kind.HAS_BETTER
