"""Groups of any size, and schedules of several slots."""

from __future__ import annotations

import html
import os
from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from pairwell.api.market import Market, market_data
from pairwell.api.matching import Matching
from pairwell.api.wrapping import Outcome, result_data
from pairwell.model.grouping import USUAL_SIZE, Plan


class _Default(int):
    """A number that the caller did not give."""


_USUAL_SIZE = _Default(USUAL_SIZE)


@dataclass(frozen=True, eq=False, repr=False)
class _Planned(Outcome):
    _data: Plan
    _market: Market

    @property
    def market(self) -> Market:
        """The market that was solved."""
        return self._market

    @property
    def seed(self) -> int:
        """The seed that broke ties."""
        return self._data.seed

    @property
    def optimal(self) -> bool:
        """Whether it is proved that nothing is better."""
        return self._data.optimal

    @property
    def unmet(self) -> list[str]:
        """A sentence for each wish that falls short. It is empty if all are met."""
        return list(self._data.unmet)

    @property
    def notes(self) -> list[str]:
        """How the input was read, then what else to know about this result."""
        return self._data.notes

    def to_dict(self) -> dict[str, Any]:
        """Return the result as it is saved in JSON."""
        from pairwell.output.outcomes import to_dict

        return to_dict(self._data)

    def save(self, path: str | os.PathLike[str], *, handout: bool = False) -> None:
        """Write .json, .csv, .xlsx or .html. A `handout` shows only who is with whom."""
        from pairwell.output.outcomes import save

        save(self._data, path, handout=handout)

    def __str__(self) -> str:
        from pairwell.output.outcomes import describe

        return describe(self._data)

    def _repr_html_(self) -> str:
        return f'<pre class="tex2jax_ignore mathjax_ignore">{html.escape(str(self))}</pre>'

    def _as_given(self) -> Any:
        return self.to_dict()


class Grouping(_Planned):
    """Immutable, checked groups. `print` it for a summary in plain words."""

    @property
    def groups(self) -> list[list[Hashable]]:
        """The names in each group."""
        names = self._data.market.names
        return [[names[v] for v in group] for group in self._data.slots[0] if group]

    def __repr__(self) -> str:
        return f"<Grouping: {len(self.groups)} groups, seed {self.seed}>"


@dataclass(frozen=True, eq=False, repr=False)
class _Slot(Matching):
    """A slot in pairs. No goal holds of it alone, so it is shown as a schedule of one slot."""

    _alone: _Planned

    def to_dict(self) -> dict[str, Any]:
        return self._alone.to_dict()

    def save(self, path: str | os.PathLike[str], *, handout: bool = False) -> None:
        self._alone.save(path, handout=handout)

    def __str__(self) -> str:
        return str(self._alone)

    def _repr_html_(self) -> str:
        return self._alone._repr_html_()

    def _as_given(self) -> Any:
        return self.to_dict()


class Schedule(_Planned):
    """An immutable, checked schedule. `print` it for a summary in plain words."""

    @cached_property
    def slots(self) -> list[Matching | Grouping]:
        """Each slot: a `Grouping` if a size was given, and otherwise a `Matching`."""
        from pairwell.goals.slots.single import slot_result

        day, market = self._data, self._market
        goal = "slots" if day.size is None else "groups"
        plans = [Plan(day.market, goal, [slot], day.size, day.seed) for slot in day.slots]
        if day.size is not None:
            return [Grouping(plan, market) for plan in plans]
        return [_Slot(slot_result(plan), market, _Planned(plan, market)) for plan in plans]

    def __repr__(self) -> str:
        return f"<Schedule: {len(self._data.slots)} slots, seed {self.seed}>"


def groups(
    market: Market,
    size: int | tuple[int, int] = _USUAL_SIZE,
    *,
    count: int | None = None,
    keep: Any = None,
    time_limit: float | None = None,
    seed: int = 0,
) -> Grouping:
    """Put everyone in one pool into groups. A choice need not be returned.

    Best is: the most people with someone they named, then the most choices met, then the least sum
    of their ranks. A class is solved exactly; more people get a local search, and a bound.

    Args:
        size: A number makes the fewest groups of at most that size, as even as can be; for 2 and
            an odd number of people, one is a trio. `(low, high)` allows any sizes between.
        count: The number of groups, in place of their size. They are as even as can be.
        keep: An earlier result, its dict, or a list of groups of names. The fewest then move.
        time_limit: Seconds after which searching ends with the best result so far, as Ctrl-C does.
        seed: Decides among results that are equally good.

    >>> import pairwell as pw
    >>> lists = {"Ann": ["Di"], "Bo": ["Cy"], "Cy": ["Ed"], "Di": ["Flo"], "Ed": [], "Flo": []}
    >>> pw.groups(pw.Market.from_rankings(lists), size=3).groups
    [['Ann', 'Di', 'Flo'], ['Bo', 'Cy', 'Ed']]
    """
    from pairwell.goals.groups.solver import solve_groups

    earlier = result_data(keep)
    plan = solve_groups(
        market_data(market),
        None if size is _USUAL_SIZE else size,
        count=count,
        keep=earlier,
        time_limit=time_limit,
        seed=seed,
    )
    return Grouping(plan, market)


def schedule(
    market: Market,
    slots: int = 3,
    size: int | tuple[int, int] | None = None,
    *,
    count: int | None = None,
    keep: Any = None,
    time_limit: float | None = None,
    seed: int = 0,
) -> Schedule:
    """Give everyone a different place, partner or group in each slot.

    With two sides, the ranks are the best over the whole day, within each slot's capacities and
    minimums. In one pool, repeats are avoided first, and choices are then met as for `groups`.

    Args:
        size: For one pool, as in `groups`. Without it people meet in pairs, and an odd one out
            sits out; with 2, they join a trio. Either way, people take turns.
        count: For one pool, the number of groups, in place of their size.
        keep: An earlier schedule, or its dict. The fewest then move.
        time_limit: Seconds after which searching ends with the best result so far, as Ctrl-C does.
        seed: Decides among results that are equally good.

    >>> import pairwell as pw
    >>> market = pw.Market.from_rankings({"Ann": [], "Bo": [], "Cy": [], "Di": []})
    >>> sorted(pair for slot in pw.schedule(market, slots=3).slots for pair in slot.pairs)
    [('Ann', 'Bo'), ('Ann', 'Cy'), ('Ann', 'Di'), ('Bo', 'Cy'), ('Bo', 'Di'), ('Cy', 'Di')]
    """
    from pairwell.goals.slots.solver import solve_slots

    plan = solve_slots(
        market_data(market),
        slots,
        size,
        count=count,
        keep=result_data(keep),
        time_limit=time_limit,
        seed=seed,
    )
    return Schedule(plan, market)
