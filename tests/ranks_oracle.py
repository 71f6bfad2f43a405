"""Best ranks by enumeration, from the definitions."""

from collections import Counter
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from hypothesis import strategies as st

import pairwell as pw
from pairwell.model.graph import Shares

ORDERS = ("total", "first", "worst", "score")


def whole(edges):
    return Shares(np.array(edges, np.int64), np.ones(len(edges)))


@dataclass
class RankCase:
    edges: list  # (a, b, a's score, b's score)
    capacities: dict
    two_sided: bool
    order: str
    favour: str

    @property
    def market(self):
        columns = zip(*self.edges, strict=True)
        return pw.Market.from_edges(*columns, capacities=self.capacities, two_sided=self.two_sided)

    def matchings(self):
        for size in range(len(self.edges) + 1):
            yield from filter(self.fits, combinations(range(len(self.edges)), size))

    def fits(self, used):
        load = Counter(v for i in used for v in self.edges[i][:2])
        return all(count <= self.capacities[v] for v, count in load.items())

    def rank(self, i, end):
        who, score = self.edges[i][end], self.edges[i][2 + end]
        given = {edge[2 + at] for edge in self.edges for at in (0, 1) if edge[at] == who}
        return 1 + sum(other > score for other in given)

    def worth(self, used):
        """Lower is better."""
        key = [-len(used)]
        for ends in {"a": [[0], [1]], "b": [[1], [0]], "both": [[0, 1]]}[self.favour]:
            ranks = [self.rank(i, end) for i in used for end in ends]
            counts = [ranks.count(rank) for rank in range(1, len(self.edges) + 1)]
            key.append(
                {
                    "total": sum(ranks),
                    "first": [-count for count in counts],
                    "worst": counts[::-1],
                    "score": -sum(self.edges[i][2 + end] for i in used for end in ends),
                }[self.order]
            )
        return key


@st.composite
def rank_cases(draw, two_sided, most_edges=9):
    rng = draw(st.randoms(use_true_random=True))
    if two_sided:
        first, second = "ABCD"[: rng.randint(2, 4)], "wxyz"[: rng.randint(2, 4)]
        pairs = [(a, b) for a in first for b in second]
    else:
        pairs = list(combinations("ABCDEF"[: rng.randint(3, 6)], 2))
    scores = rng.choice([[1, 2], [1, 2, 3, 4, 5], [0.25, 1.5, 7, 1000.75]])
    chosen = rng.choices(pairs, k=rng.randint(1, most_edges))
    edges = [(a, b, rng.choice(scores), rng.choice(scores)) for a, b in chosen]
    seats = {case: rng.choice([[1], [1], [0, 1, 2, 2, 3]]) for case in (True, False)}
    names = sorted({v for pair in chosen for v in pair})
    capacities = {v: rng.choice(seats[v.isupper()]) for v in names}
    favour = rng.choice(["a", "b", "both"]) if two_sided else "both"
    return RankCase(edges, capacities, two_sided, rng.choice(ORDERS), favour)
