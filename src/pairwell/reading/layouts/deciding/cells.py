"""Several choices in one cell, or in rows without ratings: what parts them, and their order."""

from dataclasses import replace
from itertools import combinations

from pairwell.model.messages import Mention, Message
from pairwell.reading import hints
from pairwell.reading.decisions import Candidate, Judge
from pairwell.reading.layouts.cell_lists import PRINTED_LIST, SIGNS, names_in, ranked_parts
from pairwell.reading.layouts.context import Context
from pairwell.reading.layouts.proposing.parting import lists_in, names_with_commas, parting_sign
from pairwell.reading.layouts.reading import Reading
from pairwell.reading.layouts.sheet import Column
from pairwell.reading.spelling import key

_ORDER_WORDS = hints.Words("first zuerst to_least to_worst to_last descending")


def with_order_of_rows(reading: Reading, judge: Judge) -> Reading:
    sheet = reading.sheet
    if not sheet.options.in_cell:
        message = Message(
            "the rows say who chose whom, but give no rank or score. Use ",
            Mention("in_cell", "ranked"),
            " if each person's rows run best first, or ",
            Mention("in_cell", "tied"),
            ".",
        )
        judge.doubts.append(sheet.doubt(message, {"in_cell": "ranked"}, {"in_cell": "tied"}))
    return replace(reading, in_cell=sheet.options.in_cell)


def with_lists(reading: Reading, context: Context, judge: Judge) -> Reading:
    """Settle what parts several names in one cell, and whether they are in order."""
    sheet, columns, known = reading.sheet, reading.choices, reading.known
    sign = sheet.options.parted_by or parting_sign(columns, known)
    is_one_list = len(columns) == 1 and not sheet.table.is_typed
    if sign == "comma" and is_one_list and not columns[0].hits(known):
        known |= names_with_commas(columns[0], known)
    reading = replace(reading, parted_by=sign, in_cell=sheet.options.in_cell, known=known)
    cells = {cell for column in columns[:50] for cell in column.sample}
    lists = (
        names_in(cell, lambda name: key(name) in known, SIGNS.get(sign, sign)) for cell in cells
    )
    if reading.in_cell or not any(sum(map(len, groups)) > 1 for groups in lists):
        return reading
    if not is_one_list:
        return replace(reading, in_cell="tied")
    message = Message(
        "the names in each cell could be in order, or tied. Say which with ",
        Mention("in_cell"),
        ".",
    )
    question, candidates = sheet.doubt(message, at=columns[0]), _orders(columns[0], sign, context)
    return replace(reading, in_cell=judge.choose("the order in a cell", question, candidates, 1.5))


def _orders(column: Column, sign: str, context: Context) -> list[Candidate[str]]:
    """Checkboxes are parted by commas and always come in one order. Rankings do not."""
    lists = [names for names in lists_in(column, context.known) if names]
    pairs = [pair for names in lists for pair in combinations(names[:12], 2)]
    distinct = set(pairs)
    both_ways = any((second, first) in distinct for first, second in distinct if first != second)
    is_marked = sign in ("space", "/") or any(
        len(ranked_parts(cell)) > 1 or PRINTED_LIST.fullmatch(cell) for cell in column.sample
    )
    is_people = column.hits(context.own) > 0 and context.identity.name[0].kind != "number"
    is_free_text = is_people and column.asks_for_choice
    never_moves = len(pairs) - len(distinct) > 9 and not both_ways and len({*map(len, lists)}) > 1
    # Hospitals may well rank by one list, and numbers say that an order is meant.
    never_moves &= not column.hits(context.known) and column.sample[0][0] != "1"
    says_order = hints.ORDERED.within(column.words) or " priorit" in column.words
    ranked = {
        "the heading asks for an order": 4 if says_order else 2 * _ORDER_WORDS.within(column.words),
        "marks of a ranking": 2 * is_marked,
        "names come in both orders": 2.0 * (both_ways and not is_marked and not is_free_text),
    }
    tied = {
        "the heading is that of checkboxes": 8 * hints.UNORDERED.within(column.words),
        "commas": 2 * (not is_marked),
        "names keep one order": 2.0 * (never_moves and not says_order),
    }
    return [
        Candidate("ranked", {"in_cell": "ranked"}, ranked),
        Candidate("tied", {"in_cell": "tied"}, tied),
    ]
