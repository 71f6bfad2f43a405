"""Two sides in one sheet, told apart by a question such as "Are you a mentor or a mentee?"."""

from pairwell.errors import Problem
from pairwell.io import hints
from pairwell.io.layouts.sheet import Column, Sheet
from pairwell.io.layouts.survey_rows import set_aside
from pairwell.io.options import Options
from pairwell.io.spelling import key
from pairwell.words import listing, quoted

_MOST_TRIED = 3


def role_columns(sheet: Sheet, options: Options) -> list[Column]:
    """Return the columns of two values that may be the question, the likeliest first."""
    if options.role_column:
        return sheet.named([options.role_column])
    if options.two_sided is False or sheet.table.width > 3 * sheet.table.height + 40:
        return []
    twofold = [
        c for c in sheet.answers[:30] if c.heading and len(set(c.sample)) < 8 and len(c.keys) == 2
    ]
    twofold = [
        column
        for column in twofold
        if 2 * len(column.filled) > len(column.cells)
        and not (column.places and column.asks_for_choice)
    ]
    evidence = {c: 2 * _has_blocks(sheet, c) + _is_hinted(c) for c in twofold}
    likely = [c for c in twofold if evidence[c] or (options.two_sided and c.kind == "text")]
    return sorted(likely, key=lambda column: -evidence[column])[:_MOST_TRIED]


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
    sheet: Sheet, role: Column, options: Options
) -> tuple[list[Sheet], list[Problem]]:
    """Return a sheet per role, first that whose block of questions comes first."""
    rows: dict[str, list[int]] = {}
    for row, cell in enumerate(role.cells):
        rows.setdefault(key(cell), []).append(row)
    without = Sheet(sheet.table.keeping(rows.pop("", [])))
    notes: list[str] = []
    skipped = set().union(*set_aside(without, options, notes))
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
    parts = [Sheet(sheet.table.keeping(own), notes, role) for own in rows.values()]
    return sorted(
        parts, key=lambda part: [not c.filled for c in part.columns if c.asks_for_choice]
    ), problems
