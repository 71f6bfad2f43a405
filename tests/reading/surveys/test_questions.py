"""Where a file can be read in two ways, the question offers readings that work."""

# ruff: noqa: E501

import shlex

import pytest
from survey_files import as_workbook, notes, problems, read, refusal, rules, seats, wishes

from pairwell import InputError
from pairwell.cli import main
from pairwell.reading.options import merged
from pairwell.reading.questions import Question

ROWS = [
    "Oda,Clay,Kites,Owls",
    "Pim,Kites,Owls,Clay",
    "Runa,Owls,Clay,Kites",
    "Sefa,Clay,Owls,Kites",
]
PLAIN = "\n".join(["Name,Choice 1,Choice 2,Choice 3", *ROWS])
ODA = "Clay > Kites > Owls"


def beside(text, *columns):
    """Add columns, each as its heading and its cells."""
    return "\n".join(map(",".join, zip(text.split("\n"), *columns, strict=True)))


def offered(*files, **options):
    """Return the markets that the offers lead to."""
    (question,) = problems(*files, **options)
    assert isinstance(question, Question)
    assert 1 <= len(question.offers) <= 3
    markets = []
    for offer in question.offers:
        try:
            markets.append(read(*files, **merged(options, offer.options)))
        except InputError:
            markets += offered(*files, **merged(options, offer.options))
    return markets


DOUBTFUL = {
    "a question about a partner": beside(PLAIN, ["Partner", "Pim", "Oda", "", ""]),
    "two partners": beside(PLAIN, ["Friend 1,Friend 2", "Pim,Runa", "Oda,Runa", "Oda,Pim", "Oda,"]),
    "a second list": beside(
        PLAIN, ["Trip choice 1,Trip choice 2", "Zoo,Sea", "Sea,Zoo", "Zoo,", "Sea,"]
    ),
    "a further column of the same things": beside(
        PLAIN + "\nTove,Maps,Clay,Owls", ["Muu", "Maps", "Maps", "Maps", "", "Kites"]
    ),
    "commas in changing order": 'Name,Preferences\nOda,"Clay, Kites, Owls"\nPim,"Kites, Clay"\nRuna,"Owls, Clay"',
    "a list beside last time's outcome": 'Name,Clubs in order,Got\nOda,"Clay, Kites, Owls",Maps\nPim,"Kites, Maps",Clay\nRuna,"Owls, Clay",Kites',
    "two grids": "Name,Rank AM [Clay],Rank AM [Kites],Rank AM [Owls],Rank PM [Maps],Rank PM [Sea]\nOda,1,2,3,1,2\nPim,2,1,3,2,1",
}


@pytest.mark.parametrize("kind", DOUBTFUL)
def test_one_of_the_offers_is_right(kind):
    assert ODA in [wishes(market)["Oda"] for market in offered(DOUBTFUL[kind])]


@pytest.mark.parametrize(
    "other",
    [
        ["Language 1,Language 2", "Czech,Dutch", "Dutch,Czech", "Czech,", "Dutch,"],
        ["Food preference", "vegan", "fish", "vegan", ""],
        ["Diet (select all that apply)", '"vegan, no nuts"', '"fish, no nuts"', "vegan", "fish"],
        ["Last year's club", "Maps", "Clay", "Owls", ""],
        ["Reason for choice 1,Reason for choice 2", "fun,near", "near,fun", "fun,", "near,"],
        ["Max hours,Year", "3,1", "4,2", "2,1", "3,2"],
    ],
)
def test_other_questions_raise_no_doubt(other):
    assert wishes(read(beside(PLAIN, other)))["Oda"] == ODA


def test_numbers_that_could_be_ranks_or_names():
    text = "Oda,2,3,1\nPim,3,1,2\nRuna,1,2,3\nSefa,2,3,1"
    assert {wishes(market)["Oda"] for market in offered(text, best="low")} == {
        "column D > column B > column C",
        "2 > 3 > 1",
    }
    assert "--layout grid or --layout choices" in refusal(text)
    series = "Nimi,Toive 1,Toive 2\nOda,14,11\nPim,11,12\nRuna,12,14"
    assert wishes(read(series))["Oda"] == "14 > 11"


def test_measurements_are_no_scores():
    text = "Name,Height,Shoe\nOda,160,6\nPim,172,9\nRuna,158,5\nSefa,181,11"
    assert "no choices were found" in refusal(text)


def test_a_wide_table_of_ratings_gets_one_question_and_no_advice_to_drop_rows():
    header = "kuka,pöytä,ketä,tykkäys,into," + ",".join(f"x{n}" for n in range(12))
    rows = [
        f"{a},{a % 2},{b},{(a * b) % 7 + 12},{b + a}" + f",{a}" * 12
        for a in range(1, 7)
        for b in range(1, 7)
        if a != b
    ]
    text = "\n".join([header, *rows])
    assert "--repeated" not in refusal(text)
    assert wishes(offered(text)[0])["1"] == "6 > 5 > 4 > 3 > 2"


def test_a_name_in_two_columns_with_unknown_headings():
    text = (
        "Eesnimi,Perenimi,Soov 1,Soov 2\nOda,Elm,Clay,Owls\nPim,Fir,Owls,Clay\nRuna,Ivy,Clay,Owls"
    )
    assert read(text).sides[0] == ("Oda Elm", "Pim Fir", "Runa Ivy")


