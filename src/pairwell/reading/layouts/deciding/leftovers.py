"""Questions about unused columns that could be a limit, a slot, an eligibility or a friend."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from pairwell.model.messages import Mention, Message
from pairwell.reading import hints
from pairwell.reading.decisions import Candidate, Judge, Terms
from pairwell.reading.layouts.deciding.columns import is_yes_or_no
from pairwell.reading.layouts.reading import Reading
from pairwell.reading.layouts.sheet import Column
from pairwell.reading.questions import Way

_LARGEST_LIMIT = 999
_OF_IGNORING = 0.9  # the score of having no meaning
_MOST_SLOTS = 12
_RANGE = re.compile(r"(\d{1,3}) ?[-–] ?(\d{1,3})")

Meaning = Candidate[Sequence[Column]]


def ask_about_places(
    reading: Reading, people: Sequence[Reading], judge: Judge, *, knows_rules: bool
) -> None:
    """`people` are the other side's tables. Rules are offered only if no more can follow."""
    sheet, taken = reading.sheet, reading.sheet.taken()
    spare = [c for c in reading.unused if c in sheet.answers and c not in taken][:50]
    meanings = [each for column in spare for each in _limits(column, reading)]
    if knows_rules:
        meanings += [*_slots(spare, reading), *_eligibilities(spare, people)]
    else:  # a column that is likelier something else may be meant for a rule to come
        meanings = [meaning for meaning in meanings if meaning.score > _OF_IGNORING]
    if not meanings:
        return
    meanings.sort(key=lambda meaning: -meaning.score)
    columns = [column for column in spare if any(column in each.value for each in meanings)]
    # Each doubtful column gets its turn before any has a second.
    firsts = [next(each for each in meanings if column in each.value) for column in columns]
    meanings.sort(key=lambda meaning: meaning not in firsts)
    message = Message(
        f"{sheet.titled(columns)} would not be used, but could say how many a place takes, "
        "when it runs or who may join it. Say what it is, or use ",
        Mention("ignore_columns"),
        ".",
    )
    _ask(reading, message, columns, meanings, judge)


def ask_about_friends(reading: Reading, judge: Judge) -> None:
    """Beside the choices of places, a column may name other people."""
    sheet, own = reading.sheet, reading.identity.keys
    taken, labels = sheet.taken(), [label.lower() for label in reading.identity.shown]
    columns = [
        column
        for column in reading.unused
        if column.kind == "text" and column not in taken and not column.is_beside_the_point
        if column.share(own) > 0.3 and column.heading
        if 2 * sum(map(str.__eq__, column.said, labels)) < len(column.sample)
    ]
    if not columns or sheet.given("choice"):
        return
    names = sheet.spelt(columns)
    meanings = [
        Candidate(columns, {"friend_columns": names}, {"it names these same people": 2}),
        Candidate(columns, {"together_columns": names}, {"it names these same people": 1}),
    ]
    message = Message(
        f"{sheet.titled(columns)} names other people, but would not be used. Say "
        "whether they are friends, who are placed together if possible, or must be "
        "together, or use ",
        Mention("ignore_columns"),
        ".",
    )
    _ask(reading, message, columns, meanings, judge)


def _ask(
    reading: Reading,
    message: str,
    columns: Sequence[Column],
    meanings: Sequence[Candidate[Any]],
    judge: Judge,
) -> None:
    sheet = reading.sheet
    ignoring: Way = {"ignore_columns": [*sheet.options.ignore_columns, *sheet.spelt(columns)]}
    ways = [meaning.way for meaning in meanings]
    ways.insert(min(sum(meaning.score > _OF_IGNORING for meaning in meanings), 2), ignoring)
    judge.record("unused columns", sheet.doubt(message, *ways), meanings)


def _is_count(column: Column) -> bool:
    """Whether it holds small whole numbers, or answers such as "2 or 3"."""
    numbers = [cell for cell in column.sample if cell.isdecimal()]
    is_small = all(len(cell) <= len(str(_LARGEST_LIMIT)) for cell in numbers)
    return is_small and 3 * len(numbers) >= 2 * len(column.sample) and column.values != {"0"}


