"""Which columns say who gave each answer."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from pairwell.reading import hints
from pairwell.reading.layouts.grades import is_graded
from pairwell.reading.layouts.reading import Identity
from pairwell.reading.layouts.sheet import Column, Sheet

_MOST_CANDIDATES = 30


def identify(sheet: Sheet, outside: Sequence[Column] | None = None) -> Identity | None:
    """Find the names. `outside` are the columns that may refer to them, if not the sheet's own."""
    if "numbered_from" in sheet.shape:
        return Identity(sheet.columns[:1])
    taken = sheet.taken("name")
    candidates = [
        column
        for column in sheet.answers[:_MOST_CANDIDATES] + sheet.answers[_MOST_CANDIDATES:][-5:]
        if column not in taken and 2 * len(column.filled) >= len(column.cells)
    ]
    referring = may_refer(sheet.answers if outside is None else outside)
    free = [c for c in candidates if c is candidates[0] or _may_identify(c, sheet)]
    support = {
        column: _support(column.keys, referring, [column]) if column.variety > 0.5 else 0
        for column in free
    }
    name = sheet.given("name") or _name_columns(sheet, free, support, referring)
    if not name:
        return None
    if given := sheet.given("id"):
        return Identity(name, given)
    own = Identity(name).keys
    rest = [c for c in free if c not in name and c.variety > 0.5 and not _is_question(c)]
    rest = [column for column in rest if not column.hits(own)]
    ids = [c for c in rest if c.kind == "email"][:1] + [c for c in rest if _is_id(c)]
    if not _support(own, referring, name):
        ids += _referred_to_instead(name, [c for c in (*rest, *name) if support.get(c)])
    return Identity(name, list(dict.fromkeys(ids)))


def _referred_to_instead(name: list[Column], supported: list[Column]) -> list[Column]:
    """Choices may use a code that comes before the name, a nickname, or one part of the name."""
    others = [c for c in supported if c not in name and c.variety > 0.9]
    codes = [c for c in others if c.index < name[0].index or c.says(hints.NAME)]
    return codes[:1] + [column for column in supported if column in name]


def may_refer(columns: Sequence[Column], most: int | None = 2 * _MOST_CANDIDATES) -> list[Column]:
    """Leave out numbers that are no choices, where headings show which are."""
    if any(column.asks_for_choice for column in columns):
        columns = [
            c for c in columns if c.kind != "number" or c.asks_for_choice or c.says(hints.AVOID)
        ]
    return [c for c in columns if c.kind != "number" or not _is_fact(c)][:most]


def _may_identify(column: Column, sheet: Sheet) -> bool:
    """Numbers are ids if their heading says so, or if they come before a series of choices."""
    if not is_graded(column) or column.says(hints.NAME, hints.IDENTIFIER, hints.PERSON):
        return True
    if column.kind != "number" or column.places or not column.heading or column.variety < 0.9:
        return False
    later = sheet.columns[column.index + 1 : column.index + 4]
    return any(c.places and c.kind == "number" and hints.without_places(c.words) for c in later)


def _is_fact(column: Column) -> bool:
    return not column.asks_for_choice and (
        column.says(hints.FACT) or hints.is_capacity(column.words)
    )


def _is_question(column: Column) -> bool:
    """Whether the heading asks about someone other than the respondent."""
    own = column.says(hints.NAME) and " your " in column.question and not column.places
    if own and column.question.endswith(" name "):
        return " s name " in column.question
    return column.asks_for_choice or column.says(hints.AVOID) or hints.is_capacity(column.words)


def _support(keys: frozenset[str], referring: Sequence[Column], own: Sequence[Column]) -> int:
    """Count the sampled cells elsewhere that hold one of these names."""
    return sum(c.hits(keys) for c in referring if c not in own and not mirrors(c, own[0]))


def mirrors(column: Column, other: Column) -> bool:
    """Whether two columns say the same in most rows, as when a survey asks for the name again."""
    if column.kind == "number" or column.asks_for_choice or len(column.cells) != len(other.cells):
        return False
    pairs = [pair for pair in zip(column.cells[:50], other.cells[:50], strict=True) if all(pair)]
    return 2 * sum(a.lower() == b.lower() for a, b in pairs) > len(pairs)


