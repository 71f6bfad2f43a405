"""Why someone is not with those whom they named, in groups or in a schedule.

Each answer tries the change that would grant the choice, and asks the rules what they make of it.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pairwell.model.assignment import Assignment, Meeting
from pairwell.model.grouping import GroupSizes, Plan
from pairwell.model.sides import can_pair
from pairwell.model.words import counted, listing, ordinal, printable
from pairwell.output.explaining.line import Line
from pairwell.output.explaining.obstacles import Obstacle, obstacle_to, unmet_about
from pairwell.output.view import View
from pairwell.rules.in_force import bar_between, findings


class _Swap(NamedTuple):
    """A way to bring two into one group, and what it would lose, in the order of the goal."""

    friendless: int
    choices: int
    ranks: int
    mover: int
    out: int | None  # who takes the mover's seat, unless the sizes allow a plain move
    obstacle: Obstacle | None

    @property
    def loss(self) -> tuple[int, ...]:
        return self.friendless, self.choices, self.ranks

    @property
    def loss_with_wishes(self) -> tuple[int, ...]:
        shortfall = self.obstacle.shortfall if self.obstacle else 0
        return self.friendless, shortfall, self.choices, self.ranks, self.mover


class PlanExplainer:
    def __init__(self, plan: Plan, view: View) -> None:
        self._plan, self._view, self._market = plan, view, plan.market

    def lot(self, who: int) -> str:
        """Say what the agent has."""
        view, name = self._view, self._view.name(who)
        if who in self._market.rules.without:
            return f"By the rules, {name} takes no part."
        if not view.is_schedule:
            if not view.assignments[0].is_placed(who):
                return f"{name} is not placed."
            return f"{name} is {'in' if view.has_groups else 'with'} {view.entry(who)}."
        entries = [f"{title}: {view.entry(who, t)}." for t, title in enumerate(view.slot_titles)]
        return " ".join([f"The timetable of {name}.", *entries])

    def about(self, who: int) -> list[Line]:
        """Say why the agent did not get each choice that would be better than one they have."""
        view = self._view
        if who in self._market.rules.without:
            return []
        had = {other for slot in view.assignments for other in slot.partners(who)}
        worst = max((view.rank(who, other) or view.market.n_agents for other in had), default=0)
        is_served = view.has_sides and all(slot.is_placed(who) for slot in view.assignments)
        lines = [
            Line(f"Why not {view.name(other)} ({ordinal(rank)} choice)?", self._why(who, other))
            for other, rank in ({} if view.is_place[who] else view.choices[who]).items()
            if other not in had and not (is_served and rank >= worst)
        ]
        return lines + [Line("", view.renamed(x)) for x in unmet_about(view.findings, who)]

    def between(self, who: int, other: int) -> tuple[str, list[Line]]:
        view = self._view
        if gone := [v for v in (who, other) if v in self._market.rules.without]:
            return " ".join(map(self.lot, gone)), []
        both = f"{view.name(who)} and {view.name(other)}"
        slots = [t for t, slot in enumerate(view.assignments, 1) if slot.are_together(who, other)]
        if not slots:
            return f"{both} are not together.", [Line("", self._why(who, other))]
        return f"{both} are together{f' in {self._slots(slots)}' if view.is_schedule else ''}.", []

    def _why(self, who: int, other: int) -> str:
        view, market = self._view, self._market
        if not can_pair(market, who, other):
            return f"{self.lot(who)} {self.lot(other)}"
        if demand := bar_between(market, who, other):
            return printable(Obstacle(demand))
        if bar_between(market, who, other, anew=True):
            return "They were together in an earlier result."
        if view.has_sides:
            return self._of_place(*((other, who) if view.is_place[who] else (who, other)))
        if view.is_schedule:
            return self._of_rounds(who, other)
        room = view.room_of(other)
        if room is None or view.room_of(who) is None:
            return f"{view.name(other if room is None else who)} is not placed."
        return f"{view.name(other)} is in {room.title}. {self._of_groups(who, other)}"

    def _of_place(self, who: int, place: int) -> str:
        view, name = self._view, self._view.name(place)
        if not len(self._market.graph.edges_between(np.array([who]), np.array([place]))):
            silent, other = (place, who) if view.rank(who, place) else (who, place)
            return f"{view.name(silent)} did not list {view.name(other)}."
        slots_by_reason = defaultdict(list)
        for slot in range(view.n_slots):
            slots_by_reason[self._of_seat(who, place, slot)].append(slot + 1)
        if len(slots_by_reason) == 1:
            (reason,) = slots_by_reason
            is_full = reason == f"{name} is full." and view.is_schedule
            return f"{name} is full in every {view.slot_word}." if is_full else reason
        return " ".join(
            f"{self._slots(t).capitalize()}: {why}" for why, t in slots_by_reason.items()
        )

    def _of_seat(self, who: int, place: int, slot: int) -> str:
        """Try taking a free seat, in place of the worst that one has in that slot."""
        view, name = self._view, self._view.name(place)
        assignment = view.assignments[slot]
        if 0 < view.seats_at(place, slot) <= assignment.load(place):
            return f"{name} is full."
        held = sorted(assignment.partners(who), key=lambda v: view.rank(who, v) or np.inf)
        is_full = len(held) >= self._market.graph.capacity[who]
        dropped = {who, *held[-1:]} if is_full else set()
        meetings = [pair for pair in assignment.meetings if set(pair) != dropped]
        day = [*view.assignments]
        day[slot] = Assignment(self._market, [*meetings, (who, place)], slot=assignment.slot)
        if obstacle := obstacle_to(view.findings, findings(day)):
            return self._worded(obstacle)
        cost = ", but using it would make the day no better overall" if self._plan.optimal else ""
        return f"{name} has room{cost}."

    def _of_rounds(self, who: int, other: int) -> str:
        said = "Each is with others in every slot: avoiding repeats comes first, then all choices."
        swaps = [s for slot in range(self._view.n_slots) for s in self._swaps(who, other, slot)]
        best = min(swaps, key=lambda swap: (swap.obstacle is not None, swap.loss), default=None)
        if best is None or best.obstacle is None:
            return said
        return f"No swap of two people can join them. {self._worded(best.obstacle)}"

    def _of_groups(self, who: int, other: int) -> str:
        swaps = sorted(self._swaps(who, other, 0), key=lambda swap: (swap.loss, swap.mover))
        allowed = [swap for swap in swaps if not swap.obstacle or swap.obstacle.shortfall]
        if not allowed:
            obstacles = [self._worded(swap.obstacle) for swap in swaps[:1] if swap.obstacle]
            return " ".join(["No swap of two people can join them.", *obstacles])
        # What a rule or a wish prevents is worth naming if it would have been a gain.
        swap = swaps[0]
        if not (swap.obstacle and swap.loss <= (0, 0, 0) and swap.loss < allowed[0].loss):
            swap = min(allowed, key=lambda swap: swap.loss_with_wishes)
        mover = self._view.name(swap.mover)
        room = self._view.room_of(other if swap.mover == who else who)
        assert room is not None
        change = f"moving {mover} to {room.title}"
        if swap.out is not None:
            change = f"swapping {mover} and {self._view.name(swap.out)}"
        if swap.obstacle and swap.friendless <= 0:
            return f"They could be joined by {change}. {self._worded(swap.obstacle)}"
        return f"The best way to join them, {change}, would {self._cost(swap)}."

    def _cost(self, swap: _Swap) -> str:
        if swap.loss <= (0, 0, 0):
            is_kept = any(table.key == "moved" for table in self._plan.listings)
            said = f"be {'better' if any(swap.loss) else 'just as good'} for the choices"
            return f"{said}, but moving few comes first" if is_kept else said
        if swap.friendless:
            return f"leave {swap.friendless:,} more with nobody they named"
        if swap.choices:
            return f"meet {counted(swap.choices, 'choice')} fewer"
        return "meet as many choices, but lower ones"

    def _swaps(self, who: int, other: int, slot: int) -> Iterator[_Swap]:
        view = self._view
        sizes = GroupSizes.of(self._plan.size, len(view.people))
        for mover, host in (who, other), (other, who):
            old, new = view.room_of(mover, slot), view.room_of(host, slot)
            if old is None or new is None:
                return
            groups = {old.number: tuple(old.members), new.number: tuple(new.members)}
            before, worth = findings([self._only(groups, slot)]), self._worth([*groups.values()])
            outs: list[int | None] = [v for v in new.members if v != host]
            if len(old.members) > sizes.low and len(new.members) < sizes.high:
                outs.append(None)
            for out in outs:
                left = [v for v in (*old.members, out) if v is not None and v != mover]
                joined = [v for v in (*new.members, mover) if v != out]
                groups = {old.number: tuple(left), new.number: tuple(joined)}
                obstacle = obstacle_to(before, findings([self._only(groups, slot)]))
                friendless, choices, ranks = (worth - self._worth([*groups.values()])).tolist()
                yield _Swap(friendless, choices, ranks, mover, out, obstacle)

    def _only(self, groups: dict[int, Meeting], slot: int) -> Assignment:
        """Return two groups under their numbers. The others are the same before and after."""
        meetings = [groups.get(number, ()) for number in range(1, max(groups) + 1)]
        return Assignment(self._market, meetings, slot=self._view.assignments[slot].slot)

    def _worth(self, groups: Sequence[Meeting]) -> np.ndarray:
        got = [
            [rank for other, rank in self._view.choices[v].items() if other in group]
            for group in map(set, groups)
            for v in group
        ]
        return np.array([sum(map(bool, got)), sum(map(len, got)), -sum(map(sum, got))])

    def _worded(self, obstacle: Obstacle) -> str:
        return printable(self._view.renamed(str(obstacle)))

    def _slots(self, numbers: list[int]) -> str:
        return f"{self._view.slot_word}{'s' if len(numbers) > 1 else ''} {listing(numbers)}"
