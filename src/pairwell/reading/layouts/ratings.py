"""One row per rating: who, whom, and a rank or a score."""

from collections import Counter, defaultdict
from itertools import product
from typing import NamedTuple

import numpy as np

from pairwell.model.graph import Floats
from pairwell.model.words import counted, listing, quoted
from pairwell.reading import hints
from pairwell.reading.layouts.answers import (
    Answers,
    Context,
    Evidence,
    Grading,
    Guess,
    Mentions,
    titled,
    titles_of,
)
from pairwell.reading.layouts.grades import AVOIDED, UNREADABLE, grades_of, is_graded, not_a_grade
from pairwell.reading.layouts.people import People
from pairwell.reading.layouts.seats import capacity_column, seats_in
from pairwell.reading.layouts.sheet import Column, Sheet
from pairwell.reading.layouts.survey_rows import footers, latest, set_aside
from pairwell.reading.options import Options
from pairwell.reading.spelling import Misspelt, corrected, key, near_misses

_WIDEST = 12
_SAMPLE = 500


class Rating(NamedTuple):
    who: Column
    whom: Column
    grades: list[Column]  # one, unless the sheet leaves it open


def guess(context: Context) -> Guess | None:
    rating = rating_columns(context.sheet, context.options)
    return rating and Guess(Evidence.ROW_PER_PAIR, lambda: _read(context, rating))


def rating_columns(sheet: Sheet, options: Options) -> Rating | None:
    """Find two columns that tell the rows apart only together, and the numbers beside them."""
    forced = options.layout == "ratings"
    if not forced and (options.layout or len(sheet.answers) > _WIDEST):
        return None
    columns, named = sheet.answers[:_WIDEST], sheet.named(options.choice_columns)
    hinted = [column for column in columns if _is_grade(column)]
    names = [c for c in columns if c not in hinted and (c.kind != "text" or not is_graded(c))]
    if len(names) == 1 and len(hinted) == 2:
        # Beside a column of ranks, the numbers under "Choice" are ids.
        names += [c for c in hinted if c.words == " choice "]
        hinted = [column for column in hinted if column not in names]
    pairs = product(sheet.named(options.name_column) or names, named[:1] or names)
    usable = [(a, b) for a, b in pairs if a is not b and (forced or _tell_apart(a, b))]
    if not usable:
        return None
    who, whom = max(usable, key=lambda pair: _merit(*pair))
    rest = [column for column in columns if column not in (who, whom)]
    grades = [c for c in rest if c in hinted] or [c for c in rest if _may_be_grade(c)]
    rating = Rating(who, whom, named[1:2] or grades)
    return rating if forced or _is_convincing(sheet, rating, rest, bool(hinted)) else None


def _may_be_grade(column: Column) -> bool:
    is_other = column.says(hints.FACT, hints.IDENTIFIER) or hints.is_capacity(column.words)
    return is_graded(column) and not is_other


def _is_grade(column: Column) -> bool:
    asks = column.says(hints.SCORES, hints.RANKS, hints.PRIORITY) and not column.says(hints.CHOSEN)
    return (
        asks
        and is_graded(column)
        and (not column.places or column.says(hints.SCORES) or len(column.words) > 20)
    )


def _tell_apart(who: Column, whom: Column) -> bool:
    pairs = [*zip(who.cells[:_SAMPLE], whom.cells[:_SAMPLE], strict=True)]
    filled = [pair for pair in pairs if all(pair)]
    return 10 * len(set(filled)) >= 7 * len(pairs) and 2 * sum(a == b for a, b in filled) <= len(
        filled
    )


def _merit(who: Column, whom: Column) -> tuple[float, ...]:
    hinted = (
        who.says(hints.CHOOSER)
        + whom.says(hints.CHOSEN)
        - who.says(hints.CHOSEN)
        - whom.says(hints.CHOOSER)
    )
    facts = who.says(hints.FACT, hints.ASIDE) + whom.says(hints.FACT, hints.ASIDE)
    texts = (who.kind == "text") + (whom.kind == "text")
    shared = who.kind != "number" and whom.hits(who.keys) > 0
    asked = whom.asks_for_choice - who.asks_for_choice
    return -facts, shared, hinted, texts, asked, -who.index, -whom.index


