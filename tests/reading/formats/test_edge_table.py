"""The edge table, read the small way and the large way."""

import csv
import math
import subprocess
import sys
from contextlib import contextmanager, nullcontext
from io import BytesIO, StringIO
from unittest.mock import patch

import numpy as np
import polars as pl
import pytest
import xlsxwriter
from formats_support import damaged, edge_rows, file_of, read, refusal
from hypothesis import given
from hypothesis import strategies as st

import pairwell as pw
from pairwell.api import unwrap
from pairwell.model.escaping import escape
from pairwell.reading.formats import edge_header, edge_polars
from pairwell.reading.noise import without_noise

HEADER = "a,b,score_a,score_b\n"
TRIANGLE = HEADER + "Ann,Bo,2,1\nBo,Zoë,2.5,1\nZoë,Ann,2,-1\n"
ROWS = [("Ann", "Bo", 2, 1), ("Bo", "Zoë", 2.5, 1), ("Zoë", "Ann", 2, -1)]
FULL = (
    "id,a,b,rank_a,score_b,weight,gamma_a,delta_a,sides,note\n"
    'x,Ann,Bo,1,0.5,3,1,inf,1,\ny,Bo,"Cy, Jr",2,1e1,1,,2,1,"a ""b""\nc"\nz,Ann,Bo,2,7,1,0.5,,1,\n'
)


@contextmanager
def as_if_large():
    with patch.object(edge_header, "LARGE_FROM", 0), patch.object(edge_polars, "_PIECE_SIZE", 20):
        yield


@pytest.fixture(params=["small", "large"])
def either_size(request):
    with as_if_large() if request.param == "large" else nullcontext():
        yield


def outcome(data):
    try:
        market = read(data, "edges.csv")
    except pw.InputError as error:
        return str(error)
    graph = unwrap(market).graph
    extras = [np.asarray(x).tolist() for x in (graph.weight, graph.thresholds)]
    return (
        market.agents,
        market.sides,
        edge_rows(market),
        extras,
        unwrap(market).edge_ids,
        market.notes,
    )


