"""A result as an Excel workbook.

Programs may rely on the order of the sheets, so each new one goes at the end.
"""

from collections.abc import Iterator
from functools import partial

from pairwell.model.grouping import PLAN_SHEET, Plan
from pairwell.model.result import Result
from pairwell.model.stored import PAIRS_SHEET, SETTINGS_SHEET
from pairwell.model.words import party
from pairwell.output.boards import boards_of
from pairwell.output.files import result_tables as tables
from pairwell.output.files.mail_merge import mail_merge_table
from pairwell.output.files.print_sheet import add_print_sheet
from pairwell.output.files.result_json import settings_of, summary_of
from pairwell.output.files.workbook import listing_sheet, settings_sheet, workbook
from pairwell.output.listings import own_listings, rule_listings
from pairwell.output.summary import first_lines, headline, proofs
from pairwell.output.view import View

_MOST_TO_READ = 20_000

_Sheets = Iterator[tuple[str, tables.Columns]]


def workbook_bytes(view: View) -> bytes:
    outcome = view.outcome
    sheets = list(_of_plan(view) if isinstance(outcome, Plan) else _of_matching(view, outcome))
    is_readable = view.market.n_agents <= _MOST_TO_READ
    if is_readable and isinstance(outcome, Result):
        sheets.append(tables.rooms_table(view))
    if not view.handout:
        sheets += map(listing_sheet, rule_listings(view))
    if not is_readable:
        return workbook(sheets)
    sheets.append(("Mail merge", mail_merge_table(view)))
    return workbook(sheets, partial(add_print_sheet, title=view.heading, boards=boards_of(view)))


def _of_matching(view: View, result: Result) -> _Sheets:
    handout = view.handout
    yield PAIRS_SHEET, (tables.handout_table if handout else tables.match_table)(result)
    yield "People", tables.people_table(result, handout=handout)
    yield "Unmatched", tables.unmatched_table(result, handout=handout)
    if handout:
        return
    if changes := result.named_changes:
        yield "Capacity changes", {"name": list(changes), "change": list(changes.values())}
    if pairs := result.blocking:
        yield "Blocking", {"a": [party(a) for a, _ in pairs], "b": [party(b) for _, b in pairs]}
    yield SETTINGS_SHEET, _settings(view)
    yield from map(listing_sheet, result.listings)


def _of_plan(view: View) -> _Sheets:
    slots = [(slot, f"Slot {slot + 1}") for slot in range(view.n_slots)]
    names = view.names
    if view.has_groups and not view.is_schedule:
        numbers = [room.number for room in view.rooms()]
        members = [view.listed(room.members) for room in view.rooms()]
        yield "Groups", tables.with_group_names({"group": numbers, "members": members}, view)
    else:
        entries = {title: [view.entry(v, slot) for v in view.people] for slot, title in slots}
        yield "Timetables", {"name": [names[v] for v in view.people], **entries}
    if view.places:
        lists = {t: [view.listed(view.partners(v, s)) for v in view.places] for s, t in slots}
        yield "Places", {"place": [names[v] for v in view.places], **lists}
    yield PLAN_SHEET, tables.seat_table(view)
    if not view.handout:
        yield from map(listing_sheet, own_listings(view))
        yield SETTINGS_SHEET, _settings(view)


def _settings(view: View) -> tables.Columns:
    outcome = [("outcome", line) for line in (headline(view), *first_lines(view))]
    words = [*outcome, *(("proof", line) for line in proofs(view))]
    return settings_sheet(words, summary_of(view) | settings_of(view), view.outcome.notes)
