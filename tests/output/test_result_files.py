import csv
import io
import os
import stat

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from output_samples import (
    AWKWARD_NAMES,
    needs_another_seat,
    paired_in_turn,
    projects,
    roommates,
)

import pairwell as pw
from pairwell.api import unwrap
from pairwell.model.escaping import escape, unescape
from pairwell.output.files import result_xlsx, write
from pairwell.output.outcomes import render, save
from pairwell.reading.results import read_result


def sheets(result, **options):
    book = openpyxl.load_workbook(io.BytesIO(render(unwrap(result), ".xlsx", **options)))
    return {sheet.title: list(sheet.values) for sheet in book}


def test_csv_has_everyone_and_a_mark_for_excel():
    assert render(unwrap(roommates()), ".csv").decode() == (
        "\ufeffa,b,share,edge,rank_a,rank_b\n"
        "Ann,Bo,0.5,0,1,2\nAnn,Cy,0.5,1,2,1\nBo,Cy,0.5,2,1,2\nDi,Émile,1,3,2,1\nFlo,,0,,,\n"
    )


def test_csv_puts_the_unmatched_under_their_own_side():
    assert render(unwrap(projects()), ".csv").endswith(b"\nDi,,0,,,\n,Sea,0,,,\n")


def test_a_handout_csv_is_in_order_of_name():
    result = pw.stable(paired_in_turn(["Zed", "Yan", "ann", "Bo"]))
    assert render(unwrap(result), ".csv", handout=True) == b"a,b\nann,Bo\nZed,Yan\n"


def test_no_csv_cell_is_a_formula():
    text = render(unwrap(pw.stable(paired_in_turn(AWKWARD_NAMES))), ".csv").decode("utf-8-sig")
    cells = [cell for row in list(csv.reader(io.StringIO(text)))[1:] for cell in row[:2]]
    assert not any(cell.startswith(tuple("=+-@\t\r")) for cell in cells)
    assert list(map(unescape, cells)) == AWKWARD_NAMES
    assert "'t Hooft" in cells


@given(st.text("'=+-@\t\r\n x"))
def test_escaping_can_always_be_undone(text):
    assert unescape(escape(text)) == text
    assert not escape(text).lstrip(" ").startswith(tuple("=+-@"))


def test_workbook_sheets():
    book = sheets(projects())
    assert list(book) == [
        "Pairs",
        "People",
        "Unmatched",
        "Settings",
        "Places",
        "Mail merge",
        "To print",
    ]
    assert book["Pairs"][:2] == [
        ("a", "b", "share", "edge", "rank_a", "rank_b"),
        ("Ann", "Lab", 1, 0, 1, 2),
    ]
    assert book["People"] == [
        ("name", "side", "partner", "status", "rank_given", "free_places"),
        ("Ann", "a", "Lab", "paired", 1, 0),
        ("Bo", "a", "Lab", "paired", 1, 0),
        ("Cy", "a", "Zoo", "paired", 2, 0),
        ("Di", "a", None, "unmatched", None, 1),
        ("Lab", "b", "Ann and Bo", "paired", None, 0),
        ("Zoo", "b", "Cy", "paired", 1, 2),
        ("Sea", "b", None, "unmatched", None, 1),
    ]
    assert book["Unmatched"] == [("name", "side"), ("Di", "a"), ("Sea", "b")]
    assert {("goal", "stable"), ("seed", "0")} <= set(book["Settings"])


def test_a_workbook_shows_capacity_changes():
    assert sheets(pw.stable(needs_another_seat()))["Capacity changes"][1:] == [("A", 1)]


def test_a_handout_workbook_has_no_ranks():
    book = sheets(roommates(), handout=True)
    assert {title: rows[0] for title, rows in book.items()} == {
        "Pairs": ("a", "b", "share"),
        "People": ("name", "partner", "status"),
        "Unmatched": ("name",),
        "Rooms": ("Room", "Name"),
        "Mail merge": ("Name", "Room", "With"),
        "To print": ("Who is with whom", None, None),
    }
    assert book["People"][1] == ("Ann", "Bo and Cy", "half paired")


def test_names_in_a_workbook_are_text_as_typed():
    names = ["=1+1", "007", "<r>x</r>", "http://example.org"]
    data = render(unwrap(pw.stable(paired_in_turn(names))), ".xlsx")
    rows = openpyxl.load_workbook(io.BytesIO(data))["Pairs"]["A2:B3"]
    assert [(c.value, c.data_type) for row in rows for c in row] == [(n, "s") for n in names]


