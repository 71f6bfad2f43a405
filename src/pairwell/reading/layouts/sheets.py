"""From sheets to answers: each sheet is read by the layout with the best evidence."""

from collections.abc import Sequence
from typing import NamedTuple

from pairwell.model.errors import InputError, Problem
from pairwell.model.words import listing
from pairwell.reading.layouts import choices, grid, ratings
from pairwell.reading.layouts.answers import Answers, Context, Evidence, Guess, titled
from pairwell.reading.layouts.identity import Identity, identify
from pairwell.reading.layouts.people import people_in
from pairwell.reading.layouts.roles import role_columns, split_by_role
from pairwell.reading.layouts.seats import capacity_column, lower_quotas, seats_in
from pairwell.reading.layouts.sheet import Column, Sheet
from pairwell.reading.layouts.word_scales import refuse_word_scales
from pairwell.reading.options import Options
from pairwell.reading.spelling import key

_LAYOUTS = {"choices": choices.guess, "grid": grid.guess, "ratings": ratings.guess}
_ERRORS = frozenset(["#REF!", "#NAME?", "#VALUE!", "#DIV/0!", "#NUM!", "#SPILL!", "#ERROR!"])


class Survey(NamedTuple):
    """A sheet with names in it, and its layout unless it is a mere list."""

    context: Context
    guess: Guess | None


def surveys_in(sheets: Sequence[Sheet], options: Options) -> list[Survey]:
    """Guess the layouts. Choices are looked for among other sheets' names, then a sheet's own."""
    identities = _identities(sheets, options)
    contexts = [
        Context(
            sheet,
            identity,
            frozenset().union(*(i.keys for s, i in identities.items() if s is not sheet)),
            options,
            False,
        )
        for sheet, identity in identities.items()
    ]
    surveys = [Survey(context, _best_guess(context)) for context in contexts if len(contexts) > 1]
    if not any(map(_names_someone, surveys)):
        contexts = [
            context._replace(known=context.identity.keys, alone=True) for context in contexts
        ]
        surveys = [Survey(context, _best_guess(context)) for context in contexts]
    # Beside a sheet that clearly holds choices, one that only might is a list.
    best = max((survey.guess.evidence for survey in surveys if survey.guess), default=0)
    needed = min(
        best,
        Evidence.GRID_QUESTION if best < Evidence.KNOWN_NUMBERS else Evidence.TEXT_UNDER_QUESTIONS,
    )
    return [
        s if s.guess and s.guess.evidence >= needed else Survey(s.context, None) for s in surveys
    ]


def _names_someone(survey: Survey) -> bool:
    return survey.guess is not None and survey.guess.evidence >= Evidence.KNOWN_NUMBERS


def _identities(sheets: Sequence[Sheet], options: Options) -> dict[Sheet, Identity]:
    def find(sheet: Sheet, outside: Sequence[Column] | None) -> Identity | None:
        rating = ratings.rating_columns(sheet, options)
        return Identity([rating.who]) if rating else identify(sheet, options, outside)

    if len(sheets) == 1:
        return {sheet: found for sheet in sheets if (found := find(sheet, None))}
    # First by headings and position alone, so that one sheet's names are not taken for choices.
    first = {sheet: found for sheet in sheets if (found := find(sheet, []))}
    referring = {s: [c for c in s.answers if c not in found.columns] for s, found in first.items()}
    return {
        sheet: find(sheet, [c for other in first if other is not sheet for c in referring[other]])
        or found
        for sheet, found in first.items()
    }


def _best_guess(context: Context) -> Guess | None:
    wanted = context.options.layout
    layouts = (
        [_LAYOUTS[wanted]]
        if wanted in _LAYOUTS
        else [choices.guess]
        if wanted
        else _LAYOUTS.values()
    )
    guesses = [guess for layout in layouts if (guess := layout(context))]
    return max(guesses, key=lambda guess: guess.evidence, default=None)


def answers_by_role(sheet: Sheet, options: Options) -> list[Answers] | None:
    """Return the two sides of a sheet, if a role question splits it so that choices cross."""
    for role in role_columns(sheet, options):
        parts, problems = split_by_role(sheet, role, options)
        if len(parts) != 2:
            raise InputError(*problems)
        surveys = surveys_in(parts, options)
        if len(surveys) != 2 or not any(survey.guess for survey in surveys):
            continue
        sides = [answers_of(survey) for survey in surveys]
        if options.role_column or (not surveys[0].context.alone and _choices_cross(sides)):
            for side in sides:
                side.roles[role.index] = "role"
                side.role = side.table.columns[role.index][0]
            sides[0].problems += problems
            sides[0].notes.append(
                f"The sheet was split into two sides by {titled(sheet.table, [role])}."
            )
            return sides[::-1] if sides[0].capacities and not sides[1].capacities else sides
    if options.role_column:
        message = "the roles do not split this into two sides with choices. Check --role-column."
        raise InputError(sheet.table.problem(message))
    return None


def _choices_cross(sides: Sequence[Answers]) -> bool:
    across = within = 0
    for own, other in zip(sides, reversed(sides), strict=True):
        # A survey may offer everyone the same names, so what counts is who was chosen.
        for name in map(key, own.choices.names):
            across += name in other.people.by_key
            within += name not in other.people.by_key and name in own.people.by_key
    return across > 8 * within


def answers_of(survey: Survey) -> Answers:
    context, guess = survey
    sheet, identity = context.sheet, context.identity
    if guess:
        answers = guess.read()
    else:
        answers = Answers(sheet.table, people_in(sheet, identity, [], context.options))
        answers.how = f"a list of names in {titled(sheet.table, identity.name)}"
    refuse_word_scales(context, answers)
    answers.notes[:0] = sheet.notes
    answers.use("id", identity.ids)
    answers.use("name", identity.name)
    if answers.layout != "ratings":
        choices.add_avoided(context, answers)
        _add_capacities(context, answers)
    answers.problems += _failed_formulas(answers)
    unused = [
        column
        for column in context.free
        if column.index not in answers.roles
        and column.filled
        and (column.asks_for_choice or (answers.layout == "choices" and not column.heading))
    ]
    if unused:
        answers.notes.append(f"Not used: {titled(sheet.table, unused)} (see --choice-column).")
    return answers


def _failed_formulas(answers: Answers) -> list[Problem]:
    """Find errors such as #REF! where a name should be."""
    table, way_out = answers.table, "Mend the formula, or type the name."
    return [
        table.problem(f"{cell} is a spreadsheet's error, not a name. {way_out}", row, column)
        for column, role in answers.roles.items()
        if role in ("name", "choice", "avoid") and not _ERRORS.isdisjoint(table.columns[column])
        for row, cell in enumerate(table.columns[column])
        if cell in _ERRORS
    ]


def _add_capacities(context: Context, answers: Answers) -> None:
    table, options = answers.table, context.options
    free = [column for column in context.free if column.index not in answers.roles]
    column = capacity_column(context.sheet, free, options, is_list=not answers.layout)
    answers.notes += lower_quotas(table, free, column is not None, options, answers.problems)
    if column is None or not column.filled:
        return
    answers.use("capacity", [column])
    answers.how += f"; capacities in {titled(table, [column])}"
    blank = []
    for row, person in enumerate(answers.people.of_row.tolist()):
        if person >= 0 and not column.cells[row] and answers.layout:
            blank.append(answers.people.labels[person])
        elif (
            person >= 0
            and (seats := seats_in(table, row, column.index, answers.problems)) is not None
        ):
            answers.capacities[person] = seats
    if blank:
        answers.notes.append(f"No capacity is given for {listing(blank)}, so it is 1.")
