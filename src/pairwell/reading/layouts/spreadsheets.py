"""From the tables of one or two files to who chose whom."""

from collections.abc import Sequence
from dataclasses import replace

from pairwell.model.building.choices import Choices
from pairwell.model.errors import InputError, Problem
from pairwell.model.words import listing, quoted
from pairwell.reading.files.table import Table
from pairwell.reading.layouts.answers import Answers
from pairwell.reading.layouts.header import below_wide_title, with_one_header, without_false_header
from pairwell.reading.layouts.people import People
from pairwell.reading.layouts.reshaping import numbered_if_nameless, turned_if_lists, with_ticks
from pairwell.reading.layouts.resolving import Side
from pairwell.reading.layouts.scoring import is_transposed, oriented, score
from pairwell.reading.layouts.sheet import Sheet
from pairwell.reading.layouts.sheets import Survey, answers_by_role, answers_of, surveys_in
from pairwell.reading.layouts.sides import (
    are_numbers,
    choices_of,
    choose_from_own,
    chosen_by,
    merged,
)
from pairwell.reading.layouts.typed import typed_tables
from pairwell.reading.layouts.word_scales import order_needed, scales_in, with_scale_applied
from pairwell.reading.reader import Request
from pairwell.reading.spelling import key


def read_spreadsheets(request: Request) -> Choices:
    options = request.options
    sheets = _sheets(request)
    _refuse_unknown_columns(request, sheets)
    chosen_sheets, lists = _answers(request, sheets)
    typed = any(sheet.table.is_typed for sheet in sheets)
    request.layout = "typed" if typed else next(a.layout for a in chosen_sheets if a.layout)
    chosen_sheets = oriented(chosen_sheets, options)
    for each in chosen_sheets:
        score(each, options)
    used, sides = _sides(request, chosen_sheets, lists)
    for name in request.members:
        sides[0].people.including(name)
    for each in used:
        whole = next(sheet.table for sheet in sheets if sheet.table.file == each.table.file)
        request.use(whole.turned_from or whole, "", [])
        for column, role in () if whole.turned_from else each.roles.items():
            request.use(whole, role, [column])
        if each.table.is_typed:
            each.how = "typed lists: a name, then that person's choices, best first"

    choices = choices_of(used, sides, options)
    problems = [problem for each in used for problem in (*each.people.problems, *each.problems)]
    if problems:
        files = [each.table.file for each in used]
        raise InputError(
            *sorted(dict.fromkeys(problems), key=lambda p: (files.index(p.file or ""), p.row or 0))
        )
    notes = [*map(_how, used), *(note for each in used for note in _set_aside(each))]
    return replace(choices, notes=list(dict.fromkeys([*notes, *choices.notes])))


def _sheets(request: Request) -> list[Sheet]:
    """Return every table with one person per row."""
    options = request.options
    typed = {}
    if options.layout in (None, "typed") and not (options.separator or options.sheet):
        typed = {
            d: found
            for d in request.documents
            if (found := typed_tables(d, options.layout == "typed"))
        }
    tables = (
        request.tables()
        if not typed
        else [t for d in request.documents for t in typed.get(d) or d.tables]
    )
    if options.header_row is None:
        tables = [t if t.is_typed else below_wide_title(t) for t in tables]
    headed = [with_ticks(Sheet(with_one_header(table))) for table in tables]
    headed = with_scale_applied(headed, options)
    others = [*headed, *([Sheet(request.capacities.headless())] if request.capacities else [])]
    sheets = []
    for at, sheet in enumerate(headed):
        transposed = None if options.transposed is None else is_transposed(at, options)
        turned = turned_if_lists(sheet, options, transposed)
        if turned or sheet.table.is_typed:
            sheets.append(turned or sheet)
            continue
        if options.header_row is None:
            sheet = without_false_header(sheet, [other for other in others if other is not sheet])
        sheets.append(numbered_if_nameless(sheet, options, transposed))
    return sheets


def _refuse_unknown_columns(request: Request, sheets: Sequence[Sheet]) -> None:
    options = request.options
    tables = [sheet.table for sheet in sheets] + [request.capacities] * bool(request.capacities)
    wanted = [*options.name_column, *options.choice_columns, *options.avoid_columns]
    wanted += filter(None, [options.capacity_column, options.role_column])
    missing = [w for w in wanted if all(table.locate(w) is None for table in tables if table)]
    if missing:
        request.use(sheets[0].table, "", [])
        raise InputError(*map(sheets[0].table.no_column, missing))


