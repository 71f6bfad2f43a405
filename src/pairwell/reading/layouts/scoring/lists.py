"""Whether columns hold choices by name: they share a vocabulary, and rows seldom repeat."""

from collections import Counter
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import chain
from math import log2

from pairwell.reading import hints
from pairwell.reading.decisions import Terms, total
from pairwell.reading.layouts.cell_lists import PRINTED_LIST, ranked_parts
from pairwell.reading.layouts.context import Context
from pairwell.reading.layouts.grades import UNREADABLE, grade_in
from pairwell.reading.layouts.proposing.order import ranks_of
from pairwell.reading.layouts.proposing.parting import lists_in
from pairwell.reading.layouts.scoring.measures import (
    confidence,
    is_scale_word,
    mean,
    names_option,
)
from pairwell.reading.layouts.scoring.neighbours import heading_fit
from pairwell.reading.layouts.sheet import Column
from pairwell.reading.spelling import key

_DECISIVE = 5  # points from a heading, against which no cells can count
# How often a cell of an unrelated column is in a block's vocabulary by chance.
_BY_CHANCE = {"number": 0.35, "text": 0.05, "email": 0.05}


class Block:
    """Columns that may be one list of choices, with what they hold between them."""

    def __init__(self, context: Context, columns: Iterable[Column]) -> None:
        self.context = context
        self.columns: list[Column] = []
        self._holders = Counter[str]()  # how many of the columns hold each name
        self._counts = Counter[str]()  # and how many of the cells
        self._rows: list[list[str]] = [[] for _ in context.identity.shown]
        self._known = Counter[frozenset[str]]()  # how many of the cells name each side
        self._said = 0
        for column in columns:
            self.add(column)

    def add(self, column: Column) -> None:
        self.columns = sorted([*self.columns, column], key=lambda each: each.index)
        self._holders.update(column.pieces)
        self._counts.update(chain.from_iterable(column.lists))
        for row, names in zip(self._rows, column.lists, strict=True):
            row += names
        self._known.update({side: column.hits(side) for side in self.context.sides})
        self._said += column.answered

    def overlap(self, column: Column) -> tuple[int, int, int]:
        """Count a column's answers, those that other columns hold, and those that its row does."""
        own = int(column in self.columns)
        common = frozenset(name for name in column.pieces if self._holders[name] > own)
        shared = len(column.lists) - sum(map(common.isdisjoint, column.lists)) if common else 0
        [(side, known)] = self._known.most_common(1)
        if 2 * known > self._said:
            shared = min(max(shared, column.hits(side)), column.answered)
        rows = zip(self._rows, column.lists, strict=True) if common else ()
        repeated = sum(
            all(row.count(name) > own for name in names)
            for row, names in rows
            if names and row.count(names[0]) > own
        )
        return column.answered, shared, repeated

    def fit(self, column: Column) -> Terms:
        """Return the evidence that a column belongs with the others."""
        others = [other for other in self.columns if other is not column]
        if not others:
            return {"it is the only column": 9}
        terms = heading_fit(column, others, self.context)
        if not column.filled:
            return terms | {"it is empty": -6}
        if abs(total(terms)) >= _DECISIVE:
            return terms
        if (column.kind == "number") != (others[0].kind == "number"):
            return terms | {"its cells are of another kind": -6}
        said, shared, repeated = self.overlap(column)
        # By Good and Turing, new values come about as often as values that were seen once.
        once = [*self._counts.values()].count(1)
        known = max(self._known.values()) / max(self._said, 1)
        expected = max(1 - once / max(self._counts.total(), 1), known)
        chance = _BY_CHANCE.get(column.kind, 0.05)
        expected = min(max(expected, chance + 0.1), 0.75)
        bits = shared * log2(expected / chance)
        bits += (said - shared) * log2((1 - expected) / (1 - chance))
        repeats = repeated / max(said, 1)
        # Beside a series, other numbers are among its values by chance.
        if column.kind == "number" and any(self.context.series[o.stem] > 1 for o in others):
            bits = min(bits, 0.75)
        return terms | {
            "its values are the others'": min(max(bits, -2 if said <= 3 else -6), 3),
            "it repeats what the row has": -7 * repeats * (repeats > 0.1),
        }

    def terms(self) -> Terms:
        """Return the evidence that these are the choices."""
        context, columns = self.context, [column for column in self.columns if column.filled]
        if not columns:
            return {"nobody answered": -10}
        rows = lists_in(columns[0], context.known) if len(columns) == 1 else self._rows
        answers = [row for row in rows if row]
        are_numbers = all(column.kind == "number" for column in columns)
        is_lone = all(len(row) < 2 for row in answers) and len(columns) == 1
        own = self._share(answers, context.own, are_numbers)
        listed = self._share(answers, context.elsewhere.listed, are_numbers)
        if is_lone and are_numbers and columns[0].heading and not columns[0].asks_for_choice:
            own = listed = 0  # a count is someone's id by chance
        pairs = zip(context.identity.shown, rows, strict=True)
        themselves = mean(key(label) in row for label, row in pairs if row)
        own *= 1 - themselves * are_numbers
        sharing = 0 if is_lone else self._sharing(answers)
        is_menu = is_lone and len(answers) == len(rows) > 1.5 * len(columns[0].values)
        is_friend = is_lone and own > 0.5 and _asks_for_places(context)
        unlike = _are_unlike(columns, are_numbers) * (1 - max(own, listed))
        return {
            "it is only a guess": -1,
            "one vocabulary": 4 * max(sharing * confidence(len(answers)), own, listed),
            "they are these same people": own,
            "another table lists them": 4 * listed,
            "each has just one choice": -1.5 * is_lone,
            "all pick one of a few": 1.0 * is_menu,
            "another question is about places": -3.5 * is_friend,
            "marks of a ranking": 2 * (len(columns) == 1 and _is_marked(columns[0])),
            "few have answered": -3 * (1 - len(answers) / len(rows)),
            "people choose themselves": -4 * themselves * (not are_numbers and not listed),
            "the cells are grades": -5 * mean(map(_grade_words, columns)),
            "the headings have nothing in common": (-4 if are_numbers else -1.5) * unlike,
            **(_number_terms(columns, context) if are_numbers else {}),
            **_heading_terms(columns, are_numbers),
        }

    def _share(self, rows: Sequence[Sequence[str]], known: frozenset[str], numbers: bool) -> float:
        """Return how far the choices are known names. Small numbers are often ids by chance."""
        if not known:
            return 0
        names = [name for row in rows for name in row]
        share = mean(name in known for name in names)
        if numbers:
            return share * min(len(known.intersection(names)) / min(len(known), len(names) or 1), 1)
        share = max(share, mean(column.share(known) for column in self.columns if column.filled))
        return float(share**0.5) if share > 0.1 else share

    def _sharing(self, rows: Sequence[Sequence[str]]) -> float:
        """Return how far values move between columns or lists, and stay apart within a row."""
        if len(self.columns) == 1:
            counts = Counter(name for row in {*map(tuple, rows)} for name in set(row))
            recurring = sum(count for count in counts.values() if count > 1)
            several = min(2 * mean(len(row) > 1 for row in rows), 1)
            return several * recurring / max(counts.total(), 1)
        said, shared, repeated = map(sum, zip(*map(self.overlap, self.columns), strict=True))
        return float((shared / max(said, 1)) ** 0.5 * max(1 - 2 * repeated / max(said, 1), -0.5))


