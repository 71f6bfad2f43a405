"""Columns that hold friends, teams, slots and optional places become rules."""

from io import BytesIO

import pytest

import pairwell as pw
from pairwell.api import unwrap
from pairwell.rules.table import stored_rules

CHOICES = """Name,Choice 1,Choice 2,Squad,Pal
Ann,Clay,Film,red,Bo
Bo,Film,Clay,Red ,
Cy,Clay,Film,,"Ann, Di"
Di,Film,Clay,-,Di
Ed,Film,Clay,RED,
"""


def rules_from(places="name,capacity\nClay,3\nFilm,3", **options):
    files = BytesIO(CHOICES.encode()), BytesIO(places.encode())
    market = pw.read(files[0], capacities=files[1], choice_columns=["B:C"], **options)
    return stored_rules(unwrap(market))


def test_friends_are_whom_each_named():
    assert rules_from(friend_columns=["Pal"]) == {"friends": {"Ann": ["Bo"], "Cy": ["Ann", "Di"]}}


def test_a_team_is_linked_whatever_its_letter_case_and_a_blank_is_no_team():
    rules = rules_from(team_column="Squad", ignore_columns=["Pal"])
    assert rules == {"together": [["Ann", "Bo"], ["Bo", "Ed"]]}


@pytest.mark.parametrize(
    ("headings", "clay", "film", "offered"),
    [
        ("When", "2", '"1, 3"', {"Clay": [2], "Film": [1, 3]}),
        ("When", "Period 1-3", "2nd and 4th", {"Clay": [1, 2, 3], "Film": [2, 4]}),
        ("When", "", "none", {"Film": []}),
        ("When", "1\nClay,3,3", "2", {"Clay": [1, 3], "Film": [2]}),
        ("P1,P2", "yes,no", "x,X", {"Clay": [1], "Film": [1, 2]}),
        ("P1,P2", "1,0", "1,1", {"Clay": [1], "Film": [1, 2]}),
        ("P1,P2", "1,", "2,3", {"Clay": {"1": 1}, "Film": {"1": 2, "2": 3}}),
        ("P1,P2", "1,2", "1,3", {"Clay": {"1": 1, "2": 2}, "Film": {"1": 1, "2": 3}}),
        ("P3,P2", "yes,no", "no,yes", {"Clay": [3], "Film": [2]}),
        ("9 am,2 pm", "yes,no", "no,yes", {"Clay": [1], "Film": [2]}),
    ],
)
def test_slots_are_read_from_one_column_or_from_one_each(headings, clay, film, offered):
    places = f"name,capacity,{headings}\nClay,3,{clay}\nFilm,3,{film}"
    rules = rules_from(places, offered_columns=headings.split(","), ignore_columns=["Pal", "Squad"])
    assert rules == {"offered": offered}


def test_only_the_places_marked_may_close():
    places = "name,capacity,minimum,Extra\nClay,3,2,Yes\nFilm,3,2,"
    assert rules_from(places, optional_column="Extra", ignore_columns=["Pal"])["may_close"] == [
        "Clay"
    ]


@pytest.mark.parametrize(
    ("headings", "cells", "option", "said"),
    [
        ("When", "morning", "offered_columns", "names no slots"),
        ("When", "0", "offered_columns", "names no slots"),
        ("When", "9:00", "offered_columns", "names no slots"),
        ("P1,P2", "yes,perhaps", "offered_columns", "does not say if it runs"),
        ("Extra", "perhaps", "optional_column", "does not say if it may close"),
    ],
)
def test_a_cell_that_is_not_understood_is_placed(headings, cells, option, said):
    places = f"name,capacity,{headings}\nClay,3,{cells}\nFilm,3,{cells}"
    columns = headings.split(",") if option.endswith("s") else headings
    with pytest.raises(pw.InputError, match=said) as caught:
        rules_from(places, **{option: columns}, ignore_columns=["Pal", "Squad"])
    problem = caught.value.problems[0]
    assert (problem.row, problem.column) == (2, headings.split(",")[-1])
