"""Made-up exports with two sides, and capacities."""

# ruff: noqa: E501

import pytest
from survey_files import as_workbook, notes, problems, read, refusal, rules, seats, wishes

import pairwell as pw
from pairwell.api import unwrap

STUDENTS = "Student,1st choice,2nd choice\nAnn,Robots,Soil\nBo,Soil,Robots\nCy,Soil,"
PROJECTS = "Project,Capacity,Rank 1,Rank 2,Rank 3\nRobots,1,Bo,Ann,\nSoil,2,Cy,Ann,Bo"
CHOSE = {"Ann": "Robots > Soil", "Bo": "Soil > Robots", "Cy": "Soil"}
RANKED = {"Robots": "Bo > Ann", "Soil": "Cy > Ann > Bo"}
INDIFFERENT = {"Robots": "Ann = Bo", "Soil": "Ann = Bo = Cy"}


def both(market):
    return wishes(market, "a"), wishes(market, "b")


@pytest.mark.parametrize(
    "second",
    [
        PROJECTS,
        "Robots,Bo,Ann\nSoil,Cy,Ann,Bo",
        "Robots,1,Bo,Ann\nSoil,2,Cy,Ann,Bo",
        "Robots: Bo, Ann\nSoil: Cy, Ann, Bo",
        "Rank,Ann,Bo,Cy\nRobots,2,1,\nSoil,2,3,1",
        "Project,Student,Score\nRobots,Bo,9\nRobots,Ann,8\nSoil,Cy,7\nSoil,Ann,6\nSoil,Bo,5",
        "Aihe,Järjestys\nRobots,Bo;Ann\nSoil,Cy;Ann;Bo",
    ],
)
def test_two_files_in_any_layouts(second):
    assert both(read(STUDENTS, second)) == (CHOSE, RANKED)
    assert both(read(second, STUDENTS)) == (RANKED, CHOSE)


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_two_sheets(kind):
    sheets = {
        "Read me": "Fill in both sheets by Friday.",
        "Students": STUDENTS,
        "Projects": PROJECTS,
    }
    market = read(as_workbook(sheets, kind))
    assert both(market) == (CHOSE, RANKED)
    assert seats(market) == {"Soil": 2}
    assert 'Sheets not used: "Read me"' in notes(market)


def test_sheets_that_are_not_two_sides_are_asked_about():
    sheets = {"2025": "Name,Choice\nAnn,Bo\nBo,Ann", "2026": "Name,Choice\nAnn,Cy\nCy,Ann\nBo,Cy"}
    assert "--sheet" in refusal(as_workbook(sheets))
    assert wishes(read(as_workbook(sheets), sheet="2026"))["Ann"] == "Cy"
    assert '"2025" or "2026"' in refusal(as_workbook(sheets), sheet="2027")


def test_class_list_beside_one_pool_is_no_second_side():
    sheets = {"List": "Name\nAnn\nBo\nCy", "Answers": "Name,Choice\nAnn,Bo\nBo,Ann"}
    market = read(as_workbook(sheets))
    assert (market.sides, market.n_edges) == (None, 1)


def test_two_files_as_one_pool():
    first, second = "Name,1st,2nd\nAnn,Bo,Cy\nBo,Ann,", "Name,1st\nCy,Ann"
    assert '"Bo" is on the same side' in refusal(first, second)
    assert read(first, second, two_sided=False).rankings()["Ann"] == ["Bo", "Cy"]


ROLES = {
    "a block per role": """
        Timestamp,Name,Are you a student or a lab?,First lab,Second lab,How many can you take?,First student,Second student,Third student
        9/1/2026 8:00,Soil,Lab,,,2,Cy,Ann,Bo
        9/1/2026 8:00,Ann,Student,Robots,Soil,,,,
        9/1/2026 8:00,Bo,Student,Soil,Robots,,,,
        9/1/2026 8:00,Robots,Lab,,,1,Bo,Ann,
        9/1/2026 8:00,Cy,student,Soil,,,,,""",
    "unknown words": """
        Kuka,Olen,Aihe 1,Aihe 2,Hakija 1,Hakija 2,Hakija 3,Capacity
        Ann,hakija,Robots,Soil,,,,
        Bo,hakija,Soil,Robots,,,,
        Cy,hakija,Soil,,,,,
        Robots,aihe,,,Bo,Ann,,1
        Soil,aihe,,,Cy,Ann,Bo,2""",
    "the same columns for both": """
        Name,Role,Capacity,Choice 1,Choice 2,Choice 3
        Robots,Host,1,Bo,Ann,
        Soil,Host,2,Cy,Ann,Bo
        Ann,Guest,,Robots,Soil,
        Bo,Guest,,Soil,Robots,
        Cy,Guest,,Soil,,""",
    "a grid and a name column per role": """
        I am a,Student name,Rank [Robots],Rank [Soil],Lab name,Places,Order [Ann],Order [Bo],Order [Cy]
        Student,Ann,1,2,,,,,
        Student,Bo,2,1,,,,,
        Student,Cy,,1,,,,,
        Lab,,,,Robots,1,2,1,
        Lab,,,,Soil,2,2,3,1""",
}


