"""Which columns hold the names and the choices, and in which layout."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations

from pairwell.model.messages import Mention, Message
from pairwell.reading import hints
from pairwell.reading.decisions import CLOSE, Candidate, Judge, total
from pairwell.reading.layouts.cell_lists import PRINTED_LIST, SIGNS, names_in, ranked_parts
from pairwell.reading.layouts.context import Context
from pairwell.reading.layouts.proposing.frames import BARE
from pairwell.reading.layouts.proposing.order import ranks_of
from pairwell.reading.layouts.proposing.parting import lists_in, names_with_commas, parting_sign
from pairwell.reading.layouts.proposing.readings import Proposal
from pairwell.reading.layouts.reading import Reading
from pairwell.reading.layouts.scoring.grids import Grid
from pairwell.reading.layouts.scoring.lists import Block
from pairwell.reading.layouts.scoring.names import SERIES
from pairwell.reading.layouts.sheet import Column
from pairwell.reading.questions import Way
from pairwell.reading.spelling import key

_NAME_THEM = Message(
    "Name the columns that count with ", Mention("choice_columns"), ", best first."
)
_ANOTHER_QUESTION = 2.5  # a block within so many points of the best is asked about
_ASKS_FOR_PLACES = "the headings ask for choices", "the headings say what is chosen"
_MOST_RIVALS = 8
_ORDER_WORDS = hints.Words("first zuerst to_least to_worst to_last descending")

Scored = Candidate[Proposal]


def reading_of(candidates: Sequence[Scored], judge: Judge) -> Reading:
    """Take the best of the proposals, and settle what it leaves open."""
    best = candidates[0]
    context, layout, columns, _ = best.value
    ranked = [each._replace(way=_short_way(each, candidates)) for each in candidates[:40]]
    sound = (each for each in ranked if each.value.layout != "list" and not each.terms.get(SERIES))
    ways = [each.way for each in sound][:_MOST_RIVALS]
    rivals = [each for each in ranked[1:] if _is_rival(best, each)]
    question = context.sheet.doubt(_question(best.value, rivals[0].value) if rivals else "")
    if rivals and all(_has_other_names(best.value, each.value) for each in rivals):
        named = [each for each in candidates[:40] if "name_column" in each.way]
        ranked = [each._replace(way={"name_column": each.way["name_column"]}) for each in named]
        rivals = [each for each in ranked[1:] if _is_rival(best, each)]
    judge.choose("the choices", question, ranked, is_rival=lambda each: each in rivals)
    reading = Reading(context.sheet, context.identity, layout, columns, known=context.known)
    reading = replace(reading, rivals=ways)
    if layout == "ratings":
        return reading if len(columns) > 1 else _with_order_of_rows(reading, judge)
    if layout == "grid":
        _doubt_members(Grid(context, columns), reading, judge)
        return _with_options(reading, context)
    if layout == "choices":
        reading = replace(
            reading, places=sorted(ranks_of(context.sheet, _by_index(columns)).values())
        )
        _doubt_members(Block(context, columns), reading, judge)
        return _with_lists(reading, context, judge)
    return reading


def _has_other_names(first: Proposal, second: Proposal) -> bool:
    are_per_person = "ratings" not in (first.layout, second.layout)
    return are_per_person and first.context.identity.name != second.context.identity.name


def _by_index(columns: Sequence[Column]) -> list[Column]:
    return sorted(columns, key=lambda column: column.index)


def _is_rival(best: Scored, other: Scored) -> bool:
    """Whether it is close, and more than the same choices with other labels or a column less."""
    first, second, gap = best.value, other.value, best.score - other.score
    same_names = first.context.identity.name == second.context.identity.name
    overlaps = first.layout == second.layout != "ratings" and (
        first.layout == "list" or not set(first.columns).isdisjoint(second.columns)
    )
    if overlaps and same_names and {*first.columns} < {*second.columns} and first.layout == "grid":
        return gap < CLOSE
    if best.terms.get("it mixes questions") and same_names and second.layout == "grid":
        return gap < _ANOTHER_QUESTION
    if overlaps:
        are_same_people = len({len(set(p.context.identity.shown)) for p in (first, second)}) == 1
        return gap < CLOSE and not (same_names or are_same_people)
    is_plain = not same_names or "list" in (first.layout, second.layout) or second.merit < 0
    is_plain |= (first.layout == "ratings") != (second.layout == "ratings") and first.merit > 3
    is_plain |= second.layout == "choices" and {*second.columns} < {*first.columns}
    if not is_plain and all(other.terms.get(term) for term in _ASKS_FOR_PLACES):
        return gap < _ANOTHER_QUESTION + CLOSE
    return gap < (CLOSE if is_plain else _ANOTHER_QUESTION)


def _short_way(candidate: Scored, candidates: Sequence[Scored]) -> Way:
    """Leave out the options that the others imply."""
    own, way = candidate.value, dict(candidate.way)
    if own.layout in ("ratings", "list") or "choice_columns" not in way:
        return way
    alike = [c for c in candidates if not set(own.columns).isdisjoint(c.value.columns)]
    close = [c.value for c in alike if c.score > candidate.score - 2 * _ANOTHER_QUESTION]
    if own.layout == "choices" and all(other.layout == own.layout for other in close):
        del way["layout"]
    names = own.context.identity.name
    if names == alike[0].value.context.identity.name and not any(
        _is_rival(candidate, c) for c in alike if c.value.context.identity.name != names
    ):
        way.pop("name_column", None)
    return way


def _question(best: Proposal, rival: Proposal) -> str:
    titled = best.context.sheet.titled
    first, second = (titled(each.context.identity.name) for each in (best, rival))
    if first != second:
        return Message(
            f"the names could be in {first} or in {second}. Say which with ",
            Mention("name_column"),
            ".",
        )
    if (best.layout == "ratings") != (rival.layout == "ratings") and best.columns and rival.columns:
        return Message(
            "there could be a row per person, or a row per rating. Say which with ",
            Mention("layout"),
            ".",
        )
    first, second = titled(best.columns), titled(rival.columns)
    if not (best.columns and rival.columns):
        return Message(
            f"the choices could be in {first or second}, or this is only a list of "
            "names. Say which with ",
            Mention("choice_columns"),
            " or ",
            Mention("layout", "list"),
            ".",
        )
    if {best.layout, rival.layout} == {"grid", "choices"} and {*best.columns} & {*rival.columns}:
        return Message(
            f"the cells under {first} could be ranks or scores, or could name what is "
            "chosen, best first. Say which with ",
            Mention("layout", "grid"),
            " or ",
            Mention("layout", "choices"),
            ".",
        )
    if best.layout == rival.layout == "choices" and min(len(best.columns), len(rival.columns)) > 1:
        return f"{first}, and then {second}, belong to two lists of choices. " + _NAME_THEM
    return f"the choices could be in {first}, or in {second}. " + _NAME_THEM


def _doubt_members(block: Block | Grid, reading: Reading, judge: Judge) -> None:
    """Ask about the columns for which the evidence is even."""
    sheet, context = reading.sheet, block.context
    if sheet.given("choice") or not sheet.is_as_in_file:
        return
    fits = {column: block.fit(column) for column in context.free if column.filled}
    first = max(block.columns, key=lambda c: (c.asks_for_choice, total(fits.get(c, {})), -c.index))
    even = [c for c, fit in fits.items() if abs(total(fit)) < 1.25 and c is not first]
    if not even:
        return
    sure = [column for column in block.columns if column not in even]

    def way(columns: Sequence[Column]) -> Way:
        ordered = _by_index(columns)
        if reading.layout == "choices":
            ordered.sort(key=ranks_of(sheet, _by_index(columns)).__getitem__)
        return {"choice_columns": sheet.spelt(ordered)}

    def taking(some: Sequence[Column]) -> Candidate[None]:
        terms = {f"{c.letter}: {term}": n for c in some for term, n in fits[c].items()}
        return Candidate(None, way([*sure, *some]), terms)

    following = [column for column in even if column.index > first.index]
    candidates = [*map(taking, ([], even, following, [c for c in even if c in block.columns]))]
    message = "this column could hold choices too, but its heading does not say what it is for."
    message += " " + _NAME_THEM
    if reading.layout == "choices":
        avoiding = {**way(sure), "avoid_columns": sheet.spelt(even)}
        candidates.append(Candidate(None, avoiding, {"it could be whom to avoid": -2}))
        message += Message(" Name any of people to avoid with ", Mention("avoid_columns"), ".")
    judge.choose("doubtful columns", sheet.doubt(message, at=even[0]), candidates, margin=99)


def _with_options(reading: Reading, context: Context) -> Reading:
    """Say whom each column of a grid is for."""
    columns, label = reading.choices, reading.sheet.table.label
    about = {column: context.about(column) for column in columns}
    places = Grid(context, columns).places
    if places:
        place_of = dict(zip(_by_index(columns), places, strict=True))
        return replace(reading, about=about, places=[place_of[column] for column in columns])
    # "Monday: 9 am" and "Tuesday: 9 am" are told apart only by their whole headings.
    is_mixed = len({context.frame(column).words for column in columns} - {BARE.words}) > 1
    if (
        is_mixed
        and len(set(about.values())) < len(about)
        and not any(key(name) in reading.known for name in about.values())
    ):
        about = {column: label(column.index) for column in columns}
    return replace(reading, about=about)


def _with_order_of_rows(reading: Reading, judge: Judge) -> Reading:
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


def _with_lists(reading: Reading, context: Context, judge: Judge) -> Reading:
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
