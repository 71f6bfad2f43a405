"""One row per person and one column per possible partner, holding ranks or scores."""

from collections.abc import Sequence

import numpy as np

from pairwell.model.words import quoted
from pairwell.reading import hints
from pairwell.reading.layouts.applying.answers import HEADER, Answers, Mentions
from pairwell.reading.layouts.applying.people import people_in
from pairwell.reading.layouts.applying.seats import seats_in
from pairwell.reading.layouts.grades import AVOIDED, UNREADABLE, grades_of, not_a_grade
from pairwell.reading.layouts.reading import Reading
from pairwell.reading.layouts.sheet import Column
from pairwell.reading.spelling import key

_MINIMUM = hints.Words("minimum")


def read(reading: Reading, skipped: set[int]) -> Answers:
    labels = reading.identity.labels
    summaries = _summary_rows(labels)
    answers = Answers(reading, people_in(reading, skipped.union(summaries)))
    names = {column: reading.about[column] for column in reading.choices}
    first: dict[tuple[str, int], Column] = {}
    for (column, name), place in zip(
        names.items(), reading.places or [0] * len(names), strict=True
    ):
        if first.setdefault((key(name), place), column) is not column:
            way_out = (
                "If these are different people, make the names differ. If not, keep one column."
            )
            answers.fault(f"{quoted(name)} has two columns. {way_out}", None, column)
    found = _mentions(answers, names)
    if reading.places:
        place_of = np.zeros(reading.sheet.table.width)
        place_of[[column.index for column in names]] = reading.places
        found = found.taking(np.flatnonzero(found.score))
        ranks = place_of[found.columns] + 1 - min(reading.places)
        found = found._replace(score=np.where(found.score > 0, ranks, found.score))
    answers.choices = found.taking(np.flatnonzero(np.isfinite(found.score)))
    ticked = _mentions(answers, {c: name for c, name in reading.about.items() if c not in names})
    answers.avoided = Mentions.joined(
        [
            found.taking(np.flatnonzero(found.score == AVOIDED)),
            ticked.taking(np.flatnonzero(ticked.score)),
        ]
    )
    where = np.array([column.index for column in names], np.int32)
    nobody = np.full(len(where), HEADER, np.int32)
    answers.offered = Mentions(nobody, list(names.values()), np.zeros(len(where)), nobody, where)
    for row in summaries:
        _read_summary(answers, labels[row], row, names)
    return answers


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
    kinds = hints.TOTAL, hints.CAPACITY, _MINIMUM
    return [row for row in ends if any(kind.is_label(labels[row]) for kind in kinds)]


def _read_summary(answers: Answers, label: str, row: int, names: dict[Column, str]) -> None:
    number = answers.table.numbers[row]
    if hints.TOTAL.is_label(label):
        answers.notes.append(f"Row {number} ({quoted(label)}) was set aside.")
        return
    is_minimum = _MINIMUM.is_label(label)
    sizes = answers.offered_minimums if is_minimum else answers.offered_capacities
    answers.notes.append(
        f"{'Minimums' if is_minimum else 'Capacities'} were read from row {number}."
    )
    for column, name in names.items():
        if column.cells[row] or not is_minimum:
            title = "minimum" if is_minimum else "capacity"
            seats = seats_in(answers.table, row, column.index, answers.problems, title)
            if seats is not None:
                sizes[name] = seats
