"""Made-up exports in which people choose among themselves."""

# ruff: noqa: E501

import json
from pathlib import Path

import pytest
from survey_files import notes, problems, read, refusal, seats, wishes

import pairwell as pw
from pairwell.api import unwrap

FORMS = Path(__file__).parent / "forms"
THREE = {"Ann Lee": "Bo Wu > Cy Roy", "Bo Wu": "Cy Roy > Ann Lee", "Cy Roy": "Ann Lee"}
NUMBERED = {"1": "2 > 3", "2": "3 > 1", "3": "1"}


@pytest.mark.parametrize("name", sorted(f.name for f in FORMS.iterdir() if f.suffix != ".json"))
def test_sample_form_needs_no_options(name):
    market = pw.read(FORMS / name)
    assert market.rankings() == json.loads((FORMS / "expected.json").read_bytes()) | {
        "Dev Patel": []
    }
    assert market.sides is None
    assert market.notes[0].startswith(f"Read {FORMS / name} as ")


@pytest.mark.parametrize(
    ("name", "first", "second"),
    [
        ("Name", "Choice 1", "Choice 2"),
        ("Your full name", "Who is your 1st choice?", "Who is your 2nd choice?"),
        ("Wie heißt du?", "Erstwunsch", "Zweitwunsch"),
        ("Name", "1. Wahl", "2. Wahl"),
        ("Votre nom", "1er vœu", "2e vœu"),
        ("Qui êtes-vous ?", "Premier choix", "Deuxième choix"),
        ("¿Cómo te llamas?", "Primera opción", "Segunda opción"),
        ("姓名", "第一志愿", "第二志愿"),
        ("氏名", "第1希望", "第2希望"),
        ("Кто вы?", "Первый выбор", "Второй выбор"),
        ("Kuka olet", "Toive 1", "Toive 2"),
        ("Q1", "Q2_1", "Q2_2"),
        ("7. Name", "9. First choice", "8. Second choice"),
        ("Name", "Top pick", "Second pick"),
        ("Name", "First choice (do not pick yourself)", "Second choice if the first is not free"),
        ("Name", "Rank your friends [1st choice]", "Rank your friends [2nd choice]"),
        ("Roommate", "Pref #9", "Pref #10"),
        ("Name", "Name of first choice", "Name of second choice"),
        ("Your\nname", "Choice\xa01", "Choice\n2"),
    ],
)
@pytest.mark.parametrize("order", [(0, 1, 2, 3), (3, 0, 2, 1), (2, 1, 3, 0)])
def test_headings_in_other_words_and_orders(name, first, second, order):
    rows = [
        [f'"{name}"', f'"{first}"', f'"{second}"', "Year"],
        ["Ann Lee", "Bo Wu", "Cy Roy", "1"],
        ["Bo Wu", "Cy Roy", "Ann Lee", "2"],
        ["Cy Roy", "Ann Lee", "", "3"],
    ]
    text = "\n".join(",".join(row[column] for column in order) for row in rows)
    assert wishes(read(text.encode())) == THREE


