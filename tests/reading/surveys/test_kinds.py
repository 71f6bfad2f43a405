"""Less usual ways to lay out the same answers, and the options that say how."""

# ruff: noqa: E501

import json

import pytest
from survey_files import as_workbook, file, notes, problems, read, refusal, rules, seats, wishes

from pairwell.api import unwrap
from pairwell.api.market import Market
from pairwell.reading.options import merged
from pairwell.reading.preview import preview

CHOSE = {"Oda": "Tides > Owls", "Pim": "Dunes > Tides", "Runa": "Owls > Dunes"}
PLAIN = "Student,Project 1,Project 2\nOda,Tides,Owls\nPim,Dunes,Tides\nRuna,Owls,Dunes"
PLACES = "Project,Capacity\nTides,2\nDunes,3\nOwls,1"
CODES = {"Tides": 4, "Dunes": 12, "Owls": 7}


def coded(text, pattern):
    for title, code in CODES.items():
        text = text.replace(title, pattern.format(code=code, title=title))
    return text


@pytest.mark.parametrize(
    "pattern",
    [
        "{code}. {title}",
        "{code} - {title}",
        "P{code}: {title}",
        "[{code}] {title}",
        "{code} {title}",
        "({code}) {title}",
    ],
)
@pytest.mark.parametrize(
    "headings", ["Project 1,Project 2", "Choice 1,Choice 2", "Toive 1,Toive 2"]
)
def test_options_with_a_code_in_front(pattern, headings):
    text = coded(PLAIN, pattern).replace("Project 1,Project 2", headings)
    assert "Tides" in wishes(read(text))["Oda"].split(" > ")[0]
    for places in ({"second": PLACES}, {"capacities": PLACES}):
        market = read(text, **places)
        assert (wishes(market, "a"), seats(market)) == (CHOSE, {"Tides": 2, "Dunes": 3})
    market = read(PLAIN, coded(PLACES, pattern))
    assert (market.n_agents, sorted(seats(market).values())) == (6, [2, 3])


def test_codes_tell_two_options_of_one_title_apart():
    market = read("Name,1st,2nd\nOda,3. Judo,8. Judo\nPim,8. Judo,5. Clay\nRuna,5. Clay,3. Judo")
    assert wishes(market)["Oda"] == "3. Judo > 8. Judo"


@pytest.mark.parametrize(
    "cell", ["{{{}}} {{{}}}", "{{{}}}{{{}}}", '"{{{}}}, {{{}}}"', "[{}] [{}]", "{} {}", "{}/{}"]
)
def test_lists_parted_by_braces_or_spaces(cell):
    rows = (f"{who},{cell.format(*own.split(' > '))}" for who, own in CHOSE.items())
    assert wishes(read("\n".join(["Name,Response 1", *rows])), "a") == CHOSE


def test_names_of_two_words_are_not_parted():
    text = "Name,Choice\nOda,Sea ice\nPim,Old maps\nRuna,Sea ice\nSefa,Sea life"
    assert read(text).sides[1] == ("Sea ice", "Old maps", "Sea life")
    assert (
        wishes(read("Name,Choice\nOda,A+B\nPim,B+A", parted_by="+", in_cell="ranked"))["Pim"]
        == "B > A"
    )


@pytest.mark.parametrize("header", ["", "student first second\n"])
def test_a_table_with_only_spaces(header):
    assert wishes(read(header + "Oda Tides Owls\nPim Dunes Tides\nRuna Owls Dunes"), "a") == CHOSE


@pytest.mark.parametrize("item", ["{}. {}", "{}) {}", "  {}.{}", "{}: {}"])
@pytest.mark.parametrize(("name", "gap"), [("{}", "\n\n"), ("{}:", "\n")])
def test_numbered_lines_under_a_name(item, name, gap):
    blocks = (
        "\n".join([name.format(who), *(item.format(*x) for x in enumerate(own.split(" > "), 1))])
        for who, own in CHOSE.items()
    )
    assert (
        wishes(read(("Club choices for the spring\n\n" + gap.join(blocks)).encode()), "a") == CHOSE
    )


