"""The screen that shows how the files were read, and its form for correcting that."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

from starlette.datastructures import QueryParams

from pairwell.model.errors import InputError, Problem
from pairwell.model.words import ordinal, printable
from pairwell.reading.files.table import Table, letter
from pairwell.reading.preview import Preview
from pairwell.web.wording import SETTINGS, advice, controls_named, without_flags
from pairwell.web.workspace import ROLES, Workspace

_FIRST_ROWS = 5
_MOST_FAULTY_ROWS = 50
_MOST_COLUMNS = 40

# Each option that names columns: their role in a preview, and the words for that role.
COLUMN_OPTIONS = {
    "name_column": ("name", "Name"),
    "choice_columns": ("choice", "Choice"),
    "avoid_columns": ("avoid", "To avoid"),
    "capacity_column": ("capacity", "Capacity"),
    "role_column": ("role", "Side"),
}
_SINGLE = "capacity_column", "role_column"
_ROLE_WORDS = dict(COLUMN_OPTIONS.values()) | {"id": "Id", "score": "Rank or score"}


class Select(NamedTuple):
    name: str
    label: str
    values: dict[str, str]
    chosen: str


class Row(NamedTuple):
    number: int
    cells: list[tuple[str, bool]]  # the text, and whether a problem is there
    problems: list[Problem]


class Excerpt(NamedTuple):
    """The first rows of a table, and those with problems."""

    table: Table
    headings: list[tuple[str, str]]  # with what the column was taken for
    rows: list[Row]


def apply_form(workspace: Workspace, form: QueryParams) -> None:
    """Turn the form into options. A column counts as corrected only if it was changed."""
    options, preview = workspace.options, workspace.preview
    for upload, role in zip(workspace.uploads, form.getlist("role"), strict=False):
        if role not in ROLES:
            raise InputError("That is not something a file can hold. Reload the page.")
        upload.role = role
    if "undo" in form:
        options.clear()
    if "undo" in form or preview is None:
        return
    for name, (_, values) in SETTINGS.items():
        if name in form:
            options[name] = next((value for value in values if str(value) == form[name]), None)
    for name in "sheet", "scale":
        if name in form:
            options[name] = form[name].strip() or None
    for name, (role, _) in COLUMN_OPTIONS.items():
        picked = list(dict.fromkeys(filter(None, form.getlist(name))))
        if name in form and picked != (_as_list(options.get(name)) or _taken_as(role, preview)):
            options[name] = picked[0] if picked and name in _SINGLE else picked or None
    # A suggested spelling is only taken by its own button.
    if "spelling" in form:
        meant = zip(form.getlist("typed"), map(str.strip, form.getlist("meant")), strict=False)
        options["corrections"] = options.get("corrections", {}) | dict(meant) or None
    workspace.options = {name: value for name, value in options.items() if value is not None}


def screen(workspace: Workspace, preview: Preview) -> dict[str, Any]:
    """Return what check.html shows."""
    excerpts = [_excerpt(table, roles, preview) for table, roles in preview.tables]
    placed = {problem for excerpt in excerpts for row in excerpt.rows for problem in row.problems}
    settings = [
        Select(
            name,
            question,
            {"": "Automatic"} | {str(value): words for value, words in values.items()},
            str(workspace.options.get(name, "")),
        )
        for name, (question, values) in SETTINGS.items()
    ]
    # A message names the option that is the way out, and that control is shown beside it.
    named = controls_named(" ".join(map(advice, preview.problems)))
    asked = [select for select in settings if select.name in named]
    return {
        "uploads": workspace.uploads,
        "roles": ROLES,
        "options": workspace.options,
        "preview": preview,
        "notes": [without_flags(note) for note in preview.market.notes] if preview.market else [],
        "excerpts": excerpts,
        "other_problems": [_reworded(p) for p in preview.problems if _reworded(p) not in placed],
        "asked": asked,
        "asks_scale": "scale" in named,
        "asks_columns": "columns" in named,
        "settings": [select for select in settings if select not in asked],
        "columns": _column_selects(workspace, preview),
    }


def _excerpt(table: Table, roles: dict[int, str], preview: Preview) -> Excerpt:
    faults = defaultdict(list)
    for problem in preview.problems:
        if problem.file == table.file:
            faults[problem.row].append(_reworded(problem))
    faulty = [at for at, number in enumerate(table.numbers) if number in faults] if faults else []
    shown = range(min(table.width, _MOST_COLUMNS))
    rows = []
    for at in sorted({*range(min(table.height, _FIRST_ROWS)), *faulty[:_MOST_FAULTY_ROWS]}):
        problems = faults[table.numbers[at]]
        marked = {problem.column for problem in problems}
        cells = [(table.columns[c][at], table.label(c) in marked) for c in shown]
        rows.append(Row(table.numbers[at], cells, problems))
    choices = [column for column, role in roles.items() if role == "choice"]
    words = {column: _ROLE_WORDS.get(role, role) for column, role in roles.items()}
    if len(choices) > 1:
        words |= {column: f"{ordinal(i)} choice" for i, column in enumerate(choices, 1)}
    return Excerpt(table, [(table.label(c), words.get(c, "")) for c in shown], rows)


def _reworded(problem: Problem) -> Problem:
    return Problem(without_flags(advice(problem)), problem.file, problem.row, problem.column)


def _column_selects(workspace: Workspace, preview: Preview) -> list[Select]:
    """One select for each column in use, and spare ones for columns that were overlooked."""
    if any(table.width > _MOST_COLUMNS * 2 for table, _ in preview.tables):
        return []
    columns = {_key(t, c): t.label(c) for t, _ in preview.tables for c in range(t.width)}
    selects = []
    for name, (role, words) in COLUMN_OPTIONS.items() if columns else ():
        picked = _as_list(workspace.options.get(name)) or _taken_as(role, preview)
        if role == "choice":
            picked += [""] * max(2, min(len(columns) - 1, 5) - len(picked))
        elif not picked or name not in _SINGLE:
            picked += [""]
        for label, key in zip(_labels(picked, role, words, preview), picked, strict=True):
            selects.append(Select(name, label, {"": "—", **columns}, key))
    return selects


def _labels(picked: list[str], role: str, words: str, preview: Preview) -> Iterator[str]:
    """Number the columns of one role. Where two tables differ, each counts its own."""
    tables = [table for table, _ in preview.tables]
    counts = Counter[str]()
    for key in picked:
        holders = [table for table in tables if key and table.find(key) is not None]
        is_spare = len(tables) > 1 and not key
        where = f" in {printable(holders[0].file)}" if len(tables) > len(holders) == 1 else ""
        counts[where] += 1
        if is_spare:
            yield f"{words} (another column)" if any(picked) else words
        elif role == "choice":
            yield f"{ordinal(counts[where])} choice{where}"
        else:
            yield words + f" ({counts[where]})" * (counts[where] > 1) + where


def _taken_as(role: str, preview: Preview) -> list[str]:
    keys = (_key(t, c) for t, roles in preview.tables for c in roles if roles[c] == role)
    return list(dict.fromkeys(keys))


def _key(table: Table, column: int) -> str:
    """Name a column for `read`: by its heading, unless an earlier column has that too."""
    heading = table.headings[column]
    return heading if heading and table.find(heading) == column else letter(column)


def _as_list(value: str | list[str] | None) -> list[str]:
    return [value] if isinstance(value, str) else list(value or ())
