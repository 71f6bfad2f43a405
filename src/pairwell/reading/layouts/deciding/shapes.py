"""Tables in which the first column may hold no names: bare numbers, or lists down the columns."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from pairwell.model.messages import Mention, Message
from pairwell.reading import hints
from pairwell.reading.decisions import Candidate, Judge, Terms
from pairwell.reading.layouts.context import Elsewhere
from pairwell.reading.layouts.proposing.readings import proposals
from pairwell.reading.layouts.proposing.reshaping import turned_if_lists, with_rows_numbered
from pairwell.reading.layouts.scoring.measures import (
    confidence,
    is_ranking,
    mean,
)
from pairwell.reading.layouts.sheet import Sheet
from pairwell.reading.questions import Way

_WIDEST_RATINGS = 4
_SHAPE_OPTIONS = "layout", "name_column", "choice_columns", "numbered_from", "transposed"


def with_shape(sheet: Sheet, judge: Judge) -> Sheet:
    """Return the sheet with the options that say how its numbers are arranged."""
    table, options = sheet.table, sheet.options
    is_told = any(getattr(options, name) not in (None, ()) for name in _SHAPE_OPTIONS)
    are_numbers = all(c.kind in ("number", "empty") for c in sheet.columns)
    if is_told or not are_numbers or table.heading_row or min(table.width, table.height) < 3:
        return sheet
    columns = [column.listed for column in sheet.columns]
    rows = [*zip(*columns, strict=True)]
    first, is_whole = sheet.columns[0], len(rows) == table.height
    along, down = _rankings(rows), is_whole * _rankings(columns)
    is_full = all(map(all, rows))
    with_ids = {
        "most tables have ids": 2,
        "they tell the rows apart": 2 * (first.variety == 1) * confidence(len(rows)),
        "they count up": 5 * _counts_up(first.cells),
        "it is as narrow as ratings": 3 * (table.width <= _WIDEST_RATINGS < table.height),
    }
    rest = {value for column in sheet.columns[1:] for value in column.values}
    tops = [max(column) for column in columns]
    is_alike = 0.5 * max(tops) < min(tops) and len(rest) > 2 * len(rows) and first.variety == 1
    as_matrix = {
        "rows or columns are rankings": 6 * max(along, down),
        "the first column is like the rest": 3.0
        * (is_full and is_alike and not _counts_up(first.cells)),
        "the first column repeats": 3 * (first.variety < 0.8 and first.values <= rest),
    }
    candidates: list[Candidate[Way]] = [
        _way({"name_column": ["A"]}, with_ids, {}),
        _way({"layout": "grid"}, as_matrix),
        _way(
            {"layout": "choices", "numbered_from": 1}, {"rows are lists": 6 * along * is_full - 0.5}
        ),
    ]
    if _counts_up([column.cells[0] for column in sheet.columns]) and not _counts_up(first.cells):
        are_lists = _repeats(column[1:] for column in columns) < 0.1 and _repeats(rows[1:]) > 0.5
        lists: Terms = {"each column is a list": 9 * are_lists}
        candidates.append(
            _way({"layout": "choices", "transposed": True, "header_row": table.numbers[0]}, lists)
        )
    message = Message(
        "this holds only numbers. They could be ids and choices, or a matrix "
        "without names. Say which with ",
        Mention("name_column"),
        " or ",
        Mention("layout", "grid"),
        ".",
    )
    question = replace(sheet.doubt(message), table="")
    return replace(
        sheet, options=options.but(judge.choose("the numbers", question, candidates, 1.5))
    )


def doubt_shape(sheet: Sheet, headed: Sheet, judge: Judge) -> None:
    """Ask whether the rows have no names, or each column is a list, if that reads better.

    `headed` is the same table with its top row as the header.
    """
    others = [
        Candidate(best.value, way, {"its choices": best.value.merit, **terms})
        for way, other, terms in _other_shapes(sheet, headed)
        for best in proposals(other, Elsewhere(), may_be_list=True)[:1]
        if best.value.layout in ("choices", "grid")
    ]
    present = proposals(sheet, Elsewhere(), may_be_list=True)[:1] if others else []
    candidates = sorted([*present, *others], key=lambda each: -each.score)
    if others and candidates[0] in others:
        message = Message(
            "no column seems to hold the names. Say where they are with ",
            Mention("name_column"),
            ", or number the rows, or turn the table.",
        )
        question = sheet.doubt(message, *(each.way for each in candidates))
        judge.record("the shape", replace(question, is_nonsense=True), candidates)


def _other_shapes(sheet: Sheet, headed: Sheet) -> Iterator[tuple[Way, Sheet, Terms]]:
    options = sheet.options
    if (
        not sheet.is_as_in_file
        or sheet.is_numbered
        or options.name_column
        or sheet.table.height < 2
    ):
        return
    if all(column.variety < 0.8 or column.asks_for_choice for column in sheet.answers):
        numbered = with_rows_numbered(replace(sheet, options=replace(options, numbered_from=1)))
        yield {"numbered_from": 1}, numbered, {"no column tells the rows apart": 2}
    lists = [c.said for c in headed.columns if c.kind == "text" and c.variety == 1]
    is_open = options.transposed is None and not options.layout and not options.choice_columns
    is_open &= not any(
        column.says(hints.NAME) or column.asks_for_choice for column in headed.columns[1:]
    )
    is_all_lists = is_open and len(lists) > max(0.7 * headed.table.width, 3)
    if is_all_lists and (turned := turned_if_lists(headed, transposed=True)):
        repeats = _repeats(zip(*lists, strict=True))
        yield {"transposed": True}, turned, {"rows repeat a name, and columns do not": 15 * repeats}


def _way(way: Way, terms: Terms, options: Way | None = None) -> Candidate[Way]:
    return Candidate(way if options is None else options, way, terms)


def _counts_up(cells: Sequence[str]) -> bool:
    numbers = [int(cell[:9]) if cell.isdecimal() else -1 for cell in cells[:20]]
    return numbers[0] in (0, 1) and numbers == [*range(numbers[0], numbers[0] + len(numbers))]


def _rankings(lines: Iterable[Sequence[float]]) -> float:
    listed = [[*filter(None, line)] for line in lines]
    return mean(is_ranking(line) for line in listed if len(line) > 1)


def _repeats(lines: Iterable[Sequence[object]]) -> float:
    """Return the share of the rows, or the columns, that hold something twice."""
    listed = [[*filter(None, line)] for line in lines]
    return mean(len(set(line)) < len(line) for line in listed)
