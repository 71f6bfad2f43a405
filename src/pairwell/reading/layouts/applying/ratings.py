"""One row per rating: who, whom, and a rank or a score."""

from collections import Counter, defaultdict

import numpy as np

from pairwell.model.graph import Floats
from pairwell.model.messages import Mention, Message
from pairwell.model.words import counted, listing, quoted
from pairwell.reading.layouts.applying.answers import Answers, Mentions
from pairwell.reading.layouts.applying.people import People, Repeated
from pairwell.reading.layouts.applying.times import latest
from pairwell.reading.layouts.grades import AVOIDED, UNREADABLE, grades_of, not_a_grade
from pairwell.reading.layouts.reading import Reading
from pairwell.reading.layouts.sheet import Column
from pairwell.reading.spelling import Misspelt, corrected, key, near_misses


def read(reading: Reading, skipped: set[int]) -> Answers:
    answers, whom = Answers(reading, People()), reading.choices[0]
    values = _values(answers)
    rows = np.array(_counted_rows(answers, values, skipped), np.int32)
    names = [whom.cells[row] for row in rows.tolist()]
    where = np.full(len(rows), whom.index, np.int32)
    found = Mentions(answers.people.of_row[rows], names, values[rows], rows, where)
    answers.choices = found.taking(np.flatnonzero(np.isfinite(found.score)))
    answers.avoided = found.taking(np.flatnonzero(found.score == AVOIDED))
    answers.offered = found.taking(np.flatnonzero(~(found.score > 0)))
    for column in reading.others.get("capacity", ()):
        _add_capacities(answers, column, rows.tolist())
    _refuse_misspelt_raters(answers)
    return answers


def _ends(answers: Answers) -> tuple[Column, Column]:
    return answers.reading.identity.name[0], answers.reading.choices[0]


def _refuse_misspelt_raters(answers: Answers) -> None:
    """Suspect a rater whom nobody rates, with one row where others have several."""
    people, options, (who, whom) = answers.people, answers.options, _ends(answers)
    counts = Counter(people.of_row[people.of_row >= 0].tolist())
    lone = {people.labels[person]: person for person, count in counts.items() if count == 1}
    if options.absent or 2 * len(lone) > len(counts):
        return
    real = whom.keys.union(map(key, options.corrections))
    suspects = [name for name in lone if key(name) not in real]
    others = [label for label in people.labels if label not in lone]
    for name, meant in near_misses(suspects, others).items():
        place = answers.table.problem("", int((people.of_row == lone[name]).argmax()), who.index)
        cause = f"{quoted(name)} is in this row only."
        answers.problems.append(Misspelt.of(name, meant, cause).at(place))


def _values(answers: Answers) -> Floats:
    reading, height = answers.reading, answers.table.height
    if not reading.has_grades:
        return np.arange(height, 0, -1.0) if reading.in_cell == "ranked" else np.ones(height)
    column = reading.choices[1]
    values = grades_of(column.cells, reading.words, {})
    for row in np.flatnonzero(values == UNREADABLE).tolist():
        answers.fault(not_a_grade(column.cells[row]), row, column)
    return values


def _counted_rows(answers: Answers, values: Floats, skipped: set[int]) -> list[int]:
    """Add the raters, and return one row for each pair."""
    sheet, people, (who, whom) = answers.reading.sheet, answers.people, _ends(answers)
    skipped = skipped.union(answers.reading.rows)
    people.of_row = np.full(sheet.table.height, -1, np.int32)
    first: dict[tuple[int, str], int] = {}
    repeats = defaultdict(list)
    raters = corrected(who.cells, sheet.options.corrections)
    for row, (rater, rated) in enumerate(zip(raters, whom.cells, strict=True)):
        if row in skipped:
            continue
        if rater:
            people.of_row[row] = person = people.including(rater)
        if rater and rated:
            if (earlier := first.setdefault((person, key(rated)), row)) != row:
                repeats[earlier].append(row)
        elif (rated and not who.cells[row]) or (
            rater and answers.reading.has_grades and values[row] > 0
        ):
            message = Message(
                "a name is missing. Fill it in, or use ", Mention("skip_faulty_rows"), "."
            )
            answers.fault(message, row, whom if rater else who)
    counts = {row: _counted_row(answers, [row, *later]) for row, later in repeats.items()}
    if counts:
        replaced = counted(sum(map(len, repeats.values())), "rating")
        answers.notes.append(f"Set aside: {replaced} of a pair that the same person rated again.")
    return [counts.get(row, row) for row in first.values()]


def _counted_row(answers: Answers, rows: list[int]) -> int:
    sheet, repeated, (who, whom) = answers.reading.sheet, answers.options.repeated, _ends(answers)
    row = latest(rows, sheet.clock, first=repeated == "first")
    differ = len({grade.cells[row] for grade in answers.reading.choices[1:] for row in rows}) > 1
    if differ and not repeated and (row is None or not sheet.clock):
        message = Message(
            f"{quoted(who.cells[rows[0]])} rates {quoted(whom.cells[rows[0]])} in rows "
            f"{listing([sheet.table.numbers[row] for row in rows])}. Keep one, or "
            "choose with ",
            Mention("repeated", "last"),
            " or ",
            Mention("repeated", "first"),
            ".",
        )
        answers.problems.append(Repeated(**vars(sheet.table.problem(message, rows[1], whom.index))))
    return rows[-1] if row is None else row if differ else rows[0]


def _add_capacities(answers: Answers, column: Column, rows: list[int]) -> None:
    """Read a capacity that each row repeats: that of the one rated, or else of the rater."""
    who, whom = _ends(answers)
    cells = {row: answers.seats_in(row, column) for row in rows if column.cells[row]}
    seats = {row: n for row, n in cells.items() if n is not None}
    for owner in (whom, who) if who.keys <= answers.reading.known else (who, whom):
        given = {(key(owner.cells[row]), n) for row, n in seats.items()}
        if len(dict(given)) == len(given):
            if owner is whom:
                answers.offered_capacities = dict(sorted(given))
            else:
                answers.capacities = {int(answers.people.of_row[r]): n for r, n in seats.items()}
            answers.notes.append(
                f"The capacities are those of {answers.reading.sheet.titled([owner])}."
            )
            return
    message = Message(
        "the capacity differs between rows of one name. Give a table with ",
        Mention("capacities"),
        ".",
    )
    answers.fault(message, None, column)
