"""The cut-off search: a larger stable matching, then fewer odd cycles.

A round loosens everyone's cut-off as far as stability allows, grows the matching within them, and
moves to a random matching of the same size, which gives the next round other cut-offs.
"""

import math
from typing import NamedTuple

from pairwell.goals.engine.progress import Watch
from pairwell.goals.engine.space import Space
from pairwell.kernels.cover import restore
from pairwell.kernels.cutoffs import aim, loosen
from pairwell.kernels.halves import count_cycles, dissolve, tidy
from pairwell.kernels.walks import augment, shake
from pairwell.model.graph import Ints, Shares

# The default budget, in list entries and agents visited, and the rounds it always allows.
_WORK = 55_000_000
_FEWEST_ROUNDS = 3
_CACHE = 450_000  # a step costs twice as much in a market of this size
_MOST_PATIENCE = 150
_PERSISTENCE = 6  # a search that gained late is likely to gain again
_PASSES = 2  # of augmenting paths in a round; any that are left over wait for the next


class Budget(NamedTuple):
    rounds: int
    patience: int  # rounds after which to give up if there has been no gain

    @classmethod
    def of(cls, space: Space, rounds: int | None) -> "Budget":
        if rounds is not None:
            return cls(rounds, rounds)
        entries = len(space.lists.other)
        size = entries + 2 * space.graph.n
        rounds = max(_FEWEST_ROUNDS, _WORK // (size + size * size // _CACHE))
        return cls(rounds, min(30 + entries // 4, _MOST_PATIENCE, max(rounds // 6, _FEWEST_ROUNDS)))

    def allows(self, done: int, last_gain: int) -> bool:
        return done < min(self.rounds, _PERSISTENCE * last_gain + self.patience)


class Search:
    """Improves on a stable half-matching. `best` is stable at every moment, Ctrl-C included."""

    def __init__(
        self, space: Space, start: Shares, bound: float, budget: Budget, watch: Watch
    ) -> None:
        self.space, self.bound, self._budget, self._watch = space, bound, budget, watch
        self._cover = space.cover(start)
        self._best = self._cover.state.copy()
        self._two_sided = space.proposers is not None

    @property
    def best(self) -> Shares:
        return self.space.shares(self._best)

    def go_on_from(self, shares: Shares, bound: float = math.inf) -> None:
        """Take another stable matching as the best, and a bound if it is tighter."""
        self._best, self.bound = self.space.cover(shares).state, min(self.bound, bound)

    def grow(self, *, whole: bool = False) -> None:
        """Look for a larger matching. With `whole`, make no new halves."""
        cover, whole = self._cover, whole or self._two_sided
        bound = math.floor(self.bound) if whole else self.bound
        size, done, last_gain = self._restart(), 0, 0
        self._watch.report(size, bound)
        while size < bound and self._budget.allows(done, last_gain) and not self._watch.over():
            done += 1
            loosen(cover)
            for _ in range(_PASSES):
                if not augment(cover, whole):
                    break
            if self._size() > size:
                if not whole:
                    tidy(cover)
                size, last_gain, self._best = self._size(), done, cover.state.copy()
            self._watch.report(size, bound)
            if size < bound and self._budget.allows(done, last_gain):
                aim(cover)
                if last_gain < done:  # shaking costs ranks, so it waits until it is needed
                    shake(cover, whole)

    def shed_cycles(self, *, at_any_size: bool = False) -> bool:
        """Look for fewer odd cycles, and return whether none is left."""
        cover, size = self._cover, self._restart()
        fewest = count_cycles(cover, tidy(cover))
        goal = 0 if at_any_size else 1  # one odd cycle alone cannot go without a change of size
        if fewest <= goal:
            return fewest == 0
        budget = self._budget if at_any_size else Budget(*(-(-r // 4) for r in self._budget))
        done = last_gain = 0
        while fewest > goal and budget.allows(done, last_gain) and not self._watch.over():
            if done:
                loosen(cover)
                # Moving only whole pairs keeps what was gained; moving halves shifts the cycles.
                active = self.space.near_halves(self.space.shares(cover.state))
                shake(cover._replace(role=cover.role * active), done % 3 != 0)
            done += 1
            onward = tidy(cover)
            loosen(cover)
            if (cycles := self._dissolve(onward, at_any_size)) < fewest:
                fewest, last_gain, self._best = cycles, done, cover.state.copy()
                size = self._size()
            self._watch.report(size, self.bound)
        return fewest == 0

    def _restart(self) -> float:
        """Go back to the best matching, and return its size."""
        restore(self._cover, self._best)
        return self._size()

    def _size(self) -> float:
        return float(self._cover.load.sum()) / 4

    def _dissolve(self, onward: Ints, may_shrink: bool) -> int:
        left = math.inf
        for shrinking in (False, True)[: 1 + may_shrink]:
            while (now := dissolve(self._cover, onward, shrinking)) and now < left:
                left = now
        return now
