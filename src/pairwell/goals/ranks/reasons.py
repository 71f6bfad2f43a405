"""What someone's better choice would cost the others."""

from collections import Counter, defaultdict
from dataclasses import replace
from functools import cached_property
from itertools import chain

import numpy as np

from pairwell.goals.engine.progress import Watch
from pairwell.goals.goal import Reasons
from pairwell.goals.ranks.solver import best_matching
from pairwell.model.graph import Ints
from pairwell.model.ranks import Objective, applicants
from pairwell.model.words import counted, listing, ordinal, printable

_MOST_NAMED = 5


class RankReasons(Reasons):
    @cached_property
    def _objective(self) -> Objective:
        return Objective.of(self.market, *map(self.aim.options.get, ("ranks", "favour")))

    def of_choice(self, who: int, edge: int) -> str:
        graph, now = self.market.graph, self.shares.edges
        ends = [int(graph.a[edge]), int(graph.b[edge])]
        if not graph.capacity[ends].all() or (self.shares.share != 1).any():
            return ""
        then = self._best_with(edge)
        changes = self._changes(who, then)
        if not changes:
            return f"Nobody else would be affected. {self._balance(now, then)}"
        if len(changes) > _MOST_NAMED + 1:
            changes[_MOST_NAMED:] = [f"{len(changes) - _MOST_NAMED:,} more would be affected"]
        return f"At best, {listing(changes)}. {self._balance(now, then)}"

    def _best_with(self, edge: int) -> Ints:
        """Return the best matching that has this edge and, of those, the nearest to the result."""
        graph, others = self.market.graph, np.delete(np.arange(self.market.graph.m), edge)
        capacity = graph.capacity.copy()
        capacity[[graph.a[edge], graph.b[edge]]] -= 1
        is_new = np.ones(graph.m, np.int64)
        is_new[self.shares.edges] = 0
        tiers = (tier[others] for tier in chain(self._objective.tiers(), [is_new]))
        rest = replace(graph.keeping(others), capacity=capacity)
        return np.append(others[best_matching(rest, tiers, 0, Watch()).edges], edge)

    def _changes(self, who: int, then: Ints) -> list[str]:
        """Say what would happen to each other person. A place's changes follow from those."""
        now, side = self.shares.edges, self.market.graph.side
        lost = self._by_agent(np.setdiff1d(now, then))
        gained = self._by_agent(np.setdiff1d(then, now))
        said = []
        for agent in sorted({*lost, *gained} - {who}):
            if side is not None and side[agent] != self._movers_side(who):
                continue
            name, old, new = self._name(agent), listing(lost[agent]), listing(gained[agent])
            if old and new:
                said.append(f"{name} would move from {old} to {new}")
            else:
                said.append(f"{name} would lose {old}" if old else f"{name} would get {new}")
        return said

    def _movers_side(self, who: int) -> bool:
        graph = self.market.graph
        assert graph.side is not None
        return bool(graph.side[who]) if (side := applicants(graph)) is None else side == "b"

    def _by_agent(self, edges: Ints) -> dict[int, list[str]]:
        partners, ends = defaultdict(list), self.market.graph.ends(edges)
        for own, other, ranks in zip(ends, ends[::-1], self._objective.ranks, strict=True):
            for v, u, rank in zip(own.tolist(), other.tolist(), ranks[edges].tolist(), strict=True):
                place = f"{ordinal(rank)} choice" if rank else "not listed"
                partners[v].append(f"{self._name(u)} ({place})")
        return partners

    def _name(self, agent: int) -> str:
        names, side = self.market.names, self.market.graph.side
        prefix = f"{'ab'[int(side[agent])]}:" if side is not None and names.shared_by_sides else ""
        return prefix + printable(names[agent])

    def _balance(self, now: Ints, then: Ints) -> str:
        """Compare the two as the goal does."""
        if len(then) != len(now):
            more = "more" if len(then) > len(now) else "fewer"
            return f"That makes {counted(abs(len(then) - len(now)), f'{more} pair')}."
        gaps = (int(tier[then].sum() - tier[now].sum()) for tier in self._objective.tiers())
        gap = next(filter(None, gaps), 0)
        if gap == 0:
            return (
                "Overall that is just as good, so it came down to sharing out evenly, "
                f"or to the lottery (seed {self.aim.seed})."
            )
        verdict = "worse" if gap > 0 else "better, so this result is not the best"
        return f"Overall that is {verdict}{self._profile_change(now, then)}."

    def _profile_change(self, now: Ints, then: Ints) -> str:
        objective = self._objective
        for ends in objective.turns:
            before, after = (
                Counter(chain.from_iterable(objective.ranks[end][edges].tolist() for end in ends))
                for edges in (now, then)
            )
            said = [
                f"{ordinal(rank) + ' choices' if rank else 'partners not listed'} "
                f"from {before[rank]:,} to {after[rank]:,}"
                for rank in sorted({*before, *after})
                if before[rank] != after[rank]
            ]
            if said:
                whose = "" if ends == objective.turns[0] else "on the other side, "
                return f": {whose}it takes {listing(said)}"
        return ""
