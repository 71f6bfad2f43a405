"""Two sides in one sheet, told apart by a question such as "Are you a mentor or a mentee?"."""

from dataclasses import replace

from pairwell.model.errors import Problem
from pairwell.model.words import listing, quoted
from pairwell.reading import hints
from pairwell.reading.layouts.applying.survey_rows import set_aside
from pairwell.reading.layouts.grades import is_graded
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
    if not column.heading or len(set(column.sample)) > 8 or len(column.keys) != 2:
        return False
    if 2 * len(column.filled) <= len(column.cells) or len(column.cells) < 3:
        return False
    others = (other for other in sheet.answers[:30] if other is not column)
    is_answer = is_graded(column) or any(column.hits(other.keys) for other in others)
    is_complete = 10 * len(column.filled) >= 9 * len(column.cells)
    return hints.ROLE.within(column.words) or (is_complete and not is_answer)


def _is_hinted(column: Column) -> bool:
    kinds = [hints.spaced(value) for value in column.keys]
    return hints.ROLE.within(column.words) or all(map(hints.PERSON.within, kinds))


def _has_blocks(sheet: Sheet, role: Column) -> bool:
    """Whether some column is filled in by most of one role, and by nobody else."""
    roles = [key(cell) for cell in role.cells[:2000]]
    return any(
        len(who := {r for r, cell in zip(roles, column.cells, strict=False) if cell and r}) == 1
        and 2 * sum(map(bool, column.cells[:2000])) > roles.count(who.pop())
        for column in sheet.answers[:200]
    )


def split_by_role(
    sheet: Sheet, role: Column, request: Request
) -> tuple[list[Sheet], list[Problem]]:
    """Return a sheet per role, first that whose block of questions comes first."""
    rows: dict[str, list[int]] = {}
    for row, cell in enumerate(role.cells):
        rows.setdefault(key(cell), []).append(row)
    without = sheet.but(sheet.table.keeping(rows.pop("", [])))
    notes: list[str] = []
    skipped = set().union(*set_aside(without, notes))
    values = [quoted(role.cells[own[0]]) for own in rows.values()]
    problems = [
        without.table.problem(
            f"the role is missing. Fill in {listing(values, joint='or')}.", row, role.index
        )
        for row in range(without.table.height)
        if row not in skipped and any(column.cells[row] for column in without.answers)
    ]
    if len(rows) != 2:
        message = f"two sides need two roles, and this column has {listing(values) or 'none'}."
        problems.append(sheet.table.problem(message, None, role.index))
    parts = []
    for own in rows.values():
        name = role.cells[own[0]]
        part = sheet.but(sheet.table.keeping(own), *notes, role_column=sheet.spelt([role])[0])
        options = sheet.options.at(*request.named(name))
        parts.append(replace(part, options=options, part=name, role=role.index, source=sheet.table))
    return sorted(
        parts, key=lambda part: [not c.filled for c in part.columns if c.asks_for_choice]
    ), problems