@pytest.mark.parametrize(
    "heading", ["{nth} choice [{place}]", "{place} [{nth} choice]", "Choice {n}: {place}"]
)
@pytest.mark.parametrize("tick", [("1", "0"), ("x", ""), ("{place}", "")])
def test_a_block_of_ticks_per_choice(heading, tick):
    boxes = [(n, nth, place) for n, nth in ((2, "2nd"), (1, "1st")) for place in CODES]
    rows = [["Name", *(heading.format(n=n, nth=nth, place=place) for n, nth, place in boxes)]]
    for who, own in CHOSE.items():
        rows.append(
            [who, *(tick[own.split(" > ")[n - 1] != x].format(place=x) for n, _, x in boxes)]
        )
    assert wishes(read("\n".join(map(",".join, rows))), "a") == CHOSE


@pytest.mark.parametrize(
    "staff",
    [
        "Supervisor,Max students,Project 1,Places,Project 2,Places\nVale,4,Tides,2,Dunes,3\nAsh,1,Owls,1,,",
        "Name,Title 1,Title 2,Places 1,Places 2,Max students\nVale,Tides,Dunes,2,3,4\nAsh,Owls,,1,,1",
        "Name,First project,Capacity,Second project,Capacity,Third project,Capacity,Limit\nVale,Tides,2,Dunes,3,,,4\nAsh,Owls,1,,,,,1",
    ],
)
def test_several_projects_in_a_row(staff):
    market = read(PLAIN, staff)
    assert (wishes(market, "a"), seats(market)) == (CHOSE, {"Tides": 2, "Dunes": 3})
    assert rules(market)["supervisors"]["Vale"] == {"places": ["Tides", "Dunes"], "capacity": 4}


def test_several_projects_in_a_cell():
    market = read(PLAIN, "Supervisor,Projects,Max students\nVale,Tides; Dunes,2\nAsh,Owls,1")
    assert rules(market)["supervisors"]["Vale"] == {"places": ["Tides", "Dunes"], "capacity": 2}


def test_places_may_be_named_in_any_order():
    market = read(
        PLAIN, "Who,x,y\nVale,Tides,Dunes\nAsh,Owls,", per_table={2: {"place_columns": ["y:x"]}}
    )
    assert market.sides[1] == ("Tides", "Dunes", "Owls")


def test_ranges_and_ties_of_columns():
    text = "Name,w,x,y,z\nOda,A,B,C,D\nPim,B,C,D,A"
    for columns, order in (
        (["C:E"], "B > C > D"),
        (["z:x"], "D > C > B"),
        (["D:"], "C > D"),
        (["B=C", "z"], "A = B > D"),
    ):
        assert wishes(read(text, choice_columns=columns))["Oda"] == order
    assert 'no column "C:Q"' in refusal(text, choice_columns=["C:Q"])


def test_a_column_that_an_option_names_is_used_or_refused():
    assert "cannot serve" in refusal(PLAIN, choice_columns=["B", "C"], avoid_columns=["C"])


def test_options_for_one_table():
    second = "Report\nProject,Rank 1,Rank 2\nTides,Oda,Pim\nDunes,Runa,Pim\nOwls,Runa,Oda"
    market = read(PLAIN, second, per_table={2: {"header_row": 2, "choice_columns": ["C", "B"]}})
    assert (wishes(market, "a"), wishes(market)["Tides"]) == (CHOSE, "Pim > Oda")
    assert '"3", which is no table' in refusal(PLAIN, second, per_table={3: {"best": "low"}})
    assert "whole market" in refusal(PLAIN, second, per_table={2: {"absent": "keep"}})