@pytest.mark.parametrize("export", ROLES)
def test_role_question(export):
    market = read(ROLES[export])
    assert both(market) == (CHOSE, RANKED)
    assert seats(market) == {"Soil": 2}


def test_sheets_of_one_letter_names_and_their_capacities():
    sheets = {"A": "Name,1st,2nd\nAnn,X,Y\nBo,X,", "B": "Name,1st\nX,Ann\nY,Ann", "C": "X,2\nY,0"}
    assert seats(read(as_workbook(sheets))) == {"X": 2, "Y": 0}
    assert wishes(read(sheets["A"]), "a") == {"Ann": "X > Y", "Bo": "X"}


def test_ids_with_spaces_between_them_are_in_order():
    market = read("Resident,Choices\nr1,h2 h1\nr2,h2", "Hospital,Choices\nh1,r1\nh2,r2 r1")
    assert both(market) == ({"r1": "h2 > h1", "r2": "h2"}, {"h1": "r1", "h2": "r2 > r1"})


def test_project_with_the_name_of_a_student_is_asked_about():
    text = "Name,1st,2nd\nAnn,Art,Music\nBo,Music,Art\nArt,Music,Drama\nCy,Chess,Art"
    assert "--one-pool or --two-sided" in refusal(text)
    assert wishes(read(text, two_sided=True), "b")["Art"] == "Ann = Bo = Cy"


def test_role_that_ranks_nobody():
    market = read("""
        Name,Role,Capacity,Choice 1,Choice 2
        Ann,Mentee,,Robots,Soil
        Bo,Mentee,,Soil,Robots
        Cy,Mentee,,Soil,
        Robots,Mentor,1,,
        Soil,Mentor,2,,""")
    assert both(market) == (CHOSE, INDIFFERENT)


def test_column_of_two_values_that_choices_ignore_is_no_role():
    market = read("Name,Type,Choice\nAnn,Early,Bo\nBo,Early,Ann\nCy,Late,Di\nDi,Late,Cy")
    assert (market.sides, market.n_edges) == (None, 2)


def test_missing_role_is_an_error():
    (problem,) = problems(ROLES["the same columns for both"] + "\n        Di,,,Soil,,")
    assert (problem.row, problem.column) == (7, "Role")


def test_typed_blocks():
    text = "Students:\nAnn: Robots, Soil\nBo: Soil, Robots\nCy: Soil\n\nLabs:\nRobots: Bo, Ann\nSoil: Cy, Ann, Bo"
    assert both(read(text)) == (CHOSE, RANKED)


@pytest.mark.parametrize(
    "text",
    [
        STUDENTS,
        "Ann,Robots,Soil\nBo,Soil,Robots\nCy,Soil",
        "Kuka,Luokka,Toive 1,Toive 2\nAnn,7a,Robots,Soil\nBo,7a,Soil,Robots\nCy,7b,Soil,",
        "Name,Rank the projects\nAnn,Robots;Soil;\nBo,Soil;Robots;\nCy,Soil;",
        "Name,Skill [Python],Skill [R],Rank [Robots],Rank [Soil]\nAnn,1,1,1,2\nBo,3,2,2,1\nCy,5,1,,1",
        "Name,Lunch,Bus,Choice 1,Choice 2\nAnn,yes,no,Robots,Soil\nBo,no,yes,Soil,Robots\nCy,no,yes,Soil,",
        "Name,Food preference,Project 1,Project 2\nAnn,vegan,Robots,Soil\nBo,fish,Soil,Robots\nCy,fish,Soil,",
        "Score,Robots,Soil\nAnn,5,4\nBo,1,2\nCy,0,3",
        "Student,Project,Rank\nAnn,Robots,1\nAnn,Soil,2\nBo,Soil,1\nBo,Robots,2\nCy,Soil,1",
        "Ann: Robots, Soil\nBo: Soil, Robots\nCy: Soil",
    ],
)
def test_side_that_ranks_nobody(text):
    market = read(text)
    assert both(market) == (CHOSE, INDIFFERENT)
    assert unwrap(market).silent_side is not None
    assert seats(read(text, capacities="Soil,2\nRobots,0")) == {"Soil": 2, "Robots": 0}