EXPORTS = {
    "headings that say nothing": """
        Aikaleima,Kuka olet,Ensimmäinen toive,Toinen toive,Muuta
        1.9.2026 klo 8.05,Ann Lee,Bo Wu,Cy Roy,kiitos
        1.9.2026 klo 8.06,Bo Wu,Cy Roy,Ann Lee,
        1.9.2026 klo 8.07,Cy Roy,Ann Lee,,ei""",
    "a backup without a number": """
        Name,First choice,Backup
        Ann Lee,Bo Wu,Cy Roy
        Bo Wu,Cy Roy,Ann Lee
        Cy Roy,Ann Lee,""",
    "first and last name": """
        Last name,First name,1st,2nd
        Lee,Ann,Bo Wu,"Roy, Cy"
        Wu,Bo,Roy Cy,Ann Lee
        Roy,Cy,Ann Lee,""",
    "a plain Name beside Vorname": """
        Name;Vorname;Wunsch 1;Wunsch 2
        Lee;Ann;Bo Wu;Cy Roy
        Wu;Bo;Cy Roy;Ann Lee
        Roy;Cy;Ann Lee;""",
    "two name columns in unknown words": """
        Eesnimi,Perenimi,Soov 1,Soov 2
        Ann,Lee,Bo Wu,Cy Roy
        Bo,Wu,Cy Roy,Ann Lee
        Cy,Roy,Ann Lee,""",
    "choices by first name": """
        First name,Last name,Choice 1,Choice 2
        Ann,Lee,Bo,Cy
        Bo,Wu,Cy,Ann
        Cy,Roy,Ann,""",
    "choices by e-mail": """
        Timestamp,Email Address,Name,E-mail of your first choice,E-mail of your second choice
        9/1/2026 8:00:00,al@example.org,Ann Lee,BW@example.org,cr@example.org
        9/1/2026 8:00:00,bw@example.org,Bo Wu,cr@example.org,al@example.org
        9/1/2026 8:00:00,cr@example.org,Cy Roy,al@example.org,""",
    "choices by id": """
        Name,Student ID,Year,Choice 1,Choice 2
        Ann Lee,1,2,2.0,3
        Bo Wu,2,3,3,1
        Cy Roy,3,1,1,0""",
    "choices by an id in unknown words": """
        Tunnus,Nimi,Toive 1,Toive 2
        101,Ann Lee,102,103
        102,Bo Wu,103,101
        103,Cy Roy,101,""",
    "a menu that adds the address": """
        Email,Name,Choice 1,Choice 2
        al@example.org,Ann Lee,Bo Wu (bw@example.org),Cy Roy (cr@example.org)
        bw@example.org,Bo Wu,Cy Roy (cr@example.org),Ann Lee (al@example.org)
        cr@example.org,Cy Roy,Ann Lee (al@example.org),""",
    "anonymous Microsoft Forms": """
        Id,Start time,Completion time,Email,Name,Last modified time,Your name,Rank your partners
        1,9/2/26 9:00,9/2/26 9:04,anonymous,,,Ann Lee,Bo Wu;Cy Roy;
        2,9/2/26 9:00,9/2/26 9:04,anonymous,,,Bo Wu,Cy Roy;Ann Lee;
        3,9/2/26 9:00,9/2/26 9:04,anonymous,,,Cy Roy,Ann Lee;""",
    "commas under a heading that asks for an order": """
        Name,List your partners in order of preference
        Ann Lee,"Bo Wu, Cy Roy"
        Bo Wu,"Cy Roy, Ann Lee"
        Cy Roy,Ann Lee""",
    "a numbered list in one cell": 'Name,Partners\nAnn Lee,"1. Bo Wu\n2. Cy Roy"\n'
    'Bo Wu,"1. Cy Roy\n2. Ann Lee"\nCy Roy,1. Ann Lee',
    "ways of saying nobody": """
        Name,Choice 1,Choice 2,Choice 3
        Ann Lee,Bo Wu,Cy Roy,N/A
        Bo Wu,Cy Roy,Ann Lee,-
        Cy Roy,Ann Lee,None,no preference""",
    "another column of names": """
        Name,Current roommate,Choice 1,Choice 2,Comments
        Ann Lee,Cy Roy,Bo Wu,Cy Roy,
        Bo Wu,,Cy Roy,Ann Lee,Ann Lee
        Cy Roy,Ann Lee,Ann Lee,,see you""",
    "a scale beside the choices": """
        Name,About you [Tidy],About you [Early riser],Choice 1,Choice 2,How many hours can you take off?
        Ann Lee,1,2,Bo Wu,Cy Roy,4
        Bo Wu,2,1,Cy Roy,Ann Lee,5
        Cy Roy,5,5,Ann Lee,,6""",
    "only question numbers": """
        Q1,Q2,Q3,Q4,Q5
        Ann Lee,Physics,Bo Wu,Cy Roy,thanks
        Bo Wu,Law,Cy Roy,Ann Lee,
        Cy Roy,Law,Ann Lee,,great""",
    "a row counter": """
        ,name,first,second
        0,Ann Lee,Bo Wu,Cy Roy
        1,Bo Wu,Cy Roy,Ann Lee
        2,Cy Roy,Ann Lee,""",
    "a heading for only the first choice": """
        Name,Choices
        Ann Lee,Bo Wu,Cy Roy
        Bo Wu,Cy Roy,Ann Lee
        Cy Roy,Ann Lee""",
    "titles, a margin and a repeated header": """
        ,Room choices,,
        ,Exported,2026-09-01,

        ,Name,Choice 1,Choice 2
        ,Ann Lee,Bo Wu,Cy Roy
        ,,,
        ,Name,Choice 1,Choice 2
        ,Bo Wu,Cy Roy,Ann Lee
        ,Cy Roy,Ann Lee,""",
    "no header, shortest row first": "Cy Roy,Ann Lee\nAnn Lee,Bo Wu,Cy Roy\nBo Wu,Cy Roy,Ann Lee",
    "no header, one cell": "Ann Lee,Bo Wu;Cy Roy\nBo Wu,Cy Roy;Ann Lee\nCy Roy,Ann Lee",
    "a list down each column": """
        ,Ann Lee,Bo Wu,Cy Roy
        1st,Bo Wu,Cy Roy,Ann Lee
        2nd,Cy Roy,Ann Lee,""",
    "grid in unknown words": """
        Aika,Kuka,Järjestä [Ann Lee],Järjestä [Bo Wu],Järjestä [Cy Roy]
        2026-09-01,Ann Lee,,1,2
        2026-09-01,Bo Wu,2,,1
        2026-09-01,Cy Roy,1,,""",
    "grid of words": """
        Name,Partner [Cy Roy],Partner [Bo Wu],Partner [Ann Lee]
        Ann Lee,Second choice,First choice,
        Bo Wu,#1,,Second choice
        Cy Roy,,N/A,First choice""",
    "grid in Chinese": """
        姓名,请选择 [Ann Lee],请选择 [Bo Wu],请选择 [Cy Roy]
        Ann Lee,,第一,第二
        Bo Wu,第二,,第一
        Cy Roy,第一,,""",
    "names within the questions": """
        Name,How do you rate Ann Lee?,How do you rate Bo Wu?,How do you rate Cy Roy?,Age
        Ann Lee,,5,4,20
        Bo Wu,2,,3,21
        Cy Roy,1,,,22""",
    "a scale that says which end is best": """
        Name,Rate them (1 = best) [Ann Lee],Rate them (1 = best) [Bo Wu],Rate them (1 = best) [Cy Roy]
        Ann Lee,,1,4
        Bo Wu,5,,3
        Cy Roy,2,,""",
    "a second grid about something else": """
        Name,Do you know [Ann Lee],Do you know [Bo Wu],Rank [Ann Lee],Rank [Bo Wu],Rank [Cy Roy]
        Ann Lee,,5,,1,2
        Bo Wu,5,,2,,1
        Cy Roy,1,3,1,,""",
    "SurveyMonkey": """
        Respondent ID,Collector ID,Start Date,Your name,Rank your partners,,
        ,,,Open-Ended Response,Ann Lee,Bo Wu,Cy Roy
        1181,42,09/01/2026 08:00:00 AM,Ann Lee,,1,2
        1182,42,09/01/2026 08:00:00 AM,Bo Wu,2,,1
        1183,42,09/01/2026 08:00:00 AM,Cy Roy,1,,""",
    "Qualtrics with two header rows": """
        StartDate,Q1,Q2_1,Q2_2,Q2_3
        Start Date,Your name,Rank – Ann Lee,Rank - Bo Wu,Rank - Cy Roy
        2026-09-01 08:00:00,Ann Lee,-99,1,2
        2026-09-01 08:00:00,Bo Wu,2,-99,1
        2026-09-01 08:00:00,Cy Roy,1,-99,-99""",
    "0, NA and blank in a matrix": """
        Rank,Ann Lee,Bo Wu,Cy Roy
        Ann Lee,0,1,2
        Bo Wu,2,NA,1
        Cy Roy,1,0,""",
    "names after the matrix": "Cy Roy,Bo Wu,Ann Lee,Rank\n2,1,NaN,Ann Lee\n1,,2,Bo Wu\n,,1,Cy Roy",
    "a title and a footer, but no header": """
        Room choices,,
        Autumn,,

        Ann Lee,Bo Wu,Cy Roy
        Bo Wu,Cy Roy,Ann Lee
        Cy Roy,Ann Lee,

        Exported on Monday,,""",
    "ranks from 0": "Rank,Ann Lee,Bo Wu,Cy Roy\nAnn Lee,,0,1\nBo Wu,1,,0\nCy Roy,0,,",
    "a matrix with a title and totals": """
        Scores for the autumn
        ,Year,Ann Lee,Bo Wu,Cy Roy,Total
        Ann Lee,1,,3,2,5
        Bo Wu,2,1,,2,3
        Cy Roy,2,3,,,3
        Total,,4,3,4,11""",
    "decimal commas": ";Ann Lee;Bo Wu;Cy Roy\nAnn Lee;;8,5;8,25\nBo Wu;0,5;;1\nCy Roy;3,5;;",
    "numbers too large for ranks": ",Ann Lee,Bo Wu,Cy Roy\nAnn Lee,,90,40\nBo Wu,55,,70\nCy Roy,80,,",
    "rows of ranks, columns in another order": """
        When,Rank,To,From
        2026-09-01,2,Cy Roy,Ann Lee
        2026-09-01,1,Bo Wu,Ann Lee
        2026-09-01,1,Cy Roy,Bo Wu
        2026-09-01,2,Ann Lee,Bo Wu
        2026-09-01,1,Ann Lee,Cy Roy""",
    "rows of ratings in German": """
        Wer;Wen;Punkte
        Ann Lee;Bo Wu;9
        Ann Lee;Cy Roy;2,5
        Bo Wu;Cy Roy;7
        Bo Wu;Ann Lee;1
        Cy Roy;Ann Lee;4
        Cy Roy;Bo Wu;-3""",
    "rows of ratings with no header": """
        Ann Lee,Bo Wu,0.9
        Ann Lee,Cy Roy,0.2
        Bo Wu,Cy Roy,0.7
        Bo Wu,Ann Lee,0.1
        Cy Roy,Ann Lee,0.4""",
    "typed with a title": """
        Room choices, autumn term

        Ann Lee: Bo Wu, Cy Roy
        # Bo wrote in late
        Bo Wu : Cy Roy; Ann Lee
        Cy Roy: Ann Lee.""",
    "typed with arrows": "Ann Lee -> Bo Wu > Cy Roy\nBo Wu -> Cy Roy > Ann Lee\nCy Roy -> Ann Lee",
}


