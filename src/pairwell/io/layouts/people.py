"""From rows to people: which rows count, and who is meant by each spelling."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from pairwell.errors import Problem
from pairwell.graph import Ints
from pairwell.io.cells import tidy
from pairwell.io.layouts.identity import Identity
from pairwell.io.layouts.sheet import Column, Sheet
from pairwell.io.layouts.survey_rows import footers, latest, set_aside
from pairwell.io.options import Options
from pairwell.io.spelling import key, near_misses, without_decimals
from pairwell.words import listing, quoted

SEVERAL = -2  # in place of a person, for a spelling that fits more than one


@dataclass
class People:
    labels: list[str] = field(default_factory=list)
    by_key: dict[str, int] = field(default_factory=dict)
    # For each row, whose answer it is, or -1 if it does not count.
    of_row: Ints = field(default_factory=lambda: np.empty(0, np.int32))
    notes: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def add(self, label: str, spellings: Iterable[str] = ()) -> int:
        self.labels.append(without_decimals(label))
        person = len(self.labels) - 1
        for spelling in (label, *spellings):
            if spelling and self.by_key.setdefault(name := key(spelling), person) != person:
                self.by_key[name] = SEVERAL
        return person

    def including(self, label: str) -> int:
        """Return the person of this name, who is added if there is none."""
        found = self.by_key.get(key(label))
        return self.add(label) if found is None else found


def corrected(names: Sequence[str], options: Options) -> Sequence[str]:
    if not options.corrections:
        return names
    meant = {key(tidy(typed)): tidy(name) for typed, name in options.corrections.items()}
    return [meant.get(key(name), name) for name in names]


def people_in(
    sheet: Sheet,
    identity: Identity,
    answers: Sequence[Column],
    options: Options,
    skipped: Iterable[int] = (),
) -> People:
    """Return one person per row, apart from rows that are not final answers."""
    table = sheet.table
    people = People(of_row=np.full(table.height, -1, np.int32))
    labels = corrected(identity.labels, options)
    previews, unfinished = set_aside(sheet, options, people.notes)
    previews.update(skipped, footers(sheet, people.notes))
    rows_of = defaultdict(list)
    for row, label in enumerate(labels):
        if row in previews or (not label and (row in unfinished or identity.labels[row])):
            continue
        if label:
            rows_of[key(label)].append(row)
        elif any(column.cells[row] for column in answers):
            message = "this answer has no name. Fill it in, or delete the row."
            people.problems.append(table.problem(message, row, identity.name[0].index))

    replaced = []
    for rows in rows_of.values():
        for label, own in _persons(rows, labels, identity, answers, options):
            person = people.add(
                label, [each[row] for each in identity.other_spellings for row in own]
            )
            if label != labels[own[0]]:
                people.by_key[key(labels[own[0]])] = SEVERAL
            final = [row for row in own if row not in unfinished]
            if len(final) > 1:
                final = [_counted_row(final, sheet, identity, answers, options, people.problems)]
                replaced.append(f"{label} (row {table.numbers[final[0]]} counts)")
            people.of_row[final] = person
    if replaced:
        people.notes.append(
            f"An answer was replaced by another from the same person: {listing(replaced)}."
        )
    people.problems += _renamed(sheet, identity, labels, people, options)
    return people


def _persons(
    rows: list[int],
    labels: Sequence[str],
    identity: Identity,
    answers: Sequence[Column],
    options: Options,
) -> list[tuple[str, list[int]]]:
    """Split the rows of one name into people, if an id tells them apart."""
    label = labels[rows[0]]
    if len(rows) == 1:
        return [(label, rows)]
    for column in identity.ids:
        # A person may have two addresses, so those decide only where choices refer to them.
        decides = any(c.hits(column.keys) for c in answers) or (
            column.kind != "email" and not options.repeated
        )
        rows_of = defaultdict(list)
        for row in rows:
            rows_of[key(column.cells[row])].append(row)
        if decides and len(rows_of) > 1 and "" not in rows_of:
            return [(f"{label} ({column.cells[own[0]]})", own) for own in rows_of.values()]
    return [(label, rows)]


def _counted_row(
    rows: list[int],
    sheet: Sheet,
    identity: Identity,
    answers: Sequence[Column],
    options: Options,
    problems: list[Problem],
) -> int:
    """Choose among the rows of one name, if it is clear that they are one person's."""
    last = latest(rows, sheet.clock, first=options.repeated == "first")
    if options.repeated:
        return last if last is not None else rows[0 if options.repeated == "first" else -1]

    def values(column: Column) -> set[str]:
        return {key(column.cells[row]) for row in rows}

    ids = [values(column) - {""} for column in identity.ids if column not in identity.name]
    identical = bool(answers) and all(len(values(column)) == 1 for column in sheet.answers)
    if any(len(each) > 1 for each in ids) or not (
        sheet.clock or any(ids) or identical or identity.name[0].kind == "email"
    ):
        cause = "If these are different people, make the names differ wherever they appear. If not,"
    elif last is None:
        cause = "The dates could be day or month first, so"
    else:
        return last
    numbers = listing([sheet.table.numbers[row] for row in rows])
    message = (
        f"{quoted(identity.labels[rows[0]])} is the name in rows {numbers}. {cause} "
        "keep one row, or choose with --repeated last or --repeated first."
    )
    problems.append(sheet.table.problem(message, rows[1], identity.name[0].index))
    return rows[-1]


def _renamed(
    sheet: Sheet, identity: Identity, labels: Sequence[str], people: People, options: Options
) -> list[Problem]:
    """Find those who answered twice from one address, and spelt their name in two ways."""
    problems = []
    for column in identity.ids:
        first_row: dict[str, int] = {}
        for row, cell in enumerate(column.cells if column not in identity.name else ()):
            if cell and people.of_row[row] >= 0 and people.by_key[key(cell)] == SEVERAL:
                name, other = labels[row], labels[first_row.setdefault(key(cell), row)]
                if name not in options.corrections and near_misses([name], [other]):
                    message = (
                        f"{quoted(name)} and {quoted(other)} both have {quoted(cell)}. If they are "
                        f"one person, use --correct {quoted(f'{name}={other}')}; "
                        f"if not, --correct {quoted(f'{name}={name}')}."
                    )
                    problems.append(sheet.table.problem(message, row, identity.name[0].index))
    return problems
