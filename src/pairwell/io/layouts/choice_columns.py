"""Which columns hold choices, in what order, and which hold people to avoid."""

from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from pairwell.io import hints
from pairwell.io.layouts.answers import Context
from pairwell.io.layouts.grades import is_graded
from pairwell.io.layouts.identity import may_refer, mirrors
from pairwell.io.layouts.sheet import PIECES, Column


class Found(NamedTuple):
    choices: list[Column]
    unclear: Sequence[Column] = ()  # these hold names, for a purpose that has to be asked
    aside: Sequence[
        Column
    ] = ()  # these hold names, and their headings show that they are no choices


def choice_columns(context: Context, known_only: bool) -> Found:
    """Find columns drawn from the known names or, failing that, from some list of their own."""
    if context.options.choice_columns:
        return Found(context.sheet.named(context.options.choice_columns))
    avoid = avoid_columns(context)
    free = [
        column
        for column in may_refer([c for c in context.free if c in context.sheet.answers], None)
        if column not in avoid and not any(mirrors(column, own) for own in context.identity.columns)
    ]
    if known_only:
        drawn = [column for column in free if _is_drawn_from_known(column, context)]
        texts = [column for column in drawn if column.kind != "number"]
        drawn = (
            texts
            if texts and not any(c.asks_for_choice for c in drawn if c not in texts)
            else drawn
        )
    else:
        drawn = _drawn_from_one_list(free)
    if not drawn:
        return Found([])
    # A later choice may hold only people who never answered, or misspelt ones.
    stems = {_stem(column) for column in drawn if column.places or not column.heading}
    kinds = {column.kind for column in drawn}
    drawn = [
        column
        for column in free
        if column in drawn
        or (
            _stem(column) in stems
            and column.kind in kinds
            and column.index > context.identity.name[0].index
            and (column.heading or _is_like_names(column, drawn))
        )
    ]
    return _sorted_out(drawn)


def avoid_columns(context: Context) -> list[Column]:
    if context.options.avoid_columns:
        return context.sheet.named(context.options.avoid_columns)
    chosen = context.sheet.named(context.options.choice_columns)
    return [
        c for c in context.free if c.heading and c not in chosen and _asks_whom_to_avoid(c, context)
    ]


def _asks_whom_to_avoid(column: Column, context: Context) -> bool:
    if column.says(hints.AVOID):
        return column.kind == "empty" or column.hits(context.known) > 0 or not is_graded(column)
    if (
        not column.says(hints.NEGATION)
        or hints.is_ordinal(column.question)
        or " yourself " in column.words
    ):
        return False
    # A mere "not" counts only above names.
    others = (other.keys for other in context.free if other.asks_for_choice and other is not column)
    return (
        column.kind != "number" and (_holds_known(column, context) or any(map(column.hits, others)))
    ) or (column.kind == "number" and column.says(hints.WITH) and _holds_known(column, context))


def _holds_known(column: Column, context: Context) -> bool:
    hits = column.hits(context.known)
    return hits > 0 and 4 * hits >= sum(not hints.means_nobody(cell) for cell in column.sample)


def _is_drawn_from_known(column: Column, context: Context) -> bool:
    if column.kind == "number" and not column.asks_for_choice:
        # Numbers are weak evidence, so most must be someone's.
        return 2 * column.hits(context.known) > sum(
            not hints.means_nobody(c) for c in column.sample
        )
    return _holds_known(column, context) or (
        column.asks_for_choice and column.hits(context.known) > 0
    )


