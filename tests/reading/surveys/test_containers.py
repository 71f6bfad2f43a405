"""The same answers, however they were saved."""

import hashlib
import io
import json
import struct
import tracemalloc
import unicodedata
import zipfile
from pathlib import Path

import openpyxl
import pytest
from survey_files import as_csv, as_workbook, file, notes, read, refusal, wishes

import pairwell as pw
from pairwell.api import unwrap
from pairwell.reading.files import workbook_limits
from pairwell.reading.files.documents import load
from pairwell.reading.preview import preview

FORMS = Path(__file__).parent / "forms"
EXPECTED = json.loads((FORMS / "expected.json").read_bytes()) | {"Dev Patel": []}
SAMPLES = sorted(f.name for f in FORMS.iterdir() if f.suffix != ".json")
PAIR = "Name,Choice\nAnn,Bo\nBo,Ann"


def edited(rows, change):
    return [[*map(change, row)] for row in rows]


RESAVED = {
    "UTF-8 with a mark": lambda rows: as_csv(rows, encoding="utf-8-sig"),
    "UTF-16 with tabs": lambda rows: as_csv(rows, "\t", "\r\n", "utf-16"),
    "UTF-16 without a mark": lambda rows: as_csv(rows, encoding="utf-16-be"),
    "Windows-1252": lambda rows: as_csv(rows, ";", encoding="cp1252"),
    "GBK": lambda rows: as_csv(rows, encoding="gbk"),
    "old Mac": lambda rows: as_csv(rows, line_end="\r", encoding="mac_roman"),
    "decimal commas": lambda rows: as_csv(edited(rows, lambda c: c.replace(".5", ",5")), ";"),
    "declared separator": lambda rows: b"sep=|\n" + as_csv(rows, "|"),
    "decomposed": lambda rows: as_csv(edited(rows, lambda c: unicodedata.normalize("NFD", c))),
    "spaces": lambda rows: as_csv(edited(rows, lambda c: f" {c.replace(' ', chr(160))}  ")),
    "empty rows": lambda rows: as_csv(line for row in rows for line in ([], row, [""] * len(row))),
    "title": lambda rows: as_csv([["Room choices, autumn"], [], *rows]),
    "title without quotes": lambda rows: b"Room choices, autumn\n" + as_csv(rows),
    "xlsx": lambda rows: as_workbook({"S": rows}),
    "xls": lambda rows: as_workbook({"S": rows}, "xls"),
    "ods": lambda rows: as_workbook({"S": rows}, "ods"),
}


def rows_in(sample):
    if sample == "typed.txt":
        return [[line] for line in (FORMS / sample).read_text("utf-8").splitlines()]
    return [cells for _, cells in load(FORMS / sample).tables[0].all_rows()]


@pytest.mark.parametrize("way", RESAVED)
@pytest.mark.parametrize("sample", SAMPLES)
def test_resaved_sample(sample, way):
    assert read(RESAVED[way](rows_in(sample))).rankings() == EXPECTED


@pytest.mark.parametrize("sample", SAMPLES)
def test_sample_in_capitals(sample):
    market = read(as_csv(edited(rows_in(sample), str.upper)))
    assert market.rankings() == json.loads(json.dumps(EXPECTED, ensure_ascii=False).upper())


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("gbk", ["王伟", "李娜", "张敏"]),
        ("gbk", ["刘鑫", "陈婷婷", "欧阳曦"]),
        ("cp1252", ["Éloïse", "Jürgen", "Søren"]),
        ("cp1252", ["João Conceição", "Zoë O’Neil", "Åsa"]),
        ("cp1251", ["Анна Иванова", "Борис Петров", "Вера Смирнова"]),
        ("cp1250", ["Łukasz Wałęsa", "Małgorzata Dąbrowska", "Paweł Wiśniewski"]),
        ("cp1252", ["¿Qué? Núñez", "Œuvre 1º", "Ægir Þór"]),
        ("cp932", ["佐藤さくら", "鈴木はると", "高橋ゆい"]),
    ],
)
def test_legacy_code_page(encoding, names):
    rows = [["Name", "Choice"], *zip(names, names[1:] + names[:1], strict=True)]
    market = read(as_csv(rows, encoding=encoding))
    assert market.agents == tuple(names)
    assert "--encoding" in notes(market)


