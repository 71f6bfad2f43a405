"""Doubts about which columns were used, and in what order."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

from pairwell.reading import hints
from pairwell.reading.layouts.alternatives import (
    Family,
    families,
    in_order,
    is_beside_the_point,
    lists_in,
    lone_columns,
    orders_in,
    repeat_in_rows,
    rows_of,
    stem_of,
)
from pairwell.reading.layouts.applying.answers import Answers
from pairwell.reading.layouts.grades import is_graded
from pairwell.reading.layouts.reading import Reading
from pairwell.reading.layouts.sheet import Column
from pairwell.reading.questions import Doubt, Way
from pairwell.reading.spelling import key

_NAME_THEM = "Name the columns that count with --choice-column, best first."
_ORDER = re.compile(r" (first|zuerst|to (least|worst|last)|descending|priorit\w*) ")
_NO_SERIES = ("", "q", "v", "question", "frage", "column", "field", "item")


def column_doubts(answers: Answers) -> Iterator[Doubt]:
    reading = answers.reading
    if reading.layout not in ("choices", "grid") or not reading.choices:
        return
    yield from _ranks_or_names(answers)
    if not reading.sheet.given("choice"):
        yield from _other_questions(answers)
        yield from _left_out(answers)
        yield from (_order_of_columns if reading.layout == "choices" else _two_grids)(reading)
    if reading.in_cell and not answers.options.in_cell:
        yield from _order_in_cells(reading)


def _as_it_is(reading: Reading) -> Way:
    return {"choice_columns": reading.choice_option()}


def _ranks_or_names(answers: Answers) -> Iterator[Doubt]:
    """A number under "Project 2" may be the second choice, or the rank of the second project."""
    reading, sheet, options = answers.reading, answers.reading.sheet, answers.options
    columns, names = reading.choices, {*map(key, dict.fromkeys(answers.choices.names))}
    if options.layout or len(columns) < 2:
        return
    is_nameless = all(column.kind == "number" and not column.heading for column in sheet.answers)
    mine = {} if is_nameless else {"choice_columns": sheet.spelt(columns)}
    ways = [{"layout": "grid", **mine}, {"layout": "choices", **mine}]
    message = (
        f"the cells under {sheet.titled(columns)} could be ranks or scores, or could name what is "
        "chosen, best first. Say which with --layout grid or --layout choices."
    )
    is_listed = not names.isdisjoint(reading.known - reading.identity.keys)
    if reading.layout == "choices" and all(c.kind == "number" for c in columns):
        is_ranking = names <= {str(n + 1) for n in range(len(columns))} and not is_listed
        is_pool = names == reading.identity.keys
        if options.best or (
            is_ranking and not is_pool and not any(c.asks_for_choice for c in columns)
        ):
            yield sheet.doubt(message, *ways)
    elif reading.layout == "choices":
        if all(column.keys == {key(column.heading)} for column in columns):
            message = (
                f"the things chosen are the headings of {sheet.titled(columns)}. If these are "
                "ticks, use --layout grid, and otherwise --layout choices."
            )
            yield sheet.doubt(message, *ways)
    elif names.isdisjoint(reading.known) and all(reading.about[c] == c.heading for c in columns):
        texts = [hints.spaced(t) for t in (reading.identity.name[0].heading, *sheet.titles)]
        if options.best or any(hints.RANKS.within(t) or hints.SCORES.within(t) for t in texts):
            return
        stem = Counter(map(stem_of, columns)).most_common(1)[0][0]
        series = in_order([column for column in columns if stem_of(column) == stem])
        is_series = len(series) > 1 and 1 in series[0].places and _are_whole(series)
        if is_series and not repeat_in_rows(series):
            as_names = {"layout": "choices", "choice_columns": sheet.spelt(series)}
            yield sheet.doubt(message, as_names, ways[0])
        elif _are_whole(columns) and not sheet.given("choice") and _have_own_scales(columns):
            message = (
                f"the things chosen would be the headings {sheet.titled(columns)}. {_NAME_THEM}"
            )
            yield sheet.doubt(message, *(f.way(sheet) for f in families(reading)), ways[0])


def _are_whole(columns: Sequence[Column]) -> bool:
    return all(cell.isdecimal() for row in rows_of(columns) for cell in row)


def _have_own_scales(columns: Sequence[Column]) -> bool:
    """Whether one column's numbers are all far above another's, as with heights and ages."""
    numbers = [
        [int(c[:9]) for c in column.sample if c.isdecimal() and c.strip("0")] for column in columns
    ]
    numbers = [each for each in numbers if len(each) > 3]
    return bool(numbers) and max(map(min, numbers)) > max(12, 2 * min(map(max, numbers)))


def _other_questions(answers: Answers) -> Iterator[Doubt]:
    reading, sheet, known = answers.reading, answers.reading.sheet, answers.reading.known
    used = Family(reading.choices[:100], reading.layout == "grid")
    is_lone = len(used.columns) == 1 and not reading.in_cell
    is_optional = 2 * len(set(answers.choices.who.tolist())) < len(answers.people.labels)
    is_matrix = used.is_grid and any(key(column.heading) in known for column in used.columns)

    def is_rival(other: Family) -> bool:
        is_weak = is_optional or not (used.is_asked or used.names_some(known))
        if is_weak or (other.is_asked and other.is_ordered):
            return True
        is_fuller = other.is_series and (is_lone or not used.is_asked)
        return not is_matrix and (is_fuller or other.standing(known) >= used.standing(known))

    rivals = [*filter(is_rival, families(reading))]
    for other in lone_columns(reading) if is_lone else ():
        column = other.columns[0]
        rivals += [other] * (is_optional or (column.asks_for_choice and column.says(hints.PLACE)))
    if not rivals:
        return
    first, ways = rivals[0], [other.way(sheet) for other in rivals[:2]]
    is_about_places = first.is_asked and not first.names_some(known)
    if is_lone and is_about_places and used.names_some(reading.identity.keys):
        ways.insert(1, {**ways[0], "together_columns": sheet.spelt(used.columns)})
    is_likelier = not is_lone and used.standing(known) >= first.standing(known)
    ways.insert(0 if is_likelier else 2, _as_it_is(reading))
    titles = sheet.titled(reading.choices), sheet.titled(first.columns)
    message = f"the choices could be in {titles[0]}, or in {titles[1]}. {_NAME_THEM}"
    yield sheet.doubt(message, *ways, slight=True)


def _left_out(answers: Answers) -> Iterator[Doubt]:
    """Find an unused column that goes on with the series, or holds more of what is chosen."""
    reading, sheet = answers.reading, answers.reading.sheet
    used, taken = reading.choices, sheet.taken()
    spare = [
        c for c in reading.unused if c.filled and c not in taken and not is_beside_the_point(c)
    ]
    if not spare:
        return
    stems = {stem_of(column) for column in used[:50] if column.places}.difference(_NO_SERIES)
    question = re.match(
        r".*(\[| [-–] |:)", used[0].heading.removesuffix(reading.about.get(used[0], ""))
    )
    chosen = {*map(key, dict.fromkeys(answers.choices.names))}

    def belongs(column: Column) -> bool:
        if reading.layout == "grid":
            return bool(question and column.heading.startswith(question[0]) and is_graded(column))
        if not any(rows_of([column])):
            return False
        if column.places and stem_of(column) in stems:
            return True
        is_more = column.kind == "text" and 2 * column.hits(chosen) > len(column.sample)
        is_own = column.cells == reading.identity.name[0].cells
        return is_more and not is_own and not repeat_in_rows([*used, column])

    if more := [column for column in spare if belongs(column)]:
        every = sheet.spelt(in_order([*used, *more]))
        message = f"this column looks like more choices, but would not be used. {_NAME_THEM}"
        yield sheet.doubt(message, {"choice_columns": every}, _as_it_is(reading), at=more[0])


def _two_grids(reading: Reading) -> Iterator[Doubt]:
    """Find ticks under bare headings that belong to two questions, as in Q2_1, Q2_2, Q4_1, Q4_2."""
    sheet, columns = reading.sheet, reading.choices
    if any(reading.about[c] != c.heading or len(c.keys - {"0"}) > 1 for c in columns):
        return
    listed = [column for column in columns if key(column.heading) in reading.known]
    if listed:  # then the rest are people who never answered, or another question
        groups = [listed, [c for c in columns if key(c.heading) not in reading.known]]
        is_pool = any(key(column.heading) in reading.identity.keys for column in listed)
        is_split = all(groups) and not is_pool and all(rows_of(listed))
    else:
        by_prefix = defaultdict(list)
        for column in columns:
            by_prefix["".join(re.findall(r"^.+(?:_|/|->|\.)", column.heading))].append(column)
        groups = sorted(by_prefix.values(), key=len, reverse=True)
        is_split = len(groups) > 1 and "" not in by_prefix and len(groups[-1]) > 1
    if is_split:
        titles = sheet.titled([group[0] for group in groups])
        ways = ({"choice_columns": sheet.spelt(group)} for group in [*groups[:2], columns])
        yield sheet.doubt(f"{titles} may belong to different questions. {_NAME_THEM}", *ways)


def _order_of_columns(reading: Reading) -> Iterator[Doubt]:
    sheet, columns = reading.sheet, reading.choices
    in_file = sorted(columns, key=lambda column: column.index)
    series = defaultdict(list)
    for column in columns:
        series[stem_of(column)].append(column)
    whole = [group for group in series.values() if len(group) > 1]
    for _, each in groupby(zip(reading.places, columns, strict=True), lambda pair: pair[0]):
        tie = [column for _, column in each]
        if len(tie) < 2 or all(len(row) < 2 for row in rows_of(tie)):
            continue
        if sum(any(column in group for column in tie) for group in whole) > 1:
            message = (
                f"{sheet.titled(tie[:2])} belong to two lists of choices. Name the columns of "
                "the one that counts with --choice-column, best first."
            )
            yield sheet.doubt(message, *({"choice_columns": sheet.spelt(g)} for g in whole))
        elif tie[-1].index - tie[0].index >= len(tie) or len({*map(stem_of, tie)}) > 1:
            message = f"{sheet.titled(tie)} would be tied. {_NAME_THEM}"
            yield sheet.doubt(message, {"choice_columns": sheet.spelt(in_file)}, _as_it_is(reading))
    for group in whole:
        numbers = [[*map(int, re.findall(r"\d{1,9}", column.heading))] for column in group]
        is_counted = all(len(own) == 1 for own in numbers)
        is_worded = any(hints.is_ordinal(column.words) for column in group)
        if is_counted and not is_worded and numbers != sorted(numbers):
            message = f"{sheet.titled(group)} would be read out of order. {_NAME_THEM}"
            yield sheet.doubt(message, {"choice_columns": sheet.spelt(in_file)}, _as_it_is(reading))


def _order_in_cells(reading: Reading) -> Iterator[Doubt]:
    sheet, columns = reading.sheet, reading.choices
    stems = Counter(map(stem_of, columns))
    for column in columns[:20]:
        if stems[stem_of(column)] > 1 or column.says(hints.UNORDERED):
            continue
        if len(columns) == 1:
            mine, is_odd = {}, _belies_its_order(column, reading)
        else:  # a whole list is seldom just one of the choices
            lists, mine = lists_in(column), {"choice_columns": sheet.spelt([column])}
            is_odd = column.says(hints.ORDERED) or 2 * sum(len(n) > 1 for n in lists) > len(lists)
        if is_odd:
            ways: list[Way] = [{**mine, "in_cell": "ranked"}, {**mine, "in_cell": "tied"}]
            ways += [{**_as_it_is(reading), "in_cell": reading.in_cell}] * bool(mine)
            message = "the names in each cell could be in order, or tied. Say which with --in-cell."
            yield sheet.doubt(message, *ways, at=column)


def _belies_its_order(column: Column, reading: Reading) -> bool:
    """Checkboxes always come in one order, and rankings do not."""
    lists, is_pool = lists_in(column), column.hits(reading.identity.keys) > 0
    again, both_ways = orders_in(lists)
    says_order = hints.ORDERED.within(column.words) or bool(_ORDER.search(column.words))
    if reading.in_cell == "tied":
        is_free_text = is_pool and column.asks_for_choice and not column.says(hints.PRIORITY)
        return says_order or (both_ways > 0 and not is_free_text)
    # Hospitals may well rank by one list, and numbers say that an order is meant.
    is_meant = says_order or is_pool or column.hits(reading.known) or column.sample[0][0] == "1"
    return again > 9 and not both_ways and len({*map(len, lists)}) > 1 and not is_meant
