"""Measuring a workbook before it is opened, since a small file can claim a vast sheet."""

import re
import struct
import zlib
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from io import BytesIO
from typing import IO
from zipfile import BadZipFile, ZipFile

from pairwell.model.errors import InputError, Problem
from pairwell.reading.files import xls_strings
from pairwell.reading.files.merged_cells import Merge

MOST_UNPACKED = 10**9
# A sheet is held as one block, from its first cell to its last, however few cells there are.
_MOST_SPARSE_CELLS = 2 * 10**7
_MOST_CELLS = 4 * 10**7
# Every cell gets its own copy of a text that the file holds only once.
MOST_TEXT = 2 * 10**8
_PIECE = 1 << 22

_XLSX_CELL = re.compile(
    rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Za-z]{1,9})(\d{1,12})["'][^<>]*(?<!/)>"""
)
_XLSX_ANY_CELL = re.compile(rb"<(?:\w+:)?c[\s/>]")
_XLSX_NEXT_CELL = re.compile(rb"<(?:\w+:)?c(?:\s(?![^<>]*\br=)[^<>]*)?>")
_XLSX_ROW = re.compile(rb"<(?:\w+:)?row\b")
_XLSX_ROW_NUMBER = re.compile(rb"""<(?:\w+:)?row\s[^<>]*?\br=["'](\d{1,12})""")
_XLSX_STRINGS = re.compile(rb"""uniqueCount=["'](\d{1,18})""")
_XLSX_STRING = re.compile(rb"<(?:\w+:)?si[\s/>]")
_XLSX_STRING_CELL = re.compile(rb"""\bt\s*=\s*["']s["'][^<>]{0,200}>\s*<(?:\w+:)?v>\s*(\d{1,12})""")
_BYTES_PER_STRING = 16  # the least that one takes in the file
_TAGS_PER_STRING = len("<t></t></si>")
_ODS_TAG = re.compile(rb"<\w+:(table|table-row|table-cell|covered-table-cell)([\s/][^<>]*)?>")
_ODS_COUNT = re.compile(rb"""-(repeated|rows-spanned|columns-spanned)\s*=\s*["']\+?(\d{1,18})""")
_ODS_SPACES = re.compile(rb"""<text:s\s[^<>]*?c=["'](\d{1,18})""")
_XLS_DIMENSIONS = re.compile(rb"\x00\x02\x0e\x00(.{12})\x00\x00", re.DOTALL)


def damaged(file: str) -> InputError:
    message = "this is damaged, or is no workbook that pairwell reads. Save it as xlsx or CSV."
    return InputError(Problem(message, file))


@dataclass
class _Tally:
    """What all the sheets come to."""

    file: str
    spanned: int = 0
    cells: int = 0
    text: int = 0
    largest: tuple[int, int] = (0, 0)

    def add_sheet(self, rows: int, columns: int, cells: int) -> None:
        self.spanned += rows * columns
        self.cells += cells
        self.largest = max(self.largest, (rows, columns), key=lambda size: size[0] * size[1])

    def refuse_too_much(self) -> None:
        if self.spanned > min(_MOST_CELLS, max(_MOST_SPARSE_CELLS, 200 * self.cells)):
            rows, columns = self.largest
            message = (
                f"the workbook spans {self.spanned:,} cells, which is too many: one sheet has "
                f"{rows:,} rows and {columns:,} columns. Delete any stray cells far from the rest, "
                "or save the sheet that matters as CSV."
            )
            raise InputError(Problem(message, self.file))
        if self.text > MOST_TEXT:
            message = (
                f"the cells hold {self.text / 1e6:,.0f} MB of text, and the limit is "
                f"{MOST_TEXT / 1e6:g} MB. Delete the long texts that are repeated in many cells."
            )
            raise InputError(Problem(message, self.file))


def measure(data: bytes, file: str) -> dict[int, list[Merge]]:
    """Refuse what is too large. Return the merged cells of ods sheets, as the library cannot."""
    tally, merges = _Tally(file), dict[int, list[Merge]]()
    try:
        if data.startswith(b"PK"):
            with ZipFile(BytesIO(data)) as archive:
                merges = _measure_archive(archive, tally)
        else:
            _measure_xls(data, tally)
    except InputError:
        raise
    except (BadZipFile, zlib.error, EOFError, OSError, ValueError, RuntimeError):
        raise damaged(file) from None
    tally.refuse_too_much()
    return merges


