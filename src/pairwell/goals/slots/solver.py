"""A schedule: places for two sides, and partners or groups for one pool."""

from typing import Any

from pairwell.goals.groups.solver import plan_pool
from pairwell.model.errors import InputError
from pairwell.model.grouping import MOST_SLOTS, Plan, checked_size
from pairwell.model.market import MarketData
from pairwell.model.messages import Mention, Message
from pairwell.model.options import checked_seed, whole_number


def solve_slots(
    market: MarketData,
    slots: Any = 3,
    size: Any = None,
    *,
    count: Any = None,
    keep: Any = None,
    time_limit: float | None = None,
    seed: int = 0,
    progress: Any = None,
) -> Plan:
    slots, seed = whole_number("The number of slots", slots, 1, MOST_SLOTS), checked_seed(seed)
    if market.couples is not None:
        raise InputError(
            Message(
                "A schedule cannot honour couples. Leave them out, or use ",
                Mention("together"),
                ".",
            )
        )
    size = checked_size(size, count)
    if market.graph.side is None:
        return plan_pool(market, "slots", slots, size, keep, time_limit, seed, progress=progress)
    if size is not None:
        raise InputError(
            "A group size is for one pool, and this market has two sides. "
            "Give the places capacities instead."
        )
    from pairwell.goals.slots.places import plan_places

    return plan_places(market, slots, keep, time_limit, seed, progress)
