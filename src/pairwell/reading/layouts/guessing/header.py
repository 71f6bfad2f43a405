"""Where the answers begin: below one header, below several, or in the first row."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace

from pairwell.reading import hints
from pairwell.reading.files.table import Table
from pairwell.reading.layouts.grades import is_graded
from pairwell.reading.layouts.guessing.word_scales import scales_in
from pairwell.reading.layouts.sheet import PIECES, Column, Sheet, kind_of
from pairwell.reading.spelling import key

_MOST_TITLES = 5
_HEADING_WORDS = hints.NAME, hints.CHOICE, hints.PERSON, hints.IDENTIFIER, hints.CAPACITY


def with_one_header(table: Table) -> Table:
    """Merge the extra header rows of Qualtrics and SurveyMonkey, and drop a repeated header."""
    if table.heading_row is None:
        return table
    top = [[column[row] for column in table.columns] for row in range(min(table.height, 2))]
    extra = {row for row, cells in enumerate(top) if re.match(r"(?i)\{.importid", cells[0])}
    headings = table.headings
    if top and 0 not in extra and (extra or _restates(headings, top[0])):
        headings = [
            text.replace("\n", " ") or code for code, text in zip(headings, top[0], strict=True)
        ]
        extra.add(0)
    elif top and _subdivides(headings, top[0]):
        headings = _subdivided(headings, top[0])
        extra.add(0)
    if top and all(re.fullmatch(":?-{3,}:?", cell) for cell in top[0] if cell):
        extra.add(0)  # the rule below a Markdown header
    first = table.headings[0]
    extra.update(
        row
        for row, cell in enumerate(table.columns[0])
        if cell == first
        and all(c[row] == h for c, h in zip(table.columns, table.headings, strict=True))
    )
    if not extra:
        return table
    kept = [row for row in range(table.height) if row not in extra]
    return replace(table.keeping(kept), headings=headings)


def below_wide_title(table: Table) -> Table:
    """Move the header down to a row that asks for a name and a choice, if it does not itself."""

    def asks(cells: Sequence[str]) -> bool:
        words = [hints.spaced(cell) for cell in cells[:40] if cell]
        names = [w for w in words if hints.NAME.within(w) or hints.PERSON.are_all_of(w)]
        return bool(names) and any(hints.CHOICE.within(w) for w in words if w != names[0])

    if not asks(table.headings) and not any(re.match(r"Q\d", h) for h in table.headings):
        for row, number in enumerate(table.numbers[:_MOST_TITLES]):
            cells = [column[row] for column in table.columns if column[row]]
            short = all(len(cell) < 100 and kind_of(cell) == "text" for cell in cells)
            if short and asks(cells) and len(cells) == sum(map(any, table.columns)):
                return Table.of(table.file, table.all_rows(), number, table.sheet)
    return table


def _restates(codes: Sequence[str], below: Sequence[str]) -> bool:
    """Whether a row spells out the codes above it, such as "StartDate" and "Q1"."""
    same = sum(
        hints.spaced(a) == hints.spaced(b) != "  " for a, b in zip(codes, below, strict=True)
    )
    questions = [b for a, b in zip(codes, below, strict=True) if re.fullmatch(r"Q\d[\w.]*", a)]
    asks = [hints.spaced(text) for text in questions]
    return all(below) and bool(questions) and (same > 0 or any(map(hints.NAME.within, asks)))


def _subdivides(headings: Sequence[str], below: Sequence[str]) -> bool:
    """Whether a question spans several columns, with their own headings in the row below."""
    spanned = [b for a, b in zip(headings, below, strict=True) if not a]
    are_headings = all(cell and kind_of(cell) == "text" for cell in spanned)
    return bool(headings[0] and spanned) and not below[0] and are_headings


def _subdivided(headings: Sequence[str], below: Sequence[str]) -> list[str]:
    merged, question = [], ""
    for heading, part in zip(headings, below, strict=True):
        question = heading or question
        merged.append(
            f"{question} [{part}]" if part and not part.endswith("Response") else question
        )
    return merged


def without_false_header(sheet: Sheet, others: Sequence[Sheet]) -> Sheet:
    """Return the sheet with its first rows as answers, if that is what they are."""
    table = sheet.table
    everywhere = [c for each in (sheet, *others) for c in each.columns if c.kind != "time"]

    def recurs(cell: str) -> bool:
        name = key(cell.strip())
        return bool(name) and any(
            name in column.keys or column.hits({name}) for column in everywhere
        )

    if table.heading_row is None or not _is_answer(sheet, recurs, bool(others)):
        return sheet
    first_row = table.heading_row
    for number, cells in reversed(table.titles):
        if not any(map(recurs, filter(None, cells))):
            break
        first_row = number
    return sheet.but(table.headless(first_row))


def _is_answer(sheet: Sheet, recurs: Callable[[str], bool], beside: bool) -> bool:
    """Whether the row that was taken for the header is like the rows below it."""
    headed = [column for column in sheet.columns if column.heading]
    if not sheet.table.height:
        return not any(column.says(*_HEADING_WORDS) for column in headed)
    kinds = {column: kind_of(column.heading) for column in headed}
    if any(kind == column.kind in ("time", "email") for column, kind in kinds.items()):
        return True
    numbers = [column for column in headed if kinds[column] == "number"]
    if numbers == headed:
        return bool(sheet.columns[0].heading) or _is_matrix_without_names(sheet)
    stem = headed[0].heading.rpartition(" ")[0] + " "
    if sheet.table.width == 1 and all(cell.startswith(stem) for cell in headed[0].sample):
        return True  # "Student A" above "Student B"
    if sheet.table.width == 1 and not headed[0].says(*_HEADING_WORDS, hints.PLACE, hints.CROWD):
        # In a plain list, a lone word may be the heading only if another table names the rest.
        words, usual = len(headed[0].heading.split()), {len(c.split()) for c in headed[0].sample}
        is_alike = kinds[headed[0]] == headed[0].kind and (words > 1) in {n > 1 for n in usual}
        if is_alike and (words > 1 or not beside):
            return True
    if numbers == headed[-1:] and numbers[0].kind == "number":  # a capacity, or a rating
        first = headed[0]
        return not first.says(*_HEADING_WORDS) or recurs(first.heading) or _is_like_cells(first)
    if numbers == headed[1:] and recurs(headed[0].heading) and not headed[0].says(*_HEADING_WORDS):
        return True  # someone whom others chose, then their own choices by id
    if numbers == headed[1:] and _is_list_of_ids(sheet, numbers):
        return True
    # Names above numbers head a matrix, whereas names above names are one more row.
    if len(headed) > 1 and all(c.kind != "text" or is_graded(c) for c in sheet.columns[1:41]):
        return False
    if any(len(group) > 1 for group in scales_in(sheet, sheet.columns[0].keys)):
        return False
    texts = [c.heading for c in headed[:40] if kinds[c] == "text" and c.kind in ("text", "empty")]
    recurring = sum(any(map(recurs, _names_in(text))) for text in texts)
    if 2 * recurring > len(texts):
        return True
    hinted = any(column.says(*_HEADING_WORDS) and not _is_like_cells(column) for column in headed)
    return not hinted and (recurring > 0 or _stops_short(sheet) or all(map(_is_like_cells, headed)))


def _is_list_of_ids(sheet: Sheet, numbers: Sequence[Column]) -> bool:
    """Whether a name is followed by ids that recur below, and that do not count the columns."""
    corner, *rest = sheet.columns
    if corner.kind != "text" or corner.says(*_HEADING_WORDS, hints.RANKS, hints.SCORES):
        return False
    ids, below = [column.heading for column in numbers], {c for each in rest for c in each.sample}
    counts = ids in ([str(n + start) for n in range(len(rest))] for start in (0, 1))
    rows = ([*filter(None, row)] for row in zip(*(c.cells[:100] for c in rest), strict=True))
    is_alike = corner.heading and (" " in corner.heading) in {" " in c for c in corner.sample}
    recur = 2 * len(below.intersection(ids)) > len(ids) and all(map(str.isdecimal, below))
    return bool(is_alike and recur) and not counts and all(len({*r}) == len(r) for r in rows)


def _stops_short(sheet: Sheet) -> bool:
    """Whether lists run on beyond a first row that has no gap and numbers no column."""
    width = next((column.index for column in sheet.columns if not column.heading), 0)
    headed, rest = sheet.columns[:width], sheet.columns[width:]
    if width < 2 or any(c.heading for c in rest) or any(c.places for c in headed):
        return False
    return rest[0].kind == "text" and rest[0].hits(headed[-1].keys | headed[0].keys) > 0


def _names_in(cell: str) -> set[str]:
    """Return what could be names in a cell, without the number of a question as in "1、Name"."""
    pieces = {cell, *PIECES.split(cell)}
    has_words = any(re.search(r"[^\W\d]{2}", piece) for piece in pieces)
    return {piece for piece in pieces if not (has_words and piece.strip().isdecimal())}


def _is_matrix_without_names(sheet: Sheet) -> bool:
    """Whether an empty corner begins an empty diagonal, rather than a row of ids."""
    first, *others = sheet.columns
    if len(others) != sheet.table.height or any(c.cells[c.index - 1] for c in others):
        return False
    return first.keys != {key(column.heading) for column in others}


def _is_like_cells(column: Column) -> bool:
    """Whether the heading is one of a series with its cells, as "Student 1" above "Student 2"."""
    shape = re.sub(r"\d+", "0", column.heading)
    return "0" in shape and any(re.sub(r"\d+", "0", cell) == shape for cell in column.sample[:5])
