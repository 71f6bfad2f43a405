"""From sheets to readings: each sheet gets the layout with the best evidence."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from pairwell.model.errors import InputError
from pairwell.reading import hints
from pairwell.reading.layouts.applying.answers import Answers
from pairwell.reading.layouts.applying.tables import answers_of
from pairwell.reading.layouts.guessing import choices, grid, ratings
from pairwell.reading.layouts.guessing.choice_columns import avoid_columns, together_columns
from pairwell.reading.layouts.guessing.context import Context, Evidence, Guess
from pairwell.reading.layouts.guessing.identity import identify
from pairwell.reading.layouts.guessing.limits import limit_columns
from pairwell.reading.layouts.guessing.roles import role_columns, split_by_role
from pairwell.reading.layouts.guessing.word_scales import refuse_word_scales
from pairwell.reading.layouts.reading import Identity
from pairwell.reading.layouts.sheet import Column, Sheet
from pairwell.reading.reader import Request
from pairwell.reading.spelling import key

_LAYOUTS = {"choices": choices.guess, "grid": grid.guess, "ratings": ratings.guess}


class Survey(NamedTuple):
    """A sheet with names in it, and its layout unless it is a mere list."""

    context: Context
    guess: Guess | None


def surveys_in(sheets: Sequence[Sheet], roster: frozenset[str] = frozenset()) -> list[Survey]:
    """Guess the layouts. Choices are looked for among other sheets' names, then a sheet's own."""
    identities = _identities(sheets)
    contexts = [
        Context(
            sheet,
            identity,
            frozenset().union(*(i.keys for s, i in identities.items() if s is not sheet)),
            False,
        )
        for sheet, identity in identities.items()
    ]
    surveys = [Survey(context, _best_guess(context)) for context in contexts if len(contexts) > 1]
    if not any(map(_names_someone, surveys)):
        contexts = [
            context._replace(known=context.identity.keys | roster, alone=True)
            for context in contexts
        ]
        surveys = [Survey(context, _best_guess(context)) for context in contexts]
    # Beside a sheet that clearly holds choices, one that only might is a list.
    best = max((survey.guess.evidence for survey in surveys if survey.guess), default=0)
    needed = min(
        best,
        Evidence.GRID_QUESTION if best < Evidence.KNOWN_NUMBERS else Evidence.TEXT_UNDER_QUESTIONS,
    )
    return [
        s if _is_told(s) or (s.guess and s.guess.evidence >= needed) else Survey(s.context, None)
        for s in surveys
    ]


def _is_told(survey: Survey) -> bool:
    """Whether the options name this sheet's choices by their headings, or for this sheet alone."""
    sheet = survey.context.sheet
    by_heading = any(
        sheet.table.find(wanted) is not None for wanted in sheet.options.choice_columns
    )
    return by_heading or "choice_columns" in sheet.options.per_table.get(sheet.name, {})


def _names_someone(survey: Survey) -> bool:
    return survey.guess is not None and survey.guess.evidence >= Evidence.KNOWN_NUMBERS


def _identities(sheets: Sequence[Sheet]) -> dict[Sheet, Identity]:
    def find(sheet: Sheet, outside: Sequence[Column] | None) -> Identity | None:
        rating = ratings.rating_columns(sheet)
        return Identity([rating.who]) if rating else identify(sheet, outside)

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
    wanted = context.sheet.options.layout
    wanted = "choices" if wanted == "typed" else wanted
    layouts = [layout for name, layout in _LAYOUTS.items() if wanted in (None, name)]
    guesses = [guess for layout in layouts if (guess := layout(context))]
    best = max(guesses, key=lambda guess: guess.evidence, default=None)
    # "Food preference" is a weaker sign than a whole grid of ranks.
    if best and best.evidence == Evidence.TEXT_UNDER_QUESTIONS:
        first, *more = best.reading.choices
        if not (more or first.places or first.says(hints.ORDERED, hints.PLACE)):
            return next((guess for guess in guesses if guess.is_asked), best)
    return best


def answers_by_role(sheet: Sheet, request: Request) -> list[Answers] | None:
    """Return the two sides of a sheet, if a role question splits it so that choices cross."""
    for role in role_columns(sheet):
        parts, problems = split_by_role(sheet, role, request)
        if len(parts) != 2:
            raise InputError(*problems)
        surveys = surveys_in(parts)
        if len(surveys) != 2 or not any(survey.guess for survey in surveys):
            continue
        sides = [draft_of(survey) for survey in surveys]
        if sheet.given("role") or (not surveys[0].context.alone and _choices_cross(sides)):
            request.doubts += [d for s in surveys if s.guess for d in s.guess.doubts]
            sides[0].problems += problems
            sides[0].notes.append(f"The sheet was split into two sides by {sheet.titled([role])}.")
            return sides[::-1] if sides[0].capacities and not sides[1].capacities else sides
    if sheet.given("role"):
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


def draft_of(survey: Survey, has_limits: bool = True) -> Answers:
    """Give the remaining columns their roles, and take a first pass through the table."""
    context, guess = survey
    reading = guess.reading if guess else context.reading("list")
    refuse_word_scales(context, reading)
    others = dict(reading.others)
    if reading.layout != "ratings":
        spare = set(reading.unused)
        others["avoid"] = [
            *others.get("avoid", ()),
            *(c for c in avoid_columns(context) if c in spare),
        ]
        others["together"] = [column for column in together_columns(context) if column in spare]
    others |= {role: context.sheet.given(role) for role in ("friend", "team")}
    reading = replace(reading, others=others)
    if has_limits:
        others |= limit_columns(context.sheet, reading.unused, is_list=guess is None)
        # "Lab, 2, Ann, Bo", as the files of other solvers have it.
        after = context.sheet.columns[context.identity.name[-1].index + 1 :][:1]
        is_smaller = not context.alone and context.sheet.table.height < len(context.known)
        if is_smaller and reading.layout == "choices" and "capacity" not in others:
            spare = set(reading.unused) - context.sheet.taken()
            counts = [c for c in after if c in spare and c.kind == "number" and not c.heading]
            others |= {"capacity": counts} if counts else {}
    answers = answers_of(reading)
    answers.notes += guess.notes if guess else ()
    return answers
