"""Small surveys for `unlisted="last"`."""

from itertools import permutations

import numpy as np
from hypothesis import strategies as st

from pairwell.model.building.choices import Choices
from pairwell.model.graph import Preferences


@st.composite
def surveys(draw, most=6, sides=None):
    """Short lists with ties, and at times capacities, requests to avoid and a silent side."""
    rng = np.random.default_rng(draw(st.integers(0, 2**32)))
    n = int(rng.integers(3, most + 1))
    first = int(rng.integers(1, n)) if (draw(st.booleans()) if sides is None else sides) else None
    pairs = [
        (u, v) for u, v in permutations(range(n), 2) if first is None or (u < first) != (v < first)
    ]
    silent = first is not None and draw(st.booleans())
    chosen = [(u, v) for u, v in pairs if rng.random() < 0.45 and not (silent and u >= first)]
    who, whom = np.array(chosen, int).reshape(-1, 2).T
    wishes = Preferences(who, whom, rng.integers(1, 4, len(who)).astype(float))
    avoid = [pair for pair in pairs if rng.random() < 0.12] if draw(st.booleans()) else []
    seated = range(draw(st.sampled_from([n, n, first or n, 0])), n)
    capacities = {v: int(rng.choice([0, 1, 1, 2, 2, 3])) for v in seated}
    return Choices(range(n), wishes, first, capacities, avoid=avoid)


def matchings(graph, shares=(1,)):
    """Yield every matching with these shares, as {edge: share}."""
    ends = list(zip(*graph.ends(np.arange(graph.m)), strict=True))

    def extend(edge, room, chosen):
        if edge == len(ends):
            yield chosen
            return
        yield from extend(edge + 1, room, chosen)
        u, v = ends[edge]
        for share in shares:
            if min(room[u], room[v]) >= share:
                less = room | {u: room[u] - share, v: room[v] - share}
                yield from extend(edge + 1, less, chosen | {edge: share})

    return extend(0, dict(enumerate(graph.capacity.tolist())), {})


def judge(objective):
    """Return a function that gives a matching's blocking pairs, minus its size, and its tiers."""
    graph = objective.market.graph
    edges = np.arange(graph.m)
    rows = list(zip(*(x.tolist() for x in (*graph.ends(edges), *graph.scores(edges))), strict=True))
    tiers, capacity = [tier.tolist() for tier in objective.costs()], graph.capacity.tolist()

    def faults(matching):
        load, worst = [0] * graph.n, [np.inf] * graph.n
        for edge, share in matching.items():
            for agent, score in (rows[edge][0::2], rows[edge][1::2]):
                load[agent] += share
                worst[agent] = min(worst[agent], score)
        blocking = sum(
            matching.get(edge) != 1
            and all(load[v] < capacity[v] or worst[v] < score for v, score in (row[::2], row[1::2]))
            for edge, row in enumerate(rows)
        )
        costs = (sum(tier[edge] * share for edge, share in matching.items()) for tier in tiers)
        return blocking, -sum(matching.values()), *costs

    return faults