def test_encoding_separator_and_header_can_be_given():
    assert (
        read("Ùna/Bo\nBo/Ùna".encode("cp850"), encoding="cp850", separator="/").agents[0] == "Ùna"
    )
    assert read("a,b\nc,d\n" + PAIR, header_row=3).agents == ("Ann", "Bo")
    assert read(PAIR, header_row=0).agents == ("Name", "Ann", "Bo", "Choice")
    assert "row 4: this is not valid UTF-8" in refusal(
        "Name,1st\nÉa,Öz\nÖz,Éa\n".encode() + b"\xff"
    )
    assert "row 2: this is not valid ascii" in refusal("Name,Choice\nÉ,Bo", encoding="ascii")


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        ({"best": "top"}, '"high" or "low"'),
        ({"layout": "grdi"}, 'Did you mean "grid"'),
        ({"encoding": "klingon"}, "no encoding"),
        ({"encoding": "hex"}, "no encoding"),
        ({"separator": "--"}, "one character"),
        ({"header_row": 9}, "row 9"),
        ({"sheet": "A"}, "not a workbook"),
        ({"corrections": ["Ann"]}, "mapping"),
        ({"two_sided": True}, "--role-column"),
        ({"role_column": "Name"}, "--role-column"),
        ({"capacities": 3}, "capacities"),
    ],
)
def test_option_that_does_not_fit(option, cause):
    assert cause in refusal(PAIR, **option)


def test_path_and_standard_input(tmp_path, monkeypatch):
    path = tmp_path / "answers.dat"
    path.write_text(PAIR)
    assert unwrap(pw.read(path)).sources == (
        (str(path), hashlib.sha256(path.read_bytes()).hexdigest()),
    )
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(as_workbook({"S": PAIR})))
    assert pw.read("-").notes[0].startswith("Read standard input as")