def _measure_archive(archive: ZipFile, tally: _Tally) -> dict[int, list[Merge]]:
    parts, merges, strings = archive.infolist(), {}, []
    _refuse_unpacked(sum(part.file_size for part in parts), tally.file)
    if any(part.filename.lower().endswith("workbook.bin") for part in parts):
        raise damaged(tally.file)  # xlsb, which cannot be measured
    for part in parts:
        if part.filename.lower().endswith("sharedstrings.xml"):
            strings += _string_sizes(archive.open(part))
    for part in parts:
        # Reading to the end also finds a part that is larger than it claims to be.
        with archive.open(part) as content:
            if part.filename == "content.xml":
                merges = _measure_ods(content, tally)
            else:
                _measure_xlsx(content, strings, tally)
    return merges


def _string_sizes(content: IO[bytes]) -> list[int]:
    sizes = [0]
    for piece in pieces_of(content):
        rest, *begun = map(len, _XLSX_STRING.split(piece))
        sizes[-1] += rest
        sizes += begun
    return [size - _TAGS_PER_STRING for size in sizes[1:]]


def _refuse_unpacked(size: int, file: str) -> None:
    if size > MOST_UNPACKED:
        message = (
            f"the workbook unpacks to {size / 1e9:,.1f} GB, and the limit is "
            f"{MOST_UNPACKED / 1e9:g} GB. Save the sheet that matters as CSV."
        )
        raise InputError(Problem(message, file))


def pieces_of(content: IO[bytes]) -> Iterator[bytes]:
    """Yield XML in pieces that end with a tag's end. A long text may be cut anywhere."""
    rest = b""
    while piece := content.read(_PIECE):
        whole, bracket, rest = (rest + piece).rpartition(b">")
        yield whole + bracket + rest[:-_PIECE]
        rest = rest[-_PIECE:]


def _measure_xlsx(content: IO[bytes], strings: list[int], tally: _Tally) -> None:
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
        used = map(int, _XLSX_STRING_CELL.findall(piece))
        tally.text += sum(strings[index] for index in used if index < len(strings))
        claimed = max(map(int, _XLSX_STRINGS.findall(piece)), default=0)
        _refuse_unpacked(_BYTES_PER_STRING * claimed, tally.file)
    tally.add_sheet(rows, columns, cells)


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**power for power, letter in enumerate(letters.upper()[::-1]))


def _measure_ods(content: IO[bytes], tally: _Tally) -> dict[int, list[Merge]]:
    """Rows, cells and spaces may each say that they are repeated."""
    merges = defaultdict(list)
    sheet, row_times, copies = -1, 1, 0
    row = column = rows = columns = cells = 0
    for piece in pieces_of(content):
        parts = _ODS_TAG.split(piece)
        tally.text += copies * _ods_text_size(parts[0])
        for tag, attributes, text in zip(parts[1::3], parts[2::3], parts[3::3], strict=True):
            counts = {kind: int(count) for kind, count in _ODS_COUNT.findall(attributes or b"")}
            times, copies = counts.get(b"repeated", 1), 0
            if tag == b"table":
                tally.add_sheet(rows, columns, cells)
                sheet, row, rows, columns, cells = sheet + 1, 0, 0, 0, 0
            elif tag == b"table-row":
                row, row_times, column = row + times, times, 0
            else:
                if attributes and (b"value" in attributes or b"formula" in attributes):
                    rows, columns, cells = row, max(columns, column + times), cells + 1
                    copies = times * row_times
                    tally.text += copies * _ods_text_size(text) + (copies - 1) * len(attributes)
                    down, across = (counts.get(x + b"-spanned", 1) for x in (b"rows", b"columns"))
                    if down * across > 1:
                        last = row + down - 2, column + across - 1
                        merges[sheet].append(((row - 1, column), last))
                column += times
    tally.add_sheet(rows, columns, cells)
    return merges


def _ods_text_size(xml: bytes) -> int:
    return len(xml) + sum(map(int, _ODS_SPACES.findall(xml)))


def _measure_xls(data: bytes, tally: _Tally) -> None:
    """Memory is set aside for the dimensions that each sheet states."""
    for found in _XLS_DIMENSIONS.finditer(data):
        top, bottom, left, right = struct.unpack("<IIHH", found[1])
        tally.add_sheet((bottom - top) % 2**32, (right - left) % 2**16, 0)
    tally.text = xls_strings.text_size(data)
