"""An arrangement that was made or changed by hand, as an outcome that claims nothing.

It may break rules, overfill a room or leave someone out: its view lists those as `faults`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

import numpy as np

from pairwell.goals.table import DEFAULT_GOAL, GOALS
from pairwell.model.assignment import Meeting
from pairwell.model.errors import InputError
from pairwell.model.graph import Shares
from pairwell.model.grouping import Plan, checked_size
from pairwell.model.market import MarketData
from pairwell.model.moved import continued_numbers
from pairwell.model.read_back import named_slots
from pairwell.model.result import Result, trio_listing
from pairwell.model.sides import has_places
from pairwell.model.words import listing
from pairwell.output.rooms import number_by_name
from pairwell.output.view import View

_MOST_ROOMS = 10**6


def by_hand(
    market: MarketData,
    slots: Sequence[Sequence[Meeting]],
    goal: str = DEFAULT_GOAL,
    options: Mapping[str, Any] | None = None,
    seed: int = 0,
) -> Result | Plan:
    """Each slot lists groups or pairs in the order of their numbers, with () for one not in use.

    A matching stays one while it has only possible pairings. Otherwise it becomes a plan.
    """
    options = {k: value for k, value in (options or {}).items() if k != "keep"}
    slots = [[_in_order_of_sides(market, meeting) for meeting in slot] for slot in slots]
    outcome: Result | Plan | None = None
    if goal in GOALS and len(slots) == 1:
        outcome = _matching(market, slots[0], goal, options, seed)
    if outcome is None and market.graph.side is not None:
        pairs = [[pair for pair in slot if len(pair) == 2] for slot in slots]
        outcome = Plan(market, "slots", pairs, None, seed, is_edited=True)
    elif outcome is None:
        size = checked_size(options.get("size"), options.get("count"))
        if goal != "slots":
            goal, size = "groups", size or (2 if goal in GOALS else (1, max(2, market.n_agents)))
        outcome = Plan(market, goal, slots, size, seed, is_edited=True)
    unmet = tuple(violation.sentence for violation in View(outcome).findings.unmet)
    return replace(outcome, unmet=unmet)


def by_hand_from(market: MarketData, stored: Mapping[str, Any]) -> Result | Plan:
    """Read a result's JSON, or as much of it as says who is with whom."""
    names, is_pool = market.names, market.graph.side is None
    slots = []
    for slot in named_slots(market, stored, "The result"):
        groups = slot.groups
        if isinstance(stored.get("rooms"), Mapping) and not has_places(market):
            groups = _by_room(groups, number_by_name(stored["rooms"]))
        slots.append(
            [
                tuple(
                    names.index(name, None if is_pool or not names.find(name, at) else at)
                    for at, name in enumerate(group)
                )
                for group in groups
            ]
        )
    goal = "slots" if "slots" in stored else "groups" if "groups" in stored else DEFAULT_GOAL
    if goal == DEFAULT_GOAL and stored.get("goal") in GOALS:
        goal = stored["goal"]
    return by_hand(market, slots, goal, stored.get("options"), stored.get("seed", 0))


def _by_room(groups: list[list[Any]], rooms: Mapping[str, int]) -> list[list[Any]]:
    rooms = {name: number for name, number in rooms.items() if 0 < number <= _MOST_ROOMS}
    numbers = continued_numbers([list(map(str, group)) for group in groups], rooms)
    by_number = dict(zip(numbers, groups, strict=True))
    return [by_number.get(number, []) for number in range(1, max(numbers, default=0) + 1)]


def _in_order_of_sides(market: MarketData, meeting: Meeting) -> Meeting:
    side = market.graph.side
    if side is None or len(meeting) < 2:
        return tuple(meeting)
    if len(meeting) > 2 or side[meeting[0]] == side[meeting[1]]:
        names = listing([market.names[v] for v in meeting])
        raise InputError(f"{names} are no pair. A pair takes one from each side.")
    return tuple(meeting[::-1] if side[meeting[0]] else meeting)


def _matching(
    market: MarketData, meetings: Sequence[Meeting], goal: str, options: dict[str, Any], seed: int
) -> Result | None:
    """Return None unless each meeting is a possible pairing, or one with a third who joins it."""
    graph, rooms = market.graph, [meeting for meeting in meetings if len(meeting) > 1]
    if any(len(room) > 3 for room in rooms):
        return None
    wanted = np.array([pair for room in rooms for pair in combinations(room, 2)], int)
    edges = graph.edges_between(*wanted.reshape(-1, 2).T)
    edges = edges[np.argsort(np.add(*graph.scores(edges)))]  # the best of two contracts is last
    ends = map(frozenset, np.c_[graph.ends(edges)].tolist())
    edge_of = dict(zip(ends, edges.tolist(), strict=True))
    used, trios = set(), []
    for room in rooms:
        pair = next((p for p in combinations(room, 2) if frozenset(p) in edge_of), None)
        if pair is None:
            return None
        used.add(edge_of[frozenset(pair)])
        trios += [(joiner, *pair) for joiner in room if joiner not in pair]
    numbers = {str(market.names[v]): k for k, room in enumerate(meetings, 1) for v in room}
    return Result(
        market,
        Shares(np.array(sorted(used), np.int64), np.ones(len(used))),
        goal,
        seed,
        bound=float(graph.capacity.sum() // 2),
        options=options,
        proved=False,
        listings=(trio_listing(market, trios),) if trios else (),
        trios=tuple(trios),
        earlier_rooms={} if has_places(market) else numbers,
        is_edited=True,
    )
