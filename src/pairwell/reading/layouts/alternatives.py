"""Other ways to read a sheet, from a fresh look at its cells."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence, Set
from itertools import combinations
from typing import NamedTuple

from pairwell.reading import hints
from pairwell.reading.layouts.grades import grade_in, is_graded
from pairwell.reading.layouts.reading import Reading
from pairwell.reading.layouts.sheet import PIECES, Column, Sheet
from pairwell.reading.questions import Way
from pairwell.reading.spelling import key

ROWS = 200  # that are looked at
_COLUMNS = 300
_QUESTION = re.compile(r"^.+?(?:\[| [-–] |[:：])")


class Family(NamedTuple):
    """Columns that could be one question about choices."""

    columns: Sequence[Column]
    is_grid: bool = False

    @property
    def is_ordered(self) -> bool:
        if self.is_grid:
            grades = ([g for g in map(grade_in, row) if g > 0] for row in rows_of(self.columns))
            return all(sorted(own) == [*range(1, len(own) + 1)] for own in grades)
        first = self.columns[0]
        return len(self.columns) > 1 or first.says(hints.ORDERED) or ";" in "".join(first.sample)

    @property
    def is_series(self) -> bool:
        return len(self.columns) > 1 and not self.is_grid

    @property
    def is_asked(self) -> bool:
        """Whether the headings ask for choices."""
        words = hints.PLACE, hints.PEER, hints.UNORDERED, hints.RANKS, hints.SCORES
        return any(column.asks_for_choice or column.says(*words) for column in self.columns[:5])

    def names_some(self, known: Set[str]) -> bool:
        """Whether it is about those who are known to take part."""
        if not self.is_grid:
            return any(c.kind != "number" and c.hits(known) for c in self.columns[:5])
        return any(key(_about(column)) in known for column in self.columns)

    def standing(self, known: Set[str]) -> int:
        return 2 * self.is_asked + self.names_some(known) + self.is_ordered

    def way(self, sheet: Sheet) -> Way:
        return {"choice_columns": sheet.spelt(self.columns)}


def _about(column: Column) -> str:
    return _QUESTION.sub("", column.heading, count=1).strip(" ]")


def rows_of(columns: Sequence[Column]) -> list[list[str]]:
    """Return the cells that say something, row by row."""
    rows = zip(*(column.cells[:ROWS] for column in columns), strict=True)
    blank = {c for column in columns for c in set(column.cells[:ROWS]) if hints.means_nobody(c)}
    return [[cell for cell in row if cell not in blank] for row in rows]


def repeat_in_rows(columns: Sequence[Column]) -> bool:
    """Grades repeat within a row, whereas hardly anyone makes one choice twice."""
    rows = rows_of(columns)
    return 10 * sum(len(set(row)) < len(row) for row in rows) > len(rows)


def lists_in(column: Column) -> list[list[str]]:
    pieces = [PIECES.split(cell) for cell in column.sample]
    if all(len(each) == 1 for each in pieces):
        words = [re.split("[ /]", cell) for cell in column.sample]
        # The words of a name keep their order, and those of a ranking do not.
        pieces = words if orders_in(words)[1] else pieces
    return [[re.sub(r"^\d+[.)] ", "", p.strip()) for p in each if p.strip()] for each in pieces]


def is_beside_the_point(column: Column) -> bool:
    about_other_things = hints.ASIDE, hints.ACQUAINTANCE, hints.AVOID, hints.TOTAL
    is_fact = column.says(hints.FACT, hints.TIME) and not column.asks_for_choice
    return is_fact or column.says(*about_other_things)


def families(reading: Reading) -> list[Family]:
    """Return those among the unused columns, the likeliest first."""
    sheet = reading.sheet
    spare = set(reading.unused) - sheet.taken()
    columns = [c for c in sheet.answers if c in spare and not is_beside_the_point(c)][:_COLUMNS]
    grids, series, found = defaultdict(list), defaultdict(list), []
    for column in columns:
        question = _QUESTION.match(column.heading)
        if question and is_graded(column) and not hints.is_ordinal(hints.spaced(_about(column))):
            grids[question[0]].append(column)
        elif column.places or not column.heading:
            series[stem_of(column), column.kind].append(column)
    # A question may have a block of ticks for each choice.
    blocks: dict[object, list[Column]] = defaultdict(list)
    for text, group in grids.items():
        blocks[hints.without_places(hints.spaced(text)), frozenset(map(_about, group))] += group
    found += [Family(group, is_grid=True) for group in blocks.values() if len(group) > 1]
    for group in series.values():
        values = Counter(name for column in group for name in column.keys)
        if max(values.values()) > 1 and not repeat_in_rows(group):
            found.append(Family(in_order(group)))
    for column in set(columns).difference(*(family.columns for family in found)):
        lists = lists_in(column) if column.kind == "text" else []
        counts = Counter(name for names in {*map(tuple, lists)} for name in names)
        if any(len(names) > 1 for names in lists) and 2 * len(counts) <= counts.total():
            found.append(Family([column]))
    return sorted(
        found, key=lambda family: (-family.standing(reading.known), family.columns[0].index)
    )


def lone_columns(reading: Reading) -> list[Family]:
    """Return the unused columns in which most people have picked one of a few things."""
    taken = reading.sheet.taken()
    return [
        Family([c])
        for c in reading.unused
        if c.kind == "text" and c.variety < 1 and 2 * len(c.filled) > len(c.cells)
        if not (is_graded(c) or is_beside_the_point(c) or c in taken)
    ]


def in_order(columns: Sequence[Column]) -> list[Column]:
    """Sort by the numbers in the headings, if each has its own, and otherwise from the left."""
    is_numbered = len({column.places[0] for column in columns if column.places}) == len(columns)
    return sorted(columns, key=lambda column: column.places[0] if is_numbered else column.index)


def stem_of(column: Column) -> str:
    return hints.without_places(column.question)


def other_names(reading: Reading) -> list[Column]:
    """Return the columns besides the names that tell all rows apart."""
    sheet, roles = reading.sheet, reading.roles
    spare = (c for c in sheet.answers[:30] if roles.get(c.index) in (None, "id"))
    return [c for c in spare if c.variety > 0.9 and all(c.cells) and c not in sheet.taken()]


def other_ways(reading: Reading) -> Iterator[Way]:
    """Yield what to try for a sheet of which the guess made no sense."""
    sheet, table = reading.sheet, reading.sheet.table
    if not sheet.is_as_in_file:
        return
    if table.width == 1 and all(" " in cell for cell in sheet.columns[0].sample[:3]):
        yield from [{"separator": "space"}] * any(c.count(" ") > 2 for c in sheet.columns[0].sample)
    if reading.layout != "list" and not sheet.given("name"):
        yield from ({"name_column": sheet.spelt([c])} for c in other_names(reading)[:3])
    if reading.identity.name[0].variety <= 0.7 or reading.layout == "list":
        yield from _as_ratings(sheet)
    yield from (family.way(sheet) for family in families(reading)[:3])
    if reading.layout != "grid" and sum(map(is_graded, sheet.answers[:50])) > 1:
        yield {"layout": "grid"}


def _as_ratings(sheet: Sheet) -> Iterator[Way]:
    """Yield columns that tell the rows apart only in pairs, each with a number that varies."""
    columns, height = sheet.answers[:40], min(sheet.table.height, ROWS)

    def different(*some: Column) -> int:
        return len(set(zip(*(column.cells[:ROWS] for column in some), strict=True)))

    for who in (
        sheet.given("name")[:1] or [c for c in columns[:4] if 1 < different(c) <= 0.7 * height][:1]
    ):
        varying = [c for c in columns if different(who, c) > different(who)]
        rated = [c for c in varying if 10 * different(who, c) >= 9 * height > 10 * different(c)]
        rated.sort(
            key=lambda c: (
                is_graded(c) and c.kind == "text",
                c.kind != who.kind,
                len(c.keys ^ who.keys) * bool(c.keys & who.keys),
            )
        )
        for whom in [c for c in rated if c.kind == "text" and not is_graded(c)][:2] or rated[:2]:
            if any(c.kind == "text" and c.hits(whom.keys) for c in varying if c is not whom):
                continue  # these are a row's choices
            grades = [c for c in varying if c is not whom and is_graded(c)]
            grades.sort(key=lambda c: (not c.says(hints.SCORES, hints.RANKS), c.index < whom.index))
            for chosen in [[whom, grade] for grade in grades[:2]] or [[whom]]:
                names = {"name_column": sheet.spelt([who]), "choice_columns": sheet.spelt(chosen)}
                yield {"layout": "ratings", **names}


def orders_in(lists: Sequence[Sequence[str]]) -> tuple[int, int]:
    """Count how often two names come again in the same order, and how many pairs come in both."""
    pairs = Counter(pair for names in lists for pair in combinations(map(key, names[:12]), 2))
    return pairs.total() - len(pairs), sum((b, a) in pairs for a, b in pairs if a < b)
