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
# `RANK` to `RANKS`, and the need `NEED` is met, unless that is -1. `PULL` is 1 if all that is
# good, and otherwise -1.
OTHER, OBJECTIVE, AMOUNT, RANK, NEED, PULL = range(6)
# The columns of `Counts.table`, as in `Count`. `JOINT` is the room that holds a joint total, or -1.
LOW, HIGH, UNIT, LEEWAY, JOINT, COUNTS_AS = range(6)

MOST_COMPARED = 32  # members of a room, for the one to move
_LINKS_OF_CHANCE = 4  # how many links chance can outweigh in that
_FEW = 5  # in rooms no larger, any member is worth a try, and circles of friends are small
_LONGEST_STEP = 12  # in blocks
_COPIES_PER_STEP = 64  # of a seat, in about the same time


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
    low: int  # the least size of a room that is not empty
    high: Array  # per room of one slot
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
    last_values: Array  # before the step
    company: Array  # per slot and need: the links that meet it
    total: Array  # per room and sum
    heads: Array
    chance: Array


class Moves(NamedTuple):
    """One step: each of these seats goes to its room."""

    seat: Array
    room: Array
    planned: Array  # per seat: the last step that chose it


class Aim(NamedTuple):
    """A step never worsens the `strict` objectives, compared in turn.

    If it leaves those alone, it may worsen the weighted sum by a random entry of `slack`.
    """

    order: Array
    strict: Array
    weights: Array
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
    moves: Moves,
    aim: Aim,
    best: Array,
    best_values: Array,
    count: int,
    steps: int,
) -> None:
    """Make the first `count` of the `moves`, take steps, and keep the best by the true order."""
    values, last_values, seated, seats, rooms = (
        state.values,
        state.last_values,
        state.room,
        moves.seat,
        moves.room,
    )
    next_copy = 0
    for step in range(steps + 1):
        if step:
            count = _plan(pool, links, options, state, moves, step)
        is_kept = step == 0
        # Each move leaves the way back in its place, so the second half undoes the first.
        for turn in range(2 * count):
            at = min(turn, 2 * count - 1 - turn)
            seat, new = seats[at], rooms[at]
            old = rooms[at] = seated[seat]
            slot = seat // pool.n if pool.slots > 1 else 0
            v = seat - slot * pool.n
            _count_links(pool, links, state, slot, v, old, new)
            for side in range(old < 0, 2):
                room, sign = new if side else old, 2 * side - 1
                _count_room(pool, state, counts.waived, slot, v, room, sign)
                _count_fellows(pool, clashes, state, slot, v, room, sign)
                _count_sums(counts, state, slot * pool.rooms, v, room, sign)
                _count_option(options, values, v, room, sign)
            seated[seat] = new
            if turn == count - 1 and (is_kept or _accepts(aim, values, last_values, state.chance)):
                is_kept = True
                break

        if is_kept or step == steps:
            is_enough = _copy(values, last_values, aim.enough)
            # A copy takes as long as many steps, so a run of gains is not copied at each.
            is_due = is_enough or step >= next_copy or step == steps
            if is_due and _difference(aim.order, values, best_values) < 0:
                for seat in range(len(best)):
                    best[seat] = seated[seat]
                next_copy = step + len(best) // _COPIES_PER_STEP
                if _copy(values, best_values, aim.enough):
                    return


@inner
def _copy(values: Array, copies: Array, enough: Array) -> bool:
    """Copy the values, and return whether they are all low enough."""
    is_enough = True
    for objective in range(len(values)):
        value = copies[objective] = values[objective]
        is_enough &= value <= enough[objective]
    return is_enough


@inner
def _difference(order: Array, values: Array, others: Array) -> int:
    """Return the first difference among these objectives."""
    for i in range(len(order)):
        objective = order[i]
        difference: int = values[objective] - others[objective]
        if difference:
            return difference
    return 0


@inner
def _accepts(aim: Aim, values: Array, last_values: Array, chance: Array) -> bool:
    difference = _difference(aim.strict, values, last_values)
    if difference == 0:
        difference = -aim.slack[below(chance, len(aim.slack))] - 1
        for objective in range(len(values)):
            difference += aim.weights[objective] * (values[objective] - last_values[objective])
    return difference < 0


