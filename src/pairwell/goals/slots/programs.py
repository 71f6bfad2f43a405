"""The integer programs of a schedule: slot by slot, and for the day as a whole."""

from dataclasses import replace

import numpy as np

from pairwell.goals.engine.compiler import compiled
from pairwell.goals.engine.exact import LinearObjective
from pairwell.goals.engine.parts import Model, inequalities, sums_of
from pairwell.goals.engine.program import Program, Sums
from pairwell.goals.slots.day import Aim, Day
from pairwell.model.graph import Ints
from pairwell.rules.limits import Count, Fix, Limit, Limits, Opening


def slot_by_slot(day: Day) -> Model:
    """Return the exact model. Its decisions are a schedule, flattened."""
    program, used, shortfall, *_ = compiled(day.graph, day.limits, day.slots)
    objectives = []
    for aim, per_edge in day.costs:
        if aim is Aim.WISHES:
            objectives.append(shortfall.objective())
        elif aim is Aim.SIZE:
            objectives.append(_minus_size(day, program, used, day.seats))
        else:
            costs = per_edge * day.kept if aim is Aim.MOVES else np.tile(per_edge, (day.slots, 1))
            objectives.append(LinearObjective(used[costs != 0], costs[costs != 0]))
    return _model(day, program, objectives)


def whole_day(day: Day) -> Model:
    """Return a relaxation whose first variables say which edges are used, in whichever slot.

    Adding up the slots' solutions solves one slot's program with its right sides multiplied by
    their number. Slots that are alike make the exact model slow, and this has none.
    """
    graph, slots, m = day.graph, day.slots, day.graph.m
    part_time = frozenset(np.flatnonzero(~day.is_running.all(axis=0)).tolist())
    in_slot: list[Limit] = []
    over_day: list[Limit] = []
    for limit in day.limits:
        if isinstance(limit, Fix):
            over_day.append(limit)
        elif isinstance(limit, Count) and limit.over_day:
            over_day.append(replace(limit, over_day=False))
        elif isinstance(limit, Count) and not limit.is_joint:
            in_slot.append(replace(limit, may_close=limit.may_close | part_time))
        elif not isinstance(limit, Opening):
            in_slot.append(limit)
    one = compiled(graph, Limits(graph.n, tuple(in_slot)))
    day_seats = day.seats.sum(axis=0).clip(max=m)
    every = compiled(replace(graph, capacity=day_seats), Limits(graph.n, tuple(over_day)))

    # The variables are the edges, the slot's auxiliaries, and then the day's.
    upper = np.minimum(one.program.upper[:m], every.program.upper[:m])
    program = Program(np.r_[upper, slots * one.program.upper[m:], every.program.upper[m:]])
    n_own = len(one.program.upper)
    renumbered = np.r_[np.arange(m), np.arange(n_own, len(program.upper))]
    matrix, most = inequalities(one.program)
    program.require_at_most(sums_of(matrix), slots * most)
    matrix, most = inequalities(every.program)
    rows = sums_of(matrix)
    program.require_at_most(replace(rows, variable=renumbered[rows.variable]), most)

    shortfall = replace(one.shortfall, constant=slots * one.shortfall.constant)
    shortfall += replace(every.shortfall, variable=renumbered[every.shortfall.variable])
    objectives = []
    for aim, per_edge in day.costs:
        if aim is Aim.WISHES:
            objectives.append(shortfall.objective())
        elif aim is Aim.SIZE:
            objectives.append(_minus_size(day, program, np.arange(m)[None], day_seats[None]))
        else:
            objectives.append(LinearObjective(np.arange(m), per_edge))
    return _model(day, program, objectives)


def _minus_size(day: Day, program: Program, used: Ints, seats: Ints) -> LinearObjective:
    """Count the empty seats less all: a simplex is far quicker with costs from 0 up."""
    room = (np.minimum(seats, day.graph.degrees) * ~day.is_place).ravel()
    rows = np.arange(len(used))[:, None] * day.graph.n + day.person
    load = Sums.by_row(rows.ravel(), used.ravel(), len(room))
    return (program.add_excess(room - load) - room).objective()


def _model(day: Day, program: Program, objectives: list[LinearObjective]) -> Model:
    seats = min(int(day.seats[:, ~day.is_place].sum()), day.graph.m)
    ranges = []
    for cost, objective in zip(day.costs, objectives, strict=True):
        if cost.aim is Aim.WISHES:
            least, most = 0, objective.value(program.upper)
        else:
            least, most = seats * cost.per_edge.min(initial=0), seats * cost.per_edge.max(initial=0)
        ranges.append(range(least, most + 1))
    # The relaxation says little about a balance, and CP-SAT's search does better there.
    return Model(program, objectives, ranges, day.n_leading, is_for_cpsat=day.has_balance)
