"""What can be said of groups in one pool: each figure, and whether it is proved the best."""

from collections.abc import Iterator, Sequence

from pairwell.checks.groups import repeats
from pairwell.kernels.grouping import CONTENT, MET, MOVED, RANKS, REPEATS, Pool
from pairwell.model.graph import Ints
from pairwell.model.grouping import Plan, Slot
from pairwell.model.result import Listing
from pairwell.model.words import counted, listing


def claims(plan: Plan, pool: Pool, totals: Ints, floor: Ints) -> Iterator[str]:
    is_best = totals == floor
    if len(plan.slots) > 1 or "not_again" in plan.market.rules.given:
        yield repeats_claim(plan, is_best[REPEATS])
    if pool.odd_size and len(plan.slots) > 1:
        yield _turns(plan, pool.odd_size)
    if plan.listings:
        moved = counted(totals[MOVED], "person", "people")
        moved = f"{moved} moved" if len(plan.slots) == 1 else counted(totals[MOVED], "move")
        proof = ", the fewest possible" if is_best[MOVED] else "; fewer may be possible"
        yield f"{moved}{proof}." if totals[MOVED] else "Nobody moved."
    named = sum(map(bool, plan.choices))
    if not named:
        return
    content, met = -totals[[CONTENT, MET]]
    if len(plan.slots) > 1:
        yield f"{counted(met, 'choice')} met over all slots; {_at_most(met, -floor[MET])}."
        return
    who = f"{content:,} of the {named:,} who named someone"
    after = "given that, " if plan.listings or "not_again" in plan.market.rules.given else ""
    yield f"{who} {_is(content)} with one of them; {after}{_at_most(content, -floor[CONTENT])}."
    given = counted(sum(map(len, plan.choices)), "choice")
    ranks = (
        ", with the best ranks" if is_best[MET] and is_best[RANKS] and totals[RANKS] > met else ""
    )
    yield f"{met:,} of {given} {_is(met)} met{ranks}; given that, {_at_most(met, -floor[MET])}."


def moves(plan: Plan, kept: Sequence[Slot]) -> tuple[Listing, ...]:
    """List who is not in the group that they had."""
    rows = []
    for slot, (before, after) in enumerate(zip(kept, plan.slots, strict=False), 1):
        now = {v: number for number, group in enumerate(after, 1) for v in group}
        for number, group in enumerate(before, 1):
            rows += [
                (slot, plan.market.names[v], number, now[v]) for v in group if now[v] != number
            ]
    first = plan.goal == "groups"
    headings = ("slot", "name", "from", "to")[first:]
    return (Listing("moved", "Who moved", headings, [row[first:] for row in rows]),) if kept else ()


def _is(count: int) -> str:
    return "is" if count == 1 else "are"


def _at_most(got: int, bound: int) -> str:
    return "no more are possible" if got == bound else f"at most {bound:,} are possible"


def repeats_claim(plan: Plan, is_fewest: bool) -> str:
    again, names = repeats(plan), plan.market.names
    if not again:
        tied = ", except those who stay together" if "together" in plan.market.rules.given else ""
        return f"No two meet again{tied}."
    proof = "the fewest possible" if is_fewest else "the fewest that were found"
    pairs = listing([f"{names[v]} + {names[w]}" for v, w in again], 4)
    return f"{counted(again.total(), 'repeated meeting')}, {proof}: {pairs}."


def _turns(plan: Plan, odd_size: int) -> str:
    turns = [sum(len(slot[v]) == odd_size - 1 for slot in plan.company) for v in plan.people]
    low, high = min(turns), max(turns)
    times = counted(high, "time") if high > 1 else "once"
    if low < high:
        times = f"at most {times}" if low == 0 else f"{low} to {times}"
    return f"Everyone {'is in the trio' if odd_size == 3 else 'sits out'} {times}."