def _is_convincing(sheet: Sheet, rating: Rating, rest: list[Column], hinted: bool) -> bool:
    who, whom, grades = rating
    headings = [column.heading for column in sheet.answers[1:] if column.heading]
    if any(key(heading) in who.keys or heading.isdecimal() for heading in headings):
        return False  # a matrix
    if any(c.kind == "text" and 2 * c.hits(whom.keys | who.keys) > len(c.sample) for c in rest):
        return False  # a third column of names: these are choices
    if (whom.places and whom.heading) or whom.says(hints.FACT) or who.says(hints.FACT):
        return False
    if any(column.variety == 1 and column.says(hints.NAME) for column in rest):
        return False  # there is a row per person after all
    if who.says(hints.CHOOSER) and whom.says(hints.CHOSEN) and grades:
        return True
    repeated = who.variety <= 0.7 and len(who.cells) > 2
    if len(grades) != 1:
        only_pairs = not grades and len(sheet.columns) == 2 and who.variety <= 0.6
        return repeated and (only_pairs or (hinted and len(grades) == 2))
    shared = whom.hits(who.keys) > 0
    if repeated:
        return hinted or shared or whom.variety < 1
    # Hardly anyone rates twice, so there must be nothing else that the number could be for.
    is_rated = (shared and who.kind != "number") or whom.says(hints.PLACE)
    return (
        len(rest) == 1 and is_rated and (hinted or (who.variety < 1 and not whom.asks_for_choice))
    )


def _read(context: Context, rating: Rating) -> Answers:
    table, (who, whom, grades) = context.sheet.table, rating
    answers = Answers(table, People(), "ratings")
    answers.use("name", [who])
    answers.use("choice", [whom])
    answers.use("score", grades[:1])
    values = _values(context, answers, grades)
    rows = np.array(_counted_rows(context, answers, rating, values), np.int32)
    names = [whom.cells[row] for row in rows.tolist()]
    where = np.full(len(rows), whom.index, np.int32)
    found = Mentions(answers.people.of_row[rows], names, values[rows], rows, where)
    answers.choices = found.taking(np.flatnonzero(np.isfinite(found.score)))
    answers.avoided = found.taking(np.flatnonzero(found.score == AVOIDED))
    answers.offered = found.taking(np.flatnonzero(~(found.score > 0)))
    answers.how = f"one row per rating: {titled(table, [who])} rates {titled(table, [whom])}"
    if grades:
        answers.how += f" in {titled(table, grades[:1])}"
        answers.grading = Grading([grades[0].heading, *titles_of(table)], grades[0].sample, True)
    _add_capacities(context, answers, rating, rows.tolist())
    _refuse_misspelt_raters(context, answers, rating)
    return answers


def _refuse_misspelt_raters(context: Context, answers: Answers, rating: Rating) -> None:
    """Suspect a rater whom nobody rates, with one row where others have several."""
    people, options = answers.people, context.options
    counts = Counter(people.of_row[people.of_row >= 0].tolist())
    lone = {people.labels[person]: person for person, count in counts.items() if count == 1}
    if options.absent or 2 * len(lone) > len(counts):
        return
    real = rating.whom.keys.union(map(key, options.corrections))
    suspects = [name for name in lone if key(name) not in real]
    others = [label for label in people.labels if label not in lone]
    for name, meant in near_misses(suspects, others).items():
        message = (
            f"{quoted(name)} is in this row only. Did you mean {quoted(meant)}? Correct the cell, "
            f"or use --correct {quoted(f'{name}={meant}')}. "
            "If this is someone else, use --absent keep."
        )
        row = int((people.of_row == lone[name]).argmax())
        place = answers.table.problem(message, row, rating.who.index)
        answers.problems.append(Misspelt(**vars(place), typed=name, meant=meant))


