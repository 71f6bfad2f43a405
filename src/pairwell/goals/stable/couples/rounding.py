"""Making a half-matching with couples whole: one hospital per odd cycle gains or loses a seat."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pairwell.checks.couples import find_blocking
from pairwell.goals.stable.couples.links import Linked
from pairwell.model.couples import Couples, places_of
from pairwell.model.cycles import Cycle, odd_cycles
from pairwell.model.graph import Graph, Ints, Shares

# The changes that the odd cycles get in turn.
ADJUSTMENTS = {"up": (1,), "down": (-1,), "balanced": (1, -1)}


class Placement(NamedTuple):
    edges: Ints
    changes: dict[int, int]

    @property
    def merit(self) -> tuple[int, int]:
        """Higher is better: fewer changes, then more residents placed."""
        return -len(self.changes), len(self.edges)

    def applied_to(self, graph: Graph) -> Graph:
        """Return the graph with the capacities changed."""
        capacity = graph.capacity.copy()
        capacity[list(self.changes)] += np.array(list(self.changes.values()), np.int32)
        return replace(graph, capacity=capacity)


class Rounding:
    """The ways to round one stable half-matching of the linked graph."""

    def __init__(self, jobs: Graph, couples: Couples, linked: Linked, shares: Shares) -> None:
        self._jobs, self._couples, self._linked = jobs, couples, linked
        self._whole = shares.edges[shares.share == 1]
        self._cycles = odd_cycles(linked.graph, shares)
        self._hospitals = [self._largest_first(cycle) for cycle in self._cycles]

    def adjusted(self, adjust: str, spared: dict[int, int] | None = None) -> Placement:
        """Round each cycle at its largest hospital, where a seat matters least.

        A cycle in `spared` is instead rounded down at the position given, leaving a seat empty.
        """
        spared, turns = spared or {}, ADJUSTMENTS[adjust]
        kept = [self._whole]
        changes: dict[int, int] = {}
        for index, cycle in enumerate(self._cycles):
            position, change = spared.get(index), -1
            if position is None:
                position, change = self._hospitals[index][0], turns[len(changes) % len(turns)]
                changes[int(cycle.agents[position])] = change
            # Up keeps both of the hospital's edges on the cycle, and down neither.
            kept.append(np.roll(cycle.edges, -position)[int(change < 0) :: 2])
        edges = self._linked.matched(np.concatenate(kept))
        free = self._jobs.capacity - np.bincount(self._jobs.b[edges], minlength=self._jobs.n)
        return Placement(edges, {h: by for h, by in changes.items() if by < 0 or free[h] < 0})

    def sparing(self, adjust: str, trials: int) -> Placement:
        """Round without the changes that the checker shows to be needless."""
        spared: dict[int, int] = {}
        best = self.adjusted(adjust)
        for trial in range(trials):
            tried = {
                index: positions[trial]
                for index, positions in enumerate(self._hospitals)
                if index not in spared and trial < len(positions)
            }
            while tried:
                placement = self.adjusted(adjust, spared | tried)
                wanted = self._wanted(placement)
                if not wanted:
                    best, spared = placement, spared | tried
                    break
                clear = {i: p for i, p in tried.items() if self._cycles[i].agents[p] not in wanted}
                tried = clear if len(clear) < len(tried) else {}
        return best

    def _largest_first(self, cycle: Cycle) -> list[int]:
        """Return the positions of the cycle's hospitals. Every odd cycle has one."""
        assert self._jobs.side is not None
        positions = np.flatnonzero(self._jobs.side[cycle.agents])
        seats = self._jobs.capacity[cycle.agents[positions]]
        largest_first: list[int] = positions[np.argsort(-seats, kind="stable")].tolist()
        return largest_first

    def _wanted(self, placement: Placement) -> set[int]:
        """Return the hospitals that are part of a blocking pair."""
        jobs = placement.applied_to(self._jobs)
        blocking = find_blocking(jobs, self._couples, placement.edges)
        edges = np.r_[blocking.singles, blocking.options.reshape(-1)]
        return set(places_of(jobs, edges).tolist())
