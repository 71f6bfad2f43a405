"""Doubts about an outcome. They rest on the cells and on what was done, never on why it was."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from pairwell.model.building.choices import Choices
from pairwell.model.words import counted, quoted
from pairwell.reading import hints
from pairwell.reading.layouts.alternatives import Family, other_names, other_ways
from pairwell.reading.layouts.applying.answers import Answers
from pairwell.reading.layouts.audit_columns import column_doubts
from pairwell.reading.layouts.audit_limits import unused_limits
from pairwell.reading.layouts.sheet import Column
from pairwell.reading.questions import Doubt
from pairwell.reading.reader import Request
from pairwell.reading.spelling import GARBLED, Misspelt, key

NO_CHOICES = (
    "no choices were found. Give each person a row, with their name and then their choices, "
    "best first; or say which columns are which with --name-column and --choice-column. "
    "For a matrix without names, use --layout grid."
)


def audit(sheets: Sequence[Answers], choices: Choices, request: Request) -> list[Doubt]:
    """Return these and the guess's own doubts: first those on columns, as the rest may follow."""
    first = [doubt for each in sheets for doubt in _senseless(each)]
    if not any(each.reading.layout != "list" for each in sheets):
        first += _no_choices(sheets[0], request.needs_choices)
    found = [*request.doubts]
    # Places that would seat everyone have no need of a capacity.
    sizes = [choices.first_side or 0, len(choices.names) - (choices.first_side or 0)]
    for each in sheets:
        is_short = sizes[each.side] < sizes[1 - each.side] and not each.reading.transposed
        is_short &= len(sheets) > 1 and not (choices.capacities or request.capacities)
        if each.reading.sheet.is_as_in_file:
            found += [*_whose_names(each), *column_doubts(each), *_first_row(each)]
            found += unused_limits(each.reading, is_short)
        each.problems += _garbled(each)
    found += [doubt for each in sheets for doubt in _passed_by(each, sheets)]
    is_about_columns = {"layout", "name_column", "choice_columns", "header_row"}.intersection
    return first + sorted(found, key=lambda doubt: not any(map(is_about_columns, doubt.ways)))


def makes_no_sense(sheets: Sequence[Answers]) -> bool:
    return any(map(_has_many_faults, sheets)) or any(_is_passed_by(each, sheets) for each in sheets)


def _has_many_faults(answers: Answers) -> bool:
    rows = {problem.row for problem in answers.faults}
    return len(rows) >= max(2, 0.3 * answers.table.height) or _repeats_names(answers)


def _repeats_names(answers: Answers) -> bool:
    reading = answers.reading
    if reading.layout == "ratings" or answers.table.height < 4 or answers.options.repeated:
        return False
    labels = [*filter(None, reading.identity.labels)]
    return not reading.transposed and len(answers.people.labels) <= 0.7 * len(labels) >= len(
        set(labels)
    )


def _is_passed_by(answers: Answers, sheets: Sequence[Answers]) -> bool:
    """Whether the other side chooses, yet nobody who has a row here."""
    others = [each for each in sheets if each.side != answers.side and each.choices.names]
    own = answers.people.of_row.max(initial=-1)
    return (
        own >= 0
        and not answers.options.absent
        and any(not ((each.chosen >= 0) & (each.chosen <= own)).any() for each in others)
    )


def _senseless(answers: Answers) -> Iterator[Doubt]:
    reading, sheet = answers.reading, answers.reading.sheet
    names, is_told = sheet.titled(reading.identity.name), bool(sheet.given("name"))
    are_numbers = all(column.kind == "number" and not column.heading for column in sheet.answers)
    if are_numbers and (
        answers.faults or (reading.layout == "ratings" and Family(sheet.answers, True).is_ordered)
    ):
        message = "this holds only numbers. If it is a matrix without names, use --layout grid."
        if not (is_told or sheet.options.layout):
            yield replace(sheet.doubt(message, {"layout": "grid"}, slight=True), table="")
    if _repeats_names(answers) and not (is_told and sheet.options.layout):
        message = (
            f"the same names come again and again in {names}, so this is hardly a row per person. "
            "Say where the names are with --name-column, or use --layout ratings."
        )
        yield sheet.doubt(message, *other_ways(reading), slight=is_told or not answers.faults)
    elif _has_many_faults(answers) and not (is_told or _is_vouched_for(reading.identity.name[0])):
        message = (
            f"with the names in {names} there are {counted(len(answers.faults), 'fault')}, so "
            "that may be the wrong column. If it is right, name it with --name-column to see them."
        )
        yield sheet.doubt(message, *other_ways(reading), slight=True)


def _passed_by(answers: Answers, sheets: Sequence[Answers]) -> Iterator[Doubt]:
    reading, sheet = answers.reading, answers.reading.sheet
    names = sheet.titled(reading.identity.name)
    if _is_passed_by(answers, sheets) and not any(
        isinstance(p, Misspelt) and p.candidates for each in sheets for p in each.faults
    ):
        message = (
            f"none of the names in {names} is chosen by the other side, so none could be paired. "
            "Name the right column with --name-column, or with --place-column each at which a "
            "place begins. To go on as it is, use --absent keep."
        )
        spare = [c for c in reading.unused if c.kind in ("text", "number")][:5]
        yield sheet.doubt(message, *({"name_column": sheet.spelt([c])} for c in spare))


