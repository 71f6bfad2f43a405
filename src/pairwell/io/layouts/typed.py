"""Lists typed by hand, a line per person: `Ana: Bo, (Cy, Di), Ed`."""

import re
from collections.abc import Sequence
from dataclasses import replace

from pairwell.errors import InputError, Problem
from pairwell.io.cells import tidy
from pairwell.io.documents import Document
from pairwell.io.layouts.cell_lists import between_commas
from pairwell.io.spelling import key
from pairwell.io.table import Row, Table

# The name holds nothing that separates cells, and the colon is no part of a time or an address.
_NAME = r'(?:[-*•] |\d+[.)] )?((?:[^:：,;"|]|, ){1,80}?) ?'
_COLON = r"(?:(?<!\d):(?!//)|:(?![\d/])|：|->|→|=>)"
_LINE = re.compile(rf"{_NAME}{_COLON} ?(.*)|(\d+):([^:a-zA-Z]*)")
_TIE = re.compile(r"(?:^|(?<=[,;>])) ?[(\[{]([^()\[\]{}]*)[)\]}] ?(?=[,;>]|$)")
_SAMPLE = 200

Line = tuple[int, str]


def typed_tables(document: Document, forced: bool) -> list[Table] | None:
    """Return the lists as a table without a header, or two if there is a block per side."""
    lines = _lines(document)
    if lines is None:
        return None
    top = [text for _, text in lines[:_SAMPLE]]
    lists = [rest for _, rest in map(_split, top) if rest is not None]
    has_header = _split(top[0])[1] is None and re.search(r"[,;]\S", top[0])
    if not forced and (has_header or 3 * len(lists) < 2 * len(top) or not any(lists)):
        return _spaced(document, lines)
    parsed = [(number, _split(text)) for number, text in lines]
    known = {key(name) for _, (name, _) in parsed}
    rows = [(number, [name, *_places(rest or "", known)]) for number, (name, rest) in parsed]
    chosen = {key(name) for _, cells in rows for cell in cells[1:] for name in cell.split(";")}
    headings = _headings(rows, [rest for _, (_, rest) in parsed], known, chosen)
    problems = [
        Problem('this line has no colon. Write it like "Ana: Bo, Cy".', document.name, number)
        for at, (number, (name, rest)) in enumerate(parsed)
        if rest is None
        and at not in headings
        and (re.search("[,;]", name) or name.count(" ") > 3)
        and key(name) not in chosen
    ]
    if problems:
        raise InputError(*problems)
    return _blocks(document.name, rows, headings)


def _lines(document: Document) -> list[Line] | None:
    if document.kind == "text":
        head = document.text[:20_000]
        if re.search(r"(?m)^[^:\n]*[^:\s]\t+\S", head) and not re.match(r"[^\t\n]*: ", head):
            return None
        if head.count("\n") > 20 and not re.search("[:：>→]", head) and re.search("[,;]", head):
            return None
        numbered = list(enumerate(document.text.split("\n"), 1))
    elif [table.width for table in document.tables] == [1]:
        numbered = [(number, cells[0]) for number, cells in document.tables[0].all_rows()]
    else:
        return None
    # A spreadsheet pads short lines, and puts quotation marks around those that have commas.
    lines = [
        (number, tidy(re.sub(r'^"([^"]*)"$', r"\1", text.strip(",;\t "))))
        for number, text in numbered
    ]
    return [(number, text) for number, text in lines if text and not text.startswith("# ")] or None


def _split(line: str) -> tuple[str, str | None]:
    found = _LINE.fullmatch(line)
    return (found[1] or found[3], found[2] or found[4] or "") if found else (line, None)


def _places(text: str, known: set[str]) -> list[str]:
    """Return a cell for each place in a list, with semicolons between tied names."""

    def names(part: str) -> list[str]:
        pieces = [piece.strip() for piece in re.split("[;>；]", part)]
        return [
            name
            for piece in pieces
            for name in between_commas(piece, lambda n: key(n) in known)
            if name
        ]

    if key(text.removesuffix(".")) in known:
        return [text.removesuffix(".")] if key(text) not in known else [text]
    if re.fullmatch(r"[\d ()]+", text):
        return [";".join(re.findall(r"\d+", place)) for place in re.findall(r"\(.*?\)|\d+", text)]
    places = []
    for at, part in enumerate(_TIE.split(text)):
        places += (
            [";".join(names(part))]
            if at % 2
            else [re.sub(" ?= ?", ";", n) if key(n) not in known else n for n in names(part)]
        )
    return places


def _headings(
    rows: Sequence[Row], rests: Sequence[str | None], known: set[str], chosen: set[str]
) -> list[int]:
    """Find the lines that open the file or a block of it, and are nobody's list."""
    found: list[int] = []
    for at, (number, cells) in enumerate(rows[:-1]):
        opens = at == 0 or (at - 1 in found) or number > rows[at - 1][0] + 1
        set_apart = rows[at + 1][0] > number + 1
        names_someone = (
            any(key(name) in known | chosen - set(map(key, cells)) for name in cells[1:])
            if opens and at == len(found) and set_apart
            else True
        )
        is_title = at == len(found) and (
            rests[at] is None or (not names_someone and not known.isdisjoint(chosen))
        )
        if (
            opens
            and key(cells[0]) not in chosen
            and (is_title or (not rests[at] and not set_apart))
        ):
            found.append(at)
    leading = [at for place, at in enumerate(found) if at == place]
    later = found[len(leading) :]
    if leading and len(later) == 1:
        return found
    return [at for at in leading if rests[at] != ""]


def _blocks(file: str, rows: Sequence[Row], headings: list[int]) -> list[Table]:
    top = sum(at == place for place, at in enumerate(headings))
    if top == len(headings):
        return [replace(Table.of(file, rows[top:], 0), titles=rows[:top])]
    middle = headings[-1]
    return [Table.of(file, rows[top:middle], 0), Table.of(file, rows[middle + 1 :], 0)]


def _spaced(document: Document, lines: Sequence[Line]) -> list[Table] | None:
    """Read lines of one-word names with only spaces between them."""
    if any(re.search("[,;|]", text) for _, text in lines[:_SAMPLE]):
        return None
    rows = [(number, text.split()) for number, text in lines]
    first = {key(cells[0]) for _, cells in rows}
    others = [key(name) in first for _, cells in rows[:_SAMPLE] for name in cells[1:]]
    fits = len(first) == len(rows) and 3 * sum(others) > 2 * len(others)
    return [Table.of(document.name, rows, 0)] if fits else None
