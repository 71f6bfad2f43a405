"""Places in slots, exactly: one flow for the whole day, and then its even split (de Werra).

The day's flow has every bound times the number of slots, and each pairing at most once. With k
slots to go, a k-th of it is a fractional flow. So there is a whole one that rounds it, arc by arc,
and that keeps the bounds of one slot while leaving a flow that keeps those of the other k - 1.
"""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from pairwell.goals.engine.flow_network import Network
from pairwell.model.graph import Bools, Ints
from pairwell.rules.supervisors import Supervisor

_FINEST_FILLING = 1 << 20


class Day(NamedTuple):
    """The pairings that may be used, from those who seek to those who host, and a slot's bounds."""

    slots: int
    seeker: Ints
    host: Ints
    rank: Ints  # that the seeker gave
    is_due: Bools  # whether it must be in some slot
    is_host: Bools  # per agent
    minimum: Ints
    capacity: Ints
    supervisors: tuple[Supervisor, ...]


def best_slots(day: Day, tiers: Iterable[Ints], seed: int) -> Ints | None:
    """Return each pairing's slot, or -1; or None if the minimums cannot be met.

    Best is: the most pairings; each tier in turn; the free slots spread over people; then the good
    choices; and then the places filled evenly.
    """
    tail, head, low, high = _arcs(day)
    if (low > high).any():
        return None
    nodes, m, n = int(max(tail.max(), head.max())) + 1, len(day.seeker), len(day.is_host)
    # The lottery: nothing that follows knows the agents' own numbers.
    drawn = np.random.default_rng(seed).permutation(nodes).astype(np.int32)
    ends = drawn[tail], drawn[head]
    network = Network.of(nodes, *ends, low, high)

    def minimise(cost: Ints) -> bool:
        return network.minimise(np.pad(cost, (0, len(tail) - m)).astype(np.int64)[network.label])

    def even_out(arcs: Ints, weight: Ints | int = 1) -> None:
        """Minimise the weighted sum of the squares of these arcs' flows."""
        weights = np.zeros(len(tail), np.int64)
        weights[arcs] = weight
        before = network.split(np.flatnonzero(weights[network.label]))
        network.minimise((2 * before + 1) * weights[network.label])

    if not minimise(np.full(m, -1)):
        return None
    for tier in tiers:
        minimise(tier)
    hosts = np.flatnonzero(day.is_host)
    even_out(m + np.flatnonzero(~day.is_host))
    even_out(np.arange(m + n + len(day.supervisors) + 1, len(tail)))
    even_out(m + hosts, -(-_FINEST_FILLING // np.maximum(day.capacity[hosts], 1)))

    left, slot = network.total(), np.full(m, -1)
    for to_go in range(day.slots, 0, -1):
        part = Network.of(nodes, *ends, left // to_go, -(-left // to_go))
        part.minimise(np.zeros(len(tail), np.int64))
        slot[part.total()[:m] > 0] = to_go - 1
        left -= part.total()
    return slot


def _arcs(day: Day) -> list[Ints]:
    """Return the tails, heads, and least and most flows of the arcs.

    They are: the pairings; each agent's load; each supervisor's; the way back; and a ladder for
    each seeker, on which a step carries their pairings of that rank or better.
    """
    n, bosses = len(day.is_host), day.supervisors
    source, sink = n + len(bosses), n + len(bosses) + 1
    steps, step = np.unique(np.c_[day.seeker, day.rank], axis=0, return_inverse=True)
    nodes = sink + 1 + np.arange(len(steps))
    is_top = np.diff(steps[:, 0], append=-1) != 0
    most = np.minimum(day.capacity.astype(np.int64) * day.slots, len(day.seeker))

    is_host = np.array([*day.is_host, *(day.is_host[boss.places[0]] for boss in bosses)], bool)
    own, above = np.arange(source), np.where(is_host, sink, source)
    for number, boss in enumerate(bosses):
        above[list(boss.places)] = n + number
    least = day.slots * np.array([*day.minimum, *(boss.minimum for boss in bosses)])
    limits = [min(day.slots * boss.capacity, len(day.seeker)) for boss in bosses]
    columns = (
        [
            nodes[step],
            np.where(is_host, own, above),
            [sink],
            np.where(is_top, steps[:, 0], nodes + 1),
        ],
        [day.host, np.where(is_host, above, own), [source], nodes],
        [day.is_due, least.clip(max=len(day.seeker) + 1), [0], 0 * nodes],
        [np.ones(len(step)), most, limits, [len(step)], most[steps[:, 0]]],
    )
    return [np.concatenate(parts).astype(np.int32) for parts in columns]  # type: ignore[arg-type]
