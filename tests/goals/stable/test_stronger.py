import random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from mechanism_oracle import blocking, stable_matchings, tied_case

import pairwell as pw
from pairwell.api import unwrap
from pairwell.goals.engine.meta import preference_lists
from pairwell.kernels.indifference import propose_to_ties
from pairwell.kernels.runtime import forced

KINDS = "pool", "one-to-one", "many-to-one", "many-to-many"
chances = st.integers(0, 2**32).map(random.Random)
# Strongly stable, as nobody can gain, and not super-stable.
ALL_ALIKE = {"A": [["X", "Y"]], "B": [["X", "Y"]]}, ["X", "Y"]


@pytest.fixture(autouse=True)
def as_python():
    with forced(compiled=False):
        yield


def solved(market, stability, **options):
    try:
        return pw.stable(market, stability=stability, **options)
    except pw.InfeasibleError:
        return None


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=settings().max_examples // 2)
@given(chance=chances)
def test_one_is_found_exactly_when_one_exists(kind, chance):
    case = tied_case(chance, kind)
    market = case.market()
    favour = chance.choice("ab") if market.sides else None
    for stability in "strong", "super":
        every = stable_matchings(case, stability)
        result = solved(market, stability, favour=favour, seed=chance.randrange(9))
        assert (result is not None) == bool(every)
        if result is None:
            continue
        shares = case.shares_of(result)
        assert shares in every
        assert result.optimal
        assert {sum(other) for other in every} == {result.size}
        for agent in market.sides[favour == "b"] if favour else ():
            assert case.standing(agent, shares) == max(case.standing(agent, m) for m in every)


@settings(max_examples=60)
@given(chances)
def test_a_strict_pool_is_super_stable_when_it_has_no_odd_cycle(chance):
    n = chance.choice([8, 12, 20])
    lists = {v: chance.sample([w for w in range(n) if w != v], n - 1) for v in range(n)}
    market = pw.Market.from_rankings(lists, capacities=dict.fromkeys(lists, chance.randint(1, 2)))
    is_whole = all(match.share == 1 for match in pw.stable(market).matches)
    assert (solved(market, "super") is not None) == is_whole


@settings(max_examples=60)
@given(chances, st.sampled_from(KINDS), st.sampled_from(["strong", "super"]))
def test_check_finds_every_blocking_pair(chance, kind, stability):
    case = tied_case(chance, kind)
    market, matchings = case.market(), case.matchings(whole=True)
    for shares in chance.choices(matchings, k=5) + stable_matchings(case, "strong")[:2]:
        rows = [(*case.edges[e][:2], 1, e) for e, share in enumerate(shares) if share]
        verdict = pw.check(market, rows, stability)
        expected = [case.edges[e][:2] for e in blocking(case, shares, stability)]
        assert (verdict.ok, verdict.blocking) == (not expected, expected)


def test_compiled_kernels_agree():
    graphs = [unwrap(tied_case(random.Random(s), "many-to-many").market()).graph for s in range(30)]
    problems = [(preference_lists(graph, 0), graph.capacity, graph.side) for graph in graphs]

    def answers():
        return [propose_to_ties(*problem, strong=True).state.tolist() for problem in problems]

    expected = answers()
    with forced(compiled=True):
        assert answers() == expected


def test_a_result_is_worded_checked_and_explained_as_it_was_asked_for():
    market = pw.Market.from_rankings(*ALL_ALIKE)
    result = pw.stable(market, stability="strong")
    assert "Strongly stable: " in str(result)
    assert "The result is strongly stable" in str(pw.explain(market, result, "A"))
    assert str(pw.check(market, result.to_dict())).startswith("The matching is strongly stable.")

    forged = result.to_dict() | {"options": {"stability": "super"}}
    assert str(pw.check(market, forged)).startswith("Not super-stable: in 2 pairs, neither")
    assert "but it is not" in str(pw.explain(market, forged, "A"))
    with pytest.raises(pw.InputError, match="damaged"):
        pw.check(market, forged | {"options": {"stability": ["super"]}})
    with pytest.raises(pw.InfeasibleError, match=r"proved that no matching .* super-stable"):
        pw.stable(market, stability="super")


def test_halves_do_not_qualify():
    market = pw.Market.from_rankings({0: [1, 2], 1: [2, 0], 2: [0, 1]})
    assert "whole pairs" in pw.check(market, pw.stable(market), "strong").problems[0]


def test_a_search_that_is_cut_short_proves_nothing():
    market = pw.Market.from_rankings({v: [[w for w in range(3) if w != v]] for v in range(3)})
    assert solved(market, "strong") is None
    with pytest.raises(pw.InputError, match="before it could tell"):
        pw.stable(market, stability="strong", time_limit=0)


@pytest.mark.parametrize("option", [{"rounds": 0}, {"gamma": 1}, {"break_ties": True}])
def test_other_options_are_refused(option):
    with pytest.raises(pw.InputError, match=f"cannot be combined with {next(iter(option))}"):
        pw.stable(pw.Market.from_rankings(*ALL_ALIKE), stability="strong", **option)


def test_a_rule_can_remove_the_pairs_that_block():
    market = pw.Market.from_rankings(*ALL_ALIKE).with_rules(together=[("A", "Y")])
    result = pw.stable(market, stability="super")
    assert result.pairs == [("A", "Y"), ("B", "X")]
    assert pw.check(market, result.pairs, "super")
    assert "super-stable under the rules" in str(pw.explain(market, result, "B"))
