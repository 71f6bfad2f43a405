"""Stability by enumeration, written from the paper's definitions with exact fractions."""

import math
from dataclasses import dataclass, field
from fractions import Fraction

from hypothesis import strategies as st

import pairwell as pw

HALF = Fraction(1, 2)


@dataclass
class Case:
    edges: list  # (a, b, score_a, score_b)
    capacities: dict = field(default_factory=dict)
    thresholds: list | None = None  # (gamma_a, gamma_b, delta_a, delta_b) per edge
    unmatched: Fraction | None = None

    def market(self):
        a, b, score_a, score_b = zip(*self.edges, strict=True)
        names = ("gamma_a", "gamma_b", "delta_a", "delta_b")
        columns = zip(names, zip(*self.thresholds or [], strict=True), strict=False)
        return pw.Market.from_edges(
            a,
            b,
            [float(score) for score in score_a],
            [float(score) for score in score_b],
            capacities=self.capacities,
            **{name: [float(value) for value in column] for name, column in columns},
        )

    @property
    def options(self):
        return {} if self.unmatched is None else {"unmatched_score": float(self.unmatched)}

    def solve(self, **options):
        return pw.stable(self.market(), **self.options, **options)

    def seats(self, agent):
        return self.capacities.get(agent, 1)

    def shares_of(self, result):
        shares = [0] * len(self.edges)
        for match in result.matches:
            assert self.edges[match.edge][:2] == (match.a, match.b)
            shares[match.edge] = Fraction(match.share)
        return shares

    def held(self, agent, shares):
        return [
            (share, edge[2 + side])
            for edge, share in zip(self.edges, shares, strict=False)
            for side in (0, 1)
            if share and edge[side] == agent
        ]

    def load(self, agent, shares):
        return sum(share for share, _ in self.held(agent, shares))

    def is_matching(self, shares):
        agents = {agent for edge in self.edges for agent in edge[:2]}
        return all(self.load(agent, shares) <= self.seats(agent) for agent in agents)

    def standing(self, agent, shares):
        if self.load(agent, shares) < self.seats(agent):
            return -math.inf if self.unmatched is None else self.unmatched
        return min((score for _, score in self.held(agent, shares)), default=math.inf)

    def blocks(self, index, shares):
        a, b, score_a, score_b = self.edges[index]
        gain_a, gain_b = score_a - self.standing(a, shares), score_b - self.standing(b, shares)
        gamma_a, gamma_b, delta_a, delta_b = self.thresholds[index] if self.thresholds else [0] * 4

        def enough(gain, threshold):
            return gain > 0 and gain >= threshold and threshold != math.inf

        return shares[index] < 1 and (
            (enough(gain_a, gamma_a) and enough(gain_b, delta_b))
            or (enough(gain_a, delta_a) and enough(gain_b, gamma_b))
        )

    def blocking(self, shares):
        return [index for index in range(len(self.edges)) if self.blocks(index, shares)]

    def is_stable(self, shares):
        return not any(self.blocks(index, shares) for index in range(len(self.edges)))

    def matchings(self, whole=False):
        found = [([], {})]
        for a, b, _, _ in self.edges:
            found = [
                ([*shares, x], {**load, a: load.get(a, 0) + x, b: load.get(b, 0) + x})
                for shares, load in found
                for x in ((0, 1) if whole else (0, 0.5, 1))
                if all(load.get(v, 0) + x <= self.seats(v) for v in (a, b))
            ]
        return [shares for shares, _ in found]

    def largest_stable(self, whole=False):
        """Return the optimum, or None if no stable matching of this kind exists."""
        by_size = sorted(self.matchings(whole), key=sum, reverse=True)
        return next((sum(shares) for shares in by_size if self.is_stable(shares)), None)


@st.composite
def cases(draw, *, ties=True, thresholds=False, capacities=None, most_edges=8):
    """Small multigraphs. `capacities` is None, "one end" or "any"."""
    chance = draw(st.randoms(use_true_random=True))
    n, m = chance.randint(3, 7), chance.randint(2, most_edges)
    if chance.random() < 0.25:
        pairs = [(chance.randrange(n // 2), chance.randrange(n // 2, n)) for _ in range(m)]
    else:
        pairs = [tuple(chance.sample(range(n), 2)) for _ in range(m)]
    top = chance.choice([2, 3, 5]) if ties else 10**6
    scores = [
        (Fraction(chance.randint(1, top), 10), Fraction(chance.randint(1, top), 10)) for _ in pairs
    ]
    if m >= 3 and chance.random() < 0.4:  # odd cycles are rare unless planted
        pairs[:3] = [(0, 1), (1, 2), (2, 0)]
        scores[:3] = [(Fraction(top + 1, 10), Fraction(top - chance.randint(0, 1), 10))] * 3
    case = Case([(*pair, *score) for pair, score in zip(pairs, scores, strict=True)])
    for agent in sorted({agent for pair in pairs for agent in pair}) if capacities else []:
        neighbours = [b if a == agent else a for a, b in pairs if agent in (a, b)]
        if capacities == "any" or all(case.seats(other) <= 1 for other in neighbours):
            case.capacities[agent] = chance.choice([0, 1, 1, 2, 2, 2, 3])
    if thresholds:
        gains = [0, Fraction(1, 10), Fraction(1, 10), Fraction(2, 10), Fraction(3, 10), math.inf]
        ends = [[sorted(chance.choices(gains, k=2)) for _ in "ab"] for _ in pairs]
        case.thresholds = [(a[0], b[0], a[1], b[1]) for a, b in ends]
        case.unmatched = chance.choice([None, None, Fraction(0), Fraction(1, 10)])
    return case


def any_case(**options):
    return st.one_of(
        cases(ties=False, **options), cases(**options), cases(thresholds=True, **options)
    )