def _no_choices(answers: Answers, are_needed: bool) -> Iterator[Doubt]:
    """A plain list of names will do for some goals, unless the choices were only overlooked."""
    reading, sheet = answers.reading, answers.reading.sheet
    spare = [c for c in reading.unused if c in sheet.answers and c not in sheet.taken()]
    labels = answers.people.labels
    is_prose = any(label[-1] in ".!?" and label.count(" ") > 3 for label in labels)
    only_numbers = bool(spare) and all(c.kind == "number" and c.variety == 1 for c in spare)
    only_numbers |= any(hints.is_capacity(c.words) for c in spare)  # these are the places
    is_enough = sheet.options.unlisted == "last" or not are_needed
    if sheet.options.layout != "list":
        ways = [*other_ways(reading)]
        is_list = is_enough and len(labels) > 1 and not (is_prose or only_numbers or answers.faults)
        if is_list:
            yield from _first_of_list(answers)
            ways = [way for way in ways if "layout" not in way]
        else:
            texts = [c for c in spare if c.kind == "text" and not c.says(hints.FACT, hints.ASIDE)]
            ways += [{"choice_columns": sheet.spelt([column])} for column in texts[:3]]
        plain = " For a plain list of names, use --layout list." * is_enough
        yield sheet.doubt(NO_CHOICES + plain, *ways, slight=is_list)


def _first_of_list(answers: Answers) -> Iterator[Doubt]:
    """In a plain list, only the words in the first row tell a person from a heading."""
    sheet, row = answers.reading.sheet, answers.table.heading_row
    if sheet.options.header_row is not None:
        return
    first, words = answers.people.labels[0], (hints.CROWD, hints.UNIT, hints.FACT, hints.TIME)
    if row is None and " " not in first:
        answers.notes.append(
            f"{quoted(first)} takes part. If {quoted(first)} is a heading, use --header-row 1."
        )
    elif row and not any(_is_vouched_for(c) or c.says(*words) for c in sheet.columns):
        message = f"row {row} could be the headings, or the first person. Say with --header-row."
        yield sheet.doubt(message, {"header_row": 0}, {"header_row": row})


def _is_vouched_for(column: Column) -> bool:
    names = hints.NAME, hints.GIVEN_NAME, hints.PERSON, hints.PLACE, hints.IDENTIFIER, hints.CHOOSER
    return column.says(*names)


def _whose_names(answers: Answers) -> Iterator[Doubt]:
    """Doubt names that no heading vouches for, if another column has as good a claim."""
    reading, sheet = answers.reading, answers.reading.sheet
    own, *more = reading.identity.name
    if more or sheet.given("name") or not own.heading or reading.layout in ("ratings", "list"):
        return
    if own.asks_for_choice and own.places and reading.layout == "choices":
        message = f"the names would be those in {sheet.titled([own])}. Check --name-column."
        yield sheet.doubt(
            message, *({"name_column": sheet.spelt([c])} for c in other_names(reading))
        )
    if _is_vouched_for(own):
        return
    inside = {*answers.choices.names} & {*own.cells}
    selves = sum(a == b for c in reading.choices for a, b in zip(own.cells, c.cells, strict=True))
    is_place = own.kind == "text" and selves > 1 and 2 * len(inside) <= len(answers.people.labels)
    for column in other_names(reading):
        is_name = column.kind == "text" and all(c.istitle() and len(c) < 40 for c in column.sample)
        is_name &= not (
            inside or reading.known - reading.identity.keys or column.says(hints.FACT, hints.ASIDE)
        )
        is_half = column.index == own.index + 1 and not any(" " in c for c in own.sample)
        if (is_place and column.index < own.index) or (
            is_name and (is_half or column.index < own.index)
        ):
            each = (
                [[column], [own]] if column.index < own.index else [[own, column], [own], [column]]
            )
            message = (
                f"the names could be in {sheet.titled([own])} or in {sheet.titled([column])}. "
                "Say which with --name-column."
            )
            yield sheet.doubt(message, *({"name_column": sheet.spelt(c)} for c in each))
            return


def _first_row(answers: Answers) -> Iterator[Doubt]:
    """Doubt a first answer that has nothing in common with the others: it may be the header."""
    reading, table = answers.reading, answers.table
    if table.heading_row is not None or answers.options.header_row is not None or table.height < 4:
        return
    counts = Counter(answers.choices.names)
    first = [answers.choices.names[at] for at in np.flatnonzero(answers.choices.rows == 0).tolist()]
    alone = first and all(counts[name] == 1 and key(name) not in reading.known for name in first)
    if alone and 2 * len(counts) <= counts.total() and reading.identity.labels[0] not in counts:
        message = f"row {table.numbers[0]} could be the headings. Say with --header-row."
        yield reading.sheet.doubt(message, {"header_row": table.numbers[0]}, {"header_row": 0})


def _garbled(answers: Answers) -> Iterator[Misspelt]:
    """Find two names that differ only where one of them was saved in a wrong encoding."""
    names = dict.fromkeys([*answers.offered.names, *answers.choices.names])
    told = {*answers.options.corrections, *(getattr(p, "typed", "") for p in answers.problems)}
    garbled = [name for name in names if name not in told and GARBLED.search(name)]
    alike = defaultdict(list)
    for name in names if garbled else ():
        alike[_skeleton(name)].append(name)
    for name in garbled:
        others = [n for n in alike[_skeleton(name)] if n != name and not GARBLED.search(n)]
        found = answers.choices if name in answers.choices.names else answers.offered
        if others:
            cause = f"{quoted(name)} looks garbled."
            fault = Misspelt.of(name, others, cause, absent=False)
            yield fault.at(answers.problem_at(found, found.names.index(name), fault))


def _skeleton(name: str) -> str:
    return re.sub(r"[^ -~]+|\?+", "?", name.lower())
