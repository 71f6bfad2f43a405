"""The same choices under many headings, with names or with ids of several kinds."""

import csv
import io
import random

import pytest

import pairwell as pw

NAMES = ["Ann", "Bo", "Cy", "Di", "Ed", "Flo", "Gil", "Hal"]
POOLS = [
    NAMES,
    [f"S{100 + i}" for i in range(8)],
    list("12345678"),
    [f"00{i}" for i in range(1, 9)],
]
each_pool = pytest.mark.parametrize("people", POOLS, ids=lambda people: people[0])


def table(lists, headings=None):
    text, width = io.StringIO(), max(map(len, lists.values()))
    rows = [[who, *chosen, *[""] * (width - len(chosen))] for who, chosen in lists.items()]
    csv.writer(text).writerows([headings, *rows] if headings else rows)
    return io.BytesIO(text.getvalue().encode())


def choices_among(people):
    chance = random.Random(0)
    return {who: chance.sample([p for p in people if p != who], 3) for who in people}


@each_pool
@pytest.mark.parametrize(
    "headings",
    [
        ["Name", "First", "Second", "Third"],
        ["Name", "Preferences", "", ""],
        ["Participant", "Partner A", "Partner B", "Partner C"],
        ["Imię i nazwisko", "Wybór 1", "Wybór 2", "Wybór 3"],
        ["id", "c1", "c2", "c3"],
        None,
    ],
    ids=str,
)
def test_every_column_of_choices_is_read(people, headings):
    lists = choices_among(people)
    assert pw.read(table(lists, headings)).rankings() == pw.Market.from_rankings(lists).rankings()


@each_pool
def test_a_column_of_people_under_an_unclear_heading_is_asked_about(people):
    with pytest.raises(pw.InputError, match=r'"Next".*--choice-column'):
        pw.read(table(choices_among(people), ["Name", "Best", "Next", "Last"]))


def test_two_files_without_headers_where_one_side_has_numeric_ids():
    chance, projects = random.Random(0), list("ABCD")
    students = {str(number): chance.sample(projects, 3) for number in range(101, 111)}
    ranked = {p: [s for s in reversed(students) if p in students[s]] for p in projects}
    both = pw.Market.from_rankings(students, ranked)
    assert pw.read(table(students), table(ranked)).rankings() == both.rankings()
    alone = pw.Market.from_rankings(students, projects)
    capacities = dict.fromkeys(projects, 3)
    assert pw.read(table(students), capacities=capacities).rankings("a") == alone.rankings("a")


def csv_file(rows):
    return io.BytesIO("\n".join(",".join(map(str, row)) for row in rows).encode())


@each_pool
def test_ratings_whose_chooser_comes_last(people):
    lists = choices_among(people)
    rows = [(rank, whom, who) for who in people for rank, whom in enumerate(lists[who], 1)]
    market = pw.read(csv_file([("rank", "choice", "student"), *rows]))
    assert market.rankings() == pw.Market.from_rankings(lists).rankings()


@each_pool
def test_a_grid_with_the_person_in_the_middle_of_each_question(people):
    lists = choices_among(people)
    headings = ["Name", *(f"How much would you like to work with {p}? (8 = best)" for p in people)]
    rows = [
        [who, *(8 - lists[who].index(p) if p in lists[who] else "" for p in people)]
        for who in people
    ]
    market = pw.read(csv_file([headings, *rows]))
    assert market.rankings() == pw.Market.from_rankings(lists).rankings()
