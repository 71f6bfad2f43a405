"""Nothing stops the reading without lines of flags that lead on, and nonsense always stops it."""

import re
import shlex
from pathlib import Path

import pytest
from survey_files import file, notes, read, refusal, rules, seats, wishes

from pairwell.api import unwrap
from pairwell.api.market import Market
from pairwell.cli import main
from pairwell.reading import why
from pairwell.reading.options import merged
from pairwell.reading.preview import preview

CLUBS = "Name,Year,Choice 1,Choice 2\nOda,7,Clay,Owls\nPim,8,Owls,Clay\nRuna,7,Clay,Owls"
SLIPS = "Name,1st,2nd\nAnn Lee,Bo Wuu,Cy Roy\nBo Wu,Anne Lee,\nCy Roy,Ann Lee,Bo Wu"


def previewed(first, second=None, **options):
    return preview(file(first), file(second, "second.csv"), rule_columns=(), **options)


def markets(first, second=None):
    """Return the market to which each offer leads at once, by its flags."""
    offers = previewed(first, second).offers
    found = {each.flags: previewed(first, second, **merged({}, each.options)) for each in offers}
    return {flags: Market(each.market) for flags, each in found.items() if each.market}


@pytest.mark.parametrize(
    "content",
    [
        SLIPS,
        "Name,1st\nAnn,Bo\nBo,Ann\nAnn,Cy\nCy,Ann\nDi,Bo",
        "Name,1st\nAnn,Bo\nBo,Ann\n,Ann\nCy,Bo",
        "Name,Ann,Bo,Cy\nAnn,,Yes,Maybe\nBo,Maybe,,No\nCy,Maybe,Yes,",
        'Name,1st\nOda,"The ""Tide"""\nPim,"The ""Tide"""\nRuna,"The ""Tide"""\nUlf,"The ""Tide"',
        "Name,Capacity,1st\nAnn,2 or 3,Bo\nBo,1,Ann",
        "Choice 1,Choice 2\nClay,Owls\nOwls,Clay\nClay,Owls\nClay,Kites",
    ],
)
def test_every_line_of_flags_can_be_pasted(content, tmp_path, capsys):
    (path := tmp_path / "answers.csv").write_text(content)
    command = ["convert", str(path), "-o", str(tmp_path / "market.json")]
    assert main(command) == 2
    said = capsys.readouterr().err
    lines = re.findall(r"(?m)^ +(--.*)$", said)
    assert said.rstrip().endswith(lines[-1])
    assert [main([*command, *shlex.split(line)]) for line in lines] == [0] * len(lines)


def test_suggestions_are_accepted_only_where_there_is_just_one():
    market = read(SLIPS, accept_suggestions=True)
    assert wishes(market)["Ann Lee"] == "Bo Wu > Cy Roy"
    assert '"Anne Lee" as "Ann Lee"' in notes(market)
    two = "Name,1st\nBen Alder,Cy Roy\nBen Birch,Cy Ryo\nCy Roy,Ben"
    assert [*previewed(two, accept_suggestions=True).unknown] == ["Ben"]


def test_a_number_in_doubt_is_settled_like_a_name():
    text = "Name,Capacity,1st\nAnn,2 or 3,Bo\nBo,1,Ann"
    assert previewed(text).unknown == {"2 or 3": ("2", "3")}
    assert previewed(text, accept_suggestions=True).market is None
    assert seats(read(text, corrections={"2 or 3": "3"})) == {"Ann": 3}


def test_namesakes_may_be_told_apart_by_another_column():
    rows = [f"{name},7{form},Clay,Owls" for name, form in zip("ABCDEFA", "aaaaaab", strict=True)]
    found = markets("\n".join(["Name,Class,1st,2nd", *rows]))
    assert {flags: len(market.sides[0]) for flags, market in found.items()} == {
        "--repeated last": 6,
        "--name-column Name --name-column Class": 7,
        "--repeated first": 6,
    }


