"""`check` and `compare` on anyone's matchings, against the oracle."""

import pytest
from hypothesis import given
from hypothesis import strategies as st
from popular_oracle import (
    Case,
    cases,
    feasible_lead,
    feasible_vote,
    fewer,
    least_feasible_lead,
    least_sensible_lead,
    mixed_lead,
    mixed_vote,
    sensible_lead,
)

import pairwell as pw

GOALS = ["popular", "popular-mixed", "extra-popular"]
QUARTERS = (0, 0.25, 0.5, 0.75, 1)
small = st.one_of(cases(5, 5), cases(5, 5, ties=True))

EXAMPLE_1 = pw.Market.from_rankings(
    {"u1": ["w1", "w2"], "u2": ["w1", "w2"], "u3": ["w2"]},
    {"w1": ["u1", "u2"], "w2": ["u1", "u2", "u3"]},
)
HALVES = [(u, w, 0.5) for u in ("u1", "u2") for w in ("w1", "w2")]
RIVAL = [("u1", "w1", 1), ("u2", "w2", 0.5), ("u3", "w2", 0.5)]


def test_example_1_is_popular_mixed_but_not_popular():
    assert pw.check(EXAMPLE_1, HALVES, "popular-mixed").ok
    verdict = pw.check(EXAMPLE_1, HALVES, "popular")
    assert (verdict.ok, verdict.margin) == (False, 0.5)
    assert pw.compare(EXAMPLE_1, HALVES, verdict.rival).worst_feasible == -0.5
    assert not pw.check(EXAMPLE_1, HALVES, "extra-popular").ok


def test_example_1_loses_to_the_papers_rival_by_a_half():
    vote = pw.compare(EXAMPLE_1, HALVES, RIVAL)
    assert vote.worst_feasible == -0.5
    assert vote.mixed >= 0
    each = {name: votes.worst_feasible for name, votes in vote.per_agent.items()}
    assert each == {"u1": -0.5, "w1": -0.5, "u2": 0.5, "w2": 0.5, "u3": -0.5}
    assert "Worst feasible pairing: the second wins by 0.5 votes." in str(vote)


def draw_matching(data, case, matchings):
    """Favour maximal ones, as the rest lose too plainly."""
    maximal = [m for m in matchings if sum(m) >= max(map(sum, matchings)) - 0.5]
    return data.draw(st.sampled_from(maximal) | st.sampled_from(matchings))


def assert_verdicts(case, m, rivals, options, **demand):
    market = case.market()
    verdicts = {goal: pw.check(market, case.rows(m), goal, **options) for goal in GOALS}
    feasible, mixed, extra = verdicts.values()
    assert feasible.margin == pytest.approx(-least_feasible_lead(case, m, **demand), abs=1e-6)
    assert mixed.margin == pytest.approx(-min(mixed_lead(case, m, n) for n in rivals))
    limit = -least_sensible_lead(case, m, **demand)
    assert limit / 2 - 1e-6 <= extra.margin <= limit + 1e-6
    for goal, verdict in verdicts.items():
        assert verdict.ok == (verdict.rival is None) == (verdict.margin == 0)
        if not verdict.ok:
            assert not pw.check(market, verdict.rival, goal, **options).problems
    if not extra.ok:
        assert extra.margin == pytest.approx(-sensible_lead(case, m, case.shares(extra.rival)))


@fewer
@given(small, st.data())
def test_each_notion_among_all_matchings(case, data):
    m = draw_matching(
        data, case, case.matchings(data.draw(st.sampled_from([(0, 0.5, 1), QUARTERS])))
    )
    assert_verdicts(case, m, case.matchings(), {})


@fewer
@given(small, st.data())
def test_each_notion_among_critical_matchings(case, data):
    m = draw_matching(data, case, case.matchings())
    critical = [v for v in range(case.n) if case.load(m, v) == 1 and data.draw(st.booleans())]
    rivals = [n for n in case.matchings() if all(case.load(n, v) == 1 for v in critical)]
    assert_verdicts(case, m, rivals, {"critical": critical}, critical=critical)


@fewer
@given(cases(5, 6, weights=[-1, 0, 1, 1, 1, 2]), st.data())
def test_each_notion_among_maximum_weight_matchings(case, data):
    most = max(map(case.weight, case.matchings()))
    rivals = [n for n in case.matchings() if case.weight(n) == most]
    m = data.draw(st.sampled_from(rivals))
    assert_verdicts(case, m, rivals, {"among": "max-weight"}, least_weight=most)
    other = data.draw(st.sampled_from(case.matchings()))
    verdict = pw.check(case.market(), case.rows(other), "popular", among="max-weight")
    assert bool(verdict.problems) == (other not in rivals)


@given(small, st.data())
def test_compare_under_each_pairing(case, data):
    m, n = (draw_matching(data, case, case.matchings(QUARTERS)) for _ in range(2))
    vote = pw.compare(case.market(), case.rows(m), case.rows(n))
    assert vote.worst_sensible == pytest.approx(sensible_lead(case, m, n), abs=1e-7)
    assert vote.best_sensible == pytest.approx(sensible_lead(case, m, n, sign=-1), abs=1e-7)
    for v, votes in vote.per_agent.items():
        assert votes.worst_feasible == feasible_vote(case, v, m, n, parts=4)
        assert votes.mixed == mixed_vote(case, v, m, n)
    totals = [vote.worst_feasible, vote.mixed, vote.worst_sensible, vote.best_sensible]
    assert list(map(sum, zip(*vote.per_agent.values(), strict=True))) == pytest.approx(totals)
    # Remarks 1 and 2: the feasible and the mixed pairings are sensible.
    assert vote.worst_sensible <= min(totals[:2]) <= max(totals[:2]) <= vote.best_sensible