@pytest.mark.parametrize("export", EXPORTS)
def test_export(export):
    market = read(EXPORTS[export])
    assert wishes(market) == THREE
    assert market.sides is None
    assert seats(market) == {}


@pytest.mark.parametrize(
    "text",
    [
        "id,pref1,pref2,year\n1,2,3,1\n2,3,1,1\n3,1,,2",
        "1,2,3\n2,3,1\n3,1",
        "id,1,2\n1,2,3\n2,3,1\n3,1,",
        "Tunnus,Toive 1,Toive 2\n1,2,3\n2,3,1\n3,1,-1",
        "rank,1,2,3\n1.0,,1,2\n2.0,2,,1\n3.0,1,,",
        ",1,2,3\n1,0,0.9,0.5\n2,0.2,0,0.3\n3,0.1,0,0",
        "0,0.9,0.5\n0.2,0,0.3\n0.1,0,0",
        "source,target,rating\n1,2,5\n1,3,4\n2,3,2\n2,1,1\n3,1,1",
        "1: 2 3\n2: 3 1\n3: 1",
        "1 2 3\n2 3 1\n3 1",
    ],
)
def test_numeric_ids(text):
    assert wishes(read(text)) == NUMBERED


@pytest.mark.parametrize(
    "text",
    [
        "Name,Choice\nAnn,Bo\nBo,Ann",
        "Ann,Bo\nBo,Ann",
        "Ann: Bo\nBo: Ann",
        "Ann Bo\nBo Ann",
        ",Ann,Bo\nAnn,,1\nBo,1,",
        "rater,ratee,rating\nAnn,Bo,5\nBo,Ann,3",
        "Wer,Mit wem\nAnn,Bo\nBo,Ann",
    ],
)
def test_two_people_only(text):
    assert wishes(read(text)) == {"Ann": "Bo", "Bo": "Ann"}


