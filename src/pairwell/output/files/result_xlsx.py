"""A result as an Excel workbook."""

from collections.abc import Iterator

from pairwell.model.result import Result
from pairwell.model.stored import PAIRS_SHEET, SETTINGS_SHEET
from pairwell.model.words import party
from pairwell.output.files import result_tables as tables
from pairwell.output.files.result_json import settings_of, summary_of
from pairwell.output.files.workbook import listing_sheet, settings_sheet, workbook
from pairwell.output.ranks import rank_lines
from pairwell.output.text import guarantees, headline

_MOST_TO_READ = 20_000


def workbook_bytes(result: Result, *, handout: bool) -> bytes:
    if result.market.n_agents > _MOST_TO_READ:
        return workbook(_sheets(result, handout))
    # Programs may rely on the order of the other sheets, so the one for people comes last.
    title, table = tables.rooms_table(result)
    return workbook([*_sheets(result, handout), (title, table)], opens_on=title)


def _sheets(result: Result, handout: bool) -> Iterator[tuple[str, tables.Columns]]:
    yield PAIRS_SHEET, (tables.handout_table if handout else tables.match_table)(result)
    yield "People", tables.people_table(result, handout=handout)
    yield "Unmatched", tables.unmatched_table(result, handout=handout)
    if handout:
        return
    if changes := result.named_changes:
        yield "Capacity changes", {"name": list(changes), "change": list(changes.values())}
    if pairs := result.blocking:
        yield "Blocking", {"a": [party(a) for a, _ in pairs], "b": [party(b) for _, b in pairs]}
    proofs = [*guarantees(result), *rank_lines(result)]
    words = [("outcome", headline(result)), *(("proof", line) for line in proofs)]
    stored = summary_of(result) | settings_of(result)
    yield SETTINGS_SHEET, settings_sheet(words, stored, result.notes)
    yield from map(listing_sheet, result.listings)