@inner
def _plan(pool: Pool, links: Links, options: Options, state: State, moves: Moves, step: int) -> int:
    """Choose a step's moves from `here` to `there` and back, and return how many there are."""
    chance, seated, size, planned = state.chance, state.room, state.size, moves.planned
    slot, v = below(chance, pool.slots), below(chance, pool.n)
    base, first_room = slot * pool.n, slot * pool.rooms
    here, home, kind = seated[base + v], pool.home[base + v], below(chance, 8)
    there = home if kind == 0 else seated[base + _friend(links, chance, v)]
    if there < 0 or there == here or kind == 1:
        there = _any_room(options, chance, pool.rooms, v)
    if there == here:
        return 0

    count, gained, lost, target = 0, 0, 0, there
    is_leaving, must_swap = True, below(chance, 2) == 0
    # Some steps move a whole circle of friends, which no single move could.
    quarters_joining = 3 if pool.high[there] > _FEW and below(chance, 6) == 0 else 1
    for _ in range(_LONGEST_STEP):
        sent = 0
        while planned[base + v] != step:
            moves.seat[count], moves.room[count], planned[base + v] = base + v, target, step
            count, sent, v = count + 1, sent + 1, pool.mate[v]
        gained += sent if is_leaving else -sent
        lost += sent if is_leaving else -sent * (target == here)
        size_there, size_here = size[first_room + there] + gained, size[first_room + here] - lost
        if target != here and target != there and size_there <= pool.high[there]:
            there, gained = target, sent  # a chain goes on from where they went
            size_there = size[first_room + there] + gained
        is_crowded, is_short = size_there > pool.high[there], 0 < size_here < pool.low
        is_leaving = is_leaving and below(chance, 4) < quarters_joining
        if size_there < pool.low:
            # A room that opens draws people from anywhere.
            here, lost, is_leaving = seated[base + below(chance, pool.n)], 0, True
            target, must_swap = there, False
        elif is_short and not is_crowded and pool.needed == 0 and below(chance, 2):
            # A room that closes sends them anywhere.
            there, gained, is_leaving = below(chance, pool.rooms), 0, True
            target, must_swap = there, False
        elif not (is_leaving | must_swap | is_crowded | is_short):
            break

        # The next to move is a friend of the last if there is one, or else another member.
        source, seat = here if is_leaving else there, base + _friend(links, chance, v)
        if seated[seat] != source or planned[seat] == step:
            ring = len(seated) + first_room + source
            seat = _keenest(links, state, planned, step, base, ring, here + there - source)
            if seat < 0:
                break
        v = seat - base
        if not is_leaving:
            target, must_swap = here, False
            if len(options.room) and _option(options, v, here) < 0:
                target = _any_room(options, chance, pool.rooms, v)
    return count


@inner
def _keenest(
    links: Links, state: State, planned: Array, step: int, base: int, ring: int, target: int
) -> int:
    """Return a seat in a ring that is not planned yet, or -1. In a large room it tends to be one
    with more friends in the target than where they are, as a move of any other is seldom kept.

    The first few will do: whoever is tried goes to the back, so all get their turn.
    """
    keenest, most, seat = -1, 0, state.after[ring]
    is_large = state.size[ring - len(planned)] > _FEW
    for _ in range(MOST_COMPARED):
        if seat == ring:
            break
        keenness, own = below(state.chance, 4 * _LINKS_OF_CHANCE), state.room[seat]
        for link in range(links.start[seat - base], links.start[seat - base + is_large]):
            room = state.room[base + links.table[link, OTHER]]
            keenness += 4 * ((room == target) - (room == own)) * links.table[link, PULL]
        if planned[seat] != step and (keenest < 0 or keenness > most):
            keenest, most = seat, keenness
        seat = state.after[seat]
    return keenest


