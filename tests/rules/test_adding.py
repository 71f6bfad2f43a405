"""Adding rules to a market."""

import json
from dataclasses import replace

import pytest

import pairwell as pw
from pairwell.api import unwrap
from pairwell.model.earlier import earlier_result
from pairwell.rules.not_again import NotAgain
from pairwell.rules.table import stored_rules, with_rules

CHOICES = {name: ["Tides", "Dunes", "Owls"] for name in ("Ann", "Bo", "Cy", "Di", "Ed")}


def projects(**capacities):
    market = pw.Market.from_rankings(CHOICES, ["Tides", "Dunes", "Owls"], capacities=capacities)
    return replace(unwrap(market), columns={"Team": ["x", "X ", "y", "", "y", "x", "y", "y"]})


def pool():
    return unwrap(pw.Market.from_rankings({"Ann": ["Bo"], "Bo": ["Ann", "Cy"], "Cy": ["Bo"]}))


def seats(market):
    return market.graph.capacity[5:].tolist()


def test_a_common_capacity_leaves_own_ones_alone_and_can_be_changed():
    market = with_rules(projects(Tides=3), capacity=10)
    assert seats(market) == [3, 10, 10]
    market = with_rules(with_rules(market, capacity={"Owls": 10}), capacity=4)
    assert seats(market) == [3, 4, 10]


def test_fit_is_the_least_that_seats_everyone():
    assert seats(with_rules(projects(), capacity="fit")) == [2, 2, 2]
    assert seats(with_rules(projects(), capacity="fit", without=["Owls"]))[0] == 3
    assert seats(with_rules(projects(Tides=3), capacity="fit")) == [3, 1, 1]


def test_stored_rules_give_the_same_rules_again():
    market = with_rules(
        with_rules(projects(), minimum={"Owls": 0}, capacity={"Owls": 1}, apart=[("Ann", "Ed")]),
        capacity=3,
        minimum=2,
        may_close=True,
        supervisors={"Vale": {"places": ["Tides", "Dunes"], "ranking": ["Bo", ["Ann", "Cy"]]}},
        together=[("Ann", "Bo"), ("Cy", "Tides")],
        without="Ed",
        same=["team"],
        different=[{"Ann": 1, "Owls": 1}],
        not_again=[[("Ann", "Owls"), ("Gone", "Owls")], {"matches": [{"a": "Bo", "b": "Owls"}]}],
    )
    stored = json.loads(json.dumps(stored_rules(market)))
    assert stored["same"] == ["Team"]
    assert stored["minimum"] == {"Tides": 2, "Dunes": 2, "Owls": 0}
    assert stored["not_again"] == [[["Ann", "Owls"]], [["Bo", "Owls"]]]
    assert "apart" not in stored
    for again in with_rules(projects(), **stored), with_rules(market, **stored):
        assert stored_rules(again) == stored
        assert (seats(again), again.notes) == (seats(market), market.notes)
        assert again.graph.score_b.tolist() == market.graph.score_b.tolist()
    assert stored_rules(projects()) == {}


def test_an_earlier_result_may_name_people_who_have_left():
    earlier = earlier_result(
        pool(), {"matches": [{"a": "Bo", "b": "Ann"}, {"a": "X", "b": "Y"}], "unmatched": []}
    )
    assert (earlier.pairs, earlier.known) == (((0, 1),), {0, 1})
    assert earlier_result(pool(), [["Ann", "Bo", "Cy"]]).pairs == ((0, 1), (0, 2), (1, 2))
    assert list(with_rules(pool(), not_again=[("Ann", "Bo")]).rules) == [NotAgain(((0, 1),))]
    result = unwrap(pw.stable(pw.Market.from_rankings({"Cy": ["Bo"], "Bo": ["Cy"]})))
    assert list(with_rules(pool(), not_again=[result]).rules) == [NotAgain(((1, 2),))]


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"capacity": -1}, "whole number from 0"),
        ({"capacity": "many"}, '"fit"'),
        ({"minimum": {"Tide": 1}}, 'Did you mean "Tides"'),
        ({"minimum": {"Tides": float("inf")}}, 'minimum of "Tides"'),
        ({"together": ["Ann", "Bo"]}, "Give pairs of names"),
        ({"apart": [("Ann", "Ann")]}, "named twice"),
        ({"without": ["Anne"]}, 'Did you mean "Ann"'),
        ({"same": ["Teams"]}, 'Did you mean "Team"'),
        ({"may_close": "yes"}, "True or False"),
        ({"supervisors": {"Vale": {"capacity": 1}}}, "has no places"),
        ({"supervisors": {"Vale": {"places": [], "capcity": 1}}}, 'Did you mean "capacity"'),
        ({"supervisors": {"Vale": {"places": ["Tides", "Ann"]}}}, "different sides"),
        ({"supervisors": {"V": {"places": ["Owls"], "ranking": ["Bo", "Bo"]}}}, "twice"),
        (
            {"supervisors": {"V": {"places": "Owls", "ranking": []}, "W": {"places": "Owls"}}},
            "two supervisors",
        ),
        ({"not_again": "last.json"}, "Give a result"),
        ({"not_again": [[("X", "Y")]]}, "nobody in the earlier result"),
        ({"not_again": [[("Ann", "Bo")]]}, "same side"),
    ],
)
def test_bad_rules_are_refused_with_a_way_out(rules, message):
    with pytest.raises(pw.InputError, match=message):
        with_rules(projects(), **rules)


def test_one_pool_has_no_places():
    with pytest.raises(pw.InputError, match="--group-size"):
        with_rules(pool(), capacity=3)
