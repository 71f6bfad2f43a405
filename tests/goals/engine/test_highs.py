"""HiGHS behind the exact driver."""

import itertools
import math

import numpy as np
import pytest

from pairwell.goals.engine import highs
from pairwell.goals.engine.cpsat import CpSat
from pairwell.goals.engine.exact import Setting, minimise_in_turn
from pairwell.goals.engine.program import Program, Sums
from pairwell.goals.engine.progress import Watch


def sums_of(weights):
    rows, variables = np.indices(weights.shape).reshape(2, -1)
    return Sums.by_row(rows, variables, len(weights), weights.ravel())


def knapsacks(size, rows):
    """Return a program that takes long to prove, and its objective."""
    weights = np.random.default_rng(0).integers(1, 1000, (rows, size))
    program = Program(np.ones(size, int))
    program.require_at_most(sums_of(weights), weights.sum(axis=1) // 2)
    return program, sums_of(-weights.sum(axis=0, keepdims=True)).objective()


@pytest.mark.parametrize("seed", range(30))
def test_the_best_is_found_and_proved_from_any_start(seed):
    random = np.random.default_rng(seed)
    rows, sides = random.integers(-2, 4, (3, 7)), random.integers(-3, 7, 3)
    costs = random.integers(-2, 3, (2, 7))
    program = Program(np.ones(7, int))
    program.require_at_most(sums_of(rows), sides)
    objectives = [(sums_of(cost[None]) + 7).objective() for cost in costs]
    every = itertools.product((0, 1), repeat=7)
    solutions = {x: tuple(costs @ x + 7) for x in every if (rows @ x <= sides).all()}
    start = None
    if solutions and seed % 2:
        start = Setting(np.arange(7), np.array(max(solutions, key=solutions.get)))
    model = highs.solver_for(program, objectives)
    assert isinstance(model, highs.Highs)
    outcome = minimise_in_turn(model, objectives, start, math.inf, Watch(), seed)
    assert outcome.is_infeasible == (not solutions)
    if solutions:
        assert outcome.values == outcome.lower_bounds == min(solutions.values())


def test_work_is_counted_so_that_a_run_repeats():
    program, objective = knapsacks(60, 8)
    first, second = (
        minimise_in_turn(highs.Highs.of(program), [objective], None, 0.05, Watch(), 0)
        for _ in range(2)
    )
    assert not first.is_optimal
    assert (first.values, first.lower_bounds) == (second.values, second.lower_bounds)


def test_a_stopped_search_keeps_its_start():
    def interrupt(*_):
        raise KeyboardInterrupt

    (program, objective), watch = knapsacks(200, 30), Watch()
    start = Setting(np.arange(200), np.arange(200) < 50)
    model = highs.Highs.of(program)
    outcome = minimise_in_turn(model, [objective], start, math.inf, watch, 0, report=interrupt)
    assert outcome.values[0] <= objective.value(start.values)
    assert "interrupted" in watch.notes[0]


def test_cp_sat_takes_over_for_large_weights_or_without_the_bindings(monkeypatch):
    program, objective = knapsacks(5, 1)
    heavy = objective._replace(weights=objective.weights * 10**6)
    assert isinstance(highs.solver_for(program, [heavy]), CpSat)
    monkeypatch.setattr(highs, "_bindings", lambda: None)
    assert isinstance(highs.solver_for(program, [objective]), CpSat)
