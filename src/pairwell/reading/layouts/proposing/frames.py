"""The names in a grid's headings: "Ana", "Rank your partners [Ana]", "How do you rate Ana?"."""

import re
from collections import Counter, defaultdict
from collections.abc import Container, Sequence
from functools import lru_cache
from typing import NamedTuple

from pairwell.reading import hints
from pairwell.reading.layouts.sheet import Column
from pairwell.reading.spelling import key

_BRACKETS = re.compile(r"(?=.*\]$)(.*?\[)(.+)(\])")
_SET_OFF = [
    re.compile(rf"(.+?{mark})(.+?)(\)?)")
    for mark in (r"[?.!)] [-–] ", " [-–] ", r"(?:[:：](?!\d\d)) ?", r"[?.] ?\(")
]
_LONGEST_NAME = 8  # words
_LONGEST_HEADING = 2000


class Frame(NamedTuple):
    """What stands before and after the name in each heading of one question."""

    before: str = ""
    after: str = ""

    @property
    def text(self) -> str:
        return f"{self.before} {self.after}".strip()

    @property
    def words(self) -> str:
        return hints.spaced(self.text)

    def name_in(self, heading: str) -> str | None:
        fits = heading.lower().startswith(self.before.lower()) and heading.endswith(self.after)
        name = heading[len(self.before) : len(heading) - len(self.after)].strip()
        return name if fits and name else None


BARE = Frame()


def frames_of(columns: Sequence[Column], known: Container[str]) -> dict[Column, Frame]:
    """Return each column's frame: around a known name, or as a survey tool sets one off."""
    around = {c: frame for c in columns if (frame := _frame_around(c.heading, known)) is not None}
    around = around or _frames_around_ids(columns, known)
    found = {**_frames_of_questions(columns), **around}
    uses = Counter(frame.words for frame in found.values())
    # One heading of a question may differ from the rest in its punctuation.
    found = {c: frame for c, frame in found.items() if frame == BARE or uses[frame.words] > 1}
    usual = sorted({*around.values()} - {BARE}, key=lambda frame: (-len(frame.text), frame))[:5]
    for column in set(columns) - around.keys():
        if fitting := [frame for frame in usual if frame.name_in(column.heading)]:
            found |= {c: frame for c, frame in around.items() if frame == fitting[0]}
            found[column] = fitting[0]
    return {column: found.get(column, BARE) for column in columns}


def _frames_around_ids(columns: Sequence[Column], known: Container[str]) -> dict[Column, Frame]:
    """Within a question that asks for scores, the number that differs is someone's id."""
    groups = defaultdict(list)
    for column in columns:
        for found in re.finditer(r"\b\d+\b", column.heading):
            if key(found[0]) in known and hints.SCORES.within(column.words):
                before, after = column.heading[: found.start()], column.heading[found.end() :]
                groups[Frame(before, after)].append(column)
    return {c: frame for frame, group in groups.items() if len(group) > 1 for c in group}


def _frame_around(heading: str, known: Container[str]) -> Frame | None:
    if len(heading) > _LONGEST_HEADING:
        return None
    if key(heading) in known:
        return BARE
    if brackets := _BRACKETS.fullmatch(heading):
        return Frame(brackets[1], brackets[3]) if key(brackets[2].strip()) in known else None
    spans = [span for name, span in _names_in(heading) if name in known]
    if numbered := re.fullmatch(r"[VX](\d+)", heading):  # as R writes them
        spans += [numbered.span(1)] * (numbered[1] in known)
    if not spans:
        return None
    start, end = max(spans, key=lambda span: (span[1] - span[0], span[0]))
    return Frame(heading[:start], heading[end:])


@lru_cache(maxsize=1024)
def _names_in(heading: str) -> list[tuple[str, tuple[int, int]]]:
    """Return the key and the span of each run of words that could be a name."""
    words = [word.span() for word in re.finditer(r"[^\W_]+", heading)]
    return [
        (key(name), (start, end))
        for at, (start, _) in enumerate(words)
        for end in (*(end for _, end in words[at : at + _LONGEST_NAME]), len(heading))
        # A number within a question is more likely the end of its scale than someone's id.
        if (name := heading[start:end])
        and (end == len(heading) or (len(name) > 1 and not name.isdecimal()))
    ]


def _frames_of_questions(columns: Sequence[Column]) -> dict[Column, Frame]:
    frames = {}
    splits = {column: _splits(column.heading) for column in columns}
    uses = Counter(text for each in splits.values() for text in {parts[1] for parts in each})
    for column in columns:
        # A name may hold a dash of its own, so the question is what most headings share.
        parts = max(splits[column], key=lambda parts: uses[parts[1]], default=None)
        if parts and not is_place(parts[2]):
            closes = parts[1][-1] in "[("
            frames[column] = Frame(parts[1], parts[3] if closes else "")
        elif parts and len(column.values - {"0"}) < 2:  # a tick under "Clay [2nd choice]"
            name = parts[1].rstrip(" [(:：-–")
            frames[column] = Frame("", column.heading[len(name) :])
    return frames


def _splits(heading: str) -> list[re.Match[str]]:
    if len(heading) > _LONGEST_HEADING:
        return []
    ways = [_BRACKETS] if _BRACKETS.fullmatch(heading) else _SET_OFF
    return [parts for way in ways if (parts := way.fullmatch(heading))]


@lru_cache(maxsize=1024)
def is_place(text: str) -> bool:
    """Whether the text is a place in a list, such as "2nd" or "Choice 2", and not a name."""
    words = hints.spaced(text)
    rest = f" {hints.without_places(words)} "
    if not rest.strip():
        return hints.is_ordinal(words)
    return bool(hints.places_in(words)) and rest.count(" ") == 2 and hints.CHOICE.within(rest)