def test_answers_without_names_may_be_numbered():
    text = "Timestamp,Choice 1,Choice 2\n2031-03-01,Clay,Owls\n2031-03-02,Owls,Clay"
    assert wishes(markets(text)["--numbered-from 1"], "a") == {
        "1": "Clay > Owls",
        "2": "Owls > Clay",
    }


def test_a_grid_without_names_may_be_numbered():
    rows = ["1,2,3", "2,1,3", "1,3,2", "3,1,2", "2,3,1", "1,2,3"]
    text = "\n".join(["Rank [Clay],Rank [Owls],Rank [Maps]", *rows])
    assert wishes(markets(text)["--numbered-from 1"])["2"] == "Owls > Clay > Maps"


def test_lists_of_places_down_the_columns():
    text = "Oda,Pim,Runa,Sefa,Ulf\nClay,Clay,Owls,Maps,Clay\nOwls,Maps,Clay,Owls,Maps"
    assert wishes(markets(text)["--transposed"])["Sefa"] == "Maps > Owls"


def test_places_in_words_under_each_option():
    rows = [
        "Oda,2nd choice,1st choice,",
        "Pim,,2nd choice,1st choice",
        "Ulf,1st choice,,2nd choice",
    ]
    text = "\n".join(["Name,Pick [Clay],Pick [Owls],Pick [Maps]", *rows])
    assert wishes(read(text))["Oda"] == "Owls > Clay"


def test_ranks_beside_99_for_the_rest_are_no_scores():
    text = "Name,A1,B2,C3,D4,E5\nOda,1,2,99,99,99\nPim,99,99,2,1,99\nUlf,99,1,99,99,2"
    assert "--best low" in refusal(text, layout="grid")


def test_lists_of_numbers_down_the_columns():
    text = "1,2,3,4,5,6\n11,12,11,13,11,12\n12,11,13,11,12,13\n13,13,12,12,13,11"
    assert wishes(read(text), "a")["4"] == "13 > 11 > 12"


def test_names_joined_by_and_are_parted_before_their_spelling_is_judged():
    text = "Name,Friends\nAnn Lee,Bo Wu and Cy Ryo and Di Ng\nBo Wu,Ann Lee\nCy Roy,Bo Wu\nDi Ng,"
    assert previewed(text).unknown == {"Cy Ryo": ("Cy Roy",)}
    assert wishes(read(text, accept_suggestions=True))["Ann Lee"] == "Bo Wu = Cy Roy = Di Ng"


def test_a_title_keeps_its_commas_if_its_pieces_never_stand_apart():
    cells = ["Law, Ethics, Zoo", "Law, Ethics", "Art, Law, Ethics", "Art, Zoo", "Zoo"]
    rows = (f'P{n},"{cell}"' for n, cell in enumerate(cells))
    assert {*read("\n".join(["Name,Select all that apply", *rows])).sides[1]} == {
        "Law, Ethics",
        "Art",
        "Zoo",
    }


def test_names_come_out_as_the_class_list_spells_them():
    market = read("Name,1st\nann lee,BO WU\nbo wu,Ann lee", roster=["Bo Wu", "Ann Lee"])
    assert market.agents == ("Ann Lee", "Bo Wu")


@pytest.mark.parametrize(
    ("columns", "flags"),
    [
        (["Vuosi", "7-8", "8"], "--same Year=Vuosi"),
        (["Open to", '"7, 8"', "8"], '--same "Year=Open to"'),
        (["Aamu,Ilta", "yes,no", "yes,yes"], "--offered-column Aamu --offered-column Ilta"),
        (["Vähintään", "2", "0"], "--minimum-column Vähintään"),
    ],
)
def test_a_column_of_the_places_that_could_be_a_rule_is_asked_about(columns, flags):
    places = "\n".join(
        map(",".join, zip(["Club,Capacity", "Clay,3", "Owls,2"], columns, strict=True))
    )
    offers = previewed(CLUBS, places).offers
    assert shlex.split(flags) in [shlex.split(offer.flags) for offer in offers]
    (ignoring,) = (offer for offer in offers if "ignore" in offer.flags)
    assert previewed(CLUBS, places, **ignoring.options).market


