"""Whether columns hold the names: they tell the rows apart, come early, and are referred to."""

from collections import Counter
from collections.abc import Sequence

from pairwell.reading import hints
from pairwell.reading.decisions import Terms
from pairwell.reading.layouts.context import Context
from pairwell.reading.layouts.proposing.names import (
    asks_about_others,
    is_family_name,
    is_given_name,
)
from pairwell.reading.layouts.sheet import Column, Sheet
from pairwell.reading.spelling import key

APART = "names tell the rows apart"
SERIES = "the names are one of a series"
_LONGEST_NAME = 45


def name_terms(context: Context) -> Terms:
    sheet, identity = context.sheet, context.identity
    name, first = identity.name, min(identity.name, key=lambda column: column.index)
    labels = [key(label) for label in identity.shown if label]
    if not labels:
        return {"the names are missing": -10}
    chosen = context.elsewhere.chosen
    referred = sum(label in chosen for label in labels) / len(labels)
    if first.says(hints.NAME):  # choices may give its code
        referred = max([referred, *(column.share(chosen) for column in identity.ids)])
    series = Counter(column.stem for column in sheet.answers if column.places)
    texts = [column for column in sheet.answers if column.kind == "text"]
    are_grades = first.is_graded and not _may_be_id(first)
    are_lists = sum(len(names) > 2 for names in first.lists) > len(labels) / 3
    terms = {
        APART: apart(labels),
        "names are missing": -4 * (1 - len(labels) / len(first.shown)),
        "the names are words": {"text": 1, "email": 0.25}.get(first.kind, 0),
        "the names are grades": -2 * are_grades,
        "the names are sentences": -2 * (sum(map(len, labels)) > _LONGEST_NAME * len(labels)),
        "the names are lists": -2 * are_lists,
        "the names come first": (0.75 if first.heading else 2) * (first in sheet.answers[:1]),
        "the names are the first words": 0.75 * (first in texts[:1]),
        "another table mentions the names": min(6 * referred, 1.5 if are_grades else 3),
        "the names head the columns": 2 * (len(first.values & sheet.heading_keys) > 1),
        SERIES: -2.5 * any(c.places and series[c.stem] > 1 for c in name),
        "the heading asks for a name": _heading(first) if len(name) == 1 else 0,
        "the heading asks for something else": -3 * any(map(_asks_for_other, name)),
    }
    return terms | (_pair_terms(sheet, name, labels) if len(name) == 2 else {})


def apart(labels: Sequence[object]) -> float:
    """A few may answer twice, but a column in which most values repeat holds no names."""
    repeated = 1 - len(set(labels)) / max(len(labels), 1)
    return -4 * repeated - 8 * max(repeated - 0.3, 0)


def _heading(column: Column) -> float:
    if column.says(hints.NAME, hints.GIVEN_NAME, hints.FAMILY_NAME):
        return 2.5 if column.kind == "text" else 1.5
    if column.says(hints.PERSON, hints.CHOOSER, hints.PLACE):
        return 1
    return 0.75 * column.says(hints.IDENTIFIER)


def _may_be_id(column: Column) -> bool:
    return column.variety > 0.9 or column.says(hints.IDENTIFIER, hints.PERSON, hints.CHOOSER)


def _asks_for_other(column: Column) -> bool:
    if column.index == 0 and hints.RANKS.is_label(column.question):
        return False  # the corner of a matrix
    is_vouched = column.says(hints.NAME, hints.IDENTIFIER) and not column.says(hints.ASIDE)
    return asks_about_others(column) or (column.is_beside_the_point and not is_vouched)


def _pair_terms(sheet: Sheet, name: Sequence[Column], labels: Sequence[str]) -> Terms:
    parts = [is_given_name(c) or is_family_name(c) for c in name]
    is_headed = any(parts) and all(
        p or c.says(hints.NAME) for p, c in zip(parts, name, strict=True)
    )
    is_headed &= not any(" full " in c.words or " and " in c.words for c in name)
    is_worded = all(map(_holds_single_names, name))
    is_worded &= len(sheet.answers) > 2 and not any(
        own.share(other.values) > 0.25
        for own in name
        for other in sheet.answers[:30]
        if other is not own
    )
    full = frozenset(labels)
    spelt_out = any(c.share(full) > 0.3 for c in sheet.answers[:60] if c not in name)
    addresses = [column for column in sheet.answers[:30] if column.kind == "email"][:1]
    initials = [
        address[0].lower() == own[0].lower()
        for column in addresses
        for address, own in zip(column.shown, name[0].shown, strict=True)
        if address and own
    ]
    return {
        "the headings ask for two parts of a name": 3.5 if is_headed else -3,
        "both hold one name each": 3.5 * (is_worded and not is_headed),
        "other cells give both parts": 2 * spelt_out,
        "the parts are swapped": -0.25 * (not is_headed and name[0].index > name[1].index),
        "addresses begin with the first part": 0.5 * (sum(initials) > 0.8 * len(initials)),
    }


def _holds_single_names(column: Column) -> bool:
    """Whether the cells are mostly one capitalised word, and the heading is not understood."""
    single = sum(cell.replace("-", "").isalpha() and not cell.islower() for cell in column.sample)
    is_understood = column.says(hints.NAME, hints.PERSON, hints.PLACE, hints.UNIT) or column.places
    return single > 0.7 * len(column.sample) and column.variety > 0.7 and not is_understood
