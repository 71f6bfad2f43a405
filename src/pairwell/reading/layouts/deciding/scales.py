"""Grades in words, such as "Very interested". Their order is asked for, never guessed."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from pairwell.model.errors import InputError
from pairwell.model.messages import Mention, Message
from pairwell.model.words import listing, quoted
from pairwell.reading import hints
from pairwell.reading.decisions import Judge
from pairwell.reading.layouts.grades import NOT_LISTED, UNREADABLE, grade_in, is_number
from pairwell.reading.layouts.reading import Reading
from pairwell.reading.spelling import key, near_misses

_MOST_WORDS = 12


def with_words(reading: Reading, judge: Judge) -> Reading:
    """Give a grade to each word that needs one: those of a scale, and a checkbox's own text."""
    if not reading.has_grades:
        return reading
    sheet, scale = reading.sheet, reading.sheet.options.scale
    words = _words(reading)
    if not words.keys().isdisjoint(map(key, scale)):
        return _with_scale(reading, scale, words)
    ticks = {min(column.values): 1.0 for column in reading.graded if column.is_checkbox}
    cells = [cell for c in reading.graded[:50] for cell in c.sample if key(cell) not in ticks]
    # A stray word among ticks or numbers is a fault in its own cell.
    is_scale = 10 * sum(grade_in(cell) == UNREADABLE for cell in cells) >= max(len(cells), 1)
    if not is_scale or len(words) > _MOST_WORDS or any(map(_is_positive_number, cells)):
        return replace(reading, words=ticks)
    usable = [word for word in words.values() if not is_number(word) and word.strip("-–")]
    orders = [*_likely_orders(usable, Counter(map(key, cells)))]
    message = Message(
        f"the answers under {sheet.titled(reading.graded)} are words on a scale: "
        f"{listing([*map(quoted, usable)], _MOST_WORDS)}. Put those that allow a "
        "pairing in order with ",
        Mention("scale"),
        ", best first. If they are names, use ",
        Mention("layout", "choices"),
        ".",
    )
    judge.doubts.append(sheet.doubt(message, *({"scale": " > ".join(o)} for o in orders)))
    return _with_scale(reading, orders[0], words)


def _is_positive_number(cell: str) -> bool:
    return is_number(cell) and grade_in(cell) > 0


def _words(reading: Reading) -> dict[str, str]:
    """Return the first spelling of each cell, by its key, unless they are all numbers."""
    words: dict[str, str] = {}
    if any(column.kind == "text" for column in reading.graded):
        for cell in dict.fromkeys(cell for c in reading.graded for cell in c.cells if cell):
            words.setdefault(key(cell), cell)
    return words


def _likely_orders(words: Sequence[str], counts: Counter[str]) -> Iterator[Sequence[str]]:
    """Yield orders by what the words mean or, if that is not known, with the rarest as the best."""
    strengths = {word: hints.strength(word) for word in words}
    order = sorted(words, key=lambda word: (-(strengths[word] or 1.25), counts[key(word)]))
    allowed = [word for word in order if (strengths[word] or 0) >= 0]
    yield allowed or order
    yield order if allowed != order else order[:-1] or order
    yield allowed[::-1] or order if None in strengths.values() else allowed[:-1] or order


def _with_scale(reading: Reading, scale: Sequence[str], words: dict[str, str]) -> Reading:
    best = reading.sheet.options.best or "low"
    ranks = range(1, len(scale) + 1)
    grades: dict[str, float] = dict(
        zip(map(key, scale), ranks if best == "low" else ranks[::-1], strict=True)
    )
    others = {name: word for name, word in words.items() if name not in grades}
    grades |= {name: NOT_LISTED for name, word in others.items() if grade_in(word) > 0}
    note = f"The scale runs, best first: {', '.join(map(quoted, scale))}."
    if others:
        note += f" Taken as not listed: {listing([*map(quoted, others.values())], _MOST_WORDS)}."
    return replace(reading, words=grades, best=best, notes=[*reading.notes, note])


def refuse_unknown_words(readings: Sequence[Reading]) -> None:
    """The option `scale` must fit some table, and none of its words be a slip."""
    scale = [word for reading in readings for word in reading.sheet.options.scale]
    if not scale:
        return
    given = set(map(key, scale))
    tables = [_words(reading) for reading in readings if reading.has_grades]
    used = {name: word for each in tables if given & each.keys() for name, word in each.items()}
    unused = [word for word in scale if key(word) not in used]
    slips = near_misses(unused, [word for name, word in used.items() if name not in given])
    if slips or not used:
        word = next(iter(slips or unused))
        way_out = "Copy the words as they are."
        if slips:
            way_out = f"Did you mean {quoted(slips[word][0])}?"
        raise InputError(
            Message(f"No answer is {quoted(word)}, which ", Mention("scale"), f" names. {way_out}")
        )
