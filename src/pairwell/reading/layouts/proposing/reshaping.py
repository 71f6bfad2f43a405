"""Tables that need turning, numbering or splitting before each row is one named person's."""

import re
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from pairwell.model.messages import Aside, Mention, Message
from pairwell.reading import hints
from pairwell.reading.files.cells import number_in
from pairwell.reading.layouts.cell_lists import PIECES
from pairwell.reading.layouts.sheet import Column, Sheet
from pairwell.reading.spelling import key

Lines = Sequence[Sequence[str]]


def _turned_note(sheet: Sheet) -> str:
    note = f"Each column of {sheet.table.file} was read as one person's list"
    return Message(note, Aside(Mention("transposed", False), " changes that"), ".")


def turned_if_lists(sheet: Sheet, transposed: bool | None) -> Sheet | None:
    """Turn a sheet whose columns are lists of names, with their owners on top."""
    table, options = sheet.table, sheet.options
    if (
        transposed is False
        or options.layout in ("grid", "ratings")
        or table.heading_row is None
        or not table.height
    ):
        return None
    corner = sheet.columns[0]
    labelled = not corner.heading or (corner.is_graded and not sheet.columns[-1].is_graded)
    is_told = transposed and options.layout == "choices" and options.header_row
    lists = sheet.columns[labelled:]
    if not is_told and 2 * sum(column.is_graded for column in lists[:40]) >= len(lists[:40]):
        return None
    owners = frozenset(key(column.heading) for column in lists)
    if not transposed:
        if len(owners) < len(lists) or any(column.variety < 1 for column in lists):
            return None
        about_owners = 2 * sum(c.hits(owners) for c in lists) > sum(len(c.sample) for c in lists)
        # A row that names someone twice is no list.
        rows = [[*filter(None, row)] for row in zip(*(c.said for c in sheet.columns), strict=True)]
        repeats = 4 * sum(len(set(row)) < len(row) for row in rows) > len(rows)
        if not about_owners or not (labelled or repeats):
            return None
    body = replace(table, headings=table.headings[labelled:], columns=table.columns[labelled:])
    turned = sheet.but(body.turned(), _turned_note(sheet), transposed=True)
    return replace(turned, is_reshaped=True)


def numbered_if_nameless(sheet: Sheet, transposed: bool | None) -> Sheet:
    """Number the agents of a table that holds only numbers, and no ids."""
    table, options = sheet.table, sheet.options
    from_r = (
        all(re.fullmatch(r"V\d+", heading) for heading in table.headings[1:]) and table.width > 1
    )
    if sheet.given("name") or not table.height or not (from_r or table.heading_row is None):
        return sheet
    if not all(column.kind == "number" or column.is_graded for column in sheet.columns):
        return sheet
    columns = table.columns[from_r and table.headings[0] != "V1" :]
    rows = [*zip(*columns, strict=True)]
    start, told = options.numbered_from, options.numbered_from is not None
    if options.layout != "grid":
        start = (0 if any("0" in row for row in rows) else 1) if start is None else start
        if not transposed and (told or (not from_r and _are_lists(rows, start))):
            return _numbered(sheet, rows, start, None)
        if (transposed and options.layout == "choices") or (
            transposed is not False and _are_lists(columns, start)
        ):
            sheet = sheet.but(table, _turned_note(sheet), transposed=True)
            return _numbered(sheet, columns, start, None)
    ids = [str(n) for n in range(len(rows))] == [*columns[0]]
    no_diagonal = len(rows) == len(columns) and all(
        hints.means_nobody(row[at]) for at, row in enumerate(rows)
    )
    fractions = any((number_in(cell) or 0) % 1 for cell in columns[0])
    if options.layout == "grid" or from_r or fractions or (no_diagonal and not ids):
        start = 1 if options.numbered_from is None else options.numbered_from
        return _numbered(sheet, rows, start, [str(n + start) for n in range(len(columns))])
    return sheet


def _are_lists(lines: Lines, start: int) -> bool:
    """Whether line i holds everyone but i."""
    if len(lines[0]) != len(lines) - 1:
        return False
    everyone = {str(n) for n in range(start, start + len(lines))}
    return all(everyone - set(map(key, line)) == {str(n)} for n, line in enumerate(lines, start))


def _numbered(sheet: Sheet, lines: Lines, start: int, headings: list[str] | None) -> Sheet:
    ids = [str(n) for n in range(start, start + len(lines))]
    columns = [ids, *zip(*lines, strict=True)]
    headed = ["", *headings] if headings else [""] * len(columns)
    note = f"{sheet.table.file} has no names, so its agents were numbered from {start}."
    numbers = range(1, len(lines) + 1) if "transposed" in sheet.shape else sheet.table.numbers
    table = replace(sheet.table, headings=headed, columns=columns, numbers=numbers)
    return replace(sheet.but(table, note, numbered_from=start), is_reshaped=True)


