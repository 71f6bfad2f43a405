"""The exact driver, against enumeration of small programs."""

import itertools
import math

import numpy as np
import pytest
from ortools.sat.python import cp_model

from pairwell.goals.engine.cpsat import CpSat, objective_of, setting_of, weighted
from pairwell.goals.engine.exact import minimise_in_turn
from pairwell.goals.engine.progress import Watch
from pairwell.model.errors import SelfCheckError


def program(seed):
    """Return a model, its Booleans, its objectives, and each solution's objective values."""
    random = np.random.default_rng(seed)
    rows, sides = random.integers(-2, 4, (3, 6)), random.integers(-1, 7, 3)
    costs = random.integers(-2, 3, (2, 6))
    model = cp_model.CpModel()
    chosen = [model.new_bool_var("") for _ in range(6)]
    for row, side in zip(rows.tolist(), sides.tolist(), strict=True):
        model.add(cp_model.LinearExpr.weighted_sum(chosen, row) <= side)
    shortfall = model.new_int_var(0, 6, "")
    model.add(sum(chosen) + shortfall >= 3)
    objectives = [
        objective_of(model, shortfall + 7, lower_bound=7),
        *(weighted(chosen, cost) for cost in costs),
    ]
    solutions = {
        x: (7 + max(0, 3 - sum(x)), *(costs @ x).tolist())
        for x in itertools.product((0, 1), repeat=6)
        if (rows @ x <= sides).all()
    }
    return model, chosen, objectives, solutions


@pytest.mark.parametrize("seed", range(30))
def test_the_best_is_found_and_proved_from_any_start(seed):
    model, chosen, objectives, solutions = program(seed)
    start = None
    if solutions and seed % 2:
        start = setting_of(chosen, max(solutions, key=solutions.get))
    outcome = minimise_in_turn(CpSat(model), objectives, start, math.inf, Watch(), seed)
    assert outcome.is_infeasible == (not solutions)
    if solutions:
        assert outcome.values == outcome.lower_bounds == min(solutions.values())
        assert outcome.is_optimal
        assert solutions[tuple(outcome.solution[:6])] == outcome.values


@pytest.mark.parametrize(("budget", "time_limit"), [(0, None), (math.inf, 0)])
def test_a_search_that_cannot_begin_returns_its_start_and_proves_nothing(budget, time_limit):
    model, chosen, objectives, solutions = program(3)
    worst = max(solutions, key=solutions.get)
    start = setting_of(chosen, worst)
    outcome = minimise_in_turn(CpSat(model), objectives, start, budget, Watch(time_limit), 0)
    assert tuple(outcome.solution[:6]) == worst
    assert not outcome.is_optimal
    assert outcome.values == (solutions[worst] if time_limit is None else ())
    outcome = minimise_in_turn(CpSat(model), objectives, None, budget, Watch(time_limit), 0)
    assert outcome.solution is None
    assert not outcome.is_infeasible


def test_ctrl_c_keeps_what_was_found():
    class Interrupted(CpSat):
        def minimise(self, objective, *rest):
            if objective is objectives[2]:
                raise KeyboardInterrupt
            return super().minimise(objective, *rest)

    model, _, objectives, solutions = program(3)
    watch = Watch()
    outcome = minimise_in_turn(Interrupted(model), objectives, None, math.inf, watch, 0)
    assert outcome.values[:2] == min(solutions.values())[:2]
    assert outcome.n_proved == 2
    assert "interrupted" in watch.notes[0]


def test_a_start_that_breaks_the_model_is_a_fault():
    model, chosen, objectives, solutions = program(3)
    wrong = next(x for x in itertools.product((0, 1), repeat=6) if x not in solutions)
    with pytest.raises(SelfCheckError):
        minimise_in_turn(CpSat(model), objectives, setting_of(chosen, wrong), 1, Watch(), 0)