def test_tables_and_settings_beyond_excels_limits_go_on(monkeypatch, tmp_path):
    monkeypatch.setattr("pairwell.output.files.workbook._MOST_ROWS", 4)
    market = paired_in_turn([f"{'x ' * 1000}{i}" for i in range(20)])
    result = pw.popular(market, critical=market.agents)
    assert [len(sheets(result)[title]) for title in ("Pairs", "Pairs 2", "Pairs 3")] == [5, 5, 3]
    result.save(tmp_path / "out.xlsx")
    stored, _ = read_result(tmp_path / "out.xlsx").matching(unwrap(market))
    assert len(stored["matches"]) == 10
    assert stored["options"] == result.to_dict()["options"]


@pytest.mark.parametrize("suffix", write.RESULT_SUFFIXES)
def test_saving_gives_the_same_bytes_and_usual_permissions(tmp_path, suffix):
    path, plain = tmp_path / f"OUT{suffix.upper()}", tmp_path / "plain"
    roommates().save(path)
    plain.touch()
    assert path.read_bytes() == render(unwrap(roommates()), suffix)
    assert path.stat().st_mode == plain.stat().st_mode
    assert sorted(tmp_path.iterdir()) == [path, plain]


def test_saving_keeps_a_link_and_the_permissions_of_the_old_file(tmp_path):
    real, link = tmp_path / "real.csv", tmp_path / "link.csv"
    real.touch(0o600)
    link.symlink_to(real)
    roommates().save(link)
    assert link.is_symlink()
    assert b"Flo" in real.read_bytes()
    assert stat.S_IMODE(real.stat().st_mode) == 0o600


@pytest.mark.parametrize("error", [KeyboardInterrupt(), OSError(28, "No space left on device")])
def test_a_failure_leaves_every_file_as_it_was(tmp_path, monkeypatch, error):
    def fail(*_, **__):
        raise error

    paths = [tmp_path / "out.csv", tmp_path / "out.xlsx"]
    for path in paths:
        path.write_text("old")
    monkeypatch.setattr(result_xlsx, "workbook_bytes", fail)
    with pytest.raises(pw.InputError if isinstance(error, OSError) else KeyboardInterrupt):
        save(unwrap(roommates()), *paths)
    assert {path: path.read_text() for path in tmp_path.iterdir()} == dict.fromkeys(paths, "old")


def test_saving_refuses_the_file_that_was_read(tmp_path):
    path = tmp_path / "edges.csv"
    path.write_text("a,b,score_a,score_b\nAnn,Bo,1,1\n")
    with pytest.raises(pw.InputError, match="this is an input"):
        pw.stable(pw.read(path)).save(path)


def test_saving_refuses_a_read_only_file(tmp_path, monkeypatch):
    (tmp_path / "out.csv").touch(0o444)
    monkeypatch.setattr(os, "access", lambda *_: False)  # an administrator may write anything
    with pytest.raises(pw.InputError, match="read-only"):
        roommates().save(tmp_path / "out.csv")


def test_data_frames():
    result = pw.stable(pw.Market.from_rankings({"Ann": [7], 7: []}, unlisted="last"))
    row = {"a": "Ann", "b": 7, "share": 1.0, "edge": 0, "rank_a": 1, "rank_b": None}
    assert result.to_frame().to_dict("records") == [row]
    assert result.to_frame("polars").to_dicts() == [row]
    with pytest.raises(pw.InputError, match='"pandas" or "polars"'):
        result.to_frame("arrow")


@pytest.mark.parametrize("library", ["pandas", "polars"])
def test_data_frames_of_nothing_and_of_mixed_names(library):
    assert pw.stable(pw.Market.from_rankings({"Ann": []})).to_frame(library).shape == (0, 6)
    assert pw.stable(paired_in_turn([1, ("x", 2), "Ann", 2.5])).to_frame(library).shape == (2, 6)


def test_a_handouts_people_are_in_order_of_name(tmp_path):
    # An edge table names people in the order of someone's choices.
    pw.stable(paired_in_turn(["Cy", "ann", "Di", "Bo"])).save(tmp_path / "out.xlsx", handout=True)
    rows = openpyxl.load_workbook(tmp_path / "out.xlsx")["People"].iter_rows(values_only=True)
    assert [row[:2] for row in rows][1:] == [
        ("ann", "Cy"),
        ("Bo", "Di"),
        ("Cy", "ann"),
        ("Di", "Bo"),
    ]
