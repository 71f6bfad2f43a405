"""One row per person, with their choices by name: one per column, or several in a cell."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from itertools import count
from operator import itemgetter

import numpy as np
from numpy.typing import NDArray

from pairwell.model.graph import Floats, Ints, ranges
from pairwell.reading.layouts.answers import Answers, Context, Evidence, Guess, Mentions, titled
from pairwell.reading.layouts.cell_lists import names_in, order_in_cell, splits_at_commas
from pairwell.reading.layouts.choice_columns import (
    Found,
    avoid_columns,
    choice_columns,
    ranks_of,
    rival_columns,
)
from pairwell.reading.layouts.people import people_in
from pairwell.reading.layouts.sheet import Column
from pairwell.reading.spelling import key


def guess(context: Context) -> Guess | None:
    found = choice_columns(context)
    if not found.choices:
        # Where any pair is allowed, it is enough to say whom to avoid.
        only_avoids = (
            context.options.unlisted == "last" and context.alone and avoid_columns(context)
        )
        return Guess(Evidence.SHARED_VALUES, lambda: _read(context, found)) if only_avoids else None
    text = any(column.kind != "number" for column in found.choices)
    if any(column.hits(context.known) for column in found.choices):
        evidence = Evidence.KNOWN_NAMES_IN_CELLS if text else Evidence.KNOWN_NUMBERS
    elif any(column.asks_for_choice for column in found.choices):
        evidence = Evidence.TEXT_UNDER_QUESTIONS if text else Evidence.NUMBERS_UNDER_QUESTIONS
    else:
        evidence = Evidence.SHARED_VALUES
    return Guess(evidence, lambda: _read(context, found))


def _read(context: Context, found: Found) -> Answers:
    sheet, options = context.sheet, context.options
    columns, unclear, aside = found
    people = people_in(sheet, context.identity, columns, options)
    answers = Answers(sheet.table, people, "choices")
    for column in unclear:
        message = (
            "this column holds names too, but its heading does not say what for. Name the columns "
            "of choices with --choice-column, best first, and any others with --avoid-column."
        )
        answers.problems.append(sheet.table.problem(message, None, column.index))
    if aside:
        answers.notes.append(
            f"The names under {titled(sheet.table, aside)} were not taken as choices."
        )

    ranks = list(range(len(columns))) if options.choice_columns else ranks_of(columns)
    if rivals := rival_columns(columns, ranks):
        message = (
            f"{titled(sheet.table, rivals)} belong to two lists of choices. Name the columns of "
            "the one that counts with --choice-column, best first."
        )
        answers.problems.append(sheet.table.problem(message))
    is_whole_list = len(columns) == 1 and not sheet.table.is_typed
    order = options.in_cell or (order_in_cell(columns[0]) if is_whole_list else "tied")
    answers.choices, several = _mentions(context, answers, columns, ranks, order)
    best_first = [
        column for _, column in sorted(zip(ranks, columns, strict=True), key=lambda x: x[0])
    ]
    answers.use("choice", best_first)
    is_unnumbered = len(columns) > 1 and all(c.heading and not c.places for c in columns)
    by_position = is_unnumbered and not options.choice_columns and best_first == columns
    how = "in order, best first" if order == "ranked" else "tied"
    answers.how = (
        f"one row per person: names in {titled(sheet.table, context.identity.name)}, "
        + (f"choices in {titled(sheet.table, best_first)}" if columns else "no choices")
        + (", best first" if len(columns) > 1 else "")
        + (" (from left to right: --choice-column changes that)" if by_position else "")
        + (f"; names in one cell are {how} (--in-cell)" if several else "")
    )
    return answers


def add_avoided(context: Context, answers: Answers) -> None:
    """Read the Avoid columns, which can stand beside any layout with one row per person."""
    columns = [column for column in avoid_columns(context) if column.index not in answers.roles]
    if columns:
        answers.use("avoid", columns)
        found = [_mentions(context, answers, [column], [0], "tied")[0] for column in columns]
        answers.avoided = Mentions.joined([answers.avoided, *found])
        answers.how += f"; people to avoid in {titled(context.sheet.table, columns)}"


def _mentions(
    context: Context, answers: Answers, columns: list[Column], ranks: Sequence[int], order: str
) -> tuple[Mentions, bool]:
    """Return the choices, and whether any cell held several."""
    is_known = _recogniser(context)
    commas = splits_at_commas(columns, is_known)
    rows = np.flatnonzero(answers.people.of_row >= 0).astype(np.int32)
    # Each different cell is split once. The rest is array work, which stays fast on long sheets.
    code_of: defaultdict[str, int] = defaultdict(count().__next__)
    codes = [np.fromiter(map(code_of.__getitem__, c.cells), np.int32)[rows] for c in columns]
    names, places, sizes = _split(code_of, lambda cell: names_in(cell, is_known, commas), order)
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
    several = bool(sizes.max(initial=0) > 1)
    return found._replace(score=found.score.max(initial=0) + 1 - found.score), several


def _recogniser(context: Context) -> Callable[[str], bool]:
    corrections = {key(typed) for typed in context.options.corrections}
    return lambda text: (name := key(text)) in context.known or name in corrections


def _split(
    cells: Iterable[str], groups_in: Callable[[str], list[list[str]]], order: str
) -> tuple[NDArray[np.object_], Floats, Ints]:
    """Return all the cells' names, the place of each in its cell, and how many each cell has."""
    names: list[str] = []
    places: list[int] = []
    sizes = []
    for cell in cells:
        groups, before = groups_in(cell) if cell else [], len(names)
        for place, group in enumerate(groups):
            names += group
            if order == "tied":
                places += [0] * len(group)
            else:
                places += range(len(group)) if len(groups) == 1 else [place] * len(group)
        sizes.append(len(names) - before)
    return np.array(names, object), np.array(places, np.float64), np.array(sizes, np.int32)
