"""The whole reading: which tables count, how each is read, and whether they are two sides."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from pairwell.model.errors import InputError
from pairwell.model.messages import Mention, Message
from pairwell.model.words import listing, quoted
from pairwell.reading.decisions import Candidate, Judge
from pairwell.reading.files.documents import Document
from pairwell.reading.files.table import Table
from pairwell.reading.layouts.applying.answers import Answers
from pairwell.reading.layouts.applying.roster import with_names_turned
from pairwell.reading.layouts.applying.scoring import scored
from pairwell.reading.layouts.deciding import sides
from pairwell.reading.layouts.deciding.direction import settle
from pairwell.reading.layouts.deciding.header import with_header, with_true_header
from pairwell.reading.layouts.deciding.roles import role_columns, split_by_role
from pairwell.reading.layouts.deciding.scales import refuse_unknown_words
from pairwell.reading.layouts.deciding.surveys import Survey, surveys_in
from pairwell.reading.layouts.deciding.tables import refuse_unknown_columns, sheets_of
from pairwell.reading.layouts.nonsense import NO_CHOICES, reshapings
from pairwell.reading.layouts.sheet import Sheet
from pairwell.reading.options import Options
from pairwell.reading.questions import Doubt, Way
from pairwell.reading.reader import Request
from pairwell.reading.spelling import key

_OTHER_SHEETS = 4  # other sheets of choices within so many points are asked about
_ABOUT_ANSWERS = (
    *("name_column", "id_columns", "choice_columns", "avoid_columns", "place_columns"),
    *("friend_columns", "team_column", "row_roles"),
)


class Plan(NamedTuple):
    """Each table has its complete `Reading`. It has been applied, so as not to do that twice."""

    answers: list[Answers]  # the first side's first
    two_sided: bool
    places: Answers | None = None  # the table of capacities, if it is the list of the second side
    roster: Answers | None = None


def plan_for(request: Request) -> Plan:
    sheets, judge = sheets_of(request), request.judge
    capacities = [capacity_sheet(request.capacities, request)] if request.capacities else []
    refuse_unknown_columns(request, [*sheets, *capacities])
    roster = _roster(request, [*sheets])
    names = frozenset(roster.people.by_key if roster else ())
    listed = {_second_side(sheet): Judge() for sheet in capacities if len(sheets) == 1}
    surveys = surveys_in(sheets | listed, names)
    first = next(iter(sheets))
    asked = _surveys_that_count(request, first, surveys)
    drafts = _by_role(asked[0].sheet if asked else first, request) if len(asked) < 2 else []
    if not drafts and not asked:
        asked = [_plain_list(request, first, surveys)]
    has_limits = not asked or asked[0].has_choices or bool(first.given("capacity"))
    drafts = drafts or [survey.answers(judge, has_limits) for survey in asked]
    try:
        refuse_unknown_words([draft.reading for draft in drafts])
    except InputError:
        judge.doubts.clear()  # the answer to a question would only meet this fault
        raise
    settle(drafts, request.options, judge)
    answers = [*map(scored, drafts)]
    if len(answers) == 2:
        return Plan(answers, request.options.two_sided is not False, roster=roster)
    lists = [survey for survey in surveys if not survey.has_choices and survey not in asked]
    return _with_other_side(request, answers[0], lists, names)._replace(roster=roster)


def capacity_sheet(table: Table, request: Request) -> Sheet:
    """The options for all tables describe the answers, so only those about limits hold here."""
    options = {k: v for k, v in request.options.changed() if k not in _ABOUT_ANSWERS}
    # A letter means a column of the answers.
    ignored = request.options.ignore_columns
    options["ignore_columns"] = [wanted for wanted in ignored if table.find(wanted) is not None]
    own = replace(Options.of(**options).at("capacities"), layout="list")
    return Sheet(table, own, "capacities", "capacities", reserved=request.rule_columns or ())


def _second_side(sheet: Sheet) -> Sheet:
    """Leave out the capacities of those written a:NAME, so that the rest list the second side."""
    marked = [c for c in sheet.columns if any(cell[:2] in ("a:", "b:") for cell in c.cells)]
    if not marked:
        return sheet
    table = sheet.table.keeping([r for r, cell in enumerate(marked[0].cells) if cell[:2] != "a:"])
    columns, at = list(table.columns), marked[0].index
    columns[at] = [cell.removeprefix("b:") for cell in columns[at]]
    return sheet.but(replace(table, columns=columns))


def _roster(request: Request, sheets: list[Sheet]) -> Answers | None:
    given = request.extras.get("roster")
    if given is None:
        return None
    shared = Options(corrections=request.options.corrections, per_table=request.options.per_table)
    options, judge = replace(shared.at("roster"), layout="list"), Judge()
    if isinstance(given, Document):
        ruled = request.rule_columns or ()
        sheet = with_header(Sheet(given.tables[0], options, "roster", "roster", reserved=ruled))
        sheet = with_true_header(sheet, sheets, judge)
        refuse_unknown_columns(request, [sheet])
    elif isinstance(given, list | tuple | set | frozenset | range):
        rows = enumerate(([str(name).strip()] for name in given), 1)
        sheet = Sheet(Table.of("the roster", rows, 0), options, "roster", "roster")
    else:
        raise InputError(f"roster is {given!r:.60}. Give a file, or a list of names.")
    for survey in surveys_in({sheet: judge}):
        return with_names_turned(survey.answers(request.judge, has_limits=False))
    raise InputError(sheet.table.problem("there are no names here. Give one in each row."))


def _surveys_that_count(request: Request, first: Sheet, surveys: list[Survey]) -> list[Survey]:
    """Return the one or two sheets that hold the choices, if any does."""
    asked = [survey for survey in surveys if survey.has_choices]
    if len(asked) < 2:
        return asked
    sheets = [survey.sheet.table.sheet for survey in asked]
    is_all_there_is = len(asked) == 2 and (
        not all(sheets) or asked[0].sheet.file != asked[1].sheet.file or first.options.sheet
    )
    if is_all_there_is or (len(asked) == 2 and request.options.two_sided is not None):
        if request.options.two_sided is None and not _choose_each_other(*asked):
            message = Message(
                f"{listing([survey.sheet.table.file for survey in asked])} are not two "
                "sides that choose each other. Give one file, or say how they belong "
                "together with ",
                Mention("two_sided", False),
                " or ",
                Mention("two_sided", True),
                ".",
            )
            request.judge.doubts.append(
                Doubt(message, ways=[{"two_sided": s} for s in (False, True)])
            )
        return asked
    message = Message(
        f"The sheets {listing([*map(quoted, filter(None, sheets))])} each hold "
        "choices, but are not two sides of one market. Choose one with ",
        Mention("sheet"),
        ", or one for each side.",
    )
    candidates = [*_sets_of_sheets(asked, surveys, has_two_files=request.second is not None)]
    return request.judge.choose("the sheets", Doubt(message), candidates, _OTHER_SHEETS)


def _sets_of_sheets(
    asked: Sequence[Survey], surveys: Sequence[Survey], has_two_files: bool
) -> Iterator[Candidate[list[Survey]]]:
    def way(*each: Survey) -> Way:
        ordered = sorted(each, key=lambda survey: survey.sheet.file)
        return {"sheet": [s.sheet.table.sheet for s in ordered if s.sheet.table.sheet]}

    def merits(*each: Survey) -> dict[str, float]:
        return {f"the choices in {s.sheet.table.file}": s.best.merit for s in each}

    for first, second in combinations(asked, 2):
        are_apart = first.sheet.file != second.sheet.file
        if are_apart == has_two_files and _choose_each_other(first, second):
            terms = merits(first, second) | {"they choose each other": _OTHER_SHEETS}
            yield Candidate([first, second], way(first, second), terms)
    for survey in asked:
        lists = [s for s in surveys if not s.has_choices and not survey.chosen.isdisjoint(s.names)]
        for beside in [[each] for each in lists[:2]] if has_two_files and lists else [lists]:
            yield Candidate([survey], way(survey, *beside), merits(survey))


def _choose_each_other(first: Survey, second: Survey) -> bool:
    """Whether two sheets are two sides, and not, say, this year's answers and last year's."""
    if any(each.best.context.elsewhere.are_choosing for each in (first, second)):
        return True
    # Each side's grades may stand in a table of the same shape.
    are_graded = first.best.layout == second.best.layout != "choices"
    return (
        are_graded and bool(first.chosen & second.chosen) and first.chosen.isdisjoint(first.names)
    )


def _by_role(sheet: Sheet, request: Request) -> list[Answers]:
    """Return the two sides of a sheet, if a role question splits it so that choices cross."""
    for role in role_columns(sheet):
        parts, problems = split_by_role(sheet, role, request)
        if len(parts) != 2 and sheet.given("role"):
            raise InputError(*problems)
        surveys, judge = surveys_in({part: Judge() for part in parts[:3]}), Judge()
        if len(surveys) != 2 or not any(survey.has_choices for survey in surveys):
            continue
        found = [survey.answers(judge) for survey in surveys]
        if sheet.given("role") or _choices_cross(found):
            request.judge.adopt(judge)
            found[0].problems += problems
            found[0].notes.append(f"The sheet was split into two sides by {sheet.titled([role])}.")
            return found[::-1] if found[0].capacities and not found[1].capacities else found
    if sheet.given("role"):
        message = Message(
            "the roles do not split this into two sides with choices. Check ",
            Mention("role_column"),
            ".",
        )
        raise InputError(sheet.table.problem(message))
    return []


def _choices_cross(parts: Sequence[Answers]) -> bool:
    across = within = 0
    for own, other in zip(parts, reversed(parts), strict=True):
        # A survey may offer everyone the same names, so what counts is who was chosen.
        for name in map(key, own.choices.names):
            across += name in other.people.by_key
            within += name not in other.people.by_key and name in own.people.by_key
    return across > 8 * within


def _plain_list(request: Request, first: Sheet, surveys: Sequence[Survey]) -> Survey:
    request.use(first.table, "", [])
    if not first.table.height:
        message = "there is a header, but no answers below it."
        raise InputError(
            first.table.problem(f"{message} Export it again once people have answered.")
        )
    if not surveys or surveys[0].sheet is not first:
        raise InputError(first.doubt(NO_CHOICES, *reshapings(first)))
    return surveys[0]


def _with_other_side(
    request: Request, answers: Answers, lists: list[Survey], roster: frozenset[str]
) -> Plan:
    """Those chosen are the sheet's own people, those of a list, or known only from the choices."""
    chosen, own = sides.named_by(answers), answers.people.by_key.keys()
    if request.second:  # the other side is in the other file, if that has a list
        lists = [s for s in lists if s.sheet.file != answers.reading.sheet.file] or lists
    best = max(lists, key=lambda survey: len(chosen & survey.names), default=None)
    listed = best.names if best else frozenset()
    is_capacities = best is not None and best.sheet.file == "capacities"
    is_second_file = best is not None and request.second is not None
    are_numbers = sides.are_numbers(sides.chosen_by(answers))
    if (
        request.options.two_sided is None
        and best
        and (not chosen or (is_second_file and are_numbers))
    ):
        is_pool = not chosen and not own.isdisjoint(listed)
    else:
        is_pool = sides.is_one_pool(answers, listed, roster, request.judge)
    # Capacities may be given for both sides, and are then no list of one.
    mixed = is_capacities and not are_numbers and not own.isdisjoint(listed)
    is_unrelated = bool(chosen) and chosen.isdisjoint(listed) and not is_second_file
    if is_pool or best is None or mixed or is_unrelated:
        return Plan([answers], not is_pool)
    if is_capacities:
        return Plan([answers], True, best.answers(Judge()))
    second = best.answers(request.judge)
    return Plan([second, answers] if answers.reading.sheet.file == "2" else [answers, second], True)
