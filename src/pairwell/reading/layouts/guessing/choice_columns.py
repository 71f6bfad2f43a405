"""Which columns hold choices, in what order, and which hold people to avoid."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from typing import NamedTuple

from pairwell.reading import hints
from pairwell.reading.layouts.grades import is_graded
from pairwell.reading.layouts.guessing.context import Context
from pairwell.reading.layouts.guessing.identity import may_refer, mirrors
from pairwell.reading.layouts.sheet import PIECES, Column
from pairwell.reading.spelling import key

_MOST_COMPARED = 40
_ROMAN = "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X"
_QUESTION_NUMBER = re.compile(r" (q|v|question|frage|column|field) \d+ ")


class Found(NamedTuple):
    choices: list[Column]
    unclear: Sequence[Column] = ()  # these hold names, for a purpose that has to be asked
    aside: Sequence[Column] = ()  # these hold names, but their headings are not about choices


def choice_columns(context: Context) -> Found:
    """Find columns drawn from the known names or, failing that, from some list of their own."""
    if given := context.sheet.given("choice"):
        return Found(given)
    usable = set(context.sheet.answers) - {*avoid_columns(context), *together_columns(context)}
    free = [
        column
        for column in may_refer([c for c in context.free if c in usable], None)
        if not any(mirrors(column, own) for own in context.identity.columns)
    ]
    if any(hints.is_capacity(column.words) for column in context.free[:50]):
        # A project does not choose its supervisor.
        free = [c for c in free if c.asks_for_choice or c.places or not c.says(hints.SUPERVISOR)]
    found = _sorted_out(_with_rest_of_series(_drawn_from_known(free, context), free))
    if found.choices:
        return found._replace(unclear=[*found.unclear, *_further_ids(found.choices, context)])
    return _sorted_out(_with_rest_of_series(_drawn_from_one_list(free), free))


def _further_ids(choices: list[Column], context: Context) -> list[Column]:
    """Find a column of numbers after the choices that may be one more, despite its heading."""
    last, earlier = choices[-1], [*context.identity.columns, *choices]
    return [
        column
        for column in may_refer([c for c in context.free if c.index == last.index + 1])
        if column.kind == last.kind == "number"
        and _known_share(column, context) == 1
        and column not in avoid_columns(context)
        and not any(
            a == b != "" for c in earlier for a, b in zip(column.cells, c.cells, strict=True)
        )
    ]


def _with_rest_of_series(drawn: list[Column], free: list[Column]) -> list[Column]:
    """Add choices that hold only people who never answered, or only misspelt names."""
    stems = {_stem(c) for c in drawn if c.places and not _QUESTION_NUMBER.fullmatch(c.words)}
    kinds, sure = {column.kind for column in drawn}, set(drawn)

    def belongs(column: Column) -> bool:
        if column.heading:
            return bool(column.places) and _stem(column) in stems
        return _is_like_names(column, drawn)

    return [c for c in free if c in sure or (c.kind in kinds and belongs(c))]


def avoid_columns(context: Context) -> list[Column]:
    if given := context.sheet.given("avoid"):
        return given
    chosen = context.sheet.given("choice")
    return [
        c for c in context.free if c.heading and c not in chosen and _asks_whom_to_avoid(c, context)
    ]


def together_columns(context: Context) -> list[Column]:
    """Find "With whom?" beside a whole list of choices."""
    if given := context.sheet.given("together"):
        return given
    own, chosen = context.identity.keys, context.sheet.given("choice")
    asked = [
        c
        for c in context.free
        if c.says(hints.TOGETHER) and not c.says(hints.NEGATION, hints.AVOID, hints.ASIDE)
        if c.kind != "number" and not c.places and c not in chosen and c.hits(own)
    ]
    rest = [c for c in context.free if c not in asked and c.asks_for_choice] if asked else []
    if len(rest) < 2 or not any(1 in c.places or is_graded(c) for c in rest):
        return []
    is_pool = any(column.kind != "number" and column.hits(own) for column in rest)
    return [column for column in asked if not (is_pool and column.asks_for_choice)]


def _asks_whom_to_avoid(column: Column, context: Context) -> bool:
    if column.says(hints.AVOID):
        return column.kind == "empty" or column.hits(context.known) > 0 or not is_graded(column)
    is_instruction = hints.is_ordinal(column.question) or " yourself " in column.words
    if is_instruction or not column.says(hints.NEGATION):
        return False
    # A mere "not" counts only above names.
    if column.kind == "number":
        return column.says(hints.WITH) and _known_share(column, context) > 0.25
    chosen = (other.keys for other in context.free if other.asks_for_choice and other is not column)
    return _known_share(column, context) >= 0.25 or any(map(column.hits, chosen))


def _known_share(column: Column, context: Context) -> float:
    hits = column.hits(context.known)
    if not hits and holds_spaced_lists(column, lambda name: key(name) in context.known):
        return float(key(column.sample[0].split()[0]) in context.known)
    return hits and hits / max(sum(not hints.means_nobody(cell) for cell in column.sample), 1)


def _drawn_from_known(free: list[Column], context: Context) -> list[Column]:
    def needed(column: Column) -> float:
        # Numbers are weak evidence, since small ones are often someone's id by chance.
        return 0 if column.asks_for_choice else 0.5 if column.kind == "number" else 0.24

    drawn = [column for column in free if _known_share(column, context) > needed(column)]
    return [c for c in drawn if c.kind != "number" or c.asks_for_choice] or drawn


def _drawn_from_one_list(columns: list[Column]) -> list[Column]:
    """Find choices among things that no sheet lists, such as projects."""
    # One column of nothing but X may be a project of that name, whereas several are ticks.
    crosses = [column for column in columns if column.keys == {"x"}]
    free = [c for c in columns if _may_name_things(c) or [c] == crosses][:_MOST_COMPARED]

    def with_alternates(some: list[Column]) -> list[Column]:
        return [c for c in free if c in some or any(_alternate(c, other) for other in some)]

    asking = [column for column in free if column.asks_for_choice]
    numbered = [column for column in asking if column.places]
    if len(numbered) > 1:
        return with_alternates(_in_series(numbered) or numbered)
    lists = [column for column in free if column.kind == "text" and _lists_recur(column)]
    asked_lists = [column for column in asking if column in lists]
    if rankings := [column for column in asked_lists if column.says(hints.ORDERED)]:
        return with_alternates(rankings)
    if not asking and (boxes := [column for column in lists if column.says(hints.UNORDERED)]):
        return boxes[:1]
    for seeds in asking, [] if numbered or asked_lists else free:
        largest = max((with_alternates([column]) for column in seeds), key=len, default=[])
        if len(largest) > 1:
            return with_alternates(largest)
    return numbered or asked_lists or asking or lists[:1]


def _may_name_things(column: Column) -> bool:
    if column.kind == "email":
        return column.asks_for_choice or not column.heading
    holds_grades = column.kind == "text" and is_graded(column)
    return not holds_grades and not column.says(hints.ASIDE)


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
    # A ranking from Microsoft Forms ends with a semicolon, however few have answered.
    recur = 4 * len(set(pieces)) <= 3 * len(pieces) or all(c[-1] == ";" for c in column.sample)
    return (len(pieces) > len(set(column.sample)) and recur) or any(
        holds_spaced_lists(column, sign=sign) for sign in " /"
    )


def holds_spaced_lists(
    column: Column, is_known: Callable[[str], bool] = lambda _: False, sign: str = " "
) -> bool:
    """Whether cells hold names with only spaces between them, or this sign, in changing orders."""
    cells = set(column.sample) if column.kind == "text" else set()
    lists = [cell.split(sign) for cell in cells if sign in cell]
    if not lists or any(PIECES.search(c) or "(" in c or (sign in c and is_known(c)) for c in cells):
        return False
    words = Counter(word for cell in cells for word in cell.split(sign))
    if 10 * sum(n for word, n in words.items() if is_known(word)) >= 9 * words.total():
        return True
    moving = {first for first, *_ in lists} & {word for _, *rest in lists for word in rest}
    return 2 * len(words) <= words.total() and 2 * len(moving) >= max(len(words), 3)


def _is_like_names(column: Column, drawn: Sequence[Column]) -> bool:
    """Whether a column without a heading could be one more choice, and is no free text."""
    longest = max(len(cell.split()) for other in drawn[:5] for cell in other.sample)
    capitalised = all(c.heading and not any(map(str.islower, c.sample)) for c in drawn[:5])
    if capitalised and all(map(str.islower, column.sample)):
        return False
    return all(len(cell.split()) <= longest + 1 for cell in column.sample)


def _stem(column: Column) -> str:
    """Return a heading without its number: the same for "2nd choice" and "Third choice"."""
    return hints.without_places(column.question)


def _in_series(columns: list[Column]) -> list[Column]:
    """Keep the columns whose headings differ from another's only in their number."""
    counts = Counter(map(_stem, columns))
    return [column for column in columns if column.heading and counts[_stem(column)] > 1]


