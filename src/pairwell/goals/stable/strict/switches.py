"""Switches that need one another: a 2-SAT formula, each of whose settings is one stable matching.

Switch i has two *literals*: 2i says that it is on, and 2i + 1 that it is off. So `literal ^ 1` is
the opposite of a literal.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pairwell.model.graph import Bools, Ints


@dataclass(frozen=True, eq=False)
class Switches:
    """Where `literal[i]` holds, so must `needs[i]`."""

    count: int
    literal: Ints
    needs: Ints

    @cached_property
    def consequences(self) -> list[list[int]]:
        """Per literal, those that follow from it in one step."""
        found: list[list[int]] = [[] for _ in range(2 * self.count)]
        for literal, needed in zip(self.literal.tolist(), self.needs.tolist(), strict=True):
            found[literal].append(needed)
            found[needed ^ 1].append(literal ^ 1)
        return found

    def keeping(self, kept: Bools) -> "Switches":
        """Return only the marked switches, numbered afresh, and the needs among them."""
        renamed = np.cumsum(kept.repeat(2)) - 1
        among = kept[self.literal >> 1] & kept[self.needs >> 1]
        return Switches(int(kept.sum()), renamed[self.literal[among]], renamed[self.needs[among]])

    def can_be_on(self) -> Bools:
        """Mark the switches that are on in some setting, given that all off is a setting."""
        setting, possible = _Setting(self), np.zeros(2 * self.count, bool)
        # A trial settles all that lie to one side of it, so a shuffled order needs few trials.
        for on in (2 * np.random.default_rng(0).permutation(self.count)).tolist():
            if not possible[on] and not setting.holds[on ^ 1]:
                mark = len(setting.trail)
                if setting.assume(on):
                    possible[setting.trail[mark:]] = True
                setting.undo(mark)
                if not possible[on]:
                    setting.assume(on ^ 1)
        return possible[::2]

    def settings(self) -> Iterator[Bools]:
        """Yield which switches are on, for every setting. No literal may be forced.

        Then no assumption leads to a dead end, so each setting takes linear time at most.
        """
        setting, first = _Setting(self), 0
        untried: list[tuple[int, int]] = []
        while True:
            for on in range(first, 2 * self.count, 2):
                if not setting.holds[on] and not setting.holds[on ^ 1]:
                    untried.append((on, len(setting.trail)))
                    setting.assume(on ^ 1)
            yield np.frombuffer(setting.holds[::2], bool)
            if not untried:
                return
            first, mark = untried.pop()
            setting.undo(mark)
            setting.assume(first)


class _Setting:
    """The literals that hold so far, and the order in which they came to."""

    def __init__(self, switches: Switches) -> None:
        self._consequences = switches.consequences
        self.holds = bytearray(2 * switches.count)
        self.trail: list[int] = []

    def assume(self, literal: int) -> bool:
        """Add a literal and all that follows from it. Return False on a contradiction."""
        waiting = [literal]
        while waiting:
            literal = waiting.pop()
            if self.holds[literal ^ 1]:
                return False
            if not self.holds[literal]:
                self.holds[literal] = True
                self.trail.append(literal)
                waiting += self._consequences[literal]
        return True

    def undo(self, mark: int) -> None:
        while len(self.trail) > mark:
            self.holds[self.trail.pop()] = False
