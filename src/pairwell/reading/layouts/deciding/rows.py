"""The rows that are no answers: previews, unfinished ones, footers, and a matrix's limits."""

import re
from collections.abc import Iterator
from dataclasses import replace

from pairwell.model.errors import InputError
from pairwell.model.messages import Mention, Message
from pairwell.model.words import quoted
from pairwell.reading import hints
from pairwell.reading.decisions import Candidate, Judge
from pairwell.reading.files.cells import number_in
from pairwell.reading.layouts.reading import Reading
from pairwell.reading.layouts.scoring.measures import (
    is_ranking,
)
from pairwell.reading.layouts.sheet import Column, Sheet
from pairwell.reading.spelling import key

_REMARK = re.compile(r"(?i)[-`=_*]+$|# |(generated|exported|printed|source|note|total)\b")
_STATUS = hints.Words("status response_type distribution_channel antworttyp type_de_reponse")
_FINISHED = hints.Words(
    "finished completed complete beendet abgeschlossen termine fini finalizado terminado 已完成"
)
# What survey tools write. Only a whole cell counts, as "Status" may head anything.
_PREVIEW = re.compile(
    r" (survey |imported |offline survey )?(preview|test|spam)( spam)? | (umfrage)?vorschau "
    r"| apercu( de l enquete)? | vista previa( de la encuesta)? | (调查)?预览 "
)
_PREVIEW_CODES = {"1", "2", "8", "9", "17"}
_UNFINISHED = hints.Words(
    "false 0 no partial incomplete in_progress unfinished falsch nein faux non falso 否"
)
_LABELS = {"total": hints.TOTAL, "capacity": hints.CAPACITY, "minimum": hints.Words("minimum min")}
_LONGEST_NICKNAME = 4  # "Cap" and "Mean" may be people, and "Capacity" hardly


def with_rows(reading: Reading, judge: Judge) -> Reading:
    """Give a role to each row that is no plain answer. The option `row_roles` has the last word."""
    sheet, numbers = reading.sheet, reading.sheet.table.numbers
    roles = recorded_roles(sheet) | dict(_footers(sheet))
    roles |= _summaries(reading, judge) if reading.layout == "grid" else {}
    given = sheet.options.row_roles
    for row, number in enumerate(numbers if given else ()):
        roles[row] = given.get(str(number), roles.get(row, "answer"))
        if roles[row] in ("capacity", "minimum") and reading.layout != "grid":
            message = Message(
                f"only a matrix can have a row with the {roles[row]}. Check ",
                Mention("row_roles"),
                ".",
            )
            raise InputError(sheet.table.problem(message, row))
    return replace(reading, rows={row: role for row, role in roles.items() if role != "answer"})


def recorded_roles(sheet: Sheet) -> dict[int, str]:
    """Return the rows that the survey tool itself marks as previews, or as unfinished."""
    previews: set[int] = set()
    unfinished: set[int] = set()
    for column in sheet.columns[:40]:
        if _STATUS.are_all_of(column.words):
            values = {cell for cell in set(column.cells) if _PREVIEW.fullmatch(hints.spaced(cell))}
            values |= _PREVIEW_CODES if " response type " in column.words else set()
            previews |= _rows(column, values)
            unfinished |= _rows(column, {"Partial", "partial", "Incomplete", "incomplete"})
        elif _FINISHED.are_all_of(column.words):
            values = {c for c in set(column.cells) if _UNFINISHED.are_all_of(hints.spaced(c))}
            unfinished |= _rows(column, values)
    unfinished = set() if sheet.options.keep_unfinished else unfinished
    return dict.fromkeys(unfinished, "unfinished") | dict.fromkeys(previews, "preview")


def _rows(column: Column, values: set[str]) -> set[int]:
    return {row for row, cell in enumerate(column.cells) if cell in values}


def _footers(sheet: Sheet) -> Iterator[tuple[int, str]]:
    """Yield comments anywhere, and remarks and totals at the foot."""
    table = sheet.table
    for row, cell in enumerate(table.columns[0]):
        if cell[:2] == "# " and not any(column[row] for column in table.columns[1:]):
            yield row, "comment"
    for row in reversed(range(1, table.height)):
        cells = [column[row] for column in table.columns if column[row]] or [""]
        set_apart = table.numbers[row] > table.numbers[row - 1] + 1
        is_remark = len(cells) == 1 and (
            _REMARK.match(cells[0]) or (set_apart and cells[0].count(" ") > 3)
        )
        is_label = hints.REMARK.is_label(cells[0]) or (
            hints.TOTAL.is_label(cells[0]) and all(number_in(c) is not None for c in cells[1:])
        )
        if not (is_remark or is_label) or _takes_part(sheet, cells):
            return
        yield row, "footer"


def _takes_part(sheet: Sheet, cells: list[str]) -> bool:
    """Whether a row is that of someone called Note, say, who chooses or is chosen by name."""
    first, *others = (column for column in sheet.columns if column.filled)
    chooses = any(key(cell) in first.keys and number_in(cell) is None for cell in cells[1:])
    is_first = key(cells[0]) in first.keys
    return is_first and (chooses or any(key(cells[0]) in column.keys for column in others))


def _summaries(reading: Reading, judge: Judge) -> dict[int, str]:
    """Weigh the rows at the top and the foot of a matrix whose label speaks of totals or limits."""
    sheet, labels = reading.sheet, reading.identity.labels
    options = {key(name) for name in reading.about.values()}
    found = {}
    for row in sorted({*range(len(labels))[:2], *range(len(labels))[-3:]}):
        label, number = labels[row], str(sheet.table.numbers[row])
        role = next((role for role, words in _LABELS.items() if words.is_label(label)), None)
        if not label and all(column.cells[row].isdecimal() for column in reading.choices):
            role = "capacity" if row == 0 else "total"
        if role is None or number in sheet.options.row_roles:
            continue
        grades = [number_in(column.cells[row]) or 0 for column in reading.choices]
        highest = max(sorted(c.listed)[-2:][0] for c in reading.choices)
        as_summary = {
            "its label": 1.5 if len(label) <= _LONGEST_NICKNAME else 6,
            "its numbers are off the scale": 3.0 * (max(grades) > highest),
        }
        as_answer = {
            "it may be a name": 1.0,
            "a column is for the same name": 9 * (key(label) in options),
            "its numbers are a ranking": 2 * is_ranking([*filter(None, grades)]),
        }
        whose = f"the answer of {quoted(label)}" if label else "an answer"
        message = f"row {number} could be {whose}, or hold each one's {role}."
        told = "ignore" if role == "total" else role
        candidates = [
            Candidate(role, {"row_roles": {number: told}}, as_summary),
            Candidate("answer", {"row_roles": {number: "answer"}}, as_answer),
        ]
        question = sheet.doubt(Message(f"{message} Say which with ", Mention("row_roles"), "."))
        found[row] = judge.choose(f"row {number}", question, candidates)
    return found