def _limits(column: Column, reading: Reading) -> Iterator[Meaning]:
    sheet, others = reading.sheet, reading.others
    numbers = [int(cell) for cell in column.sample if cell.isdecimal()] if _is_count(column) else []
    counts_rows = len(numbers) > 3 and sorted(numbers) == [*range(min(numbers), max(numbers) + 1)]
    is_worded = hints.is_capacity(column.words) or column.says(hints.LIMIT, hints.LOWER)
    is_other = hints.counts_units(column.question) and column.says(hints.HOW_MANY, hints.LIMIT)
    is_id = counts_rows or column.words.endswith(" id ")
    says_nothing = len(set(numbers)) == 1 and "capacity" in others
    if not numbers or is_other or ((is_id or says_nothing) and not is_worded):
        return
    name, heading = sheet.spelt([column])[0], {"its heading": 3.0 * is_worded}
    is_lower = column.says(hints.LOWER)
    is_rival = hints.is_capacity(column.words) or (is_worded and column.question.count(" ") < 3)
    if "capacity" not in others or (is_rival and not sheet.given("capacity")):
        terms: Terms = heading | {"there is no capacity": 2 * ("capacity" not in others)}
        terms |= {
            "the heading says otherwise": -4
            * (is_lower or (column.is_beside_the_point and not is_worded))
        }
        yield Candidate([column], {"capacity_column": name}, terms)
    for capacity in others.get("capacity", ()):
        pairs = zip(column.listed, capacity.listed, strict=True)
        is_below = all(own <= most for own, most in pairs)
        if "minimum" not in others and is_below and not column.says(hints.LIMIT):
            yield Candidate([column], {"minimum_column": name}, {"its heading": 5 * is_lower + 0.5})
        owner = _owner_of(column, reading)
        if owner and "supervisor" not in others:
            way = {"supervisor_column": sheet.spelt([owner])[0], "supervisor_limit_column": name}
            yield Candidate([column], way, heading | {"it is the same for each owner": 1})
    if is_lower and "capacity" not in others and "minimum" not in others:
        yield Candidate([column], {"minimum_column": name}, {"its heading": 5})


def _owner_of(number: Column, reading: Reading) -> Column | None:
    """Find a column of repeating names, such as supervisors, each of which has one number."""
    for column in reading.unused[:50]:
        pairs = {pair for pair in zip(column.shown, number.shown, strict=True) if all(pair)}
        if column.kind == "text" and column.variety < 1 and len(pairs) == len(column.values) > 1:
            return column
    return None


def _slots(spare: Sequence[Column], reading: Reading) -> Iterator[Meaning]:
    sheet, others = reading.sheet, reading.others
    ticks = [column for column in spare if is_yes_or_no(column) and not all(column.listed)]
    if reading.layout != "list":  # in a survey, yes and no answer all kinds of question
        return
    if len(ticks) == 1 and "minimum" in others and "optional" not in others:
        way = {"optional_column": sheet.spelt(ticks)[0]}
        yield Candidate(ticks, way, {"yes or no beside minimums": 1})
    if "offered" in others:
        return
    capacity = [column.listed for column in others.get("capacity", ())]
    per_slot = [
        column
        for column in spare
        if is_yes_or_no(column)
        or any(
            all(n in (0, c) for n, c in zip(column.listed, own, strict=True)) for own in capacity
        )
        if column.is_graded
    ]
    if len(per_slot) > 1 and not all(all(column.listed) for column in per_slot):
        yield Candidate(per_slot, {"offered_columns": sheet.spelt(per_slot)}, {"one per slot": 3})
    for column in spare if capacity else ():
        slots = column.pieces
        is_run = slots == {str(n + 1) for n in range(len(slots))} and "0" not in column.values
        if is_run and 1 < len(slots) <= _MOST_SLOTS and column.variety < 1:
            yield Candidate(
                [column], {"offered_columns": sheet.spelt([column])}, {"it runs from 1": 0.5}
            )


def _eligibilities(spare: Sequence[Column], people: Sequence[Reading]) -> Iterator[Meaning]:
    """Find a column whose values are those of one of the people's, as with year groups."""
    theirs = [
        column
        for reading in people
        for column in reading.unused
        if column.heading and len(column.values) > 1 and column.variety < 1
        if column.kind in ("text", "number") and not is_yes_or_no(column)
    ]
    for column in spare:
        ranges = [*filter(None, map(_RANGE.fullmatch, column.sample))]
        spans = (range(int(found[1]), int(found[2]) + 1) for found in ranges)
        own = column.pieces.union(str(number) for span in spans for number in span)
        for other in theirs if column.heading and len(column.values) > 1 else ():
            # "Year 9" answers to 9.
            values = own.union(v for v in other.values if v.rpartition(" ")[2] in own)
            is_akin = (
                other.kind == "text"
                or bool(ranges)
                or bool({*column.words.split()} & {*other.words.split()})
            )
            is_akin |= any(len(names) > 1 for names in column.lists)
            if is_akin and other.share(values) > 0.5 and not other.says(hints.ASIDE, hints.WHY):
                rule = "=".join(dict.fromkeys([other.heading, column.heading]))
                terms = {"the people have its values": 4 * other.share(values)}
                yield Candidate([column], {"rules": {"same": [rule]}}, terms)