def _drawn_from_one_list(free: list[Column]) -> list[Column]:
    """Find choices among things that no sheet lists, such as projects."""
    free = [c for c in free if c.kind != "email" or c.asks_for_choice or not c.heading]
    free = [c for c in free if not c.says(hints.ASIDE) and not (c.kind == "text" and is_graded(c))][
        :40
    ]
    asking = [column for column in free if column.asks_for_choice]
    numbered = [column for column in asking if column.places]
    if len(numbered) > 1:
        stems = [_stem(column) for column in numbered]
        series = [column for column in numbered if stems.count(_stem(column)) > 1] or numbered
        return [c for c in free if c in series or any(_alternate(c, other) for other in series)]
    groups = [
        [c for c in free if c is column or _alternate(c, column)] for column in asking or free
    ]
    largest = max(groups, key=len, default=[])
    if len(largest) > 1:
        return [c for c in free if c in largest or any(_alternate(c, other) for other in largest)]
    lists = [c for c in free if c.kind == "text" and _lists_recur(c)]
    return numbered or [c for c in asking if c in lists] or asking or lists[:1]


def _alternate(first: Column, second: Column) -> bool:
    """Whether two columns share their values, though hardly ever within a row."""
    if first.kind != second.kind or 3 * first.hits(second.keys) < len(first.sample):
        return False
    rows = zip(first.cells[:200], second.cells[:200], strict=True)
    same = Counter(a for a, b in rows if a and a == b)
    clashes = sum(count for cell, count in same.items() if not hints.means_nobody(cell))
    return 10 * clashes <= min(len(first.filled), len(second.filled), 200)


def _lists_recur(column: Column) -> bool:
    pieces = [piece.strip() for cell in set(column.sample) for piece in PIECES.split(cell)]
    pieces = [piece for piece in pieces if piece]
    return len(pieces) > len(set(column.sample)) and 4 * len(set(pieces)) <= 3 * len(pieces)


def _is_like_names(column: Column, drawn: Sequence[Column]) -> bool:
    """Whether a column without a heading goes on where the others end, and is no free text."""
    longest = max(len(cell.split()) for other in drawn for cell in other.sample)
    return all(len(cell.split()) <= longest + 1 for cell in column.sample)


def _stem(column: Column) -> str:
    """Return a heading without its number: the same for "2nd choice" and "Third choice"."""
    return hints.without_places(column.question)


def _sorted_out(drawn: list[Column]) -> Found:
    """Tell the choices from other columns of names, such as "Current roommate"."""
    aside = [c for c in drawn if c.says(hints.ASIDE) and not (c.places and c.asks_for_choice)]
    if len(aside) == len(drawn):
        return Found([c for c in drawn if c.asks_for_choice])
    rest = [column for column in drawn if column not in aside]
    stems = [_stem(column) for column in rest]
    series = [c for c in rest if stems.count(_stem(c)) > 1 and c.heading]
    asking = [c for c in rest if c.asks_for_choice and not c.says(hints.DOUBTFUL)]
    if (
        series
        and not any(column.asks_for_choice for column in series)
        and len({_stem(c) for c in series}) > 1
    ):
        # Two numbered series in words that are not known: one may be of people to avoid.
        series = [column for column in series if _stem(column) == _stem(series[0])]
    words = {word for column in series for word in _stem(column).split() if len(word) > 3}
    sure = [
        c
        for c in rest
        if c in series
        or c in asking
        or not c.heading
        or (c.places and not series)
        or (
            not c.places
            and not c.says(hints.DOUBTFUL)
            and _stem(c)
            and set(_stem(c).split()) & words
            and len(_stem(c).split()) <= 1 + len(_stem(series[0]).split())
        )
    ]
    sure = sure or [column for column in rest if not column.says(hints.DOUBTFUL)]
    unclear = [c for c in rest if c not in sure and c.kind != "number"]
    return Found(sure, unclear, aside)


def ranks_of(columns: Sequence[Column]) -> list[int]:
    """Return each column's place: by the numbers in the headings, or else by position."""
    numbered = [column for column in columns if column.places]
    readings = [*zip(*(column.places for column in numbered), strict=False)]
    places = max(readings, key=lambda reading: len(set(reading)), default=())
    if len(set(places)) < 2:
        return list(range(len(columns)))
    # A column without a number, such as "Backup", comes after the one to its left.
    place_of, ranks = dict(zip(numbered, places, strict=True)), [-1]
    for column in columns:
        ranks.append(place_of[column] * len(columns) if column in place_of else ranks[-1] + 1)
    return ranks[1:]