REPEATED = {
    "an edge table": (["a,b,score_a,score_b\nAnn,Lab,1,1\nBo,Lab,1,2"], {"capacities": "Lab,2"}),
    "an edge table in a workbook": (
        [{"Edges": "a,b,score_a,score_b\nAnn,Lab,1,1\nBo,Lab,1,2", "Seats": "Lab,2"}],
        {},
    ),
    "a sheet of supervisors": (
        [
            {
                "A": PLAIN,
                "B": "project,capacity,supervisor\nTides,2,Vale\nDunes,2,Vale\nOwls,2,Ash",
                "C": "supervisor,capacity\nVale,2\nAsh,2",
            }
        ],
        {},
    ),
    "two files": ([PLAIN, PLACES], {}),
    "capacities": ([PLAIN], {"capacities": "Aihe,Paikkoja\nTides,2\nDunes,3\nOwls,1"}),
    "no header": (["Club choices\n\nOda,Tides,Owls\nPim,Dunes,Tides\nRuna,Owls,Dunes"], {}),
    "roles": (
        ["Name,Role,Capacity,1st\nAnn,Mentee,,Cy\nBo,Mentee,,Di\nCy,Mentor,2,Ann\nDi,Mentor,1,Bo"],
        {},
    ),
    "blocks": (
        [PLAIN, "Name,Project 1,Places,Project 2,Places\nVale,Tides,2,Dunes,3\nAsh,Owls,1,,"],
        {},
    ),
    "two matrices": (
        ["Score,Lab,Farm\nAnn,5,4\nBo,1,2\nCy,0,3", "Rank,Lab,Farm\nAnn,1,2\nBo,2,1\nCy,,3"],
        {},
    ),
    "no names": (["3,1,2\n2,3,1"], {}),
    "a matrix without names": (["0,0.9,0.5\n0.2,0,0.3\n0.1,0,0"], {}),
    "lists down columns": ([",Ann,Bo,Cy\n1st,Bo,Cy,Ann\n2nd,Cy,Ann,"], {}),
    "typed blocks": (["Students:\nAnn: Lab, Farm\nBo: Farm\n\nLabs:\nLab: Ann\nFarm: Bo, Ann"], {}),
    "words": (
        ["Name,Ann,Bo,Cy\nAnn,,Yes,Maybe\nBo,Maybe,,No\nCy,Maybe,Yes,"],
        {"scale": "Yes > Maybe"},
    ),
    "a roster": (["Name,1st\nAnn,Bo\nBo,Ann"], {"roster": "Pupil,Class\nAnn,7a\nBo,7a\nCy,7b"}),
    "sheets": (
        [
            {
                "Read me": "Hello there.",
                "A": PLAIN,
                "B": "Project,1st\nTides,Oda\nOwls,Runa\nDunes,Pim",
                "C": PLACES,
            }
        ],
        {},
    ),
}


@pytest.mark.parametrize("kind", REPEATED)
def test_a_reading_as_options_repeats_itself(kind):
    contents, given = REPEATED[kind]

    def previewed(options):
        files = (
            as_workbook(c) if isinstance(c, dict) else file(c, f"{n}.csv")
            for n, c in enumerate(contents)
        )
        extras = {name: file(given[name], name) for name in given.keys() & {"capacities", "roster"}}
        return preview(*files, **options | extras)

    first = previewed(given)
    again = previewed(json.loads(json.dumps(first.reading)))
    assert (first.problems, again.problems, again.reading) == ((), (), first.reading)
    markets = [Market(each.market) for each in (first, again)]
    assert len({str((wishes(m), seats(m), m.sides, rules(m))) for m in markets}) == 1


def test_later_options_override_a_saved_reading():
    files = "Score,Lab,Farm,Avoid?\nAnn,5,4,\nBo,1,2,", "Project,Capacity\nLab,2\nFarm,2"
    saved = preview(file(files[0]), file(files[1], "second.csv")).reading
    assert wishes(read(*files, **merged(saved, {"best": "low"})))["Ann"] == "Farm > Lab"
    text = "Name,1st,Current\nAnn,Bo,Bo\nBo,Ann,"
    saved = preview(file(text)).reading
    assert read(text, **merged(saved, {"avoid_columns": ["Current"]})).n_edges == 0


