"""One row per person and one column per possible partner, holding ranks or scores."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import chain

from pairwell.reading import hints
from pairwell.reading.files.cells import number_in
from pairwell.reading.layouts.grades import grade_in, is_graded, is_number
from pairwell.reading.layouts.guessing.context import Context, Evidence, Guess
from pairwell.reading.layouts.guessing.grid_headings import (
    BARE,
    Frame,
    frames_around_known,
    frames_of_questions,
    is_place,
)
from pairwell.reading.layouts.sheet import Column
from pairwell.reading.spelling import key

Questions = dict[Frame, list[Column]]


def guess(context: Context) -> Guess | None:
    sheet, named = context.sheet, context.sheet.given("choice")
    told = sheet.options.layout == "grid"
    headed = [*named, *filter(is_graded, sheet.given("avoid"))] if named else context.free
    headed = [c for c in headed if c.heading and c.kind != "time"]
    headed = [c for c in headed if named or not hints.TOTAL.are_all_of(c.words)]
    graded = [column for column in headed if is_graded(column)]
    questions, evidence = _about_known(context, headed, graded), Evidence.KNOWN_NAMES_IN_HEADINGS
    if questions and not any(frame == BARE or _asks(frame) for frame in questions):
        evidence = Evidence.KNOWN_NAMES_IN_SOME_GRID
    if not questions:
        questions, evidence = _whole_questions(headed, graded), Evidence.GRID_QUESTION
    if not questions:
        bare = [c for c in graded if not _is_extra(c) and not is_place(c.heading)]
        if told and (named or not bare):
            after = (c for c in context.free if c.index > context.identity.name[0].index)
            bare = named or [c for c in after if c.filled and is_graded(c)]
        if len(bare) < 2 - told or _are_lists(context, BARE, bare):
            return None
        questions, evidence = _answered({BARE: bare}), Evidence.BARE_NUMBERS
    return _guess(context, questions, evidence) if questions else None


def _guess(context: Context, questions: Questions, evidence: Evidence) -> Guess:
    sheet, named = context.sheet, context.sheet.given("choice")
    frames = {column: frame for frame, group in questions.items() for column in group}
    avoid = [c for c in sheet.given("avoid") if frames.get(c, BARE) != BARE]
    if not named and not all(map(_asks_to_avoid, questions)):
        avoid += [c for f, group in questions.items() if _asks_to_avoid(f) for c in group]
    rest = sorted(frames.keys() - avoid, key=lambda column: column.index)
    asking = set(filter(_asks, questions))
    columns = named or [column for column in rest if frames[column] in asking] or rest
    about = {
        c: frames.get(c, BARE).name_in(c.heading) or sheet.table.label(c.index)
        for c in (*columns, *avoid)
    }
    blocks = defaultdict(list)
    for column in columns:
        blocks[frames.get(column, BARE).words].append(column)
    places = _places_of_blocks(blocks, about)
    reading = context.reading(
        "grid",
        columns,
        places=[places[frames.get(c, BARE).words] for c in columns] if places else (),
        about=about,
        others={"avoid": [*dict.fromkeys(avoid)]},
    )
    is_sure = places and all(hints.CHOICE.within(w) or hints.is_ordinal(w) for w in blocks)
    # Where the survey branches, each has answered only one of the questions.
    answered = [
        {row for c in block for row, cell in enumerate(c.cells[:500]) if grade_in(cell) > 0}
        for block in blocks.values()
        if len(blocks) > 1
    ]
    if named or is_sure or len(set(chain(*answered))) == sum(map(len, answered)):
        return Guess(evidence, reading, is_asked=bool(asking))
    message = (
        f"{sheet.titled([block[0] for block in blocks.values()])} belong to different questions. "
        "Name the columns of the one question that counts with --choice-column."
    )
    alike: dict[frozenset[str], list[Column]] = defaultdict(list)
    for block in blocks.values():
        alike[frozenset(about[column] for column in block)] += block
    ticked = [group for group in alike.values() if _are_ticks(group)]
    each = [*sorted([*ticked, *blocks.values()], key=len, reverse=True), columns]
    ways = ({"choice_columns": sheet.spelt(block)} for block in each)
    return Guess(evidence, reading, [sheet.doubt(message, *ways)])


def _places_of_blocks(blocks: dict[str, list[Column]], about: dict[Column, str]) -> dict[str, int]:
    """Return each block's place, if the same names can be ticked once for each choice."""
    columns = [column for block in blocks.values() for column in block]
    if len(blocks) < 2 or len({key(about[column]) for column in columns}) == len(columns):
        return {}
    if not _are_ticks(columns):
        return {}
    readings = zip(*map(hints.places_in, blocks), strict=False)
    places = next((reading for reading in readings if len(set(reading)) == len(blocks)), ())
    return dict(zip(blocks, places, strict=False))


def _are_ticks(columns: Sequence[Column]) -> bool:
    return {grade for c in columns for grade in map(grade_in, set(c.sample)) if grade > 0} == {1}


def _answered(questions: Questions) -> Questions:
    return {frame: group for frame, group in questions.items() if any(c.filled for c in group)}


def _whole_questions(headed: list[Column], graded: list[Column]) -> Questions:
    """A column stays with its question if any cell is a grade, so that its faults are told."""
    frames, sure = _answered(frames_of_questions(graded)), set(graded)
    usable = [c for c in headed if c in sure or any(map(is_number, c.sample))]
    return {frame: group for frame, group in frames_of_questions(usable).items() if frame in frames}


def _about_known(context: Context, headed: list[Column], graded: list[Column]) -> Questions:
    questions, frames = {}, frames_around_known(graded, context.known)
    wordings = Counter(frame.words for frame in frames)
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
        is_grid = len(group) > 1 or frame == BARE or wordings[frame.words] > 1
        places = frame != BARE and is_place(group[0].heading)
        if is_grid and not places and not _are_lists(context, frame, group):
            questions[frame] = group
    return _answered(questions)


def _is_extra(column: Column) -> bool:
    """Whether a heading names something about the row's person, and not another person."""
    if hints.is_capacity(column.words) or hints.LOWER.are_all_of(column.words):
        return True
    vocabularies = hints.FACT, hints.ASIDE, hints.IDENTIFIER, hints.UNIT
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
    if (
        context.sheet.options.layout
        or context.sheet.options.best
        or corner.says(hints.RANKS, hints.SCORES)
    ):
        return False
    if frame.after or frame.before in ("V", "X") or hints.PLACE.within(frame.words):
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
    words = frame.words
    wishes = any(
        w.within(words) for w in (hints.CHOICE, hints.RANKS, hints.SCORES, hints.UNORDERED)
    )
    return wishes and not hints.ACQUAINTANCE.within(words)


def _asks_to_avoid(frame: Frame) -> bool:
    question = Column(0, frame.text, ())
    return question.says(hints.AVOID) or (
        question.says(hints.NEGATION) and not question.says(hints.RANKS, hints.SCORES)
    )
