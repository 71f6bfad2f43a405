"""Rows that could be taken for something else: namesakes, remarks, headers and requests."""

import pytest
from survey_files import notes, read, refusal, wishes


def twice(heading, first, second, times=("10:00", "12:00")):
    return f"""
        Timestamp,Name,{heading},Choice 1
        2026-01-01 {times[0]},Ann,{first},Bo
        2026-01-01 11:00,Bo,{first}1,Ann
        2026-01-01 {times[1]},Ann,{second},Cy
        2026-01-01 13:00,Cy,{first}2,Ann
        """


@pytest.mark.parametrize(
    "answers",
    [
        twice("Email", "a@x.org", "z@x.org"),
        twice("Class", "7a", "9c"),
        twice("Phone", "555-0100", "555-0199"),
        twice("Comments", "hi", "ho", times=("10:00", "10:00")),
        "Name,Date of birth,Choice 1\nAnn,2001-03-14,Bo\nBo,2002-01-20,Ann\nAnn,2003-05-17,Bo",
        twice("Comments", "hi", "ho").replace("ho,Cy", "ho,Ann"),
    ],
)
def test_namesakes_are_not_taken_for_one_person(answers):
    assert '"Ann" is the name in rows 2 and 4' in refusal(answers)


def test_a_later_answer_says_what_it_rests_on():
    market = read(twice("Class", "7a", "7a"))
    assert wishes(market)["Ann"] == "Cy"
    assert "Only the name shows this" in notes(market)
    market = read(twice("Email", "a@x.org", "a@x.org"))
    assert wishes(market)["Ann"] == "Cy"
    assert "Only the name" not in notes(market)


def test_a_remark_is_never_given_a_partner():
    answers = "Ann,Bo,Cy\nBo,Ann,Cy\nCy,Bo,Ann\nCollected on Friday"
    assert "Delete the row if it is a remark" in notes(read(answers))
    assert "could be a remark" in refusal(answers, unlisted="last")
    answers = answers.replace("Collected on Friday", "Di de Wit")
    assert (
        "Di de Wit" in read(answers, unlisted="last", corrections={"Di de Wit": "Di de Wit"}).agents
    )


def test_a_note_below_typed_lists():
    assert wishes(read("Ann: Bo\nBo: Ann\nNote: hand in by Friday")) == {"Ann": "Bo", "Bo": "Ann"}


@pytest.mark.parametrize("name", ["Mean", "Note"])
def test_a_person_called_like_a_footer(name):
    assert wishes(read(f"Name,Choice 1\nAnn,Bo\nBo,Ann\n{name},Ann"))[name] == "Ann"


def test_a_short_first_row_is_no_header():
    market = read("Ann Lee,Poems\nBo Wu,Maps,Bees\nCy Roy,Bees,Maps")
    assert wishes(market, "a") == {
        "Ann Lee": "Poems",
        "Bo Wu": "Maps > Bees",
        "Cy Roy": "Bees > Maps",
    }


def test_a_title_that_could_be_a_person_is_named():
    assert 'If "Hana Sato" is a person' in notes(read("Hana Sato\nBo,Cy,Di\nCy,Bo,Di\nDi,Cy,Bo"))


def test_numbered_questions_are_a_header():
    market = read("""
        序号,提交答卷时间,所用时间,来源,1、您的姓名：,2、第一志愿,3、第二志愿
        1,2026/1/1 10:00:00,20秒,微信,张三,李四,王五
        2,2026/1/1 10:01:00,22秒,微信,李四,王五,(空)
        3,2026/1/1 10:02:00,25秒,微信,王五,张三,(跳过)
        """)
    assert wishes(market) == {"张三": "李四 > 王五", "李四": "王五", "王五": "张三"}


def test_order_comes_from_headings_or_is_said_not_to():
    rows = "\nAnn,Cy,Bo\nBo,Cy,Ann\nCy,Ann,Bo"
    assert wishes(read("Nimi,Toinen toive,Ensimmäinen toive" + rows))["Ann"] == "Bo > Cy"
    assert "from left to right" in notes(read("Name,Pick A,Pick B" + rows))


def test_only_people_to_avoid():
    market = read("Name,Avoid 1,Avoid 2\nAnn,Bo,\nBo,,\nCy,Di,Ann\nDi,,", unlisted="last")
    assert market.rankings() == {
        "Ann": ["Di"],
        "Bo": [["Cy", "Di"]],
        "Cy": ["Bo"],
        "Di": [["Ann", "Bo"]],
    }


def test_a_misspelt_request_to_avoid_is_not_lost():
    answers = "Name,Avoid 1,Choice 1\nAnn Lee,Bo Woo,Cy Roy\nBo Wu,,Ann Lee\nCy Roy,,Ann Lee"
    assert 'Did you mean "Bo Wu"' in refusal(answers)


def test_one_stray_byte_does_not_make_a_code_page():
    answers = "Name,Choice 1,Comments\nChloé,Bo,\nBo,Ann,".encode() + b"\x96\nAnn,Bo,"
    assert "row 3: this is not valid UTF-8" in refusal(answers)


@pytest.mark.parametrize("gap", " \t")
def test_a_tiny_table_of_ids_is_no_instance(gap):
    market = read("1 2\n2 1\n3 4\n4 3".replace(" ", gap))
    assert wishes(market) == {"1": "2", "2": "1", "3": "4", "4": "3"}


@pytest.mark.parametrize("tie", ["{Bo, Cy}", "(Bo, Cy)", "Bo = Cy"])
def test_a_typed_list_of_one_tie(tie):
    assert wishes(read(f"Ann: {tie}\nBo: Ann\nCy: Ann"))["Ann"] == "Bo = Cy"


def test_remarks_between_the_rows():
    rows = "Ann Lee,Bo Wu\n%s\nBo Wu,Ann Lee\nCy Roy,Bo Wu"
    assert read(rows % "# Exported today").agents == ("Ann Lee", "Bo Wu", "Cy Roy")
    assert "could be a remark" in refusal(rows % "Late entries", unlisted="last")


def test_a_misspelt_rater():
    ratings = """
        rater,ratee,rating
        Ana Ruiz,Bo,9
        Ana Ruiz,Cy,8
        Ana Riuz,Di,7
        Bo,Ana Ruiz,5
        Bo,Cy,4
        Di,Ana Ruiz,3
        Di,Bo,2
        """
    assert 'row 4, "rater": "Ana Riuz" is in this row only' in refusal(ratings)
    market = read(ratings, corrections={"Ana Riuz": "Ana Ruiz"})
    assert wishes(market)["Ana Ruiz"] == "Bo > Cy > Di"
