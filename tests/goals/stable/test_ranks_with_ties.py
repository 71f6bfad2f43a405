"""The ranks of stable results with ties, against enumeration."""

from collections import Counter
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from stable_oracle import Case, cases

import pairwell as pw
from pairwell.api import unwrap
from pairwell.goals.stable import cheapest, plain
from pairwell.goals.stable.solver import solve
from pairwell.model.ranks import Objective

SEEDS = st.integers(0, 9)
ORDERS = st.sampled_from(["total", "first", "worst", "score"])
SIDES = st.sampled_from(["a", "b", "both"])


@st.composite
def two_sided(draw):
    chance = draw(st.randoms(use_true_random=True))
    tops = chance.choice([(1, 3), (4, 1), (2, 2), (4, 2), (4, 2), (3, 3)])
    edges = [
        (
            *(f"{side}{chance.randrange(4)}" for side in "ab"),
            *(Fraction(chance.randint(1, top), 10) for top in tops),
        )
        for _ in range(chance.randint(4, 10))
    ]
    several = chance.choice(["", "b", "b", "ab"])
    agents = sorted({agent for edge in edges for agent in edge[:2] if agent[0] in several})
    case = Case(edges, {agent: chance.choice([0, 1, 1, 2, 2, 3]) for agent in agents})
    if chance.random() < 0.2:
        case.thresholds = [(Fraction(1, 10),) * 2 + (Fraction(2, 10),) * 2] * len(edges)
    return case


MARKETS = st.one_of(
    two_sided(),
    two_sided(),
    cases(most_edges=7),
    cases(capacities="any", most_edges=6),
    cases(thresholds=True, most_edges=7),
)


def solved(case, favour=None, **options):
    market = unwrap(case.market())
    return solve(market, favour=favour if market.sides else None, **case.options, **options)


def figures(case, shares, order, favour):
    """Return what is to be least, from the definitions."""

    def rank(edge, end):
        given = {other[2 + i] for other in case.edges for i in (0, 1) if other[i] == edge[end]}
        return sum(score >= edge[2 + end] for score in given)

    found = []
    for ends in {"a": [[0], [1]], "b": [[1], [0]], "both": [[0, 1]]}[favour]:
        counts, score = Counter(), 0
        for edge, share in zip(case.edges, shares, strict=True):
            for end in ends:
                counts[rank(edge, end)] += share
                score += Fraction(share) * edge[2 + end]
        levels = sorted({rank(edge, end) for edge in case.edges for end in ends})
        found += {
            "total": [sum(level * count for level, count in counts.items())],
            "first": [-counts[level] for level in levels],
            "worst": [counts[level] for level in levels[::-1]],
            "score": [-score],
        }[order]
    return found


def own_and_best(case, result, whole):
    shares, proof = case.shares_of(result), result.ranks or Objective.of(result.market)
    whole = whole or result.market.sides is not None
    allowed = len(case.blocking(shares))
    assert allowed == len(result.blocking)
    rivals = (
        figures(case, rival, proof.order, proof.favour)
        for rival in case.matchings(whole)
        if sum(rival) == result.size and len(case.blocking(rival)) <= allowed
    )
    return figures(case, shares, proof.order, proof.favour), min(rivals)


@given(MARKETS, ORDERS, SIDES, st.booleans(), SEEDS)
def test_exact_proves_the_best_ranks(case, order, favour, whole, seed):
    result = solved(case, favour, ranks=order, exact=True, rounds=0, whole=whole, seed=seed)
    own, best = own_and_best(case, result, whole)
    assert own == best
    assert result.ranks_optimal
    assert result.ranks.order == order


@given(
    MARKETS,
    st.none() | ORDERS,
    st.none() | SIDES,
    st.booleans(),
    st.sampled_from([None, 0, 1]),
    st.data(),
)
def test_the_claim_and_the_gap_are_never_wrong(case, order, favour, whole, rounds, data):
    with pytest.MonkeyPatch.context() as patch:
        if data.draw(st.booleans()):
            patch.setattr(cheapest, "_LARGE", 0)  # as in the largest markets
            patch.setattr(cheapest, "_LEADING", 1)  # as with long lists
        result = solved(case, favour, ranks=order, rounds=rounds, whole=whole)
    own, best = own_and_best(case, result, whole)
    assert own == best or not result.ranks_optimal
    assert result.ranks or order is None
    if result.ranks and result.ranks.gap is not None:
        assert own[0] - best[0] <= result.ranks.gap + 1e-9


@settings(max_examples=100)
@given(two_sided(), ORDERS, SIDES, SEEDS)
def test_no_stable_change_helps_some_and_hurts_nobody(case, order, favour, seed):
    def held(shares):
        agents = sorted({agent for edge in case.edges for agent in edge[:2]})
        scores = (sorted((s for _, s in case.held(v, shares)), reverse=True) for v in agents)
        return [score for own in scores for score in (own + [0] * 3)[:3]]

    own = held(case.shares_of(solved(case, favour, ranks=order, rounds=1, seed=seed)))
    for rival in case.matchings(whole=True):
        theirs = held(rival)
        if theirs != own and all(new >= old for new, old in zip(theirs, own, strict=True)):
            assert not case.is_stable(rival)


