"""The screen that shows how the files were read, and its form for correcting that."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

from starlette.datastructures import QueryParams

from pairwell.jobs.job import Job
from pairwell.model.errors import Problem
from pairwell.model.sides import place_side
from pairwell.model.words import listing, ordinal, printable
from pairwell.reading.files.table import Table, letter
from pairwell.reading.options import SEVERAL, merged
from pairwell.reading.preview import Preview
from pairwell.reading.questions import Offer
from pairwell.reading.spelling import Misspelt
from pairwell.web import names
from pairwell.web.uploads import ROLES, Upload, removed, uploads_of, with_uploads
from pairwell.web.wording import SETTINGS, controls_named, nouns, reading_notes, without_flags
from pairwell.web.workspace import Workspace

_FIRST_ROWS = 5
_MOST_FAULTY_ROWS = 50
_MOST_COLUMNS = 40

# Each option that names columns: their role in a preview, and the words for that role.
COLUMN_OPTIONS = {
    "name_column": ("name", "Name"),
    "choice_columns": ("choice", "Choice"),
    "avoid_columns": ("avoid", "To avoid"),
    "together_columns": ("together", "Must be with"),
    "capacity_column": ("capacity", "Capacity"),
    "minimum_column": ("minimum", "Minimum"),
    "supervisor_column": ("supervisor", "Supervisor"),
    "supervisor_limit_column": ("supervisor's limit", "Supervisor’s limit"),
    "place_columns": ("place", "Place"),
    "role_column": ("role", "Side"),
    "ignore_columns": ("unused", "To ignore"),
}
# The options that are typed, and what parts their items.
_TEXTS = {"sheet": ", ", "scale": " > "}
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


def corrected(workspace: Workspace, form: QueryParams) -> Job:
    """Return the job with the form's corrections. A column counts if changed, or confirmed."""
    job, preview = workspace.job, workspace.preview()
    options = dict(job.reading)
    for name, (_, values) in SETTINGS.items():
        if name in form and form[name] != str(options.get(name, "")):
            _set(options, name, next((v for v in values if str(v) == form[name]), None))
    for name, joint in _TEXTS.items():
        if name in form and form[name] != joint.join(_as_list(options.get(name))):
            _set(options, name, form[name].strip() or None)
    for name, (role, _) in COLUMN_OPTIONS.items():
        picked = list(dict.fromkeys(filter(None, form.getlist(name))))
        shown = [] if "confirm" in form else _as_list(options.get(name)) or _taken_as(role, preview)
        if name in form and picked != shown:
            _set(options, name, picked[0] if picked and name not in SEVERAL else picked or None)
    options["corrections"] = names.corrections_from(job, preview, form) or None
    for at, offer in enumerate(_offers(job, preview) if "offer" in form else ()):
        if form["offer"] == str(at):
            options = merged(options, offer.options)
    if "undo" in form:
        options = {name: options.get(name) for name in ("unlisted", "latecomers")}
    job = replace(job, reading={k: value for k, value in options.items() if value is not None})
    if "role" in form:
        files = (upload.file for upload in uploads_of(job))
        job = with_uploads(job, map(Upload, form.getlist("role"), files))
    return removed(job, form["remove"]) if "remove" in form else job


def _set(options: dict[str, Any], name: str, value: Any) -> None:
    """Set an option for every table."""
    options[name] = value
    if tables := options.get("per_table"):
        options["per_table"] = {
            table: {k: v for k, v in own.items() if k != name} for table, own in tables.items()
        }


def _offers(job: Job, preview: Preview) -> list[Offer]:
    """Return the likely readings. Only the organiser can say that a file has no choices in it."""
    offers = list(preview.question.offers) if preview.question else []
    lacks_choices = any("no choices were found" in p.message for p in preview.problems)
    plain = {"layout": "list"}
    if lacks_choices and (market := job.changed(reading=plain).preview().market):
        summary = "It is only a list of names: put them in pairs or groups by lot"
        offers.append(Offer(summary, listing(market.agents, 3), plain))
    return offers


def screen(workspace: Workspace) -> dict[str, Any]:
    """Return what check.html shows."""
    job, preview = workspace.job, workspace.preview()
    # A name in doubt has a question of its own.
    problems = [p for p in preview.problems if not isinstance(p, Misspelt)]
    excerpts = [_excerpt(table, roles, problems) for table, roles in preview.tables]
    placed = {problem for excerpt in excerpts for row in excerpt.rows for problem in row.problems}
    settings = [
        Select(
            name,
            question,
            {"": "Automatic"} | {str(value): words for value, words in values.items()},
            str(job.reading.get(name, "")),
        )
        for name, (question, values) in SETTINGS.items()
    ]
    # A message names the option that is the way out, and that control is shown beside it.
    named = controls_named(" ".join(problem.message for problem in problems))
    asked = [select for select in settings if select.name in named]
    return names.screen(workspace, preview) | {
        "uploads": uploads_of(job),
        "roles": ROLES,
        "is_corrected": bool(job.reading.keys() - {"unlisted", "latecomers"}),
        "texts": {k: joint.join(_as_list(job.reading.get(k))) for k, joint in _TEXTS.items()},
        "offers": _offers(job, preview),
        "nouns": preview.market and nouns(preview.market),
        "place_side": preview.market and place_side(preview.market),
        "problem_count": len(problems),
        "preview": preview,
        "notes": reading_notes(preview.market) if preview.market else [],
        "excerpts": excerpts,
        "other_problems": [_reworded(p) for p in problems if _reworded(p) not in placed],
        "asked": asked,
        "asks_scale": "scale" in named,
        "asks_columns": "columns" in named,
        "settings": [select for select in settings if select not in asked],
        "columns": _column_selects(job, preview),
    }


def _excerpt(table: Table, roles: dict[int, str], found: list[Problem]) -> Excerpt:
    faults = defaultdict(list)
    for problem in found:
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
    return Problem(without_flags(problem.message), problem.file, problem.row, problem.column)


def _column_selects(job: Job, preview: Preview) -> list[Select]:
    """One select for each column in use, and spare ones for columns that were overlooked."""
    if any(table.width > _MOST_COLUMNS * 2 for table, _ in preview.tables):
        return []
    columns = {_key(t, c): t.label(c) for t, _ in preview.tables for c in range(t.width)}
    selects = []
    for name, (role, words) in COLUMN_OPTIONS.items() if columns else ():
        picked = _as_list(job.reading.get(name)) or _taken_as(role, preview)
        if role == "choice":
            picked += [""] * max(2, min(len(columns) - 1, 5) - len(picked))
        elif not picked or name in SEVERAL:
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
    return list(map(str, value)) if isinstance(value, list) else [str(value)] * bool(value)
