"""Grades in words are never taken for names, and read right once their order is given."""

import random

import pytest
from survey_files import as_csv, notes, read, refusal, wishes

PEOPLE = ["Ann Lee", "Bo Wu", "Cy Roy", "Di Ng", "Ed Ho", "Flo Park"]
PROJECTS = ["Bridges", "Robots", "Solar cells", "Water"]
# Best first. The last word of each refuses the pairing.
SCALES = [
    ["Very interested", "Interested", "Not interested"],
    ["Yes", "Maybe", "No"],
    ["High", "Medium", "Low", "None"],
    ["Sehr gern", "Gern", "Ungern"],
    ["Bardzo chętnie", "Może być", "Odpada"],
    ["A", "B", "F"],
    ["★★★", "★★", "★"],
    ["++", "+", "-"],
    ["👍", "🤷", "👎"],
]
GRID = "Name,Ann,Bo,Cy\nAnn,,Yes,Maybe\nBo,Maybe,,No\nCy,Maybe,Yes,"


def graded(scale, others, seed):
    chance = random.Random(seed)
    return {who: {o: chance.choice(scale) for o in others if o != who} for who in PEOPLE}


def expected(grades, scale):
    def tied(own, word):
        return " = ".join(sorted(other for other in own if own[other] == word))

    return {
        who: " > ".join(filter(None, (tied(own, word) for word in scale[:-1])))
        for who, own in grades.items()
    }


def matrix(grades, others):
    rows = ([who, *(own.get(other, "") for other in others)] for who, own in grades.items())
    return [["Name", *others], *rows]


def survey(grades, others):
    head, *rows = matrix(grades, others)
    question = [f"What would you prefer? (highest is best) [{other}]" for other in head[1:]]
    return [
        ["Timestamp", "Finished", "Your name", *question, "Do you smoke?"],
        *([f"2026-09-01 09:0{n}", "Yes", *row, "No"] for n, row in enumerate(rows)),
    ]


@pytest.mark.parametrize("scale", SCALES, ids=lambda scale: scale[0])
@pytest.mark.parametrize("others", [PEOPLE, PROJECTS], ids=["one pool", "two sides"])
@pytest.mark.parametrize("layout", [matrix, survey])
def test_a_grid_of_words_needs_its_order(layout, others, scale):
    for seed in range(10):
        grades = graded(scale, others, seed)
        content = as_csv(layout(grades, others))
        assert "--scale" in refusal(content)
        market = read(content, scale=scale[:-1])
        assert wishes(market, "a" if market.sides else None) == expected(grades, scale)


@pytest.mark.parametrize("scale", SCALES[:4], ids=lambda scale: scale[0])
@pytest.mark.parametrize("others", [PEOPLE, PROJECTS], ids=["one pool", "two sides"])
def test_a_row_per_rating_in_words(others, scale):
    grades = graded(scale, others, 0)
    rows = [[who, other, word] for who, own in grades.items() for other, word in own.items()]
    content = as_csv([["Rater", "Rated", "Rating"], *rows])
    assert "--scale" in refusal(content)
    market = read(content, scale=scale[:-1])
    assert wishes(market, "a" if market.sides else None) == expected(grades, scale)


@pytest.mark.parametrize("best", [None, "high", "low"])
def test_the_scale_holds_whichever_numbers_are_good(best):
    market = read(GRID, scale=" yes>MAYBE ", best=best)
    assert wishes(market) == {"Ann": "Bo > Cy", "Bo": "Ann", "Cy": "Bo > Ann"}
    assert 'Taken as not listed: "No".' in notes(market)


def test_the_second_side_may_answer_in_words():
    students = "Student,1st choice,2nd choice\nAnn,Lab,Farm\nBo,Lab,Farm"
    places = "Place,Ann,Bo\nLab,Fair,Good\nFarm,Good,Good"
    assert 'second.csv: the answers under "Ann" and "Bo"' in refusal(students, places)
    market = read(students, places, scale="Good > Fair")
    assert wishes(market, "b") == {"Lab": "Bo > Ann", "Farm": "Ann = Bo"}


def test_a_mistyped_scale_is_refused():
    assert 'Did you mean "Maybe"?' in refusal(GRID, scale="Yes > Mabye")
    assert 'No answer is "High"' in refusal(GRID, scale="High > Low")


def test_other_questions_in_words_are_passed_over():
    market = read("""
        Name,Tidy [Kitchen],Tidy [Room],1st choice,2nd choice
        Ann,Agree,Agree,Bo,Cy
        Bo,Disagree,Agree,Ann,Cy
        Cy,Neutral,Neutral,Bo,Ann""")
    assert wishes(market) == {"Ann": "Bo > Cy", "Bo": "Ann > Cy", "Cy": "Bo > Ann"}


def test_places_may_be_called_like_grades():
    content = "Student,1st choice,2nd choice\nAnn,High,Low\nBo,Low,High"
    assert wishes(read(content), "a") == {"Ann": "High > Low", "Bo": "Low > High"}


def test_a_stray_symbol_among_ranks_is_no_blank():
    assert 'row 2, "Cy": "++" is not a rank' in refusal(
        "Rank,Ann,Bo,Cy\nAnn,-,1,++\nBo,1,-,2\nCy,2,1,-"
    )
