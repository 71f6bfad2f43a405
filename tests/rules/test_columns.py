"""Rules on columns: how cells are understood, and what bad input is told."""

import pytest

import pairwell as pw
from pairwell.api import unwrap
from pairwell.model.columns import Column

PEOPLE, PLACES = ["Ann", "Bo", "Cy", "Di"], ["Clay", "Kites"]


def workshops(**columns):
    market = pw.Market.from_rankings(dict.fromkeys(PEOPLE, PLACES), PLACES)
    by_name = {
        title: dict(zip(PEOPLE + PLACES, cells, strict=False)) for title, cells in columns.items()
    }
    return market.with_rules(capacity=2, columns=by_name)


@pytest.mark.parametrize(
    ("people", "place", "values"),
    [
        (["Green", "Blue"], "green;  Blue", ("Green", "Blue")),
        (["Year 7", "Year 8"], "Year 7, Year 8, Year 9", ("Year 7", "Year 8", "Year 9")),
        (["Paris", "Rome"], "Paris, Texas", ("Paris, Texas",)),
        (["7", "8", "10"], "7-9", ("7", "8")),
        (["Year 7", "Year 9"], "Years 8 to 9", ("Year 9",)),
        (["Year 7", "Year 9"], "7", ("Year 7",)),
        (["7a", "7b", "8a"], "7", ("7a", "7b")),
        (["7", "8"], "All", ("7", "8")),
        (["All", "Some"], "All", ("All",)),
        (["7", "8"], "7,8", ("7", "8")),
        (["1", "2"], "1,5", ("1,5",)),
        (["7-9", "10-12"], "7-9", ("7-9",)),
    ],
)
def test_a_cell_is_parted_only_where_the_other_cells_say_so(people, place, values):
    cells = [*(people * 2)[:4], place, ""]
    assert Column.of(unwrap(workshops()), "Year", cells).values_of(4) == values


def test_the_two_sides_may_head_their_columns_differently():
    market = workshops(Year=[7, 8, 9, ""], Open=["", "", "", "", "7-8", "9"])
    market = market.with_rules(same=["year=Open"])
    assert dict(pw.stable(market).pairs) == {
        "Ann": "Clay",
        "Bo": "Clay",
        "Cy": "Kites",
        "Di": "Kites",
    }
    assert any('"7-8" is "7" and "8"' in note for note in market.notes)
    assert any("blank for 1 name (Di)" in note for note in market.notes)


@pytest.mark.parametrize(
    ("cells", "order", "first"),
    [
        ([2, 10, 9, ""], "high", {"Bo", "Cy"}),
        (["2,5", "", "3", "1.5"], "low", {"Ann", "Di"}),
        (["13/01/2026 09:00", "02/02/2026", "12/01/2026 10:00", "1/3/26"], "low", {"Ann", "Cy"}),
        (
            ["1/13/2026 1:00 PM", "1/13/2026 11:00 AM", "2/1/2026", "1/13/2026 12:10 AM"],
            "low",
            {"Bo", "Di"},
        ),
        (["Junior", "Senior", "First", "senior"], "Senior > Junior", {"Bo", "Di"}),
    ],
)
@pytest.mark.parametrize("options", [{}, {"break_ties": True}])
def test_priority_serves_people_in_order(cells, order, first, options):
    market = workshops(Turn=cells).with_rules(priority=[f"Turn:{order}"])
    assert {who for who, place in pw.stable(market, **options).pairs if place == "Clay"} == first


def test_a_later_priority_breaks_only_the_ties_that_are_left():
    market = workshops(Year=[9, 8, 8, 8], Turn=[4, 3, 1, 2])
    market = market.with_rules(priority="Year:high").with_rules(priority="Turn:low")
    assert market.rankings()["Clay"] == ["Ann", "Cy", "Di", "Bo"]


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"quota": ["Gendr=F:1+"]}, 'no column "Gendr". Did you mean "Gender"'),
        ({"quota": ["Gender=Femal:1+"]}, 'Did you mean "Female"'),
        ({"quota": ["Gender=Other:1+"]}, 'It has "Female" and "Male"'),
        ({"quota": ["Gender=Male"]}, "has no range"),
        ({"quota": ["Gender=Male:two"]}, '"two" is no range'),
        ({"quota": ["Gender=Male:3-1"]}, "Give the lower first"),
        ({"quota": [pw.Quota("Gender", at=["Ann"])]}, '"Ann" is none'),
        ({"quota": [{"colum": "Gender"}]}, "Give its column"),
        ({"balance": ["Gender:some"]}, "slack"),
        ({"balance": ["Room"]}, "column of the places"),
        ({"priority": ["Gender"]}, "who is first"),
        ({"priority": ["Gender:high"]}, 'like "Gender:Female>Male"'),
        ({"priority": ["Mark:high"]}, '"Di" has "absent" under "Mark", where a number'),
        ({"priority": ["Sent:low"]}, "whether the day or the month"),
        ({"friends": {"Ann": ["Clay"]}}, "is a place"),
        ({"friends": {"Ann": ["Bob"]}}, 'Did you mean "Bo"'),
        ({"if_possible": ["aparts"]}, 'Did you mean "apart"'),
        ({"if_possible": ["without"]}, "no rule that can bend"),
        ({"each": (3, 2)}, "at least 3"),
        ({"each": "many"}, "whole number"),
        ({"offered": {"Clay": [0]}}, "from 1"),
        ({"offered": {"Ann": [1]}}, "is no place"),
        ({"may_close": ["Ann"]}, "is no place"),
        ({"same": ["Gender=Mark"]}, "the same side"),
        ({"columns": {"Age": [7, 8]}}, "Give values by name"),
    ],
)
def test_bad_input_is_told_its_cause_and_way_out(rules, message):
    market = workshops(
        Gender=["Female", "Male", "Female", "Male"],
        Mark=[1, 2, 3, "absent"],
        Sent=["1/2/2026", "2/1/2026", "", ""],
        Room=["", "", "", "", "R1", "R2"],
    )
    with pytest.raises(pw.InputError, match=message):
        market.with_rules(**rules)