def test_a_saved_reading_holds_where_the_guess_would_differ():
    saved = preview(file("Name,Partners,Year\nAnn,Bo;Cy,1\nBo,Ann;Cy,1\nCy,Ann,2"))
    assert saved.headings == {"source": ["Name", "Partners", "Year"]}
    later = 'Name,Partners,Year\nAnn,"Bo, Cy",1\nBo,Ann,1\nCy,Ann,2\nDi,Cy,2'
    assert wishes(read(later))["Ann"] == "Bo = Cy"
    assert wishes(read(later, **saved.reading | {"parted_by": "comma"}))["Ann"] == "Bo > Cy"
    assert 'no column "Partners"' in refusal(later.replace("Partners", "Mates"), **saved.reading)
    longer = read("Ann,Bo\nBo,Cy,Ann\nCy,Bo", **preview(file("Ann,Bo\nBo,Ann")).reading)
    assert wishes(longer)["Bo"] == "Cy > Ann"


PEOPLE = "Name,1st\nBenjamin Alder,Katherine Birch\nKatherine Birch,{}\nBenedict Elm,William Fir\nWilliam Fir,Benedict Elm\nMichael Ivy,"


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("Ben", {"Benjamin Alder", "Benedict Elm"}),
        ("Benny", {"Benjamin Alder", "Benedict Elm"}),
        ("Ben A.", {"Benjamin Alder"}),
        ("Kate Birch", {"Katherine Birch"}),
        ("Bill Fir", {"William Fir"}),
        ("Liam", {"William Fir"}),
        ("Mike Ivy", {"Michael Ivy"}),
        ("Mike", {"Michael Ivy"}),
        ("Spud", set()),
    ],
)
def test_a_short_form_is_a_near_miss_with_every_candidate(typed, meant):
    found = preview(file(PEOPLE.format(typed)))
    assert {name: set(each) for name, each in found.unknown.items()} == {typed: meant}
    assert all(name in str(found.problems[0]) for name in meant)


def test_a_sibling_who_never_answered_is_listed_and_no_near_miss():
    assert preview(file(PEOPLE.format("Tove Alder"))).absent == ["Tove Alder"]


@pytest.mark.parametrize(
    "roster",
    [
        "Name\nCy Roy\nAnn Lee\nBo Wu",
        "Cy Roy\nAnn Lee\nBo Wu",
        "Surname,First name\nRoy,Cy\nLee,Ann\nWu,Bo",
    ],
)
def test_everyone_on_the_roster_takes_part_and_nobody_else(roster):
    def enrolled(text, **options):
        return read(f"Name,1st\nAnn Lee,Bo Wu\n{text}", roster=file(roster, "class.csv"), **options)

    assert enrolled("Bo Wu,Ann Lee").agents == ("Ann Lee", "Bo Wu", "Cy Roy")
    for text, typed in (
        ("Bo Wu,Zed Fox", "Zed Fox"),
        ("Bo Wu,\nZed Fox,Bo Wu", "Zed Fox"),
        ("Bo,Cy Roy", "Bo"),
    ):
        found = problems(f"Name,1st\nAnn Lee,Bo Wu\n{text}", roster=file(roster, "class.csv"))
        assert [problem.typed for problem in found] == [typed]
    assert wishes(enrolled("Bo,Cy Roy", corrections={"Bo": "Bo Wu"}))["Bo Wu"] == "Cy Roy"
    assert enrolled("Zed Fox,Bo Wu", corrections={"Zed Fox": "Zed Fox"}).n_agents == 4


