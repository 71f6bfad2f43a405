"""Rules as an organiser meets them: conflicts, late changes, other goals and explanations."""

import random
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from rules_oracle import pairs_of, random_case

import pairwell as pw
from pairwell.api import unwrap
from pairwell.goals.solving import solve as solve_goal
from pairwell.output.outcomes import to_dict

CHOICES = {
    "Ann": ["Clay", "Kites"],
    "Bo": ["Clay", "Kites"],
    "Cy": ["Clay", "Drums"],
    "Di": ["Kites", "Drums"],
    "Ed": ["Kites"],
}
VALE = {"Vale": {"places": ["Clay", "Kites"], "capacity": 3}}


def workshops(choices=CHOICES, **rules):
    market = pw.Market.from_rankings(choices, ["Clay", "Kites", "Drums"])
    return market.with_rules(capacity=5).with_rules(**rules)


def listed(result, key):
    return [tuple(row) for x in unwrap(result).listings if x.key == key for row in x.rows]


@pytest.mark.parametrize(
    ("rules", "said", "remedy"),
    [
        ({"minimum": {"Clay": 5}}, "Clay needs 5, but only 3 listed it.", "of Clay to 3"),
        (
            {"minimum": 2},
            "Drums needs 2. Only 5 listed them, and they need 6 in all.",
            "let places close",
        ),
        ({"minimum": {"Clay": 3}, "capacity": 2}, "but its capacity is 2.", "of Clay to 2"),
        ({"together": [("Ann", "Drums")]}, "not a possible pairing", "drop that rule"),
        ({"together": [("Ann", "Clay"), ("Ann", "Kites")]}, "Ann takes 1 partner.", "drop the"),
        (
            {"minimum": {"Clay": 3, "Kites": 1}, "apart": [("Ann", "Bo"), ("Di", "Ed")]},
            "conflict: Ann and Bo must be apart; Clay needs 3. It",
            "of Clay to 2",
        ),
        ({"minimum": {"Clay": 3}, "without": ["Ann"]}, "Ann is left out; Clay", "of Clay to 2"),
        (
            {"minimum": {"Clay": 2, "Kites": 2}, "supervisors": VALE},
            "Clay needs 2; Kites needs 2; Vale takes at most 3.",
            "of Clay to 1",
        ),
    ],
)
def test_a_conflict_names_only_the_rules_in_it_and_the_least_change(rules, said, remedy):
    with pytest.raises(pw.InfeasibleError) as raised:
        pw.stable(workshops(**rules))
    assert said in str(raised.value)
    assert remedy in str(raised.value).partition("It would do to")[2]


def test_closed_places_and_loads_are_listed():
    result = pw.stable(workshops(minimum=3, may_close=True, supervisors=VALE))
    assert result.size == 3
    assert ("Drums", 3) in listed(result, "closed")
    assert listed(result, "supervisors") == [("Vale", 3, 0, 3)]


def test_who_moved_is_listed_with_who_left_and_who_is_new():
    before = pw.stable(workshops())
    choices = {name: ranking for name, ranking in CHOICES.items() if name != "Bo"}
    market = workshops(choices | {"Fay": ["Clay"], "Gil": []}, capacity=2)
    for keep in before, before.to_dict():
        assert sorted(listed(pw.stable(market, keep=keep), "moved")) == [
            ("Bo", "left", "Clay", None),
            ("Cy", "moved", "Clay", "Drums"),
            ("Fay", "new", None, "Clay"),
            ("Gil", "new", None, None),
        ]
    assert "Nobody had to move." in str(pw.stable(workshops(), keep=before))


def test_it_says_when_fewer_would_move_without_stability():
    result = pw.stable(workshops(), keep=[("Ann", "Kites")])
    assert listed(result, "moved")[0] == ("Ann", "moved", "Kites", "Clay")
    assert "Without stability (--goal ranks), none would move." in str(result)


def test_keep_leaves_an_odd_cycle_stable():
    lists = {"A": ["B", "C"], "B": ["C", "A"], "C": ["A", "B"]}
    lists |= {"P": ["X", "Y"], "Q": ["Y", "X"], "X": ["Q", "P"], "Y": ["P", "Q"]}
    market = pw.Market.from_rankings(lists)
    for keep in {("P", "X"), ("Q", "Y")}, {("P", "Y"), ("Q", "X")}:
        result = pw.stable(market, keep=keep)
        assert result.size == 3.5
        assert keep < pairs_of(result)
        assert pw.check(market, result).ok


