"""Small measures that several scores share."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from pairwell.reading import hints
from pairwell.reading.layouts.sheet import Column
from pairwell.reading.spelling import code_and_title

MOST_WORDS = 12  # on a scale


def confidence(rows: int) -> float:
    """The cells of a few rows prove little."""
    return rows / (rows + 2)


def mean(values: Iterable[float]) -> float:
    every = [*values]
    return sum(every) / len(every) if every else 0.0


@lru_cache(maxsize=4096)
def is_scale_word(cell: str) -> bool:
    """Whether a cell is made only of such words, or only of symbols."""
    return all(hints.SCALE.are_all_of(word) for word in hints.spaced(cell).split())


def names_option(cell: str) -> bool:
    """Whether it is a code and a title, as "4. Tides" is, and "1st choice" or "5 - good" is not."""
    title = "".join(code_and_title(cell)[1:])
    words, rest = hints.spaced(title), hints.spaced(cell)
    is_grade = hints.strength(title) is not None or hints.is_ordinal(words)
    is_place = hints.is_ordinal(rest) and rest.count(" ") <= 4 and hints.CHOICE.within(words)
    return bool(title) and not is_grade and not is_place


def is_worded(column: Column) -> bool:
    """Whether the cells could be grades in words, such as "Very interested"."""
    is_few = column.kind == "text" and not column.is_graded and len(column.values) <= MOST_WORDS
    return is_few and not any(";" in value for value in column.values)


def is_ranking(grades: Sequence[float]) -> bool:
    return sorted(grades) == [*range(1, len(grades) + 1)]