def test_commas_in_one_cell_are_a_tie_unless_told_otherwise():
    text = 'Name,Who would you share with?\nAnn,"Bo, Cy"\nBo,"Cy, Ann"\nCy,Ann'
    assert wishes(read(text)) == {"Ann": "Bo = Cy", "Bo": "Ann = Cy", "Cy": "Ann"}
    assert "tied" in notes(read(text))
    assert wishes(read(text, in_cell="ranked"))["Bo"] == "Cy > Ann"


def test_semicolons_under_a_checkbox_question_are_a_tie():
    text = "Name,Partners (select all that apply)\nAnn,Bo;Cy\nBo,Cy;Ann\nCy,Ann"
    assert wishes(read(text))["Ann"] == "Bo = Cy"


def test_names_with_commas_stay_whole():
    text = 'Name,Friends\n"Lee, Ann","Wu, Bo, Roy, Cy"\n"Wu, Bo","Lee, Ann"\n"Roy, Cy","Lee, Ann"'
    assert wishes(read(text))["Lee, Ann"] == "Roy, Cy = Wu, Bo"


def test_several_names_in_one_of_the_choice_columns_are_tied():
    text = 'Name,1st,2nd\nAnn,"Bo, Cy",Di\nBo,Ann,\nCy,Ann,\nDi,Ann,'
    assert wishes(read(text))["Ann"] == "Bo = Cy > Di"