@inner
def _friend(links: Links, chance: Array, v: int) -> int:
    """Return someone with whom v would gain by being, or else v."""
    first = links.start[v]
    count = links.start[v + 1] - first
    link = first + below(chance, count)
    friend: int = links.table[link, OTHER] if count and links.table[link, PULL] > 0 else v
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
    pool: Pool, links: Links, state: State, slot: int, v: int, old: int, new: int
) -> None:
    """Count the links that v's move makes and ends."""
    table, values, company = links.table, state.values, state.company
    base, first_need = slot * pool.n, slot * len(links.need_objective)
    for link in range(links.start[v], links.start[v + 1]):
        w = table[link, OTHER]
        room = state.room[base + w]
        sign = (room == new) - (room == old)
        if sign == 0 or room < 0:
            continue
        objective, need = table[link, OBJECTIVE], table[link, NEED]
        values[objective] += sign * table[link, AMOUNT]
        values[RANKS] += sign * table[link, RANK]
        if need >= 0 and room != pool.nowhere:
            had = company[first_need + need]
            company[first_need + need] = had + sign
            values[links.need_objective[need]] += (had + sign == 0) - (had == 0)
        if objective == STALENESS:
            values[REPEATS] += sign * (_meetings(state.room, pool.n, slot, v, w) == 0)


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
        previous, following = before[seat], after[seat]
        after[previous], before[following] = following, previous
    else:
        previous = before[ring]
        after[previous], before[seat], after[seat], before[ring] = seat, previous, ring, seat

    low, high = pool.low, pool.high[room]
    broken = (now > 0) * max(low - now, now - high, 0) - (was > 0) * max(low - was, was - high, 0)
    if min(was, now) == 0:
        used = state.used[slot] = state.used[slot] + sign
        if pool.needed:
            broken += 1 if sign * (used - pool.needed) > 0 else -1
        broken += sign * waived[room, BROKEN]
        values[SHORTFALL] += sign * waived[room, SHORTFALL]
    values[BROKEN] += broken

    is_home, unrest = pool.home[seat] == room, state.unrest[at]
    homecoming = sign if is_home else -sign
    state.unrest[at] = unrest - homecoming
    values[MOVED] -= sign * is_home
    values[DISTURBED] += (unrest == 0) - (unrest == homecoming)

    if pool.odd_size and (was == pool.odd_size or now == pool.odd_size):
        turn = 1 if now == pool.odd_size else -1
        # If v has just left the odd group, v takes the place of the room's own node.
        member = ring if turn == sign < 0 else after[ring]
        for _ in range(pool.odd_size):
            w, member = v if member == ring else member - slot * pool.n, after[member]
            turns = state.turns[w]
            state.turns[w] = turns + turn
            values[TURNS] += 2 * turn * turns + 1


@inner
def _count_fellows(
    pool: Pool, clashes: Clashes, state: State, slot: int, v: int, room: int, sign: int
) -> None:
    """Count v's clashes with the others in a room, and their meetings in other slots."""
    if pool.slots == 1 and len(clashes.objective) == 0:
        return
    values, ring = state.values, len(state.room) + slot * pool.rooms + room
    seat = state.after[ring]
    while seat != ring:
        w, seat = seat - slot * pool.n, state.after[seat]
        for column in range(len(clashes.objective) if w != v else 0):
            sharing = _sharing(clashes, column * pool.n + v, column * pool.n + w)
            values[clashes.objective[column]] += sign * (sharing == 1 - clashes.must_share[column])
        if pool.slots > 1 and pool.block[v] != pool.block[w]:
            meetings = _meetings(state.room, pool.n, slot, v, w)
            values[REPEATS] += sign * (meetings > 0)
            values[STALENESS] += sign * meetings


@inner
def _sharing(clashes: Clashes, cell: int, other: int) -> int:
    """Return 1 if two cells share a value, 0 if they share none, and -1 if either is blank."""
    sharing = -1
    for i in range(clashes.start[cell], clashes.start[cell + 1]):
        for j in range(clashes.start[other], clashes.start[other + 1]):
            sharing = max(sharing, 1 if clashes.value[i] == clashes.value[j] else 0)
    return sharing


@inner
def _meetings(seated: Array, n: int, slot: int, v: int, w: int) -> int:
    """Count the other slots in which the two share a room."""
    count, base = 0, 0
    while base < len(seated):
        room = seated[base + v]
        count += (base != slot * n) & (room >= 0) & (room == seated[base + w])
        base += n
    return count


@inner
def _count_sums(
    counts: Counts, state: State, first_room: int, v: int, room: int, sign: int
) -> None:
    table = counts.table
    for term in range(counts.start[v], counts.start[v + 1]):
        own_sum = counts.sum[term]
        row = counts.bounding[room, own_sum]
        if row < 0:
            continue
        joint = table[row, JOINT]
        at = (first_room + (room if joint < 0 else joint)) * counts.bounding.shape[1] + own_sum
        was, heads = state.total[at], state.heads[at]
        now = was + sign * counts.weight[term]
        state.total[at], state.heads[at] = now, heads + sign
        low, high = table[row, LOW], table[row, HIGH]
        if min(was, now) < low or max(was, now) > high:
            unit, leeway = table[row, UNIT], table[row, LEEWAY]
            before = _shortfall(was, heads, low, high, unit, leeway)
            after = _shortfall(now, heads + sign, low, high, unit, leeway)
            state.values[table[row, COUNTS_AS]] += after - before


@inner
def _shortfall(total: int, heads: int, low: int, high: int, unit: int, leeway: int) -> int:
    excess = max(low - total, total - high)
    if leeway >= 0:
        excess = min(excess, max(total, -total) - leeway * heads)
    if excess <= unit:
        return 1 if excess > 0 else 0
    return (excess - 1) // unit + 1