def with_rows_numbered(sheet: Sheet) -> Sheet:
    """Add a column of numbers for names, where the options ask for it and nothing else has."""
    table, start = sheet.table, sheet.options.numbered_from
    if start is None or not sheet.is_as_in_file or sheet.given("name"):
        return sheet
    numbers = [str(start + row) for row in range(table.height)]
    table = replace(table, headings=[*table.headings, ""], columns=[*table.columns, numbers])
    return replace(sheet.but(table, numbered_from=start), is_numbered=True)


def with_row_per_place(sheet: Sheet, others: Sequence[Sheet]) -> Sheet:
    """Give each project a row, where a supervisor's row has a block of columns for each."""
    starts = sorted(sheet.given("place"), key=lambda column: column.index)
    starts = starts or _place_columns(sheet, others)
    if not starts:
        return sheet
    table, first = sheet.table, starts[0].index
    step = starts[1].index - first if len(starts) > 1 else 1
    blocks = [[*range(c.index, min(c.index + step, table.width))] for c in starts]
    # "Project 1, Project 2, Places 1, Places 2" is the same, sorted by kind.
    for at in range(blocks[-1][-1] + 1, table.width - len(starts) + 1, len(starts)):
        run = sheet.columns[at : at + len(starts)]
        if step == 1 and len(run) > 1 and all(hints.is_capacity(column.words) for column in run):
            blocks = [[*block, at + n] for n, block in enumerate(blocks)]
    wanted = _chosen_in(others)
    inside = {at for block in blocks for at in block}
    rows = []
    for number, cells in table.rows():
        for block in blocks:
            shared = ["" if at in inside else cell for at, cell in enumerate(cells)]
            for to, at in zip(blocks[0], block, strict=False):
                shared[to] = cells[at]
            names = _places_in(shared[first], wanted)
            rows += [(number, [*shared[:first], n, *shared[first + 1 :]]) for n in names if n]
    columns = [*zip(*(cells for _, cells in rows), strict=True)] or [()] * table.width
    table = replace(table, columns=columns, numbers=[number for number, _ in rows])
    # What the blocks share is the supervisor's.
    around = [c for c in sheet.answers if c.index not in inside and c not in sheet.taken()]
    owner = [c for c in around if c.says(hints.SUPERVISOR, hints.NAME)] or around
    limits = [c for c in around if c.kind == "number" and c.says(hints.CAPACITY, hints.LIMIT)]
    roles = {"name_column": starts[:1], "supervisor_column": owner[:1]}
    roles |= {"supervisor_limit_column": limits[:1]}
    found = {k: sheet.spelt(c)[0] for k, c in roles.items() if c and not vars(sheet.options)[k]}
    note = f"Each row of {table.file} was read as several places, in {sheet.titled(starts)}."
    sheet = sheet.but(table, note, place_columns=sheet.spelt(starts))
    return replace(sheet, options=sheet.options.but(found))


def _chosen_in(others: Sequence[Sheet]) -> frozenset[str]:
    chosen = [c for other in others for c in other.answers[1:40] if c.kind == "text"]
    named = (names for column in chosen for names in column.mentions)
    return frozenset[str]().union(*named, *(other.heading_keys for other in others))


def _places_in(cell: str, wanted: frozenset[str]) -> list[str]:
    pieces = [piece.strip() for piece in PIECES.split(cell)]
    if key(cell) in wanted:
        return [cell]
    if not wanted.isdisjoint(map(key, pieces)):
        return pieces
    return cell.split() if sum(key(word) in wanted for word in cell.split()) > 1 else [cell]


def _place_columns(sheet: Sheet, others: Sequence[Sheet]) -> list[Column]:
    """Find evenly spaced columns of names that another table chooses, each name in one cell."""
    if sheet.taken() or sheet.options.layout or not sheet.is_as_in_file or sheet.table.width > 200:
        return []
    if not others:
        return []
    wanted = _chosen_in(others)
    people = frozenset[str]().union(*(other.answers[0].keys for other in others if other.answers))

    def holds_places(column: Column) -> bool:
        names = {key(name) for cell in column.sample for name in _places_in(cell, wanted)}
        return len(names & wanted) > len(names & people)

    found = [c for c in sheet.answers if wanted and c.kind == "text" and holds_places(c)]
    if not found or found[0] is sheet.answers[0] or not all(c.heading for c in found):
        return []
    if sheet.answers[0].hits(wanted):  # the rows are those chosen, or choose among each other
        return []
    stems = {hints.without_places(column.question) for column in found}
    starts = [c for c in sheet.columns if hints.without_places(c.question) in stems]
    names = [
        key(n) for c in starts for cell in filter(None, c.cells) for n in _places_in(cell, wanted)
    ]
    steps = {right.index - left.index for left, right in pairwise(starts)}
    is_even = len(stems) == 1 >= len(steps) and len(set(names)) == len(names)
    has_several = len(starts) > 1 or len(names) > sum(map(bool, starts[0].cells))
    return starts if is_even and has_several else []
