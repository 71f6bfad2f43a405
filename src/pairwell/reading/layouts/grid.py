"""One row per person and one column per possible partner, holding ranks or scores."""

from collections import Counter
from collections.abc import Sequence

import numpy as np

from pairwell.model.errors import Problem
from pairwell.model.words import quoted
from pairwell.reading import hints
from pairwell.reading.files.cells import number_in
from pairwell.reading.layouts.answers import (
    HEADER,
    Answers,
    Context,
    Evidence,
    Grading,
    Guess,
    Mentions,
    titled,
    titles_of,
)
from pairwell.reading.layouts.grades import (
    AVOIDED,
    UNREADABLE,
    grades_of,
    is_graded,
    is_number,
    not_a_grade,
)
from pairwell.reading.layouts.grid_headings import (
    BARE,
    Frame,
    frames_around_known,
    frames_of_questions,
    is_place,
)
from pairwell.reading.layouts.people import people_in
from pairwell.reading.layouts.seats import seats_in
from pairwell.reading.layouts.sheet import Column
from pairwell.reading.spelling import key

Questions = dict[Frame, list[Column]]


def guess(context: Context) -> Guess | None:
    named = context.sheet.named(context.options.choice_columns)
    headed = [c for c in named or context.free if c.heading and c.kind != "time"]
    headed = [column for column in headed if not hints.TOTAL.are_all_of(column.words)]
    graded = [column for column in headed if is_graded(column)]
    if not any(column.filled for column in graded):
        return None
    questions, evidence = _about_known(context, headed, graded), Evidence.KNOWN_NAMES_IN_HEADINGS
    if questions and not any(frame == BARE or _asks(frame) for frame in questions):
        evidence = Evidence.KNOWN_NAMES_IN_SOME_GRID
    if not questions:
        questions, evidence = _whole_questions(headed, graded), Evidence.GRID_QUESTION
    if not questions:
        bare = [c for c in graded if not _is_extra(c) and not is_place(c.heading)]
        if len(bare) < 2 or _are_lists(context, BARE, bare):
            return None
        questions, evidence = {BARE: bare}, Evidence.BARE_NUMBERS
    return Guess(evidence, lambda: _read(context, questions))


def _answered(questions: Questions) -> Questions:
    return {frame: group for frame, group in questions.items() if any(c.filled for c in group)}


def _whole_questions(headed: list[Column], graded: list[Column]) -> Questions:
    """A column stays with its question if any cell is a grade, so that its faults are told."""
    frames, sure = _answered(frames_of_questions(graded)), set(graded)
    usable = [c for c in headed if c in sure or any(map(is_number, c.sample))]
    return {frame: group for frame, group in frames_of_questions(usable).items() if frame in frames}


def _about_known(context: Context, headed: list[Column], graded: list[Column]) -> Questions:
    questions, frames = {}, frames_around_known(graded, context.known)
    wordings = Counter(hints.spaced(frame.text) for frame in frames)
    for frame, sure in frames.items():
        span = range(sure[0].index, sure[-1].index)
        if frame == BARE:
            certain, numeric = set(sure), set(graded)
            group = [
                c
                for c in headed
                if c in certain
                or key(c.heading) in context.known
                or (c in numeric and not _is_extra(c) and (c.index in span or _is_like(c, sure)))
            ]
        else:
            group = [c for c in headed if frame.name_in(c.heading)]
        # One heading of a question may differ from the rest in its punctuation.
        is_grid = len(group) > 1 or frame == BARE or wordings[hints.spaced(frame.text)] > 1
        places = frame != BARE and is_place(group[0].heading)
        if is_grid and not places and not _are_lists(context, frame, group):
            questions[frame] = group
    return _answered(questions)


def _is_extra(column: Column) -> bool:
    """Whether a heading names something about the row's person, and not another person."""
    if hints.is_capacity(column.words) or hints.LOWER.are_all_of(column.words):
        return True
    vocabularies = hints.FACT, hints.ASIDE, hints.IDENTIFIER
    return (
        any(words.are_all_of(column.words) for words in vocabularies)
        or (column.kind == "empty" and column.says(hints.ASIDE, hints.AVOID))
        or hints.AVOID.within(column.words)
        or column.heading.endswith("?")
    )


def _is_like(column: Column, sure: Sequence[Column]) -> bool:
    """Whether a column beside the known ones is for someone who never answered."""
    numbers = [n for c in sure[:30] for n in map(number_in, c.sample) if n is not None]
    top = 2 * max(numbers, default=0) + 2
    words = {min(len(other.heading.split()), 2) for other in sure}
    in_range = not numbers or all((number_in(cell) or 0) <= top for cell in column.sample)
    return in_range and min(len(column.heading.split()), 2) in words and not column.says(hints.FACT)


