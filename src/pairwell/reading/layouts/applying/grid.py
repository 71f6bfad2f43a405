"""One row per person and one column per possible partner, holding ranks or scores."""

import numpy as np

from pairwell.model.words import quoted
from pairwell.reading.layouts.applying.answers import HEADER, Answers, Mentions
from pairwell.reading.layouts.applying.people import people_in
from pairwell.reading.layouts.grades import AVOIDED, UNREADABLE, grades_of, not_a_grade
from pairwell.reading.layouts.reading import Reading
from pairwell.reading.layouts.sheet import Column
from pairwell.reading.spelling import key


def read(reading: Reading, skipped: set[int]) -> Answers:
    answers = Answers(reading, people_in(reading, skipped))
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
    limits = {"capacity": answers.offered_capacities, "minimum": answers.offered_minimums}
    for row, role in reading.rows.items():
        for column, name in names.items() if role in limits else ():
            is_given = column.cells[row] or role == "capacity"
            if is_given and (seats := answers.seats_in(row, column, role)) is not None:
                limits[role][name] = seats
    return answers


def _mentions(answers: Answers, names: dict[Column, str]) -> Mentions:
    of_row, seen, parts = answers.people.of_row, dict[str, float](), []
    for column, name in names.items():
        grades = grades_of(column.cells, answers.reading.words, seen)
        answers.problems += [
            answers.table.problem(not_a_grade(column.cells[row]), row, column.index)
            for row in np.flatnonzero((grades == UNREADABLE) & (of_row >= 0)).tolist()
        ]
        rows = np.flatnonzero((grades < UNREADABLE) & (of_row >= 0)).astype(np.int32)
        where = np.full(len(rows), column.index, np.int32)
        parts.append(Mentions(of_row[rows], [name] * len(rows), grades[rows], rows, where))
    return Mentions.joined(parts)
