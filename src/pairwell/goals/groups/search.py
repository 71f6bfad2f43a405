"""Local search for groups: a round of annealing for each thing that matters."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pairwell.goals.engine.progress import Watch
from pairwell.kernels.grouping import (
    CONTENT,
    MET,
    RANKS,
    REPEATS,
    TIERS,
    TURNS,
    Pool,
    anneal,
)
from pairwell.model.graph import Ints

_UNIT = 10_000  # the weight of one repeat, or of one choice met
_TEMPERATURES = 24
_SLACK = -np.log((np.arange(1024) + 0.5) / 1024)  # evenly spaced draws of an exponential


class Found(NamedTuple):
    group: Ints  # per slot and person
    totals: Ints


class _Stage(NamedTuple):
    """Cool from `hot` to `cold` under these weights, with the `strict` tiers kept as they are."""

    strict: Sequence[int]
    weights: dict[int, float]
    hot: float
    cold: float


def search(
    pool: Pool, best: Found, order: Sequence[int], floor: Ints, steps: int, seed: int, watch: Watch
) -> Found:
    """Lower the tiers in this order, each with at most `steps` steps. Others count for nothing."""
    with watch.interruptible():
        for number, (strict, weights, hot, cold) in enumerate(_stages(pool, order)):
            group, aims = best.group.copy(), list(weights) or list(order)
            enough = np.full(TIERS, np.iinfo(np.int64).max)
            enough[aims] = floor[aims]
            scale = np.array([_UNIT * weights.get(tier, 0) for tier in range(TIERS)], np.int64)
            heats = np.geomspace(hot, cold, _TEMPERATURES) if hot else np.zeros(2)
            for turn, heat in enumerate(heats):
                if (best.totals <= enough).all() or watch.over():
                    break
                slack = (_UNIT * heat * _SLACK).astype(np.int64)
                run = steps // _TEMPERATURES
                rule = np.array(strict, np.int64), scale, slack, enough
                totals = anneal(
                    pool, group, *rule, run, seed % 2**31, 100 * number + turn, work=run
                )
                if totals[list(order)].tolist() <= best.totals[list(order)].tolist():
                    best = Found(group.copy(), totals)
    return best


def scored(pool: Pool, group: Ints) -> Found:
    group, nothing = group.astype(np.int32), np.zeros(TIERS, np.int64)
    totals = anneal(pool, group, nothing, nothing, nothing, nothing, 0, 0, 0, work=len(group))
    return Found(group, totals)


def _stages(pool: Pool, order: Sequence[int]) -> Iterator[_Stage]:
    wishes = order.index(CONTENT) if CONTENT in order else len(order)
    for at, tier in enumerate(order[:wishes]):
        if set(order[at : at + 2]) == {TURNS, REPEATS} and pool.odd_size:
            # Either, once it is fixed, leaves the other little room to move.
            yield _Stage(order[:at], {TURNS: 0.5, REPEATS: 1}, 0.35, 0.1)
        yield _Stage(order[:at], {tier: 1}, 0.35, 0.1)
    if wishes == len(order):
        return
    rank = 0.3 / max(1, pool.links.given.max(initial=0))
    yield _Stage(order[:wishes], {CONTENT: 3, MET: 1, RANKS: rank}, 0.75, 0.28)
    yield _Stage(order[: wishes + 1], {CONTENT: 0, MET: 1, RANKS: rank}, 0.35, 0.15)
    yield _Stage(order, {}, 0, 0)