def test_project_titles_with_commas_stay_whole():
    text = 'Name,1st,2nd\nAnn,"Soil, air and water",Robots\nBo,Robots,"Soil, air and water"'
    assert read(text).sides[1] == ("Soil, air and water", "Robots")


def test_rare_spelling_of_a_project_is_an_error():
    (problem,) = problems(STUDENTS + "\nDi,Robtos,Soil")
    assert (problem.row, problem.meant) == (5, "Robots")
    assert read("Name,1st,2nd\nAnn,Lab A,Lab B\nBo,Lab A,Lab C").n_agents == 5


@pytest.mark.parametrize(
    "capacities",
    [
        "name,capacity\nRobots,0\nSoil,2\nStars,3",
        "Robots,0\nSoil ,2.0\nStars,3",
        "Stars;3\nRobots;0\nSoil;2",
        "Aihe,Paikkoja\nRobots,0\nSoil,2\nStars,3",
        "Places,Supervisor,Project,Year\n0,Dr X,Robots,2026\n2,Dr Y,Soil,2026\n3,Dr Z,Stars,2026",
    ],
)
@pytest.mark.parametrize("given_as", ["file", "second file", "sheet"])
def test_capacities_with_or_without_a_header(capacities, given_as):
    market = {
        "file": lambda: read(STUDENTS, capacities=capacities),
        "second file": lambda: read(STUDENTS, capacities),
        "sheet": lambda: read(as_workbook({"A": STUDENTS, "B": capacities.replace(";", ",")})),
    }[given_as]()
    assert seats(market) == {"Robots": 0, "Soil": 2, "Stars": 3}
    assert both(market) == (CHOSE, INDIFFERENT | {"Stars": ""})


def test_capacities_as_a_python_value_or_a_row():
    assert seats(read(STUDENTS, capacities={"Soil": 2, "Stars": 3})) == {"Soil": 2, "Stars": 3}
    assert seats(read(STUDENTS, PROJECTS, capacities={"Robots": 4})) == {"Robots": 4, "Soil": 2}
    assert seats(read("Rank,Robots,Soil\nAnn,1,2\nBo,2,1\nCapacity,1,5")) == {"Soil": 5}


def test_capacities_repeated_in_rows_of_ratings():
    text = "Student,Project,Rank,Capacity\nAnn,Robots,1,1\nAnn,Soil,2,3\nBo,Soil,1,3\nBo,Robots,2,1"
    assert seats(read(text)) == {"Soil": 3}


def test_choices_by_the_code_of_a_project():
    market = read(
        "Name,Choice 1,Choice 2\nAnn,P1,P2\nBo,P2,P1\nCy,P2,",
        capacities="Code,Project name,Capacity\nP1,Robots,1\nP2,Soil,2",
    )
    assert (wishes(market, "a"), seats(market)) == (CHOSE, {"Soil": 2})


EDGES = "a,b,score_a,score_b\nAnn,Soil,1,1\nBo,Soil,1,2\nBo,Robots,2,1"


def test_capacities_for_other_formats():
    assert seats(read(EDGES, capacities="Soil,2")) == {"Soil": 2}
    assert seats(read(as_workbook({"Edges": EDGES, "Seats": "Soil,2"}))) == {"Soil": 2}
    assert seats(
        read('{"Ann": ["Soil"], "Bo": ["Soil"], "Soil": ["Bo"]}', capacities="Soil,2")
    ) == {"Soil": 2}
    # "Stars" could be another name for Robots, unless that has a capacity of its own.
    assert "--absent keep" in refusal(EDGES, capacities="name,capacity\nSoil,2\nStars,3")
    assert seats(read(EDGES, capacities="Soil,2\nStars,3", absent="keep"))["Stars"] == 3
    market = read(EDGES, capacities="name,capacity\nSoil,2\nStars,3\nRobots,1")
    assert seats(market) == {"Soil": 2, "Stars": 3}
    assert pw.stable(market).size == 2