@pytest.mark.parametrize("tie", ["(Bo, Cy)", "[Bo, Cy]", "Bo = Cy"])
def test_typed_ties(tie):
    market = read(f"Ann: {tie}, Di\nBo: Ann\nCy: Ann\nDi: Ann\nEd:")
    assert wishes(market) == {
        "Ann": "Bo = Cy > Di",
        "Bo": "Ann",
        "Cy": "Ann",
        "Di": "Ann",
        "Ed": "",
    }


def test_ticks_in_a_grid_are_a_tie():
    assert wishes(read(",Ann,Bo,Cy\nAnn,,x,x\nBo,x,,\nCy,,x,"))["Ann"] == "Bo = Cy"


def test_float_noise_is_a_tie():
    text = ",Ann,Bo,Cy\nAnn,,0.3,0.30000000000000004\nBo,0.7,,0.1\nCy,0.2,0.21,"
    assert wishes(read(text)) == {"Ann": "Bo = Cy", "Bo": "Ann > Cy", "Cy": "Bo > Ann"}


def test_007_and_a_person_called_na_stay_as_typed():
    market = read("Name,1st,2nd\n007,NA,7\nNA,007,None\n7,007,\nNone,NA,")
    assert wishes(market) == {"007": "NA > 7", "NA": "007 > None", "7": "007", "None": "NA"}


def test_case_spaces_apostrophes_and_unicode_form_do_not_matter():
    text = "Name,Choice\nChloé O'Neil, bo\xa0 WU \nBo Wu,CHLOE\u0301 O’NEIL\u200b"
    assert wishes(read(text)) == {"Chloé O'Neil": "Bo Wu", "Bo Wu": "Chloé O'Neil"}


@pytest.mark.parametrize(
    "heading",
    [
        "Avoid 1",
        "Anyone you would rather not live with?",
        "Auf keinen Fall mit",
        "À éviter",
        "不想同住",
    ],
)
@pytest.mark.parametrize("unlisted", ["refuse", "last"])
def test_avoided_pairs_are_never_possible(heading, unlisted):
    text = (
        f"Name,Choice 1,Choice 2,{heading},Avoid 2\nAnn,Bo,Cy,,\nBo,Ann,Cy,,\nCy,Ann,Bo,Ann,smokers"
    )
    market = read(text, unlisted=unlisted)
    assert market.rankings() == {"Ann": ["Bo"], "Bo": ["Ann", "Cy"], "Cy": ["Bo"]}
    assert '"smokers"' in notes(market)


def test_avoid_column_beside_a_grid():
    market = read("Rank,Ann,Bo,Cy,Avoid\nAnn,,1,2,\nBo,1,,,\nCy,1,,,Ann")
    assert market.rankings() == {"Ann": ["Bo"], "Bo": ["Ann"], "Cy": []}


def test_misspelt_name_to_avoid_is_an_error():
    assert 'Did you mean "Ann Lee"' in refusal(
        "Name,Choice,Avoid\nAnn Lee,Bo,\nBo,Ann Lee,Anne Lee"
    )


def test_column_of_names_with_an_unclear_purpose_is_asked_about():
    text = "Nimi,Toive 1,Toive 2,Ei ainakaan\nAnn,Bo,Cy,\nBo,Ann,,Cy\nCy,Bo,Ann,"
    (problem,) = problems(text)
    assert problem.column == "Ei ainakaan"
    assert read(text, avoid_columns=["Ei ainakaan"]).rankings()["Cy"] == ["Ann"]
    assert wishes(read(text, choice_columns=["C", "Toive 1"]))["Ann"] == "Cy > Bo"


def test_someone_chosen_who_never_answered_stays_unmatched():
    text = "Name,1st,2nd\nAnn Lee,Zed Fox,Bo Wu\nBo Wu,Ann Lee,zed fox"
    market = read(text)
    assert market.rankings() == {"Ann Lee": ["Bo Wu"], "Bo Wu": ["Ann Lee"], "Zed Fox": []}
    assert "never answered" in notes(market)
    assert read(text, absent="drop").agents == ("Ann Lee", "Bo Wu")