def test_latecomers():
    def later(**latecomers):
        return preview(
            file("Name,1st\nAnn,Bo\nBo,Cy"), roster=["Ann", "Bo", "Cy"], latecomers=latecomers
        )

    found = later(Cy=["Di", "Bo"], Di=["Cy"])
    assert wishes(Market(found.market)) == {"Ann": "Bo", "Bo": "Cy", "Cy": "Di > Bo", "Di": "Cy"}
    assert not found.absent
    assert "has answered" in str(later(Ann=["Cy"]).problems[0])
    assert '"Zed"' in str(later(Di=["Zed"]).problems[0])


def test_a_roster_of_applicants():
    market = read(PLAIN, PLACES, roster=["Oda", "Pim", "Runa", "Sefa"])
    assert market.sides[0] == ("Oda", "Pim", "Runa", "Sefa")
    assert "never answered: Sefa" in notes(market)
    assert "not on the roster" in refusal(PLAIN, capacities=PLACES, roster=["Tides", "Owls"])
    assert "--roster" in refusal("a,b,score_a,score_b\nAnn,Bo,1,1", roster=["Ann"])


@pytest.mark.parametrize(
    "text",
    [
        "Ann\nBo\nCy",
        "Name\nAnn\nBo\nCy",
        "Name,Team,Gender\nAnn,Red,f\nBo,Red,m\nCy,Blue,m",
        "Name,Team\nAnn,1\nBo,1\nCy,2",
        "Name,Email,Remote\nAnn,a@example.org,Yes\nBo,b@example.org,No\nCy,c@example.org,No",
    ],
)
def test_a_plain_list_of_names(text):
    market = read(text)
    assert (market.agents, market.sides, market.n_edges) == (("Ann", "Bo", "Cy"), None, 0)
    assert "no choices" in str(preview(file(text)).problems[0])


def test_other_columns_and_nouns():
    market = unwrap(
        read(
            "Student,Campus,1st project\nOda,North,Tides\nPim,,Owls",
            "Title,Campus\nTides,North\nOwls,South",
        )
    )
    assert market.columns == {"Campus": ["North", "", "North", "South"]}
    assert market.nouns == ("student", "project")
    pool = read("Name,1st\nAnn,Bo\nBo,Ann", roster=file("Name,Gender\nCy,m\nAnn,f\nBo,m"))
    assert (unwrap(pool).columns, unwrap(pool).nouns) == ({"Gender": ["f", "m", "m"]}, ("", ""))


@pytest.mark.parametrize("given_as", ["second", "capacities"])
@pytest.mark.parametrize(
    "header",
    [
        "Project,Min,Max,Supervisor,Supervisor capacity",
        "Title,Minimum size,Places,Lecturer,Max per lecturer",
        "Name,At least,Capacity,Tutor,Tutor's limit",
    ],
)
def test_rules_from_columns(header, given_as):
    places = {given_as: f"{header}\nTides,1,2,Vale,2\nDunes,,3,Vale,\nOwls,0,1,Ash,1"}
    assert rules(read(PLAIN, **places)) == {
        "minimum": {"Tides": 1},
        "supervisors": {
            "Vale": {"places": ["Tides", "Dunes"], "capacity": 2},
            "Ash": {"places": ["Owls"], "capacity": 1},
        },
    }
    places[given_as] = places[given_as].replace("Vale,\n", "Vale,5\n")
    assert '"Vale" has another limit' in refusal(PLAIN, **places)


def test_minimums_in_a_row_of_a_matrix_or_beside_ratings():
    matrix = "Rank,Lab,Farm\nAnn,1,2\nBo,2,1\nMinimum,1,\nCapacity,2,2"
    ratings = "Student,Project,Rank,Minimum\nAnn,Lab,1,1\nAnn,Farm,2,0\nBo,Farm,1,0\nBo,Lab,2,1"
    for text in matrix, ratings:
        assert rules(read(text)) == {"minimum": {"Lab": 1}}
        assert not rules(read(text, ignore_lower_quotas=True))


