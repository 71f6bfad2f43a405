"""Counting the settings of switches without listing them.

Setting one switch decides some others. What is left falls into independent parts, whose counts
multiply, and the same parts come up again and again. Sets of switches are the bits of an integer.
"""

from collections.abc import Callable, Generator, Iterator
from graphlib import TopologicalSorter

import numpy as np

from pairwell.goals.stable.strict.switches import Switches
from pairwell.kernels.components import components
from pairwell.model.errors import InputError

# Memory grows with the square of this, to about half a gigabyte.
_MOST_LINKED = 40_000
_REMEMBERED_BYTES = 200_000_000


def count_settings(switches: Switches, report: Callable[[int], object]) -> int:
    """Return the number of settings. `report` is told, often, how many there are at least."""
    label = components(switches.count, switches.literal >> 1, switches.needs >> 1)
    sizes = np.bincount(label)
    if sizes.max(initial=0) > _MOST_LINKED:
        raise InputError(
            f"The stable matchings cannot be counted: {sizes.max():,} rotations depend on one "
            f"another, and {_MOST_LINKED:,} is the most. List some of them instead, with a limit."
        )
    total = 1
    for linked in np.split(np.argsort(label, kind="stable"), np.cumsum(sizes[sizes > 0]))[:-1]:
        most = 0
        for count in _Counter(switches, linked.tolist()).counts():
            most = max(most, count)
            report(total * most)
        total *= most
    return total


class _Counter:
    def __init__(self, switches: Switches, members: list[int]) -> None:
        bit = {switch: 1 << i for i, switch in enumerate(members)}
        literals = [2 * switch + off for switch in members for off in (0, 1)]
        follows = {literal: switches.consequences[literal] for literal in literals}
        decides: dict[int, int] = {}
        for literal in TopologicalSorter(follows).static_order():
            decides[literal] = bit[literal >> 1]
            for consequence in follows[literal]:
                decides[literal] |= decides[consequence]
        # Per member: the switches that it decides when on, and when off.
        self._decides = [(decides[2 * switch], decides[2 * switch + 1]) for switch in members]
        self._known: dict[int, int] = {}
        self._most_known = _REMEMBERED_BYTES // (150 + len(members) // 8)

    def counts(self) -> Iterator[int]:
        """Yield the counts of some subsets, and at last that of all the members."""
        # The recursion can be as deep as there are switches, so it has a stack of its own.
        calls, answer = [self._count((1 << len(self._decides)) - 1)], None
        while calls:
            try:
                subset = next(calls[-1]) if answer is None else calls[-1].send(answer)
                calls.append(self._count(subset))
                answer = None
            except StopIteration as returned:
                calls.pop()
                answer = returned.value
                yield returned.value

    def _count(self, undecided: int) -> Generator[int, int, int]:
        """Count the settings of these switches. To yield a subset is to ask for its count."""
        total = 1
        for part in self._parts(undecided):
            count = 2 if part.bit_count() == 1 else self._known.get(part)
            if count is None:
                when_on, when_off = self._best_split(part)
                count = (yield part & ~when_on) + (yield part & ~when_off)
                if len(self._known) >= self._most_known:
                    self._known.clear()
                self._known[part] = count
            total *= count
        return total

    def _parts(self, undecided: int) -> Iterator[int]:
        while undecided:
            part = waiting = undecided & -undecided
            undecided ^= part
            while waiting and undecided:
                member = waiting.bit_length() - 1
                when_on, when_off = self._decides[member]
                reached = (when_on | when_off) & undecided
                part, undecided = part | reached, undecided ^ reached
                waiting ^= reached | 1 << member
            yield part

    def _best_split(self, part: int) -> tuple[int, int]:
        """Choose the switch that decides much of the part either way."""
        return max(
            (self._decides[member] for member in _members(part)),
            key=lambda decides: (decides[0] & part).bit_count() * (decides[1] & part).bit_count(),
        )


def _members(bits: int) -> Iterator[int]:
    while bits:
        member = bits.bit_length() - 1
        bits ^= 1 << member
        yield member