def test_sources_that_cannot_be_read(tmp_path):
    (tmp_path / "answers.csv").write_bytes(b"")
    assert 'Did you mean "answers.csv"' in refusal(tmp_path / "answer.csv")
    assert "is empty" in refusal(tmp_path / "answers.csv")
    assert "folder" in refusal(tmp_path)
    assert "not dict" in refusal({"Ann": ["Bo"]})
    assert "empty" in refusal(b" \r\n\n")
    assert "empty" in refusal(b",,\n,,")
    assert "empty" in refusal(as_workbook({"S": []}))
    assert "neither text nor a workbook" in refusal(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\xff")
    assert "damaged" in refusal(as_workbook({"S": PAIR}).read()[:900])


def test_unclosed_quotation_mark_swallows_no_rows():
    assert "row 2: a cell opens" in refusal('Name,Choice\nAnn,"Bo\nBo,Ann\nCy,Ann')
    assert "row 2: a cell opens" in refusal('Name,Choice,Note\nAnn,Bo,"hi\nBo,Ann,\nCy,Ann,"a, b"')


def test_rows_are_numbered_as_the_spreadsheet_shows_them():
    rows = [[], [], ["", "Name", "Choice"], ["", "Ann Lee", "Bo"], [], ["", "Bo", "Anne Lee"]]
    for content in as_workbook({"S": rows}), as_workbook({"S": rows}, "ods"), as_csv(rows):
        assert 'row 6, "Choice"' in refusal(content)


def test_preview_shows_columns_and_problems():
    seen = preview(file("Year,2nd,Name,1st\n1,,Ann Lee,Bo\n2,Cy,Bo,Anne Lee\n1,Bo,Cy,Ann Lee"))
    ((table, roles),) = seen.tables
    assert (seen.market, seen.layout, seen.misspelt) == (None, "choices", {"Anne Lee": "Ann Lee"})
    assert [table.headings[c] for c, role in roles.items() if role == "choice"] == ["1st", "2nd"]
    assert (seen.problems[0].file, seen.problems[0].row) == (table.file, table.numbers[1])
    assert preview(file(b"")).problems


def repacked(workbook, part, change):
    output = io.BytesIO()
    with (
        zipfile.ZipFile(workbook) as old,
        zipfile.ZipFile(output, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return output.getvalue()


def refused_cheaply(content, **options):
    tracemalloc.start()
    message = refusal(content, **options)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 60e6
    return message


SHEET = "xl/worksheets/sheet1.xml"


@pytest.mark.parametrize("cell", [b"XFD1048576", b"BZ1000000"])
def test_sparse_sheet_is_refused(cell):
    data = repacked(
        as_workbook({"S": PAIR}), SHEET, lambda xml: xml.replace(b'r="B3"', b'r="%s"' % cell)
    )
    assert "spans" in refused_cheaply(data)


def test_sparse_sheet_whose_cells_give_no_place_is_refused():
    far = b'<row r="1000000">' + b"<c><v>1</v></c>" * 2000 + b"</row></sheetData>"
    data = repacked(as_workbook({"S": PAIR}), SHEET, lambda xml: xml.replace(b"</sheetData>", far))
    assert "spans" in refused_cheaply(data)


def test_workbook_that_claims_too_many_strings_is_refused():
    def claim(xml):
        return xml.replace(b'uniqueCount="4"', b'uniqueCount="4000000000"')

    data = repacked(as_workbook({"S": PAIR}), "xl/sharedStrings.xml", claim)
    assert "unpacks" in refused_cheaply(data)


def test_sheet_that_only_claims_to_be_large_is_read():
    def claim(xml):
        styled = b'<row r="1048576"><c r="XFD1048576" s="0"/></row></sheetData>'
        return xml.replace(b"A1:B3", b"A1:XFD1048576").replace(b"</sheetData>", styled)

    assert read(repacked(as_workbook({"S": PAIR}), SHEET, claim)).n_edges == 1


def test_repeated_cells_in_ods_are_refused():
    def repeat(xml):
        xml = xml.replace(
            b"<table:table-row", b'<table:table-row table:number-rows-repeated="900000"', 1
        )
        return xml.replace(
            b"<table:table-cell", b'<table:table-cell table:number-columns-repeated="9000"', 1
        )

    assert "spans" in refused_cheaply(
        repacked(as_workbook({"S": PAIR}, "ods"), "content.xml", repeat)
    )


def test_xls_that_claims_a_vast_sheet_is_refused():
    data = as_workbook({"S": PAIR}, "xls").read()
    vast = data.replace(struct.pack("<IIHH", 0, 3, 0, 2), struct.pack("<IIHH", 0, 2**31, 0, 60000))
    assert "spans" in refused_cheaply(vast)


def test_workbook_that_unpacks_too_far_is_refused(monkeypatch):
    data = bytearray(as_workbook({"S": PAIR}).read())
    struct.pack_into("<I", data, data.index(b"PK\x01\x02") + 24, 2 * 10**9)
    assert "unpacks to 2.0 GB" in refused_cheaply(bytes(data))
    monkeypatch.setattr(workbook_limits, "MOST_UNPACKED", 1000)
    assert "unpacks" in refusal(as_workbook({"S": PAIR}))


def test_too_many_cells_are_refused():
    many = "Name,Choice\n" + "".join(f"P{n},P{n ^ 1}\n" for n in range(15_000))
    assert read(many, unlisted="last").n_edges == 112_492_500  # which are never spelt out
    assert "spans" in refused_cheaply(many + "," * 9000 + "x")


def test_wide_complete_matrix():
    people = [f"P{n}" for n in range(400)]
    rows = [
        [name, *((other - n) % 400 or "" for other in range(400))] for n, name in enumerate(people)
    ]
    market = read(as_csv([["Rank", *people], *rows]))
    assert market.n_edges == 400 * 399 // 2
    assert wishes(market)["P398"].startswith("P399 > P0 > P1")


def test_failed_formulas_in_a_workbook_are_pointed_out(tmp_path):
    book = openpyxl.Workbook()
    for row in ["Name", "1st"], ["Ann", "Bo"], ["Bo", "Ann"], ["Cy", "Ann"]:
        book.active.append(row)
    book.save(tmp_path / "sound.xlsx")
    book.active["B4"] = "#REF!"
    book.save(tmp_path / "failed.xlsx")
    assert "#REF!" not in notes(pw.read(tmp_path / "sound.xlsx"))
    assert "#REF!" in notes(pw.read(tmp_path / "failed.xlsx"))
