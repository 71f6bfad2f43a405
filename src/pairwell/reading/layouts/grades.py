"""Ranks and scores: what a cell says, and whether high or low is good."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import lru_cache

import numpy as np

from pairwell.model.graph import Bools, Floats, Ints
from pairwell.model.messages import Mention, Message
from pairwell.model.words import quoted
from pairwell.reading import hints
from pairwell.reading.files.cells import number_in
from pairwell.reading.noise import without_noise
from pairwell.reading.spelling import key

NOT_LISTED = math.nan
AVOIDED = -math.inf
UNREADABLE = math.inf

_TICKS = "✓✔☑✅√y"
# Other symbols, such as stars and plus signs, are grades of some kind.
_BLANK = re.compile(r"[-–—−_./\\ ]*|[*?×✗✘❌]")
_LABELLED = re.compile(r"#?(-?\d+(?:[.,]\d+)?)(?:\.|\s*%|\s*[-–=:(]\s*[^\d\s].*|\s+[^\d\s]\D*)?")
_END_OF_SCALE = re.compile(
    r" (\d+) (?:(?:is|being|for|means|as|the|your|ist|am|der|die|le|la|el|es) )*"
    r"(?:(best|most|top|first|highest|favou?rite|very|love|great|beste\w*|liebsten|meilleur\w*|"
    r"prefere\w*|mejor|mas|favorit\w*|最[喜好想高]\w*)|"
    r"(least|worst|lowest|last|not|poor|schlecht\w*|pire|moins|peor|menos|最[不差低]\w*)) "
)


@lru_cache(maxsize=4096)
def grade_in(cell: str) -> float:
    """Return the number that a cell gives: 2 for "2", "2nd", "Second choice" or "2 - fine"."""
    value = number_in(cell)
    if value is not None:
        return value
    words = hints.spaced(cell)
    symbol = cell.rstrip("\ufe0f")  # which asks for the coloured form
    if (len(symbol) == 1 and symbol in _TICKS) or hints.TICK.are_all_of(words):
        return 1.0
    if not words.strip():
        return NOT_LISTED if _BLANK.fullmatch(symbol) else UNREADABLE
    if hints.means_nobody(cell):
        return NOT_LISTED
    if labelled := _LABELLED.fullmatch(cell):
        return float(labelled[1].replace(",", "."))
    if hints.AVOID.within(words) or words == " never ":
        return AVOIDED
    return float(hints.places_in(words)[0]) if _is_ordinal(cell) else UNREADABLE


def is_number(cell: str) -> bool:
    """Whether a cell gives its own rank or score, unlike a tick or a word."""
    return number_in(cell) is not None or bool(_LABELLED.fullmatch(cell)) or _is_ordinal(cell)


def _is_ordinal(cell: str) -> bool:
    words = hints.spaced(cell)
    if not hints.places_in(words) or words.count(" ") > 4:
        return False
    alone = re.fullmatch(r" (\d+ [^\W\d]{1,4}|[^\W\d]+) ", words) and hints.is_ordinal(words)
    return bool(alone) or hints.CHOICE.within(words) or hints.RANKS.within(words)


def not_a_grade(cell: str) -> str:
    return Message(
        f"{quoted(cell)} is not a rank or a score. Write a number, or leave the "
        "cell empty. If all the answers are words, put them in order with ",
        Mention("scale"),
        ".",
    )


def best_end(
    texts: Iterable[str], cells: Iterable[str], who: Ints, values: Floats, choices: int
) -> str | None:
    """Return "high" or "low", or None if both are possible.

    `texts` are headings and titles, the closest first, `cells` a sample, and `values` the positive
    numbers that `who` gave, out of so many `choices`.
    """
    spaced = [hints.spaced(text) for text in texts]
    worded = [cell for cell in cells if number_in(cell) is None]
    if any(_is_ordinal(cell) and not _LABELLED.fullmatch(cell) for cell in worded):
        return "low"
    if stated := next(filter(None, map(_stated_end, [*spaced, *map(hints.spaced, worded)])), None):
        return stated
    if any(map(_is_ordinal, worded)):
        return "low"
    could_be_ranks = _could_be_ranks(who, values, choices)
    for text in spaced:
        ranks, scores = hints.RANKS.within(text), hints.SCORES.within(text)
        if scores and not ranks:
            return "high"
        if ranks and not scores:
            fits = could_be_ranks or not (values % 1).any() or hints.COSTS.within(text)
            return "low" if fits else None
    if not len(values) or values.min() == values.max():
        return "high"  # which makes no difference
    return None if could_be_ranks else "high"


def _stated_end(text: str) -> str | None:
    """Read "1 = best", "5 is your favourite" or "from 1 (least) to 5"."""
    found = _END_OF_SCALE.search(text)
    if found:
        return "low" if (found[1] in ("0", "1")) == bool(found[2]) else "high"
    found = re.search(r" (high|low)(?:er|est)? (?:\w+ ){0,2}(?:better|best|good) ", text)
    return found[1] if found else None


def _could_be_ranks(who: Ints, values: Floats, choices: int) -> bool:
    if not len(values) or values.min() < 1 or (values % 0.5).any():
        return False
    if (values % 1).any():  # tied ranks may be averaged, which keeps their sum
        count = np.bincount(who)
        return bool((np.bincount(who, values) == count * (count + 1) / 2).all())
    # Ranks may come from a longer list, or use 99 for "last".
    below = values < values.max()
    if below.any() and share_in_order(who[below], values[below]) > 0.8:
        return True
    return bool(values.min() == 1 and np.median(values) <= max(choices, 5)) or values.max() <= max(
        choices, 10
    )


def share_in_order(who: Ints, values: Floats) -> float:
    """Return the share of those with several values whose values are 1, 2, 3 and so on."""
    count = np.bincount(who)
    several = count > 1
    sums_fit = np.bincount(who, values) == count * (count + 1) / 2
    squares_fit = (
        np.bincount(who, values.clip(max=1e9) ** 2) == count * (count + 1) * (2 * count + 1) / 6
    )
    return float((sums_fit & squares_fit)[several].mean()) if several.any() else 0.0


def runs_down(rows: Ints, columns: Ints, values: Floats) -> bool:
    """Whether each column of a matrix is a ranking 1, 2, 3, and the rows are not."""
    listed = values > 0
    rows, columns, values = rows[listed], columns[listed], values[listed]
    several = np.count_nonzero(np.bincount(columns) > 1) > 2
    return bool(
        several and share_in_order(columns, values) == 1 and share_in_order(rows, values) <= 0.5
    )


def are_listed(values: Floats) -> Bools:
    """Mark the numbers that are choices. If none is positive, negative ones are utilities."""
    if (values > 0).any() or len(np.unique(values[values < 0])) < 2:
        return values > 0
    return values < 0


def as_scores(values: Floats, best: str) -> Floats:
    """Return scores, for which high is good. The last rank scores 1."""
    values = without_noise(values)
    return values if best == "high" else values.max(initial=0) + 1 - values


def grades_of(cells: Sequence[str], words: Mapping[str, float], known: dict[str, float]) -> Floats:
    """Return each cell's grade, which for `words` is given. `known` remembers cells seen before."""
    known.update({cell: words.get(key(cell), grade_in(cell)) for cell in set(cells) - known.keys()})
    return np.fromiter(map(known.__getitem__, cells), np.float64, len(cells))


WHICH_END = Message(
    "the numbers could be ranks (1 is best) or scores (high is best). Say which with ",
    Mention("best", "low"),
    " or ",
    Mention("best", "high"),
    ".",
)
MEANING = {"high": "high numbers are good", "low": "low numbers are good"}