def test_where_a_side_ranks_nobody_the_result_is_exact_and_even():
    people = {f"P{i}": [["Art", "Chess"]] for i in range(6)}
    places = {place: [list(people)] for place in ("Art", "Chess")}
    market = pw.Market.from_rankings(people, places, capacities={"Art": 8, "Chess": 4})
    result = unwrap(pw.stable(market))
    assert Counter(match.b for match in result.matches) == {"Art": 4, "Chess": 2}
    assert result.optimal
    assert result.ranks_optimal


def test_strict_lists_are_called_best_only_for_the_side_that_proposes():
    men, women = {"A": ["X", "Y"], "B": ["Y", "X"]}, {"X": ["B", "A"], "Y": ["A", "B"]}
    market = pw.Market.from_rankings(men, women)
    assert unwrap(pw.stable(market)).ranks[:3] == ("total", "a", True)
    assert unwrap(pw.stable(market, favour="b")).ranks[:3] == ("total", "b", True)


def school_class(seed, with_priority, pupils=24, schools=6):
    """Return a market, and each pupil's rank of each school."""
    chance = np.random.default_rng(seed)
    ranks = 1 + np.argsort(chance.random((pupils, schools)))
    pupil, school = np.indices(ranks.shape).reshape(2, -1)
    grades = 1 + (chance.random(ranks.size) < with_priority)
    seats = dict.fromkeys(range(pupils, pupils + schools), pupils // schools)
    return pw.Market.from_edges(pupil, pupils + school, -ranks.ravel(), grades, None, seats), ranks


def test_a_class_is_proved_best_and_matches_an_assignment_that_is_stable():
    from scipy.optimize import linear_sum_assignment

    stable_scripts = 0
    for seed in range(8):
        market, ranks = school_class(seed, 0.15)
        pupil, seat = linear_sum_assignment(np.repeat(ranks, 4, axis=1))
        result = pw.stable(market)
        assert result.ranks_optimal
        if pw.check(market, list(zip(pupil.tolist(), (24 + seat // 4).tolist(), strict=True))).ok:
            stable_scripts += 1
            assert unwrap(result).match_ranks[0].sum() == ranks[pupil, seat // 4].sum()
    assert 0 < stable_scripts < 8


@pytest.mark.parametrize(
    ("stop", "note"), [(KeyboardInterrupt, "interrupted"), (StopIteration, "stopped")]
)
def test_the_search_for_ranks_can_be_ended_with_an_honest_gap(stop, note):
    market, seen = school_class(1, 0.5, pupils=36, schools=12)[0], []

    def watch(progress):
        seen.append(progress)
        if len(seen) == 2:  # everyone is placed at once, so this is the search for ranks
            raise stop

    cut_short, best = unwrap(pw.stable(market, progress=watch)), unwrap(pw.stable(market))
    assert note in cut_short.notes[-1]
    assert cut_short.proved
    assert best.ranks_optimal
    assert not cut_short.ranks_optimal
    assert 0 <= cut_short.match_ranks[0].sum() - best.match_ranks[0].sum() <= cut_short.ranks.gap


def test_a_proof_of_size_that_is_cut_short_has_not_neglected_the_ranks(monkeypatch):
    def interrupted(*args, **options):
        raise KeyboardInterrupt

    market = pw.generate(120, 5, grades=3, two_sided=True, seed=0)
    searched = unwrap(pw.stable(market, rounds=20))
    monkeypatch.setattr(plain, "largest_stable", interrupted)
    cut_short = unwrap(pw.stable(market, rounds=20, exact=True))
    assert "interrupted" in cut_short.notes[-1]
    assert cut_short.size == searched.size
    assert cut_short.ranks.gap <= searched.ranks.gap + 1


def test_choices_that_are_not_returned_still_count_in_the_ranks():
    people = {"A": ["Y", "Z", "X"], "B": ["X"]}
    market = pw.Market.from_rankings(people, {"X": [["A", "B"]], "Y": [], "Z": []})
    assert all(pw.stable(market, seed=seed).pairs == [("B", "X")] for seed in range(8))


TWINS = {
    "one pool": ({"A": ["C"], "B": ["C"], "C": [["A", "B"]]},),
    "two sides": (
        {"A": ["X", "Y"], "B": ["X", "Y"], "C": ["Y", "X", "Z"]},
        {"X": ["C", ["A", "B"]], "Y": [["A", "B"], "C"], "Z": ["C"]},
    ),
}


@pytest.mark.parametrize("kind", TWINS)
def test_people_with_equal_lists_get_equal_chances(kind):
    market = pw.Market.from_rankings(*TWINS[kind])
    lucky = Counter()
    for seed in range(120):
        lucky.update(a for a, b in pw.stable(market, seed=seed).pairs if b in "CY")
    assert lucky["A"] + lucky["B"] == 120
    assert 42 <= lucky["A"] <= 78