def _name_columns(
    sheet: Sheet, free: list[Column], support: dict[Column, int], referring: list[Column]
) -> list[Column]:
    if not free:
        return []
    best = _likeliest(sheet, free, support)
    texts = [column for column in free if column.kind == "text" and not _is_question(column)]
    is_code = best.kind != "text" or best.says(hints.IDENTIFIER)
    if (pair := _hinted_pair(texts)) and (best in pair or is_code or not support[best]):
        return pair
    if is_code:
        named = (c for c in texts if c.says(hints.NAME) and not c.says(hints.ASIDE))
        best = next((column for column in named if column.variety > 0.5), best)
    if _heads_columns(best, sheet):
        return [best]
    if 4 * support[best] < sum(
        len(column.sample) for column in referring if column not in texts[:2]
    ):
        # Whatever their headings, two columns are one name if that is how choices are written.
        pairs = [pair] if pair else [[a, b] for a, b in pairwise(texts[:6])]
        for pair in pairs:
            if _support(_full_names(pair), referring, pair) > support[best]:
                return pair
    return [best]


def _full_names(pair: list[Column]) -> frozenset[str]:
    """Return the names that two columns make together, unless they draw on one list."""
    if 3 * pair[0].hits(pair[1].keys) > len(pair[0].sample):
        return frozenset()
    return Identity(pair).keys - pair[0].keys - pair[1].keys


def _likeliest(sheet: Sheet, free: list[Column], support: dict[Column, int]) -> Column:
    """Names differ from row to row, other columns refer to them, and they come early."""
    most = max(support.values())
    referred_to = [column for column in free if support[column] and 2 * support[column] >= most]
    texts = [column for column in free if column.kind == "text"]
    series = Counter(_without_number(column) for column in sheet.answers if column.places)

    def merit(column: Column) -> float:
        opens_row = column is (texts or free)[0] and (
            column is free[0] or free[0] not in referred_to
        )
        wordy = sum(map(len, column.sample)) > 45 * len(column.sample)
        return (
            2 * column.variety
            + (column in referred_to)
            + 3 * _heads_columns(column, sheet)
            + 1.5 * column.says(hints.NAME, hints.GIVEN_NAME, hints.FAMILY_NAME)
            + 0.5 * column.says(hints.PERSON, hints.IDENTIFIER)
            + 0.6 * (column in (*referred_to[:1], *texts[:1]))
            + 0.5 * (column is free[0])
            + 0.4 * (column.kind == "text")
            + 2 * (opens_row and not column.heading and column.variety > 0.5)
            - 1.5 * (series[_without_number(column)] > 1)
            - 2 * (wordy or _is_question(column) or column.says(hints.ASIDE) or _is_fact(column))
        )

    return max(free, key=merit)


def _heads_columns(column: Column, sheet: Sheet) -> bool:
    """Whether a column's names are also headings, as in a matrix."""
    return column.kind == "text" and len(column.keys & sheet.heading_keys) > 1


def _without_number(column: Column) -> str:
    return re.sub(r"\d+(?=\D*$)", "#", column.heading)


def _hinted_pair(texts: Sequence[Column]) -> list[Column]:
    """Find the given and the family name. Beside either, a plain "Name" is the other."""
    given = [c for c in texts if c.says(hints.GIVEN_NAME) or c.heading in ("名", "First")]
    family = [c for c in texts if c.says(hints.FAMILY_NAME) or c.heading in ("姓", "Last")]
    both = set(given) & set(family) | {c for c in texts if re.search(" (and|und|et|y|e) ", c.words)}
    given, family = ([c for c in columns if c not in both] for columns in (given, family))
    plain = [
        c
        for c in texts
        if c.says(hints.NAME) and c not in (*given, *family, *both) and " full " not in c.words
    ]
    if not given and not family:
        return []
    pair = [*(given or plain)[:1], *(family or plain)[:1]]
    # A column that is drawn from the other's names is a choice, whatever its heading.
    if len(pair) < 2 or any(2 * a.hits(b.keys) > len(a.sample) for a, b in (pair, pair[::-1])):
        return []
    return pair[::-1] if pair[1].heading == "姓" else pair


def _is_id(column: Column) -> bool:
    counts = column.says(hints.FACT, hints.HOW_MANY)
    return (
        column.says(hints.IDENTIFIER)
        and not counts
        and not column.places
        and column.question.count(" ") < 8
    )
