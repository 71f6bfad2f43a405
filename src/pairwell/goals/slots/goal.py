"""The entry of schedules in the table of goals."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from pairwell.goals.goal import Planner
from pairwell.model.errors import InputError
from pairwell.model.messages import Mention, Message

if TYPE_CHECKING:
    from pairwell.model.grouping import Plan
    from pairwell.model.market import MarketData


class Slots(Planner):
    name = "slots"
    promise = "everyone gets a different place, partner or group in each slot."
    options = ("slots", "size", "count", "trio", "keep", "time_limit")

    def solve(self, market: MarketData, **options: Any) -> Plan:
        from pairwell.goals.slots.solver import solve_slots

        if options.pop("trio", False) and options.setdefault("size", 2) != 2:
            raise InputError(
                Message(
                    Mention("trio"),
                    " is for pairs. Leave it out, or leave out ",
                    Mention("size"),
                    ".",
                )
            )
        return solve_slots(market, **options)
