"""One pool and its limits as the search sees them. Those left out get no number."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from pairwell.goals.groups.rooming import (
    LinkList,
    PeopleClash,
    Rooming,
    any_room,
    blocks_of,
    int32,
    numbered,
    numbering,
    objective_of,
    room_count,
)
from pairwell.kernels.grouping import LONELY, STALENESS, UNMET, Pool
from pairwell.model.earlier import Earlier
from pairwell.model.graph import Bools, Ints
from pairwell.model.grouping import GroupSizes, choices_of, present
from pairwell.model.market import MarketData
from pairwell.rules.in_force import limits_of
from pairwell.rules.limits import Bar, Company, Count, Fix, Limit, Limits, Repeats


def is_supported(limit: Limit) -> bool:
    if isinstance(limit, Count):
        return limit.holders is None and not limit.over_day
    if isinstance(limit, Repeats):
        return not limit.is_wish
    return isinstance(limit, Bar | Fix | Company)


def rooming_of(
    market: MarketData, sizes: GroupSizes, slots: int = 1, earlier: Sequence[Earlier] = ()
) -> Rooming:
    """`earlier` holds the groups to keep, for some or all of the slots."""
    people, limits = np.array(present(market), int), limits_of(market)
    n, number = len(people), numbering(people, market.n_agents)
    rooms = max([sizes.number_range(n)[1], *(len(slot.staying) for slot in earlier)])
    mate, block = blocks_of(n, numbered(limits.fixed_pairs, number))
    rounds = [numbered(pairs, number) for pairs in limits.earlier_rounds]
    home, is_whole = _homes(earlier, number, slots, rooms)

    links = LinkList(n)
    _add_choices(links, market, number)
    _add_limits(links, limits, number)
    _add_rounds(links, rounds, block)
    clashes = [
        PeopleClash(bar.clash._replace(cell=bar.clash.cell[people]), objective_of(bar))
        for bar in limits
        if isinstance(bar, Bar) and bar.clash
    ]
    every_room, may_be_empty = np.arange(rooms), np.ones(rooms, bool)
    counts = [
        room_count(count, number, every_room, may_be_empty)
        for count in limits
        if isinstance(count, Count)
    ]
    low, high = sizes.low, np.full(rooms, min(sizes.high, n), np.int32)
    pool = Pool(n, slots, rooms, sizes.groups or 0, sizes.odd, -1, low, high, mate, block, home)
    turns = _turns(n, rounds, sizes.odd)
    return Rooming(pool, links, clashes, counts, any_room(n), turns, is_whole)


def _add_choices(links: LinkList, market: MarketData, number: Ints) -> None:
    choices = choices_of(market)
    lengths = np.array(list(map(len, choices)))
    pairs = np.c_[number.repeat(lengths), number[list(chain.from_iterable(choices))]]
    ranks = int32([rank for own in choices for rank in own.values()])
    choosers = number[lengths > 0].tolist()
    needs = links.needs(choosers, [LONELY] * len(choosers))
    links.add(pairs, UNMET, -1, ranks, needs.repeat(lengths[lengths > 0]))


def _add_limits(links: LinkList, limits: Limits, number: Ints) -> None:
    barred: dict[int, list[tuple[int, int]]] = {}
    wanted: list[tuple[Limit, Sequence[int]]] = []
    for limit in limits:
        if isinstance(limit, Bar):
            pairs = barred.setdefault(objective_of(limit), [])
            pairs += limit.pairs
            loners = {agent for agent in limit.agents if number[agent] >= 0}
            pairs += {(min(v, w), max(v, w)) for v in loners for w in range(len(number))}
        elif isinstance(limit, Company):
            wanted.append((limit, (limit.who, *limit.others)))
        elif isinstance(limit, Fix) and limit.is_wish:
            wanted.append((limit, limit.pair))
    for objective, pairs in barred.items():
        links.add(numbered(pairs, number), objective, 1)
    links.add_company(wanted, number)


def _add_rounds(links: LinkList, rounds: Sequence[Ints], block: Ints) -> None:
    """Two who have met cost the number of the last round in which they did."""
    last_met = {
        (min(pair), max(pair)): age
        for age, pairs in enumerate(rounds, 1)
        for pair in pairs.tolist()
    }
    pairs, ages = np.array(list(last_met), int).reshape(-1, 2), int32(list(last_met.values()))
    is_free = block[pairs[:, 0]] != block[pairs[:, 1]]
    links.add(pairs[is_free], STALENESS, ages[is_free])


def _homes(earlier: Sequence[Earlier], number: Ints, slots: int, rooms: int) -> tuple[Ints, Bools]:
    """Number the earlier groups afresh, with no gaps. Mark those that nobody has left."""
    home, is_whole = np.full((slots, len(number)), -1), np.zeros((slots, rooms), bool)
    for slot, was in enumerate(earlier):
        groups = (group for group in was.groups if any(v is not None for _, v in group))
        for room, group in enumerate(groups):
            staying = [v for _, v in group if v is not None]
            home[slot, staying] = room
            is_whole[slot, room] = len(staying) == len(group)
    return int32(home[:, number >= 0].ravel()), is_whole.ravel()


def _turns(n: int, rounds: Sequence[Ints], odd_size: int) -> Ints:
    """Count the earlier rounds in which each was in a trio, or sat out."""
    turns = np.zeros(n, np.int64)
    for pairs in rounds if odd_size else ():
        partners = np.bincount(np.unique(np.sort(pairs), axis=0).ravel(), minlength=n)
        turns += partners == odd_size - 1
    return turns
