"""Outcomes that are refused whatever their score, each with the readings to try instead."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from pairwell.model.building.choices import Choices
from pairwell.model.graph import Bools
from pairwell.model.messages import Mention, Message
from pairwell.model.words import counted
from pairwell.reading import hints
from pairwell.reading.layouts.applying.answers import Answers
from pairwell.reading.layouts.sheet import Sheet
from pairwell.reading.questions import Doubt, Way
from pairwell.reading.spelling import Misspelt, key

NO_CHOICES = Message(
    "no choices were found. Give each person a row, with their name and then "
    "their choices, best first; or say which columns are which with ",
    Mention("name_column"),
    " and ",
    Mention("choice_columns"),
    ". For a matrix without names, use ",
    Mention("layout", "grid"),
    ".",
)
_SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "space": " "}
_FEWEST_CHOICES = 20  # among which, by chance, some should be returned
_MOST_CHOICES_CHECKED = 100_000


def nonsense_in(sheets: Sequence[Answers], choices: Choices, needs_choices: bool) -> list[Doubt]:
    found = [doubt for each in sheets for doubt in _glued_names(each)]
    found += [doubt for each in sheets for doubt in (*_names(each), *_strangers(each, sheets))]
    if all(each.reading.layout == "list" for each in sheets):
        found += _no_choices(sheets[0], needs_choices)
    elif needs_choices:
        found += _no_pair(sheets, choices)
    return [replace(doubt, is_nonsense=True) for doubt in found]


def reshapings(sheet: Sheet) -> list[Way]:
    """Return other ways to get at the rows of a sheet that makes no sense."""
    if not sheet.is_as_in_file or sheet.given("name"):
        return []
    ways: list[Way] = []
    cells = sheet.columns[0].sample[:5]
    for name, sign in _SEPARATORS.items():
        if not sheet.table.sheet and cells and all(cell.count(sign) > 1 for cell in cells):
            ways.append({"separator": name})
    if all(column.kind == "number" and not column.heading for column in sheet.answers):
        ways.append({"layout": "grid"})
    return [*ways, {"numbered_from": 1}]


def _other_ways(answers: Answers) -> list[Way]:
    """A change of shape comes first, as no reading of the present shape can be right if it is."""
    *shapes, numbering = reshapings(answers.reading.sheet) or [{}]
    rivals = [*answers.reading.rivals]
    return [*shapes, *rivals[:3], *filter(None, [numbering]), *rivals[3:]]


def _glued_names(answers: Answers) -> Iterator[Doubt]:
    """Find names that end in a choice, as when "Ann,4;2;3" is split at its semicolons."""
    reading, sheet = answers.reading, answers.reading.sheet
    is_told = sheet.given("name") or sheet.options.separator or not sheet.is_as_in_file
    if is_told or sheet.table.sheet or sheet.table.is_typed or reading.layout == "list":
        return
    first, *others = sheet.columns
    for name in ("comma", "semicolon", "tab") if first in reading.identity.name else ():
        parts = [cell.partition(_SEPARATORS[name]) for cell in first.sample]
        if not all(sign for _, sign, _ in parts):
            continue
        ends = [key(end) for _, _, end in parts]
        if 2 * sum(any(end in column.values for column in others) for end in ends) > len(ends):
            message = Message(
                f"the names in {sheet.titled([first])} end in what could be a choice. Say what "
                "parts a name from its choices with ",
                Mention("separator"),
                ", or keep the names whole with ",
                Mention("name_column"),
                ".",
            )
            ways: list[Way] = [{"separator": name}, {"name_column": sheet.spelt([first])}]
            yield sheet.doubt(message).offering(ways, slight=True)


def _names(answers: Answers) -> Iterator[Doubt]:
    reading, sheet = answers.reading, answers.reading.sheet
    names, own = sheet.titled(reading.identity.name), reading.identity.name[0]
    labels = [key(label) for label in reading.identity.shown if label]
    is_per_person = reading.layout != "ratings" and not reading.transposed
    is_told = bool(sheet.given("name")) or not sheet.is_as_in_file
    repeat = len(labels) > 3 and len(set(labels)) <= 0.7 * len(labels)
    faulty = {p.row for p in answers.faults if not isinstance(p, Misspelt)}
    ways = _other_ways(answers)
    if is_per_person and repeat and answers.faults and not (is_told or sheet.options.repeated):
        message = Message(
            f"the same names come again and again in {names}, so this is hardly a row "
            "per person. Say where the names are with ",
            Mention("name_column"),
            ", or use ",
            Mention("layout", "ratings"),
            ".",
        )
        yield sheet.doubt(message, *ways[:4], {"repeated": "last"}, *ways[4:])
    elif own.asks_for_choice and own.places and reading.layout == "choices" and not is_told:
        message = Message(
            f"the names would be those in {names}. Check ", Mention("name_column"), "."
        )
        yield sheet.doubt(message, *reshapings(sheet), *ways)
    elif len(faulty) >= max(2, 0.3 * sheet.table.height) and not (is_told or own.says(hints.NAME)):
        message = Message(
            f"with the names in {names} there are "
            f"{counted(len(answers.faults), 'fault')}, so that may be the wrong "
            "column. If it is right, name it with ",
            Mention("name_column"),
            " to see them.",
        )
        yield sheet.doubt(message).offering(ways, slight=True)


def _strangers(answers: Answers, sheets: Sequence[Answers]) -> Iterator[Doubt]:
    """Find a side of which the other side chooses nobody, or a list that lacks most choices."""
    sheet, rows = answers.reading.sheet, len(set(answers.people.of_row.tolist()) - {-1})
    others = [each for each in sheets if each.side != answers.side and each.choices.names]
    has_slips = any(
        isinstance(p, Misspelt) and p.candidates for each in sheets for p in each.faults
    )
    if not rows or answers.options.absent or has_slips:
        return
    for other in others:
        is_here = (other.chosen >= 0) & (other.chosen < rows)
        names = sheet.titled(answers.reading.identity.name)
        if not is_here.any():
            cause = f"the other side chooses none of the names in {names}, so none could be paired."
        elif answers.reading.layout == "list" and _lacks_most(other, is_here, rows):
            cause = f"most of what the other side chooses is not among the names in {names}."
        else:
            continue
        message = Message(
            f"{cause} Name the right column with ",
            Mention("name_column"),
            ", or with ",
            Mention("place_columns"),
            " each at which a place begins. To go on as it is, use ",
            Mention("absent", "keep"),
            ".",
        )
        spare = [c for c in answers.reading.unused if c.kind in ("text", "number")][:5]
        ways = [{"name_column": sheet.spelt([column])} for column in spare]
        theirs = [
            {"per_table": {other.reading.sheet.name: way}} for way in other.reading.rivals[1:3]
        ]
        yield sheet.doubt(message, *ways, *theirs, {"absent": "keep"})


def _lacks_most(choosers: Answers, is_listed: Bools, rows: int) -> bool:
    """Whether most of the choices are not on a list, on which others stand unchosen."""
    if is_listed.mean() >= 0.5:
        return False
    lacking = {choosers.choices.names[at] for at in np.flatnonzero(~is_listed).tolist()}
    return len(lacking) > 2 and len(set(choosers.chosen[is_listed].tolist())) < rows


def _no_choices(answers: Answers, are_needed: bool) -> Iterator[Doubt]:
    """A plain list of names will do for some goals, unless it is prose or a table of places."""
    reading, sheet, labels = answers.reading, answers.reading.sheet, answers.people.labels
    taken = sheet.taken()
    spare = [c for c in reading.unused if c in sheet.answers and c not in taken]
    is_prose = any(label[-1] in ".!?" and label.count(" ") > 3 for label in labels)
    is_unsplit = len(reshapings(sheet)) > 1 and sheet.table.width == 1 and not sheet.table.sheet
    is_unsplit &= any(
        cell.count(",") > 1 or cell.count(" ") > 3 for cell in sheet.columns[0].sample
    )
    only_numbers = bool(spare) and all(c.kind == "number" and c.variety == 1 for c in spare)
    only_numbers |= any(hints.is_capacity(c.words) for c in spare)  # these are the places
    is_enough = sheet.options.unlisted == "last" or not are_needed
    is_list = len(labels) > 1 and not (is_prose or is_unsplit or only_numbers or answers.faults)
    if sheet.options.layout != "list" and not (is_enough and is_list):
        plain = (
            Message(" For a plain list of names, use ", Mention("layout", "list"), ".")
            if is_enough
            else ""
        )
        ways = _other_ways(answers)
        yield sheet.doubt(
            NO_CHOICES + plain, *ways[:2], *[{"layout": "list"}][:is_enough], *ways[2:]
        )


def _no_pair(sheets: Sequence[Answers], choices: Choices) -> Iterator[Doubt]:
    """Find choices that lead to no pair: most are of oneself, or none is returned."""
    first = next(each for each in sheets if each.reading.layout != "list")
    sheet, (who, whom, _) = first.reading.sheet, choices.preferences
    if not 0 < len(who) < _MOST_CHOICES_CHECKED or any(each.faults for each in sheets):
        return
    ways = first.reading.rivals[1:4]
    if 2 * np.count_nonzero(who == whom) > len(who) and first.reading.layout != "grid":
        message = Message(
            f"under {sheet.titled(first.reading.choices)}, most people would choose "
            "themselves. Name the right columns with ",
            Mention("choice_columns"),
            ", or use ",
            Mention("two_sided", True),
            ".",
        )
        yield sheet.doubt(message, *ways, {"two_sided": True})
        return
    all_choose = choices.first_side is None or sum(bool(each.choices.names) for each in sheets) > 1
    n = np.int64(len(choices.names))
    is_telling = all_choose and len(who) >= _FEWEST_CHOICES and first.options.unlisted != "last"
    if is_telling and not np.isin(who * n + whom, (whom * n + who)[who != whom]).any():
        message = Message(
            "no choice is returned, so nobody could be paired. Name the right columns with ",
            Mention("choice_columns"),
            ", or allow any pair with ",
            Mention("unlisted", "last"),
            ".",
        )
        yield sheet.doubt(message, {"unlisted": "last"}, {"two_sided": True}, *ways)