def _are_lists(context: Context, frame: Frame, group: Sequence[Column]) -> bool:
    """Whether columns numbered 1, 2, 3 hold a first, second and third choice by id."""
    if [frame.name_in(c.heading) for c in group] != [str(n + 1) for n in range(len(group))]:
        return False
    corner = context.identity.name[0]
    if context.options.layout or context.options.best or corner.says(hints.RANKS, hints.SCORES):
        return False
    if frame.after or frame.before in ("V", "X") or hints.PLACE.within(hints.spaced(frame.text)):
        return False
    largest = 0.0
    for row in zip(*(column.cells[:100] for column in group), strict=True):
        ids = [number_in(cell) or 0 for cell in row]
        listed = [n for n in ids if n > 0]
        if (
            ids[: len(listed)] != listed
            or len(set(listed)) < len(listed)
            or any(n % 1 for n in ids)
        ):
            return False
        largest = max([largest, *listed])
    known = 2 * sum(c.hits(context.known) for c in group) > sum(len(c.sample) for c in group)
    return frame != BARE or (known and largest > len(group))


def _asks(frame: Frame) -> bool:
    words = hints.spaced(frame.text)
    wishes = hints.CHOICE.within(words) or hints.RANKS.within(words) or hints.SCORES.within(words)
    return wishes and not hints.ACQUAINTANCE.within(words)


def _asks_to_avoid(frame: Frame) -> bool:
    question = Column(0, frame.text, ())
    return question.says(hints.AVOID) or (
        question.says(hints.NEGATION) and not question.says(hints.RANKS, hints.SCORES)
    )


def _read(context: Context, questions: Questions) -> Answers:
    table, identity = context.sheet.table, context.identity
    avoiding = {
        f: group for f, group in questions.items() if len(questions) > 1 and _asks_to_avoid(f)
    }
    wanted = {f: group for f, group in questions.items() if f not in avoiding} or questions
    wanted = {f: group for f, group in wanted.items() if _asks(f)} or wanted
    names = {c: frame.name_in(c.heading) or "" for frame, group in wanted.items() for c in group}
    columns = list(names)

    summaries = _summary_rows(identity.labels)
    people = people_in(context.sheet, identity, columns, context.options, summaries)
    answers = Answers(table, people, "grid")
    answers.use("score", columns)
    answers.problems += _twice(context, names, several_questions=len(wanted) > 1)
    found = _mentions(answers, names)
    answers.choices = found.taking(np.flatnonzero(np.isfinite(found.score)))
    refused = [found.taking(np.flatnonzero(found.score == AVOIDED))]
    for frame, group in avoiding.items():
        answers.use("avoid", group)
        ticked = _mentions(answers, {c: frame.name_in(c.heading) or "" for c in group})
        refused.append(ticked.taking(np.flatnonzero(ticked.score)))
    answers.avoided = Mentions.joined(refused)
    where = np.array([column.index for column in columns], np.int32)
    nobody = np.full(len(where), HEADER, np.int32)
    answers.offered = Mentions(nobody, list(names.values()), np.zeros(len(where)), nobody, where)
    for row in summaries:
        _read_summary(answers, identity.labels[row], row, names)

    texts = [
        *(frame.text for frame in wanted),
        *(c.heading for c in identity.name if BARE in wanted),
    ]
    cells = list({cell for column in columns[:50] for cell in column.sample})
    answers.grading = Grading([*texts, *titles_of(table)], sorted(cells), BARE not in wanted)
    answers.how = (
        f"a grid with one row per chooser: names in {titled(table, identity.name)}, "
        f"numbers under {titled(table, columns)}"
    )
    return answers


def _twice(context: Context, names: dict[Column, str], several_questions: bool) -> list[Problem]:
    first: dict[str, Column] = {}
    twice = [c for c, name in names.items() if first.setdefault(key(name), c) is not c]
    way_out = (
        "Name the columns of the one question that counts with --choice-column."
        if several_questions
        else "If these are different people, make the names differ. If not, keep one column."
    )
    return [
        context.sheet.table.problem(f"{quoted(names[c])} has two columns. {way_out}", None, c.index)
        for c in twice[: 1 if several_questions else None]
    ]


def _mentions(answers: Answers, names: dict[Column, str]) -> Mentions:
    of_row, seen, parts = answers.people.of_row, dict[str, float](), []
    for column, name in names.items():
        grades = grades_of(column.cells, seen)
        answers.problems += [
            answers.table.problem(not_a_grade(column.cells[row]), row, column.index)
            for row in np.flatnonzero((grades == UNREADABLE) & (of_row >= 0)).tolist()
        ]
        rows = np.flatnonzero((grades < UNREADABLE) & (of_row >= 0)).astype(np.int32)
        where = np.full(len(rows), column.index, np.int32)
        parts.append(Mentions(of_row[rows], [name] * len(rows), grades[rows], rows, where))
    return Mentions.joined(parts)


def _summary_rows(labels: Sequence[str]) -> list[int]:
    """Find rows at the top or the foot that hold totals or capacities."""
    ends = sorted({*range(len(labels))[:2], *range(len(labels))[-3:]})
    kinds = hints.TOTAL, hints.CAPACITY
    return [row for row in ends if any(kind.is_label(labels[row]) for kind in kinds)]


def _read_summary(answers: Answers, label: str, row: int, names: dict[Column, str]) -> None:
    number = answers.table.numbers[row]
    if hints.TOTAL.is_label(label):
        answers.notes.append(f"Row {number} ({quoted(label)}) was set aside.")
        return
    answers.notes.append(f"Capacities were read from row {number}.")
    for column, name in names.items():
        seats = seats_in(answers.table, row, column.index, answers.problems)
        if seats is not None:
            answers.offered_capacities[name] = seats