@pytest.mark.parametrize(
    "text",
    [
        "Name,1st,2nd,3rd\nAnn,Wim,Bo,Xia\nBo,Yves,Ann,Zed\nCy,Zed,Xia,Wim",
        "Ann,Wim,Bo,Xia\nBo,Yves,Ann,Zed\nCy,Zed,Xia,Wim",
        "Rank,Wim,Ann,Xia,Bo,Cy,Yves,Zed\nAnn,1,,3,2,,,\nBo,,2,,,,1,3\nCy,3,,2,,,,1",
    ],
)
def test_most_people_never_answered(text):
    market = read(text)
    assert wishes(market) == {
        "Ann": "Wim > Bo > Xia",
        "Bo": "Yves > Ann > Zed",
        "Cy": "Zed > Xia > Wim",
    } | dict.fromkeys(["Wim", "Xia", "Yves", "Zed"], "")
    assert market.sides is None


def test_choice_of_oneself_or_of_one_person_twice_is_set_aside():
    market = read("Name,1st,2nd,3rd\nAnn,Ann,Bo,Cy\nBo,Cy,Ann,Cy\nCy,Ann,,")
    assert wishes(market) == {"Ann": "Bo > Cy", "Bo": "Cy > Ann", "Cy": "Ann"}
    assert "oneself" in notes(market)
    assert "twice" in notes(market)


@pytest.mark.parametrize(
    "typed", ["Jon Smith", "Jhon Smith", "Jöhn Smith", "Smith John", "John", "John S.", "JohnSmith"]
)
def test_near_miss_is_an_error_with_a_way_out(typed):
    text = f"Name,First choice,Second choice\nJohn Smith,Bo Wu,\nBo Wu,Cy,{typed}\nCy,Bo Wu,"
    (problem,) = problems(text)
    assert str(problem).startswith(
        f'answers.csv, row 3, "Second choice": nobody is called "{typed}". Did you mean "John Smith"?'
    )
    assert wishes(read(text, corrections={typed: "john smith"}))["Bo Wu"] == "Cy > John Smith"
    assert wishes(read(text, corrections={typed: None}))["Bo Wu"] == "Cy"
    assert typed in read(text, corrections={typed: typed}).agents
    assert typed in read(text, absent="keep").agents


def test_first_names_alone_are_not_taken_for_a_second_side():
    found = problems("Name,1st\nAnn Lee,Bo\nBo Wu,Ann")
    assert [problem.meant for problem in found] == ["Bo Wu", "Ann Lee"]


def test_numbered_names_are_no_near_misses():
    market = read("Name,1st,2nd\nStudent 11,Student 12,Student 13\nStudent 12,Student 11,")
    assert market.agents == ("Student 11", "Student 12", "Student 13")


def test_misspelling_is_found_among_many():
    rows = [f"Person {i} Smith,Person {i ^ 1} Smith,Other {i}" for i in range(1000)]
    rows[500] = "Person 500 Smith,Person 501 Smiht,Other 500"
    (problem,) = problems("\n".join(["Name,1st,2nd", *rows]))
    assert (problem.row, problem.meant) == (502, "Person 501 Smith")


def test_all_problems_are_reported_at_once():
    found = problems("""
        Name,Choice 1,Choice 2,Capacity
        Ann Lee,Bob Wu,Cy Roy,1
        Bo Wu,Ann Lee,,two
        ,Ann Lee,Bo Wu,1
        Cy Roy,Bo Wu,Anne Lee,1
        Cy Roy,Ann Lee,,1""")
    assert [(problem.row, problem.column) for problem in found] == [
        (2, "Choice 1"),
        (3, "Capacity"),
        (4, "Name"),
        (6, "Name"),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Name,Choice\nAnn,Bo\nBo,Ann\nann,Cy\nCy,Ann",
        """
        Timestamp,Email,Name,Choice
        2026-09-01 08:00,a1@example.org,Ann,Bo
        2026-09-01 08:01,bo@example.org,Bo,Ann
        2026-09-01 08:02,a2@example.org,Ann,Cy
        2026-09-01 08:03,cy@example.org,Cy,Ann""",
    ],
)
def test_two_people_of_one_name(text):
    assert "rows 2 and 4" in refusal(text)
    assert wishes(read(text, repeated="last"))["Ann"] == "Cy"
    assert wishes(read(text, repeated="first"))["Ann"] == "Bo"


def test_ids_tell_two_people_of_one_name_apart():
    market = read("ID,Name,Choice\n11,Ann,13\n12,Ann,11\n13,Bo,12")
    assert wishes(market) == {"Ann (11)": "Bo", "Ann (12)": "Ann (11)", "Bo": "Ann (12)"}
    assert "could mean several" in refusal("ID,Name,Choice\n11,Ann,Bo\n12,Ann,Bo\n13,Bo,Ann")


