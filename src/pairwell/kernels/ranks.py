"""Ranks as people count them: first choice, second choice, and so on."""

import numpy as np

from pairwell.kernels.runtime import Array, floats, int32s, kernel


def dense_ranks(n: int, who: Array, score: Array, agents: Array, scores: Array) -> Array:
    """For each (agent, score), return 1 + the number of distinct better scores the agent gave."""
    who, agents = (np.ascontiguousarray(values, np.int32) for values in (who, agents))
    score, scores = (np.ascontiguousarray(values, np.float64) for values in (score, scores))
    # Only scores above an agent's lowest query matter, and those are usually few.
    lowest = np.full(n, np.inf)
    np.minimum.at(lowest, agents, scores)
    better = np.flatnonzero(score > lowest.take(who))
    who, score = who.take(better), score.take(better)
    order = np.argsort(-score)
    return _ranks(n, who.take(order), score.take(order), agents, scores)


@kernel
def _ranks(n: int, who: Array, score: Array, agents: Array, scores: Array) -> Array:
    """List each agent's distinct scores, which come best first, and search those lists."""
    start, end = int32s(n + 1, 0), int32s(n, 0)
    levels, ranks = floats(len(who), 0.0), int32s(len(agents), 0)
    for v in who:
        start[v + 1] += 1
    for v in range(n):
        end[v] = start[v]
        start[v + 1] += start[v]
    for i in range(len(who)):
        v = who[i]
        if end[v] == start[v] or levels[end[v] - 1] != score[i]:
            levels[end[v]] = score[i]
            end[v] += 1
    for i in range(len(agents)):
        low, high = start[agents[i]], end[agents[i]]
        while low < high:
            middle = (low + high) >> 1
            if levels[middle] > scores[i]:
                low = middle + 1
            else:
                high = middle
        ranks[i] = 1 + low - start[agents[i]]
    return ranks
