import subprocess
import sys
from itertools import combinations

import numpy as np
import pytest
from groups_oracle import Trait, cost, lawful, naming, partitions, pools, ruled, strangers
from hypothesis import given, settings
from hypothesis import strategies as st

import pairwell as pw
from pairwell.api import unwrap
from pairwell.checks.groups import check_plan, tally
from pairwell.goals.engine.progress import Watch
from pairwell.goals.groups import best as optimising
from pairwell.goals.groups.annealer import scored
from pairwell.goals.groups.bounds import Bounds
from pairwell.goals.groups.cooling import stages_for
from pairwell.goals.groups.pool import rooming_of
from pairwell.goals.groups.search import search
from pairwell.kernels import grouping
from pairwell.kernels.runtime import forced
from pairwell.model.earlier import earlier_slots
from pairwell.model.grouping import GroupSizes
from pairwell.rules.group_sizes import group_sizes

SIZES = st.sampled_from([2, 3, 4, (2, 3), (1, 3), (3, 5)])


@settings(max_examples=settings().max_examples // 2)
@given(pools(), SIZES, st.data())
def test_a_class_gets_the_best_groups_or_is_told_that_there_are_none(pool, size, data):
    lists, rules = pool
    rooms = data.draw(st.just([]) | st.lists(st.integers(0, 2), min_size=2, max_size=len(lists)))
    keep = [[v for v, own in enumerate(rooms) if own == room] for room in set(rooms)]
    market, options = (
        ruled(pw.Market.from_rankings(lists), **rules),
        lawful(len(lists), rules, size),
    )
    if not options:
        with pytest.raises(pw.InfeasibleError) as caught:
            pw.groups(market, size, keep=keep or None)
        assert "may be" not in str(caught.value)
        return
    found = pw.groups(market, size, keep=keep or None)
    assert sorted(found.groups) in map(sorted, options)
    assert cost(found.groups, lists, rules, keep) == min(
        cost(g, lists, rules, keep) for g in options
    )
    assert found.optimal


@settings(max_examples=60)
@given(pools(most=6), SIZES)
def test_nothing_beats_the_bounds_that_large_pools_get(pool, size):
    lists, rules = pool
    market = unwrap(ruled(pw.Market.from_rankings(lists), **rules))
    for option in lawful(len(lists), rules, size):
        rooming = rooming_of(market, group_sizes(market, size))
        bounds = Bounds(rooming)
        repeats, *_, content, met, ranks = cost(option, lists, rules)
        lonely, unmet = rooming.unlinked[[grouping.LONELY, grouping.UNMET]] + (content, met)
        assert repeats >= bounds.values[grouping.REPEATS]
        assert lonely >= bounds.values[grouping.LONELY]
        assert unmet >= bounds.values[grouping.UNMET]
        assert ranks >= bounds.ranks(unmet)


@pytest.mark.parametrize(
    ("number", "size", "best"),
    [
        (1, 3, (26, 26)),
        (2, 3, (25, 27)),
        (3, 3, (30, 35)),
        (1, 4, (29, 32)),
        (2, 4, (27, 32)),
        (3, 4, (31, 42)),
    ],
)
def test_morenos_classes(public_data, number, size, best):
    found = pw.groups(pw.read(public_data / f"moreno/Sociogram{number}.csv", in_cell="tied"), size)
    assert tally(unwrap(found))[1:3] == best
    assert found.optimal


def test_the_search_alone_keeps_every_rule_and_comes_close(monkeypatch):
    market = ruled(
        naming(24, 1),
        together=((0, 2), (2, 4), (1, 3)),
        apart=((0, 6), (5, 7)),
        same=(Trait("Floor", ("up", "down") * 12),),
        different=(Trait("Lead", ("yes",) * 2 + ("",) * 6 + ("yes",) * 4 + ("",) * 12),),
    )
    best = tally(unwrap(pw.groups(market, 4)))
    monkeypatch.setattr(optimising, "is_small", lambda pool: False)
    with forced(compiled=True):
        found = pw.groups(market, 4)
    assert check_plan(unwrap(market), found.groups).ok
    assert tally(unwrap(found)) == best
    assert not found.optimal
    assert found.to_dict()["upper_bounds"]["content"] >= best.content


def test_the_kernel_does_the_same_compiled():
    market = ruled(naming(15, 2), together=((0, 1),), not_again=(((2, 3), (4, 5)),))
    columns = {"Kind": {v: "xy"[v % 2] for v in range(15)}, "Age": {v: v for v in range(15)}}
    rules = {"balance": ["Age"], "different": ["Kind"], "if_possible": ["different"]}
    market = unwrap(market.with_rules(columns=columns, **rules))
    earlier = earlier_slots(market, {"slots": [[[0, 1, 2], [3, 4]]] * 2}, 2)
    rooming, outcomes = rooming_of(market, GroupSizes.of((2, 4), 15), 2, earlier), []
    order, bounds = list(range(grouping.OBJECTIVES)), Bounds(rooming).values
    for compiled in (False, True):
        with forced(compiled=compiled):
            begun = scored(rooming, np.arange(30) % 15 // 3)
            stages = stages_for(rooming, order, 200)
            found = search(rooming, begun, order, bounds, stages, 200, 1, Watch())
            assert found.values.tolist() == scored(rooming, found.room).values.tolist()
        outcomes.append((found.room.tolist(), found.values.tolist()))
    assert outcomes[0] == outcomes[1]
    assert found.key(order) < begun.key(order)


def test_a_class_does_not_load_numba():
    script = (
        "import sys, pairwell as pw;"
        "lists = [[(7 * v + k) % 30 for k in (1, 3, 5)] for v in range(30)];"
        "market = pw.Market.from_lists(lists);"
        "ruled = market.with_rules(columns={'Age': {v: v % 7 for v in range(30)}}, balance='Age');"
        "print(all(pw.groups(m, 4).optimal for m in (market, ruled)), 'numba' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True) == "True False\n"


def test_rooms_keep_their_numbers_and_only_those_who_must_move():
    before = [[0, 1, 2], [3, 4, 5], [6, 7, 8], [9, 10, 11, "gone"]]
    after = pw.groups(ruled(strangers(12), without=(3, 4, 6)), 3, keep=before).to_dict()
    assert after["groups"] == [[0, 1, 2], [], [5, 7, 8], [9, 10, 11]]
    assert after["moved"] == [{"name": 5, "from": 2, "to": 3}]


def test_someone_avoided_is_never_in_the_same_group():
    lists = {"Ann": ["Bo"], "Bo": [], "Cy": [], "Di": []}
    found = pw.groups(pw.Market.from_rankings(lists, avoid=[("Bo", "Ann")]), 2)
    assert ["Ann", "Bo"] not in found.groups


@pytest.mark.parametrize(
    ("n", "size", "rules", "reason"),
    [
        (7, (4, 5), {}, r"7 people cannot be split into groups of 4 or 5. Sizes from 3 to 5"),
        (6, 2, {"together": ((0, 1), (1, 2))}, "1 and 2 must be together. A group holds at most 2"),
        (
            6,
            3,
            {"together": ((0, 1), (1, 2)), "apart": ((0, 2),)},
            "1 and 2 must be together; 0 and 2 must be apart",
        ),
        (8, 4, {"same": (Trait("Sex", tuple("fffffmmm")),)}, '5 with "f" and 3 with "m" cannot'),
        (6, 3, {"different": (Trait("Team", tuple("aaabcd")),)}, '3 people have "a"'),
        (
            6,
            3,
            {"apart": ((0, 1), (4, 5), (1, 2), (0, 2))},
            ": 0 and 1 must be apart; 1 and 2 must be apart; 0 and 2 must be apart. It",
        ),
    ],
)
def test_what_is_impossible_gets_its_reason(n, size, rules, reason):
    with pytest.raises(pw.InfeasibleError, match=reason):
        pw.groups(ruled(strangers(n), **rules), size)


@pytest.mark.parametrize(
    ("market", "options", "cause"),
    [
        (strangers(4), {"size": 1}, "from 2"),
        (strangers(4), {"size": "4"}, "whole number"),
        (strangers(4), {"size": (4, 3)}, "from 4"),
        (strangers(4), {"keep": ["ab"]}, "keep holds"),
        (strangers(4), {"keep": [["x", "y"]]}, "nobody in the earlier result"),
        (ruled(strangers(4), minimum={0: 1}), {}, "cannot honour minimum"),
        (pw.Market.from_rankings({"Ann": ["Art"]}, ["Art"]), {}, "two sides"),
    ],
)
def test_what_cannot_be_honoured_is_refused(market, options, cause):
    with pytest.raises(pw.InputError, match=cause):
        pw.groups(market, **options)


def test_no_time_still_places_everyone():
    found = pw.groups(naming(30, 0), 4, time_limit=0)
    assert sorted(v for group in found.groups for v in group) == list(range(30))
    assert not found.optimal
    assert "time limit" in found.notes[-1]


@settings(max_examples=40)
@given(pools(most=5), SIZES)
def test_the_check_accepts_just_the_lawful_groupings(pool, size):
    lists, rules = pool
    market = unwrap(ruled(pw.Market.from_rankings(lists), **rules))
    options = list(map(sorted, lawful(len(lists), rules, size)))
    for option in [*partitions(list(lists)), *partitions(list(lists)[1:]), [[0, 1], list(lists)]]:
        verdict = check_plan(market, {"groups": option, "options": {"size": size}})
        assert verdict.ok == (sorted(option) in options)


def test_a_number_of_groups_is_stored_and_checked():
    market = naming(10, 0)
    found = pw.groups(market, count=4)
    assert sorted(map(len, found.groups)) == [2, 2, 3, 3]
    assert found.to_dict()["options"] == {"count": 4}
    assert pw.check(market, found.to_dict()).ok
    assert not pw.check(market, found.to_dict() | {"options": {"count": 5}}).ok
    assert [len(slot.groups) for slot in pw.schedule(strangers(4), 2, count=2).slots] == [2, 2]
    with pytest.raises(pw.InputError, match="not both"):
        pw.groups(market, 4, count=4)
    with pytest.raises(pw.InfeasibleError, match="10 people cannot fill 11 groups"):
        pw.groups(market, count=11)


def test_a_conflict_among_large_classes_is_proved_and_named():
    rivals = list(combinations(range(4), 2))
    market = ruled(strangers(60), apart=(*rivals, (10, 11)), together=((20, 21),))
    with forced(compiled=True), pytest.raises(pw.InfeasibleError) as caught:
        pw.groups(market, count=3)
    assert str(caught.value).count("must be apart;") == 5
    assert "It would do to drop the rule that" in str(caught.value)
    assert sorted(caught.value.agents) == [0, 1, 2, 3]


def test_other_sizes_are_named_only_if_they_would_do():
    sex = (Trait("Sex", tuple("fffffmmm")),)
    with pytest.raises(pw.InfeasibleError, match="Sizes from 3 to 5 would do"):
        pw.groups(ruled(strangers(8), same=sex, together=((0, 1), (1, 2), (2, 3))), 4)
    with pytest.raises(pw.InfeasibleError) as caught:
        pw.groups(ruled(strangers(8), same=sex, together=((0, 7),)), 4)
    assert "would do" not in str(caught.value)


@pytest.mark.parametrize("n", [12, 120])
def test_among_equally_few_moves_the_fewest_rooms_change(n):
    """0 and 1 must part, and so must 3 and 4. One swap does for both, whoever they would like."""
    before = [[v, v + 1, v + 2] for v in range(0, n, 3)]
    lists = {v: [] for v in range(n)} | {0: [6, 7], 3: [9, 10], 8: [1], 11: [4]}
    market = ruled(pw.Market.from_rankings(lists), apart=((0, 1), (3, 4)))
    after = pw.groups(market, 3, keep=before).to_dict()
    assert (after["groups"][2:], len(after["moved"])) == (before[2:], 2)


def test_a_dropout_and_a_newcomer_among_many_rooms_of_one_gender():
    gender = {v: "FM"[v >= 60] for v in range(121)}
    before = [[v, v + 1] for v in range(0, 120, 2)]
    market = strangers(121).with_rules(columns={"Gender": gender}, same=["Gender"], without=[0])
    after = pw.groups(market, 2, keep=before).to_dict()
    assert [move["name"] for move in after["moved"]] == [1]
    assert sum(room not in after["groups"] for room in before) == 3


def test_high_numbers_of_groups_are_kept_and_cost_nothing():
    before = {"groups": [[]] * 12_000 + [[v, v + 1, v + 2] for v in range(0, 30, 3)]}
    after = pw.groups(naming(30, 0), 3, keep=before).to_dict()
    assert (after["groups"], after["moved"]) == (before["groups"], [])