def test_text_among_numbers_is_not_balanced_as_a_word():
    market = pw.Market.from_rankings({v: [] for v in range(6)})
    with pytest.raises(pw.InputError, match='"5" has "n/a" under "Skill", where a number'):
        market.with_rules(
            columns={"Skill": dict(enumerate([1, 2, 3, 4, 5, "n/a"]))}, balance="Skill"
        )


def test_an_impossible_quota_gets_the_arithmetic():
    market = pw.Market.from_rankings({v: [] for v in range(20)})
    market = market.with_rules(columns={"SEN": dict.fromkeys(range(7), "Y")}, quota="SEN=Y:2+")
    with pytest.raises(pw.InfeasibleError, match="5 groups need 2 each, but only 7 have SEN = Y"):
        pw.groups(market, 4)


def test_only_places_close():
    lists = {"Ann": ["Kites"], "Bo": ["Clay"], "Cy": ["Clay"]}
    market = pw.Market.from_rankings(lists, PLACES).with_rules(capacity=2, may_close=True)
    market = market.with_rules(minimum={"Ann": 1, "Kites": 2})
    with pytest.raises(pw.InfeasibleError, match="Ann needs 1; Kites needs 2"):
        pw.stable(market)
    assert pw.check(market, [("Bo", "Clay"), ("Cy", "Clay")]).problems == [
        "Ann needs 1, but has 0."
    ]


def test_closing_is_no_remedy_where_there_are_no_places():
    market = pw.Market.from_rankings({"Ann": ["Bo"], "Bo": ["Ann", "Cy"], "Cy": ["Bo"]})
    with pytest.raises(pw.InfeasibleError) as raised:
        pw.stable(market.with_rules(minimum={"Ann": 1, "Cy": 1}))
    assert "close" not in str(raised.value)


def test_a_cell_that_matches_nothing_opposite_gets_a_note():
    market = workshops(Year=[7, 7, 8, 8, "7; 8", "Seniors"]).with_rules(same=["Year"])
    assert [note for note in market.notes if "matches nothing" in note] == [
        '"Seniors" under "Year" (Kites) matches nothing on the other side. Correct it, or leave '
        "the cell blank to allow anyone."
    ]


@pytest.mark.parametrize("seed", range(3))
def test_priority_decides_among_equally_good_ranks_and_schedules(seed):
    places = ["Clay", "Kites", "Judo", "Film"]
    market = pw.Market.from_rankings(dict.fromkeys(PEOPLE, places), places)
    years = dict(zip(PEOPLE, [7, 9, 7, 9], strict=True))
    market = market.with_rules(columns={"Year": years}, priority="Year:high")
    day = [pair for slot in pw.schedule(market, 2, seed=seed).slots for pair in slot.pairs]
    for pairs in pw.best_ranks(market, seed=seed).pairs, day:
        assert {who for who, place in pairs if place in places[:2]} == {"Bo", "Di"}


def test_priority_only_breaks_the_ties_of_a_supervisor_who_ranks():
    supervisors = {"Vale": {"places": PLACES, "ranking": ["Ann", ["Bo", "Cy"], "Di"]}}
    market, priority = workshops(Year=[1, 2, 3, 4]), {"priority": "Year:high"}
    for ruled in (
        market.with_rules(supervisors=supervisors, **priority),
        market.with_rules(**priority).with_rules(supervisors=supervisors),
    ):
        assert ruled.rankings()["Clay"] == ["Ann", "Cy", "Bo", "Di"]