def test_a_large_survey_moves_only_a_few():
    lots, people = random.Random(0), range(170)
    lists = {v: [(v + step) % 170 for step in lots.sample(range(1, 9), 2)] for v in people}
    market = pw.Market.from_rankings(lists, unlisted="last")
    before = [(v, v + 1) for v in people[::2]]
    result = pw.best_ranks(market.with_rules(apart=[(0, 1)], without=[7, 9]), keep=before)
    assert result.size == 84
    assert sorted(row[0] for row in listed(result, "moved")) == [0, 1, 6, 7, 8, 9]
    assert not result.ranks_optimal


def test_an_earlier_pair_is_repeated_only_to_place_someone():
    before = pw.stable(workshops())
    market = workshops(not_again=[before])
    result = pw.stable(market)
    assert pairs_of(result) & pairs_of(before) == {("Ed", "Kites")}
    assert "1 earlier pair had to be repeated" in str(result)
    assert "Ann and Clay were together before." in pw.check(market, before).problems


@settings(max_examples=settings().max_examples // 3)
@given(seed=st.integers(0, 10**9))
def test_the_other_goals_honour_rules_about_pairs(seed):
    case = random_case(seed, only_pairs=True)
    assume(case.capacity["A"] == 1)
    for solve in [pw.popular, pw.stable] if case.places else [pw.popular]:
        if any(map(case.allows, case.matchings())):
            result = solve(case.market, break_ties=True)
            assert pw.check(case.market, result.to_dict(), result.goal).ok
            assert not case.places or case.allows(pairs_of(result))
        else:
            with pytest.raises(pw.InfeasibleError):
                solve(case.market, break_ties=True)


def test_couples_honour_rules_about_pairs():
    hospitals = {name: ["Al", "Bea", "Sam"] for name in ("North", "South", "West")}
    joint = {("Al", "Bea"): [("North", "South"), ("West", "South")]}
    market = pw.Market.from_rankings({"Sam": ["North", "West"]}, hospitals, couples=joint)
    moved = {("Al", "West"), ("Bea", "South"), ("Sam", "North")}
    for rules, wanted in (
        ({"apart": [("Al", "North")]}, moved),
        ({"together": [("Sam", "North")]}, moved),
        ({"without": ["Al"]}, moved - {("Al", "West")}),
    ):
        result = pw.stable(market.with_rules(**rules))
        assert pairs_of(result) == wanted
        assert pw.check(market.with_rules(**rules), result.to_dict()).ok
    with pytest.raises(pw.InputError, match="couples cannot honour minimum"):
        pw.stable(market.with_rules(minimum=1))
    with pytest.raises(pw.InputError, match="one of a couple"):
        pw.stable(market.with_rules(together=[("Al", "West")]))


def test_what_cannot_be_honoured_is_refused():
    with pytest.raises(pw.InputError, match="popular goal cannot honour supervisors"):
        pw.popular(workshops(supervisors=VALE))
    with pytest.raises(pw.InputError, match="trade goal cannot honour together for two of one"):
        pw.trade(workshops(together=[("Ann", "Bo")]))
    with pytest.raises(pw.InputError, match="thresholds cannot honour keep"):
        pw.stable(workshops(), gamma=1, keep=[("Ann", "Clay")])


@pytest.mark.parametrize(
    ("rules", "who", "said"),
    [
        ({"apart": [("Ann", "Clay")]}, "Ann", "Ann and Clay must be apart"),
        ({"supervisors": {"V": {"places": ["Clay"], "capacity": 0}}}, "Ann", "V takes at most 0"),
        ({"minimum": {"Clay": 4}, "may_close": True}, "Ann", "Clay is closed, and needs at least"),
        ({"minimum": {"Drums": 2}}, "Cy", "Drums needs at least 2"),
        ({"different": [{"Ann": 1, "Clay": 1}]}, "Ann", 'must have a different "value"'),
        ({"together": [("Ann", "Ed")]}, "Ann", "Ann and Ed must be together"),
    ],
)
def test_explain_names_the_rule_in_the_way(rules, who, said):
    market = workshops(**rules)
    assert said in str(pw.explain(market, pw.stable(market), who, "Clay"))


def test_equal_lists_have_equal_chances():
    lists = {name: ["Clay", "Kites"] for name in "ABCD"}
    market = workshops(lists, capacity=3, minimum=2, may_close=True)
    results = (pw.stable(market, seed=seed) for seed in range(40))
    lucky = Counter(a for result in results for a, b in pairs_of(result) if b == "Clay")
    assert lucky.total() == 80
    assert all(11 <= lucky[name] <= 29 for name in lists)


def test_a_stopped_search_gives_what_it_has_and_claims_no_more():
    def stop(progress):
        raise StopIteration

    market = workshops(capacity=3, minimum=3, may_close=True)
    best, stopped = pw.best_ranks(market), pw.best_ranks(market, progress=stop)
    assert stopped.size <= best.size <= stopped.upper_bound
    assert not stopped.ranks_optimal
    assert "The search was stopped" in str(stopped)
    assert not pw.check(market, stopped).problems


def test_a_trio_is_kept_too():
    lists = {"A": ["B"], "B": ["A"], "C": ["D"], "D": ["C"], "E": ["A"]}
    market = unwrap(pw.Market.from_rankings(lists, unlisted="last").with_rules(apart=[("A", "E")]))
    before = solve_goal(market, "stable", trio=True, whole=True)
    free = unwrap(pw.Market.from_rankings(lists, unlisted="last"))
    for keep in before, to_dict(before):
        after = solve_goal(free, "ranks", keep, trio=True)
        assert sorted(free.names[v] for v in after.trios[0]) == ["C", "D", "E"]
        assert "Nobody had to move." in after.claims


def test_a_market_without_rules_loads_none_of_their_code():
    script = (
        "import sys, pairwell as pw; m = pw.Market.from_rankings({'A': ['B'], 'B': ['A']}); "
        "pw.check(m, pw.stable(m)); print(*sys.modules)"
    )
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True).stdout
    assert "pairwell.goals.solving" in loaded
    assert "goals.rules" not in loaded
    assert "checks.rules" not in loaded


