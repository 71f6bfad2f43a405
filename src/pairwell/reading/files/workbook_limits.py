"""Measuring a workbook before it is opened, since a small file can claim a vast sheet."""

import re
import struct
import zlib
from collections.abc import Iterator
from io import BytesIO
from typing import IO
from zipfile import BadZipFile, ZipFile

from pairwell.model.errors import InputError, Problem
from pairwell.reading.files.table import refuse_too_many_cells

MOST_UNPACKED = 10**9
# A sheet is held as one block, from its first cell to its last, however few cells there are.
_MOST_SPARSE_CELLS = 2 * 10**7
_PIECE = 1 << 22

_XLSX_CELL = re.compile(
    rb"""<(?:\w+:)?c\s[^>]*?\br=["']([A-Za-z]{1,9})(\d{1,12})["'][^>]*(?<!/)>"""
)
_XLSX_ANY_CELL = re.compile(rb"<(?:\w+:)?c[\s/>]")
_XLSX_NEXT_CELL = re.compile(rb"<(?:\w+:)?c(?:\s(?![^>]*\br=)[^>]*)?>")
_XLSX_ROW = re.compile(rb"<(?:\w+:)?row\b")
_XLSX_ROW_NUMBER = re.compile(rb"""<(?:\w+:)?row\s[^>]*?\br=["'](\d{1,12})""")
_XLSX_STRINGS = re.compile(rb"""uniqueCount=["'](\d{1,18})""")
_BYTES_PER_STRING = 16  # the least that one takes in the file
_ODS_TAG = re.compile(rb"<\w+:(table|table-row|table-cell|covered-table-cell)([\s/][^>]*)?>")
_ODS_REPEAT = re.compile(rb"""-repeated\s*=\s*["']\+?(\d{1,18})""")
_ODS_SPACES = re.compile(rb"""<text:s\s[^>]*?c=["'](\d{1,18})""")
_XLS_DIMENSIONS = re.compile(rb"\x00\x02\x0e\x00(.{12})\x00\x00", re.DOTALL)


def damaged(file: str) -> InputError:
    message = "this is damaged, or is no workbook that pairwell reads. Save it as xlsx or CSV."
    return InputError(Problem(message, file))


def refuse_oversized(data: bytes, file: str) -> None:
    if not data.startswith(b"PK"):
        _measure_xls(data, file)
        return
    try:
        with ZipFile(BytesIO(data)) as archive:
            parts = archive.infolist()
            _refuse_unpacked(sum(part.file_size for part in parts), file)
            if any(part.filename.lower().endswith("workbook.bin") for part in parts):
                raise damaged(file)  # xlsb, which cannot be measured
            for part in parts:
                # Reading to the end also finds a part that is larger than it claims to be.
                with archive.open(part) as content:
                    measure = _measure_ods if part.filename == "content.xml" else _measure_xlsx
                    measure(content, file)
    except InputError:
        raise
    except (BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError):
        raise damaged(file) from None


def _refuse_unpacked(size: int, file: str) -> None:
    if size > MOST_UNPACKED:
        message = (
            f"the workbook unpacks to {size / 1e9:,.1f} GB, and the limit is "
            f"{MOST_UNPACKED / 1e9:g} GB. Save the sheet that matters as CSV."
        )
        raise InputError(Problem(message, file))


def _refuse_span(rows: int, columns: int, cells: int, file: str) -> None:
    refuse_too_many_cells(rows, columns, file)
    if rows * columns > max(_MOST_SPARSE_CELLS, 200 * cells):
        message = (
            f"a sheet spans {rows:,} rows and {columns:,} columns, nearly all of them empty. "
            "Delete the stray cells far from the rest."
        )
        raise InputError(Problem(message, file))


def pieces_of(content: IO[bytes]) -> Iterator[bytes]:
    """Yield XML in pieces that end between two tags."""
    rest = b""
    while piece := content.read(_PIECE):
        whole, bracket, rest = (rest[-_PIECE:] + piece).rpartition(b">")
        yield whole + bracket


def _measure_xlsx(content: IO[bytes], file: str) -> None:
    rows = columns = cells = 0
    for piece in pieces_of(content):
        if found := _XLSX_CELL.findall(piece):
            letters, numbers = (set(each) for each in zip(*found, strict=True))
            rows = max(rows, *map(int, numbers))
            columns = max(columns, *map(_column_number, letters))
            cells += len(found)
        if _XLSX_NEXT_CELL.search(piece):  # a cell may leave its place to be counted
            lines = _XLSX_ROW.split(piece)
            counts = [len(_XLSX_ANY_CELL.findall(line)) for line in lines]
            rows = max([rows, *map(int, _XLSX_ROW_NUMBER.findall(piece))]) + len(lines)
            columns, cells = max(columns, *counts), cells + sum(counts)
        _refuse_unpacked(
            _BYTES_PER_STRING * max(map(int, _XLSX_STRINGS.findall(piece)), default=0), file
        )
    _refuse_span(rows, columns, cells, file)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(letters.upper()[::-1]))


def _measure_ods(content: IO[bytes], file: str) -> None:
    """Rows, cells and spaces may each say that they are repeated."""
    row = column = rows = columns = cells = spaces = 0
    for piece in pieces_of(content):
        spaces += sum(map(int, _ODS_SPACES.findall(piece)))
        for tag, attributes in _ODS_TAG.findall(piece):
            repeat = _ODS_REPEAT.search(attributes)
            times = int(repeat[1]) if repeat else 1
            if tag == b"table":
                _refuse_span(rows, columns, cells, file)
                row = rows = columns = cells = 0
            elif tag == b"table-row":
                row, column = row + times, 0
            else:
                column += times
                if b"value" in attributes or b"formula" in attributes:
                    rows, columns, cells = row, max(columns, column), cells + 1
    _refuse_unpacked(spaces, file)
    _refuse_span(rows, columns, cells, file)


def _measure_xls(data: bytes, file: str) -> None:
    """Memory is set aside for the dimensions that each sheet states."""
    for found in _XLS_DIMENSIONS.finditer(data):
        top, bottom, left, right = struct.unpack("<IIHH", found[1])
        refuse_too_many_cells((bottom - top) % 2**32, (right - left) % 2**16, file)
