"""The screen that shows how the files were read, and its form for correcting that."""

from dataclasses import replace
from typing import Any, NamedTuple

from starlette.datastructures import QueryParams

from pairwell.jobs.job import Job
from pairwell.model.grouping import choices_of
from pairwell.model.market import MarketData
from pairwell.model.sides import is_place, place_side
from pairwell.model.words import listing
from pairwell.reading.options import COLUMNS, SEVERAL, merged
from pairwell.web import names, sheets
from pairwell.web.forms import position
from pairwell.web.reading_offers import offers_for, taken
from pairwell.web.uploads import ROLES, Upload, removed, uploads_of, with_uploads
from pairwell.web.wording import SETTINGS, controls_named, nouns, reading_notes
from pairwell.web.workspace import Workspace

# The options that are typed, and what parts their items.
_TEXTS = {"sheet": ", ", "scale": " > "}
_NO_CORRECTIONS = ("unlisted", "latecomers")


class Select(NamedTuple):
    name: str
    label: str
    values: dict[str, str]
    chosen: str


def corrected(workspace: Workspace, form: QueryParams) -> Job:
    """Return the job with the form's corrections."""
    job, preview = workspace.job, workspace.preview()
    options = _with_settings(dict(job.reading), form)
    options["corrections"] = names.corrections_from(job, preview, form) or None
    if "undo" in form:
        options = {name: options.get(name) for name in _NO_CORRECTIONS}
    job = replace(job, reading={k: value for k, value in options.items() if value is not None})

    for at, offer in enumerate(offers_for(job, preview) if "offer" in form else ()):
        if form["offer"] == str(at):
            job = taken(job, preview, offer)
    table, column = position(form, "table"), position(form, "column")
    if "holds" in form:
        job = sheets.with_role(job, preview, table, column, form["holds"])
    if "cell" in form:
        job = sheets.with_cell(job, preview, table, position(form, "row"), column, form["cell"])
    if "use_row" in form:
        job = sheets.with_row(job, preview, table, position(form, "row"), form["use_row"] == "true")
    if "role" in form:
        files = (upload.file for upload in uploads_of(job))
        job = with_uploads(job, map(Upload, form.getlist("role"), files))
    return removed(job, form["remove"]) if "remove" in form else job


def _with_settings(options: dict[str, Any], form: QueryParams) -> dict[str, Any]:
    """Those that the form changes then hold for every table."""
    changes: dict[str, Any] = {}
    for name, (_, values) in SETTINGS.items():
        if name in form and form[name] != str(options.get(name, "")):
            changes[name] = next((value for value in values if str(value) == form[name]), None)
    for name, joint in _TEXTS.items():
        if name in form and form[name] != joint.join(_as_list(options.get(name))):
            changes[name] = form[name].strip() or None
    for name in form.keys() & COLUMNS.values():
        picked = list(dict.fromkeys(filter(None, form.getlist(name))))
        changes[name] = (picked if name in SEVERAL else "".join(picked[:1])) or None
    return merged(options, changes)


def screen(workspace: Workspace, *, all_rows: bool = False) -> dict[str, Any]:
    """Return what check.html shows."""
    job, preview = workspace.job, workspace.preview()
    market = preview.market
    # A name in doubt has a question of its own.
    problems = [p for p in preview.problems if not names.is_name_in_doubt(p)]
    shown = sheets.sheets_of(job, preview, problems, all_rows)
    in_table = [problem for sheet in shown for row in sheet.rows for problem in row.problems]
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
    named = controls_named(problems)
    asked = [select for select in settings if select.name in named]
    return names.screen(workspace, preview) | {
        "uploads": uploads_of(job),
        "roles": ROLES,
        "is_corrected": bool(job.reading.keys() - _NO_CORRECTIONS),
        "texts": {k: joint.join(_as_list(job.reading.get(k))) for k, joint in _TEXTS.items()},
        "offers": offers_for(job, preview),
        "nouns": market and nouns(market),
        "place_side": market and place_side(market),
        "examples": _examples(market) if market else [],
        "problem_count": len(problems),
        "preview": preview,
        "notes": reading_notes(market) if market else [],
        "sheets": shown,
        "all_rows": all_rows,
        "other_problems": [problem for problem in problems if problem not in in_table],
        "asked": asked,
        "asks_scale": "scale" in named,
        "settings": [select for select in settings if select not in asked],
    }


def _examples(market: MarketData) -> list[str]:
    """Put one list from each side in words, for the organiser to hold against the table."""
    choices, places, found = choices_of(market), is_place(market), []
    for side in False, True:
        choosers = [v for v in range(market.n_agents) if places[v] == side and choices[v]]
        if not choosers:
            continue
        # Someone whom a note is about, such as for answering twice, would be a confusing example.
        plain = [
            v for v in choosers[:8] if not any(str(market.names[v]) in n for n in market.notes)
        ]
        who = max(plain or choosers[:1], key=lambda v: len(choices[v]))
        tiers: dict[int, list[Any]] = {}
        for whom, rank in choices[who].items():
            tiers.setdefault(rank, []).append(market.names[whom])
        words = [listing(tier, 4) + (" equally" if tier[1:] else "") for tier in tiers.values()]
        if len(words) > 1:
            words[0] += " first"
        rest = ", and so on" if words[5:] else ""
        found.append(f"{market.names[who]} chose {', then '.join(words[:5])}{rest}.")
    return found


def _as_list(value: str | list[str] | None) -> list[str]:
    if isinstance(value, list):
        return list(map(str, value))
    return [str(value)] if value else []
