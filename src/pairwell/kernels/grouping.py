"""Simulated annealing of groups, in one slot or in several at once.

A step sends someone to another group, with whoever is tied to them, and sends others back until
the sizes fit. It is then kept or undone. All costs are kept up to date, one total for each tier.
"""

from typing import NamedTuple

from pairwell.kernels.chance import below, reseed
from pairwell.kernels.runtime import Array, inner, int32s, int64s, kernel

# The tiers, each as low as possible, so that what is good counts below zero.
BROKEN = 0  # barred pairs who share a group, and people or groups too many or too few
TURNS = 1  # the sum of the squares of everyone's turns in the odd group
REPEATS = 2  # meetings of two who have met
STALENESS = 3  # the same, weighed by how lately and how often they met
MOVED = 4
CONTENT = 5  # those with someone they named
MET = 6  # choices met
RANKS = 7  # the sum of their ranks
TIERS = 8


class Links(NamedTuple):
    """The pairs that matter, from each end: v's are at `start[v]` to `start[v + 1]`."""

    start: Array
    other: Array
    given: Array  # the rank that v gave the other; 0 if none
    got: Array
    barred: Array
    last_met: Array  # the last earlier round in which they met, from 1; 0 if none


class Pool(NamedTuple):
    n: int
    slots: int
    low: int
    high: int
    rooms: int  # the numbers that a slot's groups may have
    needed: int  # how many of them must be in use; 0 for any
    odd_size: int  # the size of the group at which people take turns; 0 if there is none
    links: Links
    block: Array  # the same number for those who stay together
    mate: Array  # the next in a ring of each block
    same: Array  # the columns that must agree, one after another; -1 is a blank
    different: Array
    home: Array  # per slot and person: the group to keep, or -1
    turns: Array  # taken in earlier rounds


class _State(NamedTuple):
    """A seat is slot * n + person, and a room is slot * rooms + group."""

    room: Array  # per seat
    behind: Array  # per seat: the next person in its room's list, or -1
    friends: Array  # per seat: how many choices are met
    first: Array  # per room
    size: Array
    used: Array  # per slot: the rooms that are not empty
    turns: Array
    totals: Array