@pytest.mark.parametrize("given_as", ["second", "capacities"])
@pytest.mark.parametrize(
    "header", ["Club,Max. pupils,Max. days", "Aihe,Paikkoja,Kertoja", "Club,Places,Room capacity"]
)
def test_a_limit_is_never_passed_over(header, given_as):
    places = {given_as: f"{header}\nClay,2,9\nKites,3,8\nOwls,4,9"}
    if header.endswith("days"):
        assert seats(read(PLAIN, **places)) == {"Clay": 2, "Kites": 3, "Owls": 4}
    else:
        assert {"Clay": 2, "Kites": 3, "Owls": 4} in map(seats, offered(PLAIN, **places))


def test_a_table_whose_names_nobody_chooses():
    staff = "Name,Offers,Student 1,Student 2\nDr Vale,Sea,Oda,Pim\nDr Ash,Zoo,Runa,Oda"
    assert "none could be paired" in refusal(PLAIN, staff)
    assert read(PLAIN, staff, absent="keep").n_edges == 0


@pytest.mark.parametrize("garbled", ["TÃ¶pfern", "T\ufffdpfern", "T?pfern"])
def test_two_options_that_differ_by_garbled_characters(garbled):
    text = f"Name,1st\nOda,Töpfern\nPim,{garbled}\nRuna,{garbled}\nSefa,{garbled}\nTove,Töpfern"
    assert (garbled, "Töpfern") in [(p.typed, p.meant) for p in problems(text)]
    assert read(text, corrections={garbled: "Töpfern"}).sides[1] == ("Töpfern",)


def test_each_sheet_is_offered():
    sheets = {"2025": "Name,Choice\nAnn,Bo\nBo,Ann", "2026": "Name,Choice\nAnn,Cy\nCy,Ann\nBo,Cy"}
    (question,) = problems(as_workbook(sheets))
    assert [(o.sample, o.flags) for o in question.offers] == [
        ("Ann: Bo", "--sheet 2025"),
        ("Ann: Cy", "--sheet 2026"),
    ]


def test_the_flags_for_one_of_two_files_work_on_the_command_line(tmp_path, capsys):
    files = {"a.csv": "Score,Lab,Farm\nAnn,9,4\nBo,2,7", "b.csv": ",Ann,Bo\nLab,1,2\nFarm,2,1"}
    for name, text in files.items():
        (tmp_path / name).write_text(text)
    command = ["solve", *(str(tmp_path / name) for name in files)]
    assert main(command) == 2
    flags = [line.strip() for line in capsys.readouterr().err.split("\n") if "   --" in line]
    assert flags == ["--for 2:best=low", "--best high"]
    assert main([*command, *shlex.split(flags[0])]) == 0
    said = capsys.readouterr().err
    assert said.index("high numbers are good") < said.index("low numbers are good")


def test_faulty_rows_are_skipped_and_counted():
    text = "Name,1st,Capacity\nAnn,Bo,1\nBo,Ann,1\n,Ann,1\nCy,Ann,two\nDi,Bo,1"
    market = read(text, skip_faulty_rows=True)
    assert market.agents == ("Ann", "Bo", "Di")
    assert "Skipped 2 faulty rows of answers.csv: 4 and 5." in notes(market)


@pytest.mark.parametrize(
    ("headings", "places", "chosen"),
    [
        ("Q2_1,Q2_2,Q4_1,Q4_2", None, "Q4_1"),
        ("Status/Day,Status/Boarder,Coach/Wren,Coach/Ivo", None, "Coach/Wren"),
        ("Day,Boarder,Wren,Ivo", "Coach,Capacity\nWren,2\nIvo,2", "Wren"),
    ],
)
def test_ticks_for_two_questions(headings, places, chosen):
    text = f"Name,{headings}\nOda,1,0,1,0\nPim,0,1,0,1\nRuna,1,0,0,1"
    assert chosen in [wishes(market)["Oda"] for market in offered(text, places)]


@pytest.mark.parametrize("headings", ["owner,owner limit", "supervisor,max load", "tutor,Raja"])
def test_a_limit_that_may_be_a_supervisors(headings):
    places = f"project,capacity,{headings}\nClay,2,Vale,3\nKites,2,Vale,3\nOwls,2,Ash,2"
    assert rules(offered(PLAIN, places)[0])["supervisors"]["Vale"]["capacity"] == 3


@pytest.mark.parametrize(
    "text",
    [
        "Name,Project choice,Teammate\nOda,Clay,Pim\nPim,Owls,Oda\nRuna,Clay,Sefa\nSefa,Owls,Runa",
        "Name,Wish,Activity\nOda,,Clay\nPim,,Owls\nRuna,Window seat,Clay\nSefa,,Owls",
    ],
)
def test_two_lone_questions(text):
    assert wishes(offered(text)[0])["Oda"] == "Clay"


def test_commas_under_a_heading_that_speaks_of_an_order():
    text = (
        'Name,Clubs (most preferred first)\nOda,"Clay, Kites"\nPim,"Clay, Owls"\nRuna,"Kites, Owls"'
    )
    assert [wishes(market)["Oda"] for market in offered(text)] == ["Clay > Kites", "Clay = Kites"]
