"""From the relaxation to a matching under all the rules, by branching without going back."""

from collections.abc import Callable

import numpy as np

from pairwell.goals.rules.relaxation import Branch, Relaxation
from pairwell.model.graph import Ints

# A dive's flows, times their edges.
_WORK = 3_000_000
_MOST_FLOWS = 150

Fork = tuple[Branch, Branch]  # the one that is taken, and the other


def dived(
    relaxation: Relaxation, relaxed: Ints, report: Callable[[], None], *, is_thorough: bool
) -> Ints | None:
    """Unless it is thorough, a dive takes only a few flows."""
    if relaxation.instance.allows(relaxed):
        return relaxed
    if relaxation.instance.graph.side is None:
        return None
    flows = min(_MOST_FLOWS, _WORK // (1 + relaxation.instance.graph.m)) if is_thorough else 0
    dive = _Dive(relaxation, report, flows)
    with relaxation.watch.interruptible():
        dive.run(relaxed)
    return dive.best


def tidied(relaxation: Relaxation, edges: Ints) -> Ints | None:
    """Return the flow's best under the branches that a matching took, if it keeps the rules."""
    instance, tallies = relaxation.instance, relaxation.instance.tallies
    if instance.graph.side is None:
        return None
    is_met = tallies.total.at(instance.marked(edges)) >= tallies.low
    branches = [
        Branch(tally, None if is_met[tally] else tallies.to_empty(instance.graph, tally))
        for tally in np.flatnonzero(tallies.may_be_empty).tolist()
    ]
    found = relaxation.best(branches, break_ties=True)
    return found.edges if found and instance.allows(found.edges) else None


class _Dive:
    """Branch on the broken tallies a batch at a time, and then try each fork the other way."""

    def __init__(self, relaxation: Relaxation, report: Callable[[], None], flows: int) -> None:
        self._relaxation, self._report, self._flows_left = relaxation, report, flows
        self._instance, self._watch = relaxation.instance, relaxation.watch
        self._taken: list[Fork] = []
        self.best: Ints | None = None

    def run(self, relaxed: Ints) -> None:
        self._offer(self._descended(relaxed))
        # The last forks were the least clear, so they come first.
        for at in reversed(range(len(self._taken))):
            if self.best is None or self._flows_left <= 0 or self._watch.over():
                break
            taken = self._taken.copy()
            taken[at] = taken[at][::-1]
            if self._offer(self._flow(taken)):
                self._taken = taken

    def _descended(self, edges: Ints) -> Ints | None:
        seen = set()
        while forks := self._forks(edges):
            if (state := edges.tobytes()) in seen:
                return None  # a tally that these branches cannot meet
            seen.add(state)
            if self._watch.over():
                self._flows_left = 0
            batch = forks[: -(-len(forks) // 2)] if self._flows_left > 0 else forks
            found = self._flow(self._taken + batch)
            # Placing fewer is the worst loss, so find the branch that causes it.
            while len(batch) > 1 and (
                found is None or (len(found) < len(edges) and self._flows_left > 0)
            ):
                batch = batch[: len(batch) // 2]
                found = self._flow(self._taken + batch)
            if len(batch) == 1 and (found is None or len(found) < len(edges)):
                other = self._flow([*self._taken, batch[0][::-1]])
                if other is not None and (found is None or self._beats(other, found)):
                    batch, found = [batch[0][::-1]], other
            if found is None:
                return None
            self._taken, edges = self._taken + batch, found
        return edges

    def _forks(self, edges: Ints) -> list[Fork]:
        """Return the two ways to meet each broken tally. The clearest cases come first."""
        instance, objectives = self._instance, self._relaxation.objectives
        tallies, is_used, rated = instance.tallies, instance.marked(edges), []
        totals, costs = tallies.total.at(is_used), [*objectives.before_wishes, *objectives.ranks]
        for tally in np.flatnonzero(instance.broken(edges)).tolist():
            if (excess := totals[tally] - tallies.high[tally]) > 0:
                own = tallies.edges_of(tally)
                used = own[is_used[own]]
                used = used[np.lexsort([used, *(cost[used] for cost in costs[::-1])])]
                rated.append((0.0, (Branch(tally, used[-excess:]), Branch(tally, used[:excess]))))
                continue
            emptied = (
                tallies.to_empty(instance.graph, tally) if tallies.may_be_empty[tally] else None
            )
            fork = Branch(tally), Branch(tally, emptied)
            filled = totals[tally] / max(tallies.low[tally], 1) - 0.5
            rated.append((abs(filled), fork if filled >= 0 else fork[::-1]))
        return [fork for _, fork in sorted(rated, key=lambda pair: -pair[0])]

    def _offer(self, edges: Ints | None) -> bool:
        if edges is None or not self._instance.allows(edges):
            return False
        if self.best is not None and self._beats(self.best, edges):
            return False
        self.best = edges
        return True

    def _beats(self, edges: Ints, other: Ints) -> bool:
        return self._relaxation.values(edges) < self._relaxation.values(other)

    def _flow(self, taken: list[Fork]) -> Ints | None:
        self._flows_left -= 1
        self._report()
        found = self._relaxation.best([branch for branch, _ in taken])
        return None if found is None else found.edges
