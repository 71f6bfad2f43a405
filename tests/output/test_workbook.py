"""Whatever is in a table comes back from its workbook."""

import io

import openpyxl
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from python_calamine import CalamineWorkbook

from pairwell.model.errors import InputError
from pairwell.output.files.workbook import workbook

PIECES = [
    "_x0041_",
    "_x0041",
    "_",
    "<r>",
    "</t>",
    "&amp;",
    "=1+1",
    " ",
    "\n",
    "\r",
    "\x1b",
    "é",
    "😀",
]
TEXTS = st.lists(st.sampled_from([*PIECES, "a", "7"]), min_size=1, max_size=5).map("".join)


@given(st.lists(TEXTS, min_size=1, max_size=8))
@example(["_x0041_x0042_", "a ", "a\n"])
def test_text_comes_back_as_it_was(texts):
    data = workbook([("Names", {"name": texts, "rank": list(range(len(texts)))})])
    sheet = CalamineWorkbook.from_filelike(io.BytesIO(data)).get_sheet_by_index(0)
    assert sheet.to_python() == [["name", "rank"], *([text, at] for at, text in enumerate(texts))]


def test_another_reader_sees_the_types_the_formats_and_every_sheet():
    first = {"name": ["=1+1", 7, None], "share": [0.5, None, "all"]}
    data = workbook([("First", first), ("Empty", {"a": []}), ("Last", {"=b": ["c"]})])
    book = openpyxl.load_workbook(io.BytesIO(data), read_only=True)
    assert [[*sheet.values] for sheet in book] == [
        [("name", "share"), ("=1+1", 0.5), ("7", None), (None, "all")],
        [("a",)],
        [("=b",), ("c",)],
    ]
    formula, share = book["First"][2]
    assert (formula.data_type, formula.number_format, share.number_format) == ("s", "@", "General")
    assert book["Last"]["A1"].data_type == "s"


def test_text_that_no_cell_can_hold_is_refused():
    with pytest.raises(InputError, match="has 40,000 characters"):
        workbook([("Names", {"name": ["😀" * 20_000]})])
