"""Groups in one pool, for one slot or several: search, prove what can be proved, and check."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from pairwell.checks.groups import faults, tally
from pairwell.goals.engine.conflicts import conflict, refuse_by_counting
from pairwell.goals.engine.progress import Pulse, Watch
from pairwell.goals.groups.candidates import is_small
from pairwell.goals.groups.exact import Proof, prove
from pairwell.goals.groups.floors import clashing, floors, owners
from pairwell.goals.groups.pool import is_supported, pool_of
from pairwell.goals.groups.search import scored, search
from pairwell.goals.groups.start import start
from pairwell.goals.plan_reporting import Proved, reported
from pairwell.kernels import grouping as tiers
from pairwell.kernels.grouping import BROKEN, REPEATS, TURNS, Pool
from pairwell.model.earlier import earlier_slots
from pairwell.model.errors import InfeasibleError, InputError, SelfCheckError
from pairwell.model.graph import Ints
from pairwell.model.grouping import USUAL_SIZE, GroupSizes, Plan, Size, Slot, checked_size, present
from pairwell.model.market import MarketData
from pairwell.model.options import checked_seed
from pairwell.model.words import counted
from pairwell.rules.in_force import require_supported

_WISHES = (tiers.MOVED, tiers.CONTENT, tiers.MET, tiers.RANKS)
_ONE_SLOT = (BROKEN, REPEATS, tiers.STALENESS, *_WISHES, TURNS)
_FRESH_FIRST = (BROKEN, REPEATS, TURNS, tiers.STALENESS, *_WISHES)
_FAIR_FIRST = (BROKEN, TURNS, REPEATS, tiers.STALENESS, *_WISHES)

# The search's effort, in steps for each of its stages.
_STEPS_PER_SEAT = 2_000
_MANY_SEATS = 5_000  # each seat beyond these gets half as many, as memory then slows each step
_CHEAP_STEPS = 500_000
# Before the proof: a class gets few, to stay uncompiled, and a larger proof needs a better start.
_STEPS_BEFORE_PROOF = 240
_STEPS_BEFORE_A_LARGE_PROOF = 24_000
_LARGE_FROM = 41
_USUAL_LINKS = 20  # per person; with more, each step is slower, and so there are fewer


def solve_groups(
    market: MarketData,
    size: Any = None,
    *,
    count: Any = None,
    keep: Any = None,
    time_limit: float | None = None,
    seed: int = 0,
    progress: Any = None,
) -> Plan:
    """`keep` is a result in pairs, any result's dict, or a list of groups of names."""
    if market.graph.side is not None:
        raise InputError(
            "Groups are made from one pool, and this market has two sides. "
            "To fill places, give them capacities and leave out the group size. "
            "If the file is only a list of names, add --layout list."
        )
    size, seed = checked_size(size, count) or USUAL_SIZE, checked_seed(seed)
    return plan_pool(market, "groups", 1, size, keep, time_limit, seed, progress=progress)


def plan_pool(
    market: MarketData,
    goal: str,
    slots: int,
    size: Size | None,
    keep: Any,
    time_limit: float | None,
    seed: int,
    effort: int = 1,
    progress: Any = None,
) -> Plan:
    _refuse_unfit(market)
    watch, people = Pulse(time_limit, progress), np.array(present(market))
    sizes, earlier = GroupSizes.of(size, len(people)), earlier_slots(market, keep, slots)
    kept: list[Slot] = [slot.staying for slot in earlier]
    who = counted(len(people), "person", "people")
    if (sizes.groups or 0) > len(people):
        raise InfeasibleError(f"{who} cannot fill {sizes.groups:,} groups. Ask for fewer groups.")
    if not sizes.can_part([len(people)]):
        raise InfeasibleError(f"{who} cannot be split into {sizes}. {sizes.wider([len(people)])}")
    refuse_by_counting(market, sizes)
    pool = pool_of(market, sizes, slots, kept)
    if _is_torn(pool):
        raise conflict(
            market, lambda fewer: not _is_torn(pool_of(fewer, sizes, 1, [])) and None, sizes
        )

    steps = effort * _steps(pool)
    order = _ONE_SLOT if goal == "groups" else _FRESH_FIRST
    group = start(pool, seed)
    if is_small(pool) and scored(pool, group).totals[BROKEN]:
        group = np.tile(_lawful(market, sizes, seed, watch), slots)
    best, floor = _best(pool, group, order, steps, seed, watch)
    is_unfair = goal == "slots" and best.totals[TURNS] > floor[TURNS]
    if is_unfair and best.totals[REPEATS] and "not_again" not in market.rules.given:
        # Where some must meet again anyway, fair turns come before one repeat less.
        best, floor = _best(pool, best.group, _FAIR_FIRST, steps, seed, watch)
    if best.totals[BROKEN]:
        raise _not_found(sizes, watch)

    found = [
        _groups(people, row, kept[t:][:1]) for t, row in enumerate(best.group.reshape(slots, -1))
    ]
    plan = Plan(market, goal, found, size, seed, time_limit, own_notes=tuple(watch.notes))
    figures = best.totals[[REPEATS, tiers.CONTENT, tiers.MET, tiers.RANKS]] * (1, -1, -1, 1)
    require_sound(plan)
    if list(tally(plan)) != figures.tolist() or (best.totals < floor)[: tiers.RANKS].any():
        raise SelfCheckError("The groups do not have the figures that the search counted")
    plan = replace(
        plan,
        optimal=bool((best.totals == floor).all()),
        bounds={"content": -int(floor[tiers.CONTENT]), "met": -int(floor[tiers.MET])},
    )
    is_best = (best.totals == floor).tolist()
    proved = Proved(is_best[REPEATS], is_best[tiers.MOVED], ranks=is_best[tiers.RANKS])
    return reported(plan, earlier, proved)


