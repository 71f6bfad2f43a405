"""Which columns hold the names and the choices, and in which layout."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from pairwell.model.messages import Mention, Message
from pairwell.reading.decisions import CLOSE, Candidate, Judge, total
from pairwell.reading.layouts.context import Context
from pairwell.reading.layouts.deciding.cells import with_lists, with_order_of_rows
from pairwell.reading.layouts.proposing.frames import BARE
from pairwell.reading.layouts.proposing.order import ranks_of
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
_MOST_KEPT = 40
_EVEN = 1.25  # a column with fewer points than this, for or against, is asked about

Scored = Candidate[Proposal]


def reading_of(candidates: Sequence[Scored], judge: Judge) -> Reading:
    """Take the best of the proposals, and settle what it leaves open."""
    ranked = [each._replace(way=_short_way(each, candidates)) for each in candidates[:_MOST_KEPT]]
    context, layout, columns, _ = _choose(ranked, candidates[:_MOST_KEPT], judge)
    sound = (each for each in ranked if each.value.layout != "list" and not each.terms.get(SERIES))
    ways = [each.way for each in sound][:_MOST_RIVALS]
    reading = Reading(
        context.sheet, context.identity, layout, columns, known=context.known, rivals=ways
    )
    if layout == "ratings":
        return reading if len(columns) > 1 else with_order_of_rows(reading, judge)
    if layout == "grid":
        _doubt_members(Grid(context, columns), reading, judge)
        return _with_options(reading, context)
    if layout == "choices":
        _doubt_members(Block(context, columns), reading, judge)
        places = sorted(ranks_of(context.sheet, _by_index(columns)).values())
        return with_lists(replace(reading, places=places), context, judge)
    return reading


def _choose(ranked: Sequence[Scored], in_full: Sequence[Scored], judge: Judge) -> Proposal:
    best = ranked[0]
    rivals = [each.value for each in ranked[1:] if _is_rival(best, each)]
    question = best.value.context.sheet.doubt(_question(best.value, rivals[0]) if rivals else "")
    if kept := _matter_in_doubt(best.value, rivals):
        ranked = [c._replace(way={k: c.way[k] for k in kept if k in c.way}) for c in in_full]
    return judge.choose("the choices", question, ranked, is_rival=partial(_is_rival, best))


def _matter_in_doubt(best: Proposal, rivals: Sequence[Proposal]) -> list[str]:
    """Return the options that alone would settle it, and so leave single columns open to doubt."""
    name = best.context.identity.name
    if not rivals or any(each.layout == "ratings" for each in (best, *rivals)):
        return []
    if all(rival.context.identity.name != name for rival in rivals):
        return ["name_column"]
    if all({*rival.columns} == {*best.columns} for rival in rivals):
        # Among bare numbers, a grid would be taken to have no names.
        return ["layout", "name_column"] if name[0].is_graded else ["layout"]
    return []


def _by_index(columns: Sequence[Column]) -> list[Column]:
    return sorted(columns, key=lambda column: column.index)


def _is_rival(best: Scored, other: Scored) -> bool:
    return best.score - other.score < _margin(best, other)


def _margin(best: Scored, other: Scored) -> float:
    """Return how close another reading must come to be asked about.

    Another question of the survey has the widest margin, since the cells cannot tell which one is
    meant. The same choices under other labels have none.
    """
    first, second = best.value, other.value
    ours, theirs, layouts = {*first.columns}, {*second.columns}, (first.layout, second.layout)
    overlaps = first.layout == second.layout != "ratings" and bool(ours & theirs or not ours)
    if first.context.identity.name != second.context.identity.name:
        people = {len(set(each.context.identity.shown)) for each in (first, second)}
        name = {*first.context.identity.name}
        is_fuller = name > {*second.context.identity.name} and name.isdisjoint(theirs)
        return 0 if overlaps and (len(people) == 1 or is_fuller) else CLOSE
    if overlaps and first.layout == "grid" and ours < theirs:
        return CLOSE
    if best.terms.get("it mixes questions") and second.layout == "grid":
        return _ANOTHER_QUESTION
    if overlaps:
        return 0  # `_doubt_members` weighs single columns
    is_mere_part = second.layout == "choices" and theirs < ours
    is_other_shape = layouts.count("ratings") == 1 and first.merit > 3
    if "list" in layouts or second.merit < 0 or is_mere_part or is_other_shape:
        return CLOSE
    return _ANOTHER_QUESTION + CLOSE * all(map(other.terms.get, _ASKS_FOR_PLACES))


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
    if own.layout == "grid" and names[0].is_graded and not names[0].heading:
        return way  # among bare numbers, a grid would be taken to have no names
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
    even = [c for c, fit in fits.items() if abs(total(fit)) < _EVEN and c is not first]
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
    judge.choose("doubtful columns", sheet.doubt(message, at=even[0]), candidates, margin=math.inf)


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
    are_known = any(key(name) in reading.known for name in about.values())
    if is_mixed and len(set(about.values())) < len(about) and not are_known:
        about = {column: label(column.index) for column in columns}
    return replace(reading, about=about)