def test_a_column_that_a_rule_names_is_no_choice_and_no_doubt():
    places = "Club,Capacity,Open to\nClay,3,7-8\nOwls,2,8"
    assert preview(file(CLUBS), file(places, "b"), rule_columns=["Year", "Open to"]).market
    market = read(CLUBS, places)  # whose rules may still be to come
    assert unwrap(market).columns["Open to"][-2:] == ["7-8", "8"]
    assert 'Not used in second.csv: "Open to"' in notes(market)
    text = "Name,Lead,Second\nOda,1,2\nPim,2,1\nRuna,1,1"
    found = preview(file(text), rule_columns=["Lead", "Second"], needs_choices=False)
    assert (found.layout, [*found.market.columns]) == ("list", ["Lead", "Second"])


def test_slots_and_optional_places_go_by_their_headings():
    places = "Club,Capacity,Min,Optional,Period 1,Period 2\nClay,3,1,no,3,0\nOwls,2,1,yes,2,2"
    found = rules(read(CLUBS, places))
    assert (found["may_close"], "Clay" in found["offered"]) == (["Owls"], True)


def test_a_friend_beside_the_choices_of_places():
    friends = ["Friend you would like to work with", "Pim", "Oda", "Oda"]
    text = "\n".join(map(",".join, zip(CLUBS.split("\n"), friends, strict=True)))
    first, *_ = markets(text).values()
    assert wishes(first)["Oda"] == "Clay > Owls"
    assert rules(first)["friends"]["Runa"] == ["Oda"]


def test_a_person_called_cap_is_never_the_capacities_by_a_guess():
    ranks = "Rank,Clay,Owls,Maps\nOda,1,2,3\nPim,2,1,3\nCap,3,1,2"
    assert wishes(read(ranks))["Cap"] == "Owls > Maps > Clay"
    assert seats(read(ranks, row_roles={4: "capacity"})) == {"Clay": 3, "Maps": 2}
    scores = "Score,Clay,Owls\nOda,5,5\nPim,2,4\nRuna,5,4\nCap,3,3"
    assert [*markets(scores)] == ["--row-role 5=capacity", "--row-role 5=answer"]


def test_the_role_of_each_row_is_shown_and_can_be_overridden():
    text = "Status,Name,1st\nSurvey Preview,Zed,Ann\nIP Address,Ann,Bo\nIP Address,Bo,Ann"
    assert previewed(text).rows == {"answers.csv": {2: "preview"}}
    assert read(text, row_roles={2: "answer", 4: "ignore"}, absent="drop").agents == ("Zed", "Ann")
    assert "only a matrix" in refusal(text, row_roles={3: "capacity"})


def test_nonsense_is_refused():
    def said(*files, **options):
        return str(previewed(*files, **options).question)

    assert "choose themselves" in said("Name,Choice\nAnn,Ann\nBo,Bo\nCy,Cy\nDi,Ann")
    circle = [f"P{n},P{(n + 1) % 12},P{(n + 2) % 12}" for n in range(12)]
    assert "--unlisted last" in said("\n".join(["Name,1st,2nd", *circle]))
    clubs = "Name,1st,2nd\nOda,Clay,Owls\nPim,Maps,Kites\nRuna,Bells,Owls"
    assert "not among the names" in said(clubs, "Club,Capacity\nClay,2\nJudo,2\nYoga,2")


def test_an_encoding_that_is_not_recognised_is_asked_about():
    rare = "Name,Choice\n鑫犇鄺,翀婕喆\n翀婕喆,鑫犇鄺\n侖彧昶,鑫犇鄺".encode("big5", "ignore")
    found = markets(rare)["--encoding big5"]
    assert rare.decode("big5").split()[1].split(",")[0] in found.agents
    usual = "Name,Choice\n陳志明,林淑芬\n林淑芬,陳志明".encode("big5")
    assert read(usual).agents == ("陳志明", "林淑芬")


