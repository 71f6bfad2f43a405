"""The whole guess: which tables count, how each is read, and whether they are two sides."""

from dataclasses import replace
from typing import NamedTuple

from pairwell.model.errors import InputError
from pairwell.reading.files.documents import Document
from pairwell.reading.files.table import Table
from pairwell.reading.layouts.applying.answers import Answers
from pairwell.reading.layouts.applying.scoring import scored
from pairwell.reading.layouts.audit import NO_CHOICES
from pairwell.reading.layouts.guessing import sides
from pairwell.reading.layouts.guessing.direction import settle
from pairwell.reading.layouts.guessing.sheets import Survey, answers_by_role, draft_of, surveys_in
from pairwell.reading.layouts.guessing.tables import (
    refuse_unknown_columns,
    sheets_of,
    with_header,
    with_true_header,
)
from pairwell.reading.layouts.guessing.word_scales import order_needed, scales_in
from pairwell.reading.layouts.sheet import Sheet
from pairwell.reading.options import Options
from pairwell.reading.reader import Request


class Plan(NamedTuple):
    """Each table has its complete `Reading`. It has been applied, so as not to do that twice."""

    answers: list[Answers]  # the first side's first
    two_sided: bool
    places: Answers | None = None  # the table of capacities, if it is the list of the second side
    roster: Answers | None = None


def guess(request: Request) -> Plan:
    sheets = sheets_of(request)
    capacities = [capacity_sheet(request.capacities, request)] if request.capacities else []
    refuse_unknown_columns(request, [*sheets, *capacities])
    roster = _roster(request, sheets)
    names = frozenset(roster.people.by_key if roster else ())
    listed = [_without_first_side(sheet) for sheet in capacities if len(sheets) == 1]
    surveys = surveys_in([*sheets, *listed], names)
    surveys = [Survey(s.context, None) if s.context.sheet in listed else s for s in surveys]
    drafts, lists = _drafts(request, sheets, surveys)
    request.doubts += settle(drafts, request.options)
    answers = [*map(scored, drafts)]
    if len(answers) == 1:
        return _with_other_side(request, answers[0], lists, names)._replace(roster=roster)
    two_sided = request.options.two_sided
    if two_sided is None and not (
        answers[0].reading.sheet.part or sides.choose_each_other(*answers)
    ):
        raise sides.which_sheets([each.reading.sheet for each in answers])
    return Plan(answers, two_sided is not False, roster=roster)


def capacity_sheet(table: Table, request: Request) -> Sheet:
    """The options for all tables describe the answers, so only those about limits hold here."""
    about_answers: tuple[str, ...]
    about_answers = "name_column", "id_columns", "choice_columns", "avoid_columns", "place_columns"
    about_answers += "friend_columns", "team_column"
    options = {k: v for k, v in request.options.changed() if k not in about_answers}
    # A letter means a column of the answers.
    ignored = request.options.ignore_columns
    options["ignore_columns"] = [wanted for wanted in ignored if table.find(wanted) is not None]
    return Sheet(table, Options.of(**options).at("capacities"), "capacities", "capacities")


def _without_first_side(sheet: Sheet) -> Sheet:
    """Leave out the capacities of those written a:NAME, so that the rest list the second side."""
    marked = [c for c in sheet.columns if any(cell[:2] in ("a:", "b:") for cell in c.cells)]
    if not marked:
        return sheet
    sheet = sheet.but(
        sheet.table.keeping([r for r, c in enumerate(marked[0].cells) if c[:2] != "a:"])
    )
    return sheet.rewritten([sheet.columns[marked[0].index]], lambda cell: cell.removeprefix("b:"))


def _roster(request: Request, sheets: list[Sheet]) -> Answers | None:
    given = request.extras.get("roster")
    if given is None:
        return None
    shared = Options(corrections=request.options.corrections, per_table=request.options.per_table)
    options = replace(shared.at("roster"), layout="list")
    if isinstance(given, Document):
        sheet = with_true_header(
            with_header(Sheet(given.tables[0], options, "roster", "roster")), sheets
        )
        refuse_unknown_columns(request, [sheet])
    elif isinstance(given, list | tuple | set | frozenset | range):
        rows = enumerate(([str(name).strip()] for name in given), 1)
        sheet = Sheet(Table.of("the roster", rows, 0), options, "roster", "roster")
    else:
        raise InputError(f"roster is {given!r:.60}. Give a file, or a list of names.")
    for survey in surveys_in([sheet]):
        return draft_of(survey, has_limits=False)
    raise InputError(sheet.table.problem("there are no names here. Give one in each row."))


def _drafts(
    request: Request, sheets: list[Sheet], surveys: list[Survey]
) -> tuple[list[Answers], list[Survey]]:
    """Return the one or two sheets that hold choices, and those that only list names."""
    asked = [survey for survey in surveys if survey.guess]
    lists = [survey for survey in surveys if not survey.guess]
    only = asked[0].context.sheet if asked else sheets[0]
    if 1 in (len(asked), len(sheets)) and (by_role := answers_by_role(only, request)):
        return by_role, []
    if len(asked) > 2:
        raise sides.which_sheets([survey.context.sheet for survey in asked])
    if asked:
        request.doubts += [doubt for each in asked if each.guess for doubt in each.guess.doubts]
        return [*map(draft_of, asked)], lists
    first, layout = sheets[0], sheets[0].options.layout
    request.use(first.table, "", [])
    scales = scales_in(first, frozenset())
    is_plain = (
        not request.needs_choices and lists and lists[0].context.identity.name[0].variety > 0.7
    )
    if (
        scales
        and layout not in ("choices", "list")
        and not (is_plain and max(map(len, scales)) < 2)
    ):
        raise order_needed(first, max(scales, key=len))
    if not first.table.height:
        message = (
            "there is a header, but no answers below it. Export it again once people have answered."
        )
        raise InputError(first.table.problem(message))
    if not lists or lists[0].context.sheet is not first or layout not in (None, "list"):
        raise InputError(first.table.problem(NO_CHOICES))
    return [draft_of(lists[0], has_limits=bool(first.given("capacity")))], lists[1:]


def _with_other_side(
    request: Request, answers: Answers, lists: list[Survey], roster: frozenset[str]
) -> Plan:
    """Those chosen are the sheet's own people, those of a list, or known only from the choices."""
    two_sided, chosen = request.options.two_sided, sides.named_by(answers)
    best = max(lists, key=lambda survey: len(chosen & survey.context.identity.keys), default=None)
    listed = set(best.context.identity.keys) if best else set()
    is_capacities = best is not None and best.context.sheet.file == "capacities"
    is_second_file = best is not None and request.second is not None
    are_numbers = sides.are_numbers(sides.chosen_by(answers))
    if two_sided is None and 2 * len(chosen & roster) > len(chosen) and not are_numbers:
        two_sided = False
    elif two_sided is None and best and ((is_second_file and are_numbers) or not chosen):
        two_sided = listed.isdisjoint(answers.people.by_key) or bool(chosen)
    if sides.choose_from_own(answers, listed, two_sided, request.doubts):
        return Plan([answers], False)

    # Capacities may be given for both sides, and are then no list of one.
    mixed = is_capacities and not are_numbers and not listed.isdisjoint(answers.people.by_key)
    if best is None or mixed or (chosen and chosen.isdisjoint(listed) and not is_second_file):
        return Plan([answers], True)
    second = draft_of(best)
    if is_capacities:
        return Plan([answers], True, second)
    return Plan([second, answers] if answers.reading.sheet.file == "2" else [answers, second], True)
