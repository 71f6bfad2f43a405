"""Each table as the organiser sees it: a menu over every column, and cells to correct in place."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from pairwell.jobs.job import Job
from pairwell.model.errors import InputError, Problem
from pairwell.model.escaping import tidy
from pairwell.model.words import ordinal
from pairwell.reading.files.table import Table, letter
from pairwell.reading.options import COLUMNS, SEVERAL, merged
from pairwell.reading.preview import Preview
from pairwell.web.uploads import ROLES, uploads_of
from pairwell.web.wording import PEOPLE_ROLES, PLACE_ROLES

_FIRST_ROWS = 8
_SAMPLE = 200
_MOST_CELLS = 20_000
_MOST_FAULTY_ROWS = 50
_MOST_COLUMNS = 80
_MOST_NUMBERED_CHOICES = 12

_OTHER = "unused"
# How `per_table` knows a file, where that is not by its role.
_FILE_KEYS = {"source": "1", "second": "2"}


class Heading(NamedTuple):
    column: int
    label: str
    chosen: str  # a role, or the number of a choice
    is_used: bool


class Cell(NamedTuple):
    column: int
    text: str
    is_faulty: bool


class Row(NamedTuple):
    number: int
    cells: list[Cell]
    problems: list[Problem]
    is_used: bool | None  # None if that cannot be chosen


class Sheet(NamedTuple):
    """The columns in use come first, and so do the rows with faults."""

    table: Table
    holds: str
    menu: dict[str, dict[str, str]]  # the words for each role, in groups; none if it is fixed
    headings: list[Heading]
    rows: list[Row]
    has_more: bool
    can_edit: bool


def sheets_of(job: Job, preview: Preview, problems: Sequence[Problem], whole: bool) -> list[Sheet]:
    return [
        _sheet(job, table, roles, preview.rows.get(table.file), problems, whole)
        for table, roles in preview.tables
    ]


def _sheet(
    job: Job,
    table: Table,
    roles: Mapping[int, str],
    row_roles: Mapping[int, str] | None,
    problems: Sequence[Problem],
    whole: bool,
) -> Sheet:
    choices = _having(roles, "choice")
    is_numbered = len(choices) <= _MOST_NUMBERED_CHOICES and "score" not in roles.values()
    chosen = dict(roles)
    if is_numbered:
        chosen |= {column: str(number) for number, column in enumerate(choices, 1)}
    used = [*_having(roles, "name"), *choices]
    used += [c for c in sorted(roles) if c not in used and roles[c] not in ("id", _OTHER)]
    # Of the rest, those whose cells repeat are the likeliest to be wanted.
    rest = [c for c in range(table.width) if c not in used]
    rest.sort(key=lambda c: not _has_repeats(table.columns[c][:_SAMPLE]))
    order = [*used, *rest][:_MOST_COLUMNS]
    headings = [Heading(c, table.label(c), chosen.get(c, _OTHER), c in used) for c in order]

    faults = defaultdict(list)
    for problem in problems:
        if problem.file == table.file:
            faults[problem.row].append(problem)
    faulty = [at for at, number in enumerate(table.numbers) if number in faults]
    most = min(table.height, _MOST_CELLS // max(1, len(order)))
    first = range(most if whole or most <= 2 * _FIRST_ROWS else _FIRST_ROWS)
    rows = []
    special = [at for at, number in enumerate(table.numbers) if number in (row_roles or ())]
    for at in dict.fromkeys([*faulty[:_MOST_FAULTY_ROWS], *first, *special[:_MOST_FAULTY_ROWS]]):
        own = faults.get(table.numbers[at], [])
        marked = {problem.column for problem in own}
        cells = [Cell(c, table.columns[c][at], table.label(c) in marked) for c in order]
        row_role = None if row_roles is None else row_roles.get(table.numbers[at], "answer")
        is_fixed = row_role in (None, "capacity", "minimum") or not _is_as_in_file(table)
        rows.append(Row(table.numbers[at], cells, own, None if is_fixed else row_role == "answer"))

    role = _file_role(job, table)
    can_edit = bool(role) and _is_as_in_file(table)
    has_menu = can_edit and role not in ("couples", "supervisors")
    menu = _menu(len(choices) if is_numbered else None, roles) if has_menu else {}
    return Sheet(table, ROLES.get(role, ""), menu, headings, rows, len(first) < most, can_edit)


def _has_repeats(cells: Sequence[str]) -> bool:
    return 2 * len(set(cells)) <= sum(map(bool, cells))


def _menu(choices: int | None, roles: Mapping[int, str]) -> dict[str, dict[str, str]]:
    main = {"name": "Name"}
    if choices is None:
        main["choice"] = "Choice"
    else:
        main |= {str(number): f"{ordinal(number)} choice" for number in range(1, choices + 2)}
    if "score" in roles.values():
        main["score"] = "Rank or score"
    main[_OTHER] = "Other information"
    return {"": main, "Of a person": PEOPLE_ROLES, "Of a place or mentor": PLACE_ROLES}


def with_role(job: Job, preview: Preview, at: int, column: int, wanted: str) -> Job:
    """Return the job with a column in another role. The other columns keep theirs."""
    table, before = _table(preview, at, column)
    before = {c: "choice" if role == "score" else role for c, role in before.items()}
    role = "choice" if wanted.isdecimal() or wanted == "score" else wanted
    if role not in COLUMNS:
        raise InputError("A column cannot hold that. Reload the page.")
    columns = {each: [c for c in _having(before, each) if c != column] for each in COLUMNS}
    columns[_OTHER] = [c for c in range(table.width) if c not in before and c != column]
    if COLUMNS[role] not in SEVERAL:
        columns[_OTHER] += columns[role]
        columns[role] = []
    position = int(wanted[:9]) - 1 if wanted.isdecimal() else len(columns[role])
    columns[role].insert(position, column)

    options = {}
    for each, option in COLUMNS.items():
        keys = [_column_key(table, c) for c in columns[each]]
        options[option] = (keys if option in SEVERAL else "".join(keys)) or None
    return _with_options(job, table, _table_key(job, preview, table), options)


def with_cell(job: Job, preview: Preview, at: int, row: int, column: int, text: str) -> Job:
    """Return the job with a cell corrected. Typing again what the file says takes that back."""
    table, _ = _table(preview, at, column)
    role = _file_role(job, table)
    if row not in table.numbers or not role or not _is_as_in_file(table):
        raise InputError("This cell cannot be corrected here. Change it in the file.")
    key = _FILE_KEYS.get(role, role)
    place = {"sheet": table.sheet, "row": row, "column": letter(column)}
    was, cells = table.columns[column][table.numbers.index(row)], []
    for cell in job.reading.get("per_table", {}).get(key, {}).get("cells", ()):
        if place.items() <= cell.items():
            was = cell["was"] if cell["now"] == was else was
        else:
            cells.append(cell)
    if tidy(text) != was:
        cells.append(place | {"was": was, "now": tidy(text)})
    return _with_options(job, table, key, {"cells": cells or None})


def with_row(job: Job, preview: Preview, at: int, row: int, is_used: bool) -> Job:
    table, _ = _table(preview, at, 0)
    if row not in table.numbers or table.file not in preview.rows:
        raise InputError("This row cannot be left out here. Delete it in the file.")
    key = _table_key(job, preview, table)
    roles = dict(job.reading.get("per_table", {}).get(key, {}).get("row_roles", {}))
    roles[str(row)] = "answer" if is_used else "ignore"
    return _with_options(job, table, key, {"row_roles": roles})


def with_friend_column(job: Job, preview: Preview, heading: str) -> Job:
    for at, (table, _) in enumerate(preview.tables):
        if (column := table.find(heading)) is not None:
            return with_role(job, preview, at, column, "friend")
    raise InputError("There is no such column. Reload the page.")


def with_other_information(job: Job, preview: Preview, headings: Sequence[str]) -> Job:
    """Return the job with these columns known to be no choices, limits or the like."""
    for table, _ in preview.tables:
        key, found = _table_key(job, preview, table), map(table.find, headings)
        if own := [_column_key(table, column) for column in found if column is not None]:
            given = {**job.reading, **job.reading.get("per_table", {}).get(key, {})}
            before = [x for x in given.get("ignore_columns", ()) if table.locate(x) is not None]
            job = _with_options(job, table, key, {"ignore_columns": [*before, *own]})
    return job


def _column_key(table: Table, column: int) -> str:
    """Name a column for `read`: by its heading, unless that could be taken for something else."""
    heading = table.headings[column]
    is_plain = heading and table.find(heading) == column and not {*heading} & {*":=,"}
    return heading if is_plain else letter(column)


def _with_options(job: Job, table: Table, key: str, options: Mapping[str, Any]) -> Job:
    """Set one table's options. None takes one away, also where it was given for every table."""

    def is_overruled(name: str, value: Any) -> bool:
        """One that names only another table's columns stays."""
        named = [str(each) for each in (value if isinstance(value, list) else [value])]
        starts = [each.partition(":")[0].partition("=")[0] for each in named]
        return name in options and any(table.locate(x) is not None for x in (*named, *starts))

    reading = {name: value for name, value in job.reading.items() if not is_overruled(name, value)}
    reading = merged(reading, {"per_table": {key: options}})
    reading["per_table"] = {
        table: kept
        for table, own in reading["per_table"].items()
        if (kept := {name: value for name, value in own.items() if value is not None})
    }
    return replace(job, reading={name: value for name, value in reading.items() if value != {}})


def _table(preview: Preview, at: int, column: int) -> tuple[Table, dict[int, str]]:
    if at >= len(preview.tables) or column >= preview.tables[at][0].width:
        raise InputError("There is no such column. Reload the page.")
    return preview.tables[at]


def _having(roles: Mapping[int, str], role: str) -> list[int]:
    return [column for column in roles if roles[column] == role]


def _is_as_in_file(table: Table) -> bool:
    return not table.is_typed and table.turned_from is None


def _file_role(job: Job, table: Table) -> str:
    """Return the role of the file that a table is in. A sheet's name follows its file's."""
    own = [upload for upload in uploads_of(job) if table.file.startswith(upload.file.name)]
    return max(own, key=lambda upload: len(upload.file.name)).role if own else ""


def _table_key(job: Job, preview: Preview, table: Table) -> str:
    role = _file_role(job, table)
    return preview.keys.get(table.file) or _FILE_KEYS.get(role, role)