def test_faults_in_capacities_are_reported_together():
    found = problems(EDGES, capacities="name,capacity\nSoil,two\nRobot,1\nAnn,-1\nBo,1.5\nSoil,")
    assert [(problem.file, problem.row) for problem in found] == [
        ("capacities.csv", r) for r in range(2, 7)
    ]
    assert 'Did you mean "Robots"' in found[1].message
    assert "thousands" in refusal(EDGES, capacities='Soil,"1,000"')


def test_faults_in_the_answers_and_in_the_capacities_are_reported_together():
    found = problems(STUDENTS + "\nDi,Robot,", capacities="name,capacity\nSoil,two\nRobots,1")
    assert [(problem.file, problem.row) for problem in found] == [
        ("answers.csv", 5),
        ("capacities.csv", 2),
    ]


@pytest.mark.parametrize("option", ["capacities", "second"])
def test_lower_quota_is_a_rule_or_ignored(option):
    given = {option: "Project,Min,Max\nRobots,0,1\nSoil,1,2"}
    assert rules(read(STUDENTS, **given)) == {"minimum": {"Soil": 1}}
    market = read(STUDENTS, **given, ignore_lower_quotas=True)
    assert seats(market) == {"Soil": 2}
    assert 'minimums in "Min" were ignored' in notes(market)
    assert not unwrap(market).rules


def test_choice_that_is_not_on_the_list():
    assert '"Soil" is not on the list' in refusal(STUDENTS, "Project\nRobots\nStars")
    assert read(STUDENTS, "Project\nRobots\nStars", absent="drop").n_edges == 2


def test_hospital_that_ranks_someone_who_did_not_apply():
    market = read(STUDENTS, "Project,1st,2nd\nRobots,Cy,Ann\nSoil,Cy,Zed")
    assert market.rankings("b") == {"Robots": ["Ann"], "Soil": ["Cy"]}
    assert market.sides[0] == ("Ann", "Bo", "Cy", "Zed")


@pytest.mark.parametrize("header", ["id,choice 1,choice 2\n", ""])
def test_both_sides_numbered_from_0(header):
    market = read(header + "0,0,1\n1,1,0\n2,1,", header + "0,1,0\n1,2,0", capacities="1,2")
    assert both(market) == ({"0": "0 > 1", "1": "1 > 0", "2": "1"}, {"0": "1 > 0", "1": "2 > 0"})
    assert unwrap(market).graph.capacity.tolist() == [1, 1, 1, 1, 2]


def test_capacities_for_a_first_side_with_the_same_numbers():
    market = read("id,1st\n1,3\n2,1", "id,1st\n1,2\n2,1\n3,1", capacities="1,4\n2,5")
    assert unwrap(market).graph.capacity.tolist() == [4, 5, 1, 1, 1]


def test_one_sheet_in_which_numbers_may_be_a_second_side():
    text = "id,choice 1,choice 2\n1,1,2\n2,2,1\n3,2,1"
    assert "--one-pool or --two-sided" in refusal(text)
    for market in (
        read(text, two_sided=True),
        read(text, capacities="1,2\n2,1"),
        read(text.replace("choice", "project"), layout="choices"),
    ):
        assert market.sides == (("1", "2", "3"), ("1", "2"))


def test_second_matrix_the_same_way_round_or_not():
    first = "Score,Robots,Soil\nAnn,5,4\nBo,1,2\nCy,0,3"
    for second in (
        "Score,Robots,Soil\nAnn,1,2\nBo,2,1\nCy,,3",
        "Score,Ann,Bo,Cy\nRobots,1,2,\nSoil,2,1,3",
    ):
        assert both(read(first, second)) == (CHOSE, RANKED)


def test_two_tables_of_ratings_that_both_lead_with_the_student():
    first = "Student,Project,Rank\nAnn,Robots,1\nAnn,Soil,2\nBo,Soil,1\nBo,Robots,2\nCy,Soil,1"
    second = "Student,Project,Score\nAnn,Robots,1\nAnn,Soil,2\nBo,Soil,1\nBo,Robots,2\nCy,Soil,3"
    assert both(read(first, second)) == (CHOSE, RANKED)


