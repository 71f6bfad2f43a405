"""Damaged files end in a market or an `InputError`, and lists in bulk read as one list does."""

import zipfile
from contextlib import suppress
from io import BytesIO

import pytest
from formats_support import damaged, read
from hypothesis import given
from hypothesis import strategies as st
from survey_files import as_workbook

import pairwell as pw
from pairwell.reading.files.decoding import decode
from pairwell.reading.formats.instances.lines import Line, ranked
from pairwell.reading.formats.instances.lists import resolved

FORM = "Name,1st,2nd\nAnn,Bo,Cy\nBo,Cy,Ann\nCy,Ann,Bo"
TEXTS = {
    "projects": [
        b"2 2 1\n1: 1 2\n2: (1 2)\n1: 1: 2: 1\n2: 0: 1: 1\n1: 1: 2: 2: (1 2)\n\nmade up\n",
        b"2 2 1\n1 1 2\n2 (1 2)\n1 2 1\n2 1 1\n1 2 2 1\n",
        b"2 2\n1: 1 2\n2: 1\n1: 1: 2: 2 1\n2: 0: 1: 1\n\nmade up\n",
        b"2\n1: 1 2\n2: 2 1\n1: 2 1\n2: (1 2)\n",
    ],
    "preflib": [
        b"# NUMBER ALTERNATIVES: 2\n# ALTERNATIVE NAME 1: A\n# ALTERNATIVE NAME 2: B\n2: {1,2}"
    ],
    "rules": [
        b"a: {U: [X, Y], V: [Y]}\nb: [X, Y]\nrules:\n  minimum: {X: 1}\n  may_close: true\n"
        b"  supervisors: {S: {places: [X], capacity: 1, ranking: [U]}}\n  apart: [[U, Y]]\n"
        b"  without: [V]\n  same: [{U: r}]\n  not_again: [[[U, X]]]\n  capacity: 2\n"
    ],
    "quoted rows": [b'"Name,1st";;\n"Ann,""Lee, Bo""";;\n"""Lee, Bo"",Ann";;\n'],
}


@pytest.mark.parametrize("kind", TEXTS)
@given(data=st.data())
def test_damaged_text(kind, data):
    with suppress(pw.InputError):
        assert read(data.draw(damaged(TEXTS[kind]))).n_agents > 0


@pytest.fixture(scope="module", params=["xlsx", "ods", "xls"])
def workbook(request):
    return as_workbook({"S": FORM}, request.param).read()


@given(data=st.data())
def test_damaged_workbook(workbook, data):
    if workbook.startswith(b"PK"):
        file = BytesIO()
        with zipfile.ZipFile(BytesIO(workbook)) as old, zipfile.ZipFile(file, "w") as new:
            for name in old.namelist():
                has_cells = name.endswith(("sheet1.xml", "Strings.xml", "content.xml"))
                is_hit = has_cells and data.draw(st.booleans())
                new.writestr(
                    name, data.draw(damaged([old.read(name)])) if is_hit else old.read(name)
                )
        content = file.getvalue()
    else:
        at = data.draw(st.integers(workbook.index(b"\xfc\x00"), len(workbook.rstrip(b"\0\xff"))))
        content = workbook[:at] + data.draw(st.binary(min_size=1, max_size=1)) + workbook[at + 1 :]
    with suppress(pw.InputError):
        assert read(content).n_agents > 0


@given(st.binary(min_size=1, max_size=40))
def test_any_bytes_are_text_or_refused(data):
    with suppress(pw.InputError):
        assert "\0" not in decode(data, "names.csv", None)[0]


KNOWN = ["1", "12", "é", "a_longer_name"]


@given(st.lists(st.sampled_from([*KNOWN, *"  ,\xa0\t\n(){}[]:2"]), max_size=9).map("".join))
def test_lists_in_bulk_are_read_as_one_is(text):
    line = Line("market.txt", 1, text)
    try:
        names, ranks = ranked(line, text)
    except pw.InputError:
        names, ranks = ["faulty"], []
    if set(names) <= set(KNOWN):
        found = resolved(["1", text], KNOWN, lambda _: line, "uv")
        wanted = [[1, len(names)], [0, *map(KNOWN.index, names)], [0, *ranks]]
        assert [part.tolist() for part in found] == wanted
    else:
        with pytest.raises(pw.InputError, match="line 1"):
            resolved(["1", text], KNOWN, lambda _: line, "uv")


def test_lists_in_bulk_compiled_or_not(both_ways):
    found = resolved(["12 (é 1)", "", "1"], KNOWN, lambda _: Line("", 1, ""), "uvw")
    assert [part.tolist() for part in found] == [[3, 0, 1], [1, 2, 0, 0], [0, 1, 1, 0]]
