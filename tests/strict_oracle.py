"""Markets with many stable matchings, and the orders of ranks read from their definitions."""

import random
from collections import Counter

import numpy as np
from hypothesis import strategies as st
from stable_oracle import Case

import pairwell as pw


def opposed_case(seed, *, two_sided, agents=7, edges=11):
    """A strict multigraph with many rotations.

    It is made in rounds, in each of which nearly everyone gains an edge. By and large, one end
    prefers the early rounds and the other end the late ones.
    """
    chance = random.Random(seed)
    n, pairs = chance.randint(agents // 2, agents), []
    while len(pairs) < edges:
        left, right = list(range(n // 2)), chance.sample(range(n // 2, n), n - n // 2)
        if not two_sided and chance.random() < 2 / edges:
            left = chance.sample(range(n), n)
            right = left[1:] + left[:1]
        pairs += [pair for pair in zip(left, right, strict=False) if chance.random() > 0.5 / edges]
    noise = chance.choice([1, n / 2, n])

    def scores(parity):
        # Even at one end and odd at the other, so that no list has a tie.
        place = np.argsort(np.argsort([i + chance.uniform(0, noise) for i in range(edges)]))
        return np.sort(chance.sample(range(parity, 8 * edges, 2), edges))[place].tolist()

    scored = zip(pairs, scores(0), scores(1)[::-1], strict=False)
    case, usual = Case([(*pair, x, y) for pair, x, y in scored]), chance.choice([1, 1, 2])
    for agent in sorted({agent for edge in case.edges for agent in edge[:2]}):
        case.capacities[agent] = usual if chance.random() > 0.5 / n else chance.randint(0, 3)
    return case


def opposed_cases(**options):
    return st.integers(0, 2**32).map(lambda seed: opposed_case(seed, **options))


def irving_leather(n):
    table = np.arange(n)[:, None] ^ np.arange(n)
    return pw.Market.from_lists(table, table[:, ::-1])


def whole_stable(case):
    return [shares for shares in case.matchings(whole=True) if case.is_stable(shares)]


def figures(case, shares, order, favour):
    """Return what the order minimises, most important first."""

    def rank(edge, end):
        given = [e[2 + side] for e in case.edges for side in (0, 1) if e[side] == edge[end]]
        return 1 + sum(score > edge[2 + end] for score in given)

    found = []
    for ends in {"a": [[0], [1]], "b": [[1], [0]], "both": [[0, 1]]}[favour]:
        held = [(x, e, end) for x, e in zip(shares, case.edges, strict=True) if x for end in ends]
        profile = Counter()
        for share, edge, end in held:
            profile[rank(edge, end)] += share
        levels = range(1, len(case.edges) + 1)
        found += {
            "total": [sum(level * profile[level] for level in levels)],
            "first": [-profile[level] for level in levels],
            "worst": [profile[level] for level in reversed(levels)],
            "score": [-sum(share * edge[2 + end] for share, edge, end in held)],
        }[order]
    return found
