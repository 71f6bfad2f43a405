"""Pinning someone where they are. A pin is the ordinary rule `together`.

At a place, it ties the person to the place. Groups have no names that a rule could use, so there
it ties those who are pinned in one group to each other, or else one person to a companion.
"""

from collections.abc import Collection, Iterable
from typing import NamedTuple

import numpy as np

from pairwell.goals.table import PLANNERS
from pairwell.jobs.job import Job
from pairwell.model.grouping import choices_of
from pairwell.model.market import MarketData
from pairwell.rules.in_force import bar_between
from pairwell.web.rule_list import with_rule
from pairwell.web.seating import Seating, Seats


class Pins(NamedTuple):
    """The pins in groups, which follow their people as others come and go."""

    people: frozenset[str] = frozenset()
    rules: tuple[list[str], ...] = ()  # the items of `together` that stand for them

    def in_force(self, job: Job) -> "Pins":
        """Return those whose rules have not been removed from the list."""
        rules = tuple(rule for rule in self.rules if rule in job.rules.get("together", ()))
        return Pins(self.people & {name for rule in rules for name in rule}, rules)


def can_pin(seating: Seating) -> bool:
    """A pin would hold two together in every period."""
    return len(seating.slots) == 1 or seating.market.graph.side is not None


def pinned(job: Job, pins: Pins, seating: Seating) -> set[tuple[int, int | None]]:
    """Return each who is pinned, with their place if they have one."""
    key, people = seating.market.names.key, pins.in_force(job).people
    ties = {tuple(rule) for rule in job.rules.get("together", ()) if isinstance(rule, list)}
    return {
        (v, room.place)
        for rooms in seating.slots
        for room in rooms
        for v in room.members
        if (key(v) in people if room.place is None else (key(v), key(room.place)) in ties)
    }


def repinned(
    job: Job,
    pins: Pins,
    seating: Seating,
    *,
    pin: Iterable[tuple[int, Seats | None]] = (),
    unpin: Iterable[tuple[int, Seats | None]] = (),
) -> tuple[Job, Pins]:
    """Take some pins out, put some in, and tie those in groups to whom they are now with."""
    if not can_pin(seating):
        return job, pins
    market, key, pins = seating.market, seating.market.names.key, pins.in_force(job)
    rules = [rule for rule in job.rules.get("together", ()) if rule not in pins.rules]
    people = set(pins.people)
    for person, room in unpin:
        people.discard(key(person))
        if room and room.place is not None:
            rules = [rule for rule in rules if rule != [key(person), key(room.place)]]
    for person, room in pin:
        if room and room.place is None:
            people.add(key(person))
        elif room and room.place is not None and _can_hold(job, market, person, room.place):
            tie = [key(person), key(room.place)]
            rules = [*(rule for rule in rules if rule != tie), tie]
    possible = (pair for pair in _ties(seating, people) if _can_hold(job, market, *pair))
    ties = [tie for u, v in possible if (tie := [key(u), key(v)]) not in rules]
    return with_rule(job, "together", [*rules, *ties]), Pins(frozenset(people), tuple(ties))


def _can_hold(job: Job, market: MarketData, u: int, v: int) -> bool:
    """A pin that no result could honour would only stop the rest from being solved."""
    is_any_pair_possible = job.goal in PLANNERS and market.graph.side is None
    is_possible = is_any_pair_possible or len(market.graph.edges_between(*np.array([[u], [v]])))
    return bool(is_possible) and not bar_between(market, u, v)


def _ties(seating: Seating, people: Collection[str]) -> Iterable[tuple[int, int]]:
    if not people:
        return
    market, choices = seating.market, choices_of(seating.market)
    key = market.names.key

    def companion(person: int, room: Seats) -> int:
        def distance(other: int) -> tuple[bool, float, bool]:
            is_barred = bool(bar_between(market, person, other))
            rank = choices[person].get(other, float("inf"))
            return is_barred, rank, person not in choices[other]

        return min((other for other in room.members if other != person), key=distance)

    for room in seating.slots[0]:
        own = [v for v in room.members if key(v) in people]
        if len(own) == 1 and len(room.members) > 1:
            own.append(companion(own[0], room))
        yield from ((own[0], other) for other in own[1:])