def test_ids_written_with_decimals_in_rows_only():
    first = "Student \\ Project,1,2\n1.0,0.5,1.0\n2.0,1.0,0.0\n3.0,0.5,0.5"
    second = "Student \\ Project,1,2\n1.0,0.1,0.4\n2.0,0.2,0.5\n3.0,0.3,0.6"
    market = read(first, second)
    assert market.rankings("a") == {"1": ["2", "1"], "2": ["1"], "3": [["1", "2"]]}
    assert market.rankings("b") == {"1": ["3", "2", "1"], "2": ["3", "1"]}


def test_square_matrices_with_the_same_ids_are_asked_about():
    first, second = "Score,1,2\n1,7,3\n2,6,4", "Score,1,2\n1,5,8\n2,9,2"
    assert "--second-transposed" in refusal(first, second)
    assert read(first, second, transposed=False).rankings("b")["1"] == ["2", "1"]
    assert read(first, second, transposed="second").rankings("b")["2"] == ["1", "2"]
    assert read(first, second, transposed=True).rankings("a")["2"] == ["2", "1"]


def test_couples_table_for_members_without_a_row():
    hospitals = "Hospital,Capacity,1st,2nd,3rd\nRobots,1,Uma,Ann,\nSoil,2,Vic,Ann,Bo"
    market = read(STUDENTS, hospitals, couples="Uma,Vic,Robots,Soil")
    assert market.rankings("a")["Uma"] == ["Robots"]
    assert "never answered" not in notes(market)
    assert [name for name, _ in unwrap(market).sources] == [
        "answers.csv",
        "second.csv",
        "couples.csv",
    ]


@pytest.mark.parametrize(
    "content",
    [
        "Name,Which would you do?,\n,Lab,Farm\nAnn,Lab,\nBo,Lab,Farm",
        "Name,Lab,Farm\nAnn,Lab,\nBo,Lab,Farm",
        "Farm,Lab,Name\n,LAB,Ann\nFARM,LAB,Bo",
        "Name,Lab,Farm,Remarks\nAnn,x,,ok\nBo,x,x,ok",
        "Name,Lab,Farm\nAnn,Checked,Unchecked\nBo,Checked,Checked",
    ],
)
def test_a_column_per_checkbox(content):
    assert wishes(read(content), "a") == {"Ann": "Lab", "Bo": "Farm = Lab"}


@pytest.mark.parametrize("cell", ['"1: {}\n2: {}"', "\"['{}', '{}']\"", '"[""{}"",""{}""]"'])
def test_a_list_in_one_cell_as_programs_write_it(cell):
    content = f"Name,Choices\nAnn,{cell.format('Lab', 'Farm')}\nBo,{cell.format('Farm', 'Lab')}"
    assert wishes(read(content), "a") == {"Ann": "Lab > Farm", "Bo": "Farm > Lab"}


def test_two_lists_in_one_row_are_not_merged():
    head = "Name,Morning choice 1,Morning choice 2,Afternoon choice 1,Afternoon choice 2"
    content = f"{head}\nAnn,Art,Band,Judo,Yoga\nBo,Band,Art,Yoga,Judo"
    assert "belong to two lists of choices" in refusal(content)
    market = read(content, choice_columns=["D", "E"])
    assert wishes(market, "a") == {"Ann": "Judo > Yoga", "Bo": "Yoga > Judo"}
    one_each = f"{head}\nAnn,Art,Band,,\nBo,,,Yoga,Judo"
    assert wishes(read(one_each), "a") == {"Ann": "Art > Band", "Bo": "Yoga > Judo"}


def test_a_column_of_mostly_words_stays_with_its_question():
    content = "Name,Rank [Lab],Rank [Farm],Rank [Zoo]\nAnn,1,2,{0}\nBo,2,1,{0}\nCy,2,3,1"
    assert [(p.row, p.column) for p in problems(content.format("Meh"))] == [
        (2, "Rank [Zoo]"),
        (3, "Rank [Zoo]"),
    ]
    assert wishes(read(content.format("Not interested")), "a")["Cy"] == "Zoo > Lab > Farm"


def test_a_listed_name_keeps_its_commas_and_semicolons():
    content = 'Name,Select all that apply\nAnn,"Law, ethics and AI, Zoo"\nBo,Cells; their life'
    places = 'name,capacity\n"Law, ethics and AI",1\nZoo,1\nCells; their life,1'
    assert wishes(read(content, capacities=places), "a") == {
        "Ann": "Law, ethics and AI = Zoo",
        "Bo": "Cells; their life",
    }
