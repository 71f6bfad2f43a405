"""One row per rating: who, whom, and a rank or a score."""

from itertools import product
from typing import NamedTuple

from pairwell.reading import hints
from pairwell.reading.layouts.grades import is_graded
from pairwell.reading.layouts.guessing.context import Context, Evidence, Guess
from pairwell.reading.layouts.sheet import Column, Sheet
from pairwell.reading.spelling import key

_WIDEST = 12
_SAMPLE = 500


class Rating(NamedTuple):
    who: Column
    whom: Column
    grades: list[Column]  # one, unless the sheet leaves it open


def guess(context: Context) -> Guess | None:
    sheet, rating = context.sheet, rating_columns(context.sheet)
    if rating is None:
        return None
    _, whom, grades = rating
    doubts, order = [], None if grades else sheet.options.in_cell
    if len(grades) > 1:
        message = (
            f"both {sheet.titled(grades[:2])} could hold the rating. Give --choice-column twice: "
            "for who is rated, then for the rating. If each is one side's, head the columns "
            "a, b, score_a and score_b."
        )
        ways = ({"layout": "ratings", "choice_columns": sheet.spelt([whom, c])} for c in grades)
        doubts.append(sheet.doubt(message, *ways))
    elif not grades and order is None:
        message = (
            "the rows say who chose whom, but give no rank or score. Use --in-cell ranked if "
            "each person's rows run best first, or --in-cell tied."
        )
        doubts.append(sheet.doubt(message, {"in_cell": "ranked"}, {"in_cell": "tied"}))
    reading = context.reading("ratings", [whom, *grades[:1]], in_cell=order)
    return Guess(Evidence.ROW_PER_PAIR, reading, doubts)


def rating_columns(sheet: Sheet) -> Rating | None:
    """Find two columns that tell the rows apart only together, and the numbers beside them."""
    layout, own, named = sheet.options.layout, sheet.given("name"), sheet.given("choice")
    # Names that repeat, whom they met and a number: the options have said it all.
    is_told = len(own) == 1 and len(named) == 2 and own[0].variety <= 0.7 and is_graded(named[1])
    forced = layout == "ratings" or (is_told and not layout and not named[1].places)
    if (layout and not forced) or len(named) > 2 or len(own) > 1:
        return None
    taken = sheet.taken("name", "choice")
    columns = [column for column in sheet.answers if column not in taken]
    if len(columns) > _WIDEST and not (own and named):
        columns = _varying(columns[:200], own)
        if len(columns) > _WIDEST and not forced:
            return None
        columns = columns[:_WIDEST]
    hinted = [column for column in columns if _is_grade(column)]
    names = [c for c in columns if c not in hinted and (c.kind != "text" or not is_graded(c))]
    if len(names) == 1 and len(hinted) == 2:
        # Beside a column of ranks, the numbers under "Choice" are ids.
        names += [c for c in hinted if c.words == " choice "]
        hinted = [column for column in hinted if column not in names]
    pairs = product(own or names, named[:1] or names)
    usable = [(a, b) for a, b in pairs if a is not b and (forced or _tell_apart(a, b))]
    if not usable:
        return None
    who, whom = max(usable, key=lambda pair: _merit(*pair))
    rest = [column for column in columns if column not in (who, whom)]
    grades = [c for c in rest if c in hinted] or [c for c in rest if _may_be_grade(c)]
    rating = Rating(who, whom, named[1:] or grades)
    return rating if forced or _is_convincing(sheet, rating, rest, bool(hinted)) else None


def _varying(columns: list[Column], own: list[Column]) -> list[Column]:
    """Leave out what a wide table repeats in each of a rater's rows."""
    who = (own or columns)[0]
    if who.variety > 0.5:
        return columns
    raters = who.cells[:_SAMPLE]
    sizes = {c: len(set(zip(raters, c.cells, strict=False))) for c in columns}
    return [column for column in columns if column is who or sizes[column] > sizes[who]]


def _may_be_grade(column: Column) -> bool:
    is_other = column.says(hints.FACT, hints.IDENTIFIER) or hints.is_capacity(column.words)
    return is_graded(column) and not is_other


def _is_grade(column: Column) -> bool:
    asks = column.says(hints.SCORES, hints.RANKS, hints.PRIORITY) and not column.says(hints.CHOSEN)
    return (
        asks
        and is_graded(column)
        and (not column.places or column.says(hints.SCORES) or len(column.words) > 20)
    )


def _tell_apart(who: Column, whom: Column) -> bool:
    pairs = [*zip(who.cells[:_SAMPLE], whom.cells[:_SAMPLE], strict=True)]
    filled = [pair for pair in pairs if all(pair)]
    return 10 * len(set(filled)) >= 7 * len(pairs) and 2 * sum(a == b for a, b in filled) <= len(
        filled
    )


def _merit(who: Column, whom: Column) -> tuple[float, ...]:
    hinted = (
        who.says(hints.CHOOSER)
        + whom.says(hints.CHOSEN)
        - who.says(hints.CHOSEN)
        - whom.says(hints.CHOOSER)
    )
    facts = who.says(hints.FACT, hints.ASIDE) + whom.says(hints.FACT, hints.ASIDE)
    texts = (who.kind == "text") + (whom.kind == "text")
    shared = who.kind != "number" and whom.hits(who.keys) > 0
    asked = whom.asks_for_choice - who.asks_for_choice
    return -facts, shared, hinted, texts, asked, -who.index, -whom.index


def _is_convincing(sheet: Sheet, rating: Rating, rest: list[Column], hinted: bool) -> bool:
    who, whom, grades = rating
    headings = [column.heading for column in sheet.answers[1:] if column.heading]
    if any(key(heading) in who.keys or heading.isdecimal() for heading in headings):
        return False  # a matrix
    texts = [c for c in rest if c.kind == "text" and not c.says(hints.ASIDE)]
    if any(2 * c.hits(whom.keys | who.keys) > len(c.sample) for c in texts):
        return False  # a third column of names: these are choices
    if (whom.places and whom.heading) or whom.says(hints.FACT) or who.says(hints.FACT):
        return False
    leading = [c for c in texts if c.index < who.index and not any(map(str.isdecimal, c.sample[0]))]
    if any(c.variety == 1 and (c.says(hints.NAME) or c in leading) for c in rest):
        return False  # there is a row per person after all
    if who.says(hints.CHOOSER) and whom.says(hints.CHOSEN) and grades:
        return True
    repeated = who.variety <= 0.7 and len(who.cells) > 2
    if len(grades) != 1:
        only_pairs = not grades and len(sheet.columns) == 2 and who.variety <= 0.6
        return repeated and (only_pairs or (hinted and len(grades) == 2))
    shared = whom.hits(who.keys) > 0
    if repeated:
        return hinted or shared or whom.variety < 1
    # Hardly anyone rates twice, so there must be nothing else that the number could be for.
    is_rated = (shared and who.kind != "number") or whom.says(hints.PLACE)
    return (
        len(rest) == 1 and is_rated and (hinted or (who.variety < 1 and not whom.asks_for_choice))
    )
