"""What every output shows of a plan. Names are in the reader's order, which reveals nothing."""

from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import NamedTuple

from pairwell.model.grouping import GroupSizes, Plan, present
from pairwell.model.words import counted, listing, ordinal, printable
from pairwell.output.rooms import in_order
from pairwell.output.roster import side_noun

_PEOPLE = "person", "people"


class Card(NamedTuple):
    """A group, or a place in one slot."""

    title: str
    members: list[int]


class View:
    """A `handout` depends only on who is with whom."""

    def __init__(self, plan: Plan, *, handout: bool = False) -> None:
        self.plan, self.handout = plan, handout
        self.is_schedule = plan.goal == "slots"
        self.slot_titles = [f"Slot {number}" for number in range(1, len(plan.slots) + 1)]
        self._keys = [(in_order(str(name)), str(name)) for name in plan.market.names.all]

    def name(self, agent: int) -> Hashable:
        return self.plan.market.names[agent]

    def sorted(self, agents: Iterable[int]) -> list[int]:
        return sorted(agents, key=self._keys.__getitem__)

    def names(self, agents: Iterable[int], most: int = 500) -> str:
        return listing([self.name(v) for v in self.sorted(agents)], most)

    @cached_property
    def people(self) -> list[int]:
        return self.sorted(self.plan.people)

    @cached_property
    def places(self) -> list[int]:
        return self.sorted(set(present(self.plan.market)) - set(self.people))

    @cached_property
    def numbers(self) -> list[dict[int, int]]:
        """For each slot of one pool, the number of each person's group."""
        return [
            {v: number for number, group in enumerate(slot, 1) for v in group}
            for slot in self.plan.slots
        ]

    @property
    def headline(self) -> str:
        plan, slots = self.plan, counted(len(self.plan.slots), "slot")
        people = counted(len(self.people), *self._noun)
        verb = "is" if len(self.people) == 1 else "are"
        if plan.has_places:
            full = sum(all(slot[v] for slot in plan.company) for v in self.people)
            has = "has" if full == 1 else "have"
            what = "place" if self.places else "partner"
            return f"{full:,} of {people} {has} a {what} in every slot ({slots})."
        if plan.size is None:
            return f"{people} {verb} paired for {slots}."
        sizes = [len(group) for slot in plan.slots for group in slot if group]
        counts = {sum(map(bool, slot)) for slot in plan.slots}
        made = GroupSizes(min(sizes), max(sizes), counts.pop() if len(counts) == 1 else None)
        return f"{people} {verb} in {made}{f' for {slots}' if self.is_schedule else ''}."

    @property
    def profile(self) -> list[str]:
        """Count the seats by rank. Groups say as much in their claims."""
        plan = self.plan
        if not plan.has_places:
            return []
        got = [plan.choices[v].get(w, 0) for c in plan.company for v in self.people for w in c[v]]
        parts = [f"{ordinal(rank)} {got.count(rank):,}" for rank in sorted(set(got) - {0})]
        parts += [f"not listed {got.count(0):,}"] * (0 in got)
        return [f"Choices met: {', '.join(parts)}."] if any(got) else []

    @property
    def lonely(self) -> list[int]:
        """Those who named someone, and are never with any of them."""
        plan = self.plan
        return [
            v
            for v in ([] if plan.has_places else self.people)
            if plan.choices[v] and not any(plan.choices[v].keys() & c[v] for c in plan.company)
        ]

    def cards(self, slot: int) -> list[Card]:
        """Return a slot's groups."""
        return [
            Card(self._title(number, group), self.sorted(group))
            for number, group in enumerate(self.plan.slots[slot], 1)
            if group
        ]

    def visitors(self, place: int) -> list[Card]:
        return [
            Card(title, self.sorted(company[place]))
            for title, company in zip(self.slot_titles, self.plan.company, strict=True)
        ]

    def entry(self, v: int, slot: int) -> str:
        """Return one cell of someone's timetable."""
        others = self.sorted(self.plan.company[slot][v])
        company = listing([self._ranked(v, w) for w in others], 12)
        if self.plan.has_places:
            return company or "free"
        title = self._title(self.numbers[slot][v], [v, *others])
        return f"{title}, with {company}" if others else title

    def searchable(self, v: int) -> str:
        """Return someone's name and then all whom they are with, each ending a line."""
        others = self.sorted({w for company in self.plan.company for w in company[v]})
        return "".join(f"{printable(self.name(w))}\n" for w in [v, *others])

    @property
    def _noun(self) -> tuple[str, str]:
        """What the file calls those who get a timetable, if they are all of one kind."""
        market, side = self.plan.market, self.plan.market.graph.side
        second = side is not None and bool(side[self.people].any())
        is_one_kind = side is None or self.places
        return side_noun(market, second) if is_one_kind and market.nouns[second] else _PEOPLE

    def _ranked(self, v: int, w: int) -> str:
        rank = None if self.handout else self.plan.choices[v].get(w)
        return printable(self.name(w)) + (f" ({ordinal(rank)})" if rank else "")

    def _title(self, number: int, group: list[int] | tuple[int, ...]) -> str:
        if self.plan.size is None:
            return f"Pair {number}" if len(group) > 1 else "Sits out"
        return f"Group {number}"
