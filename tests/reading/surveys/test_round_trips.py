"""Any market written in any layout reads back the same, and a damaged file only raises."""

import re
from contextlib import suppress
from itertools import product
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from survey_files import as_csv, as_workbook, file, read, wishes

import pairwell as pw
from pairwell.model.words import ordinal

GIVEN = ["Ann", "Bruno", "Chloé", "Dmitri", "Eun-ji", "Femi"]
FAMILY = ["Lee", "O'Neil", "Müller", "van der Berg"]
NAMES = {
    "full": [" ".join(pair) for pair in product(GIVEN, FAMILY)],
    "short": ["Al", "Bea", "NA", "Max", "May", "Jo", "Ida", "Kurt", "Oz", "Mark", "Page", "Uwe"],
    "coded": [f"S{n:03}" for n in range(1, 25)],
    "Chinese": [
        "王伟",
        "李娜",
        "张敏",
        "刘洋",
        "陈静",
        "杨帆",
        "赵磊",
        "黄丽",
        "周杰",
        "吴一",
        "徐明",
        "孙三",
    ],
    "numbers": [str(n) for n in range(1, 25)],
}
WORDINGS = [
    ("Name", lambda n: f"{ordinal(n)} choice"),
    ("Wer bist du? (Name)", lambda n: f"Wunsch {n}"),
    ("Kuka", lambda n: f"Toive {n}"),
]
STAMP = "2026-09-01 08:00:00"


def in_columns(lists, others, wording):
    width = max(map(len, lists.values()))
    header = [wording[0], *(wording[1](n + 1) for n in range(width))]
    return [header, *([name, *own, *[""] * (width - len(own))] for name, own in lists.items())]


def as_form(lists, others, wording):
    header, *rows = in_columns(lists, others, wording)
    return [
        ["Timestamp", "Email", *header, "Anything else?"],
        *([STAMP, f"u{n}@example.org", *row, "thanks" * (n % 2)] for n, row in enumerate(rows)),
    ]


def without_header(lists, others, wording):
    return [[name, *own] for name, own in lists.items()]


def in_one_cell(lists, others, wording):
    return [[wording[0], "Order"], *([name, ";".join([*own, ""])] for name, own in lists.items())]


def graded(lists, others, grade):
    return [
        [name, *(grade(own.index(other) + 1) if other in own else "" for other in others)]
        for name, own in lists.items()
    ]


def as_grid(lists, others, wording):
    return [[wording[0], *(f"Q [{other}]" for other in others)], *graded(lists, others, ordinal)]


def as_ranks(lists, others, wording):
    return [["Rank", *others], *graded(lists, others, str)]


def as_scores(lists, others, wording):
    return [["", *others], *graded(lists, others, lambda rank: str(20.25 - rank))]


def as_ratings(lists, others, wording):
    rows = [[name, other, 20 - n] for name, own in lists.items() for n, other in enumerate(own)]
    return [["rater", "ratee", "rating"], *rows]


def typed(lists, others, wording):
    return [[f"{name}: {', '.join(own)}"] for name, own in lists.items()]


LAYOUTS = [
    in_columns,
    as_form,
    without_header,
    in_one_cell,
    as_grid,
    as_ranks,
    as_scores,
    as_ratings,
    typed,
]
SAVED = st.sampled_from([(",", "\n", "utf-8"), (";", "\r\n", "utf-8-sig"), ("\t", "\r", "utf-16")])


def lists_of(draw, choosers, others):
    def one(name):
        possible = [other for other in others if other != name or others is not choosers]
        return draw(st.lists(st.sampled_from(possible), min_size=1, max_size=5, unique=True))

    return {name: one(name) for name in choosers}


def people(draw, kind, most):
    return draw(st.lists(st.sampled_from(NAMES[kind]), min_size=3, max_size=most, unique=True))


def written(draw, layout, lists, others):
    return as_csv(layout(lists, others, draw(st.sampled_from(WORDINGS))), *draw(SAVED))


def expected(lists):
    return {name: " > ".join(own) for name, own in lists.items()}


def unless_asked(kind, *files):
    """Bare numbers can be ambiguous, and then a question is the right answer."""
    try:
        return read(*files)
    except pw.InputError as error:
        if kind == "numbers" and re.search("--(one-pool|best)|put headings", str(error)):
            return None
        raise


