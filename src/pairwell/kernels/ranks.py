"""Ranks for display: first choice, second choice, and so on."""

import numpy as np

from pairwell.kernels.runtime import Array


def dense_ranks(n: int, who: Array, score: Array, agents: Array, scores: Array) -> Array:
    """For each (agent, score), return 1 + the number of distinct better scores the agent gave."""
    # Only scores above an agent's lowest query matter, and those are usually few.
    lowest = np.full(n, np.inf)
    np.minimum.at(lowest, agents, scores)
    better = score > lowest[who]
    who, score = np.r_[who[better], agents], np.r_[score[better], scores]
    order = np.lexsort((-score, who))
    who, score = who[order], score[order]
    new_agent = np.r_[True, who[1:] != who[:-1]][: len(who)]
    level = np.cumsum(new_agent | np.r_[True, score[1:] != score[:-1]][: len(who)])
    ranks = np.empty(len(who), np.int32)
    ranks[order] = level + 1 - np.maximum.accumulate(np.where(new_agent, level, 0))
    return ranks[len(ranks) - len(agents) :]
