"""Cells, rows and tables that look like something that they are not."""

import pytest
from survey_files import notes, problems, read, refusal, seats, wishes

POOL = "Oda,Pim,Runa\nPim,Oda,Sef\nRuna,Sef,Oda\nSef,Runa,Pim\n"


def offered(text):
    (question,) = problems(text)
    return [wishes(read(text, **offer.options)) for offer in question.offers]


def test_a_grid_beside_a_series_whose_last_column_is_empty_is_offered():
    text = """
        name,partner_1,partner_2,Tides,Owls
        Oda,Pim,,1,2
        Pim,Oda,,2,1
        Runa,Pim,,2,1
        Sef,Oda,,1,2
        Tam,,,2,1
    """
    assert "Owls > Tides" in [each["Runa"] for each in offered(text)]


@pytest.mark.parametrize("places", [("7", "8", "9"), ("Tides", "Owls", "Dunes")])
def test_a_name_that_ends_in_a_choice_is_asked_about(places):
    text = "Oda,{0};{1};{2}\nPim,{1};{2};{0}\nRuna,{2};{0};{1}\nSef,{0};{2};{1}".format(*places)
    (question,) = problems(text)
    market = read(text, header_row=0, **question.offers[0].options)
    assert wishes(market)["Oda"] == " > ".join(places)


def test_a_name_with_a_comma_stays_whole():
    text = "Lund,Oda;Tides;Owls\nRay,Pim;Owls;Dunes\nMoe,Runa;Dunes;Tides\nOrr,Sef;Owls;Tides"
    assert wishes(read(text))["Lund,Oda"] == "Tides > Owls"


@pytest.mark.parametrize("title", ["Spring Term", "RESULTS", "Class 7B"])
def test_the_only_bare_row_without_a_header_is_noted(title):
    text = POOL.replace("Runa,Sef,Oda", f"{title}\nRuna,Sef,Oda")
    assert f'"{title}" in row 3 was taken for someone' in notes(read(text))
    assert "was taken for" not in notes(read(text, row_roles={"3": "answer"}))


def test_a_bare_row_of_someone_chosen_is_not_noted():
    assert "was taken for" not in notes(read(POOL.replace("Sef,Runa,Pim", "Sef")))


@pytest.mark.parametrize("absent", [None, "keep"])
@pytest.mark.parametrize("heading", ["Beds", "Capacity"])
def test_rooms_for_one_pool_are_refused(heading, absent):
    rooms = f"Room,{heading},Floor\nAttic,2,3\nCellar,3,1"
    message = refusal(POOL, capacities=rooms, absent=absent)
    assert "cannot each have their own size" in message
    assert "--group-size" in message


def test_people_in_one_pool_may_have_capacities():
    assert seats(read(POOL, capacities="Name,Capacity\nOda,2")) == {"Oda": 2}
    assert 'Did you mean "Runa"' in refusal(POOL, capacities="Name,Capacity\nRunna,2")
