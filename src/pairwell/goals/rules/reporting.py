"""What a result under rules lists: who moved, the closed places and the supervisors' loads."""

from collections.abc import Hashable, Sequence
from dataclasses import replace

import numpy as np

from pairwell.model.assignment import Assignment, Meeting
from pairwell.model.earlier import Earlier, Member
from pairwell.model.graph import Ints, Shares
from pairwell.model.market import MarketData
from pairwell.model.messages import Aside, Mention, Message
from pairwell.model.moved import who_moved
from pairwell.model.options import UNLIMITED
from pairwell.model.result import Listing, Result
from pairwell.rules.may_close import MayClose, may_close
from pairwell.rules.minimum import minimums
from pairwell.rules.supervisors import Supervisor

_MOST_ON_SCREEN = 30


def with_listings(result: Result, earlier: Earlier | None) -> Result:
    market, listings = result.market, []
    rules, names = market.rules, market.names
    load = result.shares.load(market.graph).astype(int).tolist()
    if earlier:
        now = Assignment.of_shares(market, result.shares, result.trios)
        changes = [
            (who.name, kind, _named(before), _named(after))
            for who, kind, before, after in who_moved(earlier, now)
        ]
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
    moved = _moved_count(market, earlier, result.shares.edges, result.trios)
    claims = [f"{moved:,} moved; fewer may be possible."]
    if not moved:
        claims = ["Nobody had to move."]
    elif is_fewest:
        rivals = "arrangement" if result.proved else "equally stable arrangement"
        rivals = f"stable {rivals}" if result.proved and result.goal == "stable" else rivals
        claims = [
            f"{moved:,} had to move: no {rivals} that places as many keeps more as they were."
        ]
    if unstable is not None and (fewer := _moved_count(market, earlier, unstable)) < moved:
        claims.append(
            Message(
                "Without stability",
                Aside(Mention("goal", "ranks")),
                f", {fewer:,} would move." if fewer else ", none would move.",
                kind="fewer_would_move",
            )
        )
    kept = [[market.names.key(v) for v in pair] for pair in earlier.pairs]
    return replace(
        result, claims=(*result.claims, *claims), options={**result.options, "keep": kept}
    )


def _moved_count(
    market: MarketData, earlier: Earlier, edges: Ints, trios: Sequence[Meeting] = ()
) -> int:
    now = Assignment.of_shares(market, Shares(edges, np.ones(len(edges))), trios)
    return sum(change.kind == "moved" for change in who_moved(earlier, now))


def _named(members: Sequence[Member]) -> Hashable | list[Hashable]:
    names = [member.name for member in members]
    return names if len(names) > 1 else names[0] if names else None