@pytest.mark.parametrize("heading", ["With whom?", "Together with"])
def test_with_whom(heading):
    text = f"Name,Choice 1,Choice 2,{heading}\nOda Elm,Tides,Owls,Pim Fir\nPim Fir,Owls,Tides,Oda Elm\nRuna Ivy,Owls,Tides,"
    assert rules(read(text)) == {"together": [["Oda Elm", "Pim Fir"]]}
    assert problems(text + "Pim Fur")[0].meant == "Pim Fir"


@pytest.mark.parametrize(
    ("places", "supervisors"),
    [
        (None, "Supervisor,Capacity,Projects\nVale,2,Tides Dunes\nAsh,1,Owls"),
        (None, 'Name,Projects,Max students\nVale,"Tides, Dunes",2\nAsh,Owls,1'),
        (None, "Lecturer,Project,Limit\nVale,Tides,2\nVale,Dunes,2\nAsh,Owls,1"),
        (
            "code,capacity,supervisor\nTides,2,Vale\nDunes,1,Vale\nOwls,1,Ash",
            "name,capacity\nVale,2\nAsh,1",
        ),
        ("code,capacity,owner\nTides,2,Vale\nDunes,1,Vale\nOwls,1,Ash", "Vale,2\nAsh,1"),
    ],
)
def test_a_file_of_supervisors(places, supervisors):
    found = rules(read(PLAIN, capacities=places, supervisors=file(supervisors)))["supervisors"]
    assert {name: (set(s["places"]), s["capacity"]) for name, s in found.items()} == {
        "Vale": ({"Tides", "Dunes"}, 2),
        "Ash": ({"Owls"}, 1),
    }


def test_a_sheet_of_supervisors():
    (sheets,), _ = REPEATED["a sheet of supervisors"]
    assert rules(read(as_workbook(sheets)))["supervisors"]["Ash"] == {
        "places": ["Owls"],
        "capacity": 2,
    }


def test_supervisors_who_rank_and_their_faults():
    text = (
        "Supervisor,Capacity,Projects,Ranking\nVale,2,Tides;Dunes,Runa;Pim;Oda\nAsh,1,Owls,Oda;Runa"
    )
    assert wishes(read(PLAIN, supervisors=file(text)), "b")["Dunes"] == "Runa > Pim"
    (problem,) = problems(PLAIN, supervisors=file(text.replace("Owls", "Owl")))
    assert (problem.row, problem.column) == (3, "Projects")
    assert "which places are whose" in refusal(PLAIN, supervisors=file("name,capacity\nVale,2"))


def test_ids_in_exponent_notation_and_a_row_of_totals():
    market = read("Name,Wahl 1,Wahl 2\nOda,1.1E+01,12\nPim,12,11\nTotal,23,23")
    assert wishes(market, "a") == {"Oda": "11 > 12", "Pim": "12 > 11"}


def test_a_column_of_choices_is_not_taken_for_the_names():
    assert "--name-column" in refusal("Name,Wahl 1,Wahl 2\n,11,12\n,12,13\n,13,11")


def test_the_first_on_a_plain_list_is_not_lost():
    assert read("Student A\nStudent B\nStudent C").n_agents == 3
    assert read("Guests\nAnn\nBo").n_agents == 2
    assert '"Vieraat" is a heading' in notes(read("Vieraat\nAnn\nBo"))
    (question,) = problems("Ann,Sales\nBo,Legal\nCy,Stores")
    assert [offer.flags for offer in question.offers] == ["--header-row 0", "--header-row 1"]
    assert read("Name,Team,Office\nAnn,1,2\nBo,2,2\nCy,1,3").n_agents == 3


@pytest.mark.parametrize("second", ['{"Tides": ["Oda"]}', "# ALTERNATIVE NAME 1: Oda\n1: 1"])
def test_a_second_file_in_a_known_format_is_no_survey(second):
    assert "holds a whole market" in refusal(PLAIN, second)
