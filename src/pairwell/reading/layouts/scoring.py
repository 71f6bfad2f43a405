"""From ranks or scores as typed to scores: which way round a grid is, and which end is good."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pairwell.model.graph import Floats, Ints
from pairwell.model.words import counted
from pairwell.reading import hints
from pairwell.reading.layouts.answers import Answers, Mentions
from pairwell.reading.layouts.grades import (
    MEANING,
    WHICH_END,
    are_listed,
    as_scores,
    best_end,
    runs_down,
    share_in_order,
)
from pairwell.reading.layouts.people import People
from pairwell.reading.options import Options
from pairwell.reading.spelling import key


def oriented(sides: Sequence[Answers], options: Options) -> list[Answers]:
    """Turn the grids in which each column, and not each row, is one chooser's."""
    layouts = [side.layout for side in sides if not side.role]
    turns = [
        side.layout == "grid" and _ranks_run_down(side)
        if options.transposed is None
        else side.layout in ("grid", "ratings") and is_transposed(at, options)
        for at, side in enumerate(sides)
    ]
    if layouts == ["grid", "grid"] and options.two_sided is not False:
        same = _same_way_round(sides[0], sides[1], turns, options)
        turns[0] &= options.transposed is True or turns[1] != same
        turns[1] = turns[0] != same
    elif layouts == ["ratings", "ratings"] and options.two_sided is not False:
        turns[1] |= not turns[0] and _same_raters(sides[0], sides[1])
    return [_turned(side) if turn else side for side, turn in zip(sides, turns, strict=True)]


def _same_raters(first: Answers, second: Answers) -> bool:
    """Whether two tables of ratings both lead with one side, as in Student, Project, Score."""
    headings = [
        hints.spaced(each.table.headings[column])
        for each in (first, second)
        for column, role in each.roles.items()
        if role == "name"
    ]
    return (
        headings[0] == headings[1]
        and hints.PERSON.within(headings[0])
        and not (hints.CHOOSER.within(headings[0]))
        and not first.people.by_key.keys().isdisjoint(second.people.by_key)
    )


def is_transposed(at: int, options: Options) -> bool:
    return options.transposed is True or (options.transposed == "second" and at == 1)


def _ranks_run_down(grid: Answers) -> bool:
    found, is_question = grid.choices, grid.grading and grid.grading.is_question
    return not is_question and runs_down(found.who, found.columns, found.score)


def _same_way_round(first: Answers, second: Answers, turns: list[bool], options: Options) -> bool:
    """Whether two grids have the same people as their rows."""
    rows = [set(map(key, grid.people.labels)) for grid in (first, second)]
    columns = [set(map(key, grid.offered.names)) for grid in (first, second)]
    same = _overlap(rows[0], rows[1]) + _overlap(columns[0], columns[1])
    crosswise = _overlap(rows[0], columns[1]) + _overlap(columns[0], rows[1])
    if same != crosswise or not same:
        return same > crosswise and columns[0] != rows[0]
    # Both sides are numbered alike, so only circumstances tell.
    if options.transposed is not None or any(turns):
        return turns[0] != turns[1]
    corners = [hints.spaced(grid.table.headings[0]) for grid in (first, second)]
    if all(map(hints.PERSON.within, corners)):
        return corners[0] == corners[1]
    listed, returned = _pairs(first), _pairs(second)
    mirrored = {(b, a) for a, b in returned}
    if (listed == returned) != (listed == mirrored):
        return listed == returned
    if not (_rows_are_rankings(first) and _rows_are_rankings(second)):
        message = (
            "both sides have the same ids, so it is not clear whose choices each row holds. Use "
            "--no-transposed if the rows are this side's, or --second-transposed if the columns."
        )
        second.problems.append(second.table.problem(message))
    return False


def _overlap(first: set[str], second: set[str]) -> float:
    return len(first & second) / max(len(first | second), 1)