@pytest.mark.usefixtures("either_size")
class TestEitherSize:
    @pytest.mark.parametrize(
        "content",
        [
            TRIANGLE,
            TRIANGLE.rstrip(),
            TRIANGLE.replace("\n", "\r"),
            TRIANGLE.replace("\n", "\r\n").encode("utf-8-sig"),
            TRIANGLE.replace(",", "\t").encode("utf-16"),
            TRIANGLE.replace(",", ";").replace(".", ",").encode("cp1252"),
            "sep=;\n" + TRIANGLE.replace(",", ";"),
            TRIANGLE.replace(",", " "),
            TRIANGLE.replace(",", " ,\xa0"),
            TRIANGLE.replace("\n", ",,\n,,,\n\n"),
            "Pairings\n\n" + TRIANGLE,
            "Exported,today,by,me\n" + TRIANGLE,
            TRIANGLE.replace("Zoë,Ann", "Zoe\u0308, ANN"),
            "Score B,x,B,A,SCORE_A\n1,?,Bo,Ann,2\n1,,Zoë,Bo,2.5\n-1,,Ann,Zoë,2\n",
        ],
    )
    def test_ways_of_saving(self, content):
        market = read(content)
        assert edge_rows(market) == ROWS
        assert market.sides is None

    def test_optional_columns(self):
        market = read(FULL)
        graph = unwrap(market).graph
        assert edge_rows(market) == [
            ("Ann", "Bo", 2, 0.5),
            ("Bo", "Cy, Jr", 1, 10),
            ("Ann", "Bo", 1, 7),
        ]
        assert unwrap(market).edge_ids == ("x", "y", "z")
        assert graph.weight.tolist() == [3, 1, 1]
        assert graph.thresholds.gamma_a.tolist() == [1, 0, 0.5]
        assert graph.thresholds.delta_a.tolist() == [math.inf, 2, 0.5]
        assert 'Columns not used: "note".' in market.notes

    def test_names_stay_as_typed(self):
        market = read(HEADER + "007,7,1,1\nNA,null,1,1\n1.0,1,1,1\n'=SUM(1),'t Hooft,1,1\n")
        assert market.sides == (("007", "NA", "1.0", "=SUM(1)"), ("7", "null", "1", "'t Hooft"))

    def test_the_commonest_spelling_is_kept(self):
        market = read(HEADER + "ann,Bo,1,1\nAnn,Cy,1,1\nAnn,Di,1,1\n")
        assert market.agents == ("Ann", "Bo", "Cy", "Di")
        assert '"Ann"' in market.notes[-1]

    def test_sides(self):
        shared = "a,b,score_a,score_b,sides\n1,2,1,1,{0}\n2,3,1,1,{0}\n"
        assert read(shared.format("")).sides is None
        assert read(shared.format(2)).sides == (("1", "2"), ("2", "3"))
        assert read(shared.format(2), two_sided=False).sides is None
        assert read(shared.format(1), two_sided=True).n_agents == 4
        assert read("a,b,score_a,score_b,sides\nx,y,1,1,1\n").sides is None
        assert read(HEADER + "A,b,1,1\nB,a,1,1\n").sides == (("A", "B"), ("b", "a"))

    def test_noise_is_a_tie(self):
        market = read(HEADER + f"x,p,{0.1 + 0.2},1\nx,q,0.3,1\nx,r,0.3000001,1\n")
        assert market.rankings()["x"] == ["r", ["p", "q"]]

    def test_best_overrides_the_heading(self):
        assert read(HEADER + "x,p,2,1\nx,q,1,1\n", best="low").rankings()["x"] == ["q", "p"]

    def test_edge_is_the_data_row(self):
        market = read(HEADER + "\nAnn,Bo,1,1\n,,,\nAnn,Bo,2,2\n")
        assert [match.edge for match in pw.stable(market).matches] == [1]

    @pytest.mark.parametrize(("two_sided", "added"), [(True, 2), (False, 4)])
    def test_unlisted_last(self, two_sided, added):
        market = read(HEADER + "x,q,1,2\ny,p,3,4\n", unlisted="last", two_sided=two_sided)
        rows = edge_rows(market)
        assert rows[:2] == [("x", "q", 1, 2), ("y", "p", 3, 4)]
        assert len({frozenset(row[:2]) for row in rows}) == len(rows) == 2 + added
        assert {row[2:] for row in rows[2:]} == {(0, 0)}

    def test_unlisted_last_is_refused_with_weights_or_too_many(self):
        assert "no weight or thresholds" in refusal(FULL, unlisted="last")
        rows = "".join(f"x{at},y{at},1,1\n" for at in range(10_001))
        with patch.object(edge_polars, "_PIECE_SIZE", 10**5):
            market = read(HEADER + rows, "edges.csv", unlisted="last")
        with pytest.raises(pw.InputError, match="would create 100,020,001"):
            pw.popular(market)

    @pytest.mark.parametrize(
        ("text", "message"),
        [
            (TRIANGLE + "\nx,y,good,1\n", 'e.csv, row 6, "score_a": "good" is not a number'),
            (TRIANGLE + "x,y,1,NaN\n", 'row 5, "score_b": "NaN" is not a number'),
            (TRIANGLE + "x,y,inf,1\n", 'row 5, "score_a": this is infinite'),
            (TRIANGLE + "x,y,1\n", 'row 5, "score_b": the number is missing'),
            (TRIANGLE + "x, ,1,1\n", 'row 5, "b": the name is missing'),
            (TRIANGLE + "\n\nx,X,1,1\n", 'row 7, "b": "x" is paired with themselves'),
            (TRIANGLE + "x,y,1,5,2,5\n", "row 5: this row has more cells than the header"),
            (TRIANGLE + '"x,y,1,1\nz,y,1,1\n', "row 5: a cell opens with"),
            (FULL.replace("1,inf", "3,2"), 'row 2, "gamma_a": gamma (3) is above delta (2)'),
            ("a,b,score_a,score_b,delta_b\nx,y,1,1,-1\n", 'row 2, "delta_b": A threshold'),
            (FULL.replace(",2,1,", ",2,2,"), 'row 3, "sides": give the same value'),
            ("a,b,score_a\nx,y,1\n", 'needs a column "score_b" or "rank_b"'),
            ("a,bb,score_a,score_b\nx,y,1,1\n", 'needs a column "b"'),
            ("a,b,score_a,score_b,A\nx,y,1,1,z\n", 'two columns are called "a"'),
            (HEADER, "no row below the header"),
        ],
    )
    def test_faults_are_placed(self, text, message):
        assert message in refusal(text, "e.csv")

    def test_faults_are_reported_together_in_order(self):
        lines = refusal(HEADER + "x,y,1,?\n,y,1,1\nx,z,?,1\n").splitlines()
        assert [line.split(", ")[1] for line in lines] == ["row 2", "row 3", "row 4"]

    def test_a_second_file_is_refused(self):
        assert "--capacities" in refusal(TRIANGLE, second=file_of("name,capacity\nAnn,2\n"))