@pytest.mark.parametrize("layout", LAYOUTS)
@settings(max_examples=settings().max_examples // 6)
@given(st.data(), st.sampled_from([*NAMES]))
def test_one_pool_reads_back(layout, data, kind):
    names = people(data.draw, kind, 12)
    lists = lists_of(data.draw, names, names)
    if market := unless_asked(kind, written(data.draw, layout, lists, names)):
        assert (wishes(market), market.sides) == (expected(lists), None)


@settings(max_examples=settings().max_examples // 2)
@given(st.data(), st.sampled_from(LAYOUTS), st.sampled_from(LAYOUTS), st.permutations([*NAMES][:4]))
def test_two_sides_read_back(data, first_layout, second_layout, kinds):
    a, b = (people(data.draw, kind, 8) for kind in kinds[:2])
    first, second = lists_of(data.draw, a, b), lists_of(data.draw, b, a)
    market = read(
        written(data.draw, first_layout, first, b), written(data.draw, second_layout, second, a)
    )
    assert (wishes(market, "a"), wishes(market, "b")) == (expected(first), expected(second))


FORMS = sorted(f for f in (Path(__file__).parent / "forms").iterdir() if f.suffix != ".json")
SMALL = """Name,Role,Capacity,1st,2nd
Ann,Mentee,,Cy,Di
Bo,Mentee,,Di,
Cy,Mentor,2,Ann,
Di,Mentor,1,Bo,Ann"""
WHOLE = [
    *(path.read_bytes() for path in FORMS),
    *(as_workbook({"S": SMALL}, kind).read() for kind in ("xls", "ods")),
    SMALL.encode(),
    b"1,2,3\n2,3,1\n3,1,2",
]
JUNK = st.one_of(
    st.binary(max_size=3), st.sampled_from([b",", b"\n", b'"', b";", b":", b"1e999", b"-1", b"0"])
)


@settings(max_examples=settings().max_examples * 2)
@given(st.sampled_from(WHOLE), st.data(), st.sampled_from(["source", "second", "capacities"]))
def test_damaged_file_raises_only_input_error(whole, data, place):
    damaged = bytearray(whole)
    for _ in range(data.draw(st.integers(1, 4))):
        start = data.draw(st.integers(0, len(damaged)))
        junk = data.draw(JUNK)
        damaged[start : start + data.draw(st.sampled_from([0, len(junk), 30, 10**4]))] = junk
    with suppress(pw.InputError):
        assert pw.read(**{"source": file(whole), place: file(bytes(damaged), "damaged")}).n_agents


CELLS = st.sampled_from(
    [
        "",
        "",
        "Ann",
        "Bo",
        "Cy",
        "1",
        "2",
        "3",
        "0",
        "-1",
        "0.5",
        "1st",
        "Ann;Bo",
        "Name",
        "Choice",
        "Rank",
        "Capacity",
        "Role",
        "Avoid",
        "Q [Ann]",
        "Q [Bo]",
        "a@b.c",
        "2026-01-01",
        "V1",
        "Ann: Bo",
    ]
)
TABLES = st.lists(st.lists(CELLS, max_size=5), max_size=6).map(as_csv)
OPTIONS = st.fixed_dictionaries(
    {},
    optional={
        "layout": st.sampled_from(["choices", "grid", "ratings", "typed"]),
        "transposed": st.sampled_from([True, False, "second"]),
        "two_sided": st.booleans(),
        "header_row": st.integers(0, 2),
        "name_column": st.sampled_from(["A", "B", ["A", "B"]]),
        "choice_columns": st.sampled_from([["B"], ["C", "B"], ["A"]]),
        "role_column": st.just("B"),
        "best": st.just("low"),
        "absent": st.sampled_from(["keep", "drop"]),
        "repeated": st.just("last"),
        "capacities": TABLES,
    },
)


@settings(max_examples=settings().max_examples * 2)
@given(TABLES, st.none() | TABLES, st.just({}) | OPTIONS)
def test_any_cells_and_options_raise_only_input_error(first, second, options):
    with suppress(pw.InputError):
        assert read(first, second, **options).n_agents
