"""Groups for the search to begin with. They may break rules, but never part a block."""

import heapq
from collections import defaultdict
from itertools import cycle, islice

import numpy as np

from pairwell.goals.groups.bounds import group_range
from pairwell.goals.groups.rooming import Rooming
from pairwell.kernels.grouping import BROKEN, Pool
from pairwell.model.graph import Ints


def start(rooming: Rooming, seed: int, groups: int | None = None) -> Ints:
    """Return a room for each slot and person. `groups` says how many, where that is open."""
    pool, kinds, chance = rooming.pool, _kinds(rooming), np.random.default_rng(seed)
    is_free = not len(kinds) and (pool.home < 0).all() and len(set(pool.block)) == pool.n
    is_in_pairs = pool.odd_size or 2 * pool.needed == pool.n
    if is_free and is_in_pairs and pool.slots > 1:
        return _round_robin(pool)[:, chance.permutation(pool.n)].ravel()
    homes = pool.home.reshape(pool.slots, pool.n)
    return np.concatenate([_filled(pool, home, kinds, groups, chance) for home in homes])


def _kinds(rooming: Rooming) -> Ints:
    """Return a row for each column that must agree, with one value for each person, or -1."""
    kinds = [
        np.array([min(values, default=-1) for values in clash.values])[clash.cell]
        for clash, objective in rooming.clashes
        if clash.must_share and objective == BROKEN
    ]
    return np.array(kinds, int).reshape(-1, rooming.pool.n)


def _round_robin(pool: Pool) -> Ints:
    """The circle method. Pairing slot by slot can reach a dead end, and this cannot."""
    ring = pool.n - 1 + pool.n % 2
    behind = (np.arange(ring) - np.arange(pool.slots)[:, None]) % ring
    # Room 0 is that of whoever has no partner in the ring.
    room: Ints = np.minimum(behind, ring - behind)
    if pool.n % 2 == 0:
        return np.pad(room, ((0, 0), (0, 1)))
    return room if pool.odd_size == 1 else np.maximum(room - 1, 0)


def _filled(
    pool: Pool, home: Ints, kinds: Ints, groups: int | None, chance: np.random.Generator
) -> Ints:
    """Leave people at home where they can stay, and give the other seats to large blocks first."""
    blocks: dict[int, list[int]] = {}
    turn = np.lexsort((chance.permutation(pool.n), -np.bincount(pool.block)[pool.block]))
    for v in turn.tolist():
        blocks.setdefault(pool.block[v], []).append(v)
    staying, high = np.bincount(home[home >= 0], minlength=pool.rooms), int(pool.high[0])
    fewest, most = group_range(pool)
    count = groups or min(max(fewest, int(np.count_nonzero(staying))), most)
    size = dict.fromkeys(np.argsort(-staying, kind="stable")[:count].tolist(), 0)
    if staying.any():
        kinds = kinds[:0]  # latecomers go wherever seats are free, and the search sees to the rest

    room, homeless = np.zeros(pool.n, int), defaultdict(list)
    for block in blocks.values():
        own = int(home[block].max())
        if own in size and size[own] + len(block) <= high:
            room[block] = own
            size[own] += len(block)
        else:
            homeless[tuple(kinds[:, block].max(axis=1))].append(block)
    numbers = cycle(size if pool.needed or staying.any() else range(pool.rooms))
    shares = _shares([sum(map(len, kind)) for kind in homeless.values()], count, high)
    for kind, share in zip(homeless.values(), shares, strict=True):
        emptiest = sorted((size.get(number, 0), number) for number in islice(numbers, share))
        for block in kind:
            taken, number = emptiest[0]
            room[block] = number
            heapq.heapreplace(emptiest, (taken + len(block), number))
    return room


def _shares(people: list[int], rooms: int, high: int) -> Ints:
    """Share out the rooms among kinds of people who may not mix."""
    shares: Ints = -(-np.array(people, int) // high)
    for _ in range(rooms - shares.sum() if people else 0):
        shares[np.argmax(people / (shares + 1))] += 1
    return shares
