"""What a result under rules lists: who moved, the closed places and the supervisors' loads."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace
from itertools import permutations
from typing import Any

import numpy as np

from pairwell.model.earlier import Earlier, Member
from pairwell.model.graph import Ints
from pairwell.model.market import MarketData
from pairwell.model.options import UNLIMITED
from pairwell.model.result import Listing, Result
from pairwell.model.sides import place_side
from pairwell.rules.may_close import MayClose, may_close
from pairwell.rules.minimum import minimums
from pairwell.rules.supervisors import Supervisor

_MOST_ON_SCREEN = 30


def with_listings(result: Result, earlier: Earlier | None) -> Result:
    market, listings = result.market, []
    rules, names = market.rules, market.names
    load = result.shares.load(market.graph).astype(int).tolist()
    if earlier:
        changes = list(_changes(market, earlier, result.shares.edges, result.trio))
        listings.append(Listing("moved", "Who moved", ("name", "change", "from", "to"), changes))
    closable = {v: least for v, least in minimums(market).items() if may_close(market, v)}
    if rules.of(MayClose) and not closable:
        result = result.noting("No place has a minimum, so letting places close changes nothing.")
    elif closable:
        closed = [(names[v], least) for v, least in closable.items() if not load[v]]
        listings.append(Listing("closed", "Closed places", ("place", "minimum"), closed))
    loads = [
        (
            s.name,
            sum(load[v] for v in s.places),
            s.minimum,
            s.capacity if s.capacity < UNLIMITED else None,
        )
        for s in rules.of(Supervisor)
    ]
    headings = "supervisor", "load", "minimum", "capacity"
    is_short = len(loads) <= _MOST_ON_SCREEN
    listings.append(Listing("supervisors", "Supervisors", headings, loads, is_short))
    return replace(result, listings=(*result.listings, *(x for x in listings if x.rows)))


def on_moves(result: Result, earlier: Earlier, is_fewest: bool, unstable: Ints | None) -> Result:
    """Say how many moved, and how many would in `unstable`, which ignores stability."""
    market = result.market
    moved = _moved_count(market, earlier, result.shares.edges, result.trio)
    claims = [f"{moved:,} moved. It is not proved that no fewer would do."]
    if not moved:
        claims = ["Nobody had to move."]
    elif is_fewest:
        rivals = "arrangement" if result.proved else "arrangement with as few blocking pairs"
        rivals = f"stable {rivals}" if result.proved and result.goal == "stable" else rivals
        claims = [f"{moved:,} had to move: no {rivals} of this size keeps more as they were."]
    if unstable is not None and (fewer := _moved_count(market, earlier, unstable)) < moved:
        claims.append(
            f"Without stability (--goal ranks), {f'{fewer:,}' if fewer else 'none'} would move."
        )
    kept = [[market.names.key(v) for v in pair] for pair in earlier.pairs]
    return replace(
        result, claims=(*result.claims, *claims), options={**result.options, "keep": kept}
    )


def _moved_count(
    market: MarketData, earlier: Earlier, edges: Ints, trio: tuple[int, ...] = ()
) -> int:
    """Count the people who lost a partner or a place that they had, and are still here."""
    return sum(change == "moved" for _, change, _, _ in _changes(market, earlier, edges, trio))


def _changes(
    market: MarketData, earlier: Earlier, edges: Ints, trio: tuple[int, ...]
) -> Iterator[tuple[Any, ...]]:
    """Yield a row for each person whose lot changed. A place's changes follow from those."""
    side, places = market.graph.side, place_side(market)
    has_places = side is not None and market.graph.has_capacities
    before: dict[Member, list[Member]] = defaultdict(list)
    now: dict[Member, list[Member]] = defaultdict(list)

    def is_person(one: Member, other: Member, position: int) -> bool:
        if side is None or not has_places:
            return True
        if one.agent is not None:
            return bool(side[one.agent] != places)
        return position != places if other.agent is None else bool(side[other.agent] == places)

    for group in earlier.groups:
        for (position, one), (_, other) in permutations(enumerate(group), 2):
            is_place = has_places and is_person(other, one, 1 - position)
            if is_person(one, other, position) and not is_place:
                before[one].append(other)
    for u, v in [
        *np.column_stack(market.graph.ends(edges)).tolist(),
        *((trio[0], w) for w in trio[1:]),
    ]:
        pair = Member(market.names[u], u), Member(market.names[v], v)
        for one, other in pair, pair[::-1]:
            if is_person(one, other, 0):
                now[one].append(other)
    if earlier.known is not None:
        for v in sorted({*range(market.n_agents)} - earlier.known - {*market.rules.without}):
            if is_person(new := Member(market.names[v], v), new, 0):
                now.setdefault(new, [])

    for one in {**before, **now}:
        had, has = before.get(one, []), now.get(one, [])
        if one.agent is None:
            change = "left"
        elif not set(had) <= set(has):
            change = "moved"
        elif earlier.known is not None and one.agent not in earlier.known:
            change = "new"
        elif set(had) != set(has):
            change = "placed"
        else:
            continue
        yield one.name, change, _named(had), _named(has)


def _named(members: list[Member]) -> Hashable | list[Hashable]:
    names = [member.name for member in members]
    return names if len(names) > 1 else names[0] if names else None
