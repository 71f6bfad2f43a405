"""Who is with whom at one time, whether in pairs, at places or in groups."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from copy import copy
from functools import cached_property
from typing import NamedTuple

from pairwell.model.graph import Shares
from pairwell.model.market import MarketData
from pairwell.model.sides import can_pair, is_place

# Those who are each other's partners: a pair, a person and a place, or a group in one pool.
Meeting = tuple[int, ...]


class Group(NamedTuple):
    """The people at one place or, in one pool, in one group."""

    place: int | None
    members: Collection[int]
    number: int = 0  # of a group in one pool, from 1


class Assignment:
    """A matching, a set of groups, or one slot of a schedule."""

    def __init__(
        self,
        market: MarketData,
        meetings: Sequence[Meeting],
        shares: Sequence[float] | None = None,
        slot: int | None = None,
    ) -> None:
        """`shares` has one per meeting, if any is not whole. `slot` counts from 0."""
        self.market, self.meetings, self.slot = market, meetings, slot
        self.agents: Collection[int] = range(market.n_agents)
        self._is_place: list[bool] = is_place(market).tolist()
        self._paired: dict[int, dict[int, float]] = {}
        # A group is kept whole, as its pairs would take space that grows as the square of its size.
        self._groups: dict[int, list[Meeting]] = {}
        for meeting, share in zip(meetings, shares or [1] * len(meetings), strict=True):
            if len(meeting) == 2:
                self._add(*meeting, share=share)
            else:
                for member in meeting:
                    self._groups.setdefault(member, []).append(meeting)

    @classmethod
    def of_shares(
        cls, market: MarketData, shares: Shares, trios: Sequence[Meeting] = ()
    ) -> Assignment:
        """Each trio is whoever joined a pair, and then that pair."""
        a, b = market.graph.ends(shares.edges)
        pairs: list[Meeting] = list(zip(a.tolist(), b.tolist(), strict=True))
        if joiner_of := {member: joiner for joiner, *pair in trios for member in pair}:
            pairs = [(*p, joiner_of[p[0]]) if p[0] in joiner_of else p for p in pairs]
        return cls(market, pairs, None if (shares.share == 1).all() else shares.share.tolist())

    @classmethod
    def of_day(cls, slots: Sequence[Assignment]) -> Assignment:
        """Return all the slots as one, for what is judged over the whole day."""
        if len(slots) == 1:
            return slots[0]
        return cls(slots[0].market, [meeting for slot in slots for meeting in slot.meetings])

    def partners(self, agent: int) -> Mapping[int, float]:
        """Return an agent's places, people or fellow members, with the share of each."""
        paired = self._paired.get(agent, {})
        if agent not in self._groups:
            return paired
        fellows = (other for group in self._groups[agent] for other in group if other != agent)
        return paired | dict.fromkeys(fellows, 1)

    def each_partner(self, agent: int) -> list[int]:
        """List an agent's partners, each as often as they meet: two may have several contracts."""
        return [v for v, share in self.partners(agent).items() for _ in range(math.ceil(share))]

    def is_placed(self, agent: int) -> bool:
        """Someone alone in a group has no partner, but is placed."""
        return bool(self._paired.get(agent)) or agent in self._groups

    def load(self, agent: int) -> float:
        return round(sum(self.partners(agent).values()), 9)

    def are_together(self, u: int, v: int) -> bool:
        """Whether two are partners or, if they are of one side, have a partner in common."""
        if not can_pair(self.market, u, v):
            return not self.partners(u).keys().isdisjoint(self.partners(v))
        return v in self._paired.get(u, ()) or any(v in group for group in self._groups.get(u, ()))

    @cached_property
    def places(self) -> list[int]:
        gone = self.market.rules.without
        return [v for v in self.agents if self._is_place[v] and v not in gone]

    @cached_property
    def people(self) -> list[int]:
        gone = self.market.rules.without
        return [v for v in self.agents if not self._is_place[v] and v not in gone]

    def groups(self) -> Iterator[Group]:
        """Yield each place with its people, if any, or each group of one pool."""
        if self.market.graph.side is not None:
            for place in self.places:
                yield Group(place, self.each_partner(place))
            return
        for number, meeting in enumerate(self.meetings, 1):
            if meeting:
                yield Group(None, meeting, number)

    def near(self, agents: Collection[int], meetings: Sequence[Meeting]) -> Assignment:
        """Return a view that lists only these, so that a small change is judged quickly."""
        view = copy(self)
        vars(view).pop("places", None)
        vars(view).pop("people", None)
        view.agents, view.meetings = agents, meetings
        return view

    def is_arrival(self, agent: int) -> bool:
        """In a view from `near`: whether the change that it shows gives this agent a partner."""
        return len(self.meetings) == 1 and agent in self.meetings[0]

    def exchange(self, ended: Iterable[Meeting], made: Iterable[Meeting]) -> None:
        """End some whole pairs and make others. `meetings` stays, so look through `near`."""
        for u, v in ended:
            self._add(u, v, share=-1)
        for u, v in made:
            self._add(u, v, share=1)

    def _add(self, u: int, v: int, *, share: float) -> None:
        for one, other in (u, v), (v, u):
            partners = self._paired.setdefault(one, {})
            partners[other] = partners.get(other, 0) + share
            if not partners[other]:
                del partners[other]