def _sorted_out(drawn: list[Column]) -> Found:
    """Tell the choices from other columns of names, such as "Current roommate"."""
    aside = [c for c in drawn if c.says(hints.ASIDE) and not (c.places and c.asks_for_choice)]
    if len(aside) == len(drawn):
        return Found([column for column in drawn if column.asks_for_choice])
    rest = [column for column in drawn if column not in aside]
    series = _in_series(rest)
    if not any(column.asks_for_choice for column in series):
        # Of two series in words that are not known, the second may be of people to avoid.
        series = [column for column in series if _stem(column) == _stem(series[0])]
    likely = [column for column in rest if column in series or not column.says(hints.DOUBTFUL)]
    sure = [column for column in likely if _is_surely_choice(column, series)] or likely
    return Found(sure, [c for c in rest if c not in sure and c.kind != "number"], aside)


def _is_surely_choice(column: Column, series: list[Column]) -> bool:
    in_series = column in series or (bool(column.places) and not series)
    return in_series or column.asks_for_choice or not column.heading


def ranks_of(columns: Sequence[Column]) -> list[int]:
    """Return each column's place: by the numbers in the headings, or else by position."""
    spare = [c for c in columns if c.says(hints.FALLBACK)]
    main = [column for column in columns if column not in spare]
    if main and spare and (spare[0] is columns[0] or spare[0].places[:1] == [1]):
        # "Backup 1" comes after "Choice 2", wherever it stands.
        place_of = dict(zip(main, _ranks(main), strict=True))
        after = 1 + max(place_of.values())
        place_of |= {c: after + rank for c, rank in zip(spare, _ranks(spare), strict=True)}
        return [place_of[column] for column in columns]
    return _ranks(columns)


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
