"""Whether groups can meet the rules, and if they cannot, why not and what would do."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pairwell.goals.engine.conflicts import conflict, refuse_by_counting
from pairwell.goals.engine.progress import Watch
from pairwell.goals.groups.annealer import scored
from pairwell.goals.groups.bounds import Bounds
from pairwell.goals.groups.candidates import is_small
from pairwell.goals.groups.cooling import in_turn
from pairwell.goals.groups.exact import prove
from pairwell.goals.groups.pool import rooming_of
from pairwell.goals.groups.room_model import lawful_rooms
from pairwell.goals.groups.rooming import Rooming
from pairwell.goals.groups.search import search
from pairwell.goals.groups.start import start
from pairwell.kernels.grouping import BROKEN
from pairwell.model.errors import InfeasibleError, NotFoundError, message_of
from pairwell.model.graph import Ints
from pairwell.model.grouping import GroupSizes, Size, present
from pairwell.model.market import MarketData
from pairwell.model.messages import Aside, Mention, Message
from pairwell.model.rules import Rules
from pairwell.model.words import counted
from pairwell.rules.group_sizes import group_sizes

_STEPS_IN_A_CLASS = 480  # few enough to stay uncompiled
_STEPS_PER_PERSON = 500
_MOST_WIDENED = 3


class Trial(NamedTuple):
    room: Ints | None  # of each person, if groups were found that break no rule
    is_impossible: bool


def lawful(market: MarketData, size: Size | None, seed: int, watch: Watch) -> Ints:
    """Return one slot that breaks no rule, or say why none was found."""
    sizes = group_sizes(market, size)
    room, is_impossible = _trial(market, sizes, seed, watch)
    if room is not None:
        return room
    if is_impossible:
        raise _conflict(market, size, seed, watch)
    way_out = "Give it more time" if watch.notes else "Try another seed"
    raise NotFoundError(
        f"The search found no way to make {sizes} within the rules, though there may be one. "
        f"{way_out}, allow other sizes, or drop a rule."
    )


def refuse_at_sight(market: MarketData, size: Size | None, seed: int, watch: Watch) -> None:
    """Raise where arithmetic alone rules the groups out."""
    sizes, people = group_sizes(market, size), len(present(market))
    who = counted(people, "person", "people")
    if (sizes.groups or 0) > people:
        raise InfeasibleError(f"{who} cannot fill {sizes.groups:,} groups. Ask for fewer groups.")
    try:
        if not sizes.can_part([people]):
            raise InfeasibleError(f"{who} cannot be split into {sizes}.")
        refuse_by_counting(market, sizes)
    except InfeasibleError as error:
        raise _with_other_sizes(error, market, sizes, seed, watch) from None


def is_torn(rooming: Rooming) -> bool:
    """Whether some who must stay together are too many for a group, or barred from each other."""
    pool = rooming.pool
    block_sizes = np.bincount(pool.block)
    if block_sizes.max() > pool.high[0]:
        return True
    tied = other = np.flatnonzero(block_sizes[pool.block] > 1)
    for _ in range(block_sizes.max() // 2):
        other = pool.mate[other]
        if rooming.barring(tied, other).any():
            return True
    return False


def _trial(market: MarketData, sizes: GroupSizes, seed: int, watch: Watch) -> Trial:
    firm = Rules(tuple(rule for rule in market.rules if not rule.is_wish(market)))
    market = replace(market, rules=firm)
    if not sizes.can_part([len(present(market))]):
        return Trial(None, True)
    try:
        refuse_by_counting(market, sizes)
    except InfeasibleError:
        return Trial(None, True)
    rooming, order = rooming_of(market, sizes), [BROKEN]
    if is_torn(rooming):
        return Trial(None, True)
    best, bounds = scored(rooming, start(rooming, seed)), Bounds(rooming).values
    steps = _STEPS_IN_A_CLASS if is_small(rooming.pool) else _STEPS_PER_PERSON * rooming.pool.n
    best = search(rooming, best, order, bounds, in_turn(rooming, order, order), steps, seed, watch)
    if not best.values[BROKEN]:
        return Trial(best.room, False)
    with watch.interruptible():
        if watch.over():
            return Trial(None, False)
        if not is_small(rooming.pool):
            return Trial(*lawful_rooms(rooming, seed, watch))
        best, bounds = prove(rooming, order, best, seed, watch)
    return Trial(None if best.values[BROKEN] else best.room, bool(bounds[BROKEN]))


def _conflict(market: MarketData, size: Size | None, seed: int, watch: Watch) -> InfeasibleError:
    sizes = group_sizes(market, size)

    def is_feasible(changed: MarketData) -> bool | None:
        room, is_impossible = _trial(changed, sizes, seed, watch)
        if room is None:
            return False if is_impossible else None
        # The number of trios goes by the rules, so dropping one may change it.
        own_sizes = group_sizes(changed, size)
        if own_sizes == sizes or _trial(changed, own_sizes, seed, watch).room is not None:
            return True
        return None

    return _with_other_sizes(conflict(market, is_feasible, sizes), market, sizes, seed, watch)


def _with_other_sizes(
    error: InfeasibleError, market: MarketData, sizes: GroupSizes, seed: int, watch: Watch
) -> InfeasibleError:
    """Add the nearest sizes in which groups were found, if any."""
    for low, high in _wider(sizes):
        if _trial(market, GroupSizes(low, high, None), seed, watch).room is not None:
            remedy = (
                f" Sizes from {low:,} to {high:,} would do",
                Aside(Mention("size", [low, high])),
            )
            return InfeasibleError(
                Message(message_of(error), *remedy, "."), error.agents, error.partners
            )
    return error


def _wider(sizes: GroupSizes) -> Iterator[tuple[int, int]]:
    """Yield ranges of sizes, nearest first. Groups of one come last, as they are no company."""
    ranges = [
        (sizes.low - fewer, sizes.high + extra - fewer)
        for extra in range(not sizes.groups, _MOST_WIDENED + 1)
        for fewer in range(min(extra, sizes.low - 1), -1, -1)
    ]
    yield from sorted(ranges, key=lambda widened: widened[0] == 1 < sizes.low)