NAMES = ["Ann", "007", "7", "NA", "=1+1", "'-x", 'O"Neil', "Ruiz, Ana", "李明", "two\nlines"]
SCORES = st.integers(-(10**6), 10**6).map(lambda value: value / 1000)
PAIRINGS = st.tuples(st.permutations(NAMES), SCORES, SCORES).map(lambda x: (*x[0][:2], *x[1:]))


@given(st.lists(PAIRINGS, min_size=1, max_size=8), st.sampled_from(",;\t"), st.sampled_from([0, 1]))
def test_round_trip(rows, separator, quoting):
    text = StringIO()
    lines = [(escape(a), escape(b), *scores) for a, b, *scores in rows]
    writer = csv.writer(text, delimiter=separator, quoting=quoting)
    writer.writerows([HEADER.strip().split(","), *lines])
    assert edge_rows(read(text.getvalue())) == rows
    with (
        as_if_large(),
        patch("pairwell.reading.formats.edge_table.cells_of", side_effect=AssertionError),
    ):
        assert edge_rows(read(text.getvalue())) == rows


@given(damaged([x.encode() for x in (TRIANGLE, FULL, TRIANGLE.replace(",", ";"))]))
def test_damage_has_the_same_outcome_either_way(data):
    small = outcome(data)
    with as_if_large():
        assert outcome(data) == small


def test_a_really_large_file_is_never_split_in_python():
    rows = [(f"r{at}", f"h{at % 997}", at % 7, at % 5 / 2) for at in range(80_000)]
    text = HEADER + "".join(",".join(map(str, row)) + "\n" for row in rows)
    with patch("pairwell.reading.files.documents.table_from_text", side_effect=AssertionError):
        assert edge_rows(read(text)) == rows
        assert 'row 80002, "score_b": "?"' in refusal(text + "x,y,1,?\n")


def test_a_small_file_does_not_load_polars(tmp_path):
    (tmp_path / "e.csv").write_text(TRIANGLE, "utf-8")
    code = "import sys, pairwell; pairwell.read('e.csv'); print('polars' in sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.stdout == "False\n"


def parquet(**columns):
    file = BytesIO()
    pl.DataFrame(columns).write_parquet(file)
    return file.getvalue()


def test_parquet():
    data = parquet(B=[2.0, 3.0], A=[1, 2], rank_a=[1, 2], score_b=["1,5", "2"], x=[[1], [2]])
    assert edge_rows(read(data)) == [("1", "2", 2, 1.5), ("2", "3", 1, 2)]
    assert 'row 2, "score_a": the number is missing' in refusal(
        parquet(a=["x", "y"], b=["p", "q"], score_a=[1, None], score_b=[1, 1])
    )


@pytest.mark.parametrize("lost", [slice(4, 60), slice(-30, -8), slice(100, None)])
def test_damaged_parquet(lost):
    data = bytearray(parquet(a=["x"], b=["y"], score_a=[1], score_b=[1]))
    del data[lost]
    assert "damaged" in refusal(bytes(data))


def test_workbook_with_other_sheets():
    file = BytesIO()
    with xlsxwriter.Workbook(file) as book:
        book.add_worksheet("Read me").write(0, 0, "Made up")
        sheet = book.add_worksheet("Edges")
        for at, row in enumerate([HEADER.strip().split(","), *ROWS]):
            sheet.write_row(at + 2, 1, row)
    assert edge_rows(read(file.getvalue())) == ROWS


@pytest.mark.parametrize(
    ("scores", "expected"),
    [
        ([0.1 + 0.2 - 0.3, 0, 2e-17, 0.5], [0, 0, 0, 0.5]),
        ([-0.7, -0.1 * 7, 1.1 + 2.2, 3.3], [-0.7, -0.7, 3.3, 3.3]),
        ([1e-30, 2e-30, 0], [1e-30, 2e-30, 0]),
        ([10**14, 10**14 + 1, 0.5], [10**14, 10**14 + 1, 0.5]),
    ],
)
def test_only_noise_is_removed(scores, expected):
    assert without_noise(np.array(scores)).tolist() == expected
