"""From the relaxation to a matching under all the rules, by branching without going back."""

from collections.abc import Callable

import numpy as np

from pairwell.goals.rules.relaxation import Branch, Relaxation
from pairwell.model.graph import Ints

# A dive's flows, times their edges.
_WORK = 3_000_000
_MOST_FLOWS = 150

Fork = tuple[Branch, Branch]  # the one that is taken, and the other


class Dive:
    """Branch on the broken tallies a batch at a time. `best` is what has come of it."""

    def __init__(self, relaxation: Relaxation, report: Callable[[], None]) -> None:
        self._relaxation, self._report = relaxation, report
        self._instance, self._watch = relaxation.instance, relaxation.watch
        self._flows_left = min(_MOST_FLOWS, _WORK // (1 + self._instance.graph.m))
        self._taken: list[Fork] = []
        self.best: Ints | None = None

    def descend(self, relaxed: Ints) -> Ints | None:
        if self._instance.allows(relaxed):
            self.best = relaxed
        elif self._instance.graph.side is not None:
            with self._watch.interruptible():
                self._offer(self._descended(relaxed))
                return self.best
            # Ctrl-C came before there was any result, so dive once more, now in a few flows.
            self._taken = []
            self._offer(self._descended(relaxed))
        return self.best

    def reconsider(self) -> Ints | None:
        """Try each fork the other way. The last were the least clear, so they come first."""
        with self._watch.interruptible():
            for at in reversed(range(len(self._taken))):
                if self.best is None or self._flows_left <= 0 or self._watch.over():
                    break
                taken = self._taken.copy()
                taken[at] = taken[at][::-1]
                if self._offer(self._flow(taken)):
                    self._taken = taken
        return self.best

    def break_ties(self) -> Ints | None:
        if self._taken and self.best is not None:
            with self._watch.interruptible():
                self._offer(self._flow(self._taken, break_ties=True))
        return self.best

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

    def _flow(self, taken: list[Fork], *, break_ties: bool = False) -> Ints | None:
        self._flows_left -= 1
        self._report()
        found = self._relaxation.best([branch for branch, _ in taken], break_ties=break_ties)
        return None if found is None else found.edges
