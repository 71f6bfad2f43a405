"""The order of the columns of choices, as their headings give it."""

from collections.abc import Sequence

from pairwell.reading import hints
from pairwell.reading.layouts.sheet import Column, Sheet

_ROMAN = "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X"


def ranks_of(sheet: Sheet, columns: Sequence[Column]) -> dict[Column, int]:
    """Return each column's place: as given, by the numbers in the headings, or by position."""
    given: dict[Column, int] = {}
    for wanted in sheet.options.choice_columns:
        start, is_tie = len(given), "=" in wanted and ":" not in wanted
        for column in sheet.named(wanted):
            given.setdefault(column, start if is_tie else len(given))
    if given:
        return given
    spare = [c for c in columns if c.says(hints.FALLBACK)]
    main = [column for column in columns if column not in spare]
    if main and spare and (spare[0] is columns[0] or spare[0].places[:1] == [1]):
        # "Backup 1" comes after "Choice 2", wherever it stands.
        place_of = dict(zip(main, _ranks(main), strict=True))
        after = 1 + max(place_of.values())
        return place_of | {c: after + rank for c, rank in zip(spare, _ranks(spare), strict=True)}
    return dict(zip(columns, _ranks(columns), strict=True))


def _ranks(columns: Sequence[Column]) -> list[int]:
    last_words = [column.heading.rpartition(" ")[2] for column in columns]
    if all(word in _ROMAN for word in last_words):
        return [*map(_ROMAN.index, last_words)]
    numbered = [column for column in columns if column.places]
    readings = [*zip(*(column.places for column in numbered), strict=False)]
    # "Choice 4, if the first is full" has its own number where the others have theirs.
    digits = [[int(w[:9]) for w in c.words.split() if w.isdecimal()] or c.places for c in numbered]
    places = max([*readings, *zip(*digits, strict=False)], key=lambda r: len(set(r)), default=())
    if len(set(places)) < 2:
        return list(range(len(columns)))
    # A column without a number, such as "Backup", comes after the one to its left.
    place_of, ranks = dict(zip(numbered, places, strict=True)), [-1]
    for column in columns:
        ranks.append(place_of[column] * len(columns) if column in place_of else ranks[-1] + 1)
    return ranks[1:]
