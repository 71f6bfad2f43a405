"""Grades in words, such as "Very interested". Their order is asked for, never guessed."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence, Set
from itertools import groupby

from pairwell.model.errors import InputError
from pairwell.model.words import listing, ordinal, quoted
from pairwell.reading import hints
from pairwell.reading.layouts.grades import UNREADABLE, grade_in, is_graded, is_number
from pairwell.reading.layouts.guessing.context import Context
from pairwell.reading.layouts.guessing.grid_headings import (
    frames_around_known,
    frames_of_questions,
    is_place,
)
from pairwell.reading.layouts.reading import Reading
from pairwell.reading.layouts.sheet import Column, Sheet
from pairwell.reading.spelling import key, near_misses

_MOST_WORDS = 12
_ROWS_COMPARED = 100


def scales_in(sheet: Sheet, known: Set[str]) -> list[list[Column]]:
    """Return the columns of each question that was answered in grades, and not with names."""
    return [group for group in _questions(sheet) if _is_scale(group, known)]


def refuse_word_scales(context: Context, reading: Reading) -> None:
    """Stop if a question that was answered in words is, or may well be, the one that counts."""
    if context.sheet.options.layout in ("choices", "typed", "list"):
        return
    has_row_per_rating = reading.layout == "choices" and context.identity.name[0].variety <= 0.7
    for group in scales_in(context.sheet, context.known):
        if (
            not set(group).isdisjoint(reading.choices)
            or (has_row_per_rating and len(group) == 1 and len(context.identity.name) == 1)
            or (reading.layout == "list" and _heads_known_names(group, context.known))
        ):
            raise order_needed(context.sheet, group)


def order_needed(sheet: Sheet, columns: Sequence[Column]) -> InputError:
    words = [*map(quoted, _spellings(columns).values())]
    message = (
        f"the answers under {sheet.titled(columns)} are words on a scale: "
        f"{listing(words, _MOST_WORDS)}. Put those that allow a pairing in order with --scale, "
        "best first, like 'Yes > Maybe'. If they are names, use --layout choices."
    )
    return InputError(sheet.table.problem(message))


def with_scale_applied(sheets: Sequence[Sheet]) -> list[Sheet]:
    """Replace the words of the option `scale` by ranks, and the scale's other words by blanks."""
    scale = [word for sheet in sheets for word in sheet.options.scale]
    if not scale or not any(sheet.table.height for sheet in sheets):
        return list(sheets)
    given = set(map(key, scale))
    found = [_columns_using(set(map(key, sheet.options.scale)), sheet) for sheet in sheets]
    used = _spellings([column for columns in found for column in columns])
    unused = [word for word in scale if key(word) not in used]
    slips = near_misses(unused, [word for name, word in used.items() if name not in given])
    if slips or not used:
        word = next(iter(slips or unused))
        way_out = (
            f"Did you mean {quoted(slips[word][0])}?" if slips else "Copy the words as they are."
        )
        raise InputError(f"No answer is {quoted(word)}, which --scale names. {way_out}")
    return [
        _with_ranks(sheet, columns) if columns else sheet
        for sheet, columns in zip(sheets, found, strict=True)
    ]


def _columns_using(words: Set[str], sheet: Sheet) -> list[Column]:
    groups = [group for group in _questions(sheet) if any(c.keys & words for c in group)]
    grids = [group for group in groups if len(group) > 1]
    return [column for group in grids or groups for column in group]


def _with_ranks(sheet: Sheet, columns: list[Column]) -> Sheet:
    options = sheet.options
    last = len(options.scale)
    grades = {
        key(word): str(last - at) if options.best == "high" else ordinal(at + 1)
        for at, word in enumerate(options.scale)
    }
    others = {name: word for name, word in _spellings(columns).items() if name not in grades}
    grades |= {name: "" for name, word in others.items() if grade_in(word) > 0}
    note = f"The scale runs, best first: {', '.join(map(quoted, options.scale))}."
    if others:
        note += f" Taken as not listed: {listing([*map(quoted, others.values())], _MOST_WORDS)}."
    return sheet.rewritten(columns, lambda cell: grades.get(key(cell), cell), note)


def _spellings(columns: Sequence[Column]) -> dict[str, str]:
    words: dict[str, str] = {}
    for column in columns:
        for cell in dict.fromkeys(column.filled):
            words.setdefault(key(cell), cell)
    return words


def _questions(sheet: Sheet) -> Iterator[list[Column]]:
    """Yield the runs of columns that draw on one small set of words, and lone such columns."""

    def is_worded(column: Column) -> bool:
        if column.kind != "text" or not column.heading or len(set(column.sample)) > 2 * _MOST_WORDS:
            return False
        if all(map(_is_scale_word, set(column.sample))):
            return True
        is_name = column.says(hints.NAME) and column.variety == 1
        return not is_name and not column.hits(sheet.answers[0].keys)

    worded = [column for column in sheet.answers if is_worded(column)]
    frame_of = {c: frame for frame, group in frames_of_questions(worded).items() for c in group}
    wanted = set(worded)
    for (fits, frame), each in groupby(sheet.answers, lambda c: (c in wanted, frame_of.get(c))):
        run = list(each) if fits else []
        uses = Counter(name for column in run for name in column.keys)
        linked = [
            at
            for at, column in enumerate(run)
            if frame or any(uses[name] > 1 or _is_scale_word(name) for name in column.keys)
        ]
        start, end = (linked[0], linked[-1] + 1) if linked else (0, 0)
        yield from filter(None, [run[start:end], *([c] for c in run[:start] + run[end:])])


def _is_scale(group: list[Column], known: Set[str]) -> bool:
    counts = Counter(cell for column in group[:50] for cell in column.sample)
    words = set(map(key, counts))
    if len(words) > _MOST_WORDS or not words.isdisjoint(known) or any(map(is_number, counts)):
        return False
    # A stray word among ticks is a fault in its own cell.
    unreadable = sum(count for cell, count in counts.items() if grade_in(cell) == UNREADABLE)
    if 10 * unreadable < counts.total() and all(map(is_graded, group)):
        return False
    if len(words) > 1 and 2 * sum(map(_is_scale_word, words)) > len(words):
        return True
    if len(group) == 1 or any(key(c.heading) in words or _numbers_a_choice(c) for c in group):
        return False
    numbered = [column for column in group if column.places]
    return _heads_known_names(group, known) or _repeats_within_rows(
        numbered if len(numbered) > 1 else group
    )


def _heads_known_names(group: Sequence[Column], known: Set[str]) -> bool:
    return any(len(columns) > 1 for columns in frames_around_known(group, known).values())


def _is_scale_word(cell: str) -> bool:
    """Whether a cell is made only of such words, or only of symbols."""
    return all(hints.SCALE.are_all_of(word) for word in hints.spaced(cell).split())


def _numbers_a_choice(column: Column) -> bool:
    parts = re.split(r"[\[\]():?]", column.heading)
    return any(map(is_place, parts)) or hints.is_ordinal(hints.spaced(parts[0]))


def _repeats_within_rows(group: Sequence[Column]) -> bool:
    """People give one grade to several, whereas hardly anyone chooses one name twice."""
    rows = zip(*(column.cells[:_ROWS_COMPARED] for column in group), strict=True)
    said = [[cell for cell in row if not hints.means_nobody(cell)] for row in rows]
    return 3 * sum(len(set(row)) < len(row) for row in said) > len(said)
