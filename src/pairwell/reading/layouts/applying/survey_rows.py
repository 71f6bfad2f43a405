"""What a survey tool records about each row: whether it is a real answer, and when it came."""

import re
from collections.abc import Sequence

from pairwell.model.words import listing
from pairwell.reading import hints
from pairwell.reading.files.cells import number_in
from pairwell.reading.layouts.sheet import Column, Sheet
from pairwell.reading.spelling import key

_REMARK = re.compile(
    r"[-`=_*]+$|# |(generated|exported|printed|source|note|total)\b", re.IGNORECASE
)
_STATUS = hints.Words("status response_type distribution_channel antworttyp type_de_reponse")
_FINISHED = hints.Words(
    "finished completed complete beendet abgeschlossen termine fini finalizado terminado 已完成"
)
_PREVIEW = hints.Words("preview test spam vorschau apercu vista_previa 预览")
_UNFINISHED = hints.Words(
    "false 0 no partial incomplete in_progress unfinished falsch nein faux non falso 否"
)


def set_aside(sheet: Sheet, notes: list[str]) -> tuple[set[int], set[int]]:
    """Return the rows that are previews, and those that are unfinished."""
    previews: set[int] = set()
    unfinished: set[int] = set()
    for column in sheet.columns[:40]:
        if _STATUS.are_all_of(column.words):
            previews |= _rows(
                column, {v for v in set(column.filled) if _PREVIEW.within(hints.spaced(v))}
            )
            if " response type " in column.words:  # exported as codes: preview, test, spam
                previews |= _rows(column, {"1", "2", "8", "9", "17"})
            unfinished |= _rows(column, {"Partial", "partial", "Incomplete", "incomplete"})
        elif _FINISHED.are_all_of(column.words):
            values = {v for v in set(column.filled) if _UNFINISHED.are_all_of(hints.spaced(v))}
            unfinished |= _rows(column, values)
    unfinished = set() if sheet.options.keep_unfinished else unfinished - previews
    if previews:
        notes.append(
            f"Previews and tests of the survey were set aside: {_numbered(sheet, previews)}."
        )
    if unfinished:
        notes.append(
            f"Unfinished answers were set aside: {_numbered(sheet, unfinished)} "
            "(--keep-unfinished uses them)."
        )
    return previews, unfinished


def footers(sheet: Sheet, notes: list[str]) -> set[int]:
    """Return the rows that are nobody's answer: remarks at the foot, and comments anywhere."""
    table, found = sheet.table, set()
    for row in reversed(range(1, table.height)):
        cells = [column[row] for column in table.columns if column[row]]
        set_apart = table.numbers[row] > table.numbers[row - 1] + 1
        is_remark = len(cells) == 1 and (
            _REMARK.match(cells[0]) or (set_apart and cells[0].count(" ") > 3)
        )
        is_label = hints.REMARK.is_label(cells[0]) or (
            hints.TOTAL.is_label(cells[0]) and all(number_in(c) is not None for c in cells[2:])
        )
        if not (is_remark or is_label) or _takes_part(sheet, cells):
            break
        found.add(row)
    if found:
        notes.append(f"Set aside as a footer: {_numbered(sheet, found)}.")
    comments = {
        row
        for row, cell in enumerate(table.columns[0])
        if cell.startswith("# ") and not any(column[row] for column in table.columns[1:])
    }
    if comments - found:
        notes.append(f"Set aside as a comment: {_numbered(sheet, comments - found)}.")
    return found | comments


def _takes_part(sheet: Sheet, cells: list[str]) -> bool:
    """Whether a row is that of someone called Mean, say, who chooses or is chosen by name."""
    first, *others = (column for column in sheet.columns if column.filled)
    chooses = any(key(cell) in first.keys and number_in(cell) is None for cell in cells[1:])
    is_first = key(cells[0]) in first.keys
    return is_first and (chooses or any(key(cells[0]) in column.keys for column in others))


def _rows(column: Column, values: set[str]) -> set[int]:
    return {row for row, cell in enumerate(column.cells) if cell in values}


def _numbered(sheet: Sheet, rows: set[int]) -> str:
    numbers = [sheet.table.numbers[row] for row in sorted(rows)]
    return f"row{'s' * (len(numbers) > 1)} {listing(numbers)}"


def latest(rows: Sequence[int], clock: Column | None, first: bool = False) -> int | None:
    """Return the row that was sent last, or first. None means that the dates leave it open."""
    pick = min if first else max
    if clock is None or not all(clock.cells[row] for row in rows):
        return pick(rows)
    dates = [_moment(cell, day_first=False) for cell in clock.sample]
    day_first = any(len(date) > 2 and date[1] > 12 for date in dates)
    month_first = any(len(date) > 2 and date[2] > 12 for date in dates)
    orders = [day_first] if day_first != month_first else [False, True]
    found = {
        pick(rows, key=lambda row: (_moment(clock.cells[row], order), row)) for order in orders
    }
    # If one reading agrees with the order of the rows, that is how they came in.
    return found.pop() if len(found) == 1 else pick(rows) if pick(rows) in found else None


def _moment(cell: str, day_first: bool) -> list[float]:
    """Return the year, month, day, hour and so on, for comparing."""
    if (number := number_in(cell)) is not None:
        return [number]
    parts = [float(digits) for digits in re.findall(r"\d+", cell)]
    if month := re.search("jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec", cell.lower()):
        parts.insert(0, month.re.pattern.index(month[0]) // 4 + 1)
        day_first = False
    if len(parts) >= 3 and parts[0] <= 31 and not re.match(r"\d+:", cell):
        parts[:3] = [parts[2], *(parts[1::-1] if day_first else parts[:2])]
    if len(parts) > 3 and (half := re.search(r"(?i)([ap])\.? ?m\b|上午|下午", cell)):
        parts[3] = parts[3] % 12 + 12 * (half[0] == "下午" or half[1] in ("p", "P"))
    return parts