@given(st.booleans(), st.data())
def test_many_to_one_against_every_whole_rival(ties, data):
    case = data.draw(cases(8, 9, ties=ties, two_sided=True, seats=[0, 1, 2, 2, 3, 4]))
    market, everything = case.market(), case.matchings((0, 1))
    m, n = (draw_matching(data, case, everything) for _ in range(2))
    verdict = pw.check(market, case.rows(m), "popular")
    assert verdict.ok == all(feasible_lead(case, m, rival, 1) >= 0 for rival in everything)
    assert verdict.ok or feasible_lead(case, m, case.shares(verdict.rival), 1) == -verdict.margin
    lead = pw.compare(market, case.rows(m), case.rows(n)).worst_feasible
    assert lead == feasible_lead(case, m, n, 1)


def test_a_swap_at_a_hospital_with_room_is_one_vote_not_two_that_cancel():
    # A would lose r and gain s, and vote against that. As an empty seat for each, it would abstain.
    market = pw.Market.from_rankings(
        {"r": ["B", "A"], "s": ["B", "A"]}, {"A": ["r", "s"], "B": ["r", "s"]}, {"A": 2}
    )
    m, n = [("r", "A"), ("s", "B")], [("r", "B"), ("s", "A")]
    vote = pw.compare(market, m, n)
    assert vote.per_agent["A"] == (1, None, None, None)
    assert str(vote) == "The vote is a draw."
    assert pw.check(market, m, "popular").ok


def test_a_small_loss_is_found_among_many_fractions():
    market = pw.generate(300, 5, seed=3)
    assert not pw.check(market, pw.popular(market, "max-size").matches, "popular").ok
    mean = {}
    for among in "all", "max-size":
        for a, b, share, _ in pw.popular(market, among).matches:
            mean[a, b] = mean.get((a, b), 0) + share / 2
    assert sum(share < 1 for share in mean.values()) > 40
    assert not pw.check(market, mean, "popular").ok


def test_thirds_are_judged_like_any_shares():
    case = Case(4, [(0, 1, 3, 1), (0, 2, 2, 2), (0, 3, 1, 3)])
    verdict = pw.check(case.market(), case.rows([1 / 3] * 3), "popular")
    assert verdict.margin == pytest.approx(2 / 3)
    assert [match[:3] for match in verdict.rival] == [(0, 1, 1)]


@fewer
@given(cases(8, 10), st.sampled_from([1e-5, 1e-7, 3e-8, 1e-9]), st.data())
def test_shares_as_small_as_a_solvers_tolerance_still_get_a_verdict(case, tiny, data):
    market, everything = case.market(), case.matchings()
    parts = zip(*(draw_matching(data, case, everything) for _ in range(3)), strict=True)
    m = case.rows([(2 / 3 - tiny) * x + y / 3 + tiny * z for x, y, z in parts])
    for goal, pairing in zip(GOALS, ["worst_feasible", "mixed", "worst_sensible"], strict=True):
        verdict = pw.check(market, m, goal)
        lead = getattr(pw.compare(market, m, verdict.rival or m), pairing)
        assert verdict.ok or lead == pytest.approx(-verdict.margin, abs=1e-6)


def test_branching_prints_nothing(capfd):
    market = pw.Market.from_edges([0, 1, 2], [1, 2, 0], 2, 1)
    assert not pw.check(market, [(0, 1, 1 / 3), (1, 2, 2 / 3 - 1e-7)], "popular").ok
    assert capfd.readouterr() == ("", "")


def test_a_matching_that_is_no_candidate_fails_with_the_reason():
    market = pw.Market.from_edges(["A", "B", "C"], ["B", "C", "D"], 1, 2, [0.1, 0.25, 0.2])
    for options, problem in [
        ({"critical": ["D"]}, '"D" is critical, but not fully placed.'),
        ({"among": "max-size"}, "Its size is 1, below the maximum of 2."),
        ({"among": "max-weight"}, "Its weight is 0.25, below the maximum of 0.3."),
    ]:
        verdict = pw.check(market, [("B", "C")], "popular", **options)
        assert (verdict.ok, verdict.problems) == (False, [problem])


def test_what_capacities_leave_undefined_is_refused():
    market = pw.Market.from_rankings({"r": ["A"], "s": ["A"]}, {"A": ["r", "s"]}, {"A": 2})
    with pytest.raises(pw.InputError, match="not defined"):
        pw.check(market, [("r", "A")], "popular-mixed")
    with pytest.raises(pw.InputError, match="only for whole pairs"):
        pw.check(market, [("r", "A", 0.5)], "popular")


def test_compare_says_which_matching_is_faulty():
    with pytest.raises(pw.InputError, match=r'In the second matching, "u3" and "w1" are not'):
        pw.compare(EXAMPLE_1, HALVES, [("u3", "w1")])


def test_compare_keeps_apart_the_names_that_two_sides_share():
    market = pw.Market.from_rankings({1: [1], 2: [1]}, {1: [1, 2]})
    vote = pw.compare(market, [(1, 1)], [(2, 1)])
    assert {name: votes.mixed for name, votes in vote.per_agent.items()} == {
        "a:1": 1,
        2: -1,
        "b:1": 1,
    }


@pytest.mark.parametrize("goal", GOALS)
def test_a_market_without_pairings(goal):
    market = pw.Market.from_rankings({"A": [], "B": []})
    assert pw.check(market, [], goal).ok
    assert pw.check(market, pw.popular(market, "max-size"), goal).ok
    assert pw.compare(market, [], []).best_sensible == 0
