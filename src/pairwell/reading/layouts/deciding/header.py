"""Where the answers begin: below one header, below several, or in the first row."""

import re
from collections.abc import Sequence
from dataclasses import replace

from pairwell.model.messages import Mention, Message
from pairwell.reading import hints
from pairwell.reading.decisions import Candidate, Judge, total
from pairwell.reading.files.table import Table
from pairwell.reading.layouts.scoring.header import answer_terms, form_terms
from pairwell.reading.layouts.sheet import Sheet, kind_of
from pairwell.reading.spelling import key

_MOST_HEADERS = 4
_ROWS_COMPARED = 60
_SURELY_HEADINGS = -5
_NO_ANSWER = re.compile(r"(?i)\{.importid|:?-{3,}:?$")  # Qualtrics' codes, and Markdown's rule


def with_header(sheet: Sheet) -> Sheet:
    """Return the sheet below the header that its options name, or else below any titles."""
    table, options = sheet.table, sheet.options
    if table.is_typed:
        return sheet
    if options.first_row:
        rows = table.all_rows()
        start = options.header_row or 0
        kept = [row for row in rows if row[0] >= options.first_row or row[0] <= start]
        table = Table.of(table.file, kept, start, table.sheet)
        table = table if start else replace(table, titles=rows[: len(rows) - len(kept)])
    elif options.header_row not in (None, table.heading_row or 0):
        table = Table.of(table.file, table.all_rows(), options.header_row, table.sheet)
    notes: list[str] = []
    if table.heading_row is not None:
        table = _without_stray_headers(table)
        for _ in range(0 if options.first_row else _MOST_HEADERS):
            if not _has_second_header(table):
                break
            notes = [f"The headings of {table.file} run down to row {table.numbers[0]}."]
            table = _with_second_header(table, may_move=options.header_row is None)
    return _noting_header(sheet.but(table, *notes))


def with_true_header(sheet: Sheet, others: Sequence[Sheet], judge: Judge) -> Sheet:
    """Return the sheet with its top rows as answers, if that is what they are."""
    table, options, row = sheet.table, sheet.options, sheet.table.heading_row
    if row is None:
        return sheet
    if options.header_row is None and not options.first_row:
        message = Message(
            f"row {row} could be the headings, or the first answer. Say with ",
            Mention("header_row"),
            ".",
        )
        as_answer = Candidate(True, {"header_row": 0}, answer_terms(sheet, others))
        as_header = Candidate(False, {"header_row": row}, {})
        if judge.choose("the header", sheet.doubt(message), [as_answer, as_header]):
            return _noting_header(sheet.but(table.headless(_first_answer(sheet, others))))
    return _with_corner(sheet)


def _first_answer(sheet: Sheet, others: Sequence[Sheet]) -> int | None:
    """Short rows that were taken for titles are answers too, if their names recur."""
    columns = [c for each in (sheet, *others) for c in each.columns if c.kind != "time"]
    first_row = sheet.table.heading_row
    for number, cells in reversed(sheet.table.titles):
        names = frozenset(key(cell) for cell in cells if cell)
        if not any(c.hits(names) or key(c.heading) in names for c in columns):
            break
        first_row = number
    return first_row


def _noting_header(sheet: Sheet) -> Sheet:
    table = sheet.table
    sheet.shape["header_row"] = table.heading_row or 0
    if table.heading_row is None and table.titles:
        sheet.shape["first_row"] = table.titles[-1][0] + 1
    return sheet


def _without_stray_headers(table: Table) -> Table:
    """Drop rows that repeat the header, and those that only programs read."""
    first = table.columns[0]
    stray = {r for c in table.columns[:2] for r, cell in enumerate(c[:2]) if _NO_ANSWER.match(cell)}
    if table.headings[0] in first:
        stray.update(
            row
            for row, cell in enumerate(first)
            if cell == table.headings[0]
            and all(c[row] == h for c, h in zip(table.columns, table.headings, strict=True))
        )
    return table.keeping([r for r in range(table.height) if r not in stray]) if stray else table


def _has_second_header(table: Table) -> bool:
    if table.height < 2:
        return False
    below = [column[0] for column in table.columns]
    if _subdivides(table.headings, below):
        return True
    rest = replace(table.keeping(range(1, min(table.height, _ROWS_COMPARED))), headings=below)
    sheet = Sheet(rest)
    headed = [column for column in sheet.columns if column.heading]
    texts = [c for c in headed if not any(key(c.heading) in o.values for o in sheet.columns[:40])]
    has_values = any(kind_of(c.heading) == c.kind != "text" for c in headed)
    # Answers may hold the words of headings, but hardly one that asks for a name.
    asks_name = any(c.says(hints.NAME) or hints.PERSON.are_all_of(c.words) for c in texts)
    terms = form_terms(headed, texts if asks_name else [])
    return not has_values and total(terms) <= _SURELY_HEADINGS


def _subdivides(headings: Sequence[str], below: Sequence[str]) -> bool:
    """Whether a question spans several columns, with their own headings in the row below."""
    spanned = [b for a, b in zip(headings, below, strict=True) if not a]
    are_headings = all(cell and kind_of(cell) == "text" for cell in spanned)
    return bool(headings[0] and spanned) and not below[0] and are_headings


def _with_second_header(table: Table, may_move: bool) -> Table:
    """The row below spells out the headings, or subdivides them, or else they were a title."""
    below = [column[0].replace("\n", " ") for column in table.columns]
    headings, question = [], ""
    if _subdivides(table.headings, below):
        for heading, part in zip(table.headings, below, strict=True):
            question = heading or question
            is_part = part and not part.endswith("Response")
            headings.append(f"{question} [{part}]" if is_part else question)
    elif may_move and not all(table.headings):
        return Table.of(table.file, table.all_rows(), table.numbers[0], table.sheet)
    else:
        headings = [text or code for code, text in zip(table.headings, below, strict=True)]
    return replace(table.keeping(range(1, table.height)), headings=headings)


def _with_corner(sheet: Sheet) -> Sheet:
    """Move the headings one to the right where they leave out the names', as R writes them."""
    if sheet.table.width < 3:
        return sheet
    first, second, *_, last = [*sheet.columns[:2], *sheet.columns]
    is_short = not last.heading and all(last.shown) and all(sheet.table.headings[:-1])
    is_matrix = first.kind == "text" and all(column.is_graded for column in sheet.columns[1:])
    heads_names = first.says(hints.NAME, hints.PERSON, hints.IDENTIFIER, hints.RANKS, hints.SCORES)
    if is_short and (first.stem == second.stem or (is_matrix and not heads_names)):
        table = replace(sheet.table, headings=["", *sheet.table.headings[:-1]])
        return sheet.but(table, f"The headings of {table.file} were taken to begin in column B.")
    return sheet
