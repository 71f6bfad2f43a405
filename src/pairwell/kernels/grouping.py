"""Simulated annealing of people in rooms: groups in one slot or several, or people at places.

A step sends someone to another room, now and then with friends, and sends others back, or on,
until the sizes fit. Those who must stay together move as one block. Each move updates the value of
every objective, and the step is then kept or undone by one weighted sum of them.

A seat is slot * n + person. Arrays that go by room have each slot's rooms in turn.
"""

from typing import NamedTuple

from pairwell.kernels.chance import below
from pairwell.kernels.runtime import Array, inner, kernel

# The objectives, each to be as low as possible.
BROKEN = 0  # breaches of the sizes and the rules
TURNS = 1  # the sum of the squares of everyone's turns in an odd group
REPEATS = 2  # meetings of two who have met
STALENESS = 3  # the same, weighed by how lately and how often they met
MOVED = 4  # people out of their earlier room
DISTURBED = 5  # earlier rooms that were whole, and now have other members
LONELY = 6  # people who named someone, and are with none of them
SHORTFALL = 7  # of the wishes
UNMET = 8  # choices that are not met
RANKS = 9  # the sum of the ranks of those that are
OBJECTIVES = 10  # the costs of options may add more

# The columns of `Links.table`: while the two share a room, `AMOUNT` is added to `OBJECTIVE`,
# `RANK` to `RANKS`, and the need `NEED` is met, unless that is -1.
OTHER, OBJECTIVE, AMOUNT, RANK, NEED = range(5)
# The columns of `Counts.table`, as in `Count`. `JOINT` is the room that holds a joint total, or -1.
LOW, HIGH, UNIT, LEEWAY, JOINT, COUNTS_AS = range(6)

_LONGEST_STEP = 12  # in blocks


class Links(NamedTuple):
    """The pairs that matter, from each end: v's are the rows `start[v]` to `start[v + 1]`."""

    start: Array
    table: Array
    need_objective: Array  # a need for company adds 1 to this while no link meets it


class Clashes(NamedTuple):
    """Columns in which two must share a value, or none. Cell `column * n + v` is v's."""

    start: Array  # of each cell's values
    value: Array
    must_share: Array  # per column
    objective: Array


class Counts(NamedTuple):
    """Bounded totals. Each person adds a weight to some of the sums that every room has."""

    start: Array  # of each person's terms
    sum: Array
    weight: Array
    bounding: Array  # [room, sum]: a row of `table`, or -1
    table: Array
    waived: Array  # [room, objective]: what is let off while the room is empty


class Options(NamedTuple):
    """The rooms that each may have, ascending. If there are none at all, any room will do."""

    start: Array
    room: Array
    cost: Array  # [option, i] is added to `objective[i]`
    objective: Array


class Pool(NamedTuple):
    n: int
    slots: int
    rooms: int  # in each slot
    needed: int  # how many of them must be in use; 0 for any number
    odd_size: int  # the size of the groups at which people take turns; 0 if there are none
    nowhere: int  # the room of the unplaced, who are no company for each other; or -1
    low: Array  # per room of one slot: the sizes that it may have, besides 0
    high: Array
    mate: Array  # the next in a ring of each block
    block: Array  # the same number for those who stay together
    home: Array  # per seat: the earlier room, or -1


class State(NamedTuple):
    room: Array  # per seat, within its slot; -1 before it has one
    after: Array  # each room's members form a ring, with one node of its own after all the seats
    before: Array
    size: Array
    used: Array  # per slot: the rooms that are not empty
    turns: Array
    unrest: Array  # per room: how many differences there are from its earlier members
    values: Array  # of the objectives


class Totals(NamedTuple):
    company: Array  # per slot and need: the links that meet it
    total: Array  # per room and sum
    heads: Array


class Moves(NamedTuple):
    """Room for one step's moves, and for the seats that have moved since the best state."""

    seat: Array
    room: Array
    planned: Array  # per seat: the last step that chose it
    changed: Array
    is_changed: Array


class Aim(NamedTuple):
    """A step never worsens the `strict` objectives, compared in turn.

    If it leaves those alone, it may worsen the weighted sum by a random entry of `slack`.
    """

    order: Array
    strict: Array
    weights: Array  # in the `order`
    slack: Array
    enough: Array  # the search ends once the best values are all this low