def require_sound(plan: Plan) -> None:
    if found := faults(plan):
        raise SelfCheckError(found[0].rstrip("."))


def _refuse_unfit(market: MarketData) -> None:
    way_out = "Leave that out, and give the sizes of the groups instead."
    require_supported(market, "Groups in one pool", is_supported, way_out)
    if (market.graph.capacity[present(market)] != 1).any():
        raise InputError(f"Groups in one pool cannot honour capacities. {way_out}")
    if not present(market):
        raise InputError("There is nobody to put in groups. Leave fewer people out.")


def _is_torn(pool: Pool) -> bool:
    """Whether some who must stay together are too many for a group, or barred from each other."""
    who, links, people = owners(pool), pool.links, np.arange(pool.n)
    is_barred = (links.barred > 0) & (pool.block[who] == pool.block[links.other])
    is_clashing = clashing(pool, people, pool.mate) & (people != pool.mate)
    return bool(np.bincount(pool.block).max() > pool.high or is_barred.any() or is_clashing.any())


def _steps(pool: Pool) -> int:
    seats, links = pool.n * pool.slots, max(_USUAL_LINKS, len(pool.links.other) // pool.n)
    affordable = min(_CHEAP_STEPS, 100 * seats**2)
    steps = _STEPS_PER_SEAT * (seats + min(seats, _MANY_SEATS)) // 2
    return max(affordable, steps * _USUAL_LINKS // links)


def _best(
    pool: Pool, group: Ints, order: Sequence[int], steps: int, seed: int, watch: Watch
) -> Proof:
    """A class is solved exactly, and needs the long search only if the proof gives out."""
    best, floor = scored(pool, group), floors(pool)
    if pool.slots == 1 and is_small(pool):
        is_large = pool.n >= _LARGE_FROM and pool.high > 2
        first = _STEPS_BEFORE_A_LARGE_PROOF if is_large else _STEPS_BEFORE_PROOF
        best = search(pool, best, order, floor, first, seed, watch)
        proof = prove(pool, order, floor, best, seed, watch)
        found = search(pool, proof.best, order, proof.floor, steps, seed, watch)
        # A floor holds only for groups that are as good in each tier before it.
        if (found.totals == proof.best.totals).all():
            return proof
        return Proof(found, floor)
    if not pool.needed:
        # Steps seldom open or close a group, so try the fewest, the most and a number between.
        counts = np.linspace(-(-pool.n // pool.high), pool.n // pool.low, 3).astype(int).tolist()
        starts = [scored(pool, start(pool._replace(needed=c), seed)) for c in sorted(set(counts))]
        tries = [search(pool, s, order, floor, steps // 8, seed, watch) for s in starts]
        best = min([*tries, best], key=lambda found: found.totals[list(order)].tolist())
    return Proof(search(pool, best, order, floor, steps, seed, watch), floor)


def _lawful(market: MarketData, sizes: GroupSizes, seed: int, watch: Watch) -> Ints:
    """Return one slot of a class that breaks no rule, or say which rules are in conflict."""

    def attempt(market: MarketData) -> Proof:
        pool = pool_of(market, sizes, 1, [])
        floor = floors(pool)
        best = search(pool, scored(pool, start(pool, seed)), [BROKEN], floor, 2_400, seed, watch)
        return prove(pool, [BROKEN], floor, best, seed, watch)

    def is_feasible(market: MarketData) -> bool | None:
        best, floor = attempt(market)
        return False if floor[BROKEN] else None if best.totals[BROKEN] else True

    best, floor = attempt(market)
    if floor[BROKEN]:
        raise conflict(market, is_feasible, sizes)
    return best.group


def _not_found(sizes: GroupSizes, watch: Watch) -> InfeasibleError:
    way_out = "Give it more time" if watch.notes else "Try another seed"
    return InfeasibleError(
        f"The search found no way to make {sizes} within the rules, though there may be one. "
        f"{way_out}, allow other sizes, or drop a rule."
    )


def _groups(people: Ints, room: Ints, kept: list[Slot]) -> Slot:
    """Number the groups by their first members, unless they have numbers to keep."""
    members: dict[int, list[int]] = {}
    for v, number in zip(people.tolist(), room.tolist(), strict=True):
        members.setdefault(number, []).append(v)
    if not kept:
        return sorted(map(tuple, members.values()), key=lambda group: len(group) == 1)
    return [tuple(members.get(number, ())) for number in range(max(members) + 1)]
