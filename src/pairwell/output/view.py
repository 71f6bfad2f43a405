"""A result of any kind as it is shown: who is in which room, and what they got.

Pairs, places, groups and schedules all have this one view. Each part is worked out when it is
first asked for, and the counts need only arrays, so a million pairs cost little to sum up.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from pairwell.model.assignment import Assignment
from pairwell.model.columns import Column
from pairwell.model.errors import InputError
from pairwell.model.graph import Bools, Floats, Ints
from pairwell.model.grouping import Plan, choices_of
from pairwell.model.result import Result
from pairwell.model.sides import choosers, has_places, hosts_of, taking_part
from pairwell.model.words import listing, ordinal, printable, quoted
from pairwell.output.bars import Bar, rank_bars, with_gains
from pairwell.output.directions import directions, slot_word
from pairwell.output.make_up import Census, MakeUp
from pairwell.output.rooms import NumberedRoom, in_order, numbered_rooms
from pairwell.output.roster import roster
from pairwell.rules.in_force import Findings, findings, limits_of
from pairwell.rules.limits import Opening

_MOST_FELLOWS = 12


class Room(NamedTuple):
    """A place, a group or a pair, in one slot."""

    title: str  # "Room 3", or the name of the place
    members: list[int]
    place: int | None = None
    number: int = 0  # 0 for a place
    is_settled: bool = True  # False if anyone in it is only half paired


class Seats(NamedTuple):
    """An entry for each partner that someone has. In groups, only for the best in each slot."""

    agent: Ints
    rank: Ints  # 0 if they did not list that partner
    share: Floats


class View:
    """Names are in the reader's order, which reveals nothing. Slots count from 0."""

    def __init__(
        self,
        outcome: Result | Plan,
        *,
        title: str = "",
        room_names: Mapping[Any, str] | None = None,
        handout: bool = False,
        wording: Callable[[str], str] = str,
    ) -> None:
        """`room_names` are by number. A `handout` is to show only who is with whom.

        `wording` puts a report's notes and remedies in a front's own words, in place of flags.
        """
        self.outcome, self.market, self.names = outcome, outcome.market, outcome.market.names
        self.title, self.handout, self.wording = title, handout, wording
        self.room_names = {_number(k): str(name) for k, name in (room_names or {}).items() if name}
        self.n_slots = len(outcome.slots) if isinstance(outcome, Plan) else 1
        self.has_sides, self.has_places = (
            self.market.graph.side is not None,
            has_places(self.market),
        )
        self.has_groups = isinstance(outcome, Plan) and not self.has_sides
        # A matching that was edited beyond its possible pairings is held as a plan of one slot.
        self.is_schedule = outcome.goal == "slots" and (self.n_slots > 1 or not outcome.is_edited)
        self._keys: dict[int, Any] = {}
        self._censuses: dict[Column, Census] = {}

    @property
    def heading(self) -> str:
        """The title, or else what kind of result this is."""
        if self.title:
            return printable(self.title)
        if self.is_schedule:
            return "Timetables"
        return "Groups" if self.has_groups else "Who is with whom"

    # Who there is

    def name(self, agent: int) -> str:
        return printable(self.names[agent])

    def sorted(self, agents: Iterable[int]) -> list[int]:
        return sorted(agents, key=self._key)

    def listed(self, agents: Iterable[int], most: int = 500) -> str:
        return listing([self.names[v] for v in self.sorted(agents)], most)

    @cached_property
    def is_place(self) -> Bools:
        return hosts_of(self.market) & self.has_places & taking_part(self.market)

    @cached_property
    def is_person(self) -> Bools:
        return taking_part(self.market) & ~self.is_place

    @cached_property
    def people(self) -> list[int]:
        return self.sorted(np.flatnonzero(self.is_person).tolist())

    @cached_property
    def places(self) -> list[int]:
        return self.sorted(np.flatnonzero(self.is_place).tolist())

    # Who is with whom

    @cached_property
    def assignments(self) -> list[Assignment]:
        if isinstance(self.outcome, Plan):
            return self.outcome.assignments
        return [Assignment.of_shares(self.market, self.outcome.shares, self.outcome.trios)]

    @property
    def slot_titles(self) -> list[str]:
        if not self.is_schedule:
            return [""]
        return [f"{self.slot_word.capitalize()} {slot + 1}" for slot in range(self.n_slots)]

    @cached_property
    def slot_word(self) -> str:
        """The file's word for a slot, for people to read. What is stored always says "slot"."""
        return slot_word(self.market)

    @cached_property
    def directions(self) -> dict[int, str]:
        """For each place, where it is and who runs it, if the file says."""
        return directions(self.market, self.places, is_schedule=self.is_schedule)

    def partners(self, agent: int, slot: int = 0) -> list[int]:
        """Return someone's places, partners or fellow members, or a place's people."""
        return self.sorted(self.assignments[slot].each_partner(agent))

    def rooms(self, slot: int = 0) -> list[Room]:
        """Return the places, empty ones too, and then the groups, pairs and rings by number."""
        return self._rooms[slot]

    def each_room(self, slot: int = 0) -> Iterator[Room]:
        """Yield the rooms one by one, for a caller that wants only the first few of many."""
        hosts = hosts_of(self.market) & taking_part(self.market) & (not self.has_groups)
        for host in self.sorted(np.flatnonzero(hosts).tolist()):
            is_settled = all(x % 1 == 0 for x in self.assignments[slot].partners(host).values())
            yield Room(self.name(host), self.partners(host, slot), host, 0, is_settled)
        for number, members, is_settled in self._numbered(slot):
            yield Room(self._room_title(number, members), members, None, number, is_settled)

    def room_of(self, person: int, slot: int = 0) -> Room | None:
        """Return someone's room or, if they have several, the first."""
        return self._room_of[slot].get(person)

    def seats_at(self, place: int, slot: int = 0) -> int:
        """Return how many a place takes in a slot: none if it does not run then."""
        seats = self.market.capacity_of(place)
        return min(seats, self._openings[place].get(slot, 0)) if place in self._openings else seats

    def left_out(self, slot: int = 0) -> list[int]:
        return [v for v in self.people if not self.assignments[slot].is_placed(v)]

    def entry(self, agent: int, slot: int = 0) -> str:
        """Say where someone is, as "Clay (2nd)" or "Group 1, with Ann (1st) and Bo"."""
        others = self.partners(agent, slot)
        room = self.room_of(agent, slot) if self.has_groups else None
        if room and len(others) > _MOST_FELLOWS:
            others = [] if self.handout else [v for v in others if self.rank(agent, v)]
        company = listing([self._with_rank(agent, v) for v in others], _MOST_FELLOWS)
        if room is None:
            return company or ("free" if self.is_schedule else "not placed")
        return f"{room.title}, with {company}" if company else room.title

    def renamed(self, sentence: str) -> str:
        """Put the user's words for rooms and slots into a rule's sentence, which has numbers."""
        if self.is_schedule:
            sentence = re.sub(r"\bslot(?=s? \d)", self.slot_word, sentence)
            sentence = re.sub(r"^Slot(?= \d+:)", self.slot_word.capitalize(), sentence)
        if not (self.room_names and self.has_groups):
            return sentence
        return re.sub(r"\bGroup (\d+)\b", lambda x: self.room_names.get(x[1], x[0]), sentence)

    # What they got

    @cached_property
    def choices(self) -> list[dict[int, int]]:
        """Whom each agent named, best first, with the rank."""
        return self.outcome.choices if isinstance(self.outcome, Plan) else choices_of(self.market)

    def rank(self, agent: int, other: int) -> int:
        """Return the rank that one gave the other, or 0."""
        return self.choices[agent].get(other, 0)

    def best_rank(self, agent: int, slot: int = 0) -> int:
        """Return the best choice that someone has in a slot, or 0 if they have none."""
        together = self.assignments[slot].partners(agent)
        return min((r for other, r in self.choices[agent].items() if other in together), default=0)

    @cached_property
    def seats(self) -> Seats:
        if isinstance(self.outcome, Result):
            found = roster(self.outcome)
            return Seats(found.agent, found.rank_given, found.share)
        entries: list[tuple[int, int]] = []
        for slot, assignment in enumerate(self.assignments):
            for v in filter(assignment.is_placed, range(self.market.n_agents)):
                if self.has_groups:
                    entries.append((v, self.best_rank(v, slot)))
                else:
                    entries += [(v, self.rank(v, other)) for other in assignment.partners(v)]
        agents, ranks = np.array(entries, np.int64).reshape(-1, 2).T
        return Seats(agents, ranks, np.ones(len(entries)))

    @cached_property
    def made_choices(self) -> Bools:
        """Mark those who asked for something, among those whom a result is judged by."""
        market, graph = self.market, self.market.graph
        if market.unlisted_score is None:
            asked: Bools = graph.degrees > 0
            asked[market.one_way.who] = True
        else:
            asked = np.bincount(market.listed_preferences().who, minlength=graph.n) > 0
        return asked & choosers(market) & taking_part(market)

    @cached_property
    def disappointed(self) -> Ints:
        """Those who made choices and got none of them, placed or not."""
        without = self.made_choices.copy()
        without[self.seats.agent[self.seats.rank > 0]] = False
        without[[v for v in self._in_trios if self.best_rank(v)]] = False
        return np.flatnonzero(without)

    def bars(self, before: View | None = None, among: Bools | None = None) -> list[Bar]:
        """Count who got which choice, with the gain since `before`."""
        views = self, before or self
        lowest = max(int(view._counted(among).rank.max(initial=0)) for view in views)
        now, then = (view._bars(among, lowest) for view in views)
        return with_gains(now, then)

    # How it stands with the rules

    @cached_property
    def findings(self) -> Findings:
        return findings(self.assignments)

    @cached_property
    def faults(self) -> list[str]:
        """What is wrong with a result that was edited by hand. Any other has been checked."""
        if not self.outcome.is_edited:
            return []
        if isinstance(self.outcome, Plan):
            from pairwell.checks.groups import faults

            found = faults(self.outcome)
            found = found if self.is_schedule else [x.removeprefix("Slot 1: ") for x in found]
            return list(map(self.renamed, found))
        load, capacity = self.outcome.shares.load(self.market.graph), self.market.graph.capacity
        overfull = [
            f"{self.name(v)} has {load[v]:,.0f}, but takes at most {capacity[v]:,}."
            for v in np.flatnonzero(load > capacity).tolist()
        ]
        return [*overfull, *(violation.sentence for violation in self.findings.broken)]

    @property
    def unmet(self) -> list[str]:
        return list(map(self.renamed, self.outcome.unmet))

    @cached_property
    def columns(self) -> list[Column]:
        """The people's columns that rules use."""
        used = {column.title: column for rule in self.market.rules for column in rule.columns}
        people = np.flatnonzero(self.is_person).tolist() if used else []
        return [column for column in used.values() if any(column.cells[v] for v in people)]

    def make_up(self, room: Room, column: Column) -> MakeUp:
        if column not in self._censuses:
            self._censuses[column] = Census(column, np.flatnonzero(self.is_person).tolist())
        return self._censuses[column].of(room.members)

    @cached_property
    def exempt(self) -> dict[str, list[int]]:
        """By the title of a column, those whom its rules cannot bind, as their cell is blank."""
        found: dict[str, dict[int, None]] = {}
        for rule in self.market.rules:
            if agents := rule.exempt(self.market):
                title = listing([column.title for column in rule.columns])
                found.setdefault(title, {}).update(dict.fromkeys(agents))
        return {title: list(agents) for title, agents in found.items()}

    def _key(self, agent: int) -> Any:
        if agent not in self._keys:
            self._keys[agent] = in_order(text := str(self.names[agent])), text
        return self._keys[agent]

    @cached_property
    def _openings(self) -> dict[int, Mapping[int, int]]:
        openings = limits_of(self.market).musts(Opening) if self.is_schedule else []
        return {opening.place: opening.seats for opening in openings}

    @cached_property
    def _rooms(self) -> list[list[Room]]:
        return [list(self.each_room(slot)) for slot in range(self.n_slots)]

    @cached_property
    def _room_of(self) -> list[dict[int, Room]]:
        return [{v: room for room in rooms[::-1] for v in room.members} for rooms in self._rooms]

    def _numbered(self, slot: int) -> Iterable[NumberedRoom]:
        if isinstance(self.outcome, Result):
            return numbered_rooms(self.outcome)
        if self.has_groups:
            groups = self.assignments[slot].groups()
            return (NumberedRoom(group.number, self.sorted(group.members)) for group in groups)
        pairs = [] if self.has_places else self.outcome.slots[slot]
        pairs = sorted(pairs, key=lambda pair: list(map(self._key, pair)))
        return [NumberedRoom(number, list(pair)) for number, pair in enumerate(pairs, 1)]

    def _room_title(self, number: int, members: list[int]) -> str:
        meets_in_pairs = isinstance(self.outcome, Plan) and self.outcome.size is None
        if meets_in_pairs and len(members) == 1:
            return "Sits out"
        if str(number) in self.room_names:
            return printable(self.room_names[str(number)])
        if meets_in_pairs or self.has_sides:
            return f"Pair {number}"
        return f"Group {number}" if self.has_groups else f"Room {number}"

    def _with_rank(self, agent: int, other: int) -> str:
        rank = 0 if self.handout else self.rank(agent, other)
        return f"{self.name(other)} ({ordinal(rank)})" if rank else self.name(other)

    @property
    def _in_trios(self) -> list[int]:
        trios = self.outcome.trios if isinstance(self.outcome, Result) else ()
        return [agent for trio in trios for agent in trio]

    def _among(self, among: Bools | None) -> Bools:
        return choosers(self.market) & taking_part(self.market) if among is None else among

    def _counted(self, among: Bools | None) -> Seats:
        """Return these agents' seats. Those in a trio count once each, by their best choice."""
        (agent, rank, share), trios = self.seats, np.array(self._in_trios, np.int64)
        own = self._among(among)[agent] & ~np.isin(agent, trios)
        best = np.array([self.best_rank(v) for v in trios.tolist()], np.int64)
        return Seats(
            np.r_[agent[own], trios], np.r_[rank[own], best], np.r_[share[own], np.ones(len(trios))]
        )

    def _bars(self, among: Bools | None, lowest: int) -> list[Bar]:
        (agent, rank, share), members = self._counted(among), self._among(among)
        is_silent = ~self.made_choices[agent] & choosers(self.market)[agent]
        if isinstance(self.outcome, Result):
            unplaced = int(members[self.outcome.unmatched].sum())
        else:
            everyone = np.flatnonzero(members).tolist()
            unplaced = sum(not slot.is_placed(v) for slot in self.assignments for v in everyone)
        # Whoever has several slots or places is counted once for each.
        per_slot = " (seats)" if self.n_slots > 1 else ""
        per_place = " (seats)" if np.bincount(agent[is_silent], minlength=1).max() > 1 else per_slot
        return [
            *rank_bars(rank, share, lowest),
            Bar("Not on their list", float(share[(rank == 0) & ~is_silent].sum()), False),
            Bar(f"Made no choices{per_place}", float(share[(rank == 0) & is_silent].sum()), False),
            Bar(f"Not placed{per_slot}", unplaced, False),
        ]


def _number(room: object) -> str:
    """Read 3, or "Room 3"."""
    if not (found := re.fullmatch(r"(?i)(?:room|group|pair)?\s*(\d{1,9})", str(room).strip())):
        raise InputError(
            f"room_names: {quoted(room)} is no number of a room or a group. "
            'Write it like {1 = "Oak"}. A place keeps the name that it has in the file.'
        )
    return str(int(found[1]))