@kernel
def anneal(
    pool: Pool,
    links: Links,
    clashes: Clashes,
    counts: Counts,
    options: Options,
    state: State,
    totals: Totals,
    moves: Moves,
    aim: Aim,
    start: Array,
    best: Array,
    best_values: Array,
    last_values: Array,
    chance: Array,
    steps: int,
) -> None:
    """Seat everyone as in `start`, take steps, and keep in `best` the best by the true order."""
    values, order, seats = state.values, aim.order, len(start)
    count, changes = 0, seats
    for seat in range(seats):
        moves.changed[seat], moves.is_changed[seat], moves.planned[seat] = seat, 1, 0
        moves.seat[count], moves.room[count] = seat, start[seat]
        count += state.room[seat] != start[seat]

    for step in range(steps + 1):
        if step:
            count = _plan(pool, links, options, state, moves, chance, step)
        is_kept = step == 0
        # Each move leaves the way back in its place, so the second half undoes the first.
        for turn in range(2 * count):
            at = min(turn, 2 * count - 1 - turn)
            seat, new = moves.seat[at], moves.room[at]
            old = moves.room[at] = state.room[seat]
            slot = seat // pool.n if pool.slots > 1 else 0
            v = seat - slot * pool.n
            _count_links(pool, links, state.room, totals.company, values, slot, v, old, new)
            for sign in range(-1 if old >= 0 else 1, 2, 2):
                room = new if sign > 0 else old
                _count_room(pool, state, counts.waived, slot, v, room, sign)
                _count_fellows(pool, clashes, state, slot, v, room, sign)
                _count_sums(counts, totals, values, slot * pool.rooms, v, room, sign)
                _count_option(options, values, v, room, sign)
            state.room[seat] = new
            if turn == count - 1 and (is_kept or _accepts(aim, values, last_values, chance)):
                is_kept = True
                break
        if not is_kept:
            continue

        for objective in range(len(values)):
            last_values[objective] = values[objective]
        for at in range(count):
            if not moves.is_changed[moves.seat[at]]:
                moves.changed[changes], moves.is_changed[moves.seat[at]] = moves.seat[at], 1
                changes += 1
        if _difference(order, values, best_values) < 0:
            for at in range(changes):
                seat = moves.changed[at]
                best[seat], moves.is_changed[seat] = state.room[seat], 0
            changes, is_enough = 0, True
            for objective in range(len(values)):
                best_values[objective] = values[objective]
                is_enough &= values[objective] <= aim.enough[objective]
            if is_enough:
                return


@inner
def _difference(order: Array, values: Array, others: Array) -> int:
    """Return the first difference among these objectives."""
    for i in range(len(order)):
        difference: int = values[order[i]] - others[order[i]]
        if difference:
            return difference
    return 0


@inner
def _accepts(aim: Aim, values: Array, last_values: Array, chance: Array) -> bool:
    difference = _difference(aim.strict, values, last_values)
    if difference == 0:
        difference = -aim.slack[below(chance, len(aim.slack))] - 1
        for i in range(len(aim.order)):
            difference += aim.weights[i] * (values[aim.order[i]] - last_values[aim.order[i]])
    return difference < 0