def test_minimums_and_supervisors_come_from_a_table_of_places():
    def loads(*files):
        folder = Path(__file__).parents[2] / "reading" / "surveys" / "cases"
        result = pw.stable(pw.read(*(folder / name for name in files)))
        return Counter(match.b for match in result.matches)

    assert loads("minimum_size.csv", "minimum_size.places.csv") == {"Clay": 2, "Kites": 2}
    load = loads("supervisor_load.csv", "supervisor_load.projects.csv")
    assert (load["Tides"] + load["Dunes"], load["Owls"]) == (2, 1)


def test_a_minimum_for_all_is_told_once_and_lowered_for_all():
    places = [f"Place {i}" for i in range(5)]
    market = pw.Market.from_rankings({f"Pupil {i}": places for i in range(14)}, places)
    with pytest.raises(pw.InfeasibleError) as raised:
        pw.stable(market.with_rules(capacity=4, minimum=3))
    assert "and 2 more need 3 each, but only 14 listed them" in str(raised.value)
    assert "lower the minimum for all to 2 (--minimum 2)" in str(raised.value)
    assert pw.stable(market.with_rules(capacity=4, minimum=2)).size == 14
    with pytest.raises(pw.InfeasibleError, match="It would do to raise the capacity"):
        pw.stable(market.with_rules(minimum=2))


def test_a_common_capacity_is_the_mentors_whichever_file_comes_first(tmp_path):
    mentors, mentees = tmp_path / "one.csv", tmp_path / "two.csv"
    mentors.write_text("Mentor,Choice 1,Choice 2,Choice 3\nVale,Ann,Bo,Cy\nWu,Cy,Bo,Ann\n")
    mentees.write_text("Mentee,Choice 1,Choice 2\nAnn,Vale,Wu\nBo,Vale,Wu\nCy,Wu,Vale\n")
    for files in (mentors, mentees), (mentees, mentors):
        for capacity in 2, "fit":
            result = pw.stable(pw.read(*files).with_rules(capacity=capacity))
            assert str(result).startswith("3 of 3 mentees are placed; 1 place is free.")


def test_a_common_capacity_is_for_the_side_that_ranks_nobody():
    market = pw.Market.from_rankings({"Clay": []}, {"Ann": ["Clay"], "Bo": ["Clay"]})
    assert pw.stable(market.with_rules(capacity=2)).size == 2


def test_a_column_that_only_one_side_has_is_refused_as_it_would_bar_nothing(tmp_path):
    file = tmp_path / "pupils.csv"
    file.write_text(
        "Pupil,Class,Workshop 1,Workshop 2\nAnn,7a,Clay,Judo\nBo,7b,Clay,Judo\nCy,7a,Judo,Clay\n"
    )
    with pytest.raises(pw.InputError, match='only one side has a "Class"'):
        pw.read(file).with_rules(same=["Class"])
