"""Why a couple does not have a pair of places: the facts, without the words."""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from pairwell.checks.couples import find_blocking
from pairwell.model.couples import NOWHERE, Couples
from pairwell.output.explaining.reasons import Reason, obstacle, reason_for
from pairwell.output.explaining.situation import NO_EDGE, Choice, Situation

# An edge or NOWHERE for each of the two members.
Option = tuple[int, int]


class JointKind(Enum):
    BARRED = auto()  # by a rule
    REFUSED = auto()  # a place would not take the member who would move there
    NO_ROOM_FOR_BOTH = auto()  # the one place would take either, but not the two
    BLOCKS = auto()


class JointReason(NamedTuple):
    """Why a couple does not have an option that it prefers."""

    kind: JointKind
    couple: int
    option: Option
    refusal: Reason | None = None
    rule: str = ""


class TiedToPartner(NamedTuple):
    """A place would take `member`. `options` are those with it that the couple prefers."""

    member: int
    place: int
    options: list[JointReason]


class CoupleFacts:
    def __init__(self, situation: Situation, couples: Couples) -> None:
        self.situation, self.couples = situation, couples
        self.couple_of = couples.of_agents(situation.graph.n)
        self._jobs = couples.residents_first(situation.graph)
        blocking = find_blocking(self._jobs, couples, situation.shares.edges).options
        self._blocking = {(x, y) for x, y in blocking.tolist() if not self._bar((x, y))}
        self._blocking_with = {edge: option for option in self._blocking for edge in option}

    def members(self, couple: int) -> list[int]:
        return [int(member) for member in self.couples.members[couple]]

    def place(self, edge: int) -> int:
        return int(self._jobs.b[edge])

    def missed(self, couple: int) -> list[Option]:
        """Return the options that a joint list has above what the couple got, best first."""
        _, edges, scores = self.couples.options(self._jobs, couple)
        have = scores[(edges == self._held(couple)).all(axis=1), 0].max(initial=-np.inf)
        return [(first, second) for first, second in edges[scores[:, 0] > have].tolist()]

    def reason_for_option(self, couple: int, option: Option) -> JointReason:
        if rule := self._bar(option):
            return JointReason(JointKind.BARRED, couple, option, rule=rule)
        if option in self._blocking:
            return JointReason(JointKind.BLOCKS, couple, option)
        moves = zip(self.members(couple), option, self._held(couple), strict=True)
        refusals = [self._refusal(v, edge) for v, edge, now in moves if edge not in (now, NOWHERE)]
        if refusal := min(filter(None, refusals), key=lambda r: r.kind.value, default=None):
            return JointReason(JointKind.REFUSED, couple, option, refusal)
        return JointReason(JointKind.NO_ROOM_FOR_BOTH, couple, option)

    def reason_for(self, who: int, choice: Choice) -> Reason | TiedToPartner:
        """Return the reason for one entry of a list, where either end may be in a couple."""
        situation, edge = self.situation, choice.edge
        if edge == NO_EDGE or situation.is_whole(edge) or self.couple_of[self._jobs.a[edge]] < 0:
            return reason_for(situation, who, choice)
        member, place = int(self._jobs.a[edge]), self.place(edge)
        couple = int(self.couple_of[member])
        if edge in self._blocking_with:
            options = [self._blocking_with[edge]]
        elif refusal := self._refusal(member, edge):
            return refusal
        elif not self.couples.own_lists[couple]:
            options = [option for option in self.missed(couple) if edge in option]
        elif kind := obstacle(situation, member, edge):
            return Reason(kind, who, choice, (member,))
        else:
            first, second = self.members(couple)
            others = situation.edges_of(second if member == first else first)
            options = [(edge, other) if member == first else (other, edge) for other in others]
        return TiedToPartner(member, place, [self.reason_for_option(couple, o) for o in options])

    def _bar(self, option: Option) -> str:
        """Name a rule that keeps a member from their place in this option, if there is one."""
        from pairwell.rules.in_force import bar_between

        market, used = self.situation.market, (edge for edge in option if edge != NOWHERE)
        bars = (bar_between(market, int(self._jobs.a[e]), self.place(e), anew=True) for e in used)
        return next(filter(None, bars), "")

    def _refusal(self, member: int, edge: int) -> Reason | None:
        place = self.place(edge)
        kind = obstacle(self.situation, place, edge)
        choice = Choice(place, self.situation.rank(member, edge), edge)
        return kind and Reason(kind, member, choice, (place,))

    def _held(self, couple: int) -> list[int]:
        lots = map(self.situation.lot, self.members(couple))
        return [lot.partners[0].edge if lot.partners else NOWHERE for lot in lots]