@inner
def _plan(
    pool: Pool, links: Links, options: Options, state: State, moves: Moves, chance: Array, step: int
) -> int:
    """Choose a step's moves, and return how many there are."""
    slot, v = below(chance, pool.slots), below(chance, pool.n)
    base, first_room = slot * pool.n, slot * pool.rooms
    here, kind, friend = state.room[base + v], below(chance, 8), _friend(links, chance, v)
    there = _any_room(options, chance, pool.rooms, v)
    if kind == 0 and pool.home[base + v] >= 0:
        there = pool.home[base + v]
    elif kind > 1 and state.room[base + friend] != here:
        there = state.room[base + friend]
    if there == here:
        return 0

    count, gained, lost, target = 0, 0, 0, there
    is_leaving, must_swap = True, below(chance, 2) == 0
    for _ in range(_LONGEST_STEP):
        sent = count
        while moves.planned[base + v] != step:
            moves.seat[count], moves.room[count], moves.planned[base + v] = base + v, target, step
            count, v = count + 1, pool.mate[v]
        sent = count - sent
        gained += sent if is_leaving else -sent
        lost += sent if is_leaving else -sent * (target == here)
        is_crowded = state.size[first_room + there] + gained > pool.high[there]
        if target != here and target != there and not is_crowded:
            there, gained = target, sent  # the chain goes on from where they went
            is_crowded = state.size[first_room + there] + gained > pool.high[there]
        is_short = 0 < state.size[first_room + here] - lost < pool.low[here]
        is_leaving = is_leaving and below(chance, 4) == 0
        if state.size[first_room + there] + gained < pool.low[there]:
            # A room that opens draws people from anywhere.
            here, lost, is_leaving = state.room[base + below(chance, pool.n)], 0, True
            target, must_swap = there, False
        elif is_short and not is_crowded and pool.needed == 0 and below(chance, 2):
            # A room that closes sends them anywhere.
            there, gained, is_leaving = below(chance, pool.rooms), 0, True
            target, must_swap = there, False
        elif not (is_leaving or must_swap or is_crowded or is_short):
            break

        # The next to move is a friend of the last if there is one, or else any member.
        source, friend = here if is_leaving else there, _friend(links, chance, v)
        seat = base + friend
        if state.room[seat] != source or moves.planned[seat] == step:
            ring = len(state.room) + first_room + source
            seat, skips = state.after[ring], below(chance, min(state.size[first_room + source], 4))
            while seat != ring and (skips > 0 or moves.planned[seat] == step):
                seat, skips = state.after[seat], skips - 1
            if seat == ring:
                break
        v = seat - base
        if not is_leaving:
            target, must_swap = here, False
            if len(options.room) and _option(options, v, here) < 0:
                target = _any_room(options, chance, pool.rooms, v)
    return count


@inner
def _friend(links: Links, chance: Array, v: int) -> int:
    """Return someone with whom v would gain by being, or else v."""
    count = links.start[v + 1] - links.start[v]
    link = links.start[v] + below(chance, count)
    is_friend = count > 0 and (links.table[link, NEED] >= 0 or links.table[link, AMOUNT] < 0)
    friend: int = links.table[link, OTHER] if is_friend else v
    return friend


@inner
def _any_room(options: Options, chance: Array, rooms: int, v: int) -> int:
    count = options.start[v + 1] - options.start[v]
    at = below(chance, count if count else rooms)
    room: int = options.room[options.start[v] + at] if count else at
    return room


@inner
def _option(options: Options, v: int, room: int) -> int:
    """Find v's option of this room, or return -1."""
    low: int = options.start[v]
    high = options.start[v + 1] - 1
    while low < high:
        middle = (low + high) >> 1
        if options.room[middle] < room:
            low = middle + 1
        else:
            high = middle
    return low if options.room[low] == room else -1


@inner
def _count_option(options: Options, values: Array, v: int, room: int, sign: int) -> None:
    if len(options.room):
        option = _option(options, v, room)
        if option < 0:
            values[BROKEN] += sign
            return
        for i in range(len(options.objective)):
            values[options.objective[i]] += sign * options.cost[option, i]


@inner
def _count_links(
    pool: Pool,
    links: Links,
    room: Array,
    company: Array,
    values: Array,
    slot: int,
    v: int,
    old: int,
    new: int,
) -> None:
    """Count the links that v's move makes and ends."""
    table, base, first_need = links.table, slot * pool.n, slot * len(links.need_objective)
    for link in range(links.start[v], links.start[v + 1]):
        other = room[base + table[link, OTHER]]
        sign = (other == new) - (other == old)
        if sign == 0 or other < 0:
            continue
        values[table[link, OBJECTIVE]] += sign * table[link, AMOUNT]
        values[RANKS] += sign * table[link, RANK]
        need = table[link, NEED]
        if need >= 0 and other != pool.nowhere:
            had = company[first_need + need]
            company[first_need + need] = had + sign
            values[links.need_objective[need]] += (had + sign == 0) - (had == 0)
        if table[link, OBJECTIVE] == STALENESS:
            values[REPEATS] += sign * (_meetings(room, pool.n, slot, v, table[link, OTHER]) == 0)