def test_a_developer_sees_the_best_readings_term_by_term(capsys):
    why.main([str(Path(__file__).parent / "forms" / "grid.csv"), "best=low"])
    shown = capsys.readouterr().out
    assert re.search(
        r"the choices\n +\+\d+\.\d  --layout grid.*\n(.*\n)*? +\+2\.5  one scale", shown
    )


FRIENDS = """Pupil,First choice,Second choice,Friend you would like to be with
Oda,Clay,Owls,Pim
Pim,Owls,Clay,Oda
Runa,Clay,Owls,
Sven,Clay,Owls,Runa"""


def test_a_friend_is_no_third_choice_of_a_place():
    places = "Club,Capacity\nClay,2\nOwls,2"
    for given in ({"second": places}, {"capacities": file(places, "places.csv")}):
        offers = previewed(FRIENDS, **given).offers
        assert offers[0].flags == '--friend-column "Friend you would like to be with"'


def test_someone_unwanted_is_no_second_friend():
    text = FRIENDS.replace("with\n", "with,Anyone you would rather not be with?\n")
    offer = previewed(text.replace("Clay,Oda", "Clay,Oda,Sven")).offers[0]
    assert offer.flags == '--friend-column "Friend you would like to be with"'


@pytest.mark.parametrize(("cells", "is_used"), [(("1-2", "2"), True), (("9-11", "13-15"), False)])
def test_a_range_of_periods_is_used_but_not_hours(cells, is_used):
    places = "Club,Capacity,Period\nClay,2,{}\nOwls,2,{}".format(*cells)
    said = " ".join(read(CLUBS, capacities=file(places, "places.csv")).notes)
    assert ('the slots in which each runs in "Period"' in said) == is_used


def test_someone_to_avoid_beside_choices_of_places_is_kept_apart():
    text = FRIENDS.replace(
        "Friend you would like to be with", "Anyone you would rather not be with?"
    )
    market = read(text)
    assert "2 pairs will be kept apart." in market.notes
    assert "apart" in str(rules(market)).lower()
    assert "Runa" in refusal(text.replace("Owls,Runa", "Owls,Runna"))


def test_requests_on_the_roster_are_applied():
    roster = "Name,Keep apart from\nSven,\nPim,Oda\nOda,\nRuna,"
    pool = "Name,First choice\nOda,Pim\nPim,Oda\nRuna,Sven\nSven,Runa"
    assert unwrap(read(pool)).graph.a.size == 2
    assert unwrap(read(pool, roster=file(roster, "list.csv"))).graph.a.size == 1
    assert "Give a class list with --roster" in refusal(pool, roster)
    assert "1 pair will be kept apart." in read(CLUBS, roster=file(roster, "list.csv")).notes


def test_periods_are_used_where_they_cannot_be_a_count():
    said = notes(read(CLUBS, capacities='Club,Capacity,Periods\nClay,2,"1, 2"\nOwls,2,2'))
    assert 'the slots in which each runs in "Periods"' in said


def test_a_roster_may_put_the_surname_first():
    roster = 'Name\n"Lee, Ann"\n"Wu, Bo"\n"Roy, Cy"'
    market = read("Name,Choice\nAnn Lee,Bo Wu\nBo Wu,Cy Roy", roster=file(roster, "list.csv"))
    assert market.agents == ("Lee, Ann", "Wu, Bo", "Roy, Cy")


def test_year_9_answers_to_9():
    pupils = re.sub(r",(\d),", r",Year \1,", CLUBS)
    offers = previewed(pupils, 'Club,Capacity,Open to\nClay,2,"7, 8"\nOwls,2,8').offers
    assert offers[0].flags == '--same "Year=Open to"'


@pytest.mark.parametrize("names", [("", "", ""), ("Oda", "Pim", "Runa")])
def test_an_anonymous_form_is_not_one_person(names):
    rows = (
        f"{n},2026-09-03 13:0{n},2026-09-03 13:1{n},anonymous,{name},Clay;Owls;Bells;"
        for n, name in enumerate(names, 1)
    )
    text = "\n".join(["ID,Start time,Completion time,Email,Name,Rank the clubs", *rows])
    assert read(text).agents[:3] == (names if all(names) else ("1", "2", "3"))
