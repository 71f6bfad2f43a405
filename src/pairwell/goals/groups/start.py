"""Groups for the search to begin with. They may break rules, but never part a block."""

import heapq
from collections import defaultdict
from itertools import cycle, islice

import numpy as np

from pairwell.kernels.grouping import Pool
from pairwell.model.graph import Ints


def start(pool: Pool, seed: int) -> Ints:
    """Return a group for each slot and person."""
    chance = np.random.default_rng(seed)
    is_free = not len(pool.same) and (pool.home < 0).all() and len(set(pool.block)) == pool.n
    in_pairs = pool.odd_size or 2 * pool.needed == pool.n
    if is_free and pool.slots > 1 and in_pairs:
        return _round_robin(pool)[:, chance.permutation(pool.n)].ravel()
    homes = pool.home.reshape(pool.slots, pool.n)
    return np.concatenate([_filled(pool, home, chance.permutation(pool.n)) for home in homes])


def _round_robin(pool: Pool) -> Ints:
    """The circle method. Pairing slot by slot can reach a dead end, and this cannot."""
    ring = pool.n - 1 + pool.n % 2
    behind = (np.arange(ring) - np.arange(pool.slots)[:, None]) % ring
    # Group 0 is whoever has no partner in the ring.
    group: Ints = np.minimum(behind, ring - behind)
    if pool.n % 2 == 0:
        return np.pad(group, ((0, 0), (0, 1)))
    return group if pool.odd_size == 1 else np.maximum(group - 1, 0)


def _filled(pool: Pool, home: Ints, lot: Ints) -> Ints:
    """Leave people at home where they can stay, and give the other seats to large blocks first."""
    blocks: dict[int, list[int]] = {}
    for v in np.lexsort((lot, -np.bincount(pool.block)[pool.block])).tolist():
        blocks.setdefault(pool.block[v], []).append(v)
    staying = np.bincount(home[home >= 0], minlength=pool.rooms)
    count = pool.needed or min(max(_least(pool, pool.n), (staying > 0).sum()), pool.n // pool.low)
    size = dict.fromkeys(np.argsort(-staying, kind="stable")[:count].tolist(), 0)
    group, kinds = np.zeros(pool.n, int), defaultdict(list)
    # Latecomers go wherever seats are free, and the search then sees to the columns.
    columns = pool.same.reshape(-1, pool.n)[: 0 if staying.any() else None]
    for block in blocks.values():
        room = int(home[block].max())
        if room in size and size[room] + len(block) <= pool.high:
            group[block] = room
            size[room] += len(block)
        else:
            kinds[tuple(columns[:, block].max(axis=1))].append(block)
    numbers = cycle(size if pool.needed or staying.any() else range(pool.rooms))
    shares = _shares(pool, [sum(map(len, kind)) for kind in kinds.values()], count)
    for kind, share in zip(kinds.values(), shares, strict=True):
        rooms = sorted((size.get(room, 0), room) for room in islice(numbers, share))
        for block in kind:
            taken, group[block] = rooms[0]
            heapq.heapreplace(rooms, (taken + len(block), rooms[0][1]))
    return group


def _shares(pool: Pool, people: list[int], count: int) -> Ints:
    """Share out the rooms among kinds of people who may not mix."""
    shares = np.array([_least(pool, some) for some in people], int)
    for _ in range(count - shares.sum() if people else 0):
        shares[np.argmax(people / (shares + 1))] += 1
    return shares


def _least(pool: Pool, people: int) -> int:
    return -(-people // pool.high)
