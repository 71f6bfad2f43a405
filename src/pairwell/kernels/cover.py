"""A half-matching as a flow on the double cover, and the residual graph in which the search moves.

Agent v is two nodes: 2v gives halves and 2v + 1 receives them. Two hubs stand for all spare room.
A cycle in the residual graph leads to another matching of the same size, and a path from a giver
with room to a receiver with room leads to a larger one.

In *whole* mode both halves of an edge move together, existing halves stay, and no path may visit an
agent twice. That loses nothing in a two-sided market, where only one side needs to give.
"""

from typing import NamedTuple

import numpy as np

from pairwell.kernels.keenness import Keenness
from pairwell.kernels.lists import Links
from pairwell.kernels.runtime import Array, inner

GIVES, RECEIVES, WHOLE = 1, 2, 3


class Cover(NamedTuple):
    start: Array
    other: Array
    mirror: Array
    gamma: Array
    delta: Array
    capacity: Array
    order: Array  # the agents with a list, in this round's random order
    role: Array  # per agent: GIVES or RECEIVES on two sides, both in one pool, and 0 to sit out
    need: Array  # per agent: 1 if it could be left short, -1 if those compete for it, else 0
    state: Array  # per entry: GIVES, RECEIVES, both or neither
    load: Array  # per node
    cut: Array  # per agent: its cut-off
    arc_start: Array  # per agent: its part of `arcs`
    arcs: Array  # the entries that may be taken up or dropped within the cut-offs
    chance: Array


def make_cover(
    links: Links, keenness: Keenness, capacity: Array, side: Array | None, seed: int
) -> Cover:
    """Return an empty matching. `side` marks the agents that give, if there are two sides."""
    n, entries = len(capacity), len(links.other)
    return Cover(
        *links,
        *keenness,
        capacity,
        np.flatnonzero(np.diff(links.start)).astype(np.int32),
        np.full(n, WHOLE, np.int8) if side is None else RECEIVES - side.astype(np.int8),
        np.zeros(n, np.int8),
        np.zeros(entries, np.int8),
        np.zeros(2 * n, np.int32),
        np.empty(n, np.int32),
        np.empty(n + 1, np.int32),
        np.empty(entries, np.int32),
        np.array([seed], np.int64),
    )


def restore(cover: Cover, state: Array) -> None:
    """Take on a matching, given as `cover.state` holds it."""
    cover.state[:] = state
    held = held_entries(state)
    n = len(cover.capacity)
    cover.load[0::2] = np.bincount(cover.other[held], minlength=n)
    cover.load[1::2] = np.bincount(cover.other[cover.mirror[held]], minlength=n)


def shuffle_order(cover: Cover) -> None:
    """Let the seed decide who comes first, and not the agents' numbers."""
    lots = np.random.PCG64(int(cover.chance[0])).random_raw(len(cover.order))
    cover.order[:] = cover.order[np.argsort(lots)]


def held_entries(state: Array) -> Array:
    """Return one entry per half in use."""
    return np.flatnonzero(state >= RECEIVES)


@inner
def set_state(cover: Cover, entry: int, state: int) -> None:
    """Change an edge as seen from one entry, and keep its mirror and the loads in step."""
    mirror = cover.mirror[entry]
    v, w = cover.other[mirror], cover.other[entry]
    given = (state & 1) - (cover.state[entry] & 1)
    received = (state >> 1) - (cover.state[entry] >> 1)
    cover.state[entry] = state
    cover.state[mirror] = (state >> 1) | ((state & 1) << 1)
    cover.load[2 * v] += given
    cover.load[2 * w + 1] += given
    cover.load[2 * w] += received
    cover.load[2 * v + 1] += received


@inner
def is_free(cover: Cover, v: int) -> bool:
    """Whether v has no cut-off, and so need not be full."""
    return bool(cover.cut[v] == cover.start[v + 1])


@inner
def has_room(cover: Cover, node: int) -> bool:
    return bool(cover.load[node] < cover.capacity[node >> 1])


@inner
def arc_count(cover: Cover, node: int) -> int:
    """Count a node's possible arcs: one per usable entry and one to its hub, or one per agent."""
    v = node >> 1
    if v == len(cover.cut):
        return len(cover.order)
    count: int = cover.arc_start[v + 1] - cover.arc_start[v] + 1
    return count


@inner
def follow(cover: Cover, node: int, k: int, whole: bool) -> tuple[int, int]:
    """Return the node that arc k leads to (-1 if it is closed) and its entry (-1 at a hub)."""
    v, receiver, n = node >> 1, node & 1, len(cover.cut)
    if v == n:
        w = cover.order[k]
        end = 2 * w + receiver
        if receiver:
            leads = is_free(cover, w) and cover.load[end] > 0 and cover.role[w] & RECEIVES != 0
        else:
            leads = cover.role[w] & GIVES != 0 and has_room(cover, end)
        return (end if leads else -1), -1
    k += cover.arc_start[v]
    if k == cover.arc_start[v + 1]:
        leads = has_room(cover, node) if receiver else is_free(cover, v) and cover.load[node] > 0
        return (2 * n + receiver if leads else -1), -1
    entry = cover.arcs[k]
    leads = is_open(node, cover.state[entry], whole)
    return (2 * cover.other[entry] + 1 - receiver if leads else -1), entry


@inner
def is_open(node: int, state: int, whole: bool) -> bool:
    """Whether a giver can take up, or a receiver drop, an edge whose entry is in this state."""
    return (state == WHOLE * (node & 1)) | ((state == RECEIVES) & (not whole))


@inner
def push(cover: Cover, node: int, entry: int, whole: bool) -> None:
    """Send flow along an open arc: a giver takes the edge up, and a receiver drops it."""
    if entry >= 0:
        change = WHOLE if whole else 1 + (node & 1)
        set_state(cover, entry, cover.state[entry] ^ change)


def drop_cutoffs(cover: Cover) -> None:
    """Allow every edge, stable or not."""
    cover.cut[:] = cover.start[1:]
    cover.arc_start[:] = cover.start
    cover.arcs[:] = np.arange(len(cover.arcs), dtype=np.int32)
