"""One table's answers, in whichever layout its `Reading` says."""

from collections.abc import Iterator, Set

from pairwell.model.messages import Aside, Mention, Message
from pairwell.model.words import listing
from pairwell.reading.layouts.applying import choices, grid, ratings
from pairwell.reading.layouts.applying.answers import Answers, Mentions
from pairwell.reading.layouts.reading import ROW_NOTES, Reading
from pairwell.reading.layouts.sheet import Column

_LAYOUTS = {
    "choices": choices.read,
    "list": choices.read,
    "grid": grid.read,
    "ratings": ratings.read,
}
_ERRORS = frozenset(["#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!", "#SPILL!", "#ERROR!"])


def answers_of(reading: Reading, skipped: Set[int] = frozenset()) -> Answers:
    """Read the table but for the rows of these numbers. Ranks and scores are still as typed."""
    table, others = reading.sheet.table, reading.others
    rows = (
        {row for row, number in enumerate(table.numbers) if number in skipped} if skipped else set()
    )
    answers = _LAYOUTS[reading.layout](reading, rows)
    answers.notes[:0] = [*reading.sheet.notes, *reading.notes, *_row_notes(reading)]

    def named_in(role: str) -> list[Mentions]:
        columns = [column for column in others.get(role, ()) if column not in reading.about]
        return [choices.mentions(answers, [column], [0], ",", "tied") for column in columns]

    answers.avoided = Mentions.joined([answers.avoided, *named_in("avoid")])
    answers.together = Mentions.joined(named_in("together"))
    answers.friends = Mentions.joined(named_in("friend"))
    for column in others.get("capacity", ()) if reading.layout != "ratings" else ():
        _add_capacities(answers, column)
    for at, role in reading.roles.items():
        if role in ("name", "choice", "avoid") and not _ERRORS.isdisjoint(table.columns[at]):
            for row, cell in enumerate(table.columns[at]):
                if cell in _ERRORS:
                    cause = f"{cell} is a spreadsheet's error, not a name."
                    answers.fault(
                        f"{cause} Mend the formula, or type the name.",
                        row,
                        reading.sheet.columns[at],
                    )
    answers.problems = [problem for problem in answers.problems if problem.row not in skipped]
    return answers


def _row_notes(reading: Reading) -> Iterator[str]:
    for role, note in ROW_NOTES.items():
        rows = sorted(row for row, own in reading.rows.items() if own == role)
        if numbers := [reading.sheet.table.numbers[row] for row in rows]:
            way_back = (
                Aside(Mention("keep_unfinished"), " uses them") if role == "unfinished" else ""
            )
            where = f"{'rows' if len(numbers) > 1 else 'row'} {listing(numbers)}"
            yield Message(f"{note} {where}", way_back, ".")


def _add_capacities(answers: Answers, column: Column) -> None:
    blank = []
    for row, person in enumerate(answers.people.of_row.tolist() if column.filled else ()):
        if person < 0:
            continue
        if not column.cells[row] and answers.reading.layout != "list":
            blank.append(answers.people.labels[person])
        elif (seats := answers.seats_in(row, column)) is not None:
            answers.capacities[person] = seats
    if blank:
        answers.notes.append(f"No capacity is given for {listing(blank)}, so it is 1.")
