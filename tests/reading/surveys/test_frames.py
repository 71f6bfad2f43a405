"""Data frames in the layouts of files."""

import io
from pathlib import Path

import numpy as np
import pandas as pd
import polars as pl
import pytest
from survey_files import read, seats, wishes

import pairwell as pw
from pairwell.api import unwrap

FORMS = Path(__file__).parent / "forms"
LIBRARIES = pytest.mark.parametrize("library", [pd, pl])


@LIBRARIES
@pytest.mark.parametrize("name", ["google-form", "grid", "one-row-per-rating", "qualtrics"])
def test_frame_reads_as_its_file(library, name):
    path = FORMS / f"{name}.csv"
    market = pw.Market.from_table(library.read_csv(path))
    assert market.rankings() == pw.read(path).rankings()
    assert unwrap(market).sources == ()


def test_names_in_a_pandas_index():
    expected = {"Ann": "Bo > Cy", "Bo": "Ann", "Cy": "Bo > Ann"}
    lists = {"Ann": ["Bo", "Cy"], "Bo": ["Ann"], "Cy": ["Bo", "Ann"]}
    matrix = pd.DataFrame([[np.nan, 1, 2], [1, np.nan, np.nan], [2, 1, np.nan]], [*lists], [*lists])
    assert wishes(pw.Market.from_table(matrix, best="low")) == expected
    padded = pd.DataFrame([["Bo", "Cy"], ["Ann", None], ["Bo", "Ann"]], [*lists])
    assert wishes(pw.Market.from_table(padded)) == expected
    assert wishes(pw.Market.from_table(pd.DataFrame({"choices": lists}))) == expected


def test_row_numbers_left_by_a_filter_are_no_names():
    frame = pd.DataFrame({"name": ["Ann", "x", "Bo"], "choice": ["Bo", None, "Ann"]}).dropna()
    assert pw.Market.from_table(frame).agents == ("Ann", "Bo")


@LIBRARIES
def test_numeric_names_come_back_as_numbers(library):
    frame = library.DataFrame(
        {"id": [10, 20, 30], "first": [20, 10, 10], "second": [30, None, None]}
    )
    assert pw.Market.from_table(frame).rankings() == {10: [20, 30], 20: [10], 30: [10]}


@LIBRARIES
def test_two_frames_and_capacities(library):
    students = library.DataFrame({"student": ["Ann", "Bo"], "choices": [["X", "Y"], ["Y"]]})
    labs = library.DataFrame({"lab": ["X", "Y"], "choices": [["Ann"], ["Bo", "Ann"]]})
    capacities = library.DataFrame({"name": ["Y"], "capacity": [2]})
    for given in capacities, {"Y": 2}, pd.Series({"Y": 2}):
        market = pw.Market.from_table(students, labs, capacities=given)
        assert market.rankings("b") == {"X": ["Ann"], "Y": ["Bo", "Ann"]}
        assert seats(market) == {"Y": 2}


@LIBRARIES
@pytest.mark.parametrize("rows", [3, 60_000])
def test_edge_table(library, rows):
    a = np.arange(rows)
    frame = library.DataFrame({"a": a, "b": [f"v{n}" for n in a], "score_a": a / 2, "score_b": a})
    market = pw.Market.from_table(frame)
    assert (market.sides[0][:2], market.sides[1][:2]) == ((0, 1), ("v0", "v1"))
    assert np.array_equal(unwrap(market).graph.score_a, a / 2)


def test_survey_saved_as_parquet():
    saved = io.BytesIO()
    pl.DataFrame({"Name": ["Ann", "Bo"], "Choice": ["Bo", "Ann"]}).write_parquet(saved)
    assert wishes(read(saved.getvalue())) == {"Ann": "Bo", "Bo": "Ann"}


@pytest.mark.parametrize(
    ("table", "options", "cause"),
    [
        ([["Ann", "Bo"]], {}, "not list"),
        (pd.DataFrame(), {}, "no rows"),
        (pd.DataFrame({"name": ["Ann", None], "choice": ["Bo", "Ann"]}), {}, "row 2"),
        (pl.DataFrame({"name": ["Ann"]}), {"bets": "low"}, 'Did you mean "best"'),
    ],
)
def test_bad_frame(table, options, cause):
    with pytest.raises(pw.InputError, match=cause):
        pw.Market.from_table(table, **options)