@pytest.mark.parametrize(
    ("later", "earlier"),
    [
        ("2026/09/01 1:05:00 PM", "2026/09/01 11:00:00 AM"),
        ("10/1/2026 8:00:00", "9/30/2026 9:00:00"),
        ("01.10.2026 08:00", "30.09.2026 09:00"),
        ("2026-09-02T08:00:00Z", "2026-09-01T09:00:00Z"),
    ],
)
def test_later_answer_counts_wherever_its_row_is(later, earlier):
    market = read(f"Timestamp,Name,Choice\n{later},Ann,Bo\n{earlier},Ann,Cy\n{earlier},Bo,Ann")
    assert wishes(market) == {"Ann": "Bo", "Bo": "Ann"}
    assert "Ann (row 2 counts)" in notes(market)


def test_own_name_spelt_in_two_ways_from_one_address():
    text = "Email,Name,Choice\na@x.org,Ann Lee,Bo\nb@x.org,Bo,Ann Lee\na@x.org,Ann Le,Cy"
    assert '--correct "Ann Le=Ann Lee"' in refusal(text)
    assert wishes(read(text, corrections={"Ann Le": "Ann Lee"}))["Ann Lee"] == "Cy"


def test_preview_and_unfinished_rows_are_set_aside():
    text = """
        StartDate,Status,Finished,Name,Choice 1,Choice 2
        2026-09-01 08:00,Survey Preview,True,test,Ann,Bo
        2026-09-01 08:01,IP Address,True,Ann,Bo,Cy
        2026-09-01 08:02,IP Address,False,Ann,Cy,
        2026-09-01 08:03,IP Address,True,Bo,Ann,
        2026-09-01 08:04,IP Address,False,Cy,Ann,
        2026-09-01 08:05,IP Address,False,,,"""
    market = read(text)
    assert wishes(market) == {"Ann": "Bo > Cy", "Bo": "Ann", "Cy": ""}
    assert "row 2." in notes(market)
    assert "rows 4, 6 and 7" in notes(market)
    assert wishes(read(text, keep_unfinished=True))["Cy"] == "Ann"


@pytest.mark.parametrize(
    "text",
    [
        ",Ann,Bo,Cy\nAnn,,1,2\nBo,2,,1\nCy,1,2,",
        "Name,Ann,Bo,Cy\nAnn,,1,2\nBo,5,,3\nCy,4,4,",
        "Who,Whom,Preference\nAnn,Bo,1\nAnn,Cy,2\nBo,Ann,1\nCy,Ann,1",
    ],
)
def test_numbers_that_could_be_ranks_or_scores_are_asked_about(text):
    assert "--best low or --best high" in refusal(text)
    assert wishes(read(text, best="low"))["Ann"] == "Bo > Cy"
    assert wishes(read(text, best="high"))["Ann"] == "Cy > Bo"


def test_word_in_a_matrix_is_an_error_at_its_cell():
    (problem,) = problems("Score,Ann,Bo,Cy\nAnn,,3,great\nBo,2,,1\nCy,1,2,")
    assert (problem.row, problem.column) == (2, "Cy")


def test_misspelt_heading_is_reported_once():
    (problem,) = problems("Rank,Ann Lee,Bob Wu,Cy\nAnn Lee,,1,2\nBo Wu,1,,2\nCy,1,2,")
    assert (problem.row, problem.column, problem.meant) == (1, "Bob Wu", "Bo Wu")


def test_matrix_with_one_column_per_agent():
    scores = "Score,Ann,Bo,Cy\nAnn,,1,5\nBo,9,,\nCy,8,2,"
    assert wishes(read(scores, transposed=True)) == {
        "Ann": "Bo > Cy",
        "Bo": "Cy > Ann",
        "Cy": "Ann",
    }
    ranks = "Rank,A,B,C,D\nA,,1,1,1\nB,1,,2,2\nC,2,2,,3\nD,3,3,3,"
    assert wishes(read(ranks))["A"] == "B > C > D"
    assert "one column per chooser" in notes(read(ranks))
    assert wishes(read(ranks, transposed=False))["A"] == "B = C = D"


@pytest.mark.parametrize(
    "text",
    [
        '"","V1","V2","V3"\n"1",3,1,2\n"2",2,3,1',
        "V1,V2,V3\n3,1,2\n2,3,1",
        "3,1,2\n2,3,1",
        "3,2\n1,3\n2,1",
    ],
)
def test_complete_lists_without_ids(text):
    assert wishes(read(text)) == {"1": "3 > 2", "2": "1 > 3", "3": "2 > 1"}