def _pairs(grid: Answers) -> set[tuple[str, str]]:
    found = zip(grid.choices.who.tolist(), grid.choices.names, grid.choices.score, strict=True)
    return {(key(grid.people.labels[who]), key(name)) for who, name, score in found if score > 0}


def _rows_are_rankings(grid: Answers) -> bool:
    listed = grid.choices.score > 0
    return share_in_order(grid.choices.who[listed], grid.choices.score[listed]) == 1


def _turned(grid: Answers) -> Answers:
    people = People(notes=grid.people.notes, problems=grid.people.problems)
    named = [*grid.offered.names, *grid.choices.names, *grid.avoided.names]
    owner = {name: people.including(name) for name in dict.fromkeys(named)}

    def turn(found: Mentions) -> Mentions:
        who = np.array([owner[name] for name in found.names], np.int32)
        names = [grid.people.labels[person] for person in found.who.tolist()]
        return found._replace(who=who, names=names)

    rows = np.flatnonzero(grid.people.of_row >= 0).astype(np.int32)
    labels = [grid.people.labels[person] for person in grid.people.of_row[rows].tolist()]
    name_column = next(column for column, role in grid.roles.items() if role == "name")
    return replace(
        grid,
        people=people,
        how=grid.how.replace("one row per chooser", "one column per chooser").replace(
            " rates ", " is rated by "
        ),
        choices=turn(grid.choices),
        avoided=turn(grid.avoided),
        offered=Mentions(rows, labels, np.zeros(len(rows)), rows, np.full(len(rows), name_column)),
        capacities={owner[name]: seats for name, seats in grid.offered_capacities.items()},
        offered_capacities={grid.people.labels[at]: seats for at, seats in grid.capacities.items()},
    )


def score(answers: Answers, options: Options) -> None:
    """Replace the numbers as typed by scores, and drop those that mean "not listed"."""
    if answers.grading is None:
        return
    found = answers.choices
    values = found.score + 1 if _ranks_from_zero(answers, options) else found.score
    listed = are_listed(values)
    best = options.best or _best(answers, found.who[listed], values[listed])
    if best is None:
        answers.problems.append(answers.table.problem(WHICH_END))
        best = "high"
    refused = np.flatnonzero(~listed & (values < 0))
    if options.unlisted == "last" and answers.layout == "ratings" and best == "high":
        answers.avoided = Mentions.joined([answers.avoided, found.taking(refused)])
    answers.choices = found.taking(np.flatnonzero(listed))._replace(
        score=as_scores(values[listed], best)
    )
    answers.how += f"; {MEANING[best]} (--best)"
    if answers.layout == "ratings" and not listed.all():
        answers.notes.append(
            f"Set aside as refusals: {counted(int((~listed).sum()), 'rating')} of 0 or less."
        )
    elif not listed.all():
        answers.how += f", and {'0 or less' if len(refused) else '0'} means not listed"


def _best(answers: Answers, who: Ints, values: Floats) -> str | None:
    assert answers.grading is not None
    texts, cells, is_question = answers.grading
    best = best_end(texts, cells, who, values, len(set(answers.choices.names)))
    # No survey asks people to share out points as 1, 2, 3.
    is_ranking = is_question and answers.layout == "grid" and share_in_order(who, values) > 0.9
    return best or ("low" if is_ranking else None)


def _ranks_from_zero(answers: Answers, options: Options) -> bool:
    """Whether each list runs 0, 1, 2, and blanks rather than 0 stand for those not listed."""
    found = answers.choices
    if options.best == "high" or not (found.score == 0).any() or found.score.min() < 0:
        return False
    zeros = np.flatnonzero(found.score == 0).tolist()
    own = any(
        key(found.names[at]) == key(answers.people.labels[found.who[at]]) for at in zeros[:50]
    )
    has_blanks = len(found.who) < len(answers.people.labels) * len(set(found.names))
    return has_blanks and not own and share_in_order(found.who, found.score + 1) == 1
