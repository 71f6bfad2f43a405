"""Whatever the cells and the options, reading ends in a market or an `InputError`."""

from contextlib import suppress
from random import Random

import pytest
from hypothesis import settings
from made_up_surveys import ENGLISH, LAYOUTS, made_up
from survey_files import as_csv, file

import pairwell as pw
from pairwell.reading.options import COLUMNS, merged
from pairwell.reading.pipeline import read_market
from pairwell.reading.preview import preview

SEEDS = range(settings().max_examples)
HEADINGS = [
    *["", "Name", "Choice 1", "Choice 2", "Capacity", "Min", "Supervisor", "Supervisor limit"],
    *["With whom?", "Project 1", "Project 2", "Places", "1st [Lab]", "2nd [Lab]", "1st [Zoo]"],
    *["Rank [Lab]", "Role", "Score", "Avoid", "Projects", "Ranking", "Minimum", "Ann", "Lab"],
]
CELLS = [
    *["", "", "Ann", "Bo", "Cy", "Lab", "Zoo", "1", "2", "0", "-1", "x", "{Lab} {Zoo}", "{}", "[]"],
    *["Lab Zoo", "Lab;Zoo", "Ann, Bo", "4. Lab", "7 - Zoo", "1. Ann\n2. Bo", "a:Ann", "Minimum"],
    *["9" * 30, "²", "٣", "T?r", "Tür", "Vale & Ash", "1e999", "Ann Lee", "2026-01-01"],
]
LINES = ["Ann", "Bo:", "1. Ann", "2) Bo", "1.", "- Cy", "", "Ann: Bo", "u1 t1 t2", "t1 2", "3: Cy"]
OPTIONS = {
    **{option: ["A", "B", "C", "B:", "C:A", "B=C", ":", "="] for option in COLUMNS.values()},
    "layout": ["choices", "grid", "ratings", "typed", "list"],
    "transposed": [True, False, "second"],
    "header_row": [0, 1, 2],
    "first_row": [0, 2, 9],
    "numbered_from": [0, 1],
    "parted_by": ["space", "none", "comma", "+", ""],
    "best": ["low", "high"],
    "in_cell": ["ranked", "tied"],
    "skip_faulty_rows": [True],
}


def table(chance):
    if chance.random() < 0.15:
        return "\n".join(chance.choices(LINES, k=chance.randint(1, 9))).encode()
    width, names = chance.randint(1, 6), chance.choice([["Ann", "Bo", "Cy"], ["Lab", "Zoo"], "123"])
    columns = [names, *(chance.sample(CELLS, 3) for _ in range(width - 1))]
    rows = [[chance.choice(c) for c in columns] for _ in range(chance.randint(0, 2))]
    rows += [[name, *(chance.choice(c) for c in columns[1:])] for name in names]
    return as_csv([chance.choices(HEADINGS, k=width)] * chance.randint(0, 1) + rows)


def options(chance):
    names = chance.sample([*OPTIONS], chance.choice([0, 0, 1, 2, 3]))
    return {name: chance.choice(OPTIONS[name]) for name in names}


def survives(files, given):
    def opened():
        return {keyword: file(data, keyword) for keyword, data in files.items()}

    with suppress(pw.InputError):
        assert read_market(**opened(), **given, needs_choices=False).n_agents
    found = preview(**opened(), **given)
    assert (found.market is None) == bool(found.problems)
    for offer in found.question.offers if found.question else ():
        assert offer.sample
        assert preview(**opened(), **merged(given, offer.options)).tables


def any_tables(seed):
    chance = Random(seed)
    good = b"Name,1st,2nd\nAnn,Lab,Zoo\nBo,Zoo,Lab\nCy,Lab,"
    files = {"source": table(chance) if chance.random() < 0.6 else good}
    for keyword in "second", "capacities", "roster", "supervisors":
        files |= {keyword: table(chance)} if chance.random() < 0.25 else {}
    given = options(chance)
    if chance.random() < 0.2:
        given["per_table"] = {chance.choice([1, 2, "capacities", "roster"]): options(chance)}
    survives(files, given)


def damaged_survey(seed):
    chance = Random(seed)
    contents, *_ = made_up(chance, chance.choice([*LAYOUTS]), ENGLISH)
    files = dict(zip(["source", "second"], map(bytearray, contents), strict=False))
    for data in chance.choices([*files.values()], k=3):
        start = chance.randrange(len(data) + 1)
        data[start : start + chance.choice([0, 1, 40])] = chance.choice(
            [*CELLS, ",", "\n"]
        ).encode()
    survives({keyword: bytes(data) for keyword, data in files.items()}, options(chance))


@pytest.mark.parametrize(("attempt", "step"), [(any_tables, 1), (damaged_survey, 5)])
def test_reading_ends_in_a_market_or_an_input_error(attempt, step):
    for seed in SEEDS[::step]:
        attempt(seed)


@pytest.mark.parametrize("unit", ["1 ", "(", "(a) ", "[", "a:", "a - ", "{a} "])
def test_a_very_long_cell_or_heading(unit):
    text = unit * (20_000 // len(unit)) + "x"
    assert len(pw.read(file(as_csv([["Name", text], ["Ann", "Bo"], ["Bo", "Ann"]]))).agents) == 2
    with suppress(pw.InputError):
        assert pw.read(file(as_csv([["Name", "1st"], ["Ann", text], ["Bo", "Ann"]]))).n_agents > 2
