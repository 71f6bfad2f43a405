"""Workbooks: xlsx, xls and ods."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import lru_cache
from io import BytesIO
from typing import Any, NamedTuple
from zipfile import ZipFile

from pairwell.model.errors import InputError, Problem
from pairwell.model.messages import Aside, Mention, Message
from pairwell.model.names import loose
from pairwell.model.words import listing, quoted
from pairwell.reading.files.cells import text_of
from pairwell.reading.files.merged_cells import Merge, with_merged_cells
from pairwell.reading.files.quoted_rows import split_column
from pairwell.reading.files.table import Table
from pairwell.reading.files.workbook_limits import damaged, measure, pieces_of
from pairwell.reading.options import Options


class Workbook(NamedTuple):
    tables: list[Table]
    sheets: list[Table]  # the hidden ones too, in the order by which --sheet numbers them
    notes: list[str]


class _Sheet(NamedTuple):
    name: str
    is_hidden: bool
    start: tuple[int, int]
    rows: list[list[Any]]
    merges: Sequence[Merge]


def read_workbook(data: bytes, file: str, options: Options) -> Workbook:
    sheets = [*_sheets(data, file)]
    text = lru_cache(None, typed=True)(text_of)  # which also keeps one copy of each name
    book = Workbook([], [], [])
    all_hidden = all(sheet.is_hidden for sheet in sheets)
    for name, is_hidden, (top, left), cells, merges in sheets:
        title = f'{file}, sheet "{name}"' if len(sheets) > 1 else file
        rows = (
            (number, (*[""] * left, *map(text, row)))
            for number, row in enumerate(cells, top + 1)
            if row.count("") < len(row)
        )
        is_aside = is_hidden and not all_hidden
        is_wanted = not is_aside or loose(name) in map(loose, options.sheet)
        with suppress(*() if is_wanted else (InputError,)):
            table, notes = _repaired(
                Table.of(title, rows, options.header_row, name), merges, options
            )
            book.sheets.extend([table] * bool(table.width))
            book.tables.extend([table] * (not is_aside))
            book.notes.extend(notes * is_wanted)
    asked = {*map(loose, options.sheet)}
    if aside := [
        quoted(table.sheet)
        for number, table in enumerate(book.sheets, 1)
        if table not in book.tables and asked.isdisjoint((loose(table.sheet), str(number)))
    ]:
        book.notes.append(
            Message(
                "Hidden sheets were set aside",
                Aside(Mention("sheet"), " reads one"),
                f": {listing(aside)}.",
            )
        )
    if _has_failed_formulas(data):
        book.notes.append(f"{file} has cells with errors such as #REF!. They were read as blanks.")
    return book


def _repaired(table: Table, merges: Sequence[Merge], options: Options) -> tuple[Table, list[str]]:
    if split := split_column(table, options):
        return split, [f"{table.file} has whole rows in its first column, which were split."]
    if filled := with_merged_cells(table, merges):
        return filled, [f"{table.file} has merged cells. Each counts for all the cells it covers."]
    return table, []


def _has_failed_formulas(data: bytes) -> bool:
    """Whether an xlsx file has errors such as #REF!, which the library reads as blanks."""
    if not data.startswith(b"PK"):
        return False
    with ZipFile(BytesIO(data)) as archive:
        sheets = [name for name in archive.namelist() if name.startswith("xl/worksheets/")]
        return any(b' t="e"' in piece for name in sheets for piece in pieces_of(archive.open(name)))


def _sheets(data: bytes, file: str) -> Iterator[_Sheet]:
    """Yield the sheets that hold anything."""
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

    ods_merges = measure(data, file)
    try:
        book = CalamineWorkbook.from_filelike(BytesIO(data))
        for at, meta in enumerate(book.sheets_metadata):
            if meta.typ != SheetTypeEnum.WorkSheet:
                continue
            sheet = book.get_sheet_by_name(meta.name)
            if sheet.start:
                merges = sheet.merged_cell_ranges or ods_merges.get(at, [])
                is_hidden = meta.visible != SheetVisibleEnum.Visible
                yield _Sheet(meta.name, is_hidden, sheet.start, sheet.to_python(), merges)
    except PasswordError:
        message = "the workbook has a password. Save a copy without one."
        raise InputError(Problem(message, file)) from None
    except (KeyboardInterrupt, SystemExit, GeneratorExit):
        raise
    except BaseException:  # a panic in the Rust library is no Exception
        raise damaged(file) from None
