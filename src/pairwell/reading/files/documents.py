"""One input file: its bytes, and on demand its text and its tables."""

import os
import sys
from functools import cached_property
from typing import IO, Any, TypeGuard

# Imported early, to see any fork that follows a use of Polars.
import pairwell.model.forks  # noqa: F401
from pairwell.model.errors import InputError, Problem
from pairwell.model.messages import Aside, Mention, Message
from pairwell.model.words import did_you_mean
from pairwell.reading.files.corrected import corrected
from pairwell.reading.files.decoding import decode
from pairwell.reading.files.delimited import table_from_text
from pairwell.reading.files.quoted_rows import unquoted
from pairwell.reading.files.table import Table
from pairwell.reading.options import Options

Source = str | os.PathLike[str] | IO[bytes]

_SIGNATURES = {b"PK\x03\x04": "workbook", b"\xd0\xcf\x11\xe0": "workbook", b"PAR1": "parquet"}


class Document:
    """`kind` is "text", "workbook", "parquet" or "frame", whatever the file is called."""

    def __init__(self, name: str, data: bytes, options: Options) -> None:
        self.name = name
        self.data = data
        self.options = options
        self.kind = _SIGNATURES.get(data[:4], "text")
        self.notes: list[str] = []
        self._sheets: list[Table] = []

    @classmethod
    def of_table(cls, table: Table, options: Options) -> "Document":
        document = cls(table.file, b"", options)
        document.kind = "frame"
        document.tables = [table]
        return document

    @cached_property
    def text(self) -> str:
        """The decoded text, with every line end as a line feed. Empty for other kinds."""
        if self.kind != "text":
            return ""
        text, guessed = decode(self.data, self.name, self.options.encoding)
        if guessed:
            self.notes.append(
                Message(
                    f"{self.name} was read as {guessed} text",
                    Aside(Mention("encoding"), " changes that"),
                    ".",
                )
            )
        if not text or text.isspace():
            raise self.error("the file is empty. Check that it was saved.")
        return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text

    @cached_property
    def tables(self) -> list[Table]:
        """One table for each sheet that holds anything. There is at least one."""
        if self.kind == "workbook":
            from pairwell.reading.files.workbooks import read_workbook

            tables, self._sheets, notes = read_workbook(self.data, self.name, self.options)
            self.notes += notes
        elif self.kind == "parquet":
            from pairwell.reading.files.frames import table_from_parquet

            tables = [table_from_parquet(self.data, self.name)]
        else:
            separator, header_row = self.options.separator, self.options.header_row
            if text := unquoted(self.text, separator):
                self.notes.append(f"{self.name} has rows that were quoted whole, which were split.")
            tables = [table_from_text(text or self.text, self.name, separator, header_row)]
        tables = [table for table in tables if table.width]
        if not tables:
            raise self.error("every cell is empty. Check that the file was saved.")
        if self.options.cells:
            changed, notes = corrected(self._sheets or tables, self.options.cells)
            newer = dict(zip(self._sheets or tables, changed, strict=True))
            tables = [newer.get(table, table) for table in tables]
            self._sheets = [newer[sheet] for sheet in self._sheets]
            self.notes += notes
        return tables

    @property
    def sheets(self) -> list[Table]:
        """The `tables`, and a workbook's hidden sheets among them."""
        tables = self.tables
        return self._sheets or tables

    def error(self, message: str, row: int | None = None) -> InputError:
        return InputError(Problem(message, self.name, row))


def is_source(value: object) -> TypeGuard[Source]:
    return isinstance(value, str | os.PathLike) or callable(getattr(value, "read", None))


def load(source: Source | Document, options: Options | None = None) -> Document:
    """Read a path, "-" for standard input, or a file object."""
    if isinstance(source, Document):
        return source
    if not is_source(source):
        raise InputError(
            f"Expected a path or an open file, not {type(source).__name__}. "
            "For data in memory, use Market.from_rankings or Market.from_table."
        )
    name = _name_of(source)
    try:
        data = _content(source)
    except FileNotFoundError:
        raise InputError(Problem(f"there is no such file.{_neighbour(name)}", name)) from None
    except IsADirectoryError:
        raise InputError(Problem("this is a folder. Name a file in it.", name)) from None
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        message = f"the file cannot be read ({cause}). Check that you can open it."
        raise InputError(Problem(message, name)) from None
    if not data:
        raise InputError(Problem("the file is empty. Check that it was saved.", name))
    return Document(name, data.encode() if isinstance(data, str) else data, options or Options())


def _name_of(source: Source) -> str:
    if isinstance(source, str | os.PathLike):
        return "standard input" if source == "-" else os.fsdecode(source)
    name = getattr(source, "name", None)
    return name if isinstance(name, str) and name else "the file"


def _content(source: Any) -> bytes | str:
    if not isinstance(source, str | os.PathLike):
        content: bytes | str = source.read()
    elif source == "-":
        content = getattr(sys.stdin, "buffer", sys.stdin).read()
    else:
        with open(os.path.expanduser(source), "rb") as file:
            content = file.read()
    return content


def _neighbour(path: str) -> str:
    folder, name = os.path.split(path)
    try:
        hint = did_you_mean(name, os.listdir(folder or "."))
    except OSError:
        hint = ""
    return hint or " Check the name and the folder."
