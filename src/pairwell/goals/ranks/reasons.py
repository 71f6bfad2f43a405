"""What someone's better choice would cost the others."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pairwell.checks.ranks import lead
from pairwell.goals.engine.progress import Watch
from pairwell.goals.goal import Aim, Reasons
from pairwell.goals.ranks.optimum import best_matching
from pairwell.model.graph import Ints, Shares
from pairwell.model.market import MarketData
from pairwell.model.ranks import Objective
from pairwell.model.sides import has_places, place_side
from pairwell.model.words import counted, listing, ordinal, plural, printable

_MOST_NAMED = 5
# Each answer solves the market again, so a report has them only up to this many edges.
_MOST_IN_BULK = 500


class RankReasons(Reasons):
    def __init__(self, market: MarketData, shares: Shares, aim: Aim) -> None:
        super().__init__(market, shares, aim)
        self._objective = Objective.of(market, aim.options.get("ranks"), aim.options.get("favour"))
        self.is_quick = market.n_edges <= _MOST_IN_BULK

    def of_choice(self, who: int, edge: int) -> str:
        graph, now = self.market.graph, self.shares.edges
        ends = np.concatenate(graph.ends(np.array([edge])))
        is_plain = not (self.market.rules or self.aim.options.get("keep"))
        if not (is_plain and graph.capacity[ends].all() and (self.shares.share == 1).all()):
            return ""
        if (then := self._best_with(edge, ends)) is None:
            return ""
        changes = self._changes(who, then)
        if not changes:
            return f"Nobody else would be affected. {self._balance(now, then)}"
        if len(changes) > _MOST_NAMED + 1:
            changes[_MOST_NAMED:] = [f"{len(changes) - _MOST_NAMED:,} more would be affected"]
        return f"At best, {listing(changes)}. {self._balance(now, then)}"

    def _best_with(self, edge: int, ends: Ints) -> Ints | None:
        """Return the best matching that has this edge and, of those, the nearest to the result."""
        graph = self.market.graph.dropping(np.array([edge]))
        capacity = graph.capacity.copy()
        capacity[ends] -= 1

        def costs(edges: Ints | None) -> Iterator[Ints]:
            edges = np.arange(graph.m) if edges is None else edges
            edges = edges + (edges >= edge)
            yield from self._objective.costs(edges)
            yield np.isin(edges, self.shares.edges, invert=True).astype(np.int64)

        rest = replace(self.market, graph=replace(graph, capacity=capacity))
        edges, _, is_best = best_matching(rest, costs, 0, Watch())
        return np.append(edges + (edges >= edge), edge) if is_best else None

    def _changes(self, who: int, then: Ints) -> list[str]:
        """Say what would happen to each other person. A place's changes follow from those."""
        now, side = self.shares.edges, self.market.graph.side
        lost = self._by_agent(np.setdiff1d(now, then))
        gained = self._by_agent(np.setdiff1d(then, now))
        said = []
        for agent in sorted({*lost, *gained} - {who}):
            if side is not None and side[agent] != self._movers_side(who):
                continue
            before, after = lost[agent], gained[agent]
            if len(before) == len(after) and not any(rank for _, rank in before + after):
                continue  # one stranger is as good as another
            name, old, new = self._name(agent), self._written(before), self._written(after)
            if old and new:
                said.append(f"{name} would move from {old} to {new}")
            else:
                said.append(f"{name} would lose {old}" if old else f"{name} would get {new}")
        return said

    def _movers_side(self, who: int) -> bool:
        graph = self.market.graph
        assert graph.side is not None
        return not place_side(self.market) if has_places(self.market) else bool(graph.side[who])

    def _by_agent(self, edges: Ints) -> dict[int, list[tuple[int, int]]]:
        """List each agent's partners on these edges, with the rank that it gave them."""
        partners, ends = defaultdict(list), self.market.graph.ends(edges)
        for own, other, ranks in zip(ends, ends[::-1], self.market.edge_ranks(edges), strict=True):
            for v, u, rank in zip(own.tolist(), other.tolist(), ranks.tolist(), strict=True):
                partners[v].append((u, rank))
        return partners

    def _written(self, partners: list[tuple[int, int]]) -> str:
        places = [f"{ordinal(rank)} choice" if rank else "not listed" for _, rank in partners]
        return listing(
            [f"{self._name(v)} ({at})" for (v, _), at in zip(partners, places, strict=True)]
        )

    def _name(self, agent: int) -> str:
        names, side = self.market.names, self.market.graph.side
        prefix = f"{'ab'[int(side[agent])]}:" if side is not None and names.shared_by_sides else ""
        return prefix + printable(names[agent])

    def _balance(self, now: Ints, then: Ints) -> str:
        """Compare the two as the goal does."""
        if len(then) != len(now):
            more = "more" if len(then) > len(now) else "fewer"
            return f"That makes {counted(abs(len(then) - len(now)), f'{more} pair')}."
        gap = lead(self._objective, now, then)
        if gap == 0:
            return (
                "Overall that is just as good, so it came down to sharing out evenly, "
                f"or to the lottery (seed {self.aim.seed})."
            )
        verdict = "worse" if gap > 0 else "better, so this result is not the best"
        return f"Overall that is {verdict}{self._profile_change(now, then)}."

    def _profile_change(self, now: Ints, then: Ints) -> str:
        objective = self._objective
        both = [np.stack(self.market.edge_ranks(edges)) for edges in (now, then)]
        for ends in objective.turns:
            before, after = (Counter(ranks[list(ends)].ravel().tolist()) for ranks in both)
            said = [
                f"{ordinal(rank) + ' choices' if rank else 'partners not listed'} "
                f"from {before[rank]:,} to {after[rank]:,}"
                for rank in sorted({*before, *after})
                if before[rank] != after[rank]
            ]
            if said:
                whose = "" if ends == objective.turns[0] else self._whose(ends[0])
                return f": {whose}{listing(said).replace(' from', ' would go from', 1)}"
        return ""

    def _whose(self, end: int) -> str:
        noun = self.market.nouns[end]
        if not noun and has_places(self.market) and end == place_side(self.market):
            noun = "place"
        return f"for the {plural(noun) if noun else ('first side', 'second side')[end]}, "
