"""Workbooks: xlsx, xls and ods."""

from io import BytesIO

from pairwell.errors import InputError, Problem
from pairwell.io.cells import text_of
from pairwell.io.table import Table


def tables_from_workbook(data: bytes, file: str, header_row: int | None) -> list[Table]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        book = CalamineWorkbook.from_filelike(BytesIO(data))
        sheets = {
            name: book.get_sheet_by_name(name).to_python(skip_empty_area=False)
            for name in book.sheet_names
        }
    except CalamineError as error:
        message = f"the workbook cannot be opened ({error}). Save it again as xlsx or CSV."
        raise InputError(Problem(message, file)) from None
    return [
        Table.of(
            f'{file}, sheet "{name}"' if len(sheets) > 1 else file,
            enumerate((tuple(map(text_of, row)) for row in rows), 1),
            header_row,
            name,
        )
        for name, rows in sheets.items()
    ]
