"""One lottery that settles every tie."""

import numpy as np

from pairwell.kernels.chance import reseed, shuffle
from pairwell.kernels.lists import Lists
from pairwell.kernels.runtime import Array, int32s, int64s, kernel


def lottery_numbers(n: int, side: Array | None, seed: int) -> Array:
    """Number each side, or the pool, from 1 in a random order. Nobody's list has a say in it."""
    number = np.empty(n, np.int32)
    for stream, members in enumerate([np.ones(n, bool)] if side is None else [~side, side]):
        count = int(members.sum())
        number[members] = _draw(count, seed, stream, work=count)
    return number


@kernel
def _draw(count: int, seed: int, stream: int) -> Array:
    numbers, state = int32s(count, 0), int64s(1, 0)
    for i in range(count):
        numbers[i] = i + 1
    reseed(state, seed, stream)
    shuffle(state, numbers, 0, count)
    return numbers


def in_lottery_order(lists: Lists, number: Array) -> Lists:
    """Put the lowest number first within each tie."""
    if not lists.tied.any():
        return lists
    tie = np.cumsum(lists.tied == 0, dtype=np.int64)
    order = np.argsort(tie << 32 | number[lists.other], kind="stable")
    moved_to = np.empty(len(order), np.int32)
    moved_to[order] = np.arange(len(order), dtype=np.int32)
    mirror = moved_to[lists.mirror[order]]
    return lists._replace(other=lists.other[order], mirror=mirror, end=lists.end[order])