def _answers(request: Request, sheets: list[Sheet]) -> tuple[list[Answers], list[Survey]]:
    """Return the one or two sheets that hold choices, and those that only list names."""
    options = request.options
    capacities = [Sheet(request.capacities)] if request.capacities and len(sheets) == 1 else []
    surveys = surveys_in([*sheets, *capacities], options)
    surveys = [Survey(s.context, None) if s.context.sheet in capacities else s for s in surveys]
    asked = [survey for survey in surveys if survey.guess]
    lists = [survey for survey in surveys if not survey.guess]
    if len(asked) == 1 or len(sheets) == 1:
        by_role = answers_by_role(asked[0].context.sheet if asked else sheets[0], options)
        if by_role:
            return by_role, []
    if not asked:
        request.use(sheets[0].table, "", [])
        scales = scales_in(sheets[0], frozenset())
        if scales and options.layout != "choices":
            raise order_needed(sheets[0], max(scales, key=len))
        raise InputError(_no_choices(sheets[0]))
    if len(asked) > 2:
        raise _which_sheets([survey.context.sheet.table for survey in asked])
    return [*map(answers_of, asked)], lists


def _sides(
    request: Request, sheets: list[Answers], lists: list[Survey]
) -> tuple[list[Answers], list[Side]]:
    """Return the sheets that count, and the one pool or the two sides."""
    if len(sheets) == 1:
        return _sides_of_one(request, sheets[0], lists)
    if request.options.two_sided is False:
        merged(*sheets)
        return sheets, [Side(sheets[0].people)]
    if not (request.options.two_sided or sheets[0].role or _choose_each_other(*sheets)):
        raise _which_sheets([each.table for each in sheets])
    return sheets, [Side(each.people, "answers" if each.layout else "list") for each in sheets]


def _sides_of_one(
    request: Request, answers: Answers, lists: list[Survey]
) -> tuple[list[Answers], list[Side]]:
    """Those chosen are the sheet's own people, those of a list, or known only from the choices."""
    options, chosen, own = request.options, chosen_by(answers), Side(answers.people)
    best = max(lists, key=lambda survey: len(chosen & survey.context.identity.keys), default=None)
    listed = set(best.context.identity.keys) if best else set()
    is_capacities = best is not None and best.context.sheet.table is request.capacities
    is_second_file = best is not None and request.second is not None
    if is_second_file and options.two_sided is None and are_numbers(chosen):
        options = replace(options, two_sided=True)
    if choose_from_own(answers, listed, options):
        return [answers], [own]

    # Capacities may be given for both sides, and are then no list of one.
    mixed = is_capacities and not are_numbers(chosen) and not listed.isdisjoint(own.people.by_key)
    if best is None or mixed or (chosen.isdisjoint(listed) and not is_second_file):
        answers.how += "; those chosen are a second side"
        return [answers], [own, Side(People(), "choices")]
    second = answers_of(best)
    other = Side(second.people, "capacities" if is_capacities or second.capacities else "list")
    if is_capacities:
        return [answers], [own, other]
    if request.second and answers.table.file in (table.file for table in request.second.tables):
        return [second, answers], [other, own]
    return [answers, second], [own, other]


def _choose_each_other(first: Answers, second: Answers) -> bool:
    """Whether two sheets are two sides, and not, say, this year's answers and last year's."""
    if are_numbers(chosen_by(first)):
        return True
    people = [set(map(key, each.people.labels)) for each in (first, second)]
    if 2 * len(people[0] & people[1]) > min(map(len, people)):
        return False
    return bool(
        chosen_by(first) & second.people.by_key.keys()
        or chosen_by(second) & first.people.by_key.keys()
    )


def _which_sheets(tables: Sequence[Table]) -> InputError:
    if len({table.sheet for table in tables}) == len(tables) and all(
        table.sheet for table in tables
    ):
        names = listing([quoted(table.sheet) for table in tables])
        return InputError(
            f"The sheets {names} each hold choices, but are not two sides of one market. "
            "Choose one with --sheet, or one for each side."
        )
    return InputError(
        f"{listing([table.file for table in tables])} are not two sides that choose each other. "
        "Give one file, or say how they belong together with --one-pool or --two-sided."
    )


def _no_choices(sheet: Sheet) -> Problem:
    if not sheet.table.height:
        return sheet.table.problem(
            "there is a header, but no answers below it. Export it again once people have answered."
        )
    return sheet.table.problem(
        "no choices were found. Give each person a row, with their name and then their choices, "
        "best first; or say which columns are which with --name-column and --choice-column. "
        "For a matrix without names, use --layout grid."
    )


def _how(answers: Answers) -> str:
    part = f" ({answers.role})" if answers.role else ""
    return f"Read {answers.table.file}{part} as {answers.how}."


def _set_aside(answers: Answers) -> list[str]:
    return [*_titles_note(answers.table), *answers.people.notes, *answers.notes]


def _titles_note(table: Table) -> list[str]:
    if not table.titles:
        return []
    rows = f"row{'s' * (len(table.titles) > 1)} {listing([number for number, _ in table.titles])}"
    # Without a header below it, the last could be someone who chose nobody.
    text = " ".join(filter(None, table.titles[-1][1]))
    is_name = table.heading_row is None and all(word[0].isupper() for word in text.split())
    doubt = f" If {quoted(text)} is a person, move that row down." if is_name else ""
    return [f"Set aside as a title: {rows}.{doubt}"]
