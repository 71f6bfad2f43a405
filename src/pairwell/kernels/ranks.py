"""Ranks as people count them: first choice, second choice, and so on."""

from typing import Any

import numpy as np

from pairwell.kernels.runtime import Array, floats, int32s, kernel

# Any other kind of array would be compiled for afresh.
_PLAIN: Any = ("C", "A", "W")


def dense_ranks(n: int, who: Array, score: Array, agents: Array, scores: Array) -> Array:
    """For each (agent, score), return 1 + the number of distinct better scores the agent gave."""
    who, agents = (np.require(values, np.int32, _PLAIN) for values in (who, agents))
    score, scores = (np.require(values, np.float64, _PLAIN) for values in (score, scores))
    start, levels, is_sorted = _levels(n, who, score, agents, scores)
    if not is_sorted:
        order, who = np.argsort(-levels), np.repeat(np.arange(n, dtype=np.int32), np.diff(start))
        start, levels, _ = _levels(n, who.take(order), levels.take(order), agents, scores)
    return _look_up(start, levels, agents, scores)


@kernel
def _levels(
    n: int, who: Array, score: Array, agents: Array, scores: Array
) -> tuple[Array, Array, bool]:
    """List each agent's scores, without repeats in a row. Say whether all came best first."""
    # Only scores above an agent's lowest query matter, and those are usually few.
    lowest, last = floats(n, np.inf), floats(n, np.inf)
    for i in range(len(agents)):
        lowest[agents[i]] = min(lowest[agents[i]], scores[i])
    start, place, kept = int32s(n + 1, 0), int32s(n, 0), int32s(len(who), 0)
    count, is_sorted = 0, True
    for i in range(len(who)):
        v = who[i]
        if score[i] > lowest[v] and (start[v + 1] == 0 or score[i] != last[v]):
            is_sorted = is_sorted and score[i] <= last[v]
            last[v], kept[count] = score[i], i
            start[v + 1] += 1
            count += 1
    for v in range(n):
        place[v] = start[v]
        start[v + 1] += start[v]
    levels = floats(count, 0.0)
    for i in kept[:count]:
        levels[place[who[i]]] = score[i]
        place[who[i]] += 1
    return start, levels, is_sorted


@kernel
def _look_up(start: Array, levels: Array, agents: Array, scores: Array) -> Array:
    ranks = int32s(len(agents), 0)
    for i in range(len(agents)):
        low, high = start[agents[i]], start[agents[i] + 1]
        while low < high:
            middle = (low + high) >> 1
            if levels[middle] > scores[i]:
                low = middle + 1
            else:
                high = middle
        ranks[i] = 1 + low - start[agents[i]]
    return ranks