def _asks_for_places(context: Context) -> bool:
    asking = (c for c in context.free if c.asks_for_choice and c.filled and not c.hits(context.own))
    return any(c.says(hints.PLACE) or (c.places and context.series[c.stem] > 1) for c in asking)


def _are_unlike(columns: Sequence[Column], are_numbers: bool) -> bool:
    headed = [column for column in columns if column.heading]
    ordered = [c for c in headed if c.asks_for_choice and (c.places or not are_numbers)]
    half = max(len(headed) / 2, 1)
    return len({column.stem for column in headed}) > half and len(ordered) < half


def _is_marked(column: Column) -> bool:
    marked = (len(ranked_parts(c)) > 1 or bool(PRINTED_LIST.fullmatch(c)) for c in column.sample)
    return mean(marked) > 0.5


def _grade_words(column: Column) -> float:
    """Return the share of the cells that are ticks, or words such as "2nd" and "Agree"."""
    if column.kind != "text":
        return 0
    if column.is_checkbox:
        return 1
    return mean(_is_grade_word(cell) for cell in column.sample[:30])


@lru_cache(maxsize=4096)
def _is_grade_word(cell: str) -> bool:
    if len(cell) == 1 and cell.isupper():
        return False
    if 0 < grade_in(cell) < UNREADABLE:
        return not names_option(cell)
    return grade_in(cell) == UNREADABLE and is_scale_word(cell)


def _number_terms(columns: Sequence[Column], context: Context) -> Terms:
    ranks = ranks_of(context.sheet, columns)
    ordered = sorted(columns, key=lambda column: ranks.get(column, 0))
    rows = [[*map(bool, row)] for row in zip(*(column.said for column in ordered), strict=True)]
    has_zero_id = any("0" in column.values for column in columns[:1])
    gaps = mean(row != sorted(row, reverse=True) for row in rows) * (not has_zero_id)
    is_unasked = any(c.heading for c in columns) and not any(c.asks_for_choice for c in columns)
    are_ticks = all(column.values <= {"0", "1"} for column in columns)
    return {
        "the lists have gaps": -4 * gaps,
        "the numbers are ticks": -5 * (are_ticks and is_unasked),
        "the numbers have fractions": -6 * any(n % 1 for c in columns for n in c.listed),
        "one column of numbers": -2 * (len(columns) == 1 and is_unasked),
    }


def _heading_terms(columns: Sequence[Column], are_numbers: bool) -> Terms:
    headed = [column for column in columns if column.heading]
    asked = mean(c.asks_for_choice or c.says(hints.ORDERED) for c in headed)
    asked *= not (are_numbers and any(column.says(hints.SCORES) for column in headed))
    stems = Counter(column.stem for column in headed)
    is_series = any(count > 1 for count in stems.values())
    # Under "Project 1" to "Project 4", the numbers 1 to 4 may just as well be ranks.
    may_be_ranks = are_numbers and max(max(c.listed) for c in columns) <= len(columns)
    is_about_places = any(c.says(hints.PLACE, hints.UNORDERED) for c in headed)
    is_about_places &= bool(asked) or is_series or not any(c.says(hints.UNIT) for c in headed)
    return {
        "the headings ask for choices": 3 * min(2 * asked, 1) * (asked >= 0.3),
        "the headings are a series": 1.5 * (is_series and not may_be_ranks),
        "the headings say what is chosen": 2 * (is_about_places and not may_be_ranks),
        "the headings ask for something else": -6 * mean(c.is_beside_the_point for c in headed),
    }
