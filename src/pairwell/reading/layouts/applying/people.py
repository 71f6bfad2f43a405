"""From rows to people: which rows count, and who is meant by each spelling."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from pairwell.model.errors import Problem
from pairwell.model.graph import Ints
from pairwell.model.messages import Mention, Message
from pairwell.model.words import listing, quoted
from pairwell.reading import hints
from pairwell.reading.layouts.applying.times import latest
from pairwell.reading.layouts.reading import Identity, Reading
from pairwell.reading.layouts.sheet import Column, Sheet
from pairwell.reading.options import Options
from pairwell.reading.spelling import corrected, correction, key, near_misses, without_decimals

SEVERAL = -2  # in place of a person, for a spelling that fits more than one


@dataclass(frozen=True)
class Repeated(Problem):
    """Several rows for one name, which the option `repeated` can settle."""


@dataclass
class People:
    labels: list[str] = field(default_factory=list)
    by_key: dict[str, int] = field(default_factory=dict)
    shared: dict[str, dict[int, None]] = field(default_factory=lambda: defaultdict(dict))
    # For each row, whose answer it is, or -1 if it does not count.
    of_row: Ints = field(default_factory=lambda: np.empty(0, np.int32))
    notes: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)

    def add(self, label: str, spellings: Iterable[str] = ()) -> int:
        self.labels.append(without_decimals(label))
        person = len(self.labels) - 1
        for spelling in (label, *spellings):
            if spelling and (other := self.by_key.setdefault(key(spelling), person)) != person:
                self.share(spelling, other, person)
        return person

    def sharing(self, spelling: str) -> list[str]:
        """Return those whom a spelling that fits several could mean."""
        return [self.labels[person] for person in self.shared.get(key(spelling), ())]

    def share(self, spelling: str, *people: int) -> None:
        self.by_key[key(spelling)] = SEVERAL
        self.shared[key(spelling)] |= dict.fromkeys(p for p in people if p >= 0)

    def including(self, label: str) -> int:
        """Return the person of this name, who is added if there is none."""
        found = self.by_key.get(key(label))
        return self.add(label) if found is None else found


def people_in(reading: Reading, skipped: Iterable[int]) -> People:
    """Return one person per row, apart from rows that are not final answers."""
    sheet, identity = reading.sheet, reading.identity
    table, options = sheet.table, sheet.options
    people = People(of_row=np.full(table.height, -1, np.int32))
    labels = corrected(identity.labels, options.corrections)
    unfinished = {row for row, role in reading.rows.items() if role == "unfinished"}
    set_aside = (reading.rows.keys() - unfinished).union(skipped)
    if reading.rows or set_aside or not _add_all_at_once(people, labels, identity):
        _add_by_name(people, labels, reading, set_aside, unfinished)
    if table.width > 1:
        _question_remarks(sheet, identity, people, options)
    if people.shared:
        people.problems += _renamed(sheet, identity, labels, people, options)
    return people


def _add_all_at_once(people: People, labels: Sequence[str], identity: Identity) -> bool:
    """Add a person for each row, and return True, if no name or id is missing or comes twice."""
    by_key: dict[str, int] = {}
    spellings = [labels, *identity.other_spellings]
    for names in spellings:
        by_key.update(zip(map(key, names), range(len(labels)), strict=True))
    if "" in by_key or len(by_key) < len(spellings) * len(labels):
        return False
    people.labels = [without_decimals(name) if name[0].isdecimal() else name for name in labels]
    people.by_key = by_key
    people.of_row = np.arange(len(labels), dtype=np.int32)
    return True


def _add_by_name(
    people: People,
    labels: Sequence[str],
    reading: Reading,
    set_aside: set[int],
    unfinished: set[int],
) -> None:
    sheet, identity, answers = reading.sheet, reading.identity, reading.choices
    table, options = sheet.table, sheet.options
    rows_of = defaultdict(list)
    for row, label in enumerate(labels):
        if row in set_aside or (not label and (row in unfinished or identity.labels[row])):
            continue
        if label:
            rows_of[key(label)].append(row)
        elif any(column.cells[row] for column in answers):
            message = Message(
                "this answer has no name. Fill it in, or use ", Mention("skip_faulty_rows"), "."
            )
            people.problems.append(table.problem(message, row, identity.name[0].index))

    replaced, by_name_alone = [], False
    for rows in rows_of.values():
        for label, own in _persons(rows, labels, identity, answers, options):
            person = people.add(
                label, [each[row] for each in identity.other_spellings for row in own]
            )
            if label != labels[own[0]]:
                people.share(labels[own[0]], person)
            final = [row for row in own if row not in unfinished]
            if len(final) > 1:
                by_name_alone |= not (options.repeated or _share_an_id(final, identity))
                final = [_counted_row(final, sheet, identity, answers, options, people.problems)]
                replaced.append(f"{label} (row {table.numbers[final[0]]} counts)")
            people.of_row[final] = person
    if replaced:
        people.notes.append(
            f"An answer was replaced by another from the same person: {listing(replaced)}."
            + " Only the name shows this: if they are two people, make the names differ."
            * by_name_alone
        )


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

    if not _are_one_person(rows, sheet, identity, answers):
        cause = "If these are different people, make the names differ wherever they appear. If not,"
    elif last is None:
        cause = "The dates could be day or month first, so"
    else:
        return last
    numbers = listing([sheet.table.numbers[row] for row in rows])
    message = Message(
        f"{quoted(identity.labels[rows[0]])} is the name in rows {numbers}. "
        f"{cause} keep one row, or choose with ",
        Mention("repeated", "last"),
        " or ",
        Mention("repeated", "first"),
        ".",
    )
    problems.append(Repeated(**vars(sheet.table.problem(message, rows[1], identity.name[0].index))))
    return rows[-1]


def _values(column: Column, rows: list[int]) -> set[str]:
    return {key(column.cells[row]) for row in rows}


def _share_an_id(rows: list[int], identity: Identity) -> bool:
    ids = [c for c in identity.columns if c.kind == "email" or c not in identity.name]
    return any(len(values := _values(c, rows)) == 1 and "" not in values for c in ids)


def _are_one_person(
    rows: list[int], sheet: Sheet, identity: Identity, answers: Sequence[Column]
) -> bool:
    """Whether the rows of one name are the same answer, or one that was sent in again."""

    def differ(columns: Iterable[Column]) -> bool:
        return any(len(_values(c, rows) - {""}) > 1 for c in columns if c not in answers)

    if differ(identity.ids):
        return False
    if _share_an_id(rows, identity):
        return True
    if differ(c for c in sheet.columns if _describes_respondent(c)):
        return False
    if answers and all(len(_values(column, rows)) == 1 for column in sheet.answers):
        return True
    # Whoever chooses their own name may well mean the other person who has it.
    name = key(identity.labels[rows[0]])
    if any(name in _values(c, rows) for c in answers if c.kind == "text"):
        return False
    return sheet.clock is not None and len(_values(sheet.clock, rows) - {""}) == len(rows)


def _describes_respondent(column: Column) -> bool:
    is_personal = column.kind == "email" or column.says(hints.PERSONAL, hints.BIRTH)
    return is_personal and not column.asks_for_choice and not column.says(hints.AVOID)


def _question_remarks(sheet: Sheet, identity: Identity, people: People, options: Options) -> None:
    """Point out rows that hold only a phrase. It may be a long name, so it is never dropped."""
    table = sheet.table
    if sum(map(all, table.columns[:5])) > 1:
        return
    filled = sum((np.fromiter(map(bool, cells), bool) for cells in table.columns), np.int64(0))
    if 2 * np.count_nonzero(filled > 1) <= table.height:
        return
    usual = [identity.labels[row] for row in np.flatnonzero(filled > 1).tolist()]
    longest = max(len(label.split()) for label in usual)
    vouched = set(map(key, options.corrections))
    bare = np.flatnonzero((filled == 1) & (people.of_row >= 0)).tolist()
    # A title may be spelt like a name. Without a header, the only bare row could well be one.
    is_alone = table.heading_row is None and len(bare) == 1
    for row in bare:
        label = identity.labels[row]
        # "Late entries" is a phrase, and so may "Di de Wit" be among shorter names.
        words = label.split()
        is_phrase = (words[0][0].isupper() and words[-1].islower()) or (
            len(words) > longest and not all(word[0].isupper() for word in words)
        )
        others = (column for column in sheet.columns if column not in identity.name)
        is_vouched = key(label) in vouched or str(table.numbers[row]) in options.row_roles
        if not (is_phrase or is_alone) or is_vouched or any(key(label) in c.keys for c in others):
            continue
        if is_phrase and options.unlisted == "last":  # it would be given a partner
            message = Message(
                f"{quoted(label)} could be a remark, or someone without choices. Delete "
                "the row or, if it is a name, use ",
                correction(label, label),
                ".",
            )
            people.problems.append(table.problem(message, row, identity.name[0].index))
        else:
            people.notes.append(
                f"{quoted(label)} in row {table.numbers[row]} was taken for someone without "
                "choices. Delete the row if it is a remark."
            )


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
                    message = Message(
                        f"{quoted(name)} and {quoted(other)} both have {quoted(cell)}. If they are "
                        "one person, use ",
                        correction(name, other),
                        "; if not, ",
                        correction(name, name),
                        ".",
                    )
                    problems.append(sheet.table.problem(message, row, identity.name[0].index))
    return problems
