"""Tables that need turning, numbering or ticking before each row is one named person's."""

import re
from collections.abc import Sequence
from dataclasses import replace

from pairwell.reading import hints
from pairwell.reading.files.cells import number_in
from pairwell.reading.files.table import Table
from pairwell.reading.layouts.grades import is_graded
from pairwell.reading.layouts.sheet import Column, Sheet
from pairwell.reading.options import Options
from pairwell.reading.spelling import key

_TURNED = "Each column of {} was read as one person's list (--no-transposed changes that)."

Lines = Sequence[Sequence[str]]


def turned_if_lists(sheet: Sheet, options: Options, transposed: bool | None) -> Sheet | None:
    """Turn a sheet whose columns are lists of names, with their owners on top."""
    table = sheet.table
    if (
        transposed is False
        or options.layout == "grid"
        or table.heading_row is None
        or not table.height
    ):
        return None
    corner = sheet.columns[0]
    labelled = not corner.heading or (is_graded(corner) and not is_graded(sheet.columns[-1]))
    lists = sheet.columns[labelled:]
    if 2 * sum(map(is_graded, lists[:40])) >= len(lists[:40]):
        return None
    owners = {key(column.heading) for column in lists}
    if not transposed:
        if len(owners) < len(lists) or any(len(c.keys) < len(c.filled) for c in lists):
            return None
        about_owners = 2 * sum(c.hits(owners) for c in lists) > sum(len(c.sample) for c in lists)
        # A row that names someone twice is no list.
        rows = [[key(cell) for cell in cells if cell] for _, cells in table.rows()]
        if not about_owners or not (
            labelled or 4 * sum(len(set(r)) < len(r) for r in rows) > len(rows)
        ):
            return None
    body = replace(table, headings=table.headings[labelled:], columns=table.columns[labelled:])
    return Sheet(body.turned(), [_TURNED.format(table.file)])


def numbered_if_nameless(sheet: Sheet, options: Options, transposed: bool | None) -> Sheet:
    """Number the agents of a table that holds only numbers, and no ids."""
    table = sheet.table
    from_r = (
        all(re.fullmatch(r"V\d+", heading) for heading in table.headings[1:]) and table.width > 1
    )
    if options.name_column or not table.height or not (from_r or table.heading_row is None):
        return sheet
    if not all(column.kind == "number" or is_graded(column) for column in sheet.columns):
        return sheet
    columns = table.columns[from_r and table.headings[0] != "V1" :]
    rows = [*zip(*columns, strict=True)]
    start = 0 if any("0" in row for row in rows) else 1
    if options.layout != "grid" and not transposed and not from_r and _are_lists(rows, start):
        return _numbered(table, rows, start, None)
    by_column = (transposed and options.layout == "choices") or (
        transposed is not False and _are_lists(columns, start)
    )
    if options.layout != "grid" and by_column:
        turned = _numbered(replace(table, numbers=range(1, len(columns) + 1)), columns, start, None)
        return Sheet(turned.table, [*turned.notes, _TURNED.format(table.file)])
    ids = [str(n) for n in range(len(rows))] == [*columns[0]]
    no_diagonal = len(rows) == len(columns) and all(
        hints.means_nobody(row[at]) for at, row in enumerate(rows)
    )
    fractions = any((number_in(cell) or 0) % 1 for cell in columns[0])
    if options.layout == "grid" or from_r or fractions or (no_diagonal and not ids):
        return _numbered(table, rows, 1, [str(n + 1) for n in range(len(columns))])
    return sheet


def _are_lists(lines: Lines, start: int) -> bool:
    """Whether line i holds everyone but i."""
    if len(lines[0]) != len(lines) - 1:
        return False
    everyone = {str(n) for n in range(start, start + len(lines))}
    return all(everyone - set(map(key, line)) == {str(n)} for n, line in enumerate(lines, start))


def _numbered(table: Table, lines: Lines, start: int, headings: list[str] | None) -> Sheet:
    ids = [str(n) for n in range(start, start + len(lines))]
    columns = [ids, *zip(*lines, strict=True)]
    headed = ["", *headings] if headings else [""] * len(columns)
    note = f"{table.file} has no names, so its agents were numbered from {start}."
    return Sheet(replace(table, headings=headed, columns=columns), [note])


def with_ticks(sheet: Sheet) -> Sheet:
    """Turn checkboxes into ticks, where each has a column that repeats its heading if ticked."""

    def is_box(column: Column) -> bool:
        heading = key(column.heading.rstrip("])"))
        return heading.endswith(key(column.sample[0])) and len(column.keys) == 1

    boxes = [column for column in sheet.columns if column.kind == "text" and is_box(column)]
    is_header = any(c.says(hints.NAME, hints.PERSON) for c in sheet.columns if c not in boxes)
    if len(boxes) < 2 or not is_header or all(all(column.cells) for column in boxes):
        return sheet
    return sheet.rewritten(boxes, lambda cell: cell and "✓")
