"""From the tables of one or two files to who chose whom: decide, apply, check."""

from collections import defaultdict
from dataclasses import replace

from pairwell.model.building.choices import Choices
from pairwell.model.errors import InputError
from pairwell.model.messages import Mention, Message
from pairwell.model.words import counted, listing, quoted
from pairwell.reading.layouts.applying.answers import Answers
from pairwell.reading.layouts.applying.roster import add_latecomers, enrol, with_names_turned
from pairwell.reading.layouts.applying.scoring import scored
from pairwell.reading.layouts.applying.sides import choices_of, sides_of
from pairwell.reading.layouts.applying.tables import answers_of
from pairwell.reading.layouts.deciding.columns import bare_count
from pairwell.reading.layouts.deciding.leftovers import ask_about_friends, ask_about_places
from pairwell.reading.layouts.deciding.plan import Plan, plan_for
from pairwell.reading.layouts.nonsense import nonsense_in
from pairwell.reading.layouts.reading import unused_note
from pairwell.reading.options import COLUMNS
from pairwell.reading.reader import Request

_MOST_PASSES = 10


def read_spreadsheets(request: Request) -> Choices:
    plan = plan_for(request)
    first = next((a for a in plan.answers if a.reading.layout != "list"), plan.answers[0])
    request.layout = "typed" if first.table.is_typed else first.reading.layout
    request.two_sided = plan.two_sided
    choices = _applied(plan, request)
    for each in request.answers:
        table = each.table.turned_from or each.table
        request.use(each.reading.sheet.source or table, "", [])
        for column, role in () if each.table.turned_from else each.reading.roles.items():
            request.use(table, role, [column])
    _refuse_idle_columns(request.answers, request)
    request.judge.doubts += nonsense_in(plan.answers, choices, request.needs_choices)
    request.judge.doubts.sort(key=lambda doubt: not doubt.is_nonsense)
    _ask_about_leftovers(plan, choices, request)

    skipped: dict[str, set[int]] = defaultdict(set)
    for _ in range(_MOST_PASSES):
        if not _skip_faulty_rows(plan.answers, skipped):
            break
        again = (answers_of(a.reading, skipped[a.table.file]) for a in plan.answers)
        places = plan.places and answers_of(plan.places.reading)
        roster = plan.roster and with_names_turned(answers_of(plan.roster.reading))
        plan = plan._replace(answers=[*map(scored, again)], places=places, roster=roster)
        choices = _applied(plan, request)

    files = [each.table.file for each in request.answers]
    if problems := dict.fromkeys(problem for each in request.answers for problem in each.faults):
        raise InputError(*sorted(problems, key=lambda p: (files.index(p.file or ""), p.row or 0)))
    notes = [
        *map(_how, request.answers),
        *(n for each in request.answers for n in _set_aside(each)),
    ]
    notes += [
        f"Skipped {counted(len(rows), 'faulty row')} of {file}: {listing(sorted(rows))}."
        for file, rows in skipped.items()
        if rows
    ]
    return replace(choices, notes=list(dict.fromkeys([*notes, *choices.notes])))


def _applied(plan: Plan, request: Request) -> Choices:
    request.answers = [*plan.answers, *filter(None, [plan.roster])]
    sides = sides_of(plan.answers, plan.places, plan.two_sided)
    for name in request.members:
        sides[0].people.including(name)
    if request.options.latecomers:
        add_latecomers(request.options.latecomers, plan.answers, sides)
    request.absent = enrol(plan.roster, plan.answers, sides) if plan.roster else []
    choices = choices_of(request.answers, sides, request.options)
    request.absent += [name for side in sides if side.source == "answers" for name in side.absent]
    return choices


def _ask_about_leftovers(plan: Plan, choices: Choices, request: Request) -> None:
    if choices.first_side is None:
        return
    sizes = choices.first_side, len(choices.names) - choices.first_side
    has_capacities = bool(choices.capacities or request.capacities)
    for each in plan.answers:
        reading, side = each.reading, each.side
        if not reading.sheet.is_as_in_file or reading.transposed:
            continue
        others = [other.reading for other in plan.answers if other is not each]
        is_short = sizes[side] < sizes[1 - side] and not has_capacities
        has_limits = "capacity" in reading.others or (
            bare_count(reading) and any(o.choices for o in others)
        )
        if (
            others
            and reading.layout != "ratings"
            and (is_short or has_limits or not reading.choices)
        ):
            knows_rules = request.rule_columns is not None
            ask_about_places(reading, others, request.judge, knows_rules=knows_rules)
        elif reading.layout != "ratings":
            ask_about_friends(reading, request.judge)


def _refuse_idle_columns(sheets: list[Answers], request: Request) -> None:
    """A column that an option names must have the role that it asks for, in some table."""
    for role, option in COLUMNS.items():
        fitting = ("choice", "score") if role == "choice" else (role,)
        heeded: dict[str, bool] = {}
        for sheet, roles in ((each.reading.sheet, each.reading.roles) for each in sheets):
            for wanted in sheet.options.columns(role) if role not in ("place", "unused") else ():
                if columns := sheet.named(wanted):
                    is_used = all(roles.get(column.index) in fitting for column in columns)
                    heeded[wanted] = heeded.get(wanted) or is_used
        for wanted in (wanted for wanted, is_used in heeded.items() if not is_used):
            flag = option.removesuffix("s").replace("_", "-")
            raise request.first.error(
                Message(
                    f"--{flag} names {quoted(wanted)}, which cannot serve for that here. Give "
                    "each column one role, or say how the table is laid out with ",
                    Mention("layout"),
                    ".",
                )
            )


def _skip_faulty_rows(sheets: list[Answers], skipped: dict[str, set[int]]) -> bool:
    """Add the rows with faults to those skipped, where that is asked for. Say if there were any."""
    before = sum(map(len, skipped.values()))
    for each in sheets:
        if each.options.skip_faulty_rows and not each.table.turned_from:
            rows = {problem.row for problem in each.faults if problem.file == each.table.file}
            skipped[each.table.file].update(n for n in each.table.numbers if n in rows)
    return sum(map(len, skipped.values())) > before


def _how(answers: Answers) -> str:
    sheet = answers.reading.sheet
    part = f" ({sheet.part})" if sheet.part else ""
    return f"Read {sheet.table.file}{part} as " + answers.reading.described() + answers.remark + "."


def _set_aside(answers: Answers) -> list[str]:
    reading, table = answers.reading, answers.table
    notes = [*answers.people.notes, *answers.notes]
    notes += unused_note(reading)
    if reading.layout == "list" and table.heading_row is None and table.width == 1:
        first = reading.identity.labels[0]
        if " " not in first and answers.options.header_row is None and reading.sheet.file == "1":
            notes.append(
                Message(
                    f"{quoted(first)} takes part. If {quoted(first)} is a heading, use ",
                    Mention("header_row", 1),
                    ".",
                )
            )
    if table.titles:
        rows = f"row{'s' * (len(table.titles) > 1)} {listing([n for n, _ in table.titles])}"
        # Without a header below it, the last could be someone who chose nobody.
        text = " ".join(filter(None, table.titles[-1][1]))
        is_name = table.heading_row is None and all(word[0].isupper() for word in text.split())
        doubt = f" If {quoted(text)} is a person, move that row down." if is_name else ""
        notes.insert(0, f"Set aside as a title: {rows}.{doubt}")
    return notes
