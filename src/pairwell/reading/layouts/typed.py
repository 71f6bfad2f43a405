"""Lists typed by hand, a line per person: `Ana: Bo, (Cy, Di), Ed`."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import chain, islice, pairwise
from typing import NamedTuple

from pairwell.model.errors import InputError, Problem
from pairwell.model.escaping import tidy
from pairwell.reading.files.delimited import table_from_text
from pairwell.reading.files.documents import Document
from pairwell.reading.files.table import Table
from pairwell.reading.layouts.cell_lists import between_commas
from pairwell.reading.spelling import key

# The name holds nothing that separates cells, and the colon is no part of a time or an address.
_NAME = r'(?:[-*•] |\d+[.)] )?((?:[^:：,;"|]|, ){1,80}?) ?'
_COLON = r"(?:(?<!\d):(?!//)|:(?![\d/])|：|->|→|=>)"
_LINE = re.compile(rf"{_NAME}{_COLON} ?(.*)|(\d+):([^:a-zA-Z]*)")
_TIE = re.compile(r"(?:^|(?<=[,;>])) ?[(\[{]([^()\[\]{}]*)[)\]}] ?(?=[,;>]|$)")
_ITEM = re.compile(r"(?:(\d{1,4})[.):]|[-*•]) ?([^\d\s:][^:]*)")
_SAMPLE = 200

Line = tuple[int, str]


class _Entry(NamedTuple):
    number: int
    name: str
    places: list[str] | None  # None if the line has no colon


def typed_tables(document: Document, forced: bool) -> list[Table] | None:
    """Return the lists as a table without a header, or two if there is a block per side."""
    unread = _lines(document)
    head = list(islice(unread, _SAMPLE))
    sample, lines = [text for _, text in head], chain(head, unread)
    if not sample:
        return None
    if _are_items(sample):
        return [replace(Table.of(document.name, _under_names(lines), 0), is_typed=True)]
    if not forced and not _are_typed(sample):
        return None if re.search("[,;|]", "".join(sample)) else _spaced(document, lines)
    if not any(_split(text)[1] is not None for text in sample) and (
        found := _spaced(document, head)
    ):
        return _spaced(document, lines) or found
    parsed = [(number, *_split(text)) for number, text in lines]
    known = {key(name) for _, name, _ in parsed}
    entries = [
        _Entry(n, name, None if rest is None else _places(rest, known)) for n, name, rest in parsed
    ]
    chosen = {key(name) for e in entries for place in e.places or () for name in place.split(";")}
    top, middle = _headings(entries, known, chosen)
    blocks = [entries[top:]] if middle is None else [entries[top:middle], entries[middle + 1 :]]
    problems = [
        Problem('this line has no colon. Write it like "Ana: Bo, Cy".', document.name, number)
        for block in blocks
        for number, name, places in block
        if places is None and key(name) not in chosen and re.search(r"[,;]|( \S+){4}", name)
    ]
    if problems:
        raise InputError(*problems)
    rows = ([(e.number, [e.name, *(e.places or ())]) for e in block] for block in blocks)
    titles = [(entry.number, [entry.name]) for entry in entries[:top] if middle is None]
    return [
        replace(Table.of(document.name, each, 0), titles=titles, is_typed=True) for each in rows
    ]


def _are_items(lines: Sequence[str]) -> bool:
    """Whether choices stand on numbered lines, which start again from 1 under each name."""
    items = [_ITEM.fullmatch(line) for line in lines]
    firsts = [item[1] for before, item in pairwise(items) if item and not before]
    return len(firsts) > 1 and set(firsts) <= {"1", None}


def _under_names(lines: Iterable[Line]) -> list[tuple[int, list[str]]]:
    """Return a row for each name. Lines of one number are tied, and a title has no row."""
    rows: list[tuple[int, list[str]]] = []
    last = None
    for number, text in lines:
        item = _ITEM.fullmatch(text)
        if item and rows and item[1] and item[1] == last:
            rows[-1][1][-1] += f";{item[2]}"
        elif item and rows:
            rows[-1][1].append(item[2])
        else:
            rows.append((number, [text.rstrip(":： ")]))
        last = item and item[1]
    chosen = {key(name) for _, cells in rows for name in cells[1:]}
    top = rows[0][1]
    is_title = len(top) == 1 and key(top[0]) not in chosen and not top[0].istitle()
    return rows[is_title:]


def _are_typed(lines: Sequence[str]) -> bool:
    lists = [rest for _, rest in map(_split, lines) if rest is not None]
    has_header = _split(lines[0])[1] is None and re.search(r"[,;]\S", lines[0])
    return not has_header and any(lists) and 3 * len(lists) >= 2 * len(lines)


def _lines(document: Document) -> Iterator[Line]:
    """Yield the lines that say something, or none if this is plainly a table."""
    if document.kind == "text":
        head = document.text[:20_000]
        if re.search(r"(?m)^[^:\n]*[^:\s]\t+\S", head) and not re.match(r"[^\t\n]*: ", head):
            return
        has_marks = re.search(r"(?m)[:：>→]|^ *1[.)] ?\D", head)
        if head.count("\n") > 20 and not has_marks and re.search("[,;]", head):
            return
        numbered = list(enumerate(document.text.split("\n"), 1))
    elif [table.width for table in document.tables] == [1]:
        numbered = [(number, cells[0]) for number, cells in document.tables[0].all_rows()]
    else:
        return
    for number, line in numbered:
        # A spreadsheet pads short lines, and puts quotation marks around those that have commas.
        text = tidy(re.sub(r'^"([^"]*)"$', r"\1", line.strip(",;\t ")))
        if text and not text.startswith("# "):
            yield number, text


def _split(line: str) -> tuple[str, str | None]:
    found = _LINE.fullmatch(line)
    return (found[1] or found[3], found[2] or found[4] or "") if found else (line, None)


def _places(text: str, known: set[str]) -> list[str]:
    """Return a cell for each place in a list, with semicolons between tied names."""

    def is_known(name: str) -> bool:
        return key(name) in known

    if re.fullmatch(r"[\d ()]+", text):
        return [
            ";".join(re.findall(r"\d+", place)) for place in re.findall(r"\([^()]*\)|\d+", text)
        ]
    places = []
    for at, part in enumerate(_TIE.split(text)):
        pieces = (piece.strip() for piece in re.split("[;>；]", part))
        names = [name for piece in pieces for name in between_commas(piece, is_known) if name]
        names = [name[:-1] if name[-1] == "." and is_known(name[:-1]) else name for name in names]
        in_brackets = at % 2
        places += [";".join(names)] if in_brackets else [n.replace(" = ", ";") for n in names]
    return places


def _headings(entries: list[_Entry], known: set[str], chosen: set[str]) -> tuple[int, int | None]:
    """Return how many lines are titles, and which line heads a second block, if one does."""

    def gap_after(at: int) -> bool:
        return entries[at + 1].number > entries[at].number + 1

    def heads_block(at: int) -> bool:
        return not entries[at].places and key(entries[at].name) not in chosen and not gap_after(at)

    def is_title(at: int) -> bool:
        _, name, places = entries[at]
        # As in "Room choices: autumn", where other lines choose each other.
        stray = gap_after(at) and known.isdisjoint(map(key, places or ())) and bool(known & chosen)
        return key(name) not in chosen and (places is None or stray)

    last = len(entries) - 1
    top = next((at for at in range(last) if not is_title(at)), last)
    later = [at for at in range(top + 1, last) if gap_after(at - 1) and heads_block(at)]
    if len(later) == 1 and (top or heads_block(top)):
        return top + heads_block(top), later[0]
    return top, None


def _spaced(document: Document, lines: Iterable[Line]) -> list[Table] | None:
    """Read lines of one-word names with only spaces between them."""
    rows = [(number, text.split()) for number, text in lines]
    first = {key(cells[0]) for _, cells in rows}
    others = [key(name) in first for _, cells in rows[:_SAMPLE] for name in cells[1:]]
    fits = len(first) == len(rows) and 3 * sum(others) > 2 * len(others)
    return [replace(Table.of(document.name, rows, 0), is_typed=True)] if fits else None


def spaced_table(document: Document) -> list[Table] | None:
    """Split at spaces, if nothing else parts the cells and the words are no people's full names."""
    head = document.text[:20_000]
    rows = [line.split() for line in head.split("\n")[:_SAMPLE] if line.strip()]
    if len(rows) < 2 or re.search("[,;|\t:]", head) or len({row[0] for row in rows}) < len(rows):
        return None
    are_codes = all(re.search(r"\d", word) for row in rows[1:] for word in row[1:])
    move_about = _move_about(rows) or _move_about(rows[1:])
    if 2 * sum(len(row) > 1 for row in rows) <= len(rows) or not (are_codes or move_about):
        return None
    return [table_from_text(document.text, document.name, " ")]


def _move_about(rows: Sequence[Sequence[str]]) -> bool:
    """Whether the words after the first recur, and in different places."""
    later = [(word, at) for row in rows for at, word in enumerate(row[1:])]
    words = len({word for word, _ in later})
    return 2 * words <= len(later) and 2 * len(set(later)) >= 3 * words
