"""Hidden sheets, merged cells, rows that were quoted whole, and files that unfold vastly."""

import tracemalloc
import zipfile
from io import BytesIO

import pytest
import xlsxwriter
import xlwt
from survey_files import as_csv, as_workbook, notes, read, refusal, rows_of, wishes

from pairwell.reading.files.cells import number_in

ROWS = rows_of('Name,1st,2nd\nAnn,"Lee, Bo",Cy\n"Lee, Bo",Cy,Ann\nCy,Ann,"Lee, Bo"')
WISHES = {"Ann": "Lee, Bo > Cy", "Lee, Bo": "Cy > Ann", "Cy": "Ann > Lee, Bo"}
CLUBS = "Name,1st,2nd\nOda,Clay,Kites\nPim,,Drums\nRuna,Kites,Clay\nSefa,Drums,Kites"


def xlsx(fill):
    file = BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        fill(book)
    return file.getvalue()


def sheet_of(book, rows, name=None):
    sheet = book.add_worksheet(name)
    for number, row in enumerate(rows):
        sheet.write_row(number, 0, row)
    return sheet


def ods(rows, change):
    file = BytesIO()
    with zipfile.ZipFile(as_workbook({"S": rows}, "ods")) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == "content.xml" else old.read(name))
    return file.getvalue()


def with_attribute(xml, text, attribute):
    """Add an attribute to the first ods cell that holds this text."""
    at = xml.rindex(b"<table:table-cell", 0, xml.index(b">%s<" % text)) + len("<table:table-cell")
    return b"%s table:%s%s" % (xml[:at], attribute, xml[at:])


def test_a_hidden_sheet_is_set_aside_unless_it_is_named():
    def fill(book):
        old = sheet_of(book, rows_of("a,b,score_a,score_b\nDi,Ed,1,1"), "Old")
        sheet_of(book, ROWS).activate()
        old.hide()

    market = read(xlsx(fill))
    assert wishes(market) == WISHES
    assert 'set aside (--sheet reads one): "Old"' in notes(market)
    market = read(xlsx(fill), sheet="Old")
    assert market.agents == ("Di", "Ed")
    assert "set aside" not in notes(market)
    assert read(xlsx(fill), sheet="1").agents == ("Di", "Ed")
    assert wishes(read(xlsx(fill), sheet="2")) == WISHES


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_a_merged_choice_counts_in_each_row(kind):
    rows = rows_of(CLUBS)
    if kind == "xlsx":
        data = xlsx(lambda book: sheet_of(book, rows).merge_range("B2:B3", "Clay"))
    elif kind == "ods":
        data = ods(rows, lambda xml: with_attribute(xml, b"Clay", b'number-rows-spanned="2"'))
    else:
        book, file = xlwt.Workbook(), BytesIO()
        sheet = book.add_sheet("S", cell_overwrite_ok=True)
        for number, row in enumerate(rows):
            for column, cell in enumerate(row):
                sheet.write(number, column, cell)
        sheet.write_merge(1, 2, 1, 1, "Clay")
        book.save(file)
        data = file.getvalue()
    market = read(data)
    assert wishes(market)["Pim"] == "Clay > Drums"
    assert "merged cells" in notes(market)


def test_merged_titles_and_headings_stay_one_text():
    def fill(book):
        sheet = sheet_of(book, [[], [], ["", "1st", "2nd"], *ROWS[1:]])
        sheet.merge_range("A1:C1", "Rooms in autumn")
        sheet.merge_range("A2:A3", "Name")
        sheet.merge_range("B2:C2", "Choices")

    assert wishes(read(xlsx(fill))) == WISHES


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize("padding", ["", "||"])
@pytest.mark.parametrize("plain", [0, 1, 3])
def test_rows_quoted_whole(separator, padding, plain):
    lines = as_csv(ROWS, separator).decode().splitlines()
    padding = padding.replace("|", "," if separator == ";" else ";") * (not plain)
    lines[plain:] = ['"' + line.replace('"', '""') + '"' + padding for line in lines[plain:]]
    market = read("\n".join(lines))
    assert wishes(market) == WISHES
    assert "quoted whole" in notes(market)


def test_rows_in_the_first_column_of_a_sheet():
    lines = as_csv(ROWS).decode().splitlines()
    assert wishes(read(as_workbook({"S": [[line] for line in lines]}))) == WISHES


def test_a_quoted_name_alone_in_its_row_stays_one_name():
    assert read('Name,Choice\nAnn,Cy\n"Lee, Bo"\nCy,Ann').agents == ("Ann", "Lee, Bo", "Cy")


def cheaply(work, *arguments):
    tracemalloc.start()
    try:
        return work(*arguments)
    finally:
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        assert peak < 40e6


@pytest.mark.parametrize("kind", ["xlsx", "xls"])
def test_stray_cells_count_over_all_sheets(kind):
    def fill(add_sheet):
        for number in range(30):
            sheet = add_sheet(f"S{number}")
            sheet.write(0, 0, "Name")
            sheet.write(60_000, 250, "x")

    book, file = xlwt.Workbook(), BytesIO()
    fill(book.add_sheet)
    book.save(file)
    data = file.getvalue() if kind == "xls" else xlsx(lambda book: fill(book.add_worksheet))
    assert "stray cells" in cheaply(refusal, data)


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_one_long_text_counts_in_every_cell_that_has_it(kind):
    if kind == "ods":
        repeated = b'number-columns-repeated="8000"'
        data = ods([["x" * 30_000]], lambda xml: with_attribute(xml, b"x" * 30_000, repeated))
    else:
        data = as_workbook({"S": [["Name", "Zoë Ł"], *[["x" * 30_000] * 100] * 80]}, kind)
    assert "MB of text" in cheaply(refusal, data)


def test_one_row_of_commas_pads_no_other():
    pairs = "Name,Choice\n" + "".join(f"P{n},P{n ^ 1}\n" for n in range(2000))
    assert cheaply(read, pairs + "Q" + "," * 9000).n_edges == 1000
    assert "row 2002: this row spans" in cheaply(refusal, pairs + "," * 9000 + "x")


def test_a_long_run_of_digits_is_no_number():
    assert number_in("1" * 130_000 + "x") is None
    assert read(f"Name,Choice,Note\nAnn,Bo,{'1' * 30_000}x\nBo,Ann,").n_edges == 1
