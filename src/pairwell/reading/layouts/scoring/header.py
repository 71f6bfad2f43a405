"""Whether a table's top row is one more answer, or the headings."""

import re
from collections import Counter
from collections.abc import Sequence
from math import log2

from pairwell.reading import hints
from pairwell.reading.decisions import Terms
from pairwell.reading.files.cells import number_in
from pairwell.reading.layouts.cell_lists import pieces_of
from pairwell.reading.layouts.grades import UNREADABLE, grade_in
from pairwell.reading.layouts.sheet import Column, Sheet, kind_of
from pairwell.reading.spelling import key

_MOST_COLUMNS = 40
_HEADING_WORDS = hints.NAME, hints.CHOICE, hints.PERSON, hints.IDENTIFIER, hints.CAPACITY
_LIST_WORDS = hints.PLACE, hints.CROWD, hints.UNIT, hints.FACT, hints.TIME, hints.RANKS
# Where at most this share of the values is new, a heading that is new is none of them.
_CLOSED = 0.35


def answer_terms(sheet: Sheet, others: Sequence[Sheet] = ()) -> Terms:
    """Return the evidence that the row now taken for the headings is an answer."""
    headed = [column for column in sheet.columns[:_MOST_COLUMNS] if column.heading]
    if not sheet.table.height:
        return {"words of headings": -2 if any(c.says(*_HEADING_WORDS) for c in headed) else 2}
    everywhere = [
        c for each in (sheet, *others) for c in each.columns[:_MOST_COLUMNS] if c.kind != "time"
    ]
    texts = [c for c in headed if kind_of(c.heading) == "text" and c.kind in ("text", "empty")]
    found = {column: _recurrence(column, everywhere) for column in texts}
    fresh = [column for column in texts if found[column] <= 0]
    first = sheet.columns[0]
    is_bare_list = sheet.table.width == 1 and first in fresh and _is_alike(first, bool(others))
    is_bare_list &= not (_heads_list(first) or first.says(*_HEADING_WORDS))
    return {
        "its values recur below": sum(found.values()),
        **form_terms(headed, fresh),
        **_number_terms(sheet, headed),
        "the corner is empty": -4 * (not first.heading and all(first.shown)),
        "longer rows follow": 2.5 * _stops_short(sheet),
        "it is like the rest of a plain list": 2 * is_bare_list,
    }


def form_terms(headed: Sequence[Column], texts: Sequence[Column]) -> Terms:
    """Return the evidence in the kind of the top row's cells, and in the words of these `texts`."""
    typed = [c for c in headed if c.kind in ("time", "email") or (c.is_graded and c.filled)]
    same = [c for c in typed if kind_of(c.heading) == c.kind != "number" and c.kind != "text"]
    usual = frozenset[str]().union(*(column.values for column in typed if column.kind == "text"))
    other = [c for c in typed if c not in same and _is_no_grade(c.heading)]
    other = [column for column in other if key(column.heading) not in usual]
    numbered = [c for c in texts if _is_numbered_like_cells(c)]
    worded = [c for c in texts if c not in numbered and c not in other]
    stems = Counter(column.stem for column in worded if column.places)
    return {
        "a time or an address above others": 5 * bool(same),
        "words above numbers, times or addresses": -3 * len(other),
        "numbered like the cells below": 1.5 * len(numbered),
        "words of headings": -sum(
            2.5 if c.says(*_HEADING_WORDS) or c.asks_for_choice else 1.5 * _heads_list(c)
            for c in worded
        ),
        "the very word for names": -8 * any(hints.NAME.are_all_of(c.words) for c in worded),
        "a numbered series": -2 * any(count > 1 for count in stems.values()),
    }


def _is_no_grade(cell: str) -> bool:
    return grade_in(cell) == UNREADABLE or kind_of(cell) == "time"


def _heads_list(column: Column) -> bool:
    return any(words.are_all_of(column.words) for words in _LIST_WORDS)


def _recurrence(column: Column, everywhere: Sequence[Column]) -> float:
    """Weigh the top cell against the values of the columns that share a vocabulary with its own."""
    every = frozenset(map(key, (column.heading, *pieces_of(column.heading))))
    pieces = frozenset(piece for piece in every if not piece.isdecimal()) or every  # "1、Name"
    if not column.is_checkbox and hints.means_nobody(column.heading):
        return 1.0
    own = column.pieces
    related = [o for o in everywhere if o is column or o.hits(own) or key(o.heading) in own]
    if any(other.hits(pieces) for other in related if not other.is_checkbox):
        return 2.5
    # Names above names are one more row, whereas names above grades head a matrix.
    may_be_name = not own or (column.index == 0 and column.variety == 1)
    if may_be_name and any(o.hits(pieces) or column.heading in o.cells for o in everywhere):
        return 2.5
    counts = Counter(name for other in related for names in other.lists for name in names)
    counts.update(key(other.heading) for other in related if key(other.heading) in counts)
    new = (sum(count == 1 for count in counts.values()) + 0.5) / (counts.total() + 0.5)
    if new > _CLOSED or counts.total() < 3:
        return 0
    # A column of names is expected to bring a new one in each row.
    return -1 if column.variety == 1 else max(log2(new), -2.5)


def _number_terms(sheet: Sheet, headed: Sequence[Column]) -> Terms:
    tops = {c: n for c in headed if (n := number_in(c.heading)) is not None}
    if not tops:
        return {}
    below = [abs(n) for c in tops for n in map(number_in, c.sample) if n is not None]
    fitting = [c for c, n in tops.items() if c.is_graded and abs(n) <= 3 * max([*below, 3])]
    numbers = [*tops.values()]
    counts_columns = len(numbers) > 1 and numbers[0] in (0, 1)
    counts_columns &= numbers == [numbers[0] + step for step in range(len(numbers))]
    is_corner = sheet.columns[0] in tops and sheet.columns[0].kind == "number"
    return {
        "numbers like those below": 3 if 2 * len(fitting) > len(tops) else -3,
        "the numbers count the columns": -3 * (counts_columns and not is_corner),
        "the first is a number too": 3 * is_corner,
        "an empty diagonal begins": 5 * (len(tops) == len(headed) and _has_empty_diagonal(sheet)),
    }


def _has_empty_diagonal(sheet: Sheet) -> bool:
    first, *others = sheet.columns
    if first.heading or len(others) != sheet.table.height:
        return False
    is_empty = not any(column.cells[column.index - 1] for column in others)
    return is_empty and first.keys != {key(column.heading) for column in others}


def _stops_short(sheet: Sheet) -> bool:
    """Whether lists run on beyond a top row that has no gap."""
    width = next((column.index for column in sheet.columns if not column.heading), 0)
    return width > 1 and not any(column.heading for column in sheet.columns[width:])


def _is_alike(column: Column, is_beside_others: bool) -> bool:
    """A lone word above a plain list is a heading if another table names the rest, but not it."""
    has_words = " " in column.heading
    return has_words in {" " in c for c in column.sample} and (has_words or not is_beside_others)


def _is_numbered_like_cells(column: Column) -> bool:
    """Whether it is one of a series with its cells, as "Student 1" is above "Student 2"."""

    def shape(text: str) -> str:
        return re.sub(r"\d+|(?<= )[A-Z]$", "0", text)

    own = shape(column.heading)
    return "0" in own and any(shape(cell) == own for cell in column.sample[:5])
