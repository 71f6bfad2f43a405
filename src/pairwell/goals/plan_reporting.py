"""What is said of groups or a schedule: who moved, each figure, and what is proved of it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from pairwell.checks.groups import repeats, tally
from pairwell.goals.claims import coming_first
from pairwell.model.earlier import Earlier
from pairwell.model.grouping import Plan
from pairwell.model.moved import renumbered, who_moved
from pairwell.model.result import Listing
from pairwell.model.words import counted, listing, verb_is
from pairwell.rules.group_sizes import group_sizes
from pairwell.rules.in_force import findings, has_wishes


class Proved(NamedTuple):
    """Which objectives are proved the best, among plans that are as good in those before them."""

    repeats: bool = False
    moves: bool = False
    wishes: bool = False
    ranks: bool = False


def reported(plan: Plan, earlier: Sequence[Earlier], proved: Proved) -> Plan:
    """Number the groups as they were in the earlier slots, and add the listings and sentences."""
    if earlier and plan.market.graph.side is None:
        kept = [renumbered(slot, was) for slot, was in zip(plan.slots, earlier, strict=False)]
        plan = replace(plan, slots=[*kept, *plan.slots[len(kept) :]])
    moves = _moves(plan, earlier) if earlier else None
    return replace(
        plan,
        listings=(*plan.listings, moves) if moves else plan.listings,
        unmet=tuple(violation.sentence for violation in findings(plan.assignments).unmet),
        wishes_proved=proved.wishes or plan.optimal,
        claims=(*_claims(plan, moves, proved), *plan.claims),
    )


def _moves(plan: Plan, earlier: Sequence[Earlier]) -> Listing:
    """List whoever is still here and has lost a group or a place, even one that has gone."""
    in_groups = plan.market.graph.side is None
    rows: list[tuple[Any, ...]] = []
    for slot, (was, now) in enumerate(zip(earlier, plan.assignments, strict=False), 1):
        for who, kind, before, after in who_moved(was, now, in_groups=in_groups):
            names = [member.name for member in after]
            to = names[0] if in_groups and names else listing(names) or None
            if kind == "moved":
                rows += [(slot, who.name, lost.name, to) for lost in before if lost not in after]
    if plan.goal == "slots":
        return Listing("moved", "Who moved", ("slot", "name", "from", "to"), rows)
    return Listing("moved", "Who moved", ("name", "from", "to"), [row[1:] for row in rows])


def _claims(plan: Plan, moves: Listing | None, proved: Proved) -> Iterator[str]:
    market = plan.market
    is_pool, has_slots = market.graph.side is None, len(plan.slots) > 1
    before = []  # what the goal puts before the figure at hand
    if (is_pool and has_slots) or "not_again" in market.rules.given:
        yield _repeats(plan, proved.repeats)
        before.append("avoiding repeats")
    if is_pool and has_slots:
        yield from _turns(plan)
    if moves is not None:
        yield _moved(len(moves.rows), has_slots, proved.moves)
        before += ["moving few", "disturbing few groups"] if is_pool else ["moving few"]
    wishes = ["meeting the wishes"] if has_wishes(market) else []
    if not is_pool:
        yield _day(plan.optimal, [*before, *wishes])
        return
    named = sum(map(bool, plan.choices))
    if not named:
        return
    totals = tally(plan)
    if not has_slots:
        yield _friends(totals.content, named, plan.bounds.get("content"), before)
    bound = plan.bounds.get("met")
    given = sum(map(len, plan.choices))
    if has_slots:
        said = f"{counted(totals.met, 'choice')} met over all slots"
    else:
        said = f"{totals.met:,} of {counted(given, 'choice')} {verb_is(totals.met)} met"
    if totals.met == given and not has_slots:
        yield f"{said}."
        return
    said += _limit(totals.met, bound, given)
    if totals.met == bound and proved.ranks and totals.ranks > totals.met:
        said += ", and as high on the lists as can be"
    yield f"{said}{coming_first([*before, 'a friend for everyone', *wishes])}."


def _friends(content: int, named: int, bound: int | None, before: list[str]) -> str:
    if content == named:
        return "Everyone who named someone is with one of them."
    said = f"{content:,} of the {named:,} who named someone {verb_is(content)} with one of them"
    return f"{said}{_limit(content, bound, named)}{coming_first(before)}."


def _limit(got: int, bound: int | None, total: int) -> str:
    """A bound that is merely the total says nothing."""
    if bound is None or (got < bound and bound >= total):
        return ""
    return ": the most possible" if got >= bound else f"; up to {bound:,} may be possible"


def _day(is_proved: bool, before: list[str]) -> str:
    if not is_proved:
        return "Not proved the best: the search ended before it could tell."
    return (
        "Proved the best over the whole day: no schedule fills more seats, or as many with better "
        f"choices{coming_first(before)}."
    )


def _moved(moves: int, has_slots: bool, is_fewest: bool) -> str:
    if not moves:
        return "Nobody moved."
    said = counted(moves, "move") if has_slots else f"{counted(moves, 'person', 'people')} moved"
    return said + (", the fewest possible." if is_fewest else "; fewer may be possible.")


def _repeats(plan: Plan, is_fewest: bool) -> str:
    again, names = repeats(plan), plan.market.names
    if not again:
        tied = ", except those who stay together" if "together" in plan.market.rules.given else ""
        return f"No two meet again{tied}."
    proof = "the fewest possible" if is_fewest else "the fewest that were found"
    pairs = listing([f"{names[v]} + {names[w]}" for v, w in again], 4)
    return f"{counted(again.total(), 'repeated meeting')}, {proof}: {pairs}."


def _turns(plan: Plan) -> Iterator[str]:
    """Among pairs of an odd number, say how the turns at being the odd one out are shared."""
    odd_size = group_sizes(plan.market, plan.size).odd
    if not odd_size:
        return
    odd = [set(group) for slot in plan.slots for group in slot if len(group) == odd_size]
    turns = [sum(v in group for group in odd) for v in plan.people]
    low, high = min(turns), max(turns)
    times = counted(high, "time") if high > 1 else "once"
    if low < high:
        times = f"at most {times}" if low == 0 else f"{low} to {times}"
    yield f"Everyone {'is in the trio' if odd_size == 3 else 'sits out'} {times}."
