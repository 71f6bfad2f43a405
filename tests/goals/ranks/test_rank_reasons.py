import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from ranks_oracle import rank_cases, whole

import pairwell as pw
from pairwell.api import unwrap
from pairwell.goals.goal import Aim
from pairwell.goals.ranks import solver
from pairwell.goals.table import GOALS

CLUBS = {"Ann": ["Chess", "Art"], "Bo": ["Chess", "Drama", "Art"], "Cy": ["Drama"]}
ROOMS = {"Ann": ["Bo", "Cy"], "Bo": ["Ann", "Di"], "Cy": ["Ann"], "Di": ["Bo"]}


def clubs():
    return pw.Market.from_rankings(CLUBS, ["Chess", "Art", "Drama"])


@settings(max_examples=settings.default.max_examples // 2)
@given(st.booleans().flatmap(rank_cases), st.data())
def test_the_reason_compares_with_the_best_matching_that_has_the_choice(case, data):
    now = min(case.matchings(), key=case.worth)
    edge = data.draw(st.integers(0, len(case.edges) - 1))
    then = min((m for m in case.matchings() if edge in m), key=case.worth, default=None)
    market = unwrap(case.market)
    aim = Aim(GOALS["ranks"], 0, {"ranks": case.order, "favour": case.favour}, lambda: True)
    reasons = aim.goal.reasons(market, whole(now), aim)
    said = "" if edge in now else reasons.of_choice(int(market.graph.a[edge]), edge)
    if then is None or edge in now:
        assert not said
    elif len(then) < len(now):
        assert f"That makes {len(now) - len(then)} fewer pair" in said
    else:
        assert ("just as good" if case.worth(then) == case.worth(now) else "is worse") in said


def test_explain_names_who_would_move_and_the_change_in_the_profile():
    market = clubs()
    assert pw.explain(market, pw.best_ranks(market), "Ann").reasons == (
        "Why not Chess (1st choice)? At best, Bo would move from Chess (1st choice) to Art "
        "(3rd choice). Overall that is worse: 2nd choices would go from 1 to 0 and 3rd choices "
        "from 0 to 1.",
    )


def test_explain_names_who_would_be_left_out():
    market = pw.Market.from_rankings(ROOMS)
    (said,) = pw.explain(market, pw.best_ranks(market), "Ann").reasons
    assert "Cy would lose Ann (1st choice)" in said
    assert said.endswith("That makes 1 fewer pair.")


def test_explain_works_on_the_listed_pairs_alone():
    lists = {v: [v ^ 1] for v in range(4, 3000)} | {0: [1, 2], 1: [3], 2: [0], 3: [1]}
    market = pw.Market.from_rankings(lists, unlisted="last")
    (said,) = pw.explain(market, pw.best_ranks(market), 0).reasons
    assert "1 would move from 3 (1st choice) to 0 (not listed)" in said
    assert "partners not listed would go from 0 to 3" in said


def test_explain_does_not_defend_a_result_that_is_not_the_best():
    pairs = [("Ann", "Chess"), ("Bo", "Art"), ("Cy", "Drama")]
    stored = {"goal": "ranks", "matches": [{"a": a, "b": b, "share": 1} for a, b in pairs]}
    assert "this result is not the best" in str(pw.explain(clubs(), stored, "Bo", "Chess"))


def test_check_words_the_changes_to_make():
    verdict = pw.check(clubs(), [("Ann", "Chess"), ("Bo", "Art"), ("Cy", "Drama")], "ranks")
    head, *changes = map(str.strip, str(verdict).splitlines())
    assert head.endswith("places as many, and has a lower sum of ranks.")
    assert changes == [
        "part Ann and Chess",
        "part Bo and Art",
        "pair Ann and Art",
        "pair Bo and Chess",
    ]


def test_check_takes_the_order_from_the_result():
    lists = {"A": ["x", "y"], "B": ["y", "z", "x"], "C": ["x", "y", "z"]}
    market = pw.Market.from_rankings(lists, ["x", "y", "z"])
    worst = pw.best_ranks(market, "worst")
    assert pw.check(market, worst.to_dict(), "ranks")
    assert not pw.check(market, worst, "ranks", ranks="first")


@pytest.mark.parametrize("small", [100, 0], ids=["by search", "against the best"])
def test_check_in_one_pool(small, monkeypatch):
    monkeypatch.setattr(solver, "_SMALL_POOL", small)
    market = pw.Market.from_rankings(ROOMS)
    assert pw.check(market, [("Ann", "Cy"), ("Bo", "Di")], "ranks")
    assert len(pw.check(market, [("Ann", "Bo")], "ranks").rival) == 2
    assert pw.check(market, [("Ann", "Bo", 0.5)], "ranks").problems
