"""One row per person, with their choices by name: one per column, or several in a cell."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from pairwell.reading import hints
from pairwell.reading.layouts.cell_lists import PRINTED_LIST, SIGNS, TIED, names_in, ranked_parts
from pairwell.reading.layouts.guessing.choice_columns import (
    avoid_columns,
    choice_columns,
    holds_spaced_lists,
    ranks_of,
)
from pairwell.reading.layouts.guessing.context import Context, Evidence, Guess
from pairwell.reading.layouts.reading import Reading
from pairwell.reading.layouts.sheet import RANKED, Column, Sheet
from pairwell.reading.spelling import key


def guess(context: Context) -> Guess | None:
    sheet, (columns, unclear, aside) = context.sheet, choice_columns(context)
    # Where any pair is allowed, it is enough to say whom to avoid.
    only_avoids = sheet.options.unlisted == "last" and context.alone and avoid_columns(context)
    if not columns and not only_avoids:
        return None
    text = any(column.kind != "number" for column in columns)
    if any(column.hits(context.known) for column in columns):
        evidence = Evidence.KNOWN_NAMES_IN_CELLS if text else Evidence.KNOWN_NUMBERS
    elif any(column.asks_for_choice for column in columns):
        evidence = Evidence.TEXT_UNDER_QUESTIONS if text else Evidence.NUMBERS_UNDER_QUESTIONS
    else:
        evidence = Evidence.SHARED_VALUES
    ranks = _given_ranks(sheet) or dict(zip(columns, ranks_of(columns), strict=True))
    ordered = sorted(columns, key=ranks.__getitem__)
    reading = _with_lists(context.reading("choices", ordered, places=sorted(ranks.values())))
    doubts = []
    if unclear:
        mine, more = reading.choice_option(), sheet.spelt(unclear)
        message = (
            "this column holds names too, but its heading does not say what for. Name the columns "
            "of choices with --choice-column, best first, and any others with --avoid-column."
        )
        ways = [{"choice_columns": mine}, {"choice_columns": mine + more}]
        ways.append({"choice_columns": mine, "avoid_columns": more})
        doubts.append(sheet.doubt(message, *ways, at=unclear[0]))
    notes = [f"The names under {sheet.titled(aside)} were not taken as choices."] * bool(aside)
    return Guess(evidence, reading, doubts, notes)


def _given_ranks(sheet: Sheet) -> dict[Column, int]:
    ranks: dict[Column, int] = {}
    for wanted in sheet.options.choice_columns:
        start, is_tie = len(ranks), "=" in wanted and ":" not in wanted
        for column in sheet.named(wanted):
            ranks.setdefault(column, start if is_tie else len(ranks))
    return ranks


def _with_lists(reading: Reading) -> Reading:
    """Settle what parts several names in one cell, and whether they are in order."""
    sheet, columns = reading.sheet, reading.choices

    def is_known(name: str) -> bool:
        return key(name) in reading.known

    sign = sheet.options.parted_by or parting_sign(columns, is_known)
    cells = {cell for column in columns[:50] for cell in column.sample if not is_known(cell)}
    if not any(sum(map(len, names_in(c, is_known, SIGNS.get(sign, sign)))) > 1 for c in cells):
        return replace(reading, parted_by=sign, in_cell=sheet.options.in_cell)
    is_whole_list = len(columns) == 1 and not sheet.table.is_typed
    order = _order_in_cell(columns[0], sign) if is_whole_list else "tied"
    return replace(reading, parted_by=sign, in_cell=sheet.options.in_cell or order)


def parting_sign(columns: Sequence[Column], is_known: Callable[[str], bool]) -> str:
    """Say whether commas separate names, rather than being part of them as in "Ruiz, Ana"."""
    cells = {cell for column in columns for cell in column.sample}
    if len(columns) == 1 and holds_spaced_lists(columns[0], is_known):
        return "space"
    if len(columns) == 1 and holds_spaced_lists(columns[0], sign="/"):
        return "/"
    parts = {part.strip() for cell in cells for part in RANKED.split(cell)}
    pieces = {
        piece.strip("{}[]")
        for part in parts
        if not is_known(part) and TIED.search(part)
        for piece in TIED.split(part)
    }
    if any(piece in parts or is_known(piece) for piece in pieces):
        return "comma"
    whole = sum("," in part and is_known(part) for part in parts)
    is_list = parts == cells and (not whole or any(p.count(",") > 1 for p in parts))
    return "comma" if len(columns) == 1 and is_list else "none"


def _order_in_cell(column: Column, sign: str) -> str:
    """Commas mark a checkbox question."""
    if hints.UNORDERED.within(column.words):
        return "tied"
    ranked = hints.ORDERED.within(column.words) or any(
        len(ranked_parts(cell)) > 1 or PRINTED_LIST.fullmatch(cell) for cell in column.sample
    )
    return "ranked" if ranked or sign in ("space", "/") else "tied"
