"""An option either does its work, or a note says that it did not; and damage is told quietly."""

from io import BytesIO

import polars as pl
import pytest
from formats_support import read, refusal

import pairwell as pw

EDGES = "a,b,score_a,score_b\nAnn,North,1,2\nBo,Nroth,2,1"


def test_corrections_in_an_edge_table():
    assert read(EDGES, corrections={"Nroth": "North"}).rankings("b") == {"North": ["Ann", "Bo"]}
    assert "row 3" in refusal(EDGES, corrections={"Nroth": ""})


def test_options_that_do_not_apply_are_noted():
    assert read(EDGES, absent="drop").notes[-1].endswith("changed nothing: absent.")


def test_absent_in_rankings():
    text = '{"Ann": ["Zed", "Bo"], "Bo": ["Ann"]}'
    assert read(text, absent="drop").rankings() == {"Ann": ["Bo"], "Bo": ["Ann"]}
    assert read(text, absent="keep").rankings() == {"Ann": ["Bo"], "Bo": ["Ann"], "Zed": []}


def test_an_alias_is_named_whatever_the_file_is_called():
    assert "aliases" in refusal("Ann: &x [Bo]\nBo: *x")


def test_two_square_score_matrices_are_not_guessed():
    first, second = [[9, 3], [2, 8]], [[1, 2], [5, 4]]
    with pytest.raises(pw.InputError, match="Both matrices are square"):
        pw.Market.from_matrix(first, second, best="high")
    for transposed, lists in (False, {0: [1, 0], 1: [0, 1]}), ("second", {0: [1, 0], 1: [1, 0]}):
        market = pw.Market.from_matrix(first, second, best="high", transposed=transposed)
        assert market.rankings("b") == lists


def test_damaged_parquet_prints_nothing(capfd):
    whole = BytesIO()
    frame = pl.DataFrame({"a": ["A", "B"], "b": ["C", "D"], "score_a": [1, 2], "score_b": [2, 1]})
    frame.write_parquet(whole, compression="uncompressed")
    refused = 0
    for at in range(4, 150):
        data = bytearray(whole.getvalue())
        data[at] = 0
        try:
            read(bytes(data))
        except pw.InputError:
            refused += 1
    assert refused
    assert capfd.readouterr().err == ""