def test_lists_down_the_columns_keep_the_place_of_a_problem():
    text = "Ann Lee,Bo Wu,Cy\nBo Wu,Cy,Bo Wu\nCy,Anne Lee,"
    (problem,) = problems(text, transposed=True)
    assert (problem.row, problem.column) == (3, "Bo Wu")


def test_pair_needs_both_ratings_positive():
    text = "source,target,rating,time\n1,2,5,1407470400\n2,1,1,1407470401\n1,3,9,1407470402\n3,1,-1,1407470403"
    assert read(text).rankings() == {"1": ["2"], "2": ["1"], "3": []}
    assert read(text, unlisted="last").rankings()["3"] == ["2"]


def test_pair_rated_twice():
    text = "rater,ratee,rating\nAnn,Bo,5\nAnn,Cy,3\nAnn,Bo,1\nBo,Ann,2"
    assert "rows 2 and 4" in refusal(text)
    assert wishes(read(text, repeated="last"))["Ann"] == "Cy > Bo"


def test_rows_of_pairs_without_numbers_are_asked_about():
    text = "Who,Whom\nAnn,Bo\nAnn,Cy\nBo,Cy\nBo,Ann\nCy,Ann"
    assert "--in-cell" in refusal(text)
    assert wishes(read(text, in_cell="ranked"))["Bo"] == "Cy > Ann"


def test_capacities_in_one_pool():
    market = read("Name,How many partners can you take?,1st,2nd\nAnn,2,Bo,Cy\nBo,1,Ann,\nCy,0,Ann,")
    assert seats(market) == {"Ann": 2, "Cy": 0}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Name,Choice 1,Choice 2", "no answers"),
        ("Name,Age\nAnn,20\nBo,21", "no choices"),
        ("Dear all,\nplease find the list attached.", "no choices"),
        ("Ann: Bo\nBo: Ann\nCy: Ann\nDi Ann, Bo", "row 4: this line has no colon"),
    ],
)
def test_file_without_choices(text, cause):
    assert cause in refusal(text)


def test_options_that_name_columns():
    text = "x,y,z\nAnn,Bo,Cy\nBo,Cy,Ann\nCy,Ann,Bo"
    market = read(text, name_column="y", choice_columns=["z", "1"])
    assert wishes(market)["Bo"] == "Cy > Ann"
    assert dict(unwrap(market).read_options) == {"name_column": ["y"], "choice_columns": ["z", "1"]}
    assert 'Did you mean "Choice"' in refusal("Name,Choice\nA,B\nB,A", choice_columns=["Choise"])


@pytest.mark.parametrize(
    "headings",
    [
        "Backup,Preferred partner",
        "Alternative,First choice",
        "Option II,Option I",
        "Backup 1,Choice 1",
    ],
)
def test_the_lesser_choice_may_stand_first(headings):
    market = read(f"Name,{headings}\nAnn,Cy,Bo\nBo,Cy,Ann\nCy,Ann,Bo")
    assert wishes(market) == {"Ann": "Bo > Cy", "Bo": "Ann > Cy", "Cy": "Bo > Ann"}
    assert "from left to right" not in notes(market)


def test_remarks_without_a_heading_are_nobody():
    market = read("Name,1st,\nAnn,Bo,\nBo,Ann,late reply\nCy,Bo,vegetarian", unlisted="last")
    assert market.agents == ("Ann", "Bo", "Cy")
    assert "Not used: column C" in notes(market)


def test_a_numbered_list_in_one_cell():
    market = read('Name,Partners\nAnn,1. Bo 2. Cy\nBo,"1) Cy, 2) Ann"\nCy,1. Ann')
    assert wishes(market) == {"Ann": "Bo > Cy", "Bo": "Cy > Ann", "Cy": "Ann"}


def test_either_or_is_a_tie_and_no_opinion_is_nobody():
    market = read("Name,Partner\nAnn,Bo or Cy\nBo,Ann\nCy,Don't mind")
    assert wishes(market) == {"Ann": "Bo = Cy", "Bo": "Ann", "Cy": ""}


def test_a_failed_formula_is_no_person():
    found = problems("Name,1st\nAnn,Bo\nBo,#REF!\n#NAME?,Ann")
    assert [(problem.row, problem.column) for problem in found] == [(3, "1st"), (4, "Name")]


def test_a_markdown_table():
    market = read("| Name | 1st |\n|:---|---|\n| Ann | Bo |\n| Bo | Ann |")
    assert wishes(market) == {"Ann": "Bo", "Bo": "Ann"}