def _values(context: Context, answers: Answers, grades: list[Column]) -> Floats:
    table, order = answers.table, context.options.in_cell
    if len(grades) > 1:
        message = (
            f"both {titled(table, grades[:2])} could hold the rating. Give --choice-column twice: "
            "for who is rated, then for the rating. If each is one side's, head the columns "
            "a, b, score_a and score_b."
        )
        answers.problems.append(table.problem(message))
    if not grades:
        if order is None:
            message = (
                "the rows say who chose whom, but give no rank or score. Use --in-cell ranked if "
                "each person's rows run best first, or --in-cell tied."
            )
            answers.problems.append(table.problem(message))
        return np.arange(table.height, 0, -1.0) if order == "ranked" else np.ones(table.height)
    values = grades_of(grades[0].cells, {})
    answers.problems += [
        table.problem(not_a_grade(grades[0].cells[row]), row, grades[0].index)
        for row in np.flatnonzero(values == UNREADABLE).tolist()
    ]
    return values


def _counted_rows(context: Context, answers: Answers, rating: Rating, values: Floats) -> list[int]:
    """Add the raters, and return one row for each pair."""
    sheet, options, people = context.sheet, context.options, answers.people
    skipped = footers(sheet, answers.notes).union(*set_aside(sheet, options, answers.notes))
    people.of_row = np.full(sheet.table.height, -1, np.int32)
    first: dict[tuple[int, str], int] = {}
    repeats = defaultdict(list)
    for row, (rater, rated) in enumerate(
        zip(corrected(rating.who.cells, options.corrections), rating.whom.cells, strict=True)
    ):
        if row in skipped:
            continue
        if rater:
            people.of_row[row] = person = people.including(rater)
        if rater and rated:
            if (earlier := first.setdefault((person, key(rated)), row)) != row:
                repeats[earlier].append(row)
        elif (rated and not rating.who.cells[row]) or (rater and rating.grades and values[row] > 0):
            column = rating.whom if rater else rating.who
            message = "a name is missing. Fill it in, or delete the row."
            answers.problems.append(sheet.table.problem(message, row, column.index))
    counts = {
        row: _counted_row(context, answers, rating, [row, *later]) for row, later in repeats.items()
    }
    if counts:
        replaced = counted(sum(map(len, repeats.values())), "rating")
        answers.notes.append(f"Set aside: {replaced} of a pair that the same person rated again.")
    return [counts.get(row, row) for row in first.values()]


def _counted_row(context: Context, answers: Answers, rating: Rating, rows: list[int]) -> int:
    sheet, repeated = context.sheet, context.options.repeated
    row = latest(rows, sheet.clock, first=repeated == "first")
    differ = len({grade.cells[row] for grade in rating.grades[:1] for row in rows}) > 1
    if differ and not repeated and (row is None or not sheet.clock):
        message = (
            f"{quoted(rating.who.cells[rows[0]])} rates {quoted(rating.whom.cells[rows[0]])} "
            f"in rows {listing([sheet.table.numbers[row] for row in rows])}. Keep one, or choose "
            "with --repeated last or --repeated first."
        )
        answers.problems.append(sheet.table.problem(message, rows[1], rating.whom.index))
    return rows[-1] if row is None else row if differ else rows[0]


def _add_capacities(context: Context, answers: Answers, rating: Rating, rows: list[int]) -> None:
    """Read a capacity that each row repeats: that of the one rated, or else of the rater."""
    free = [column for column in context.sheet.columns if column.index not in answers.roles]
    column = capacity_column(context.sheet, free, context.options, is_list=False)
    if column is None:
        return
    answers.use("capacity", [column])
    seats = {
        row: seats_in(answers.table, row, column.index, answers.problems)
        for row in rows
        if column.cells[row]
    }
    for owner in (rating.whom, rating.who) if context.alone else (rating.who, rating.whom):
        given = {(key(owner.cells[row]), n) for row, n in seats.items() if n is not None}
        if len(dict(given)) == len(given):
            if owner is rating.whom:
                answers.offered_capacities = dict(sorted(given))
            else:
                answers.capacities = {
                    int(answers.people.of_row[row]): n for row, n in seats.items() if n is not None
                }
            answers.how += f"; the capacity of {titled(answers.table, [owner])}"
            answers.how += f" in {titled(answers.table, [column])}"
            return
    message = "the capacity differs between rows of one name. Give a table with --capacities."
    answers.problems.append(answers.table.problem(message, None, column.index))
