"""Whether a column goes with other columns of choices, by its heading and where it stands."""

from collections.abc import Sequence

from pairwell.reading import hints
from pairwell.reading.decisions import Terms
from pairwell.reading.layouts.context import Context
from pairwell.reading.layouts.scoring.measures import mean
from pairwell.reading.layouts.sheet import Column


def heading_fit(column: Column, others: Sequence[Column], context: Context) -> Terms:
    before = [other for other in others if other.index < column.index]
    is_next = any(abs(other.index - column.index) == 1 for other in others)
    is_inside = 0 < len(before) < len(others)
    position = {"it stands apart": -1.0 * (not is_next and not is_inside)}
    if not column.heading:
        goes_on = is_next and bool(before) and _goes_on(column, before)
        return position | {"it carries on the lists": 3.5 * goes_on}
    if any(other.stem == column.stem for other in others):
        return {"it is in the same series": 10}
    if column.is_beside_the_point:
        return {"the heading asks for something else": -5}
    if column.says(hints.UNWANTED) and _is_negative(column):
        return {"the heading asks whom to avoid": -5}
    if _is_negative(column):
        return {"the heading may ask whom to avoid": -3}
    is_backup = any(each.says(hints.FALLBACK) for each in (column, others[0]))
    in_other_series = context.series[column.stem] > 1 and not is_backup
    if column.asks_for_choice and not in_other_series:
        taken = {other.places[0] for other in others if other.places}
        is_further = is_backup or bool(column.places and column.places[0] not in taken)
        return position | {"the heading asks for a choice": 3.5 if is_further else 0.75}
    are_asked = any(other.asks_for_choice or other.says(hints.ORDERED) for other in others)
    have_series = any(context.series[other.stem] > 1 for other in others)
    has_ranking = _is_whole_ranking(column) or _is_whole_ranking(others[0])
    return position | {
        "the heading is unlike the others": -2.25 * (are_asked or have_series or in_other_series),
        "one of them is a whole ranking": -1.5 * has_ranking,
    }


def _is_negative(column: Column) -> bool:
    """ "Second choice, if not the first" is no request to avoid."""
    says_no = column.says(hints.NEGATION, hints.DOUBTFUL) or hints.NOBODY.are_all_of(column.words)
    return says_no and not (column.asks_for_choice and column.places)


def _goes_on(column: Column, before: Sequence[Column]) -> bool:
    """Whether it is filled only after the column before it, and with something like names."""
    last, cells = before[-1], [cell for other in before[:5] for cell in other.sample]
    follows = mean(bool(b) for a, b in zip(column.shown, last.shown, strict=True) if a) > 0.7
    longest = max((len(cell.split()) for cell in cells), default=0)
    is_prose = mean(len(cell.split()) > 2 * longest + 1 for cell in column.sample) > 0.3
    is_prose |= all(map(str.islower, column.sample)) and not any(map(str.islower, cells))
    return follows and not is_prose and column.kind == last.kind


def _is_whole_ranking(column: Column) -> bool:
    return column.says(hints.ORDERED) and mean(len(n) > 1 for n in column.lists if n) > 0.5
