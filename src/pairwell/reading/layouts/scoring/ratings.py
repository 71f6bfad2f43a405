"""Whether there is a row per rating: who and whom tell the rows apart only together."""

from collections import defaultdict
from collections.abc import Sequence

from pairwell.reading import hints
from pairwell.reading.decisions import Terms
from pairwell.reading.layouts.context import Context
from pairwell.reading.layouts.scoring.measures import (
    confidence,
    is_ranking,
    is_scale_word,
    is_worded,
    mean,
)
from pairwell.reading.layouts.scoring.names import APART, apart
from pairwell.reading.layouts.sheet import Column


def rating_terms(context: Context, columns: Sequence[Column]) -> Terms:
    """`columns` are those of who is rated and, if there is one, of the rating."""
    who, whom = context.identity.name[0], columns[0]
    pairs = [pair for pair in zip(context.identity.shown, whom.shown, strict=True) if all(pair)]
    raters = len({rater for rater, _ in pairs})
    repeated = 1 - raters / max(len(pairs), 1)
    own, listed = whom.share(context.own), whom.share(context.elsewhere.listed)
    weight = 0.5 if whom.kind == "number" else 1
    spare = [c for c in context.free if c not in columns and c.filled]
    is_list = bool(whom.places)
    others = (c for c in (*spare, *columns[1:]) if c.kind == "text" and c.share(whom.values) > 0.5)
    is_list |= any(not repeated or _varies(column, context) for column in others)
    has_names = any(_names_each_row(column) for column in spare if column.index < who.index)
    is_no_option = whom.is_beside_the_point or _is_rating(whom) or whom.says(hints.LOWER)
    rating: Terms = {"there is no rating": -2}
    if len(columns) > 1:
        rating = _grade_terms(columns[1], whom, context)
    varying = sum(_varies(column, context) for column in spare[:40])
    return {
        "it is only a guess": -1,
        APART: 1.5 * apart(pairs),
        "names are missing": -4 * (1 - len(pairs) / max(len(who.shown), 1)),
        "each has several rows": min(25 * repeated, 9) * confidence(len(pairs) - raters) - 5,
        "another column has a name for each row": -3 * has_names,
        "those rated come again": min(8 * (1 - whom.variety), 2) - 1,
        "those rated are known": 3 * weight * max(own, listed),
        "people rate themselves": -4 * weight * mean(a == b for a, b in pairs),
        "those rated are grades": -4 * (whom.kind == "text" and _holds_grades(whom)),
        "who is rated is one of a list": -6 * is_list,
        "other columns vary too": -min(1.25 * varying, 3.5),
        "who is rated comes first": -0.75 * (whom.index < who.index),
        "the headings say who rates whom": 1.5 * (_is_rater(who) - _is_rater(whom)),
        "the heading says what is rated": 1.0 * (whom.asks_for_choice or whom.says(hints.PLACE)),
        "who is rated is a fact or a grade": -4 * is_no_option,
        **rating,
    }


def _names_each_row(column: Column) -> bool:
    """Numbers under a heading may merely count the ratings."""
    may_be_names = column.kind != "number" or not column.heading or column.says(hints.PERSON)
    return column.variety == 1 and may_be_names


def _is_rater(column: Column) -> int:
    return column.says(hints.CHOOSER) - column.says(hints.CHOSEN)


def _is_rating(column: Column) -> bool:
    """Beside a column of ranks, the numbers under "Choice" are ids."""
    is_asked = column.says(hints.SCORES, hints.RANKS, hints.PRIORITY) and column.words != " choice "
    is_placed = column.places and not column.says(hints.SCORES) and len(column.words) <= 20
    return is_asked and not is_placed and not column.says(hints.CHOSEN) and column.is_graded


def _holds_grades(column: Column) -> bool:
    return all(map(is_scale_word, column.sample)) or (column.is_graded and len(column.values) < 3)


def _varies(column: Column, context: Context) -> bool:
    labels = context.identity.shown
    return len(set(zip(labels, column.shown, strict=True))) > len(set(labels))


def _grade_terms(grade: Column, whom: Column, context: Context) -> Terms:
    given = defaultdict(list)
    for rater, number in zip(context.identity.shown, grade.listed, strict=True):
        given[rater].append(number)
    rankings = [is_ranking(numbers) for numbers in given.values() if len(numbers) > 1]
    ranked = mean(rankings) * confidence(len(rankings)) if len(given) > 1 else 0
    is_place_in_list = grade.words == " choice " and whom.words != " choice "
    is_asked = _is_rating(grade) or grade.says(hints.SCORES) or is_place_in_list
    is_other = grade.is_beside_the_point or grade.says(hints.IDENTIFIER)
    is_unknown_word = is_worded(grade) and not all(map(is_scale_word, grade.sample))
    return {
        "there is a rating": -2.5 if is_unknown_word else 1,
        "the heading asks for a rating": 3 * is_asked - 4 * (is_other and not is_asked),
        "the rating follows who is rated": 1.25 * (grade.index == whom.index + 1),
        "each one's ratings run 1, 2, 3": 3 * ranked,
        "the ratings have fractions": 1.0 * any(number % 1 for number in grade.listed),
    }
