"""Two sides in one sheet, told apart by a question such as "Are you a mentor or a mentee?"."""

from dataclasses import replace

from pairwell.model.errors import Problem
from pairwell.model.words import listing, quoted
from pairwell.reading import hints
from pairwell.reading.layouts.deciding.rows import recorded_roles
from pairwell.reading.layouts.sheet import Column, Sheet
from pairwell.reading.reader import Request
from pairwell.reading.spelling import key

_MOST_TRIED = 3


def role_columns(sheet: Sheet) -> list[Column]:
    """Return the columns of two values that may be the question, the likeliest first."""
    options, taken = sheet.options, sheet.taken()
    if options.role_column or options.two_sided is False:
        return sheet.given("role")
    twofold = [c for c in sheet.answers[:30] if c not in taken and _is_twofold(sheet, c)]
    evidence = {column: 2 * _has_blocks(sheet, column) + _is_hinted(column) for column in twofold}
    likely = [column for column in twofold if evidence[column] or options.two_sided]
    return sorted(likely, key=lambda column: -evidence[column])[:_MOST_TRIED]


def _is_twofold(sheet: Sheet, column: Column) -> bool:
    """Whether most rows have one of two values, which are neither grades nor choices."""
    filled, rows = len(column.sample), len(column.shown)
    if not column.heading or len(column.values) != 2 or 2 * filled <= rows or rows < 3:
        return False
    others = (other for other in sheet.answers[:30] if other is not column)
    is_answer = column.is_graded or any(column.hits(other.values) for other in others)
    return hints.ROLE.within(column.words) or (10 * filled >= 9 * rows and not is_answer)


def _is_hinted(column: Column) -> bool:
    kinds = [hints.spaced(value) for value in column.values]
    return hints.ROLE.within(column.words) or all(map(hints.PERSON.within, kinds))


def _has_blocks(sheet: Sheet, role: Column) -> bool:
    """Whether some column is filled in by most of one role, and by nobody else."""
    roles = [*map(key, role.shown)]
    for column in sheet.answers[:200]:
        who = [own for own, cell in zip(roles, column.shown, strict=True) if cell and own]
        if len(set(who)) == 1 and 2 * len(who) > roles.count(who[0]):
            return True
    return False


def split_by_role(
    sheet: Sheet, role: Column, request: Request
) -> tuple[list[Sheet], list[Problem]]:
    """Return a sheet per role, first that whose block of questions comes first."""
    rows: dict[str, list[int]] = {}
    for row, cell in enumerate(role.cells):
        rows.setdefault(key(cell), []).append(row)
    without, set_aside = rows.pop("", []), recorded_roles(sheet)
    values = [quoted(role.cells[own[0]]) for own in rows.values()]
    missing = f"the role is missing. Fill in {listing(values, joint='or')}."
    problems = [
        sheet.table.problem(missing, row, role.index)
        for row in without
        if row not in set_aside and any(column.cells[row] for column in sheet.answers)
        if sheet.options.row_roles.get(str(sheet.table.numbers[row])) != "ignore"
    ]
    if len(rows) != 2:
        message = f"two sides need two roles, and this column has {listing(values) or 'none'}."
        problems.append(sheet.table.problem(message, None, role.index))
    skipped = [sheet.table.numbers[row] for row in without if row in set_aside]
    notes = [f"Set aside as previews or unfinished: row {listing(skipped)}."] if skipped else []
    parts = []
    for own in rows.values():
        name = role.cells[own[0]]
        part = sheet.but(sheet.table.keeping(own), *notes, role_column=sheet.spelt([role])[0])
        options = sheet.options.at(*request.named(name))
        parts.append(replace(part, options=options, part=name, role=role.index, source=sheet.table))
    parts.sort(key=lambda part: [not c.filled for c in part.columns if c.asks_for_choice])
    return parts, problems
