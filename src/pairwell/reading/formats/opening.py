"""The start of a text file, without decoding all of a large one."""

import re
from itertools import islice

from pairwell.reading.files.delimited import separator_of
from pairwell.reading.files.documents import Document

OPENING_SIZE = 1 << 19

_FILLED_LINE = re.compile(r"^(?=[^\S\n]*[^\s#]).{1,1000}", re.MULTILINE)


def opening(document: Document) -> str:
    """Return the first lines, with every line end as a line feed."""
    data = document.data[:OPENING_SIZE]
    if len(data) == OPENING_SIZE and document.kind == "text" and is_plain(document, data):
        text = data.decode().replace("\r\n", "\n").replace("\r", "\n")
    elif len(document.text) > OPENING_SIZE:
        text = document.text[:OPENING_SIZE]
    else:
        return document.text
    return text[: text.rfind("\n") + 1] or text


def opening_lines(document: Document, count: int) -> list[str]:
    """Return how the first lines begin, leaving out those that are empty or a comment."""
    return [line[0] for line in islice(_FILLED_LINE.finditer(opening(document)), count)]


def separator_in(document: Document) -> str:
    """Return the separator of a table: as given, as Excel's line `sep=;` says, or as it seems."""
    text = opening(document)
    declared = re.match(r'"?sep=(.)', text, re.IGNORECASE)
    return separator_of(text, document.options.separator or (declared[1] if declared else None))


def is_plain(document: Document, data: bytes) -> bool:
    """Whether these bytes of the document stand for themselves, with nothing to decode."""
    unusual = document.options.encoding or b"\0" in data or data.endswith(b"\x1a")
    return data.isascii() and not unusual
