"""Random mixes of all the rules, against enumeration."""

import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from rules_oracle import pairs_of, random_case

import pairwell as pw

SEEDS = st.integers(0, 10**9)


@pytest.mark.parametrize("goal", ["stable", "ranks"])
@settings(max_examples=settings().max_examples // 2)
@given(seed=SEEDS, order=st.sampled_from(["total", "first", "worst"]))
def test_the_result_is_the_best_that_the_rules_allow(goal, seed, order):
    case = random_case(seed)
    options = {"ranks": order, "keep": case.keep, "favour": "a" if case.places else None}
    solve = pw.best_ranks
    if goal == "stable":
        solve, options = pw.stable, options | {"whole": True, "exact": True}
    best = case.best(goal, order)
    if best is None:
        with pytest.raises(pw.InfeasibleError):
            solve(case.market, **options)
        return
    result = solve(case.market, **options)
    found = pairs_of(result)
    assert case.allows(found)
    assert case.figures(found, goal, order) == best
    assert sorted(result.blocking) == case.blocking(found)
    assert result.ranks_optimal or best[0]
    assert pw.check(case.market, result.to_dict(), goal).ok == (not best[0])


@given(seed=SEEDS)
def test_check_judges_any_matching_as_the_definitions_do(seed):
    case = random_case(seed)
    matchings = case.matchings()
    allowed = [m for m in matchings if case.allows(m)]
    for m in (random.Random(seed).choice(some) for some in (matchings, allowed) if some):
        verdict = pw.check(case.market, sorted(m))
        if not case.allows(m):
            assert verdict.problems
        elif not any(map(case.age, m)):
            assert not verdict.problems
            assert sorted(verdict.blocking) == case.blocking(m)


@given(seed=SEEDS)
def test_check_finds_better_ranks_exactly_when_there_are_some(seed):
    case = random_case(seed)
    case.keep = None
    allowed = [m for m in case.matchings() if case.allows(m)]
    if allowed:
        best, m = case.best("ranks", "total"), random.Random(seed).choice(allowed)
        verdict = pw.check(case.market, sorted(m), "ranks", favour="a" if case.places else None)
        if case.figures(m, "ranks", "total") != best:
            assert not verdict.ok
        if not verdict.ok:
            rival = frozenset((match.a, match.b) for match in verdict.rival)
            assert case.allows(rival)
            assert case.figures(rival, "ranks", "total") <= case.figures(m, "ranks", "total")
