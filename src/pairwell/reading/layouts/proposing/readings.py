"""Every likely way to read one sheet, with its score."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from pairwell.reading import hints
from pairwell.reading.decisions import Candidate, Terms, total
from pairwell.reading.layouts.context import Context, Elsewhere
from pairwell.reading.layouts.proposing import blocks
from pairwell.reading.layouts.proposing.names import identities
from pairwell.reading.layouts.proposing.order import ranks_of
from pairwell.reading.layouts.reading import Identity
from pairwell.reading.layouts.scoring.names import APART, name_terms
from pairwell.reading.layouts.scoring.ratings import rating_terms
from pairwell.reading.layouts.sheet import Column, Sheet

_MOST_NAMES = 3
_NARROW = 3  # columns, among which each may have rated just once
_WORSE_NAMES = 4.5  # by more points than this, and their choices are not looked for
_NOT_OF_RATERS = APART, "the names are grades", "another table mentions the names"
_LISTED = "another table lists them", "another table lists the headings", "those rated are known"

Named = tuple[Context, Terms]  # where the names could be, and the evidence for that


class Proposal(NamedTuple):
    context: Context
    layout: str
    columns: Sequence[Column]
    merit: float  # the score without that of the names


def proposals(sheet: Sheet, elsewhere: Elsewhere, may_be_list: bool) -> list[Candidate[Proposal]]:
    """Return them, the best first. Options remove those that they rule out."""
    wanted = "choices" if sheet.table.is_typed else sheet.options.layout
    wanted = "choices" if wanted == "typed" else wanted
    contexts = [Context(sheet, each, elsewhere) for each in identities(sheet, elsewhere.chosen)]
    named = sorted(((c, name_terms(c)) for c in contexts), key=lambda pair: -total(pair[1]))
    found = []
    for context, terms in _likeliest(named):
        found += [_candidate(context, terms, *each) for each in _per_person(context, wanted)]
        if wanted == "list" or (may_be_list and (elsewhere.are_choosing or not wanted)):
            found.append(_candidate(context, terms, "list", [], _list_terms(context)))
    for context, terms in _raters(named, bool(wanted)) if wanted in (None, "ratings") else ():
        for columns in blocks.ratings(context):
            rated = rating_terms(context, columns)
            found.append(_candidate(context, terms, "ratings", columns, rated))
    return sorted(found, key=lambda candidate: -candidate.score)


def _likeliest(named: Sequence[Named]) -> list[Named]:
    """An id of the best names is left out, as it gives the same people under other labels."""
    if not named:
        return []
    (best, of_best), *others = named
    close = [
        (context, terms)
        for context, terms in others
        if total(terms) > total(of_best) - _WORSE_NAMES
        if not set(context.identity.name) <= set(best.identity.ids)
    ]
    return [(best, of_best), *close][:_MOST_NAMES]


def _raters(named: Sequence[Named], is_told: bool) -> list[Named]:
    """In ratings the names repeat, so that does not count against them."""
    found = []
    for context, terms in named:
        sheet, (column, *more) = context.sheet, context.identity.name
        widest = _NARROW + 2 * column.says(hints.CHOOSER)
        may_rate = column.variety < 0.8 or len(sheet.answers) <= widest
        is_close = _merit(terms) > _merit(named[0][1]) - _WORSE_NAMES
        if not more and (is_told or (may_rate and is_close)):
            own = {term: points for term, points in terms.items() if term not in _NOT_OF_RATERS}
            found.append((Context(sheet, Identity([column]), context.elsewhere), own))
    return sorted(found, key=lambda pair: -total(pair[1]))[:_MOST_NAMES]


def _merit(terms: Terms) -> float:
    """Return the score of a column as that of the raters."""
    return sum(points for term, points in terms.items() if term not in _NOT_OF_RATERS)


def _per_person(
    context: Context, wanted: str | None
) -> Iterator[tuple[str, Sequence[Column], Terms]]:
    if context.sheet.table.is_typed and not context.sheet.given("choice"):
        yield "choices", context.sheet.columns[1:], {"it is typed as lists": 9}
        return
    for block in blocks.lists(context) if wanted in (None, "choices") else ():
        yield "choices", block.columns, block.terms()
    for grid in blocks.grids(context) if wanted in (None, "grid") else ():
        yield "grid", grid.columns, grid.terms()


def _list_terms(context: Context) -> Terms:
    asks = (c.asks_for_choice and c.filled and not c.is_beside_the_point for c in context.free)
    return {"a heading asks for choices": -2 * any(asks)}


def _candidate(
    context: Context, of_names: Terms, layout: str, columns: Sequence[Column], terms: Terms
) -> Candidate[Proposal]:
    sheet, name = context.sheet, context.identity.name
    if layout != "list":
        is_apart = context.elsewhere.are_choosing and not any(map(terms.get, _LISTED))
        is_apart &= not sheet.table.is_typed
        is_late = layout != "ratings" and bool(columns) and columns[0].index < name[0].index
        terms = terms | {
            "it is chosen by another table, but chooses nobody there": -6 * is_apart,
            "the names come after the choices": (-1 if layout == "grid" else -2) * is_late,
        }
    way: dict[str, Any] = {"layout": layout}
    if sheet.is_as_in_file:
        if layout == "choices":
            columns = sorted(columns, key=ranks_of(sheet, columns).__getitem__)
        way |= {} if sheet.is_numbered else {"name_column": sheet.spelt(name)}
        way |= {"choice_columns": sheet.spelt(columns)} if columns else {}
    return Candidate(Proposal(context, layout, columns, total(terms)), way, of_names | terms)