@kernel
def anneal(
    pool: Pool,
    group: Array,
    strict: Array,
    weights: Array,
    slack: Array,
    enough: Array,
    steps: int,
    seed: int,
    stream: int,
) -> Array:
    """Change `group`, which has an entry per seat, at one temperature, and return its totals.

    A step never worsens the `strict` tiers, compared in turn. If it leaves them alone, it may
    worsen the weighted totals by a random entry of `slack`. It stops once all totals are `enough`.
    """
    n, seats, rooms = pool.n, pool.slots * pool.n, pool.slots * pool.rooms
    state = _State(
        int32s(seats, -1),
        int32s(seats, -1),
        int32s(seats, 0),
        int32s(rooms, -1),
        int32s(rooms, 0),
        int32s(pool.slots, 0),
        int32s(n, 0),
        int64s(TIERS, 0),
    )
    before, log, chance = int64s(TIERS, 0), int32s(n, 0), int64s(1, 0)
    reseed(chance, seed, stream)
    state.totals[BROKEN] = pool.slots * pool.needed
    for v in range(n):
        state.turns[v] = pool.turns[v]
        state.totals[TURNS] += pool.turns[v] * pool.turns[v]
    for seat in range(seats):
        _shift(pool, state, seat // n, seat % n, seat // n * pool.rooms + group[seat])
    for room in range(rooms):
        _count_room(pool, state, room // pool.rooms, room, 1)

    for _ in range(steps):
        done = True
        for tier in range(TIERS):
            before[tier] = state.totals[tier]
            done = done and before[tier] <= enough[tier]
        if done:
            break
        slot, v = below(chance, pool.slots), below(chance, n)
        here, there = state.room[slot * n + v], _destination(pool, state, chance, slot, v)
        if here != there:
            _step(pool, state, chance, log, slot, v, there, before, strict, weights, slack)
    for seat in range(seats):
        group[seat] = state.room[seat] % pool.rooms
    return state.totals


@inner
def _destination(pool: Pool, state: _State, chance: Array, slot: int, v: int) -> int:
    """Mostly the room of someone whom v named or was named by, and otherwise any."""
    links, kind = pool.links, below(chance, 8)
    count = links.start[v + 1] - links.start[v]
    if kind == 0 and pool.home[slot * pool.n + v] >= 0:
        return int(slot * pool.rooms + pool.home[slot * pool.n + v])
    if kind > 1 and count:
        link = links.start[v] + below(chance, count)
        if links.given[link] or links.got[link]:
            return int(state.room[slot * pool.n + links.other[link]])
    return slot * pool.rooms + below(chance, pool.rooms)


@inner
def _step(
    pool: Pool,
    state: _State,
    chance: Array,
    log: Array,
    slot: int,
    v: int,
    there: int,
    before: Array,
    strict: Array,
    weights: Array,
    slack: Array,
) -> None:
    here, size = state.room[slot * pool.n + v], state.size
    _count_rooms(pool, state, slot, here, there, -1)
    moved, sent, target, company, swap = 0, 0, there, below(chance, 4) == 0, below(chance, 2) == 0
    while True:
        log[moved] = v
        moved += 1
        _shift(pool, state, slot, v, target)
        sent += target == there
        v = pool.mate[v]
        if state.room[slot * pool.n + v] != target:
            continue
        is_short = size[here] < pool.low and _misfit(pool, size[here]) > 0
        if company and size[here]:
            v = _member(pool, state, slot, here, below(chance, size[here]))
        elif size[there] > sent and (swap or is_short or size[there] > pool.high):
            # Those who have just come stand first in the list.
            v = _member(pool, state, slot, there, sent + below(chance, size[there] - sent))
            target, swap = here, False
        else:
            break
        company = False
    _count_rooms(pool, state, slot, here, there, 1)
    if not _accepts(state.totals, before, strict, weights, slack[below(chance, len(slack))]):
        _count_rooms(pool, state, slot, here, there, -1)
        for i in range(moved):
            _shift(pool, state, slot, log[i], here if i < sent else there)
        _count_rooms(pool, state, slot, here, there, 1)


@inner
def _accepts(totals: Array, before: Array, strict: Array, weights: Array, slack: int) -> bool:
    for i in range(len(strict)):
        if totals[strict[i]] != before[strict[i]]:
            return bool(totals[strict[i]] < before[strict[i]])
    for tier in range(TIERS):
        slack -= weights[tier] * (totals[tier] - before[tier])
    return slack >= 0


@inner
def _member(pool: Pool, state: _State, slot: int, room: int, position: int) -> int:
    v: int = state.first[room]
    for _ in range(position):
        v = state.behind[slot * pool.n + v]
    return v


@inner
def _misfit(pool: Pool, size: int) -> int:
    short = pool.low - size if pool.needed else min(size, pool.low - size)
    return max(0, short, size - pool.high)


@inner
def _count_rooms(pool: Pool, state: _State, slot: int, one: int, other: int, sign: int) -> None:
    for i in range(2):
        _count_room(pool, state, slot, other if i else one, sign)


@inner
def _count_room(pool: Pool, state: _State, slot: int, room: int, sign: int) -> None:
    """Add or take away the costs of a room's size."""
    if state.size[room] == 0:
        return
    off = state.used[slot] - pool.needed
    state.used[slot] += sign
    state.totals[BROKEN] += abs(off + sign) - abs(off) if pool.needed else 0
    state.totals[BROKEN] += sign * _misfit(pool, state.size[room])
    v = state.first[room] if state.size[room] == pool.odd_size else -1
    while v >= 0:
        state.totals[TURNS] += 2 * sign * state.turns[v] + 1
        state.turns[v] += sign
        v = state.behind[slot * pool.n + v]


@inner
def _shift(pool: Pool, state: _State, slot: int, v: int, new: int) -> None:
    """Put v in another room, and count all that changes between v and others."""
    links, totals, base = pool.links, state.totals, slot * pool.n
    old = state.room[base + v]
    if old >= 0:
        _unlist(state, base, v, old)
    for link in range(links.start[v], links.start[v + 1]):
        w = links.other[link]
        room = state.room[base + w]
        if room == new or (room == old and old >= 0):
            sign = 1 if room == new else -1
            totals[BROKEN] += sign * links.barred[link]
            _count_choice(state, base + v, links.given[link], sign)
            _count_choice(state, base + w, links.got[link], sign)
            if links.last_met[link]:
                totals[REPEATS] += sign * (_meetings(pool, state, slot, v, w) == 0)
                totals[STALENESS] += sign * links.last_met[link]
    if pool.slots > 1 or len(pool.same) or len(pool.different):
        for i in range(2 if old >= 0 else 1):
            _count_company(pool, state, slot, v, old if i else new, 1 - 2 * i)
    if pool.home[base + v] >= 0:
        home = slot * pool.rooms + pool.home[base + v]
        totals[MOVED] += int(new != home) - int(old >= 0 and old != home)
    state.room[base + v], state.behind[base + v], state.first[new] = new, state.first[new], v
    state.size[new] += 1


@inner
def _unlist(state: _State, base: int, v: int, room: int) -> None:
    state.size[room] -= 1
    w = state.first[room]
    if w == v:
        state.first[room] = state.behind[base + v]
    else:
        while state.behind[base + w] != v:
            w = state.behind[base + w]
        state.behind[base + w] = state.behind[base + v]


@inner
def _count_choice(state: _State, seat: int, rank: int, sign: int) -> None:
    if rank:
        had = state.friends[seat]
        state.friends[seat] = had + sign
        state.totals[CONTENT] -= int(had + sign > 0) - int(had > 0)
        state.totals[MET] -= sign
        state.totals[RANKS] += sign * rank


@inner
def _count_company(pool: Pool, state: _State, slot: int, v: int, room: int, sign: int) -> None:
    """Count the clashes of columns, and the meetings in other slots, of v with a room's members."""
    w = state.first[room]
    while w >= 0:
        for column in range(0, len(pool.same), pool.n):
            own, other = pool.same[column + v], pool.same[column + w]
            state.totals[BROKEN] += sign * (own != other and own >= 0 and other >= 0)
        for column in range(0, len(pool.different), pool.n):
            own, other = pool.different[column + v], pool.different[column + w]
            state.totals[BROKEN] += sign * (own == other and own >= 0)
        if pool.block[v] != pool.block[w]:
            meetings = _meetings(pool, state, slot, v, w)
            state.totals[REPEATS] += sign * (meetings > 0)
            state.totals[STALENESS] += sign * meetings
        w = state.behind[slot * pool.n + w]


@inner
def _meetings(pool: Pool, state: _State, slot: int, v: int, w: int) -> int:
    """Count the other slots in which the two share a room."""
    count = 0
    for other in range(pool.slots):
        room = state.room[other * pool.n + v]
        count += (other != slot) & (room >= 0) & (room == state.room[other * pool.n + w])
    return count
