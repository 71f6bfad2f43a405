"""Theorems 3 and 4 and the corollary, against the oracle."""

from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from popular_oracle import (
    Case,
    cases,
    feasible_lead,
    greatest_weight,
    least_sensible_lead,
    sensible_lead,
)

import pairwell as pw
from pairwell.kernels.runtime import forced

WEIGHTS = [-1, 0, 0, 1, 1, 2, 3]
DECIMALS = [Fraction(tenths, 10) for tenths in (-1, 0, 1, 2, 3, 3, 5)]
seeds = st.integers(0, 9)


def assert_larger_ones_lose(case, m, rivals):
    for n in rivals:
        if sum(n) > sum(m):
            assert sensible_lead(case, n, m, sign=-1) < -1e-6


@given(cases(), seeds)
def test_theorem_3_the_result_is_extra_popular_and_every_larger_one_loses(case, seed):
    result = pw.popular(case.market(), seed=seed)
    m, everything = case.shares(result.matches), case.matchings()
    assert m in everything
    assert least_sensible_lead(case, m) > -1e-7
    assert_larger_ones_lose(case, m, everything)
    assert result.optimal
    assert result.upper_bound == result.size


@given(cases(agents=12, edges=11), seeds)
def test_theorem_3_on_sparse_markets_where_popularity_costs_size(case, seed):
    m = case.shares(pw.popular(case.market(), seed=seed).matches)
    assert least_sensible_lead(case, m) > -1e-7
    assert_larger_ones_lose(case, m, case.matchings())


def test_remark_3_fails_without_axiom_4_a_larger_matching_is_barely_defendable():
    # 0: 2, 1.   1: 3, 5, 0.   2: 0, 4.   3: 5, 1.   4: 2.   5: 3, 1.
    edges = [(1, 0, 1, 1), (2, 0, 2, 2), (3, 1, 1, 3), (4, 2, 1, 1), (5, 3, 2, 2), (5, 1, 1, 2)]
    case = Case(6, edges)
    m, larger = case.shares(pw.popular(case.market()).matches), [0.75, 0.25, 0, 0.75, 1, 0]
    assert (sum(m), sum(larger)) == (2.5, 2.75)
    # Pairings can be mixed, so a defence against each half-matching is one against every rival.
    for rival in case.matchings():
        assert sensible_lead(case, larger, rival, sign=-1, axiom_4=False) > -1e-9
    assert sensible_lead(case, larger, m, sign=-1) < -0.1


@given(cases(agents=9), st.data())
def test_theorem_4_critical_agents_are_filled_or_shown_to_be_crowded(case, data):
    market = case.market()
    critical = data.draw(st.sets(st.sampled_from(market.agents), min_size=1))
    rivals = [n for n in case.matchings() if all(case.load(n, v) == 1 for v in critical)]
    if not rivals:
        with pytest.raises(pw.InfeasibleError) as raised:
            pw.popular(market, critical=critical)
        agents, partners = set(raised.value.agents), set(raised.value.partners)
        pairs = [edge[:2] for edge in case.edges] + [edge[1::-1] for edge in case.edges]
        assert agents <= critical
        assert partners == {b for a, b in pairs if a in agents}
        assert len(partners) < len(agents)
        return
    m = case.shares(pw.popular(market, critical=critical, seed=data.draw(seeds)).matches)
    assert m in rivals
    assert least_sensible_lead(case, m, critical) > -1e-7
    assert_larger_ones_lose(case, m, rivals)


@given(st.one_of(cases(weights=WEIGHTS), cases(weights=DECIMALS)), seeds)
def test_corollary_popular_among_maximum_weight(case, seed):
    m = case.shares(pw.popular(case.market(), "max-weight", seed=seed).matches)
    most = max(map(case.weight, case.matchings()))
    assert case.weight(m) == most
    assert float(most) == pytest.approx(greatest_weight(case))
    assert least_sensible_lead(case, m, least_weight=most) > -1e-6
    assert_larger_ones_lose(case, m, [n for n in case.matchings() if case.weight(n) == most])


@given(cases(agents=10, weights=[1]), seeds)
def test_popular_among_the_largest(case, seed):
    result = pw.popular(case.market(), "max-size", seed=seed)
    assert result.size == max(map(sum, case.matchings()))
    assert least_sensible_lead(case, case.shares(result.matches), least_weight=result.size) > -1e-6


@given(cases(agents=9, two_sided=True, seats=[0, 1, 1, 2, 2, 3]), seeds)
def test_many_to_one_is_popular_and_every_larger_matching_loses_to_it(case, seed):
    m = case.shares(pw.popular(case.market(), seed=seed).matches)
    everything = case.matchings((0, 1))
    assert m in everything
    for n in everything:
        assert feasible_lead(case, m, n, parts=1) >= 0
        assert sum(n) <= sum(m) or feasible_lead(case, n, m, parts=1) < 0


@given(
    cases(agents=30, edges=60, weights=WEIGHTS), st.sampled_from(["all", "max-size", "max-weight"])
)
def test_compiled_and_plain_kernels_agree(case, among):
    found = []
    for compiled in False, True:
        with forced(compiled=compiled):
            found.append(pw.popular(case.market(), among).to_dict())
    assert found[0] == found[1]
