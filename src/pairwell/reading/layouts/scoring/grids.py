"""Whether columns are a grid: each is for one option, and all hold grades on one scale."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import cached_property
from math import log2

from pairwell.reading import hints
from pairwell.reading.decisions import Terms
from pairwell.reading.layouts.context import Context
from pairwell.reading.layouts.grades import UNREADABLE, is_number
from pairwell.reading.layouts.proposing.frames import BARE, Frame, is_place
from pairwell.reading.layouts.scoring.measures import (
    MOST_WORDS,
    confidence,
    is_ranking,
    is_scale_word,
    is_worded,
    mean,
    names_option,
)
from pairwell.reading.layouts.sheet import Column
from pairwell.reading.spelling import code_and_title, key

_PREFIX = re.compile(r"^.+(?:_|/|->|\.)(?=\S)")  # as in Q2_1 and Coach/Wren


def question_of(column: Column, context: Context) -> str:
    """Return what the heading shares with those of its question, or "" if it is a bare name."""
    frame = context.frame(column)
    prefix = _PREFIX.match(column.heading)
    return f"[{frame.words}]" if frame != BARE else prefix[0] if prefix else ""


def asks_for_grades(frame: Frame) -> bool:
    vocabularies = hints.CHOICE, hints.RANKS, hints.SCORES, hints.UNORDERED
    wishes = any(words.within(frame.words) for words in vocabularies)
    return wishes and not hints.ACQUAINTANCE.within(frame.words)


def asks_to_avoid(frame: Frame) -> bool:
    question = Column(0, frame.text, (), ())
    is_negative = question.says(hints.NEGATION) and not question.says(hints.RANKS, hints.SCORES)
    return question.says(hints.AVOID) or is_negative


class Grid:
    """Columns that may be one grid, with what they hold between them."""

    def __init__(self, context: Context, columns: Iterable[Column]) -> None:
        self.context = context
        self.columns = sorted(columns, key=lambda column: column.index)
        self._members = set(self.columns)
        rows = zip(*(column.listed for column in self.columns), strict=True)
        self._rows = [Counter(filter(None, row)) for row in rows]
        self._words = Counter(value for column in self.columns for value in column.values)
        self._tops = sorted(max(column.listed, default=0) for column in self.columns)

    @cached_property
    def _rankings(self) -> float:
        """The share of the rows with several grades in which these run 1, 2, 3."""
        return mean(is_ranking([*row.elements()]) for row in self._rows if row.total() > 1)

    @cached_property
    def _is_worded(self) -> bool:
        return mean(is_worded(column) for column in self.columns if column.filled) > 0.5

    @cached_property
    def _are_numbers(self) -> bool:
        return mean(column.kind != "text" for column in self.columns) > 0.6

    @cached_property
    def _frames(self) -> Counter[str]:
        return Counter(self.context.frame(column).words for column in self.columns)

    @cached_property
    def _other_series(self) -> set[str]:
        """The stems of the headings over words, beside a grid of numbers."""
        others = (c for c in self.context.free if c not in self._members and not c.is_graded)
        return set() if self._is_worded else {column.stem for column in others if column.stem}

    @cached_property
    def _listed(self) -> float:
        return self._share(self.context.elsewhere.listed)

    def _share(self, known: frozenset[str]) -> float:
        """Return the share of the headings that are for these.

        Numbers are ids by chance, so they count half, and less unless they cover the whole list.
        """
        names = [key(self.context.about(column)) for column in self.columns if column.heading]
        of_number = 0.5 * min(1.1 * len(names) / max(len(known), 1), 1) ** 3
        return mean(
            (of_number if name.isdecimal() else 1)
            * (not known.isdisjoint([name, *code_and_title(name)]))
            for name in names
        )

    def fit(self, column: Column) -> Terms:
        """Return the evidence that a column belongs with the others."""
        context, own = self.context, int(column in self._members)
        if len(self.columns) == own:
            return {"it is the only column": 9}
        first, last = self.columns[0].index, self.columns[-1].index
        is_inside = first < column.index < last
        frame, name = context.frame(column), key(context.about(column))
        if frame != BARE and self._frames[frame.words] > own:
            is_remark = column.filled and not (
                any(column.listed) or is_worded(column) or not any(column.said)
            )
            return {"it is in the same question": -9 if is_remark else 9}
        is_mostly_framed = self._frames[BARE.words] < len(self.columns) / 2
        if (frame == BARE and is_mostly_framed) or (frame != BARE and not own):
            return {"it is in another question": -9}
        is_known = name in context.known and not name.isdecimal()
        is_known &= not hints.TOTAL.are_all_of(column.words)
        is_sound = is_inside or is_known
        is_near = first - 1 <= column.index <= last + 1
        is_unlisted = self._listed >= 0.5 and name not in context.known
        is_in_words = self._are_numbers and column.kind == "text"
        return {
            "its heading is a known name": 7 * is_known,
            "the other table does not list it": -2 * (is_unlisted and not is_sound),
            "it stands among the others": 2.5 if is_inside else 0 if is_near else -4,
            "the heading asks for a fact": -8 * (not is_known and _is_fact(column)),
            "the heading has the word of a fact": -2 * (not is_sound and _hints_at_fact(column)),
            "it has words among numbers": -4 * (is_in_words and not is_sound),
            "it is the empty end of another series": -6
            * (not (column.filled or is_sound) and column.stem in self._other_series),
            "it has no heading": -3 * (not column.heading and self.columns[0].heading != ""),
            **self._cell_fit(column, own),
        }

    def _cell_fit(self, column: Column, own: int) -> Terms:
        if not any(column.said):
            is_plausible = column.filled or (own and column.heading)
            return {"nobody chose it": 2 if is_plausible else -2}
        if self._is_worded or not column.is_graded:
            shared = mean(self._words[key(cell)] > own for cell in column.sample)
            is_like = shared > 0.5 or (self._is_worded and all(map(is_scale_word, column.sample)))
            return {"its words are the others'": 2 if is_like else -5}
        grades = [*filter(None, column.listed)]
        top = self._tops[-2] if own and max(column.listed) == self._tops[-1] else self._tops[-1]
        width = len(self.columns) + 1 - own
        is_beyond = top > 0 and mean(grade > max(2 * top + 2, width) for grade in grades) > 0.5
        is_above = len(grades) > 3 and min(grades) > max(top, width)
        if is_beyond or is_above:
            return {"its numbers are on another scale": -6}
        pairs = zip(self._rows, column.listed, strict=True)
        repeats = mean(row[grade] > own for row, grade in pairs if grade)
        if self._rankings > 0.6:
            return {"it completes the rankings": 4 if own or repeats < 0.3 else -4}
        return {"its numbers are on the same scale": 2}

    def terms(self) -> Terms:
        """Return the evidence that this is the grid of choices."""
        context, columns = self.context, self.columns
        said = [[*filter(None, row)] for row in zip(*(c.said for c in columns), strict=True)]
        answers = [row for row in said if row]
        if not answers:
            return {"nobody answered": -10}
        own, listed = self._share(context.own), self._listed
        repeats = mean(len(set(row)) < len(row) for row in answers)
        return {
            "it is only a guess": -1,
            "one scale": 2.5 * self._one_scale(repeats),
            "each row is a ranking": 2 * self._rankings * confidence(len(answers)),
            "many options": 0.5 * log2(min(len(columns), 16)),
            "few have answered": -3 * (1 - len(answers) / len(said)),
            "the headings are these same people": max(4 * own**0.5 - 6 * listed**0.5, 0),
            "another table lists the headings": 6 * listed**0.5,
            "an option says which end is best": 1.0 * bool(context.sheet.options.best),
            "an option gives its scale": 4 * self._uses_scale(),
            **self._heading_terms(repeats, max(own, listed)),
        }

    def _uses_scale(self) -> bool:
        return any(key(word) in self._words for word in self.context.sheet.options.scale)

    def _one_scale(self, repeats: float) -> float:
        if not self._is_worded:
            cells = (cell for c in self.columns[:20] if c.kind == "text" for cell in c.sample)
            names_options = mean(map(names_option, cells)) > 0.7
            return -0.5 if names_options and repeats < 0.2 else 1
        words = (cell for column in self.columns[:20] for cell in column.sample)
        graded = mean(is_scale_word(word) and not is_number(word) for word in words)
        if len(self._words) > MOST_WORDS or not self.context.known.isdisjoint(self._words):
            return -2
        # People give one grade to several, whereas hardly anyone chooses one name twice.
        is_matrix = self._share(self.context.known) > 0.5
        return 1 if graded > 0.5 or repeats > 0.33 or is_matrix else -1

    def _heading_terms(self, repeats: float, known: float) -> Terms:
        context, columns = self.context, self.columns
        frames = [context.frame(column) for column in columns]
        distinct = set(frames) - {BARE}
        names = [context.about(column) for column in columns]
        stems = {column.stem for column in columns}
        is_numbered = len(stems) == 1 and (not distinct or all(map(str.isdecimal, names)))
        is_series = is_numbered and repeats < 0.5 and self._tops[-1] != 1
        beside = [column.heading for column in context.identity.name] + context.sheet.titles
        is_titled = any(
            hints.RANKS.within(text) or hints.SCORES.within(text)
            for text in map(hints.spaced, beside)
        )
        is_asked = any(map(asks_for_grades, distinct))
        is_other = any(asks_to_avoid(f) or hints.ACQUAINTANCE.within(f.words) for f in distinct)
        places = mean(
            is_place(name)
            or (is_numbered and column.asks_for_choice and not column.says(hints.SCORES))
            for name, column in zip(names, columns, strict=True)
            if column.heading
        )
        questions = {frame.words for frame in frames}
        prefixes = Counter(question_of(column, context) for column in columns)
        if not distinct and "" not in prefixes and min(prefixes.values()) > 1:
            questions = set(prefixes)
        is_one_list = len(questions) == 1 or self.places is not None or self._branches()
        is_nameless, are_ids = is_series and known < 0.5, repeats < 0.2 and self._are_ids()
        return {
            "the headings share a question": 1.0 * bool(distinct and not is_series),
            "the question asks for grades": 3 * is_asked + 2 * (is_titled and not distinct),
            "the question asks for something else": -4 * is_other,
            "the headings are places in a list": -7 * places,
            "the headings name no options": -2 * is_nameless,
            "the cells look like ids": -3 * (is_nameless and not is_titled and are_ids),
            "it mixes questions": -1.5 * (not is_one_list),
            "a block of ticks per choice": 4 * (self.places is not None),
        }

    def _are_ids(self) -> bool:
        """Whether the numbers are whole, too large for ranks, and fill each row from the left."""
        rows = [[*map(bool, row)] for row in zip(*(c.shown for c in self.columns), strict=True)]
        is_packed = mean(row == sorted(row, reverse=True) for row in rows) > 0.9
        are_whole = not any(grade % 1 for row in self._rows for grade in row)
        return is_packed and are_whole and self._rankings < 0.5

    def _branches(self) -> bool:
        """Whether each has answered only one of the questions."""
        words = [question_of(column, self.context) for column in self.columns]
        rows = zip(*(column.listed for column in self.columns), strict=True)
        return all(len({w for w, grade in zip(words, r, strict=True) if grade}) < 2 for r in rows)

    @cached_property
    def places(self) -> list[int] | None:
        """Each column's place in the list, if the same names can be ticked once for each choice."""
        context, columns = self.context, self.columns
        names = {key(context.about(column)) for column in columns}
        grades = {grade for column in columns for grade in column.grades if grade > 0}
        if len(self._frames) < 2 or len(names) == len(columns) or grades - {UNREADABLE} != {1}:
            return None
        readings = zip(*map(hints.places_in, self._frames), strict=False)
        found = next((each for each in readings if len(set(each)) == len(self._frames)), None)
        place_of = dict(zip(self._frames, found or (), strict=False))
        return [place_of[context.frame(c).words] for c in columns] if found else None


def _is_fact(column: Column) -> bool:
    """Whether the whole heading is about the row's person, and so names no option."""
    vocabularies = hints.FACT, hints.ASIDE, hints.IDENTIFIER, hints.UNIT, hints.TOTAL, hints.LOWER
    is_limit = hints.is_capacity(column.words) and (
        column.says(hints.HOW_MANY) or column.words.count(" ") < 3
    )
    is_blank_question = not column.filled and column.says(hints.ASIDE, hints.AVOID)
    return (
        any(words.are_all_of(column.words) for words in (*vocabularies, hints.AVOID))
        or is_limit
        or is_blank_question
    )


def _hints_at_fact(column: Column) -> bool:
    is_question = column.heading.endswith("?")
    return is_question or column.is_beside_the_point or column.says(hints.IDENTIFIER)
