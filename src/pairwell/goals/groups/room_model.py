"""Whether groups that are too many to list can meet the rules: a Boolean per person and room."""

from collections import defaultdict
from itertools import combinations
from typing import Any

import numpy as np

from pairwell.goals.engine.cpsat import CpSat, indices
from pairwell.goals.engine.exact import minimise_in_turn
from pairwell.goals.engine.progress import Watch
from pairwell.goals.groups.bounds import group_range
from pairwell.goals.groups.rooming import RoomCount, Rooming
from pairwell.kernels.grouping import AMOUNT, BROKEN, NEED, OBJECTIVE, OTHER
from pairwell.model.graph import Ints
from pairwell.rules.limits import Clash

_MOST_VARIABLES = 20_000
_MOST_CELLS = 60  # of a column that must agree, as each two of them take a constraint
_BUDGET = 3.0


def lawful_rooms(rooming: Rooming, seed: int, watch: Watch) -> tuple[Ints | None, bool]:
    """Return a room for each person, if that was found, and whether it is proved impossible."""
    from ortools.sat.python import cp_model

    pool, (fewest, rooms) = rooming.pool, group_range(rooming.pool)
    clashes = [clash for clash, objective in rooming.clashes if objective == BROKEN]
    is_too_varied = any(clash.must_share and len(clash.values) > _MOST_CELLS for clash in clashes)
    if pool.n * rooms > _MOST_VARIABLES or is_too_varied:
        return None, False
    model = cp_model.CpModel()
    of_block = {block: [model.new_bool_var("") for _ in range(rooms)] for block in set(pool.block)}
    for own in of_block.values():
        model.add_exactly_one(own)
    is_in = np.array([of_block[block] for block in pool.block], object)
    for room, members in enumerate(is_in.T):
        is_open = model.new_bool_var("") if room >= fewest else model.new_constant(1)
        model.add(sum(members) >= pool.low * is_open)
        model.add(sum(members) <= int(pool.high[0]) * is_open)
        _add_links(model, rooming, members)
        for clash in clashes:
            _add_clash(model, clash, members)
        for counted in rooming.counts:
            if not counted.limit.is_wish:
                _add_count(model, counted, members, is_open)
    outcome = minimise_in_turn(CpSat(model), [], None, _BUDGET, watch, seed)
    if outcome.solution is None:
        return None, outcome.is_infeasible
    return outcome.solution[indices(is_in.ravel())].reshape(pool.n, rooms).argmax(axis=1), False


def _add_links(model: Any, rooming: Rooming, members: Any) -> None:
    table, owner = rooming.links.table, rooming.link_owner
    is_bar = (table[:, OBJECTIVE] == BROKEN) & (table[:, AMOUNT] > 0) & (owner < table[:, OTHER])
    for v, w in zip(owner[is_bar], table[is_bar, OTHER], strict=True):
        model.add(members[v] + members[w] <= 1)
    for need in np.flatnonzero(rooming.links.need_objective == BROKEN):
        who = rooming.need_owner[need]
        model.add(
            members[who] <= sum(members[table[(table[:, NEED] == need) & (owner == who), OTHER]])
        )


def _add_clash(model: Any, clash: Clash, members: Any) -> None:
    if not clash.must_share:
        having = defaultdict(list)
        for member, cell in zip(members, clash.cell.tolist(), strict=True):
            for value in clash.values[cell]:
                having[value].append(member)
        for some in having.values():
            model.add(sum(some) <= 1)
        return
    has_cell = [model.new_bool_var("") for _ in clash.values]
    for member, cell in zip(members, clash.cell.tolist(), strict=True):
        model.add_implication(member, has_cell[cell])
    for (one, has_one), (other, has_other) in combinations(
        zip(clash.values, has_cell, strict=True), 2
    ):
        if one and other and one.isdisjoint(other):
            model.add_at_most_one(has_one, has_other)


def _add_count(model: Any, counted: RoomCount, members: Any, is_open: Any) -> None:
    from ortools.sat.python import cp_model

    count, own = counted.limit, list(members[counted.members])
    total, conditions = cp_model.LinearExpr.weighted_sum(own, counted.weights.tolist()), [is_open]
    if count.leeway is not None:
        is_by_leeway, leeway = model.new_bool_var(""), count.leeway * sum(own)
        model.add(total <= leeway).only_enforce_if(is_by_leeway)
        model.add(total >= -leeway).only_enforce_if(is_by_leeway)
        conditions.append(~is_by_leeway)
    model.add_linear_constraint(total, count.low, count.high).only_enforce_if(conditions)