@inner
def _count_room(
    pool: Pool, state: State, waived: Array, slot: int, v: int, room: int, sign: int
) -> None:
    """Let v join or leave a room, and count what goes by its size and its earlier members."""
    values, after, before = state.values, state.after, state.before
    seat, at = slot * pool.n + v, slot * pool.rooms + room
    ring, was = len(state.room) + at, state.size[at]
    now = state.size[at] = was + sign
    if sign < 0:
        after[before[seat]], before[after[seat]] = after[seat], before[seat]
    else:
        after[seat], before[seat] = ring, before[ring]
        after[before[ring]] = before[ring] = seat

    low, high = pool.low[room], pool.high[room]
    values[BROKEN] += (now > 0) * max(low - now, now - high, 0)
    values[BROKEN] -= (was > 0) * max(low - was, was - high, 0)
    if min(was, now) == 0:
        state.used[slot] += sign
        if pool.needed:
            values[BROKEN] += 1 if sign * (state.used[slot] - pool.needed) > 0 else -1
        values[BROKEN] += sign * waived[room, BROKEN]
        values[SHORTFALL] += sign * waived[room, SHORTFALL]

    homecoming = sign if pool.home[seat] == room else -sign
    values[MOVED] -= sign * (pool.home[seat] == room)
    values[DISTURBED] += (state.unrest[at] == 0) - (state.unrest[at] == homecoming)
    state.unrest[at] -= homecoming

    if pool.odd_size and (was == pool.odd_size or now == pool.odd_size):
        turn = 1 if now == pool.odd_size else -1
        # The odd group has v in it just if it is the larger of the two.
        member = seat if turn == sign else after[ring]
        following = after[ring] if turn == sign else after[member]
        for _ in range(pool.odd_size):
            values[TURNS] += 2 * turn * state.turns[member - slot * pool.n] + 1
            state.turns[member - slot * pool.n] += turn
            member, following = following, after[following]


@inner
def _count_fellows(
    pool: Pool, clashes: Clashes, state: State, slot: int, v: int, room: int, sign: int
) -> None:
    """Count v's clashes with the others in a room, and their meetings in other slots."""
    if pool.slots == 1 and len(clashes.objective) == 0:
        return
    values, start, ring = state.values, clashes.start, len(state.room) + slot * pool.rooms + room
    seat = state.after[ring]
    while seat != ring:
        w, seat = seat - slot * pool.n, state.after[seat]
        if w == v:
            continue
        for column in range(len(clashes.objective)):
            own, other, shares = column * pool.n + v, column * pool.n + w, 0
            for i in range(start[own], start[own + 1]):
                for j in range(start[other], start[other + 1]):
                    shares |= clashes.value[i] == clashes.value[j]
            is_filled = start[own] < start[own + 1] and start[other] < start[other + 1]
            if is_filled and shares != clashes.must_share[column]:
                values[clashes.objective[column]] += sign
        if pool.slots > 1 and pool.block[v] != pool.block[w]:
            meetings = _meetings(state.room, pool.n, slot, v, w)
            values[REPEATS] += sign * (meetings > 0)
            values[STALENESS] += sign * meetings


@inner
def _meetings(room: Array, n: int, slot: int, v: int, w: int) -> int:
    """Count the other slots in which the two share a room."""
    count = 0
    for base in range(0, len(room), n):
        count += (base != slot * n) & (room[base + v] >= 0) & (room[base + v] == room[base + w])
    return count


@inner
def _count_sums(
    counts: Counts, totals: Totals, values: Array, first_room: int, v: int, room: int, sign: int
) -> None:
    table = counts.table
    for term in range(counts.start[v], counts.start[v + 1]):
        row = counts.bounding[room, counts.sum[term]]
        if row < 0:
            continue
        holder = room if table[row, JOINT] < 0 else table[row, JOINT]
        at = (first_room + holder) * counts.bounding.shape[1] + counts.sum[term]
        total, heads = totals.total[at], totals.heads[at]
        totals.total[at], totals.heads[at] = total + sign * counts.weight[term], heads + sign
        change = _shortfall(table, row, totals.total[at], heads + sign)
        values[table[row, COUNTS_AS]] += change - _shortfall(table, row, total, heads)


@inner
def _shortfall(table: Array, row: int, total: int, heads: int) -> int:
    excess: int = max(table[row, LOW] - total, total - table[row, HIGH])
    if table[row, LEEWAY] >= 0:
        excess = min(excess, max(total, -total) - table[row, LEEWAY] * heads)
    if excess <= table[row, UNIT]:
        return 1 if excess > 0 else 0
    whole_units: int = (excess - 1) // table[row, UNIT]
    return whole_units + 1
