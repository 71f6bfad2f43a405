"""Whole pairs from a half-matching: each odd cycle leaves one member out."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from pairwell.checks.stability import blocking_edges, standing, tempts
from pairwell.goals.engine import meta
from pairwell.model.cycles import Cycle, odd_cycles
from pairwell.model.graph import Floats, Graph, Ints, Shares

# Edges to look at, in all, while trying other members to leave out.
_TRIAL_WORK = 3_000_000
_CYCLE_WORK = 300
_MOST_TRIALS = 80


def round_down(shares: Shares, cycles: Sequence[Cycle], left_out: Sequence[int]) -> Shares:
    """Drop the member at position `left_out[i]` of cycle i, and pair the others along the cycle."""
    kept = [np.roll(cycle.edges, -k)[1::2] for cycle, k in zip(cycles, left_out, strict=True)]
    return whole_shares(np.concatenate([shares.edges[shares.share == 1], *kept]))


def pair_leftovers(graph: Graph, shares: Shares, seed: int) -> Shares:
    """Add whole pairs, by their own preferences, until no two with room accept each other."""
    while True:
        room = graph.capacity - shares.load(graph).astype(np.int32)
        open_edges = (room > 0)[graph.a] & (room > 0)[graph.b]
        open_edges[shares.edges] = False
        if not open_edges.any():
            return shares
        rest = replace(graph.keeping(open_edges), capacity=room)
        more = meta.plain_matching(rest, seed)
        cycles = odd_cycles(rest, more)
        more = round_down(more, cycles, [seed % len(cycle.agents) for cycle in cycles])
        shares = whole_shares(np.r_[shares.edges, np.flatnonzero(open_edges)[more.edges]])


def least_blocked(graph: Graph, shares: Shares, seed: int) -> Shares:
    """Make a stable half-matching whole, leaving out whoever causes the fewest blocking pairs."""
    cycles = odd_cycles(graph, shares)
    lottery = np.random.PCG64(seed).random_raw(graph.n)
    caused = _blocking_caused(graph, shares, cycles)
    candidates = [np.lexsort((lottery[c.agents], caused[c.agents])).tolist() for c in cycles]

    def outcome(left_out: list[int]) -> tuple[tuple[int, float], Shares]:
        whole = pair_leftovers(graph, round_down(shares, cycles, left_out), seed)
        return (len(blocking_edges(graph, whole)), -whole.size), whole

    # Those left out may then pair up, which the count above cannot foresee: try the runners-up.
    chosen = [order[0] for order in candidates]
    best = outcome(chosen)
    singly = sorted((rank, i, k) for i, ks in enumerate(candidates) for rank, k in enumerate(ks))
    trials = chain(_neighbours(graph, cycles), ({i: k} for rank, i, k in singly if rank))
    work = 1 + graph.m + _CYCLE_WORK * len(cycles)
    for trial in islice(trials, min(_MOST_TRIALS, _TRIAL_WORK // work)):
        other = [trial.get(i, k) for i, k in enumerate(chosen)]
        if (tried := outcome(other))[0] < best[0]:
            best, chosen = tried, other
    return best[1]


def _neighbours(graph: Graph, cycles: Sequence[Cycle]) -> Iterator[dict[int, int]]:
    """Yield members of two cycles who accept each other, as {cycle: position}."""
    member = {v: (i, k) for i, cycle in enumerate(cycles) for k, v in enumerate(cycle.agents)}
    edges = np.flatnonzero(np.isin(graph.a, list(member)) & np.isin(graph.b, list(member)))
    pairs = (dict([member[graph.a[edge]], member[graph.b[edge]]]) for edge in edges)
    return islice((pair for pair in pairs if len(pair) == 2), _MOST_TRIALS // 2)


def whole_shares(edges: Ints) -> Shares:
    return Shares(np.sort(edges), np.ones(len(edges)))


def _blocking_caused(graph: Graph, shares: Shares, cycles: Sequence[Cycle]) -> Ints:
    """Count, for each member of an odd cycle, the pairs that would block if it were left out."""
    cycle_of, position, length = (np.full(graph.n, -1) for _ in range(3))
    onward, back = np.zeros(graph.n, int), np.zeros(graph.n, int)
    for index, (agents, edges) in enumerate(cycles):
        cycle_of[agents], length[agents], position[agents] = index, len(agents), range(len(agents))
        onward[agents], back[agents] = edges, np.roll(edges, 1)
    have = standing(graph, shares)
    whole = shares.edges[shares.share == 1]
    worst_whole = standing(
        replace(graph, capacity=np.zeros_like(graph.capacity)), whole_shares(whole)
    )

    def standing_without(leavers: Ints, others: Ints) -> Floats:
        steps = (position[others] - position[leavers]) % length[leavers]
        kept = np.where(steps % 2, onward[others], back[others])
        score = np.where(graph.a[kept] == others, graph.score_a[kept], graph.score_b[kept])
        same_cycle = cycle_of[others] == cycle_of[leavers]
        return np.where(same_cycle, np.minimum(score, worst_whole[others]), have[others])

    caused = np.zeros(graph.n, int)
    for leaver, other, flip in (graph.a, graph.b, 1), (graph.b, graph.a, -1):
        edges = np.setdiff1d(np.flatnonzero(cycle_of[leaver] >= 0), whole)
        alone = np.full(len(edges), graph.unmatched_score)
        held = (alone, standing_without(leaver[edges], other[edges]))[::flip]
        caused += np.bincount(leaver[edges[tempts(graph, edges, *held)]], minlength=graph.n)
    return caused
