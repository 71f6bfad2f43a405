"""Workbooks: xlsx, xls and ods."""

from functools import lru_cache
from io import BytesIO
from typing import Any
from zipfile import ZipFile

from pairwell.model.errors import InputError, Problem
from pairwell.reading.files.cells import text_of
from pairwell.reading.files.table import Table
from pairwell.reading.files.workbook_limits import damaged, pieces_of, refuse_oversized


def tables_from_workbook(data: bytes, file: str, header_row: int | None) -> list[Table]:
    refuse_oversized(data, file)
    sheets = _sheets(data, file)
    text = lru_cache(None, typed=True)(text_of)  # which also keeps one copy of each name
    return [
        Table.of(
            f'{file}, sheet "{name}"' if len(sheets) > 1 else file,
            ((number, (*[""] * left, *map(text, row))) for number, row in enumerate(rows, top + 1)),
            header_row,
            name,
        )
        for name, ((top, left), rows) in sheets.items()
    ]


def has_failed_formulas(data: bytes) -> bool:
    """Whether an xlsx file has errors such as #REF!, which the library reads as blanks."""
    if not data.startswith(b"PK"):
        return False
    with ZipFile(BytesIO(data)) as archive:
        sheets = [name for name in archive.namelist() if name.startswith("xl/worksheets/")]
        return any(b' t="e"' in piece for name in sheets for piece in pieces_of(archive.open(name)))


def _sheets(data: bytes, file: str) -> dict[str, tuple[tuple[int, int], list[list[Any]]]]:
    """Return where each sheet's cells begin, and its rows."""
    from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum

    try:
        book = CalamineWorkbook.from_filelike(BytesIO(data))
        names = [meta.name for meta in book.sheets_metadata if meta.typ == SheetTypeEnum.WorkSheet]
        sheets = map(book.get_sheet_by_name, names)
        return {sheet.name: (sheet.start, sheet.to_python()) for sheet in sheets if sheet.start}
    except PasswordError:
        message = "the workbook has a password. Save a copy without one."
        raise InputError(Problem(message, file)) from None
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic in the Rust library is no Exception
        raise damaged(file) from None
