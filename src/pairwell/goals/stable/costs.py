"""A matching's ranks as numbers to compare, and what a lower bound on them proves."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pairwell.goals.ranks.solver import spread
from pairwell.kernels.lists import Lists
from pairwell.model.graph import Bools, Ints, Shares
from pairwell.model.ranks import Objective
from pairwell.model.result import RankProof

# A total per cost, counted in halves of an edge. Less is better, and earlier costs come first.
Cost = tuple[int, ...]


class Costs(NamedTuple):
    in_turn: Sequence[Ints]  # each has a value from 0 per edge
    spread: Sequence[Ints] = ()  # these decide between equals, and nothing is proved of them
    favoured: Bools | None = None  # per agent, if one side's ranks come first

    @classmethod
    def by(cls, objective: Objective) -> "Costs":
        # There may be a cost for every rank, so each takes the fewest bytes that hold it.
        costs = [cost.astype(np.min_scalar_type(-1 - cost.max())) for cost in objective.costs()]
        side, favour = objective.market.graph.side, objective.favour
        favoured = None if side is None or favour == "both" else side == (favour == "b")
        return cls(costs, list(spread(objective)), favoured)

    @property
    def nothing(self) -> Cost:
        return (0,) * len(self.in_turn)

    def of(self, shares: Shares) -> Cost:
        halves = (2 * shares.share).astype(np.int64)
        return tuple(int(cost[shares.edges] @ halves) for cost in self.in_turn)


@dataclass(frozen=True, eq=False)
class _Sorted(Objective):
    lists: Lists

    @cached_property
    def ranks(self) -> tuple[Ints, Ints]:
        by_end = np.empty(len(self.lists.end), np.int32)
        by_end[self.lists.end] = self.lists.ranks()
        return by_end[0::2], by_end[1::2]


def sorted_once(objective: Objective, lists: Lists) -> Objective:
    """Read the ranks off these lists, if they hold every choice. That saves sorting them again."""
    market = objective.market
    if len(market.one_way.who) or market.unlisted_score is not None:
        return objective
    if len(lists.end) < 2 * market.n_edges:
        return objective
    return _Sorted(market, objective.order, objective.favour, lists)


def rank_proof(objective: Objective, costs: Costs, shares: Shares, lower_bound: Cost) -> RankProof:
    """Say how good these ranks are, given that no rival costs less than `lower_bound`."""
    proof, cost = RankProof(objective.order, objective.favour), costs.of(shares)
    if cost <= lower_bound:
        return proof._replace(optimal=True)
    if objective.market.unlisted_score is not None:
        return proof  # the first cost is not the order's own
    gap = (cost[0] - lower_bound[0]) / 2
    if objective.order == "score":
        graph = objective.market.graph
        scores = sum((graph.score_a, graph.score_b)[end] for end in objective.turns[0])
        gap *= float(np.ptp(scores) / costs.in_turn[0].max())
    return proof._replace(gap=gap)
