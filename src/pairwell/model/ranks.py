"""What "the best ranks" means: costs per edge, to be minimised one after another."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pairwell.model.errors import InputError
from pairwell.model.graph import Floats, Ints
from pairwell.model.market import MarketData
from pairwell.model.sides import favoured_side, place_side

ORDERS = ("total", "first", "worst", "score")

_SCORE_DIGITS = 9


@dataclass(frozen=True, eq=False)
class Objective:
    """Among matchings of one size, the best has the least total of the first cost, and so on."""

    market: MarketData
    order: str
    favour: str  # "a", "b" or "both"

    @classmethod
    def of(cls, market: MarketData, order: object = None, favour: object = None) -> "Objective":
        """Validate the options. By default applicants are favoured, and otherwise both count."""
        if order is not None and order not in ORDERS:
            raise InputError(f'ranks is {order!r}. Use "total", "first", "worst" or "score".')
        if favour not in (None, "a", "b", "both"):
            raise InputError(
                f'favour is {favour!r}. Use "a" for the first side, "b" for the second, or "both".'
            )
        if market.graph.side is None and favour in ("a", "b"):
            raise InputError("This market is one pool, so it has no side to favour. Leave it out.")
        return cls(market, str(order or "total"), str(favour or favoured_side(market)))

    @cached_property
    def ranks(self) -> tuple[Ints, Ints]:
        """The rank that a gave b, and b gave a, on every edge; 0 where not listed."""
        return self.market.edge_ranks(np.arange(self.market.n_edges))

    @property
    def turns(self) -> list[tuple[int, ...]]:
        """The ends whose ranks count together, first those who are favoured. 0 is a, 1 is b."""
        if self.favour == "both":
            return [(0, 1)]
        return [(0,), (1,)] if self.favour == "a" else [(1,), (0,)]

    def costs(self, edges: Ints | None = None) -> Iterator[Ints]:
        """Yield a cost from 0 for each of these edges, or for all. A constant one is left out.

        The first counts partners who were not listed. Those come below every rank, too.
        """
        ranks = self.ranks if edges is None else self.market.edge_ranks(edges)
        costs = self._costs(ranks, edges) if len(ranks[0]) else ()
        for cost in costs:
            if (lowest := cost.min()) < cost.max():
                yield cost.astype(np.int64) - lowest

    def around_wishes(self, edges: Ints) -> tuple[list[Ints], list[Ints]]:
        """Part the costs into those that count for more than the wishes, and those for less."""
        costs, first = list(self.costs(edges)), 0
        if costs and self.market.unlisted_score is not None:
            unlisted = np.sum([rank == 0 for rank in self.market.edge_ranks(edges)], axis=0)
            first = int(unlisted.min() < unlisted.max())
        return costs[:first], costs[first:]

    def _costs(self, ranks: tuple[Ints, Ints], edges: Ints | None) -> Iterator[Ints]:
        if self.market.unlisted_score is not None:
            yield np.sum([rank == 0 for rank in ranks], axis=0)
            ranks = self._with_unlisted_last(ranks)
        places = place_side(self.market)
        for ends in self.turns:
            own = [ranks[end] for end in ends]
            if self.market.is_ranked_by_priority and ends != self.turns[0] and ends == (places,):
                yield from self._by_priority(ranks[1 - places], edges)
            elif self.order == "total":
                yield np.sum(own, axis=0)
            elif self.order == "score":
                graph = self.market.graph
                scores = (graph.score_a, graph.score_b) if edges is None else graph.scores(edges)
                yield -_whole(np.stack([scores[end] for end in ends])).sum(axis=0)
            else:
                # The size is given, so the other levels settle the count at the last.
                levels = np.flatnonzero(np.bincount(np.concatenate(own)))
                sign, levels = (-1, levels[:-1]) if self.order == "first" else (1, levels[:0:-1])
                for level in levels:
                    yield sign * np.sum([rank == level for rank in own], axis=0)

    def _by_priority(self, ranks: Ints, edges: Ints | None) -> Iterator[Ints]:
        """Those who go first are placed first, and then their own ranks weigh the most."""
        market, graph = self.market, self.market.graph
        scores = (graph.score_a, graph.score_b) if edges is None else graph.scores(edges)
        weight = np.rint(scores[place_side(market)] - (market.unlisted_score or 0)).astype(np.int64)
        yield -weight
        yield weight * ranks

    def _with_unlisted_last(self, ranks: tuple[Ints, Ints]) -> tuple[Ints, Ints]:
        who, _, score = self.market.listed_preferences()
        last = self.market.ranks(who, score).max(initial=0) + 1
        return np.where(ranks[0], ranks[0], last), np.where(ranks[1], ranks[1], last)


def _whole(scores: Floats) -> Ints:
    """Return scores as whole numbers, to nine digits of the largest: beyond that is noise."""
    scores = scores - scores.min()
    largest = float(scores.max())
    if largest == 0:
        return np.zeros(scores.shape, np.int64)
    decimals = _SCORE_DIGITS - 1 - int(np.floor(np.log10(largest)))
    units: Ints = np.rint(scores * 10.0 ** min(decimals, 300)).astype(np.int64)
    return units // (int(np.gcd.reduce(units, axis=None)) or 1)
