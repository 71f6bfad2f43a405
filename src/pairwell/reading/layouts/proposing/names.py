"""The columns that could say who gave each answer."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from pairwell.reading import hints
from pairwell.reading.layouts.reading import Identity
from pairwell.reading.layouts.sheet import Column, Sheet

_LEADING, _TRAILING = 30, 5
_DISTINCT = 0.9


def identities(sheet: Sheet, chosen_elsewhere: frozenset[str]) -> Iterator[Identity]:
    """Yield single columns, and pairs such as a given and a family name."""
    if "numbered_from" in sheet.shape or not (sheet.is_as_in_file or sheet.given("name")):
        yield Identity([sheet.columns[-1 if sheet.is_numbered else 0]])
        return
    taken, answers = sheet.taken("name"), sheet.answers
    free = answers[:_LEADING] + answers[_LEADING:][-_TRAILING:]
    free = [c for c in free if c not in taken and 2 * len(c.sample) >= len(c.shown)]
    # An anonymous form puts one word for every address, and only its row counter may be left.
    if hidden := [c for c in free if "mail" in c.words and _is_constant(c)]:
        counter = [c for c in sheet.columns[:1] if c.kind == "number" and c not in answers]
        free = [c for c in (*counter, *free) if c not in hidden and c not in taken]
    given = sheet.given("name")
    for name in [given] if given else [*([column] for column in free), *_pairs(free)]:
        yield Identity(name, sheet.given("id") or _ids(sheet, name, free, chosen_elsewhere))


def asks_about_others(column: Column) -> bool:
    """Whether the heading asks about someone other than the respondent."""
    own = column.says(hints.NAME) and " your " in column.question and not column.places
    if own and column.question.endswith(" name "):
        return " s name " in column.question
    return column.asks_for_choice or column.says(hints.AVOID) or hints.is_capacity(column.words)


def is_given_name(column: Column) -> bool:
    return column.says(hints.GIVEN_NAME) or column.heading in ("名", "First")


def is_family_name(column: Column) -> bool:
    return column.says(hints.FAMILY_NAME) or column.heading in ("姓", "Last")


def _is_constant(column: Column) -> bool:
    return len(column.values) == 1 and len(column.sample) > 2


def _pairs(free: Sequence[Column]) -> Iterator[list[Column]]:
    texts = [c for c in free if c.kind != "email" and not asks_about_others(c)]
    given = [c for c in texts if is_given_name(c) and not is_family_name(c)]
    family = [c for c in texts if is_family_name(c) and not is_given_name(c)]
    # Beside either, a plain "Name" is the other.
    plain = [c for c in texts if c.says(hints.NAME) and not (is_given_name(c) or is_family_name(c))]
    hinted = [*(given or plain)[:1], *(family or plain)[:1]] if given or family else []
    pairs = [hinted[::-1] if hinted[1].heading == "姓" else hinted] if len(hinted) == 2 else []
    for left, right in pairwise(texts[:6]):
        are_words = left.kind == right.kind == "text"
        if are_words and right.index == left.index + 1 and {left, right} != set(hinted):
            pairs += [[left, right], [right, left]]
    for first, second in pairs:
        # A column that is drawn from the other's values is a choice, whatever its heading.
        if 2 * first.share(second.values) <= 1 and 2 * second.share(first.values) <= 1:
            yield [first, second]


def _ids(
    sheet: Sheet, name: Sequence[Column], free: Sequence[Column], chosen_elsewhere: frozenset[str]
) -> list[Column]:
    """Find addresses and numbers, and any code or part of the name that choices use instead."""
    rest = [c for c in free if c not in name and c.variety > 0.5 and not asks_about_others(c)]
    rest = [c for c in rest if c.kind == "number" or not c.hits(name[0].values)]
    ids = [c for c in rest if c.kind == "email"][:1] + [c for c in rest if _is_headed_as_id(c)]

    def is_referred_to(column: Column) -> bool:
        others = (c for c in sheet.answers[:60] if c not in (column, *name, *ids))
        return column.hits(chosen_elsewhere) > 0 or any(
            other.share(column.values) > 0.5 and other.shown != column.shown
            for other in others
            if other.kind != "number" or other.asks_for_choice or other.places or not other.heading
        )

    codes = [
        c
        for c in rest
        if c.variety > _DISTINCT and (c.index < name[0].index or c.says(hints.NAME))
        if not c.places
    ]
    if len(name) == 1 and (not codes or is_referred_to(name[0])):
        return list(dict.fromkeys(ids))
    parts = [c for c in name if c.variety > 0.5 and is_referred_to(c)] if len(name) > 1 else []
    return list(dict.fromkeys([*ids, *[*filter(is_referred_to, codes)][:1], *parts]))


def _is_headed_as_id(column: Column) -> bool:
    is_count = column.says(hints.FACT, hints.HOW_MANY)
    is_short = column.question.count(" ") < 8
    is_single = all(len(names) < 2 for names in column.lists)
    return (
        column.says(hints.IDENTIFIER) and is_short and is_single and not (is_count or column.places)
    )
