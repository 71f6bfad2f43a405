"""A table of nothing but numbers: whether its first column holds ids, or it has no names at all."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

from pairwell.model.messages import Mention, Message
from pairwell.reading.decisions import Candidate, Judge, Terms
from pairwell.reading.layouts.scoring.grids import is_ranking
from pairwell.reading.layouts.scoring.lists import confidence, mean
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
    as_matrix = {
        "rows or columns are rankings": 6 * max(along, down),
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
        lists: Terms = {
            "each column is a list": 9 * _are_lists([column[1:] for column in columns], rows[1:])
        }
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


def _way(way: Way, terms: Terms, options: Way | None = None) -> Candidate[Way]:
    return Candidate(way if options is None else options, way, terms)


def _counts_up(cells: Sequence[str]) -> bool:
    numbers = [int(cell[:9]) if cell.isdecimal() else -1 for cell in cells[:20]]
    return numbers[0] in (0, 1) and numbers == [*range(numbers[0], numbers[0] + len(numbers))]


def _rankings(lines: Iterable[Sequence[float]]) -> float:
    listed = [[*filter(None, line)] for line in lines]
    return mean(is_ranking(line) for line in listed if len(line) > 1)


def _are_lists(columns: Iterable[Sequence[float]], rows: Iterable[Sequence[float]]) -> bool:
    """Whether numbers repeat along the rows, but not down the columns."""

    def repeats(lines: Iterable[Sequence[float]]) -> float:
        listed = [[*filter(None, line)] for line in lines]
        return mean(len(set(line)) < len(line) for line in listed)

    return repeats(columns) < 0.1 and repeats(rows) > 0.5
