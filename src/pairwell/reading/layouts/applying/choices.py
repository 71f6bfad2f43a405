"""One row per person, with their choices by name: one per column, or several in a cell."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import count
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from pairwell.model.graph import Floats, Ints, ranges
from pairwell.reading.layouts.applying.answers import Answers, Mentions
from pairwell.reading.layouts.applying.people import people_in
from pairwell.reading.layouts.cell_lists import SIGNS, names_in, ranked_parts
from pairwell.reading.layouts.reading import Reading
from pairwell.reading.layouts.sheet import Column
from pairwell.reading.spelling import code_and_title, key


def read(reading: Reading, skipped: set[int]) -> Answers:
    answers = Answers(reading, people_in(reading, skipped))
    sign = SIGNS.get(reading.parted_by or "none", reading.parted_by or "")
    order = reading.in_cell or "tied"
    answers.choices = mentions(answers, reading.choices, reading.places, sign, order)
    return answers


def mentions(
    answers: Answers, columns: Sequence[Column], ranks: Sequence[int], sign: str, order: str
) -> Mentions:
    known, whole = answers.reading.known, _told_apart_by_code(columns)

    def is_known(text: str) -> bool:
        return key(text) in known or text in whole

    rows = np.flatnonzero(answers.people.of_row >= 0).astype(np.int32)
    # Each different cell is split once. The rest is array work, which stays fast on long sheets.
    code_of: defaultdict[str, int] = defaultdict(count().__next__)
    codes = [np.fromiter(map(code_of.__getitem__, c.cells), np.int32)[rows] for c in columns]
    names, places, sizes = _split(code_of, is_known, sign, order)
    firsts = np.cumsum(sizes) - sizes
    parts: list[Mentions] = []
    start: dict[int, float] = {}
    for rank, column, code in sorted(zip(ranks, columns, codes, strict=True), key=itemgetter(0)):
        if rank not in start:
            start[rank] = 1 + max((part.score.max(initial=-1) for part in parts[-1:]), default=-1)
        row, at = np.repeat(rows, sizes[code]), ranges(firsts[code], sizes[code])
        who, where = answers.people.of_row[row], np.full(len(row), column.index, np.int32)
        if len(row):
            parts.append(Mentions(who, names[at].tolist(), start[rank] + places[at], row, where))
    found = Mentions.joined(parts)
    return found._replace(score=found.score.max(initial=0) + 1 - found.score)


def _told_apart_by_code(columns: Sequence[Column]) -> set[str]:
    """Find "3. Judo" and "8. Judo", whose numbers are no mere places in a list."""
    coded = {
        (cell, place): parts
        for place, column in enumerate(columns, 1)
        if any(map(code_and_title, column.sample))
        for cell in set(column.cells)
        if (parts := code_and_title(cell)) and parts[0].isdecimal() and len(ranked_parts(cell)) == 1
    }
    if all(code == str(place) for (_, place), (code, _) in coded.items()):
        return set()
    uses = Counter(title for _, title in set(coded.values()))
    return {cell for (cell, _), (_, title) in coded.items() if uses[title] > 1}


def _split(
    cells: Iterable[str], is_known: Callable[[str], bool], sign: str, order: str
) -> tuple[NDArray[np.object_], Floats, Ints]:
    """Return all the cells' names, the place of each in its cell, and how many each cell has."""
    names: list[str] = []
    places: list[int] = []
    sizes = []
    for cell in cells:
        if cell and is_known(cell):
            names.append(cell)
            places.append(0)
            sizes.append(1)
            continue
        groups, before = names_in(cell, is_known, sign) if cell else [], len(names)
        for place, group in enumerate(groups):
            names += group
            if order == "tied":
                places += [0] * len(group)
            else:
                places += range(len(group)) if len(groups) == 1 else [place] * len(group)
        sizes.append(len(names) - before)
    return np.array(names, object), np.array(places, np.float64), np.array(sizes, np.int32)
